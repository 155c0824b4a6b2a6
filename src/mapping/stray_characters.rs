//! Columns of URLs often have characters that an IRI cannot, such as `|`. RFC 3987 §3.1 lets a reader encode those.

use crate::algebra::{Expr, Op, Plan, Type, Value};
use crate::database::Database;
use std::sync::Arc;

const STRAYS: &str = "\t\n\r \"<>[\\]^`{|}";

/// Those that the absolute IRIs in a stored column have.
pub fn find(column: &Expr, body: &Plan, database: &Database) -> Vec<char> {
    let mut stored = Vec::new();
    body.visit(&mut |plan| {
        stored.extend(plan.as_scan().and_then(|scan| {
            let at = scan.args.iter().find(|arg| arg.1 == *column && column.ty() == Type::Text)?.0;
            let asked = || Some(Arc::new(database.catalog.live.as_ref()?.texts_with(&scan.table, at, STRAYS)));
            database.rows(scan.table.id).map(|rows| Arc::clone(&rows.columns[at])).or_else(asked)
        }));
    });
    let texts = stored.iter().flat_map(|values| values.iter()).filter_map(Value::as_str);
    let invalid = Vec::from_iter(texts.filter(|text| text.contains("://") && oxiri::Iri::parse(*text).is_err()));
    STRAYS.chars().filter(|&stray| invalid.iter().any(|text| text.contains(stray))).collect()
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
