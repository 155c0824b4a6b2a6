//! Runs a statement on a SQLite file, and reads its values as the types that are asked for.

use crate::algebra::{Type, Value};
use crate::backend::live::errors::{misfit, overflowed, parse, refused};
use crate::backend::session::Sink;
use crate::diagnostic::{Error, Result};
use crate::sql::Dialect;
use rusqlite::types::ValueRef;

pub fn failure(error: rusqlite::Error) -> Error {
    let message = if let rusqlite::Error::SqlInputError { msg, .. } = error { msg } else { error.to_string() };
    // SQLite has no error code for an overflow, but its messages are always in English.
    if message == "integer overflow" { overflowed(Dialect::Sqlite, message) } else { refused(Dialect::Sqlite, message) }
}

pub fn read(file: &rusqlite::Connection, sql: &str, types: &[Type], sink: Sink) -> Result<()> {
    let mut statement = file.prepare(sql).map_err(failure)?;
    let mut rows = statement.raw_query();
    let mut values = Vec::new();
    while let Some(row) = rows.next().map_err(failure)? {
        values.clear();
        for (at, &ty) in types.iter().enumerate() {
            let cell = row.get_ref(at).map_err(failure)?;
            values.push(value(cell, ty)?);
        }
        sink(&values)?;
    }
    Ok(())
}

fn value(cell: ValueRef, ty: Type) -> Result<Value> {
    match (cell, ty) {
        (ValueRef::Null, _) => Ok(Value::Null),
        (ValueRef::Integer(integer), Type::Integer) => Ok(Value::Integer(integer)),
        (ValueRef::Integer(_) | ValueRef::Real(_), Type::Binary) => Err(misfit("a number", ty)),
        (ValueRef::Integer(integer), _) => parse(ty, &integer.to_string()),
        (ValueRef::Real(real), _) => parse(ty, &real.to_string()),
        (ValueRef::Blob(bytes) | ValueRef::Text(bytes), Type::Binary) => Ok(Value::Binary(bytes.into())),
        (ValueRef::Blob(bytes) | ValueRef::Text(bytes), _) => match str::from_utf8(bytes) {
            Ok(text) => parse(ty, text),
            Err(_) => Err(misfit("bytes that are not UTF-8", ty)),
        },
    }
}
