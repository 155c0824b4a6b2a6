//! A source within one statement. Each column that the statement names is added to the view that it will see.

use super::clauses::Clauses;
use super::condition;
use super::read::Read;
use super::source::Source;
use crate::algebra::{Value, Var, VarSet};
use crate::backend::gluesql::rows::{Column, Profile, Relation, RowNumbers, unique_name};
use crate::backend::gluesql::storage::{Content, Field, View};
use crate::diagnostic::count;
use gluesql::core::ast::Expr as Sql;
use std::sync::Arc;

/// The name of the column that numbers the rows of a result, unless the result has a column of that name.
const ROW_NUMBER: &str = "row";

/// A value for each row of a source, by which a statement joins, groups or sorts.
#[derive(Clone)]
pub enum Operand {
    Var(Var),
    /// A formula that our evaluator has computed for the rows of a result.
    Computed(Column),
}

impl Operand {
    pub fn as_var(&self) -> Option<Var> {
        match self {
            Self::Var(var) => Some(*var),
            Self::Computed(_) => None,
        }
    }

    /// Its values in the rows that a statement will see.
    pub fn values(&self, source: &Source) -> Column {
        match self {
            Self::Var(var) => source.column(*var).unwrap_or_else(|| {
                let nulls = vec![Value::Null; source.len()];
                Column::new("unbound".into(), var.ty, nulls)
            }),
            Self::Computed(column) => column.clone(),
        }
    }

    pub fn profile(&self, source: &Source) -> Profile {
        match self {
            Self::Var(var) => source.profile(*var),
            Self::Computed(column) => column.profile(),
        }
    }

    /// Follows its source, when that keeps only these rows.
    pub fn narrow(&mut self, rows: &RowNumbers) {
        if let Self::Computed(column) = self {
            *column = column.take(rows);
        }
    }
}

/// How the rows that a statement gives lead back to the variables of one input.
pub enum Selection {
    /// The statement gives the values themselves, as it does for every table.
    Values(Vec<Selected>),
    /// The statement gives row numbers of a result, at this position.
    RowsOf { result: Relation, position: usize },
}

impl Selection {
    pub fn has_column_named(&self, name: &str) -> bool {
        match self {
            Self::Values(selected) => selected.iter().any(|column| &*column.name == name),
            Self::RowsOf { result, .. } => result.has_column_named(name),
        }
    }
}

/// One column of the SELECT list.
pub struct Selected {
    pub var: Var,
    pub name: Arc<str>,
    pub position: usize,
}

/// A table or an earlier result as one statement reads it, with the view of it that is collected so far.
pub struct Input<'s, 'a> {
    pub source: &'s Source<'a>,
    pub(super) view: View,
    /// The name in the view of each variable of a result that the statement has named.
    named: Vec<(Var, Arc<str>)>,
    /// Whether the statement has another input, so that a column has to name its own.
    is_joined: bool,
}

impl<'s, 'a> Input<'s, 'a> {
    /// If the source is a table, its conditions go into `conditions`.
    pub fn new(source: &'s Source<'a>, conditions: &mut Vec<Sql>) -> Self {
        let name = match source {
            Source::Table(read) => read.name.clone(),
            Source::Result(rows) => rows.label().to_string(),
        };
        let view = View { name, len: source.len(), fields: Vec::new() };
        let mut input = Self { source, view, named: Vec::new(), is_joined: false };
        if let Source::Table(read) = source {
            conditions.extend(read.conditions.iter().cloned());
            for &at in &read.tested {
                input.add_stored(read, at);
            }
        }
        input
    }

    /// Makes two new inputs those of one join, with different names. They must not be tables of one name.
    pub fn join(first: &mut Self, second: &mut Self) {
        first.is_joined = true;
        second.is_joined = true;
        if first.view.name == second.view.name {
            match second.source {
                Source::Result(_) => second.view.name.push('_'),
                Source::Table(_) => first.view.name.push('_'),
            }
        }
    }

    pub fn column(&mut self, var: Var) -> Sql {
        match self.field_of(var) {
            Some(name) => self.reference(&name),
            None => condition::constant(&Value::Null),
        }
    }

    pub fn operand(&mut self, operand: &Operand) -> Sql {
        match operand {
            Operand::Var(var) => self.column(*var),
            Operand::Computed(column) => {
                let name = self.add(&column.name, Content::Values(column.clone()));
                self.reference(&name)
            }
        }
    }

    /// One value that stands for all the operands, such as the column `"university+department"`.
    pub fn key(&mut self, operands: &[Operand]) -> Sql {
        if let [only] = operands {
            return self.operand(only);
        }
        let columns: Vec<Column> = operands.iter().map(|operand| operand.values(self.source)).collect();
        let names: Vec<&str> = columns.iter().map(|column| &*column.name).collect();
        let wanted: Arc<str> = names.join("+").into();
        let name = self.add(&wanted, Content::PackedKey(columns));
        self.reference(&name)
    }

    /// Selects the number of each row in the source, and gives its position in the SELECT list.
    pub fn select_row_number(&mut self, clauses: &mut Clauses) -> usize {
        let is_column = |name: &str| matches!(self.source, Source::Result(rows) if rows.has_column_named(name));
        let wanted = unique_name(&ROW_NUMBER.into(), is_column);
        let name = self.add(&wanted, Content::RowNumber);
        clauses.select(self.reference(&name), &name)
    }

