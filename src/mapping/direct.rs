//! Mappings that follow from a schema: the W3C's Direct Mapping, and a readable one to start from.

use super::pairing::Pairing;
use super::syntax::{ColumnName, LogicalTable, Parent, TermMap, TripleMap, TriplesMap, TriplesMaps};
use crate::algebra::{ForeignKey, Kind, Table, iri_safe};
use crate::database::Catalog;
use crate::diagnostic::{Prefixes, Span};
use oxrdf::vocab::rdf;
use std::fmt::Write;

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Standard,
    /// Names that prefixes can shorten, and nothing that a mapping file cannot say.
    Readable,
}

struct Generator<'a> {
    catalog: &'a Catalog,
    base: &'a str,
    style: Style,
}

/// The tables without a primary key must have their rows numbered.
pub fn direct_mapping(catalog: &Catalog, base: &str) -> TriplesMaps {
    Generator { catalog, base, style: Style::Standard }.maps()
}

/// A mapping, and an ontology in Turtle for its vocabulary.
pub fn bootstrap(catalog: &Catalog, base: &str) -> (TriplesMaps, String) {
    let base = if base.ends_with(['/', '#', ':']) { base.to_owned() } else { format!("{base}/") };
    let generator = Generator { catalog, base: &base, style: Style::Readable };
    let maps = generator.maps();
    let ontology = generator.ontology(&maps.prefixes);
    (maps, ontology)
}

