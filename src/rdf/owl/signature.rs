//! The sort of each property, as the constructs that use it tell: `DataPropertyRange(:age …)` makes `:age` a data property.

use super::element::{Argument, Element};
use crate::rdf::document::{PropertySort, PropertyUse};
use indexmap::IndexSet;
use oxrdf::Term;

pub(super) fn property_uses(ontology: &Element) -> IndexSet<PropertyUse> {
    let mut uses = IndexSet::new();
    collect(ontology, &mut uses);
    uses
}

fn collect(element: &Element, uses: &mut IndexSet<PropertyUse>) {
    for (position, argument) in element.logical_arguments().into_iter().enumerate() {
        match argument {
            Argument::Element(inner) => collect(inner, uses),
            Argument::Term(Term::NamedNode(property)) => {
                if let Some(sort) = sort_at(&element.name, position) {
                    uses.insert(PropertyUse { property: property.clone(), sort });
                }
            }
            Argument::Term(_) => {}
        }
    }
}

/// `None` if this argument of the construct is no property.
fn sort_at(construct: &str, position: usize) -> Option<PropertySort> {
    let ends_with = |endings: &[&str]| endings.iter().any(|ending| construct.ends_with(ending));
    let has_only_properties = ends_with(&["Property", "Properties", "PropertyOf", "PropertyChain", "InverseOf"]);
    let has_property_here = match position {
        0 => ends_with(&["Domain", "Range", "ValuesFrom", "HasValue", "HasSelf", "Assertion"]),
        1 => ends_with(&["Cardinality"]),
        _ => false,
    };

    if !has_only_properties && !has_property_here {
        None
    } else if construct.contains("Object") {
        Some(PropertySort::Object)
    } else if construct.contains("Data") {
        Some(PropertySort::Data)
    } else if construct.contains("Annotation") {
        Some(PropertySort::Annotation)
    } else {
        None
    }
}
