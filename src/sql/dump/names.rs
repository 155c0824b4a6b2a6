//! Refuses the names of tables and columns that a server does not take, or cannot tell apart.

use crate::algebra::{Name, Table};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::sql::dialect::Dialect;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The bytes to which PostgreSQL cuts a name. MySQL refuses a name of more than 64 characters, which is one more.
const LONGEST_NAME: usize = 63;

const POSTGRESQL_SYSTEM_COLUMNS: [&str; 6] = ["tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"];

pub fn check_names(tables: &[&Arc<Table>], dialect: Dialect) -> Result<()> {
    let mut seen = FxHashMap::default();
    for table in tables {
        let schema = table.schema.as_ref().map(|schema| known_as(schema, dialect));
        // MySQL keeps each table in a file of its name.
        let name = if dialect == Dialect::Mysql { table.name.to_string() } else { known_as(&table.name, dialect) };
        if let Some(twin) = seen.insert((schema, name), &table.name) {
            return refuse(dialect, format!("both a table \"{twin}\" and a table \"{}\"", table.name));
        }
        check_columns(table, dialect)?;
    }
    Ok(())
}

fn check_columns(table: &Table, dialect: Dialect) -> Result<()> {
    let mut seen = FxHashMap::default();
    for at in table.stored_columns() {
        let name = &table.columns[at].name;
        let known = known_as(name, dialect);
        let is_forbidden = match dialect {
            Dialect::Postgresql => POSTGRESQL_SYSTEM_COLUMNS.contains(&known.as_str()),
            Dialect::Mysql => name.text.ends_with(' ') || name.text.chars().count() > LONGEST_NAME + 1,
            Dialect::Sqlite | Dialect::Duckdb | Dialect::Spark => false,
        };
        if is_forbidden {
            return refuse(dialect, format!("a column \"{name}\" in \"{}\"", table.name));
        }
        if let Some(twin) = seen.insert(known, name) {
            return refuse(dialect, format!("both a column \"{twin}\" and \"{name}\" in \"{}\"", table.name));
        }
    }
    Ok(())
}

/// The text by which the server tells a name from others.
fn known_as(name: &Name, dialect: Dialect) -> String {
    match dialect {
        Dialect::Postgresql => {
            let mut text = if name.quoted { name.text.to_string() } else { name.text.to_ascii_lowercase() };
            while text.len() > LONGEST_NAME {
                text.pop();
            }
            text
        }
        Dialect::Sqlite | Dialect::Duckdb => name.text.to_ascii_lowercase(),
        Dialect::Mysql | Dialect::Spark => name.text.to_lowercase(),
    }
}

fn refuse(dialect: Dialect, what: String) -> Result<()> {
    let problem = Diagnostic::error(Code::Inexpressible, format!("{} cannot have {what}", dialect.name()));
    Err(problem.hint("rename it, or choose another dialect").into())
}
