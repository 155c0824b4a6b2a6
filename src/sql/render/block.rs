//! Writes a statement, and the clauses of each of its blocks.

use super::expression::write_conjuncts;
use super::scope::Scope;
use crate::algebra::{Expr, Name, SortKey, Var, VarSet};
use crate::diagnostic::Result;
use crate::sql::common::fragment::Precedence;
use crate::sql::common::layout::{INNER_LINE, clause, indented};
use crate::sql::generator::mentions::unmarked;
use crate::sql::generator::select::{Leaf, Query, Select};
use crate::sql::generator::state::Generator;
use indexmap::IndexSet;

/// The text of a statement in its two parts, since a dialect may put settings into the second.
#[derive(Default)]
pub struct Written {
    /// The WITH clause and a line break, or nothing.
    pub with: String,
    pub query: String,
}

/// What becomes of the equal rows of a block.
#[derive(Clone, Copy)]
pub enum Duplicates {
    Kept,
    /// DISTINCT or UNION compares the rows, so their texts need an exact collation.
    Removed,
}

/// A column of a block's result.
#[derive(Clone, Copy)]
pub struct Output<'a> {
    expr: &'a Expr,
    name: &'a String,
}

/// What stands after SELECT.
struct SelectList<'a> {
    items: Vec<String>,
    /// The outputs that ORDER BY can call by their names. Without AS, SQLite looks for a name in all tables.
    sortable: Vec<Output<'a>>,
}

