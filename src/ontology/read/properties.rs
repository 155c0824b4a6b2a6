//! The axioms between properties. Those about a top or a bottom property become axioms about classes, or say nothing.

use super::reader::Reader;
use super::terms::{describe, iri, malformed};
use crate::diagnostic::{Diagnostic, Result};
use crate::ontology::{AnnotationAxiom, AnnotationRelation, Concept, Inclusion, OWL, PropertyKind, Role, TopOrBottom};
use crate::rdf::Statement;
use oxrdf::Term;

/// What an axiom amounts to that can never hold.
const NO_MODEL: Inclusion = Inclusion::Concept(Concept::THING, Concept::NOTHING);

/// What an axiom says of two properties. `Below` makes the first a subproperty of the second.
#[derive(Clone, Copy)]
pub(super) enum Relation {
    Below,
    Equivalent,
    Disjoint,
}

impl Reader<'_> {
    /// A property by its name, or the inverse of one: `[ owl:inverseOf :p ]`.
    pub(super) fn role(&mut self, term: &Term) -> Result<Role> {
        if let Some(iri) = iri(term) {
            return Ok(self.vocabulary().declare_property(iri, PropertyKind::Unknown).into());
        }

        let inverses = self.graph.values(term, OWL, "inverseOf");
        let Some(inverted) = inverses.into_iter().find_map(|statement| iri(&statement.object)) else {
            return Err(malformed(format!("expected a property, but found {}", describe(term))));
        };
        let property = self.vocabulary().declare_property(inverted, PropertyKind::Object);
        Ok(Role::from(property).inverse())
    }

    /// Of a blank node, the first `owl:inverseOf` with a name tells which property it is. Any other is an axiom.
    pub(super) fn inverses(&mut self, statement: &Statement) -> Result<()> {
        if statement.subject.is_blank_node() && self.graph.values(&statement.subject, OWL, "inverseOf").len() == 1 {
            return Ok(());
        }
        let a = self.role(&statement.subject)?;
        let b = self.role(&statement.object)?;
        if a == b.inverse() {
            return Ok(());
        }
        self.role_axiom(statement, a, Relation::Equivalent, b.inverse())
    }

    pub(super) fn relate(&mut self, statement: &Statement, a: &Term, relation: Relation, b: &Term) -> Result<()> {
        let a = self.role(a)?;
        let b = self.role(b)?;
        self.role_axiom(statement, a, relation, b)
    }

    pub(super) fn role_axiom(&mut self, statement: &Statement, a: Role, relation: Relation, b: Role) -> Result<()> {
        self.take_kind_from_top_or_bottom(a, b);
        self.take_kind_from_top_or_bottom(b, a);

        let inclusions = match relation {
            Relation::Below => [self.below(a, b)?, None],
            Relation::Equivalent => [self.below(a, b)?, self.below(b, a)?],
            Relation::Disjoint => [self.disjoint(a, b), None],
        };
        let left = self.describe_role(a);
        let right = self.describe_role(b);
        let text = match relation {
            Relation::Below => format!("{left} ⊑ {right}"),
            Relation::Equivalent => format!("{left} ≡ {right}"),
            Relation::Disjoint => format!("{left} ⊑ ¬{right}"),
        };
        self.add_axiom(statement, text, inclusions.into_iter().flatten().collect());
        Ok(())
    }

    /// A property that an axiom relates to `owl:topDataProperty` is a data property, and so on.
    fn take_kind_from_top_or_bottom(&mut self, extreme: Role, other: Role) {
        let vocabulary = self.vocabulary();
        if vocabulary.extreme(extreme).is_some() {
            let kind = vocabulary.kind(extreme.property).clone();
            vocabulary.settle_kind(other.property, kind);
        }
    }

    fn describe_role(&self, role: Role) -> String {
        self.axioms.vocabulary.describe_role(role, self.prefixes)
    }

    /// The inclusion for `sub ⊑ sup`. `None` if that always holds.
    fn below(&self, sub: Role, sup: Role) -> Result<Option<Inclusion>> {
        let vocabulary = &self.axioms.vocabulary;
        Ok(match (vocabulary.extreme(sub), vocabulary.extreme(sup)) {
            (Some(TopOrBottom::Bottom), _) | (_, Some(TopOrBottom::Top)) => None,
            (Some(TopOrBottom::Top), Some(TopOrBottom::Bottom)) => Some(NO_MODEL),
            (None, Some(TopOrBottom::Bottom)) => Some(Inclusion::Concept(Concept::Exists(sub), Concept::NOTHING)),
            (None, None) => Some(Inclusion::Role(sub, sup)),
            (Some(TopOrBottom::Top), None) => {
                let top = self.describe_role(sub);
                let name = self.describe_role(sup);
                let hint =
                    format!("then {name} would relate everything to everything; is the axiom the wrong way round?");
                return Err(Diagnostic::unsupported(format!("{top} as a subproperty")).hint(hint).into());
            }
        })
    }

    /// The inclusion for `a ⊑ ¬b`. `None` if that always holds.
    fn disjoint(&self, a: Role, b: Role) -> Option<Inclusion> {
        let vocabulary = &self.axioms.vocabulary;
        match (vocabulary.extreme(a), vocabulary.extreme(b)) {
            (Some(TopOrBottom::Bottom), _) | (_, Some(TopOrBottom::Bottom)) => None,
            (Some(TopOrBottom::Top), Some(TopOrBottom::Top)) => Some(NO_MODEL),
            (Some(TopOrBottom::Top), None) => Some(Inclusion::Concept(Concept::Exists(b), Concept::NOTHING)),
            (None, Some(TopOrBottom::Top)) => Some(Inclusion::Concept(Concept::Exists(a), Concept::NOTHING)),
            (None, None) => Some(Inclusion::DisjointRoles(a, b)),
        }
    }

    pub(super) fn reflexive(&mut self, statement: &Statement) -> Result<()> {
        let role = self.role(&statement.subject)?;
        let inclusions = match self.axioms.vocabulary.extreme(role) {
            Some(TopOrBottom::Top) => Vec::new(),
            Some(TopOrBottom::Bottom) => vec![NO_MODEL],
            None => vec![Inclusion::Reflexive(role.property)],
        };
        let text = format!("{} is reflexive", self.describe_role(role));
        self.add_axiom(statement, text, inclusions);
        Ok(())
    }

    pub(super) fn irreflexive(&mut self, statement: &Statement) -> Result<()> {
        let role = self.role(&statement.subject)?;
        let inclusions = match self.axioms.vocabulary.extreme(role) {
            Some(TopOrBottom::Top) => vec![NO_MODEL],
            Some(TopOrBottom::Bottom) => Vec::new(),
            None => vec![Inclusion::Irreflexive(role.property)],
        };
        let text = format!("{} is irreflexive", self.describe_role(role));
        self.add_axiom(statement, text, inclusions);
        Ok(())
    }

    pub(super) fn annotation_axiom(&mut self, statement: &Statement, relation: AnnotationRelation) {
        let Some(property) = iri(&statement.subject) else { return };
        let Some(target) = iri(&statement.object) else { return };
        self.vocabulary().declare_property(property, PropertyKind::Annotation);
        if relation == AnnotationRelation::SubPropertyOf {
            self.vocabulary().declare_property(target, PropertyKind::Annotation);
        }
        self.axioms.stated.annotations.insert(AnnotationAxiom {
            property: property.into(),
            relation,
            target: target.into(),
        });
    }
}
