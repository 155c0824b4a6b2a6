//! Writes one call from the SQL of its arguments: here what all dialects share, and through [`Syntax`] the rest.

use super::server_call::write_server_call;
use crate::algebra::{Comparison, Expr, Op, Storage, Type};
use crate::diagnostic::{Diagnostic, Result};
use crate::sql::common::fragment::{Precedence, Sql, StoredColumn};
use crate::sql::common::layout::{LINE, bracketed, case};
use crate::sql::dialect::arg::Arg;
use crate::sql::dialect::syntax::Syntax;
use crate::sql::generator::state::Generator;

/// The most operands in one chain. SQLite limits the height of an expression, which a longer chain would exceed.
const MOST_IN_A_ROW: usize = 200;

/// An operator with its arguments and the type of its result.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub op: &'a Op,
    pub args: &'a [Expr],
    pub ty: Type,
}

/// The SQL of a call. `sql` has that of each argument.
pub fn write_call(call: Call, mut sql: Vec<Sql>, generator: &Generator) -> Result<Sql> {
    let Call { op, args, .. } = call;
    let tests_equality = matches!(op, Op::In | Op::Compare(Comparison::Equal | Comparison::NotEqual));
    if tests_equality && generator.syntax.ignores_padding() {
        compare_as_stored(args, &mut sql);
    }

    let compares_texts = matches!(op, Op::In | Op::Compare(_)) && args[0].ty() == Type::Text;
    if compares_texts && let Some(exact) = generator.syntax.exact(&sql[0]) {
        return compare_exactly(call, sql, exact, generator);
    }
    apply(call, sql, generator)
}

/// Without its conversion to text, a `CHAR` column can use its index.
fn compare_as_stored(args: &[Expr], sql: &mut [Sql]) {
    for (arg, sql) in args.iter().zip(&*sql) {
        let is_padded_column = matches!(storage_of(sql), Some(Storage::Padded(_)));
        let is_unpadded_string = arg.as_str().is_some_and(|text| !text.ends_with(' '));
        if !is_padded_column && !is_unpadded_string {
            return;
        }
    }
    for operand in sql {
        if let Some(stored) = operand.stored.take() {
            *operand = Sql::atom(stored.reference);
        }
    }
}

/// Compares texts on a server whose collations are loose. `exact` is the first operand under an exact collation.
fn compare_exactly(call: Call, mut sql: Vec<Sql>, exact: Sql, generator: &Generator) -> Result<Sql> {
    let is_plain = |(arg, sql): (&Expr, &Sql)| {
        let is_plain_column = matches!(storage_of(sql), Some(Storage::Native | Storage::Padded(_)));
        is_plain_column || arg.as_str().is_some_and(str::is_ascii)
    };
    let is_lookup = matches!(call.op, Op::In | Op::Compare(Comparison::Equal));
    let is_indexable = is_lookup && call.args.iter().zip(&sql).all(is_plain);
    if !is_indexable {
        sql[0] = exact;
        return apply(call, sql, generator);
    }

    // The loose comparison holds where the exact one does, and can use an index.
    let loose = apply(call, sql.clone(), generator)?;
    sql[0] = exact;
    let exact = apply(call, sql, generator)?;
    Ok(all_of(&[loose, exact]))
}

fn storage_of(sql: &Sql) -> Option<Storage> {
    sql.stored.as_ref().map(|stored| stored.storage)
}

