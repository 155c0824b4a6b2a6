//! The anonymous part of the canonical model: the trees of individuals that existential axioms demand.
//!
//! An anonymous individual is known by the role of the edge that leads to it.

use super::classify::Ontology;
use super::datatypes;
use super::expression::ClassExpression;
use super::model::{Concept, PropertyKind, Role};

impl Ontology {
    /// The *generating roles*: the roles of the edges that can lead to an anonymous individual.
    /// `Student ⊑ ∃supervisedBy` makes `supervisedBy` one.
    pub fn generating_roles(&self) -> &[Role] {
        &self.generating
    }

    /// The roles for which a member of the concept must have a value.
    pub fn demanded_roles(&self, concept: Concept) -> impl Iterator<Item = Role> {
        self.superconcepts(concept).filter_map(|sup| match sup {
            Concept::Exists(role) if self.is_generating(role) => Some(role),
            Concept::Exists(_) | Concept::Class(_) => None,
        })
    }

    fn is_generating(&self, role: Role) -> bool {
        self.generating.binary_search(&role).is_ok()
    }

    /// The roles whose trees have one of these edges in them.
    pub fn roles_leading_to(&self, edges: &[Role]) -> Vec<Role> {
        let mut found = edges.to_vec();
        let mut next = 0;
        while let Some(&role) = found.get(next) {
            // With `∃parent⁻ ⊑ ∃role`, an edge of `role` leaves the end of each edge of `parent`.
            for sub in self.subconcepts(Concept::Exists(role)) {
                let Concept::Exists(back) = sub else { continue };
                let parent = back.inverse();
                if self.is_generating(parent) && !found.contains(&parent) {
                    found.push(parent);
                }
            }
            next += 1;
        }
        found
    }

    /// The fewest classes and properties whose triples in the T-mapping give all named members of these concepts.
    pub fn covering_concepts(&self, concepts: impl IntoIterator<Item = Concept>) -> Vec<Concept> {
        let has_triples = |concept: &Concept| match concept {
            Concept::Exists(role) => !matches!(self.vocabulary.kind(role.property), PropertyKind::Witness { .. }),
            Concept::Class(_) => true,
        };
        let mut candidates: Vec<Concept> =
            concepts.into_iter().flat_map(|concept| self.subconcepts(concept)).filter(has_triples).collect();
        candidates.sort_unstable();
        candidates.dedup();

        // A candidate stays unless another covers it.
        let mut kept: Vec<Concept> = Vec::new();
        for candidate in candidates {
            if !kept.iter().any(|&other| self.covers(other, candidate)) {
                kept.retain(|&other| !self.covers(candidate, other));
                kept.push(candidate);
            }
        }
        kept
    }

    /// Whether the triples of `sup` give all named members of `sub`.
    /// The T-mapping completes a class with all its subconcepts, but a property only with its subproperties.
    fn covers(&self, sup: Concept, sub: Concept) -> bool {
        match (sub, sup) {
            (Concept::Exists(sub), Concept::Exists(sup)) => self.is_subrole(sub, sup),
            (Concept::Class(_), Concept::Exists(sup)) => {
                self.is_reflexive(sup.property) && self.is_subconcept(sub, Concept::THING)
            }
            (_, Concept::Class(_)) => self.is_subconcept(sub, sup),
        }
    }

    /// Whether every member of a concept is in a class expression.
    pub fn entails(&self, sub: Concept, sup: &ClassExpression) -> bool {
        !self.is_satisfiable(sub) || self.holds_at(sub, &[], sup)
    }

    /// Whether the expression holds at the end of a path from a member of `root`.
    fn holds_at(&self, root: Concept, path: &[Role], expression: &ClassExpression) -> bool {
        let here = concept_at(root, path);
        match expression {
            // As a filler, `owl:Thing` asks for nothing, so a data value meets it too.
            &ClassExpression::THING => true,
            ClassExpression::Named(class) => self.is_subconcept(here, Concept::Class(*class)),
            ClassExpression::All(parts) => parts.iter().all(|part| self.holds_at(root, path, part)),
            ClassExpression::Not(inner) => inner.as_basic().is_some_and(|excluded| self.are_disjoint(here, excluded)),
            ClassExpression::Datatype(datatype) => {
                let Concept::Exists(Role { property, is_inverse: true }) = here else { return false };
                self.ranges(property).any(|range| datatypes::is_subset(range, datatype))
            }
            ClassExpression::Some(role, filler) => self.has_value_at(root, path, *role, filler),
            ClassExpression::Any(_) | ClassExpression::Only(..) | ClassExpression::Beyond { .. } => false,
        }
    }

    /// Whether `∃role.filler` holds at the end of a path. The value may be a child, the parent or the individual itself.
    fn has_value_at(&self, root: Concept, path: &[Role], role: Role, filler: &ClassExpression) -> bool {
        // A member of `∃r` has an edge of `r`, even if no axiom demands one.
        let given = match root {
            Concept::Exists(given) if path.is_empty() => Some(given),
            Concept::Exists(_) | Concept::Class(_) => None,
        };
        for child in self.demanded_roles(concept_at(root, path)).chain(given) {
            if self.is_subrole(child, role) && self.holds_at(root, &[path, &[child]].concat(), filler) {
                return true;
            }
        }

        if let Some((last, to_parent)) = path.split_last()
            && self.is_subrole(last.inverse(), role)
            && self.holds_at(root, to_parent, filler)
        {
            return true;
        }
        self.is_reflexive(role.property) && self.holds_at(root, path, filler)
    }
}

/// The concept that tells all that is known of the individual at the end of a path.
fn concept_at(root: Concept, path: &[Role]) -> Concept {
    match path.last() {
        Some(role) => Concept::Exists(role.inverse()),
        None => root,
    }
}
