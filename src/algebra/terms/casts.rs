//! The XPath constructor functions (SPARQL §17.5).

use super::Variant;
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
        (Type::Instant, Type::Date) => Expr::concat([substring(from, 1, 10), super::functions::zone(from)]),
        (Type::Date, Type::Instant) => {
            Expr::concat([substring(from, 1, 10), Expr::text("T00:00:00"), super::functions::zone(from)])
        }
        (Type::Instant, Type::Time) => super::variant::after(from.filled(), Expr::integer(11)),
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

fn substring(of: &Variant, start: i64, length: i64) -> Expr {
    Expr::call(Op::Substring, [of.filled(), Expr::integer(start), Expr::integer(length)], Type::Text)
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
