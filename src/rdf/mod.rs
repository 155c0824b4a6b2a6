//! Reads RDF in any usual syntax, with a place for each statement.

mod owl;

pub use owl::is_owl_xml;

use crate::diagnostic::{Diagnostic, Error, Prefixes, Result, Source, Span, did_you_mean, limits};
use indexmap::IndexMap;
use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, GraphName, NamedNode, Quad, Term};
use oxttl::{NQuadsParser, TriGParser, TurtleSyntaxError};
use quick_xml::events::Event;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::sync::Arc;

pub struct Statement {
    pub subject: Term,
    pub predicate: NamedNode,
    pub object: Term,
    /// Nothing for the default graph.
    pub graph: Option<Term>,
    /// The lines in which the object is written.
    pub span: Span,
}

/// The statements of some files. Blank nodes are numbered in order, and files never share one.
#[derive(Default)]
pub struct Document {
    pub statements: Vec<Statement>,
    pub prefixes: Prefixes,
    /// The `@base` of the last file that has one.
    pub base: Option<String>,
    blank_nodes: usize,
}

/// Stands in for a missing base, so that `<#Name>` can be read.
pub const DEFAULT_BASE: &str = "http://example.com/base/";

impl Document {
    /// The labels of blank nodes start with `label`.
    pub fn read(sources: &[Arc<Source>], base: Option<&str>, label: &str) -> Result<Self> {
        let mut document = Self::default();
        for source in sources {
            let start = document.statements.len();
            let base = base.unwrap_or(DEFAULT_BASE);
            match owl::read(source, base, &mut document)? {
                true => {}
                false if is_xml(&source.text) => document.read_xml(source, base)?,
                false => document.read_text(source, base)?,
            }
            document.relabel(start, label);
        }
        Ok(document)
    }

    fn push(&mut self, quad: Quad, span: Span) {
        let graph = match quad.graph_name {
            GraphName::NamedNode(iri) => Some(iri.into()),
            GraphName::BlankNode(node) => Some(node.into()),
            GraphName::DefaultGraph => None,
        };
        self.statements.push(Statement {
            subject: quad.subject.into(),
            predicate: quad.predicate,
            object: quad.object,
            graph,
            span,
        });
    }

    fn relabel(&mut self, start: usize, label: &str) {
        let mut labels = FxHashMap::default();
        for statement in &mut self.statements[start..] {
            for term in [&mut statement.subject, &mut statement.object].into_iter().chain(&mut statement.graph) {
                if let Term::BlankNode(node) = term {
                    let number = self.blank_nodes + labels.len();
                    *node = labels
                        .entry(node.clone())
                        .or_insert_with(|| BlankNode::new_unchecked(format!("{label}{number}")))
                        .clone();
                }
            }
        }
        self.blank_nodes += labels.len();
    }

    /// Turtle, TriG, N-Triples or N-Quads. The parser gets a line at a time, which tells where each statement is.
    fn read_text(&mut self, source: &Arc<Source>, base: &str) -> Result<()> {
        let first = self.statements.len();
        let mut parser = TriGParser::new().with_base_iri(base).map_err(|cause| invalid_base(base, &cause))?.low_level();
        let (mut start, mut end) = (0, 0);
        for line in source.text.split_inclusive('\n').map(Some).chain([None]) {
            let line_start = end;
            end += line.map_or(0, str::len);
            match line {
                Some(line) => parser.extend_from_slice(line.as_bytes()),
                None => parser.end(),
            }
            let before = self.statements.len();
            while let Some(quad) = parser.parse_next() {
                match quad {
                    Ok(quad) => {
                        let is_long = matches!(&quad.object, Term::Literal(text) if text.value().contains('\n'))
                            || line.is_none();
                        self.push(quad, source.span(if is_long { start } else { line_start }..end).trim());
                    }
                    Err(error) => {
                        self.statements.truncate(first);
                        let known: Vec<&str> = parser.prefixes().map(|prefix| prefix.0).collect();
                        return self.read_quads(source).ok_or_else(|| turtle_error(source, &error, known));
                    }
                }
            }
            if self.statements.len() > before {
                start = line_start;
            }
        }
        parser.prefixes().for_each(|(name, namespace)| self.prefixes.declare(name, namespace));
        let is_declaration = |line: &str| {
            line.split_whitespace().next().is_some_and(|word| word == "@base" || word.eq_ignore_ascii_case("base"))
        };
        self.base = parser
            .base_iri()
            .filter(|found| *found != base || source.text.lines().any(is_declaration))
            .map(String::from)
            .or(self.base.take());
        Ok(())
    }

