//! Walks an expression and writes it. A call that a server would get wrong as it stands is first put in another way.

use super::constants::Compared;
use super::operators::{Call, all_of, write_call};
use super::server_call::{keyed_text, portable_form, write_operand};
use crate::algebra::{Comparison, Evaluator, Expr, Op, Type, Value, Var};
use crate::diagnostic::Result;
use crate::sql::common::fragment::{Precedence, Sql};
use crate::sql::generator::state::Generator;

/// Gives the SQL for a variable.
type Leaves<'a> = &'a mut dyn FnMut(Var) -> Result<Sql>;

/// The SQL of an expression.
pub fn write(expr: &Expr, generator: &Generator, leaves: Leaves) -> Result<Sql> {
    let (op, args) = match expr {
        Expr::Var(var) => return leaves(*var),
        Expr::Value(value) => return generator.constant(value),
        Expr::Null(_) => return Ok(Sql::atom("NULL")),
        Expr::Call(call) => (&call.op, &call.args[..]),
    };
    if let Op::Server(call) = op
        && let Some(portable) = portable_form(call, args, generator)
    {
        return write(&portable, generator, leaves);
    }
    // The server compares the texts themselves, and so can use an index.
    if let (Op::Compare(comparison), [a, b]) = (op, args)
        && let Some(keyed) = keyed_text(a, generator).zip(keyed_text(b, generator))
    {
        let mut sides = Vec::new();
        for (text, operand) in <[_; 2]>::from(keyed) {
            sides.push(write_operand(text, &write(text, generator, leaves)?, operand, generator));
        }
        return Ok(Sql::new(Precedence::Comparison, format!("{:#} {} {:#}", sides[0], comparison.symbol(), sides[1])));
    }
    match (op, args) {
        (Op::And, _) => {
            let mut conjuncts = write_conjuncts(args, generator, leaves)?;
            if conjuncts.len() == 1 {
                return Ok(conjuncts.remove(0));
            }
            return Ok(all_of(&conjuncts));
        }
        (Op::Chronological, [timestamp]) => return write(&timestamp.clone().cast(Type::Text), generator, leaves),
        // A call on constants is left unfolded only if the evaluator refuses it.
        (Op::Cast | Op::Arithmetic(_), _) if args.iter().all(|arg| arg.as_value().is_some()) => {
            let evaluator = Evaluator::default();
            evaluator.evaluate(expr, &|_| Value::Null);
            evaluator.check()?;
        }
        (Op::In, [value, list @ ..]) if !list.iter().all(|member| generator.is_plain_operand(member)) => {
            let equalities = list.iter().map(|member| value.clone().equals(member.clone()));
            return write(&Expr::any(equalities), generator, leaves);
        }
        (Op::Compare(comparison), [operand, Expr::Value(constant)]) => {
            match generator.compared_with(*comparison, constant)? {
                Compared::AsWritten => {}
                Compared::With(comparison, nearest) => {
                    return write(&operand.clone().compare(comparison, Expr::Value(nearest)), generator, leaves);
                }
                Compared::Always(holds) => {
                    let operand = write(operand, generator, leaves)?;
                    let symbol = if holds { "=" } else { "<>" };
                    return Ok(Sql::new(Precedence::Comparison, format!("{operand:#} {symbol} {operand:#}")));
                }
            }
        }
        _ => {}
    }

    let mut sql = Vec::with_capacity(args.len());
    for (at, arg) in args.iter().enumerate() {
        let arg = if is_cast_implicit(op, args, at) { &arg.args()[0] } else { arg };
        sql.push(write(arg, generator, leaves)?);
    }
    write_call(Call { op, args, ty: expr.ty() }, sql, generator)
}

/// Whether an argument is an integer that `||` turns into text by itself, because a string stands next to it.
fn is_cast_implicit(op: &Op, args: &[Expr], at: usize) -> bool {
    if *op != Op::Concat || !is_cast_integer(&args[at]) {
        return false;
    }
    at > 0 || args.get(1).is_some_and(|second| !is_cast_integer(second))
}

fn is_cast_integer(expr: &Expr) -> bool {
    matches!(expr.as_call(), Some((Op::Cast, [value])) if value.ty() == Type::Integer)
}

/// The SQL of each of the conditions. Two bounds of one value in a row become BETWEEN.
pub fn write_conjuncts(mut conditions: &[Expr], generator: &Generator, leaves: Leaves) -> Result<Vec<Sql>> {
    let mut written = Vec::new();
    while let [first, rest @ ..] = conditions {
        if let Some(second) = rest.first()
            && let Some(between) = as_between(first, second, generator)
        {
            let value = write(between.value, generator, leaves)?.within(Precedence::Concat);
            let low = write(between.low, generator, leaves)?.within(Precedence::Concat);
            let high = write(between.high, generator, leaves)?.within(Precedence::Concat);
            written.push(Sql::new(Precedence::Comparison, format!("{value} BETWEEN {low} AND {high}")));
            conditions = &rest[1..];
        } else {
            written.push(write(first, generator, leaves)?);
            conditions = rest;
        }
    }
    Ok(written)
}

struct Between<'a> {
    value: &'a Expr,
    low: &'a Expr,
    high: &'a Expr,
}

/// The parts of `value >= low` and `value <= high`, if the server holds both bounds.
fn as_between<'a>(first: &'a Expr, second: &'a Expr, generator: &Generator) -> Option<Between<'a>> {
    let (Op::Compare(Comparison::GreaterOrEqual), [value, low]) = first.as_call()? else { return None };
    let (Op::Compare(Comparison::LessOrEqual), [other, high]) = second.as_call()? else { return None };
    if value == other && generator.is_plain_operand(low) && generator.is_plain_operand(high) {
        return Some(Between { value, low, high });
    }
    None
}
