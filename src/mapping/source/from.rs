//! The items of a FROM clause: tables, views, WITH queries and subqueries.

use super::column::SourceColumn;
use super::correlation::Correlation;
use super::reader::{SourceReader, name};
use super::scope::Scope;
use super::table::SourceTable;
use super::tail::RowUse;
use super::unreadable::unreadable;
use crate::algebra::{Expr, Name, Plan, SourceDialect};
use crate::database::{Relation, View};
use crate::diagnostic::{Code, Result, limits};
use gluesql::core::sqlparser::ast::{self, JoinOperator, TableFactor};

/// What a subquery in FROM can see.
#[derive(Clone, Copy)]
struct Surroundings<'a> {
    /// The queries around the SELECT.
    outer: Option<&'a Scope<'a>>,
    /// For a lateral subquery: the tables before it, and then those queries.
    lateral: &'a Scope<'a>,
}

impl SourceReader<'_> {
    /// The rows of a FROM clause. Only one table without a join can keep its order.
    pub(super) fn joined_items(
        &mut self,
        items: &[ast::TableWithJoins],
        outer: Option<&Scope>,
        usage: RowUse,
    ) -> Result<SourceTable> {
        if let [only] = items
            && only.joins.is_empty()
        {
            return self.table(&only.relation, Surroundings { outer, lateral: &Scope { columns: &[], outer } }, usage);
        }
        let mut from = SourceTable::new(Plan::unit(), Vec::new());
        for item in items {
            let around = Surroundings { outer, lateral: &Scope { columns: &from.columns, outer } };
            let first = self.table(&item.relation, around, RowUse::Counted)?;
            // In SQLite a comma binds as tightly as JOIN, so a later ON sees the tables before it.
            if self.catalog.source_dialect == SourceDialect::Sqlite {
                let left = self.product(from, first)?;
                from =
                    self.joins(left, &item.joins, Surroundings { outer, lateral: &Scope { columns: &[], outer } })?;
            } else {
                let joined = self.joins(first, &item.joins, around)?;
                from = self.product(from, joined)?;
            }
        }
        Ok(from)
    }

    fn product(&mut self, left: SourceTable, right: SourceTable) -> Result<SourceTable> {
        let plan = Correlation { outer: &left.plan, names: self.names }.join(&right.plan)?;
        Ok(SourceTable::new(plan, [left.columns, right.columns].concat()))
    }

    fn joins(&mut self, mut left: SourceTable, joins: &[ast::Join], around: Surroundings) -> Result<SourceTable> {
        for join in joins {
            let lateral = &Scope { columns: &left.columns, outer: Some(around.lateral) };
            let is_apply = matches!(join.join_operator, JoinOperator::CrossApply | JoinOperator::OuterApply);
            let outer = if is_apply { Some(lateral) } else { around.outer };
            let right = self.table(&join.relation, Surroundings { outer, lateral }, RowUse::Counted)?;
            left = self.join(left, right, &join.join_operator, around.outer)?;
        }
        Ok(left)
    }

    fn table(&mut self, factor: &TableFactor, around: Surroundings, usage: RowUse) -> Result<SourceTable> {
        let (table, alias) = match factor {
            TableFactor::Table { name: parts, alias, args: None, version: None, partitions, .. }
                if partitions.is_empty() =>
            {
                (self.named_table(parts.0.iter().map(name).collect(), around.outer, usage)?, alias)
            }
            TableFactor::Derived { lateral, subquery, alias } => {
                let outer = if *lateral { Some(around.lateral) } else { around.outer };
                let is_open = only_filters(subquery) && alias.as_ref().is_none_or(|alias| alias.columns.is_empty());
                let before = std::mem::replace(&mut self.open_depth, if is_open { self.depth + 1 } else { 0 });
                let table = self.query_with(subquery, outer, usage);
                self.open_depth = before;
                (table?, alias)
            }
            TableFactor::NestedJoin { table_with_joins: item, alias } => {
                let joined = self.nested(|reader| {
                    let first = reader.table(&item.relation, around, RowUse::Counted)?;
                    reader.joins(first, &item.joins, around)
                })?;
                (joined, alias)
            }
            _ => return Err(unreadable("a function or a part of a table in FROM")),
        };
        let Some(alias) = alias else { return Ok(table) };
        let columns: Vec<Name> = alias.columns.iter().map(name).collect();
        Ok(renamed(table, &name(&alias.name), &columns))
    }

    pub(super) fn count_table(&mut self) -> Result<()> {
        self.tables_read += 1;
        if self.tables_read > limits::SOURCE_TABLES {
            let problem = format!("this SQL reads more than {} tables and views", limits::SOURCE_TABLES);
            return Err(limits::exceeded(problem).into());
        }
        Ok(())
    }

    fn named_table(&mut self, parts: Vec<Name>, outer: Option<&Scope>, usage: RowUse) -> Result<SourceTable> {
        self.count_table()?;
        // A name with a schema never means a WITH query.
        if let [bare] = &parts[..]
            && let Some(table) = self.named_query(bare, outer, usage)?
        {
            return Ok(table);
        }
        let may_be_dual = self.may_be_dual(&parts);
        let reference = self.catalog.reference(parts, self.search_path);
        if may_be_dual && self.catalog.resolve(&reference).is_err() {
            return Ok(self.dual());
        }
        match self.catalog.resolve(&reference).map_err(|error| self.at_word(error, &reference.name.text))? {
            Relation::Table(table) => Ok(self.scan(table)),
            Relation::View(view) => self.view(view, usage),
        }
    }

    fn may_be_dual(&self, parts: &[Name]) -> bool {
        let is_dual = match parts {
            [table] => table.text.eq_ignore_ascii_case("dual"),
            [schema, table] => schema.text.eq_ignore_ascii_case("sys") && table.text.eq_ignore_ascii_case("dual"),
            _ => false,
        };
        match self.catalog.source_dialect {
            SourceDialect::Standard | SourceDialect::MySql | SourceDialect::Oracle | SourceDialect::H2 => is_dual,
            SourceDialect::PostgreSql | SourceDialect::Sqlite | SourceDialect::SqlServer => false,
        }
    }

    /// The table of one row. Only Oracle's has a column.
    fn dual(&self) -> SourceTable {
        let mut columns = Vec::new();
        if self.catalog.source_dialect == SourceDialect::Oracle {
            columns.push(SourceColumn::new(Name::plain("DUMMY"), Expr::text("X")));
        }
        renamed(SourceTable::new(Plan::unit(), columns), &Name::plain("DUAL"), &[])
    }

    /// `None` if no WITH query has this name.
    fn named_query(&mut self, bare: &Name, outer: Option<&Scope>, usage: RowUse) -> Result<Option<SourceTable>> {
        let means = |name: &Name| self.is_same_name(bare, name);
        let found = self.named_queries.iter().rposition(|named| means(&named.name));
        if let Some(last_round) = found.and_then(|at| self.named_queries[at].last_round.as_ref()) {
            return Ok(Some(last_round.clone()));
        }
        if self.unfinished_queries.iter().any(means) {
            return Err(unreadable("a WITH query that refers to itself or to a later one"));
        }
        let Some(at) = found else { return Ok(None) };

        // It sees only the queries before it. Where a server lets it see others, their names must not mean tables.
        let later = self.named_queries.split_off(at);
        let named = &later[0];
        let unfinished = self.unfinished_queries.len();
        let all_later = later.iter().map(|named| named.name.clone());
        match self.catalog.source_dialect {
            _ if named.is_recursive => self.unfinished_queries.extend(all_later),
            SourceDialect::Sqlite => self.unfinished_queries.extend(all_later),
            SourceDialect::SqlServer | SourceDialect::Oracle => self.unfinished_queries.push(named.name.clone()),
            SourceDialect::Standard | SourceDialect::PostgreSql | SourceDialect::MySql | SourceDialect::H2 => {}
        }
        let sees_itself = self.unfinished_queries.len() > unfinished;
        let table = self.nested(|reader| {
            if sees_itself && let Some(table) = reader.recursive_query(named)? {
                return Ok(table);
            }
            reader.query_with(&named.query, None, usage)
        });
        let table = table.map(|table| renamed(table, &named.name, &named.columns));
        self.unfinished_queries.truncate(unfinished);
        self.named_queries.extend(later);
        match table {
            Err(error) if outer.is_some() && error.has_code(Code::UnknownColumn) => {
                Err(unreadable("a WITH query that may refer to an outer query"))
            }
            table => table.map(Some),
        }
    }
}

