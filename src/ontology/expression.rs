//! Class expressions, as the user writes them.

use super::datatypes;
use super::model::{ClassId, Concept, Role};
use super::vocabulary::Vocabulary;
use crate::diagnostic::Prefixes;
use std::sync::Arc;

/// A class expression or a data range of OWL 2, such as `:Person ⊓ ∃:teaches.:Course`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ClassExpression {
    Named(ClassId),
    /// `owl:someValuesFrom`, written `∃role.filler`: the individuals that have a value of the role in the *filler*. In
    /// `∃:teaches.:Course`, the filler is `:Course`.
    Some(Role, Box<Self>),
    /// A datatype, as the filler of a data property.
    Datatype(Arc<str>),
    /// `owl:intersectionOf`.
    All(Vec<Self>),
    /// `owl:unionOf`.
    Any(Vec<Self>),
    /// `owl:complementOf`.
    Not(Box<Self>),
    /// `owl:allValuesFrom`, which is outside OWL 2 QL.
    Only(Role, Box<Self>),
    /// A construct outside OWL 2 QL, between two expressions. `≥ 2 :p` lies between `owl:Nothing` and `∃:p`.
    Beyond {
        construct: String,
        narrower: Box<Self>,
        wider: Box<Self>,
    },
}

impl ClassExpression {
    pub const THING: Self = Self::Named(ClassId::THING);
    pub const NOTHING: Self = Self::Named(ClassId::NOTHING);

    /// An intersection. Of two datatypes, one that holds the other is left out.
    pub fn all(parts: Vec<Self>) -> Self {
        if !parts.iter().any(Self::is_data_range) {
            return Self::All(parts);
        }

        let mut kept: Vec<Self> = Vec::new();
        for part in parts.into_iter().flat_map(Self::into_conjuncts) {
            if !kept.iter().any(|other| part.holds_range(other)) {
                kept.retain(|other| !other.holds_range(&part));
                kept.push(part);
            }
        }
        if kept.len() == 1 { kept.remove(0) } else { Self::All(kept) }
    }

    fn into_conjuncts(self) -> Vec<Self> {
        if let Self::All(parts) = self { parts } else { vec![self] }
    }

    /// Whether this data range is known to have all values of another.
    fn holds_range(&self, inner: &Self) -> bool {
        if let Self::Datatype(outer) = self
            && let Self::Datatype(inner) = inner
        {
            return datatypes::is_subset(inner, outer);
        }
        *self == Self::THING
    }

    pub fn is_data_range(&self) -> bool {
        match self {
            Self::Datatype(_) => true,
            Self::All(parts) | Self::Any(parts) => parts.iter().any(Self::is_data_range),
            Self::Beyond { wider, .. } => wider.is_data_range(),
            Self::Named(_) | Self::Some(..) | Self::Not(_) | Self::Only(..) => false,
        }
    }

    /// Why a data range is outside OWL 2 QL, which has only datatypes and their intersections.
    pub fn outside_data_range(&self) -> Option<String> {
        match self {
            Self::Datatype(_) | &Self::THING => None,
            Self::All(parts) => parts.iter().find_map(Self::outside_data_range),
            Self::Any(_) => Some("a union".into()),
            Self::Beyond { construct, .. } => Some(construct.clone()),
            Self::Named(_) | Self::Some(..) | Self::Not(_) | Self::Only(..) => Some("a class as a datatype".into()),
        }
    }

    /// Whether this is an intersection with two datatypes that share no value.
    pub(super) fn is_empty_data_range(&self) -> bool {
        let Self::All(parts) = self else { return false };
        let clash = |a: &Self, b: &Self| match (a, b) {
            (Self::Datatype(a), Self::Datatype(b)) => datatypes::are_disjoint(a, b),
            _ => false,
        };
        parts.iter().any(|a| parts.iter().any(|b| clash(a, b)))
    }

    /// `∃role`: the individuals with any value of the role.
    pub fn exists(role: Role) -> Self {
        Self::Some(role, Box::new(Self::THING))
    }

    /// The basic concept, if the expression is a class or an `∃role` without a filler.
    pub fn as_basic(&self) -> Option<Concept> {
        match self {
            Self::Named(class) => Some(Concept::Class(*class)),
            Self::Some(role, filler) if **filler == Self::THING => Some(Concept::Exists(*role)),
            _ => None,
        }
    }

    /// The expression in the notation of description logic.
    pub fn describe(&self, vocabulary: &Vocabulary, prefixes: &Prefixes) -> String {
        let describe = |inner: &Self| inner.describe(vocabulary, prefixes);
        let describe_role = |role: &Role| vocabulary.describe_role(*role, prefixes);
        let joined = |parts: &[Self], symbol| {
            let parts: Vec<String> = parts.iter().map(describe).collect();
            format!("({})", parts.join(symbol))
        };

        match self {
            Self::Named(class) => vocabulary.describe(Concept::Class(*class), prefixes),
            Self::Some(role, filler) if **filler == Self::THING => {
                vocabulary.describe(Concept::Exists(*role), prefixes)
            }
            Self::Some(role, filler) => format!("∃{}.{}", describe_role(role), describe(filler)),
            Self::Only(role, filler) => format!("∀{}.{}", describe_role(role), describe(filler)),
            Self::Datatype(datatype) => prefixes.shorten(datatype),
            Self::All(parts) => joined(parts, " ⊓ "),
            Self::Any(parts) => joined(parts, " ⊔ "),
            Self::Not(inner) => format!("¬{}", describe(inner)),
            Self::Beyond { construct, .. } => format!("[{construct} …]"),
        }
    }
}
