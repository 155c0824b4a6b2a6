//! An expression that is not understood, as one call that only a server can compute.
//!
//! `ST_AsText(ST_Transform(spot, 4326))` becomes its own text around the column `spot`. The other columns of its source
//! keep their types and keys.

use super::block::Block;
use super::cast::type_parts;
use super::column::SourceColumn;
use super::parts::parts;
use super::reader::SourceReader;
use super::scalar::result_type;
use super::server_call::call_of;
use super::traits::{Stored, Traits};
use crate::algebra::{Column, Expr, Name, Nulls, Op, ServerCall, SourceDialect, Storage, Type};
use crate::database::column_type;
use crate::diagnostic::{Code, Error, Result};
use gluesql::core::sqlparser::ast;

/// Stands on both sides of an argument's number while the SQL is printed. No SQL with this character is made opaque.
const MARK: char = '\u{FFFF}';

/// The words that the parser takes for columns, and that have one value for a whole statement.
const CONSTANTS: [&str; 5] = ["sysdate", "systimestamp", "utc_date", "utc_time", "utc_timestamp"];

/// The SQL of an expression: one piece more than it has arguments.
struct Written {
    pieces: Vec<String>,
    args: Vec<Expr>,
}

impl Written {
    fn within(mut self, before: &str, after: &str) -> Self {
        self.pieces[0].insert_str(0, before);
        if let Some(last) = self.pieces.last_mut() {
            last.push_str(after);
        }
        self
    }
}

