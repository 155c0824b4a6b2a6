//! The rows of facts are part of the inputs, so a plan can be specialised to them.

use crate::algebra::values::is_iri_safe;
use crate::algebra::{Evaluator, Expr, Kind, Rows, Scan, Shape, Template, Type, Value, Var};
use std::sync::Arc;

/// Comparing lists is quadratic, so more count as unknown.
const MOST_NAMESPACES: usize = 32;

impl Scan {
    /// For a table of facts: as [`Self::rows_in`].
    pub fn fact_rows<'a>(&'a self, condition: &Expr) -> Option<impl Iterator<Item = usize> + use<'a>> {
        if let Rows::Facts(columns) = &self.table.rows { Some(self.rows_in(columns, condition)) } else { None }
    }

    /// The rows that have the scan's constants, and pass what the condition says about it alone.
    pub fn rows_in<'a>(
        &'a self,
        columns: &'a [Arc<Vec<Value>>],
        condition: &Expr,
    ) -> impl Iterator<Item = usize> + use<'a> {
        let vars = self.args.iter().filter_map(|arg| arg.1.as_var()).collect();
        let is_own = |conjunct: &&Expr| conjunct.uses_only(&vars) && !conjunct.is_volatile() && !conjunct.has_terms();
        let (own, evaluator) = (Expr::all(condition.conjuncts().iter().filter(is_own).cloned()), Evaluator::default());
        (0..columns.first().map_or(0, |column| column.len())).filter(move |&row| {
            let value = |var: Var| self.column_of(var).map_or(Value::Null, |column| columns[column][row].clone());
            self.args.iter().all(|(column, arg)| arg.as_value().is_none_or(|wanted| columns[*column][row] == *wanted))
                && (evaluator.holds(&own, &value) || evaluator.check().is_err())
        })
    }

    /// Templates that give each text which a variable has in those rows, if it is taken as an IRI.
    pub(super) fn namespaces(&self, var: Var, condition: &Expr) -> Option<Arc<[Arc<Shape>]>> {
        let Rows::Facts(columns) = &self.table.rows else { return None };
        let (values, mut namespaces) = (&columns[self.column_of(var).filter(|_| var.ty == Type::Text)?], Vec::new());
        for row in self.fact_rows(condition)? {
            let namespace = values[row].as_str()?.trim_end_matches(is_iri_safe);
            if !namespaces.contains(&namespace) {
                namespaces.push(Some(namespace).filter(|_| namespaces.len() < MOST_NAMESPACES)?);
            }
        }
        let shape =
            |namespace| Shape::new(Kind::Iri, Template::new(vec![namespace, "".into()], vec![Type::Text], true));
        Some(namespaces.into_iter().map(Into::into).map(shape).collect())
    }
}
