//! The views of a script that a dump must have: those that opaque sources name. Any other is unfolded in the printed SQL.

use super::Dialect;
use crate::algebra::Name;
use crate::database::{Catalog, View};

/// Each comes after those that it names.
pub fn needed_views<'a>(catalog: &'a Catalog, opaque_sources: &[&str]) -> Vec<&'a View> {
    let views = &catalog.views;
    let mut is_seen = vec![false; views.len()];
    let mut needed = Vec::new();
    // The SQL that is being searched, and the view whose query it is.
    let mut open: Vec<(String, Option<&View>)> = opaque_sources.iter().map(|sql| (sql.to_lowercase(), None)).collect();
    while let Some((sql, owner)) = open.last() {
        if let Some(at) = (0..views.len()).find(|&at| !is_seen[at] && has_name(sql, &views[at].name.name)) {
            is_seen[at] = true;
            open.push((views[at].query.text().to_lowercase(), Some(&views[at])));
        } else {
            needed.extend(*owner);
            open.pop();
        }
    }
    needed
}

/// The SQL is in lower case, and may be beyond the parser, so each word counts.
fn has_name(sql: &str, name: &Name) -> bool {
    let name = name.text.to_lowercase();
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    sql.match_indices(&name)
        .any(|(at, _)| !sql[..at].ends_with(is_letter) && !sql[at + name.len()..].starts_with(is_letter))
}

/// With its query as it is written, like the source that names it.
pub fn definition(view: &View, dialect: Dialect) -> String {
    let spell = |name: &Name| dialect.syntax().identifier(name);
    let name = Vec::from_iter(view.name.schema.iter().chain([&view.name.name]).map(spell)).join(".");
    let list = |names: &[Name]| Vec::from_iter(names.iter().map(spell)).join(", ");
    let columns = if view.columns.is_empty() { String::new() } else { format!(" ({})", list(&view.columns)) };
    let statement = format!("CREATE VIEW {name}{columns} AS\n{};", view.query.text());
    if dialect == Dialect::Postgresql && !view.search_path.is_empty() {
        return format!("SET search_path = {}, public;\n{statement}\nRESET search_path;", list(&view.search_path));
    }
    statement
}
