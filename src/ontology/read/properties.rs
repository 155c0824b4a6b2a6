//! The axioms between properties. Those about a top or a bottom property become axioms about classes, or say nothing.

use super::{Reader, describe, iri, malformed};
use crate::diagnostic::{Diagnostic, Result};
use crate::ontology::{
    AnnotationAxiom, AnnotationRelation, Axiom, Concept, Extreme, Inclusion, OWL, PropertyKind, Role,
};
use crate::rdf::Statement;
use oxrdf::Term;

const NO_MODEL: Inclusion = Inclusion::Concept(Concept::THING, Concept::NOTHING);

#[derive(Clone, Copy)]
pub(super) enum Relation {
    Below,
    Equivalent,
    Disjoint,
}

impl Reader<'_> {
    pub(super) fn role(&mut self, term: &Term) -> Result<Role> {
        let inverted =
            || self.graph.values(term, OWL, "inverseOf").into_iter().find_map(|statement| iri(&statement.object));
        if let Some(iri) = iri(term) {
            Ok(self.vocabulary().declare_property(iri, PropertyKind::Unknown).into())
        } else if let Some(iri) = inverted() {
            Ok(Role::from(self.vocabulary().declare_property(iri, PropertyKind::Object)).inverse())
        } else {
            Err(malformed(format!("expected a property, but found {}", describe(term))))
        }
    }

    /// Of a blank node, the first `owl:inverseOf` with a name tells which property it is. Any other is an axiom.
    pub(super) fn inverses(&mut self, statement: &Statement) -> Result<()> {
        if statement.subject.is_blank_node() && self.graph.values(&statement.subject, OWL, "inverseOf").len() == 1 {
            return Ok(());
        }
        let a = self.role(&statement.subject)?;
        let b = self.role(&statement.object)?;
        if a == b.inverse() { Ok(()) } else { self.role_axiom(statement, a, Relation::Equivalent, b.inverse()) }
    }

    pub(super) fn relate(&mut self, statement: &Statement, a: &Term, relation: Relation, b: &Term) -> Result<()> {
        let a = self.role(a)?;
        let b = self.role(b)?;
        self.role_axiom(statement, a, relation, b)
    }

    pub(super) fn role_axiom(&mut self, statement: &Statement, a: Role, relation: Relation, b: Role) -> Result<()> {
        for (extreme, other) in [(a, b), (b, a)] {
            if self.axioms.vocabulary.extreme(extreme).is_some() {
                let kind = self.axioms.vocabulary.kind(extreme.property).clone();
                self.vocabulary().settle_kind(other.property, kind);
            }
        }
        let (symbol, inclusions) = match relation {
            Relation::Below => ("⊑ ", vec![self.below(a, b)?]),
            Relation::Equivalent => ("≡ ", vec![self.below(a, b)?, self.below(b, a)?]),
            Relation::Disjoint => ("⊑ ¬", vec![self.disjoint(a, b)]),
        };
        let [a, b] = [a, b].map(|role| self.axioms.vocabulary.describe_role(role, self.prefixes));
        self.add(statement, format!("{a} {symbol}{b}"), inclusions.into_iter().flatten().collect());
        Ok(())
    }

    fn below(&self, sub: Role, sup: Role) -> Result<Option<Inclusion>> {
        let vocabulary = &self.axioms.vocabulary;
        Ok(match (vocabulary.extreme(sub), vocabulary.extreme(sup)) {
            (Some(Extreme::Bottom), _) | (_, Some(Extreme::Top)) => None,
            (Some(Extreme::Top), Some(Extreme::Bottom)) => Some(NO_MODEL),
            (None, Some(Extreme::Bottom)) => Some(Inclusion::Concept(Concept::Exists(sub), Concept::NOTHING)),
            (None, None) => Some(Inclusion::Role(sub, sup)),
            (Some(Extreme::Top), None) => {
                let [top, name] = [sub, sup].map(|role| vocabulary.describe_role(role, self.prefixes));
                let hint =
                    format!("then {name} would relate everything to everything; is the axiom the wrong way round?");
                return Err(Diagnostic::unsupported(format!("{top} as a subproperty")).hint(hint).into());
            }
        })
    }

    fn disjoint(&self, a: Role, b: Role) -> Option<Inclusion> {
        let vocabulary = &self.axioms.vocabulary;
        match (vocabulary.extreme(a), vocabulary.extreme(b)) {
            (Some(Extreme::Bottom), _) | (_, Some(Extreme::Bottom)) => None,
            (Some(Extreme::Top), Some(Extreme::Top)) => Some(NO_MODEL),
            (Some(Extreme::Top), None) => Some(Inclusion::Concept(Concept::Exists(b), Concept::NOTHING)),
            (None, Some(Extreme::Top)) => Some(Inclusion::Concept(Concept::Exists(a), Concept::NOTHING)),
            (None, None) => Some(Inclusion::DisjointRoles(a, b)),
        }
    }

    pub(super) fn reflexive(&mut self, statement: &Statement) -> Result<()> {
        let role = self.role(&statement.subject)?;
        let inclusions = match self.axioms.vocabulary.extreme(role) {
            Some(Extreme::Top) => Vec::new(),
            Some(Extreme::Bottom) => vec![NO_MODEL],
            None => vec![Inclusion::Reflexive(role.property)],
        };
        let text = format!("{} is reflexive", self.axioms.vocabulary.describe_role(role, self.prefixes));
        self.add(statement, text, inclusions);
        Ok(())
    }

    pub(super) fn irreflexive(&mut self, statement: &Statement) -> Result<()> {
        let role = self.role(&statement.subject)?;
        let inclusions = match self.axioms.vocabulary.extreme(role) {
            Some(Extreme::Top) => vec![NO_MODEL],
            Some(Extreme::Bottom) => Vec::new(),
            None => vec![Inclusion::Irreflexive(role.property)],
        };
        let text = format!("{} is irreflexive", self.axioms.vocabulary.describe_role(role, self.prefixes));
        self.add(statement, text, inclusions);
        Ok(())
    }

    pub(super) fn annotation_axiom(&mut self, statement: &Statement, relation: AnnotationRelation) {
        let Some((property, target)) = iri(&statement.subject).zip(iri(&statement.object)) else { return };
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

    fn add(&mut self, statement: &Statement, text: String, inclusions: Vec<Inclusion>) {
        if !inclusions.is_empty() {
            self.axioms.axioms.push(Axiom { text, span: statement.span.clone(), inclusions });
        }
    }
}
