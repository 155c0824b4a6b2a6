//! Reads a triple pattern as conditions on the ontology: `?a owl:disjointWith ?b` as `?a ⊑ ¬?b`.

use super::pattern::AxiomPattern;
use crate::diagnostic::{Diagnostic, Result};
use crate::ontology::{OWL, PropertyKind, TopOrBottom};
use crate::rewrite::class_expressions::{ClassPattern, Expressions};
use crate::rewrite::query::Term;
use crate::rewrite::triple::Triple;

/// The conditions that a triple stands for. `None` if it is about the data.
pub fn recognize(triple: &Triple, expressions: &Expressions) -> Result<Option<Vec<AxiomPattern>>> {
    use AxiomPattern::{Different, DisjointProperties, Domain, Range, SubClass, SubProperty};
    refuse_top_in_data(triple, expressions)?;

    let Triple { subject, object, .. } = triple;
    let left = expressions.property(subject);
    let right = expressions.property(object);
    let patterns = match triple.built_in_predicate() {
        Some("subClassOf") => vec![SubClass(expressions.class(subject)?, expressions.class(object)?)],
        Some("equivalentClass") => {
            let first = expressions.class(subject)?;
            let second = expressions.class(object)?;
            vec![SubClass(first.clone(), second.clone()), SubClass(second, first)]
        }
        Some("disjointWith") => {
            let first = expressions.class(subject)?;
            let second = expressions.class(object)?;
            vec![SubClass(first, ClassPattern::Not(second.into()))]
        }
        Some("domain") => vec![Domain(left, expressions.class(object)?)],
        Some("range") => vec![Range(left, expressions.class(object)?)],
        Some("subPropertyOf") => vec![SubProperty(left, right)],
        Some("equivalentProperty") => vec![SubProperty(left.clone(), right.clone()), SubProperty(right, left)],
        Some("inverseOf") => vec![SubProperty(left.clone(), right.inverse()), SubProperty(right.inverse(), left)],
        Some("propertyDisjointWith") => vec![DisjointProperties(left, right)],
        Some("differentFrom") => vec![Different(subject.clone(), object.clone())],
        Some("type") => return recognize_typing(triple, expressions),
        _ => return Ok(None),
    };
    Ok(Some(patterns))
}

/// The conditions for a triple such as `?p a owl:SymmetricProperty`. `None` if its class is an ordinary one.
fn recognize_typing(triple: &Triple, expressions: &Expressions) -> Result<Option<Vec<AxiomPattern>>> {
    use AxiomPattern::{DisjointProperties, Irreflexive, Property, Reflexive, SubClass, SubProperty};

    let property = expressions.property(&triple.subject);
    let is_object_property = Property(property.clone(), Some(PropertyKind::Object));
    let patterns = match triple.built_in_object() {
        Some("Class") => {
            let thing = ClassPattern::Named(Term::iri(&format!("{OWL}Thing")));
            vec![SubClass(expressions.class(&triple.subject)?, thing)]
        }
        Some("Property") => vec![Property(property, None)],
        Some("ObjectProperty") => vec![is_object_property],
        Some("DatatypeProperty") => vec![Property(property, Some(PropertyKind::Data))],
        Some("AnnotationProperty") => vec![Property(property, Some(PropertyKind::Annotation))],
        Some("SymmetricProperty") => vec![is_object_property, SubProperty(property.clone(), property.inverse())],
        Some("AsymmetricProperty") => {
            vec![is_object_property, DisjointProperties(property.clone(), property.inverse())]
        }
        Some("ReflexiveProperty") => vec![is_object_property, Reflexive(property)],
        Some("IrreflexiveProperty") => vec![is_object_property, Irreflexive(property)],
        Some(name @ ("TransitiveProperty" | "FunctionalProperty" | "InverseFunctionalProperty")) => {
            let problem = Diagnostic::unsupported(format!("owl:{name} in a query"));
            return Err(problem.hint("it is outside OWL 2 QL").into());
        }
        _ => return Ok(None),
    };
    Ok(Some(patterns))
}

/// A top property has a triple for every individual with every other, or with every value.
fn refuse_top_in_data(triple: &Triple, expressions: &Expressions) -> Result<()> {
    let has_top = if triple.is_typing() {
        uses_top_property(&expressions.class(&triple.object)?)
    } else {
        is_top_property(&triple.predicate)
    };
    if has_top {
        let problem = Diagnostic::unsupported("A top property in a pattern about individuals");
        return Err(problem.hint("it relates everything; use `a owl:Thing`, or a variable for the property").into());
    }
    Ok(())
}

fn is_top_property(name: &Term) -> bool {
    name.as_iri().and_then(TopOrBottom::of) == Some(TopOrBottom::Top)
}

fn uses_top_property(class: &ClassPattern) -> bool {
    match class {
        ClassPattern::Named(_) => false,
        ClassPattern::Some(property, filler) => is_top_property(&property.name) || uses_top_property(filler),
        ClassPattern::All(parts) => parts.iter().any(uses_top_property),
        ClassPattern::Not(inner) => uses_top_property(inner),
    }
}