impl<'a> SourceReader<'a> {
    /// A view sees no WITH query of its reader, and has its own search path.
    fn view(&mut self, view: &'a View, usage: RowUse) -> Result<SourceTable> {
        let named_queries = std::mem::take(&mut self.named_queries);
        let unfinished_queries = std::mem::take(&mut self.unfinished_queries);
        let search_path = std::mem::replace(&mut self.search_path, &view.search_path);
        let table = self.nested(|reader| reader.sql_with(view.query.text(), &view.query, usage));
        self.search_path = search_path;
        self.unfinished_queries = unfinished_queries;
        self.named_queries = named_queries;
        Ok(renamed(table?, &view.name.name, &view.columns))
    }
}

/// The table under another name, with other names for its first columns.
pub fn renamed(mut table: SourceTable, alias: &Name, names: &[Name]) -> SourceTable {
    table.columns.retain(|column| !column.is_hidden);
    for column in &mut table.columns {
        column.table = Some(alias.clone());
    }
    for (column, name) in table.columns.iter_mut().zip(names) {
        column.name = name.clone();
    }
    table
}

/// Whether the rows of a query are the same whichever columns it selects.
fn only_filters(query: &ast::Query) -> bool {
    let ast::SetExpr::Select(select) = &*query.body else { return false };
    let has_no_groups = matches!(&select.group_by, ast::GroupByExpr::Expressions(keys, _) if keys.is_empty());
    select.distinct.is_none() && has_no_groups && query.order_by.is_none()
}
