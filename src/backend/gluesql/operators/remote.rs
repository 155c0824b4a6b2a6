//! With the tables on a server, it gets the largest pieces of a plan that it can express. The store joins those up.

use super::execution::{Demand, Execution};
use crate::algebra::{Expr, Node, Plan, Rows, Type, Value, Var, Variables};
use crate::backend::gluesql::log::Operation;
use crate::backend::gluesql::rows::{Column, Relation};
use crate::backend::session::Sink;
use crate::diagnostic::{Code, Diagnostic, Error, Result, timed};
use crate::sql::{self, Dialect, Precondition, Purpose, Statement};

/// How a statement has ended.
#[derive(PartialEq, Eq)]
pub enum Attempt {
    Answered,
    /// The server cannot compute exactly with some value, so the rows are not complete.
    BeyondTheServer,
}

/// Where the rows of a server's statement go.
#[derive(Clone, Copy)]
enum Destination {
    Answers,
    /// A result that the store goes on with.
    Store,
}

/// The part of an operator that a server can run.
struct Piece {
    statement: Statement,
    /// The conditions that the store still has to test on its rows.
    conditions: Vec<Expr>,
}

fn is_overflow(error: &Error) -> bool {
    error.diagnostics().iter().any(|problem| problem.is_overflow)
}

impl Execution<'_> {
    /// Makes all later statements see the same state of the live database.
    pub(super) fn keep_snapshot(&mut self) {
        if let Some(session) = &mut self.session {
            session.keep_snapshot();
        }
    }

    /// Runs the statement for a whole query on the live database.
    pub fn on_server(
        &mut self,
        statement: &Statement,
        types: &[Type],
        names: &Variables,
        sink: Sink,
    ) -> Result<Attempt> {
        self.log.use_names(names);
        self.attempt(statement, types, Destination::Answers, sink)
    }

    fn attempt(
        &mut self,
        statement: &Statement,
        types: &[Type],
        destination: Destination,
        sink: Sink,
    ) -> Result<Attempt> {
        if self.meets(statement.risks.precondition)? {
            match self.query(&statement.sql, types, destination, sink) {
                Ok(()) => return Ok(Attempt::Answered),
                Err(error) if statement.risks.may_abort && is_overflow(&error) => {}
                Err(error) => return Err(error),
            }
        }
        self.log.record(|_| Operation::BeyondTheServer);
        self.purpose = Purpose::Careful;
        Ok(Attempt::BeyondTheServer)
    }

    /// Asks the live database whether it meets the precondition of a statement. True if either of the two is missing.
    pub fn meets(&mut self, precondition: Option<Precondition>) -> Result<bool> {
        let (Some(precondition), Some(session)) = (precondition, &mut self.session) else { return Ok(true) };
        let mut holds = false;
        session.query(precondition.query, &[Type::Boolean], &self.limits, &mut |row| {
            holds = row[0].as_boolean() == Some(true);
            Ok(())
        })?;
        Ok(holds)
    }

    fn query(&mut self, sql: &str, types: &[Type], destination: Destination, sink: Sink) -> Result<()> {
        let Some(session) = &mut self.session else {
            return Err(Diagnostic::error(Code::Internal, "there is no server").into());
        };
        let mut rows = 0;
        let mut count_and_pass_on = |row: &[Value]| {
            rows += 1;
            sink(row)
        };
        let (outcome, milliseconds) = timed(|| session.query(sql, types, &self.limits, &mut count_and_pass_on));
        outcome?;

        self.log.server = Some(session.dialect().name());
        let result = match destination {
            Destination::Answers => None,
            Destination::Store => Some(self.log.next_label(rows)),
        };
        self.log.record(|_| Operation::OnServer { sql: sql.to_owned(), rows, result, milliseconds });
        Ok(())
    }

    /// The rows of a plan from the live database. `None` if the operator at its top is left to the store.
    pub(super) fn fetch(&mut self, plan: &Plan) -> Result<Option<Relation>> {
        let Some(session) = &self.session else { return Ok(None) };
        let reads_facts = plan.as_scan().is_some_and(|scan| matches!(scan.table.rows, Rows::Facts(_)));
        if reads_facts || matches!(plan.node(), Node::Values { .. }) {
            return Ok(None);
        }
        let vars: Vec<Var> = plan.vars().iter().collect();
        let Some(piece) = self.piece(plan, &vars, session.dialect())? else { return Ok(None) };
        let Some(rows) = self.fetch_rows(&piece.statement, &vars)? else {
            // The statements are more careful now, and leave more to the store.
            return self.fetch(plan);
        };
        let demand = Demand::of(plan.vars());
        let source = self.filter(rows.into(), piece.conditions, demand)?;
        self.finish(source, demand).map(Some)
    }

    /// `None` if the server cannot express the operator at the top of the plan.
    fn piece(&mut self, plan: &Plan, vars: &[Var], dialect: Dialect) -> Result<Option<Piece>> {
        let mut write = |plan: &Plan| sql::statement(plan, vars, dialect, self.purpose, &mut self.names);
        match write(plan) {
            Ok(statement) => return Ok(Some(Piece { statement, conditions: Vec::new() })),
            Err(error) if !error.has_code(Code::Inexpressible) || plan.as_scan().is_some() => return Err(error),
            Err(_) => {}
        }

        let Node::Filter { input, condition } = plan.node() else { return Ok(None) };
        if write(input).is_err() {
            return Ok(None);
        }
        let is_expressible = |conjunct: &Expr| write(&input.clone().filter(conjunct.clone())).is_ok();
        let (on_server, conditions): (Vec<Expr>, Vec<Expr>) =
            condition.conjuncts().iter().cloned().partition(is_expressible);
        let statement = write(&input.clone().filter(Expr::all(on_server)))?;
        Ok(Some(Piece { statement, conditions }))
    }

    /// `None` if the server cannot compute the statement exactly.
    fn fetch_rows(&mut self, statement: &Statement, vars: &[Var]) -> Result<Option<Relation>> {
        let types: Vec<Type> = vars.iter().map(|var| var.ty).collect();
        let limits = self.limits.clone();
        let mut values = vec![Vec::new(); vars.len()];
        let mut rows = 0;
        let attempt = self.attempt(statement, &types, Destination::Store, &mut |row| {
            for (column, value) in values.iter_mut().zip(row) {
                column.push(value.clone());
            }
            rows += 1;
            limits.check(rows)
        })?;
        if attempt == Attempt::BeyondTheServer {
            return Ok(None);
        }

        let mut columns = Vec::new();
        for (&var, values) in vars.iter().zip(values) {
            columns.push((var, Column::new(self.log.column_name(var), var.ty, values)));
        }
        let label = self.log.last_label();
        Ok(Some(Relation::new(rows, columns).labelled(label)))
    }
}
