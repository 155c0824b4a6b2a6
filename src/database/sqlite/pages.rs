//! The b-trees of SQLite's file format. Nothing here trusts the file: whatever does not fit gives `None`.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

const FILE_HEADER: usize = 100;
/// A tree this high would have more pages than a file can.
const MOST_LEVELS: usize = 32;

pub enum Field {
    Null,
    Integer(i64),
    Real(f64),
    Text(String),
    Blob(Vec<u8>),
}

/// The row id, unless the table has none, and the fields.
pub type Row = (Option<i64>, Vec<Field>);

pub struct Pages<'a> {
    file: &'a [u8],
    size: usize,
    /// The bytes of a page that are not reserved.
    usable: usize,
    encoding: &'static Encoding,
    /// No page belongs to two places, so one that comes again is a loop.
    is_read: Vec<bool>,
}

fn number(bytes: &[u8], at: usize, length: usize) -> Option<u64> {
    Some(bytes.get(at..at.checked_add(length)?)?.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
}

/// Takes a number of up to nine bytes from the front.
fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for at in 0..9 {
        let byte = u64::from(*bytes.split_off_first()?);
        value = if at == 8 { value << 8 | byte } else { value << 7 | byte & 0x7f };
        if byte < 0x80 {
            break;
        }
    }
    Some(value)
}

impl<'a> Pages<'a> {
    pub fn new(file: &'a [u8]) -> Option<Self> {
        let size = match number(file, 16, 2)? {
            1 => 1 << 16,
            size => Some(size as usize).filter(|size| size.is_power_of_two() && *size >= 512)?,
        };
        let encoding = *[UTF_8, UTF_8, UTF_16LE, UTF_16BE].get(usize::try_from(number(file, 56, 4)?).ok()?)?;
        Some(Self {
            file,
            size,
            usable: size - usize::from(file[20]),
            encoding,
            is_read: vec![false; file.len() / size],
        })
    }

    fn page(&mut self, number: u64) -> Option<&'a [u8]> {
        let at = usize::try_from(number).ok()?.checked_sub(1)?;
        (!std::mem::replace(self.is_read.get_mut(at)?, true)).then(|| &self.file[at * self.size..][..self.usable])
    }

    pub fn rows(&mut self, root: u32) -> Option<Vec<Row>> {
        let mut rows = Vec::new();
        self.collect(root.into(), 0, &mut rows).map(|()| rows)
    }

    fn collect(&mut self, page_number: u64, level: usize, rows: &mut Vec<Row>) -> Option<()> {
        let (page, start) =
            (self.page(page_number).filter(|_| level < MOST_LEVELS)?, if page_number == 1 { FILE_HEADER } else { 0 });
        let (has_row_ids, is_leaf) = match page[start] {
            2 => (false, false),
            5 => (true, false),
            10 => (false, true),
            13 => (true, true),
            _ => return None,
        };
        let mut room = page.len();
        for cell in 0..number(page, start + 3, 2)? as usize {
            let mut cell = page.get(number(page, start + if is_leaf { 8 } else { 12 } + 2 * cell, 2)? as usize..)?;
            if !is_leaf {
                self.collect(number(cell.split_off(..4)?, 0, 4)?, level + 1, rows)?;
            }
            if is_leaf || !has_row_ids {
                let length = usize::try_from(varint(&mut cell)?).ok()?;
                let row_id = if has_row_ids { Some(varint(&mut cell)? as i64) } else { None };
                let local = self.local_length(length, has_row_ids);
                // Cells that overlap could make a small file into any number of rows.
                room = room.checked_sub(local + 2)?;
                let payload = self.payload(cell, local, length)?;
                rows.push((row_id, self.record(&payload)?));
            }
        }
        if is_leaf { Some(()) } else { self.collect(number(page, start + 8, 4)?, level + 1, rows) }
    }

    /// How much of a payload is in its cell.
    fn local_length(&self, length: usize, has_row_ids: bool) -> usize {
        let most = if has_row_ids { self.usable - 35 } else { (self.usable - 12) * 64 / 255 - 23 };
        let least = (self.usable - 12) * 32 / 255 - 23;
        if length <= most {
            length
        } else {
            Some(least + (length - least) % (self.usable - 4)).filter(|&local| local <= most).unwrap_or(least)
        }
    }

    /// The rest is in a chain of pages, each of which starts with the number of the next.
    fn payload(&mut self, cell: &[u8], local: usize, length: usize) -> Option<Vec<u8>> {
        let (mut payload, mut link) = (cell.get(..local)?.to_vec(), &cell[local..]);
        while payload.len() < length {
            link = self.page(number(link, 0, 4)?)?;
            payload.extend(link[4..].iter().take(length - payload.len()));
        }
        Some(payload)
    }

    fn record(&self, payload: &[u8]) -> Option<Vec<Field>> {
        let mut after_size = payload;
        let header_size = usize::try_from(varint(&mut after_size)?).ok()?;
        let (mut header, mut body) =
            (payload.get(payload.len() - after_size.len()..header_size)?, &payload[header_size..]);
        let mut fields = Vec::new();
        while !header.is_empty() {
            fields.push(match varint(&mut header)? {
                0 => Field::Null,
                code @ 1..=6 => {
                    let length = [1, 2, 3, 4, 6, 8][code as usize - 1];
                    let unused = 64 - 8 * length;
                    Field::Integer((number(body.split_off(..length)?, 0, length)? << unused) as i64 >> unused)
                }
                7 => Field::Real(f64::from_bits(number(body.split_off(..8)?, 0, 8)?)),
                code @ (8 | 9) => Field::Integer(code as i64 - 8),
                code => {
                    let bytes = body.split_off(..usize::try_from(code.checked_sub(12)? / 2).ok()?)?;
                    match code % 2 {
                        0 => Field::Blob(bytes.to_vec()),
                        _ => Field::Text(
                            self.encoding.decode_without_bom_handling_and_without_replacement(bytes)?.into(),
                        ),
                    }
                }
            });
        }
        Some(fields)
    }
}
