//! Complete hierarchies of concepts and roles, and the concepts that can have no member.

use super::hierarchy::{Edge, Hierarchy};
use super::{
    Axiom, Axioms, ClassId, Concept, DIFFERENT_FROM, Inclusion, PropertyId, PropertyKind, Role, Stated, Vocabulary,
    datatypes,
};
use crate::diagnostic::{Diagnostic, Result};
use rustc_hash::FxHashMap;

/// A classified ontology. Its hierarchies follow the positive axioms; [`Self::is_satisfiable`] adds the negative ones.
pub struct Ontology {
    pub vocabulary: Vocabulary,
    pub axioms: Vec<Axiom>,
    pub stated: Stated,
    pub outside_profile: Vec<Diagnostic>,
    concepts: Hierarchy,
    roles: Hierarchy,
    /// The roles for which an axiom demands a value.
    pub(super) generating: Vec<Role>,
    reflexive: Vec<PropertyId>,
    negative: Negative,
    unsatisfiable: Vec<bool>,
}

/// The negative axioms, by their first operand and in both directions.
#[derive(Default)]
struct Negative {
    concepts: FxHashMap<Concept, Vec<Concept>>,
    roles: FxHashMap<Role, Vec<Role>>,
    ranges: FxHashMap<PropertyId, Vec<std::sync::Arc<str>>>,
    irreflexive: Vec<PropertyId>,
}

fn role_node(role: Role) -> usize {
    2 * role.property.0 + usize::from(role.is_inverse)
}

fn node_role(node: usize) -> Role {
    Role { property: PropertyId(node / 2), is_inverse: node % 2 == 1 }
}

fn concept_node(concept: Concept, classes: usize) -> usize {
    match concept {
        Concept::Class(class) => class.0,
        Concept::Exists(role) => classes + role_node(role),
    }
}

impl Ontology {
    pub fn classify(Axioms { mut vocabulary, axioms, stated, outside_profile }: Axioms) -> Result<Self> {
        let inclusions = || {
            axioms.iter().enumerate().flat_map(|(at, axiom)| axiom.inclusions.iter().map(move |one| (one, Some(at))))
        };
        let (mut negative, mut reflexive, mut generating) = (Negative::default(), Vec::new(), Vec::new());
        let mut role_edges: Vec<Vec<Edge>> = vec![Vec::new(); 2 * vocabulary.all_properties().len()];
        let include_role = |edges: &mut Vec<Vec<Edge>>, sub: Role, sup: Role, axiom| {
            edges[role_node(sub)].push((role_node(sup), axiom));
            edges[role_node(sub.inverse())].push((role_node(sup.inverse()), axiom));
        };
        for (inclusion, axiom) in inclusions() {
            match *inclusion {
                Inclusion::Role(sub, sup) => include_role(&mut role_edges, sub, sup, axiom),
                Inclusion::Concept(_, Concept::Exists(role)) => generating.push(role),
                Inclusion::Concept(..) => {}
                Inclusion::Reflexive(property) => reflexive.push(property),
                _ => negative.add(inclusion),
            }
        }
        if let Some(different) = vocabulary.property(DIFFERENT_FROM).map(Role::from) {
            include_role(&mut role_edges, different, different.inverse(), None);
        }
        generating.sort_unstable();
        generating.dedup();
        let mut roles = Hierarchy::new(role_edges.clone())?;
        settle_kinds(&mut vocabulary, &roles);
        let restricted = restricted_inclusions(&vocabulary, &roles, &negative);
        if !restricted.is_empty() {
            restricted.into_iter().for_each(|(sub, sup)| include_role(&mut role_edges, sub, sup, None));
            roles = Hierarchy::new(role_edges.clone())?;
        }

        let classes = vocabulary.classes().len();
        let node = |concept| concept_node(concept, classes);
        let mut edges = vec![vec![(node(Concept::THING), None)]; classes];
        for (at, sups) in role_edges.iter().enumerate() {
            let role = node_role(at);
            let is_individual = !(role.is_inverse && vocabulary.is_data(role.property))
                && *vocabulary.kind(role.property) != PropertyKind::Annotation;
            let to_thing = is_individual.then_some((node(Concept::THING), None));
            edges.push(sups.iter().map(|&(sup, axiom)| (classes + sup, axiom)).chain(to_thing).collect());
        }
        for (inclusion, axiom) in inclusions() {
            match *inclusion {
                Inclusion::Concept(sub, sup) => edges[node(sub)].push((node(sup), axiom)),
                Inclusion::Reflexive(property) => {
                    edges[node(Concept::THING)].extend(
                        [Role::from(property), Role::from(property).inverse()]
                            .map(|role| (node(Concept::Exists(role)), axiom)),
                    );
                }
                _ => {}
            }
        }
        let concepts = Hierarchy::new(edges)?;
        let mut ontology = Self {
            vocabulary,
            axioms,
            stated,
            outside_profile,
            concepts,
            roles,
            generating,
            reflexive,
            negative,
            unsatisfiable: Vec::new(),
        };
        ontology.unsatisfiable = ontology.find_unsatisfiable();
        Ok(ontology)
    }

