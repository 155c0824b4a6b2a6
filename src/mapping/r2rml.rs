//! Reads R2RML.

use super::syntax::{ColumnName, LogicalTable, Parent, TermMap, TripleMap, TriplesMap, TriplesMaps, language};
use crate::algebra::Kind;
use crate::diagnostic::{Code, Diagnostic, Error, Result, Source, Span, did_you_mean, limits, local_name};
use crate::rdf::{Document, Graph, Statement};
use oxrdf::Term;
use oxrdf::vocab::rdf;
use std::sync::Arc;

pub const RR: &str = "http://www.w3.org/ns/r2rml#";

const PROPERTIES: &str = "child class column constant datatype graph graphMap inverseExpression joinCondition language logicalTable \
    object objectMap parent parentTriplesMap predicate predicateMap predicateObjectMap sqlQuery sqlVersion subject subjectMap \
    tableName template termType";

/// How far below its triples map a term map stands.
const TERM_MAP_DEPTH: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Position {
    Subject,
    Predicate,
    Object,
    Graph,
}

impl Position {
    fn name(self) -> &'static str {
        match self {
            Self::Subject => "subject",
            Self::Predicate => "predicate",
            Self::Object => "object",
            Self::Graph => "graph",
        }
    }
}

pub fn read(sources: &[Arc<Source>], base: Option<&str>, problems: &mut Vec<Diagnostic>) -> Result<TriplesMaps> {
    let document = Document::read(sources, base, "m")?;
    let (mut checked, mut names_rml) = (Vec::from_iter(document.statements.iter().map(check_vocabulary)), false);
    checked.retain(|one| {
        !one.as_ref().is_err_and(|error| error.has_code(Code::Unsupported) && std::mem::replace(&mut names_rml, true))
    });
    Error::collect(checked)?;
    let reader = Reader { graph: document.index() };
    let is_map = |node: &&Term| {
        ["logicalTable", "subjectMap", "subject", "predicateObjectMap"]
            .iter()
            .any(|name| !reader.all(node, name).is_empty())
    };
    let nodes = reader.graph.subjects().filter(is_map).enumerate();
    let maps = Vec::from_iter(nodes.map(|(at, node)| reader.triples_map(node, at)));
    if let Some(first) = document.statements.first().filter(|_| maps.is_empty()) {
        return Err(invalid("this file has no triples map", &first.span)
            .hint(format!("a mapping is R2RML in the namespace <{RR}>, or .obda with a [MappingDeclaration]"))
            .into());
    }
    let maps = maps.into_iter().filter_map(|map| Error::report(map, problems)).collect();
    Ok(TriplesMaps { maps, prefixes: document.prefixes.clone(), base: document.base.clone() })
}

/// A misspelt property would silently leave triples out.
fn check_vocabulary(statement: &Statement) -> Result<()> {
    let predicate = statement.predicate.as_str();
    if predicate.contains("/rml#") || predicate.contains("/rml/") {
        return Err(Diagnostic::unsupported("RML")
            .at(&statement.span)
            .hint("write the mapping in R2RML or .obda")
            .into());
    }
    match predicate.strip_prefix(RR) {
        Some("sqlVersion")
            if iri(statement)?
                .strip_prefix(RR)
                .and_then(|name| name.strip_prefix("SQL")?.parse::<u32>().ok())
                .is_some_and(|year| year != 2008) =>
        {
            Err(invalid(format!("R2RML does not define the SQL version {}", statement.object), &statement.span)
                .hint("use rr:SQL2008")
                .into())
        }
        Some(name) if !PROPERTIES.split_whitespace().any(|known| known == name) => {
            let problem = invalid(format!("R2RML has no property rr:{name}"), &statement.span.narrow_to(name));
            Err(problem.maybe_hint(did_you_mean(name, PROPERTIES.split_whitespace())).into())
        }
        _ => Ok(()),
    }
}

fn invalid(problem: impl Into<String>, span: &Span) -> Diagnostic {
    Diagnostic::error(Code::InvalidMapping, problem).at(span)
}

fn text(statement: &Statement) -> Result<&str> {
    match &statement.object {
        Term::Literal(literal) => Ok(literal.value()),
        other => Err(invalid(format!("expected a string, but found {other}"), &statement.span).into()),
    }
}

fn iri(statement: &Statement) -> Result<&str> {
    match &statement.object {
        Term::NamedNode(iri) => Ok(iri.as_str()),
        other => Err(invalid(format!("expected an IRI, but found {other}"), &statement.span).into()),
    }
}

fn column(statement: &Statement) -> Result<ColumnName> {
    let written = text(statement)?;
    Ok(ColumnName { written: written.into(), span: statement.span.narrow_to(written.trim_matches('"')) })
}

