//! Reads R2RML.

use super::syntax::{
    ColumnName, JoinCondition, LogicalTable, Parent, TermMap, TripleMap, TriplesMap, TriplesMaps, language,
};
use crate::algebra::Kind;
use crate::diagnostic::{Code, Diagnostic, Error, Result, Source, Span, did_you_mean, limits, local_name};
use crate::rdf::{Document, Graph, Statement};
use oxrdf::Term;
use oxrdf::vocab::rdf;
use std::sync::Arc;

pub const RR: &str = "http://www.w3.org/ns/r2rml#";

/// The local names of all properties that R2RML defines.
const PROPERTIES: &str = "child class column constant datatype graph graphMap inverseExpression joinCondition language logicalTable \
    object objectMap parent parentTriplesMap predicate predicateMap predicateObjectMap sqlQuery sqlVersion subject subjectMap \
    tableName template termType";

/// A node with one of these properties is a triples map, whether or not it has that type.
const TRIPLES_MAP_PROPERTIES: [&str; 4] = ["logicalTable", "subjectMap", "subject", "predicateObjectMap"];

/// The year of the one SQL version that R2RML names.
const SQL_VERSION: u32 = 2008;

/// How far below its triples map a term map stands.
const TERM_MAP_DEPTH: usize = 2;

/// Where in a triple a term map stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    Subject,
    Predicate,
    Object,
    Graph,
}

impl Position {
    pub fn name(self) -> &'static str {
        match self {
            Self::Subject => "subject",
            Self::Predicate => "predicate",
            Self::Object => "object",
            Self::Graph => "graph",
        }
    }
}

/// Reads the files as one graph. A triples map with an error is reported and left out.
pub fn read(sources: &[Arc<Source>], base: Option<&str>, problems: &mut Vec<Diagnostic>) -> Result<TriplesMaps> {
    let document = Document::read(sources, base, "m")?;
    check_vocabulary(&document.statements)?;

    let reader = Reader { graph: document.index() };
    let nodes: Vec<&Term> = reader.graph.subjects().filter(|node| reader.is_triples_map(node)).collect();
    if nodes.is_empty()
        && let Some(first) = document.statements.first()
    {
        let hint = format!("a mapping is R2RML in the namespace <{RR}>, or .obda with a [MappingDeclaration]");
        return Err(invalid("this file has no triples map", &first.span).hint(hint).into());
    }

    let mut maps = Vec::new();
    for (at, node) in nodes.into_iter().enumerate() {
        if let Some(map) = Error::report(reader.triples_map(node, at + 1), problems) {
            maps.push(map);
        }
    }
    Ok(TriplesMaps { maps, prefixes: document.prefixes.clone(), base: document.base.clone() })
}

/// Refuses RML, once, and each property that R2RML lacks. A misspelt property would silently leave triples out.
fn check_vocabulary(statements: &[Statement]) -> Result<()> {
    let mut checks = Vec::new();
    let mut has_refused_rml = false;
    for statement in statements {
        let predicate = statement.predicate.as_str();
        if predicate.contains("/rml#") || predicate.contains("/rml/") {
            if !has_refused_rml {
                let problem = Diagnostic::unsupported("RML").at(&statement.span);
                checks.push(Err(problem.hint("write the mapping in R2RML or .obda").into()));
            }
            has_refused_rml = true;
        } else if let Some(name) = predicate.strip_prefix(RR) {
            checks.push(check_property(name, statement));
        }
    }
    Error::collect(checks)?;
    Ok(())
}

/// Checks a statement whose property is `rr:` and this name.
fn check_property(name: &str, statement: &Statement) -> Result<()> {
    if !PROPERTIES.split_whitespace().any(|known| known == name) {
        let problem = invalid(format!("R2RML has no property rr:{name}"), &statement.span.narrow_to(name));
        return Err(problem.maybe_hint(did_you_mean(name, PROPERTIES.split_whitespace())).into());
    }
    if name == "sqlVersion"
        && let Some(year) = year_of_version(iri(statement)?)
        && year != SQL_VERSION
    {
        let problem = format!("R2RML does not define the SQL version {}", statement.object);
        return Err(invalid(problem, &statement.span).hint("use rr:SQL2008").into());
    }
    Ok(())
}

