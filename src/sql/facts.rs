//! A server does not have the facts, so a statement brings those that it reads in its WITH clause.

use super::build::Generator;
use super::render::bracketed;
use crate::algebra::{Expr, Node, Plan, Rows, Table, TableId};
use crate::diagnostic::Result;
use std::collections::{BTreeMap, BTreeSet};

type Needed<'a> = BTreeMap<TableId, (&'a Table, BTreeSet<usize>)>;

impl Generator<'_> {
    pub fn bring_facts<'p>(&mut self, plans: impl Iterator<Item = &'p Plan>) -> Result<()> {
        let mut needed = Needed::new();
        plans.for_each(|plan| collect(plan, &Expr::TRUE, &mut needed));
        for (table, mut rows) in needed.into_values() {
            let Rows::Facts(columns) = &table.rows else { continue };
            // VALUES cannot be empty, and a row that no scan wants does no harm.
            rows.extend(rows.is_empty().then_some(0));
            let rows: Vec<Vec<Expr>> = rows
                .into_iter()
                .map(|row| columns.iter().map(|column| Expr::Value(column[row].clone())).collect())
                .collect();
            let names: Vec<String> = table.columns.iter().map(|column| self.syntax.identifier(&column.name)).collect();
            self.with.push(format!(
                "{} ({}) AS {}",
                self.syntax.identifier(&table.name),
                names.join(", "),
                bracketed(&self.render_values(&rows)?)
            ));
        }
        Ok(())
    }
}

/// `condition` is that of the filter directly above the plan or its join.
fn collect<'a>(plan: &'a Plan, condition: &Expr, needed: &mut Needed<'a>) {
    match plan.node() {
        Node::Scan(scan) => {
            if let Some(rows) = scan.fact_rows(condition) {
                needed.entry(scan.table.id).or_insert((&scan.table, BTreeSet::new())).1.extend(rows);
            }
        }
        Node::Filter { input, condition } => collect(input, condition, needed),
        Node::Join(inputs) => inputs.iter().for_each(|input| collect(input, condition, needed)),
        _ => plan.inputs().for_each(|input| collect(input, &Expr::TRUE, needed)),
    }
}
