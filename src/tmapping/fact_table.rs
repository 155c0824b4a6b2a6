//! The two tables that hold the facts: `class_assertions` and `property_assertions`.
//!
//! `:ann a :Student` is a row with the `subject` `:ann`, the `class_iri` `:Student`, and that class's number in the
//! semantic index as its `class_id`. A column for kinds or for graphs exists only where it tells rows apart.

use super::predicate::Predicate;
use super::semantic_index::SemanticIndex;
use crate::algebra::{Column, Kind, Name, Rows, Table, Type, Value};
use crate::database::{Database, QualifiedName};
use crate::diagnostic::Code;
use crate::rdf::Statement;
use indexmap::IndexSet;
use std::sync::Arc;

/// A statement, and the class or property that it is about.
pub struct Fact<'a> {
    pub predicate: Predicate,
    pub statement: &'a Statement,
}

/// The kinds of a fact's terms. The table holds the terms' texts, and each combination of kinds gets its own rules.
#[derive(PartialEq, Eq, Hash)]
pub struct Kinds {
    pub subject: Kind,
    /// `None` if the object is a class.
    pub object: Option<Kind>,
    /// `None` in the default graph.
    pub graph: Option<Kind>,
}

/// What a column of the table holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Subject,
    /// The number of the class or property.
    Id,
    /// The IRI of the class or property.
    Iri,
    Object,
    /// The name of the graph, which is empty for the default graph.
    Graph,
    /// The position of the row's kinds in [`FactTable::kinds`].
    Kinds,
}

/// The facts of all classes, or those of all properties, as a table of the database.
pub struct FactTable<'a> {
    pub table: Arc<Table>,
    /// One field for each column.
    pub fields: Vec<Field>,
    pub kinds: IndexSet<Kinds>,
    /// Each class or property that has facts, with the position of their kinds.
    pub occurring: IndexSet<(&'a Predicate, usize)>,
}

#[derive(PartialEq, Eq, Hash)]
struct Row<'a> {
    subject: &'a str,
    id: i64,
    iri: &'a str,
    object: &'a str,
    graph: &'a str,
    kinds: usize,
}

impl Row<'_> {
    fn value(&self, field: Field) -> Value {
        match field {
            Field::Subject => Value::text(self.subject),
            Field::Id => Value::Integer(self.id),
            Field::Iri => Value::text(self.iri),
            Field::Object => Value::text(self.object),
            Field::Graph => Value::text(self.graph),
            Field::Kinds => Value::Integer(self.kinds as i64),
        }
    }
}

impl Field {
    /// `noun` is "class" or "property".
    fn column_name(self, noun: &str) -> String {
        match self {
            Self::Subject => "subject".into(),
            Self::Id => format!("{noun}_id"),
            Self::Iri => format!("{noun}_iri"),
            Self::Object => "object".into(),
            Self::Graph => "graph".into(),
            Self::Kinds => "kinds".into(),
        }
    }
}

impl<'a> FactTable<'a> {
    /// Adds a table to the database. There must be facts, and they must be all of classes, or all of properties.
    pub fn store(facts: &[&'a Fact<'a>], index: &SemanticIndex, database: &mut Database) -> Self {
        let has_objects = matches!(facts[0].predicate, Predicate::Property(_));
        let mut all_kinds = IndexSet::new();
        let mut occurring = IndexSet::new();
        let mut rows = IndexSet::new();
        for &Fact { predicate, statement } in facts {
            let (subject_kind, subject) = Kind::split(statement.subject.as_ref());
            let (object_kind, object) = Kind::split(statement.object.as_ref());
            let (graph_kind, graph) = statement.graph.as_ref().map(|graph| Kind::split(graph.as_ref())).unzip();
            let (kinds, _) = all_kinds.insert_full(Kinds {
                subject: subject_kind,
                object: if has_objects { Some(object_kind) } else { None },
                graph: graph_kind,
            });
            occurring.insert((predicate, kinds));
            let id = index.number(predicate).unwrap_or(0);
            rows.insert(Row { subject, id, iri: predicate.iri(), object, graph: graph.unwrap_or_default(), kinds });
        }

        let mut fields = vec![Field::Subject, Field::Id, Field::Iri];
        if has_objects {
            fields.push(Field::Object);
        }
        if all_kinds.iter().any(|kinds| kinds.graph.is_some()) {
            fields.push(Field::Graph);
        }
        if all_kinds.len() > 1 {
            fields.push(Field::Kinds);
        }

        let column_of = |&field: &Field| Arc::new(rows.iter().map(|row| row.value(field)).collect());
        let values: Vec<Arc<Vec<Value>>> = fields.iter().map(column_of).collect();
        let noun = if has_objects { "property" } else { "class" };
        let table = database.add(definition(noun, &fields, &values, database), values, None);
        Self { table, fields, kinds: all_kinds, occurring }
    }
}

fn definition(noun: &str, fields: &[Field], values: &[Arc<Vec<Value>>], database: &Database) -> Table {
    let mut columns = Vec::new();
    for (field, values) in fields.iter().zip(values) {
        let name = Name::plain(&field.column_name(noun));
        let ty = values[0].ty().unwrap_or(Type::Text);
        columns.push(Column { nullable: false, ..Column::new(name, ty) });
    }

    // The number and the IRI determine each other, so a key needs only one of them.
    let key_without = |other: Field| (0..fields.len()).filter(|&at| fields[at] != other).collect();
    Table {
        unique_keys: vec![key_without(Field::Iri), key_without(Field::Id)],
        rows: Rows::Facts(values.to_vec()),
        ..Table::new(database.next_id(), free_name(noun, database), columns)
    }
}

/// A name such as `class_assertions`, with underscores added until the database has no such table.
fn free_name(noun: &str, database: &Database) -> Name {
    let mut text = format!("{noun}_assertions");
    loop {
        let name = Name::plain(&text);
        let existing = database.catalog.resolve(&QualifiedName::new(vec![name.clone()]));
        if existing.is_err_and(|error| error.has_code(Code::UnknownTable)) {
            return name;
        }
        text.push('_');
    }
}
