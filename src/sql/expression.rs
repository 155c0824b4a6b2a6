//! Writes expressions: here what all dialects share, and through [`Syntax`] the rest.

use super::build::Generator;
use super::constants::Compared;
use super::dialect::{Arg, Syntax};
use super::render::{LINE, bracketed, indented};
use crate::algebra::{Comparison, Evaluator, Expr, Op, Storage, Type, Value, Var};
use crate::diagnostic::{Diagnostic, Result};
use std::fmt;

/// How tightly the outermost operator of some SQL binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Or,
    And,
    Not,
    Comparison,
    /// Dialects disagree on where `||` stands, so whatever is not an atom gets brackets next to it.
    Concat,
    Sum,
    Product,
    Atom,
}

#[derive(Clone)]
pub struct Sql {
    pub text: String,
    pub precedence: Precedence,
    /// For a column: itself, without the conversion that reading it may need.
    pub stored: Option<(String, Storage)>,
}

impl Sql {
    pub fn new(precedence: Precedence, text: impl Into<String>) -> Self {
        Self { text: text.into(), precedence, stored: None }
    }

    pub fn atom(text: impl Into<String>) -> Self {
        Self::new(Precedence::Atom, text)
    }

    /// The text, in brackets if it binds less tightly than its place needs.
    pub fn within(&self, needed: Precedence) -> String {
        if self.precedence < needed { format!("({})", self.text) } else { self.text.clone() }
    }
}

/// `{}` gives a function's argument, and `{:#}` an operand.
impl fmt::Display for Sql {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.within(if f.alternate() { Precedence::Atom } else { Precedence::Or }))
    }
}

/// SQLite limits the height of an expression, which a longer chain would exceed.
const MOST_IN_A_ROW: usize = 200;

type Leaves<'a> = &'a mut dyn FnMut(Var) -> Result<Sql>;

