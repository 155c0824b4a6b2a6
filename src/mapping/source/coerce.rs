//! The conversions that each kind of server makes without being asked: to text, to a number and to a truth value.

use super::collate::is_numbered;
use super::column::{SourceColumn, TextType};
use super::convert::{as_text, common_type, convert, has_least_places};
use super::portable::{exact, noted};
use super::reader::SourceReader;
use super::server_call::{call_of, pieces};
use super::traits::Traits;
use super::unreadable::unreadable;
use crate::algebra::{
    Arithmetic, Comparison, Expr, Nulls, Op, Portable, ServerCall, SourceDialect, Storage, Type, Value,
};
use crate::diagnostic::Result;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// What follows the name of another server in the warning for a text that is read as a number or a time.
pub const OTHER_READING: &str = "reads a text as a number or a time only if it has the standard form";

/// The same, for floating point that is written as a text.
const OTHER_WRITING: &str = "writes floating point without an exponent, and perhaps with other digits";

/// The spaces at the end of a text that is chosen among several.
pub enum Padding {
    /// All are a `CHAR` of this length, or count as having no such spaces.
    Width(Option<u32>),
    /// It shows the spaces of each `CHAR`, which do not count in what is computed from it.
    Own,
}

impl SourceReader<'_> {
    /// Whether the server has no Booleans, and converts any value to any type.
    pub(super) fn is_weakly_typed(&self) -> bool {
        matches!(self.dialect(), SourceDialect::MySql | SourceDialect::Sqlite)
    }

    /// The places that the server shows of an integer or a decimal, if they are known.
    pub(super) fn scale(&self, number: &SourceColumn) -> Option<u32> {
        if number.expr.ty() == Type::Integer {
            return Some(0);
        }
        number.scale.or_else(|| Some(self.traits(&number.expr).stored?.column().digits?.places))
    }

    /// The most places that an integer or a decimal has in any row, if they are known.
    pub(super) fn most_scale(&self, number: &SourceColumn) -> Option<u32> {
        self.scale(number).or(number.most_scale)
    }

    /// The same, for a number that is one of these.
    pub(super) fn most_scale_among(&self, values: &[SourceColumn]) -> Option<u32> {
        let mut given = values.iter().filter(|value| !matches!(value.expr, Expr::Null(_)));
        given.try_fold(
            0,
            |most, value| if value.expr.ty().is_exact() { Some(self.most_scale(value)?.max(most)) } else { None },
        )
    }

    /// A value as the text that a cast gives. A `CHAR` comes without its spaces.
    pub(super) fn text_of(&self, value: &SourceColumn) -> Result<Expr> {
        use SourceDialect::{H2, MySql, Oracle, PostgreSql, SqlServer, Sqlite, Standard};
        let expr = value.expr.clone();
        let traits = self.traits(&expr);
        let unknown = || unreadable(format!("a {} as text", value.expr.ty().name()));
        let is_odd = matches!(traits.storage(), Some(Storage::Loose | Storage::SinglePrecision)) || traits.is_mixed;
        Ok(match (self.dialect(), expr.ty()) {
            _ if matches!(expr, Expr::Null(_)) => Expr::Null(Type::Text),
            (Standard, _) | (_, Type::Text) => as_text(expr)?,
            (_, Type::Decimal) if has_least_places(&expr) => as_text(expr)?,
            (Sqlite, Type::Date | Type::Time | Type::Timestamp) => self.stored_text(expr, "{}")?,
            (_, _) if is_odd => return Err(unknown()),
            (_, Type::Integer) | (PostgreSql | MySql | SqlServer | H2, Type::Date) | (PostgreSql | H2, Type::Uuid) => {
                as_text(expr)?
            }
            (PostgreSql, Type::Boolean | Type::Time | Type::Timestamp) => as_text(expr)?,
            (MySql | Sqlite | SqlServer, Type::Boolean) => expr.cast(Type::Integer).cast(Type::Text),
            (H2, Type::Boolean) => Expr::call(Op::Upper, [expr.cast(Type::Text)], Type::Text),
            (MySql, Type::Time | Type::Timestamp) => self.mysql_time_text(expr, &traits)?,
            (PostgreSql | MySql | SqlServer | H2, Type::Decimal) => {
                with_places(expr, self.scale(value).ok_or_else(unknown)?)
            }
            (PostgreSql | MySql | Sqlite, Type::Double) | (Sqlite, Type::Decimal) => self.floating_text(expr),
            (PostgreSql | MySql | Sqlite | SqlServer | Oracle | H2, _) => return Err(unknown()),
        })
    }

    /// MySQL shows as many digits of a second as the column declares.
    fn mysql_time_text(&self, time: Expr, traits: &Traits) -> Result<Expr> {
        let Some(stored) = &traits.stored else { return Err(unreadable("a computed time as text")) };
        if stored.column().second_digits > 0 && self.catalog.live.is_none() {
            return Err(unreadable("a time with a fraction of a second as text"));
        }
        self.stored_text(time, "CONCAT({})")
    }

    /// The text of a date or a time, which its own server takes from the column as it is stored.
    fn stored_text(&self, time: Expr, sql: &str) -> Result<Expr> {
        let plain = |time: &Expr| as_text(time.clone()).unwrap_or(Expr::Null(Type::Text));
        if time.as_value().is_some() {
            return as_text(time);
        }
        let call = ServerCall {
            nulls: Nulls::Exact,
            operands: vec![self.operand(&time)],
            meaning: Some(Arc::new(|values| match values[0].to_string() {
                text if text.contains('.') => Err(format!("only the server knows how it writes {text}")),
                text => Ok(Value::text(text.replace('T', " "))),
            })),
            portable: Some(exact(&[time.ty()], &|args| plain(&args[0]))),
            ..self.server_operator("text", pieces(sql))
        };
        Ok(call_of(call, vec![time], Type::Text))
    }

    /// The servers agree on the numbers that need neither an exponent nor more than 15 digits.
    fn floating_text(&self, number: Expr) -> Expr {
        let has_point = self.dialect() == SourceDialect::Sqlite && number.ty() == Type::Double;
        let sql = match self.dialect() {
            SourceDialect::MySql => "CONCAT({})",
            _ if has_point => "CAST(CAST({} AS REAL) AS TEXT)",
            _ => "CAST({} AS TEXT)",
        };
        let portable = noted(OTHER_WRITING, &[number.ty()], &|args| {
            let exact = args[0].clone().cast(Type::Decimal);
            let text = exact.clone().cast(Type::Text);
            if !has_point {
                return text;
            }
            let is_whole = Expr::call(Op::Floor, [exact.clone()], Type::Decimal).equals(exact);
            Expr::case([(is_whole, Expr::concat([text.clone(), Expr::text(".0")]))], text)
        });
        self.converting("text", sql, number, Type::Text, Some(portable), move |value| {
            let number = value.to_double().unwrap_or(f64::NAN);
            let text = number.to_string();
            let digits = text.trim_start_matches(['-', '0', '.']).replace('.', "").len();
            let is_plain = text == "0" || (1e-4..1e15).contains(&number.abs()) && digits <= 15;
            match is_plain {
                true if has_point && !text.contains('.') => Ok(Value::text(text + ".0")),
                true => Ok(Value::text(text)),
                false => Err(format!("only the server knows how it writes {value}")),
            }
        })
    }

    /// A call on one value, which is NULL only for NULL.
    pub(super) fn converting(
        &self,
        name: &str,
        sql: &str,
        value: Expr,
        ty: Type,
        portable: Option<Portable<Op>>,
        meaning: impl Fn(&Value) -> Result<Value, String> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Expr {
        let call = ServerCall {
            nulls: Nulls::Exact,
            meaning: Some(Arc::new(move |values| meaning(&values[0]))),
            portable,
            ..self.server_operator(name, pieces(sql))
        };
        call_of(call, vec![value], ty)
    }

    /// The floating-point number with which a text starts, or 0, as MySQL and SQLite read it.
    pub(super) fn leading_double(&self, text: &Expr) -> Result<Expr> {
        if self.unknown_type(text).is_some() || is_numbered(&self.traits(text)) {
            return Err(unreadable("a value of an unknown type as a number"));
        }
        let sql = if self.dialect() == SourceDialect::MySql { "{} + 0E0" } else { "CAST({} AS REAL)" };
        let portable = noted(OTHER_READING, &[Type::Text], &|args| {
            let number =
                Expr::coalesce(vec![args[0].clone().cast(Type::Double), Expr::Value(Value::Double(0.0))], Type::Double);
            number.only_if(args[0].clone().bound())
        });
        Ok(self.converting("number", sql, text.clone(), Type::Double, Some(portable), |text| {
            let number = leading_number(text.as_str().unwrap_or_default())?.parse::<f64>().unwrap_or(0.0);
            if number.is_finite() { Ok(Value::Double(number + 0.0)) } else { Err(format!("'{text}' is too large")) }
        }))
    }

    /// A value as a condition.
    pub(super) fn truth(&self, value: Expr) -> Result<Expr> {
        match value.ty() {
            _ if !self.is_weakly_typed() || matches!(value, Expr::Null(_)) => convert(value, Type::Boolean),
            Type::Text if !self.catalog.is_inferred => Ok(self.leading_double(&value)?.cast(Type::Boolean)),
            ty if ty <= Type::Text => Ok(value.cast(Type::Boolean)),
            ty => Err(unreadable(format!("a {} as a condition", ty.name()))),
        }
    }

    /// Brings the results of a CASE or a COALESCE, or the columns of a union, to the type that the server gives them.
    pub(super) fn unified(&self, values: &[SourceColumn]) -> Result<Vec<Expr>> {
        let mut exprs = Vec::from_iter(values.iter().map(|value| value.expr.clone()));
        let types = || values.iter().filter(|value| !matches!(value.expr, Expr::Null(_))).map(|value| value.expr.ty());
        if !self.is_weakly_typed() || types().min() == types().max() || self.catalog.is_inferred {
            return common_type(exprs);
        }
        if types().all(|ty| ty < Type::Text) {
            for expr in exprs.iter_mut().filter(|expr| expr.ty() == Type::Boolean) {
                *expr = expr.clone().cast(Type::Integer);
            }
            return common_type(exprs);
        }
        let has_number = types().any(|ty| ty < Type::Text);
        match self.dialect() {
            SourceDialect::Sqlite if has_number => Err(unreadable("a value that is a number in some rows only")),
            SourceDialect::MySql if types().all(|ty| matches!(ty, Type::Date | Type::Timestamp)) => common_type(exprs),
            _ => values.iter().map(|value| self.text_of(value)).collect(),
        }
    }

    /// The result of a choice among values. `choose` gets them in the type that they have in common.
    pub(super) fn choice(&self, values: &[SourceColumn], choose: &dyn Fn(Vec<Expr>) -> Expr) -> Result<SourceColumn> {
        if let Some(real) = self.choice_of_singles(values, choose)? {
            return Ok(real.into());
        }
        let mut chosen = SourceColumn::from(choose(self.unified(values)?));
        if self.dialect() == SourceDialect::Standard {
            return Ok(chosen);
        }
        let given = Vec::from_iter(values.iter().filter(|value| !matches!(value.expr, Expr::Null(_))));
        let Some(first) = given.first() else { return Ok(chosen) };
        if given.iter().all(|value| self.scale(value) == self.scale(first)) {
            chosen.scale = self.scale(first);
        }
        chosen.most_scale = self.most_scale_among(values);
        chosen.has_64_bits = Some(given.iter().any(|value| self.is_bigint(value)));
        if self.unite_as_varchar(values) {
            chosen.text_type = TextType::Varchar;
        }
        if given.iter().any(|value| self.is_quotient(value)) {
            return self.chosen_quotient(chosen, values);
        }
        match self.padding(values)? {
            Padding::Width(width) => chosen.width = width,
            Padding::Own => {
                let padded = Vec::from_iter(values.iter().map(|value| value.padded().into()));
                chosen.expr = self.sealed(choose(self.unified(&padded)?));
                if self.dialect() == SourceDialect::PostgreSql {
                    chosen.text_type = TextType::Char;
                }
            }
        }
        let is_mixed = chosen.expr.ty() == Type::Double && given.iter().any(|value| value.expr.ty() != Type::Double);
        if self.dialect() == SourceDialect::Sqlite && is_mixed {
            chosen.expr = self.mixed(chosen.expr);
        }
        Ok(chosen)
    }

    /// What becomes of the spaces of each `CHAR` among values that are brought to one type.
    pub(super) fn padding(&self, values: &[SourceColumn]) -> Result<Padding> {
        let given = || values.iter().filter(|value| !matches!(value.expr, Expr::Null(_)));
        let width = given().find_map(|value| value.width);
        if given().all(|value| value.width == width) {
            return Ok(Padding::Width(width));
        }
        match self.dialect() {
            SourceDialect::PostgreSql
                if first_typed(values)
                    .is_some_and(|first| first.width.is_some() || first.text_type == TextType::Char) =>
            {
                Ok(Padding::Own)
            }
            SourceDialect::Standard | SourceDialect::PostgreSql => Ok(Padding::Width(None)),
            SourceDialect::MySql
            | SourceDialect::Sqlite
            | SourceDialect::SqlServer
            | SourceDialect::Oracle
            | SourceDialect::H2 => Ok(Padding::Own),
        }
    }

    /// Whether PostgreSQL brings these values to the type `VARCHAR`.
    pub(super) fn unite_as_varchar(&self, values: &[SourceColumn]) -> bool {
        self.dialect() == SourceDialect::PostgreSql && first_typed(values).is_some_and(|first| self.is_varchar(first))
    }

    pub(super) fn is_varchar(&self, value: &SourceColumn) -> bool {
        let traits = self.traits(&value.expr);
        value.text_type == TextType::Varchar || traits.declared_type().is_some_and(|name| name.contains("var"))
    }

    /// The number that the server computes with for a `REAL`, which we read as the double that has the same digits.
    pub(super) fn widened(&self, number: &Expr) -> Expr {
        match self.traits(number).storage() {
            Some(Storage::SinglePrecision) => number.clone().cast(Type::Float).cast(Type::Double),
            _ => number.clone(),
        }
    }
}

