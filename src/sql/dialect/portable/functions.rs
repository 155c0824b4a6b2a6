//! The functions in which MySQL, DuckDB and Spark differ.

use super::regex::{LineAnchors, Piece};
use crate::algebra::{Arithmetic, Type};
use crate::sql::common::fragment::Sql;
use crate::sql::dialect::arg::Arg;
use crate::sql::dialect::room::Room;
use crate::sql::dialect::syntax::Syntax;

/// What a server must have so that the portable operators and casts can be written for it.
pub trait Functions: Syntax {
    /// A string literal.
    fn string(&self, text: &str) -> Sql;

    /// A cast of a value that is known to be well formed. It does not abort.
    fn convert(&self, value: &Sql, to: Type) -> Sql;

    /// The widest type for integers.
    fn whole_type(&self) -> &'static str;

    /// As [`Self::convert`], to [`Self::whole_type`].
    fn convert_to_whole(&self, value: &Sql) -> Sql {
        Sql::atom(format!("TRY_CAST({value} AS {})", self.whole_type()))
    }

    /// What the types for integers and decimals hold.
    fn room(&self) -> Room;

    /// Whether a regular expression matches anywhere.
    fn matches(&self, text: &Sql, pattern: &str) -> Sql;

    /// Replaces all matches.
    fn replace_matches(&self, text: &Sql, pattern: &str, replacement: &Sql) -> Sql;

    /// The replacement for [`Self::replace_matches`].
    fn replacement(&self, pieces: &[Piece]) -> Sql;

    /// The pattern for the end of a text, where `$` would also match before a last line break.
    fn end_of_text(&self) -> &'static str;

    fn add_minutes(&self, timestamp: &Sql, minutes: &str) -> Sql;

    /// Encodes the characters that the class `kept` does not match.
    fn percent_encode(&self, text: &Sql, kept: &str) -> Sql;

    /// An operation on integers or decimals.
    fn exact_arithmetic(&self, operator: Arithmetic, a: &Arg, b: &Arg, ty: Type) -> Sql;

    /// Converts between a timestamp in UTC and an instant, where those are different types.
    fn rezone(&self, value: &Sql, _to: Type) -> Sql {
        value.clone()
    }

    /// How a regular expression finds the start and the end of a line.
    fn line_anchors(&self) -> LineAnchors {
        LineAnchors::Lookaround
    }

    /// Removes all matches of a regular expression.
    fn remove(&self, text: &Sql, pattern: &str) -> Sql {
        self.replace_matches(text, pattern, &Sql::atom("''"))
    }

    /// Joins texts. The result is NULL if a part is.
    fn concat(&self, parts: &[&str]) -> Sql {
        Sql::atom(match self.concat_function() {
            Some(function) => format!("{function}({})", parts.join(", ")),
            None => format!("({})", parts.join(" || ")),
        })
    }
}
