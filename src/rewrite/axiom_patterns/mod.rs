//! Patterns about the ontology, such as `?c rdfs:subClassOf :Student`, decided against the classified ontology.

mod decide;

use super::class_expressions::{ClassPattern, Expressions, PropertyPattern, Triple, predicate_name};
use super::query::{Table, Term};
use crate::diagnostic::{Diagnostic, Result, limits};
use crate::ontology::{AnnotationRelation, ClassExpression, Concept, Extreme, Ontology, PropertyKind, built_in};
use indexmap::{IndexMap, IndexSet};
use std::sync::Arc;

/// One condition on names. An equivalence is two of them.
#[derive(Clone, Debug)]
pub enum AxiomPattern {
    SubClass(ClassPattern, ClassPattern),
    SubProperty(PropertyPattern, PropertyPattern),
    DisjointProperties(PropertyPattern, PropertyPattern),
    Domain(PropertyPattern, ClassPattern),
    /// The range is a class or a datatype.
    Range(PropertyPattern, ClassPattern),
    Reflexive(PropertyPattern),
    Irreflexive(PropertyPattern),
    /// With no kind, any property.
    Property(PropertyPattern, Option<PropertyKind>),
    /// Two individuals of one `owl:AllDifferent`.
    Different(Term, Term),
}

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Class,
    ClassOrDatatype,
    Property,
    Individual,
}

type Binding = IndexMap<Term, Arc<str>>;

/// The conditions that a triple stands for, if it is about the ontology.
pub fn recognize(triple: &Triple, expressions: &Expressions) -> Result<Option<Vec<AxiomPattern>>> {
    use AxiomPattern::*;
    let [subject, _, object] = triple;
    refuse_top_in_data(triple, expressions)?;
    let (p, q) = (expressions.property(subject), expressions.property(object));
    let inverse = |property: &PropertyPattern| PropertyPattern { is_inverse: !property.is_inverse, ..property.clone() };
    let classes = || expressions.class(subject).and_then(|a| Ok((a, expressions.class(object)?)));
    let thing = || ClassPattern::Named(Term::iri(&format!("{}Thing", crate::ontology::OWL)));
    let object_property = || Property(p.clone(), Some(PropertyKind::Object));
    Ok(Some(
        match (predicate_name(triple).unwrap_or_default(), object.as_iri().and_then(built_in).unwrap_or_default()) {
            ("subClassOf", _) => classes().map(|(a, b)| vec![SubClass(a, b)])?,
            ("equivalentClass", _) => classes().map(|(a, b)| vec![SubClass(a.clone(), b.clone()), SubClass(b, a)])?,
            ("disjointWith", _) => classes().map(|(a, b)| vec![SubClass(a, ClassPattern::Not(b.into()))])?,
            ("domain", _) => vec![Domain(p, expressions.class(object)?)],
            ("range", _) => vec![Range(p, expressions.class(object)?)],
            ("subPropertyOf", _) => vec![SubProperty(p, q)],
            ("equivalentProperty", _) => vec![SubProperty(p.clone(), q.clone()), SubProperty(q, p)],
            ("inverseOf", _) => vec![SubProperty(p.clone(), inverse(&q)), SubProperty(inverse(&q), p)],
            ("propertyDisjointWith", _) => vec![DisjointProperties(p, q)],
            ("differentFrom", _) => vec![Different(subject.clone(), object.clone())],
            ("type", "Class") => vec![SubClass(expressions.class(subject)?, thing())],
            ("type", "Property") => vec![Property(p, None)],
            ("type", "ObjectProperty") => vec![object_property()],
            ("type", "DatatypeProperty") => vec![Property(p, Some(PropertyKind::Data))],
            ("type", "AnnotationProperty") => vec![Property(p, Some(PropertyKind::Annotation))],
            ("type", "SymmetricProperty") => vec![object_property(), SubProperty(p.clone(), inverse(&p))],
            ("type", "AsymmetricProperty") => vec![object_property(), DisjointProperties(p.clone(), inverse(&p))],
            ("type", "ReflexiveProperty") => vec![object_property(), Reflexive(p)],
            ("type", "IrreflexiveProperty") => vec![object_property(), Irreflexive(p)],
            ("type", name @ ("TransitiveProperty" | "FunctionalProperty" | "InverseFunctionalProperty")) => {
                return Err(Diagnostic::unsupported(format!("owl:{name} in a query"))
                    .hint("it is outside OWL 2 QL")
                    .into());
            }
            _ => return Ok(None),
        },
    ))
}

