//! When two terms are the same term.

use super::{Variant, variants};
use crate::algebra::{Expr, Overlap, Type};

/// Compares columns where the templates allow it, and built strings otherwise.
pub fn same_term(a: &Expr, b: &Expr) -> Option<Expr> {
    let (these, those) = (variants(a)?, variants(b)?);
    let meeting = |these: &[Variant], those: &[Variant]| -> Vec<Variant> {
        these.iter().filter(|one| those.iter().any(|other| one.shape.may_meet(&other.shape))).cloned().collect()
    };
    let (these, those) = (meeting(&these, &those), meeting(&those, &these));
    let is_constant = |variants: &[Variant]| matches!(variants, [only] if only.term().is_constant());
    let same = if these.len() * those.len() <= 1 || is_constant(&these) || is_constant(&those) {
        let pairs = these.iter().flat_map(|one| those.iter().map(move |other| (one, other)));
        Expr::any(
            pairs.map(|(one, other)| Expr::all([one.guard.clone(), other.guard.clone(), same_variant(one, other)])),
        )
    } else {
        // One equality, unlike a disjunction of cases, can drive a hash join.
        let has_one_kind = these.iter().chain(&those).all(|variant| variant.kind() == these[0].kind());
        let text = if has_one_kind { Variant::filled } else { Variant::labelled };
        choose(&these, text).equals(choose(&those, text))
    };
    Some(same.truth().only_if(a.clone().bound().and(b.clone().bound())))
}

pub fn same_variant(a: &Variant, b: &Variant) -> Expr {
    if a.kind() != b.kind() {
        return if a.shape.may_meet(&b.shape) { a.labelled().equals(b.labelled()) } else { Expr::FALSE };
    }
    let overlap = a.shape.overlap(&b.shape);
    if overlap == Overlap::SlotBySlot {
        return Expr::all(a.args.iter().zip(&b.args).map(|(x, y)| same_lexical_form(x.clone(), y.clone())));
    }
    if overlap == Overlap::Never {
        return Expr::FALSE;
    }
    let (text_a, text_b) = (a.filled(), b.filled());
    for (constant, other) in [(&text_a, b), (&text_b, a)] {
        if let Some(ways) = constant.as_str().and_then(|text| other.shape.template.take_apart(text)) {
            let fills = |values| {
                Expr::all(other.args.iter().zip(values).map(|(arg, value)| arg.clone().equals(Expr::Value(value))))
            };
            return Expr::any(ways.into_iter().map(fills));
        }
    }
    text_a.equals(text_b)
}

fn same_lexical_form(a: Expr, b: Expr) -> Expr {
    let common = match (a.ty(), b.ty()) {
        (x, y) if x == y => x,
        (Type::Integer, Type::Decimal) | (Type::Decimal, Type::Integer) => Type::Decimal,
        _ => Type::Text,
    };
    a.cast(common).equals(b.cast(common))
}

fn choose(variants: &[Variant], text: fn(&Variant) -> Expr) -> Expr {
    Expr::one_of(variants.iter().map(|variant| (variant.guard.clone(), text(variant))), Type::Text)
}
