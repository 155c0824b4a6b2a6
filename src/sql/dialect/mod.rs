//! What differs between servers. Each operator must mean there what the evaluator says, or be refused.

mod duckdb;
mod fixed_point;
mod lexical;
mod mysql;
mod mysql_risks;
mod portable;
mod portable_casts;
mod portable_regex;
mod postgresql;
mod postgresql_casts;
mod postgresql_regex;
mod spark;
mod sqlite;
mod sqlite_casts;
mod sqlite_numbers;
mod sqlite_risks;
mod times;

use super::bounds::of_operation;
use super::exactness::Risk;
use super::expression::{Precedence, Sql};
use super::identifier::spelled;
use super::render::{bracketed, clause};
use crate::algebra::{
    Aggregate, AggregateFunction, Arithmetic, Column, Comparison, Digest, Digits, Expr, Name, Op, Sides, Type, Value,
};
use crate::diagnostic::{Code, Diagnostic, Result};
use serde::{Deserialize, Serialize};

/// The SQL of one kind of server.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Dialect {
    /// PostgreSQL 13 or later.
    #[default]
    Postgresql,
    /// SQLite 3.35 or later.
    Sqlite,
    /// MySQL 8.0.17 or later, and MariaDB 10.6 or later.
    Mysql,
    /// DuckDB 1.3 or later.
    Duckdb,
    /// Spark SQL 4 or later.
    Spark,
}

impl Dialect {
    pub(super) fn syntax(self) -> &'static dyn Syntax {
        match self {
            Self::Postgresql => &postgresql::Postgresql,
            Self::Sqlite => &sqlite::Sqlite,
            Self::Mysql => &mysql::Mysql { has_old_digests: true },
            Self::Duckdb => &duckdb::Duckdb,
            Self::Spark => &spark::Spark,
        }
    }

    /// For a statement whose missing parts the evaluator can compute.
    pub(super) fn live_syntax(self) -> &'static dyn Syntax {
        match self {
            Self::Mysql => &mysql::Mysql { has_old_digests: false },
            Self::Postgresql | Self::Sqlite | Self::Duckdb | Self::Spark => self.syntax(),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.syntax().name()
    }
}

/// An argument, and its SQL.
pub struct Arg<'a> {
    pub expr: &'a Expr,
    pub sql: Sql,
    /// Those that it has at most, if it is an integer or a decimal and they are known.
    pub digits: Option<Digits>,
}

impl std::fmt::Display for Arg<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.sql.fmt(f)
    }
}

impl Arg<'_> {
    fn integer(&self) -> Option<i64> {
        self.expr.as_value()?.as_integer()
    }

    fn fits(&self, room: Digits) -> bool {
        self.digits.is_some_and(|digits| digits.fit(room))
    }

    /// As a divisor that is NULL in the place of zero.
    fn nonzero(&self) -> Sql {
        if self.is_nonzero_constant() { self.sql.clone() } else { Sql::atom(format!("NULLIF({self}, 0)")) }
    }

    fn is_nonzero_constant(&self) -> bool {
        self.expr.as_value().and_then(Value::to_double).is_some_and(|number| number != 0.0)
    }
}

/// The constraints that a dump can declare.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Constraints {
    None,
    Keys,
    /// Those too, since they can be added once the rows are in.
    ForeignKeys,
}

pub trait Syntax {
    fn name(&self) -> &'static str;
    fn type_name(&self, ty: Type) -> &'static str;
    fn constant(&self, value: &Value) -> Result<Sql>;
    /// The value of a column, in the form that expressions of its type have. The reference to a row number is only
    /// the alias of its table and a dot, if it needs one.
    fn read(&self, reference: Sql, column: &Column) -> Result<Sql>;
    /// Nothing if the dialect cannot express it.
    fn call(&self, op: &Op, args: &[Arg], ty: Type) -> Option<Sql>;
    fn concatenate(&self, arg: &str, separator: &str, distinct: bool) -> Result<Sql>;

    fn identifier(&self, name: &Name) -> String {
        spelled(name)
    }

