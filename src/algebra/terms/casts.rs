//! The XPath constructor functions (SPARQL §17.5).

use super::{Variant, dates};
use crate::algebra::{Comparison, Expr, Kind, Op, Sides, Type, Value};

/// Nothing stands for a cast that is not allowed.
pub fn cast(from: &Variant, to: Kind) -> Option<Expr> {
    let target = to.value_type()?;
    if target == Type::Text {
        return to_string(from).map(Expr::literal);
    }
    let is_arithmetic = |ty: Type| ty == Type::Boolean || ty.is_numeric();
    let source = from.kind().value_type()?;
    let lexical = match (source, target) {
        _ if is_arithmetic(source) && is_arithmetic(target) => return Some(checked(to, from.value()?.cast(target))),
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
        return Expr::term_of(to, if has_zone { Expr::concat([converted.cast(Type::Text), zone]) } else { converted });
    }
    let lexical = match target {
        Type::Date => Expr::concat([dates::local(from).cast(Type::Date).cast(Type::Text), zone]),
        Type::Time => dates::without_hour_24(dates::time_of_day(&from.filled())),
        _ => dates::date_as_date_time(from.filled()),
    };
    Expr::term_of(to, lexical).only_if(from.value().map_or(Expr::FALSE, Expr::bound))
}

/// The literal, if the value is in the range of its datatype.
fn checked(kind: Kind, value: Expr) -> Expr {
    let in_range = Variant::new(kind.clone(), value.clone()).within_bounds(value);
    Expr::term_of(kind, in_range)
}

fn to_string(from: &Variant) -> Option<Expr> {
    let Some(value) = from.value().filter(|value| value.ty() == Type::Boolean || value.ty().is_numeric()) else {
        return (*from.kind() != Kind::Blank).then(|| from.filled());
    };
    if !value.ty().is_floating() {
        return Some(value.cast(Type::Text));
    }
    // XPath writes a floating-point number of ordinary size without an exponent.
    let size = Expr::call(Op::Abs, [value.clone()], value.ty());
    let is =
        |comparison, bound: f64| size.clone().compare(comparison, Expr::Value(Value::Double(bound).cast(value.ty())));
    let is_ordinary =
        Expr::any([is(Comparison::Equal, 0.0), is(Comparison::GreaterOrEqual, 1e-6).and(is(Comparison::Less, 1e6))]);
    Some(Expr::case([(is_ordinary, value.clone().cast(Type::Decimal).cast(Type::Text))], value.cast(Type::Text)))
}
