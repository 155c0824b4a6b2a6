//! Class expressions, and their translation to inclusions between basic concepts.

use super::{ClassId, Concept, Extreme, Inclusion, PropertyKind, Role, Vocabulary, datatypes};
use crate::diagnostic::Prefixes;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ClassExpression {
    Named(ClassId),
    Some(Role, Box<Self>),
    /// As the filler of a data property.
    Datatype(Arc<str>),
    All(Vec<Self>),
    Any(Vec<Self>),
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
        let holds = |outer: &Self, inner: &Self| match (outer, inner) {
            (Self::Datatype(outer), Self::Datatype(inner)) => datatypes::is_subset(inner, outer),
            _ => *outer == Self::THING,
        };
        let mut kept: Vec<Self> = Vec::new();
        for part in parts.into_iter().flat_map(|part| if let Self::All(inner) = part { inner } else { vec![part] }) {
            if !kept.iter().any(|other| holds(&part, other)) {
                kept.retain(|other| !holds(other, &part));
                kept.push(part);
            }
        }
        if kept.len() == 1 { kept.remove(0) } else { Self::All(kept) }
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

    fn is_empty_data_range(&self) -> bool {
        let Self::All(parts) = self else { return false };
        let clash = |a: &Self, b: &Self| matches!((a, b), (Self::Datatype(a), Self::Datatype(b)) if datatypes::are_disjoint(a, b));
        parts.iter().any(|a| parts.iter().any(|b| clash(a, b)))
    }

    pub fn exists(role: Role) -> Self {
        Self::Some(role, Box::new(Self::THING))
    }

    pub fn as_basic(&self) -> Option<Concept> {
        match self {
            Self::Named(class) => Some(Concept::Class(*class)),
            Self::Some(role, filler) if **filler == Self::THING => Some(Concept::Exists(*role)),
            _ => None,
        }
    }

    /// In the notation of description logic.
    pub fn describe(&self, vocabulary: &Vocabulary, prefixes: &Prefixes) -> String {
        let each = |parts: &[Self], symbol| {
            format!(
                "({})",
                parts.iter().map(|part| part.describe(vocabulary, prefixes)).collect::<Vec<_>>().join(symbol)
            )
        };
        match (self, self.as_basic()) {
            (_, Some(concept)) => vocabulary.describe(concept, prefixes),
            (Self::Some(role, filler), _) => {
                format!("∃{}.{}", vocabulary.describe_role(*role, prefixes), filler.describe(vocabulary, prefixes))
            }
            (Self::Only(role, filler), _) => {
                format!("∀{}.{}", vocabulary.describe_role(*role, prefixes), filler.describe(vocabulary, prefixes))
            }
            (Self::Datatype(datatype), _) => prefixes.shorten(datatype),
            (Self::All(parts), _) => each(parts, " ⊓ "),
            (Self::Any(parts), _) => each(parts, " ⊔ "),
            (Self::Not(inner), _) => format!("¬{}", inner.describe(vocabulary, prefixes)),
            (Self::Beyond { construct, .. }, _) => format!("[{construct} …]"),
            (Self::Named(_), None) => String::new(),
        }
    }
}

/// Collects the inclusions of one axiom, and why some of it is outside the profile.
pub(super) struct Normalizer<'a> {
    pub vocabulary: &'a mut Vocabulary,
    pub prefixes: &'a Prefixes,
    pub inclusions: Vec<Inclusion>,
    pub outside: Option<String>,
}

