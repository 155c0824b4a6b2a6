//! Casts to numbers, and the reading of texts as other types.

use super::coerce::{OTHER_READING, leading_number};
use super::convert::convert;
use super::portable::{exact, noted};
use super::reader::SourceReader;
use super::server_call::perhaps_null;
use super::unreadable::unreadable;
use crate::algebra::{Arithmetic, Comparison, Expr, Op, Sides, SourceDialect, Storage, Type, Value};
use crate::database::parse_input;
use crate::diagnostic::{Error, Result};

/// The type of a cast: for `NUMERIC(8, 2)`, the words `numeric` and the sizes 8 and 2.
pub struct Target {
    pub words: String,
    pub sizes: Vec<i64>,
    pub ty: Type,
    pub storage: Storage,
}

impl Target {
    pub fn unknown(&self, value: &Expr) -> Error {
        unreadable(format!("a cast from {} to {}", value.ty().name(), self.words.to_uppercase()))
    }

    pub fn places(&self) -> i64 {
        self.sizes.get(1).copied().unwrap_or(0)
    }
}

impl SourceReader<'_> {
    pub(super) fn cast_to_number(&self, value: Expr, target: &Target) -> Result<Expr> {
        let dialect = self.dialect();
        let is_mysql = dialect == SourceDialect::MySql;
        let is_single = self.traits(&value).storage() == Some(Storage::SinglePrecision);
        let is_unsigned = self.traits(&value).declared_type() == Some("bigint unsigned");
        let number = match (value.ty(), target.ty) {
            (Type::Text, Type::Double) if is_mysql => self.leading_double(&value)?,
            (Type::Text, _) if is_mysql => self.leading_exact(value, target.ty),
            (Type::Text, ty) => self.read_strictly(value, ty)?,
            (Type::Boolean, _) => value.cast(Type::Integer),
            (Type::Integer, Type::Integer) if is_unsigned && !target.words.contains("unsigned") => {
                return Err(target.unknown(&value));
            }
            (Type::Double, Type::Decimal) if is_single && dialect == SourceDialect::PostgreSql => {
                self.decimal_of_single(value)
            }
            (Type::Double, Type::Decimal) if is_single => return Err(target.unknown(&value)),
            (Type::Double, Type::Double) => self.widened(&value),
            (Type::Double, _) if matches!(dialect, SourceDialect::PostgreSql | SourceDialect::MySql) => {
                self.exact_of_double(value, target.ty)
            }
            (Type::Integer | Type::Decimal, _) => value,
            _ => return Err(target.unknown(&value)),
        };
        let is_unbounded = target.sizes.is_empty() && !is_mysql && dialect != SourceDialect::SqlServer;
        Ok(match (number.ty(), target.ty) {
            (Type::Decimal, Type::Integer) if target.words.contains("unsigned") => return Err(target.unknown(&number)),
            (Type::Integer, Type::Integer) if target.words.contains("unsigned") => {
                let wrapped = Value::parse(Type::Integer, "18446744073709551616").unwrap_or_default();
                let is_negative = number.clone().compare(Comparison::Less, Expr::integer(0));
                Expr::case(
                    [(is_negative, number.clone().arithmetic(Arithmetic::Add, Expr::value(wrapped, Type::Integer)))],
                    number,
                )
            }
            (Type::Decimal, Type::Integer) if dialect != SourceDialect::SqlServer => {
                rounded(number, 0).cast(Type::Integer)
            }
            (_, Type::Decimal) if is_unbounded && dialect == SourceDialect::H2 => return Err(target.unknown(&number)),
            (_, Type::Decimal) if !is_unbounded => self.within_precision(rounded(number, target.places()), target),
            (_, ty) => number.cast(ty),
        })
    }

    /// MySQL gives the nearest decimal that has room, and the other servers fail.
    fn within_precision(&self, number: Expr, target: &Target) -> Expr {
        let usual = if self.dialect() == SourceDialect::MySql { 10 } else { 18 };
        let whole = (target.sizes.first().copied().unwrap_or(usual) - target.places()).clamp(0, 1000) as usize;
        let digits = format!("0{}.{}0", "9".repeat(whole), "9".repeat(target.places().min(1000) as usize));
        let Some(most) = Value::parse(Type::Decimal, &digits) else { return number };
        let least = Value::parse(Type::Decimal, &format!("-{digits}")).unwrap_or_default();
        if self.dialect() == SourceDialect::MySql {
            let beyond = |comparison, end: Value| {
                (number.clone().compare(comparison, Expr::Value(end.clone())), Expr::Value(end))
            };
            return Expr::case([beyond(Comparison::Greater, most), beyond(Comparison::Less, least)], number.clone());
        }
        let sql = format!("CAST({{}} AS NUMERIC({}, {}))", whole as i64 + target.places(), target.places());
        self.converting(
            "CAST",
            &sql,
            number,
            Type::Decimal,
            Some(exact(&[Type::Decimal], &|args| args[0].clone())),
            move |value| {
                if (&least..=&most).contains(&value) {
                    Ok(value.clone())
                } else {
                    Err(format!("{value} has too many digits for its type"))
                }
            },
        )
    }

    /// PostgreSQL and MySQL round a half to the even integer. For a decimal, PostgreSQL keeps 15 digits.
    fn exact_of_double(&self, number: Expr, ty: Type) -> Expr {
        let sql = match (self.dialect(), ty) {
            (SourceDialect::MySql, Type::Decimal) => return number.cast(ty),
            (SourceDialect::MySql, _) => "CAST({} AS SIGNED)",
            (_, Type::Decimal) => "CAST({} AS NUMERIC)",
            _ => "CAST({} AS BIGINT)",
        };
        let portable =
            noted("rounds floating point in another way than the server of a source", &[Type::Double], &|args| {
                let decimal = args[0].clone().cast(Type::Decimal);
                if ty == Type::Integer { rounded(decimal, 0).cast(ty) } else { decimal }
            });
        self.converting("CAST", sql, number, ty, Some(portable), move |value| {
            let number = value.to_double().unwrap_or(f64::NAN);
            let exact = match ty {
                Type::Integer if number.abs() < 9.2e18 => Some(Value::Integer(number.round_ties_even() as i64)),
                Type::Decimal => parse_input(ty, &format!("{number:.14e}")),
                _ => None,
            };
            exact.ok_or_else(|| format!("{value} is out of range"))
        })
    }

    /// The integer or the decimal with which a text starts, or 0, as MySQL and SQLite read it.
    pub(super) fn leading_exact(&self, text: Expr, ty: Type) -> Expr {
        let is_sqlite = self.dialect() == SourceDialect::Sqlite;
        let sql = match (is_sqlite, ty) {
            (true, Type::Integer) => "CAST({} AS INTEGER)",
            (true, _) => "CAST({} AS NUMERIC)",
            (false, Type::Integer) => "CAST({} AS SIGNED)",
            (false, _) => "CAST({} AS DECIMAL(65, 30))",
        };
        let portable = noted(OTHER_READING, &[Type::Text], &|args| {
            let read = trimmed(args[0].clone()).cast(Type::Decimal).cast(ty);
            Expr::coalesce(vec![read, Expr::integer(0).cast(ty)], ty).only_if(args[0].clone().bound())
        });
        self.converting("CAST", sql, text, ty, Some(portable), move |text| {
            let mut digits = leading_number(text.as_str().unwrap_or_default())?;
            if ty == Type::Integer {
                digits = digits.split(['.', 'e', 'E']).next().unwrap_or_default();
            }
            if !digits.contains(|one: char| one.is_ascii_digit()) {
                return Ok(Value::Integer(0).cast(ty));
            }
            let is_short = |number: &Value| match ty {
                Type::Integer => !number.is_wide(),
                _ => number.digits().is_some_and(|digits| digits.total() <= if is_sqlite { 15 } else { 30 }),
            };
            parse_input(ty, digits).filter(is_short).ok_or_else(|| format!("'{text}' has too many digits"))
        })
    }

    /// A text as a value of another type, on a server that fails for what it cannot read. We know the standard forms.
    pub(super) fn read_strictly(&self, text: Expr, ty: Type) -> Result<Expr> {
        let name = match (self.dialect(), ty) {
            _ if text.as_str().is_some() => "",
            (_, Type::Binary | Type::Instant) => return Err(unreadable(format!("a cast of text to {}", ty.name()))),
            (SourceDialect::MySql, Type::Timestamp) => "DATETIME(6)",
            (SourceDialect::MySql, Type::Time) => "TIME(6)",
            (_, Type::Integer) => "BIGINT",
            (_, Type::Double) => "DOUBLE PRECISION",
            _ => ty.name(),
        };
        if let Some(constant) = text.as_str() {
            let value = read_standard(constant, ty)
                .or_else(|| if matches!(ty, Type::Instant | Type::Binary) { parse_input(ty, constant) } else { None });
            return match value {
                Some(value) => Ok(Expr::Value(value)),
                None if ty.is_numeric() && parse_input(Type::Double, constant).is_none() => convert(text, ty),
                None => Err(unreadable(format!("'{constant}' as a value of type {}", ty.name()))),
            };
        }
        let portable = noted(OTHER_READING, &[Type::Text], &|args| match ty {
            Type::Timestamp => {
                Expr::call(Op::Replace, [trimmed(args[0].clone()), Expr::text(" "), Expr::text("T")], Type::Text)
                    .cast(ty)
            }
            _ => trimmed(args[0].clone()).cast(ty),
        });
        let sql = format!("CAST({{}} AS {})", name.to_uppercase());
        let read = self.converting("CAST", &sql, text, ty, Some(portable), move |text| {
            let value = read_standard(text.as_str().unwrap_or_default(), ty);
            value.ok_or_else(|| format!("'{text}' is not the standard form of a value of type {}", ty.name()))
        });
        // MySQL gives NULL for what it cannot read.
        Ok(if self.dialect() == SourceDialect::MySql { perhaps_null(&read) } else { read })
    }
}

