//! The b-trees of SQLite's file format. Nothing here trusts the file: whatever does not fit gives `None`.

use super::record::{self, Field, number, take_length, take_number, take_varint};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The length of the file's header, which is a part of the first page.
const FILE_HEADER: usize = 100;
// Offsets in the file's header.
const PAGE_SIZE_AT: usize = 16;
const RESERVED_BYTES_AT: usize = 20;
const ENCODING_AT: usize = 56;
// Offsets in the header of a page.
const CELL_COUNT_AT: usize = 3;
const LAST_CHILD_AT: usize = 8;

/// A tree this high would have more pages than a file can.
const MOST_LEVELS: usize = 32;

pub struct Row {
    /// `None` in a table WITHOUT ROWID.
    pub id: Option<i64>,
    pub fields: Vec<Field>,
}

/// A SQLite file, read a page at a time.
pub struct Pages<'a> {
    file: &'a [u8],
    size: usize,
    /// The bytes of a page that are not reserved.
    usable: usize,
    encoding: &'static Encoding,
    /// No page belongs to two places, so one that comes again is a loop.
    is_read: Vec<bool>,
}

#[derive(Clone, Copy)]
struct PageType {
    has_row_ids: bool,
    is_leaf: bool,
}

impl PageType {
    fn of(first_byte: u8) -> Option<Self> {
        match first_byte {
            2 => Some(Self { has_row_ids: false, is_leaf: false }),
            5 => Some(Self { has_row_ids: true, is_leaf: false }),
            10 => Some(Self { has_row_ids: false, is_leaf: true }),
            13 => Some(Self { has_row_ids: true, is_leaf: true }),
            _ => None,
        }
    }

    fn header_length(self) -> usize {
        if self.is_leaf { 8 } else { 12 }
    }

    /// A tree without row ids has rows in its inner pages too.
    fn has_rows(self) -> bool {
        self.is_leaf || !self.has_row_ids
    }
}

impl<'a> Pages<'a> {
    pub fn new(file: &'a [u8]) -> Option<Self> {
        let size = match number(file, PAGE_SIZE_AT, 2)? as usize {
            1 => 1 << 16,
            size if size.is_power_of_two() && size >= 512 => size,
            _ => return None,
        };
        let encoding = match number(file, ENCODING_AT, 4)? {
            0 | 1 => UTF_8,
            2 => UTF_16LE,
            3 => UTF_16BE,
            _ => return None,
        };
        let usable = size - usize::from(file[RESERVED_BYTES_AT]);
        Some(Self { file, size, usable, encoding, is_read: vec![false; file.len() / size] })
    }

    /// The usable bytes of a page, counted from 1. `None` if it has been read before.
    fn page(&mut self, number: u64) -> Option<&'a [u8]> {
        let at = usize::try_from(number).ok()?.checked_sub(1)?;
        if *self.is_read.get(at)? {
            return None;
        }
        self.is_read[at] = true;

        let start = at * self.size;
        Some(&self.file[start..start + self.usable])
    }

    /// The rows of the tree that has this root page, in their order.
    pub fn rows(&mut self, root: u32) -> Option<Vec<Row>> {
        let mut rows = Vec::new();
        self.collect(root.into(), 0, &mut rows)?;
        Some(rows)
    }

    fn collect(&mut self, page_number: u64, level: usize, rows: &mut Vec<Row>) -> Option<()> {
        if level >= MOST_LEVELS {
            return None;
        }
        let page = self.page(page_number)?;
        let header = if page_number == 1 { FILE_HEADER } else { 0 };
        let page_type = PageType::of(page[header])?;
        let cell_count = number(page, header + CELL_COUNT_AT, 2)? as usize;
        let cell_offsets = header + page_type.header_length();

        // Cells that overlap could make a small file into any number of rows, so together they must fit the page.
        let mut room = page.len();
        for index in 0..cell_count {
            let offset = number(page, cell_offsets + 2 * index, 2)? as usize;
            let mut cell = page.get(offset..)?;
            if !page_type.is_leaf {
                let child = take_number(&mut cell, 4)?;
                self.collect(child, level + 1, rows)?;
            }
            if page_type.has_rows() {
                rows.push(self.row(cell, page_type, &mut room)?);
            }
        }

        if !page_type.is_leaf {
            let last_child = number(page, header + LAST_CHILD_AT, 4)?;
            self.collect(last_child, level + 1, rows)?;
        }
        Some(())
    }

    /// The row in a cell, whose bytes are taken from the `room` of its page.
    fn row(&mut self, mut cell: &[u8], page_type: PageType, room: &mut usize) -> Option<Row> {
        let length = take_length(&mut cell)?;
        let id = if page_type.has_row_ids { Some(take_varint(&mut cell)? as i64) } else { None };
        let local = self.local_length(length, page_type);
        *room = room.checked_sub(local + 2)?;

        let payload = self.payload(cell, local, length)?;
        Some(Row { id, fields: record::fields(&payload, self.encoding)? })
    }

    /// How much of a payload is in its cell. The file format lays down these formulas.
    fn local_length(&self, length: usize, page_type: PageType) -> usize {
        let most = if page_type.has_row_ids { self.usable - 35 } else { (self.usable - 12) * 64 / 255 - 23 };
        if length <= most {
            return length;
        }

        let least = (self.usable - 12) * 32 / 255 - 23;
        let filling_last_page = least + (length - least) % (self.usable - 4);
        if filling_last_page <= most { filling_last_page } else { least }
    }

    /// A payload of `length` bytes, of which `local` are in the cell.
    /// The rest is in a chain of pages, each of which starts with the number of the next.
    fn payload(&mut self, cell: &[u8], local: usize, length: usize) -> Option<Vec<u8>> {
        let mut payload = cell.get(..local)?.to_vec();
        let mut link = &cell[local..];
        while payload.len() < length {
            let page = self.page(number(link, 0, 4)?)?;
            let missing = length - payload.len();
            payload.extend(page[4..].iter().take(missing));
            link = page;
        }
        Some(payload)
    }
}
