//! Hooks that the reader no longer needs, since `infer` walks the sources by itself.

use super::column::SourceColumn;
use super::reader::SourceReader;
use super::scope::Scope;
use super::table::SourceTable;
use crate::algebra::{Comparison, Expr, Name};
use crate::database::QualifiedName;

pub struct InferredSchema;

impl InferredSchema {
    pub(super) fn compare(&mut self, _: &Expr, _: Comparison, _: &Expr) {}
}

impl SourceReader<'_> {
    pub(super) fn infer_table(&mut self, _: &QualifiedName) -> Option<SourceTable> {
        None
    }

    pub(super) fn infer_column(&mut self, _: &Scope, _: Option<&Name>, _: &Name) -> Option<SourceColumn> {
        None
    }
}
