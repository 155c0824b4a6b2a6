//! Mappings that follow from a schema: the W3C's Direct Mapping, and a readable one to start from.

use super::pairing::Pairing;
use super::syntax::{ColumnName, JoinCondition, LogicalTable, Parent, TermMap, TripleMap, TriplesMap, TriplesMaps};
use crate::algebra::{ForeignKey, Kind, Table, iri_safe};
use crate::database::Catalog;
use crate::diagnostic::{Prefixes, Span};
use oxrdf::vocab::rdf;
use std::fmt::Write;

/// How a generated mapping spells its IRIs.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// The IRIs of the Direct Mapping, such as `student/id=7` and `student#name`.
    Standard,
    /// Names that prefixes can shorten, such as `student/7` and `student-name`, and
    /// nothing that a mapping file cannot say.
    Readable,
}

/// Makes the triples maps for the tables of a catalog.
struct Generator<'a> {
    catalog: &'a Catalog,
    base: &'a str,
    style: Style,
}

/// The W3C's Direct Mapping. The tables without a primary key must have their rows numbered.
pub fn direct_mapping(catalog: &Catalog, base: &str) -> TriplesMaps {
    Generator { catalog, base, style: Style::Standard }.maps()
}

/// A mapping to start from, and an ontology in Turtle for its vocabulary.
pub fn bootstrap(catalog: &Catalog, base: &str) -> (TriplesMaps, String) {
    let base = if base.ends_with(['/', '#', ':']) { base.to_owned() } else { format!("{base}/") };
    let generator = Generator { catalog, base: &base, style: Style::Readable };
    let maps = generator.maps();
    let ontology = generator.ontology(&maps.prefixes);
    (maps, ontology)
}

/// The object of a foreign key's triple, and the join that finds it, if one is needed.
struct Reference {
    object: TermMap,
    parent: Option<Parent>,
}