    fn read_quads(&mut self, source: &Arc<Source>) -> Option<()> {
        let mut start = 0;
        for line in source.text.split_inclusive('\n') {
            for quad in NQuadsParser::new().for_slice(line) {
                self.push(quad.ok()?, source.span(start..start + line.len()).trim());
            }
            start += line.len();
        }
        Some(())
    }

    fn read_xml(&mut self, source: &Arc<Source>, base: &str) -> Result<()> {
        let text = as_declared_utf8(&source.text);
        check_entities(source).and_then(|()| check_nesting(source))?;
        let mut parser = oxrdfxml::RdfXmlParser::new()
            .with_base_iri(base)
            .map_err(|cause| invalid_base(base, &cause))?
            .for_slice(text.as_bytes());
        let element_before = |end: u64| {
            let end = source.span(0..end as usize).text().len();
            let start = source.text[..end]
                .rmatch_indices('<')
                .map(|found| found.0)
                .find(|&at| !source.text[at..].starts_with("</"));
            source.span(start.unwrap_or(0)..end)
        };
        while let Some(triple) = parser.next() {
            let span = element_before(parser.buffer_position());
            let triple = triple
                .map_err(|cause| Diagnostic::error("rdf-syntax", format!("invalid RDF/XML: {cause}")).at(&span))?;
            if self.prefixes.get("rdf").is_none() {
                parser.prefixes().for_each(|(name, namespace)| self.prefixes.declare(name, namespace));
            }
            self.push(triple.in_graph(GraphName::DefaultGraph), span);
        }
        check_xml_is_complete(source)
    }

    /// The statements by their subject.
    pub fn index(&self) -> Graph<'_> {
        let mut about = IndexMap::<&Term, Vec<&Statement>, FxBuildHasher>::default();
        self.statements.iter().for_each(|statement| about.entry(&statement.subject).or_default().push(statement));
        Graph { about }
    }
}

pub fn check_base(base: &str) -> Result<()> {
    Ok(oxiri::Iri::parse(base).map(drop).map_err(|cause| invalid_base(base, &cause))?)
}

fn invalid_base(base: &str, cause: &dyn std::fmt::Display) -> Diagnostic {
    Diagnostic::error("base-iri", format!("the base IRI <{base}> is invalid: {cause}"))
}

/// An IRI has no spaces, so `<rdf:RDF xmlns…` is not the start of Turtle.
pub fn is_xml(text: &str) -> bool {
    let Some(tag) = text.trim_start().strip_prefix('<') else { return false };
    tag.starts_with(['?', '!']) || tag.split('>').next().is_some_and(|inside| inside.contains("xmlns"))
}

/// The text is decoded already, so the parser must not see another encoding declared. Offsets stay the same.
fn as_declared_utf8(text: &str) -> std::borrow::Cow<'_, str> {
    match text.strip_prefix("<?xml").and_then(|_| text.find("?>")) {
        Some(end) if !text[..end].to_ascii_lowercase().contains("utf-8") => {
            (" ".repeat(end + 2) + &text[end + 2..]).into()
        }
        _ => text.into(),
    }
}

/// The parser takes time in proportion to the depth for each element. It reports all other faults itself.
fn check_nesting(source: &Arc<Source>) -> Result<()> {
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(&source.text), 0usize);
    while depth <= limits::XML_NESTING {
        match reader.read_event() {
            Ok(Event::Start(_)) => depth += 1,
            Ok(Event::End(_)) => depth = depth.saturating_sub(1),
            Ok(Event::Eof) | Err(_) => return Ok(()),
            Ok(_) => {}
        }
    }
    let at = reader.buffer_position() as usize;
    Err(limits::exceeded(format!("the elements are nested more than {} deep", limits::XML_NESTING))
        .at(&source.span(at..at))
        .into())
}

