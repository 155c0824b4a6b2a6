//! Clauses in which a name may mean a column of the FROM clause or one that the query selects.

use super::block::Block;
use super::column::SourceColumn;
use super::reader::SourceReader;
use super::scope::Scope;
use super::unreadable::unreadable;
use crate::algebra::{Expr, Name, SourceDialect};
use crate::diagnostic::Result;
use gluesql::core::sqlparser::ast;

impl SourceReader<'_> {
    /// Reads an expression in which a name means a selected column only if no table has it, as in GROUP BY.
    pub(super) fn with_aliases_last(
        &mut self,
        expr: &ast::Expr,
        selected: &[SourceColumn],
        block: &mut Block,
    ) -> Result<SourceColumn> {
        let mut columns = block.scope.columns.to_vec();
        for column in selected {
            if !self.has_column(block.scope.columns, &column.name) {
                columns.push(SourceColumn { table: None, ..column.clone() });
            }
        }
        block.with_columns(&columns, |block| self.named_expr(expr, block))
    }

    /// Reads an expression in which a selected column hides a table's column of its name, but not from an aggregate.
    pub(super) fn with_aliases_first(
        &mut self,
        expr: &ast::Expr,
        selected: &[SourceColumn],
        block: &mut Block,
    ) -> Result<SourceColumn> {
        let hiding: Vec<SourceColumn> =
            selected.iter().filter(|alias| self.hides(alias, block.scope.columns)).cloned().collect();
        if hiding.is_empty() || !self.uses_outside_aggregates(expr, &hiding, selected, block)? {
            return self.with_aliases_last(expr, selected, block);
        }
        let columns = self.aliases_first(&hiding, selected, block.scope.columns);
        block.with_columns(&columns, |block| self.named_expr(expr, block))
    }

    /// Finds out where an expression uses the names of these aliases, by reading it with stand-ins for them.
    fn uses_outside_aggregates(
        &mut self,
        expr: &ast::Expr,
        hiding: &[SourceColumn],
        selected: &[SourceColumn],
        block: &Block,
    ) -> Result<bool> {
        // The second reading counts against the limit, since subqueries within it double too.
        self.count_table()?;
        let mut stand_ins = hiding.to_vec();
        for column in &mut stand_ins {
            column.expr = self.names.fresh(column.name.text.clone(), column.expr.ty()).into();
        }
        let columns = self.aliases_first(&stand_ins, selected, block.scope.columns);
        let mut trial = Block::new(block.plan.clone(), Scope { columns: &columns, outer: block.scope.outer });
        trial.aggregates = Some(Vec::new());
        let warnings = self.warnings.len();
        let value = self.expr(expr, &mut trial)?;
        self.warnings.truncate(warnings);

        let uses_stand_in = |expr: &Expr| {
            let needed = trial.subqueries.needed_for(&expr.vars());
            stand_ins.iter().any(|column| !column.expr.vars().is_disjoint(&needed))
        };
        let is_outside = uses_stand_in(&value);
        let is_inside = trial.aggregates.iter().flatten().any(|(_, aggregate)| aggregate.exprs().any(uses_stand_in));
        if is_outside && is_inside {
            return Err(unreadable("a name that means an alias outside an aggregate, and a column within one"));
        }
        Ok(is_outside)
    }

    /// The value of a HAVING clause, in a query with these keys of GROUP BY.
    pub(super) fn having(
        &mut self,
        condition: &ast::Expr,
        selected: &[SourceColumn],
        keys: &[SourceColumn],
        block: &mut Block,
    ) -> Result<Expr> {
        let value = match self.catalog.source_dialect {
            SourceDialect::MySql => {
                // A column that is a key comes before an alias, and any other column after it.
                let is_key = |name: &Name| {
                    let column = block.scope.own(None, name);
                    matches!(column, Ok(Some(column)) if keys.iter().any(|key| key.expr == column.expr))
                };
                let aliases: Vec<SourceColumn> =
                    selected.iter().filter(|alias| !is_key(&alias.name)).cloned().collect();
                self.with_aliases_first(condition, &aliases, block)?
            }
            SourceDialect::Sqlite | SourceDialect::H2 => self.with_aliases_last(condition, selected, block)?,
            SourceDialect::Standard | SourceDialect::PostgreSql | SourceDialect::SqlServer | SourceDialect::Oracle => {
                self.named_expr(condition, block)?
            }
        };
        self.as_condition(value)
    }

    fn has_column(&self, columns: &[SourceColumn], name: &Name) -> bool {
        !matches!(self.column_among(columns, None, name), Ok(None))
    }

    /// Whether a selected column has the name of another value of the FROM clause.
    fn hides(&self, alias: &SourceColumn, from: &[SourceColumn]) -> bool {
        match self.column_among(from, None, &alias.name) {
            _ if alias.name.text.is_empty() => false,
            Ok(Some(column)) => column.expr != alias.expr,
            Ok(None) => false,
            Err(_) => true,
        }
    }

    /// The columns of a scope in which only a qualified name finds what the `hiding` aliases hide.
    fn aliases_first(
        &self,
        hiding: &[SourceColumn],
        selected: &[SourceColumn],
        from: &[SourceColumn],
    ) -> Vec<SourceColumn> {
        let mut columns = from.to_vec();
        for column in &mut columns {
            column.is_hidden |= self.has_column(hiding, &column.name);
        }
        let new = selected.iter().filter(|alias| !self.has_column(from, &alias.name));
        columns.extend(hiding.iter().chain(new).map(|alias| SourceColumn { table: None, ..alias.clone() }));
        columns
    }
}
