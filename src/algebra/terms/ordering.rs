//! The order of terms (SPARQL §15.1): unbound, blank nodes, IRIs, then literals by value.

use super::dates::{PartialDate, plain_year};
use super::operators::by_code_points;
use super::variant::{Variant, is_always_valid, one_per_kind};
use crate::algebra::tree::Expr;
use crate::algebra::values::{Kind, Op, Type};

/// The place of a kind in the order of terms. The terms of one rank are compared with each other by one key.
///
/// Strings and the literals of unknown datatypes share a rank. Each partial date, such as `xsd:gYear`, has its own.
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

/// The value that orders a term within its rank. `None` if its lexical form does that.
pub fn order_value(variant: &Variant) -> Option<Expr> {
    if let Some(partial) = PartialDate::of(variant.kind()) {
        if let Some(year) = plain_year(variant)
            && variant.column() == Some(&year)
        {
            return Some(year);
        }
        return Some(partial.start(variant));
    }
    let value = variant.value()?;
    if value.ty() == Type::Text { None } else { Some(value) }
}

/// SQL values whose order, with NULL first, is that of the term: its rank, a value for each rank, then its text.
pub fn sort_keys(variants: Vec<Variant>) -> Vec<Expr> {
    let variants = one_per_kind(variants);
    let mut ranks: Vec<i64> = variants.iter().map(|variant| rank(variant.kind())).collect();
    ranks.sort_unstable();
    ranks.dedup();

    let mut keys = Vec::new();
    if ranks.len() > 1 {
        let cases = variants.iter().map(|variant| (variant.applies(), Expr::integer(rank(variant.kind()))));
        keys.push(Expr::one_of(cases, Type::Integer));
    }
    for wanted in ranks {
        push_keys_of_rank(&mut keys, &variants, wanted);
    }
    let texts = variants.iter().filter_map(|variant| Some((variant.guard.clone(), text_key(variant)?)));
    keys.push(by_code_points(Expr::one_of(texts, Type::Text)));
    keys
}

fn push_keys_of_rank(keys: &mut Vec<Expr>, variants: &[Variant], wanted: i64) {
    let mut values = Vec::new();
    for variant in variants {
        if rank(variant.kind()) == wanted
            && let Some(value) = order_value(variant)
        {
            values.push((variant.guard.clone(), value));
        }
    }
    let Some(key) = common_key(&values) else { return };
    keys.push(key);

    // Integers and decimals that differ can be the same in floating point.
    if values.iter().any(|(_, value)| value.ty().is_floating()) {
        values.retain(|(_, value)| value.ty().is_exact());
        if let Some(exact_key) = common_key(&values) {
            keys.push(exact_key);
        }
    }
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

/// Drops a cast to an instant, since a date or a time sorts as the instant at which it starts does.
pub fn without_widening(value: Expr) -> Expr {
    if value.ty() == Type::Instant
        && let Some((Op::Cast, [column])) = value.as_call()
        && matches!(column.ty(), Type::Date | Type::Time | Type::Timestamp)
    {
        return column.clone();
    }
    value
}
