//! GROUP BY and its aggregates, in one statement if GlueSQL can compute them all exactly.

use super::execution::{Demand, Execution};
use super::project::used_vars;
use crate::algebra::{Aggregate, AggregateFunction, Arithmetic, Expr, NARROW_DIGITS, Plan, Type, Value, Var, VarSet};
use crate::backend::gluesql::rows::{Column, Relation, first_rows, unique_name};
use crate::backend::gluesql::statement::condition::ODD_NUMBER;
use crate::backend::gluesql::statement::{Clauses, Input, Operand, Source};
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use gluesql::core::ast::{self, CountArgExpr, Expr as Sql};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// An aggregate of the plan, with its argument ready for a statement.
struct Output<'p> {
    var: Var,
    aggregate: &'p Aggregate,
    /// `None` for `COUNT(*)`.
    argument: Option<Operand>,
}

impl Output<'_> {
    /// What SQL calls the aggregate, and so the name of its column.
    fn name(&self) -> Arc<str> {
        let name = match self.aggregate.function {
            AggregateFunction::Count => "count",
            AggregateFunction::Sum => "sum",
            AggregateFunction::Average => "avg",
            AggregateFunction::Min | AggregateFunction::Sample => "min",
            AggregateFunction::Max => "max",
            AggregateFunction::Concat { .. } | AggregateFunction::List { .. } => "concat",
        };
        name.into()
    }

    /// Why GlueSQL does not get this aggregate. `None` if it does.
    fn obstacle(&self, source: &Source) -> Option<&'static str> {
        let argument = self.argument.as_ref()?;
        match self.aggregate.function {
            AggregateFunction::Count | AggregateFunction::Average => None,
            AggregateFunction::Concat { .. } | AggregateFunction::List { .. } => {
                Some("has no aggregate that concatenates")
            }
            _ if argument.profile(source).has_odd_numbers => Some(ODD_NUMBER),
            AggregateFunction::Sum if !has_room_for_sum(&argument.values(source)) => {
                Some("would round so large a sum, or abort on it")
            }
            AggregateFunction::Sum | AggregateFunction::Min | AggregateFunction::Max | AggregateFunction::Sample => {
                None
            }
        }
    }

    fn sql(&self, input: &mut Input) -> Result<Sql> {
        let argument = self.argument.as_ref().map(|argument| input.operand(argument));
        let function = match (&self.aggregate.function, argument) {
            (_, None) => ast::AggregateFunction::Count(CountArgExpr::Wildcard),
            (AggregateFunction::Count, Some(value)) => ast::AggregateFunction::Count(CountArgExpr::Expr(value)),
            (AggregateFunction::Sum, Some(value)) => ast::AggregateFunction::Sum(value),
            (AggregateFunction::Min | AggregateFunction::Sample, Some(value)) => ast::AggregateFunction::Min(value),
            (AggregateFunction::Max, Some(value)) => ast::AggregateFunction::Max(value),
            (
                AggregateFunction::Average | AggregateFunction::Concat { .. } | AggregateFunction::List { .. },
                Some(_),
            ) => return Err(not_lowered()),
        };
        Ok(Sql::Aggregate(Box::new(ast::Aggregate::new(function, self.aggregate.distinct))))
    }
}

