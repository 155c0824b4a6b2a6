//! The forms of SQL on dates whose parts are no values: intervals, and the names of units and fields.
//!
//! Each becomes a call with plain arguments. `DATE_ADD(day, INTERVAL 3 MONTH)` is `date_add` of `day`, 3 and `'MONTH'`.

use super::call::Call;
use super::formats::styled;
use super::intervals::{Direction, add_count, add_interval, add_or_subtract, field_of_age, field_of_difference};
use super::syntax::Written;
use crate::algebra::{Arithmetic, Expr, SourceDialect, Type};
use crate::diagnostic::Result;
use crate::mapping::source::block::Block;
use crate::mapping::source::column::SourceColumn;
use crate::mapping::source::reader::SourceReader;
use crate::mapping::source::unreadable::unreadable;
use gluesql::core::sqlparser::ast::{self, BinaryOperator, DataType, FunctionArguments};

/// The functions whose first argument is the name of a unit or a field, without quotes.
const TAKE_A_UNIT: [&str; 7] =
    ["timestampadd", "timestampdiff", "dateadd", "datediff", "datepart", "datename", "datetrunc"];
/// MySQL's functions whose second argument is an interval.
const TAKE_AN_INTERVAL: [&str; 4] = ["date_add", "date_sub", "adddate", "subdate"];
/// The length of SQL Server's `VARCHAR` in a conversion, if it is given none.
const DEFAULT_LENGTH: i64 = 30;

pub fn unnested(mut expr: &ast::Expr) -> &ast::Expr {
    while let ast::Expr::Nested(inner) = expr {
        expr = inner;
    }
    expr
}

/// An interval as it is written, such as `n * INTERVAL '3' MONTH`.
struct WrittenInterval<'a> {
    value: &'a ast::Expr,
    unit: Option<String>,
    factor: Option<&'a ast::Expr>,
}

impl<'a> WrittenInterval<'a> {
    fn of(expr: &'a ast::Expr) -> Option<Self> {
        if let ast::Expr::BinaryOp { left, op: BinaryOperator::Multiply, right } = unnested(expr) {
            let times = |interval, factor| Some(Self { factor: Some(factor), ..Self::single(interval)? });
            return times(left, right).or_else(|| times(right, left));
        }
        Self::single(expr)
    }

    fn single(expr: &'a ast::Expr) -> Option<Self> {
        match unnested(expr) {
            ast::Expr::Interval(interval)
                if interval.last_field.is_none()
                    && interval.leading_precision.is_none()
                    && interval.fractional_seconds_precision.is_none() =>
            {
                let unit = interval.leading_field.as_ref().map(ToString::to_string);
                Some(Self { value: &interval.value, unit, factor: None })
            }
            ast::Expr::Cast { expr, data_type: DataType::Interval, format: None, .. } => {
                Some(Self { value: expr, unit: None, factor: None })
            }
            _ => None,
        }
    }
}

