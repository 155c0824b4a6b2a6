//! Choosing and renaming columns, and computing formulas.
//!
//! GlueSQL aborts a statement on a failed cast or a division by zero, and lacks most of SPARQL's functions. So our
//! evaluator computes every formula.

use super::execution::{Demand, Execution};
use crate::algebra::{Expr, Plan, Value, Var, VarSet};
use crate::backend::gluesql::rows::{Column, Relation};
use crate::backend::gluesql::statement::condition::FORMULA;
use crate::backend::gluesql::statement::{Operand, Read, Source};
use crate::diagnostic::{Result, count};
use std::sync::Arc;

impl<'a> Execution<'a> {
    pub(super) fn project(&mut self, input: &Plan, outputs: &[(Var, Expr)], demand: Demand) -> Result<Source<'a>> {
        let outputs: Vec<&(Var, Expr)> = outputs.iter().filter(|(var, _)| demand.vars.contains(*var)).collect();
        let used = used_vars(outputs.iter().map(|(_, expr)| expr));
        let matching = demand.matching.map(|rows| under_input_names(rows, &outputs));
        let is_set = demand.is_set && !outputs.iter().any(|(_, expr)| expr.is_volatile());
        let below = Demand { vars: &used, matching: matching.as_ref(), limit: demand.limit, is_set };

        let mut source = self.plan(input, below)?;
        if let Source::Table(read) = &mut source
            && let Some(columns) = stored_columns(read, &outputs)
        {
            read.outputs = columns;
            return Ok(source);
        }

        let rows = self.finish(source, below)?.slice(0, demand.limit);
        let mut columns = Vec::with_capacity(outputs.len());
        for (var, expr) in outputs {
            let name = self.log.column_name(*var);
            columns.push((*var, self.compute(&rows, expr, name)));
        }
        Ok(rows.with_columns(columns).into())
    }

    /// The values of an expression in each row. They are called `name`, unless they are a column already.
    pub(super) fn compute(&mut self, rows: &Relation, expr: &Expr, name: Arc<str>) -> Column {
        let expr = expr.without_collation();
        if let Expr::Var(var) = expr
            && let Some(column) = rows.column(*var)
        {
            return column.clone();
        }
        if rows.len() > 0 {
            self.log.outside(FORMULA, |printer| {
                let formula = printer.expr(expr);
                format!("for {} of {}, {name} is {formula}", count(rows.len(), "row"), rows.label())
            });
        }
        let mut values = Vec::with_capacity(rows.len());
        for row in 0..rows.len() {
            values.push(self.evaluator.evaluate(expr, &|var| rows.value(var, row).clone()));
        }
        Column::new(name, expr.ty(), values)
    }

    /// Makes expressions usable in a statement on a source. If one is a formula, a table is read first, with the `needed`
    /// variables, and the formula is computed under the given name.
    pub(super) fn operands(
        &mut self,
        source: Source<'a>,
        exprs: &[&Expr],
        needed: &VarSet,
        name: &str,
    ) -> Result<(Source<'a>, Vec<Operand>)> {
        let vars: Option<Vec<Var>> = exprs.iter().map(|expr| expr.without_collation().as_var()).collect();
        if let Some(vars) = vars {
            return Ok((source, vars.into_iter().map(Operand::Var).collect()));
        }

        let needed = needed.union(&used_vars(exprs.iter().copied()));
        let rows = self.finish(source, Demand::of(&needed))?;
        let mut operands = Vec::new();
        for (at, expr) in exprs.iter().enumerate() {
            operands.push(match expr.without_collation().as_var() {
                Some(var) => Operand::Var(var),
                None => Operand::Computed(self.compute(&rows, expr, format!("{name}{}", at + 1).into())),
            });
        }
        Ok((rows.into(), operands))
    }
}

pub(super) fn used_vars<'e>(exprs: impl IntoIterator<Item = &'e Expr>) -> VarSet {
    let mut vars = VarSet::default();
    for expr in exprs {
        expr.visit_vars(&mut |var| _ = vars.insert(var));
    }
    vars
}

/// The columns of `rows` that are outputs which only rename a variable of the input, each under that variable.
fn under_input_names(rows: &Relation, outputs: &[&(Var, Expr)]) -> Relation {
    let mut columns = Vec::new();
    for (output, expr) in outputs {
        if let Some(input) = expr.as_var()
            && let Some(column) = rows.column(*output)
        {
            columns.push((input, column.clone()));
        }
    }
    Relation::new(rows.len(), columns)
}

/// The table's column for each output. `None` if one of them has to be computed.
fn stored_columns(read: &Read, outputs: &[&(Var, Expr)]) -> Option<Vec<(Var, usize)>> {
    let column_with = |value: &Value| {
        let (at, _) = read.constants.iter().find(|(_, constant)| constant == value)?;
        Some(*at)
    };
    let mut columns = Vec::with_capacity(outputs.len());
    for (var, expr) in outputs {
        let at = match expr.without_collation() {
            Expr::Var(input) => read.position(*input)?,
            // A zero equals a negative zero, and is not the same value.
            Expr::Value(value) if !expr.ty().is_floating() => column_with(value)?,
            Expr::Value(_) | Expr::Null(_) | Expr::Call(_) => return None,
        };
        columns.push((*var, at));
    }
    Some(columns)
}
