//! The columns that a name in source SQL can mean.

use super::column::SourceColumn;
use crate::algebra::Name;
use crate::diagnostic::{Code, Diagnostic, Error, Result, did_you_mean};

/// The columns of one FROM clause, within those of the queries around it.
///
/// In `SELECT … FROM d WHERE EXISTS (SELECT … FROM e WHERE pay > cap)`, the inner scope has the columns of `e`,
/// and `cap` is found in its outer scope.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub columns: &'a [SourceColumn],
    /// The scope of the enclosing query.
    pub outer: Option<&'a Scope<'a>>,
}

impl<'a> Scope<'a> {
    /// The column of the innermost scope that has one of this name. `owner` names what has these columns, for messages.
    pub fn find(&self, table: Option<&Name>, name: &Name, owner: Option<&str>) -> Result<&'a SourceColumn> {
        for scope in self.levels() {
            if let Some(column) = scope.own(table, name)? {
                return Ok(column);
            }
        }
        let has_table = |scope: &Scope| scope.visible(table).next().is_some();
        Err(self.levels().find(has_table).unwrap_or(*self).unknown_column(table, name, owner))
    }

    /// This scope, and then those around it.
    pub fn levels(&self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(*self), |scope| scope.outer.copied())
    }

    /// The column of this very scope. `None` if it has none of this name.
    pub fn own(&self, table: Option<&Name>, name: &Name) -> Result<Option<&'a SourceColumn>> {
        let visible: Vec<&SourceColumn> = self.visible(table).collect();
        let mut found = name.find(visible.iter().map(|column| (&column.name, *column)));
        if let Some(table) = table {
            // Of the aliases `t` and `T`, the exact spelling wins.
            found = table.find(found.iter().filter_map(|column| Some((column.table.as_ref()?, *column))));
        }
        let Some(first) = found.first() else { return Ok(None) };
        if found.iter().all(|other| other.expr == first.expr) {
            return Ok(Some(first));
        }
        let problem = Diagnostic::error(Code::AmbiguousColumn, format!("several columns are called \"{name}\""));
        Err(problem.hint("put the table's name before it").into())
    }

    /// The columns of a table, or those that a name without a table can mean.
    fn visible(&self, table: Option<&Name>) -> impl Iterator<Item = &'a SourceColumn> {
        self.columns.iter().filter(move |column| table.map_or(!column.is_hidden, |table| column.is_of(table)))
    }

    fn unknown_column(&self, table: Option<&Name>, name: &Name, owner: Option<&str>) -> Error {
        let mut tables: Vec<&str> =
            self.visible(table).filter_map(|column| Some(&*column.table.as_ref()?.text)).collect();
        tables.dedup();
        let message = match (owner, table, &tables[..]) {
            (Some(owner), ..) => format!("{owner} has no column \"{name}\""),
            (_, Some(table), []) => format!("there is no table \"{table}\" in the FROM clause"),
            (.., [only]) => format!("table \"{only}\" has no column \"{name}\""),
            _ => format!("no table of this query has a column \"{name}\""),
        };
        let known = self.visible(table).map(|column| &*column.name.text);
        Diagnostic::error(Code::UnknownColumn, message).maybe_hint(did_you_mean(&name.text, known)).into()
    }
}
