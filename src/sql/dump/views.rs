//! The views of a script that a dump must have: those that opaque sources name. Any other is unfolded in the printed
//! SQL.

use crate::algebra::Name;
use crate::database::{Catalog, View};
use crate::sql::dialect::Dialect;

/// SQL that is being searched for the names of views.
struct SearchedSql<'a> {
    /// In lower case.
    sql: String,
    /// The view whose query it is. `None` for a source.
    view: Option<&'a View>,
}

/// The views that the sources name, directly or through other views. Each comes after the views that it names.
pub fn needed_views<'a>(catalog: &'a Catalog, opaque_sources: &[&str]) -> Vec<&'a View> {
    let views = &catalog.views;
    let mut is_seen = vec![false; views.len()];
    let mut needed = Vec::new();
    let mut pending: Vec<SearchedSql> =
        opaque_sources.iter().map(|sql| SearchedSql { sql: sql.to_lowercase(), view: None }).collect();
    while let Some(searched) = pending.last() {
        let named = (0..views.len()).find(|&at| !is_seen[at] && has_name(&searched.sql, &views[at].name.name));
        if let Some(at) = named {
            is_seen[at] = true;
            let view = &views[at];
            pending.push(SearchedSql { sql: view.query.text().to_lowercase(), view: Some(view) });
        } else {
            if let Some(view) = searched.view {
                needed.push(view);
            }
            pending.pop();
        }
    }
    needed
}

/// Whether SQL in lower case has the name as a word. The SQL may be beyond the parser, so each word counts.
fn has_name(sql: &str, name: &Name) -> bool {
    let name = name.text.to_lowercase();
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let is_whole_word = |at: usize| !sql[..at].ends_with(is_letter) && !sql[at + name.len()..].starts_with(is_letter);
    sql.match_indices(&name).any(|(at, _)| is_whole_word(at))
}

/// The CREATE VIEW. Its query stays as it is written, like the source that names it.
pub fn view_definition(view: &View, dialect: Dialect) -> String {
    let spell = |name: &Name| dialect.syntax().identifier(name);
    let list = |names: &[Name]| names.iter().map(spell).collect::<Vec<_>>().join(", ");
    let name = match &view.name.schema {
        Some(schema) => format!("{}.{}", spell(schema), spell(&view.name.name)),
        None => spell(&view.name.name),
    };
    let columns = if view.columns.is_empty() { String::new() } else { format!(" ({})", list(&view.columns)) };
    let statement = format!("CREATE VIEW {name}{columns} AS\n{};", view.query.text());
    if dialect == Dialect::Postgresql && !view.search_path.is_empty() {
        return format!("SET search_path = {}, public;\n{statement}\nRESET search_path;", list(&view.search_path));
    }
    statement
}
