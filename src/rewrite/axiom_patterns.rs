//! Patterns about the ontology, such as `?c rdfs:subClassOf :Student`, decided against the classified ontology.

use super::class_expressions::{ClassPattern, Expressions, PropertyPattern, Triple, predicate_name};
use super::query::{Table, Term};
use crate::diagnostic::{Diagnostic, Result, limits};
use crate::ontology::{ClassExpression, Concept, Ontology, PropertyKind, Role, built_in, datatypes};
use indexmap::{IndexMap, IndexSet};
use std::sync::Arc;

/// One condition on names. An equivalence is two of them.
#[derive(Clone, Debug)]
pub enum AxiomPattern {
    SubClass(ClassPattern, ClassPattern),
    SubProperty(PropertyPattern, PropertyPattern),
    DisjointProperties(PropertyPattern, PropertyPattern),
    /// The range is a class or a datatype.
    Range(PropertyPattern, ClassPattern),
    Reflexive(PropertyPattern),
    Irreflexive(PropertyPattern),
    /// With no kind, any property.
    Property(PropertyPattern, Option<PropertyKind>),
}

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Class,
    ClassOrDatatype,
    Property,
}

type Binding = IndexMap<Term, Arc<str>>;

/// The conditions that a triple stands for, if it is about the ontology.
pub fn recognize(triple: &Triple, expressions: &Expressions) -> Result<Option<Vec<AxiomPattern>>> {
    use AxiomPattern::*;
    let [subject, _, object] = triple;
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
            ("domain", _) => vec![SubClass(ClassPattern::Some(p, thing().into()), expressions.class(object)?)],
            ("range", _) => vec![Range(p, expressions.class(object)?)],
            ("subPropertyOf", _) => vec![SubProperty(p, q)],
            ("equivalentProperty", _) => vec![SubProperty(p.clone(), q.clone()), SubProperty(q, p)],
            ("inverseOf", _) => vec![SubProperty(p.clone(), inverse(&q)), SubProperty(inverse(&q), p)],
            ("propertyDisjointWith", _) => vec![DisjointProperties(p, q)],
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
            if self.holds(pattern).transpose()? != Some(true) {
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
        if sort == Sort::Property {
            return vocabulary.properties().map(|property| Arc::clone(vocabulary.property_iri(property))).collect();
        }
        // A satisfiable class has only its superclasses above it, so not every pair of classes is tried.
        if let AxiomPattern::SubClass(sub, ClassPattern::Named(_)) = pattern
            && let Some(sub) =
                self.class(sub).and_then(|sub| sub.as_basic()).filter(|&sub| self.ontology.is_satisfiable(sub))
        {
            let name = |concept| {
                if let Concept::Class(class) = concept { Some(Arc::clone(vocabulary.class_iri(class))) } else { None }
            };
            return self.ontology.superconcepts(sub).filter_map(name).collect();
        }
        let ranges = vocabulary
            .properties()
            .filter(|_| sort == Sort::ClassOrDatatype)
            .flat_map(|property| self.ontology.ranges(property).map(Arc::from));
        vocabulary
            .classes()
            .map(|class| Arc::clone(vocabulary.class_iri(class)))
            .chain(ranges)
            .collect::<IndexSet<_>>()
            .into_iter()
            .collect()
    }

    fn name<'t>(&'t self, term: &'t Term) -> Option<&'t str> {
        term.as_iri().or_else(|| self.binding.get(term).map(|name| &**name))
    }

    fn role(&self, property: &PropertyPattern) -> Option<Role> {
        Some(Role {
            property: self.ontology.vocabulary.property(self.name(&property.name)?)?,
            is_inverse: property.is_inverse,
        })
    }

    fn class(&self, class: &ClassPattern) -> Option<ClassExpression> {
        Some(match class {
            ClassPattern::Named(name) => match self.name(name)? {
                iri if built_in(iri) == Some("Literal") => ClassExpression::THING,
                iri if datatypes::is_datatype(iri) => ClassExpression::Datatype(iri.into()),
                iri => ClassExpression::Named(self.ontology.vocabulary.class(iri)?),
            },
            ClassPattern::Some(property, filler) => {
                ClassExpression::Some(self.role(property)?, self.class(filler)?.into())
            }
            ClassPattern::All(parts) => {
                ClassExpression::All(parts.iter().map(|part| self.class(part)).collect::<Option<_>>()?)
            }
            ClassPattern::Not(inner) => ClassExpression::Not(self.class(inner)?.into()),
        })
    }

    /// Nothing if a name is not of the sort that its place needs.
    fn holds(&self, pattern: &AxiomPattern) -> Option<Result<bool>> {
        let (ontology, vocabulary) = (self.ontology, &self.ontology.vocabulary);
        let same_kind = |p, q| {
            self.role(p).zip(self.role(q)).filter(|(p, q)| vocabulary.kind(p.property) == vocabulary.kind(q.property))
        };
        Some(Ok(match pattern {
            AxiomPattern::SubClass(sub, sup) => {
                let (sub, sup) =
                    (self.class(sub).filter(|sub| !matches!(sub, ClassExpression::Datatype(_)))?, self.class(sup)?);
                let is_basic = |class: &ClassExpression| {
                    if let ClassExpression::Not(inner) = class { inner.as_basic().is_some() } else { true }
                };
                let Some(sub) = sub.as_basic().filter(|_| is_basic(&sup)) else {
                    let problem = Diagnostic::unsupported(
                        "An intersection, a complement or a qualified restriction as a subclass",
                    );
                    return Some(Err(problem.hint("it is outside OWL 2 QL").into()));
                };
                ontology.entails(sub, &sup)
            }
            AxiomPattern::Range(property, range) => {
                let (role, class) = (self.role(property)?, self.class(range)?);
                let is_for_data = matches!(class, ClassExpression::Datatype(_))
                    || matches!(range, ClassPattern::Named(name) if self.name(name).and_then(built_in) == Some("Literal"));
                is_for_data == vocabulary.is_data(role.property)
                    && ontology.entails(Concept::Exists(role.inverse()), &class)
            }
            AxiomPattern::SubProperty(p, q) => same_kind(p, q)
                .map(|(p, q)| ontology.is_subrole(p, q) || !ontology.is_satisfiable(Concept::Exists(p)))?,
            AxiomPattern::DisjointProperties(p, q) => {
                same_kind(p, q).map(|(p, q)| ontology.are_disjoint_roles(p, q))?
            }
            AxiomPattern::Reflexive(p) => ontology.is_reflexive(self.role(p)?.property),
            AxiomPattern::Irreflexive(p) => ontology.is_irreflexive(self.role(p)?.property),
            AxiomPattern::Property(p, kind) => {
                self.role(p).map(|role| kind.as_ref().is_none_or(|kind| kind == vocabulary.kind(role.property)))?
            }
        }))
    }
}
