//! The casts of source SQL.

use super::block::Block;
use super::cast_number::{Target, trimmed};
use super::collate::is_numbered;
use super::column::{SourceColumn, TextType};
use super::convert::{as_text, convert};
use super::portable::exact;
use super::reader::SourceReader;
use super::traits::Traits;
use super::unreadable::unreadable;
use crate::algebra::{Expr, Op, Sides, SourceDialect, Storage, Type};
use crate::database::column_type;
use crate::diagnostic::Result;
use gluesql::core::sqlparser::ast;

impl SourceReader<'_> {
    pub(super) fn cast(
        &mut self,
        expr: &ast::Expr,
        data_type: &ast::DataType,
        block: &mut Block,
    ) -> Result<SourceColumn> {
        let before = self.doubtful_integers;
        let value = self.named_expr(expr, block)?;
        self.doubtful_integers = before;
        if self.dialect() != SourceDialect::Standard {
            return self.cast_value(&value, data_type);
        }
        let ty = cast_type(data_type)?;
        self.check_castable(&value.expr, ty)?;
        let reads_text = value.expr.ty() == Type::Text && !value.expr.is_constant() && !self.catalog.is_inferred;
        if reads_text && matches!(ty, Type::Date | Type::Time) {
            let hint = "here it takes only the forms 2024-03-25 and 14:30:00, and gives NULL for any other";
            self.leave_to_server(&data_type.to_string(), "a cast of text that each server reads in its own way", hint)?;
        }
        Ok(convert_to(value.expr, data_type)?.into())
    }

    fn check_castable(&self, value: &Expr, ty: Type) -> Result<()> {
        let is_unknown = self.unknown_type(value).is_some() || is_numbered(&self.traits(value));
        if is_unknown && ty != Type::Text && !self.catalog.is_inferred {
            return Err(unreadable("a cast from an unknown type"));
        }
        // The cast of an inet is not the text that the server prints for it.
        if self.catalog.live.is_some() { self.check_not_foreign(value) } else { Ok(()) }
    }

    /// A cast as the source's server makes it.
    pub(super) fn cast_value(&self, value: &SourceColumn, data_type: &ast::DataType) -> Result<SourceColumn> {
        let dialect = self.dialect();
        let (words, sizes) = type_parts(data_type);
        let (ty, storage) = match dialect {
            SourceDialect::Sqlite => (affinity_type(&words), Storage::Native),
            _ => column_type(&words, sizes.first().and_then(|&size| u32::try_from(size).ok())),
        };
        let target = Target { words, sizes, ty, storage };
        let is_single = target.words == "float" && (dialect == SourceDialect::MySql || !target.sizes.is_empty());
        let is_odd =
            matches!(&*target.words, "year" | "bit" | "smalldatetime" | "smallmoney" | "decfloat" | "identity")
                || dialect == SourceDialect::Oracle && ty.is_temporal()
                || dialect == SourceDialect::SqlServer
                    && matches!(ty, Type::Timestamp | Type::Binary)
                    && !value.expr.is_constant();
        let is_known = matches!(storage, Storage::Native | Storage::Padded(_)) && !is_single && !is_odd;
        if !is_known && dialect != SourceDialect::Sqlite
            || target.sizes.iter().any(|size| !(0..=1_000_000).contains(size))
        {
            return Err(unreadable(format!("the type {data_type}")));
        }
        self.check_castable(&value.expr, ty)?;
        let expr = value.expr.clone();
        let is_guessed = self.catalog.is_inferred && self.unknown_type(&expr).is_some();
        let cast = match (expr.ty(), ty) {
            _ if matches!(expr, Expr::Null(_)) => Expr::Null(ty),
            (_, Type::Text) => return self.cast_to_text(value, &target),
            _ if is_guessed => convert_to(expr, data_type)?,
            _ if dialect == SourceDialect::Sqlite => self.cast_in_sqlite(value, &target)?,
            (_, Type::Integer | Type::Decimal | Type::Double) => self.cast_to_number(expr, &target)?,
            (_, Type::Time | Type::Timestamp | Type::Instant) if matches!(target.sizes[..], [0..=5]) => {
                return Err(target.unknown(&expr));
            }
            // Without a size, MySQL drops or rounds the fraction of a second.
            (Type::Text | Type::Time | Type::Timestamp, Type::Time | Type::Timestamp)
                if dialect == SourceDialect::MySql && target.sizes.is_empty() =>
            {
                self.in_whole_seconds(expr, &target)?
            }
            (Type::Text, _) => self.read_strictly(expr, ty)?,
            (from, to) if from == to => expr,
            (Type::Integer, Type::Boolean)
            | (Type::Date | Type::Timestamp | Type::Instant, Type::Date | Type::Timestamp | Type::Instant) => {
                expr.cast(ty)
            }
            (Type::Timestamp | Type::Instant, Type::Time) => expr.cast(ty),
            _ => return Err(target.unknown(&expr)),
        };
        let keeps_scale = target.sizes.is_empty() && dialect == SourceDialect::PostgreSql;
        let scale = match (ty, keeps_scale) {
            (Type::Decimal, true) if value.expr.ty().is_exact() => self.scale(value),
            (Type::Decimal, false) if dialect != SourceDialect::H2 || !target.sizes.is_empty() => {
                u32::try_from(target.places()).ok()
            }
            _ => None,
        };
        let most_scale = if ty == Type::Decimal && keeps_scale { value.most_scale } else { None };
        let has_64_bits = Some(matches!(&*target.words, "bigint" | "int8"));
        Ok(SourceColumn { scale, most_scale, has_64_bits, ..cast.into() })
    }

    fn cast_to_text(&self, value: &SourceColumn, target: &Target) -> Result<SourceColumn> {
        let dialect = self.dialect();
        let mut text = self.text_of(value)?;
        if dialect == SourceDialect::Sqlite {
            return Ok(text.into());
        }
        if matches!(dialect, SourceDialect::SqlServer | SourceDialect::Oracle) && value.width.is_some() {
            text = value.padded();
        }
        let is_padded = matches!(target.storage, Storage::Padded(_)) && dialect != SourceDialect::MySql;
        let length = match target.sizes.first() {
            Some(&length) => Some(length),
            // PostgreSQL writes the strings of a view so.
            None if target.words == "bpchar" && text.as_str().is_some_and(|text| !text.ends_with(' ')) => {
                return Ok(SourceColumn {
                    width: text.as_str().map(|text| text.chars().count() as u32),
                    ..text.into()
                });
            }
            None if target.words == "bpchar" => return Err(target.unknown(&text)),
            None if dialect == SourceDialect::SqlServer && !target.words.contains("text") => Some(30),
            None if is_padded => Some(1),
            None => None,
        };
        if let Some(length) = length {
            text = Expr::call(Op::Substring, [text, Expr::integer(1), Expr::integer(length)], Type::Text);
        }
        if is_padded {
            let trimmed = Expr::call(Op::Trim(Sides::End), [text, Expr::text(" ")], Type::Text);
            return Ok(SourceColumn { width: length.and_then(|length| u32::try_from(length).ok()), ..trimmed.into() });
        }
        // MySQL's cast gives the collation of the connection.
        let traits = self.traits(&text);
        if dialect == SourceDialect::MySql
            && traits.collation.is_some_and(|own| own != self.catalog.default_collation())
        {
            text = self.labelled(text, "char", Traits { firmness: traits.firmness, ..Traits::default() });
        }
        let text_type = if target.words.contains("var") { TextType::Varchar } else { TextType::Text };
        Ok(SourceColumn { text_type, ..text.into() })
    }

    fn in_whole_seconds(&self, value: Expr, target: &Target) -> Result<Expr> {
        let ty = target.ty;
        let time = match value.ty() {
            Type::Text => self.read_strictly(value, ty)?,
            Type::Time if ty != Type::Time => return Err(target.unknown(&value)),
            _ => value.cast(ty),
        };
        let sql = if ty == Type::Time { "CAST({} AS TIME)" } else { "CAST({} AS DATETIME)" };
        Ok(self.converting("CAST", sql, time, ty, Some(exact(&[ty], &|args| args[0].clone())), |time| {
            if time.to_string().contains('.') {
                Err(format!("the servers differ in how they round {time}"))
            } else {
                Ok(time.clone())
            }
        }))
    }

    fn cast_in_sqlite(&self, value: &SourceColumn, target: &Target) -> Result<Expr> {
        let expr = value.expr.clone();
        Ok(match (expr.ty(), target.ty) {
            (Type::Binary, Type::Binary) => expr,
            (_, Type::Binary) | (Type::Binary, _) => return Err(target.unknown(&expr)),
            (Type::Boolean | Type::Integer, Type::Decimal) => expr.cast(Type::Integer),
            (Type::Double, Type::Decimal) => expr,
            (from, to) if from < Type::Text => expr.cast(to),
            (_, Type::Double) => self.leading_double(&self.text_of(value)?)?,
            _ => self.leading_exact(self.text_of(value)?, target.ty),
        })
    }
}

