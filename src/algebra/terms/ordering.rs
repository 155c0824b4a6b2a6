//! The order of terms (SPARQL §15.1): unbound, blank nodes, IRIs, then literals by value.

use super::dates::{PartialDate, plain_year};
use super::operators::by_code_points;
use super::variant::{Variant, is_always_valid, one_per_kind};
use crate::algebra::{Expr, Kind, Type};

/// The terms of one rank are compared with each other by one key.
pub fn rank(kind: &Kind) -> i64 {
    match (kind, kind.value_type()) {
        (Kind::Blank, _) => 1,
        (Kind::Iri, _) => 2,
        (_, Some(ty)) if ty.is_numeric() => 3,
        (_, Some(Type::Boolean)) => 4,
        (_, Some(Type::Date | Type::Instant)) => 5,
        (_, Some(Type::Time)) => 6,
        _ => PartialDate::of(kind).map_or(7, |partial| 8 + partial as i64),
    }
}

/// Whether `<` compares the literals of this kind.
pub fn has_order(kind: &Kind) -> bool {
    kind.value_type().is_some() || PartialDate::of(kind).is_some()
}

/// The value that orders a term within its rank, unless its lexical form does that.
pub fn order_value(variant: &Variant) -> Option<Expr> {
    if let Some(partial) = PartialDate::of(variant.kind()) {
        let column = plain_year(variant).filter(|year| variant.column() == Some(year));
        return Some(column.unwrap_or_else(|| partial.start(variant)));
    }
    variant.value().filter(|value| value.ty() != Type::Text)
}

/// SQL values whose order, with NULL first, is that of the term.
pub fn sort_keys(variants: Vec<Variant>) -> Vec<Expr> {
    let variants = one_per_kind(variants);
    let mut ranks: Vec<i64> = variants.iter().map(|variant| rank(variant.kind())).collect();
    ranks.sort_unstable();
    ranks.dedup();
    let mut keys = Vec::new();
    if ranks.len() > 1 {
        keys.push(Expr::one_of(
            variants.iter().map(|one| (one.applies(), Expr::integer(rank(one.kind())))),
            Type::Integer,
        ));
    }
    for wanted in ranks {
        let of_rank = variants.iter().filter(|variant| rank(variant.kind()) == wanted);
        let values: Vec<(Expr, Expr)> =
            of_rank.filter_map(|one| Some((one.guard.clone(), order_value(one)?))).collect();
        keys.extend(common_key(&values));
        // Integers and decimals that differ can be the same in floating point.
        if values.iter().any(|(_, value)| value.ty().is_floating()) {
            let exact = Vec::from_iter(values.into_iter().filter(|(_, value)| value.ty().is_exact()));
            keys.extend(common_key(&exact));
        }
    }
    let by_text = variants.iter().filter_map(|one| Some((one.guard.clone(), text_key(one)?)));
    keys.push(by_code_points(Expr::one_of(by_text, Type::Text)));
    keys
}

/// The lexical form of a term that has no value. `1.50` and `1.5` are a tie, which the next key of an ORDER BY decides.
fn text_key(variant: &Variant) -> Option<Expr> {
    match order_value(variant) {
        None => Some(variant.lexical()),
        Some(value) if is_always_valid(&value) => None,
        Some(value) => Some(variant.lexical().only_if(value.null_test())),
    }
}

/// The value whose guard holds, in the widest type of them all.
fn common_key(values: &[(Expr, Expr)]) -> Option<Expr> {
    let ty = values.iter().map(|(_, value)| value.ty()).max()?;
    let cases = values.iter().cloned().map(|(guard, value)| (guard, value.cast(ty)));
    Some(without_widening(Expr::one_of(cases, ty)))
}

/// A date or a time sorts as the instant at which it starts does.
pub fn without_widening(value: Expr) -> Expr {
    match value.as_call() {
        Some((crate::algebra::Op::Cast, [column]))
            if matches!(column.ty(), Type::Date | Type::Time | Type::Timestamp) && value.ty() == Type::Instant =>
        {
            column.clone()
        }
        _ => value,
    }
}
