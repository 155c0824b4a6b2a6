//! From the constants of a script to the values of a column.

use super::casts::number_as_text;
use super::counters::Counter;
use super::input::parse_input;
use super::lexer::Origin;
use super::literal::Literal;
use super::session::{Session, Zone};
use super::sqlite_values;
use crate::algebra::{Column, Rounding, Storage, Type, Value};
use crate::diagnostic::{Code, Diagnostic, Span};
use chrono::{SubsecRound, TimeDelta, Timelike};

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
    /// The server whose rules hold for its values.
    pub origin: Origin,
    /// The words of its type, in lower case.
    pub declared: String,
    /// The first number in the brackets of its type.
    pub size: Option<u32>,
    /// The second, which is the places that a decimal is rounded to.
    pub scale: Option<i32>,
    /// In lower case. MySQL's `BINARY` counts as `_bin`.
    pub collation: Option<String>,
    /// In lower case.
    pub charset: Option<String>,
    /// Those of an enumeration.
    pub members: Vec<String>,
    pub default: Default,
    pub is_identity: bool,
    pub is_auto_increment: bool,
    /// `INTEGER PRIMARY KEY DESC` is not the number of the row in SQLite.
    pub is_descending_key: bool,
    /// Whether a `BOOLEAN` of SQLite holds a text, a fraction or bytes.
    pub has_non_integers: bool,
    /// Whether a REAL has lost digits that SQLite or MySQL would keep, and the script does not show its server.
    pub may_have_lost_digits: bool,
    greatest: i64,
    /// Why some of its values are not known.
    pub unknown: Option<Diagnostic>,
}

impl ColumnInput {
    pub fn new() -> Self {
        Self {
            origin: Origin::Unknown,
            declared: String::new(),
            size: None,
            scale: None,
            collation: None,
            charset: None,
            members: Vec::new(),
            default: Default::Value(Literal::Null),
            is_identity: false,
            is_auto_increment: false,
            is_descending_key: false,
            has_non_integers: false,
            may_have_lost_digits: false,
            greatest: i64::MIN,
            unknown: None,
        }
    }

    /// Whether the server takes texts that differ in letter case for one.
    pub fn ignores_case(&self) -> bool {
        match &self.collation {
            Some(collation) => collation == "nocase" || collation.split('_').any(|part| part == "ci"),
            None => self.origin == Origin::MySql || self.declared == "citext",
        }
    }

    /// Whether its collation takes texts that differ in the spaces at their ends for one.
    pub fn ignores_spaces(&self) -> bool {
        let collation = self.collation.as_deref().unwrap_or_default();
        let has = |word: &str| collation.split('_').any(|part| part == word);
        let is_usual = matches!(self.origin, Origin::MySql | Origin::SqlServer) || has("ci");
        has("rtrim") || is_usual && !has("nopad") && !has("0900") && !has("nocase")
    }

    /// MySQL takes a member in any case, or its number.
    fn member(&self, text: &str) -> Option<&str> {
        let exact = self.members.iter().find(|member| *member == text);
        let alike = || self.members.iter().find(|member| member.eq_ignore_ascii_case(text));
        let numbered = || self.members.get(text.parse::<usize>().ok()?.checked_sub(1)?);
        exact.or_else(alike).or_else(numbered).map(String::as_str)
    }

