//! Disjoint properties need different values, and a datatype such as `xsd:boolean` can run out of them.
//! OWL 2 QL leaves such datatypes out for that reason, and the checks do not count values.

use crate::algebra::ValueSpace;
use crate::diagnostic::{Code, Diagnostic, Prefixes};
use crate::ontology::{Inclusion, Ontology, Role};

/// A warning for each disjointness of a property that must have a value, and has only a few to choose from.
pub fn too_few_values(ontology: &Ontology, prefixes: &Prefixes) -> Vec<Diagnostic> {
    let scarce: Vec<Role> =
        ontology.generating_roles().iter().copied().filter(|&role| has_few_values(role, ontology)).collect();
    let mut warnings = Vec::new();
    for axiom in &ontology.axioms {
        let [Inclusion::DisjointRoles(a, b)] = axiom.inclusions[..] else { continue };
        let is_needed = |side: &Role| scarce.iter().any(|&role| ontology.is_subrole(role, *side));
        if let Some(role) = [a, b].into_iter().find(is_needed) {
            let property = ontology.vocabulary.describe_role(role, prefixes);
            let problem = format!("{} could not be checked for the values that {property} must have", axiom.text);
            let hint = "its range has few values, which is outside OWL 2 QL";
            warnings.push(Diagnostic::warning(Code::Unchecked, problem).at(&axiom.span).hint(hint));
        }
    }
    warnings
}

fn has_few_values(role: Role, ontology: &Ontology) -> bool {
    let mut ranges = ontology.ranges(role.property).filter_map(ValueSpace::of);
    let common = ranges.try_fold(ValueSpace::Literals, ValueSpace::intersection);
    common.is_none_or(|space| space.size().is_some_and(|size| size <= 1 << 16))
}
