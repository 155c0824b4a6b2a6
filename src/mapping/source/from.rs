//! FROM clauses: tables, views, subqueries and joins.

use super::block::Block;
use super::convert::comparable;
use super::reader::{SourceReader, name};
use super::scope::Scope;
use super::table::SourceTable;
use super::unreadable::unreadable;
use crate::algebra::{Expr, LeftJoin, Name, Plan};
use crate::database::{QualifiedName, Relation};
use crate::diagnostic::{Code, Diagnostic, Result, limits};
use gluesql::core::sqlparser::ast::{self, JoinConstraint, JoinOperator, TableFactor};

impl SourceReader<'_> {
    pub(super) fn joined_tables(&mut self, item: &ast::TableWithJoins) -> Result<SourceTable> {
        item.joins.iter().try_fold(self.table(&item.relation)?, |left, join| {
            self.table(&join.relation).and_then(|right| self.join(left, right, &join.join_operator))
        })
    }

    fn join(&mut self, left: SourceTable, right: SourceTable, operator: &JoinOperator) -> Result<SourceTable> {
        // The side that may be missing gets variables for its columns, which are NULL without a match.
        let (mut left, mut right, constraint) = match operator {
            JoinOperator::CrossJoin => (left, right, &JoinConstraint::None),
            JoinOperator::Inner(constraint) => (left, right, constraint),
            JoinOperator::LeftOuter(constraint) => (left, self.settle(right), constraint),
            JoinOperator::RightOuter(constraint) => (self.settle(left), right, constraint),
            _ => return Err(unreadable("a join other than INNER, LEFT, RIGHT or CROSS")),
        };
        let visible = |table: &SourceTable, name: &Name| {
            name.find(
                table
                    .columns
                    .iter()
                    .zip(0..)
                    .filter(|(column, _)| !column.is_hidden)
                    .map(|(column, at)| (&column.name, at)),
            )
            .pop()
        };
        let merged: Vec<Name> = match constraint {
            JoinConstraint::Using(names) => names.iter().map(name).collect(),
            JoinConstraint::Natural if self.catalog.is_inferred => {
                return Err(unreadable("a NATURAL JOIN on columns that are not known"));
            }
            JoinConstraint::Natural => left
                .columns
                .iter()
                .filter(|column| !column.is_hidden && visible(&right, &column.name).is_some())
                .map(|column| column.name.clone())
                .collect(),
            _ => Vec::new(),
        };
        for side in [&mut left, &mut right] {
            let scope = Scope { columns: &side.columns, outer: None };
            let unknown = merged.iter().filter(|name| visible(side, name).is_none());
            let inferred = Vec::from_iter(unknown.filter_map(|name| self.infer_column(&scope, None, name)));
            side.columns.extend(inferred);
        }
        let mut conditions = Vec::new();
        for name in merged {
            let missing = || {
                self.at_word(
                    Diagnostic::error(Code::UnknownColumn, format!("\"{name}\" is not a column of both tables")).into(),
                    &name.text,
                )
            };
            let (a, b): (usize, usize) = visible(&left, &name).zip(visible(&right, &name)).ok_or_else(missing)?;
            conditions.push(
                comparable(left.columns[a].expr.clone(), right.columns[b].expr.clone()).map(|(a, b)| a.equals(b))?,
            );
            if matches!(operator, JoinOperator::RightOuter(_)) {
                &mut left.columns[a]
            } else {
                &mut right.columns[b]
            }
            .is_hidden = true;
        }
        let columns = [left.columns, right.columns].concat();
        if let JoinConstraint::On(condition) = constraint {
            let mut block = Block::new(Plan::unit(), Scope { columns: &columns, outer: None });
            conditions.push(self.condition(condition, &mut block)?);
            if !block.plan.is_unit() {
                return Err(unreadable("a subquery in ON"));
            }
        }
        let condition = Expr::all(conditions);
        let plan = match operator {
            JoinOperator::LeftOuter(_) => {
                Plan::left_join(LeftJoin { left: left.plan, right: right.plan, condition, flag: None })
            }
            JoinOperator::RightOuter(_) => {
                Plan::left_join(LeftJoin { left: right.plan, right: left.plan, condition, flag: None })
            }
            _ => Plan::join([left.plan, right.plan]).filter(condition),
        };
        Ok(SourceTable::new(plan, columns))
    }

    fn table(&mut self, factor: &TableFactor) -> Result<SourceTable> {
        let (table, alias) = match factor {
            TableFactor::Table { name: parts, alias, args: None, .. } => {
                let reference = self.catalog.reference(parts.0.iter().map(name).collect(), self.search_path);
                (self.named_table(&reference)?, alias)
            }
            TableFactor::Derived { lateral: false, subquery, alias } => (self.query(subquery, None)?, alias),
            TableFactor::NestedJoin { table_with_joins, alias } => {
                (self.nested(|reader| reader.joined_tables(table_with_joins))?, alias)
            }
            _ => return Err(unreadable("a function or a lateral subquery in FROM")),
        };
        Ok(match alias {
            Some(alias) => renamed(table, &name(&alias.name), &alias.columns.iter().map(name).collect::<Vec<_>>()),
            None => table,
        })
    }

    fn named_table(&mut self, reference: &QualifiedName) -> Result<SourceTable> {
        self.tables_read += 1;
        if self.tables_read > limits::SOURCE_TABLES {
            return Err(limits::exceeded(format!(
                "this SQL reads more than {} tables and views",
                limits::SOURCE_TABLES
            ))
            .into());
        }
        let named = reference.name.find(self.named_queries.iter().zip(0..).map(|(named, at)| (&named.0, at))).pop();
        if let Some(at) = named.filter(|_| reference.schema.is_none()) {
            // A named query sees only those before it.
            let later = self.named_queries.split_off(at);
            let table = self
                .nested(|reader| reader.query(&later[0].2, None))
                .map(|table| renamed(table, &later[0].0, &later[0].1));
            self.named_queries.extend(later);
            return table;
        }
        if let Some(table) = self.infer_table(reference) {
            return Ok(table);
        }
        match self.catalog.resolve(reference).map_err(|error| self.at_word(error, &reference.name.text))? {
            Relation::Table(table) => Ok(self.scan(table)),
            Relation::View(view) => {
                let hidden = std::mem::take(&mut self.named_queries);
                let outer_path = std::mem::replace(&mut self.search_path, &view.search_path);
                let table = self.nested(|reader| reader.sql(view.query.text(), &view.query));
                self.search_path = outer_path;
                self.named_queries = hidden;
                Ok(renamed(table?, &view.name.name, &view.columns))
            }
        }
    }
}

fn renamed(mut table: SourceTable, alias: &Name, columns: &[Name]) -> SourceTable {
    table.columns.iter_mut().for_each(|column| column.table = Some(alias.clone()));
    table.columns.iter_mut().zip(columns).for_each(|(column, name)| column.name = name.clone());
    table
}
