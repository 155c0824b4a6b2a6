//! Columns of URLs often have characters that an IRI cannot, such as `|`. RFC 3987 §3.1 lets a reader encode those.

use crate::algebra::{Expr, Op, Plan, Scan, Type, Value};
use crate::database::Database;
use std::sync::Arc;

const STRAYS: &str = "\t\n\r \"<>[\\]^`{|}";

/// The stray characters that the absolute IRIs in a column of `body` have. A computed value is not looked into.
pub fn find(column: &Expr, body: &Plan, database: &Database) -> Vec<char> {
    if column.ty() != Type::Text {
        return Vec::new();
    }
    let mut stored = Vec::new();
    body.visit(&mut |plan| {
        if let Some(scan) = plan.as_scan()
            && let Some(values) = values_of(column, scan, database)
        {
            stored.push(values);
        }
    });

    let texts = stored.iter().flat_map(|values| values.iter()).filter_map(Value::as_str);
    let invalid: Vec<&str> = texts.filter(|text| text.contains("://") && oxiri::Iri::parse(*text).is_err()).collect();
    STRAYS.chars().filter(|&stray| invalid.iter().any(|text| text.contains(stray))).collect()
}

/// The values of a column, if the scan reads it. A live server is asked only for those with a stray character.
fn values_of(column: &Expr, scan: &Scan, database: &Database) -> Option<Arc<Vec<Value>>> {
    let &(at, _) = scan.args.iter().find(|(_, arg)| arg == column)?;
    if let Some(rows) = database.rows(scan.table.id) {
        return Some(Arc::clone(&rows.columns[at]));
    }
    let server = database.catalog.live.as_ref()?;
    Some(Arc::new(server.texts_with(&scan.table, at, STRAYS)))
}

/// The text with each of these characters percent-encoded.
pub fn encode(mut text: Expr, strays: &[char]) -> Expr {
    for &stray in strays {
        let plain = Expr::text(&stray.to_string());
        let encoded = Expr::text(&format!("%{:02X}", u32::from(stray)));
        text = Expr::call(Op::Replace, [text, plain, encoded], Type::Text);
    }
    text
}
