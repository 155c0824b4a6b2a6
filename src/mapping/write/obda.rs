//! Writes Ontop's `.obda`.

use super::source_field::source_field;
use super::{escaped, refuse, template};
use crate::algebra::Kind;
use crate::diagnostic::{Prefixes, Result};
use crate::mapping::normalize::has_scheme;
use crate::mapping::r2rml::RR;
use crate::mapping::syntax::{ColumnName, LogicalTable, TermMap, TripleMap, TriplesMaps};
use oxrdf::vocab::rdf;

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
            let id = Vec::from_iter(map.id.split_whitespace()).join(" ");
            let source = source_field(source.trim()).map_err(|error| error.or_at(&map.table.span))?;
            blocks.push(format!("mappingId\t{id}{suffix}\ntarget\t\t{target}\nsource\t\t{source}\n"));
        }
    }
    let remark = base_remark(maps);
    Ok(format!(
        "[PrefixDeclaration]\n{declarations}\n{remark}[MappingDeclaration] @collection [[\n{}]]\n",
        blocks.join("\n")
    ))
}

/// `.obda` has no base IRI. A template that is always relative gets it in front, and for the rest a comment asks for it.
fn base_remark(maps: &TriplesMaps) -> String {
    let may_be_relative = |term: &TermMap| match term {
        TermMap::Column(_, kind) => *kind == Some(Kind::Iri),
        TermMap::Template { fixed, kind, .. } => {
            *kind == Kind::Iri && fixed.concat().contains(':') && !has_scheme(&fixed[0])
        }
        TermMap::Constant(_) | TermMap::Row => false,
    };
    let triples = maps.maps.iter().flat_map(|map| &map.triples);
    let mut terms = triples
        .flat_map(|triple| [&triple.subject, &triple.predicate, &triple.object].into_iter().chain(&triple.graph));
    match &maps.base {
        Some(base) if terms.any(may_be_relative) => {
            format!("; If the data has relative IRIs, run this mapping with --base-iri {base}\n\n")
        }
        Some(_) | None => String::new(),
    }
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
            format!("{side}.{}", column.readings().last().map_or(String::new(), |reading| reading.1.written()))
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
        let subjects = triples.chunk_by(|a, b| (&a.subject, &a.graph) == (&b.subject, &b.graph)).map(|run| {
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
