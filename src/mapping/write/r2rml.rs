//! Writes R2RML in Turtle.

use super::{escaped, refuse, template};
use crate::algebra::Kind;
use crate::diagnostic::{Prefixes, Result};
use crate::mapping::r2rml::RR;
use crate::mapping::syntax::{LogicalTable, Parent, TermMap, TripleMap, TriplesMaps};
use oxrdf::{Literal, Term};
use std::fmt::Write;

fn string(text: &str) -> String {
    Literal::new_simple_literal(text).to_string()
}

pub fn to_r2rml(maps: &TriplesMaps) -> Result<String> {
    refuse(maps, "R2RML cannot take a language from a column", |term| {
        matches!(term, TermMap::Template { kind: Kind::Computed, .. })
    })?;
    let mut prefixes = Prefixes::default();
    prefixes.declare("rr", RR);
    prefixes.extend(&maps.prefixes);
    let mut text: String =
        prefixes.iter().map(|(name, namespace)| format!("@prefix {name}: <{namespace}> .\n")).collect();
    text.extend(maps.base.iter().map(|base| format!("@base <{base}> .\n")));
    let (writer, mut taken) = (R2rml { prefixes }, rustc_hash::FxHashSet::default());
    for map in &maps.maps {
        for triples in map.triples.chunk_by(|a, b| a.subject == b.subject) {
            let names = (1..).map(|number| {
                crate::algebra::iri_safe(&map.id) + &if number == 1 { String::new() } else { format!("-{number}") }
            });
            let name = names.into_iter().find(|name| taken.insert(name.clone())).unwrap_or_default();
            let pairs: String =
                triples.iter().map(|triple| format!(" ;\n  rr:predicateObjectMap {}", writer.pair(triple))).collect();
            let _ = writeln!(
                text,
                "\n<#{name}> a rr:TriplesMap ;\n  {} ;\n  rr:subjectMap {}{pairs} .",
                R2rml::table(&map.table),
                writer.term(&triples[0].subject, false)
            );
        }
    }
    Ok(text)
}

struct R2rml {
    prefixes: Prefixes,
}

impl R2rml {
    fn table(table: &LogicalTable) -> String {
        format!(
            "rr:logicalTable [ {} ]",
            table.table_name.as_ref().map_or_else(
                || format!("rr:sqlQuery {}", string(&table.sql)),
                |name| format!("rr:tableName {}", string(name))
            )
        )
    }

    fn pair(&self, triple: &TripleMap) -> String {
        let part = |position: &str, map: &TermMap| match map {
            TermMap::Constant(term) => format!("rr:{position} {}", self.constant(term)),
            _ => format!("rr:{position}Map {}", self.term(map, position == "object")),
        };
        let object = triple.parent.as_ref().map_or_else(
            || part("object", &triple.object),
            |Parent { table, joins, .. }| {
                let joins: String = joins
                    .iter()
                    .map(|(child, parent)| {
                        format!(
                            " ; rr:joinCondition [ rr:child {} ; rr:parent {} ]",
                            string(&child.written),
                            string(&parent.written)
                        )
                    })
                    .collect();
                format!(
                    "rr:objectMap [ rr:parentTriplesMap [ {} ; rr:subjectMap {} ]{joins} ]",
                    Self::table(table),
                    self.term(&triple.object, false)
                )
            },
        );
        format!(
            "[ {} ; {object}{} ]",
            part("predicate", &triple.predicate),
            triple.graph.as_ref().map_or(String::new(), |graph| format!(" ; {}", part("graph", graph)))
        )
    }

    fn constant(&self, term: &Term) -> String {
        if let Term::NamedNode(iri) = term { self.prefixes.shorten(iri.as_str()) } else { term.to_string() }
    }

    fn term(&self, map: &TermMap, is_object: bool) -> String {
        let (value, kind) = match map {
            TermMap::Constant(term) => (format!("rr:constant {}", self.constant(term)), None),
            TermMap::Column(column, kind) => (
                format!("rr:column {}", string(&column.written)),
                kind.as_ref().filter(|kind| is_object || **kind != Kind::Iri),
            ),
            TermMap::Template { fixed, columns, kind } => {
                let text = template(fixed, columns, |piece| escaped(piece, "{}\\"), |column| column.written.clone());
                (format!("rr:template {}", string(&text)), Some(kind).filter(|kind| **kind != Kind::Iri))
            }
            TermMap::Row => (String::new(), None),
        };
        match kind {
            Some(Kind::Iri) => format!("[ {value} ; rr:termType rr:IRI ]"),
            Some(Kind::Blank) => format!("[ {value} ; rr:termType rr:BlankNode ]"),
            Some(Kind::Tagged(language)) => format!("[ {value} ; rr:language \"{language}\" ]"),
            Some(Kind::Typed(datatype)) => format!("[ {value} ; rr:datatype {} ]", self.prefixes.shorten(datatype)),
            _ => format!("[ {value} ]"),
        }
    }
}