    /// `None` if the constant is no value of the column, or one that cannot be held or known here.
    pub fn convert(
        &mut self,
        literal: &Literal,
        column: &Column,
        above: Option<&Value>,
        session: &Session,
    ) -> Option<Value> {
        let value = match (literal, column.ty) {
            (Literal::Null, _) => Value::Null,
            (Literal::Computed, _) => return None,
            (Literal::Text(text), _) if session.empty_is_null && text.is_empty() => Value::Null,
            (Literal::Text(text), Type::Text) => self.text(text, column, above),
            (_, Type::Boolean) if self.origin == Origin::Sqlite => self.flag(literal)?,
            _ if self.origin == Origin::Sqlite => sqlite_values::convert(literal, column.ty)?,
            (Literal::Number(digits), Type::Text) if column.storage == Storage::AsText => {
                self.text(digits, column, above)
            }
            (Literal::Number(digits), Type::Text) => self.text(&number_as_text(digits)?, column, above),
            (Literal::Boolean(boolean), ty) => {
                Some(Value::Boolean(*boolean).cast(ty)).filter(|value| !value.is_null())?
            }
            (Literal::Hex(digits), Type::Binary) => self.padded(Value::parse(Type::Binary, digits)?),
            (Literal::Hex(digits), Type::Text) if column.storage == Storage::AsText && self.origin != Origin::MySql => {
                Value::text(&**digits)
            }
            (Literal::Hex(digits), Type::Integer | Type::Boolean) => {
                parse_input(Type::Integer, &u64::from_str_radix(digits, 16).ok()?.to_string())?.cast(column.ty)
            }
            (Literal::Hex(_), _) => return None,
            (Literal::Text(text) | Literal::Number(text), ty) => match ty {
                Type::Binary => self.bytes(text)?,
                Type::Decimal => self.decimal(text)?,
                Type::Double if column.storage == Storage::SinglePrecision => self.single(text)?,
                Type::Date | Type::Time | Type::Timestamp | Type::Instant => self.moment(text, ty, session)?,
                _ => parse_input(ty, text)?,
            },
        };
        self.greatest = self.greatest.max(value.as_integer().unwrap_or(i64::MIN));
        Some(value)
    }

    fn text(&self, text: &str, column: &Column, above: Option<&Value>) -> Value {
        let is_trimmed = matches!(column.storage, Storage::Padded(_))
            || self.origin == Origin::MySql && matches!(&*self.declared, "char" | "character" | "nchar");
        let text = if is_trimmed { text.trim_end_matches(' ') } else { self.without_excess_spaces(text) };
        let text = if self.members.is_empty() { text } else { self.member(text).unwrap_or(text) };
        // Repeated values share their memory.
        above.filter(|above| above.as_str() == Some(text)).cloned().unwrap_or_else(|| Value::text(text))
    }

