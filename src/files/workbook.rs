//! The sheets of an xlsx file as CSV, so that both are read alike and a message can show the row that it is about.

use crate::diagnostic::{Code, Diagnostic, Result, Room, Source, SourceFile, limits};
use calamine::{DataRef, Reader, Xlsx, XlsxError};
use std::collections::BTreeMap;
use std::sync::Arc;

/// What spreadsheet programs call a sheet that no one has named.
const UNNAMED: [&str; 8] = ["Sheet", "Tabelle", "Feuil", "Hoja", "Foglio", "Planilha", "Blad", "Ark"];

/// Each is named after its sheet, but an only sheet without a name of its own after the file.
pub fn sheets(file: &SourceFile, room: &mut Room) -> Result<Vec<Arc<Source>>> {
    let damaged = |cause: XlsxError| {
        Diagnostic::error(Code::Workbook, format!("{} cannot be read as a workbook: {cause}", file.name))
    };
    let (mut workbook, mut sheets) = (Xlsx::new(std::io::Cursor::new(&file.content)).map_err(damaged)?, Vec::new());
    let is_worksheet = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
    for name in Vec::from_iter(workbook.sheets_metadata().iter().filter(is_worksheet).map(|sheet| sheet.name.clone())) {
        let (mut cells, mut rows) =
            (workbook.worksheet_cells_reader(&name).map_err(damaged)?, BTreeMap::<u32, BTreeMap<u32, String>>::new());
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let ((row, column), text) = (cell.get_position(), text(cell.get_value()));
            room.take(text.len())?;
            if !text.is_empty() {
                rows.entry(row).or_default().insert(column, text);
            }
        }
        sheets.extend(csv(&rows, &format!("the sheet \"{name}\" of {}", file.name), room)?.map(|text| (name, text)));
    }
    let is_unnamed = |name: &str| UNNAMED.contains(&name.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' '));
    let (stem, is_alone) = (file.name.rsplit_once('.').map_or(&*file.name, |parts| parts.0), sheets.len() == 1);
    let source = |(name, text): (String, String)| {
        Source::new(
            if is_alone && is_unnamed(&name) { format!("{stem}.csv") } else { format!("{}/{name}.csv", file.name) },
            text,
        )
    };
    Ok(sheets.into_iter().map(source).collect())
}

/// Nothing for an empty sheet. Columns without any value are left out.
fn csv(rows: &BTreeMap<u32, BTreeMap<u32, String>>, name: &str, room: &mut Room) -> Result<Option<String>> {
    let columns: std::collections::BTreeSet<u32> = rows.values().flat_map(BTreeMap::keys).copied().collect();
    if columns.len() > limits::COLUMNS {
        return Err(limits::exceeded(format!("{name} has more than {} columns", limits::COLUMNS)).into());
    }
    room.take(rows.len().saturating_mul(columns.len()))?;
    let mut writer = csv::Writer::from_writer(b"sep=,\n".to_vec());
    for row in rows.values() {
        writer
            .write_record(columns.iter().map(|column| row.get(column).map_or("", String::as_str)))
            .map_err(std::io::Error::from)?;
    }
    let bytes = writer.into_inner().map_err(csv::IntoInnerError::into_error)?;
    Ok((!rows.is_empty()).then(|| String::from_utf8_lossy(&bytes).into()))
}

fn text(cell: &DataRef) -> String {
    match cell {
        DataRef::Empty => String::new(),
        DataRef::Int(integer) => integer.to_string(),
        // A spreadsheet shows 15 digits, and the others are noise.
        DataRef::Float(float) => format!("{float:.14e}").parse::<f64>().unwrap_or(*float).to_string(),
        DataRef::Bool(boolean) => boolean.to_string(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(moment) if moment.is_duration() || !(0.0..3e6).contains(&moment.as_f64()) => {
            moment.as_f64().to_string()
        }
        DataRef::DateTime(moment) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let (date, time) = (format!("{year:04}-{month:02}-{day:02}"), format!("{hour:02}:{minute:02}:{second:02}"));
            match moment.as_f64() {
                days if days < 1.0 => time,
                days if days.fract() == 0.0 => date,
                _ => format!("{date} {time}"),
            }
        }
    }
}
