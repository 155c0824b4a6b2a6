//! Reads a call: finds its row in the table, reads its arguments, and has the row build its meaning.

use super::call::Call;
use super::formulas::is_empty;
use super::syntax::Written;
use super::table::{Build, Function};
use super::topics::rows;
use crate::algebra::{Expr, Name, Type};
use crate::database::SourceDialect;
use crate::diagnostic::Result;
use crate::mapping::source::block::Block;
use crate::mapping::source::column::SourceColumn;
use crate::mapping::source::reader::SourceReader;
use crate::mapping::source::unreadable::unreadable;
use gluesql::core::sqlparser::ast;

/// How much of an expression that is not understood a message quotes.
const QUOTED_CHARACTERS: usize = 60;

impl SourceReader<'_> {
    /// A call, or one of the functions that have a syntax of their own.
    pub(in crate::mapping::source) fn function(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<SourceColumn> {
        if let ast::Expr::Function(function) = expr
            && let Some(result) = self.over_rows(function, block)?
        {
            return Ok(result);
        }
        let Some(written) = Written::of(expr) else {
            return Err(unreadable(expr.to_string().chars().take(QUOTED_CHARACTERS).collect::<String>()));
        };
        let mut args = Vec::new();
        for arg in written.args {
            args.push(self.named_expr(arg, block)?);
        }
        if let Some(escape) = written.escape {
            args.push(SourceColumn::new(Name::plain(""), Expr::text(escape)));
        }
        let may_be_fraction = matches!(expr, ast::Expr::Extract { .. })
            || matches!(&*written.name, "round" | "floor" | "ceil" | "ceiling" | "trunc" | "sign");
        self.doubtful_integers += usize::from(may_be_fraction);

        let mut result = self.apply_function(&written.name, &args)?;
        if written.is_negated {
            result.expr = result.expr.negated();
        }
        Ok(result)
    }

    /// The meaning of the first row that has one for these arguments.
    pub(in crate::mapping::source) fn apply_function(&self, name: &str, args: &[SourceColumn]) -> Result<SourceColumn> {
        let dialect = self.dialect();
        let call = Call { name, dialect, args, catalog: self.catalog, reader: self };
        let mut first_error = None;
        for row in rows() {
            if row.name == name && row.dialects.contains(&dialect) && row.arity.contains(&args.len()) {
                match build(row, &call) {
                    Ok(result) => return Ok(result),
                    Err(error) => _ = first_error.get_or_insert(error),
                }
            }
        }
        let kind = if name.starts_with(['~', '!']) { "operator" } else { "function" };
        Err(first_error.unwrap_or_else(|| self.at_word(unreadable(format!("the {kind} {name}")), name)))
    }
}

fn build(row: &Function, call: &Call) -> Result<SourceColumn> {
    let mut value = match row.build {
        Build::Operand(build) => return build(call),
        Build::Value(build) => build(call)?,
    };
    // Oracle has NULL for the empty text.
    if call.dialect == SourceDialect::Oracle && value.ty() == Type::Text {
        value = value.clone().only_if(is_empty(&value).negated());
    }
    Ok(SourceColumn::new(Name::plain(""), value))
}