    /// A `VARCHAR(n)` drops the spaces that do not fit in it.
    fn without_excess_spaces<'t>(&self, text: &'t str) -> &'t str {
        let is_cut = text.ends_with(' ')
            && matches!(self.origin, Origin::Postgresql | Origin::MySql | Origin::SqlServer)
            && matches!(&*self.declared, "varchar" | "nvarchar" | "character varying");
        if !is_cut {
            return text;
        }
        match self.size.and_then(|size| text.char_indices().nth(size as usize)) {
            Some((end, _)) if text[end..].bytes().all(|byte| byte == b' ') => &text[..end],
            _ => text,
        }
    }

    /// `BINARY(n)` fills a value up with zeros.
    fn padded(&self, value: Value) -> Value {
        match (&value, self.size) {
            (Value::Binary(bytes), Some(size @ ..=8_000)) if self.declared == "binary" => {
                let mut bytes = bytes.to_vec();
                bytes.resize(bytes.len().max(size as usize), 0);
                Value::Binary(bytes.into())
            }
            _ => value,
        }
    }

    /// PostgreSQL writes bytes as `\x41ff`, or as `A\377`.
    fn bytes(&self, text: &str) -> Option<Value> {
        if text.starts_with("\\x") {
            return parse_input(Type::Binary, text);
        } else if self.declared != "bytea" {
            return Some(self.padded(Value::Binary(text.as_bytes().into())));
        }
        let mut bytes = Vec::new();
        let mut rest = text;
        while let Some((plain, escaped)) = rest.split_once('\\') {
            bytes.extend(plain.bytes());
            let (byte, length) = if escaped.starts_with('\\') {
                (b'\\', 1)
            } else {
                (u8::from_str_radix(escaped.get(..3)?, 8).ok()?, 3)
            };
            bytes.push(byte);
            rest = &escaped[length..];
        }
        bytes.extend(rest.bytes());
        Some(Value::Binary(bytes.into()))
    }

    fn decimal(&self, text: &str) -> Option<Value> {
        let has_no_places = self.size.is_some() || self.origin == Origin::MySql;
        let decimal = parse_input(Type::Decimal, text)?;
        let round = |value: &Value, places: u32| value.rounded(places, Rounding::HalfAwayFromZero);
        match self.scale {
            Some(scale @ 0..) => Some(round(&decimal, scale.unsigned_abs())),
            // PostgreSQL rounds to tens, hundreds and so on.
            Some(scale) => {
                let shifted = parse_input(Type::Decimal, &format!("{decimal}e{scale}"))?;
                parse_input(Type::Decimal, &format!("{}e{}", round(&shifted, 0), scale.unsigned_abs()))
            }
            None if has_no_places => Some(round(&decimal, 0)),
            None => Some(decimal),
        }
    }

    /// The double that has the digits which the server prints for a single-precision number.
    fn single(&mut self, text: &str) -> Option<Value> {
        let double = parse_input(Type::Double, text)?.to_double()?;
        let single: f32 = text.trim().parse().ok()?;
        if single.is_infinite() && double.is_finite() {
            return None;
        }
        // Nine digits tell any single-precision number.
        let is_long = || text.len() > 10 && format!("{double:.8e}").parse() != Ok(double);
        self.may_have_lost_digits |= self.origin == Origin::Unknown && is_long();
        let digits = match (self.origin, self.scale) {
            (Origin::MySql, Some(places @ 0..=30)) => format!("{single:.*}", places as usize),
            (Origin::MySql, _) => format!("{single:.5e}"),
            _ => format!("{single:e}"),
        };
        digits.parse().ok().map(Value::Double)
    }

    fn moment(&self, text: &str, ty: Type, session: &Session) -> Option<Value> {
        let value = parse_input(ty, text).or_else(|| parse_loosely(ty, text))?;
        let is_old_type = matches!(&*self.declared, "datetime" | "smalldatetime");
        if is_old_type && !text.contains('T') && session.may_swap_day_and_month() {
            return None;
        }
        let is_local = match ty {
            Type::Instant => session.zone != Zone::Utc && !has_offset(text),
            _ => self.origin == Origin::MySql && self.declared == "timestamp",
        };
        let offset = match session.zone {
            Zone::MinutesEast(minutes) if is_local => TimeDelta::minutes(minutes.into()),
            Zone::Named if is_local => return None,
            Zone::Utc | Zone::MinutesEast(_) | Zone::Named => TimeDelta::zero(),
        };
        Some(match value {
            Value::Time(time) => {
                let rounded = self.rounded(time)?;
                // It would be 24:00:00.
                if rounded.hour() < time.hour() { return None } else { Value::Time(rounded) }
            }
            Value::Timestamp(moment) => Value::Timestamp(self.rounded(moment.checked_sub_signed(offset)?)?),
            Value::Instant(moment) => Value::Instant(self.rounded(moment.checked_sub_signed(offset)?)?),
            date => date,
        })
    }

    /// With as many digits of a second as the column keeps. MySQL rounds to those and MariaDB cuts, so that is `None`.
    fn rounded<T: SubsecRound + Copy + PartialEq>(&self, time: T) -> Option<T> {
        let digits = match (self.size, self.origin) {
            (Some(size), _) => size.min(9) as u16,
            (None, Origin::MySql) => 0,
            (None, Origin::Postgresql) => 6,
            (None, Origin::Unknown | Origin::Sqlite | Origin::SqlServer) => return Some(time),
        };
        let rounded = time.round_subsecs(digits);
        if self.origin == Origin::MySql && rounded != time.trunc_subsecs(digits) { None } else { Some(rounded) }
    }

    pub fn default_value(&mut self, column: &Column, place: &Span, session: &Session) -> Value {
        self.value_of(self.default.clone(), column, place, session)
    }

    /// NULL stands in for a value that is not known.
    pub fn value_of(&mut self, formula: Default, column: &Column, place: &Span, session: &Session) -> Value {
        let literal = match formula {
            Default::Value(literal) => Some(literal),
            Default::Counter(_) if session.shifts_counters() => None,
            Default::Counter(counter) => {
                counter.draw(self.greatest).map(|next| Literal::Number(next.to_string().into()))
            }
            Default::Computed | Default::Generated => None,
        };
        let cause = || {
            Diagnostic::error(
                Code::ComputedDefault,
                format!("this leaves \"{}\" to the server to compute", column.name),
            )
            .at(place)
            .hint("the embedded store cannot answer what reads that column, unless each row gives a constant")
        };
        literal.and_then(|literal| self.convert(&literal, column, None, session)).unwrap_or_else(|| {
            self.unknown.get_or_insert_with(cause);
            Value::Null
        })
    }
}

/// Whether an offset or a `Z` follows the date.
pub fn has_offset(text: &str) -> bool {
    text.trim().split_once([' ', 'T']).is_some_and(|(_, time)| time.contains(['+', '-', 'Z']))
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
