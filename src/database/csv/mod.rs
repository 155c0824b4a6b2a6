//! CSV and TSV files as tables.

mod dates;
mod layout;
mod numbers;
mod types;

pub use layout::{Sheet, is_table};

use crate::algebra::{Column, Name, Table, TableId, Type, Value};
use crate::diagnostic::{Diagnostic, Source};
use numbers::DecimalMark;

/// A table is named after its file, without the folders and the extensions.
pub fn table_name(source: &Source) -> Name {
    let file = source.name.rsplit(['/', '\\']).next().unwrap_or_default();
    let file = file.strip_suffix(".gz").unwrap_or(file);
    Name { text: file.rsplit_once('.').map_or(file, |parts| parts.0).into(), quoted: true }
}

/// The table that the cells suggest, and its values. The file is all there is of it, so a full column is NOT NULL.
pub fn infer_table(sheet: &Sheet, name: Name, notes: &mut Vec<Diagnostic>) -> (Table, Vec<Vec<Value>>) {
    let (mut table, mut values, mark) = (Table::new(TableId(0), name, Vec::new()), Vec::new(), DecimalMark::of(sheet));
    for (at, header) in sheet.header.iter().enumerate() {
        let (ty, column) = types::infer(sheet, at, mark, notes);
        let nullable = column.is_empty() || column.iter().any(Value::is_null);
        table
            .columns
            .push(Column { nullable, ..Column::new(Name { text: header.text.as_ref().into(), quoted: true }, ty) });
        values.push(column);
    }
    let name = &table.columns[0].name.text;
    let is_identifier =
        ["id", "key", "code"].iter().any(|word| name.to_lowercase().rsplit(['_', ' ']).next() == Some(word))
            || name.ends_with("Id")
            || name.ends_with("ID");
    let mut seen = rustc_hash::FxHashSet::default();
    table.primary_key =
        (is_identifier && !table.columns[0].nullable && values[0].iter().all(|value| seen.insert(value)))
            .then(|| vec![0]);
    (table, values)
}

/// The values of a column that a script gives a type, where the cells are not written as SQL would have them.
pub fn read_as(sheet: &Sheet, column: usize, ty: Type) -> Option<Vec<Value>> {
    let (found, values) = types::infer(sheet, column, DecimalMark::of(sheet), &mut Vec::new());
    (found != Type::Text && ty != Type::Text).then_some(values)
}
