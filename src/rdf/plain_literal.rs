//! OWL's datatype for text with or without a language.

use oxrdf::{Literal, Term};

pub(super) const PLAIN_LITERAL: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral";

/// `"Amsel@de"^^rdf:PlainLiteral` is OWL's long form of `"Amsel"@de`, and `"Amsel@"^^rdf:PlainLiteral` of `"Amsel"`.
pub fn without_plain_literal(term: Term) -> Term {
    let Term::Literal(literal) = &term else { return term };
    if literal.datatype().as_str() != PLAIN_LITERAL {
        return term;
    }
    match literal.value().rsplit_once('@') {
        None => Literal::from(literal.value()).into(),
        Some((text, "")) => Literal::from(text).into(),
        Some((text, language)) => Literal::new_language_tagged_literal(text, language).map_or(term, Term::from),
    }
}
