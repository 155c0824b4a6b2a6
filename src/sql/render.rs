//! Writes blocks as indented SQL, with aliases taken from the names of the tables.

use super::build::Generator;
use super::dialect::Arg;
use super::expression::{Precedence, Sql, write};
use super::identifier::{UniqueNames, table_name};
use super::mentions::{Mention, mark, unmarked};
use super::select::{Item, Leaf, Query, Select, Source};
use crate::algebra::{Aggregate, AggregateFunction, Expr, Name, Rows, SortKey, Storage, Type, Var, VarSet};
use crate::diagnostic::{Code, Diagnostic, Result};
use rustc_hash::FxHashMap;

pub const LINE: usize = 100;

/// The aliases of one block and of the subqueries that refer to it.
#[derive(Default)]
struct Scope {
    aliases: FxHashMap<usize, String>,
    taken: UniqueNames,
    /// With one table, a column needs no alias before it.
    qualifies: bool,
}

/// Indents the lines, apart from those that go on inside a string or a quoted name.
pub fn indented(sql: &str) -> String {
    let (mut text, mut quote) = (String::from("  "), None);
    for character in sql.chars() {
        text.push(character);
        match (character, quote) {
            ('\n', None) => text.push_str("  "),
            ('\'' | '"' | '`', None) => quote = Some(character),
            _ if quote == Some(character) => quote = None,
            _ => {}
        }
    }
    text
}

pub fn bracketed(sql: &str) -> String {
    if sql.contains('\n') { format!("(\n{}\n)", indented(sql)) } else { format!("({sql})") }
}

/// A subquery is called after its first table.
pub fn alias_for(query: &Query) -> String {
    let (first, suffix) = match query {
        Query::Select(select) => (&**select, "rows"),
        Query::Union { branches, .. } => (&branches[0], "union"),
    };
    match first.from.first().map(|item| &item.source) {
        Some(Source::Table(table)) => format!("{}_{suffix}", table.name),
        Some(Source::Subquery(_, alias)) => alias.clone(),
        _ => "computed".into(),
    }
}

/// After its keyword on one line if that is short, and otherwise an item to a line.
pub fn clause(keyword: &str, items: &[String], separator: &str) -> String {
    let one_line = format!("{keyword} {}", items.join(&format!("{separator} ")));
    if one_line.len() <= LINE && !one_line.contains('\n') || items.len() == 1 {
        one_line
    } else {
        format!("{keyword}\n{}", indented(&items.join(&format!("{separator}\n"))))
    }
}

