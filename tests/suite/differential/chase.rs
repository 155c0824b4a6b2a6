//! The chase of some triples, built only as far as a query walks into it, so that its depth needs no bound.
//!
//! It applies each axiom as a rule, and shares nothing with the engine's classification and rewriting.

use super::axioms::{Axiom, Concept, Constraint, Role, VALUE};
use super::world::Triple;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// A named term, or the anonymous one that these existential axioms lead to from there.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    pub name: String,
    pub path: Vec<usize>,
}

impl Node {
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), path: Vec::new() }
    }
}

/// All that holds of one node.
#[derive(Default)]
pub struct Surroundings {
    pub classes: BTreeSet<String>,
    pub edges: BTreeSet<((String, bool), Node)>,
}

impl Surroundings {
    fn is_in(&self, concept: Concept) -> bool {
        match concept {
            Concept::Class(class) => self.classes.contains(class),
            Concept::Exists(role) => !self.along(role).is_empty(),
        }
    }

    fn along(&self, role: Role) -> BTreeSet<Node> {
        self.edges.iter().filter(|(own, _)| (own.0.as_str(), own.1) == role).map(|(_, node)| node.clone()).collect()
    }

    fn link(&mut self, (property, is_inverse): Role, node: Node) {
        self.edges.insert(((property.into(), is_inverse), node));
    }
}

fn inverse((property, is_inverse): Role) -> Role {
    (property, !is_inverse)
}

pub struct Chase<'a> {
    asserted: &'a BTreeSet<Triple>,
    axioms: &'a [Axiom],
    known: RefCell<BTreeMap<Node, Rc<Surroundings>>>,
}

impl<'a> Chase<'a> {
    pub fn new(asserted: &'a BTreeSet<Triple>, axioms: &'a [Axiom]) -> Self {
        Self { asserted, axioms, known: RefCell::default() }
    }

    pub fn around(&self, node: &Node) -> Rc<Surroundings> {
        let mut known = self.known.borrow_mut();
        Rc::clone(known.entry(node.clone()).or_insert_with(|| Rc::new(self.completed(node))))
    }

    /// What the triples say of a named node, or what the axiom that made an anonymous one says.
    fn given(&self, node: &Node) -> Surroundings {
        let mut around = Surroundings::default();
        if let Some((&last, above)) = node.path.split_last() {
            let Axiom::Demands(_, role, filler) = self.axioms[last] else { unreachable!() };
            around.link(inverse(role), Node { name: node.name.clone(), path: above.to_vec() });
            if role != VALUE {
                around.classes.extend([filler.into(), "owl:Thing".into()]);
            }
            return around;
        }
        for [subject, predicate, object] in self.asserted {
            if *subject == node.name {
                around.classes.insert("owl:Thing".into());
                if predicate == "a" {
                    around.classes.insert(object.clone());
                } else {
                    around.edges.insert(((predicate.clone(), false), Node::named(object)));
                }
            }
            if *object == node.name && predicate != "a" {
                around.edges.insert(((predicate.clone(), true), Node::named(subject)));
                if predicate != VALUE.0 {
                    around.classes.insert("owl:Thing".into());
                }
            }
        }
        around
    }

    fn completed(&self, node: &Node) -> Surroundings {
        let mut around = self.given(node);
        loop {
            let before = around.classes.len() + around.edges.len();
            for (number, axiom) in self.axioms.iter().enumerate() {
                match *axiom {
                    Axiom::SubClass(sub, class) if around.is_in(sub) => _ = around.classes.insert(class.into()),
                    Axiom::Demands(sub, role, _) if around.is_in(sub) => {
                        around.link(role, Node { name: node.name.clone(), path: [&node.path[..], &[number]].concat() });
                    }
                    Axiom::Reflexive(property) if around.classes.contains("owl:Thing") => {
                        around.link((property, false), node.clone());
                        around.link((property, true), node.clone());
                    }
                    Axiom::SubRole(sub, sup) => {
                        for (sub, sup) in [(sub, sup), (inverse(sub), inverse(sup))] {
                            around.along(sub).into_iter().for_each(|other| around.link(sup, other));
                        }
                    }
                    _ => {}
                }
            }
            if around.classes.len() + around.edges.len() == before {
                return around;
            }
        }
    }

    /// The named individuals, and one anonymous node for each axiom that makes any. All others have a tree like one of these.
    pub fn representatives(&self) -> Vec<Node> {
        let mut individuals = BTreeSet::new();
        for [subject, predicate, object] in self.asserted {
            individuals.insert(Node::named(subject));
            if predicate != "a" && predicate != VALUE.0 {
                individuals.insert(Node::named(object));
            }
        }
        let mut nodes = Vec::from_iter(individuals);
        let mut at = 0;
        while let Some(node) = nodes.get(at) {
            for (_, next) in &self.around(node).edges {
                if !next.path.is_empty() && nodes.iter().all(|known| known.path.last() != next.path.last()) {
                    nodes.push(next.clone());
                }
            }
            at += 1;
        }
        nodes
    }

    pub fn violates(&self, constraint: Constraint) -> bool {
        self.representatives().iter().any(|node| {
            let around = self.around(node);
            let meet = |a, b| !around.along(a).is_disjoint(&around.along(b));
            match constraint {
                Constraint::DisjointConcepts(a, b) => around.is_in(a) && around.is_in(b),
                Constraint::Empty(concept) => around.is_in(concept),
                Constraint::DisjointRoles(a, b) => meet(a, b),
                Constraint::Asymmetric(property) => meet((property, false), (property, true)),
                Constraint::Irreflexive(property) => around.along((property, false)).contains(node),
            }
        })
    }
}