impl Generator<'_> {
    /// The whole statement, with these labels for its columns.
    pub fn statement(&mut self, query: Query, labels: &[(Var, String)]) -> Result<Written> {
        let mut columns = Vec::with_capacity(labels.len());
        for (var, label) in labels {
            // The server must give each label in exactly its spelling.
            let name = Name { text: label.as_str().into(), quoted: true };
            columns.push((*var, self.syntax.identifier(&name)));
        }
        let query = self.render(&query, &columns)?;
        Ok(Written { with: self.with_clause(), query })
    }

    fn with_clause(&self) -> String {
        if self.with.is_empty() {
            return String::new();
        }
        let recursive = if self.is_recursive { "RECURSIVE " } else { "" };
        format!("WITH {}{}\n", recursive, self.with.join(",\n"))
    }

    /// The SQL of a query, with these names for its columns.
    pub fn render(&self, query: &Query, columns: &[(Var, String)]) -> Result<String> {
        let is_distinct_union = matches!(query, Query::Union { distinct: true, .. });
        let mut blocks = Vec::new();
        for branch in query.branches() {
            let duplicates = if is_distinct_union || branch.distinct { Duplicates::Removed } else { Duplicates::Kept };
            blocks.push(self.block(branch, columns, duplicates, &mut Scope::default())?);
        }
        Ok(blocks.join(if is_distinct_union { "\nUNION\n" } else { "\nUNION ALL\n" }))
    }

    /// A query for rows of constants.
    pub fn render_values(&self, rows: &[Vec<Expr>]) -> Result<String> {
        let mut written = Vec::with_capacity(rows.len());
        for row in rows {
            let mut cells = Vec::with_capacity(row.len());
            for cell in row {
                cells.push(self.typed(cell, &mut Scope::default())?);
            }
            // SQL has no row without columns.
            if cells.is_empty() {
                cells.push("1".into());
            }
            written.push(cells);
        }
        Ok(self.syntax.values(&written))
    }

    pub fn block(
        &self,
        select: &Select,
        columns: &[(Var, String)],
        duplicates: Duplicates,
        scope: &mut Scope,
    ) -> Result<String> {
        let outputs = outputs_of(select, columns);
        if self.needs_qualifiers(select, &outputs) {
            scope.qualifies = true;
        }
        // The FROM clause is written first, since it chooses the aliases.
        let from = self.joins(&select.from, &select.conditions, scope)?;
        let list = self.select_list(select, &outputs, duplicates, scope)?;

        // DISTINCT allows sorting by its own columns only. Grouping has no such limit.
        let is_selected = |key: &SortKey| outputs.iter().any(|output| *output.expr == key.expr);
        let groups_instead = select.distinct && !select.order.iter().all(is_selected);
        let keyword = if select.distinct && !groups_instead { "SELECT DISTINCT" } else { "SELECT" };
        let group = if groups_instead {
            keys_instead_of_distinct(select, &outputs)
        } else {
            select.group.iter().flatten().collect()
        };

        let mut lines = vec![clause(keyword, &list.items, ",")];
        if let Some(from) = from.sql {
            lines.push(format!("FROM {from}"));
        }
        if let Some(filter) = self.conjunction("WHERE", &from.unplaced, scope)? {
            lines.push(filter);
        }
        if !group.is_empty() {
            lines.push(self.group_by(&group, scope)?);
        }
        if let Some(having) = self.conjunction("HAVING", &select.having, scope)? {
            lines.push(having);
        }
        if select.order.iter().any(|key| !key.expr.is_constant()) {
            // A bare name would mean an output column.
            scope.qualifies = true;
            let keys = self.sort_keys(&select.order, &list.sortable, &select.required_vars(), scope)?;
            lines.push(clause("ORDER BY", &keys, ","));
        }
        if select.is_sliced() {
            lines.push(self.syntax.slice(select.offset, select.limit));
        }
        Ok(lines.join("\n"))
    }

    /// Whether the bare name of a column could be taken for something else in this block.
    fn needs_qualifiers(&self, select: &Select, outputs: &[Output]) -> bool {
        if select.from.len() > 1 || !select.having.is_empty() || self.is_flat {
            return true;
        }
        let is_plain = |var: Var| match self.leaves.get(&var) {
            Some(Leaf::Column { .. }) => true,
            Some(Leaf::Aggregate(aggregate)) => aggregate.order().is_empty(),
            Some(Leaf::Exists(_) | Leaf::Window(_) | Leaf::Typed(_)) | None => false,
        };
        let has_subquery = |expr: &Expr| !expr.vars().iter().all(is_plain);
        outputs.iter().any(|output| has_subquery(output.expr))
            || select.conditions.iter().any(has_subquery)
            || select.order.iter().any(|key| has_subquery(&key.expr))
    }

    fn select_list<'a>(
        &self,
        select: &Select,
        outputs: &[Output<'a>],
        duplicates: Duplicates,
        scope: &mut Scope,
    ) -> Result<SelectList<'a>> {
        // Only an aggregate among its outputs makes a block without keys give one row.
        let is_one_group = select.group.as_ref().is_some_and(Vec::is_empty);
        let lacks_aggregate = is_one_group && outputs.iter().all(|output| output.expr.is_constant());

        let mut items = Vec::new();
        let mut sortable = Vec::new();
        for &Output { expr, name } in outputs {
            let mut sql = match duplicates {
                Duplicates::Kept => self.typed(expr, scope)?,
                Duplicates::Removed => self.compared(expr, scope)?,
            };
            if lacks_aggregate && items.is_empty() {
                sql = format!("CASE WHEN COUNT(*) >= 0 THEN {sql} END");
            }
            let needs_name = expr.as_var().is_none() || !is_column_named(&unmarked(&sql), name);
            if needs_name || select.from.len() == 1 {
                sortable.push(Output { expr, name });
            }
            items.push(if needs_name { format!("{sql} AS {name}") } else { sql });
        }

        if items.is_empty() {
            let filler = if lacks_aggregate { "COUNT(*)" } else { "1" };
            items.push(filler.into());
        }
        Ok(SelectList { items, sortable })
    }

    fn group_by(&self, keys: &IndexSet<&Expr>, scope: &mut Scope) -> Result<String> {
        let mut forms = IndexSet::new();
        for key in keys {
            // Each key is listed under the exact collation, which decides the groups, and also as the outputs write it.
            forms.insert(self.expr(key, scope)?.text);
            forms.insert(self.compared(key, scope)?);
        }
        Ok(clause("GROUP BY", &Vec::from_iter(forms), ","))
    }

    /// The items of an ORDER BY. A key that is among `outputs` is called by its name.
    ///
    /// `required` has the leaves that the block's WHERE keeps from being NULL.
    pub fn sort_keys(
        &self,
        keys: &[SortKey],
        outputs: &[Output],
        required: &VarSet,
        scope: &mut Scope,
    ) -> Result<Vec<String>> {
        let non_null = self.non_null.union(required);
        let mut written = Vec::new();
        for key in keys {
            if key.expr.is_constant() {
                continue;
            }
            let sql = match outputs.iter().find(|output| *output.expr == key.expr) {
                Some(output) => output.name.clone(),
                None => self.expr(&key.expr, scope)?.text,
            };
            let direction = if key.descending { " DESC" } else { "" };
            let nulls = if key.expr.is_non_null(&non_null) { "" } else { self.syntax.nulls_least(key.descending) };
            written.push(format!("{sql}{direction}{nulls}"));
        }
        Ok(written)
    }

    /// A WHERE, ON or HAVING clause. `None` if it would have no condition.
    pub fn conjunction(&self, keyword: &str, conditions: &[Expr], scope: &mut Scope) -> Result<Option<String>> {
        let all = Expr::all(conditions.iter().cloned()).without_implied_checks();
        let written = write_conjuncts(all.conjuncts(), self, &mut |var| self.write_leaf(var, scope))?;
        if written.is_empty() {
            return Ok(None);
        }

        let context = if all.conjuncts().len() > 1 { Precedence::Not } else { Precedence::Or };
        let operands: Vec<String> = written.iter().map(|sql| sql.within(context)).collect();
        let one_line = operands.join(" AND ");
        let text = if one_line.len() <= INNER_LINE { one_line } else { operands.join("\nAND ") };
        Ok(Some(format!("{keyword} {}", indented(&text).trim_start())))
    }
}

/// The block's value for each of the columns that it has.
fn outputs_of<'a>(select: &'a Select, columns: &'a [(Var, String)]) -> Vec<Output<'a>> {
    let mut outputs = Vec::new();
    for (var, name) in columns {
        if let Some(expr) = select.output(*var) {
            outputs.push(Output { expr, name });
        }
    }
    outputs
}

/// The outputs and the sort keys of a block, but for constants.
fn keys_instead_of_distinct<'a>(select: &'a Select, outputs: &[Output<'a>]) -> IndexSet<&'a Expr> {
    let selected = outputs.iter().map(|output| output.expr);
    let sorted_by = select.order.iter().map(|key| key.expr.without_collation());
    selected.chain(sorted_by).filter(|expr| !expr.is_constant()).collect()
}

/// Whether the SQL is `name` or `alias.name`, and no formula that only ends so.
fn is_column_named(sql: &str, name: &str) -> bool {
    let Some(alias) = sql.strip_suffix(&format!(".{name}")) else { return sql == name };
    let is_quoted =
        alias.starts_with(['"', '`']) && alias.ends_with(['"', '`']) && alias.matches(['"', '`']).count() == 2;
    is_quoted || !alias.contains([' ', '('])
}
