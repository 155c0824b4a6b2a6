//! The sheets of an xlsx file as CSV, so that both are read alike and a message can show the row that it is about.

use crate::diagnostic::{Code, Diagnostic, Result, Room, Source, SourceFile, limits};
use calamine::{DataRef, ExcelDateTime, Reader, SheetType, Xlsx, XlsxError};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// What spreadsheet programs call a sheet that no one has named.
const UNNAMED: [&str; 8] = ["Sheet", "Tabelle", "Feuil", "Hoja", "Foglio", "Planilha", "Blad", "Ark"];

/// A date is a number of days since 1900. This one lies just past the year 9999.
const MOST_DAYS: f64 = 3e6;

/// The texts of the cells that are not empty, by row and then by column.
type Rows = BTreeMap<u32, BTreeMap<u32, String>>;

/// A CSV text for each sheet that is not empty, named such as `shop.xlsx/orders.csv`.
/// An only sheet with a default name is named after the file instead: `shop.csv`.
pub fn sheets(file: &SourceFile, room: &mut Room) -> Result<Vec<Arc<Source>>> {
    let damaged = |cause: XlsxError| {
        Diagnostic::error(Code::Workbook, format!("{} cannot be read as a workbook: {cause}", file.name))
    };
    let mut workbook = Xlsx::new(std::io::Cursor::new(&file.content)).map_err(damaged)?;
    let worksheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = worksheets.map(|sheet| sheet.name.clone()).collect();

    let mut sheets = Vec::new();
    for name in names {
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        let mut rows = Rows::new();
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            let text = cell_text(cell.get_value());
            room.take(text.len())?;
            if !text.is_empty() {
                rows.entry(row).or_default().insert(column, text);
            }
        }
        if !rows.is_empty() {
            let text = as_csv(&rows, &format!("the sheet \"{name}\" of {}", file.name), room)?;
            sheets.push((name, text));
        }
    }

    let is_alone = sheets.len() == 1;
    let mut sources = Vec::new();
    for (name, text) in sheets {
        let path = if is_alone && is_default_name(&name) {
            let stem = file.name.rsplit_once('.').map_or(&*file.name, |(stem, _)| stem);
            format!("{stem}.csv")
        } else {
            format!("{}/{name}.csv", file.name)
        };
        sources.push(Source::new(path, text));
    }
    Ok(sources)
}

/// Such as `Sheet1` or `Tabelle 2`.
fn is_default_name(name: &str) -> bool {
    UNNAMED.contains(&name.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' '))
}

/// Writes the rows as CSV. Columns without any value are left out.
fn as_csv(rows: &Rows, name: &str, room: &mut Room) -> Result<String> {
    let columns: BTreeSet<u32> = rows.values().flat_map(BTreeMap::keys).copied().collect();
    if columns.len() > limits::COLUMNS {
        return Err(limits::exceeded(format!("{name} has more than {} columns", limits::COLUMNS)).into());
    }
    // Each cell takes a separator, even if it is empty.
    room.take(rows.len().saturating_mul(columns.len()))?;

    let mut writer = csv::Writer::from_writer(b"sep=,\n".to_vec());
    for row in rows.values() {
        let cells = columns.iter().map(|column| row.get(column).map_or("", String::as_str));
        writer.write_record(cells).map_err(std::io::Error::from)?;
    }
    let bytes = writer.into_inner().map_err(csv::IntoInnerError::into_error)?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

fn cell_text(cell: &DataRef) -> String {
    match cell {
        DataRef::Empty => String::new(),
        DataRef::Int(integer) => integer.to_string(),
        // A spreadsheet shows 15 digits, and the others are noise.
        DataRef::Float(float) => format!("{float:.14e}").parse::<f64>().unwrap_or(*float).to_string(),
        DataRef::Bool(boolean) => boolean.to_string(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(moment) => moment_text(moment),
    }
}

/// A time, a date or both. A duration, or a date out of range, stays a number of days.
fn moment_text(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    if moment.is_duration() || !(0.0..MOST_DAYS).contains(&days) {
        return days.to_string();
    }

    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    let time = format!("{hour:02}:{minute:02}:{second:02}");
    if days < 1.0 {
        time
    } else if days.fract() == 0.0 {
        date
    } else {
        format!("{date} {time}")
    }
}
