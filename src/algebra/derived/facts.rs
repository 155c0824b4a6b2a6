//! The rows of facts are part of the inputs, so a plan can be specialised to them.

use crate::algebra::tree::{Expr, Rows, Scan, Var, VarSet};
use crate::algebra::values::{Evaluator, Kind, Shape, Template, Type, Value, is_iri_safe};
use std::sync::Arc;

/// The most namespaces that are listed for a variable. Comparing lists is quadratic, so more count as unknown.
const MOST_NAMESPACES: usize = 32;

impl Scan {
    /// As [`Self::rows_in`], for a scan of a table of facts. `None` for any other table.
    pub fn fact_rows<'a>(&'a self, condition: &Expr) -> Option<impl Iterator<Item = usize> + use<'a>> {
        let Rows::Facts(columns) = &self.table.rows else { return None };
        Some(self.rows_in(columns, condition))
    }

    /// The numbers of the rows that have the scan's constants, and pass what the condition says about this scan alone.
    pub fn rows_in<'a>(
        &'a self,
        columns: &'a [Arc<Vec<Value>>],
        condition: &Expr,
    ) -> impl Iterator<Item = usize> + use<'a> {
        let condition = self.testable_part(condition);
        let evaluator = Evaluator::default();
        let row_count = columns.first().map_or(0, |column| column.len());
        (0..row_count).filter(move |&row| {
            if !self.has_its_constants(columns, row) {
                return false;
            }
            let value_of = |var: Var| match self.column_of(var) {
                Some(column) => columns[column][row].clone(),
                None => Value::Null,
            };
            // After the evaluator has refused a value, its results cannot be trusted, so the row is kept.
            evaluator.holds(&condition, &value_of) || evaluator.check().is_err()
        })
    }

    /// The conjuncts that can be evaluated ahead of time on a row of this scan.
    fn testable_part(&self, condition: &Expr) -> Expr {
        let vars: VarSet = self.args.iter().filter_map(|(_, arg)| arg.as_var()).collect();
        let is_testable =
            |conjunct: &&Expr| conjunct.uses_only(&vars) && !conjunct.is_volatile() && !conjunct.has_terms();
        Expr::all(condition.conjuncts().iter().filter(is_testable).cloned())
    }

    fn has_its_constants(&self, columns: &[Arc<Vec<Value>>], row: usize) -> bool {
        self.args.iter().all(|(column, arg)| match arg.as_value() {
            Some(constant) => columns[*column][row] == *constant,
            None => true,
        })
    }

    /// Templates that give each text which a variable has in the [`Self::fact_rows`], if it is taken as an IRI.
    /// For `http://ex.org/a` and `http://ex.org/b`, that is `http://ex.org/{text}`. `None` if they are not known.
    pub(super) fn namespaces(&self, var: Var, condition: &Expr) -> Option<Arc<[Arc<Shape>]>> {
        let Rows::Facts(columns) = &self.table.rows else { return None };
        if var.ty != Type::Text {
            return None;
        }
        let values = &columns[self.column_of(var)?];

        let mut namespaces = Vec::new();
        for row in self.rows_in(columns, condition) {
            let namespace = values[row].as_str()?.trim_end_matches(is_iri_safe);
            if namespaces.contains(&namespace) {
                continue;
            }
            if namespaces.len() == MOST_NAMESPACES {
                return None;
            }
            namespaces.push(namespace);
        }
        Some(namespaces.into_iter().map(iris_in).collect())
    }
}

/// The shape of the IRIs that add a local name to this namespace.
fn iris_in(namespace: &str) -> Arc<Shape> {
    let template = Template::new(vec![namespace.into(), "".into()], vec![Type::Text], true);
    Shape::new(Kind::Iri, template)
}
