//! From a basic graph pattern to a conjunctive query: axiom patterns become tables of names, and class expressions atoms.
//!
//! A class or property variable stays in its atom and joins its table, so all instantiations share the data part.

use super::axiom_patterns::{recognize, solve};
use super::class_expressions::{ClassPattern, Expressions, Triple, predicate_name};
use super::query::{Atom, Conjunction, Rewritten, Table, Term};
use super::{Reasoning, Setting};
use crate::diagnostic::{Diagnostic, Result};
use crate::ontology::{Concept, DIFFERENT_FROM, Ontology, PropertyKind, built_in};
use crate::sparql::{Occurrences, ParsedQuery, Uses};
use indexmap::IndexSet;
use oxrdf::vocab::{rdf, rdfs};
use spargebra::term::TriplePattern;

/// A pattern after `ground`. The first union has the one conjunctive query that is left to rewrite.
#[derive(Clone)]
pub struct Ground {
    pub query: Rewritten,
    pub axiom_patterns: usize,
}

/// Only the mode `certain` reads the `uses`.
pub fn ground(patterns: &[TriplePattern], uses: &Uses, setting: Setting) -> Result<Ground> {
    let mut triples: Vec<Triple> = patterns.iter().map(Term::of_triple).collect::<IndexSet<_>>().into_iter().collect();
    let mut grounder = Grounder {
        setting,
        main: Conjunction::default(),
        others: Vec::new(),
        existential: Vec::new(),
        axiom_patterns: 0,
    };
    match setting.ontology {
        None => grounder
            .main
            .atoms
            .extend(triples.into_iter().map(|[subject, predicate, object]| Atom::Triple(subject, predicate, object))),
        Some(ontology) => {
            let expressions = Expressions::extract(&mut triples, setting.query)?;
            expressions.refuse_datatype_variables(&ontology.vocabulary)?;
            grounder.add(&triples, &expressions, ontology)?;
        }
    }
    let unions: Vec<Vec<Conjunction>> = [vec![grounder.main]].into_iter().chain(grounder.others).collect();
    let here = Occurrences::in_triples(patterns);
    let is_answer = |name: &str| {
        here.count(name) > 0 && (setting.reasoning != Reasoning::Certain || uses.is_used_outside(patterns, name))
    };
    let terms: IndexSet<&Term> = unions.iter().flatten().flat_map(Conjunction::terms).collect();
    let answer =
        terms.into_iter().filter(|term| term.as_variable().is_some_and(|name| is_answer(name))).cloned().collect();
    Ok(Ground { query: Rewritten { answer, unions }, axiom_patterns: grounder.axiom_patterns })
}

/// The names for which the ontology entails a triple, if its predicate is about the ontology.
pub fn entailed_names(triple: Triple, query: &ParsedQuery, ontology: &Ontology) -> Result<Option<Vec<Table>>> {
    let patterns = recognize(&triple, &Expressions::extract(&mut Vec::new(), query)?);
    let tables = patterns.and_then(|patterns| patterns.map(|patterns| solve(patterns, ontology)).transpose());
    tables.map_err(|error| error.or_at(&query.place_of(triple[1].as_iri().unwrap_or_default())))
}

struct Grounder<'a> {
    setting: Setting<'a>,
    main: Conjunction,
    others: Vec<Vec<Conjunction>>,
    /// The variables that class expressions bring.
    existential: Vec<Term>,
    axiom_patterns: usize,
}