/// Puts the operator of a call to the SQL of its arguments.
fn apply(call: Call, sql: Vec<Sql>, generator: &Generator) -> Result<Sql> {
    let Call { op, args, ty } = call;
    let syntax = generator.syntax;
    Ok(match op {
        Op::Server(call) => write_server_call(call, args, sql, ty, generator)?,
        Op::Or => any_of(&sql),
        Op::Not => Sql::new(Precedence::Not, format!("NOT {:#}", sql[0])),
        Op::IsNull => null_test(&sql[0], "IS NULL"),
        Op::IsNotNull => null_test(&sql[0], "IS NOT NULL"),
        Op::IsTrue => postfix(&sql[0], "IS TRUE"),
        Op::In => postfix(&sql[0], &format!("IN ({})", list(&sql[1..]))),
        Op::Compare(comparison) => {
            let plain = infix(&sql, comparison.symbol(), Precedence::Comparison, Precedence::Concat);
            if args[0].ty() != Type::Decimal {
                return Ok(plain);
            }
            let operands = with_sql(args, sql, generator);
            let risk = syntax.risk(op, &operands, ty, &plain);
            generator.hedged(syntax.compare_decimals(*comparison, &operands, plain), risk)?
        }
        Op::Concat => match syntax.concat_function() {
            Some(function) => Sql::atom(format!("{function}({})", list(&sql))),
            None => infix(&sql, "||", Precedence::Concat, Precedence::Atom),
        },
        Op::Length => Sql::atom(format!("{}({})", syntax.length_function(), sql[0])),
        Op::Case | Op::OneOf => case(&case_arms(&sql)),
        Op::Coalesce | Op::Upper | Op::Lower | Op::Replace => {
            let function = format!("{op:?}").to_uppercase();
            Sql::atom(format!("{function}({})", list(&sql)))
        }
        _ => in_dialect(op, &with_sql(args, sql, generator), ty, generator)?,
    })
}

fn list(operands: &[Sql]) -> String {
    let texts: Vec<&str> = operands.iter().map(|operand| operand.text.as_str()).collect();
    texts.join(", ")
}

/// The conditions with AND between them.
pub fn all_of(conditions: &[Sql]) -> Sql {
    infix(conditions, "AND", Precedence::And, Precedence::Not)
}

/// The conditions with OR between them, each on a line of its own if they are long.
fn any_of(conditions: &[Sql]) -> Sql {
    let width: usize = conditions.iter().map(|condition| condition.text.len()).sum();
    if width <= LINE || conditions.len() > MOST_IN_A_ROW {
        return infix(conditions, "OR", Precedence::Or, Precedence::Not);
    }
    let lines: Vec<String> = conditions.iter().map(|condition| condition.within(Precedence::Not)).collect();
    Sql::atom(bracketed(&lines.join("\nOR ")))
}

/// A column is tested as it is stored. A foreign one is not: a composite value with a NULL in it would pass neither
/// test.
fn null_test(operand: &Sql, test: &str) -> Sql {
    if let Some(StoredColumn { reference: column, storage }) = &operand.stored
        && *storage != Storage::Foreign
    {
        return Sql::new(Precedence::Comparison, format!("{column} {test}"));
    }
    postfix(operand, test)
}

fn postfix(operand: &Sql, test: &str) -> Sql {
    Sql::new(Precedence::Comparison, format!("{} {test}", operand.within(Precedence::Concat)))
}

/// The operands with a symbol between them. Each gets brackets if it binds less tightly than `needed`.
fn infix(operands: &[Sql], symbol: &str, precedence: Precedence, needed: Precedence) -> Sql {
    if operands.len() > MOST_IN_A_ROW {
        let groups: Vec<Sql> =
            operands.chunks(MOST_IN_A_ROW / 2).map(|group| infix(group, symbol, precedence, needed)).collect();
        return infix(&groups, symbol, precedence, Precedence::Atom);
    }
    let texts: Vec<String> = operands.iter().map(|operand| operand.within(needed)).collect();
    Sql::new(precedence, texts.join(&format!(" {symbol} ")))
}

/// The arguments are conditions and results in turn, and perhaps a last result for all other rows.
fn case_arms(args: &[Sql]) -> Vec<String> {
    let mut arms = Vec::new();
    for arm in args.chunks(2) {
        match arm {
            [condition, result] => arms.push(format!("WHEN {condition} THEN {result}")),
            [otherwise] if otherwise.text != "NULL" => arms.push(format!("ELSE {otherwise}")),
            _ => {}
        }
    }
    arms
}

fn with_sql<'a>(args: &'a [Expr], sql: Vec<Sql>, generator: &Generator) -> Vec<Arg<'a>> {
    args.iter().zip(sql).map(|(expr, sql)| Arg { expr, sql, digits: generator.digits(expr) }).collect()
}

/// A call that each dialect writes in its own way, with what its risk calls for.
fn in_dialect(op: &Op, args: &[Arg], ty: Type, generator: &Generator) -> Result<Sql> {
    let syntax = generator.syntax;
    let Some(sql) = syntax.call(op, args, ty) else {
        return Err(inexpressible(op, args, ty, syntax).into());
    };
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

/// The error for a call that the dialect cannot write.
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
