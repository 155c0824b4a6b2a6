//! Complete hierarchies of concepts and roles, and the concepts that can have no member.

use super::datatypes;
use super::edges::{self, concept_node, node_concept, node_role, role_node};
use super::hierarchy::Hierarchy;
use super::model::{Axiom, Concept, Inclusion, PropertyId, PropertyKind, Role, Stated};
use super::negative::Negative;
use super::vocabulary::{Axioms, Vocabulary};
use crate::diagnostic::{Diagnostic, Result};

/// A classified ontology. Its hierarchies follow the positive axioms; [`Self::is_satisfiable`] adds the negative ones.
pub struct Ontology {
    pub vocabulary: Vocabulary,
    pub axioms: Vec<Axiom>,
    pub stated: Stated,
    pub outside_profile: Vec<Diagnostic>,
    concepts: Hierarchy,
    roles: Hierarchy,
    /// The roles for which an axiom demands a value, sorted.
    pub(super) generating: Vec<Role>,
    reflexive: Vec<PropertyId>,
    negative: Negative,
    /// For each concept's node, whether the concept can have no member.
    unsatisfiable: Vec<bool>,
}

impl Ontology {
    /// Computes all inclusions that follow from the axioms.
    pub fn classify(unclassified: Axioms) -> Result<Self> {
        let Axioms { mut vocabulary, axioms, stated, outside_profile } = unclassified;
        let mut negative = Negative::default();
        let mut reflexive = Vec::new();
        let mut generating = Vec::new();
        for inclusion in axioms.iter().flat_map(|axiom| &axiom.inclusions) {
            match inclusion {
                Inclusion::Concept(_, Concept::Exists(role)) => generating.push(*role),
                Inclusion::Concept(_, Concept::Class(_)) | Inclusion::Role(..) => {}
                Inclusion::Reflexive(property) => reflexive.push(*property),
                Inclusion::Irreflexive(property) => negative.irreflexive.push(*property),
                Inclusion::DisjointConcepts(a, b) => negative.add_disjoint_concepts(*a, *b),
                Inclusion::DisjointRoles(a, b) => negative.add_disjoint_roles(*a, *b),
                Inclusion::DataRange(property, datatype) => negative.add_range(*property, datatype),
            }
        }
        generating.sort_unstable();
        generating.dedup();

        let mut role_edges = edges::role_edges(&vocabulary, &axioms);
        let mut roles = Hierarchy::new(role_edges.clone())?;
        settle_kinds(&mut vocabulary, &roles);
        let restricted = restricted_inclusions(&vocabulary, &roles, &negative);
        if !restricted.is_empty() {
            for (sub, sup) in restricted {
                edges::include_role(&mut role_edges, sub, sup, None);
            }
            roles = Hierarchy::new(role_edges.clone())?;
        }

        let concepts = Hierarchy::new(edges::concept_edges(&vocabulary, &axioms, &role_edges))?;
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
        concept_node(concept, &self.vocabulary)
    }

