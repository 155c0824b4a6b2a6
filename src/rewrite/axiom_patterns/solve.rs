//! Finds, by backtracking, the names for which the ontology entails some axiom patterns.

use super::decide::Instantiation;
use super::pattern::{AxiomPattern, Sort};
use crate::diagnostic::{Result, limits};
use crate::ontology::{AnnotationRelation, Concept, Ontology, PropertyKind, built_in};
use crate::rewrite::class_expressions::ClassPattern;
use crate::rewrite::query::{Table, Term};
use indexmap::{IndexMap, IndexSet};
use std::sync::Arc;

/// How many partial instantiations the search for one table may try.
const SEARCH_STEPS: usize = 10 * limits::INSTANTIATIONS;

/// One table for each group of patterns that share variables.
///
/// A pattern without variables gives a table without columns: it has one row if the pattern holds, and none if not.
pub fn solve(mut patterns: Vec<AxiomPattern>, ontology: &Ontology) -> Result<Vec<Table>> {
    let mut tables = Vec::new();
    while let Some(first) = patterns.pop() {
        let mut variables: IndexSet<Term> = variables_of(&first).collect();
        let mut group = vec![first];
        while let Some(at) = patterns.iter().position(|pattern| has_one_of(pattern, &variables)) {
            variables.extend(variables_of(&patterns[at]));
            group.push(patterns.remove(at));
        }

        let mut solver = Solver {
            current: Instantiation { ontology, names: IndexMap::new() },
            table: Table { variables: variables.into_iter().collect(), rows: Vec::new() },
            steps: 0,
        };
        let pending: Vec<&AxiomPattern> = group.iter().collect();
        solver.search(&pending)?;
        tables.push(solver.table);
    }
    Ok(tables)
}

fn variables_of(pattern: &AxiomPattern) -> impl Iterator<Item = Term> {
    pattern.variables().into_iter().map(|(variable, _)| variable.clone())
}

fn has_one_of(pattern: &AxiomPattern, variables: &IndexSet<Term>) -> bool {
    pattern.variables().into_iter().any(|(variable, _)| variables.contains(variable))
}

/// The search for all names that satisfy one group of axiom patterns.
struct Solver<'a> {
    current: Instantiation<'a>,
    /// The instantiations that are found so far.
    table: Table,
    steps: usize,
}

