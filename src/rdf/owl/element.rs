//! The tree that both of OWL's syntaxes are read into.

use crate::diagnostic::{Code, Diagnostic, Error, Result, Span, limits};
use crate::rdf::plain_literal::PLAIN_LITERAL;
use oxrdf::vocab::rdf;
use oxrdf::{Literal, NamedNode, Term};

/// A construct with its arguments, such as `SubClassOf(:Cat :Pet)`. A list in bare brackets has an empty name.
pub(super) struct Element {
    pub name: String,
    pub args: Vec<Argument>,
    pub span: Span,
}

pub(super) enum Argument {
    Term(Term),
    Element(Element),
}

impl Element {
    /// The arguments without annotations, and with the members of a bare list in the place of that list.
    pub fn logical_arguments(&self) -> Vec<&Argument> {
        let mut arguments = Vec::new();
        for argument in &self.args {
            match argument {
                Argument::Element(inner) if inner.name == "Annotation" => {}
                Argument::Element(inner) if inner.name.is_empty() => arguments.extend(&inner.args),
                Argument::Element(_) | Argument::Term(_) => arguments.push(argument),
            }
        }
        arguments
    }

    pub fn malformed(&self) -> Error {
        invalid(format!("OWL has no {} with these arguments in this place", self.name), &self.span)
    }
}

impl Argument {
    /// The `:p` of `ObjectInverseOf(:p)`.
    pub fn inverted_property(&self) -> Option<&Self> {
        let Self::Element(element) = self else { return None };
        match &element.args[..] {
            [property] if element.name == "ObjectInverseOf" => Some(property),
            _ => None,
        }
    }
}

pub(super) fn invalid(problem: impl Into<String>, span: &Span) -> Error {
    Diagnostic::error(Code::OwlSyntax, problem).at(span).into()
}

pub(super) fn check_depth(depth: usize, span: &Span) -> Result<()> {
    if depth > limits::NESTING {
        let problem = format!("this is nested more than {} deep", limits::NESTING);
        return Err(limits::exceeded(problem).at(span).into());
    }
    Ok(())
}

/// A literal from its parts. `rdf:PlainLiteral` stands for no datatype, as in OWL/XML.
/// Beside a datatype that has no languages, a language is ignored.
pub(super) fn literal(text: &str, language: Option<&str>, datatype: Option<NamedNode>, span: &Span) -> Result<Term> {
    let language = language.unwrap_or_default();
    if let Some(datatype) = datatype
        && datatype.as_str() != PLAIN_LITERAL
        && (datatype != rdf::LANG_STRING || language.is_empty())
    {
        return Ok(Literal::new_typed_literal(text, datatype).into());
    }
    if language.is_empty() {
        return Ok(Literal::from(text).into());
    }
    match Literal::new_language_tagged_literal(text, language) {
        Ok(tagged) => Ok(tagged.into()),
        Err(cause) => Err(invalid(format!("\"{language}\" is not a language tag: {cause}"), span)),
    }
}
