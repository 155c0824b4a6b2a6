//! Where the mapping or the facts use a name that has less meaning in OWL 2 than its axioms suggest.

use crate::diagnostic::{Code, Diagnostic, Prefixes, Span};
use crate::mapping::Rule;
use crate::ontology::{AnnotationRelation, Axioms};
use crate::rdf::Statement;
use oxrdf::Term;
use rustc_hash::{FxHashMap, FxHashSet};

/// Warns once of each datatype that has a `DatatypeDefinition` and literals.
/// Such a datatype has values, but no literals (Structural Specification §9.4).
pub fn literals_of_defined_datatypes(
    axioms: &Axioms,
    rules: &[Rule],
    facts: &[&Statement],
    prefixes: &Prefixes,
) -> Vec<Diagnostic> {
    let mut unseen: FxHashSet<&str> = axioms.vocabulary.defined_datatypes().collect();
    let mut warnings = Vec::new();
    if unseen.is_empty() {
        return warnings;
    }

    let mut check = |datatype: &str, span: &Span| {
        let is_first_use = unseen.remove(datatype);
        if is_first_use {
            warnings.push(defined_datatype(&prefixes.shorten(datatype)).at(span));
        }
    };
    for rule in rules {
        if let Some((shape, _)) = rule.head.object.as_term()
            && let Some(datatype) = shape.kind.datatype()
            && let Some(span) = &rule.origin.span
        {
            check(datatype, span);
        }
    }
    for fact in facts {
        if let Term::Literal(literal) = &fact.object {
            check(literal.datatype().as_str(), &fact.span);
        }
    }
    warnings
}

fn defined_datatype(name: &str) -> Diagnostic {
    let problem =
        format!("{name} has a definition, so a literal of that datatype has no value and meets no restriction");
    Diagnostic::warning(Code::DefinedDatatype, problem).hint("give the literal a built-in datatype")
}

/// Notes each mapped property that is below an annotation property, to which it gives no triples.
pub fn subproperties_of_annotations(axioms: &Axioms, rules: &[Rule], prefixes: &Prefixes) -> Vec<Diagnostic> {
    let mut unseen = FxHashMap::<&str, &str>::default();
    for axiom in &axioms.stated.annotations {
        if axiom.relation == AnnotationRelation::SubPropertyOf {
            unseen.insert(&axiom.property, &axiom.target);
        }
    }

    let mut notes = Vec::new();
    for rule in rules {
        let Some(sub) = rule.head.predicate.as_iri() else { continue };
        let Some(sup) = unseen.remove(sub) else { continue };
        let Some(span) = &rule.origin.span else { continue };
        let sub = prefixes.shorten(sub);
        let sup = prefixes.shorten(sup);
        let problem =
            format!("{sub} gives no triples to {sup}, because OWL 2 does not reason with annotation properties");
        notes.push(Diagnostic::note(Code::AnnotationSubproperty, problem).at(span).hint(format!("map {sup} too")));
    }
    notes
}
