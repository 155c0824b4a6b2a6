//! A plan that is ready to run, any number of times.

use super::Execution;
use super::gluesql::Attempt;
use super::terms::{Row, Terms};
use crate::algebra::{Evaluator, Expr, Plan, Type, Value, Var, Variables, lower};
use crate::diagnostic::{Code, Result, limits};
use crate::sql::{self, Dialect, Purpose};

const ROWS_BETWEEN_CHECKS: usize = 4_096;
const WAITING_ROWS: usize = 50_000;

type RowSink<'a> = &'a mut dyn FnMut(Row) -> Result<()>;

pub struct Program {
    /// The branches of a union at the top stay apart, so that each keeps its templates.
    parts: Vec<(Plan, Terms)>,
    /// Present if a server can run all of it.
    statement: Option<Statement>,
}

/// One query for all parts. With several, its first column tells the part, and they share the others.
struct Statement {
    query: sql::Statement,
    types: Vec<Type>,
    /// For each part, the variable that each column holds.
    layouts: Vec<Vec<Option<Var>>>,
}

impl Program {
    pub fn new(plan: &Plan, variables: &[Var], server: Option<Dialect>, names: &mut Variables) -> Result<Self> {
        let part = |part: &crate::algebra::Lowered| Ok((part.plan.clone(), Terms::of(part, variables)?));
        let parts = lower(plan, names)?.iter().map(part).collect::<Result<Vec<_>>>()?;
        let statement = match server.map(|dialect| Statement::new(&parts, dialect, names)) {
            Some(Err(error)) if error.has_code(Code::Inexpressible) => None,
            statement => statement.transpose()?,
        };
        Ok(Self { parts, statement })
    }

    /// All answers.
    pub fn rows(&self, execution: &mut Execution, names: &Variables) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        let limits = execution.limits.clone();
        let keep = |rows: &mut Vec<Row>, row| {
            rows.push(row);
            if rows.len().is_multiple_of(ROWS_BETWEEN_CHECKS) { limits.check(rows.len()) } else { Ok(()) }
        };
        if self.run_whole(execution, names, &mut |row| keep(&mut rows, row))? == Attempt::BeyondTheServer {
            rows.clear();
            self.run_parts(execution, names, &mut |row| keep(&mut rows, row))?;
        }
        limits.check(rows.len()).map(|()| rows)
    }

    /// Hands over each answer as it comes. The first ones wait if the server may give up, so that the store can start anew.
    pub fn run(&self, execution: &mut Execution, names: &Variables, sink: RowSink) -> Result<()> {
        let may_abort = self.statement.as_ref().is_some_and(|statement| statement.query.risks.may_abort);
        let mut waiting = Vec::new();
        let mut has_begun = false;
        let attempt = self.run_whole(execution, names, &mut |row| {
            if may_abort && !has_begun && waiting.len() < WAITING_ROWS {
                waiting.push(row);
                return Ok(());
            }
            has_begun = true;
            waiting.drain(..).try_for_each(&mut *sink)?;
            sink(row)
        })?;
        match attempt {
            Attempt::Answered => waiting.into_iter().try_for_each(sink),
            Attempt::BeyondTheServer if !has_begun => self.run_parts(execution, names, sink),
            Attempt::BeyondTheServer => {
                let problem = "a number or a time is beyond those that the server computes with exactly";
                let hint = "the answers so far are not all; with an ORDER BY, the value is met in time to do without the server";
                Err(limits::exceeded(problem.into()).hint(hint).into())
            }
        }
    }

    /// As one statement, if there is a server that can run it.
    fn run_whole(&self, execution: &mut Execution, names: &Variables, sink: RowSink) -> Result<Attempt> {
        let Some(Statement { query, types, layouts }) = &self.statement else { return Ok(Attempt::BeyondTheServer) };
        let evaluator = Evaluator::default();
        let mut room = Vec::new();
        let mut is_first = vec![true; layouts.len()];
        execution.on_server(query, types, names, &mut |values| {
            let part = if layouts.len() > 1 { values[0].as_integer().unwrap_or(0) as usize } else { 0 };
            let column = |var| layouts[part].iter().position(|held| *held == Some(var));
            let row = |var| column(var).map_or(Value::Null, |at| values[at].clone());
            sink(self.parts[part].1.build(&row, std::mem::take(&mut is_first[part]), &evaluator, &mut room)?)
        })
    }

    fn run_parts(&self, execution: &mut Execution, names: &Variables, sink: RowSink) -> Result<()> {
        let evaluator = Evaluator::default();
        let mut room = Vec::new();
        for (plan, terms) in &self.parts {
            let relation = execution.run(plan, names)?;
            for at in 0..relation.len() {
                if at % ROWS_BETWEEN_CHECKS == 0 {
                    execution.limits.check(relation.len())?;
                }
                sink(terms.build(&|var| relation.value(var, at).clone(), at == 0, &evaluator, &mut room)?)?;
            }
        }
        Ok(())
    }
}

impl Statement {
    fn new(parts: &[(Plan, Terms)], dialect: Dialect, names: &mut Variables) -> Result<Self> {
        let tags = usize::from(parts.len() > 1);
        let (mut types, mut layouts) = (vec![Type::Integer; tags], Vec::new());
        for (_, terms) in parts {
            let mut layout = vec![None; types.len()];
            for var in terms.vars().iter() {
                match (tags..types.len()).find(|&at| types[at] == var.ty && layout[at].is_none()) {
                    Some(at) => layout[at] = Some(var),
                    None => {
                        types.push(var.ty);
                        layout.push(Some(var));
                    }
                }
            }
            layouts.push(layout);
        }
        let columns = Vec::from_iter(types.iter().map(|&ty| names.fresh("value", ty)));
        let branches = parts.iter().zip(&layouts).zip(0..).map(|(((plan, _), layout), number)| {
            let value = |at: usize| match layout.get(at) {
                _ if at < tags => Expr::integer(number),
                Some(&Some(var)) => var.into(),
                _ => Expr::Null(types[at]),
            };
            plan.clone().project(columns.iter().enumerate().map(|(at, &column)| (column, value(at))).collect())
        });
        let plan = Plan::union(&columns.iter().copied().collect(), branches);
        Ok(Self { query: sql::statement(&plan, &columns, dialect, Purpose::Guarded, names)?, types, layouts })
    }
}
