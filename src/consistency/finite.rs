//! Warns where consistency depends on counting values, which the checks do not do.
//!
//! Disjoint properties need different values, and a datatype such as `xsd:boolean` can run out of them.
//! OWL 2 QL leaves such datatypes out for that reason.

use crate::algebra::ValueSpace;
use crate::diagnostic::{Code, Diagnostic, Prefixes};
use crate::ontology::{Inclusion, Ontology, Role};

/// No ontology has enough disjoint properties to use up a datatype with more values than this.
const FEW_VALUES: usize = 1 << 16;

/// A warning for each disjointness of a property that must have a value, and has only a few to choose from.
pub fn too_few_values(ontology: &Ontology, prefixes: &Prefixes) -> Vec<Diagnostic> {
    let mut scarce = ontology.generating_roles().to_vec();
    scarce.retain(|&role| has_few_values(role, ontology));

    let mut warnings = Vec::new();
    for axiom in &ontology.axioms {
        let [Inclusion::DisjointRoles(first, second)] = axiom.inclusions[..] else {
            continue;
        };
        let is_needed = |side: &Role| scarce.iter().any(|&role| ontology.is_subrole(role, *side));
        if let Some(role) = [first, second].into_iter().find(is_needed) {
            let property = ontology.vocabulary.describe_role(role, prefixes);
            let problem = format!("{} could not be checked for the values that {property} must have", axiom.text);
            let hint = "its range has few values, which is outside OWL 2 QL";
            warnings.push(Diagnostic::warning(Code::Unchecked, problem).at(&axiom.span).hint(hint));
        }
    }
    warnings
}

fn has_few_values(role: Role, ontology: &Ontology) -> bool {
    match possible_values(role, ontology) {
        Some(space) => space.size().is_some_and(|size| size <= FEW_VALUES),
        None => true,
    }
}

/// The values that are in all known ranges of a role. `None` if there is no such value.
pub fn possible_values(role: Role, ontology: &Ontology) -> Option<ValueSpace> {
    let mut values = ValueSpace::Literals;
    for range in ontology.ranges(role.property).filter_map(ValueSpace::of) {
        values = values.intersection(range)?;
    }
    Some(values)
}
