//! The anonymous part of the canonical model: the trees of individuals that existential axioms demand.
//!
//! An anonymous individual is known by the role of the edge that leads to it.

use super::{ClassExpression, Concept, Ontology, PropertyKind, Role, datatypes};

impl Ontology {
    /// The roles of the edges that can lead to an anonymous individual.
    pub fn generating_roles(&self) -> &[Role] {
        &self.generating
    }

    /// The roles for which a member of the concept must have a value.
    pub fn demanded_roles(&self, concept: Concept) -> impl Iterator<Item = Role> {
        self.superconcepts(concept).filter_map(|sup| match sup {
            Concept::Exists(role) if self.generating.binary_search(&role).is_ok() => Some(role),
            _ => None,
        })
    }

    /// The roles whose trees have one of these edges in them.
    pub fn roles_leading_to(&self, edges: &[Role]) -> Vec<Role> {
        let mut found = edges.to_vec();
        for at in 0.. {
            let Some(&role) = found.get(at) else { break };
            for sub in self.subconcepts(Concept::Exists(role)) {
                if let Concept::Exists(back) = sub
                    && self.generating.binary_search(&back.inverse()).is_ok()
                    && !found.contains(&back.inverse())
                {
                    found.push(back.inverse());
                }
            }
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
        let mut kept: Vec<Concept> = Vec::new();
        for candidate in candidates {
            if !kept.iter().any(|&other| self.covers(other, candidate)) {
                kept.retain(|&other| !self.covers(candidate, other));
                kept.push(candidate);
            }
        }
        kept
    }

    /// The T-mapping completes a class with all its subconcepts, but a property only with its subproperties.
    fn covers(&self, sup: Concept, sub: Concept) -> bool {
        match (sub, sup) {
            (Concept::Exists(sub), Concept::Exists(sup)) => self.is_subrole(sub, sup),
            (_, Concept::Exists(sup)) => self.is_reflexive(sup.property) && self.is_subconcept(sub, Concept::THING),
            _ => self.is_subconcept(sub, sup),
        }
    }

    /// Whether every member of a concept is in a class expression.
    pub fn entails(&self, sub: Concept, sup: &ClassExpression) -> bool {
        !self.is_satisfiable(sub) || self.holds_at(sub, &[], sup)
    }

    /// Whether the expression holds at the end of a path from a member of `root`.
    fn holds_at(&self, root: Concept, path: &[Role], expression: &ClassExpression) -> bool {
        let here = path.last().map_or(root, |role| Concept::Exists(role.inverse()));
        match expression {
            // A data value is no `owl:Thing`, but it meets a restriction that asks for nothing.
            &ClassExpression::THING => true,
            ClassExpression::Named(class) => self.is_subconcept(here, Concept::Class(*class)),
            ClassExpression::All(parts) => parts.iter().all(|part| self.holds_at(root, path, part)),
            ClassExpression::Not(inner) => inner.as_basic().is_some_and(|excluded| self.are_disjoint(here, excluded)),
            ClassExpression::Datatype(datatype) => {
                matches!(here, Concept::Exists(role) if role.is_inverse && self.ranges(role.property).any(|range| datatypes::is_subset(range, datatype)))
            }
            ClassExpression::Some(role, filler) => {
                let given = if let (Concept::Exists(own), []) = (root, path) { Some(own) } else { None };
                let mut children =
                    self.demanded_roles(here).chain(given).filter(|&child| self.is_subrole(child, *role));
                children.any(|child| self.holds_at(root, &[path, &[child]].concat(), filler))
                    || path.split_last().is_some_and(|(last, above)| {
                        self.is_subrole(last.inverse(), *role) && self.holds_at(root, above, filler)
                    })
                    || self.is_reflexive(role.property) && self.holds_at(root, path, filler)
            }
            ClassExpression::Any(_) | ClassExpression::Only(..) | ClassExpression::Beyond { .. } => false,
        }
    }
}
