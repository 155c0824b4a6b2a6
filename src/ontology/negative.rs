//! The *negative axioms*, which say what cannot be, such as that two classes are disjoint.

use super::model::{Concept, PropertyId, Role};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The negative axioms, by their first operand. A disjointness is there in both directions.
#[derive(Default)]
pub(super) struct Negative {
    pub concepts: FxHashMap<Concept, Vec<Concept>>,
    pub roles: FxHashMap<Role, Vec<Role>>,
    /// The datatypes outside which a property has no values.
    ranges: FxHashMap<PropertyId, Vec<Arc<str>>>,
    pub irreflexive: Vec<PropertyId>,
}

impl Negative {
    pub fn add_disjoint_concepts(&mut self, a: Concept, b: Concept) {
        self.concepts.entry(a).or_default().push(b);
        self.concepts.entry(b).or_default().push(a);
    }

    pub fn add_disjoint_roles(&mut self, a: Role, b: Role) {
        self.roles.entry(a).or_default().push(b);
        self.roles.entry(b).or_default().push(a);
        self.roles.entry(a.inverse()).or_default().push(b.inverse());
        self.roles.entry(b.inverse()).or_default().push(a.inverse());
    }

    pub fn add_range(&mut self, property: PropertyId, datatype: &Arc<str>) {
        self.ranges.entry(property).or_default().push(Arc::clone(datatype));
    }

    /// The ranges that axioms state for any of these roles.
    pub fn ranges_of(&self, roles: impl Iterator<Item = Role>) -> impl Iterator<Item = &str> {
        let ranges = roles.filter_map(|role| self.ranges.get(&role.property)).flatten();
        ranges.map(|datatype| &**datatype)
    }
}
