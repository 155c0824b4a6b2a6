//! The aggregates of source SQL, over groups and over windows, with the result types that each server gives them.

use super::block::Block;
use super::call_parts::CallParts;
use super::collate::KeyUse;
use super::column::SourceColumn;
use super::over::Over;
use super::reader::SourceReader;
use super::server_call::{call_of, pieces};
use super::ties::tie_breakers;
use super::traits::Traits;
use super::unreadable::unreadable;
use crate::algebra::{
    Aggregate, AggregateFunction, Arithmetic, Expr, Frame, Name, Nulls, Op, Plan, ServerCall, SortKey, SourceDialect,
    Storage, Type, Value, Var, VarSet, WindowCall, WindowFunction,
};
use crate::diagnostic::{Code, Diagnostic, Result};
use gluesql::core::sqlparser::ast;
use std::sync::Arc;

/// The rows that an aggregate is taken over, and where its call is noted.
pub enum Rows<'a> {
    Group(&'a mut Vec<(Var, Aggregate)>),
    Window(&'a Over, &'a mut Vec<(Var, WindowCall)>),
}

/// Whether a server of this kind has an aggregate of this name that is understood here.
pub fn is_aggregate(name: &str, dialect: SourceDialect) -> bool {
    use SourceDialect::{H2, MySql, Oracle, PostgreSql, SqlServer, Sqlite, Standard};
    let dialects: &[SourceDialect] = match name {
        "count" | "sum" | "avg" | "min" | "max" => return true,
        "count_big" => &[SqlServer],
        "total" => &[Sqlite],
        "bool_and" | "bool_or" | "every" => &[Standard, PostgreSql, H2],
        "string_agg" => &[Standard, PostgreSql, Sqlite, SqlServer, H2],
        "group_concat" => &[Standard, MySql, Sqlite, H2],
        "listagg" => &[Standard, Oracle, H2],
        _ => &[],
    };
    dialects.contains(&dialect)
}