    /// What a sort key needs so that NULL is the least value.
    fn nulls_least(&self, descending: bool) -> &'static str {
        if descending { " NULLS LAST" } else { " NULLS FIRST" }
    }

    fn slice(&self, offset: u64, limit: Option<u64>) -> String {
        let limit = limit.map(|limit| format!("LIMIT {}", limit.min(i64::MAX as u64)));
        let offset = (offset > 0).then(|| format!("OFFSET {}", offset.min(i64::MAX as u64)));
        Vec::from_iter(limit.into_iter().chain(offset)).join(" ")
    }

    /// The same text, equal to no other whatever its collation. Nothing if that is how the server compares anyway.
    fn exact(&self, _text: &Sql) -> Option<Sql> {
        None
    }

    /// The function that joins strings, where `||` does not.
    fn concat_function(&self) -> Option<&'static str> {
        None
    }

    /// The function that counts characters.
    fn length_function(&self) -> &'static str {
        "LENGTH"
    }

    /// How the SQL for a call, which is `result`, can differ from the evaluator.
    fn risk(&self, op: &Op, args: &[Arg], ty: Type, result: &Sql) -> Option<Risk>;

    /// The same for the sum of these values.
    fn sum_risk(&self, arg: &Arg) -> Option<Risk>;

    /// The constant if the server holds it, and else one that it holds with no other between the two.
    /// `None` if the server cannot even read it.
    fn nearest(&self, value: &Value) -> Option<Value>;

    /// A condition that is true, unless it aborts with an overflow because the given one is. Only for a live database.
    fn abort_if(&self, _condition: &str) -> Option<String> {
        None
    }

    /// Whether a constant does not fit the type in which the server computes decimals.
    fn is_oversized(&self, _value: &Value) -> bool {
        false
    }

    fn compare_decimals(&self, _comparison: Comparison, _operands: &[Arg], plain: Sql) -> Sql {
        plain
    }

    /// `keyword` is `DISTINCT ` or empty.
    fn sum(&self, keyword: &str, arg: &Arg) -> Sql {
        Sql::atom(format!("SUM({keyword}{arg})"))
    }

    /// Whether floating point has the infinities.
    fn has_infinity(&self) -> bool {
        true
    }

    /// Whether OFFSET is reliable in a block with DISTINCT.
    fn skips_distinct_rows(&self) -> bool {
        true
    }

    /// Whether a recursive query may use UNION without ALL, and so ends on a cycle.
    fn has_recursive_union(&self) -> bool {
        true
    }

    /// A query for rows of constants, with the columns `column1`, `column2` and so on.
    fn values(&self, rows: &[Vec<String>]) -> String {
        values_clause(rows)
    }

    /// What follows AS in a WITH query that must run once, however often it is read.
    fn materialized(&self, query: &str) -> String {
        format!("MATERIALIZED {}", bracketed(query))
    }

    /// A whole statement from its WITH clause and its query, with the settings that it depends on.
    fn with_settings(&self, with: &str, query: &str) -> String {
        format!("{with}{query}")
    }

    /// The statement that makes a schema exist.
    fn create_schema(&self, name: &str) -> String {
        format!("CREATE SCHEMA {name};")
    }

    fn constraints(&self) -> Constraints {
        Constraints::Keys
    }

    /// The type of a column in a dump. `key_length` is that of the longest value, if the column is in a key.
    fn column_type(&self, ty: Type, _key_length: Option<usize>) -> String {
        self.type_name(ty).into()
    }

    /// The type of a column in a dump for decimals, or for integers past 64 bits. `None` if it is the usual one.
    fn long_number_type(&self, _ty: Type, _digits: Digits) -> Result<Option<String>> {
        Ok(None)
    }

    /// A bare NULL has no type, which a union or a subquery needs.
    fn null(&self, ty: Type) -> Sql {
        self.typed(Sql::atom("NULL"), ty)
    }

    /// Whether a comparison with a `CHAR` column ignores the spaces at the end.
    fn ignores_padding(&self) -> bool {
        false
    }

    /// The levels of brackets and CASE that the parser surely takes, if it has a small stack.
    fn safe_levels(&self) -> Option<usize> {
        None
    }

    fn most_union_branches(&self) -> usize {
        usize::MAX
    }

    /// The same value, with a type that the server need not infer.
    fn typed(&self, value: Sql, ty: Type) -> Sql {
        Sql::atom(format!("CAST({value} AS {})", self.type_name(ty)))
    }

    fn aggregate(&self, aggregate: &Aggregate, arg: &Arg) -> Result<Sql> {
        let keyword = if aggregate.distinct { "DISTINCT " } else { "" };
        let name = match &aggregate.function {
            AggregateFunction::Concat { separator } => {
                return self.concatenate(&arg.sql.text, separator, aggregate.distinct);
            }
            AggregateFunction::Count => "COUNT",
            AggregateFunction::Sum => return Ok(self.sum(keyword, arg)),
            AggregateFunction::Average => "AVG",
            AggregateFunction::Max => "MAX",
            AggregateFunction::Min | AggregateFunction::Sample => "MIN",
        };
        Ok(Sql::atom(format!("{name}({keyword}{arg})")))
    }

    fn lacks_row_numbers(&self) -> Diagnostic {
        self.cannot("the identity of a row in a table without a primary key")
            .hint("give each table a primary key, or write a mapping; obda bootstrap starts one")
    }

    fn cannot(&self, what: &str) -> Diagnostic {
        Diagnostic::error(Code::Inexpressible, format!("{} cannot express {what}", self.name()))
            .hint("the embedded store can still answer the query")
    }
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

