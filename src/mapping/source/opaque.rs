//! An expression that is not understood, as one call that only a server can compute.

use super::block::Block;
use super::column::SourceColumn;
use super::reader::SourceReader;
use crate::diagnostic::{Error, Result};
use gluesql::core::sqlparser::ast;

impl SourceReader<'_> {
    /// What stands for an expression that is not understood for this cause.
    ///
    /// [`Self::named_expr`] calls it for each error from [`super::unreadable::unreadable`], so it is enough to return
    /// that. The cause comes back as an error if the whole query has to stay opaque.
    pub(super) fn opaque_expr(&mut self, _expr: &ast::Expr, cause: Error, _block: &mut Block) -> Result<SourceColumn> {
        Err(cause)
    }
}
