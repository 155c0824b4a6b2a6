//! With the tables on a server, it gets the largest pieces of a plan that it can express. The store joins those up.

use super::Execution;
use super::relation::{Column, Relation};
use crate::algebra::{Expr, Node, Plan, Rows, Type, Variables};
use crate::backend::session::Sink;
use crate::diagnostic::{Diagnostic, Result, count};
use crate::sql;

impl Execution<'_> {
    /// For work that takes several statements.
    pub fn keep_snapshot(&mut self) {
        self.session.iter_mut().for_each(|session| session.keep_snapshot());
    }

    pub fn on_server(&mut self, sql: &str, types: &[Type], names: &Variables, sink: Sink) -> Result<()> {
        self.log.use_names(names);
        self.query(sql, types, sink)
    }

    fn query(&mut self, sql: &str, types: &[Type], sink: Sink) -> Result<()> {
        let session = self.session.as_mut().ok_or_else(|| Diagnostic::error("internal", "there is no server"))?;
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
        let mut write = |plan: &Plan| sql::generate_values(plan, &vars, dialect, &mut self.names);
        let (sql, rest) = match (write(plan), plan.node()) {
            (Ok(sql), _) => (sql, Expr::TRUE),
            (Err(error), node) if !error.has_code("inexpressible") || matches!(node, Node::Scan(_)) => {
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
        self.query(&sql, &Vec::from_iter(vars.iter().map(|var| var.ty)), &mut |row| {
            columns.iter_mut().zip(row).for_each(|(column, value)| column.push(value.clone()));
            rows += 1;
            limits.check(rows)
        })?;
        let fetched = Relation::new(rows, vars.into_iter().zip(columns.into_iter().map(Column::new)).collect());
        self.filter(fetched, &rest).map(Some)
    }
}
