//! A server does not have the facts, so a statement brings those that it reads in its WITH clause.

use crate::algebra::{Expr, Node, Plan, Rows, Table, TableId};
use crate::diagnostic::Result;
use crate::sql::common::layout::bracketed;
use crate::sql::generator::state::Generator;
use std::collections::{BTreeMap, BTreeSet};

/// The rows of a table of facts that the scans of a statement may want.
struct NeededRows<'a> {
    table: &'a Table,
    rows: BTreeSet<usize>,
}

type Needed<'a> = BTreeMap<TableId, NeededRows<'a>>;

impl Generator<'_> {
    /// Adds a query to the WITH clause for each table of facts that the plans read.
    pub fn bring_facts<'p>(&mut self, plans: impl Iterator<Item = &'p Plan>) -> Result<()> {
        let mut needed = Needed::new();
        for plan in plans {
            collect(plan, &Expr::TRUE, &mut needed);
        }
        for NeededRows { table, rows } in needed.into_values() {
            self.bring_rows(table, rows)?;
        }
        Ok(())
    }

    fn bring_rows(&mut self, table: &Table, mut rows: BTreeSet<usize>) -> Result<()> {
        let Rows::Facts(columns) = &table.rows else { return Ok(()) };
        // VALUES cannot be empty, and a row that no scan wants does no harm.
        if rows.is_empty() {
            rows.insert(0);
        }
        let mut cells: Vec<Vec<Expr>> = Vec::with_capacity(rows.len());
        for row in rows {
            cells.push(columns.iter().map(|column| Expr::Value(column[row].clone())).collect());
        }

        let name = self.syntax.identifier(&table.name);
        let column_names: Vec<String> =
            table.columns.iter().map(|column| self.syntax.identifier(&column.name)).collect();
        let values = self.render_values(&cells)?;
        self.with.push(format!("{} ({}) AS {}", name, column_names.join(", "), bracketed(&values)));
        Ok(())
    }
}

/// Notes the facts that the scans of a plan need. `condition` is that of the filter directly above the plan or its
/// join.
fn collect<'a>(plan: &'a Plan, condition: &Expr, needed: &mut Needed<'a>) {
    match plan.node() {
        Node::Scan(scan) => {
            if let Some(rows) = scan.fact_rows(condition) {
                let none_yet = NeededRows { table: &scan.table, rows: BTreeSet::new() };
                needed.entry(scan.table.id).or_insert(none_yet).rows.extend(rows);
            }
        }
        Node::Filter { input, condition } => collect(input, condition, needed),
        Node::Join(inputs) => {
            for input in inputs {
                collect(input, condition, needed);
            }
        }
        _ => {
            for input in plan.inputs() {
                collect(input, &Expr::TRUE, needed);
            }
        }
    }
}