/// The value of a text that each server reads alike.
fn read_standard(text: &str, ty: Type) -> Option<Value> {
    let text = text.trim_matches([' ', '\t', '\n', '\r']);
    let has_zone = |time: &str| time.contains(['+', '-', 'Z']);
    let is_too_fine = text.split_once('.').is_some_and(|(_, fraction)| fraction.len() > 6);
    match ty {
        _ if text.trim() != text || text.contains(char::is_control) => None,
        Type::Integer => Value::parse(ty, text).filter(|integer| !integer.is_wide()),
        Type::Double => parse_input(ty, text)
            .filter(|number| number.to_double().is_some_and(f64::is_finite) || !text.contains(['e', 'E'])),
        Type::Date => read_standard(text, Type::Timestamp).map(|time| time.cast(ty)),
        Type::Time if has_zone(text) || is_too_fine || text.starts_with("24") => None,
        Type::Timestamp
            if text.get(10..).is_none_or(has_zone)
                || is_too_fine
                || text.starts_with("0000")
                || text.get(11..13) == Some("24") =>
        {
            None
        }
        Type::Instant | Type::Binary => None,
        _ => parse_input(ty, text),
    }
}

fn rounded(number: Expr, places: i64) -> Expr {
    if number.ty() == Type::Integer {
        return number.cast(Type::Decimal);
    }
    Expr::call(Op::Round, [number.cast(Type::Decimal), Expr::integer(places)], Type::Decimal)
}

pub fn trimmed(text: Expr) -> Expr {
    Expr::call(Op::Trim(Sides::Both), [text, Expr::text(" ")], Type::Text)
}
