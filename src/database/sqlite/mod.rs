//! A SQLite file as the script that would make it.

mod pages;

use super::script;
use crate::algebra::Name;
use crate::diagnostic::{Code, Diagnostic, Result, Room, Source, SourceFile};
use pages::{Field, Pages};
use std::fmt::Write;

pub const SQLITE_HEADER: &[u8] = b"SQLite format 3\0";
/// It tells the reader of scripts that SQLite's rules hold.
const START: &str = "PRAGMA foreign_keys = OFF;\n";

pub fn sqlite_as_script(file: &SourceFile, room: &mut Room) -> Result<String> {
    let damaged =
        || Diagnostic::error(Code::Sqlite, format!("{} is a damaged SQLite file", file.name)).hint("is it cut short?");
    let (mut pages, mut tables, mut rest) =
        (Pages::new(&file.content).ok_or_else(damaged)?, String::from(START), String::new());
    for (_, entry) in pages.rows(1).ok_or_else(damaged)? {
        // The index of a constraint has no statement of its own.
        let [Field::Text(kind), Field::Text(name), _, Field::Integer(root), Field::Text(sql)] = &entry[..] else {
            continue;
        };
        if kind != "table" {
            _ = writeln!(rest, "{sql}\n;");
        } else if *root == 0 {
            let problem = Diagnostic::unsupported(format!("the virtual table \"{name}\" of {}", file.name));
            return Err(problem.hint("drop it in a copy of the file, or copy its rows to a plain table").into());
        } else if !name.starts_with("sqlite_") {
            let statement = format!("{sql}\n;\n");
            let definition =
                script::read(&[Source::new(&*file.name, format!("{START}{statement}"))], &[], &mut Vec::new())?
                    .tables
                    .pop()
                    .ok_or_else(damaged)?;
            let rows = pages.rows(u32::try_from(*root).map_err(|_| damaged())?).ok_or_else(damaged)?;
            if definition.has_virtual_columns {
                return Err(Diagnostic::unsupported(format!("the generated column in \"{name}\" of {}", file.name))
                    .hint("make it STORED")
                    .into());
            }
            tables += &statement;
            for (row_id, fields) in rows {
                let row = insert(&definition, row_id, fields).ok_or_else(damaged)?;
                room.take(row.len())?;
                tables += &row;
            }
        }
    }
    Ok(tables + &rest)
}

fn insert(definition: &script::ScriptTable, row_id: Option<i64>, fields: Vec<Field>) -> Option<String> {
    let table = &definition.table;
    // A table without row ids has the columns of its key first.
    let key = table.primary_key.as_deref().unwrap_or_default();
    let first = if row_id.is_some() { &[] } else { key };
    let order = first.iter().copied().chain((0..table.columns.len()).filter(|column| !first.contains(column)));
    // A row that is older than a column does not have it.
    let mut values = vec!["DEFAULT".to_owned(); table.columns.len()];
    for (column, field) in order.zip(fields) {
        *values.get_mut(column)? = match (field, row_id) {
            (Field::Null, Some(row_id)) if definition.is_row_id(column) => row_id.to_string(),
            (Field::Null, _) => "NULL".into(),
            (Field::Integer(integer), _) => integer.to_string(),
            (Field::Real(real), _) if real.is_finite() => format!("{real:?}"),
            (Field::Real(real), _) => if real < 0.0 { "-9e999" } else { "9e999" }.into(),
            (Field::Text(text), _) => format!("'{}'", text.replace('\'', "''")),
            (Field::Blob(bytes), _) => {
                format!("X'{}'", String::from_iter(bytes.iter().map(|byte| format!("{byte:02X}"))))
            }
        };
    }
    let quoted = |name: &Name| Name { quoted: true, ..name.clone() }.written();
    // Without their names, a row could not give the generated columns.
    let names = || format!(" ({})", Vec::from_iter(table.columns.iter().map(|column| quoted(&column.name))).join(", "));
    let names = if definition.has_generated_columns() { names() } else { String::new() };
    Some(format!("INSERT INTO {}{names} VALUES ({});\n", quoted(&table.name), values.join(", ")))
}