struct Reader<'a> {
    graph: Graph<'a>,
}

impl<'a> Reader<'a> {
    fn all(&self, node: &Term, name: &str) -> Vec<&'a Statement> {
        self.graph.values(node, RR, name)
    }

    fn optional(&self, node: &Term, name: &str) -> Result<Option<&'a Statement>> {
        let all = self.all(node, name);
        match all.iter().find(|other| other.object != all[0].object) {
            Some(second) => Err(invalid(format!("rr:{name} is given twice"), &second.span).into()),
            None => Ok(all.first().copied()),
        }
    }

    fn required(&self, node: &Term, name: &str, owner: &str, span: &Span) -> Result<&'a Statement> {
        self.optional(node, name)?.ok_or_else(|| invalid(format!("this {owner} has no rr:{name}"), span).into())
    }

    fn triples_map(&self, node: &Term, number: usize) -> Result<TriplesMap> {
        let span = &self.graph.about(node)[0].span;
        let (table, subject) = self.table_and_subject(node, span)?;
        let subject_node = self.optional(node, "subjectMap")?.map(|statement| &statement.object);
        let subject_graphs = subject_node.map_or(Ok(Vec::new()), |node| self.term_maps(node, Position::Graph))?;
        let (mut triples, mut combinations) = (Vec::new(), 0);
        let mut add = |predicate: &TermMap, object: &TermMap, parent: &Option<Parent>, graphs: &[TermMap]| {
            let named = graphs
                .iter()
                .map(|graph| (*graph != TermMap::iri(&format!("{RR}defaultGraph"))).then(|| graph.clone()));
            for graph in named.chain(graphs.is_empty().then_some(None)) {
                triples.push(TripleMap {
                    subject: subject.clone(),
                    predicate: predicate.clone(),
                    object: object.clone(),
                    graph,
                    parent: parent.clone(),
                });
            }
        };
        for class in subject_node.map_or(Vec::new(), |node| self.all(node, "class")) {
            add(&TermMap::iri(rdf::TYPE.as_str()), &TermMap::iri(iri(class)?), &None, &subject_graphs);
        }
        for pair in self.all(node, "predicateObjectMap") {
            let (predicates, objects) =
                (self.term_maps(&pair.object, Position::Predicate)?, self.objects(&pair.object, &table)?);
            if predicates.is_empty() || objects.is_empty() {
                let missing = if predicates.is_empty() { "predicate" } else { "object" };
                return Err(invalid(format!("this predicate-object map has no {missing}"), &pair.span).into());
            }
            let graphs = [subject_graphs.clone(), self.term_maps(&pair.object, Position::Graph)?].concat();
            combinations += predicates
                .len()
                .saturating_mul(objects.len())
                .saturating_mul(graphs.len().max(1))
                .min(limits::MAP_TRIPLES + 1);
            if combinations > limits::MAP_TRIPLES {
                return Err(limits::exceeded(format!(
                    "this triples map gives more than {} triples for a row",
                    limits::MAP_TRIPLES
                ))
                .at(span)
                .into());
            }
            predicates.iter().for_each(|predicate| {
                objects.iter().for_each(|(object, parent)| add(predicate, object, parent, &graphs))
            });
        }
        let id = match node {
            Term::NamedNode(iri) => local_name(iri.as_str()).into(),
            _ => format!("map-{}", number + 1),
        };
        Ok(TriplesMap { id, span: self.extent(node, span.clone(), TERM_MAP_DEPTH), table, triples })
    }

    /// Widens a span to all that is said about a node, and about the blank nodes in it.
    fn extent(&self, node: &Term, span: Span, depth: usize) -> Span {
        self.graph.about(node).iter().fold(span, |span, statement| match span.to(&statement.span) {
            span if depth > 0 && statement.object.is_blank_node() => self.extent(&statement.object, span, depth - 1),
            span => span,
        })
    }

    fn table_and_subject(&self, node: &Term, span: &Span) -> Result<(LogicalTable, TermMap)> {
        let logical = self.required(node, "logicalTable", "triples map", span)?;
        let table = match (self.optional(&logical.object, "tableName")?, self.optional(&logical.object, "sqlQuery")?) {
            (Some(name), None) => LogicalTable::table(text(name)?, name.span.clone()),
            (None, Some(query)) => LogicalTable::query(text(query)?, query.span.clone()),
            _ => return Err(invalid("a logical table needs either rr:tableName or rr:sqlQuery", &logical.span).into()),
        };
        match <[TermMap; 1]>::try_from(self.term_maps(node, Position::Subject)?) {
            Ok([subject]) => Ok((table, subject)),
            Err(subjects) => {
                Err(invalid(format!("a triples map needs one subject map, but this has {}", subjects.len()), span)
                    .into())
            }
        }
    }

    fn objects(&self, pair: &Term, own: &LogicalTable) -> Result<Vec<(TermMap, Option<Parent>)>> {
        let mut objects: Vec<_> =
            self.term_maps(pair, Position::Object)?.into_iter().map(|object| (object, None)).collect();
        for map in self.all(pair, "objectMap") {
            let Some(reference) = self.optional(&map.object, "parentTriplesMap")? else { continue };
            if self.graph.about(&reference.object).is_empty() {
                return Err(invalid(format!("there is no triples map {}", reference.object), &reference.span).into());
            }
            let (table, subject) = self.table_and_subject(&reference.object, &reference.span)?;
            let join = |join: &Statement| {
                let side = |name| self.required(&join.object, name, "join condition", &join.span).and_then(column);
                Ok((side("child")?, side("parent")?))
            };
            let joins = self.all(&map.object, "joinCondition").into_iter().map(join).collect::<Result<Vec<_>>>()?;
            if joins.is_empty() && !table.sql.split_whitespace().eq(own.sql.split_whitespace()) {
                return Err(invalid(
                    "the parent has another logical table, so this needs an rr:joinCondition",
                    &reference.span,
                )
                .into());
            }
            objects.push((subject, (!joins.is_empty()).then_some(Parent { table, joins, onward: None })));
        }
        Ok(objects)
    }

    /// The constant shortcuts and the term maps, apart from referencing object maps.
    fn term_maps(&self, node: &Term, position: Position) -> Result<Vec<TermMap>> {
        let shortcuts = self.all(node, position.name()).into_iter().map(|statement| constant(statement, position));
        let maps = self
            .all(node, &format!("{}Map", position.name()))
            .into_iter()
            .filter(|map| self.all(&map.object, "parentTriplesMap").is_empty());
        shortcuts.chain(maps.map(|map| self.term_map(map, position))).collect()
    }

    fn term_map(&self, map: &Statement, position: Position) -> Result<TermMap> {
        let get = |name| self.optional(&map.object, name);
        let (language_tag, datatype) = (get("language")?, get("datatype")?);
        let literal_kind = match (language_tag, datatype) {
            (Some(tag), None) => Some(language(text(tag)?, &tag.span)?),
            (None, Some(datatype)) => Some(Kind::Typed(iri(datatype)?.into())),
            (Some(tag), Some(_)) => {
                return Err(invalid("a term map cannot have both rr:language and rr:datatype", &tag.span).into());
            }
            (None, None) => None,
        };
        let place = get("termType")?.or(language_tag).or(datatype).unwrap_or(map);
        let is_literal_by_default = position == Position::Object && get("column")?.is_some() || literal_kind.is_some();
        let term_type = get("termType")?.map(iri).transpose()?.map(|iri| iri.strip_prefix(RR).unwrap_or(iri));
        let kind = match (term_type.unwrap_or(if is_literal_by_default { "Literal" } else { "IRI" }), position) {
            ("Literal", Position::Object) => literal_kind,
            ("IRI" | "BlankNode", _) if literal_kind.is_some() => {
                return Err(invalid("only a literal can have a language or a datatype", &place.span).into());
            }
            ("IRI", _) => Some(Kind::Iri),
            ("BlankNode", Position::Subject | Position::Object) => Some(Kind::Blank),
            (name, _) => {
                return Err(
                    invalid(format!("a {} cannot have the term type {name}", position.name()), &place.span).into()
                );
            }
        };
        match (get("constant")?, get("column")?, get("template")?) {
            (Some(value), None, None) => match (&value.object, kind) {
                (Term::Literal(literal), Some(kind)) if kind.is_literal() => {
                    Ok(TermMap::Constant(kind.term(literal.value().into())))
                }
                _ => constant(value, position),
            },
            (None, Some(name), None) => Ok(TermMap::Column(column(name)?, kind)),
            (None, None, Some(template)) => {
                TermMap::template(text(template)?, kind.unwrap_or_else(Kind::string), &template.span)
            }
            _ => Err(invalid(
                format!("this {} map needs exactly one of rr:constant, rr:column and rr:template", position.name()),
                &map.span,
            )
            .into()),
        }
    }
}

fn constant(statement: &Statement, position: Position) -> Result<TermMap> {
    match &statement.object {
        Term::Literal(_) if position == Position::Object => Ok(TermMap::Constant(statement.object.clone())),
        _ => iri(statement).map(TermMap::iri),
    }
}