impl Solver<'_> {
    /// Binds one variable at a time, and checks each pattern as soon as all of its variables are bound.
    fn search(&mut self, pending: &[&AxiomPattern]) -> Result<()> {
        self.count_step()?;

        let mut waiting = Vec::new();
        for &pattern in pending {
            if !self.unbound_variables(pattern).is_empty() {
                waiting.push(pattern);
            } else if !self.current.holds(pattern)? {
                return Ok(());
            }
        }

        // The pattern that is nearest to being checked cuts the search soonest.
        let Some(&pattern) = waiting.iter().min_by_key(|pattern| self.unbound_variables(pattern).len()) else {
            self.add_row();
            return Ok(());
        };
        let (variable, sort) = self.unbound_variables(pattern)[0];
        for name in self.candidates(pattern, sort) {
            self.current.names.insert(variable.clone(), name);
            self.search(&waiting)?;
        }
        self.current.names.swap_remove(variable);
        Ok(())
    }

    fn count_step(&mut self) -> Result<()> {
        self.steps += 1;
        if self.table.rows.len() <= limits::INSTANTIATIONS && self.steps <= SEARCH_STEPS {
            return Ok(());
        }
        let variables = self.table.variables.iter().filter_map(Term::as_variable);
        let names: Vec<String> = variables.map(|name| format!("?{name}")).collect();
        Err(limits::exceeded(format!("{} can be instantiated in too many ways", names.join(", "))).into())
    }

    fn unbound_variables<'p>(&self, pattern: &'p AxiomPattern) -> Vec<(&'p Term, Sort)> {
        let mut variables = pattern.variables();
        variables.retain(|(variable, _)| !self.current.names.contains_key(*variable));
        variables
    }

    fn add_row(&mut self) {
        let names = &self.current.names;
        let row = self.table.variables.iter().map(|variable| Arc::clone(&names[variable])).collect();
        self.table.rows.push(row);
    }

    /// The names to try for the next variable of a pattern.
    fn candidates(&self, pattern: &AxiomPattern, sort: Sort) -> Vec<Arc<str>> {
        let ontology = self.current.ontology;
        let vocabulary = &ontology.vocabulary;
        match sort {
            Sort::Property => {
                let names = vocabulary.properties().map(|property| vocabulary.property_iri(property));
                // RDF writes these two like properties, but they are axioms.
                names.filter(|name| !matches!(built_in(name), Some("sameAs" | "differentFrom"))).cloned().collect()
            }
            Sort::Individual => {
                let members: IndexSet<&Arc<str>> = ontology.stated.different.iter().flatten().collect();
                members.into_iter().cloned().collect()
            }
            Sort::Class | Sort::ClassOrDatatype => self.class_candidates(pattern, sort),
        }
    }

    fn class_candidates(&self, pattern: &AxiomPattern, sort: Sort) -> Vec<Arc<str>> {
        let ontology = self.current.ontology;
        if let AxiomPattern::Domain(property, ClassPattern::Named(_))
        | AxiomPattern::Range(property, ClassPattern::Named(_)) = pattern
            && let Some(name) = self.current.annotation_property(property)
        {
            return stated_domains_and_ranges(name, ontology);
        }

        // A satisfiable class has only its superclasses above it, so not every pair of classes is tried.
        if let Some(sub) = self.known_subconcept(pattern)
            && ontology.is_satisfiable(sub)
        {
            return superclasses(sub, ontology);
        }

        let vocabulary = &ontology.vocabulary;
        let mut names: IndexSet<Arc<str>> =
            vocabulary.classes().map(|class| Arc::clone(vocabulary.class_iri(class))).collect();
        if sort == Sort::ClassOrDatatype {
            add_datatypes(ontology, &mut names);
        }
        names.into_iter().collect()
    }

    /// The concept whose superclasses a pattern asks for, as `:Student rdfs:subClassOf ?c` and `:p rdfs:domain ?c` do.
    fn known_subconcept(&self, pattern: &AxiomPattern) -> Option<Concept> {
        let class = match pattern {
            AxiomPattern::SubClass(class, ClassPattern::Named(_)) => self.current.class(class).ok().flatten()?,
            AxiomPattern::Domain(property, ClassPattern::Named(_)) => self.current.domain_of(property)?,
            _ => return None,
        };
        class.as_basic()
    }
}

/// Nothing is entailed of an annotation property, so it has only the domains and ranges that are stated.
fn stated_domains_and_ranges(property: &str, ontology: &Ontology) -> Vec<Arc<str>> {
    let mut names = IndexSet::new();
    for axiom in ontology.stated.annotations.iter() {
        if *axiom.property == *property && axiom.relation != AnnotationRelation::SubPropertyOf {
            names.insert(Arc::clone(&axiom.target));
        }
    }
    names.into_iter().collect()
}

fn superclasses(sub: Concept, ontology: &Ontology) -> Vec<Arc<str>> {
    let mut names = Vec::new();
    for sup in ontology.superconcepts(sub) {
        if let Concept::Class(class) = sup {
            names.push(Arc::clone(ontology.vocabulary.class_iri(class)));
        }
    }
    names
}

/// Adds the datatypes that the ontology mentions.
fn add_datatypes(ontology: &Ontology, names: &mut IndexSet<Arc<str>>) {
    let vocabulary = &ontology.vocabulary;
    for property in vocabulary.all_properties() {
        names.extend(ontology.ranges(property).map(Arc::from));
        if let PropertyKind::Restricted { datatype, .. } = vocabulary.kind(property) {
            names.insert(Arc::clone(datatype));
        }
    }
    names.extend(vocabulary.datatype_aliases().cloned());
}
