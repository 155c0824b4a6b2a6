//! Datatypes by their IRIs, as far as ranges need them.

use super::namespaces::built_in;
use crate::algebra::{Builtin, Expr, Op, Type, ValueSpace, XSD};

/// Whether an IRI is a datatype of XML Schema, RDF or OWL.
pub fn is_datatype(iri: &str) -> bool {
    if iri.starts_with(XSD) {
        return true;
    }
    matches!(built_in(iri), Some("PlainLiteral" | "langString" | "XMLLiteral" | "HTML" | "JSON" | "real" | "rational"))
}

/// Whether each value of `sub` is known to be a value of `sup`.
pub fn is_subset(sub: &str, sup: &str) -> bool {
    if sub == sup {
        return true;
    }
    let Some(sub) = ValueSpace::of(sub) else { return false };
    let Some(sup) = ValueSpace::of(sup) else { return false };
    sub.is_within(sup)
}

/// Whether two datatypes are known to share no value.
pub fn are_disjoint(a: &str, b: &str) -> bool {
    let Some(a) = ValueSpace::of(a) else { return false };
    let Some(b) = ValueSpace::of(b) else { return false };
    !a.meets(b)
}

/// Whether a term is a value of a datatype.
pub fn contains(datatype: &str, term: &Expr) -> Expr {
    Expr::call(Op::Sparql(Builtin::InDatatype(datatype.into())), [term.clone()], Type::Boolean).truth()
}

/// Whether the type of a term's column shows that it is a value of a datatype. Other terms may be so too.
pub fn plainly_contains(datatype: &str, term: &Expr) -> Expr {
    Expr::call(Op::Sparql(Builtin::PlainlyInDatatype(datatype.into())), [term.clone()], Type::Boolean).truth()
}
