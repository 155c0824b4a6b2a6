//! One SELECT, clause by clause.

use super::block::{Block, Windows};
use super::column::SourceColumn;
use super::grouping::Results;
use super::order::by_position;
use super::ranking::{Ranking, split_order};
use super::reader::{SourceReader, name};
use super::scalar::has_plain_rows;
use super::scope::Scope;
use super::table::SourceTable;
use super::tail::{RowNumberLimit, RowUse, Tail};
use super::unreadable::unreadable;
use super::window::with_windows;
use crate::algebra::{Expr, Name, Node, Plan, SortKey, SourceDialect, Type, Var};
use crate::diagnostic::{Code, Result};
use gluesql::core::sqlparser::ast::{self, Distinct, GroupByExpr};

/// The rows of a FROM clause.
struct Input {
    table: SourceTable,
    /// The order in which they come, where a subquery gives one and something depends on it.
    order: Vec<SortKey>,
    /// What stands for Oracle's ROWNUM.
    position: Option<Var>,
}

impl SourceReader<'_> {
    pub(super) fn select(&mut self, select: &ast::Select, outer: Option<&Scope>, tail: &Tail) -> Result<SourceTable> {
        let keys = group_keys(select)?;
        let tail = &match &select.top {
            Some(top) => tail.with_top(top)?,
            None => *tail,
        };
        let is_plain = keys.is_empty() && select.distinct.is_none();
        let input = self.input(select, outer, is_plain && tail.inherits_order(), tail)?;
        let mut block = Block::new(input.table.plan.clone(), Scope { columns: &input.table.columns, outer });
        self.filter(select, &input, &mut block)?;

        block.aggregates = Some(Vec::new());
        block.has_plain_rows = has_plain_rows(select);
        block.windows = Some(Windows::of(select));
        block.has_ordered_input = self.has_ordered_subquery(select);
        let columns = self.select_list(&select.projection, &mut block)?;
        let keys = self.key_values(keys, &columns, &mut block)?;
        let mut results = self.results(select, columns, &keys, tail, &mut block)?;
        let aggregates = block.aggregates.take().unwrap_or_default();
        results.windows = block.windows.take().map(|windows| windows.calls).unwrap_or_default();
        let mut plan = block.plan;

        // On MySQL, HAVING without an aggregate is a WHERE that sees the aliases.
        let has_one_group = select.having.is_some() && self.catalog.source_dialect != SourceDialect::MySql;
        let is_grouped = !keys.is_empty() || !aggregates.is_empty() || has_one_group;
        if let Some(position) = input.position
            && results.vars().contains(position)
        {
            let ranking = Ranking { partition: Vec::new(), order: input.order.clone(), shares_places: false };
            let (numbered, place) = ranking.number(plan, self.names);
            plan = numbered.extend([(position, place)]);
        }
        if is_grouped {
            plan = self.group(plan, &keys, aggregates, &mut results)?;
        } else if is_plain && tail.inherits_order() {
            results.order = input.order;
        }
        let having = std::mem::replace(&mut results.having, Expr::TRUE);
        plan = results.subqueries.filter(plan, &having, self.names)?;
        plan = with_windows(plan, &mut results, self.names)?;
        let used = results.vars();
        plan = results.subqueries.join_to(plan, &used, self.names)?;

        plan = self.without_duplicates(plan, select.distinct.as_ref(), tail, &mut results)?;
        if tail.needs_order() {
            plan = self.slice(plan, results.order, tail)?;
        }
        let mut table = SourceTable::new(plan, results.columns);
        if is_plain && !is_grouped {
            table.row_number = input.table.row_number.clone();
        }
        Ok(table)
    }

    /// Reads the FROM clause. In `SELECT … FROM (… ORDER BY a) t LIMIT 1`, the order of `t` decides.
    fn input(&mut self, select: &ast::Select, outer: Option<&Scope>, wants_order: bool, tail: &Tail) -> Result<Input> {
        let dialect = self.catalog.source_dialect;
        let has_position = matches!(dialect, SourceDialect::Oracle | SourceDialect::H2)
            && self.span.as_ref().is_some_and(|span| span.text().to_ascii_lowercase().contains("rownum"));
        let keeps_order = match dialect {
            SourceDialect::PostgreSql | SourceDialect::Sqlite | SourceDialect::Oracle | SourceDialect::H2 => {
                wants_order || has_position
            }
            SourceDialect::MySql => wants_order && tail.is_sliced(),
            SourceDialect::Standard | SourceDialect::SqlServer => false,
        };
        let usage = if keeps_order { RowUse::InOrder } else { RowUse::Counted };
        let mut table = self.joined_items(&select.from, outer, usage)?;
        if dialect == SourceDialect::MySql && matches!(table.plan.node(), Node::Order { .. }) {
            return Err(unreadable("a LIMIT on the order of a subquery, which MySQL keeps and MariaDB drops"));
        }
        let (plan, order) = split_order(&table.plan);
        table.plan = plan;

        // Constructors merge formulas, so a key that is a subquery's formula would not be found again in a larger one.
        let has_formulas = table.columns.iter().any(|column| column.expr.as_call().is_some());
        if has_formulas && !has_position && !group_keys(select)?.is_empty() {
            let columns = table.columns.iter_mut().filter(|column| column.expr.as_call().is_some());
            table.plan = self.name_formulas(table.plan, columns.collect());
        }

        let mut position = None;
        let word = Name::plain("ROWNUM");
        if has_position && (Scope { columns: &table.columns, outer: None }).own(None, &word)?.is_none() {
            let var = self.names.fresh("rownum", Type::Integer);
            table.columns.push(SourceColumn { table: Some(Name::plain("")), ..SourceColumn::new(word, var.into()) });
            position = Some(var);
        }
        Ok(Input { table, order, position })
    }

    /// Gives each of these columns a variable of its own.
    fn name_formulas(&mut self, plan: Plan, columns: Vec<&mut SourceColumn>) -> Plan {
        let mut definitions: Vec<(Var, Expr)> = Vec::new();
        for column in columns {
            let var = self.variable_for(column);
            definitions.push((var, std::mem::replace(&mut column.expr, var.into())));
        }
        plan.extend(definitions)
    }

    /// Applies the WHERE clause to the block's plan.
    fn filter(&mut self, select: &ast::Select, input: &Input, block: &mut Block) -> Result<()> {
        let Some(whole) = &select.selection else { return Ok(()) };
        let limited = input.position.and_then(|_| RowNumberLimit::of(whole));
        let parts = limited.as_ref().map_or(vec![whole], |limited| limited.others.clone());
        if block.scope.outer.is_some() {
            block.aggregates = Some(Vec::new());
        }
        let mut conditions = Vec::new();
        for part in parts {
            conditions.push(self.where_condition(part, select, block)?);
        }
        if block.aggregates.take().is_some_and(|found| !found.is_empty()) {
            return Err(unreadable("an aggregate of an outer query in a subquery"));
        }
        let condition = Expr::all(conditions);
        if input.position.is_some_and(|position| block.subqueries.needed_for(&condition.vars()).contains(position)) {
            return Err(unreadable("a condition on ROWNUM other than an upper limit"));
        }
        block.plan = block.subqueries.filter(block.plan.clone(), &condition, self.names)?;
        if let Some(limited) = limited {
            block.plan = block.plan.clone().order(input.order.clone()).slice(0, Some(limited.limit));
        }
        Ok(())
    }

    /// On SQLite, WHERE also sees the aliases of the SELECT list.
    fn where_condition(&mut self, condition: &ast::Expr, select: &ast::Select, block: &mut Block) -> Result<Expr> {
        let has_alias = |item: &&ast::SelectItem| matches!(item, ast::SelectItem::ExprWithAlias { .. });
        let aliased: Vec<&ast::SelectItem> = select.projection.iter().filter(has_alias).collect();
        if self.catalog.source_dialect != SourceDialect::Sqlite || aliased.is_empty() {
            return self.condition(condition, block);
        }
        let text = condition.to_string().to_lowercase();
        let mut aliases = Vec::new();
        for item in aliased {
            if let ast::SelectItem::ExprWithAlias { alias, .. } = item
                && text.contains(&alias.value.to_lowercase())
                && matches!(block.scope.own(None, &name(alias)), Ok(None))
            {
                // The second reading counts against the limit, since subqueries within it double too.
                self.count_table()?;
                match self.select_list(std::slice::from_ref(item), block) {
                    Ok(columns) => aliases.extend(columns),
                    Err(error) if error.has_code(Code::Limit) => return Err(error),
                    // An aggregate cannot stand here. Any other fault is found with the SELECT list.
                    Err(_) => {}
                }
            }
        }
        let value = self.with_aliases_last(condition, &aliases, block)?;
        self.as_condition(value)
    }

    /// The keys of GROUP BY. A name means a table's column before an alias.
    fn key_values(
        &mut self,
        keys: &[ast::Expr],
        selected: &[SourceColumn],
        block: &mut Block,
    ) -> Result<Vec<SourceColumn>> {
        let aggregates = block.aggregates.take();
        let mut values = Vec::new();
        for key in keys {
            // Oracle reads a number as a constant, unless a setting says otherwise.
            let has_positions = !matches!(self.catalog.source_dialect, SourceDialect::Oracle | SourceDialect::H2);
            values.push(match by_position(key, selected)? {
                Some(column) if has_positions => column.clone(),
                Some(_) => return Err(unreadable("a number in GROUP BY")),
                None => self.with_aliases_last(key, selected, block)?,
            });
        }
        block.aggregates = aggregates;
        Ok(values)
    }

    /// Reads the clauses that follow the grouping. It takes the block's subqueries.
    fn results(
        &mut self,
        select: &ast::Select,
        columns: Vec<SourceColumn>,
        keys: &[SourceColumn],
        tail: &Tail,
        block: &mut Block,
    ) -> Result<Results> {
        let mut results = Results::of(columns);
        if let Some(having) = &select.having {
            results.having = self.having(having, &results.columns, keys, block)?.as_condition();
        }
        if let Some(Distinct::On(keys)) = &select.distinct {
            for key in keys {
                let value = self.ordered_value(key, &results.columns, block)?;
                results.partition.push(self.equality_key(&value)?);
            }
        }
        if tail.needs_order() || !results.partition.is_empty() {
            results.order = self.order_by(tail.keys, &results.columns, block)?;
        }
        // MariaDB and SQLite give groups in the order of their keys.
        if matches!(self.catalog.source_dialect, SourceDialect::MySql | SourceDialect::Sqlite)
            && tail.is_sliced()
            && tail.keys.is_empty()
            && select.distinct.is_none()
        {
            for key in keys {
                results.order.push(SortKey { expr: self.order_key(key)?, descending: false });
            }
        }
        results.subqueries = std::mem::take(&mut block.subqueries);
        Ok(results)
    }

    fn without_duplicates(
        &mut self,
        plan: Plan,
        distinct: Option<&Distinct>,
        tail: &Tail,
        results: &mut Results,
    ) -> Result<Plan> {
        match distinct {
            None => Ok(plan),
            Some(Distinct::Distinct) if tail.usage == RowUse::Probed && !tail.is_sliced() => Ok(plan),
            Some(Distinct::Distinct) => self.distinct(plan, results),
            Some(Distinct::On(_)) => {
                let partition = std::mem::take(&mut results.partition);
                let ranking = Ranking { partition, order: results.order.clone(), shares_places: false };
                Ok(ranking.slice(plan, 0, Some(1), self.names))
            }
        }
    }
}

/// The expressions of GROUP BY, if the SELECT has no clause that is not understood.
fn group_keys(select: &ast::Select) -> Result<&[ast::Expr]> {
    let has_extras = select.into.is_some()
        || select.qualify.is_some()
        || select.connect_by.is_some()
        || select.prewhere.is_some()
        || !select.lateral_views.is_empty();
    if has_extras {
        return Err(unreadable("a clause such as INTO, QUALIFY or CONNECT BY"));
    }
    let is_set = |key: &ast::Expr| {
        matches!(key, ast::Expr::Rollup(_) | ast::Expr::Cube(_) | ast::Expr::GroupingSets(_) | ast::Expr::Tuple(_))
    };
    match &select.group_by {
        GroupByExpr::Expressions(keys, modifiers) if modifiers.is_empty() => match &keys[..] {
            [ast::Expr::Tuple(members)] if !members.is_empty() => Ok(members),
            _ if keys.iter().any(is_set) => Err(unreadable("ROLLUP, CUBE or GROUPING SETS")),
            _ => Ok(keys),
        },
        GroupByExpr::Expressions(..) | GroupByExpr::All(_) => Err(unreadable("ROLLUP, CUBE or GROUP BY ALL")),
    }
}
