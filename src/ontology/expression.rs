//! Class expressions, and their translation to inclusions between basic concepts.

use super::{ClassId, Concept, Inclusion, PropertyKind, Role, Vocabulary};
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
    /// A construct outside OWL 2 QL, with what it implies inside the profile.
    Beyond(String, Box<Self>),
}

impl ClassExpression {
    pub const THING: Self = Self::Named(ClassId::THING);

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
            (Self::Datatype(datatype), _) => prefixes.shorten(datatype),
            (Self::All(parts), _) => each(parts, " ⊓ "),
            (Self::Any(parts), _) => each(parts, " ⊔ "),
            (Self::Not(inner), _) => format!("¬{}", inner.describe(vocabulary, prefixes)),
            (Self::Beyond(construct, _), _) => format!("[{construct} …]"),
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
        for concept in self.subclasses(sub) {
            self.include_concept(concept, sup);
        }
    }

    pub fn beyond(&mut self, reason: impl Into<String>) {
        self.outside.get_or_insert(reason.into());
    }

    /// Basic concepts that the expression certainly contains.
    fn subclasses(&mut self, sub: &ClassExpression) -> Vec<Concept> {
        let reason = match (sub, sub.as_basic()) {
            (_, Some(concept)) => return vec![concept],
            (ClassExpression::Some(role, filler), _) => match &**filler {
                ClassExpression::Datatype(datatype) => {
                    let kind = PropertyKind::Restricted { property: role.property, datatype: Arc::clone(datatype) };
                    let restricted = self.vocabulary.auxiliary_property(kind).into();
                    self.inclusions.push(Inclusion::Role(restricted, *role));
                    return vec![Concept::Exists(restricted)];
                }
                _ => "a qualified existential as a subclass",
            },
            (ClassExpression::Any(parts), _) => {
                self.beyond("a union");
                return parts.iter().flat_map(|part| self.subclasses(part)).collect();
            }
            (ClassExpression::All(parts), _) if parts.len() == 1 => return self.subclasses(&parts[0]),
            (ClassExpression::All(_), _) => "an intersection as a subclass",
            (ClassExpression::Not(_), _) => "a complement as a subclass",
            (ClassExpression::Beyond(construct, _), _) => construct,
            _ => "a datatype as a class",
        };
        self.beyond(reason);
        Vec::new()
    }

    fn include_concept(&mut self, sub: Concept, sup: &ClassExpression) {
        match (sup, sup.as_basic()) {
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
            (ClassExpression::Beyond(construct, implied), _) => {
                self.beyond(construct.as_str());
                self.include_concept(sub, implied);
            }
            _ => self.beyond("a union as a superclass"),
        }
    }
}