pub fn write(expr: &Expr, generator: &Generator, leaves: Leaves) -> Result<Sql> {
    let syntax = generator.syntax;
    let (op, args) = match expr {
        Expr::Var(var) => return leaves(*var),
        Expr::Value(value) => return generator.constant(value),
        Expr::Null(_) => return Ok(Sql::atom("NULL")),
        Expr::Call(call) => (&call.op, &call.args[..]),
    };
    match (op, args) {
        (Op::And, _) => {
            let mut each = conjuncts(args, generator, leaves)?;
            return Ok(if each.len() == 1 {
                each.remove(0)
            } else {
                infix(&each, "AND", Precedence::And, Precedence::Not)
            });
        }
        (Op::Chronological, [timestamp]) => return write(&timestamp.clone().cast(Type::Text), generator, leaves),
        // It was not folded because the evaluator refuses it.
        (Op::Cast | Op::Arithmetic(_), _) if args.iter().all(|arg| arg.as_value().is_some()) => {
            let evaluator = Evaluator::default();
            evaluator.evaluate(expr, &|_| Value::Null);
            evaluator.check()?;
        }
        (Op::In, [value, list @ ..]) if !list.iter().all(|member| generator.is_plain_operand(member)) => {
            let each = list.iter().map(|member| value.clone().equals(member.clone()));
            return write(&Expr::any(each), generator, leaves);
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
    // A string next to it makes text of an integer.
    let is_implicit = |at: usize| {
        *op == Op::Concat && (at > 0 || !args.get(1).is_none_or(is_cast_integer)) && is_cast_integer(&args[at])
    };
    let mut sql = Vec::with_capacity(args.len());
    for (at, arg) in args.iter().enumerate() {
        sql.push(write(if is_implicit(at) { &arg.args()[0] } else { arg }, generator, leaves)?);
    }
    if matches!(op, Op::In | Op::Compare(Comparison::Equal | Comparison::NotEqual)) && syntax.ignores_padding() {
        compare_as_stored(args, &mut sql);
    }
    let call = (op, args, expr.ty());
    let is_text_test = matches!(op, Op::In | Op::Compare(_)) && args[0].ty() == Type::Text;
    let Some(exact) = is_text_test.then(|| syntax.exact(&sql[0])).flatten() else { return apply(call, sql, generator) };
    // The loose comparison holds where the exact one does, and can use an index.
    let is_plain = |(arg, sql): (&Expr, &Sql)| {
        matches!(sql.stored, Some((_, Storage::Native | Storage::Padded(_)))) || arg.as_str().is_some_and(str::is_ascii)
    };
    let is_indexable = matches!(op, Op::In | Op::Compare(Comparison::Equal)) && args.iter().zip(&sql).all(is_plain);
    let loose = is_indexable.then(|| apply(call, sql.clone(), generator)).transpose()?;
    sql[0] = exact;
    let exact = apply(call, sql, generator)?;
    Ok(loose.map_or(exact.clone(), |loose| infix(&[loose, exact], "AND", Precedence::And, Precedence::Not)))
}

/// The operator of a call, on the SQL of its arguments.
fn apply((op, args, ty): (&Op, &[Expr], Type), sql: Vec<Sql>, generator: &Generator) -> Result<Sql> {
    let syntax = generator.syntax;
    let list = |sql: &[Sql]| sql.iter().map(|arg| arg.text.as_str()).collect::<Vec<_>>().join(", ");
    let tested = |test: &str| Sql::new(Precedence::Comparison, format!("{} {test}", sql[0].within(Precedence::Concat)));
    Ok(match op {
        Op::Or if sql.iter().map(|one| one.text.len()).sum::<usize>() > LINE && sql.len() <= MOST_IN_A_ROW => {
            let lines = Vec::from_iter(sql.iter().map(|one| one.within(Precedence::Not)));
            Sql::atom(bracketed(&lines.join("\nOR ")))
        }
        Op::Or => infix(&sql, "OR", Precedence::Or, Precedence::Not),
        Op::Not => Sql::new(Precedence::Not, format!("NOT {:#}", sql[0])),
        Op::IsNull | Op::IsNotNull => {
            let test = if *op == Op::IsNull { "IS NULL" } else { "IS NOT NULL" };
            // A composite value with a NULL in it would pass neither test.
            sql[0].stored.as_ref().filter(|stored| stored.1 != Storage::Foreign).map_or_else(
                || tested(test),
                |(column, _)| Sql::new(Precedence::Comparison, format!("{column} {test}")),
            )
        }
        Op::IsTrue => tested("IS TRUE"),
        Op::In => tested(&format!("IN ({})", list(&sql[1..]))),
        Op::Compare(comparison) if args[0].ty() == Type::Decimal => {
            let plain = infix(&sql, comparison.symbol(), Precedence::Comparison, Precedence::Concat);
            let operands = with_sql(args, sql, generator);
            let risk = syntax.risk(op, &operands, ty, &plain);
            generator.hedged(syntax.compare_decimals(*comparison, &operands, plain), risk)?
        }
        Op::Compare(comparison) => infix(&sql, comparison.symbol(), Precedence::Comparison, Precedence::Concat),
        Op::Concat => match syntax.concat_function() {
            Some(function) => Sql::atom(format!("{function}({})", list(&sql))),
            None => infix(&sql, "||", Precedence::Concat, Precedence::Atom),
        },
        Op::Length => Sql::atom(format!("{}({})", syntax.length_function(), sql[0])),
        Op::Case | Op::OneOf => {
            let cases = sql.chunks(2).filter(|case| case.len() == 2 || case[0].text != "NULL").map(|case| match case {
                [condition, result] => format!("WHEN {condition} THEN {result}"),
                _ => format!("ELSE {}", case[0]),
            });
            case(&cases.collect::<Vec<_>>())
        }
        Op::Coalesce | Op::Upper | Op::Lower | Op::Replace => {
            Sql::atom(format!("{}({})", format!("{op:?}").to_uppercase(), list(&sql)))
        }
        _ => in_dialect(op, &with_sql(args, sql, generator), ty, generator)?,
    })
}

fn with_sql<'a>(args: &'a [Expr], sql: Vec<Sql>, generator: &Generator) -> Vec<Arg<'a>> {
    args.iter().zip(sql).map(|(expr, sql)| Arg { expr, sql, digits: generator.digits(expr) }).collect()
}

