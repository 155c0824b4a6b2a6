//! CSV and TSV files as tables.

mod dates;
mod layout;
mod numbers;
mod record;
mod sheet;
mod types;

pub use layout::is_table;
pub use sheet::Sheet;

use crate::algebra::{Column, Name, Table, TableId, Type, Value};
use crate::diagnostic::{Diagnostic, Source};
use numbers::DecimalMark;
use rustc_hash::FxHashSet;
use types::Reading;

/// A table is named after its file, without the folders and the extensions.
pub fn table_name(source: &Source) -> Name {
    let file = source.name.rsplit(['/', '\\']).next().unwrap_or_default();
    let file = file.strip_suffix(".gz").unwrap_or(file);
    let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    Name { text: stem.into(), quoted: true }
}

/// The table that the cells suggest, and its values. The file is all there is of it, so a full column is NOT NULL.
/// The first column is the primary key if its name and its values allow that.
pub fn infer_table(sheet: &Sheet, name: Name, notes: &mut Vec<Diagnostic>) -> (Table, Vec<Vec<Value>>) {
    let mark = DecimalMark::of(sheet);
    let mut table = Table::new(TableId(0), name, Vec::new());
    let mut columns = Vec::new();
    for (at, header) in sheet.header.iter().enumerate() {
        let Reading { ty, values } = types::infer(sheet, at, mark, notes);
        let name = Name { text: header.text.as_ref().into(), quoted: true };
        let nullable = values.is_empty() || values.iter().any(Value::is_null);
        table.columns.push(Column { nullable, ..Column::new(name, ty) });
        columns.push(values);
    }

    let first = &table.columns[0];
    if names_an_identifier(&first.name.text) && !first.nullable && are_distinct(&columns[0]) {
        table.primary_key = Some(vec![0]);
    }
    (table, columns)
}

/// Such as `id`, `country_code` or `userId`.
fn names_an_identifier(name: &str) -> bool {
    let lowercase = name.to_lowercase();
    let last_word = lowercase.rsplit(['_', ' ']).next().unwrap_or_default();
    matches!(last_word, "id" | "key" | "code") || name.ends_with("Id") || name.ends_with("ID")
}

fn are_distinct(values: &[Value]) -> bool {
    let mut seen = FxHashSet::default();
    for value in values {
        if !seen.insert(value) {
            return false;
        }
    }
    true
}

/// The values of a column that a script gives a type, where the cells are not written as SQL would have them.
/// `None` if that type is text, or if the cells are.
pub fn read_as(sheet: &Sheet, column: usize, ty: Type) -> Option<Vec<Value>> {
    if ty == Type::Text {
        return None;
    }
    let reading = types::infer(sheet, column, DecimalMark::of(sheet), &mut Vec::new());
    if reading.ty == Type::Text { None } else { Some(reading.values) }
}
