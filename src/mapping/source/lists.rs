//! The aggregates that join texts: `string_agg`, `group_concat` and `listagg`.

use super::aggregate::Rows;
use super::block::Block;
use super::call_parts::CallParts;
use super::collate::KeyUse;
use super::column::SourceColumn;
use super::longest::TextUnit;
use super::reader::SourceReader;
use super::unreadable::unreadable;
use crate::algebra::{AggregateFunction, Expr, SortKey, SourceDialect, Type};
use crate::database::MySqlProduct;
use crate::diagnostic::Result;
use gluesql::core::sqlparser::ast;
use std::sync::Arc;

impl SourceReader<'_> {
    pub(super) fn list(
        &mut self,
        call: &CallParts,
        filter: Expr,
        rows: &mut Rows,
        block: &mut Block,
    ) -> Result<SourceColumn> {
        let (parts, separator) = self.parts_and_separator(call, block)?;
        let mut values = Vec::new();
        let mut texts = Vec::new();
        for part in parts {
            let value = self.named_expr(part, block)?;
            texts.push(self.listed_text(&value)?);
            values.push(value);
        }
        let text = Expr::concat(texts.clone()).only_if(filter.clone());

        let mut order = Vec::new();
        for key in call.order {
            let is_position = matches!(key.expr, ast::Expr::Value(ast::Value::Number(..)));
            if is_position {
                return Err(call.unknown_form());
            }
            let value = self.named_expr(&key.expr, block)?;
            order.extend(self.sort_keys(&value, key, &block.plan)?);
        }
        if call.order.is_empty() && block.has_ordered_input {
            return Err(unreadable("a list in the order of a subquery"));
        }

        let list = if call.distinct {
            self.distinct_list(call, &values, text, separator, order, rows)?
        } else if order.is_empty() {
            self.total(call, AggregateFunction::Concat { separator }, Some(text), rows)
        } else {
            self.total(call, AggregateFunction::List { separator, order }, Some(text), rows)
        };
        if let Some(var) = list.as_var() {
            // The list has the collation of a text that is computed from its parts.
            texts.push(Expr::text(","));
            self.inherit(var, &[Expr::concat(texts)]);
        }
        Ok(SourceColumn::from(match self.longest_list() {
            Some(bytes) => self.refused_beyond(call.name, list, bytes, TextUnit::Bytes),
            None => list,
        }))
    }

    /// The arguments that make one member of the list, and what stands between two members.
    fn parts_and_separator<'s>(
        &mut self,
        call: &'s CallParts,
        block: &mut Block,
    ) -> Result<(&'s [&'s ast::Expr], Arc<str>)> {
        let dialect = self.dialect();
        let written = call.separator.map(|text| ast::Expr::Value(text.clone()));
        let (parts, separator) = match (&call.args[..], &written) {
            ([_, ..], _) if dialect == SourceDialect::MySql => (&call.args[..], written.as_ref()),
            ([_], _) if call.name != "string_agg" => (&call.args[..], written.as_ref()),
            // MySQL and SQLite differ in what the second argument of GROUP_CONCAT is.
            ([_, separator], None) if call.name != "group_concat" || dialect == SourceDialect::Sqlite => {
                (&call.args[..1], Some(*separator))
            }
            _ => return Err(call.unknown_form()),
        };
        let separator = match separator {
            Some(separator) => self.expr(separator, block)?,
            None if call.name == "group_concat" => Expr::text(","),
            None if dialect == SourceDialect::H2 => return Err(call.unknown_form()),
            None => Expr::text(""),
        };
        match separator.as_str() {
            Some(separator) => Ok((parts, separator.into())),
            None if matches!(separator, Expr::Null(_)) => Ok((parts, "".into())),
            None => Err(unreadable("a list with a computed separator")),
        }
    }

    fn listed_text(&self, value: &SourceColumn) -> Result<Expr> {
        let is_text = value.expr.ty() == Type::Text;
        match self.dialect() {
            SourceDialect::PostgreSql if !is_text => Err(unreadable("a list of what is no text")),
            SourceDialect::SqlServer | SourceDialect::Oracle | SourceDialect::H2 if is_text => Ok(value.padded()),
            _ => self.text_of(value),
        }
    }

    /// A list with the first of each set of equal values.
    fn distinct_list(
        &mut self,
        call: &CallParts,
        values: &[SourceColumn],
        text: Expr,
        separator: Arc<str>,
        mut order: Vec<SortKey>,
        rows: &mut Rows,
    ) -> Result<Expr> {
        let mut keys = vec![text.clone().null_test()];
        for value in values {
            keys.push(self.key(&value.expr, KeyUse::Equality)?);
            // These servers find the repeats by sorting, and the list is left in that order.
            if call.order.is_empty() && matches!(self.dialect(), SourceDialect::PostgreSql | SourceDialect::MySql) {
                order.push(SortKey { expr: self.key(&value.expr, KeyUse::Order)?, descending: false });
            }
        }
        if order.is_empty() && keys[1..].iter().eq(values.iter().map(|value| &value.expr)) {
            return Ok(self.total(call, AggregateFunction::Concat { separator }, Some(text), rows));
        }
        let is_first = self.is_first_in_group(keys, Vec::new());
        Ok(self.total(call, AggregateFunction::List { separator, order }, Some(text.only_if(is_first)), rows))
    }

    /// The bytes after which the server cuts a list or fails, unless it is set up otherwise.
    fn longest_list(&self) -> Option<usize> {
        match self.dialect() {
            SourceDialect::MySql if self.catalog.server.product == Some(MySqlProduct::MariaDb) => Some(1 << 20),
            SourceDialect::MySql => Some(1024),
            SourceDialect::Oracle => Some(4000),
            SourceDialect::SqlServer => Some(8000),
            SourceDialect::Standard | SourceDialect::PostgreSql | SourceDialect::Sqlite | SourceDialect::H2 => None,
        }
    }
}