    fn node(&self, concept: Concept) -> usize {
        concept_node(concept, self.vocabulary.classes().len())
    }

    fn concept(&self, node: usize) -> Concept {
        node.checked_sub(self.vocabulary.classes().len())
            .map_or(Concept::Class(ClassId(node)), |role| Concept::Exists(node_role(role)))
    }

    pub fn is_subconcept(&self, sub: Concept, sup: Concept) -> bool {
        self.concepts.includes(self.node(sub), self.node(sup))
    }

    pub fn is_subrole(&self, sub: Role, sup: Role) -> bool {
        self.roles.includes(role_node(sub), role_node(sup))
    }

    pub fn superconcepts(&self, concept: Concept) -> impl Iterator<Item = Concept> + Clone {
        self.concepts.above(self.node(concept)).map(|node| self.concept(node))
    }

    pub fn subconcepts(&self, concept: Concept) -> impl Iterator<Item = Concept> + Clone {
        self.concepts.below(self.node(concept)).map(|node| self.concept(node))
    }

    pub fn superroles(&self, role: Role) -> impl Iterator<Item = Role> + Clone {
        self.roles.above(role_node(role)).map(node_role)
    }

    pub fn subroles(&self, role: Role) -> impl Iterator<Item = Role> + Clone {
        self.roles.below(role_node(role)).map(node_role)
    }

    /// The numbers of the axioms from which an inclusion follows.
    pub fn concept_proof(&self, sub: Concept, sup: Concept) -> Vec<usize> {
        self.concepts.proof(self.node(sub), self.node(sup))
    }

    pub fn role_proof(&self, sub: Role, sup: Role) -> Vec<usize> {
        self.roles.proof(role_node(sub), role_node(sup))
    }

    /// The roles that are declared reflexive, in both directions.
    pub fn reflexive_roles(&self) -> impl Iterator<Item = Role> + Clone {
        self.reflexive.iter().flat_map(|&property| [Role::from(property), Role::from(property).inverse()])
    }

    pub fn is_reflexive(&self, property: PropertyId) -> bool {
        self.reflexive_roles().any(|sub| self.is_subrole(sub, property.into()))
    }

    pub fn is_irreflexive(&self, property: PropertyId) -> bool {
        let role = Role::from(property);
        let ends = [role, role.inverse()].map(Concept::Exists);
        let is_declared = self.superroles(role).any(|sup| self.negative.irreflexive.contains(&sup.property));
        // A loop is an edge in both directions, and has the reflexive properties too.
        let mut along = [role, role.inverse()].into_iter().chain(self.reflexive_roles());
        is_declared || self.are_disjoint(ends[0], ends[1]) || along.any(|other| self.roles_clash(role, other))
    }

    pub fn is_satisfiable(&self, concept: Concept) -> bool {
        !self.unsatisfiable[self.node(concept)]
    }

    pub fn are_disjoint(&self, a: Concept, b: Concept) -> bool {
        !self.is_satisfiable(a) || !self.is_satisfiable(b) || self.concepts_clash(a, b)
    }

    pub fn are_disjoint_roles(&self, a: Role, b: Role) -> bool {
        let apart = |a, b| self.are_disjoint(Concept::Exists(a), Concept::Exists(b));
        self.roles_clash(a, b) || apart(a, b) || apart(a.inverse(), b.inverse())
    }

    fn concepts_clash(&self, a: Concept, b: Concept) -> bool {
        self.superconcepts(a)
            .filter_map(|sup| self.negative.concepts.get(&sup))
            .flatten()
            .any(|&excluded| self.is_subconcept(b, excluded))
    }

