//! Expressions of source SQL, with the meaning that standard SQL gives them.

use super::block::Block;
use super::cast::{cast_type, type_parts};
use super::column::SourceColumn;
use super::convert::{arithmetic, as_text, common_type, comparable, convert};
use super::functions::is_function;
use super::reader::{SourceReader, name};
use super::unreadable::unreadable;
use crate::algebra::{Arithmetic, Comparison, Expr, Name, Op, Storage, Type, Value};
use crate::database::parse_input;
use crate::diagnostic::{Code, Result, limits};
use gluesql::core::sqlparser::ast::{self, BinaryOperator, UnaryOperator};

impl SourceReader<'_> {
    pub(super) fn condition(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<Expr> {
        convert(self.expr(expr, block)?, Type::Boolean)
    }

    /// A column keeps its name. Any other expression has none.
    pub(super) fn named_expr(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<SourceColumn> {
        let (table, column) = match expr {
            ast::Expr::Identifier(column) => (None, column),
            ast::Expr::CompoundIdentifier(parts) if parts.len() > 1 => {
                (Some(name(&parts[parts.len() - 2])), &parts[parts.len() - 1])
            }
            ast::Expr::Nested(inner) => return self.nested(|reader| reader.named_expr(inner, block)),
            _ => {
                if let Some(value) = self.on_rows(expr, block)? {
                    return Ok(value);
                }
                let value = self.nested(|reader| reader.compound(expr, block));
                // Inferring goes on, for the columns after this one.
                let value = if self.inferred.is_some() {
                    value.unwrap_or(Expr::Null(Type::Text))
                } else {
                    match value {
                        Err(cause) if cause.has_code(Code::OpaqueSource) => {
                            return self.opaque_expr(expr, cause, block);
                        }
                        value => value?,
                    }
                };
                if value.size() > limits::EXPRESSION_NODES || value.height() > 2 * limits::DEPTH {
                    let problem = format!(
                        "an expression of this SQL grows beyond {} operations or {} levels",
                        limits::EXPRESSION_NODES,
                        2 * limits::DEPTH
                    );
                    return Err(limits::exceeded(problem).into());
                }
                return Ok(SourceColumn::new(Name::plain(""), value));
            }
        };
        match self.find_column(&block.scope, table.as_ref(), &name(column)) {
            Ok(found) => Ok(SourceColumn { is_hidden: false, ..found }),
            Err(error) => self
                .infer_column(&block.scope, table.as_ref(), &name(column))
                .ok_or_else(|| self.at_word(error, &column.value)),
        }
    }

    pub(super) fn expr(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<Expr> {
        self.named_expr(expr, block).map(|column| column.expr)
    }

    pub(super) fn exprs<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e ast::Expr>,
        block: &mut Block,
    ) -> Result<Vec<Expr>> {
        exprs.into_iter().map(|expr| self.expr(expr, block)).collect()
    }

    /// Trailing spaces do not count against a `CHAR`.
    pub(super) fn compare(
        &mut self,
        a: &ast::Expr,
        comparison: Comparison,
        b: &ast::Expr,
        block: &mut Block,
    ) -> Result<Expr> {
        let (a, b) = (self.named_expr(a, block)?, self.named_expr(b, block)?);
        self.inferred.iter_mut().for_each(|schema| schema.compare(&a.expr, comparison, &b.expr));
        for (own, other) in [(&a.expr, &b.expr), (&b.expr, &a.expr)] {
            match self.unknown_type(own) {
                Some(Storage::AsText) if !comparison.is_ordering() && other.ty() == Type::Text => {}
                // Without a database, it is taken to have the type of the other.
                Some(_) if self.catalog.is_inferred && other.ty() != Type::Text => {}
                Some(_) => return Err(unreadable("a comparison of a value of an unknown type")),
                None => {}
            }
        }
        let side = |own: &SourceColumn, other: &SourceColumn| match own.expr.as_str() {
            Some(text) if other.width.is_some() => Expr::text(text.trim_end_matches(' ')),
            _ => own.expr.clone(),
        };
        comparable(side(&a, &b), side(&b, &a)).map(|(a, b)| a.compare(comparison, b))
    }

    fn compound(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<Expr> {
        use ast::Expr as Sql;
        let unless = |negated: &bool, condition: Expr| if *negated { condition.negated() } else { condition };
        Ok(match expr {
            Sql::Value(value) => constant(value)?,
            Sql::TypedString { data_type, value } => convert(Expr::text(value), cast_type(data_type)?)?,
            Sql::Cast { expr, data_type, format: None, .. } => self.cast(expr, data_type, block)?,
            Sql::BinaryOp { op: op @ (BinaryOperator::And | BinaryOperator::Or), .. } => {
                let (mut operands, mut rest) = (Vec::new(), expr);
                while let Sql::BinaryOp { left, op: inner, right } = rest
                    && inner == op
                {
                    operands.push(&**right);
                    rest = left;
                }
                let conditions = operands
                    .into_iter()
                    .chain([rest])
                    .rev()
                    .map(|operand| self.condition(operand, block))
                    .collect::<Result<Vec<_>>>()?;
                if *op == BinaryOperator::And { Expr::all(conditions) } else { Expr::any(conditions) }
            }
            Sql::BinaryOp { op, .. } if is_function(op) => self.function(expr, block)?.expr,
            Sql::BinaryOp { left, op, right } => self.binary(left, op, right, block)?,
            Sql::UnaryOp { op: UnaryOperator::Not, expr } => self.condition(expr, block)?.negated(),
            Sql::UnaryOp { op: UnaryOperator::Plus, expr } => self.expr(expr, block)?,
            Sql::UnaryOp { op: UnaryOperator::Minus, expr } => {
                arithmetic(Expr::integer(-1), Arithmetic::Multiply, self.expr(expr, block)?)?
            }
            Sql::IsNull(expr) => self.expr(expr, block)?.null_test(),
            Sql::IsNotNull(expr) => self.expr(expr, block)?.bound(),
            Sql::IsTrue(expr) => self.condition(expr, block)?.truth(),
            Sql::IsNotTrue(expr) => self.condition(expr, block)?.truth().negated(),
            Sql::IsFalse(expr) => self.condition(expr, block)?.negated().truth(),
            Sql::IsNotFalse(expr) => self.condition(expr, block)?.negated().truth().negated(),
            Sql::IsDistinctFrom(a, b) | Sql::IsNotDistinctFrom(a, b) => {
                let (a, b) = comparable(self.expr(a, block)?, self.expr(b, block)?)?;
                unless(
                    &matches!(expr, Sql::IsDistinctFrom(..)),
                    Expr::any([a.clone().equals(b.clone()).truth(), a.null_test().and(b.null_test())]),
                )
            }
            Sql::Between { expr, negated, low, high } => {
                let above = self.compare(expr, Comparison::GreaterOrEqual, low, block)?;
                unless(negated, above.and(self.compare(expr, Comparison::LessOrEqual, high, block)?))
            }
            Sql::InList { expr, list, negated } => unless(negated, self.is_among(expr, list, block)?),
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
                unless(negated, self.like([text, pattern], escape_char.as_deref(), ignores_case, block)?)
            }
            Sql::Case { operand, conditions, results, else_result } => {
                let mut test = |when| match operand {
                    Some(operand) => self.compare(operand, Comparison::Equal, when, block),
                    None => self.condition(when, block),
                };
                let conditions = conditions.iter().map(&mut test).collect::<Result<Vec<_>>>()?;
                let mut results = self.exprs(results.iter().chain(else_result.as_deref()), block)?;
                results.resize(conditions.len() + 1, Expr::Null(Type::Text));
                let results = common_type(results)?;
                Expr::case(conditions.into_iter().zip(results.clone()), results[results.len() - 1].clone())
            }
            _ => self.function(expr, block)?.expr,
        })
    }

    fn is_among(&mut self, expr: &ast::Expr, list: &[ast::Expr], block: &mut Block) -> Result<Expr> {
        let equalities = list.iter().map(|member| self.compare(expr, Comparison::Equal, member, block));
        equalities.collect::<Result<Vec<_>>>().map(Expr::any_with_lists)
    }

    fn like(
        &mut self,
        [text, pattern]: [&ast::Expr; 2],
        escape: Option<&str>,
        ignores_case: bool,
        block: &mut Block,
    ) -> Result<Expr> {
        let text = self.named_expr(text, block)?.padded().cast(Type::Text);
        self.check_not_foreign(&text)?;
        let pattern = self.expr(pattern, block)?.cast(Type::Text);
        let pattern = match (escape, pattern.as_str()) {
            (None | Some("\\"), _) => pattern,
            (Some(escape), Some(pattern)) => Expr::text(&with_backslashes(pattern, escape)),
            _ => return Err(unreadable("ESCAPE with a computed pattern")),
        };
        let fold = |text| if ignores_case { Expr::call(Op::Lower, [text], Type::Text) } else { text };
        Ok(Expr::call(Op::Like, [fold(text), fold(pattern)], Type::Boolean))
    }

    fn binary(&mut self, left: &ast::Expr, op: &BinaryOperator, right: &ast::Expr, block: &mut Block) -> Result<Expr> {
        let operator = match op {
            BinaryOperator::Eq => return self.compare(left, Comparison::Equal, right, block),
            BinaryOperator::NotEq => return self.compare(left, Comparison::NotEqual, right, block),
            BinaryOperator::Lt => return self.compare(left, Comparison::Less, right, block),
            BinaryOperator::LtEq => return self.compare(left, Comparison::LessOrEqual, right, block),
            BinaryOperator::Gt => return self.compare(left, Comparison::Greater, right, block),
            BinaryOperator::GtEq => return self.compare(left, Comparison::GreaterOrEqual, right, block),
            BinaryOperator::PGLikeMatch | BinaryOperator::PGILikeMatch => {
                return self.like([left, right], None, *op == BinaryOperator::PGILikeMatch, block);
            }
            BinaryOperator::PGNotLikeMatch | BinaryOperator::PGNotILikeMatch => {
                return self
                    .like([left, right], None, *op == BinaryOperator::PGNotILikeMatch, block)
                    .map(Expr::negated);
            }
            BinaryOperator::StringConcat => {
                self.warn_of_mysql("||", "it joins strings; write CONCAT, or OR if that is meant");
                return Ok(Expr::concat([as_text(self.expr(left, block)?)?, as_text(self.expr(right, block)?)?]));
            }
            BinaryOperator::Plus => Arithmetic::Add,
            BinaryOperator::Minus => Arithmetic::Subtract,
            BinaryOperator::Multiply => Arithmetic::Multiply,
            BinaryOperator::Divide => Arithmetic::Divide,
            BinaryOperator::Modulo => Arithmetic::Remainder,
            _ => return Err(unreadable(format!("the operator {op}"))),
        };
        let before = self.doubtful_integers;
        let result = arithmetic(self.expr(left, block)?, operator, self.expr(right, block)?)?;
        if operator == Arithmetic::Divide && result.ty() == Type::Integer {
            self.warn_of_mysql("/", "7 / 2 is 3; write 7 / 2.0 for 3.5");
            if self.doubtful_integers > before && !self.catalog.is_mysql {
                let hint = "7 / 2 is 3 here; write 7 / 2.0 for 3.5, or cast to INTEGER first";
                self.leave_to_server("/", "a division that keeps its fraction on some servers", hint)?;
            }
        }
        Ok(result)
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

fn constant(value: &ast::Value) -> Result<Expr> {
    Ok(match value {
        ast::Value::Null => Expr::Null(Type::Text),
        ast::Value::Boolean(boolean) => Expr::boolean(*boolean),
        ast::Value::Number(number, _) => {
            let digits = number.to_string();
            let value = Value::parse(Type::Integer, &digits)
                .filter(|value| !value.is_wide() && number.fractional_digit_count() <= 0)
                .or_else(|| parse_input(Type::Decimal, &digits))
                .or_else(|| parse_input(Type::Double, &digits));
            Expr::Value(value.ok_or_else(|| unreadable(format!("the number {digits}")))?)
        }
        ast::Value::SingleQuotedString(text)
        | ast::Value::NationalStringLiteral(text)
        | ast::Value::EscapedStringLiteral(text) => Expr::text(text),
        ast::Value::HexStringLiteral(digits) => {
            Expr::Value(Value::parse(Type::Binary, digits).ok_or_else(|| unreadable(value))?)
        }
        _ => return Err(unreadable(format!("the constant {value}"))),
    })
}

/// A LIKE pattern with another escape character, as one that escapes with backslashes.
fn with_backslashes(pattern: &str, escape: &str) -> String {
    let (mut converted, mut characters) = (String::new(), pattern.chars());
    while let Some(character) = characters.next() {
        if escape.starts_with(character) {
            converted.extend(['\\', characters.next().unwrap_or(character)]);
        } else {
            converted.extend((character == '\\').then_some('\\').into_iter().chain([character]));
        }
    }
    converted
}
