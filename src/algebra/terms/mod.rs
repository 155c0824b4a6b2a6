//! SPARQL's semantics, said in SQL values.
//!
//! Once a term's possible shapes are known, each of its operations splits into cases with static types.
//! Every backend runs the result, so they all share one meaning.

mod aggregates;
mod canonical;
mod casts;
mod dates;
mod encoding;
mod functions;
mod identity;
mod lower;
mod membership;
mod operators;
mod ordering;
mod variant;

pub(super) use aggregates::Aggregation;
pub use canonical::may_differ_in_spelling;
pub(super) use encoding::Encoding;
pub use lower::{Lowered, lower, null_without_match};
pub use ordering::has_order;
pub(super) use ordering::sort_keys;
pub use variant::{Variant, variants};

use super::{Builtin, Comparison, Expr, Kind, Op, Type};
use spargebra::algebra::Function;

/// Replaces each operation on terms of known shapes by operations on their columns. The others stay.
pub fn reduce(expr: &Expr) -> Expr {
    if !expr.has_terms() || expr.as_term().is_some_and(|(_, slots)| !slots.iter().any(Expr::has_terms)) {
        return expr.clone();
    }
    let expr = expr.map_args(reduce);
    let reduced = match expr.as_call() {
        Some((Op::Compare(comparison), [a, b])) if a.ty() == Type::Term => {
            identity::same_term(a, b).map(|same| if *comparison == Comparison::Equal { same } else { same.negated() })
        }
        Some((Op::Sparql(builtin), args)) => apply(builtin, args, expr.ty()),
        _ => None,
    };
    reduced.unwrap_or(expr)
}

fn apply(builtin: &Builtin, args: &[Expr], ty: Type) -> Option<Expr> {
    let operands: Vec<Vec<Variant>> = args.iter().map(variants).collect::<Option<_>>()?;
    let is_resource = |operand: &Vec<Variant>| operand.iter().all(|variant| !variant.kind().is_literal());
    if *builtin == Builtin::Compare(Comparison::Equal) && operands.iter().any(is_resource) {
        return identity::same_term(&args[0], &args[1]);
    }
    if operands.iter().flatten().any(|variant| *variant.kind() == Kind::Computed) && !takes_computed_kinds(builtin) {
        return None;
    }
    let mut combinations: Vec<Vec<Variant>> = vec![Vec::new()];
    for operand in operands.into_iter().map(variant::one_per_kind) {
        let extended = combinations
            .iter()
            .flat_map(|chosen| operand.iter().map(|next| [chosen, std::slice::from_ref(next)].concat()));
        combinations = extended.collect();
    }
    let cases = combinations.iter().filter_map(|chosen| {
        let result =
            apply_to_variants(builtin, chosen)?.only_if(Expr::all(chosen.iter().map(|variant| variant.term().bound())));
        Some((Expr::all(chosen.iter().map(|variant| variant.guard.clone())), result))
    });
    Some(Expr::one_of(cases, ty))
}

/// Nothing stands for a type error.
fn apply_to_variants(builtin: &Builtin, args: &[Variant]) -> Option<Expr> {
    match (builtin, args) {
        (Builtin::EffectiveBoolean, [a]) => operators::effective_boolean(a),
        (Builtin::Compare(Comparison::Equal), [a, b]) => operators::equal(a, b),
        (Builtin::Compare(comparison), [a, b]) => operators::compare(*comparison, a, b),
        (Builtin::Arithmetic(operator), [a, b]) => operators::arithmetic(*operator, a, b),
        (Builtin::Negate, [a]) => operators::negate(a),
        (Builtin::Plus, [a]) => Some(a.number()?.literal()),
        (Builtin::Identity, [a]) => Some(a.labelled()),
        (Builtin::Lexical, [a]) => Some(a.lexical()),
        (Builtin::Canonical, [a]) => Some(canonical::canonical(a)),
        (Builtin::Label, [a]) => Some(a.label()),
        (Builtin::InDatatype(datatype), [a]) => Some(membership::is_in(datatype, a)),
        (Builtin::PlainlyInDatatype(datatype), [a]) => Some(membership::is_plainly_in(datatype, a)),
        (Builtin::Function(Function::Custom(datatype)), [a]) => casts::cast(a, Kind::typed(datatype.as_ref())),
        (Builtin::Function(function), _) => functions::call(function, args),
        _ => None,
    }
}

fn takes_computed_kinds(builtin: &Builtin) -> bool {
    use Function::{Datatype, IsBlank, IsIri, IsLiteral, Lang, Str};
    matches!(
        builtin,
        Builtin::Identity
            | Builtin::Lexical
            | Builtin::Label
            | Builtin::Canonical
            | Builtin::InDatatype(_)
            | Builtin::PlainlyInDatatype(_)
            | Builtin::Function(Str | Lang | Datatype | IsBlank | IsIri | IsLiteral)
    )
}
