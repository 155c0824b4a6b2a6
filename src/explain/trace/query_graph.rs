//! A query as a graph, and each tree witness as the anonymous part that it matches.

use super::patterns::terms;
use super::query::Describer;
use super::reasoning::Narrator;
use super::step::MOST_ITEMS;
use crate::ontology::{ClassId, Concept, PropertyKind, Role};
use crate::rewrite::{Atom, Event, Rewritten, Term};
use crate::sparql::ParsedQuery;
use indexmap::IndexMap;
use oxrdf::vocab::rdf;
use serde::Serialize;

/// The patterns of a query that ask about the data.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct QueryGraph {
    /// The subjects and objects.
    pub nodes: Vec<QueryNode>,
    /// The patterns between them.
    pub edges: Vec<QueryEdge>,
    /// The parts that anonymous individuals can match.
    pub witnesses: Vec<TreeWitness>,
}

/// What a subject or an object may be.
///
/// Later releases may add members, so give a `match` or `switch` on it a default case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NodeKind {
    /// A variable that binds terms of the data only.
    Named,
    /// A variable that an anonymous individual may match too.
    Existential,
    /// An IRI or a literal.
    Constant,
}

/// A subject or an object.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct QueryNode {
    /// The variable or constant as it is shown. No other node has this name.
    pub name: String,
    /// What can match the node.
    pub kind: NodeKind,
    /// The classes and datatypes that the query asks of the node.
    pub classes: Vec<String>,
}

/// A pattern between two nodes.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct QueryEdge {
    /// The name of the subject.
    pub from: String,
    /// The name of the object.
    pub to: String,
    /// The property or the path.
    pub label: String,
}

/// A part of the query that anonymous individuals can match.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct TreeWitness {
    /// The nodes that match the named individual at the top of the tree.
    pub roots: Vec<String>,
    /// The nodes that match anonymous individuals.
    pub interior: Vec<String>,
    /// The class expression whose members have such anonymous individuals below them.
    pub generator: String,
    /// A sentence with the axioms by which the anonymous individuals exist.
    pub reason: String,
    /// The named individual, then the anonymous ones.
    pub tree: Vec<AnonymousNode>,
}

/// An individual in the tree of a witness.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AnonymousNode {
    /// The position of its parent in the tree's list. Absent for the named individual.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parent: Option<usize>,
    /// The property that leads to it from its parent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<String>,
    /// The classes that the ontology puts it in.
    pub classes: Vec<String>,
    /// The nodes of the query that it matches.
    pub terms: Vec<String>,
}

impl Describer<'_> {
    /// The graph of the atoms after the step `ground` and of the property paths, with the witnesses among the events.
    pub fn graph(&self, query: &ParsedQuery, ground: &[Rewritten], events: &[Event]) -> QueryGraph {
        let narrator = self.narrator();
        let mut builder = GraphBuilder { narrator: &narrator, nodes: IndexMap::new(), edges: Vec::new() };
        for (atom, place) in atoms(query, ground).into_iter().take(MOST_ITEMS) {
            builder.add_atom(&atom, place);
        }

        let witnesses = events.iter().filter_map(|event| narrator.witness(event)).take(MOST_ITEMS).collect();
        QueryGraph { nodes: builder.nodes.into_values().collect(), edges: builder.edges, witnesses }
    }
}

/// Where the query has an atom.
#[derive(Clone, Copy)]
enum AtomPlace<'a> {
    /// In a basic graph pattern. Only variables outside its `answer` may match anonymous individuals.
    Pattern {
        answer: &'a [Term],
    },
    Path,
}

fn atoms<'a>(query: &ParsedQuery, ground: &'a [Rewritten]) -> Vec<(Atom, AtomPlace<'a>)> {
    let mut atoms = Vec::new();
    for pattern in ground {
        for conjunction in pattern.unions.iter().flatten() {
            for atom in &conjunction.atoms {
                atoms.push((atom.clone(), AtomPlace::Pattern { answer: &pattern.answer }));
            }
        }
    }
    for pattern in query.written_patterns() {
        if pattern.is_in_path {
            let [subject, property, object] = terms(&pattern);
            atoms.push((Atom::Triple(subject, property, object), AtomPlace::Path));
        }
    }
    atoms
}