/// The type that SQLite converts to for a name. `DATE` and `BOOLEAN` mean a number.
fn affinity_type(words: &str) -> Type {
    let has = |parts: &[&str]| parts.iter().any(|part| words.contains(part));
    match words {
        _ if has(&["int"]) => Type::Integer,
        _ if has(&["char", "clob", "text"]) => Type::Text,
        _ if has(&["blob"]) => Type::Binary,
        _ if has(&["real", "floa", "doub"]) => Type::Double,
        _ => Type::Decimal,
    }
}

/// The words of a type, and the numbers in its brackets.
pub fn type_parts(data_type: &ast::DataType) -> (String, Vec<i64>) {
    let written = data_type.to_string().to_lowercase();
    let (words, sizes) = written.split_once('(').unwrap_or((&written, ""));
    // The size may stand in the middle: `timestamp(3) with time zone`, `varchar(9)[]`.
    let (sizes, rest) = sizes.split_once(')').unwrap_or((sizes, ""));
    let words = if sizes == "max" { "text".into() } else { format!("{words}{rest}") };
    (words.trim().into(), sizes.split([',', ')']).filter_map(|size| size.trim().parse().ok()).collect())
}

pub fn cast_type(data_type: &ast::DataType) -> Result<Type> {
    match column_type(&type_parts(data_type).0, None) {
        (_, Storage::AsText | Storage::Foreign) => Err(unreadable(format!("the type {data_type}"))),
        (ty, _) => Ok(ty),
    }
}