/// The year in an IRI such as `rr:SQL2008`.
fn year_of_version(iri: &str) -> Option<u32> {
    let year = iri.strip_prefix(RR)?.strip_prefix("SQL")?;
    year.parse().ok()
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

/// An object map, with the table that it joins if it refers to another triples map.
struct ObjectMap {
    term: TermMap,
    parent: Option<Parent>,
}

/// A predicate-object map. It gives a triple for each combination of a predicate, an object and a graph.
struct PredicateObjectMap {
    predicates: Vec<TermMap>,
    objects: Vec<ObjectMap>,
    /// The graphs of the subject map, and its own. With none, the triples are in the default graph.
    graphs: Vec<TermMap>,
}

impl PredicateObjectMap {
    fn triple_count(&self) -> usize {
        let pairs = self.predicates.len().saturating_mul(self.objects.len());
        pairs.saturating_mul(self.graphs.len().max(1))
    }

    fn add_triples(&self, subject: &TermMap, triples: &mut Vec<TripleMap>) {
        let graphs = self.target_graphs();
        for predicate in &self.predicates {
            for object in &self.objects {
                for &graph in &graphs {
                    triples.push(TripleMap {
                        subject: subject.clone(),
                        predicate: predicate.clone(),
                        object: object.term.clone(),
                        graph: graph.cloned(),
                        parent: object.parent.clone(),
                    });
                }
            }
        }
    }

    /// The graphs that get the triples, with `None` for the default graph.
    fn target_graphs(&self) -> Vec<Option<&TermMap>> {
        if self.graphs.is_empty() {
            return vec![None];
        }
        let default_graph = TermMap::iri(&format!("{RR}defaultGraph"));
        self.graphs.iter().map(|graph| if *graph == default_graph { None } else { Some(graph) }).collect()
    }
}

struct Reader<'a> {
    graph: Graph<'a>,
}

