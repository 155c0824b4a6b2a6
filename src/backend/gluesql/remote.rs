//! With the tables on a server, it gets the largest pieces of a plan that it can express. The store joins those up.

use super::Execution;
use super::relation::{Column, Relation};
use crate::algebra::{Expr, Node, Plan, Rows, Type, Variables};
use crate::backend::session::Sink;
use crate::diagnostic::{Code, Diagnostic, Error, Result, count};
use crate::sql::{self, Precondition, Purpose, Statement};

/// How a statement has ended.
#[derive(PartialEq, Eq)]
pub enum Attempt {
    Answered,
    /// The server cannot compute exactly with some value, so the rows are not complete.
    BeyondTheServer,
}

fn is_overflow(error: &Error) -> bool {
    error.diagnostics().iter().any(|problem| problem.is_overflow)
}

impl Execution<'_> {
    /// For work that takes several statements.
    pub fn keep_snapshot(&mut self) {
        self.session.iter_mut().for_each(|session| session.keep_snapshot());
    }

    pub fn on_server(
        &mut self,
        statement: &Statement,
        types: &[Type],
        names: &Variables,
        sink: Sink,
    ) -> Result<Attempt> {
        self.log.use_names(names);
        self.attempt(statement, types, sink)
    }

    fn attempt(&mut self, statement: &Statement, types: &[Type], sink: Sink) -> Result<Attempt> {
        if self.meets(statement.risks.precondition)? {
            match self.query(&statement.sql, types, sink) {
                Ok(()) => return Ok(Attempt::Answered),
                Err(error) if statement.risks.may_abort && is_overflow(&error) => {}
                Err(error) => return Err(error),
            }
        }
        self.log.note(|_| "the server cannot compute exactly with these values, so the store does that".into());
        self.purpose = Purpose::Careful;
        Ok(Attempt::BeyondTheServer)
    }

    /// Whether the live database, if there is one, is such that a statement is exact.
    pub fn meets(&mut self, precondition: Option<Precondition>) -> Result<bool> {
        let (Some(precondition), Some(session)) = (precondition, &mut self.session) else { return Ok(true) };
        let mut holds = false;
        session.query(precondition.query, &[Type::Boolean], &self.limits, &mut |row| {
            holds = row[0].as_boolean() == Some(true);
            Ok(())
        })?;
        Ok(holds)
    }

    fn query(&mut self, sql: &str, types: &[Type], sink: Sink) -> Result<()> {
        let session = self.session.as_mut().ok_or_else(|| Diagnostic::error(Code::Internal, "there is no server"))?;
        let mut rows = 0;
        session.query(sql, types, &self.limits, &mut |row| sink(row).map(|()| rows += 1))?;
        self.log.server = Some(session.dialect().name());
        self.log.note(|_| format!("{} from the server for\n{sql}", count(rows, "row")));
        Ok(())
    }

    /// Nothing if the operator at the top is left to the store.
    pub(super) fn fetch(&mut self, plan: &Plan) -> Result<Option<Relation>> {
        let Some(dialect) = self.session.as_ref().map(|session| session.dialect()) else { return Ok(None) };
        let is_here = |scan: &crate::algebra::Scan| matches!(scan.table.rows, Rows::Facts(_));
        if plan.as_scan().is_some_and(is_here) || matches!(plan.node(), Node::Values { .. }) {
            return Ok(None);
        }
        let vars = Vec::from_iter(plan.vars().iter());
        let mut write = |plan: &Plan| sql::statement(plan, &vars, dialect, self.purpose, &mut self.names);
        let (statement, rest) = match (write(plan), plan.node()) {
            (Ok(statement), _) => (statement, Expr::TRUE),
            (Err(error), node) if !error.has_code(Code::Inexpressible) || matches!(node, Node::Scan(_)) => {
                return Err(error);
            }
            (_, Node::Filter { input, condition }) if write(input).is_ok() => {
                let conjuncts = condition.conjuncts().iter().cloned();
                let (theirs, ours): (Vec<Expr>, Vec<Expr>) =
                    conjuncts.partition(|conjunct| write(&input.clone().filter(conjunct.clone())).is_ok());
                (write(&input.clone().filter(Expr::all(theirs)))?, Expr::all(ours))
            }
            _ => return Ok(None),
        };
        let (mut columns, mut rows, limits) = (vec![Vec::new(); vars.len()], 0, self.limits.clone());
        let attempt = self.attempt(&statement, &Vec::from_iter(vars.iter().map(|var| var.ty)), &mut |row| {
            columns.iter_mut().zip(row).for_each(|(column, value)| column.push(value.clone()));
            rows += 1;
            limits.check(rows)
        })?;
        if attempt == Attempt::BeyondTheServer {
            return self.fetch(plan);
        }
        let fetched = Relation::new(rows, vars.into_iter().zip(columns.into_iter().map(Column::new)).collect());
        self.filter(fetched, &rest).map(Some)
    }
}
