//! One literal for each data value. OWL 2 takes `12.50` and `12.5`, or `5` and `"05"^^xsd:byte`, for the same.

use super::dates::zone;
use super::variant::{Variant, is_always_valid};
use crate::algebra::tree::Expr;
use crate::algebra::values::{Kind, Op, Primitive, Shape, Type, ValueSpace};
use oxrdf::vocab::xsd;

/// A term that two literals share if they have the same value. A term without a known value stays as it is.
pub fn canonical(a: &Variant) -> Expr {
    let Some(space) = value_space(&a.shape) else { return a.term() };
    if matches!(space, ValueSpace::Strings(_)) {
        return Variant::new(Kind::string(), a.filled()).term();
    }
    if space == ValueSpace::Primitive(Primitive::HexBinary) && !is_natural(&a.shape) {
        return Variant::new(a.kind().clone(), Expr::call(Op::Upper, [a.filled()], Type::Text)).term();
    }
    // OWL 2 does not have these two datatypes.
    if matches!(space, ValueSpace::Primitive(Primitive::Date | Primitive::Time)) {
        return a.term();
    }
    let Some(value) = a.value() else { return a.term() };
    let is_valid = is_always_valid(&value);
    let term = if value.ty().is_exact() {
        value.cast(Type::Decimal).literal()
    } else if is_natural(&a.shape) {
        return a.term();
    } else if value.ty() == Type::Instant {
        moment(a, value)
    } else {
        value.literal()
    };
    if is_valid { term } else { Expr::coalesce(vec![term, a.term()], Type::Term) }
}

/// Two times are the same value only at the same instant and in the same zone (Structural Specification §4.7).
fn moment(a: &Variant, instant: Expr) -> Expr {
    let zone = zone(a);
    let is_in = |zones: &[&str]| Expr::any(zones.iter().map(|name| zone.clone().equals(Expr::text(name))));
    let is_local = is_in(&[""]);
    let is_utc = is_in(&["Z", "+00:00", "-00:00"]);
    let has_offset = Expr::any([is_local.clone(), is_utc.clone()]).negated();
    let with_offset = Expr::concat([instant.clone().cast(Type::Text), zone.clone()]);
    let cases = [
        (is_local, instant.clone().cast(Type::Timestamp).literal()),
        (is_utc, instant.literal()),
        (has_offset, Variant::new(Kind::typed(xsd::DATE_TIME_STAMP), with_offset).term()),
    ];
    Expr::one_of(cases, Type::Term)
}

/// Whether terms of these shapes can be different terms with the same value.
pub fn may_differ_in_spelling(a: &Shape, b: &Shape) -> bool {
    let Some(space_of_a) = value_space(a) else { return false };
    let Some(space_of_b) = value_space(b) else { return false };
    if !space_of_a.meets(space_of_b) {
        return false;
    }
    a.kind != b.kind || !has_one_spelling(a) || !has_one_spelling(b)
}

fn value_space(shape: &Shape) -> Option<ValueSpace> {
    shape.kind.datatype().and_then(ValueSpace::of)
}

/// Whether a shape is one column with the datatype of its SQL type.
fn is_natural(shape: &Shape) -> bool {
    shape.template.is_value() && Kind::natural(shape.template.slots[0]) == shape.kind
}

/// Whether a shape gives each value of its datatype in the canonical spelling only.
fn has_one_spelling(shape: &Shape) -> bool {
    match shape.kind.value_type() {
        None => shape.kind.xsd_name() != Some("hexBinary") || is_natural(shape),
        Some(Type::Text | Type::Date | Type::Time) => true,
        Some(ty) if shape.template.slots.is_empty() => {
            let written = Expr::text(&shape.template.fixed[0]);
            written.clone().cast(ty).cast(Type::Text) == written
        }
        Some(Type::Integer) => shape.template.is_value() && shape.template.slots[0] == Type::Integer,
        Some(_) => is_natural(shape),
    }
}