impl<'a> Reader<'a> {
    /// The statements about a node whose property is `rr:` and this name.
    fn all(&self, node: &Term, name: &str) -> Vec<&'a Statement> {
        self.graph.values(node, RR, name)
    }

    /// The statement for a property that may have at most one value.
    fn optional(&self, node: &Term, name: &str) -> Result<Option<&'a Statement>> {
        let all = self.all(node, name);
        match all.iter().find(|other| other.object != all[0].object) {
            Some(second) => Err(invalid(format!("rr:{name} is given twice"), &second.span).into()),
            None => Ok(all.first().copied()),
        }
    }

    /// The statement for a property that must have one value. `owner` is what a message calls the node.
    fn required(&self, node: &Term, name: &str, owner: &str, span: &Span) -> Result<&'a Statement> {
        self.optional(node, name)?.ok_or_else(|| invalid(format!("this {owner} has no rr:{name}"), span).into())
    }

    fn is_triples_map(&self, node: &Term) -> bool {
        TRIPLES_MAP_PROPERTIES.iter().any(|name| !self.all(node, name).is_empty())
    }

    /// `number` names a triples map that has no IRI.
    fn triples_map(&self, node: &Term, number: usize) -> Result<TriplesMap> {
        let span = &self.graph.about(node)[0].span;
        let table = self.logical_table(node, span)?;
        let subject = self.subject(node, span)?;

        let mut triples = Vec::new();
        let mut subject_graphs = Vec::new();
        if let Some(subject_map) = self.optional(node, "subjectMap")? {
            subject_graphs = self.term_maps(&subject_map.object, Position::Graph)?;
            self.classes(&subject_map.object, &subject_graphs)?.add_triples(&subject, &mut triples);
        }

        let mut count: usize = 0;
        for statement in self.all(node, "predicateObjectMap") {
            let map = self.predicate_object_map(statement, &table, &subject_graphs)?;
            count = count.saturating_add(map.triple_count());
            if count > limits::MAP_TRIPLES {
                let problem = format!("this triples map gives more than {} triples for a row", limits::MAP_TRIPLES);
                return Err(limits::exceeded(problem).at(span).into());
            }
            map.add_triples(&subject, &mut triples);
        }

        let id = match node {
            Term::NamedNode(iri) => local_name(iri.as_str()).into(),
            _ => format!("map-{number}"),
        };
        Ok(TriplesMap { id, span: self.extent(node, span.clone(), TERM_MAP_DEPTH), table, triples })
    }

    /// The `rr:class` values of a subject map, as objects of `rdf:type`.
    fn classes(&self, subject_map: &Term, graphs: &[TermMap]) -> Result<PredicateObjectMap> {
        let mut objects = Vec::new();
        for class in self.all(subject_map, "class") {
            objects.push(ObjectMap { term: TermMap::iri(iri(class)?), parent: None });
        }
        Ok(PredicateObjectMap { predicates: vec![TermMap::iri(rdf::TYPE.as_str())], objects, graphs: graphs.to_vec() })
    }

    fn predicate_object_map(
        &self,
        statement: &Statement,
        table: &LogicalTable,
        subject_graphs: &[TermMap],
    ) -> Result<PredicateObjectMap> {
        let node = &statement.object;
        let predicates = self.term_maps(node, Position::Predicate)?;
        let objects = self.objects(node, table)?;
        if predicates.is_empty() || objects.is_empty() {
            let missing = if predicates.is_empty() { "predicate" } else { "object" };
            return Err(invalid(format!("this predicate-object map has no {missing}"), &statement.span).into());
        }

        let mut graphs = subject_graphs.to_vec();
        graphs.extend(self.term_maps(node, Position::Graph)?);
        Ok(PredicateObjectMap { predicates, objects, graphs })
    }

    /// Widens a span to all that is said about a node, and about the blank nodes in it.
    fn extent(&self, node: &Term, mut span: Span, depth: usize) -> Span {
        for statement in self.graph.about(node) {
            span = span.to(&statement.span);
            if depth > 0 && statement.object.is_blank_node() {
                span = self.extent(&statement.object, span, depth - 1);
            }
        }
        span
    }

    fn logical_table(&self, triples_map: &Term, span: &Span) -> Result<LogicalTable> {
        let logical = self.required(triples_map, "logicalTable", "triples map", span)?;
        let name = self.optional(&logical.object, "tableName")?;
        let query = self.optional(&logical.object, "sqlQuery")?;
        match (name, query) {
            (Some(name), None) => Ok(LogicalTable::table(text(name)?, name.span.clone())),
            (None, Some(query)) => Ok(LogicalTable::query(text(query)?, query.span.clone())),
            _ => Err(invalid("a logical table needs either rr:tableName or rr:sqlQuery", &logical.span).into()),
        }
    }

    fn subject(&self, triples_map: &Term, span: &Span) -> Result<TermMap> {
        let mut subjects = self.term_maps(triples_map, Position::Subject)?;
        if subjects.len() != 1 {
            let problem = format!("a triples map needs one subject map, but this has {}", subjects.len());
            return Err(invalid(problem, span).into());
        }
        Ok(subjects.remove(0))
    }

    /// The objects of a predicate-object map: first the plain ones, then those that refer to a triples map.
    fn objects(&self, node: &Term, child_table: &LogicalTable) -> Result<Vec<ObjectMap>> {
        let mut objects = Vec::new();
        for term in self.term_maps(node, Position::Object)? {
            objects.push(ObjectMap { term, parent: None });
        }
        for map in self.all(node, "objectMap") {
            if let Some(reference) = self.optional(&map.object, "parentTriplesMap")? {
                objects.push(self.referencing_object(&map.object, reference, child_table)?);
            }
        }
        Ok(objects)
    }

    /// The subject of the parent triples map, as an object. Without join conditions it is read from the child's row.
    fn referencing_object(&self, node: &Term, reference: &Statement, child_table: &LogicalTable) -> Result<ObjectMap> {
        let parent = &reference.object;
        if self.graph.about(parent).is_empty() {
            return Err(invalid(format!("there is no triples map {parent}"), &reference.span).into());
        }
        let table = self.logical_table(parent, &reference.span)?;
        let term = self.subject(parent, &reference.span)?;

        let mut joins = Vec::new();
        for join in self.all(node, "joinCondition") {
            let side = |name| column(self.required(&join.object, name, "join condition", &join.span)?);
            joins.push(JoinCondition { child: side("child")?, parent: side("parent")? });
        }
        if !joins.is_empty() {
            return Ok(ObjectMap { term, parent: Some(Parent { table, joins, onward: None }) });
        }

        let is_same_table = table.sql.split_whitespace().eq(child_table.sql.split_whitespace());
        if !is_same_table {
            let problem = "the parent has another logical table, so this needs an rr:joinCondition";
            return Err(invalid(problem, &reference.span).into());
        }
        Ok(ObjectMap { term, parent: None })
    }

    /// The constant shortcuts and the term maps of a position, apart from referencing object maps.
    fn term_maps(&self, node: &Term, position: Position) -> Result<Vec<TermMap>> {
        let mut terms = Vec::new();
        for shortcut in self.all(node, position.name()) {
            terms.push(constant(shortcut, position)?);
        }
        for map in self.all(node, &format!("{}Map", position.name())) {
            if self.all(&map.object, "parentTriplesMap").is_empty() {
                terms.push(self.term_map(map, position)?);
            }
        }
        Ok(terms)
    }

    fn term_map(&self, map: &Statement, position: Position) -> Result<TermMap> {
        let kind = self.kind(map, position)?;
        let get = |name| self.optional(&map.object, name);
        match (get("constant")?, get("column")?, get("template")?) {
            (Some(value), None, None) => {
                if let Term::Literal(literal) = &value.object
                    && let Some(kind) = kind
                    && kind.is_literal()
                {
                    return Ok(TermMap::Constant(kind.term(literal.value().into())));
                }
                constant(value, position)
            }
            (None, Some(name), None) => Ok(TermMap::Column(column(name)?, kind)),
            (None, None, Some(template)) => {
                TermMap::template(text(template)?, kind.unwrap_or_else(Kind::string), &template.span)
            }
            _ => {
                let position = position.name();
                let problem =
                    format!("this {position} map needs exactly one of rr:constant, rr:column and rr:template");
                Err(invalid(problem, &map.span).into())
            }
        }
    }

    /// The kind of a term map's terms (R2RML §7.4). `None` for a literal with neither a language nor a datatype.
    fn kind(&self, map: &Statement, position: Position) -> Result<Option<Kind>> {
        let get = |name| self.optional(&map.object, name);
        let language_tag = get("language")?;
        let datatype = get("datatype")?;
        let literal_kind = literal_kind(language_tag, datatype)?;

        let stated_type = get("termType")?;
        let is_object_column = position == Position::Object && get("column")?.is_some();
        let term_type = match stated_type {
            Some(statement) => {
                let iri = iri(statement)?;
                iri.strip_prefix(RR).unwrap_or(iri)
            }
            None if is_object_column || literal_kind.is_some() => "Literal",
            None => "IRI",
        };

        let place = &stated_type.or(language_tag).or(datatype).unwrap_or(map).span;
        match (term_type, position) {
            ("Literal", Position::Object) => Ok(literal_kind),
            ("IRI" | "BlankNode", _) if literal_kind.is_some() => {
                Err(invalid("only a literal can have a language or a datatype", place).into())
            }
            ("IRI", _) => Ok(Some(Kind::Iri)),
            ("BlankNode", Position::Subject | Position::Object) => Ok(Some(Kind::Blank)),
            _ => Err(invalid(format!("a {} cannot have the term type {term_type}", position.name()), place).into()),
        }
    }
}

/// The kind that `rr:language` or `rr:datatype` gives a literal.
fn literal_kind(language_tag: Option<&Statement>, datatype: Option<&Statement>) -> Result<Option<Kind>> {
    match (language_tag, datatype) {
        (Some(tag), None) => Ok(Some(language(text(tag)?, &tag.span)?)),
        (None, Some(datatype)) => Ok(Some(Kind::Typed(iri(datatype)?.into()))),
        (Some(tag), Some(_)) => {
            Err(invalid("a term map cannot have both rr:language and rr:datatype", &tag.span).into())
        }
        (None, None) => Ok(None),
    }
}

/// A constant is an IRI, or as an object it may be a literal.
fn constant(statement: &Statement, position: Position) -> Result<TermMap> {
    if position == Position::Object && statement.object.is_literal() {
        return Ok(TermMap::Constant(statement.object.clone()));
    }
    Ok(TermMap::iri(iri(statement)?))
}
