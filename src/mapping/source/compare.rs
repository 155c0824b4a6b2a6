//! Comparisons, with the conversions that each kind of server makes for them.

use super::coerce::is_number;
use super::column::{SourceColumn, TextType};
use super::convert::{common_type, comparable};
use super::reader::SourceReader;
use super::unreadable::unreadable;
use crate::algebra::{Comparison, Expr, Op, Sides, SourceDialect, Storage, Type, Value};
use crate::database::parse_input;
use crate::diagnostic::{Error, Result};
use std::cmp::Ordering;

/// What SQLite converts the other side of a comparison to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Affinity {
    Text,
    Numeric,
    /// A constant has none.
    None,
    /// A computed value has one only if it is a cast.
    Unknown,
}

impl SourceReader<'_> {
    /// Compares two operands as the source's server does.
    pub(super) fn compare_values(&self, a: &SourceColumn, comparison: Comparison, b: &SourceColumn) -> Result<Expr> {
        self.check_comparable(&a.expr, comparison, &b.expr)?;
        self.check_comparable(&b.expr, comparison, &a.expr)?;
        let x = self.unpadded(a, b);
        let y = self.unpadded(b, a);
        let is_guessed = |value: &Expr| self.catalog.is_inferred && self.unknown_type(value).is_some();
        let has_one_guess = is_guessed(&x) && y.ty() != Type::Text || is_guessed(&y) && x.ty() != Type::Text;
        if self.dialect() == SourceDialect::Standard || has_one_guess {
            let (x, y) = comparable(x, y)?;
            return Ok(x.compare(comparison, y));
        }
        if matches!(x, Expr::Null(_)) || matches!(y, Expr::Null(_)) {
            return Ok(Expr::Null(Type::Boolean));
        }
        if self.dialect() == SourceDialect::Sqlite {
            return self.compare_in_sqlite(a, comparison, b);
        }
        match (x.ty(), y.ty()) {
            (Type::Text, Type::Text) => self.compare_texts(&x, comparison, &y),
            (Type::Text, _) => self.compare_with_text(&y, comparison.mirrored(), &x),
            (_, Type::Text) => self.compare_with_text(&x, comparison, &y),
            _ => self.compare_others(x, comparison, y),
        }
    }

    /// Whether a value equals one of some others.
    pub(super) fn is_among_values(&self, value: &SourceColumn, list: &[SourceColumn]) -> Result<Expr> {
        let members = Vec::from_iter(list.iter().map(|member| member.expr.clone()));
        let is_mysql = self.dialect() == SourceDialect::MySql;
        let is_of_texts = value.expr.ty() == Type::Text && members.iter().all(|member| member.as_str().is_some());
        if is_mysql && is_of_texts && !members.is_empty() {
            self.check_comparable(&value.expr, Comparison::Equal, &members[0])?;
            if let Some(is_among) = self.is_loosely_among(&value.expr, &members)? {
                return Ok(is_among);
            }
        }
        let is_computed_text = |member: &Expr| member.ty() == Type::Text && !member.is_constant();
        let has_own_rules = match self.dialect() {
            // The members have neither an affinity nor a collation.
            SourceDialect::Sqlite => members.iter().any(|member| {
                let has_collation = self.traits(member).collation.is_some_and(|one| !one.has_exact_equality());
                has_collation || !member.is_constant() && (member.ty() < Type::Text) != (value.expr.ty() < Type::Text)
            }),
            // All take one collation.
            SourceDialect::MySql => members.iter().any(|member| {
                is_computed_text(member)
                    && self.traits(member).collation != self.traits(&value.expr).collation
                    && members.len() > 1
            }),
            // The members become `REAL` too.
            SourceDialect::PostgreSql => {
                self.traits(&value.expr).storage() == Some(Storage::SinglePrecision) && members.len() > 1
            }
            SourceDialect::Standard | SourceDialect::SqlServer | SourceDialect::Oracle | SourceDialect::H2 => false,
        };
        if has_own_rules {
            return Err(unreadable("a list whose members the server converts together"));
        }
        let equalities = list.iter().map(|member| self.compare_values(value, Comparison::Equal, member));
        equalities.collect::<Result<Vec<_>>>().map(Expr::any_with_lists)
    }

    /// `a IS NOT DISTINCT FROM b`.
    pub(super) fn are_the_same(&self, a: &SourceColumn, b: &SourceColumn) -> Result<Expr> {
        let both_null = a.expr.clone().null_test().and(b.expr.clone().null_test());
        Ok(Expr::any([self.compare_values(a, Comparison::Equal, b)?.truth(), both_null]))
    }

    fn check_comparable(&self, own: &Expr, comparison: Comparison, other: &Expr) -> Result<()> {
        let is_known = match self.unknown_type(own) {
            Some(Storage::AsText) if !comparison.is_ordering() && other.ty() == Type::Text => true,
            // Without a database, it is taken to have the type of the other.
            Some(_) => self.catalog.is_inferred && other.ty() != Type::Text,
            None => true,
        };
        if is_known && !self.traits(own).is_sealed {
            Ok(())
        } else {
            Err(unreadable("a comparison of a value of an unknown type"))
        }
    }

    /// One side of a comparison, without the spaces at its end that do not count against a `CHAR`.
    fn unpadded(&self, own: &SourceColumn, other: &SourceColumn) -> Expr {
        let dialect = self.dialect();
        match own.expr.as_str() {
            Some(text)
                if other.width.is_some()
                    && (dialect != SourceDialect::PostgreSql || own.text_type == TextType::Literal) =>
            {
                Expr::text(text.trim_end_matches(' '))
            }
            _ if other.width.is_some() && dialect == SourceDialect::PostgreSql && self.is_varchar(own) => {
                Expr::call(Op::Trim(Sides::End), [own.expr.clone(), Expr::text(" ")], Type::Text)
            }
            _ if dialect == SourceDialect::Oracle && other.width.is_none() && other.expr.as_str().is_none() => {
                own.padded()
            }
            _ => own.expr.clone(),
        }
    }

    /// Neither is a text.
    fn compare_others(&self, a: Expr, comparison: Comparison, b: Expr) -> Result<Expr> {
        let is_single = |value: &Expr| self.traits(value).storage() == Some(Storage::SinglePrecision);
        let is_year = |value: &Expr| self.traits(value).declared_type() == Some("year");
        let is_short = |value: &Expr| value.as_value().and_then(Value::to_double).is_some_and(|year| year < 100.0);
        if is_year(&a) && is_short(&b) || is_year(&b) && is_short(&a) {
            return Err(unreadable("a YEAR that is compared with a number of two digits"));
        }
        let widens = is_single(&a) != is_single(&b)
            && matches!(self.dialect(), SourceDialect::PostgreSql | SourceDialect::MySql);
        let has_bits = self.is_weakly_typed() || self.dialect() == SourceDialect::SqlServer;
        let side = |own: &Expr, other: &Expr| match (own.ty(), other.ty()) {
            (Type::Boolean, ty) if ty.is_numeric() && has_bits => own.clone().cast(Type::Integer),
            (Type::Double, _) if widens => self.widened(own),
            _ => own.clone(),
        };
        match common_type(vec![side(&a, &b), side(&b, &a)]) {
            Ok(mut both) => Ok(both.remove(0).compare(comparison, both.remove(0))),
            Err(_) if self.is_weakly_typed() => Err(mixed(&a, &b)),
            Err(error) => Err(error),
        }
    }

    /// `value` is no text.
    fn compare_with_text(&self, value: &Expr, comparison: Comparison, text: &Expr) -> Result<Expr> {
        let ty = value.ty();
        let is_mysql = self.dialect() == SourceDialect::MySql;
        if is_mysql && ty < Type::Text {
            let number = self.leading_double(text)?;
            // A whole constant leaves the column as it is, so that its index applies.
            let whole = number.clone().cast(Type::Integer);
            let is_whole =
                whole.as_value().and_then(Value::as_integer).is_some_and(|whole| whole.unsigned_abs() < 1 << 53);
            let is_exact = is_whole && whole.clone().cast(Type::Double) == number;
            return self.compare_others(value.clone(), comparison, if is_exact { whole } else { number });
        }
        let Some(constant) = text.as_str() else {
            if is_mysql || ty == Type::Binary {
                return Err(mixed(value, text));
            }
            let ty = if ty == Type::Integer && self.dialect() != SourceDialect::SqlServer { Type::Decimal } else { ty };
            return self.compare_others(value.clone(), comparison, self.read_strictly(text.clone(), ty)?);
        };
        let is_unknown = is_mysql && ty == Type::Binary || self.dialect() == SourceDialect::Oracle && ty.is_temporal();
        let has_zone = ty == Type::Timestamp && constant.get(10..).is_some_and(|time| time.contains(['+', '-', 'Z']));
        match parse_input(ty, constant) {
            _ if is_unknown || has_zone => Err(mixed(value, text)),
            Some(constant) => Ok(value.clone().compare(comparison, Expr::Value(constant))),
            None if ty.is_numeric() && self.dialect() == SourceDialect::PostgreSql => {
                comparable(value.clone(), text.clone()).map(|(a, b)| a.compare(comparison, b))
            }
            None => Err(unreadable(format!("'{constant}' as a value of type {}", ty.name()))),
        }
    }

    fn affinity(&self, value: &Expr) -> Affinity {
        let traits = self.traits(value);
        let holds_text =
            |name: &str| ["char", "clob", "text"].iter().any(|word| name.contains(word)) && !name.contains("int");
        match traits.declared_type() {
            _ if value.as_value().is_some() => Affinity::None,
            _ if traits.stored.is_none() => Affinity::Unknown,
            Some("" | "blob" | "any") => Affinity::Unknown,
            Some(name) if holds_text(name) => Affinity::Text,
            None if value.ty() == Type::Text => Affinity::Text,
            Some(_) | None => Affinity::Numeric,
        }
    }

    /// SQLite holds dates and times as texts, and has every number before every text.
    fn compare_in_sqlite(&self, a: &SourceColumn, comparison: Comparison, b: &SourceColumn) -> Result<Expr> {
        if a.expr.as_value().is_some() && b.expr.as_value().is_none() {
            return self.compare_in_sqlite(b, comparison.mirrored(), a);
        }
        let x = &a.expr;
        let y = &b.expr;
        let affinity = self.affinity(x);
        let may_hold_numbers = |value: &Expr| {
            value.ty() >= Type::Text && self.traits(value).stored.is_some() && self.affinity(value) != Affinity::Text
        };
        let is_like_number = y.as_str().is_some_and(is_number);
        match (x.ty() < Type::Text, y.ty() < Type::Text) {
            (true, true) => self.compare_others(x.clone(), comparison, exact_for(x, y)),
            (true, false) if x.ty() == Type::Boolean && self.traits(x).stored.is_some() && !is_like_number => {
                Err(mixed(x, y))
            }
            (true, false) if affinity == Affinity::Numeric && is_like_number => {
                let text = y.as_str().unwrap_or_default();
                let number = Value::parse(Type::Integer, text.trim()).or_else(|| parse_input(Type::Double, text));
                self.compare_others(
                    x.clone(),
                    comparison,
                    exact_for(x, &Expr::Value(number.ok_or_else(|| mixed(x, y))?)),
                )
            }
            (true, false) if y.as_str().is_some() && (!is_like_number || affinity == Affinity::None) => {
                Ok(Expr::boolean(comparison.holds(Ordering::Less)).only_if(x.clone().bound()))
            }
            (false, true) if affinity == Affinity::Text && y.as_value().is_some() => {
                self.compare_texts(x, comparison, &self.text_of(b)?)
            }
            (false, true) if affinity == Affinity::None => Ok(Expr::boolean(comparison.holds(Ordering::Greater))),
            (true, false) | (false, true) => Err(mixed(x, y)),
            (false, false) => {
                let is_odd = |value: &Expr| value.ty() == Type::Text && may_hold_numbers(value);
                let is_plain_equality = y.as_str().is_some() && !comparison.is_ordering();
                let is_same_kind =
                    !comparison.is_ordering() && self.traits(x).declared_type() == self.traits(y).declared_type();
                if may_hold_numbers(x) && is_like_number
                    || (is_odd(x) || is_odd(y)) && !is_plain_equality && !is_same_kind
                {
                    return Err(mixed(x, y));
                }
                if x.ty() == y.ty() && matches!(x.ty(), Type::Binary | Type::Uuid) {
                    return Ok(x.clone().compare(comparison, y.clone()));
                }
                self.compare_texts(&self.text_of(a)?, comparison, &self.text_of(b)?)
            }
        }
    }
}

/// A floating-point constant as a decimal if it meets one, so that the column stays as it is.
fn exact_for(number: &Expr, constant: &Expr) -> Expr {
    let is_short = constant.as_value().and_then(Value::to_double).is_some_and(|value| value.abs() < 1e15);
    if number.ty().is_exact() && constant.ty() == Type::Double && is_short {
        constant.clone().cast(Type::Decimal)
    } else {
        constant.clone()
    }
}

fn mixed(a: &Expr, b: &Expr) -> Error {
    unreadable(format!("a comparison of a value of type {} with one of type {}", a.ty().name(), b.ty().name()))
}
