//! How long the numbers and texts of an expression can be. Where they are short, each server is exact.

use super::build::Generator;
use super::select::Leaf;
use crate::algebra::{AggregateFunction, Arithmetic, Digits, Expr, Op, QUOTIENT_PLACES, Type, Value};

/// Of an integer column whose width is not known.
pub const BIGINT: Digits = Digits::whole(19);
const COUNT: Digits = Digits::whole(12);
const LENGTH: Digits = Digits::whole(10);
/// What adding up to a billion rows puts before the point.
const SUM_GROWTH: u32 = 9;
/// Floating point keeps any decimal of this many digits.
pub const DOUBLE_DIGITS: u32 = 15;

impl Generator<'_> {
    /// `None` if the value is no integer or decimal, or if nothing bounds it.
    pub fn digits(&self, expr: &Expr) -> Option<Digits> {
        if !expr.ty().is_exact() {
            return None;
        }
        match expr {
            Expr::Value(value) => value.digits(),
            Expr::Null(_) => Some(Digits::default()),
            Expr::Var(var) => self.digits_of_leaf(self.leaves.get(var)?),
            Expr::Call(call) => {
                let digits = self.digits_of_call(&call.op, &call.args)?;
                Some(if expr.ty() == Type::Integer { Digits::whole(digits.whole) } else { digits })
            }
        }
    }

    fn digits_of_leaf(&self, leaf: &Leaf) -> Option<Digits> {
        match leaf {
            Leaf::Column { column, .. } => column.digits,
            Leaf::Exists(_) => None,
            Leaf::RowNumber(_) => Some(COUNT),
            Leaf::Typed(expr) => self.digits(expr),
            Leaf::Aggregate(aggregate) => match aggregate.function {
                AggregateFunction::Count => Some(COUNT),
                AggregateFunction::Sum => self.digits(aggregate.arg.as_ref()?).map(of_sum),
                AggregateFunction::Min | AggregateFunction::Max | AggregateFunction::Sample => {
                    self.digits(aggregate.arg.as_ref()?)
                }
                AggregateFunction::Average | AggregateFunction::Concat { .. } => None,
            },
        }
    }

    fn digits_of_call(&self, op: &Op, args: &[Expr]) -> Option<Digits> {
        match (op, args) {
            (Op::Length | Op::Position, _) => Some(LENGTH),
            (Op::Extract(_), _) => Some(Digits::whole(6)),
            (Op::Arithmetic(operator), [a, b]) => Some(of_operation(*operator, self.digits(a)?, self.digits(b)?)),
            (Op::Abs, [a]) => self.digits(a),
            (Op::Ceil | Op::Floor, [a]) => Some(Digits::whole(self.digits(a)?.whole + 1)),
            (Op::Round, [a, _]) => self.digits(a).map(|digits| Digits { whole: digits.whole + 1, ..digits }),
            (Op::Cast, [a]) if a.ty() == Type::Boolean => Some(Digits::whole(1)),
            (Op::Cast, [a]) if a.ty() == Type::Text => {
                most_characters(a).map(|length| Digits { whole: length, places: length })
            }
            (Op::Cast, [a]) => self.digits(a),
            (Op::Coalesce, _) => self.digits_of_all(args),
            (Op::Case | Op::OneOf, _) => self.digits_of_all(args.chunks(2).filter_map(<[Expr]>::last)),
            _ => None,
        }
    }

    pub fn digits_of_all<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Option<Digits> {
        exprs.into_iter().try_fold(Digits::default(), |digits, expr| Some(digits.covering(self.digits(expr)?)))
    }

    /// Whether each server reads this text exactly as a number or a time of that type.
    pub fn is_ordinary_text(&self, text: &Expr, to: Type) -> bool {
        if to.is_temporal() {
            // A server can read what it has written.
            return text.vars().iter().all(|var| var.ty.is_temporal() || self.ordinary_texts.contains(var));
        }
        let is_short = to.is_exact() && most_characters(text).is_some_and(|length| length <= DOUBLE_DIGITS);
        is_short || to != Type::Float && text.as_var().is_some_and(|var| self.ordinary_texts.contains(var))
    }
}

pub fn of_sum(digits: Digits) -> Digits {
    Digits { whole: digits.whole.saturating_add(SUM_GROWTH), ..digits }
}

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

pub fn most_characters(text: &Expr) -> Option<u32> {
    match text.as_call()? {
        (Op::Substring, [_, _, length]) => u32::try_from(length.as_value()?.as_integer()?).ok(),
        (Op::Trim(_), [inner, _]) => most_characters(inner),
        _ => None,
    }
}

/// Whether a value, if it is the text of a number or a time, is well within what each server holds.
pub fn is_ordinary(value: &Value) -> bool {
    let Some(text) = value.as_str() else { return true };
    if let Some(digits) = Digits::of_text(text) {
        return digits.total() <= DOUBLE_DIGITS;
    }
    let leading_digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let has_long_fraction = text.split_once('.').is_some_and(|(_, fraction)| leading_digits(fraction) > 6);
    let has_far_year = leading_digits(text) > 4 || ["-", "000", "9999"].iter().any(|start| text.starts_with(start));
    let is_extreme = text.parse::<f64>().is_ok_and(|number| number != 0.0 && !(1e-99..1e99).contains(&number.abs()));
    !has_long_fraction && !has_far_year && !is_extreme
}
