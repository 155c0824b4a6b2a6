//! The embedded store. A plan becomes a series of small GlueSQL statements over plain tables.
//!
//! GlueSQL runs the filters, joins, aggregates and sorting. It has no UNION and no recursion, joins subqueries by nested
//! loops, and aborts on a failed cast; so this module joins its results up, and the evaluator computes scalar formulas.

mod aggregate;
mod index;
mod join;
mod log;
mod relation;
mod remote;
mod scan;
mod statements;
mod store;

pub use index::Indexes;
pub use log::Log;
pub use remote::Attempt;

use super::{Limits, Session};
use crate::algebra::{Aggregate, AggregateFunction, Evaluator, Expr, Node, Plan, Type, Value, Var, Variables};
use crate::database::Database;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::sql::Purpose;
use relation::{Column, Relation};
use rustc_hash::FxHashMap;

pub struct Execution<'a> {
    database: &'a Database,
    indexes: &'a Indexes,
    evaluator: Evaluator,
    /// The results of the parts that several operators share. Each plan is kept, so that its identity stays its own.
    done: FxHashMap<usize, (Plan, Relation)>,
    /// Present if the tables are on a server.
    session: Option<Box<dyn Session>>,
    /// Of the statements for that server.
    purpose: Purpose,
    /// Those of the plan, for writing SQL.
    names: Variables,
    pub log: Log,
    pub limits: Limits,
}

/// What the operator above needs. An input may give more.
#[derive(Clone, Copy, Default)]
struct Demand<'r> {
    /// Only the rows that agree with one of these on the variables that both have.
    matching: Option<&'r Relation>,
    limit: Option<usize>,
    /// Whether duplicates make no difference.
    is_set: bool,
}

impl<'a> Execution<'a> {
    pub fn new(
        database: &'a Database,
        indexes: &'a Indexes,
        session: Option<Box<dyn Session>>,
        limits: Limits,
    ) -> Self {
        let (evaluator, done, names, log) = Default::default();
        Self { database, indexes, evaluator, done, session, purpose: Purpose::Guarded, names, log, limits }
    }

    /// For another plan in the same session.
    pub fn restart(&mut self, limits: Limits) {
        self.limits = limits;
        self.done.clear();
    }

    /// The plan must have no terms in it.
    pub fn run(&mut self, plan: &Plan, names: &Variables) -> Result<Relation> {
        self.log.use_names(names);
        if self.session.is_some() {
            self.keep_snapshot();
            self.names = names.clone();
        }
        let relation = self.plan(plan, Demand::default())?;
        self.evaluator.check().map(|()| relation)
    }

    fn plan(&mut self, plan: &Plan, demand: Demand) -> Result<Relation> {
        self.limits.check(0)?;
        let demand =
            Demand { matching: demand.matching.filter(|rows| !rows.vars().is_disjoint(plan.vars())), ..demand };
        let whole = Demand { limit: None, ..demand };
        if let Some(fetched) = self.fetch(plan)? {
            return Ok(fetched);
        }
        Ok(match plan.node() {
            Node::Scan(scan) => self.scan(scan, demand.matching)?,
            Node::Values { vars, rows } => {
                let column = |at: usize| {
                    Column::new(Vec::from_iter(
                        rows.iter().map(|row| self.evaluator.evaluate(&row[at], &|_| Value::Null)),
                    ))
                };
                Relation::new(rows.len(), vars.iter().enumerate().map(|(at, &var)| (var, column(at))).collect())
            }
            Node::Filter { input, condition } => self.join(input.operands(), condition, whole)?,
            Node::Join(inputs) => self.join(inputs, &Expr::TRUE, whole)?,
            Node::LeftJoin(join) => self.left_join(join, demand)?,
            Node::Project { input, outputs } => self.project(input, outputs, demand)?,
            Node::Union(inputs) => {
                let (mut parts, mut count) = (Vec::new(), 0);
                for input in inputs {
                    if demand.limit.is_none_or(|limit| count < limit) {
                        parts.push(self.plan(input, demand)?);
                        count += parts[parts.len() - 1].len();
                        self.limits.check(count)?;
                    }
                }
                Relation::concat(plan.vars().iter(), &parts)
            }
            Node::Distinct(input) => {
                self.plan(input, Demand { is_set: true, ..whole }).map(|rows| self.distinct(&rows))?
            }
            Node::Order { input, keys } => {
                let rows = self.plan(input, whole)?;
                let columns = keys.iter().map(|key| (self.sort_key(&rows, &key.expr), key.descending)).collect();
                self.log.note(|printer| format!("sort {} rows by {}", rows.len(), printer.sort_keys(keys)));
                rows.take(statements::order(rows.len(), columns)?)
            }
            Node::Slice { .. } | Node::Group { .. } | Node::Closure(_) | Node::Triple(_) => self.independent(plan)?,
        })
    }

    /// An operator whose result does not depend on what is asked of it.
    fn independent(&mut self, plan: &Plan) -> Result<Relation> {
        if let Some((_, known)) = self.done.get(&plan.identity()) {
            return Ok(known.clone());
        }
        let result = match plan.node() {
            Node::Slice { input, offset, limit } => {
                // No relation has more rows than a `usize` counts.
                let rows = |count: u64| usize::try_from(count).unwrap_or(usize::MAX);
                let needed = limit.map(|limit| rows(limit.saturating_add(*offset)));
                self.plan(input, Demand { limit: needed, ..Demand::default() })?.slice(rows(*offset), limit.map(rows))
            }
            Node::Group { input, keys, aggregates } => {
                self.plan(input, Demand::default()).and_then(|rows| self.group(&rows, keys, aggregates))?
            }
            Node::Closure(closure) => self.closure(closure)?,
            _ => return Err(Diagnostic::error(Code::Internal, "a triple pattern was not unfolded").into()),
        };
        self.done.insert(plan.identity(), (plan.clone(), result.clone()));
        Ok(result)
    }

