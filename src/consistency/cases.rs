//! Warns where consistency depends on reasoning by cases, which the checks do not do.
//!
//! An integer is negative or it is not, so restrictions to both datatypes tell something of whatever has an integer.
//! OWL 2 QL has only datatypes that allow no such reasoning.

use super::finite::possible_values;
use crate::algebra::ValueSpace;
use crate::diagnostic::{Code, Diagnostic, Prefixes};
use crate::ontology::{Axiom, Concept, Inclusion, Ontology, PropertyKind, Role};

/// A restriction to a datatype that has some of the values that a property may have.
struct Case<'a> {
    axiom: &'a Axiom,
    space: ValueSpace,
}

/// A warning for each data property whose value must exist and must meet one of several restrictions, where the
/// ontology does not say which.
pub fn open_cases(ontology: &Ontology, prefixes: &Prefixes) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for &role in ontology.generating_roles() {
        if !ontology.vocabulary.is_data(role.property) || !ontology.is_satisfiable(Concept::Exists(role)) {
            continue;
        }
        let Some(values) = possible_values(role, ontology) else {
            continue;
        };
        let cases = cases(role, values, ontology);
        if let Some(Case { axiom, .. }) = cases.first()
            && cover(&cases, values)
        {
            let property = ontology.vocabulary.describe_role(role, prefixes);
            let problem = format!("{} could not be checked for the values that {property} must have", axiom.text);
            let hint = "that needs reasoning by cases, over datatypes that are outside OWL 2 QL";
            warnings.push(Diagnostic::warning(Code::Unchecked, problem).at(&axiom.span).hint(hint));
        }
    }
    warnings
}

/// The restrictions that some `values` of the role meet, without those that the hierarchy already gives to all of them.
fn cases(role: Role, values: ValueSpace, ontology: &Ontology) -> Vec<Case<'_>> {
    let mut cases = Vec::new();
    for axiom in &ontology.axioms {
        for inclusion in &axiom.inclusions {
            if let Inclusion::Role(restricted, property) = *inclusion
                && let PropertyKind::Restricted { datatype, .. } = ontology.vocabulary.kind(restricted.property)
                && ontology.is_subrole(role, property)
                && !ontology.is_subrole(role, restricted)
                && let Some(space) = ValueSpace::of(datatype)
                && space.meets(values)
            {
                cases.push(Case { axiom, space });
            }
        }
    }
    cases
}

/// Whether each value is in one of the cases. Only integers and plain literals are unions of other datatypes.
fn cover(cases: &[Case], values: ValueSpace) -> bool {
    let is_covered = |part: ValueSpace| cases.iter().any(|case| part.is_within(case.space));
    if values == ValueSpace::PlainLiterals {
        let has_strings = ValueSpace::of(oxrdf::vocab::xsd::STRING.as_str()).is_some_and(is_covered);
        return has_strings && is_covered(ValueSpace::TaggedStrings);
    }
    let ValueSpace::Integers { least, most } = values else {
        return false;
    };

    // A gap starts at the least value, or just after a case.
    let mut starts = vec![least];
    for case in cases {
        if let ValueSpace::Integers { most: end, .. } = case.space
            && end < most
        {
            starts.push(end + 1);
        }
    }
    starts.into_iter().all(|start| is_covered(ValueSpace::Integers { least: start, most: start }))
}
