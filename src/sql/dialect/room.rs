//! The digits that a server's integers and decimals have room for.

use super::syntax::Syntax;
use super::times::Times;
use crate::algebra::{Digits, Type, Value};
use crate::diagnostic::Result;

/// The limits of a server whose exact numbers have a fixed size.
#[derive(Clone, Copy)]
pub struct Room {
    /// What the widest type for integers holds. No DECIMAL has more digits in all.
    pub integer: Digits,
    /// What the type in which decimals are computed holds.
    pub decimal: Digits,
    /// The warnings for a number that may not fit, as in [`Risk::warning`](crate::sql::common::risk::Risk::warning).
    pub integer_warning: &'static str,
    pub decimal_warning: &'static str,
}

impl Room {
    /// The room for an integer or a decimal.
    pub fn digits(self, ty: Type) -> Digits {
        if ty == Type::Integer { self.integer } else { self.decimal }
    }

    /// The warning for an integer or a decimal.
    pub fn warning(self, ty: Type) -> &'static str {
        if ty == Type::Integer { self.integer_warning } else { self.decimal_warning }
    }

    /// As [`Syntax::nearest`], for a server that holds these times.
    pub fn nearest(self, value: &Value, times: Times) -> Option<Value> {
        if value.digits().is_some_and(|digits| digits.total() > self.integer.whole) {
            return None;
        }
        Some(times.nearest(value))
    }

    /// As [`Syntax::long_number_type`].
    pub fn long_number_type(self, server: &dyn Syntax, ty: Type, digits: Digits) -> Result<Option<String>> {
        // An integer comes here only if its usual type is too short.
        let usual = if ty == Type::Integer { Digits::default() } else { self.decimal };
        if digits.fit(usual) {
            return Ok(None);
        }
        if digits.total() > self.integer.whole {
            let Digits { whole, places } = digits;
            let column = format!("a column with {whole} digits before the point and {places} after it");
            return Err(server.cannot(&column).into());
        }
        Ok(Some(format!("DECIMAL({}, {})", digits.total(), digits.places)))
    }
}
