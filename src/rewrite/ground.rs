//! From a basic graph pattern to a conjunctive query: axiom patterns become tables of names, and class expressions atoms.
//!
//! | pattern | grounded |
//! |---|---|
//! | `?x a :Student` | `Student(?x)` |
//! | `?x a [ owl:onProperty :takes ; owl:someValuesFrom :Course ]` | `takes(?x, _:v), Course(_:v)` |
//! | `?c rdfs:subClassOf :Student . ?x a ?c` | a table of the subclasses `?c`, joined with `?x a ?c` |
//!
//! A class or property variable stays in its atom and joins its table, so all instantiations share the data part.

use super::axiom_patterns::{AxiomPattern, recognize, solve};
use super::class_expressions::{ClassPattern, Expressions, PropertyPattern};
use super::query::{Atom, Conjunction, Rewritten, Table, Term};
use super::setting::{Reasoning, Setting};
use super::triple::Triple;
use crate::diagnostic::{Diagnostic, Result};
use crate::ontology::{Concept, DIFFERENT_FROM, OWL, Ontology, PropertyKind, built_in};
use crate::sparql::{Occurrences, ParsedQuery, Uses};
use indexmap::IndexSet;
use oxrdf::vocab::{rdf, rdfs};
use spargebra::term::TriplePattern;

/// A basic graph pattern after *grounding*, which answers its patterns about the ontology and makes atoms of the
/// others.
#[derive(Clone)]
pub struct Ground {
    /// The first union has one member: the main conjunctive query, which is left to rewrite.
    pub query: Rewritten,
    /// How many triples of the pattern ask about the ontology.
    pub axiom_patterns: usize,
}

/// Grounds one basic graph pattern. Only the mode `certain` reads the `uses`.
pub fn ground(patterns: &[TriplePattern], uses: &Uses, setting: Setting) -> Result<Ground> {
    let distinct: IndexSet<Triple> = patterns.iter().map(Triple::from).collect();
    let mut triples: Vec<Triple> = distinct.into_iter().collect();

    let mut grounder = Grounder {
        setting,
        main: Conjunction::default(),
        other_unions: Vec::new(),
        fillers: Vec::new(),
        axiom_patterns: 0,
    };
    match setting.ontology {
        None => grounder.main.atoms = triples.into_iter().map(Triple::into_atom).collect(),
        Some(ontology) => {
            let expressions = Expressions::extract(&mut triples, setting.query)?;
            expressions.refuse_datatype_variables(&ontology.vocabulary)?;
            grounder.add_triples(&triples, &expressions, ontology)?;
        }
    }

    let mut unions = vec![vec![grounder.main]];
    unions.extend(grounder.other_unions);
    let answer = answer_variables(&unions, patterns, uses, setting.reasoning);
    Ok(Ground { query: Rewritten { answer, unions }, axiom_patterns: grounder.axiom_patterns })
}

/// The variables that the pattern itself has. Under `certain`, only those that the rest of the query uses.
fn answer_variables(
    unions: &[Vec<Conjunction>],
    patterns: &[TriplePattern],
    uses: &Uses,
    reasoning: Reasoning,
) -> Vec<Term> {
    let written = Occurrences::in_triples(patterns);
    let terms: IndexSet<&Term> = unions.iter().flatten().flat_map(Conjunction::terms).collect();

    let mut answer = Vec::new();
    for term in terms {
        let Some(name) = term.as_variable() else {
            continue;
        };
        let may_be_anonymous = reasoning == Reasoning::Certain && !uses.is_used_outside(patterns, name);
        if written.count(name) > 0 && !may_be_anonymous {
            answer.push(term.clone());
        }
    }
    answer
}

/// The names for which the ontology entails a triple. `None` if the triple is not about the ontology.
pub fn entailed_names(triple: Triple, query: &ParsedQuery, ontology: &Ontology) -> Result<Option<Vec<Table>>> {
    let no_expressions = Expressions::extract(&mut Vec::new(), query)?;
    let patterns = recognize(&triple, &no_expressions).map_err(|error| error.or_at(&triple.place_in(query)))?;
    let Some(patterns) = patterns else {
        return Ok(None);
    };
    let tables = solve(patterns, ontology).map_err(|error| error.or_at(&triple.place_in(query)))?;
    Ok(Some(tables))
}