impl Generator<'_> {
    /// Each with its place. Those for facts have none, and are left out.
    fn tables(&self) -> impl Iterator<Item = (&Table, &Span)> {
        self.catalog.tables().iter().filter_map(|table| Some((&**table, self.catalog.span(table.id)?)))
    }

    fn maps(&self) -> TriplesMaps {
        let mut prefixes = Prefixes::well_known();
        prefixes.declare("", self.base);
        TriplesMaps { maps: self.tables().map(|(table, span)| self.map(table, span)).collect(), prefixes, base: None }
    }

    fn map(&self, table: &Table, span: &Span) -> TriplesMap {
        let column =
            |table: &Table, at: usize| ColumnName { written: table.columns[at].name.written(), span: span.clone() };
        let logical = |table: &Table| LogicalTable::table(&table.written_name(), span.clone());
        let subject = self.row(table, |at| column(table, at));
        let triple = |predicate: &str, object, parent| TripleMap {
            subject: subject.clone(),
            predicate: TermMap::iri(predicate),
            object,
            graph: None,
            parent,
        };
        let mut triples = vec![triple(rdf::TYPE.as_str(), TermMap::iri(&self.class(table)), None)];
        triples.extend(
            table
                .stored_columns()
                .map(|at| triple(&self.attribute(table, at), TermMap::Column(column(table, at), None), None)),
        );
        for key in table.declared_foreign_keys() {
            let target = self.catalog.table(key.target);
            if let Some((object, parent)) = self.loose_reference(table, key, span) {
                triples.push(triple(&self.reference(table, key), object, Some(parent)));
                continue;
            }
            let own = |theirs: usize| {
                key.columns
                    .iter()
                    .find(|pair| pair.1 == theirs)
                    .filter(|pair| table.columns[pair.0].ty == target.columns[theirs].ty)
            };
            let is_direct = self.style == Style::Readable
                && table.foreign_keys.contains(key)
                && target.primary_key.as_ref().is_some_and(|primary| {
                    primary.len() == key.columns.len() && primary.iter().all(|&at| own(at).is_some())
                });
            let joins = key.columns.iter().map(|&(own, theirs)| (column(table, own), column(target, theirs))).collect();
            let object = self.row(target, |at| {
                own(at).filter(|_| is_direct).map_or_else(|| column(target, at), |pair| column(table, pair.0))
            });
            triples.push(triple(
                &self.reference(table, key),
                object,
                (!is_direct).then(|| Parent { table: logical(target), joins, onward: None }),
            ));
        }
        TriplesMap { id: self.local_name(table), span: span.clone(), table: logical(table), triples }
    }

    /// The object of a reference where `DE` may refer to `de`, and the query that pairs each row with its target.
    fn loose_reference(&self, table: &Table, key: &ForeignKey, span: &Span) -> Option<(TermMap, Parent)> {
        let target = self.catalog.table(key.target);
        let pairing = Pairing { catalog: self.catalog, table, key };
        let join = match self.style {
            Style::Standard => pairing.direct_join()?,
            Style::Readable => pairing.written_join()?,
        };
        let row = table.primary_key.clone().unwrap_or_else(|| key.columns.iter().map(|&(own, _)| own).collect());
        let naming = self.naming_columns(target);
        let found = naming.clone().unwrap_or_else(|| key.columns.iter().map(|&(_, theirs)| theirs).collect());
        let outputs = row.iter().map(|&at| format!("{} AS own{at}", pairing.child(at)));
        let outputs = outputs.chain(found.iter().map(|&at| format!("{} AS target{at}", pairing.parent(at))));
        let sql = format!("SELECT {} FROM {join}", Vec::from_iter(outputs).join(", "));
        let column = |written: String| ColumnName { written, span: span.clone() };
        let joins = row.iter().map(|&at| (column(table.columns[at].name.written()), column(format!("own{at}"))));
        let pairs = LogicalTable { sql, table_name: None, is_generated: true, span: span.clone() };
        let mut parent = Parent { table: pairs, joins: joins.collect(), onward: None };
        if naming.is_none() {
            // Only the table itself has the numbers of its rows.
            let same = |&at: &usize| (column(format!("target{at}")), column(target.columns[at].name.written()));
            let table = LogicalTable::table(&target.written_name(), span.clone());
            parent.onward = Some(Box::new(Parent { table, joins: found.iter().map(same).collect(), onward: None }));
        }
        Some((self.row(target, |at| column(format!("target{at}"))), parent))
    }

    fn local_name(&self, table: &Table) -> String {
        table.schema.iter().chain([&table.name]).map(|name| iri_safe(&name.text)).collect::<Vec<_>>().join(".")
    }

    fn class(&self, table: &Table) -> String {
        format!("{}{}", self.base, self.local_name(table))
    }

    fn attribute(&self, table: &Table, column: usize) -> String {
        format!(
            "{}{}{}",
            self.class(table),
            if self.style == Style::Standard { '#' } else { '-' },
            iri_safe(&table.columns[column].name.text)
        )
    }

    fn reference(&self, table: &Table, key: &ForeignKey) -> String {
        let columns: Vec<String> = key.columns.iter().map(|pair| iri_safe(&table.columns[pair.0].name.text)).collect();
        let (start, separator) = if self.style == Style::Standard { ('#', ";") } else { ('-', "-") };
        format!("{}{start}ref-{}", self.class(table), columns.join(separator))
    }

    /// Without a primary key, a readable mapping names a row by all of its values that are never NULL.
    fn naming_columns(&self, table: &Table) -> Option<Vec<usize>> {
        let required: Vec<usize> = table.stored_columns().filter(|&at| !table.columns[at].nullable).collect();
        match (&table.primary_key, self.style) {
            (Some(key), _) => Some(key.clone()),
            (None, Style::Standard) => None,
            (None, Style::Readable) if required.is_empty() => Some(table.stored_columns().collect()),
            (None, Style::Readable) => Some(required),
        }
    }

    fn row(&self, table: &Table, column: impl Fn(usize) -> ColumnName) -> TermMap {
        let Some(key) = self.naming_columns(table) else { return TermMap::Row };
        let before = |(position, &at): (usize, &usize)| match (position, self.style) {
            (0, Style::Standard) => format!("{}/{}=", self.class(table), iri_safe(&table.columns[at].name.text)),
            (_, Style::Standard) => format!(";{}=", iri_safe(&table.columns[at].name.text)),
            (0, Style::Readable) => format!("{}/", self.class(table)),
            (_, Style::Readable) => "/".into(),
        };
        TermMap::Template {
            fixed: key.iter().enumerate().map(before).chain([String::new()]).collect(),
            columns: key.into_iter().map(column).collect(),
            kind: Kind::Iri,
        }
    }

    fn ontology(&self, prefixes: &Prefixes) -> String {
        let mut text: String =
            prefixes.iter().map(|(name, namespace)| format!("@prefix {name}: <{namespace}> .\n")).collect();
        for (table, _) in self.tables() {
            let class = prefixes.shorten(&self.class(table));
            let _ = writeln!(text, "\n{class} a owl:Class .");
            let attributes = table.stored_columns().map(|at| {
                (self.attribute(table, at), "Datatype", Kind::natural(table.columns[at].natural_type()).label())
            });
            let references = table
                .declared_foreign_keys()
                .map(|key| (self.reference(table, key), "Object", self.class(self.catalog.table(key.target))));
            for (property, kind, range) in attributes.chain(references) {
                let _ = writeln!(
                    text,
                    "{} a owl:{kind}Property ; rdfs:domain {class} ; rdfs:range {} .",
                    prefixes.shorten(&property),
                    prefixes.shorten(&range)
                );
            }
        }
        text
    }
}