fn in_dialect(op: &Op, args: &[Arg], ty: Type, generator: &Generator) -> Result<Sql> {
    let syntax = generator.syntax;
    let sql = syntax.call(op, args, ty).ok_or_else(|| inexpressible(op, args, ty, syntax))?;
    let sql = generator.with_bound_operand(op, args, ty, &sql).unwrap_or(sql);
    if let (Op::Cast, [text]) = (op, args)
        && text.expr.ty() == Type::Text
        && generator.is_ordinary_text(text.expr, ty)
    {
        return Ok(sql);
    }
    let risk = syntax.risk(op, args, ty, &sql);
    generator.hedged(sql, risk)
}

/// On one line if that is short, and otherwise a WHEN to a line.
pub fn case(arms: &[String]) -> Sql {
    let one_line = arms.join(" ");
    Sql::atom(if one_line.len() <= LINE - 20 {
        format!("CASE {one_line} END")
    } else {
        format!("CASE\n{}\nEND", indented(&arms.join("\n")))
    })
}

/// Without its conversion to text, a `CHAR` column can use its index.
fn compare_as_stored(args: &[Expr], sql: &mut [Sql]) {
    let fits = |(arg, sql): (&Expr, &Sql)| {
        matches!(sql.stored, Some((_, Storage::Padded(_)))) || arg.as_str().is_some_and(|text| !text.ends_with(' '))
    };
    if args.iter().zip(&*sql).all(fits) {
        sql.iter_mut().for_each(|sql| *sql = sql.stored.take().map_or(sql.clone(), |stored| Sql::atom(stored.0)));
    }
}

fn is_cast_integer(expr: &Expr) -> bool {
    matches!(expr.as_call(), Some((Op::Cast, [value])) if value.ty() == Type::Integer)
}

fn infix(operands: &[Sql], symbol: &str, precedence: Precedence, needed: Precedence) -> Sql {
    if operands.len() > MOST_IN_A_ROW {
        let groups: Vec<Sql> =
            operands.chunks(MOST_IN_A_ROW / 2).map(|group| infix(group, symbol, precedence, needed)).collect();
        return infix(&groups, symbol, precedence, Precedence::Atom);
    }
    Sql::new(
        precedence,
        operands.iter().map(|operand| operand.within(needed)).collect::<Vec<_>>().join(&format!(" {symbol} ")),
    )
}

/// Two bounds of one value in a row become BETWEEN.
pub fn conjuncts(mut conditions: &[Expr], generator: &Generator, leaves: Leaves) -> Result<Vec<Sql>> {
    let mut each = Vec::new();
    while let [first, rest @ ..] = conditions {
        conditions = rest;
        each.push(match (first.as_call(), rest.first().and_then(Expr::as_call)) {
            (
                Some((Op::Compare(Comparison::GreaterOrEqual), [a, low])),
                Some((Op::Compare(Comparison::LessOrEqual), [b, high])),
            ) if a == b && generator.is_plain_operand(low) && generator.is_plain_operand(high) => {
                conditions = &rest[1..];
                let [value, low, high] =
                    [a, low, high].map(|expr| write(expr, generator, leaves).map(|sql| sql.within(Precedence::Concat)));
                Sql::new(Precedence::Comparison, format!("{} BETWEEN {} AND {}", value?, low?, high?))
            }
            _ => write(first, generator, leaves)?,
        });
    }
    Ok(each)
}

fn inexpressible(op: &Op, args: &[Arg], ty: Type, syntax: &dyn Syntax) -> Diagnostic {
    let what = match op {
        Op::Matches => "this REGEX".into(),
        Op::ReplaceMatches => "this REPLACE".into(),
        Op::ResolveIri => "IRI with a base".into(),
        Op::UnicodeUpper => "UCASE beyond ASCII".into(),
        Op::UnicodeLower => "LCASE beyond ASCII".into(),
        Op::Like => "LIKE with a computed pattern".into(),
        Op::Arithmetic(_) if ty.is_floating() && !syntax.has_infinity() => "a division that may give INF or NaN".into(),
        Op::Digest(digest) => digest.name().into(),
        Op::Cast => format!("a cast from {} to {}", args[0].expr.ty().name(), ty.name()),
        _ => format!("{op:?}"),
    };
    syntax.cannot(&what)
}
