//! Whether the value of a literal lies in a datatype. `"5.0"^^xsd:decimal` is an `xsd:byte`, and `"a b"` no `xsd:Name`.

use super::dates;
use super::variant::{Variant, after, before, is_always_valid};
use crate::algebra::{Arithmetic, Comparison, Expr, Kind, Op, StringForm, Type, ValueSpace, XSD};
use oxrdf::vocab::{rdf, xsd};

/// The datatypes of XML Schema that share values with another.
const RELATED: &str = "decimal integer long int short byte nonNegativeInteger positiveInteger nonPositiveInteger \
    negativeInteger unsignedLong unsignedInt unsignedShort unsignedByte string normalizedString token NMTOKEN Name NCName \
    language dateTime dateTimeStamp duration dayTimeDuration yearMonthDuration";

pub fn is_in(datatype: &str, a: &Variant) -> Expr {
    let target = ValueSpace::of(datatype);
    if target == Some(ValueSpace::Literals) {
        return Expr::boolean(a.kind().is_literal());
    }
    if *a.kind() == Kind::Computed {
        return with_computed_kind(datatype, a);
    }
    match a.kind().datatype().and_then(ValueSpace::of).zip(target) {
        Some((own, target)) if own.meets(target) => within(own, target, a),
        Some(_) => Expr::FALSE,
        None => Expr::boolean(a.kind().datatype() == Some(datatype)),
    }
}

/// As [`is_in`] where no text has to be parsed, and otherwise false.
pub fn is_plainly_in(datatype: &str, a: &Variant) -> Expr {
    let Some((own, target)) = a.kind().datatype().and_then(ValueSpace::of).zip(ValueSpace::of(datatype)) else {
        return Expr::FALSE;
    };
    let ty = a.column().map(Expr::ty);
    if own.is_within(ValueSpace::Decimals) && matches!(ty, Some(Type::Integer | Type::Decimal)) {
        return is_in(datatype, a);
    }
    let is_valid = a.kind().is_text() || ty.is_some_and(|ty| Kind::natural(ty) == *a.kind());
    Expr::boolean(is_valid && own.is_within(target))
}

fn with_computed_kind(datatype: &str, a: &Variant) -> Expr {
    let mut datatypes: Vec<String> = RELATED.split(' ').map(|name| format!("{XSD}{name}")).collect();
    if !datatypes.iter().any(|related| related == datatype) {
        datatypes.push(datatype.into());
    }
    let is_tagged = Expr::call(Op::StartsWith, [a.label(), Expr::text("@")], Type::Boolean);
    let mut cases = vec![is_tagged.and(is_in(datatype, &Variant::new(Kind::typed(rdf::LANG_STRING), a.lexical())))];
    for own in datatypes {
        let typed = Variant::new(Kind::Typed(own.as_str().into()), a.lexical());
        cases.push(a.label().equals(Expr::text(&own)).and(is_in(datatype, &typed)));
    }
    Expr::any(cases)
}

/// The two spaces meet.
fn within(own: ValueSpace, target: ValueSpace, a: &Variant) -> Expr {
    if own.is_within(ValueSpace::Decimals) {
        return decimal_within(own, target, a);
    }
    if own.is_within(target) {
        return Expr::TRUE;
    }
    match target {
        ValueSpace::Decimals | ValueSpace::Integers { .. } => fraction_within(target, a),
        ValueSpace::Strings(form) if own == ValueSpace::PlainLiterals => {
            matches(a.filled(), "@[^@]+$").negated().and(has_form(without_last_at(a.filled()), form))
        }
        ValueSpace::Strings(form) => has_form(a.filled(), form),
        ValueSpace::TaggedStrings => matches(a.filled(), "@[^@]+$"),
        ValueSpace::DateTimeStamps => dates::zone(a).compare(Comparison::NotEqual, Expr::text("")),
        ValueSpace::DayTimeDurations => matches(a.filled(), "^[^T]*[1-9][0-9]*[YM]").negated(),
        ValueSpace::YearMonthDurations => matches(a.filled(), "[1-9][0-9]*D|T.*[1-9]").negated(),
        // No literal is of `owl:real` itself, and the others hold every space that they meet.
        ValueSpace::Rationals
        | ValueSpace::Literals
        | ValueSpace::Reals
        | ValueSpace::PlainLiterals
        | ValueSpace::DateTimes
        | ValueSpace::Durations
        | ValueSpace::Primitive(_) => Expr::FALSE,
    }
}

/// A column need not fit the datatype that the mapping gives it, so both spaces are tested.
fn decimal_within(own: ValueSpace, target: ValueSpace, a: &Variant) -> Expr {
    let column = a.column().filter(|column| matches!(column.ty(), Type::Integer | Type::Decimal));
    let Some((number, space)) = column.cloned().or_else(|| a.number()).zip(own.intersection(target)) else {
        return Expr::FALSE;
    };
    let is_valid = if is_always_valid(&number) { Expr::TRUE } else { number.clone().bound() };
    is_valid.and(number_within(number, space))
}

fn number_within(number: Expr, space: ValueSpace) -> Expr {
    let ValueSpace::Integers { least, most } = space else { return Expr::TRUE };
    let mut conditions = Vec::new();
    if number.ty() == Type::Decimal {
        conditions.push(number.clone().equals(Expr::call(Op::Floor, [number.clone()], Type::Decimal)));
    }
    for (comparison, bound) in [(Comparison::GreaterOrEqual, least), (Comparison::LessOrEqual, most)] {
        if bound != i128::MIN && bound != i128::MAX {
            conditions.push(number.clone().compare(comparison, Expr::text(&bound.to_string()).cast(number.ty())));
        }
    }
    Expr::all(conditions)
}

/// A fraction is a decimal if its denominator divides the numerator times some power of ten.
fn fraction_within(target: ValueSpace, a: &Variant) -> Expr {
    let slash = Expr::call(Op::Position, [Expr::concat([a.filled(), Expr::text("/")]), Expr::text("/")], Type::Integer);
    let part = |text: Expr| Variant::new(Kind::typed(xsd::INTEGER), text).number();
    let Some((numerator, denominator)) = part(before(a.filled(), slash.clone())).zip(part(after(a.filled(), slash)))
    else {
        return Expr::FALSE;
    };
    let mut remainder = numerator.clone().arithmetic(Arithmetic::Remainder, denominator.clone());
    if target == ValueSpace::Decimals {
        // A denominator of 64 bits has the factor 2 at most 63 times.
        for _ in 0..7 {
            let shifted = remainder.arithmetic(Arithmetic::Multiply, Expr::integer(1_000_000_000));
            remainder = shifted.arithmetic(Arithmetic::Remainder, denominator.clone());
        }
    }
    let quotient = numerator.arithmetic(Arithmetic::Divide, denominator);
    remainder.equals(Expr::integer(0)).and(number_within(quotient, target))
}

fn has_form(text: Expr, form: StringForm) -> Expr {
    form.pattern().map_or(Expr::TRUE, |pattern| matches(text, &pattern))
}

fn without_last_at(text: Expr) -> Expr {
    Expr::call(Op::ReplaceMatches, [text, Expr::text("@$"), Expr::text(""), Expr::text("")], Type::Text)
}

fn matches(text: Expr, pattern: &str) -> Expr {
    Expr::call(Op::Matches, [text, Expr::text(pattern), Expr::text("")], Type::Boolean)
}
