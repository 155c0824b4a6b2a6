//! Class expressions and data ranges, from the nodes that spell them out.

use super::reader::Reader;
use super::terms::{built_in_predicate, describe, iri, malformed};
use crate::diagnostic::{Error, Result, limits};
use crate::ontology::{ClassExpression, PropertyKind, Role, built_in};
use oxrdf::Term;

impl<'a> Reader<'a> {
    pub(super) fn classes(&mut self, a: &Term, b: &Term) -> Result<(ClassExpression, ClassExpression)> {
        Ok((self.class(a, 0)?, self.class(b, 0)?))
    }

    /// The class expression or the data range that a term stands for. `depth` is the number of expressions around it.
    pub(super) fn class(&mut self, term: &Term, depth: usize) -> Result<ClassExpression> {
        if self.budget == 0 || depth > limits::NESTING {
            return Err(too_large());
        }
        self.budget -= 1;

        // A name is a class unless it is known as a datatype.
        match iri(term) {
            Some(iri) if matches!(built_in(iri), Some("Literal" | "Resource")) => Ok(ClassExpression::THING),
            Some(iri) if self.axioms.vocabulary.is_datatype(iri) => self.datatype(iri, depth),
            Some(iri) => Ok(ClassExpression::Named(self.vocabulary().declare_class(iri))),
            None if term.is_literal() => Err(malformed(format!("expected a class, but found {}", describe(term)))),
            None => self.compound(term, depth + 1),
        }
    }

    /// A datatype stands for its definition. Within that definition, it stands for itself.
    pub(super) fn datatype(&mut self, name: &str, depth: usize) -> Result<ClassExpression> {
        let Some((name, definition)) = self.definitions.remove_entry(name) else {
            return Ok(ClassExpression::Datatype(name.into()));
        };
        let range = if iri(&definition.subject) == Some(name) { &definition.object } else { &definition.subject };
        let expression = self.data_range(range, depth + 1);
        self.definitions.insert(name, definition);
        expression
    }

    /// Reads a term where a data range must stand. There a name that nothing declares is a datatype.
    fn data_range(&mut self, term: &Term, depth: usize) -> Result<ClassExpression> {
        if let Some(name) = iri(term)
            && built_in(name).is_none()
            && self.axioms.vocabulary.class(name).is_none()
            && !self.axioms.vocabulary.is_datatype(name)
        {
            self.undeclared_datatypes.push(name.into());
            return Ok(ClassExpression::Datatype(name.into()));
        }
        self.class(term, depth)
    }

    /// What the values of a role are in: a class, or a data range.
    pub(super) fn filler(&mut self, role: Role, term: &Term, depth: usize) -> Result<ClassExpression> {
        let is_data = self.axioms.vocabulary.is_data(role.property);
        let filler = if is_data { self.data_range(term, depth)? } else { self.class(term, depth)? };
        if filler.is_data_range() || iri(term).and_then(built_in) == Some("Literal") {
            self.vocabulary().settle_kind(role.property, PropertyKind::Data);
        }
        Ok(filler)
    }

    /// The expressions in a list.
    pub(super) fn parts(&mut self, list: &'a Term, depth: usize) -> Result<Vec<ClassExpression>> {
        let mut parts = Vec::new();
        for member in self.list(list)? {
            parts.push(self.class(member, depth)?);
        }
        Ok(parts)
    }

    /// The expressions in the list that is the value of a property of OWL. `None` if the node lacks that property.
    fn operands(&mut self, node: &Term, name: &str, depth: usize) -> Result<Option<Vec<ClassExpression>>> {
        let Some(list) = self.value(node, name) else { return Ok(None) };
        Ok(Some(self.parts(list, depth)?))
    }