/// The text whose type PostgreSQL gives to all of these.
fn first_typed(values: &[SourceColumn]) -> Option<&SourceColumn> {
    values.iter().find(|value| !matches!(value.expr, Expr::Null(_)) && value.text_type != TextType::Literal)
}

/// The text of a decimal with exactly so many places: `7.50`.
fn with_places(decimal: Expr, places: u32) -> Expr {
    let text = decimal.cast(Type::Text);
    if places == 0 {
        return text;
    }
    let zeros = "0".repeat(places as usize);
    let point = Expr::call(Op::Position, [text.clone(), Expr::text(".")], Type::Integer);
    let length = point.clone().arithmetic(Arithmetic::Add, Expr::integer(places.into()));
    let filled = Expr::concat([text.clone(), Expr::text(&zeros)]);
    let whole = Expr::concat([text, Expr::text(&format!(".{zeros}"))]);
    let cut = Expr::call(Op::Substring, [filled, Expr::integer(1), length], Type::Text);
    Expr::case([(point.compare(Comparison::Equal, Expr::integer(0)), whole)], cut)
}

/// The number with which a text starts, after its spaces: `-1.5e3` in ` -1.5e3 m`. It is empty if there is none.
pub fn leading_number(text: &str) -> Result<&str, String> {
    let text = text.trim_start_matches(' ');
    if text.starts_with(char::is_whitespace) {
        return Err(format!("the servers differ in how they read {text:?}"));
    }
    let bytes = text.as_bytes();
    let after_digits = |at: usize| at + bytes[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let after_sign = |at: usize| at + usize::from(matches!(bytes.get(at), Some(b'+' | b'-')));
    let mut end = after_digits(after_sign(0));
    if bytes.get(end) == Some(&b'.') {
        end = after_digits(end + 1);
    }
    if !bytes[..end].iter().any(u8::is_ascii_digit) {
        return Ok("");
    }
    if matches!(bytes.get(end), Some(b'e' | b'E')) && after_digits(after_sign(end + 1)) > after_sign(end + 1) {
        end = after_digits(after_sign(end + 1));
    }
    Ok(&text[..end])
}

/// Whether all of a text is a number, but for spaces around it.
pub fn is_number(text: &str) -> bool {
    let text = text.trim();
    !text.is_empty() && leading_number(text) == Ok(text)
}
