//! The columns that a name in source SQL can mean.

use super::column::SourceColumn;
use crate::algebra::Name;
use crate::diagnostic::{Code, Diagnostic, Result, did_you_mean};

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub columns: &'a [SourceColumn],
    /// The scope of the enclosing query.
    pub outer: Option<&'a Scope<'a>>,
}

impl<'a> Scope<'a> {
    /// `owner` names what has these columns, for messages.
    pub fn find(&self, table: Option<&Name>, name: &Name, owner: Option<&str>) -> Result<&'a SourceColumn> {
        let visible = self.columns.iter().filter(|column| table.map_or(!column.is_hidden, |table| column.is_of(table)));
        let found = name.find(visible.clone().map(|column| (&column.name, column)));
        match found[..] {
            [first, ..] if found.iter().all(|other| other.expr == first.expr) => return Ok(first),
            [_, ..] => {
                return Err(Diagnostic::error(Code::AmbiguousColumn, format!("several columns are called \"{name}\""))
                    .hint("put the table's name before it")
                    .into());
            }
            [] => {}
        }
        if let Some(Ok(outer)) = self.outer.map(|outer| outer.find(table, name, None)) {
            return Ok(outer);
        }
        let mut tables: Vec<&str> = visible.clone().filter_map(|column| Some(&*column.table.as_ref()?.text)).collect();
        tables.dedup();
        let message = match (owner, table, &tables[..]) {
            (Some(owner), ..) => format!("{owner} has no column \"{name}\""),
            (_, Some(table), []) => format!("there is no table \"{table}\" in the FROM clause"),
            (.., [only]) => format!("table \"{only}\" has no column \"{name}\""),
            _ => format!("no table of this query has a column \"{name}\""),
        };
        Err(Diagnostic::error(Code::UnknownColumn, message)
            .maybe_hint(did_you_mean(&name.text, visible.map(|column| &*column.name.text)))
            .into())
    }
}
