//! Class expressions and data ranges, from the nodes that spell them out.

use super::{Reader, describe, iri, malformed, name_of};
use crate::diagnostic::{Result, limits};
use crate::ontology::{ClassExpression, PropertyKind, Role, built_in};
use oxrdf::Term;

impl<'a> Reader<'a> {
    pub(super) fn classes(&mut self, a: &Term, b: &Term) -> Result<(ClassExpression, ClassExpression)> {
        Ok((self.class(a, 0)?, self.class(b, 0)?))
    }

    pub(super) fn class(&mut self, term: &Term, depth: usize) -> Result<ClassExpression> {
        self.budget = self.budget.checked_sub(1).filter(|_| depth <= limits::NESTING).ok_or_else(|| {
            limits::exceeded(format!(
                "this class expression is cyclic, very large, or nested more than {} deep",
                limits::NESTING
            ))
        })?;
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

    /// Here a name that nothing declares is a datatype.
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

    pub(super) fn parts(&mut self, list: &'a Term, depth: usize) -> Result<Vec<ClassExpression>> {
        self.list(list)?.into_iter().map(|part| self.class(part, depth)).collect()
    }

    fn compound(&mut self, node: &Term, depth: usize) -> Result<ClassExpression> {
        let mut parts = |name| -> Result<Option<Vec<ClassExpression>>> {
            let Some(list) = self.value(node, name) else { return Ok(None) };
            self.parts(list, depth).map(Some)
        };
        if let Some(parts) = parts("intersectionOf")? {
            return Ok(ClassExpression::all(parts));
        }
        if let Some(parts) = parts("unionOf")?.or(parts("disjointUnionOf")?) {
            return Ok(ClassExpression::Any(parts));
        }
        if let Some(inner) = self.value(node, "complementOf") {
            return Ok(ClassExpression::Not(self.class(inner, depth)?.into()));
        }
        if let Some(property) = self.value(node, "onProperty") {
            return self.restriction(node, property, depth);
        }
        let construct = ["oneOf", "onDatatype", "datatypeComplementOf", "onProperties"]
            .into_iter()
            .find(|name| self.value(node, name).is_some());
        let construct = construct
            .ok_or_else(|| malformed("this blank node is no class expression: a restriction needs owl:onProperty"))?;
        let wider = self
            .value(node, "onDatatype")
            .map_or(Ok(ClassExpression::THING), |datatype| self.class(datatype, depth))?;
        Ok(beyond(construct, ClassExpression::NOTHING, wider))
    }

    fn restriction(&mut self, node: &Term, property: &Term, depth: usize) -> Result<ClassExpression> {
        let role = self.role(property)?;
        let filler = ["someValuesFrom", "allValuesFrom", "onClass", "onDataRange"]
            .into_iter()
            .find_map(|name| self.value(node, name));
        let filler = filler.map_or(Ok(ClassExpression::THING), |filler| self.filler(role, filler, depth))?;
        let some = ClassExpression::Some(role, filler.clone().into());
        if self.value(node, "someValuesFrom").is_some() {
            return Ok(some);
        }
        let is_constraint =
            |name: &&str| name.ends_with("ardinality") || name.ends_with("ValuesFrom") || name.starts_with("has");
        let found = self
            .graph
            .about(node)
            .iter()
            .find_map(|statement| Some((name_of(statement).filter(is_constraint)?, &statement.object)));
        let (construct, value) = found.ok_or_else(|| malformed("this restriction has no owl:someValuesFrom"))?;
        let count = if let Term::Literal(count) = value { count.value().trim().parse::<u64>().ok() } else { None };
        let none = ClassExpression::Not(some.clone().into());
        Ok(match (construct.replace("Qualified", "").to_lowercase().as_str(), count) {
            ("mincardinality", Some(0)) => beyond(construct, ClassExpression::THING, ClassExpression::THING),
            ("mincardinality", Some(1)) => beyond(construct, some.clone(), some),
            ("maxcardinality" | "cardinality" | "qualifiedcardinality", Some(0)) => {
                beyond(construct, ClassExpression::NOTHING, none)
            }
            ("mincardinality" | "cardinality" | "qualifiedcardinality", Some(_)) | ("hasvalue", _) => {
                beyond(construct, ClassExpression::NOTHING, some)
            }
            ("hasself", _) => {
                let both_ends = ClassExpression::All(vec![some, ClassExpression::exists(role.inverse())]);
                beyond(construct, ClassExpression::NOTHING, both_ends)
            }
            ("allvaluesfrom", _) => ClassExpression::Only(role, filler.into()),
            _ => beyond(construct, ClassExpression::NOTHING, ClassExpression::THING),
        })
    }
}

pub(super) fn beyond(construct: &str, narrower: ClassExpression, wider: ClassExpression) -> ClassExpression {
    ClassExpression::Beyond { construct: format!("owl:{construct}"), narrower: narrower.into(), wider: wider.into() }
}
