//! When a name that is written means one that is defined, by the rules of each kind of server.

use super::column::SourceColumn;
use super::reader::SourceReader;
use super::scope::Scope;
use crate::algebra::{Name, SourceDialect};
use crate::diagnostic::Result;

impl SourceReader<'_> {
    /// Whether two columns or WITH queries have one name. PostgreSQL's `"Id"` is not its `id`.
    pub(super) fn is_same_name(&self, a: &Name, b: &Name) -> bool {
        if a.text.is_ascii() && b.text.is_ascii() && !a.text.eq_ignore_ascii_case(&b.text) {
            return false;
        }
        match self.catalog.source_dialect {
            SourceDialect::PostgreSql => folded(a, str::to_ascii_lowercase) == folded(b, str::to_ascii_lowercase),
            SourceDialect::Oracle | SourceDialect::H2 => folded(a, str::to_uppercase) == folded(b, str::to_uppercase),
            SourceDialect::MySql | SourceDialect::SqlServer => a.text.to_lowercase() == b.text.to_lowercase(),
            SourceDialect::Sqlite => a.text.eq_ignore_ascii_case(&b.text),
            SourceDialect::Standard => !a.find([(b, ())].into_iter()).is_empty(),
        }
    }

    /// On MySQL, `t` and `T` are two tables.
    fn is_same_table(&self, a: &Name, b: &Name) -> bool {
        if self.catalog.source_dialect == SourceDialect::MySql { a.text == b.text } else { self.is_same_name(a, b) }
    }

    /// The column that the server finds for a name. `None` if it finds none among these.
    pub(super) fn column_among(
        &self,
        columns: &[SourceColumn],
        table: Option<&Name>,
        name: &Name,
    ) -> Result<Option<SourceColumn>> {
        let mut candidates = Vec::new();
        for column in columns.iter().filter(|column| self.is_same_name(name, &column.name)) {
            let is_visible = match table {
                Some(table) => column.table.as_ref().is_some_and(|own| self.is_same_table(table, own)),
                None => !column.is_hidden,
            };
            if is_visible {
                candidates.push(column.clone());
            }
        }
        if candidates.len() < 2 {
            return Ok(candidates.pop());
        }
        Ok(Scope { columns: &candidates, outer: None }.own(table, name)?.cloned())
    }

    /// The column that a name means in a scope. Where the server would find none, another letter case is good enough.
    pub(super) fn find_column(&self, scope: &Scope, table: Option<&Name>, name: &Name) -> Result<SourceColumn> {
        for level in scope.levels() {
            if let Some(column) = self.column_among(level.columns, table, name)? {
                return Ok(column);
            }
        }
        scope.find(table, name, None).cloned()
    }
}

fn folded(name: &Name, fold: fn(&str) -> String) -> String {
    if name.quoted { name.text.to_string() } else { fold(&name.text) }
}
