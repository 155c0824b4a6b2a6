//! The columns that a SELECT lists, and their names.

use super::block::Block;
use super::column::SourceColumn;
use super::reader::{SourceReader, name};
use super::rows::without_brackets;
use super::table::SourceTable;
use super::unreadable::unreadable;
use crate::algebra::{Expr, Name, SourceDialect, Var};
use crate::diagnostic::{Code, Diagnostic, Result};
use gluesql::core::sqlparser::ast::{self, SelectItem, SetExpr};

impl SourceReader<'_> {
    pub(super) fn select_list(&mut self, items: &[SelectItem], block: &mut Block) -> Result<Vec<SourceColumn>> {
        let mut columns = Vec::new();
        let mut implied = Vec::new();
        for item in items {
            if let SelectItem::UnnamedExpr(expr) = item
                && let Some(name) = self.implied_name(expr)
            {
                implied.push((columns.len(), name));
            }
            columns.extend(self.select_item(item, block)?);
        }
        // Two columns of one name would make an error of `SELECT max(a), max(b)`, whose names nothing uses.
        for (at, name) in &implied {
            let names = columns.iter().map(|column| &column.name).chain(implied.iter().map(|(_, name)| name));
            if columns[*at].name.text.is_empty() && name.find(names.map(|name| (name, ()))).len() == 1 {
                columns[*at].name = name.clone();
            }
        }
        Ok(columns)
    }

    fn select_item(&mut self, item: &SelectItem, block: &mut Block) -> Result<Vec<SourceColumn>> {
        // The inferred columns are not all that a table has, nor in its order.
        let has_all_columns = !self.catalog.is_inferred || self.depth <= 1 || self.depth == self.open_depth;
        match item {
            SelectItem::UnnamedExpr(expr) => {
                let column = self.value_or_quotient(expr, block)?;
                Ok(vec![with_table(column, block.scope.columns)])
            }
            SelectItem::ExprWithAlias { expr, alias } => {
                Ok(vec![SourceColumn { name: name(alias), table: None, ..self.value_or_quotient(expr, block)? }])
            }
            SelectItem::Wildcard(options) | SelectItem::QualifiedWildcard(_, options)
                if *options != Default::default() =>
            {
                Err(unreadable(item))
            }
            SelectItem::Wildcard(_) | SelectItem::QualifiedWildcard(..) if !has_all_columns => {
                Err(unreadable("a * whose columns are not known"))
            }
            SelectItem::Wildcard(_) => {
                let visible = block.scope.columns.iter().filter(|column| !column.is_hidden && !is_pseudo(column));
                Ok(visible.map(|column| with_table(column.clone(), block.scope.columns)).collect())
            }
            SelectItem::QualifiedWildcard(table, _) => {
                self.columns_of(&table.0.last().map_or(Name::plain(""), name), block)
            }
        }
    }

    /// `table.*`.
    fn columns_of(&self, table: &Name, block: &Block) -> Result<Vec<SourceColumn>> {
        let all = block.scope.columns;
        let places = all.iter().enumerate().filter_map(|(at, column)| Some((column.table.as_ref()?, at)));
        let mut columns = Vec::new();
        for at in table.find(places) {
            let mut value = &all[at];
            // SQLite gives a merged column, which stands right before the left one, in the place of that.
            if self.catalog.source_dialect == SourceDialect::Sqlite && value.is_hidden {
                let merged =
                    all[..at].iter().rev().take_while(|other| other.table.is_none() && other.name == value.name);
                value = merged.last().unwrap_or(value);
            }
            columns.push(SourceColumn { is_hidden: false, table: all[at].table.clone(), ..value.clone() });
        }
        if !columns.is_empty() {
            return Ok(columns);
        }
        if block.scope.outer.is_some() {
            return Err(unreadable(format!("{table}.* in a subquery that has no such table")));
        }
        let problem = format!("there is no table \"{table}\" in the FROM clause");
        Err(self.at_word(Diagnostic::error(Code::UnknownTable, problem).into(), &table.text))
    }

    /// The name that the server gives to an expression without AS.
    fn implied_name(&self, expr: &ast::Expr) -> Option<Name> {
        match self.catalog.source_dialect {
            SourceDialect::PostgreSql => postgresql_name(expr),
            SourceDialect::MySql | SourceDialect::Sqlite if matches!(expr, ast::Expr::Function(_)) => {
                Some(Name::plain(&expr.to_string()))
            }
            SourceDialect::MySql
            | SourceDialect::Sqlite
            | SourceDialect::Standard
            | SourceDialect::SqlServer
            | SourceDialect::Oracle
            | SourceDialect::H2 => None,
        }
    }

    /// A new variable for a value, which has its collation, and is of an unknown type if that value is.
    pub(super) fn variable_for(&mut self, column: &SourceColumn) -> Var {
        let name = if column.name.text.is_empty() { "value".into() } else { column.name.text.clone() };
        let var = self.names.fresh(name, column.expr.ty());
        self.inherit(var, std::slice::from_ref(&column.expr));
        var
    }

    /// Makes each column a variable of the plan, and drops the others.
    pub(super) fn settle(&mut self, mut table: SourceTable) -> SourceTable {
        let mut outputs: Vec<(Var, Expr)> = Vec::new();
        for column in &mut table.columns {
            let var = match column.expr.as_var() {
                Some(var) if table.plan.vars().contains(var) => var,
                Some(_) | None => self.variable_for(column),
            };
            let definition = std::mem::replace(&mut column.expr, var.into());
            if outputs.iter().all(|(output, _)| *output != var) {
                outputs.push((var, definition));
            }
        }
        SourceTable::new(table.plan.project(outputs), table.columns)
    }
}

/// Whether it is Oracle's ROWNUM, which `*` does not give.
fn is_pseudo(column: &SourceColumn) -> bool {
    column.table.as_ref().is_some_and(|table| table.text.is_empty())
}

/// A merged column counts as that of the table whose value it has, so that a target can name it so.
fn with_table(mut column: SourceColumn, from: &[SourceColumn]) -> SourceColumn {
    if is_pseudo(&column) {
        column.table = None;
    } else if column.table.is_none() {
        let is_origin = |other: &&SourceColumn| other.is_hidden && other.table.is_some() && other.expr == column.expr;
        column.table = from.iter().find(is_origin).and_then(|origin| origin.table.clone());
    }
    column
}

/// `id::text` is called `id`, and `count(*)` is called `count`.
fn postgresql_name(expr: &ast::Expr) -> Option<Name> {
    match without_brackets(expr) {
        ast::Expr::Identifier(word) => Some(name(word)),
        ast::Expr::CompoundIdentifier(words) => words.last().map(name),
        ast::Expr::Function(function) => function.name.0.last().map(|word| Name::plain(&word.value.to_lowercase())),
        ast::Expr::Cast { expr, .. } | ast::Expr::Collate { expr, .. } => postgresql_name(expr),
        ast::Expr::Case { else_result, .. } => else_result.as_deref().and_then(postgresql_name),
        ast::Expr::Subquery(query) => {
            let SetExpr::Select(select) = &*query.body else { return None };
            match select.projection.first()? {
                SelectItem::UnnamedExpr(expr) => postgresql_name(expr),
                SelectItem::ExprWithAlias { alias, .. } => Some(name(alias)),
                SelectItem::Wildcard(_) | SelectItem::QualifiedWildcard(..) => None,
            }
        }
        _ => None,
    }
}
