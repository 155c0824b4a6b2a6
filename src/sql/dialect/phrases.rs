//! Small pieces of SQL that several servers write alike.

use super::arg::Arg;
use crate::algebra::{Arithmetic, Digest, Name, Sides};
use crate::sql::common::fragment::{Precedence, Sql};
use crate::sql::common::layout::{bracketed, clause};

/// A string literal in standard SQL.
pub fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

pub fn backquoted(name: &Name) -> String {
    format!("`{}`", name.text.replace('`', "``"))
}

/// A number as a constant. A negative one gets brackets next to an operator, since two minus signs start a comment.
pub fn number(digits: String) -> Sql {
    let precedence = if digits.starts_with('-') { Precedence::Sum } else { Precedence::Atom };
    Sql::new(precedence, digits)
}

/// `a + b` and the like, with the brackets that the operands need.
pub fn operation(a: &Sql, operator: Arithmetic, b: &Sql) -> Sql {
    let with_precedence = |precedence: Precedence, tighter: Precedence| {
        Sql::new(precedence, format!("{} {} {}", a.within(precedence), operator.symbol(), b.within(tighter)))
    };
    match operator {
        Arithmetic::Add | Arithmetic::Subtract => with_precedence(Precedence::Sum, Precedence::Product),
        Arithmetic::Multiply | Arithmetic::Divide | Arithmetic::Remainder => {
            with_precedence(Precedence::Product, Precedence::Atom)
        }
    }
}

/// SQL that binds as a comparison does, such as `a LIKE b`.
pub fn predicate(text: String) -> Sql {
    Sql::new(Precedence::Comparison, text)
}

/// The result where the condition holds, and NULL elsewhere.
pub fn guarded(condition: impl std::fmt::Display, result: impl std::fmt::Display) -> Sql {
    Sql::atom(format!("CASE WHEN {condition} THEN {result} END"))
}

/// The Boolean that a text stands for in XML Schema, and NULL for any other text.
pub fn boolean_from_text(text: &Sql) -> Sql {
    Sql::atom(format!("CASE WHEN {text:#} IN ('true', '1') THEN TRUE WHEN {text:#} IN ('false', '0') THEN FALSE END"))
}

/// What stands before the argument of an aggregate.
pub fn distinct_keyword(distinct: bool) -> &'static str {
    if distinct { "DISTINCT " } else { "" }
}

/// For a server that takes no OFFSET without a LIMIT.
pub fn limit_and_offset(limit: impl std::fmt::Display, offset: u64) -> String {
    if offset > 0 { format!("LIMIT {limit} OFFSET {offset}") } else { format!("LIMIT {limit}") }
}

pub fn values_clause(rows: &[Vec<String>]) -> String {
    let rows: Vec<String> = rows.iter().map(|row| format!("({})", row.join(", "))).collect();
    clause("VALUES", &rows, ",")
}

/// VALUES with the columns `column1`, `column2` and so on, for a server that numbers them in another way.
pub fn renamed_values(rows: &[Vec<String>]) -> String {
    let names: Vec<String> = (1..=rows[0].len()).map(|number| format!("column{number}")).collect();
    format!("SELECT * FROM {} AS listed ({})", bracketed(&values_clause(rows)), names.join(", "))
}

/// A hash of some bytes, for a server that has one function for all sizes of SHA-2.
pub fn digest(digest: Digest, bytes: impl std::fmt::Display) -> String {
    match digest.name() {
        name @ ("MD5" | "SHA1") => format!("{name}({bytes})"),
        name => format!("SHA2({bytes}, {})", name.trim_start_matches("SHA")),
    }
}

/// Trims characters off a text. `both` is the server's name for the function that trims both sides.
pub fn trim(sides: Sides, both: &str, text: &Arg, characters: &Arg) -> String {
    let name = match sides {
        Sides::Both => both,
        Sides::Start => "LTRIM",
        Sides::End => "RTRIM",
    };
    format!("{name}({text}, {characters})")
}
