//! A `BOOLEAN` of SQLite holds any value. SQLite takes -1 for true, but not for equal to `TRUE`.

use super::ScriptTable;
use super::lexer::Origin;
use super::literal::Literal;
use super::sqlite_values;
use super::values::ColumnInput;
use crate::algebra::{Storage, Type, Value};

impl ColumnInput {
    /// An integer other than 0 and 1 stays one until [`ScriptTable::settle_flags`].
    pub(super) fn flag(&mut self, literal: &Literal) -> Option<Value> {
        match stored_integer(literal) {
            Some(integer @ (0 | 1)) => Some(Value::Boolean(integer == 1)),
            Some(integer) => Some(Value::Integer(integer)),
            None => {
                self.has_non_integers = true;
                sqlite_values::convert(literal, Type::Boolean)
            }
        }
    }
}

impl ScriptTable {
    /// As in a live file, a Boolean column is one of integers if it holds only those, and not only 0 and 1.
    pub(super) fn settle_flags(&mut self) {
        let is_integer = |value: &Value| matches!(value, Value::Integer(_));
        for ((column, input), values) in self.table.columns.iter_mut().zip(&self.inputs).zip(&mut self.columns) {
            if input.origin != Origin::Sqlite || column.ty != Type::Boolean || !values.iter().any(is_integer) {
                continue;
            }
            if !input.has_non_integers {
                column.ty = Type::Integer;
                column.storage = Storage::Flag;
            }
            for value in values {
                match *value {
                    Value::Integer(_) if input.has_non_integers => *value = Value::Boolean(true),
                    Value::Boolean(boolean) if !input.has_non_integers => *value = Value::Integer(boolean.into()),
                    _ => {}
                }
            }
        }
    }
}

/// Such a column turns `'2'` and `2.0` into the integer.
fn stored_integer(literal: &Literal) -> Option<i64> {
    let text = match literal {
        Literal::Boolean(boolean) => return Some(i64::from(*boolean)),
        Literal::Number(text) | Literal::Text(text) => text.trim(),
        Literal::Null | Literal::Computed | Literal::Hex(_) => return None,
    };
    text.parse().ok().or_else(|| text.parse::<f64>().ok()?.to_string().parse().ok())
}
