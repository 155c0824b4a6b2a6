//! Reads a call: finds its row in the table, reads its arguments, and has the row build its meaning.

use super::call::Call;
use super::formulas::is_empty;
use super::syntax::Written;
use super::table::{Build, Function};
use super::topics::rows;
use crate::algebra::{Arithmetic, Expr, Name, Op, ServerCall, Type, Value};
use crate::database::SourceDialect;
use crate::diagnostic::Result;
use crate::mapping::source::block::Block;
use crate::mapping::source::column::SourceColumn;
use crate::mapping::source::reader::SourceReader;
use crate::mapping::source::rows::without_brackets;
use crate::mapping::source::server_call::{call_of, function_pieces};
use crate::mapping::source::unreadable::unreadable;
use gluesql::core::sqlparser::ast;
use std::sync::Arc;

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
        if self.catalog.live.is_none() && self.drops_hidden_digits(&written) && is_average(written.args[0]) {
            return self.rounded_average(&written, block);
        }
        let mut args = Vec::new();
        for &arg in &written.args {
            let value = match written.cast {
                Some(ty) => self.cast(arg, ty, block)?,
                None if args.is_empty() && self.drops_hidden_digits(&written) => {
                    self.rounded_operand(&written, block)?
                }
                None if matches!(&*written.name, "upper" | "lower" | "trim" | "btrim" | "rtrim") => {
                    self.text_operand(arg, block)?
                }
                None if is_result(&written.name, args.len()) => self.value_or_quotient(arg, block)?,
                None => self.named_expr(arg, block)?,
            };
            args.push(value);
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

    /// MySQL computes at least nine places of a quotient, so a call that keeps fewer sees the exact one.
    fn drops_hidden_digits(&self, written: &Written) -> bool {
        let keeps_few = match &written.args[..] {
            [_] => true,
            [_, places] => matches!(places.to_string().parse(), Ok(0_u8..=8)),
            _ => false,
        };
        // A fraction that a small divisor leaves is not lost in the digits that MySQL cuts off.
        let has_small_divisor = matches!(&written.args[..], [ast::Expr::BinaryOp { right, .. }]
            if matches!(right.to_string().parse(), Ok(1..=10_000_u16)));
        let rounds = matches!(&*written.name, "round" | "truncate")
            || matches!(&*written.name, "floor" | "ceil" | "ceiling") && has_small_divisor;
        self.catalog.source_dialect == SourceDialect::MySql && rounds && keeps_few
    }

    /// MySQL rounds an average from its hidden digits or from those that it shows, by its plan. Both must agree.
    fn rounded_average(&mut self, written: &Written, block: &mut Block) -> Result<SourceColumn> {
        let mut args = vec![self.function(written.args[0], block)?];
        for &places in &written.args[1..] {
            args.push(self.named_expr(places, block)?);
        }
        let shown = self.apply_function(&written.name, &args)?;
        if !self.traits(&args[0].expr).is_sealed {
            return Ok(shown);
        }
        let Some((Op::Round, [quotient, _])) = args[0].expr.as_call() else { return Err(unreadable("this average")) };
        args[0].expr = quotient.clone();
        let hidden = self.apply_function(&written.name, &args)?;
        let agreed = |values: &[Value]| match values[0] == values[1] {
            true => Ok(values[0].clone()),
            false => Err(format!("the server gives {} or {}, by its plan", values[0], values[1])),
        };
        let operator = self.server_operator("a rounded average", function_pieces("COALESCE", 2));
        let call = ServerCall { home: SourceDialect::Standard, meaning: Some(Arc::new(agreed)), ..operator };
        let ty = shown.expr.ty();
        Ok(SourceColumn { expr: call_of(call, vec![hidden.expr, shown.expr.clone()], ty), ..shown })
    }

    /// The first argument of a call that drops the hidden digits. `ROUND(a / b * 100, 1)` needs no more than nine either.
    fn rounded_operand(&mut self, written: &Written, block: &mut Block) -> Result<SourceColumn> {
        let keeps_few = written.args.get(1).is_none_or(|places| matches!(places.to_string().parse(), Ok(0_u8..=4)));
        if let ast::Expr::BinaryOp { left, op: ast::BinaryOperator::Multiply, right } =
            without_brackets(written.args[0])
            && written.name == "round"
            && keeps_few
            && right.to_string() == "100"
        {
            let share = self.with_hidden_digits(left, block)?;
            return self.compute(&share, Arithmetic::Multiply, &Expr::integer(100).into());
        }
        self.with_hidden_digits(written.args[0], block)
    }

    /// An operand. If it is a quotient, it is not yet rounded to the places that MySQL shows.
    fn with_hidden_digits(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<SourceColumn> {
        let ast::Expr::BinaryOp { left, op: ast::BinaryOperator::Divide, right } = without_brackets(expr) else {
            return self.named_expr(expr, block);
        };
        let dividend = self.named_expr(left, block)?;
        let divisor = self.named_expr(right, block)?;
        let mut quotient = self.compute(&dividend, Arithmetic::Divide, &divisor)?;
        if self.traits(&quotient.expr).is_sealed {
            let exact = |operand: SourceColumn| operand.expr.cast(Type::Decimal);
            quotient.expr = exact(dividend).arithmetic(Arithmetic::Divide, exact(divisor));
        }
        Ok(quotient)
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

/// Whether a function does nothing with this argument but perhaps give it.
fn is_result(name: &str, at: usize) -> bool {
    matches!(name, "coalesce" | "ifnull") || name == "if" && at > 0
}

fn is_average(expr: &ast::Expr) -> bool {
    matches!(expr, ast::Expr::Function(call) if call.name.to_string().eq_ignore_ascii_case("avg"))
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