    fn concept(&self, node: usize) -> Concept {
        node_concept(node, &self.vocabulary)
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

    /// Whether it follows that no individual has the property with itself.
    pub fn is_irreflexive(&self, property: PropertyId) -> bool {
        let role = Role::from(property);
        if self.superroles(role).any(|sup| self.negative.irreflexive.contains(&sup.property)) {
            return true;
        }
        if self.are_disjoint(Concept::Exists(role), Concept::Exists(role.inverse())) {
            return true;
        }
        // A loop is an edge in both directions, and has the reflexive properties too.
        let mut roles_of_loop = [role, role.inverse()].into_iter().chain(self.reflexive_roles());
        roles_of_loop.any(|other| self.roles_clash(role, other))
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

    /// Whether an axiom makes a superconcept of `a` disjoint with one of `b`.
    fn concepts_clash(&self, a: Concept, b: Concept) -> bool {
        let mut excluded = self.superconcepts(a).filter_map(|sup| self.negative.concepts.get(&sup)).flatten();
        excluded.any(|&excluded| self.is_subconcept(b, excluded))
    }

    /// Whether an axiom makes a superrole of `a` disjoint with one of `b`, or their ranges share no value.
    fn roles_clash(&self, a: Role, b: Role) -> bool {
        let mut excluded = self.superroles(a).filter_map(|sup| self.negative.roles.get(&sup)).flatten();
        if excluded.any(|&excluded| self.is_subrole(b, excluded)) {
            return true;
        }
        let excludes_b = |range| self.ranges(b.property).any(|other| datatypes::are_disjoint(range, other));
        self.ranges(a.property).any(excludes_b)
    }

    /// The datatypes that hold all values of a property.
    pub fn ranges(&self, property: PropertyId) -> impl Iterator<Item = &str> {
        self.negative.ranges_of(self.superroles(property.into()))
    }

    /// Starts from the concepts that contradict themselves. What is below an empty concept is empty too,
    /// and so is the other end of an empty role.
    fn find_unsatisfiable(&self) -> Vec<bool> {
        let count = self.vocabulary.classes().len() + 2 * self.vocabulary.all_properties().len();
        let concepts = (0..count).map(|node| self.concept(node));
        let mut pending: Vec<Concept> = concepts.filter(|&concept| self.contradicts_itself(concept)).collect();

        let mut unsatisfiable = vec![false; count];
        while let Some(concept) = pending.pop() {
            let node = self.node(concept);
            if unsatisfiable[node] {
                continue;
            }
            unsatisfiable[node] = true;
            pending.extend(self.subconcepts(concept));
            if let Concept::Exists(role) = concept {
                pending.push(Concept::Exists(role.inverse()));
            }
        }
        unsatisfiable
    }

    fn contradicts_itself(&self, concept: Concept) -> bool {
        let is_impossible = match concept {
            Concept::NOTHING => true,
            Concept::THING => self.loops_clash(),
            Concept::Class(_) => false,
            Concept::Exists(role) => self.roles_clash(role, role),
        };
        is_impossible || self.concepts_clash(concept, concept)
    }

    /// Whether the loops that the reflexive properties give to every individual break an axiom.
    fn loops_clash(&self) -> bool {
        if self.negative.irreflexive.iter().any(|&property| self.is_reflexive(property)) {
            return true;
        }
        let clashes_with_another = |role| self.reflexive_roles().any(|other| self.roles_clash(role, other));
        self.reflexive_roles().any(clashes_with_another)
    }
}

/// A property that nothing declares is of the kind of its relatives, and otherwise an object property.
fn settle_kinds(vocabulary: &mut Vocabulary, roles: &Hierarchy) {
    for property in vocabulary.all_properties() {
        let node = role_node(property.into());
        let mut relatives = roles.above(node).chain(roles.below(node)).map(node_role);
        let is_data = relatives.any(|relative| *vocabulary.kind(relative.property) == PropertyKind::Data);
        let kind = if is_data { PropertyKind::Data } else { PropertyKind::Object };
        vocabulary.settle_kind(property, kind);
    }
}

/// A subproperty whose range lies in a datatype is included in the restriction to that datatype.
/// Gives each such subrole with its superrole.
fn restricted_inclusions(vocabulary: &Vocabulary, roles: &Hierarchy, negative: &Negative) -> Vec<(Role, Role)> {
    let mut found = Vec::new();
    for restricted in vocabulary.all_properties() {
        let PropertyKind::Restricted { property, datatype } = vocabulary.kind(restricted) else { continue };
        let is_within = |range: &str| datatypes::is_subset(range, datatype);

        for node in roles.below(role_node((*property).into())) {
            let sub = node_role(node);
            let has_range_within = negative.ranges_of(roles.above(node).map(node_role)).any(is_within);
            let is_restricted_within = matches!(vocabulary.kind(sub.property), PropertyKind::Restricted { datatype, .. } if is_within(datatype));
            if has_range_within || is_restricted_within {
                found.push((sub, restricted.into()));
            }
        }
    }
    found
}
