//! Line breaks and indentation in SQL.

use super::fragment::Sql;

/// The width past which a clause is broken into lines.
pub const LINE: usize = 100;
/// The width for a condition or a CASE, which leaves room for what stands before it.
pub const INNER_LINE: usize = LINE - 20;

/// Indents the lines, apart from those that go on inside a string or a quoted name.
pub fn indented(sql: &str) -> String {
    let mut text = String::from("  ");
    let mut quote = None;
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

/// The SQL in brackets, which get lines of their own if it has several.
pub fn bracketed(sql: &str) -> String {
    if sql.contains('\n') { format!("(\n{}\n)", indented(sql)) } else { format!("({sql})") }
}

/// A keyword and its items, on one line if that is short, and otherwise an item to a line.
pub fn clause(keyword: &str, items: &[String], separator: &str) -> String {
    let one_line = format!("{keyword} {}", items.join(&format!("{separator} ")));
    let is_short = one_line.len() <= LINE && !one_line.contains('\n');
    if is_short || items.len() == 1 {
        return one_line;
    }
    let lines = items.join(&format!("{separator}\n"));
    format!("{keyword}\n{}", indented(&lines))
}

/// A CASE with these arms, on one line if that is short, and otherwise an arm to a line.
pub fn case(arms: &[String]) -> Sql {
    let one_line = arms.join(" ");
    if one_line.len() <= INNER_LINE {
        return Sql::atom(format!("CASE {one_line} END"));
    }
    Sql::atom(format!("CASE\n{}\nEND", indented(&arms.join("\n"))))
}