    /// Selects those of the needed variables that the source has. A column is renamed if its name `is_taken`.
    pub fn select(&mut self, needed: &VarSet, clauses: &mut Clauses, is_taken: &dyn Fn(&str) -> bool) -> Selection {
        let read = match self.source {
            Source::Table(read) => read,
            Source::Result(rows) => {
                let result = rows.clone().keep(needed);
                if result.columns().is_empty() {
                    return Selection::Values(Vec::new());
                }
                return Selection::RowsOf { result, position: self.select_row_number(clauses) };
            }
        };
        let mut selected: Vec<Selected> = Vec::new();
        for &(var, at) in &read.outputs {
            if needed.contains(var) {
                let stored_name = self.add_stored(read, at);
                let name = unique_name(&stored_name, |name| {
                    is_taken(name) || selected.iter().any(|earlier| &*earlier.name == name)
                });
                let position = clauses.select(self.reference(&stored_name), &name);
                selected.push(Selected { var, name, position });
            }
        }
        Selection::Values(selected)
    }

    /// The name of a variable's column in the view, to which it is added if need be.
    pub fn field_of(&mut self, var: Var) -> Option<Arc<str>> {
        match self.source {
            Source::Table(read) => Some(self.add_stored(read, read.position(var)?)),
            Source::Result(rows) => {
                if let Some((_, name)) = self.named.iter().find(|(other, _)| *other == var) {
                    return Some(Arc::clone(name));
                }
                let column = rows.column(var)?;
                let name = self.add(&column.name, Content::Values(column.clone()));
                self.named.push((var, Arc::clone(&name)));
                Some(name)
            }
        }
    }

    fn add_stored(&mut self, read: &Read, at: usize) -> Arc<str> {
        let name = Arc::clone(&read.table.columns[at].name.text);
        if !self.view.has_field_named(&name) {
            self.view.fields.push(Field { name: Arc::clone(&name), content: Content::Values(read.column(at)) });
        }
        name
    }

    /// Adds a column that is none of a table's own, and so must not have the name of one.
    fn add(&mut self, wanted: &Arc<str>, content: Content) -> Arc<str> {
        let is_stored = |name: &str| match self.source {
            Source::Table(read) => read.table.columns.iter().any(|column| &*column.name.text == name),
            Source::Result(_) => false,
        };
        let name = unique_name(wanted, |name| self.view.has_field_named(name) || is_stored(name));
        self.view.fields.push(Field { name: Arc::clone(&name), content });
        name
    }

    fn reference(&self, field: &str) -> Sql {
        if self.is_joined {
            Sql::CompoundIdentifier { alias: self.view.name.clone(), ident: field.to_owned() }
        } else {
            Sql::Identifier(field.to_owned())
        }
    }

    /// Whether the view has just what its table has.
    pub(super) fn is_whole(&self, read: &Read) -> bool {
        let is_plain = |field: &Field| matches!(field.content, Content::Values(_));
        self.view.len == read.stored_rows()
            && self.view.fields.len() == read.table.columns.len()
            && self.view.fields.iter().all(is_plain)
    }

    /// Explains each name that had to give way to another: that of a result which is read twice, and those of columns.
    pub(super) fn renamings(&self) -> Vec<String> {
        let view = &self.view.name;
        let mut sentences = Vec::new();
        if let Source::Result(rows) = self.source
            && *view != rows.label().to_string()
        {
            sentences.push(format!("{view} is {} once more.", rows.label()));
        }
        for Field { name, content } in &self.view.fields {
            match content {
                Content::Values(column) if column.name != *name => {
                    sentences.push(format!("{name} is another column of {view} that is called {}.", column.name));
                }
                Content::RowNumber if &**name != ROW_NUMBER => {
                    sentences.push(format!("{name} numbers the rows of {view}, whose column {ROW_NUMBER} has values."));
                }
                Content::Values(_) | Content::RowNumber | Content::PackedKey(_) => {}
            }
        }
        sentences
    }

    /// Says what the view lacks of the table or the result of its name. `None` if it lacks nothing.
    pub(super) fn narrowing(&self) -> Option<String> {
        let mut ways = Vec::new();
        match self.source {
            Source::Table(read) => {
                let columns = read.table.stored_columns().count();
                let is_seen = |at: &usize| self.view.shows(&read.table.columns[*at].name.text);
                let seen = read.table.stored_columns().filter(is_seen).count();
                if seen < columns {
                    ways.push(format!("to {seen} of its {}", count(columns, "column")));
                }
                if read.len() < read.stored_rows() {
                    ways.push(narrowed_rows(read));
                }
            }
            Source::Result(rows) if rows.len() < rows.label().rows => {
                ways.push(format!("to {} of its {}", rows.len(), count(rows.label().rows, "row")));
            }
            Source::Result(_) => {}
        }

        if ways.is_empty() {
            return None;
        }
        Some(format!("GlueSQL sees {} narrowed {}.", self.view.name, ways.join(", and ")))
    }

    /// What a reader has to know of the columns that the view adds.
    pub(super) fn legends(&self) -> impl Iterator<Item = &'static str> {
        self.view.fields.iter().filter_map(|field| match field.content {
            Content::Values(_) => None,
            Content::RowNumber if &*field.name != ROW_NUMBER => None,
            Content::RowNumber => Some("The column row numbers the rows of a result, and stands for all their values."),
            Content::PackedKey(_) => Some("A name with + is several columns in one, since GlueSQL hashes only one."),
        })
    }
}

/// Such as "by (job) to 5 of its 12 rows".
fn narrowed_rows(read: &Read) -> String {
    let mut text = format!("to {} of its {}", read.len(), count(read.stored_rows(), "row"));
    if !read.narrowed_by.is_empty() {
        let names: Vec<&str> = read.narrowed_by.iter().map(|&at| &*read.table.columns[at].name.text).collect();
        text = format!("by ({}) {text}", names.join(", "));
    }
    if read.skips_repeats {
        text.push_str(", without those that repeat another in these columns");
    }
    text
}
