//! The direct inclusions between roles and between concepts, as graphs of numbered nodes.
//!
//! Each property has two role nodes: its own, and then that of its inverse.
//! The concept nodes are the classes, and then an `∃role` for each role node.

use super::hierarchy::Edge;
use super::model::{Axiom, ClassId, Concept, Inclusion, PropertyId, PropertyKind, Role};
use super::reserved::DIFFERENT_FROM;
use super::vocabulary::Vocabulary;

pub(super) fn role_node(role: Role) -> usize {
    let forward = 2 * role.property.0;
    if role.is_inverse { forward + 1 } else { forward }
}

pub(super) fn node_role(node: usize) -> Role {
    Role { property: PropertyId(node / 2), is_inverse: node % 2 == 1 }
}

pub(super) fn concept_node(concept: Concept, vocabulary: &Vocabulary) -> usize {
    match concept {
        Concept::Class(class) => class.0,
        Concept::Exists(role) => vocabulary.classes().len() + role_node(role),
    }
}

pub(super) fn node_concept(node: usize, vocabulary: &Vocabulary) -> Concept {
    let classes = vocabulary.classes().len();
    if node < classes { Concept::Class(ClassId(node)) } else { Concept::Exists(node_role(node - classes)) }
}

/// Each inclusion, with the number of its axiom.
fn numbered_inclusions(axioms: &[Axiom]) -> impl Iterator<Item = (usize, &Inclusion)> {
    let numbered = axioms.iter().enumerate();
    numbered.flat_map(|(number, axiom)| axiom.inclusions.iter().map(move |inclusion| (number, inclusion)))
}

pub(super) fn role_edges(vocabulary: &Vocabulary, axioms: &[Axiom]) -> Vec<Vec<Edge>> {
    let mut edges = vec![Vec::new(); 2 * vocabulary.all_properties().len()];
    for (axiom, inclusion) in numbered_inclusions(axioms) {
        if let Inclusion::Role(sub, sup) = *inclusion {
            include_role(&mut edges, sub, sup, Some(axiom));
        }
    }

    // `owl:differentFrom` is symmetric without an axiom.
    if let Some(property) = vocabulary.property(DIFFERENT_FROM) {
        let different = Role::from(property);
        include_role(&mut edges, different, different.inverse(), None);
    }
    edges
}

/// Adds `sub ⊑ sup`, and with it `sub⁻ ⊑ sup⁻`.
pub(super) fn include_role(edges: &mut [Vec<Edge>], sub: Role, sup: Role, axiom: Option<usize>) {
    edges[role_node(sub)].push(Edge { sup: role_node(sup), axiom });
    edges[role_node(sub.inverse())].push(Edge { sup: role_node(sup.inverse()), axiom });
}

pub(super) fn concept_edges(vocabulary: &Vocabulary, axioms: &[Axiom], role_edges: &[Vec<Edge>]) -> Vec<Vec<Edge>> {
    let node = |concept| concept_node(concept, vocabulary);
    let to_thing = Edge { sup: node(Concept::THING), axiom: None };
    let mut edges = vec![vec![to_thing]; vocabulary.classes().len()];

    // `r ⊑ s` gives `∃r ⊑ ∃s`.
    for (role, superroles) in role_edges.iter().enumerate() {
        let mut outgoing = Vec::with_capacity(superroles.len() + 1);
        for edge in superroles {
            outgoing.push(Edge { sup: node(Concept::Exists(node_role(edge.sup))), axiom: edge.axiom });
        }
        if starts_at_individuals(node_role(role), vocabulary) {
            outgoing.push(to_thing);
        }
        edges.push(outgoing);
    }

    for (axiom, inclusion) in numbered_inclusions(axioms) {
        let mut include = |sub, sup| edges[node(sub)].push(Edge { sup: node(sup), axiom: Some(axiom) });
        match *inclusion {
            Inclusion::Concept(sub, sup) => include(sub, sup),
            Inclusion::Reflexive(property) => {
                let role = Role::from(property);
                include(Concept::THING, Concept::Exists(role));
                include(Concept::THING, Concept::Exists(role.inverse()));
            }
            Inclusion::Role(..)
            | Inclusion::DisjointConcepts(..)
            | Inclusion::DisjointRoles(..)
            | Inclusion::Irreflexive(_)
            | Inclusion::DataRange(..) => {}
        }
    }
    edges
}

/// Whether `∃role ⊑ owl:Thing`. The values of a data property are no individuals, and anything may have an annotation.
fn starts_at_individuals(role: Role, vocabulary: &Vocabulary) -> bool {
    let starts_at_values = role.is_inverse && vocabulary.is_data(role.property);
    !starts_at_values && *vocabulary.kind(role.property) != PropertyKind::Annotation
}