impl SourceReader<'_> {
    /// What stands for an expression that is not understood for this cause.
    ///
    /// [`Self::named_expr`] calls it for each error from [`super::unreadable::unreadable`], so it is enough to return
    /// that. The cause comes back as an error if the whole query has to stay opaque.
    pub(super) fn opaque_expr(&mut self, expr: &ast::Expr, cause: Error, block: &Block) -> Result<SourceColumn> {
        let Some(written) = self.as_written(expr, block) else { return Err(cause) };
        let column = match self.catalog.live {
            Some(_) => self.describe(&written),
            None => Some(self.assumed_result(expr)),
        };
        let Some(column) = column else { return Err(cause) };
        let value = self.opaque_call(expr, written, &column, &cause);
        // Nothing tells the collation of a text, and SQLite may give each row another type.
        let is_sealed =
            column.ty == Type::Text || column.storage != Storage::Native || self.dialect() == SourceDialect::Sqlite;
        self.traits.borrow_mut().insert(value.clone(), Traits { is_sealed, ..Traits::default() });
        let width = if let Storage::Padded(width) = column.storage { Some(width) } else { None };
        Ok(SourceColumn { width, ..value.into() })
    }

    /// The type of an expression without a server to ask. Unless its outermost operation tells, it counts as text.
    fn assumed_result(&self, expr: &ast::Expr) -> Column {
        let native = |ty| Column::new(Name::plain(""), ty);
        let ty = match expr {
            ast::Expr::Cast { data_type, .. } if self.dialect() != SourceDialect::Sqlite => {
                match column_type(&type_parts(data_type).0, None) {
                    (ty, Storage::Native) => Some(ty),
                    _ => None,
                }
            }
            ast::Expr::Function(function) => {
                function.name.0.last().and_then(|name| result_type(&name.value.to_lowercase()))
            }
            _ if is_test(expr) && self.dialect() != SourceDialect::Standard => Some(Type::Boolean),
            _ => None,
        };
        ty.map_or(Column { storage: Storage::AsText, ..native(Type::Text) }, native)
    }

    /// As [`Self::opaque_expr`], where the server takes the value for true or false.
    pub(super) fn opaque_condition(&mut self, expr: &ast::Expr, cause: Error, block: &Block) -> Result<Expr> {
        let Some(mut written) = self.as_written(expr, block) else { return Err(cause) };
        if self.is_weakly_typed() && !is_test(expr) {
            written = written.within("NOT NOT (", ")");
        }
        if self.catalog.live.is_some() && self.describe(&written).is_none() {
            return Err(cause);
        }
        Ok(self.opaque_call(expr, written, &Column::new(Name::plain(""), Type::Boolean), &cause))
    }

    fn opaque_call(&mut self, expr: &ast::Expr, written: Written, result: &Column, cause: &Error) -> Expr {
        let cause = self.span.as_ref().map_or(cause.clone(), |span| cause.clone().or_at(span)).diagnostics()[0].clone();
        let hint = match (self.catalog.live.is_some(), result.storage) {
            (true, _) => "the expression goes to the server as it is written",
            (false, Storage::Native) => {
                "it is printed as it is written; the embedded store answers the queries that do not need it"
            }
            (false, _) => {
                "it is printed as it is written, and counts as text unless you add a CAST; \
                the embedded store answers the queries that do not need it"
            }
        };
        let warning = cause.clone().into_warning().hint(hint);
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
        let name = match expr {
            ast::Expr::Function(function) => function.name.to_string(),
            _ => format!("`{}`", expr.to_string().chars().take(40).collect::<String>()),
        };
        let call = ServerCall {
            nulls: Nulls::Unknown,
            operands: written.args.iter().map(|arg| self.operand(arg)).collect(),
            storage: result.storage,
            cause,
            ..self.server_operator(&name, written.pieces)
        };
        call_of(call, written.args, result.ty)
    }

    /// The SQL of an expression around its columns. `None` unless it surely has one value for each row.
    fn as_written(&self, expr: &ast::Expr, block: &Block) -> Option<Written> {
        if expr.to_string().contains(MARK) {
            return None;
        }
        let mut marked = expr.clone();
        let mut columns = Vec::new();
        let mut open = vec![&mut marked];
        while let Some(part) = open.pop() {
            if let Some(text) = self.leaf_as_written(part, block, &mut columns).ok()? {
                *part = ast::Expr::Identifier(ast::Ident::new(text));
                continue;
            }
            match part {
                ast::Expr::Function(function) if !self.is_scalar(function, block) => return None,
                // Two minus signs in a row would start a comment.
                ast::Expr::UnaryOp { expr, .. }
                    if matches!(**expr, ast::Expr::UnaryOp { op: ast::UnaryOperator::Minus, .. }) =>
                {
                    return None;
                }
                _ => open.extend(parts(part)?),
            }
        }

        let mut written = Written { pieces: Vec::new(), args: Vec::new() };
        for (at, piece) in marked.to_string().split(MARK).enumerate() {
            match at % 2 {
                0 => written.pieces.push(piece.into()),
                _ => written.args.push(columns.get(piece.parse::<usize>().ok()?)?.clone()),
            }
        }
        Some(written)
    }

    /// The SQL of a constant, or the mark for a column. `None` for other expressions.
    fn leaf_as_written(&self, expr: &ast::Expr, block: &Block, columns: &mut Vec<Expr>) -> Result<Option<String>, ()> {
        use ast::{Expr as Sql, Value};
        let found = match expr {
            Sql::Value(Value::SingleQuotedString(text)) => return Ok(Some(self.string_literal(text))),
            Sql::Value(Value::NationalStringLiteral(text)) if self.dialect() == SourceDialect::MySql => {
                return Ok(Some(self.string_literal(text)));
            }
            Sql::Value(Value::NationalStringLiteral(text)) => {
                return Ok(Some(format!("N{}", self.string_literal(text))));
            }
            Sql::Value(Value::Number(number, true)) => return Ok(Some(format!("{}E0", number.to_plain_string()))),
            Sql::Value(Value::Number(number, false)) => return Ok(Some(number.to_plain_string())),
            Sql::Value(Value::Placeholder(_)) => return Err(()),
            // The parser does not print these as it has read them.
            Sql::TypedString { value, .. } | Sql::IntroducedString { value: Value::SingleQuotedString(value), .. }
                if value.contains(['\'', '\\']) =>
            {
                return Err(());
            }
            Sql::Identifier(column) => self.column(None, column, block),
            Sql::CompoundIdentifier(names) if names.len() > 1 => {
                self.column(Some(&names[names.len() - 2]), &names[names.len() - 1], block)
            }
            _ => return Ok(None),
        };
        let value = match found {
            Ok(column) => self.as_argument(&column).ok_or(())?,
            Err(error)
                if error.has_code(Code::UnknownColumn) && CONSTANTS.contains(&&*expr.to_string().to_lowercase()) =>
            {
                return Ok(None);
            }
            Err(_) => return Err(()),
        };
        columns.push(value);
        Ok(Some(format!("{MARK}{}{MARK}", columns.len() - 1)))
    }

    /// A column of a table, or an opaque one of a subquery. For what we compute, the server may have another type.
    fn as_argument(&self, column: &SourceColumn) -> Option<Expr> {
        let is_opaque = matches!(column.expr.as_call(), Some((Op::Server(call), _)) if call.meaning.is_none());
        let is_stored = column.expr.as_var().is_some() && self.traits(&column.expr).stored.is_some();
        if is_stored || is_opaque && self.catalog.live.is_none() { Some(column.expr.clone()) } else { None }
    }

    /// The type that the live database gives an expression. `None` if it refuses it.
    fn describe(&self, written: &Written) -> Option<Column> {
        let mut tables: Vec<Stored> = Vec::new();
        let mut value = written.pieces[0].clone();
        for (arg, piece) in written.args.iter().zip(&written.pieces[1..]) {
            let stored = self.traits(arg).stored?;
            let known = tables.iter().position(|other| other.table.id == stored.table.id);
            value += &format!("t{}.{}{piece}", known.unwrap_or(tables.len()), self.quoted(&stored.column().name));
            if known.is_none() {
                tables.push(stored);
            }
        }
        let from =
            Vec::from_iter(tables.iter().enumerate().map(|(at, stored)| format!("{} t{at}", self.table_name(stored))));
        let mut sql = format!("SELECT {value} AS v");
        if !from.is_empty() {
            sql += &format!(" FROM {}", from.join(", "));
        }
        // SQLite tells the type by the first value.
        if self.dialect() == SourceDialect::Sqlite && from.len() == 1 {
            sql += &format!(" WHERE ({value}) IS NOT NULL");
        }
        self.catalog.live.as_ref()?.describe(&sql).ok()?.pop()
    }
}

/// Whether it gives 1, 0 or NULL, and no other value that counts as true or false.
fn is_test(expr: &ast::Expr) -> bool {
    use ast::BinaryOperator::{Eq, Gt, GtEq, Lt, LtEq, NotEq};
    use ast::Expr as Sql;
    match expr {
        Sql::Nested(inner) => is_test(inner),
        Sql::BinaryOp { op, .. } => matches!(op, Eq | NotEq | Lt | LtEq | Gt | GtEq),
        _ => matches!(
            expr,
            Sql::IsNull(_)
                | Sql::IsNotNull(_)
                | Sql::InList { .. }
                | Sql::Between { .. }
                | Sql::Like { .. }
                | Sql::RLike { .. }
        ),
    }
}
