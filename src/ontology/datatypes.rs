//! The value spaces of OWL 2's datatypes, as far as ranges need them.

use super::built_in;
use crate::algebra::{Builtin, Comparison, Expr, Kind, Op, Type, XSD};
use spargebra::algebra::Function;

pub fn is_datatype(iri: &str) -> bool {
    iri.starts_with(XSD)
        || matches!(built_in(iri), Some("PlainLiteral" | "langString" | "XMLLiteral" | "real" | "rational"))
}

/// Datatypes of different families share no value.
#[derive(Clone, Copy, PartialEq)]
enum Family<'a> {
    Number,
    Text,
    Instant,
    Other(&'a str),
}

/// The family, and the depth within it: a deeper datatype has fewer values. Nothing for a datatype of the user's.
fn classify(datatype: &str) -> Option<(Family<'_>, u8)> {
    Some(match datatype.strip_prefix(XSD).or(built_in(datatype))? {
        "real" => (Family::Number, 0),
        "rational" => (Family::Number, 1),
        "decimal" => (Family::Number, 2),
        _ if bounds(datatype).is_some() => (Family::Number, 3),
        "PlainLiteral" => (Family::Text, 0),
        "string" => (Family::Text, 1),
        "normalizedString" => (Family::Text, 2),
        "token" => (Family::Text, 3),
        "NMTOKEN" => (Family::Text, 4),
        "Name" | "language" => (Family::Text, 5),
        "NCName" => (Family::Text, 6),
        "dateTime" => (Family::Instant, 0),
        "dateTimeStamp" => (Family::Instant, 1),
        _ => (Family::Other(datatype), 0),
    })
}

fn bounds(datatype: &str) -> Option<(i128, i128)> {
    Kind::Typed(datatype.into()).integer_bounds()
}

pub fn is_subset(sub: &str, sup: &str) -> bool {
    match (bounds(sub), bounds(sup), classify(sub), classify(sup)) {
        (Some(inner), Some(outer), ..) => outer.0 <= inner.0 && inner.1 <= outer.1,
        (.., Some(inner), Some(outer)) => inner.0 == outer.0 && inner.1 >= outer.1,
        _ => sub == sup,
    }
}

pub fn are_disjoint(a: &str, b: &str) -> bool {
    let is_tagged = |datatype| built_in(datatype) == Some("langString");
    match (bounds(a), bounds(b), classify(a), classify(b)) {
        (Some(a), Some(b), ..) => a.1 < b.0 || b.1 < a.0,
        (.., Some((Family::Text, 0)), _) if is_tagged(b) => false,
        (.., Some((Family::Text, 0))) if is_tagged(a) => false,
        (.., Some(a), Some(b)) => a.0 != b.0,
        _ => false,
    }
}

/// Whether a term is a value of a datatype. The lexical restrictions of strings are not checked.
pub fn contains(datatype: &str, term: &Expr) -> Expr {
    let apply = |builtin, args: &[Expr], ty| Expr::call(Op::Sparql(builtin), args, ty);
    let own = apply(Builtin::Function(Function::Datatype), std::slice::from_ref(term), Type::Term);
    let is = |datatype: &str| own.clone().equals(Expr::iri(datatype));
    let is_xsd = |names: &str| Expr::any(names.split(' ').map(|name| is(&format!("{XSD}{name}"))));
    let compare = |comparison, other| apply(Builtin::Compare(comparison), &[term.clone(), other], Type::Boolean);
    match classify(datatype) {
        Some((Family::Number, _)) => {
            let is_number = apply(Builtin::Function(Function::IsNumeric), std::slice::from_ref(term), Type::Boolean);
            let mut conditions = vec![is_number, is_xsd("float double").negated()];
            if let Some([least, most]) = Kind::Typed(datatype.into()).integer_range() {
                conditions.push(compare(
                    Comparison::Equal,
                    apply(Builtin::Function(Function::Floor), std::slice::from_ref(term), Type::Term),
                ));
                conditions.extend(least.map(|least| compare(Comparison::GreaterOrEqual, Expr::Value(least).literal())));
                conditions.extend(most.map(|most| compare(Comparison::LessOrEqual, Expr::Value(most).literal())));
            }
            Expr::all(conditions)
        }
        Some((Family::Text, depth)) => {
            let tagged = (depth == 0).then(|| is(oxrdf::vocab::rdf::LANG_STRING.as_str()));
            Expr::any(tagged.into_iter().chain([is_xsd("string normalizedString token NMTOKEN Name NCName language")]))
        }
        Some((Family::Instant, _)) => is_xsd("dateTime dateTimeStamp"),
        _ => is(datatype),
    }
    .truth()
}

/// Whether the values of a datatype are known, so that a value can be outside it.
pub fn is_known(datatype: &str) -> bool {
    classify(datatype).is_some()
}
