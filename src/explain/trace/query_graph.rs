//! A query as a graph, and each tree witness as the anonymous part that it matches.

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
    /// Unique in the graph.
    pub name: String,
    /// What it may be.
    pub kind: NodeKind,
    /// Those that the query puts it in.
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
    /// The nodes that are the named individual above them.
    pub roots: Vec<String>,
    /// The nodes that they match.
    pub interior: Vec<String>,
    /// What a named individual must be to have them.
    pub generator: String,
    /// The axioms that demand them.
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
    /// Its position in the tree's list. Nothing for the named individual.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parent: Option<usize>,
    /// What leads to it from its parent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<String>,
    /// Those that the ontology puts it in.
    pub classes: Vec<String>,
    /// The nodes of the query that it matches.
    pub terms: Vec<String>,
}

impl Describer<'_> {
    pub fn graph(&self, query: &ParsedQuery, ground: &[Rewritten], events: &[Event]) -> QueryGraph {
        let (narrator, mut nodes, mut edges) = (self.narrator(), IndexMap::<String, QueryNode>::new(), Vec::new());
        let atoms = ground.iter().flat_map(|pattern| {
            let all = pattern.unions.iter().flatten().flat_map(|query| &query.atoms);
            all.map(|atom| (atom.clone(), Some(&pattern.answer)))
        });
        let in_paths = query.written_patterns().into_iter().filter(|pattern| pattern.is_in_path).map(|pattern| {
            let [subject, property, object] = super::patterns::terms(&pattern);
            (Atom::Triple(subject, property, object), None)
        });
        for (atom, answer) in atoms.chain(in_paths).take(MOST_ITEMS) {
            let mut node = |term: &Term, class: Option<String>| {
                let (name, is_named) = (narrator.term(term), answer.is_none_or(|answer| answer.contains(term)));
                let kind = match term {
                    Term::Constant(_) => NodeKind::Constant,
                    _ if is_named => NodeKind::Named,
                    _ => NodeKind::Existential,
                };
                let new = QueryNode { name: name.clone(), kind, classes: Vec::new() };
                nodes.entry(name.clone()).or_insert(new).classes.extend(class);
                name
            };
            match (narrator.as_triple(&atom), &atom) {
                (Some([member, predicate, class @ Term::Constant(_)]), _)
                    if predicate.as_iri() == Some(rdf::TYPE.as_str()) =>
                {
                    node(&member, Some(narrator.term(&class)));
                }
                (Some([subject, predicate, object]), _) => {
                    let label = narrator.term(&predicate) + if answer.is_none() { " (in a path)" } else { "" };
                    edges.push(QueryEdge { from: node(&subject, None), to: node(&object, None), label });
                }
                (None, Atom::Value(term, datatype)) => _ = node(term, Some(self.prefixes.shorten(datatype))),
                _ => {}
            }
        }
        let witnesses = events.iter().filter_map(|event| narrator.witness(event)).take(MOST_ITEMS).collect();
        QueryGraph { nodes: nodes.into_values().collect(), edges, witnesses }
    }
}

impl Narrator<'_> {
    fn witness(&self, event: &Event) -> Option<TreeWitness> {
        let Event::Witness { witness, .. } = event else { return None };
        let generator = self.concepts(&witness.generators);
        let top = AnonymousNode { parent: None, role: None, classes: vec![generator.clone()], terms: Vec::new() };
        let mut tree = IndexMap::<&[Role], AnonymousNode>::from([(&[][..], top)]);
        for (term, place) in &witness.places {
            for depth in 1..=place.len() {
                let parent = tree.get_index_of(&place[..depth - 1]);
                tree.entry(&place[..depth]).or_insert_with(|| self.anonymous(parent, place[depth - 1]));
            }
            tree[&place[..]].terms.push(self.term(term));
        }
        let names = |terms: &[Term]| terms.iter().map(|term| self.term(term)).collect();
        let (roots, interior) = (names(&witness.roots), names(&witness.interior));
        Some(TreeWitness {
            roots,
            interior,
            generator,
            reason: self.firing(event).reason,
            tree: tree.into_values().collect(),
        })
    }

    fn anonymous(&self, parent: Option<usize>, role: Role) -> AnonymousNode {
        let vocabulary = &self.ontology.vocabulary;
        let is_shown = |class: &Concept| matches!(class, Concept::Class(id) if *id != ClassId::THING);
        let classes = self.ontology.superconcepts(Concept::Exists(role.inverse())).filter(is_shown);
        let shown = match vocabulary.kind(role.property) {
            PropertyKind::Witness { role: named, .. } if !role.is_inverse => *named,
            _ => role,
        };
        AnonymousNode {
            parent,
            role: Some(vocabulary.describe_role(shown, self.prefixes)),
            classes: classes.map(|class| vocabulary.describe(class, self.prefixes)).collect(),
            terms: Vec::new(),
        }
    }
}