    fn project(&mut self, input: &Plan, outputs: &[(Var, Expr)], demand: Demand) -> Result<Relation> {
        let passed = |rows: &Relation| {
            outputs.iter().filter_map(|(var, expr)| Some((expr.as_var()?, rows.column(*var)?.clone()))).collect()
        };
        let matching = demand.matching.map(|rows| Relation::new(rows.len(), passed(rows)));
        let is_set = demand.is_set && !outputs.iter().any(|output| output.1.is_volatile());
        let rows = self.plan(input, Demand { matching: matching.as_ref(), is_set, ..demand })?.slice(0, demand.limit);
        Ok(Relation::new(rows.len(), outputs.iter().map(|(var, expr)| (*var, self.compute(&rows, expr))).collect()))
    }

    fn compute(&mut self, rows: &Relation, expr: &Expr) -> Column {
        let expr = expr.without_collation();
        self.log.note_formula(expr);
        rows.compute(expr, &self.evaluator)
    }

    /// GlueSQL has no wide numbers, so it sorts their ranks.
    fn sort_key(&mut self, rows: &Relation, expr: &Expr) -> Column {
        let column = self.compute(rows, expr);
        if expr.ty().is_exact() && column.has_wide_numbers(rows.len()) { column.ranks(rows.len()) } else { column }
    }

    fn passing(&mut self, rows: &Relation, condition: &Expr) -> Result<Vec<u32>> {
        let kept = statements::filter(rows, condition, |expr| self.compute(rows, expr))?;
        self.log
            .note(|printer| format!("filter {} rows by {}: {} rows", rows.len(), printer.expr(condition), kept.len()));
        Ok(kept)
    }

    fn filter(&mut self, rows: Relation, condition: &Expr) -> Result<Relation> {
        Ok(if *condition == Expr::TRUE || rows.len() == 0 { rows } else { rows.take(self.passing(&rows, condition)?) })
    }

    fn distinct(&mut self, rows: &Relation) -> Relation {
        let firsts = index::first_rows(rows.len(), &Vec::from_iter(rows.columns.iter().map(|column| &column.1)));
        self.log.note(|_| format!("distinct of {} rows: {} rows", rows.len(), firsts.len()));
        rows.take(firsts)
    }

    fn group(&mut self, rows: &Relation, keys: &[Var], aggregates: &[(Var, Aggregate)]) -> Result<Relation> {
        let key: Vec<Column> = keys.iter().map(|&var| self.compute(rows, &var.into())).collect();
        let firsts = if keys.is_empty() { vec![0] } else { index::first_rows(rows.len(), &Vec::from_iter(&key)) };
        let packed = store::Field::GroupKey(key.clone());
        let groups: FxHashMap<_, usize> =
            firsts.iter().enumerate().map(|(at, &row)| (packed.get(row as usize), at)).collect();
        self.log.note(|printer| {
            format!("group {} rows by ({}): {} rows", rows.len(), printer.vars(keys.iter().copied()), firsts.len())
        });
        let mut result = Relation::new(rows.len(), keys.iter().copied().zip(key.clone()).collect()).take(firsts);
        for (var, aggregate) in aggregates {
            let mut results =
                vec![
                    if aggregate.function == AggregateFunction::Count { Value::Integer(0) } else { Value::Null };
                    result.len()
                ];
            for (row, value) in self.aggregate(rows, &key, aggregate, var.ty)? {
                results[groups[&packed.get(row as usize)]] = value;
            }
            result.columns.push((*var, Column::new(results)));
        }
        Ok(result)
    }

    /// For each group that has a value: one of its rows, and the result.
    fn aggregate(
        &mut self,
        rows: &Relation,
        key: &[Column],
        aggregate: &Aggregate,
        ty: Type,
    ) -> Result<Vec<(u32, Value)>> {
        let arg = aggregate.arg.clone().unwrap_or(Expr::TRUE);
        let is_sum = aggregate.function == AggregateFunction::Sum;
        // A sum of integers that overflows would abort the statement.
        let wide_type = if is_sum { arg.ty().max(Type::Decimal) } else { arg.ty() };
        let values = self.compute(rows, &arg.cast(wide_type));
        let is_too_wide = wide_type.is_exact()
            && (values.has_wide_numbers(rows.len()) || is_sum && !aggregate::has_room_for_sum(&values, rows.len()));
        if matches!(aggregate.function, AggregateFunction::Concat { .. }) {
            self.log
                .note(|_| "concatenate the values of each group, outside GlueSQL, which has no such aggregate".into());
        } else if is_too_wide {
            self.log.note(|_| "aggregate the values of each group, outside GlueSQL, whose numbers are shorter".into());
        } else {
            let function = &aggregate.function;
            return statements::aggregate(rows.len(), key.to_vec(), values, function, aggregate.distinct, ty);
        }
        let results = self.aggregate_outside(rows.len(), key, &values, aggregate)?;
        Ok(results.into_iter().map(|(row, value)| (row, value.cast(ty))).collect())
    }
}
