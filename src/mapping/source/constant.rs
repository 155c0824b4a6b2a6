//! The constants of source SQL.

use super::column::{SourceColumn, TextType};
use super::unreadable::unreadable;
use crate::algebra::{Expr, SourceDialect, Type, Value};
use crate::database::parse_input;
use crate::diagnostic::Result;
use gluesql::core::sqlparser::ast;

pub fn constant(value: &ast::Value, dialect: SourceDialect) -> Result<SourceColumn> {
    let unknown = || unreadable(format!("the constant {value}"));
    let text = match value {
        ast::Value::Null => return Ok(Expr::Null(Type::Text).into()),
        ast::Value::Boolean(boolean) => return Ok(Expr::boolean(*boolean).into()),
        ast::Value::Number(number, is_floating) => {
            let scale = u32::try_from(number.fractional_digit_count()).unwrap_or(0);
            let is_floating = *is_floating && dialect != SourceDialect::Standard;
            let value = self::number(&number.to_string(), scale, is_floating, dialect).ok_or_else(unknown)?;
            return Ok(SourceColumn { scale: Some(scale), ..Expr::Value(value).into() });
        }
        // It is a string of bits in PostgreSQL, and a number or a text by its place in MySQL.
        ast::Value::HexStringLiteral(_) if matches!(dialect, SourceDialect::PostgreSql | SourceDialect::MySql) => {
            return Err(unknown());
        }
        ast::Value::HexStringLiteral(digits) => {
            return Ok(Expr::Value(Value::parse(Type::Binary, digits).ok_or_else(unknown)?).into());
        }
        // It is a CHAR there.
        ast::Value::NationalStringLiteral(text) if dialect == SourceDialect::PostgreSql && text.ends_with(' ') => {
            return Err(unknown());
        }
        ast::Value::SingleQuotedString(text)
        | ast::Value::NationalStringLiteral(text)
        | ast::Value::EscapedStringLiteral(text) => text,
        ast::Value::DollarQuotedString(text) if matches!(dialect, SourceDialect::PostgreSql | SourceDialect::H2) => {
            &text.value
        }
        _ => return Err(unknown()),
    };
    if text.is_empty() && dialect == SourceDialect::Oracle {
        return Ok(Expr::Null(Type::Text).into());
    }
    Ok(SourceColumn { text_type: TextType::Literal, ..Expr::text(text).into() })
}

fn number(digits: &str, scale: u32, is_floating: bool, dialect: SourceDialect) -> Option<Value> {
    if scale == 0
        && !is_floating
        && let Some(integer) = Value::parse(Type::Integer, digits)
        && !integer.is_wide()
    {
        return Some(integer);
    }
    // SQLite has no decimals.
    if is_floating || dialect == SourceDialect::Sqlite {
        return parse_input(Type::Double, digits);
    }
    parse_input(Type::Decimal, digits).or_else(|| parse_input(Type::Double, digits))
}
