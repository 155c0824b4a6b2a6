//! Writes a FROM clause, and chooses the aliases of its tables.

use super::scope::Scope;
use crate::algebra::{Expr, Name, Rows};
use crate::diagnostic::Result;
use crate::sql::common::identifier::table_name;
use crate::sql::common::layout::{LINE, bracketed};
use crate::sql::generator::select::{Item, Leaf, Source};
use crate::sql::generator::state::Generator;

/// The width for a table and its ON, which leaves room for the word JOIN.
const JOIN_LINE: usize = LINE - 10;

/// The joins of a FROM clause.
pub struct Joins {
    /// `None` if there is no table.
    pub sql: Option<String>,
    /// The conditions that stand in no ON.
    pub unplaced: Vec<Expr>,
}

impl Generator<'_> {
    /// Joins the items. A condition between tables stands in the ON of the last of them.
    pub fn joins(&self, items: &[Item], conditions: &[Expr], scope: &mut Scope) -> Result<Joins> {
        let mut on: Vec<Vec<Expr>> = items.iter().map(|item| item.optional_on.clone().unwrap_or_default()).collect();
        let mut unplaced = Vec::new();
        for condition in conditions {
            match self.place_of(condition, items) {
                Some(at) => on[at].push(condition.clone()),
                None => unplaced.push(condition.clone()),
            }
        }

        let mut lines = Vec::new();
        for (item, mut on) in items.iter().zip(on) {
            let source = self.source(item, &mut on, scope)?;
            let on = self.conjunction("ON", &on, scope)?;
            if lines.is_empty() {
                lines.push(source);
            } else {
                lines.push(join_line(item, &source, on.as_deref()));
            }
        }
        let sql = if lines.is_empty() { None } else { Some(lines.join("\n")) };
        Ok(Joins { sql, unplaced })
    }

    /// The position of the item in whose ON a condition stands.
    ///
    /// `None` unless the condition reads only columns of these items, of at least two, and the last is not optional.
    fn place_of(&self, condition: &Expr, items: &[Item]) -> Option<usize> {
        let mut positions = Vec::new();
        for var in condition.vars().iter() {
            let Leaf::Column { item, .. } = self.leaves.get(&var)? else { return None };
            positions.push(items.iter().position(|candidate| candidate.contains(*item))?);
        }
        let first = *positions.iter().min()?;
        let last = *positions.iter().max()?;
        if first < last && items[last].optional_on.is_none() { Some(last) } else { None }
    }

    /// An item with its alias. The conditions of nested joins that are about one table go to `on`.
    fn source(&self, item: &Item, on: &mut Vec<Expr>, scope: &mut Scope) -> Result<String> {
        let spell = |name: &Name| self.syntax.identifier(name);
        let aliased = match &item.source {
            Source::Nested { items, conditions } => {
                let joins = self.joins(items, conditions, scope)?;
                on.extend(joins.unplaced);
                return Ok(bracketed(&joins.sql.unwrap_or_default()));
            }
            Source::Table(table) => {
                if let Rows::Opaque { sql, .. } = &table.rows {
                    self.aliased(item, format!("(\n{sql}\n)"), "source", None, scope)
                } else {
                    let identifier = spell(&table.name);
                    self.aliased(item, table_name(table, spell), &table.name.text, Some(identifier), scope)
                }
            }
            Source::Named(name) => self.aliased(item, name.clone(), name, Some(name.clone()), scope),
            Source::Subquery { sql, alias } => self.aliased(item, bracketed(sql), alias, None, scope),
        };
        Ok(self.mention(aliased, item.id, None))
    }

    /// Gives an item an alias like the `wanted` one. It needs no AS if that is the `identifier` that it has anyway.
    fn aliased(&self, item: &Item, sql: String, wanted: &str, identifier: Option<String>, scope: &mut Scope) -> String {
        let alias = scope.taken.take(wanted);
        if let Some(identifier) = identifier
            && identifier.trim_matches(['"', '`']) == alias
        {
            scope.aliases.insert(item.id, identifier);
            return sql;
        }
        let alias = self.syntax.identifier(&Name::plain(&alias));
        let aliased = format!("{sql} AS {alias}");
        scope.aliases.insert(item.id, alias);
        aliased
    }
}

/// The JOIN for an item that is not the first.
fn join_line(item: &Item, source: &str, on: Option<&str>) -> String {
    let source_width = source.lines().last().map_or(0, str::len);
    let is_long = on.is_some_and(|on| source_width + on.len() > JOIN_LINE);
    let separator = if is_long { "\n  " } else { " " };
    if item.optional_on.is_some() {
        format!("LEFT JOIN {source}{separator}{}", on.unwrap_or("ON TRUE"))
    } else if let Some(on) = on {
        format!("JOIN {source}{separator}{on}")
    } else {
        format!("CROSS JOIN {source}")
    }
}
