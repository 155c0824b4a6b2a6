//! The operators on JSON and arrays, as calls: `tags[1]` is `[]` of `tags` and 1.

use super::dates_syntax::unnested;
use super::json::compare_on_sqlite;
use super::syntax::Written;
use super::topics::rows;
use crate::algebra::{Comparison, Expr, SourceDialect, Type};
use crate::diagnostic::Result;
use crate::mapping::source::block::Block;
use crate::mapping::source::column::SourceColumn;
use crate::mapping::source::reader::SourceReader;
use crate::mapping::source::traits::Traits;
use crate::mapping::source::unreadable::unreadable;
use gluesql::core::sqlparser::ast::{self, BinaryOperator, DataType, Subscript};

/// The functions whose first argument may be JSON or an array, besides those whose names start with `json`.
const ON_ARRAYS: [&str; 4] = ["cardinality", "array_length", "array_upper", "array_to_string"];

impl SourceReader<'_> {
    /// `None` if the expression has none of these forms.
    pub(in crate::mapping::source) fn json_form(
        &mut self,
        expr: &ast::Expr,
        block: &mut Block,
    ) -> Result<Option<Expr>> {
        let dialect = self.dialect();
        match expr {
            _ if dialect == SourceDialect::Standard => Ok(None),
            ast::Expr::IsNull(inner) if self.as_call(inner).is_some() => {
                Ok(Some(self.shown(inner, block)?.null_test()))
            }
            ast::Expr::IsNotNull(inner) if self.as_call(inner).is_some() => Ok(Some(self.shown(inner, block)?.bound())),
            ast::Expr::Cast { expr, data_type: DataType::Text, format: None, .. } if self.as_call(expr).is_some() => {
                let value = self.shown(expr, block)?;
                if !self.traits(&value).is_sealed {
                    return self.cast_value(&value.into(), &DataType::Text).map(|text| Some(text.expr));
                }
                Ok(Some(self.labelled(value, "text", Traits::default())))
            }
            ast::Expr::BinaryOp { left, op, right }
                if dialect == SourceDialect::Sqlite && self.as_call(expr).is_none() =>
            {
                self.json_comparison(left, op, right, block)
            }
            _ => {
                let Some(written) = self.as_call(expr) else { return Ok(None) };
                let args = self.json_arguments(&written.name, &written.args, block)?;
                let result = self.apply_function(&written.name, &args)?.expr;
                Ok(Some(if written.is_negated { result.negated() } else { result }))
            }
        }
    }

    /// The call that an expression on JSON or an array stands for.
    fn as_call<'e>(&self, expr: &'e ast::Expr) -> Option<Written<'e>> {
        use BinaryOperator::{Arrow, HashArrow, HashLongArrow, LongArrow};
        let written =
            |name: &str, args| Written { name: name.into(), args, escape: None, cast: None, is_negated: false };
        match unnested(expr) {
            ast::Expr::BinaryOp { left, op: op @ (Arrow | LongArrow | HashArrow | HashLongArrow), right } => {
                Some(written(&op.to_string(), vec![left, right]))
            }
            call @ ast::Expr::Function(_) => {
                let call = Written::of(call)?;
                let is_listed = call.name.starts_with("json") || ON_ARRAYS.contains(&call.name.as_str());
                if is_listed && rows().any(|row| row.name == call.name) { Some(call) } else { None }
            }
            _ if self.dialect() != SourceDialect::PostgreSql => None,
            ast::Expr::Cast { expr, data_type: ty @ (DataType::JSON | DataType::JSONB), format: None, .. } => {
                Some(written(&format!("::{ty}").to_lowercase(), vec![expr]))
            }
            ast::Expr::Subscript { expr, subscript } => match &**subscript {
                Subscript::Index { index } => Some(written("[]", vec![expr, index])),
                Subscript::Slice { .. } => None,
            },
            ast::Expr::AnyOp { left, compare_op: BinaryOperator::Eq, right, .. } if is_array_value(right) => {
                Some(written("= any", vec![left, right]))
            }
            ast::Expr::AllOp { left, compare_op: BinaryOperator::NotEq, right } if is_array_value(right) => {
                Some(Written { is_negated: true, ..written("= any", vec![left, right]) })
            }
            _ => None,
        }
    }

    /// An operand that may be the result of another such call, which other operators leave to the server.
    fn shown(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<Expr> {
        let value = match unnested(expr) {
            ast::Expr::Identifier(column) => self.column(None, column, block)?,
            ast::Expr::CompoundIdentifier(parts) if parts.len() > 1 => {
                self.column(Some(&parts[parts.len() - 2]), &parts[parts.len() - 1], block)?
            }
            other => self.computed(other, block)?,
        };
        let traits = self.traits(&value.expr);
        if traits.is_sealed && traits.computed_type.is_none() {
            return Err(unreadable("an operation on a value whose type only the server knows"));
        }
        Ok(value.expr)
    }

    fn json_arguments(&mut self, name: &str, written: &[&ast::Expr], block: &mut Block) -> Result<Vec<SourceColumn>> {
        let document = usize::from(name == "= any");
        let mut args = Vec::new();
        for (at, arg) in written.iter().enumerate() {
            args.push(if at == document { self.shown(arg, block)?.into() } else { self.named_expr(arg, block)? });
        }
        Ok(args)
    }

    /// SQLite's `json_extract(…) = 1` and `… ->> 'a' = 'x'`, in which the type of each value counts.
    fn json_comparison(
        &mut self,
        left: &ast::Expr,
        operator: &BinaryOperator,
        right: &ast::Expr,
        block: &mut Block,
    ) -> Result<Option<Expr>> {
        let comparison = match operator {
            BinaryOperator::Eq => Comparison::Equal,
            BinaryOperator::NotEq => Comparison::NotEqual,
            BinaryOperator::Lt => Comparison::Less,
            BinaryOperator::LtEq => Comparison::LessOrEqual,
            BinaryOperator::Gt => Comparison::Greater,
            BinaryOperator::GtEq => Comparison::GreaterOrEqual,
            _ => return Ok(None),
        };
        let Some(Written { name, args: mut operands, .. }) = self.as_call(left) else { return Ok(None) };
        if !matches!(name.as_str(), "->>" | "json_extract")
            || operands.len() != 2
            || !matches!(right, ast::Expr::Value(_))
        {
            return Ok(None);
        }
        operands.push(right);
        let mut args = self.json_arguments(&name, &operands, block)?;
        if args[2].expr.ty() == Type::Boolean {
            args[2].expr = args[2].expr.clone().cast(Type::Integer);
        }
        if !args[2].expr.ty().is_numeric() && args[2].expr.ty() != Type::Text {
            return Err(unreadable("a comparison of JSON with bytes"));
        }
        compare_on_sqlite(&self.call_of(&name, &args), comparison).map(Some)
    }
}

/// Whether the operand of `ANY` is one value, and neither a list nor a subquery.
fn is_array_value(expr: &ast::Expr) -> bool {
    matches!(
        unnested(expr),
        ast::Expr::Identifier(_) | ast::Expr::CompoundIdentifier(_) | ast::Expr::Function(_) | ast::Expr::Value(_)
    )
}
