//! A SQLite file as the script that would make it.

mod pages;
mod record;

use super::script::{self, ScriptTable};
use crate::algebra::Name;
use crate::diagnostic::{Code, Diagnostic, Result, Room, Source, SourceFile};
use pages::{Pages, Row};
use record::Field;
use std::fmt::Write;

pub const SQLITE_HEADER: &[u8] = b"SQLite format 3\0";
/// The first line of the script, which tells the reader of scripts that SQLite's rules hold.
const START: &str = "PRAGMA foreign_keys = OFF;\n";
/// The root page of `sqlite_schema`, which has a row for each table, index, view and trigger.
const SCHEMA_PAGE: u32 = 1;

/// Each table with its rows, and then the indexes, views and triggers.
pub fn sqlite_as_script(file: &SourceFile, room: &mut Room) -> Result<String> {
    let mut pages = Pages::new(&file.content).ok_or_else(|| damaged(file))?;
    let mut tables = String::from(START);
    let mut others = String::new();

    for entry in pages.rows(SCHEMA_PAGE).ok_or_else(|| damaged(file))? {
        // The index of a constraint has no statement of its own.
        let [Field::Text(kind), Field::Text(name), _, Field::Integer(root), Field::Text(sql)] = &entry.fields[..]
        else {
            continue;
        };
        if kind != "table" {
            _ = writeln!(others, "{sql}\n;");
            continue;
        }
        if *root == 0 {
            let problem = Diagnostic::unsupported(format!("the virtual table \"{name}\" of {}", file.name));
            return Err(problem.hint("drop it in a copy of the file, or copy its rows to a plain table").into());
        }
        if name.starts_with("sqlite_") {
            continue;
        }

        let statement = format!("{sql}\n;\n");
        let definition = read_definition(file, &statement)?;
        let root = u32::try_from(*root).map_err(|_| damaged(file))?;
        let rows = pages.rows(root).ok_or_else(|| damaged(file))?;
        if definition.has_virtual_columns {
            let problem = Diagnostic::unsupported(format!("the generated column in \"{name}\" of {}", file.name));
            return Err(problem.hint("make it STORED").into());
        }

        tables += &statement;
        for row in rows {
            let insert = insert_statement(&definition, row).ok_or_else(|| damaged(file))?;
            room.take(insert.len())?;
            tables += &insert;
        }
    }
    Ok(tables + &others)
}

fn damaged(file: &SourceFile) -> Diagnostic {
    Diagnostic::error(Code::Sqlite, format!("{} is a damaged SQLite file", file.name)).hint("is it cut short?")
}

/// The table that a CREATE TABLE statement defines.
fn read_definition(file: &SourceFile, statement: &str) -> Result<ScriptTable> {
    let source = Source::new(&*file.name, format!("{START}{statement}"));
    let mut script = script::read(&[source], &[], None, &mut Vec::new())?;
    script.tables.pop().ok_or_else(|| damaged(file).into())
}

/// `None` if the row does not fit the table.
fn insert_statement(definition: &ScriptTable, row: Row) -> Option<String> {
    let table = &definition.table;
    // A table without row ids stores the columns of its key first.
    let key = table.primary_key.as_deref().unwrap_or_default();
    let leading = if row.id.is_some() { &[] } else { key };
    let others = (0..table.columns.len()).filter(|column| !leading.contains(column));
    let stored_order = leading.iter().copied().chain(others);

    // A row that is older than a column does not have it.
    let mut values = vec!["DEFAULT".to_owned(); table.columns.len()];
    for (column, field) in stored_order.zip(row.fields) {
        *values.get_mut(column)? = match (field, row.id) {
            (Field::Null, Some(id)) if definition.is_row_id(column) => id.to_string(),
            (field, _) => sql_constant(field),
        };
    }

    // Without their names, a row could not give the generated columns.
    let mut column_list = String::new();
    if definition.has_generated_columns() {
        let names: Vec<String> = table.columns.iter().map(|column| quoted(&column.name)).collect();
        column_list = format!(" ({})", names.join(", "));
    }
    Some(format!("INSERT INTO {}{column_list} VALUES ({});\n", quoted(&table.name), values.join(", ")))
}

fn quoted(name: &Name) -> String {
    Name { quoted: true, ..name.clone() }.written()
}

fn sql_constant(field: Field) -> String {
    match field {
        Field::Null => "NULL".into(),
        Field::Integer(integer) => integer.to_string(),
        Field::Real(real) if real.is_finite() => format!("{real:?}"),
        // SQLite reads a number that is too large as an infinity.
        Field::Real(real) if real < 0.0 => "-9e999".into(),
        Field::Real(_) => "9e999".into(),
        Field::Text(text) => format!("'{}'", text.replace('\'', "''")),
        Field::Blob(bytes) => {
            let digits: String = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
            format!("X'{digits}'")
        }
    }
}
