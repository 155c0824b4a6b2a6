//! How the clauses of a SELECT compare, order and unite the values of columns.

use super::column::SourceColumn;
use super::convert::{common_type, comparable, convert};
use super::reader::SourceReader;
use crate::algebra::{Comparison, Expr, Type};
use crate::diagnostic::Result;

impl SourceReader<'_> {
    /// A value that is identical just where the server takes the column's values for equal.
    pub(super) fn equality_key(&mut self, column: &SourceColumn) -> Result<Expr> {
        Ok(column.expr.clone())
    }

    /// A value whose order is that which the server gives to the column.
    pub(super) fn order_key(&mut self, column: &SourceColumn) -> Result<Expr> {
        self.check_order(&column.expr)?;
        Ok(column.expr.clone())
    }

    pub(super) fn compare_values(
        &mut self,
        a: &SourceColumn,
        comparison: Comparison,
        b: &SourceColumn,
    ) -> Result<Expr> {
        if comparison.is_ordering() {
            self.check_order(&a.expr)?;
            self.check_order(&b.expr)?;
        }
        let (a, b) = comparable(a.expr.clone(), b.expr.clone())?;
        Ok(a.compare(comparison, b))
    }

    /// The columns with the one type that a UNION gives them.
    pub(super) fn unify(&mut self, mut columns: Vec<SourceColumn>) -> Result<Vec<SourceColumn>> {
        let values = common_type(columns.iter().map(|column| column.expr.clone()).collect())?;
        let has_one_width = columns.iter().all(|column| column.width == columns[0].width);
        let is_flag = columns.iter().all(|column| column.is_flag);
        for (column, value) in columns.iter_mut().zip(values) {
            column.expr = value;
            column.is_flag = is_flag;
            if !has_one_width {
                column.width = None;
            }
        }
        Ok(columns)
    }

    pub(super) fn as_condition(&mut self, value: SourceColumn) -> Result<Expr> {
        convert(value.expr, Type::Boolean)
    }
}
