//! Queries, their FROM clauses and their set operations.

use super::expression::{Block, common_type, comparable};
use super::scope::{Scope, SourceColumn};
use super::{SourceReader, SourceTable, name, unreadable};
use crate::algebra::{Expr, LeftJoin, Name, Plan, SortKey, Var, VarSet};
use crate::database::{QualifiedName, Relation};
use crate::diagnostic::{Diagnostic, Result, limits};
use gluesql::core::sqlparser::ast::{
    self, JoinConstraint, JoinOperator, SelectItem, SetExpr, SetOperator, SetQuantifier, TableFactor,
};

impl SourceReader<'_> {
    pub(super) fn query(&mut self, query: &ast::Query, outer: Option<&Scope>) -> Result<SourceTable> {
        self.ordered_query(query, outer, false)
    }

    /// Without a slice, the order of a source means nothing.
    pub(super) fn ordered_query(
        &mut self,
        query: &ast::Query,
        outer: Option<&Scope>,
        keeps_order: bool,
    ) -> Result<SourceTable> {
        if query.fetch.is_some()
            || !query.limit_by.is_empty()
            || query.for_clause.is_some()
            || query.with.as_ref().is_some_and(|with| with.recursive)
        {
            return Err(unreadable("FETCH, FOR or WITH RECURSIVE"));
        }
        let known = self.named_queries.len();
        for named in query.with.iter().flat_map(|with| &with.cte_tables) {
            self.named_queries.push((
                name(&named.alias.name),
                named.alias.columns.iter().map(name).collect(),
                (*named.query).clone(),
            ));
        }
        let is_sliced = query.limit.is_some() || query.offset.is_some();
        let table = self.nested(|reader| match is_sliced || keeps_order {
            true => reader.body(&query.body, None).and_then(|table| reader.slice(table, query)).or_else(|error| {
                let (widened, added) = with_keys_selected(query).ok_or(error)?;
                let mut table = reader.body(&widened.body, None)?;
                let kept = table.columns.len() - added;
                table = reader.slice(table, &widened)?;
                table.columns.truncate(kept);
                Ok(table)
            }),
            false => reader.body(&query.body, outer),
        });
        self.named_queries.truncate(known);
        table
    }

    fn slice(&mut self, table: SourceTable, query: &ast::Query) -> Result<SourceTable> {
        let count = |expr: &ast::Expr| {
            expr.to_string().parse::<usize>().map_err(|_| unreadable("a LIMIT or OFFSET that is no number"))
        };
        let mut keys = Vec::new();
        for key in query.order_by.iter().flat_map(|order| &order.exprs) {
            let mut block = Block::new(table.plan.clone(), Scope { columns: &table.columns, outer: None });
            let expr = match key
                .expr
                .to_string()
                .parse::<usize>()
                .ok()
                .and_then(|number| table.columns.get(number.checked_sub(1)?))
            {
                Some(column) => column.expr.clone(),
                None => self
                    .expr(&key.expr, &mut block)
                    .ok()
                    .filter(|_| block.plan.is(&table.plan))
                    .ok_or_else(|| unreadable("an ORDER BY on what it does not select"))?,
            };
            let descending = key.asc == Some(false);
            let nulls_first = key.nulls_first.unwrap_or(descending != self.catalog.is_mysql);
            keys.push(SortKey {
                expr: expr.clone().null_test().assuming(table.plan.non_null()),
                descending: nulls_first,
            });
            keys.push(SortKey { expr, descending });
        }
        let (offset, limit) = (
            query.offset.as_ref().map(|offset| count(&offset.value)).transpose()?,
            query.limit.as_ref().map(count).transpose()?,
        );
        Ok(SourceTable { plan: table.plan.order(keys).slice(offset.unwrap_or(0), limit), ..table })
    }

    fn body(&mut self, body: &SetExpr, outer: Option<&Scope>) -> Result<SourceTable> {
        match body {
            SetExpr::Select(select) => self.select(select, outer),
            SetExpr::Query(query) => self.query(query, outer),
            SetExpr::SetOperation { op, set_quantifier, left, right } => {
                let (left, right) = self.nested(|reader| Ok((reader.body(left, None)?, reader.body(right, None)?)))?;
                match (op, set_quantifier) {
                    (SetOperator::Union, SetQuantifier::All) => self.union(vec![left, right]),
                    (SetOperator::Union, SetQuantifier::None | SetQuantifier::Distinct) => {
                        self.union(vec![left, right]).map(|table| self.distinct(table))
                    }
                    (_, SetQuantifier::None | SetQuantifier::Distinct) => {
                        self.compare_sets(left, right, *op == SetOperator::Intersect)
                    }
                    _ => Err(unreadable(format!("{op} {set_quantifier}"))),
                }
            }
            SetExpr::Values(values) => {
                let mut row = |row: &Vec<ast::Expr>| {
                    let mut block = Block::new(Plan::unit(), Scope { columns: &[], outer: None });
                    let cells = row.iter().zip(1..).map(|(cell, at)| {
                        Ok(SourceColumn::new(Name::plain(&format!("column{at}")), self.expr(cell, &mut block)?))
                    });
                    cells.collect::<Result<_>>().map(|columns| SourceTable::new(block.plan, columns))
                };
                let rows = values.rows.iter().map(&mut row).collect::<Result<_>>()?;
                self.union(rows)
            }
            _ => Err(unreadable("a statement that is no SELECT")),
        }
    }

    fn union(&mut self, tables: Vec<SourceTable>) -> Result<SourceTable> {
        let width = tables[0].columns.len();
        if tables.iter().any(|table| table.columns.len() != width) {
            return Err(
                Diagnostic::error("sql-syntax", "the parts of this query have different numbers of columns").into()
            );
        }
        let (mut columns, mut outputs) = (Vec::new(), vec![Vec::new(); tables.len()]);
        for (at, first) in tables[0].columns.iter().enumerate() {
            let exprs = common_type(tables.iter().map(|table| table.columns[at].expr.clone()).collect())?;
            let var = self.names.fresh(first.name.text.clone(), exprs[0].ty());
            outputs.iter_mut().zip(exprs).for_each(|(outputs, expr)| outputs.push((var, expr)));
            let width = first.width.filter(|_| tables.iter().all(|table| table.columns[at].width == first.width));
            columns.push(SourceColumn { width, ..SourceColumn::new(first.name.clone(), var.into()) });
        }
        let vars: VarSet = outputs[0].iter().map(|output| output.0).collect();
        Ok(SourceTable::new(
            Plan::union(&vars, tables.into_iter().zip(outputs).map(|(table, outputs)| table.plan.project(outputs))),
            columns,
        ))
    }

    /// INTERSECT and EXCEPT, for which NULL equals NULL.
    fn compare_sets(&mut self, left: SourceTable, right: SourceTable, keeps_matches: bool) -> Result<SourceTable> {
        self.union(vec![left.clone(), right.clone()])?;
        let same = |(a, b): (&SourceColumn, &SourceColumn)| {
            let (a, b) = comparable(a.expr.clone(), b.expr.clone())?;
            Ok(Expr::any([a.clone().equals(b.clone()), a.null_test().and(b.null_test())]))
        };
        let condition = Expr::all(left.columns.iter().zip(&right.columns).map(same).collect::<Result<Vec<_>>>()?);
        let flag = self.names.fresh("found", crate::algebra::Type::Boolean);
        let probed = Plan::left_join(LeftJoin { left: left.plan, right: right.plan, condition, flag: Some(flag) });
        Ok(self.distinct(SourceTable::new(
            probed.filter(Expr::from(flag).equals(Expr::boolean(keeps_matches))),
            left.columns,
        )))
    }

    /// Makes each column a variable of the plan, and drops the others.
    fn settle(&mut self, mut table: SourceTable) -> SourceTable {
        let mut outputs: Vec<(Var, Expr)> = Vec::new();
        for column in &mut table.columns {
            let var =
                column.expr.as_var().unwrap_or_else(|| self.names.fresh(column.name.text.clone(), column.expr.ty()));
            let definition = std::mem::replace(&mut column.expr, var.into());
            outputs.extend(outputs.iter().all(|output| output.0 != var).then_some((var, definition)));
        }
        SourceTable::new(table.plan.project(outputs), table.columns)
    }

    fn distinct(&mut self, table: SourceTable) -> SourceTable {
        let table = self.settle(table);
        SourceTable { plan: table.plan.distinct(), ..table }
    }

    fn select(&mut self, select: &ast::Select, outer: Option<&Scope>) -> Result<SourceTable> {
        let has_extras = select.top.is_some()
            || select.into.is_some()
            || select.qualify.is_some()
            || select.connect_by.is_some()
            || select.prewhere.is_some();
        let (false, [], ast::GroupByExpr::Expressions(keys, modifiers), None | Some(ast::Distinct::Distinct)) =
            (has_extras, &select.lateral_views[..], &select.group_by, &select.distinct)
        else {
            return Err(unreadable("a clause such as TOP, DISTINCT ON or QUALIFY"));
        };
        if !modifiers.is_empty() {
            return Err(unreadable("ROLLUP or CUBE"));
        }
        let mut from = SourceTable::new(Plan::unit(), Vec::new());
        for item in &select.from {
            let table = self.joined_tables(item)?;
            from = SourceTable {
                row_number: table.row_number,
                ..SourceTable::new(Plan::join([from.plan, table.plan]), [from.columns, table.columns].concat())
            };
        }
        let mut block = Block::new(from.plan, Scope { columns: &from.columns, outer });
        let condition =
            select.selection.as_ref().map_or(Ok(Expr::TRUE), |condition| self.condition(condition, &mut block))?;
        // Which columns there are is all that inferring wants to know.
        if self.inferred.is_some() {
            block.aggregates = Some(Vec::new());
            let columns =
                select.projection.iter().map(|item| self.select_item(item, &mut block)).collect::<Result<Vec<_>>>()?;
            return Ok(SourceTable::new(Plan::unit(), columns.concat()));
        }
        let is_correlated = !condition.uses_only(block.plan.vars());
        block.plan = block.plan.filter(condition);
        block.aggregates = Some(Vec::new());
        let mut columns = Vec::new();
        for item in &select.projection {
            columns.extend(self.select_item(item, &mut block)?);
        }
        let having = select.having.as_ref().map_or(Ok(Expr::TRUE), |having| self.condition(having, &mut block))?;
        let is_grouped = !keys.is_empty()
            || select.having.is_some()
            || block.aggregates.as_ref().is_some_and(|found| !found.is_empty());
        if is_correlated && is_grouped {
            return Err(unreadable("a grouped subquery that refers to the outer query"));
        }
        let table = match is_grouped {
            true => self.group(block, keys, columns, having)?,
            false => SourceTable { row_number: from.row_number.clone(), ..SourceTable::new(block.plan, columns) },
        };
        // A correlated subquery is only tested for a match, so its duplicates do not count.
        Ok(if select.distinct.is_some() && !is_correlated { self.distinct(table) } else { table })
    }

    fn select_item(&mut self, item: &SelectItem, block: &mut Block) -> Result<Vec<SourceColumn>> {
        let all = block.scope.columns.iter();
        // The inferred columns are not all that a table has, nor in its order.
        if self.catalog.is_inferred
            && self.depth > 1
            && matches!(item, SelectItem::Wildcard(_) | SelectItem::QualifiedWildcard(..))
        {
            return Err(unreadable("a * whose columns are not known"));
        }
        Ok(match item {
            SelectItem::Wildcard(options) if *options == Default::default() => {
                all.filter(|column| !column.is_hidden).cloned().collect()
            }
            SelectItem::QualifiedWildcard(table, options) if *options == Default::default() => {
                let table = table.0.last().map_or(Name::plain(""), name);
                let columns: Vec<_> = all
                    .filter(|column| column.is_of(&table))
                    .map(|column| SourceColumn { is_hidden: false, ..column.clone() })
                    .collect();
                if columns.is_empty() {
                    return Err(self.at_word(
                        Diagnostic::error("unknown-table", format!("there is no table \"{table}\" in the FROM clause"))
                            .into(),
                        &table.text,
                    ));
                }
                columns
            }
            SelectItem::UnnamedExpr(expr) => vec![self.named_expr(expr, block)?],
            SelectItem::ExprWithAlias { expr, alias } => {
                vec![SourceColumn { name: name(alias), table: None, ..self.named_expr(expr, block)? }]
            }
            _ => return Err(unreadable(item)),
        })
    }

    fn group(
        &mut self,
        mut block: Block,
        keys: &[ast::Expr],
        mut columns: Vec<SourceColumn>,
        having: Expr,
    ) -> Result<SourceTable> {
        let aggregates = block.aggregates.take().unwrap_or_default();
        let mut grouped: Vec<(Var, Expr)> = Vec::new();
        for key in keys {
            let by_number =
                key.to_string().parse::<usize>().ok().and_then(|number| columns.get(number.checked_sub(1)?));
            let expr = match by_number {
                Some(column) => column.expr.clone(),
                None => self.expr(key, &mut block).or_else(|error| {
                    let mut selected = Block::new(Plan::unit(), Scope { columns: &columns, outer: None });
                    self.expr(key, &mut selected).map_err(|_| error)
                })?,
            };
            if grouped.iter().all(|known| known.1 != expr) {
                grouped.push((expr.as_var().unwrap_or_else(|| self.names.fresh("key", expr.ty())), expr));
            }
        }
        let input = block.plan.extend(grouped.iter().filter(|key| key.1.as_var().is_none()).cloned());
        let plan = input.group(grouped.iter().map(|key| key.0).collect(), aggregates);
        columns.iter_mut().for_each(|column| column.expr = over_keys(&column.expr, &grouped));
        let having = over_keys(&having, &grouped);
        if !columns.iter().map(|column| &column.expr).chain([&having]).all(|expr| expr.uses_only(plan.vars())) {
            return Err(unreadable("a column that is neither grouped nor aggregated"));
        }
        Ok(SourceTable::new(plan.filter(having), columns))
    }

    fn joined_tables(&mut self, item: &ast::TableWithJoins) -> Result<SourceTable> {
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
                    Diagnostic::error("unknown-column", format!("\"{name}\" is not a column of both tables")).into(),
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
                (self.named_table(&QualifiedName::new(parts.0.iter().map(name).collect()))?, alias)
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
                let table = self.nested(|reader| reader.sql(view.query.text(), &view.query));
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

/// Replaces each grouped expression by its variable.
fn over_keys(expr: &Expr, keys: &[(Var, Expr)]) -> Expr {
    keys.iter().find(|key| key.1 == *expr).map_or_else(|| expr.map_args(|arg| over_keys(arg, keys)), |key| key.0.into())
}

/// The query with the keys of its ORDER BY as further columns, and their number. Under DISTINCT that would change its rows.
fn with_keys_selected(query: &ast::Query) -> Option<(ast::Query, usize)> {
    let (mut widened, mut added) = (query.clone(), 0);
    let SetExpr::Select(select) = &mut *widened.body else { return None };
    for key in &mut widened.order_by.as_mut().filter(|_| select.distinct.is_none())?.exprs {
        let text = key.expr.to_string();
        let is_alias = |item: &SelectItem| matches!(item, SelectItem::ExprWithAlias { alias, .. } if alias.to_string().eq_ignore_ascii_case(&text));
        if text.parse::<usize>().is_err() && !select.projection.iter().any(is_alias) {
            added += 1;
            let alias = ast::Ident::with_quote('"', format!("sort key {added}"));
            let expr = std::mem::replace(&mut key.expr, ast::Expr::Identifier(alias.clone()));
            select.projection.push(SelectItem::ExprWithAlias { expr, alias });
        }
    }
    Some((widened, added))
}
