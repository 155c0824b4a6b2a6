//! The digits that a declared type allows. Within them, a server's arithmetic is known to be exact.

use super::ScriptTable;
use super::lexer::Origin;
use super::values::ColumnInput;
use crate::algebra::{Digits, Type, Value};

impl ScriptTable {
    /// Gives each column the digits of its type, unless a row has more.
    pub fn note_digits(&mut self) {
        for ((column, input), values) in self.table.columns.iter_mut().zip(&self.inputs).zip(&self.columns) {
            if column.ty.is_temporal() {
                column.second_digits = input.size.unwrap_or(0);
            }
            if column.ty == Type::Text {
                column.most_characters = input.size;
            }
            column.digits = declared_digits(column.ty, input).filter(|&digits| all_fit(values, column.ty, digits));
        }
    }
}

fn declared_digits(ty: Type, input: &ColumnInput) -> Option<Digits> {
    // There, any column holds any number.
    if input.origin == Origin::Sqlite {
        return None;
    }
    if ty == Type::Decimal {
        let places = u32::try_from(input.scale.unwrap_or(0)).ok()?;
        return Some(Digits { whole: input.size?.saturating_sub(places), places });
    }
    match input.declared.split(' ').next()? {
        _ if ty != Type::Integer => None,
        "tinyint" | "smallint" | "int2" | "smallserial" | "year" => Some(Digits::whole(5)),
        "mediumint" | "int" | "integer" | "int4" => Some(Digits::whole(10)),
        _ => None,
    }
}

/// The places need no check, since reading a value rounds it to them.
fn all_fit(values: &[Value], ty: Type, digits: Digits) -> bool {
    let zeros = "0".repeat(digits.whole.min(1_000) as usize);
    let [Some(below), Some(above)] = ["-1", "1"].map(|one| Value::parse(ty, &format!("{one}{zeros}"))) else {
        return false;
    };
    values.iter().all(|value| value.is_null() || below < *value && *value < above)
}
