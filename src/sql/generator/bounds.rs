//! How long the numbers and texts of an expression can be. Where they are short, each server is exact.

use super::select::Leaf;
use super::state::Generator;
use crate::algebra::{AggregateFunction, Digits, Expr, Op, Type, Value, WindowFunction};
use crate::sql::common::digits::{DOUBLE_DIGITS, MICROSECOND_DIGITS, most_characters, of_operation, of_sum};

/// The digits of a number of rows.
const COUNT: Digits = Digits::whole(12);
/// The digits of the length of a text.
const LENGTH: Digits = Digits::whole(10);

/// The digits of a part of a date, of which the year is the longest.
const DATE_PART: Digits = Digits::whole(6);

impl Generator<'_> {
    /// The most digits that a value has. `None` if it is no integer or decimal, or if nothing bounds it.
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
            Leaf::Window(call) if call.function.counts_rows() => Some(COUNT),
            Leaf::Window(call) if call.function == WindowFunction::Sum => self.digits(call.arg.as_ref()?).map(of_sum),
            Leaf::Window(call) => self.digits(call.arg.as_ref()?),
            Leaf::Typed(expr) => self.digits(expr),
            Leaf::Aggregate(aggregate) => match aggregate.function {
                AggregateFunction::Count => Some(COUNT),
                AggregateFunction::Sum => self.digits(aggregate.arg.as_ref()?).map(of_sum),
                AggregateFunction::Min | AggregateFunction::Max | AggregateFunction::Sample => {
                    self.digits(aggregate.arg.as_ref()?)
                }
                AggregateFunction::Average | AggregateFunction::Concat { .. } | AggregateFunction::List { .. } => None,
            },
        }
    }

    fn digits_of_call(&self, op: &Op, args: &[Expr]) -> Option<Digits> {
        match (op, args) {
            (Op::Length | Op::Position, _) => Some(LENGTH),
            (Op::Extract(_), _) => Some(DATE_PART),
            (Op::Arithmetic(operator), [a, b]) => Some(of_operation(*operator, self.digits(a)?, self.digits(b)?)),
            (Op::Abs, [a]) => self.digits(a),
            (Op::Ceil | Op::Floor, [a]) => Some(Digits::whole(self.digits(a)?.whole + 1)),
            (Op::Round, [a, _]) => {
                let digits = self.digits(a)?;
                Some(Digits { whole: digits.whole + 1, ..digits })
            }
            (Op::Cast, [a]) if a.ty() == Type::Boolean => Some(Digits::whole(1)),
            (Op::Cast, [a]) if a.ty() == Type::Text => {
                let length = most_characters(a)?;
                Some(Digits { whole: length, places: length })
            }
            (Op::Cast, [a]) => self.digits(a),
            (Op::Coalesce, _) => self.digits_of_all(args),
            (Op::Case | Op::OneOf, _) => {
                let results = args.chunks(2).filter_map(<[Expr]>::last);
                self.digits_of_all(results)
            }
            _ => None,
        }
    }

    /// The digits that hold the value of each of these expressions.
    pub fn digits_of_all<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> Option<Digits> {
        let mut digits = Digits::default();
        for expr in exprs {
            digits = digits.covering(self.digits(expr)?);
        }
        Some(digits)
    }

    /// Whether each server reads this text exactly as a number or a time of that type.
    pub fn is_ordinary_text(&self, text: &Expr, to: Type) -> bool {
        if to.is_temporal() {
            // A server can read what it has written.
            return text.vars().iter().all(|var| var.ty.is_temporal() || self.ordinary_texts.contains(var));
        }
        let is_short = to.is_exact() && most_characters(text).is_some_and(|length| length <= DOUBLE_DIGITS);
        let is_known = text.as_var().is_some_and(|var| self.ordinary_texts.contains(var));
        is_short || (is_known && to != Type::Float)
    }
}

/// Whether a value, if it is the text of a number or a time, is well within what each server holds.
pub fn is_ordinary(value: &Value) -> bool {
    let Some(text) = value.as_str() else { return true };
    if let Some(digits) = Digits::of_text(text) {
        return digits.total() <= DOUBLE_DIGITS;
    }

    let leading_digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let has_long_fraction =
        text.split_once('.').is_some_and(|(_, fraction)| leading_digits(fraction) > MICROSECOND_DIGITS);
    let has_far_year = leading_digits(text) > 4 || ["-", "000", "9999"].iter().any(|start| text.starts_with(start));
    let is_extreme = text.parse::<f64>().is_ok_and(|number| number != 0.0 && !(1e-99..1e99).contains(&number.abs()));
    !has_long_fraction && !has_far_year && !is_extreme
}