impl Generator<'_> {
    /// The tables, each with the place of its definition. The tables of facts have none, and are left out.
    fn tables(&self) -> impl Iterator<Item = (&Table, &Span)> {
        self.catalog.tables().iter().filter_map(|table| Some((&**table, self.catalog.span(table.id)?)))
    }

    fn maps(&self) -> TriplesMaps {
        let mut prefixes = Prefixes::well_known();
        prefixes.declare("", self.base);
        let maps = self.tables().map(|(table, span)| self.triples_map(table, span)).collect();
        TriplesMaps { maps, prefixes, base: None }
    }

    /// A row has a triple for its table, one for each column, and one for each foreign key.
    fn triples_map(&self, table: &Table, span: &Span) -> TriplesMap {
        let subject = self.row(table, |at| column_name(table, at, span));
        let triple = |predicate: &str, object, parent| TripleMap {
            subject: subject.clone(),
            predicate: TermMap::iri(predicate),
            object,
            graph: None,
            parent,
        };

        let mut triples = vec![triple(rdf::TYPE.as_str(), TermMap::iri(&self.class(table)), None)];
        for at in table.stored_columns() {
            let value = TermMap::Column(column_name(table, at, span), None);
            triples.push(triple(&self.column_property(table, at), value, None));
        }
        for key in table.declared_foreign_keys() {
            let Reference { object, parent } = self.reference(table, key, span);
            triples.push(triple(&self.reference_property(table, key), object, parent));
        }
        TriplesMap { id: local_name(table), span: span.clone(), table: logical_table(table, span), triples }
    }

    fn reference(&self, table: &Table, key: &ForeignKey, span: &Span) -> Reference {
        if let Some(reference) = self.loose_reference(table, key, span) {
            return reference;
        }
        let target = self.catalog.table(key.target);
        if self.style == Style::Readable && holds_primary_key(table, key, target) {
            let object = self.row(target, |at| match referring_column(table, key, target, at) {
                Some(child) => column_name(table, child, span),
                None => column_name(target, at, span),
            });
            return Reference { object, parent: None };
        }

        let mut joins = Vec::new();
        for &(child, parent) in &key.columns {
            joins.push(JoinCondition {
                child: column_name(table, child, span),
                parent: column_name(target, parent, span),
            });
        }
        Reference {
            object: self.row(target, |at| column_name(target, at, span)),
            parent: Some(Parent { table: logical_table(target, span), joins, onward: None }),
        }
    }

    /// A reference where `DE` may refer to `de`. Its parent is a query that pairs each row with its target.
    /// `None` if a join on equal values will do.
    fn loose_reference(&self, table: &Table, key: &ForeignKey, span: &Span) -> Option<Reference> {
        let target = self.catalog.table(key.target);
        let pairing = Pairing { catalog: self.catalog, table, key };
        let join = match self.style {
            Style::Standard => pairing.direct_join()?,
            Style::Readable => pairing.written_join()?,
        };

        let child_columns = match &table.primary_key {
            Some(primary) => primary.clone(),
            None => key.columns.iter().map(|&(child, _)| child).collect(),
        };
        let naming = self.naming_columns(target);
        let target_columns = match &naming {
            Some(naming) => naming.clone(),
            None => key.columns.iter().map(|&(_, parent)| parent).collect(),
        };

        let child_alias = |at: usize| ColumnName { written: format!("own{at}"), span: span.clone() };
        let target_alias = |at: usize| ColumnName { written: format!("target{at}"), span: span.clone() };
        let mut outputs = Vec::new();
        let mut joins = Vec::new();
        for at in child_columns {
            outputs.push(format!("{} AS {}", pairing.child(at), child_alias(at).written));
            joins.push(JoinCondition { child: column_name(table, at, span), parent: child_alias(at) });
        }
        for &at in &target_columns {
            outputs.push(format!("{} AS {}", pairing.parent(at), target_alias(at).written));
        }
        let sql = format!("SELECT {} FROM {join}", outputs.join(", "));
        let pairs = LogicalTable { sql, table_name: None, is_generated: true, span: span.clone() };

        let mut onward = None;
        if naming.is_none() {
            // Only the table itself has the numbers of its rows.
            let to_target =
                |at: usize| JoinCondition { child: target_alias(at), parent: column_name(target, at, span) };
            let joins = target_columns.into_iter().map(to_target).collect();
            onward = Some(Box::new(Parent { table: logical_table(target, span), joins, onward: None }));
        }
        Some(Reference { object: self.row(target, target_alias), parent: Some(Parent { table: pairs, joins, onward }) })
    }

    fn class(&self, table: &Table) -> String {
        format!("{}{}", self.base, local_name(table))
    }

    fn column_property(&self, table: &Table, column: usize) -> String {
        let class = self.class(table);
        let name = iri_safe(&table.columns[column].name.text);
        match self.style {
            Style::Standard => format!("{class}#{name}"),
            Style::Readable => format!("{class}-{name}"),
        }
    }

    fn reference_property(&self, table: &Table, key: &ForeignKey) -> String {
        let class = self.class(table);
        let columns: Vec<String> =
            key.columns.iter().map(|&(child, _)| iri_safe(&table.columns[child].name.text)).collect();
        match self.style {
            Style::Standard => format!("{class}#ref-{}", columns.join(";")),
            Style::Readable => format!("{class}-ref-{}", columns.join("-")),
        }
    }

    /// The columns in the IRI of a row. `None` if a row is a blank node.
    fn naming_columns(&self, table: &Table) -> Option<Vec<usize>> {
        if let Some(key) = &table.primary_key {
            return Some(key.clone());
        }
        match self.style {
            Style::Standard => None,
            // A mapping file cannot number rows, so it names one by all of its values that are never NULL.
            Style::Readable => {
                let required: Vec<usize> = table.stored_columns().filter(|&at| !table.columns[at].nullable).collect();
                if required.is_empty() { Some(table.stored_columns().collect()) } else { Some(required) }
            }
        }
    }

    /// The term for a row of a table. `column` tells where to read each of the table's columns from.
    fn row(&self, table: &Table, column: impl Fn(usize) -> ColumnName) -> TermMap {
        let Some(key) = self.naming_columns(table) else { return TermMap::Row };
        let mut fixed = Vec::new();
        for (position, &at) in key.iter().enumerate() {
            let name = iri_safe(&table.columns[at].name.text);
            fixed.push(match (position, self.style) {
                (0, Style::Standard) => format!("{}/{name}=", self.class(table)),
                (_, Style::Standard) => format!(";{name}="),
                (0, Style::Readable) => format!("{}/", self.class(table)),
                (_, Style::Readable) => "/".into(),
            });
        }
        fixed.push(String::new());
        TermMap::Template { fixed, columns: key.into_iter().map(column).collect(), kind: Kind::Iri }
    }

    /// Declares a class for each table, and each property with its domain and range.
    fn ontology(&self, prefixes: &Prefixes) -> String {
        let mut text: String =
            prefixes.iter().map(|(name, namespace)| format!("@prefix {name}: <{namespace}> .\n")).collect();
        for (table, _) in self.tables() {
            let class = prefixes.shorten(&self.class(table));
            let _ = writeln!(text, "\n{class} a owl:Class .");

            let mut declare = |property: &str, kind: &str, range: &str| {
                let property = prefixes.shorten(property);
                let range = prefixes.shorten(range);
                let _ = writeln!(text, "{property} a {kind} ; rdfs:domain {class} ; rdfs:range {range} .");
            };
            for at in table.stored_columns() {
                let datatype = Kind::natural(table.columns[at].natural_type()).label();
                declare(&self.column_property(table, at), "owl:DatatypeProperty", &datatype);
            }
            for key in table.declared_foreign_keys() {
                let target = self.class(self.catalog.table(key.target));
                declare(&self.reference_property(table, key), "owl:ObjectProperty", &target);
            }
        }
        text
    }
}

/// The table's name with its schema, as it stands in an IRI.
fn local_name(table: &Table) -> String {
    let parts: Vec<String> = table.schema.iter().chain([&table.name]).map(|name| iri_safe(&name.text)).collect();
    parts.join(".")
}

fn logical_table(table: &Table, span: &Span) -> LogicalTable {
    LogicalTable::table(&table.written_name(), span.clone())
}

fn column_name(table: &Table, at: usize, span: &Span) -> ColumnName {
    ColumnName { written: table.columns[at].name.written(), span: span.clone() }
}

/// Whether a foreign key has the very values of its target's primary key, so that the target's IRI needs no join.
fn holds_primary_key(table: &Table, key: &ForeignKey, target: &Table) -> bool {
    let Some(primary) = &target.primary_key else { return false };
    table.foreign_keys.contains(key)
        && primary.len() == key.columns.len()
        && primary.iter().all(|&at| referring_column(table, key, target, at).is_some())
}

/// The column of a foreign key that refers to this column of its target, if the two have one type.
fn referring_column(table: &Table, key: &ForeignKey, target: &Table, column: usize) -> Option<usize> {
    let &(child, _) = key.columns.iter().find(|&&(_, parent)| parent == column)?;
    if table.columns[child].ty == target.columns[column].ty { Some(child) } else { None }
}
