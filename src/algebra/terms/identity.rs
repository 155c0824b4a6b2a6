//! When two terms are the same term.

use super::variant::{Variant, variants};
use crate::algebra::tree::Expr;
use crate::algebra::values::{Overlap, Type, Value};

/// The condition that two terms are the same. `None` if their shapes are not known yet.
///
/// It compares columns where the templates allow it, and built strings otherwise.
pub fn same_term(a: &Expr, b: &Expr) -> Option<Expr> {
    let all_left = variants(a)?;
    let all_right = variants(b)?;
    let left = meeting(&all_left, &all_right);
    let right = meeting(&all_right, &all_left);

    let has_few_cases = left.len() * right.len() <= 1 || is_constant(&left) || is_constant(&right);
    let same = if has_few_cases { same_in_some_case(&left, &right) } else { same_text(&left, &right) };
    let are_bound = a.clone().bound().and(b.clone().bound());
    Some(same.truth().only_if(are_bound))
}

/// The variants that might give the same term as one of the others.
fn meeting(variants: &[Variant], others: &[Variant]) -> Vec<Variant> {
    let meets_another = |variant: &&Variant| others.iter().any(|other| variant.shape.may_meet(&other.shape));
    variants.iter().filter(meets_another).cloned().collect()
}

fn is_constant(variants: &[Variant]) -> bool {
    matches!(variants, [only] if only.term().is_constant())
}

fn same_in_some_case(left: &[Variant], right: &[Variant]) -> Expr {
    let mut cases = Vec::new();
    for a in left {
        for b in right {
            cases.push(Expr::all([a.guard.clone(), b.guard.clone(), same_variant(a, b)]));
        }
    }
    Expr::any(cases)
}

/// One equality, unlike a disjunction of cases, can drive a hash join.
fn same_text(left: &[Variant], right: &[Variant]) -> Expr {
    let has_one_kind = left.iter().chain(right).all(|variant| variant.kind() == left[0].kind());
    let text = if has_one_kind { Variant::filled } else { Variant::labelled };
    choose(left, text).equals(choose(right, text))
}

/// The condition that two variants give the same term, leaving their guards aside.
pub fn same_variant(a: &Variant, b: &Variant) -> Expr {
    if a.kind() != b.kind() {
        return if a.shape.may_meet(&b.shape) { a.labelled().equals(b.labelled()) } else { Expr::FALSE };
    }
    match a.shape.overlap(&b.shape) {
        Overlap::Never => Expr::FALSE,
        Overlap::SlotBySlot => {
            let slots = a.args.iter().zip(&b.args);
            Expr::all(slots.map(|(x, y)| same_lexical_form(x.clone(), y.clone())))
        }
        Overlap::Unknown => {
            let text_a = a.filled();
            let text_b = b.filled();
            let on_columns = gives_constant(b, &text_a).or_else(|| gives_constant(a, &text_b));
            on_columns.unwrap_or_else(|| text_a.equals(text_b))
        }
    }
}

/// The condition on its columns under which a variant gives this text, such as `id = 7` for `:student/7`.
/// `None` if the text is no constant, or comes apart in too many ways.
fn gives_constant(variant: &Variant, text: &Expr) -> Option<Expr> {
    let ways = variant.shape.template.take_apart(text.as_str()?)?;
    Some(Expr::any(ways.into_iter().map(|values| has_values(variant, values))))
}

fn has_values(variant: &Variant, values: Vec<Value>) -> Expr {
    let slots = variant.args.iter().zip(values);
    Expr::all(slots.map(|(arg, value)| arg.clone().equals(Expr::Value(value))))
}

fn same_lexical_form(a: Expr, b: Expr) -> Expr {
    let common = match (a.ty(), b.ty()) {
        (x, y) if x == y => x,
        (Type::Integer, Type::Decimal) | (Type::Decimal, Type::Integer) => Type::Decimal,
        _ => Type::Text,
    };
    a.cast(common).equals(b.cast(common))
}

/// The text of the variant whose guard holds.
fn choose(variants: &[Variant], text: fn(&Variant) -> Expr) -> Expr {
    Expr::one_of(variants.iter().map(|variant| (variant.guard.clone(), text(variant))), Type::Text)
}
