//! Translates an inclusion of class expressions to inclusions of basic concepts.
//!
//! Before: `:Teacher ⊑ :Person ⊓ ∃:teaches.:Course`
//! After:  `:Teacher ⊑ :Person`, `:Teacher ⊑ ∃w`, `w ⊑ :teaches`, `∃w⁻ ⊑ :Course`
//!
//! Of an axiom outside OWL 2 QL, inclusions are kept that follow from it.

use super::expression::ClassExpression;
use super::model::{Concept, Inclusion, PropertyKind, Role};
use super::reserved::TopOrBottom;
use super::vocabulary::Vocabulary;
use crate::diagnostic::Prefixes;
use std::sync::Arc;

/// Collects the inclusions of one axiom.
pub(super) struct Normalizer<'a> {
    pub vocabulary: &'a mut Vocabulary,
    pub prefixes: &'a Prefixes,
    pub inclusions: Vec<Inclusion>,
    /// The first construct of the axiom that is outside the profile.
    pub outside: Option<String>,
}

impl Normalizer<'_> {
    /// Adds the inclusions of `sub ⊑ sup`.
    pub fn include(&mut self, sub: &ClassExpression, sup: &ClassExpression) {
        if *sup == ClassExpression::THING {
            return;
        }
        match (sub, sup) {
            // `A ⊓ B ⊑ ⊥` is `A ⊑ ¬B`.
            (ClassExpression::All(parts), &ClassExpression::NOTHING) if parts.len() == 2 => {
                self.note_outside("an intersection as a subclass");
                self.include(&parts[0], &ClassExpression::Not(parts[1].clone().into()));
            }
            // `¬A ⊑ ¬B` is `B ⊑ A`.
            (ClassExpression::Not(inner), ClassExpression::Not(excluded)) => {
                self.note_outside("a complement as a subclass");
                self.include(excluded, inner);
            }
            _ => {
                for concept in self.subclasses(sub) {
                    self.include_concept(concept, sup);
                }
            }
        }
    }

    /// As [`ClassExpression::as_basic`], but `∃owl:topObjectProperty` is `owl:Thing`,
    /// and `∃owl:bottomObjectProperty` is `owl:Nothing`.
    fn basic(&self, expression: &ClassExpression) -> Option<Concept> {
        let ClassExpression::Some(role, filler) = expression else { return expression.as_basic() };
        let is_never_empty = matches!(**filler, ClassExpression::THING | ClassExpression::Datatype(_));
        match self.vocabulary.extreme(*role) {
            Some(TopOrBottom::Bottom) => Some(Concept::NOTHING),
            Some(TopOrBottom::Top) if is_never_empty => Some(Concept::THING),
            Some(TopOrBottom::Top) | None => expression.as_basic(),
        }
    }

    fn note_outside(&mut self, construct: &str) {
        if self.outside.is_none() {
            self.outside = Some(construct.into());
        }
    }

    /// Gives no subclasses for a construct that is outside the profile.
    fn leave_out(&mut self, construct: &str) -> Vec<Concept> {
        self.note_outside(construct);
        Vec::new()
    }

    /// Basic concepts that the expression certainly contains.
    fn subclasses(&mut self, sub: &ClassExpression) -> Vec<Concept> {
        match sub {
            ClassExpression::Named(class) => vec![Concept::Class(*class)],
            ClassExpression::Some(role, filler) => match self.basic(sub) {
                Some(Concept::NOTHING) => Vec::new(),
                Some(concept) => vec![concept],
                None => self.subclasses_of_restriction(*role, filler),
            },
            ClassExpression::Any(parts) => {
                self.note_outside("a union");
                let mut concepts = Vec::new();
                for part in parts {
                    concepts.extend(self.subclasses(part));
                }
                concepts
            }
            ClassExpression::All(parts) if parts.len() == 1 => self.subclasses(&parts[0]),
            ClassExpression::All(_) => self.leave_out("an intersection as a subclass"),
            ClassExpression::Not(_) => self.leave_out("a complement as a subclass"),
            ClassExpression::Beyond { construct, narrower, .. } => {
                self.note_outside(construct);
                if **narrower == ClassExpression::NOTHING { Vec::new() } else { self.subclasses(narrower) }
            }
            ClassExpression::Only(..) => self.leave_out("owl:allValuesFrom"),
            ClassExpression::Datatype(_) => self.leave_out("a datatype as a class"),
        }
    }

    /// Basic concepts that `∃role.filler` certainly contains.
    fn subclasses_of_restriction(&mut self, role: Role, filler: &ClassExpression) -> Vec<Concept> {
        if let ClassExpression::Datatype(datatype) = filler {
            let kind = PropertyKind::Restricted { property: role.property, datatype: Arc::clone(datatype) };
            let restricted = self.vocabulary.auxiliary_property(kind).into();
            self.inclusions.push(Inclusion::Role(restricted, role));
            return vec![Concept::Exists(restricted)];
        }
        if let ClassExpression::Any(parts) = filler {
            self.note_outside("a union");
            let mut concepts = Vec::new();
            for part in parts {
                concepts.extend(self.subclasses(&ClassExpression::Some(role, part.clone().into())));
            }
            return concepts;
        }

        if filler.is_empty_data_range() {
            Vec::new()
        } else if filler.is_data_range() {
            self.leave_out("a data range that is no datatype")
        } else {
            self.leave_out("a qualified existential as a subclass")
        }
    }

    /// Adds the inclusions of `sub ⊑ sup`, for a basic concept.
    fn include_concept(&mut self, sub: Concept, sup: &ClassExpression) {
        match sup {
            ClassExpression::Named(class) => self.include_basic(sub, Concept::Class(*class)),
            ClassExpression::Some(role, filler) => match self.basic(sup) {
                Some(concept) => self.include_basic(sub, concept),
                None => {
                    let witness = self.new_witness(*role, sup);
                    self.inclusions.push(Inclusion::Concept(sub, Concept::Exists(witness)));
                    self.inclusions.push(Inclusion::Role(witness, *role));
                    self.include_concept(Concept::Exists(witness.inverse()), filler);
                }
            },
            ClassExpression::All(parts) => {
                for part in parts {
                    self.include_concept(sub, part);
                }
            }
            ClassExpression::Not(excluded) => self.exclude(sub, excluded),
            ClassExpression::Datatype(datatype) => self.include_in_datatype(sub, datatype),
            ClassExpression::Beyond { construct, wider, .. } => {
                self.note_outside(construct);
                self.include_concept(sub, wider);
            }
            ClassExpression::Only(role, filler) => {
                self.note_outside("owl:allValuesFrom");
                if sub == Concept::THING {
                    // `⊤ ⊑ ∀r.C` is a range.
                    self.include(&ClassExpression::exists(role.inverse()), filler);
                } else if **filler == ClassExpression::NOTHING {
                    // `∀r.⊥` is `¬∃r`.
                    self.exclude(sub, &ClassExpression::exists(*role));
                }
            }
            ClassExpression::Any(_) => self.note_outside("a union as a superclass"),
        }
    }

    fn include_basic(&mut self, sub: Concept, sup: Concept) {
        if sup != Concept::THING {
            self.inclusions.push(Inclusion::Concept(sub, sup));
        }
    }

    /// An auxiliary role that stands for `role` in a restriction with a filler.
    fn new_witness(&mut self, role: Role, restriction: &ClassExpression) -> Role {
        let description = restriction.describe(self.vocabulary, self.prefixes).trim_start_matches('∃').to_owned();
        self.vocabulary.auxiliary_property(PropertyKind::Witness { role, description }).into()
    }

    /// Adds the inclusions of `sub ⊑ ¬excluded`.
    fn exclude(&mut self, sub: Concept, excluded: &ClassExpression) {
        if let ClassExpression::Not(twice_negated) = excluded {
            self.note_outside("a complement as a subclass");
            self.include_concept(sub, twice_negated);
            return;
        }
        for other in self.subclasses(excluded) {
            self.inclusions.push(Inclusion::DisjointConcepts(sub, other));
        }
    }

    /// Only the values of a property, `∃p⁻`, can be in a datatype.
    fn include_in_datatype(&mut self, sub: Concept, datatype: &Arc<str>) {
        if let Concept::Exists(Role { property, is_inverse: true }) = sub {
            self.vocabulary.settle_kind(property, PropertyKind::Data);
            self.inclusions.push(Inclusion::DataRange(property, Arc::clone(datatype)));
        } else {
            self.note_outside("a datatype as a class");
        }
    }
}
