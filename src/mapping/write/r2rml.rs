//! Writes R2RML in Turtle.

use super::common::{TEMPLATE_SPECIALS, escaped, refuse, template};
use crate::algebra::{Kind, iri_safe};
use crate::diagnostic::{Prefixes, Result};
use crate::mapping::r2rml::{Position, RR};
use crate::mapping::syntax::{LogicalTable, Parent, TermMap, TripleMap, TriplesMaps};
use oxrdf::{Literal, Term};
use rustc_hash::FxHashSet;
use std::fmt::Write;

pub fn to_r2rml(maps: &TriplesMaps) -> Result<String> {
    let has_language_column = |term: &TermMap| matches!(term, TermMap::Template { kind: Kind::Computed, .. });
    refuse(maps, "R2RML cannot take a language from a column", has_language_column)?;

    let mut prefixes = Prefixes::default();
    prefixes.declare("rr", RR);
    prefixes.extend(&maps.prefixes);
    let mut text: String =
        prefixes.iter().map(|(name, namespace)| format!("@prefix {name}: <{namespace}> .\n")).collect();
    if let Some(base) = &maps.base {
        let _ = writeln!(text, "@base <{base}> .");
    }

    let writer = Writer { prefixes };
    let mut taken = FxHashSet::default();
    for map in &maps.maps {
        // A triples map of R2RML has one subject, where a mapping of `.obda` may have several.
        for triples in map.triples.chunk_by(|a, b| a.subject == b.subject) {
            let name = free_name(&map.id, &taken);
            text.push_str(&writer.triples_map(&name, &map.table, triples));
            taken.insert(name);
        }
    }
    Ok(text)
}

/// The id as part of an IRI, with `-2`, `-3` and so on after it if it is taken.
fn free_name(id: &str, taken: &FxHashSet<String>) -> String {
    let stem = iri_safe(id);
    let mut name = stem.clone();
    let mut number = 1;
    while taken.contains(&name) {
        number += 1;
        name = format!("{stem}-{number}");
    }
    name
}

/// A text as a literal of Turtle.
fn string(text: &str) -> String {
    Literal::new_simple_literal(text).to_string()
}

fn logical_table(table: &LogicalTable) -> String {
    match &table.table_name {
        Some(name) => format!("rr:logicalTable [ rr:tableName {} ]", string(name)),
        None => format!("rr:logicalTable [ rr:sqlQuery {} ]", string(&table.sql)),
    }
}

struct Writer {
    prefixes: Prefixes,
}

impl Writer {
    /// Writes triples that have one subject.
    fn triples_map(&self, name: &str, table: &LogicalTable, triples: &[TripleMap]) -> String {
        let table = logical_table(table);
        let subject = self.term_map(&triples[0].subject, Position::Subject);
        let mut text = format!("\n<#{name}> a rr:TriplesMap ;\n  {table} ;\n  rr:subjectMap {subject}");
        for triple in triples {
            let _ = write!(text, " ;\n  rr:predicateObjectMap {}", self.predicate_object_map(triple));
        }
        text + " .\n"
    }

    fn predicate_object_map(&self, triple: &TripleMap) -> String {
        let mut parts = vec![self.part(&triple.predicate, Position::Predicate)];
        match &triple.parent {
            Some(parent) => parts.push(self.referencing_object_map(&triple.object, parent)),
            None => parts.push(self.part(&triple.object, Position::Object)),
        }
        if let Some(graph) = &triple.graph {
            parts.push(self.part(graph, Position::Graph));
        }
        format!("[ {} ]", parts.join(" ; "))
    }

    /// A term map with its property. A constant gets the shortcut, such as `rr:predicate :name`.
    fn part(&self, map: &TermMap, position: Position) -> String {
        if let TermMap::Constant(term) = map {
            return format!("rr:{} {}", position.name(), self.constant(term));
        }
        format!("rr:{}Map {}", position.name(), self.term_map(map, position))
    }

    /// The parent is written in place, as a triples map that has the object as its subject.
    fn referencing_object_map(&self, object: &TermMap, parent: &Parent) -> String {
        let table = logical_table(&parent.table);
        let subject = self.term_map(object, Position::Subject);
        let mut text = format!("rr:objectMap [ rr:parentTriplesMap [ {table} ; rr:subjectMap {subject} ]");
        for join in &parent.joins {
            let child = string(&join.child.written);
            let parent = string(&join.parent.written);
            let _ = write!(text, " ; rr:joinCondition [ rr:child {child} ; rr:parent {parent} ]");
        }
        text + " ]"
    }

    fn constant(&self, term: &Term) -> String {
        if let Term::NamedNode(iri) = term { self.prefixes.shorten(iri.as_str()) } else { term.to_string() }
    }

    fn term_map(&self, map: &TermMap, position: Position) -> String {
        let value = match map {
            TermMap::Constant(term) => format!("rr:constant {}", self.constant(term)),
            TermMap::Column(column, _) => format!("rr:column {}", string(&column.written)),
            TermMap::Template { fixed, columns, .. } => {
                let columns: Vec<String> = columns.iter().map(|column| column.written.clone()).collect();
                let text = template(fixed, &columns, |piece| escaped(piece, TEMPLATE_SPECIALS));
                format!("rr:template {}", string(&text))
            }
            TermMap::Row => String::new(),
        };
        match kind_to_state(map, position) {
            Some(Kind::Iri) => format!("[ {value} ; rr:termType rr:IRI ]"),
            Some(Kind::Blank) => format!("[ {value} ; rr:termType rr:BlankNode ]"),
            Some(Kind::Tagged(language)) => format!("[ {value} ; rr:language \"{language}\" ]"),
            Some(Kind::Typed(datatype)) => format!("[ {value} ; rr:datatype {} ]", self.prefixes.shorten(datatype)),
            Some(Kind::Computed) | None => format!("[ {value} ]"),
        }
    }
}

/// The kind of a term map, unless R2RML assumes it: a column as an object is a literal, and anything else an IRI.
fn kind_to_state(map: &TermMap, position: Position) -> Option<&Kind> {
    match map {
        TermMap::Column(_, kind) if position == Position::Object => kind.as_ref(),
        TermMap::Column(_, Some(Kind::Iri)) | TermMap::Template { kind: Kind::Iri, .. } => None,
        TermMap::Column(_, kind) => kind.as_ref(),
        TermMap::Template { kind, .. } => Some(kind),
        TermMap::Constant(_) | TermMap::Row => None,
    }
}
