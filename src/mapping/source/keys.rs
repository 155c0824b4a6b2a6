//! How the clauses of a SELECT compare, order and unite the values of columns.

use super::coerce::Padding;
use super::collate::KeyUse;
use super::column::{SourceColumn, TextType};
use super::reader::SourceReader;
use crate::algebra::Expr;
use crate::diagnostic::Result;

impl SourceReader<'_> {
    /// A value that is identical just where the server takes the column's values for equal.
    pub(super) fn equality_key(&mut self, column: &SourceColumn) -> Result<Expr> {
        self.key(&column.expr, KeyUse::Equality)
    }

    /// A value whose order is that which the server gives to the column.
    pub(super) fn order_key(&mut self, column: &SourceColumn) -> Result<Expr> {
        self.key(&column.expr, KeyUse::Order)
    }

    /// The columns with the one type that a UNION gives them.
    pub(super) fn unify(&mut self, mut columns: Vec<SourceColumn>) -> Result<Vec<SourceColumn>> {
        let values = self.unified(&columns)?;
        let padding = self.padding(&columns)?;
        let has_one_scale = columns.iter().all(|column| self.scale(column) == self.scale(&columns[0]));
        let is_flag = columns.iter().all(|column| column.is_flag);
        let most_scale = self.most_scale_among(&columns);
        let has_64_bits = columns.iter().any(|column| self.is_bigint(column));
        let is_varchar = self.unite_as_varchar(&columns);
        for (column, value) in columns.iter_mut().zip(values) {
            column.expr = value;
            column.is_flag = is_flag;
            column.most_scale = most_scale;
            column.has_64_bits = Some(has_64_bits);
            if is_varchar {
                column.text_type = TextType::Varchar;
            }
            if !has_one_scale {
                column.scale = None;
            }
            column.text_type = if column.text_type == TextType::Literal { TextType::Text } else { column.text_type };
            match padding {
                Padding::Width(width) => column.width = width,
                Padding::Own if column.width.is_some() => {
                    column.expr = self.sealed(column.padded());
                    column.width = None;
                }
                Padding::Own => {}
            }
        }
        Ok(columns)
    }

    pub(super) fn as_condition(&mut self, value: SourceColumn) -> Result<Expr> {
        self.truth(value.expr)
    }
}
