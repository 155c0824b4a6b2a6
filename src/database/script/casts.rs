//! What a cast makes of a constant, before the column's type has its turn.

use super::input::{column_type, parse_input};
use super::lexer::Origin;
use super::literal::Literal;
use super::session::{Session, Zone};
use super::values::{ColumnInput, has_offset};
use crate::algebra::{Column, Name, Rounding, Storage, Type, Value};

pub struct Cast<'t> {
    /// The words of the type, in lower case.
    pub words: &'t str,
    pub size: Option<u32>,
    pub scale: Option<i32>,
    /// The server whose rules hold.
    pub origin: Origin,
    /// Whether it follows a cast to floating point, whose halves some servers round to the even integer.
    pub is_from_float: bool,
}

impl Cast<'_> {
    pub fn ty(&self) -> Type {
        column_type(self.words, self.size).0
    }

    /// [`Literal::Computed`] where only the server can tell.
    pub fn apply<'a>(&self, literal: Literal<'a>, session: &Session) -> Literal<'a> {
        let (ty, storage) = column_type(self.words, self.size);
        let text = match (&literal, ty) {
            (Literal::Boolean(boolean), Type::Integer) => {
                return Literal::Number(if *boolean { "1" } else { "0" }.into());
            }
            (Literal::Null | Literal::Computed | Literal::Hex(_) | Literal::Boolean(_), _) => return literal,
            (Literal::Text(text) | Literal::Number(text), _) => text,
        };
        let is_number = matches!(literal, Literal::Number(_));
        let is_unknown_type = matches!(storage, Storage::AsText | Storage::Foreign);
        if is_unknown_type || ty == Type::Binary || self.words == "bit" {
            return literal;
        }
        let cast = match ty {
            Type::Integer => self.integer(text, is_number),
            Type::Text if is_number => number_as_text(text).map(|text| self.text(&text, storage)),
            Type::Text => Some(self.text(text, storage)),
            _ => self.other(text, Column { storage, ..Column::new(Name::plain(""), ty) }, session),
        };
        cast.unwrap_or(Literal::Computed)
    }

    fn integer(&self, text: &str, is_number: bool) -> Option<Literal<'static>> {
        if let Some(integer) = parse_input(Type::Integer, text) {
            return Some(Literal::Number(integer.to_string().into()));
        }
        let rounding = match self.origin {
            Origin::Sqlite | Origin::SqlServer => Rounding::TowardZero,
            Origin::Postgresql | Origin::MySql => Rounding::HalfAwayFromZero,
            Origin::Unknown => return None,
        };
        if !is_number || self.is_from_float || text.contains(['e', 'E']) {
            return None;
        }
        let integer = parse_input(Type::Decimal, text)?.rounded(0, rounding).cast(Type::Integer);
        if integer.is_null() { None } else { Some(Literal::Number(integer.to_string().into())) }
    }

    fn text(&self, text: &str, storage: Storage) -> Literal<'static> {
        let is_padded = matches!(storage, Storage::Padded(_));
        let length = match (self.origin, self.size) {
            (Origin::Sqlite, _) => None,
            (Origin::Postgresql, None) if is_padded && self.words != "bpchar" => Some(1),
            (_, size) => size,
        };
        let mut kept = String::from_iter(text.chars().take(length.map_or(usize::MAX, |length| length as usize)));
        if is_padded && self.origin == Origin::Postgresql {
            kept.truncate(kept.trim_end_matches(' ').len());
        }
        Literal::Text(kept.into())
    }

    /// By the rules for a column of the type. A constant that they leave as it is keeps its spelling.
    fn other(&self, text: &str, column: Column, session: &Session) -> Option<Literal<'static>> {
        let is_numeric = matches!(column.ty, Type::Decimal | Type::Double);
        let spelled = |text: String| if is_numeric { Literal::Number(text.into()) } else { Literal::Text(text.into()) };
        // SQLite takes any other type for one of numbers, so a date becomes its year.
        if self.origin == Origin::Sqlite && !is_numeric {
            return None;
        }
        let mut input = ColumnInput::new();
        input.origin = self.origin;
        input.declared = self.words.into();
        input.size = self.size;
        input.scale = self.scale;
        let value = input.convert(&Literal::Text(text.into()), &column, None, session)?;
        Some(match value {
            Value::Boolean(boolean) => Literal::Boolean(boolean),
            // The column's type takes the offset of the session in turn.
            Value::Instant(_) if session.zone != Zone::Utc => spelled(text.into()),
            Value::Instant(_) | Value::Timestamp(_) if has_offset(text) => {
                spelled(value.to_string().trim_end_matches('Z').into())
            }
            Value::Date(_) | Value::Uuid(_) => spelled(value.to_string()),
            _ if parse_input(column.ty, text).as_ref() == Some(&value) => spelled(text.into()),
            _ => spelled(value.to_string().trim_end_matches('Z').into()),
        })
    }
}

/// The text that servers make of a number, such as `7` of `007`. With an exponent, each has its own.
pub fn number_as_text(digits: &str) -> Option<String> {
    let unsigned = digits.trim_start_matches('-');
    if !unsigned.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        return None;
    }
    let is_zero = unsigned.bytes().all(|byte| matches!(byte, b'0' | b'.'));
    let sign = if digits.starts_with('-') && !is_zero { "-" } else { "" };
    let trimmed = unsigned.trim_start_matches('0').trim_end_matches('.');
    let zero = if trimmed.is_empty() || trimmed.starts_with('.') { "0" } else { "" };
    Some(format!("{sign}{zero}{trimmed}"))
}