/// Entities that are made of entities can expand without bound.
fn check_entities(source: &Arc<Source>) -> Result<()> {
    let mut sizes = FxHashMap::<&str, usize>::default();
    for (at, _) in source.text.match_indices("<!ENTITY") {
        let declaration = source.text[at..].split('>').next().unwrap_or_default();
        let used = declaration.split('&').skip(1).filter_map(|rest| sizes.get(rest.split(';').next()?));
        let size = declaration.len() + used.sum::<usize>();
        if size > limits::ENTITY_BYTES {
            let problem = limits::exceeded(format!("this entity expands to more than {} bytes", limits::ENTITY_BYTES));
            return Err(problem.at(&source.span(at..at + declaration.len())).into());
        }
        sizes.insert(declaration.split_whitespace().nth(1).unwrap_or_default(), size);
    }
    let references = source.text.split('&').skip(1).filter(|_| !sizes.is_empty());
    let expanded =
        references.filter_map(|rest| sizes.get(rest.split_once(';')?.0).copied()).fold(0, usize::saturating_add);
    if expanded > limits::ANY_EXPANSION.max(source.text.len().saturating_mul(20)) {
        return Err(limits::exceeded(format!("the entities of {} expand to {} MB", source.name, expanded >> 20)).into());
    }
    Ok(())
}

/// The XML parser takes a file that stops between two elements as complete.
fn check_xml_is_complete(source: &Arc<Source>) -> Result<()> {
    let text = &source.text;
    match text.find(":RDF").filter(|&at| text[at..].split('>').next().is_some_and(|tag| !tag.ends_with('/'))) {
        Some(at) if !text[at + 1..].contains(":RDF") => {
            let end = source.span(text.trim_end().len()..text.len());
            Err(Diagnostic::error("rdf-syntax", "the file ends before its root element is closed")
                .at(&end)
                .hint("is it cut short?")
                .into())
        }
        _ => Ok(()),
    }
}

fn turtle_error(source: &Arc<Source>, error: &TurtleSyntaxError, prefixes: Vec<&str>) -> Error {
    let range = error.location();
    let span = source.span(range.start.offset as usize..range.end.offset as usize);
    let problem = match span.text().split_once(':') {
        Some((prefix, _)) if error.message().contains("not been declared") => {
            let declaration =
                format!("declare it: @prefix {prefix}: <{}> .", Prefixes::well_known().get(prefix).unwrap_or("…"));
            Diagnostic::error("unknown-prefix", format!("the prefix \"{prefix}:\" is not declared"))
                .hint(declaration)
                .maybe_hint(did_you_mean(prefix, prefixes.into_iter().filter(|known| !known.is_empty())))
        }
        _ => Diagnostic::error("rdf-syntax", format!("invalid Turtle: {}", error.message())),
    };
    problem.at(&span).into()
}

/// Statements by their subject, in the order of the file.
pub struct Graph<'a> {
    about: IndexMap<&'a Term, Vec<&'a Statement>, FxBuildHasher>,
}

impl<'a> Graph<'a> {
    pub fn subjects(&self) -> impl Iterator<Item = &'a Term> {
        self.about.keys().copied()
    }

    pub fn about(&self, subject: &Term) -> &[&'a Statement] {
        self.about.get(subject).map_or(&[], Vec::as_slice)
    }

    /// The statements whose predicate is this name in this namespace.
    pub fn values(&self, subject: &Term, namespace: &str, name: &str) -> Vec<&'a Statement> {
        let matches = |statement: &&Statement| statement.predicate.as_str().strip_prefix(namespace) == Some(name);
        self.about(subject).iter().copied().filter(matches).collect()
    }

    /// The members of an RDF list, or nothing if it is broken or cyclic.
    pub fn list(&self, mut node: &'a Term) -> Option<Vec<&'a Term>> {
        let mut members = Vec::new();
        while *node != Term::from(rdf::NIL) {
            let value = |predicate| {
                self.about(node)
                    .iter()
                    .find(|statement| statement.predicate == predicate)
                    .map(|statement| &statement.object)
            };
            members.push(value(rdf::FIRST).filter(|_| members.len() < self.about.len())?);
            node = value(rdf::REST)?;
        }
        Some(members)
    }
}