impl SourceReader<'_> {
    /// A call of an aggregate or of a window function. `None` if it is neither.
    pub(super) fn over_rows(&mut self, function: &ast::Function, block: &mut Block) -> Result<Option<SourceColumn>> {
        let name = function.name.to_string().to_lowercase();
        let name = name.strip_prefix("pg_catalog.").unwrap_or(&name);
        if let Some(window) = &function.over {
            return self.window_function(&CallParts::of(name, function)?, window, block).map(Some);
        }
        if !is_aggregate(name, self.dialect()) {
            return Ok(None);
        }
        let call = CallParts::of(name, function)?;
        // SQLite's MAX(a, b) is the greater of two values.
        if matches!(name, "min" | "max") && call.args.len() > 1 {
            return Ok(None);
        }

        let Some(mut aggregates) = block.aggregates.take() else {
            let problem = format!("the aggregate {} cannot stand here", name.to_uppercase());
            return Err(Diagnostic::error(Code::SqlSyntax, problem).into());
        };
        let windows = block.windows.take();
        let result = self.aggregate(&call, &mut Rows::Group(&mut aggregates), block);
        block.aggregates = Some(aggregates);
        block.windows = windows;
        result.map(Some)
    }

    pub(super) fn aggregate(&mut self, call: &CallParts, rows: &mut Rows, block: &mut Block) -> Result<SourceColumn> {
        let filter = match call.filter {
            Some(condition) => self.condition(condition, block)?,
            None => Expr::TRUE,
        };
        if matches!(call.name, "string_agg" | "group_concat" | "listagg") {
            return self.list(call, filter, rows, block);
        }
        let is_count = matches!(call.name, "count" | "count_big");
        let value = match call.args[..] {
            _ if !call.order.is_empty() => return Err(call.unknown_form()),
            [] if is_count && !call.distinct => {
                let counted = if filter == Expr::TRUE { None } else { Some(Expr::integer(1).only_if(filter)) };
                return Ok(self.total(call, AggregateFunction::Count, counted, rows).into());
            }
            [value] => self.named_expr(value, block)?,
            _ => return Err(call.unknown_form()),
        };
        match call.name {
            "min" | "max" => self.extreme(call, &value, filter, rows),
            "sum" | "total" => self.sum(call, &value, filter, rows),
            "avg" => self.average(call, &value, filter, rows),
            _ if is_count => {
                let counted = if call.distinct { self.key(&value.expr, KeyUse::Equality)? } else { value.expr };
                Ok(self.total(call, AggregateFunction::Count, Some(counted.only_if(filter)), rows).into())
            }
            _ => self.truth_of_all_or_any(call, value.expr, filter, rows).map(SourceColumn::from),
        }
    }

    /// The variable for one of the algebra's aggregates, which is DISTINCT if the call is.
    pub(super) fn total(
        &mut self,
        call: &CallParts,
        function: AggregateFunction,
        arg: Option<Expr>,
        rows: &mut Rows,
    ) -> Expr {
        let ty = match &arg {
            Some(arg) if function != AggregateFunction::Count => arg.ty(),
            Some(_) | None => Type::Integer,
        };
        let var = self.names.fresh(call.name, ty);
        if matches!(function, AggregateFunction::Count | AggregateFunction::Sum) {
            self.counts.insert(var);
        }
        match rows {
            Rows::Group(aggregates) => {
                let distinct = call.distinct && !matches!(function, AggregateFunction::List { .. });
                aggregates.push((var, Aggregate { function, arg, distinct }));
            }
            Rows::Window(over, calls) => calls.push((var, over.call(as_window_function(function), arg))),
        }
        var.into()
    }

    fn sum(&mut self, call: &CallParts, value: &SourceColumn, filter: Expr, rows: &mut Rows) -> Result<SourceColumn> {
        let number = self.summand(call, &value.expr)?;
        let is_whole = number.ty() == Type::Integer;
        let sum = self.total(call, AggregateFunction::Sum, Some(number.only_if(filter)), rows);
        if call.name == "total" {
            return Ok(
                Expr::coalesce(vec![sum.cast(Type::Double), Expr::Value(Value::Double(0.0))], Type::Double).into()
            );
        }
        let gives_decimal = match self.dialect() {
            SourceDialect::MySql | SourceDialect::Oracle => true,
            SourceDialect::PostgreSql | SourceDialect::H2 => self.is_bigint(value),
            // The sum is an integer in the groups that have only integers.
            SourceDialect::Sqlite if value.expr.ty() == Type::Decimal || self.traits(&value.expr).is_mixed => {
                self.traits.borrow_mut().insert(sum.clone(), Traits { is_mixed: true, ..Traits::default() });
                false
            }
            SourceDialect::Sqlite | SourceDialect::SqlServer => false,
            SourceDialect::Standard => {
                self.doubtful_integers += 1;
                false
            }
        };
        let scale = if is_whole { Some(0) } else { self.scale(value) };
        let sum = if is_whole && gives_decimal { sum.cast(Type::Decimal) } else { sum };
        Ok(SourceColumn { scale, most_scale: value.most_scale, ..sum.into() })
    }

    /// A number in the type in which the server adds it up.
    fn summand(&self, call: &CallParts, value: &Expr) -> Result<Expr> {
        let dialect = self.dialect();
        if dialect == SourceDialect::Standard && value.ty().is_numeric() {
            return Ok(value.clone());
        }
        let traits = self.traits(value);
        let is_single = value.ty() == Type::Float || traits.storage() == Some(Storage::SinglePrecision);
        if traits.is_sealed || is_single && dialect == SourceDialect::PostgreSql && call.name == "sum" {
            return Err(unreadable(format!(
                "{} of numbers whose digits only the server knows",
                call.name.to_uppercase()
            )));
        }
        let ty = match value.ty() {
            Type::Boolean if self.is_weakly_typed() => Type::Integer,
            Type::Decimal if dialect == SourceDialect::Sqlite => Type::Double,
            Type::Float => Type::Double,
            ty if ty.is_numeric() => ty,
            _ => return Err(unreadable(format!("{} of what is no number", call.name.to_uppercase()))),
        };
        Ok(self.widened(value).cast(ty))
    }

    /// Whether PostgreSQL and H2 give a value the type `BIGINT`.
    pub(super) fn is_bigint(&self, value: &SourceColumn) -> bool {
        value.expr.ty() == Type::Integer && value.has_64_bits.unwrap_or_else(|| self.has_64_bits(&value.expr))
    }

    /// Whether an integer comes from a `BIGINT` column or from a count.
    fn has_64_bits(&self, value: &Expr) -> bool {
        if let Expr::Value(Value::Integer(integer)) = value {
            return i32::try_from(*integer).is_err();
        }
        if let Expr::Var(var) = value {
            let is_declared_so = |name: &str| name.starts_with("big") || name.ends_with('8');
            return self.counts.contains(*var) || self.traits(value).declared_type().is_some_and(is_declared_so);
        }
        value.args().iter().any(|arg| arg.ty() == Type::Integer && self.has_64_bits(arg))
    }

    /// Each server divides the sum by the count as its own `/` would, once the sum has the type of the result.
    fn average(
        &mut self,
        call: &CallParts,
        value: &SourceColumn,
        filter: Expr,
        rows: &mut Rows,
    ) -> Result<SourceColumn> {
        let number = self.summand(call, &value.expr)?.only_if(filter);
        let scale = if number.ty() == Type::Integer { Some(0) } else { self.scale(value) };
        let ty = match self.dialect() {
            SourceDialect::Sqlite => Type::Double,
            SourceDialect::SqlServer => number.ty(),
            SourceDialect::H2 => return Err(unreadable("AVG, whose type differs between the versions of H2")),
            SourceDialect::Standard | SourceDialect::PostgreSql | SourceDialect::MySql | SourceDialect::Oracle => {
                number.ty().max(Type::Decimal)
            }
        };
        let sum = self.total(call, AggregateFunction::Sum, Some(number.clone()), rows);
        let count = self.total(call, AggregateFunction::Count, Some(number), rows);
        if ty == Type::Double && self.dialect() != SourceDialect::Standard {
            return Ok(self.floating_average(sum.cast(ty), count).into());
        }
        let sum = SourceColumn { scale, most_scale: value.most_scale, ..sum.cast(ty).into() };
        self.compute(&sum, Arithmetic::Divide, &count.into())
    }

    /// A count is never 0 where there is a sum. So every server can write this division, unlike the algebra's own.
    fn floating_average(&self, sum: Expr, count: Expr) -> Expr {
        let divide = |values: &[Value]| match (values[0].to_double(), values[1].to_double()) {
            (Some(sum), Some(count)) => Ok(Value::Double(sum / count)),
            _ => Ok(Value::Null),
        };
        let call = ServerCall {
            home: SourceDialect::Standard,
            nulls: Nulls::Exact,
            meaning: Some(Arc::new(divide)),
            ..self.server_operator("avg", pieces("{} / NULLIF({}, 0)"))
        };
        call_of(call, vec![sum, count], Type::Double)
    }

    /// `bool_and`, `every` or `bool_or`. Not every server has the least and the greatest of truth values.
    fn truth_of_all_or_any(&mut self, call: &CallParts, value: Expr, filter: Expr, rows: &mut Rows) -> Result<Expr> {
        if value.ty() != Type::Boolean {
            return Err(call.unknown_form());
        }
        let function = if call.name == "bool_or" { AggregateFunction::Max } else { AggregateFunction::Min };
        let extreme = self.total(call, function, Some(value.cast(Type::Integer).only_if(filter)), rows);
        Ok(extreme.equals(Expr::integer(1)))
    }

    /// MIN or MAX.
    fn extreme(
        &mut self,
        call: &CallParts,
        value: &SourceColumn,
        filter: Expr,
        rows: &mut Rows,
    ) -> Result<SourceColumn> {
        let is_max = call.name == "max";
        let function = if is_max { AggregateFunction::Max } else { AggregateFunction::Min };
        let plain = match value.expr.ty() {
            Type::Boolean if self.is_weakly_typed() => value.expr.clone().cast(Type::Integer),
            Type::Boolean | Type::Uuid | Type::Term => return Err(call.unknown_form()),
            _ => value.expr.clone(),
        };

        let key = self.key(&plain, KeyUse::Order)?;
        let result = if is_its_own_key(&plain, &key) {
            self.total(call, function, Some(key.only_if(filter)), rows)
        } else {
            // Under a collation, it is the value of the row with the least or the greatest key.
            let candidate = plain.clone().only_if(filter);
            let is_null = SortKey { expr: candidate.clone().null_test(), descending: false };
            let order = vec![is_null, SortKey { expr: key, descending: is_max }];
            self.first_in_order(call, candidate, order, rows)?
        };
        if let Some(var) = result.as_var() {
            self.inherit_through_call(var, &plain);
        }
        Ok(SourceColumn { has_64_bits: Some(self.is_bigint(value)), ..with_value(value, result) })
    }

    /// Says that a function gives one of the values of an expression. In SQLite, that loses its collation and affinity.
    pub(super) fn inherit_through_call(&mut self, result: Var, value: &Expr) {
        if self.dialect() != SourceDialect::Sqlite || self.unknown_type(value).is_some() {
            self.inherit(result, std::slice::from_ref(value));
        }
    }

    fn first_in_order(&mut self, call: &CallParts, value: Expr, order: Vec<SortKey>, rows: &mut Rows) -> Result<Expr> {
        match rows {
            Rows::Group(_) => {
                let is_first = self.is_first_in_group(Vec::new(), order);
                Ok(self.total(call, AggregateFunction::Min, Some(value.only_if(is_first)), rows))
            }
            Rows::Window(over, calls) if over.frame.is_whole() => {
                let var = self.names.fresh(call.name, value.ty());
                let over = Over { partition: over.partition.clone(), order, frame: Frame::WHOLE };
                calls.push((var, over.call(WindowFunction::FirstValue, Some(value))));
                Ok(var.into())
            }
            Rows::Window(..) => Err(unreadable("MIN or MAX of texts under a collation, over a frame")),
        }
    }

    /// The condition that a row comes first, among those of its group that have the same values of these keys.
    pub(super) fn is_first_in_group(&mut self, keys: Vec<Expr>, order: Vec<SortKey>) -> Expr {
        let place = self.names.fresh("place", Type::Integer);
        self.places_in_groups.insert(place, WindowCall::row_number(keys, order));
        Expr::from(place).equals(Expr::integer(1))
    }

    /// The rows that are about to be grouped, with each place in a group that an aggregate asks for.
    pub(super) fn with_places_in_groups(&self, rows: Plan, keys: &[Var], aggregates: &[(Var, Aggregate)]) -> Plan {
        let mut calls = Vec::new();
        let used: VarSet = aggregates
            .iter()
            .flat_map(|(_, aggregate)| aggregate.exprs())
            .flat_map(|expr| Vec::from_iter(expr.vars().iter()))
            .collect();
        for var in used.iter() {
            if let Some(call) = self.places_in_groups.get(&var) {
                let mut call = call.clone();
                call.partition.extend(keys.iter().copied().map(Expr::from));
                call.order.extend(tie_breakers(&rows, &used));
                calls.push((var, call));
            }
        }
        rows.window(calls)
    }
}

/// Whether a key of a collation is the value itself, perhaps with an order by code points.
fn is_its_own_key(value: &Expr, key: &Expr) -> bool {
    key == value || matches!(key.as_call(), Some((Op::CodePoints, _)))
}

/// A result that is one of the values of a column, and so has its width and its places.
pub fn with_value(column: &SourceColumn, value: Expr) -> SourceColumn {
    SourceColumn { table: None, name: Name::plain(""), expr: value, is_hidden: false, ..column.clone() }
}

fn as_window_function(function: AggregateFunction) -> WindowFunction {
    match function {
        AggregateFunction::Count => WindowFunction::Count,
        // The reader asks for neither an average nor a sample.
        AggregateFunction::Sum | AggregateFunction::Average => WindowFunction::Sum,
        AggregateFunction::Min | AggregateFunction::Sample => WindowFunction::Min,
        AggregateFunction::Max => WindowFunction::Max,
        AggregateFunction::Concat { separator } | AggregateFunction::List { separator, .. } => {
            WindowFunction::Concat { separator }
        }
    }
}