impl Grounder<'_> {
    fn add(&mut self, triples: &[Triple], expressions: &Expressions, ontology: &Ontology) -> Result<()> {
        let (mut conditions, mut first_place) = (Vec::new(), None);
        for triple @ [subject, predicate, object] in triples {
            let is_typing = predicate_name(triple) == Some("type");
            let key = if is_typing { object } else { predicate }.as_iri().unwrap_or_default();
            let place = || self.setting.query.place_of(key);
            let has_names = !subject.is_blank() && !object.is_blank();
            match recognize(triple, expressions).map_err(|error| error.or_at(&place()))? {
                // The data can have triples such as rdfs:subClassOf too.
                Some(patterns) if key == DIFFERENT_FROM || (self.setting.is_mapped)(key) && has_names => {
                    let entailed = Conjunction {
                        tables: solve(patterns, ontology).map_err(|error| error.or_at(&place()))?,
                        ..Conjunction::default()
                    };
                    let mapped = Conjunction {
                        atoms: vec![Atom::Triple(subject.clone(), predicate.clone(), object.clone())],
                        ..Conjunction::default()
                    };
                    self.others.push(vec![entailed, mapped]);
                    self.axiom_patterns += 1;
                }
                Some(patterns) => {
                    first_place.get_or_insert_with(place);
                    conditions.extend(patterns);
                    self.axiom_patterns += 1;
                }
                None if is_typing => self.member(subject, &expressions.class(object)?, ontology)?,
                None => self.edge(subject, predicate, object, ontology),
            }
        }
        if let Some(place) = first_place {
            self.main.tables.extend(solve(conditions, ontology).map_err(|error| error.or_at(&place))?);
        }
        Ok(())
    }

    fn edge(&mut self, subject: &Term, predicate: &Term, object: &Term, ontology: &Ontology) {
        self.main.atoms.push(match predicate.as_iri().and_then(|iri| ontology.vocabulary.property(iri)) {
            Some(property) => Atom::Edge(subject.clone(), property, object.clone()),
            None => Atom::Triple(subject.clone(), predicate.clone(), object.clone()),
        });
    }

    /// A variable in `owl:onProperty` is an object property, or a data property if the filler is a datatype.
    fn restrict_property(&mut self, property: &Term, filler: &ClassPattern, ontology: &Ontology) {
        if property.as_variable().is_none() {
            return;
        }
        let kind = if is_data_range(filler, ontology) { PropertyKind::Data } else { PropertyKind::Object };
        let vocabulary = &ontology.vocabulary;
        let properties = vocabulary.properties().filter(|&property| *vocabulary.kind(property) == kind);
        let rows = properties.map(|property| vec![vocabulary.property_iri(property).clone()]).collect();
        let known = Table { variables: vec![property.clone()], rows };
        if !self.setting.has_open_properties {
            return self.main.tables.push(known);
        }
        // A property that only a column names is of the kind of its values.
        let [holder, value] =
            ["holder", "value"].map(|name| Term::Variable(format!("_:{name} {}", self.existential.len()).into()));
        let names = vocabulary.properties().map(|property| vocabulary.property_iri(property).clone());
        let has_kind = if kind == PropertyKind::Data {
            Atom::Value(value.clone(), rdfs::LITERAL.as_str().into())
        } else {
            Atom::Member(value.clone(), vec![Concept::THING])
        };
        let atoms = vec![
            Atom::Triple(holder, property.clone(), value),
            Atom::NoneOf(property.clone(), names.chain([rdf::TYPE.as_str().into()]).collect()),
            has_kind,
        ];
        let declared = Conjunction { tables: vec![known], ..Conjunction::default() };
        self.others.push(vec![declared, Conjunction { atoms, ..Conjunction::default() }]);
    }

    fn member(&mut self, term: &Term, class: &ClassPattern, ontology: &Ontology) -> Result<()> {
        match class {
            ClassPattern::Named(name) => {
                let written = name.as_iri().unwrap_or_default();
                let iri = ontology.vocabulary.resolve_datatype(written);
                let iri = iri.map_err(|error| error.or_at(&self.setting.query.place_of(written)))?;
                let concept = if built_in(iri) == Some("NamedIndividual") {
                    Some(Concept::THING)
                } else {
                    ontology.vocabulary.class(iri).map(Concept::Class)
                };
                let is_filler = self.existential.contains(term);
                self.main.atoms.extend(match concept {
                    _ if is_filler && matches!(built_in(iri), Some("Thing" | "Literal")) => None,
                    Some(concept) => Some(Atom::Member(term.clone(), vec![concept])),
                    None if is_filler && ontology.vocabulary.is_datatype(iri) => {
                        Some(Atom::Value(term.clone(), iri.into()))
                    }
                    None => Some(Atom::Triple(term.clone(), Term::iri(rdf::TYPE.as_str()), name.clone())),
                });
            }
            ClassPattern::Some(property, filler) => {
                // With a space in it, the name is none of the user's.
                let value = Term::Variable(format!("_:some {}", self.existential.len() + 1).into());
                self.existential.push(value.clone());
                let (subject, object) = if property.is_inverse { (&value, term) } else { (term, &value) };
                self.edge(subject, &property.name, object, ontology);
                self.restrict_property(&property.name, filler, ontology);
                self.member(&value, filler, ontology)?;
            }
            ClassPattern::All(parts) => parts.iter().try_for_each(|part| self.member(term, part, ontology))?,
            ClassPattern::Not(_) => {
                let place = self.setting.query.place_of(&format!("{}complementOf", crate::ontology::OWL));
                return Err(Diagnostic::unsupported("owl:complementOf as the class of an individual")
                    .at(&place)
                    .hint("use FILTER NOT EXISTS")
                    .into());
            }
        }
        Ok(())
    }
}

fn is_data_range(filler: &ClassPattern, ontology: &Ontology) -> bool {
    match filler {
        ClassPattern::Named(name) => {
            name.as_iri().is_some_and(|iri| built_in(iri) == Some("Literal") || ontology.vocabulary.is_datatype(iri))
        }
        ClassPattern::All(parts) => parts.iter().any(|part| is_data_range(part, ontology)),
        ClassPattern::Some(..) | ClassPattern::Not(_) => false,
    }
}
