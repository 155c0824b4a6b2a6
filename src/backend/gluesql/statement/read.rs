//! A read of a table, while the operators above it are still adding to it.

use super::condition::{self, Writer};
use crate::algebra::{Expr, Table, Value, Var, VarSet};
use crate::backend::gluesql::rows::{Column, Index, Indexes, Profile, Relation, RowNumbers};
use crate::backend::gluesql::storage::{stored_column, table_index};
use crate::database::TableRows;
use gluesql::core::ast::Expr as Sql;
use std::rc::Rc;
use std::sync::Arc;

/// The `FROM staff WHERE job = 'lecturer'` of a statement that has not run yet. The operator that needs the rows
/// completes the statement: it selects columns, or adds a join, a grouping or an order.
#[derive(Clone)]
pub struct Read<'a> {
    pub table: Arc<Table>,
    /// The table's name in the storage.
    pub name: String,
    stored: &'a TableRows,
    indexes: &'a Indexes,
    /// The column of each variable. Two variables may have the same.
    pub outputs: Vec<(Var, usize)>,
    /// The columns that have one value in all of `rows`.
    pub constants: Vec<(usize, Value)>,
    /// The WHERE clause.
    pub conditions: Vec<Sql>,
    /// The columns that `conditions` test.
    pub tested: Vec<usize>,
    /// Whether `conditions` can drop some of `rows`. An equality that an index has looked up cannot.
    pub is_filtered: bool,
    /// The rows that the statement will see. `None` stands for all.
    rows: Option<RowNumbers>,
    /// The columns by whose values `rows` were chosen.
    pub narrowed_by: Vec<usize>,
    /// Whether `rows` has only the first of the rows that look alike to the statement.
    pub skips_repeats: bool,
}

impl<'a> Read<'a> {
    pub fn new(table: Arc<Table>, name: String, stored: &'a TableRows, indexes: &'a Indexes) -> Self {
        Self {
            table,
            name,
            stored,
            indexes,
            outputs: Vec::new(),
            constants: Vec::new(),
            conditions: Vec::new(),
            tested: Vec::new(),
            is_filtered: false,
            rows: None,
            narrowed_by: Vec::new(),
            skips_repeats: false,
        }
    }

    /// The rows that the statement will see. It may give fewer.
    pub fn len(&self) -> usize {
        match &self.rows {
            Some(rows) => rows.len(),
            None => self.stored.count,
        }
    }

    /// The rows of the whole table.
    pub fn stored_rows(&self) -> usize {
        self.stored.count
    }

    pub fn position(&self, var: Var) -> Option<usize> {
        let (_, at) = self.outputs.iter().find(|(other, _)| *other == var)?;
        Some(*at)
    }

    /// A column of the table, with the rows that the statement will see.
    pub fn column(&self, at: usize) -> Column {
        let whole = stored_column(&self.table, self.stored, at);
        match &self.rows {
            Some(rows) => whole.take(rows),
            None => whole,
        }
    }

    /// The profile of a column over the whole table, which is worked out once.
    pub fn profile(&self, at: usize) -> Profile {
        self.indexes.profile(self.table.id, at, &self.stored.columns[at])
    }

    /// The index of the whole table on these columns.
    pub fn index(&self, columns: &[usize]) -> Arc<Index> {
        table_index(&self.table, self.stored, columns, self.indexes)
    }

    /// The rows that the statement will see, straight from our columns and without its conditions.
    pub fn candidates(&self) -> Relation {
        let columns = self.outputs.iter().map(|&(var, at)| (var, self.column(at))).collect();
        Relation::new(self.len(), columns)
    }

    /// Lets the statement see only these of its rows so far, which were chosen by the values of some columns.
    pub fn narrow(&mut self, rows: &RowNumbers, by: &[usize]) {
        if rows.len() == self.len() {
            return;
        }
        self.rows = Some(match &self.rows {
            Some(earlier) => rows.iter().map(|&row| earlier[row as usize]).collect(),
            None => Rc::clone(rows),
        });
        for &at in by {
            if !self.narrowed_by.contains(&at) {
                self.narrowed_by.push(at);
            }
        }
    }

    /// The columns of those of the variables that it has.
    pub fn positions(&self, vars: &VarSet) -> Vec<usize> {
        vars.iter().filter_map(|var| self.position(var)).collect()
    }

    /// Fails, with the reason for working outside GlueSQL, if the WHERE clause should get no more conditions.
    pub fn check_room(&self) -> Result<(), &'static str> {
        if self.conditions.len() < condition::MOST_CONDITIONS { Ok(()) } else { Err(condition::TOO_LONG) }
    }

    /// Names a column in the WHERE clause.
    pub fn test(&mut self, at: usize) -> Sql {
        if !self.tested.contains(&at) {
            self.tested.push(at);
        }
        Sql::CompoundIdentifier { alias: self.name.clone(), ident: self.table.columns[at].name.text.to_string() }
    }

    /// Adds a condition over its variables that [`condition::divide`] has left to GlueSQL.
    pub fn add_condition(&mut self, condition: &Expr) {
        let mut columns = Vec::new();
        for var in condition.vars().iter() {
            if let Some(at) = self.position(var) {
                columns.push(TestedColumn { var, profile: self.profile(at), sql: self.test(at) });
            }
        }
        let find = |var: Var| columns.iter().find(|column| column.var == var);
        let mut writer = Writer {
            profiles: &|var| find(var).map_or(UNBOUND, |column| column.profile),
            column: &mut |var| find(var).map_or(condition::constant(&Value::Null), |column| column.sql.clone()),
        };
        self.conditions.push(writer.condition(condition));
        self.is_filtered = true;
    }
}

/// The profile of a variable that has no column, and so is NULL.
pub const UNBOUND: Profile = Profile { has_nulls: true, has_odd_numbers: false, longest: 0 };

/// A column that a condition of the WHERE clause names.
struct TestedColumn {
    var: Var,
    profile: Profile,
    sql: Sql,
}
