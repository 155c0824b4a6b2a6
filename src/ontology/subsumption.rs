//! Decides `sub ⊑ sup` where a side is a restriction to a datatype, such as `∃:age.xsd:integer`.
//!
//! The hierarchy has only the restrictions that an axiom names, so any other stands for the basic concepts that it implies.

use super::{ClassExpression, Concept, Ontology, PropertyKind, Role, datatypes};

/// All that have a value of `role` that is in each of the datatypes.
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
        match sup {
            ClassExpression::All(parts) => {
                parts.iter().try_fold(true, |so_far, part| Some(self.entails_subclass(sub, part)? && so_far))
            }
            ClassExpression::Not(inner) => {
                Some(self.have_no_member(&[implied, self.implied_concepts(inner)?].concat()))
            }
            // A nested restriction can come back to the individual, and ask for two of its concepts at once.
            ClassExpression::Some(_, filler)
                if implied.len() > 1 && !filler.is_data_range() && filler.as_basic().is_none() =>
            {
                None
            }
            _ => {
                let restrictions = DataRestriction::of(sub).zip(DataRestriction::of(sup));
                let is_narrower = restrictions.is_some_and(|(sub, sup)| self.is_narrower(&sub, &sup));
                let follows = implied.iter().any(|&concept| self.entails(concept, sup));
                Some(is_narrower || follows || implied.len() > 1 && self.have_no_member(&implied))
            }
        }
    }

    /// The basic concepts from which all others of a member follow.
    fn implied_concepts(&self, expression: &ClassExpression) -> Option<Vec<Concept>> {
        if let Some(concept) = expression.as_basic() {
            return Some(vec![concept]);
        }
        let own = DataRestriction::of(expression)?;
        let bounds = self.value_bounds(&own);
        if bounds.iter().any(|a| bounds.iter().any(|b| datatypes::are_disjoint(a, b))) {
            return Some(vec![Concept::NOTHING]);
        }
        let mut implied = vec![Concept::Exists(own.role)];
        for restricted in self.vocabulary.all_properties() {
            if let PropertyKind::Restricted { property, datatype } = self.vocabulary.kind(restricted)
                && self.is_narrower(&own, &DataRestriction { role: (*property).into(), datatypes: vec![&**datatype] })
            {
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

    fn have_no_member(&self, concepts: &[Concept]) -> bool {
        concepts.iter().any(|&a| concepts.iter().any(|&b| self.are_disjoint(a, b)))
    }
}
