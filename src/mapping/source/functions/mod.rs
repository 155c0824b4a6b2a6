//! The common functions of source SQL.

use super::block::Block;
use super::column::SourceColumn;
use super::convert::{arithmetic, as_text, common_type, comparable};
use super::reader::SourceReader;
use super::unreadable::unreadable;
use crate::algebra::{Arithmetic, Comparison, DatePart, Digest, Expr, Op, Sides, Type};
use crate::diagnostic::Result;
use gluesql::core::sqlparser::ast::{
    self, CeilFloorKind, DateTimeField, FunctionArg, FunctionArgExpr, FunctionArguments, TrimWhereField,
};

impl SourceReader<'_> {
    /// A call, or one of the functions that have a syntax of their own.
    pub(super) fn function(&mut self, expr: &ast::Expr, block: &mut Block) -> Result<Expr> {
        use ast::Expr as Sql;
        let (name, args): (String, Vec<&Sql>) = match expr {
            Sql::Substring { expr, substring_from: Some(start), substring_for, .. } => {
                ("substring".into(), [&**expr, start].into_iter().chain(substring_for.as_deref()).collect())
            }
            Sql::Position { expr, r#in } => ("strpos".into(), vec![r#in, expr]),
            Sql::Ceil { expr, field: CeilFloorKind::DateTimeField(DateTimeField::NoDateTime) } => {
                ("ceil".into(), vec![expr])
            }
            Sql::Floor { expr, field: CeilFloorKind::DateTimeField(DateTimeField::NoDateTime) } => {
                ("floor".into(), vec![expr])
            }
            Sql::Extract { field, expr, .. } => (field.to_string().to_lowercase(), vec![expr]),
            Sql::Trim { expr, trim_where, trim_what, trim_characters } => {
                let name = match trim_where {
                    Some(TrimWhereField::Leading) => "ltrim",
                    Some(TrimWhereField::Trailing) => "rtrim",
                    _ => "btrim",
                };
                (
                    name.into(),
                    [&**expr].into_iter().chain(trim_what.as_deref()).chain(trim_characters.iter().flatten()).collect(),
                )
            }
            Sql::Function(function)
                if function.over.is_none() && function.filter.is_none() && function.within_group.is_empty() =>
            {
                let name = function.name.to_string().to_lowercase();
                let FunctionArguments::List(list) = &function.args else { return Err(unreadable(function)) };
                let arg = |arg| match arg {
                    &FunctionArg::Unnamed(FunctionArgExpr::Expr(ref expr)) if list.clauses.is_empty() => Some(Ok(expr)),
                    FunctionArg::Unnamed(FunctionArgExpr::Wildcard) => None,
                    _ => Some(Err(unreadable(function))),
                };
                let args = list.args.iter().filter_map(arg).collect::<Result<Vec<_>>>()?;
                self.doubtful_integers += usize::from(name == "sum");
                if matches!(&*name, "count" | "sum" | "avg" | "min" | "max") && args.len() <= 1 {
                    let distinct = list.duplicate_treatment == Some(ast::DuplicateTreatment::Distinct);
                    return self.aggregate(&name, args.first().copied(), distinct, block);
                }
                (name, args)
            }
            _ => return Err(unreadable(expr.to_string().chars().take(60).collect::<String>())),
        };
        // Unlike the other functions, CONCAT sees the spaces that fill a `CHAR`.
        let value = |column: SourceColumn| if name.starts_with("concat") { column.padded() } else { column.expr };
        let args = args.into_iter().map(|arg| self.named_expr(arg, block).map(value)).collect::<Result<Vec<_>>>()?;
        self.doubtful_integers += usize::from(
            matches!(expr, Sql::Extract { .. }) || matches!(&*name, "round" | "floor" | "ceil" | "ceiling"),
        );
        if matches!(&*name, "replace" | "strpos" | "nullif") {
            args.iter().try_for_each(|arg| self.check_not_foreign(arg))?;
        }
        self.call(&name, &args)?.ok_or_else(|| self.at_word(unreadable(format!("the function {name}")), &name))
    }

    fn call(&self, name: &str, args: &[Expr]) -> Result<Option<Expr>> {
        let texts = || args.iter().cloned().map(as_text).collect::<Result<Vec<_>>>();
        let on_texts = |op, ty| texts().map(|texts| Expr::call(op, texts, ty));
        let or_empty = |text| Expr::coalesce(vec![text, Expr::text("")], Type::Text);
        let is_count =
            |expr: &Expr| expr.as_value().and_then(|value| value.as_integer()).is_some_and(|count| count >= 0);
        let substring = |text: &Expr, rest: &[Expr]| -> Result<Expr> {
            Ok(Expr::call(Op::Substring, [&[as_text(text.clone())?], rest].concat(), Type::Text))
        };
        Ok(Some(match (name, args) {
            ("upper" | "ucase", [_]) => on_texts(Op::Upper, Type::Text)?,
            ("lower" | "lcase", [_]) => on_texts(Op::Lower, Type::Text)?,
            ("length" | "char_length" | "character_length", [_]) => on_texts(Op::Length, Type::Integer)?,
            ("replace", [_, _, _]) => on_texts(Op::Replace, Type::Text)?,
            ("strpos" | "instr", [_, _]) => on_texts(Op::Position, Type::Integer)?,
            ("md5", [_]) => on_texts(Op::Digest(Digest::Md5), Type::Text)?,
            ("concat" | "concat_ws", _) if args.iter().any(|arg| arg.ty() == Type::Boolean) => {
                return Err(unreadable("a Boolean as text"));
            }
            // Each value brings its own separator, and the first is cut off.
            ("concat_ws", [separator, _, ..]) if separator.as_str().is_some() => {
                let piece = |text| or_empty(Expr::concat([separator.clone(), text]));
                let start = separator.as_str().unwrap_or_default().chars().count() as i64 + 1;
                substring(&Expr::concat(texts()?.into_iter().skip(1).map(piece)), &[Expr::integer(start)])?
            }
            ("concat", [_, ..]) if self.catalog.is_mysql => Expr::concat(texts()?),
            ("concat", [_, ..]) => Expr::concat(texts()?.into_iter().map(or_empty)),
            ("btrim" | "ltrim" | "rtrim", [_] | [_, _]) => {
                let mut texts = texts()?;
                texts.resize(2, Expr::text(" "));
                let sides = match name {
                    "ltrim" => Sides::Start,
                    "rtrim" => Sides::End,
                    _ => Sides::Both,
                };
                Expr::call(Op::Trim(sides), texts, Type::Text)
            }
            ("substring" | "substr", [text, numbers @ ..])
                if matches!(numbers.len(), 1 | 2) && numbers.iter().all(|number| number.ty() == Type::Integer) =>
            {
                let is_valid = numbers
                    .get(1)
                    .map_or(Expr::TRUE, |length| length.clone().compare(Comparison::GreaterOrEqual, Expr::integer(0)));
                substring(text, numbers).map(|part: Expr| part.only_if(is_valid))?
            }
            ("left", [text, count]) if is_count(count) => substring(text, &[Expr::integer(1), count.clone()])?,
            ("right", [text, count]) if is_count(count) => {
                let length = Expr::call(Op::Length, [as_text(text.clone())?], Type::Integer);
                substring(
                    text,
                    &[length.arithmetic(
                        Arithmetic::Subtract,
                        count.clone().arithmetic(Arithmetic::Subtract, Expr::integer(1)),
                    )],
                )?
            }
            ("coalesce" | "ifnull" | "nvl", [_, ..]) => {
                common_type(args.to_vec()).map(|args| Expr::coalesce(args.clone(), args[0].ty()))?
            }
            ("nullif", [a, b]) => comparable(a.clone(), b.clone())
                .map(|(x, y)| Expr::case([(x.equals(y), Expr::Null(a.ty()))], a.clone()))?,
            ("if" | "iif", [condition, a, b]) => common_type(vec![a.clone(), b.clone()])
                .map(|both| Expr::case([(condition.clone().cast(Type::Boolean), both[0].clone())], both[1].clone()))?,
            ("mod", [a, b]) => arithmetic(a.clone(), Arithmetic::Remainder, b.clone())?,
            ("abs", [number]) if number.ty().is_numeric() => Expr::call(Op::Abs, args, number.ty()),
            ("ceil" | "ceiling" | "floor" | "round", [number]) if number.ty() == Type::Integer => number.clone(),
            ("ceil" | "ceiling", [number]) if number.ty().is_numeric() => Expr::call(Op::Ceil, args, number.ty()),
            ("floor", [number]) if number.ty().is_numeric() => Expr::call(Op::Floor, args, number.ty()),
            ("round", [number, places @ ..])
                if number.ty().is_numeric() && places.len() <= 1 && places.iter().all(is_count) =>
            {
                let places = places.first().cloned().unwrap_or(Expr::integer(0));
                Expr::call(Op::Round, [number.clone().cast(Type::Decimal), places], Type::Decimal)
                    .cast(number.ty().max(Type::Decimal))
            }
            ("year" | "month" | "day", [date]) if matches!(date.ty(), Type::Date | Type::Timestamp) => {
                let part = match name {
                    "year" => DatePart::Year,
                    "month" => DatePart::Month,
                    _ => DatePart::Day,
                };
                Expr::call(Op::Extract(part), args, Type::Integer)
            }
            ("date", [date]) if matches!(date.ty(), Type::Date | Type::Timestamp) => date.clone().cast(Type::Date),
            _ => return Ok(None),
        }))
    }
}