impl Normalizer<'_> {
    pub fn include(&mut self, sub: &ClassExpression, sup: &ClassExpression) {
        if *sup == ClassExpression::THING {
            return;
        }
        match (sub, sup) {
            (ClassExpression::All(parts), &ClassExpression::NOTHING) if parts.len() == 2 => {
                self.beyond("an intersection as a subclass");
                self.include(&parts[0], &ClassExpression::Not(parts[1].clone().into()));
            }
            (ClassExpression::Not(inner), ClassExpression::Not(excluded)) => {
                self.beyond("a complement as a subclass");
                self.include(excluded, inner);
            }
            _ => {
                for concept in self.subclasses(sub) {
                    self.include_concept(concept, sup);
                }
            }
        }
    }

    /// `∃owl:topObjectProperty` is `owl:Thing`, and `∃owl:bottomObjectProperty` is `owl:Nothing`.
    fn basic(&self, expression: &ClassExpression) -> Option<Concept> {
        let ClassExpression::Some(role, filler) = expression else { return expression.as_basic() };
        match self.vocabulary.extreme(*role) {
            Some(Extreme::Bottom) => Some(Concept::NOTHING),
            Some(Extreme::Top) if matches!(**filler, ClassExpression::THING | ClassExpression::Datatype(_)) => {
                Some(Concept::THING)
            }
            Some(Extreme::Top) | None => expression.as_basic(),
        }
    }

    pub fn beyond(&mut self, reason: impl Into<String>) {
        self.outside.get_or_insert(reason.into());
    }

    /// Basic concepts that the expression certainly contains.
    fn subclasses(&mut self, sub: &ClassExpression) -> Vec<Concept> {
        let reason = match (sub, self.basic(sub)) {
            (_, Some(Concept::NOTHING)) if *sub != ClassExpression::NOTHING => return Vec::new(),
            (_, Some(concept)) => return vec![concept],
            (ClassExpression::Some(role, filler), _) => match &**filler {
                ClassExpression::Datatype(datatype) => {
                    let kind = PropertyKind::Restricted { property: role.property, datatype: Arc::clone(datatype) };
                    let restricted = self.vocabulary.auxiliary_property(kind).into();
                    self.inclusions.push(Inclusion::Role(restricted, *role));
                    return vec![Concept::Exists(restricted)];
                }
                empty if empty.is_empty_data_range() => return Vec::new(),
                ClassExpression::Any(parts) => {
                    self.beyond("a union");
                    let some = |part: &ClassExpression| ClassExpression::Some(*role, part.clone().into());
                    return parts.iter().flat_map(|part| self.subclasses(&some(part))).collect();
                }
                data if data.is_data_range() => "a data range that is no datatype",
                _ => "a qualified existential as a subclass",
            },
            (ClassExpression::Any(parts), _) => {
                self.beyond("a union");
                return parts.iter().flat_map(|part| self.subclasses(part)).collect();
            }
            (ClassExpression::All(parts), _) if parts.len() == 1 => return self.subclasses(&parts[0]),
            (ClassExpression::All(_), _) => "an intersection as a subclass",
            (ClassExpression::Not(_), _) => "a complement as a subclass",
            (ClassExpression::Beyond { construct, narrower, .. }, _) => {
                self.beyond(construct.as_str());
                return if **narrower == ClassExpression::NOTHING { Vec::new() } else { self.subclasses(narrower) };
            }
            (ClassExpression::Only(..), _) => "owl:allValuesFrom",
            _ => "a datatype as a class",
        };
        self.beyond(reason);
        Vec::new()
    }

    fn include_concept(&mut self, sub: Concept, sup: &ClassExpression) {
        match (sup, self.basic(sup)) {
            (_, Some(Concept::THING)) => {}
            (_, Some(concept)) => self.inclusions.push(Inclusion::Concept(sub, concept)),
            (ClassExpression::Some(role, filler), _) => {
                let description = sup.describe(self.vocabulary, self.prefixes).trim_start_matches('∃').to_owned();
                let witness =
                    Role::from(self.vocabulary.auxiliary_property(PropertyKind::Witness { role: *role, description }));
                self.inclusions
                    .extend([Inclusion::Concept(sub, Concept::Exists(witness)), Inclusion::Role(witness, *role)]);
                self.include_concept(Concept::Exists(witness.inverse()), filler);
            }
            (ClassExpression::All(parts), _) => parts.iter().for_each(|part| self.include_concept(sub, part)),
            (ClassExpression::Not(inner), _) => {
                if let ClassExpression::Not(twice) = &**inner {
                    self.beyond("a complement as a subclass");
                    return self.include_concept(sub, twice);
                }
                let excluded = self.subclasses(inner);
                self.inclusions.extend(excluded.into_iter().map(|other| Inclusion::DisjointConcepts(sub, other)));
            }
            (ClassExpression::Datatype(datatype), _) => match sub {
                Concept::Exists(Role { property, is_inverse: true }) => {
                    self.vocabulary.settle_kind(property, PropertyKind::Data);
                    self.inclusions.push(Inclusion::DataRange(property, Arc::clone(datatype)));
                }
                _ => self.beyond("a datatype as a class"),
            },
            (ClassExpression::Beyond { construct, wider, .. }, _) => {
                self.beyond(construct.as_str());
                self.include_concept(sub, wider);
            }
            (ClassExpression::Only(role, filler), _) => {
                self.beyond("owl:allValuesFrom");
                if sub == Concept::THING {
                    self.include(&ClassExpression::exists(role.inverse()), filler);
                } else if **filler == ClassExpression::NOTHING {
                    self.include_concept(sub, &ClassExpression::Not(ClassExpression::exists(*role).into()));
                }
            }
            _ => self.beyond("a union as a superclass"),
        }
    }
}