/// A top property has a triple for every individual with every other, or with every value.
fn refuse_top_in_data(triple: &Triple, expressions: &Expressions) -> Result<()> {
    fn is_top(name: &Term) -> bool {
        name.as_iri().and_then(Extreme::of) == Some(Extreme::Top)
    }
    fn uses_top(class: &ClassPattern) -> bool {
        match class {
            ClassPattern::Named(_) => false,
            ClassPattern::Some(property, filler) => is_top(&property.name) || uses_top(filler),
            ClassPattern::All(parts) => parts.iter().any(uses_top),
            ClassPattern::Not(inner) => uses_top(inner),
        }
    }
    let [_, predicate, object] = triple;
    if is_top(predicate) || predicate_name(triple) == Some("type") && uses_top(&expressions.class(object)?) {
        let problem = Diagnostic::unsupported("A top property in a pattern about individuals");
        return Err(problem.hint("it relates everything; use `a owl:Thing`, or a variable for the property").into());
    }
    Ok(())
}

impl AxiomPattern {
    fn variables(&self) -> Vec<(&Term, Sort)> {
        fn of_class<'a>(class: &'a ClassPattern, sort: Sort, found: &mut Vec<(&'a Term, Sort)>) {
            match class {
                ClassPattern::Named(name) => found.push((name, sort)),
                ClassPattern::Some(property, filler) => {
                    found.push((&property.name, Sort::Property));
                    of_class(filler, Sort::Class, found);
                }
                ClassPattern::All(parts) => parts.iter().for_each(|part| of_class(part, sort, found)),
                ClassPattern::Not(inner) => of_class(inner, sort, found),
            }
        }
        let mut found = Vec::new();
        match self {
            Self::SubClass(a, b) => [a, b].into_iter().for_each(|class| of_class(class, Sort::Class, &mut found)),
            Self::SubProperty(p, q) | Self::DisjointProperties(p, q) => {
                found.extend([(&p.name, Sort::Property), (&q.name, Sort::Property)])
            }
            Self::Reflexive(p) | Self::Irreflexive(p) | Self::Property(p, _) => found.push((&p.name, Sort::Property)),
            Self::Different(a, b) => found.extend([(a, Sort::Individual), (b, Sort::Individual)]),
            Self::Domain(p, class) => {
                found.push((&p.name, Sort::Property));
                of_class(class, Sort::Class, &mut found);
            }
            Self::Range(p, class) => {
                found.push((&p.name, Sort::Property));
                of_class(class, Sort::ClassOrDatatype, &mut found);
            }
        }
        found.retain(|(term, _)| term.as_variable().is_some());
        found
    }
}

/// One table for each group of patterns that share variables.
pub fn solve(mut patterns: Vec<AxiomPattern>, ontology: &Ontology) -> Result<Vec<Table>> {
    let mut tables = Vec::new();
    while let Some(first) = patterns.pop() {
        let mut variables: IndexSet<Term> = first.variables().into_iter().map(|found| found.0.clone()).collect();
        let mut group = vec![first];
        while let Some(at) =
            patterns.iter().position(|pattern| pattern.variables().iter().any(|found| variables.contains(found.0)))
        {
            variables.extend(patterns[at].variables().into_iter().map(|found| found.0.clone()));
            group.push(patterns.remove(at));
        }
        let mut solver = Solver {
            ontology,
            binding: Binding::new(),
            variables: variables.into_iter().collect(),
            rows: Vec::new(),
            steps: 0,
        };
        solver.search(&group.iter().collect::<Vec<_>>())?;
        tables.push(Table { variables: solver.variables, rows: solver.rows });
    }
    Ok(tables)
}

struct Solver<'a> {
    ontology: &'a Ontology,
    binding: Binding,
    variables: Vec<Term>,
    rows: Vec<Vec<Arc<str>>>,
    steps: usize,
}