impl SourceReader<'_> {
    pub(super) fn call_of<'c>(&'c self, name: &'c str, args: &'c [SourceColumn]) -> Call<'c> {
        Call { name, dialect: self.dialect(), args, catalog: self.catalog, reader: self }
    }

    /// `None` if the expression has none of these forms.
    pub(in crate::mapping::source) fn date_form(
        &mut self,
        expr: &ast::Expr,
        block: &mut Block,
    ) -> Result<Option<Expr>> {
        let dialect = self.dialect();
        match expr {
            ast::Expr::Function(function) if function.args == FunctionArguments::None => {
                Ok(Some(self.apply_function(&function.name.to_string().to_lowercase(), &[])?.expr))
            }
            _ if dialect == SourceDialect::Standard => Ok(None),
            ast::Expr::Function(_) => match Written::of(expr) {
                Some(written) => self.date_function(&written, block),
                None => Ok(None),
            },
            ast::Expr::Extract { field, expr, .. } => {
                let field = SourceColumn::from(Expr::text(field.to_string().trim_matches('\'')));
                self.field_of("extract", field, expr, block).map(Some)
            }
            ast::Expr::BinaryOp { left, op: BinaryOperator::Plus, right } => {
                match (WrittenInterval::of(left), WrittenInterval::of(right)) {
                    (None, Some(interval)) => self.moved(left, &interval, Direction::Later, block).map(Some),
                    (Some(interval), None) => self.moved(right, &interval, Direction::Later, block).map(Some),
                    _ => Ok(None),
                }
            }
            ast::Expr::BinaryOp { left, op: BinaryOperator::Minus, right } => match WrittenInterval::of(right) {
                Some(interval) => self.moved(left, &interval, Direction::Earlier, block).map(Some),
                None => Ok(None),
            },
            ast::Expr::Convert { expr, data_type: Some(ty), styles, .. } if styles.len() == 1 => {
                let length = text_length(ty).ok_or_else(|| unreadable(format!("a conversion to {ty} with a style")))?;
                let args = [self.named_expr(expr, block)?, self.named_expr(&styles[0], block)?];
                styled(&self.call_of("convert", &args), length).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// `+` or `-` with a date or a timestamp on one side. `None` for any other operation.
    pub(in crate::mapping::source) fn date_arithmetic(
        &self,
        a: &SourceColumn,
        operator: Arithmetic,
        b: &SourceColumn,
    ) -> Option<Result<Expr>> {
        let is_moment = |side: &SourceColumn| matches!(side.expr.ty(), Type::Date | Type::Timestamp | Type::Instant);
        let (args, direction) = match operator {
            Arithmetic::Add if is_moment(a) => ([a.clone(), b.clone()], Direction::Later),
            Arithmetic::Add if is_moment(b) => ([b.clone(), a.clone()], Direction::Later),
            Arithmetic::Subtract if is_moment(a) => ([a.clone(), b.clone()], Direction::Earlier),
            Arithmetic::Add
            | Arithmetic::Subtract
            | Arithmetic::Multiply
            | Arithmetic::Divide
            | Arithmetic::Remainder => return None,
        };
        Some(add_or_subtract(&self.call_of(operator.symbol(), &args), direction))
    }

    /// The time that a reserved word tells, such as Oracle's `SYSDATE`. The parser takes it for a column.
    pub(in crate::mapping::source) fn time_word(&self, word: &ast::Ident) -> Option<SourceColumn> {
        let name =
            ["sysdate", "utc_date", "utc_timestamp"].into_iter().find(|name| word.value.eq_ignore_ascii_case(name))?;
        if word.quote_style.is_some() { None } else { self.apply_function(name, &[]).ok() }
    }

    fn date_function(&mut self, written: &Written, block: &mut Block) -> Result<Option<Expr>> {
        let name = written.name.as_str();
        let takes_a_unit = TAKE_A_UNIT.contains(&name) && (name != "datediff" || written.args.len() == 3)
            || name == "date_trunc" && self.dialect() == SourceDialect::H2;
        let mut args = Vec::new();
        match written.args[..] {
            [field, moment] if name == "date_part" => {
                let field = self.named_expr(field, block)?;
                return self.field_of(name, field, moment, block).map(Some);
            }
            [ast::Expr::Identifier(unit), ref others @ ..] if takes_a_unit => {
                args.push(SourceColumn::from(Expr::text(&unit.value)));
                for other in others {
                    args.push(self.named_expr(other, block)?);
                }
            }
            [moment, interval @ ast::Expr::Interval(_)] if TAKE_AN_INTERVAL.contains(&name) => {
                let Some(WrittenInterval { value, unit: Some(unit), .. }) = WrittenInterval::of(interval) else {
                    return Ok(None);
                };
                args.push(self.named_expr(moment, block)?);
                args.push(self.named_expr(value, block)?);
                args.push(SourceColumn::from(Expr::text(&unit)));
            }
            _ => return Ok(None),
        }
        Ok(Some(self.apply_function(name, &args)?.expr))
    }

    /// A field of a moment. On PostgreSQL it may also be one of `age(a, b)` or of `a - b`.
    fn field_of(&mut self, name: &str, field: SourceColumn, of: &ast::Expr, block: &mut Block) -> Result<Expr> {
        let ty = if name == "extract" { Type::Decimal } else { Type::Double };
        let is_postgresql = self.dialect() == SourceDialect::PostgreSql;
        let mut args = vec![field];
        if is_postgresql
            && let Some(age) = Written::of(unnested(of))
            && age.name == "age"
            && matches!(age.args.len(), 1 | 2)
        {
            for end in age.args {
                args.push(self.named_expr(end, block)?);
            }
            return field_of_age(&self.call_of(name, &args), ty);
        }
        if is_postgresql
            && let ast::Expr::BinaryOp { left, op: BinaryOperator::Minus, right } = unnested(of)
            && WrittenInterval::of(right).is_none()
        {
            let a = self.named_expr(left, block)?;
            let b = self.named_expr(right, block)?;
            if b.expr.ty().is_temporal() {
                args.extend([a, b]);
                return field_of_difference(&self.call_of(name, &args), ty);
            }
            let difference = add_or_subtract(&self.call_of("-", &[a, b]), Direction::Earlier)?;
            args.push(SourceColumn::from(difference));
        } else {
            args.push(self.named_expr(of, block)?);
        }
        Ok(self.apply_function(name, &args)?.expr)
    }

    /// A moment plus or minus an interval.
    fn moved(
        &mut self,
        moment: &ast::Expr,
        interval: &WrittenInterval,
        direction: Direction,
        block: &mut Block,
    ) -> Result<Expr> {
        let moment = self.named_expr(moment, block)?;
        let mut value = self.named_expr(interval.value, block)?;
        let factor = match interval.factor {
            Some(factor) => self.named_expr(factor, block)?,
            None => SourceColumn::from(Expr::integer(1)),
        };
        match (self.dialect(), &interval.unit) {
            (SourceDialect::PostgreSql, unit) => {
                if let Some(unit) = unit {
                    // With a unit, PostgreSQL drops what is smaller.
                    let count = value.expr.as_str().and_then(|text| text.parse::<i32>().ok());
                    let count = count.ok_or_else(|| unreadable("an interval with a unit and no whole number"))?;
                    value = SourceColumn::from(Expr::text(&format!("{count} {unit}")));
                }
                add_interval(&self.call_of("interval", &[moment, value, factor]), direction)
            }
            (SourceDialect::MySql | SourceDialect::Oracle | SourceDialect::H2, Some(unit))
                if interval.factor.is_none() =>
            {
                add_count(&self.call_of("interval", &[moment, value, SourceColumn::from(Expr::text(unit))]), direction)
            }
            _ => Err(self.at_word(unreadable("such an interval"), "interval")),
        }
    }
}

/// The length of a `VARCHAR`. `None` for another type.
fn text_length(ty: &DataType) -> Option<i64> {
    let written = ty.to_string().to_lowercase();
    match written.trim_start_matches('n').strip_prefix("varchar")? {
        "" | "(max)" => Some(DEFAULT_LENGTH),
        size => size.trim_matches(['(', ')']).parse().ok(),
    }
}