/// A cast with the meaning of standard SQL.
fn convert_to(expr: Expr, data_type: &ast::DataType) -> Result<Expr> {
    let (ty, sizes) = (cast_type(data_type)?, type_parts(data_type).1);
    let round =
        |expr: Expr, places| Expr::call(Op::Round, [expr.cast(Type::Decimal), Expr::integer(places)], Type::Decimal);
    Ok(match (expr.ty(), ty, &sizes[..]) {
        (_, Type::Text, [length]) => {
            Expr::call(Op::Substring, [as_text(expr)?, Expr::integer(1), Expr::integer(*length)], Type::Text)
        }
        (_, Type::Text, _) => as_text(expr)?,
        (Type::Text, Type::Decimal, [_, places @ ..]) if !expr.is_constant() => {
            round(trimmed(expr), places.first().copied().unwrap_or(0))
        }
        (_, Type::Decimal, [_, places @ ..]) => round(expr, places.first().copied().unwrap_or(0)),
        (Type::Decimal | Type::Double, Type::Integer, _) => round(expr, 0).cast(ty),
        (Type::Text, Type::Timestamp | Type::Instant | Type::Boolean | Type::Binary, _) if !expr.is_constant() => {
            return Err(unreadable(format!("a cast of text to {data_type}")));
        }
        (_, Type::Time | Type::Timestamp | Type::Instant, [0..=5]) => {
            return Err(unreadable(format!("a cast to {data_type}")));
        }
        (Type::Text, ..) if !expr.is_constant() => {
            Expr::call(Op::Trim(Sides::Both), [expr, Expr::text(" ")], Type::Text).cast(ty)
        }
        _ => convert(expr, ty)?,
    })
}