impl Solver<'_> {
    /// Binds one variable at a time, and checks each pattern as soon as it has all of its own.
    fn search(&mut self, open: &[&AxiomPattern]) -> Result<()> {
        self.steps += 1;
        if self.rows.len() > limits::INSTANTIATIONS || self.steps > 10 * limits::INSTANTIATIONS {
            let names: Vec<String> =
                self.variables.iter().filter_map(Term::as_variable).map(|name| format!("?{name}")).collect();
            return Err(limits::exceeded(format!("{} can be instantiated in too many ways", names.join(", "))).into());
        }
        let unbound = |pattern: &'_ AxiomPattern| {
            Vec::from_iter(
                pattern
                    .variables()
                    .into_iter()
                    .filter(|found| !self.binding.contains_key(found.0))
                    .map(|(term, sort)| (term.clone(), sort)),
            )
        };
        let (ready, open): (Vec<&AxiomPattern>, Vec<&AxiomPattern>) =
            open.iter().partition(|pattern| unbound(pattern).is_empty());
        for pattern in ready {
            if !self.holds(pattern)? {
                return Ok(());
            }
        }
        let Some((pattern, (variable, sort))) = open
            .iter()
            .min_by_key(|pattern| unbound(pattern).len())
            .map(|pattern| (pattern, unbound(pattern).remove(0)))
        else {
            self.rows.push(self.variables.iter().map(|variable| Arc::clone(&self.binding[variable])).collect());
            return Ok(());
        };
        for name in self.candidates(pattern, sort) {
            self.binding.insert(variable.clone(), name);
            self.search(&open)?;
        }
        self.binding.swap_remove(&variable);
        Ok(())
    }

    fn candidates(&self, pattern: &AxiomPattern, sort: Sort) -> Vec<Arc<str>> {
        let vocabulary = &self.ontology.vocabulary;
        match sort {
            Sort::Property => {
                let names = vocabulary.properties().map(|property| vocabulary.property_iri(property));
                // RDF writes these two like properties, but they are axioms.
                names.filter(|name| !matches!(built_in(name), Some("sameAs" | "differentFrom"))).cloned().collect()
            }
            Sort::Individual => {
                let members: IndexSet<&Arc<str>> = self.ontology.stated.different.iter().flatten().collect();
                members.into_iter().cloned().collect()
            }
            Sort::Class | Sort::ClassOrDatatype => self.class_candidates(pattern, sort),
        }
    }

    fn class_candidates(&self, pattern: &AxiomPattern, sort: Sort) -> Vec<Arc<str>> {
        let vocabulary = &self.ontology.vocabulary;
        let mut sub = None;
        if let AxiomPattern::SubClass(class, ClassPattern::Named(_)) = pattern {
            sub = self.class(class).ok().flatten().as_ref().and_then(ClassExpression::as_basic);
        }
        if let AxiomPattern::Domain(property, ClassPattern::Named(_))
        | AxiomPattern::Range(property, ClassPattern::Named(_)) = pattern
            && let Some(name) = self.annotation_property(property)
        {
            let stated = self.ontology.stated.annotations.iter();
            let ends =
                stated.filter(|axiom| *axiom.property == *name && axiom.relation != AnnotationRelation::SubPropertyOf);
            return IndexSet::<Arc<str>>::from_iter(ends.map(|axiom| Arc::clone(&axiom.target))).into_iter().collect();
        }
        if let AxiomPattern::Domain(property, ClassPattern::Named(_)) = pattern {
            sub = self.domain_of(property).as_ref().and_then(ClassExpression::as_basic);
        }
        // A satisfiable class has only its superclasses above it, so not every pair of classes is tried.
        if let Some(sub) = sub
            && self.ontology.is_satisfiable(sub)
        {
            let name = |concept| {
                if let Concept::Class(class) = concept { Some(Arc::clone(vocabulary.class_iri(class))) } else { None }
            };
            return self.ontology.superconcepts(sub).filter_map(name).collect();
        }
        let mut names: IndexSet<Arc<str>> =
            vocabulary.classes().map(|class| Arc::clone(vocabulary.class_iri(class))).collect();
        if sort == Sort::ClassOrDatatype {
            for property in vocabulary.all_properties() {
                names.extend(self.ontology.ranges(property).map(Arc::from));
                if let PropertyKind::Restricted { datatype, .. } = vocabulary.kind(property) {
                    names.insert(Arc::clone(datatype));
                }
            }
            names.extend(vocabulary.datatype_aliases().cloned());
        }
        names.into_iter().collect()
    }
}
