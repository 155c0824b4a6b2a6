//! Writes a mapping as R2RML or as `.obda`. Either gives the same graph as the original.

use super::r2rml::RR;
use super::syntax::{ColumnName, LogicalTable, Parent, TermMap, TripleMap, TriplesMaps};
use crate::algebra::Kind;
use crate::diagnostic::{Diagnostic, Prefixes, Result};
use oxrdf::vocab::rdf;
use oxrdf::{Literal, Term};
use std::fmt::Write;

fn string(text: &str) -> String {
    Literal::new_simple_literal(text).to_string()
}

fn escaped(text: &str, special: &str) -> String {
    text.chars().flat_map(|c| special.contains(c).then_some('\\').into_iter().chain([c])).collect()
}

/// `text` writes a fixed piece, and `name` a column.
fn template(
    fixed: &[String],
    columns: &[ColumnName],
    text: impl Fn(&str) -> String,
    name: impl Fn(&ColumnName) -> String,
) -> String {
    columns.iter().zip(&fixed[1..]).fold(text(&fixed[0]), |written, (column, piece)| {
        format!("{written}{{{}}}{}", escaped(&name(column), "{}\\"), text(piece))
    })
}

/// Groups neighbours that have the same key.
fn runs<'a, K: PartialEq>(triples: &'a [TripleMap], key: impl Fn(&'a TripleMap) -> K) -> Vec<&'a [TripleMap]> {
    let starts: Vec<usize> = (0..triples.len())
        .filter(|&at| at == 0 || key(&triples[at]) != key(&triples[at - 1]))
        .chain([triples.len()])
        .collect();
    starts.windows(2).map(|run| &triples[run[0]..run[1]]).collect()
}

/// Refuses the first term map that a syntax cannot say.
fn refuse(maps: &TriplesMaps, problem: &str, is_beyond: impl Fn(&TermMap) -> bool) -> Result<()> {
    let triples = maps.maps.iter().flat_map(|map| &map.triples);
    let mut terms = triples
        .flat_map(|triple| [&triple.subject, &triple.predicate, &triple.object].into_iter().chain(&triple.graph));
    let column = terms.find(|term| is_beyond(term)).and_then(|term| term.columns().first());
    column.map_or(Ok(()), |column| Err(Diagnostic::error("inexpressible", problem).at(&column.span).into()))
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
        for triples in runs(&map.triples, |triple| &triple.subject) {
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
            |Parent { table, joins }| {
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

pub fn to_obda(maps: &TriplesMaps) -> Result<String> {
    let is_bare = |term: &TermMap| {
        maps.base.is_none() && matches!(term, TermMap::Template { fixed, kind: Kind::Iri, .. } if *fixed == ["", ""])
    };
    refuse(maps, ".obda cannot encode a column that is the whole IRI; give the mapping an @base", is_bare)?;
    let mut prefixes = Prefixes::default();
    maps.prefixes
        .iter()
        .filter(|prefix| prefix.1 != RR)
        .for_each(|(name, namespace)| prefixes.declare(name, namespace));
    let declarations: String = prefixes.iter().map(|(name, namespace)| format!("{name}:\t{namespace}\n")).collect();
    let (writer, mut blocks) = (Obda { prefixes, base: maps.base.as_deref().unwrap_or_default() }, Vec::new());
    for map in &maps.maps {
        let (joined, own): (Vec<TripleMap>, Vec<TripleMap>) =
            map.triples.iter().cloned().partition(|triple| triple.parent.is_some());
        let plain = |column: &ColumnName| column.written.clone();
        let own = (!own.is_empty()).then(|| (writer.target(&own, &plain, &plain), map.table.sql.clone()));
        for (number, (target, source)) in
            own.into_iter().chain(joined.iter().filter_map(|triple| writer.joined(&map.table, triple))).enumerate()
        {
            let suffix = if number == 0 { String::new() } else { format!("-{}", number + 1) };
            blocks.push(format!("mappingId\t{}{suffix}\ntarget\t\t{target}\nsource\t\t{}\n", map.id, source.trim()));
        }
    }
    Ok(format!("[PrefixDeclaration]\n{declarations}\n[MappingDeclaration] @collection [[\n{}]]\n", blocks.join("\n")))
}

struct Obda<'a> {
    prefixes: Prefixes,
    base: &'a str,
}

type Naming<'a> = &'a dyn Fn(&ColumnName) -> String;

impl Obda<'_> {
    /// `.obda` has no referencing object maps, so the join moves into the source.
    fn joined(&self, table: &LogicalTable, triple: &TripleMap) -> Option<(String, String)> {
        let parent = triple.parent.as_ref()?;
        let selected = std::cell::RefCell::new(indexmap::IndexSet::new());
        let reference = |side: &str, column: &ColumnName| {
            format!(
                "{side}.{}",
                column.readings().last().map_or(String::new(), |reading| super::direct::written(&reading.1))
            )
        };
        let alias = |side: &str, column: &ColumnName| {
            format!("{side}_{}", selected.borrow_mut().insert_full((side.to_owned(), reference(side, column))).0 + 1)
        };
        let target = self
            .target(std::slice::from_ref(triple), &|column| alias("child", column), &|column| alias("parent", column));
        let items: Vec<String> = selected
            .take()
            .iter()
            .zip(1..)
            .map(|((side, column), number)| format!("{column} AS {side}_{number}"))
            .collect();
        let from = |table: &LogicalTable| table.table_name.clone().unwrap_or_else(|| format!("({}\n\t\t)", table.sql));
        let on: Vec<String> = parent
            .joins
            .iter()
            .map(|(child, parent)| format!("{} = {}", reference("child", child), reference("parent", parent)))
            .collect();
        let items = if items.is_empty() { "1 AS one".into() } else { items.join(", ") };
        Some((
            target,
            format!(
                "SELECT {items} FROM {} AS child JOIN {} AS parent ON {}",
                from(table),
                from(&parent.table),
                on.join(" AND ")
            ),
        ))
    }

    fn target(&self, triples: &[TripleMap], own: Naming, of_object: Naming) -> String {
        let subjects = runs(triples, |triple| (&triple.subject, &triple.graph)).into_iter().map(|run| {
            let predicate =
                |map: &TermMap| if *map == TermMap::iri(rdf::TYPE.as_str()) { "a".into() } else { self.term(map, own) };
            let pairs: Vec<String> = run
                .iter()
                .map(|triple| format!("{} {}", predicate(&triple.predicate), self.term(&triple.object, of_object)))
                .collect();
            let statement = format!("{} {} .", self.term(&run[0].subject, own), pairs.join(" ;\n\t\t  "));
            run[0]
                .graph
                .as_ref()
                .map_or(statement.clone(), |graph| format!("GRAPH {} {{ {statement} }}", self.term(graph, own)))
        });
        subjects.collect::<Vec<_>>().join("\n\t\t")
    }

    fn term(&self, map: &TermMap, name: Naming) -> String {
        let (fixed, kind) = match map {
            TermMap::Constant(term) => (vec![Kind::split(term.as_ref()).1.to_owned()], Kind::split(term.as_ref()).0),
            TermMap::Column(column, None) => return format!("{{{}}}", escaped(&name(column), "{}\\")),
            TermMap::Column(_, Some(kind)) => (vec![String::new(); 2], kind.clone()),
            TermMap::Template { fixed, kind: Kind::Iri, .. } if !fixed.concat().contains(':') => {
                ([&[format!("{}{}", self.base, fixed[0])], &fixed[1..]].concat(), Kind::Iri)
            }
            TermMap::Template { fixed, kind, .. } => (fixed.clone(), kind.clone()),
            TermMap::Row => return String::new(),
        };
        let text = |special: &str| {
            template(
                &fixed,
                map.columns(),
                |piece| escaped(piece, special).replace('\n', "\\n").replace('\r', "\\r"),
                name,
            )
        };
        let is_plain = |text: &str| text.chars().all(|c| c.is_alphanumeric() || "_-/{}\"".contains(c));
        match &kind {
            Kind::Iri => self
                .prefixes
                .split(&text("{}\\>"))
                .filter(|(_, local)| is_plain(local))
                .map_or_else(|| format!("<{}>", text("{}\\>")), |(prefix, local)| format!("{prefix}:{local}")),
            Kind::Blank => format!("_:{}", text("{}\\ \t,;.")),
            Kind::Computed => text("{}\\\"")
                .split_once("} ")
                .map_or(String::new(), |(language, text)| format!("\"{text}\"@{language}}}")),
            Kind::Tagged(language) => format!("\"{}\"@{language}", text("{}\\\"")),
            _ if kind.is_string() => format!("\"{}\"", text("{}\\\"")),
            _ => format!("\"{}\"^^{}", text("{}\\\""), self.prefixes.shorten(&kind.label())),
        }
    }
}
