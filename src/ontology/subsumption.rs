//! Decides `sub ⊑ sup` where a side is a restriction to a datatype, such as `∃:age.xsd:integer`.
//!
//! The hierarchy has only the restrictions that an axiom names, so any other stands for the basic concepts that it implies.

use super::classify::Ontology;
use super::datatypes;
use super::expression::ClassExpression;
use super::model::{Concept, PropertyKind, Role};

/// The individuals that have a value of `role` that is in each of the datatypes.
struct DataRestriction<'a> {
    role: Role,
    datatypes: Vec<&'a str>,
}

impl<'a> DataRestriction<'a> {
    fn of(expression: &'a ClassExpression) -> Option<Self> {
        let ClassExpression::Some(role, filler) = expression else { return None };
        let parts = if let ClassExpression::All(parts) = &**filler {
            parts.as_slice()
        } else {
            std::slice::from_ref(&**filler)
        };
        let mut datatypes = Vec::new();
        for part in parts {
            let ClassExpression::Datatype(datatype) = part else { return None };
            datatypes.push(&**datatype);
        }
        if role.is_inverse || datatypes.is_empty() { None } else { Some(Self { role: *role, datatypes }) }
    }
}

impl Ontology {
    /// Whether every member of `sub` is in `sup`. `None` if that is no axiom of OWL 2 QL, and cannot be decided here.
    pub fn entails_subclass(&self, sub: &ClassExpression, sup: &ClassExpression) -> Option<bool> {
        let implied = self.implied_concepts(sub)?;
        if let ClassExpression::All(parts) = sup {
            // Each part must be decidable, also after one that does not follow.
            let mut all_follow = true;
            for part in parts {
                all_follow &= self.entails_subclass(sub, part)?;
            }
            return Some(all_follow);
        }
        if let ClassExpression::Not(excluded) = sup {
            let both = [implied, self.implied_concepts(excluded)?].concat();
            return Some(self.have_no_member(&both));
        }

        // A nested restriction can come back to the individual, and ask for two of its concepts at once.
        let has_several_concepts = implied.len() > 1;
        if has_several_concepts && is_nested_restriction(sup) {
            return None;
        }
        if let Some(narrow) = DataRestriction::of(sub)
            && let Some(wide) = DataRestriction::of(sup)
            && self.is_narrower(&narrow, &wide)
        {
            return Some(true);
        }
        let follows_from_one = implied.iter().any(|&concept| self.entails(concept, sup));
        Some(follows_from_one || (has_several_concepts && self.have_no_member(&implied)))
    }

    /// The basic concepts from which all others of a member follow.
    /// `None` unless the expression is a basic concept or a restriction to datatypes.
    fn implied_concepts(&self, expression: &ClassExpression) -> Option<Vec<Concept>> {
        if let Some(concept) = expression.as_basic() {
            return Some(vec![concept]);
        }

        let restriction = DataRestriction::of(expression)?;
        let bounds = self.value_bounds(&restriction);
        let excludes_another = |bound: &&str| bounds.iter().any(|other| datatypes::are_disjoint(bound, other));
        if bounds.iter().any(excludes_another) {
            return Some(vec![Concept::NOTHING]);
        }

        let mut implied = vec![Concept::Exists(restriction.role)];
        for restricted in self.vocabulary.all_properties() {
            let PropertyKind::Restricted { property, datatype } = self.vocabulary.kind(restricted) else { continue };
            let named = DataRestriction { role: (*property).into(), datatypes: vec![&**datatype] };
            if self.is_narrower(&restriction, &named) {
                implied.push(Concept::Exists(restricted.into()));
            }
        }
        Some(implied)
    }

    /// The datatypes that the value is known to be in.
    fn value_bounds<'a>(&'a self, restriction: &DataRestriction<'a>) -> Vec<&'a str> {
        self.ranges(restriction.role.property).chain(restriction.datatypes.iter().copied()).collect()
    }

    fn is_narrower(&self, sub: &DataRestriction, sup: &DataRestriction) -> bool {
        let bounds = self.value_bounds(sub);
        let holds_the_value = |wider: &&str| bounds.iter().any(|bound| datatypes::is_subset(bound, wider));
        self.is_subrole(sub.role, sup.role) && sup.datatypes.iter().all(holds_the_value)
    }

    /// Whether no individual can be in all of the concepts.
    fn have_no_member(&self, concepts: &[Concept]) -> bool {
        concepts.iter().any(|&a| concepts.iter().any(|&b| self.are_disjoint(a, b)))
    }
}

/// Such as `∃:p.∃:q.:C`, whose filler is neither a basic concept nor a data range.
fn is_nested_restriction(expression: &ClassExpression) -> bool {
    let ClassExpression::Some(_, filler) = expression else { return false };
    !filler.is_data_range() && filler.as_basic().is_none()
}
