//! Splits an operation on terms by the shapes of its operands, into operations on SQL values.
//!
//! Before: `"{price}"^^xsd:integer > 10`, on terms
//! After:  `price > 10`, on the column

use super::variant::{Variant, one_per_kind, variants};
use super::{canonical, casts, functions, identity, membership, operators};
use crate::algebra::tree::Expr;
use crate::algebra::values::{Builtin, Comparison, Kind, Op, Type};
use spargebra::algebra::Function;

/// Replaces each operation on terms of known shapes by operations on their columns. The others stay.
pub fn reduce(expr: &Expr) -> Expr {
    if !expr.has_terms() || is_term_over_values(expr) {
        return expr.clone();
    }
    let expr = expr.map_args(reduce);
    let reduced = match expr.as_call() {
        Some((Op::Compare(comparison), [a, b])) if a.ty() == Type::Term => compare_identities(*comparison, a, b),
        Some((Op::Sparql(builtin), args)) => apply(builtin, args, expr.ty()),
        _ => None,
    };
    reduced.unwrap_or(expr)
}

fn is_term_over_values(expr: &Expr) -> bool {
    let Some((_, slots)) = expr.as_term() else { return false };
    !slots.iter().any(Expr::has_terms)
}

fn compare_identities(comparison: Comparison, a: &Expr, b: &Expr) -> Option<Expr> {
    let same = identity::same_term(a, b)?;
    Some(if comparison == Comparison::Equal { same } else { same.negated() })
}

/// One case for each combination of the operands' kinds. `None` if the operation cannot be reduced.
fn apply(builtin: &Builtin, args: &[Expr], ty: Type) -> Option<Expr> {
    let operands: Vec<Vec<Variant>> = args.iter().map(variants).collect::<Option<_>>()?;
    let is_resource = |operand: &Vec<Variant>| operand.iter().all(|variant| !variant.kind().is_literal());
    if *builtin == Builtin::Compare(Comparison::Equal) && operands.iter().any(is_resource) {
        return identity::same_term(&args[0], &args[1]);
    }
    let has_computed = operands.iter().flatten().any(|variant| *variant.kind() == Kind::Computed);
    if has_computed && !takes_computed_kinds(builtin) {
        return None;
    }

    let mut cases = Vec::new();
    for chosen in combinations(operands) {
        let Some(result) = apply_to_variants(builtin, &chosen) else { continue };
        let all_are_bound = Expr::all(chosen.iter().map(|variant| variant.term().bound()));
        let guard = Expr::all(chosen.iter().map(|variant| variant.guard.clone()));
        cases.push((guard, result.only_if(all_are_bound)));
    }
    Some(Expr::one_of(cases, ty))
}

/// Every way to choose one kind for each operand.
fn combinations(operands: Vec<Vec<Variant>>) -> Vec<Vec<Variant>> {
    let mut combinations: Vec<Vec<Variant>> = vec![Vec::new()];
    for operand in operands {
        let choices = one_per_kind(operand);
        let mut longer = Vec::new();
        for chosen in &combinations {
            for next in &choices {
                longer.push([chosen, std::slice::from_ref(next)].concat());
            }
        }
        combinations = longer;
    }
    combinations
}

/// The operation on terms of one shape each. `None` stands for a type error.
fn apply_to_variants(builtin: &Builtin, args: &[Variant]) -> Option<Expr> {
    let first = args.first();
    let second = args.get(1);
    match builtin {
        Builtin::EffectiveBoolean => operators::effective_boolean(first?),
        Builtin::Compare(Comparison::Equal) => operators::equal(first?, second?),
        Builtin::Compare(comparison) => operators::compare(*comparison, first?, second?),
        Builtin::Arithmetic(operator) => operators::arithmetic(*operator, first?, second?),
        Builtin::Negate => operators::negate(first?),
        Builtin::Plus => Some(first?.number()?.literal()),
        Builtin::Identity => Some(first?.labelled()),
        Builtin::Lexical => Some(first?.lexical()),
        Builtin::Canonical => Some(canonical::canonical(first?)),
        Builtin::Label => Some(first?.label()),
        Builtin::InDatatype(datatype) => Some(membership::is_in(datatype, first?)),
        Builtin::PlainlyInDatatype(datatype) => Some(membership::is_plainly_in(datatype, first?)),
        Builtin::Function(Function::Custom(datatype)) if args.len() == 1 => {
            casts::cast(first?, Kind::typed(datatype.as_ref()))
        }
        Builtin::Function(function) => functions::call(function, args),
    }
}

/// Whether the operation works on a literal whose language or datatype comes from the data.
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
