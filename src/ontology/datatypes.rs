//! Datatypes by their IRIs, as far as ranges need them.

use super::built_in;
use crate::algebra::{Builtin, Expr, Op, Type, ValueSpace, XSD};

pub fn is_datatype(iri: &str) -> bool {
    iri.starts_with(XSD)
        || matches!(
            built_in(iri),
            Some("PlainLiteral" | "langString" | "XMLLiteral" | "HTML" | "JSON" | "real" | "rational")
        )
}

pub fn is_subset(sub: &str, sup: &str) -> bool {
    sub == sup || ValueSpace::of(sub).zip(ValueSpace::of(sup)).is_some_and(|(sub, sup)| sub.is_within(sup))
}

pub fn are_disjoint(a: &str, b: &str) -> bool {
    ValueSpace::of(a).zip(ValueSpace::of(b)).is_some_and(|(a, b)| !a.meets(b))
}

/// Whether a term is a value of a datatype.
pub fn contains(datatype: &str, term: &Expr) -> Expr {
    Expr::call(Op::Sparql(Builtin::InDatatype(datatype.into())), [term.clone()], Type::Boolean).truth()
}

/// Whether the type of a term's column shows that it is a value of a datatype. Other terms may be so too.
pub fn plainly_contains(datatype: &str, term: &Expr) -> Expr {
    Expr::call(Op::Sparql(Builtin::PlainlyInDatatype(datatype.into())), [term.clone()], Type::Boolean).truth()
}
