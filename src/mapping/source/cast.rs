//! The casts of source SQL.

use super::block::Block;
use super::convert::{as_text, convert};
use super::reader::SourceReader;
use super::unreadable::unreadable;
use crate::algebra::{Expr, Op, Sides, Storage, Type};
use crate::database::column_type;
use crate::diagnostic::Result;
use gluesql::core::sqlparser::ast;

impl SourceReader<'_> {
    pub(super) fn cast(&mut self, expr: &ast::Expr, data_type: &ast::DataType, block: &mut Block) -> Result<Expr> {
        let before = self.doubtful_integers;
        let (value, ty) = (self.expr(expr, block)?, cast_type(data_type)?);
        self.doubtful_integers = before;
        if self.unknown_type(&value).is_some() && ty != Type::Text && !self.catalog.is_inferred {
            return Err(unreadable("a cast from an unknown type"));
        }
        // The cast of an inet is not the text that the server prints for it.
        if self.catalog.live.is_some() {
            self.check_not_foreign(&value)?;
        }
        let reads_text = value.ty() == Type::Text && !value.is_constant() && !self.catalog.is_inferred;
        if reads_text && matches!(ty, Type::Date | Type::Time) {
            let hint = "here it takes only the forms 2024-03-25 and 14:30:00, and gives NULL for any other";
            self.leave_to_server(&data_type.to_string(), "a cast of text that each server reads in its own way", hint)?;
        }
        convert_to(value, data_type)
    }
}

/// The words of a type, and the numbers in its brackets.
pub fn type_parts(data_type: &ast::DataType) -> (String, Vec<i64>) {
    let written = data_type.to_string().to_lowercase();
    let (words, sizes) = written.split_once('(').unwrap_or((&written, ""));
    (words.trim().into(), sizes.split([',', ')']).filter_map(|size| size.trim().parse().ok()).collect())
}

pub fn cast_type(data_type: &ast::DataType) -> Result<Type> {
    match column_type(&type_parts(data_type).0, None) {
        (_, Storage::AsText | Storage::Foreign) => Err(unreadable(format!("the type {data_type}"))),
        (ty, _) => Ok(ty),
    }
}

fn convert_to(expr: Expr, data_type: &ast::DataType) -> Result<Expr> {
    let (ty, sizes) = (cast_type(data_type)?, type_parts(data_type).1);
    let round =
        |expr: Expr, places| Expr::call(Op::Round, [expr.cast(Type::Decimal), Expr::integer(places)], Type::Decimal);
    Ok(match (expr.ty(), ty, &sizes[..]) {
        (_, Type::Text, [length]) => {
            Expr::call(Op::Substring, [as_text(expr)?, Expr::integer(1), Expr::integer(*length)], Type::Text)
        }
        (_, Type::Text, _) => as_text(expr)?,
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
