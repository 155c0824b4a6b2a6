//! The table of the functions that sources may call, with a row for each name and its dialects.
//!
//! To add a function, add its row to the `ROWS` of a topic's file, and example calls to that topic's file in
//! `tests/suite/sources/functions/`. Tests run the examples on the real servers, and write the manual's list.

use super::call::Call;
use crate::algebra::Expr;
use crate::database::SourceDialect;
use crate::diagnostic::Result;
use crate::mapping::source::column::SourceColumn;
use std::ops::RangeInclusive;

pub const EVERY_DIALECT: &[SourceDialect] = SourceDialect::ALL;

/// The upper bound for a function that takes any number of arguments.
pub const MANY: usize = usize::MAX;

/// Builds the meaning of a call. The error of [`Call::unknown`] makes the call opaque.
#[derive(Clone, Copy)]
pub enum Build {
    Value(fn(&Call) -> Result<Expr>),
    /// For a result that is more than its value, as `coalesce` of two `CHAR`s is a `CHAR`.
    Operand(fn(&Call) -> Result<SourceColumn>),
}

/// What a name means in some dialects.
///
/// `row("lpad", &[PostgreSql], 2..=3, pad)` says that PostgreSQL has `lpad` with two or three arguments, and that `pad`
/// builds its expression. Where dialects differ in a name, it has a row for each meaning.
pub struct Function {
    /// In lower case. A form with a syntax of its own is named by its words: `trim leading`, `similar to`, `~*`.
    pub name: &'static str,
    pub dialects: &'static [SourceDialect],
    /// How many arguments it takes.
    pub arity: RangeInclusive<usize>,
    pub build: Build,
}

pub const fn row(
    name: &'static str,
    dialects: &'static [SourceDialect],
    arity: RangeInclusive<usize>,
    build: fn(&Call) -> Result<Expr>,
) -> Function {
    Function { name, dialects, arity, build: Build::Value(build) }
}

/// A row whose function builds a whole operand.
pub const fn operand_row(
    name: &'static str,
    dialects: &'static [SourceDialect],
    arity: RangeInclusive<usize>,
    build: fn(&Call) -> Result<SourceColumn>,
) -> Function {
    Function { name, dialects, arity, build: Build::Operand(build) }
}
