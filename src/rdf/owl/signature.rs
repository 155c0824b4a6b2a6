//! The sort of each property, as the constructs that use it tell: `DataPropertyRange(:age …)` makes `:age` a data property.

use super::triples::arguments;
use super::{Argument, Element};
use indexmap::IndexSet;
use oxrdf::{NamedNode, Term};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PropertySort {
    Object,
    Data,
    Annotation,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PropertyUse {
    pub property: NamedNode,
    pub sort: PropertySort,
}

pub(super) fn property_uses(ontology: &Element) -> IndexSet<PropertyUse> {
    let mut uses = IndexSet::new();
    collect(ontology, &mut uses);
    uses
}

fn collect(element: &Element, uses: &mut IndexSet<PropertyUse>) {
    for (position, argument) in arguments(element).into_iter().enumerate() {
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
    let is_property = match position {
        _ if ends_with(&["Property", "Properties", "PropertyOf", "PropertyChain", "InverseOf"]) => true,
        0 => ends_with(&["Domain", "Range", "ValuesFrom", "HasValue", "HasSelf", "Assertion"]),
        1 => ends_with(&["Cardinality"]),
        _ => false,
    };
    if !is_property {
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
