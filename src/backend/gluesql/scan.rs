//! Reading stored tables through indexes, and estimating how many rows a plan gives.

use super::Execution;
use super::index::{Index, hash};
use super::relation::{Column, Relation};
use crate::algebra::{Comparison, Expr, Node, Op, Plan, Rows, Scan, Substitution, Value, Var, VarSet};
use crate::database::TableRows;
use crate::diagnostic::{Code, Diagnostic, Result};
use std::sync::Arc;

/// The share of rows that is guessed to pass a filter.
pub const SELECTIVITY: f64 = 0.4;

/// The columns that are constants or have one of these variables.
fn fixed_columns(scan: &Scan, bound: &VarSet) -> Vec<usize> {
    scan.args.iter().filter(|arg| arg.1.uses_only(bound)).map(|arg| arg.0).collect()
}

impl<'a> Execution<'a> {
    fn stored(&self, scan: &Scan) -> Result<&'a TableRows> {
        self.database.rows(scan.table.id).ok_or_else(|| match &scan.table.rows {
            Rows::Opaque { cause, .. } => (**cause)
                .clone()
                .hint("the embedded store cannot run this source; its SQL can still be printed for a server")
                .into(),
            _ => Diagnostic::error(Code::Internal, "a view was not expanded").into(),
        })
    }

    fn index(&self, scan: &Scan, rows: &TableRows, columns: Vec<usize>) -> Arc<Index> {
        self.indexes.get(scan.table.id, columns, |columns| {
            Index::new(
                rows.count,
                &Vec::from_iter(columns.iter().map(|&at| Column::new(Arc::clone(&rows.columns[at])))),
            )
        })
    }

    /// Takes from a condition what the store knows, or can look up, for the scans among these inputs.
    pub(super) fn push_into_scans(&self, inputs: &[Plan], condition: &Expr) -> (Vec<Plan>, Vec<Expr>) {
        let is_never_null = |var: Var| {
            let is_full = |scan: &Scan| {
                let (rows, column) = self.database.rows(scan.table.id).zip(scan.column_of(var))?;
                Some(!self.indexes.has_nulls(scan.table.id, column, &rows.columns[column]))
            };
            inputs.iter().any(|input| input.as_scan().and_then(is_full) == Some(true))
        };
        let is_scanned = |var: Var| inputs.iter().all(|input| input.as_scan().is_some() || !input.vars().contains(var));
        let (mut constants, mut rest) = (Substitution::default(), Vec::new());
        for conjunct in condition.conjuncts() {
            match conjunct.as_call() {
                Some((Op::IsNotNull, [Expr::Var(var)])) if is_never_null(*var) => {}
                Some((Op::Compare(Comparison::Equal), [Expr::Var(var), constant @ Expr::Value(_)]))
                    if is_scanned(*var) && !constants.contains_key(var) =>
                {
                    constants.insert(*var, constant.clone());
                }
                _ => rest.push(conjunct.clone()),
            }
        }
        let narrow = |input: &Plan| match input.as_scan() {
            Some(scan) if constants.keys().any(|&var| input.vars().contains(var)) => {
                Plan::from(scan.map_args(|arg| arg.substitute(&constants))).define(input.vars(), &constants)
            }
            _ => input.clone(),
        };
        (inputs.iter().map(narrow).collect(), rest)
    }

    /// Few `wanted` rows are looked up by their values.
    pub(super) fn scan(&mut self, scan: &Scan, wanted: Option<&Relation>) -> Result<Relation> {
        self.database.check_known(scan)?;
        let (rows, none) = (self.stored(scan)?, Relation::new(1, Vec::new()));
        let by_constants = self.scan_size(scan, &VarSet::default());
        let wanted = wanted.filter(|wanted| 2.0 * (wanted.len() as f64) < by_constants).unwrap_or(&none);
        let columns = fixed_columns(scan, &wanted.vars());
        let (mut table, mut repeated) = (Relation::new(rows.count, Vec::new()), Vec::new());
        for (column, var) in scan.args.iter().filter_map(|(column, arg)| Some((*column, arg.as_var()?))) {
            match scan.args.iter().find(|arg| arg.1.as_var() == Some(var)).filter(|first| first.0 != column) {
                Some(first) => repeated.push((first.0, column)),
                None => table.columns.push((var, Column::new(Arc::clone(&rows.columns[column])))),
            }
        }
        if columns.is_empty() && repeated.is_empty() {
            self.log.note(|_| format!("scan {}: {} rows", scan.table.name, rows.count));
            return Ok(table);
        }
        let args: Vec<&Expr> = columns.iter().filter_map(|&column| scan.arg(column)).collect();
        let key =
            |row| args.iter().filter_map(move |arg| arg.as_value().or_else(|| Some(wanted.value(arg.as_var()?, row))));
        let keys = (0..wanted.len()).map(|row| hash(key(row)));
        let mut found = self.index(scan, rows, columns.clone()).rows_for_any(keys);
        found.retain(|&row| {
            let cell = |column: usize| &rows.columns[column][row as usize];
            scan.args.iter().all(|(column, arg)| arg.as_value().is_none_or(|constant| cell(*column) == constant))
                && repeated.iter().all(|&(a, b)| !cell(a).is_null() && cell(a) == cell(b))
        });
        self.log.note(|_| format!("look up {}: {} of {} rows", scan.table.describe(columns), found.len(), rows.count));
        Ok(table.take(found))
    }

    fn scan_size(&self, scan: &Scan, bound: &VarSet) -> f64 {
        let (Ok(rows), columns) = (self.stored(scan), fixed_columns(scan, bound)) else { return 0.0 };
        let constants: Vec<&Value> = scan.args.iter().filter_map(|arg| arg.1.as_value()).collect();
        match columns.len() {
            0 => rows.count as f64,
            count if count == constants.len() => self.index(scan, rows, columns).rows(hash(constants)).len() as f64,
            _ if scan.table.keys().any(|key| key.iter().all(|column| columns.contains(column))) => 1.0,
            _ => self.index(scan, rows, columns).rows_per_key(),
        }
    }

    /// The rows that a plan is expected to give for one combination of values of the `bound` variables.
    pub(super) fn estimate(&self, plan: &Plan, bound: &VarSet) -> f64 {
        match plan.node() {
            Node::Scan(scan) => self.scan_size(scan, bound),
            Node::Values { rows, .. } => {
                if plan.vars().is_disjoint(bound) {
                    rows.len() as f64
                } else {
                    1.0
                }
            }
            Node::Project { input, outputs } => {
                let known = outputs.iter().filter(|output| bound.contains(output.0));
                self.estimate(input, &known.flat_map(|output| Vec::from_iter(output.1.vars().iter())).collect())
            }
            Node::Filter { input, .. } => SELECTIVITY * self.estimate(input, bound),
            Node::Union(inputs) => inputs.iter().map(|input| self.estimate(input, bound)).sum(),
            Node::Join(inputs) => {
                let mut bound = bound.clone();
                let first =
                    inputs.iter().map(|input| (self.estimate(input, &bound), input)).min_by(|a, b| a.0.total_cmp(&b.0));
                let Some((size, first)) = first else { return 1.0 };
                bound.extend(first.vars().iter());
                inputs.iter().filter(|input| !input.is(first)).fold(size, |size, input| {
                    let more = self.estimate(input, &bound);
                    bound.extend(input.vars().iter());
                    size * more
                })
            }
            _ => plan.inputs().next().map_or(1.0, |input| self.estimate(input, bound)),
        }
    }
}
