//! Handing a statement to GlueSQL, and taking its rows.

use super::clauses::Clauses;
use super::input::{Input, Selection};
use super::source::Source;
use super::{early_stop, text};
use crate::algebra::{Type, Value};
use crate::backend::gluesql::log::{Log, Operation};
use crate::backend::gluesql::rows::{Column, Label, NO_ROW, Relation, RowNumbers};
use crate::backend::gluesql::storage::{Storage, from_glue};
use crate::backend::limits::Limits;
use crate::database::Database;
use crate::diagnostic::{Code, Diagnostic, Error, Result, timed};
use gluesql::core::ast::{Query, Statement};
use gluesql::core::data::Value as GlueValue;
use gluesql::core::executor::{Payload, execute};
use gluesql::core::store::Planner;

/// Runs statements on the tables of a database, and records them.
pub struct Runner<'r> {
    pub database: &'r Database,
    pub limits: &'r Limits,
    pub log: &'r mut Log,
}

/// The rows that a statement gave.
pub struct Outcome {
    rows: Vec<Vec<GlueValue>>,
    pub label: Label,
}

impl Runner<'_> {
    /// The first input stands after FROM, and the second after JOIN. GlueSQL hashes the second.
    pub fn run(self, clauses: Clauses, first: Input, second: Option<Input>) -> Result<Outcome> {
        let query = clauses.into_query(&first.view.name, second.as_ref().map(|input| &*input.view.name));
        self.log.statements += 1;

        if !self.log.is_recording() {
            let rows = select(&mut storage(self.database, self.limits, first, second), query)?;
            let label = self.log.next_label(rows.len());
            return Ok(Outcome { rows, label });
        }

        let sql = text::query(&query);
        let inputs = || std::iter::once(&first).chain(&second);
        let sources = inputs().map(|input| input.view.name.clone()).collect();
        let mut notes: Vec<String> = inputs().flat_map(Input::renamings).collect();
        notes.extend(inputs().filter_map(Input::narrowing));
        for legend in inputs().flat_map(Input::legends) {
            if self.log.is_new(legend) {
                notes.push(legend.into());
            }
        }

        let mut storage = storage(self.database, self.limits, first, second);
        let (rows, milliseconds) = timed(|| select(&mut storage, query));
        let rows = rows?;
        #[cfg(test)]
        super::replay::keep(storage.views, &rows);
        let label = self.log.next_label(rows.len());
        self.log.record(|_| Operation::Statement { sources, notes, sql, result: label, milliseconds });
        Ok(Outcome { rows, label })
    }
}

/// The loaded tables, with the views of a statement's inputs.
fn storage<'a>(database: &'a Database, limits: &'a Limits, first: Input, second: Option<Input>) -> Storage<'a> {
    let mut storage = Storage { database, views: Vec::new(), limits };
    match second {
        Some(second) => storage.views = vec![first.view, second.view],
        None if is_table_itself(&first, &storage) => {}
        None => storage.views = vec![first.view],
    }
    storage
}

/// Whether the statement needs all of a table, so that no view has to stand in for it.
fn is_table_itself(input: &Input, storage: &Storage) -> bool {
    let Source::Table(read) = input.source else { return false };
    input.is_whole(read) && storage.table_named(&read.name).is_some_and(|table| table.id == read.table.id)
}

fn select(storage: &mut Storage, mut query: Query) -> Result<Vec<Vec<GlueValue>>> {
    early_stop::rewrite(&mut query);
    let payload = storage.plan(Statement::Query(query).into()).and_then(|plan| execute(storage, &plan));
    match payload {
        Ok(Payload::Select { rows, .. }) => Ok(rows),
        Ok(_) => Err(failure("a SELECT gave no table")),
        Err(cause) => {
            // The storage may have stopped the statement at a limit, which has a message of its own.
            storage.limits.check(0)?;
            Err(failure(cause))
        }
    }
}

fn failure(cause: impl std::fmt::Display) -> Error {
    Diagnostic::error(Code::Execution, format!("the embedded store failed: {cause}")).into()
}

impl Outcome {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The values at one position of the SELECT list.
    pub fn values(&self, position: usize, ty: Type) -> Result<Vec<Value>> {
        let mut values = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            match from_glue(&row[position], ty) {
                Some(value) => values.push(value),
                None => return Err(failure(format!("a value is not of the type {}", ty.name()))),
            }
        }
        Ok(values)
    }

    /// The row numbers at one position of the SELECT list. Where a left join found no row, that is [`NO_ROW`].
    pub fn row_numbers(&self, position: usize) -> RowNumbers {
        let number = |row: &Vec<GlueValue>| match row[position] {
            GlueValue::U32(number) => number,
            _ => NO_ROW,
        };
        self.rows.iter().map(number).collect()
    }

    /// The variables of one input, in the rows of the statement and under its label.
    pub fn gather(&self, selection: Selection) -> Result<Relation> {
        let rows = match selection {
            Selection::RowsOf { result, position } => result.take(&self.row_numbers(position)),
            Selection::Values(selected) => {
                let mut columns = Vec::with_capacity(selected.len());
                for column in selected {
                    let values = self.values(column.position, column.var.ty)?;
                    columns.push((column.var, Column::new(column.name, column.var.ty, values)));
                }
                Relation::new(self.len(), columns)
            }
        };
        Ok(rows.labelled(self.label))
    }
}
