//! Keeps a statement shallow for a server whose parser has a small stack.
//!
//! A statement that nests deeply is written a second time, flat: each grouping is a subquery of its own, and an operand
//! that its operation would bury is computed beside it.

use crate::algebra::{Op, Type};
use crate::sql::common::fragment::Sql;
use crate::sql::dialect::arg::Arg;
use crate::sql::generator::state::Generator;

impl Generator<'_> {
    /// The operation on a name for its operand, if that nests less deeply than `inline` does.
    pub fn with_bound_operand(&self, op: &Op, args: &[Arg], ty: Type, inline: &Sql) -> Option<Sql> {
        let [operand] = args else { return None };
        // A subquery that reads no column runs only once.
        if !self.is_flat || operand.expr.is_volatile() {
            return None;
        }
        let named = Arg { expr: operand.expr, sql: Sql::atom("operand"), digits: operand.digits };
        let result = self.syntax.call(op, &[named], ty)?;
        let bound = format!("(SELECT {result} FROM (SELECT {operand} AS operand))");
        if levels(&bound) >= levels(&inline.text) {
            return None;
        }
        Some(Sql::atom(bound))
    }
}

/// How deeply brackets and CASE nest. A bracket with a query in it counts twice.
pub fn levels(sql: &str) -> usize {
    // The level of each bracket and CASE that is open.
    let mut open: Vec<usize> = Vec::new();
    let level = |open: &[usize]| open.last().copied().unwrap_or(0);
    let mut deepest = 0;
    let mut quote = None;
    let mut word = String::new();
    for character in sql.chars() {
        if let Some(closing) = quote {
            if character == closing {
                quote = None;
            }
            continue;
        }
        if character.is_alphanumeric() || character == '_' {
            word.push(character);
            continue;
        }
        match word.as_str() {
            "CASE" => open.push(level(&open) + 1),
            "END" => _ = open.pop(),
            "SELECT" => {
                open.pop();
                open.push(level(&open) + 2);
            }
            _ => {}
        }
        word.clear();
        match character {
            '(' => open.push(level(&open) + 1),
            ')' => _ = open.pop(),
            '\'' | '"' | '`' => quote = Some(character),
            _ => {}
        }
        deepest = deepest.max(level(&open));
    }
    deepest
}
