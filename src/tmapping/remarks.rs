//! Where the mapping or the facts use a name that has less meaning in OWL 2 than its axioms suggest.

use crate::diagnostic::{Code, Diagnostic, Prefixes, Span};
use crate::mapping::Rule;
use crate::ontology::{AnnotationRelation, Axioms};
use crate::rdf::Statement;
use oxrdf::Term;
use rustc_hash::{FxHashMap, FxHashSet};

/// A datatype that a `DatatypeDefinition` defines has values, but no literals (Structural Specification §9.4).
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
        if unseen.remove(datatype) {
            let name = prefixes.shorten(datatype);
            let problem =
                format!("{name} has a definition, so a literal of that datatype has no value and meets no restriction");
            warnings.push(
                Diagnostic::warning(Code::DefinedDatatype, problem)
                    .at(span)
                    .hint("give the literal a built-in datatype"),
            );
        }
    };
    for rule in rules {
        let datatype = rule.head.object.as_term().and_then(|(shape, _)| shape.kind.datatype());
        if let Some((datatype, span)) = datatype.zip(rule.origin.span.as_ref()) {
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

/// A mapped property gives no triples to an annotation property above it.
pub fn subproperties_of_annotations(axioms: &Axioms, rules: &[Rule], prefixes: &Prefixes) -> Vec<Diagnostic> {
    let inclusions =
        axioms.stated.annotations.iter().filter(|axiom| axiom.relation == AnnotationRelation::SubPropertyOf);
    let mut unseen: FxHashMap<&str, &str> = inclusions.map(|axiom| (&*axiom.property, &*axiom.target)).collect();
    let mut notes = Vec::new();
    for rule in rules {
        if let Some((sub, sup)) = rule.head.predicate.as_iri().and_then(|property| unseen.remove_entry(property))
            && let Some(span) = &rule.origin.span
        {
            let [sub, sup] = [sub, sup].map(|property| prefixes.shorten(property));
            let problem =
                format!("{sub} gives no triples to {sup}, because OWL 2 does not reason with annotation properties");
            notes.push(Diagnostic::note(Code::AnnotationSubproperty, problem).at(span).hint(format!("map {sup} too")));
        }
    }
    notes
}
