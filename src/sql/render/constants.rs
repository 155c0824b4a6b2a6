//! Constants that a server cannot hold. A comparison with one becomes an exact one with its neighbour.
//!
//! Before: `made <= '2023-03-31 23:59:59.9999999'`, which a server rounds up to the next day
//! After:  `made <= '2023-03-31 23:59:59.999999'`

use crate::algebra::{Comparison, Expr, Type, Value};
use crate::diagnostic::Result;
use crate::sql::common::fragment::Sql;
use crate::sql::common::risk::{Check, Risk};
use crate::sql::generator::state::Generator;
use std::cmp::Ordering;

/// A comparison with a constant, as a server can make it.
pub enum Compared {
    AsWritten,
    /// This comparison with a constant that the server holds means the same.
    With(Comparison, Value),
    /// The comparison has this result for each value that the server can hold.
    Always(bool),
}

impl Generator<'_> {
    /// The SQL of a constant, with a risk if the server would round it.
    pub fn constant(&self, value: &Value) -> Result<Sql> {
        let sql = self.syntax.constant(value)?;
        if self.syntax.nearest(value).as_ref() == Some(value) {
            return Ok(sql);
        }
        self.hedged(sql, Risk::new("cannot hold one of its constants exactly", Check::Impossible))
    }

    /// Whether a comparison with the operand can be written in the plain way, and so also as IN or BETWEEN.
    pub fn is_plain_operand(&self, operand: &Expr) -> bool {
        let Some(value) = operand.as_value() else { return true };
        self.syntax.nearest(value).as_ref() == Some(value) && !self.syntax.is_oversized(value)
    }

    /// How the server can make the comparison `value <comparison> constant` exactly.
    pub fn compared_with(&self, comparison: Comparison, constant: &Value) -> Result<Compared> {
        let ty = constant.ty().unwrap_or(Type::Text);
        let is_finite = || constant.to_double().is_some_and(f64::is_finite);
        if ty.is_floating() && !self.syntax.has_infinity() && !is_finite() {
            // All values of the server are finite, so zero can stand for each of them.
            let ordering = Value::Double(0.0).cast(ty).cmp(constant);
            return Ok(Compared::Always(comparison.holds(ordering)));
        }
        let Some(nearest) = self.syntax.nearest(constant) else {
            return Err(self.syntax.cannot("a number of so many digits").into());
        };
        let is_upper_bound = comparison.holds(Ordering::Less);
        let comparison = match nearest.cmp(constant) {
            Ordering::Equal => return Ok(Compared::AsWritten),
            _ if !comparison.is_ordering() => return Ok(Compared::Always(comparison == Comparison::NotEqual)),
            Ordering::Less if is_upper_bound => Comparison::LessOrEqual,
            Ordering::Less => Comparison::Greater,
            Ordering::Greater if is_upper_bound => Comparison::Less,
            Ordering::Greater => Comparison::GreaterOrEqual,
        };
        Ok(Compared::With(comparison, nearest))
    }
}