impl Execution<'_> {
    pub(super) fn group(&mut self, input: &Plan, keys: &[Var], aggregates: &[(Var, Aggregate)]) -> Result<Relation> {
        let arguments: Vec<Option<Expr>> = aggregates.iter().map(|(_, aggregate)| argument(aggregate)).collect();
        let exprs: Vec<&Expr> = arguments.iter().flatten().collect();
        let key_vars: VarSet = keys.iter().copied().collect();
        let used = key_vars.union(&used_vars(aggregates.iter().flat_map(|(_, aggregate)| aggregate.exprs())));

        let source = self.plan(input, Demand::of(&used))?;
        let (source, operands) = self.operands(source, &exprs, &used, "argument")?;
        let mut operands = operands.into_iter();
        let mut outputs = Vec::new();
        for ((var, aggregate), expr) in aggregates.iter().zip(&arguments) {
            let argument = if expr.is_some() { operands.next() } else { None };
            outputs.push(Output { var: *var, aggregate, argument });
        }

        match outputs.iter().find_map(|output| output.obstacle(&source)) {
            None => self.group_in_gluesql(&source, keys, &outputs),
            Some(reason) => {
                let rows = self.finish(source, Demand::of(&used))?;
                let groups = self.group_outside(&rows, keys, &outputs)?;
                Ok(self.log.made_outside(groups, reason, |printer| match keys {
                    [] => format!("the aggregates of {}", rows.label()),
                    _ => format!("{} grouped by ({})", rows.label(), printer.vars(keys.iter().copied())),
                }))
            }
        }
    }

    fn group_in_gluesql(&mut self, source: &Source, keys: &[Var], outputs: &[Output]) -> Result<Relation> {
        let mut clauses = Clauses::default();
        let mut input = Input::new(source, &mut clauses.conditions);
        // The variable and the name of each value in the SELECT list.
        let mut selected: Vec<(Var, Arc<str>)> = Vec::new();
        let mut select = |var: Var, value: Sql, name: Arc<str>, clauses: &mut Clauses| {
            let name = unique_name(&name, |name| selected.iter().any(|(_, earlier)| &**earlier == name));
            clauses.select(value, &name);
            selected.push((var, name));
        };

        for &key in keys {
            let name = input.field_of(key).unwrap_or_else(|| "unbound".into());
            let value = input.column(key);
            clauses.group_by.push(value.clone());
            select(key, value, name, &mut clauses);
        }
        for output in outputs {
            select(output.var, output.sql(&mut input)?, output.name(), &mut clauses);
        }
        // Without keys there is one group, and only an aggregate makes SQL give it.
        if selected.is_empty() {
            let count = ast::Aggregate::count(CountArgExpr::Wildcard, false);
            clauses.select(Sql::Aggregate(Box::new(count)), "");
        }

        let outcome = self.runner().run(clauses, input, None)?;
        let mut columns = Vec::new();
        for (position, (var, name)) in selected.into_iter().enumerate() {
            // GlueSQL gives an integer for a sum of integers, where the plan may expect a decimal.
            let values: Vec<Value> = outcome.values(position, var.ty)?.iter().map(|value| value.cast(var.ty)).collect();
            columns.push((var, Column::new(name, var.ty, values)));
        }
        Ok(Relation::new(outcome.len(), columns).labelled(outcome.label))
    }

    fn group_outside(&mut self, rows: &Relation, keys: &[Var], outputs: &[Output]) -> Result<Relation> {
        let source = Source::Result(rows.clone());
        let key: Vec<Column> = keys.iter().map(|&var| Operand::Var(var).values(&source)).collect();
        let firsts = if keys.is_empty() { vec![0] } else { first_rows(rows.len(), &key) };

        let key_of = |row: usize| key.iter().map(|column| column.get(row)).collect::<Vec<&Value>>();
        let mut members: FxHashMap<Vec<&Value>, Vec<usize>> = FxHashMap::default();
        for row in 0..rows.len() {
            members.entry(key_of(row)).or_default().push(row);
        }
        let groups: Vec<Vec<usize>> =
            firsts.iter().map(|&first| members.remove(&key_of(first as usize)).unwrap_or_default()).collect();

        let firsts = firsts.into();
        let mut columns: Vec<(Var, Column)> = Vec::new();
        for (&var, column) in keys.iter().zip(&key) {
            columns.push((var, column.take(&firsts)));
        }
        for output in outputs {
            let argument = output.argument.as_ref().map(|argument| argument.values(&source));
            let mut results = Vec::with_capacity(groups.len());
            let order = self.sort_columns(rows, output.aggregate.order());
            for group in &groups {
                let mut group = group.clone();
                order.sort(&mut group);
                let result = match &argument {
                    Some(argument) => self.combine(output.aggregate, group.iter().map(|&row| argument.get(row)))?,
                    None => Value::Integer(group.len() as i64),
                };
                results.push(result.cast(output.var.ty));
            }
            columns.push((output.var, Column::new(output.name(), output.var.ty, results)));
        }
        Ok(Relation::new(groups.len(), columns))
    }

    /// The aggregate of the values of one group.
    fn combine<'v>(&self, aggregate: &Aggregate, values: impl Iterator<Item = &'v Value>) -> Result<Value> {
        let mut values: Vec<&Value> = values.filter(|value| !value.is_null()).collect();
        if aggregate.distinct {
            let mut seen = FxHashSet::default();
            values.retain(|value| seen.insert(*value));
        }
        if values.is_empty() && aggregate.function != AggregateFunction::Count {
            return Ok(Value::Null);
        }

        let each = values.iter().copied();
        let result = match &aggregate.function {
            AggregateFunction::Count => Some(Value::Integer(values.len() as i64)),
            AggregateFunction::Sum => {
                let add = |sum: Value, value: Value| self.evaluator.arithmetic(Arithmetic::Add, &sum, &value);
                each.cloned().reduce(|sum, value| add(sum, value).unwrap_or_default())
            }
            AggregateFunction::Min | AggregateFunction::Sample => each.min().cloned(),
            AggregateFunction::Max => each.max().cloned(),
            AggregateFunction::Concat { separator } | AggregateFunction::List { separator, .. } => {
                let texts: Vec<&str> = each.filter_map(Value::as_str).collect();
                Some(Value::text(texts.join(separator)))
            }
            AggregateFunction::Average => return Err(not_lowered()),
        };
        Ok(result.unwrap_or_default())
    }
}

/// What an aggregate is taken over. `None` stands for the rows themselves, as in `COUNT(*)`.
fn argument(aggregate: &Aggregate) -> Option<Expr> {
    let counts_rows = aggregate.function == AggregateFunction::Count && !aggregate.distinct;
    match &aggregate.arg {
        None | Some(Expr::Value(_)) if counts_rows => None,
        None => Some(Expr::TRUE),
        Some(argument) => Some(argument.clone()),
    }
}

/// Whether GlueSQL can add these values exactly. It aborts past 64 bits, and rounds a decimal of more than 28 digits.
fn has_room_for_sum(values: &Column) -> bool {
    let mut integers: u128 = 0;
    let mut greatest_decimal = rust_decimal::Decimal::ZERO;
    let mut places = 0;
    for value in values.iter() {
        if let Value::Integer(integer) = value {
            integers += u128::from(integer.unsigned_abs());
        } else if let Value::Decimal(decimal) = value {
            greatest_decimal = greatest_decimal.max(decimal.abs());
            places = places.max(decimal.scale());
        }
    }
    if values.ty != Type::Decimal {
        return integers <= i64::MAX as u128;
    }
    let digits = |number: u128| number.checked_ilog10().map_or(0, |exponent| exponent + 1);
    let whole_digits = digits(greatest_decimal.trunc().mantissa().unsigned_abs());
    whole_digits + places + digits(values.len() as u128) <= NARROW_DIGITS
}

fn not_lowered() -> Error {
    Diagnostic::error(Code::Internal, "an aggregate was not lowered").into()
}
