//! Expressions of source SQL, with the meaning that their server gives them.

use super::block::Block;
use super::cast::{cast_type, type_parts};
use super::column::{SourceColumn, TextType};
use super::constant::constant;
use super::convert::convert;
use super::functions::is_function;
use super::like::Like;
use super::reader::{SourceReader, name};
use super::unreadable::unreadable;
use crate::algebra::{Arithmetic, Comparison, Expr, Name, Op, Sides, SourceDialect, Storage, Type};
use crate::diagnostic::{Code, Result, limits};
use gluesql::core::sqlparser::ast::{self, BinaryOperator, UnaryOperator};

impl SourceReader<'_> {
    /// A condition. If it is not understood, it is opaque by itself, and the expression around it is still read.
    pub(super) fn condition(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<Expr> {
        let is_operand = std::mem::replace(&mut self.is_operand, true);
        let read = self.expr(expr, block).and_then(|value| self.truth(value));
        self.is_operand = is_operand;
        match read {
            Err(cause) if cause.has_code(Code::OpaqueSource) && !is_connective(expr) => {
                self.opaque_condition(expr, cause, block)
            }
            read => read,
        }
    }

    /// A column keeps its name. Any other expression has none.
    ///
    /// If a part of an expression is not understood, all of it is opaque, since only the server knows that part's type.
    pub(super) fn named_expr(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<SourceColumn> {
        self.value_or_sealed(expr, block, |_, _| false)
    }

    /// As [`Self::named_expr`], for an operation that also takes a quotient of MySQL with hidden digits.
    pub(super) fn value_or_quotient(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<SourceColumn> {
        self.value_or_sealed(expr, block, Self::is_quotient)
    }

    /// As [`Self::named_expr`], for an operation that makes a `TEXT` of each `CHAR` of PostgreSQL.
    pub(super) fn text_operand(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<SourceColumn> {
        let value = self.value_or_sealed(expr, block, |_, value| value.text_type == TextType::Char)?;
        if value.text_type != TextType::Char {
            return Ok(value);
        }
        Ok(Expr::call(Op::Trim(Sides::End), [value.expr, Expr::text(" ")], Type::Text).into())
    }

    fn value_or_sealed(
        &mut self,
        expr: &ast::Expr,
        block: &mut Block,
        is_taken: fn(&Self, &SourceColumn) -> bool,
    ) -> Result<SourceColumn> {
        let is_operand = self.is_operand;
        let read = match expr {
            ast::Expr::Nested(inner) => return self.nested(|reader| reader.value_or_sealed(inner, block, is_taken)),
            ast::Expr::Identifier(column) => self.column(None, column, block),
            ast::Expr::CompoundIdentifier(parts) if parts.len() > 1 => {
                self.column(Some(&parts[parts.len() - 2]), &parts[parts.len() - 1], block)
            }
            _ => self.computed(expr, block),
        };
        match read {
            Ok(value) if is_taken(self, &value) => Ok(value),
            Ok(value) if is_operand && self.traits.borrow().get(&value.expr).is_some_and(|traits| traits.is_sealed) => {
                Err(unreadable("an operation on a value whose digits or type only the server knows"))
            }
            Err(cause) if !is_operand && cause.has_code(Code::OpaqueSource) => self.opaque_expr(expr, cause, block),
            read => read,
        }
    }

    pub(super) fn expr(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<Expr> {
        self.named_expr(expr, block).map(|column| column.expr)
    }

    fn named_exprs<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e ast::Expr>,
        block: &mut Block,
    ) -> Result<Vec<SourceColumn>> {
        exprs.into_iter().map(|expr| self.named_expr(expr, block)).collect()
    }

    /// The column that a name means.
    pub(super) fn column(
        &self,
        table: Option<&ast::Ident>,
        column: &ast::Ident,
        block: &Block,
    ) -> Result<SourceColumn> {
        if table.is_none()
            && let Some(time) = self.time_word(column)
        {
            return Ok(time);
        }
        let table = table.map(|table| self.reference(table));
        let reference = self.reference(column);
        let error = match self.find_column(&block.scope, table.as_ref(), &reference) {
            Ok(found) => return Ok(SourceColumn { is_hidden: false, ..found }),
            Err(error) => error,
        };
        // SQLite takes a name in double quotes for a string if it is no column.
        let may_be_string =
            self.dialect() == SourceDialect::Sqlite && column.quote_style == Some('"') && table.is_none();
        if may_be_string && self.is_operand && error.has_code(Code::UnknownColumn) && !self.catalog.is_inferred {
            return Ok(Expr::text(&column.value).into());
        }
        Err(self.at_word(error, &column.value))
    }

    /// The name of a column or of an alias, to look for. On some servers it matches in any case, also in quotes.
    pub(super) fn reference(&self, ident: &ast::Ident) -> Name {
        Name { quoted: ident.quote_style.is_some() && !self.ignores_case_of_names(), ..name(ident) }
    }

    pub(super) fn computed(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<SourceColumn> {
        let is_operand = std::mem::replace(&mut self.is_operand, true);
        let value = match self.on_rows(expr, block).transpose() {
            Some(value) => value,
            None => self.nested(|reader| reader.compound(expr, block)),
        };
        self.is_operand = is_operand;
        let value = value?;
        if value.expr.size() > limits::EXPRESSION_NODES || value.expr.height() > 2 * limits::DEPTH {
            let problem = format!(
                "an expression of this SQL grows beyond {} operations or {} levels",
                limits::EXPRESSION_NODES,
                2 * limits::DEPTH
            );
            return Err(limits::exceeded(problem).into());
        }
        Ok(SourceColumn { table: None, ..value })
    }

    fn compound(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<SourceColumn> {
        use ast::Expr as Sql;
        if let Some(value) = self.date_form(expr, block)? {
            // PostgreSQL gives a whole field, such as the year, as a decimal without places.
            let is_whole_field = matches!(expr, Sql::Extract { .. })
                && matches!(value.as_call(), Some((Op::Cast, [field])) if field.ty() == Type::Integer);
            let scale = if is_whole_field && value.ty() == Type::Decimal { Some(0) } else { None };
            return Ok(SourceColumn { scale, ..value.into() });
        }
        if let Some(value) = self.json_form(expr, block)? {
            return Ok(value.into());
        }
        if let Some(condition) = self.predicate(expr, block)? {
            return Ok(condition.into());
        }
        match expr {
            Sql::Value(value) => constant(value, self.dialect()),
            Sql::TypedString { data_type, value } if self.dialect() == SourceDialect::PostgreSql => {
                self.cast_value(&Expr::text(value).into(), data_type)
            }
            Sql::TypedString { data_type, value } if self.dialect() != SourceDialect::Standard => {
                match cast_type(data_type)? {
                    ty if ty.is_temporal() => Ok(self.read_strictly(Expr::text(value), ty)?.into()),
                    _ => Err(unreadable(expr)),
                }
            }
            // MySQL writes the strings of a view so.
            Sql::IntroducedString { introducer, value }
                if self.dialect() == SourceDialect::MySql && introducer.starts_with("_utf8") =>
            {
                constant(value, self.dialect())
            }
            Sql::TypedString { data_type, value } => Ok(convert(Expr::text(value), cast_type(data_type)?)?.into()),
            Sql::Cast { kind: ast::CastKind::TryCast | ast::CastKind::SafeCast, .. }
                if self.dialect() != SourceDialect::Standard =>
            {
                Err(unreadable("TRY_CAST"))
            }
            Sql::Cast { expr, data_type, format: None, .. } => self.cast(expr, data_type, block),
            Sql::Collate { expr, collation } => {
                let text = self.named_expr(expr, block)?;
                self.collate(text, collation)
            }
            Sql::BinaryOp { left, op, right } if !is_function(op) => self.binary(left, op, right, block),
            Sql::UnaryOp { op: UnaryOperator::Plus, expr } => {
                let value = self.named_expr(expr, block)?;
                // It takes the affinity from a column.
                if self.dialect() == SourceDialect::Sqlite && !value.expr.is_constant() {
                    return Err(unreadable("a plus sign before a column"));
                }
                Ok(SourceColumn { name: Name::plain(""), ..value })
            }
            Sql::UnaryOp { op: UnaryOperator::Minus, expr } => {
                let number = self.named_expr(expr, block)?;
                let is_single = self.traits(&number.expr).storage() == Some(Storage::SinglePrecision);
                if is_single && self.dialect() == SourceDialect::PostgreSql {
                    return Err(unreadable("arithmetic in single precision"));
                }
                self.compute(&Expr::integer(-1).into(), Arithmetic::Multiply, &number)
            }
            Sql::Case { operand, conditions, results, else_result } => {
                let mut tests = Vec::new();
                for when in conditions {
                    tests.push(match operand {
                        Some(operand) => self.compare(operand, Comparison::Equal, when, block)?,
                        None => self.condition(when, block)?,
                    });
                }
                let mut values = Vec::new();
                for result in results.iter().chain(else_result.as_deref()) {
                    values.push(self.value_or_quotient(result, block)?);
                }
                values.resize(tests.len() + 1, Expr::Null(Type::Text).into());
                // PostgreSQL looks at the ELSE first, to find the type of a text.
                let shift = usize::from(self.dialect() == SourceDialect::PostgreSql);
                values.rotate_right(shift);
                self.choice(&values, &|mut results| {
                    results.rotate_left(shift);
                    let otherwise = results[results.len() - 1].clone();
                    Expr::case(tests.iter().cloned().zip(results), otherwise)
                })
            }
            _ => self.function(expr, block),
        }
    }

    /// `None` if the expression is none of the operators that give a truth value.
    fn predicate(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<Option<Expr>> {
        use ast::Expr as Sql;
        let unless = |negated: bool, condition: Expr| if negated { condition.negated() } else { condition };
        Ok(Some(match expr {
            Sql::BinaryOp { op: op @ (BinaryOperator::And | BinaryOperator::Or), .. } => {
                self.connective(expr, op, block)?
            }
            Sql::BinaryOp { left, op, right } => return self.binary_predicate(left, op, right, block),
            Sql::UnaryOp { op: UnaryOperator::Not, expr } => self.condition(expr, block)?.negated(),
            Sql::IsNull(expr) => self.expr(expr, block)?.null_test(),
            Sql::IsNotNull(expr) => self.expr(expr, block)?.bound(),
            Sql::IsUnknown(expr) => self.condition(expr, block)?.null_test(),
            Sql::IsNotUnknown(expr) => self.condition(expr, block)?.bound(),
            Sql::IsTrue(expr) => self.condition(expr, block)?.truth(),
            Sql::IsNotTrue(expr) => self.condition(expr, block)?.truth().negated(),
            Sql::IsFalse(expr) => self.condition(expr, block)?.negated().truth(),
            Sql::IsNotFalse(expr) => self.condition(expr, block)?.negated().truth().negated(),
            Sql::IsDistinctFrom(a, b) | Sql::IsNotDistinctFrom(a, b) => {
                let both = self.named_exprs([&**a, b], block)?;
                unless(matches!(expr, Sql::IsDistinctFrom(..)), self.are_the_same(&both[0], &both[1])?)
            }
            Sql::Between { expr, negated, low, high } => {
                let above = self.compare(expr, Comparison::GreaterOrEqual, low, block)?;
                unless(*negated, above.and(self.compare(expr, Comparison::LessOrEqual, high, block)?))
            }
            Sql::InList { expr, list, negated } => unless(*negated, self.is_among(expr, list, block)?),
            // PostgreSQL writes the lists of a view so.
            Sql::AnyOp { left, compare_op: BinaryOperator::Eq, right, .. } => {
                self.is_among(left, array_members(right)?, block)?
            }
            Sql::AllOp { left, compare_op: BinaryOperator::NotEq, right } => {
                self.is_among(left, array_members(right)?, block)?.negated()
            }
            Sql::Like { negated, any: false, expr: text, pattern, escape_char }
            | Sql::ILike { negated, any: false, expr: text, pattern, escape_char } => {
                let ignores_case = matches!(expr, Sql::ILike { .. });
                unless(
                    *negated,
                    self.like(&Like { text, pattern, escape: escape_char.as_deref(), ignores_case }, block)?,
                )
            }
            _ => return Ok(None),
        }))
    }

    fn binary_predicate(
        &mut self,
        left: &ast::Expr,
        op: &BinaryOperator,
        right: &ast::Expr,
        block: &mut Block,
    ) -> Result<Option<Expr>> {
        let like = |ignores_case| Like { text: left, pattern: right, escape: None, ignores_case };
        let is_mysql = self.dialect() == SourceDialect::MySql;
        Ok(Some(match op {
            BinaryOperator::Eq => self.compare(left, Comparison::Equal, right, block)?,
            BinaryOperator::NotEq => self.compare(left, Comparison::NotEqual, right, block)?,
            BinaryOperator::Lt => self.compare(left, Comparison::Less, right, block)?,
            BinaryOperator::LtEq => self.compare(left, Comparison::LessOrEqual, right, block)?,
            BinaryOperator::Gt => self.compare(left, Comparison::Greater, right, block)?,
            BinaryOperator::GtEq => self.compare(left, Comparison::GreaterOrEqual, right, block)?,
            BinaryOperator::PGLikeMatch => self.like(&like(false), block)?,
            BinaryOperator::PGILikeMatch => self.like(&like(true), block)?,
            BinaryOperator::PGNotLikeMatch => self.like(&like(false), block)?.negated(),
            BinaryOperator::PGNotILikeMatch => self.like(&like(true), block)?.negated(),
            BinaryOperator::Spaceship if is_mysql => {
                let both = self.named_exprs([left, right], block)?;
                self.are_the_same(&both[0], &both[1])?
            }
            BinaryOperator::Xor if is_mysql => {
                self.condition(left, block)?.compare(Comparison::NotEqual, self.condition(right, block)?)
            }
            _ => return Ok(None),
        }))
    }

    /// A chain of AND, or one of OR. It may be long, so this does not recurse on it.
    fn connective(&mut self, chain: &ast::Expr, op: &BinaryOperator, block: &mut Block) -> Result<Expr> {
        let mut operands = Vec::new();
        let mut rest = chain;
        while let ast::Expr::BinaryOp { left, op: inner, right } = rest
            && inner == op
        {
            operands.push(&**right);
            rest = left;
        }
        operands.push(rest);
        let mut conditions = Vec::new();
        for operand in operands.into_iter().rev() {
            conditions.push(self.condition(operand, block)?);
        }
        Ok(if *op == BinaryOperator::And { Expr::all(conditions) } else { Expr::any(conditions) })
    }

    pub(super) fn compare(
        &mut self,
        a: &ast::Expr,
        comparison: Comparison,
        b: &ast::Expr,
        block: &mut Block,
    ) -> Result<Expr> {
        let a = self.value_or_quotient(a, block)?;
        let b = self.value_or_quotient(b, block)?;
        if self.is_quotient(&a) {
            return self.compare_quotient(&a, comparison, &b);
        }
        if self.is_quotient(&b) {
            return self.compare_quotient(&b, comparison.mirrored(), &a);
        }
        self.compare_values(&a, comparison, &b)
    }

    fn is_among(&mut self, expr: &ast::Expr, list: &[ast::Expr], block: &mut Block) -> Result<Expr> {
        let value = self.named_expr(expr, block)?;
        let list = self.named_exprs(list, block)?;
        self.is_among_values(&value, &list)
    }
}

/// Whether its operands are conditions, each of which has had its chance to be opaque.
fn is_connective(expr: &ast::Expr) -> bool {
    match expr {
        ast::Expr::Nested(inner) => is_connective(inner),
        ast::Expr::BinaryOp { op, .. } => matches!(op, BinaryOperator::And | BinaryOperator::Or),
        _ => false,
    }
}

fn array_members(array: &ast::Expr) -> Result<&[ast::Expr]> {
    match array {
        ast::Expr::Array(array) => Ok(&array.elem),
        ast::Expr::Nested(inner) => array_members(inner),
        ast::Expr::Cast { expr, data_type, .. } if type_parts(data_type).0 == "text[]" => array_members(expr),
        _ => Err(unreadable("ANY or ALL without a list")),
    }
}