    fn roles_clash(&self, a: Role, b: Role) -> bool {
        let mut excluded = self.superroles(a).filter_map(|sup| self.negative.roles.get(&sup)).flatten();
        excluded.any(|&excluded| self.is_subrole(b, excluded))
            || self.ranges(a.property).any(|x| self.ranges(b.property).any(|y| datatypes::are_disjoint(x, y)))
    }

    /// The datatypes that hold all values of a property.
    pub fn ranges(&self, property: PropertyId) -> impl Iterator<Item = &str> {
        self.superroles(property.into())
            .filter_map(|sup| self.negative.ranges.get(&sup.property))
            .flatten()
            .map(|datatype| &**datatype)
    }

    fn find_unsatisfiable(&self) -> Vec<bool> {
        let count = self.vocabulary.classes().len() + 2 * self.vocabulary.all_properties().len();
        let clashes = |concept| match concept {
            Concept::NOTHING => true,
            Concept::Exists(role) if self.roles_clash(role, role) => true,
            Concept::THING if self.negative.irreflexive.iter().any(|&property| self.is_reflexive(property)) => true,
            Concept::THING
                if self.reflexive_roles().any(|a| self.reflexive_roles().any(|b| self.roles_clash(a, b))) =>
            {
                true
            }
            _ => self.concepts_clash(concept, concept),
        };
        let mut open: Vec<Concept> =
            (0..count).map(|node| self.concept(node)).filter(|&concept| clashes(concept)).collect();
        let mut unsatisfiable = vec![false; count];
        while let Some(concept) = open.pop() {
            if !std::mem::replace(&mut unsatisfiable[self.node(concept)], true) {
                open.extend(self.subconcepts(concept));
                open.extend(if let Concept::Exists(role) = concept {
                    Some(Concept::Exists(role.inverse()))
                } else {
                    None
                });
            }
        }
        unsatisfiable
    }
}

impl Negative {
    fn add(&mut self, inclusion: &Inclusion) {
        match *inclusion {
            Inclusion::DisjointConcepts(a, b) => {
                [(a, b), (b, a)].into_iter().for_each(|(a, b)| self.concepts.entry(a).or_default().push(b))
            }
            Inclusion::DisjointRoles(a, b) => {
                let pairs = [(a, b), (b, a), (a.inverse(), b.inverse()), (b.inverse(), a.inverse())];
                pairs.into_iter().for_each(|(a, b)| self.roles.entry(a).or_default().push(b));
            }
            Inclusion::Irreflexive(property) => self.irreflexive.push(property),
            Inclusion::DataRange(property, ref datatype) => {
                self.ranges.entry(property).or_default().push(datatype.clone())
            }
            _ => {}
        }
    }
}

/// A property that nothing declares is of the kind of its relatives, and otherwise an object property.
fn settle_kinds(vocabulary: &mut Vocabulary, roles: &Hierarchy) {
    for property in vocabulary.all_properties() {
        let node = role_node(property.into());
        let is_data = roles
            .above(node)
            .chain(roles.below(node))
            .any(|other| *vocabulary.kind(node_role(other).property) == PropertyKind::Data);
        vocabulary.settle_kind(property, if is_data { PropertyKind::Data } else { PropertyKind::Object });
    }
}

/// A subproperty whose range lies in a datatype is included in the restriction to that datatype.
fn restricted_inclusions(vocabulary: &Vocabulary, roles: &Hierarchy, negative: &Negative) -> Vec<(Role, Role)> {
    let mut found = Vec::new();
    for restricted in vocabulary.all_properties() {
        let PropertyKind::Restricted { property, datatype } = vocabulary.kind(restricted) else { continue };
        for sub in roles.below(role_node((*property).into())) {
            let own = if let PropertyKind::Restricted { datatype, .. } = vocabulary.kind(node_role(sub).property) {
                Some(datatype)
            } else {
                None
            };
            let mut ranges =
                roles.above(sub).filter_map(|sup| negative.ranges.get(&node_role(sup).property)).flatten().chain(own);
            found.extend(
                ranges
                    .any(|range| datatypes::is_subset(range, datatype))
                    .then_some((node_role(sub), restricted.into())),
            );
        }
    }
    found
}
