//! The properties to which OWL 2 itself gives a kind and a meaning (Structural Specification §5.3 to §5.5).

use super::model::PropertyKind;
use super::namespaces::built_in;

pub const DIFFERENT_FROM: &str = "http://www.w3.org/2002/07/owl#differentFrom";

/// OWL's built-in top and bottom properties, such as `owl:topObjectProperty`. They are to properties what `owl:Thing`
/// and `owl:Nothing` are to classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TopOrBottom {
    /// Relates every individual to every individual, or to every value.
    Top,
    /// Relates nothing.
    Bottom,
}

impl TopOrBottom {
    pub fn of(property: &str) -> Option<Self> {
        match built_in(property)? {
            "topObjectProperty" | "topDataProperty" => Some(Self::Top),
            "bottomObjectProperty" | "bottomDataProperty" => Some(Self::Bottom),
            _ => None,
        }
    }
}

/// The kind that a property has without a declaration.
pub fn built_in_kind(property: &str) -> Option<PropertyKind> {
    match built_in(property)? {
        "topObjectProperty" | "bottomObjectProperty" | "differentFrom" | "sameAs" => Some(PropertyKind::Object),
        "topDataProperty" | "bottomDataProperty" => Some(PropertyKind::Data),
        "label"
        | "comment"
        | "seeAlso"
        | "isDefinedBy"
        | "deprecated"
        | "versionInfo"
        | "priorVersion"
        | "backwardCompatibleWith"
        | "incompatibleWith" => Some(PropertyKind::Annotation),
        _ => None,
    }
}
