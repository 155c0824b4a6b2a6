//! Tells from the predicate of a statement which axiom it is, or whether it is a fact.

use super::class_axioms::ClassRelation;
use super::properties::Relation;
use super::reader::{Kept, Reader};
use super::scaffolding;
use super::terms::{built_in_predicate, iri, pairs};
use crate::diagnostic::Result;
use crate::ontology::standard_terms::is_misspelt;
use crate::ontology::{AnnotationRelation, ClassExpression, PropertyKind, built_in};
use crate::rdf::Statement;

impl<'a> Reader<'a> {
    /// Reads the axiom that a statement is, if it is one. Gives whether the statement is a fact.
    pub(super) fn statement(&mut self, statement: &'a Statement) -> Result<bool> {
        if is_misspelt(statement.predicate.as_str()) {
            return Ok(false);
        }
        self.reset_budget();

        let Statement { subject, object, .. } = statement;
        let is_annotation = |term| iri(term).is_some_and(|property| self.is_annotation(property));
        match built_in_predicate(statement).unwrap_or_default() {
            "type" => return self.typing(statement),

            "domain" if is_annotation(subject) => self.annotation_axiom(statement, AnnotationRelation::Domain),
            "range" if is_annotation(subject) => self.annotation_axiom(statement, AnnotationRelation::Range),
            // The OWL API reads this range as an annotation axiom, though it reads the domain of the same property as
            // that of an object or data property.
            "range" if object.is_named_node() && self.has_type(subject, &["AnnotationProperty"]) => {
                self.annotation_axiom(statement, AnnotationRelation::Range);
                self.warn_outside(statement, "a property that is an annotation property too", Kept::Nothing);
            }
            "subPropertyOf" if is_annotation(object) => {
                self.annotation_axiom(statement, AnnotationRelation::SubPropertyOf)
            }
            "equivalentProperty" if is_annotation(subject) || is_annotation(object) => {}

            "subClassOf" => self.subclass(statement)?,
            "equivalentClass" => self.equivalence(statement)?,
            "disjointWith" => {
                let (a, b) = self.classes(subject, object)?;
                self.disjointness(statement, &a, &b);
            }
            construct @ ("intersectionOf" | "unionOf" | "complementOf" | "oneOf" | "disjointUnionOf")
                if subject.is_named_node() =>
            {
                self.class_definition(statement, construct)?
            }
            "onProperty" if subject.is_named_node() => {
                self.warn_outside(statement, "a restriction with a name", Kept::Nothing)
            }

            "domain" => {
                let role = self.role(subject)?;
                let domain = self.class(object, 0)?;
                self.class_axiom(statement, &ClassExpression::exists(role), ClassRelation::Below, &domain);
            }
            "range" => {
                let role = self.role(subject)?;
                let range = self.filler(role, object, 0)?;
                self.class_axiom(statement, &ClassExpression::exists(role.inverse()), ClassRelation::Below, &range);
            }
            "subPropertyOf" => self.relate(statement, subject, Relation::Below, object)?,
            "equivalentProperty" => self.relate(statement, subject, Relation::Equivalent, object)?,
            "propertyDisjointWith" => self.relate(statement, subject, Relation::Disjoint, object)?,
            "inverseOf" => self.inverses(statement)?,

            "propertyChainAxiom" => self.warn_outside(statement, "owl:propertyChainAxiom", Kept::Nothing),
            "hasKey" => self.warn_outside(statement, "owl:hasKey", Kept::Nothing),
            // The triple stays a fact, but reasoning does not make its two individuals one.
            "sameAs" => {
                self.warn_outside(statement, "owl:sameAs", Kept::Nothing);
                return Ok(true);
            }
            name => return Ok(!scaffolding::is_structure(name) && self.can_be_fact(statement)),
        }
        Ok(false)
    }

    fn can_be_fact(&self, statement: &Statement) -> bool {
        if !self.scaffolding.contains(&statement.subject) {
            return true;
        }
        // The IRI of the ontology may name an individual too.
        self.has_type(&statement.subject, &["Ontology"])
            && matches!(self.kind(statement.predicate.as_str()), PropertyKind::Object | PropertyKind::Data)
    }

    /// Reads an `rdf:type`, and gives whether it is a fact.
    fn typing(&mut self, statement: &'a Statement) -> Result<bool> {
        let Some(class) = iri(&statement.object) else {
            self.complex_assertion(statement);
            return Ok(false);
        };
        match built_in(class) {
            None | Some("Thing" | "Nothing" | "NamedIndividual") => Ok(!scaffolding::is_swrl(&statement.object)),
            Some(class) => {
                self.axiom_by_type(statement, class)?;
                Ok(false)
            }
        }
    }

    /// An axiom that is written as the membership in a built-in class, such as `:knows a owl:SymmetricProperty`.
    fn axiom_by_type(&mut self, statement: &'a Statement, class: &str) -> Result<()> {
        let subject = &statement.subject;
        match class {
            "SymmetricProperty" => {
                let role = self.role(subject)?;
                self.role_axiom(statement, role, Relation::Below, role.inverse())?;
            }
            "AsymmetricProperty" => {
                let role = self.role(subject)?;
                self.role_axiom(statement, role, Relation::Disjoint, role.inverse())?;
            }
            "ReflexiveProperty" => self.reflexive(statement)?,
            "IrreflexiveProperty" => self.irreflexive(statement)?,
            "AllDifferent" => self.all_different(statement)?,
            "AllDisjointClasses" => {
                let members = self.disjoint_members(subject, class)?;
                self.pairwise_disjoint(statement, &members)?;
            }
            "AllDisjointProperties" => {
                let members = self.disjoint_members(subject, class)?;
                for (a, b) in pairs(&members) {
                    self.relate(statement, a, Relation::Disjoint, b)?;
                }
            }
            "TransitiveProperty" | "FunctionalProperty" | "InverseFunctionalProperty" | "NegativePropertyAssertion" => {
                self.warn_outside(statement, &format!("owl:{class}"), Kept::Nothing);
            }
            // The declarations have been read before.
            _ => {}
        }
        Ok(())
    }
}
