//! The XPath constructor functions (SPARQL §17.5).

use super::variant::Variant;
use super::{date_text, dates};
use crate::algebra::tree::Expr;
use crate::algebra::values::{Comparison, Kind, Op, Sides, Type, Value};

/// Casts a term to a datatype, as `xsd:integer(?x)` does. `None` for a cast that is not allowed.
pub fn cast(from: &Variant, to: Kind) -> Option<Expr> {
    let target = to.value_type()?;
    if target == Type::Text {
        return to_string(from).map(Expr::literal);
    }
    let is_arithmetic = |ty: Type| ty == Type::Boolean || ty.is_numeric();
    let source = from.kind().value_type()?;
    if is_arithmetic(source) && is_arithmetic(target) {
        return Some(checked(to, from.value()?.cast(target)));
    }

    let lexical = match (source, target) {
        (Type::Text, _) => Expr::call(Op::Trim(Sides::Both), [from.filled(), Expr::text(" \t\r\n")], Type::Text),
        (Type::Instant, Type::Date | Type::Time) | (Type::Date, Type::Instant) => {
            return Some(between_dates(from, to, target));
        }
        _ if source == target => from.filled(),
        _ => return None,
    };
    if is_arithmetic(target) {
        return Some(checked(to, lexical.cast(target)));
    }
    // A date or time keeps its lexical form, because that holds its time zone.
    let result = Variant::new(to, lexical);
    Some(result.term().only_if(result.value()?.bound()))
}

/// From a `dateTime` to a date or a time, or from a date to a `dateTime`. Each keeps its zone.
fn between_dates(from: &Variant, to: Kind, target: Type) -> Expr {
    let zone = dates::zone(from);
    if let Some(column) = dates::local_column(from) {
        let converted = column.cast(if target == Type::Instant { Type::Timestamp } else { target });
        let has_zone = zone.as_str() != Some("");
        let value = if has_zone { Expr::concat([converted.cast(Type::Text), zone]) } else { converted };
        return Expr::term_of(to, value);
    }
    let lexical = if target == Type::Date {
        let day = dates::local(from).cast(Type::Date);
        Expr::concat([day.cast(Type::Text), zone])
    } else if target == Type::Time {
        date_text::without_hour_24(date_text::time_of_day(&from.filled()))
    } else {
        date_text::date_as_date_time(from.filled())
    };
    let is_valid = from.value().map_or(Expr::FALSE, Expr::bound);
    Expr::term_of(to, lexical).only_if(is_valid)
}

/// The literal, if the value is in the range of its datatype.
fn checked(kind: Kind, value: Expr) -> Expr {
    let in_range = Variant::new(kind.clone(), value.clone()).within_bounds(value);
    Expr::term_of(kind, in_range)
}

/// The text that `xsd:string` gives. `None` for a blank node.
fn to_string(from: &Variant) -> Option<Expr> {
    if *from.kind() == Kind::Blank {
        return None;
    }
    let Some(value) = from.number_or_boolean() else { return Some(from.filled()) };
    if !value.ty().is_floating() {
        return Some(value.cast(Type::Text));
    }

    // XPath writes a floating-point number of ordinary size without an exponent.
    let size = Expr::call(Op::Abs, [value.clone()], value.ty());
    let size_is = |comparison, bound: f64| {
        let bound = Value::Double(bound).cast(value.ty());
        size.clone().compare(comparison, Expr::Value(bound))
    };
    let is_zero = size_is(Comparison::Equal, 0.0);
    let is_ordinary = size_is(Comparison::GreaterOrEqual, 1e-6).and(size_is(Comparison::Less, 1e6));
    let without_exponent = value.clone().cast(Type::Decimal).cast(Type::Text);
    Some(Expr::case([(Expr::any([is_zero, is_ordinary]), without_exponent)], value.cast(Type::Text)))
}
