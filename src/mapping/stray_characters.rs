//! Columns of URLs often have characters that an IRI cannot, such as `|`. RFC 3987 §3.1 lets a reader encode those.

use crate::algebra::{Expr, Op, Plan, Type};
use crate::database::Database;

/// Those that the absolute IRIs in a stored column have.
pub fn find(column: &Expr, body: &Plan, database: &Database) -> Vec<char> {
    let mut values = Vec::new();
    body.visit(&mut |plan| {
        let stored = plan.as_scan().and_then(|scan| {
            Some(&database.rows(scan.table.id)?.columns[scan.args.iter().find(|arg| arg.1 == *column)?.0])
        });
        values.extend(
            stored
                .into_iter()
                .flat_map(|stored| stored.iter())
                .filter_map(|value| value.as_str())
                .filter(|text| text.contains("://")),
        );
    });
    values.retain(|text| oxiri::Iri::parse(*text).is_err());
    "\t\n\r \"<>[\\]^`{|}".chars().filter(|&stray| values.iter().any(|text| text.contains(stray))).collect()
}

pub fn encode(column: Expr, strays: &[char]) -> Expr {
    strays.iter().fold(column, |text, stray| {
        Expr::call(
            Op::Replace,
            [text, Expr::text(&stray.to_string()), Expr::text(&format!("%{:02X}", u32::from(*stray)))],
            Type::Text,
        )
    })
}