/// A negative number gets brackets next to an operator, since two minus signs start a comment.
fn number(digits: String) -> Sql {
    Sql::new(if digits.starts_with('-') { Precedence::Sum } else { Precedence::Atom }, digits)
}

fn operation(a: &Sql, operator: Arithmetic, b: &Sql) -> Sql {
    let (own, tighter) = if matches!(operator, Arithmetic::Add | Arithmetic::Subtract) {
        (Precedence::Sum, Precedence::Product)
    } else {
        (Precedence::Product, Precedence::Atom)
    };
    Sql::new(own, format!("{} {} {}", a.within(own), operator.symbol(), b.within(tighter)))
}

/// The digits of the result of an operation on integers or decimals.
fn result_digits(operator: Arithmetic, a: &Arg, b: &Arg) -> Option<Digits> {
    let digits = of_operation(operator, a.digits?, b.digits?);
    Some(if a.expr.ty() == Type::Integer { Digits::whole(digits.whole) } else { digits })
}

/// Whether the operands and the result all have room.
fn operation_fits(operator: Arithmetic, a: &Arg, b: &Arg, room: Digits) -> bool {
    a.fits(room) && b.fits(room) && result_digits(operator, a, b).is_some_and(|digits| digits.fit(room))
}

/// As [`Syntax::long_number_type`], for a server whose DECIMAL has `usual` digits, and can be declared with `most`.
fn long_decimal(server: &dyn Syntax, digits: Digits, usual: Digits, most: u32) -> Result<Option<String>> {
    if digits.fit(usual) {
        return Ok(None);
    }
    if digits.total() > most {
        let Digits { whole, places } = digits;
        return Err(server
            .cannot(&format!("a column with {whole} digits before the point and {places} after it"))
            .into());
    }
    Ok(Some(format!("DECIMAL({}, {})", digits.total(), digits.places)))
}

fn test(text: String) -> Sql {
    Sql::new(Precedence::Comparison, text)
}

fn values_clause(rows: &[Vec<String>]) -> String {
    clause("VALUES", &Vec::from_iter(rows.iter().map(|row| format!("({})", row.join(", ")))), ",")
}

/// For a server that numbers the columns of VALUES in another way.
fn renamed_values(rows: &[Vec<String>]) -> String {
    let names = Vec::from_iter((1..=rows[0].len()).map(|number| format!("column{number}")));
    format!("SELECT * FROM {} AS listed ({})", bracketed(&values_clause(rows)), names.join(", "))
}

/// For a server that has one function for all sizes of SHA-2.
fn digest(digest: Digest, bytes: impl std::fmt::Display) -> String {
    match digest.name() {
        name @ ("MD5" | "SHA1") => format!("{name}({bytes})"),
        name => format!("SHA2({bytes}, {})", name.trim_start_matches("SHA")),
    }
}

/// `both` is the server's name for the function that trims both sides.
fn trim(sides: Sides, both: &str, text: &Arg, characters: &Arg) -> String {
    let name = match sides {
        Sides::Both => both,
        Sides::Start => "LTRIM",
        Sides::End => "RTRIM",
    };
    format!("{name}({text}, {characters})")
}

fn backquoted(name: &Name) -> String {
    format!("`{}`", name.text.replace('`', "``"))
}

/// Whether an integer is a length, a position or the like, and so far from any overflow.
fn is_small(expr: &Expr) -> bool {
    match expr.as_call() {
        Some((Op::Length | Op::Position | Op::Extract(_), _)) => true,
        Some((Op::Arithmetic(Arithmetic::Add | Arithmetic::Subtract), args)) => args.iter().all(is_small),
        _ => expr.as_value().and_then(Value::as_integer).is_some_and(|integer| integer.unsigned_abs() < 1 << 20),
    }
}
