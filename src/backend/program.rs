//! A plan that is ready to run, any number of times.

use super::gluesql::{Attempt, Execution};
use super::terms::{Row, TermBuilder, Terms};
use crate::algebra::{Expr, Plan, Type, Value, Var, VarSet, Variables, lower};
use crate::diagnostic::{Code, Result, limits};
use crate::sql::{self, Dialect, Purpose};

const ROWS_BETWEEN_CHECKS: usize = 4_096;

/// How many answers are held back while a server may still give up its statement.
const WAITING_ROWS: usize = 50_000;

type RowSink<'a> = &'a mut dyn FnMut(Row) -> Result<()>;

/// A query as plans over SQL values, with the way to build its answers from their rows.
pub struct Program {
    /// One part for each branch of a union at the top. They stay apart, so that each keeps its templates.
    parts: Vec<Part>,
    /// Present if a server can run all of it.
    statement: Option<Statement>,
}

/// One lowered plan, and how its rows become answers.
struct Part {
    plan: Plan,
    terms: Terms,
    /// The variables of the plan that the terms need.
    vars: VarSet,
}

/// One query for all parts. With several, its first column has the number of the part, and they share the others.
struct Statement {
    query: sql::Statement,
    types: Vec<Type>,
    /// One for each part.
    layouts: Vec<Layout>,
}

/// For each column of a statement, the variable that it holds in the rows of one part.
type Layout = Vec<Option<Var>>;

impl Program {
    pub fn new(plan: &Plan, variables: &[Var], server: Option<Dialect>, names: &mut Variables) -> Result<Self> {
        let mut parts = Vec::new();
        for lowered in lower(plan, names)? {
            let mut terms = Terms::of(&lowered, variables)?;
            let plan = terms.move_server_calls(lowered.plan, names);
            parts.push(Part { plan, vars: terms.vars(), terms });
        }
        let Some(dialect) = server else { return Ok(Self { parts, statement: None }) };
        let statement = match Statement::new(&parts, dialect, names) {
            Ok(statement) => Some(statement),
            Err(error) if error.has_code(Code::Inexpressible) => None,
            Err(error) => return Err(error),
        };
        Ok(Self { parts, statement })
    }

    /// All answers.
    pub fn rows(&self, execution: &mut Execution, names: &Variables) -> Result<Vec<Row>> {
        let limits = execution.limits.clone();
        let keep = |rows: &mut Vec<Row>, row: Row| {
            rows.push(row);
            if rows.len().is_multiple_of(ROWS_BETWEEN_CHECKS) {
                limits.check(rows.len())?;
            }
            Ok(())
        };

        let mut rows = Vec::new();
        let attempt = self.run_whole(execution, names, &mut |row| keep(&mut rows, row))?;
        if attempt == Attempt::BeyondTheServer {
            rows.clear();
            self.run_parts(execution, names, &mut |row| keep(&mut rows, row))?;
        }
        limits.check(rows.len())?;
        Ok(rows)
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
            for earlier in waiting.drain(..) {
                sink(earlier)?;
            }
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

    /// Runs all parts as one statement, if there is a server that can.
    fn run_whole(&self, execution: &mut Execution, names: &Variables, sink: RowSink) -> Result<Attempt> {
        let Some(Statement { query, types, layouts }) = &self.statement else { return Ok(Attempt::BeyondTheServer) };
        let mut builders: Vec<TermBuilder> = self.parts.iter().map(|part| part.terms.builder()).collect();
        execution.on_server(query, types, names, &mut |values| {
            let part = if layouts.len() > 1 { values[0].as_integer().unwrap_or(0) as usize } else { 0 };
            let value_of = |var: Var| match layouts[part].iter().position(|held| *held == Some(var)) {
                Some(column) => values[column].clone(),
                None => Value::Null,
            };
            sink(builders[part].build(&value_of)?)
        })
    }

    fn run_parts(&self, execution: &mut Execution, names: &Variables, sink: RowSink) -> Result<()> {
        for part in &self.parts {
            let rows = execution.run(&part.plan, &part.vars, names)?;
            let mut builder = part.terms.builder();
            for row in 0..rows.len() {
                if row.is_multiple_of(ROWS_BETWEEN_CHECKS) {
                    execution.limits.check(rows.len())?;
                }
                sink(builder.build(&|var| rows.value(var, row).clone())?)?;
            }
        }
        Ok(())
    }
}

impl Statement {
    fn new(parts: &[Part], dialect: Dialect, names: &mut Variables) -> Result<Self> {
        let is_numbered = parts.len() > 1;
        let mut types = if is_numbered { vec![Type::Integer] } else { Vec::new() };
        let first_shared = types.len();
        let layouts: Vec<Layout> = parts.iter().map(|part| place(&part.vars, &mut types, first_shared)).collect();

        let columns: Vec<Var> = types.iter().map(|&ty| names.fresh("value", ty)).collect();
        let mut branches = Vec::new();
        for (number, (part, layout)) in parts.iter().zip(&layouts).enumerate() {
            let mut outputs = Vec::new();
            for (at, &column) in columns.iter().enumerate() {
                let value = if at < first_shared {
                    Expr::integer(number as i64)
                } else if let Some(Some(var)) = layout.get(at) {
                    Expr::from(*var)
                } else {
                    Expr::Null(column.ty)
                };
                outputs.push((column, value));
            }
            branches.push(part.plan.clone().project(outputs));
        }

        let plan = Plan::union(&columns.iter().copied().collect(), branches);
        let query = sql::statement(&plan, &columns, dialect, Purpose::Guarded, names)?;
        Ok(Self { query, types, layouts })
    }
}

/// Gives each variable the first free column of its type from `first_shared` on, and adds columns where there is none.
fn place(vars: &VarSet, types: &mut Vec<Type>, first_shared: usize) -> Layout {
    let mut layout = vec![None; types.len()];
    for var in vars.iter() {
        match (first_shared..types.len()).find(|&at| types[at] == var.ty && layout[at].is_none()) {
            Some(at) => layout[at] = Some(var),
            None => {
                types.push(var.ty);
                layout.push(Some(var));
            }
        }
    }
    layout
}
