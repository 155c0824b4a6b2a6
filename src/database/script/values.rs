//! From the constants of a script to the values of a column.

use super::counters::Counter;
use super::input::parse_input;
use super::literal::Literal;
use crate::algebra::{Column, Storage, Type, Value};
use crate::diagnostic::{Diagnostic, Span};
use rust_decimal::RoundingStrategy;

/// What a column holds when a row leaves it out.
#[derive(Clone)]
pub enum Default {
    Value(Literal<'static>),
    Counter(Counter),
    Computed,
    /// From the other columns, so that no row may give it.
    Generated,
}

/// What reading values needs to know about a column, beyond the catalog.
#[derive(Clone)]
pub struct ColumnInput {
    /// The words of its type, in lower case.
    pub declared: String,
    /// The places that a decimal is rounded to.
    pub scale: Option<u32>,
    /// Those of an enumeration.
    pub members: Vec<String>,
    pub default: Default,
    pub is_identity: bool,
    greatest: i64,
    /// Why some of its values are not known.
    pub unknown: Option<Diagnostic>,
}

impl ColumnInput {
    pub fn new() -> Self {
        let (declared, scale, members, is_identity, unknown) = std::default::Default::default();
        Self {
            declared,
            scale,
            members,
            default: Default::Value(Literal::Null),
            is_identity,
            greatest: i64::MIN,
            unknown,
        }
    }

    /// MySQL takes a member in any case, or its number.
    fn member(&self, text: &str) -> Option<&str> {
        let exact = self.members.iter().find(|member| *member == text);
        let alike = || self.members.iter().find(|member| member.eq_ignore_ascii_case(text));
        let numbered = || self.members.get(text.parse::<usize>().ok()?.checked_sub(1)?);
        exact.or_else(alike).or_else(numbered).map(String::as_str)
    }

    pub fn convert(&mut self, literal: &Literal, column: &Column, above: Option<&Value>) -> Option<Value> {
        let value = match (literal, column.ty) {
            (Literal::Null, _) => Value::Null,
            (Literal::Boolean(boolean), ty) => {
                Some(Value::Boolean(*boolean).cast(ty)).filter(|value| !value.is_null())?
            }
            (Literal::Hex(digits), Type::Binary) => Value::parse(Type::Binary, digits)?,
            (Literal::Hex(digits), Type::Text) if column.storage == Storage::AsText => Value::text(&**digits),
            (Literal::Hex(digits), Type::Integer | Type::Boolean) => {
                Value::Integer(i64::from_str_radix(digits, 16).ok()?).cast(column.ty)
            }
            (Literal::Hex(_), _) => return None,
            (Literal::Text(text), Type::Text) => {
                let text = if matches!(column.storage, Storage::Padded(_)) { text.trim_end_matches(' ') } else { text };
                let text = if self.members.is_empty() { text } else { self.member(text).unwrap_or(text) };
                // Repeated values share their memory.
                above.filter(|above| above.as_str() == Some(text)).cloned().unwrap_or_else(|| Value::text(text))
            }
            (Literal::Text(text), Type::Binary) if !text.starts_with("\\x") => Value::Binary(text.as_bytes().into()),
            (Literal::Text(text), ty) => parse_input(ty, text).or_else(|| parse_loosely(ty, text))?,
        };
        Some(match (value, self.scale) {
            (Value::Decimal(decimal), Some(scale)) => {
                Value::Decimal(decimal.round_dp_with_strategy(scale, RoundingStrategy::MidpointAwayFromZero))
            }
            (value, _) => {
                self.greatest = self.greatest.max(value.as_integer().unwrap_or(i64::MIN));
                value
            }
        })
    }

    pub fn default_value(&mut self, column: &Column, place: &Span) -> Value {
        self.value_of(self.default.clone(), column, place)
    }

    /// NULL stands in for a value that is not known.
    pub fn value_of(&mut self, formula: Default, column: &Column, place: &Span) -> Value {
        let literal = match formula {
            Default::Value(literal) => Some(literal),
            Default::Counter(counter) => counter.draw(self.greatest).map(|next| Literal::Text(next.to_string().into())),
            Default::Computed | Default::Generated => None,
        };
        let cause = || {
            Diagnostic::error("computed-default", format!("this leaves \"{}\" to the server to compute", column.name))
                .at(place)
                .hint("the embedded store cannot answer what reads that column, unless each row gives a constant")
        };
        literal.and_then(|literal| self.convert(&literal, column, None)).unwrap_or_else(|| {
            self.unknown.get_or_insert_with(cause);
            Value::Null
        })
    }
}

/// Servers also take `1965-1-9` and `9:30`, and cut the time off a date.
fn parse_loosely(ty: Type, text: &str) -> Option<Value> {
    let pad = |part: &str| {
        let is_short = part.bytes().take_while(u8::is_ascii_digit).count() == 1;
        format!("{}{part}", if is_short { "0" } else { "" })
    };
    let padded = String::from_iter(text.split_inclusive(['-', ' ', ':']).map(pad));
    match ty {
        Type::Date => parse_input(Type::Timestamp, &padded).map(|moment| moment.cast(ty)),
        Type::Time | Type::Timestamp | Type::Instant => parse_input(ty, &padded),
        _ => None,
    }
}