impl Generator<'_> {
    /// The WITH clause, if there is one, and the query.
    pub fn statement(&mut self, query: Query, columns: &[(Var, String)]) -> Result<[String; 2]> {
        // The server must give each label in exactly its spelling.
        let label = |(var, name): &(Var, String)| {
            (*var, self.syntax.identifier(&Name { text: name.as_str().into(), quoted: true }))
        };
        let body = self.render(&query, &Vec::from_iter(columns.iter().map(label)))?;
        let with = format!("WITH {}{}\n", if self.is_recursive { "RECURSIVE " } else { "" }, self.with.join(",\n"));
        Ok([if self.with.is_empty() { String::new() } else { with }, body])
    }

    pub fn render(&self, query: &Query, columns: &[(Var, String)]) -> Result<String> {
        match query {
            Query::Select(select) => self.block(select, columns, select.distinct, &mut Scope::default()),
            Query::Union { branches, distinct } => {
                let each = branches
                    .iter()
                    .map(|branch| self.block(branch, columns, *distinct || branch.distinct, &mut Scope::default()))
                    .collect::<Result<Vec<_>>>()?;
                Ok(each.join(if *distinct { "\nUNION\n" } else { "\nUNION ALL\n" }))
            }
        }
    }

    pub fn render_values(&self, rows: &[Vec<Expr>]) -> Result<String> {
        let row = |row: &Vec<Expr>| {
            let cells = row.iter().map(|cell| self.typed(cell, &mut Scope::default())).collect::<Result<Vec<_>>>()?;
            Ok(if cells.is_empty() { vec!["1".into()] } else { cells })
        };
        Ok(self.syntax.values(&rows.iter().map(row).collect::<Result<Vec<_>>>()?))
    }

    /// `is_compared` tells whether DISTINCT or UNION compares its rows.
    fn block(
        &self,
        select: &Select,
        columns: &[(Var, String)],
        is_compared: bool,
        scope: &mut Scope,
    ) -> Result<String> {
        let outputs: Vec<(&Expr, &String)> =
            columns.iter().filter_map(|(var, name)| Some((select.output(*var)?, name))).collect();
        let all = outputs
            .iter()
            .map(|output| output.0)
            .chain(&select.conditions)
            .chain(&select.having)
            .chain(select.order.iter().map(|key| &key.expr));
        let has_subquery = all.clone().any(|expr| {
            expr.vars()
                .iter()
                .any(|var| !matches!(self.leaves.get(&var), Some(Leaf::Column { .. } | Leaf::Aggregate(_))))
        });
        scope.qualifies |= select.from.len() > 1 || has_subquery || !select.having.is_empty() || self.is_flat;
        let (from, conditions) = self.joins(&select.from, &select.conditions, scope)?;
        let mut items = Vec::new();
        // The outputs that ORDER BY can call by their names. Without AS, SQLite looks for a name in all tables.
        let mut sortable = Vec::new();
        // Only an aggregate among its outputs makes a block without keys give one row.
        let mut lacks_aggregate =
            select.group.as_ref().is_some_and(Vec::is_empty) && outputs.iter().all(|(expr, _)| expr.is_constant());
        for &(expr, name) in &outputs {
            let mut sql = if is_compared { self.compared(expr, scope)? } else { self.typed(expr, scope)? };
            if std::mem::take(&mut lacks_aggregate) {
                sql = format!("CASE WHEN COUNT(*) >= 0 THEN {sql} END");
            }
            let is_named = |sql: String| sql == *name || sql.ends_with(&format!(".{name}"));
            let needs_name = expr.as_var().is_none() || !is_named(unmarked(&sql));
            if needs_name || select.from.len() == 1 {
                sortable.push((expr, name));
            }
            items.push(if needs_name { format!("{sql} AS {name}") } else { sql });
        }
        // DISTINCT allows sorting by its own columns only. Grouping has no such limit.
        let groups_instead =
            select.distinct && select.order.iter().any(|key| outputs.iter().all(|output| *output.0 != key.expr));
        let by_outputs = || {
            outputs
                .iter()
                .map(|output| output.0)
                .chain(select.order.iter().map(|key| key.expr.without_collation()))
                .filter(|expr| !expr.is_constant())
                .cloned()
                .collect()
        };
        let group: indexmap::IndexSet<Expr> =
            if groups_instead { by_outputs() } else { select.group.iter().flatten().cloned().collect() };
        let keyword = if select.distinct && !groups_instead { "SELECT DISTINCT" } else { "SELECT" };
        if items.is_empty() {
            items.push(if lacks_aggregate { "COUNT(*)" } else { "1" }.into());
        }
        let mut lines = vec![clause(keyword, &items, ",")];
        lines.extend(from.map(|from| format!("FROM {from}")));
        lines.extend(self.conjunction("WHERE", &conditions, scope)?);
        if !group.is_empty() {
            // A key stays in its plain form too, in which the outputs have it.
            let forms = group.iter().map(|key| Ok([self.expr(key, scope)?.text, self.compared(key, scope)?]));
            let keys = indexmap::IndexSet::<String>::from_iter(forms.collect::<Result<Vec<_>>>()?.concat());
            lines.push(clause("GROUP BY", &Vec::from_iter(keys), ","));
        }
        lines.extend(self.conjunction("HAVING", &select.having, scope)?);
        if select.order.iter().any(|key| !key.expr.is_constant()) {
            // A bare name would mean an output column.
            scope.qualifies = true;
            lines.push(clause(
                "ORDER BY",
                &self.sort_keys(&select.order, &sortable, &select.required_vars(), scope)?,
                ",",
            ));
        }
        lines.extend(select.is_sliced().then(|| self.syntax.slice(select.offset, select.limit)));
        Ok(lines.join("\n"))
    }

    fn sort_keys(
        &self,
        keys: &[SortKey],
        outputs: &[(&Expr, &String)],
        required: &VarSet,
        scope: &mut Scope,
    ) -> Result<Vec<String>> {
        let non_null = self.non_null.union(required);
        let key = |key: &SortKey| {
            let sql = outputs
                .iter()
                .find(|output| *output.0 == key.expr)
                .map_or_else(|| self.expr(&key.expr, scope).map(|sql| sql.text), |output| Ok(output.1.clone()))?;
            let nulls = if key.expr.is_non_null(&non_null) { "" } else { self.syntax.nulls_least(key.descending) };
            Ok(format!("{sql}{}{nulls}", if key.descending { " DESC" } else { "" }))
        };
        keys.iter().filter(|key| !key.expr.is_constant()).map(key).collect()
    }

    fn conjunction(&self, keyword: &str, conditions: &[Expr], scope: &mut Scope) -> Result<Option<String>> {
        let all = Expr::all(conditions.iter().cloned()).without_implied_checks();
        let context = if all.conjuncts().len() > 1 { Precedence::Not } else { Precedence::Or };
        let each = super::expression::conjuncts(all.conjuncts(), self, &mut |var| self.write_leaf(var, scope))?;
        let each: Vec<String> = each.iter().map(|sql| sql.within(context)).collect();
        let one_line = each.join(" AND ");
        let text = if one_line.len() <= LINE - 20 { one_line } else { each.join("\nAND ") };
        Ok((!each.is_empty()).then(|| format!("{keyword} {}", indented(&text).trim_start())))
    }

    /// The FROM clause, in which a condition between tables stands at the last of them, and the conditions that are left.
    fn joins(&self, items: &[Item], conditions: &[Expr], scope: &mut Scope) -> Result<(Option<String>, Vec<Expr>)> {
        let (mut on, mut left): (Vec<Vec<Expr>>, _) =
            (items.iter().map(|item| item.optional_on.clone().unwrap_or_default()).collect(), Vec::new());
        for condition in conditions {
            let position = |var: Var| match self.leaves.get(&var) {
                Some(Leaf::Column { item, .. }) => items.iter().position(|candidate| candidate.contains(*item)),
                _ => None,
            };
            let positions: Vec<usize> =
                condition.vars().iter().map(position).collect::<Option<_>>().unwrap_or_default();
            match positions
                .iter()
                .max()
                .filter(|&last| positions.iter().any(|other| other < last) && items[*last].optional_on.is_none())
            {
                Some(&last) => on[last].push(condition.clone()),
                None => left.push(condition.clone()),
            }
        }
        let mut lines = Vec::new();
        for (item, mut on) in items.iter().zip(on) {
            let source = self.source(item, &mut on, scope)?;
            let on = self.conjunction("ON", &on, scope)?;
            let separator =
                if on.as_ref().is_some_and(|on| on.len() + source.lines().last().map_or(0, str::len) > LINE - 10) {
                    "\n  "
                } else {
                    " "
                };
            lines.push(match (lines.is_empty(), item.optional_on.is_some(), on) {
                (true, ..) => source,
                (_, true, on) => format!("LEFT JOIN {source}{separator}{}", on.unwrap_or("ON TRUE".into())),
                (_, false, Some(on)) => format!("JOIN {source}{separator}{on}"),
                (_, false, None) => format!("CROSS JOIN {source}"),
            });
        }
        Ok(((!lines.is_empty()).then(|| lines.join("\n")), left))
    }

    /// The conditions of nested joins that are about one table go to `on`.
    fn source(&self, item: &Item, on: &mut Vec<Expr>, scope: &mut Scope) -> Result<String> {
        let spell = |name: &Name| self.syntax.identifier(name);
        let (sql, wanted, own) = match &item.source {
            Source::Nested(items, conditions) => {
                let (joins, left) = self.joins(items, conditions, scope)?;
                on.extend(left);
                return Ok(bracketed(&joins.unwrap_or_default()));
            }
            Source::Table(table) => match &table.rows {
                Rows::Opaque { sql, .. } => (format!("(\n{sql}\n)"), "source", None),
                _ => (table_name(table, spell), &*table.name.text, Some(spell(&table.name))),
            },
            Source::Named(name) => (name.clone(), name.as_str(), Some(name.clone())),
            Source::Subquery(sql, alias) => (bracketed(sql), alias.as_str(), None),
        };
        let alias = scope.taken.take(wanted);
        let (own, alias) = (own.filter(|own| own.trim_matches(['"', '`']) == alias), spell(&Name::plain(&alias)));
        scope.aliases.insert(item.id, own.clone().unwrap_or_else(|| alias.clone()));
        Ok(self.mention(if own.is_some() { sql } else { format!("{sql} AS {alias}") }, item.id, None))
    }

    fn mention(&self, sql: String, item: usize, column: Option<&Name>) -> String {
        let (Some(mentions), Some(scan)) = (&self.mentions, self.scans.get(&item)) else { return sql };
        let mut mentions = mentions.borrow_mut();
        mentions.push(Mention { column: column.cloned(), ..scan.clone() });
        mark(&sql, mentions.len() - 1)
    }

    fn expr(&self, expr: &Expr, scope: &mut Scope) -> Result<Sql> {
        write(expr, self, &mut |var| self.write_leaf(var, scope))
    }

    fn typed(&self, expr: &Expr, scope: &mut Scope) -> Result<String> {
        Ok(if let Expr::Null(ty) = expr { self.syntax.null(*ty) } else { self.expr(expr, scope)? }.text)
    }

    /// For a place where the server looks for equal values.
    fn compared(&self, expr: &Expr, scope: &mut Scope) -> Result<String> {
        let sql = Sql::atom(self.typed(expr, scope)?);
        Ok((expr.ty() == Type::Text).then(|| self.syntax.exact(&sql)).flatten().unwrap_or(sql).text)
    }

    fn aggregate(&self, aggregate: &Aggregate, scope: &mut Scope) -> Result<Sql> {
        let Some(expr) = &aggregate.arg else { return Ok(Sql::atom("COUNT(*)")) };
        let arg = Arg { expr, sql: Sql::atom(self.compared(expr, scope)?), digits: self.digits(expr) };
        let sql = self.syntax.aggregate(aggregate, &arg)?;
        if aggregate.function == AggregateFunction::Sum {
            return self.hedged(sql, self.syntax.sum_risk(&arg));
        }
        Ok(sql)
    }

    fn write_leaf(&self, var: Var, scope: &mut Scope) -> Result<Sql> {
        Ok(
            match self.leaves.get(&var).ok_or_else(|| Diagnostic::error(Code::Internal, "a variable has no column"))? {
                Leaf::Column { item, column } => {
                    let qualifier = scope
                        .aliases
                        .get(item)
                        .filter(|_| scope.qualifies)
                        .map_or(String::new(), |alias| format!("{alias}."));
                    if column.storage == Storage::RowNumber {
                        return self.syntax.read(Sql::atom(qualifier), column);
                    }
                    let reference =
                        self.mention(qualifier + &self.syntax.identifier(&column.name), *item, Some(&column.name));
                    Sql {
                        stored: Some((reference.clone(), column.storage)),
                        ..self.syntax.read(Sql::atom(reference), column)?
                    }
                }
                Leaf::Exists(select) => {
                    Sql::atom(format!("EXISTS {}", bracketed(&self.block(select, &[], false, scope)?)))
                }
                Leaf::Aggregate(aggregate) => self.aggregate(aggregate, scope)?,
                Leaf::RowNumber(keys) => Sql::atom(format!(
                    "ROW_NUMBER() OVER (ORDER BY {})",
                    self.sort_keys(keys, &[], &VarSet::default(), scope)?.join(", ")
                )),
                Leaf::Typed(expr) => self.syntax.typed(self.expr(expr, scope)?, expr.ty()),
            },
        )
    }
}
