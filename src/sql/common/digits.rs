//! How long the result of an operation can be, given the lengths of its operands.

use crate::algebra::{Arithmetic, Digits, Expr, Op, QUOTIENT_PLACES};

/// What adding up to a billion rows puts before the point.
const SUM_GROWTH: u32 = 9;

/// Floating point keeps any decimal of this many digits.
pub const DOUBLE_DIGITS: u32 = 15;

/// The digits after the point in a time that is given to the microsecond.
pub const MICROSECOND_DIGITS: usize = 6;

/// The digits of a SUM over values with these digits.
pub fn of_sum(digits: Digits) -> Digits {
    Digits { whole: digits.whole.saturating_add(SUM_GROWTH), ..digits }
}

/// The digits of the result of an operation on integers or decimals.
pub fn of_operation(operator: Arithmetic, a: Digits, b: Digits) -> Digits {
    let both = a.covering(b);
    match operator {
        Arithmetic::Add | Arithmetic::Subtract => Digits { whole: both.whole.saturating_add(1), ..both },
        Arithmetic::Multiply => {
            Digits { whole: a.whole.saturating_add(b.whole), places: a.places.saturating_add(b.places) }
        }
        Arithmetic::Divide => Digits { whole: a.whole.saturating_add(b.places), places: QUOTIENT_PLACES },
        Arithmetic::Remainder => both,
    }
}

/// The greatest length of a text that is cut from another, such as 4 for `SUBSTR(code, 1, 4)`. `None` for any other.
pub fn most_characters(text: &Expr) -> Option<u32> {
    match text.as_call()? {
        (Op::Substring, [_, _, length]) => u32::try_from(length.as_value()?.as_integer()?).ok(),
        (Op::Trim(_), [inner, _]) => most_characters(inner),
        _ => None,
    }
}