/// The state of grounding one basic graph pattern.
struct Grounder<'a> {
    setting: Setting<'a>,
    main: Conjunction,
    /// Unions that are joined with `main`, and are not rewritten.
    other_unions: Vec<Vec<Conjunction>>,
    /// The existential variables that stand for the values in `owl:someValuesFrom` restrictions.
    fillers: Vec<Term>,
    axiom_patterns: usize,
}

impl Grounder<'_> {
    fn add_triples(&mut self, triples: &[Triple], expressions: &Expressions, ontology: &Ontology) -> Result<()> {
        let query = self.setting.query;
        // Axiom patterns may share variables, so they are solved together at the end.
        let mut conditions: Vec<AxiomPattern> = Vec::new();
        let mut first_place = None;

        for triple in triples {
            let name = class_or_property(triple);
            let place = || query.place_of(name);
            let recognized = recognize(triple, expressions).map_err(|error| error.or_at(&place()))?;
            let Some(patterns) = recognized else {
                self.add_data_pattern(triple, expressions, ontology)?;
                continue;
            };

            self.axiom_patterns += 1;
            if self.may_be_in_data(triple) {
                let tables = solve(patterns, ontology).map_err(|error| error.or_at(&place()))?;
                let entailed = Conjunction::of_tables(tables);
                let mapped = Conjunction::of_atoms(vec![triple.clone().into_atom()]);
                self.other_unions.push(vec![entailed, mapped]);
            } else {
                first_place.get_or_insert_with(place);
                conditions.extend(patterns);
            }
        }

        if let Some(place) = first_place {
            let tables = solve(conditions, ontology).map_err(|error| error.or_at(&place))?;
            self.main.tables.extend(tables);
        }
        Ok(())
    }

    /// Whether the data can match an axiom pattern too, as where a mapping produces `rdfs:subClassOf` triples.
    fn may_be_in_data(&self, triple: &Triple) -> bool {
        let name = class_or_property(triple);
        let has_blank_node = triple.subject.is_blank() || triple.object.is_blank();
        name == DIFFERENT_FROM || ((self.setting.is_mapped)(name) && !has_blank_node)
    }

    fn add_data_pattern(&mut self, triple: &Triple, expressions: &Expressions, ontology: &Ontology) -> Result<()> {
        if triple.is_typing() {
            let class = expressions.class(&triple.object)?;
            return self.add_member(&triple.subject, &class, ontology);
        }
        self.add_edge(&triple.subject, &triple.predicate, &triple.object, ontology);
        Ok(())
    }

    fn add_edge(&mut self, subject: &Term, predicate: &Term, object: &Term, ontology: &Ontology) {
        let property = predicate.as_iri().and_then(|iri| ontology.vocabulary.property(iri));
        let atom = match property {
            Some(property) => Atom::Edge(subject.clone(), property, object.clone()),
            None => Atom::Triple(subject.clone(), predicate.clone(), object.clone()),
        };
        self.main.atoms.push(atom);
    }

    /// Adds the atoms which say that a term is in a class.
    fn add_member(&mut self, term: &Term, class: &ClassPattern, ontology: &Ontology) -> Result<()> {
        match class {
            ClassPattern::Named(name) => self.add_named_class(term, name, ontology),
            ClassPattern::Some(property, filler) => self.add_restriction(term, property, filler, ontology),
            ClassPattern::All(parts) => {
                for part in parts {
                    self.add_member(term, part, ontology)?;
                }
                Ok(())
            }
            ClassPattern::Not(_) => {
                let place = self.setting.query.place_of(&format!("{OWL}complementOf"));
                let problem = Diagnostic::unsupported("owl:complementOf as the class of an individual");
                Err(problem.at(&place).hint("use FILTER NOT EXISTS").into())
            }
        }
    }

    /// `class` is an IRI or a variable.
    fn add_named_class(&mut self, term: &Term, class: &Term, ontology: &Ontology) -> Result<()> {
        let vocabulary = &ontology.vocabulary;
        let written = class.as_iri().unwrap_or_default();
        let iri =
            vocabulary.resolve_datatype(written).map_err(|error| error.or_at(&self.setting.query.place_of(written)))?;

        let is_filler = self.fillers.contains(term);
        if is_filler && matches!(built_in(iri), Some("Thing" | "Literal")) {
            // The restriction is unqualified, so any value will do.
            return Ok(());
        }

        let atom = if built_in(iri) == Some("NamedIndividual") {
            Atom::Member(term.clone(), vec![Concept::THING])
        } else if let Some(id) = vocabulary.class(iri) {
            Atom::Member(term.clone(), vec![Concept::Class(id)])
        } else if is_filler && vocabulary.is_datatype(iri) {
            Atom::Value(term.clone(), iri.into())
        } else {
            Atom::Triple(term.clone(), Term::iri(rdf::TYPE.as_str()), class.clone())
        };
        self.main.atoms.push(atom);
        Ok(())
    }

    /// `term` is in `∃property.filler`: it has an edge to a new existential variable, which is in the filler.
    fn add_restriction(
        &mut self,
        term: &Term,
        property: &PropertyPattern,
        filler: &ClassPattern,
        ontology: &Ontology,
    ) -> Result<()> {
        // No variable of the user's can have a space in its name, so this one cannot clash.
        let value = Term::Variable(format!("_:some {}", self.fillers.len() + 1).into());
        self.fillers.push(value.clone());

        if property.is_inverse {
            self.add_edge(&value, &property.name, term, ontology);
        } else {
            self.add_edge(term, &property.name, &value, ontology);
        }
        if property.name.is_variable() {
            self.restrict_property_variable(&property.name, filler, ontology);
        }
        self.add_member(&value, filler, ontology)
    }

    /// A variable in `owl:onProperty` is an object property, or a data property if the filler is a datatype.
    fn restrict_property_variable(&mut self, variable: &Term, filler: &ClassPattern, ontology: &Ontology) {
        let kind = if is_data_range(filler, ontology) { PropertyKind::Data } else { PropertyKind::Object };
        let vocabulary = &ontology.vocabulary;
        let mut declared = Table { variables: vec![variable.clone()], rows: Vec::new() };
        for property in vocabulary.properties() {
            if *vocabulary.kind(property) == kind {
                declared.rows.push(vec![vocabulary.property_iri(property).clone()]);
            }
        }

        if self.setting.has_open_properties {
            let undeclared = self.undeclared_properties(variable, &kind, ontology);
            self.other_unions.push(vec![Conjunction::of_tables(vec![declared]), undeclared]);
        } else {
            self.main.tables.push(declared);
        }
    }

    /// The query for the properties of a kind that only a column names. Their values tell their kind.
    fn undeclared_properties(&self, variable: &Term, kind: &PropertyKind, ontology: &Ontology) -> Conjunction {
        let number = self.fillers.len();
        let holder = Term::Variable(format!("_:holder {number}").into());
        let value = Term::Variable(format!("_:value {number}").into());

        let vocabulary = &ontology.vocabulary;
        let mut excluded: Vec<_> =
            vocabulary.properties().map(|property| vocabulary.property_iri(property).clone()).collect();
        excluded.push(rdf::TYPE.as_str().into());

        let has_kind = if *kind == PropertyKind::Data {
            Atom::Value(value.clone(), rdfs::LITERAL.as_str().into())
        } else {
            Atom::Member(value.clone(), vec![Concept::THING])
        };
        let is_used = Atom::Triple(holder, variable.clone(), value);
        let is_undeclared = Atom::NoneOf(variable.clone(), excluded);
        Conjunction::of_atoms(vec![is_used, is_undeclared, has_kind])
    }
}

/// The IRI of the class in `?x a :C`, or of the property in any other triple. Empty for a variable.
fn class_or_property(triple: &Triple) -> &str {
    let term = if triple.is_typing() { &triple.object } else { &triple.predicate };
    term.as_iri().unwrap_or_default()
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