struct GraphBuilder<'a> {
    narrator: &'a Narrator<'a>,
    /// The nodes by their names.
    nodes: IndexMap<String, QueryNode>,
    edges: Vec<QueryEdge>,
}

impl GraphBuilder<'_> {
    fn add_atom(&mut self, atom: &Atom, place: AtomPlace) {
        if let Atom::Value(term, datatype) = atom {
            let datatype = self.narrator.prefixes.shorten(datatype);
            self.node(term, place).classes.push(datatype);
            return;
        }
        let Some([subject, predicate, object]) = self.narrator.as_triple(atom) else { return };

        let names_a_class = predicate.as_iri() == Some(rdf::TYPE.as_str()) && matches!(object, Term::Constant(_));
        if names_a_class {
            let class = self.narrator.term(&object);
            self.node(&subject, place).classes.push(class);
            return;
        }

        let mut label = self.narrator.term(&predicate);
        if matches!(place, AtomPlace::Path) {
            label += " (in a path)";
        }
        let from = self.node(&subject, place).name.clone();
        let to = self.node(&object, place).name.clone();
        self.edges.push(QueryEdge { from, to, label });
    }

    /// The node of a term, which is added if it is new.
    fn node(&mut self, term: &Term, place: AtomPlace) -> &mut QueryNode {
        let kind = match (term, place) {
            (Term::Constant(_), _) => NodeKind::Constant,
            (Term::Variable(_), AtomPlace::Pattern { answer }) if !answer.contains(term) => NodeKind::Existential,
            (Term::Variable(_), _) => NodeKind::Named,
        };
        let name = self.narrator.term(term);
        self.nodes.entry(name.clone()).or_insert(QueryNode { name, kind, classes: Vec::new() })
    }
}

impl Narrator<'_> {
    /// The tree witness that an event applies, or `None` for another kind of event.
    fn witness(&self, event: &Event) -> Option<TreeWitness> {
        let Event::Witness { witness, .. } = event else { return None };
        let generator = self.concepts(&witness.generators);

        // Each individual is known by the roles that lead to it from the named one.
        let mut tree: IndexMap<&[Role], AnonymousNode> = IndexMap::new();
        let named = AnonymousNode { parent: None, role: None, classes: vec![generator.clone()], terms: Vec::new() };
        tree.insert(&[], named);
        for (term, place) in &witness.places {
            for depth in 1..=place.len() {
                let parent = tree.get_index_of(&place[..depth - 1]);
                tree.entry(&place[..depth]).or_insert_with(|| self.anonymous(parent, place[depth - 1]));
            }
            tree[&place[..]].terms.push(self.term(term));
        }

        Some(TreeWitness {
            roots: witness.roots.iter().map(|term| self.term(term)).collect(),
            interior: witness.interior.iter().map(|term| self.term(term)).collect(),
            generator,
            reason: self.firing(event).reason,
            tree: tree.into_values().collect(),
        })
    }

    /// The anonymous individual to which a role leads.
    fn anonymous(&self, parent: Option<usize>, role: Role) -> AnonymousNode {
        let vocabulary = &self.ontology.vocabulary;
        let mut classes = Vec::new();
        for concept in self.ontology.superconcepts(Concept::Exists(role.inverse())) {
            if matches!(concept, Concept::Class(class) if class != ClassId::THING) {
                classes.push(vocabulary.describe(concept, self.prefixes));
            }
        }

        // A property that only stands for a qualified existential is shown as the one that the user wrote.
        let shown = match vocabulary.kind(role.property) {
            PropertyKind::Witness { role: named, .. } if !role.is_inverse => *named,
            _ => role,
        };
        AnonymousNode { parent, role: Some(vocabulary.describe_role(shown, self.prefixes)), classes, terms: Vec::new() }
    }
}