    /// The expression that a blank node spells out.
    fn compound(&mut self, node: &Term, depth: usize) -> Result<ClassExpression> {
        if let Some(parts) = self.operands(node, "intersectionOf", depth)? {
            return Ok(ClassExpression::all(parts));
        }
        let union = self.operands(node, "unionOf", depth)?;
        let disjoint_union = self.operands(node, "disjointUnionOf", depth)?;
        if let Some(parts) = union.or(disjoint_union) {
            return Ok(ClassExpression::Any(parts));
        }
        if let Some(inner) = self.value(node, "complementOf") {
            return Ok(ClassExpression::Not(self.class(inner, depth)?.into()));
        }
        if let Some(property) = self.value(node, "onProperty") {
            return self.restriction(node, property, depth);
        }

        let outside_profile = ["oneOf", "onDatatype", "datatypeComplementOf", "onProperties"];
        let Some(construct) = outside_profile.into_iter().find(|name| self.value(node, name).is_some()) else {
            return Err(malformed("this blank node is no class expression: a restriction needs owl:onProperty"));
        };
        let wider = match self.value(node, "onDatatype") {
            Some(datatype) => self.class(datatype, depth)?,
            None => ClassExpression::THING,
        };
        Ok(beyond(construct, ClassExpression::NOTHING, wider))
    }

    fn restriction(&mut self, node: &Term, property: &Term, depth: usize) -> Result<ClassExpression> {
        let role = self.role(property)?;
        let filler_predicates = ["someValuesFrom", "allValuesFrom", "onClass", "onDataRange"];
        let filler = match filler_predicates.into_iter().find_map(|name| self.value(node, name)) {
            Some(filler) => self.filler(role, filler, depth)?,
            None => ClassExpression::THING,
        };
        if self.value(node, "someValuesFrom").is_some() {
            return Ok(ClassExpression::Some(role, filler.into()));
        }

        for statement in self.graph.about(node) {
            if let Some(construct) = built_in_predicate(statement)
                && constrains_values(construct)
            {
                return Ok(restriction_outside_profile(construct, &statement.object, role, filler));
            }
        }
        Err(malformed("this restriction has no owl:someValuesFrom"))
    }
}

fn too_large() -> Error {
    let problem = format!("this class expression is cyclic, very large, or nested more than {} deep", limits::NESTING);
    limits::exceeded(problem).into()
}

/// Whether a predicate tells which kind of restriction its node is, as `owl:minCardinality` and `owl:hasValue` do.
fn constrains_values(name: &str) -> bool {
    name.ends_with("ardinality") || name.ends_with("ValuesFrom") || name.starts_with("has")
}

/// A restriction other than `owl:someValuesFrom`, with the expressions of OWL 2 QL that it lies between.
fn restriction_outside_profile(construct: &str, value: &Term, role: Role, filler: ClassExpression) -> ClassExpression {
    let count = match value {
        Term::Literal(count) => count.value().trim().parse::<u64>().ok(),
        _ => None,
    };
    let some = || ClassExpression::Some(role, filler.clone().into());
    let within = |wider| beyond(construct, ClassExpression::NOTHING, wider);

    let unqualified = construct.replace("Qualified", "").to_lowercase();
    match (unqualified.as_str(), count) {
        ("mincardinality", Some(0)) => beyond(construct, ClassExpression::THING, ClassExpression::THING),
        ("mincardinality", Some(1)) => beyond(construct, some(), some()),
        ("maxcardinality" | "cardinality" | "qualifiedcardinality", Some(0)) => {
            within(ClassExpression::Not(some().into()))
        }
        ("mincardinality" | "cardinality" | "qualifiedcardinality", Some(_)) | ("hasvalue", _) => within(some()),
        ("hasself", _) => within(ClassExpression::All(vec![some(), ClassExpression::exists(role.inverse())])),
        ("allvaluesfrom", _) => ClassExpression::Only(role, filler.into()),
        _ => within(ClassExpression::THING),
    }
}

/// A construct outside OWL 2 QL that contains `narrower` and is contained in `wider`.
pub(super) fn beyond(construct: &str, narrower: ClassExpression, wider: ClassExpression) -> ClassExpression {
    ClassExpression::Beyond { construct: format!("owl:{construct}"), narrower: narrower.into(), wider: wider.into() }
}
