//! Queries and their set operations.

use super::block::Block;
use super::column::SourceColumn;
use super::convert::{common_type, comparable};
use super::reader::{SourceReader, name};
use super::scope::Scope;
use super::table::SourceTable;
use super::unreadable::unreadable;
use crate::algebra::{Expr, LeftJoin, Name, Plan, SortKey, Var, VarSet};
use crate::diagnostic::{Code, Diagnostic, Result};
use gluesql::core::sqlparser::ast::{self, SelectItem, SetExpr, SetOperator, SetQuantifier};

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
        if query.fetch.as_ref().is_some_and(|fetch| fetch.with_ties || fetch.percent)
            || !query.limit_by.is_empty()
            || query.for_clause.is_some()
            || query.with.as_ref().is_some_and(|with| with.recursive)
        {
            return Err(unreadable("WITH TIES, PERCENT, FOR or WITH RECURSIVE"));
        }
        let known = self.named_queries.len();
        for named in query.with.iter().flat_map(|with| &with.cte_tables) {
            self.named_queries.push((
                name(&named.alias.name),
                named.alias.columns.iter().map(name).collect(),
                (*named.query).clone(),
            ));
        }
        let is_sliced = query.limit.is_some() || query.offset.is_some() || query.fetch.is_some();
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
        let table = table?;
        table.plan.check_height()?;
        Ok(table)
    }

    fn slice(&mut self, table: SourceTable, query: &ast::Query) -> Result<SourceTable> {
        let count = |expr: &ast::Expr| {
            expr.to_string().parse::<u64>().map_err(|_| unreadable("a LIMIT or OFFSET that is no number"))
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
            self.check_order(&expr)?;
            let descending = key.asc == Some(false);
            let nulls_first = key.nulls_first.unwrap_or(descending != self.catalog.is_mysql);
            keys.push(SortKey {
                expr: expr.clone().null_test().assuming(table.plan.non_null()),
                descending: nulls_first,
            });
            keys.push(SortKey { expr, descending });
        }
        let fetched = query.fetch.as_ref().map(|fetch| fetch.quantity.as_ref().map_or(Ok(1), count));
        let (offset, limit) = (
            query.offset.as_ref().map(|offset| count(&offset.value)).transpose()?,
            query.limit.as_ref().map(count).or(fetched).transpose()?,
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
            return Err(Diagnostic::error(
                Code::SqlSyntax,
                "the parts of this query have different numbers of columns",
            )
            .into());
        }
        let (mut columns, mut outputs) = (Vec::new(), vec![Vec::new(); tables.len()]);
        for (at, first) in tables[0].columns.iter().enumerate() {
            let exprs = common_type(tables.iter().map(|table| table.columns[at].expr.clone()).collect())?;
            let var = self.names.fresh(first.name.text.clone(), exprs[0].ty());
            self.unknown_types
                .extend(exprs.iter().find_map(|expr| self.unknown_type(expr)).map(|storage| (var, storage)));
            outputs.iter_mut().zip(exprs).for_each(|(outputs, expr)| outputs.push((var, expr)));
            let width = first.width.filter(|_| tables.iter().all(|table| table.columns[at].width == first.width));
            let is_flag = tables.iter().all(|table| table.columns[at].is_flag);
            columns.push(SourceColumn { width, is_flag, ..SourceColumn::new(first.name.clone(), var.into()) });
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
    pub(super) fn settle(&mut self, mut table: SourceTable) -> SourceTable {
        let mut outputs: Vec<(Var, Expr)> = Vec::new();
        for column in &mut table.columns {
            let var =
                column.expr.as_var().unwrap_or_else(|| self.names.fresh(column.name.text.clone(), column.expr.ty()));
            self.unknown_types.extend(self.unknown_type(&column.expr).map(|storage| (var, storage)));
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
                        Diagnostic::error(
                            Code::UnknownTable,
                            format!("there is no table \"{table}\" in the FROM clause"),
                        )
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
