//! The numbers and the records of SQLite's file format. Whatever does not fit gives `None`.

use encoding_rs::Encoding;

pub enum Field {
    Null,
    Integer(i64),
    Real(f64),
    Text(String),
    Blob(Vec<u8>),
}
/// The big-endian number in `length` bytes at an offset.
pub fn number(bytes: &[u8], at: usize, length: usize) -> Option<u64> {
    let digits = bytes.get(at..at.checked_add(length)?)?;
    Some(digits.iter().fold(0, |number, &byte| (number << 8) | u64::from(byte)))
}

/// Takes a big-endian number of `length` bytes from the front.
pub fn take_number(bytes: &mut &[u8], length: usize) -> Option<u64> {
    number(bytes.split_off(..length)?, 0, length)
}

/// Takes a number of variable length from the front: up to eight bytes with seven bits each, and a ninth with eight.
pub fn take_varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for _ in 0..8 {
        let byte = u64::from(*bytes.split_off_first()?);
        value = (value << 7) | (byte & 0x7f);
        let is_last = byte < 0x80;
        if is_last {
            return Some(value);
        }
    }
    let byte = u64::from(*bytes.split_off_first()?);
    Some((value << 8) | byte)
}

/// Takes a length, which is written as a varint, from the front.
pub fn take_length(bytes: &mut &[u8]) -> Option<usize> {
    usize::try_from(take_varint(bytes)?).ok()
}

/// The fields of a record. Its header has its own size and then the type of each field, and its body has the values.
pub fn fields(record: &[u8], encoding: &'static Encoding) -> Option<Vec<Field>> {
    let mut after_size = record;
    let header_size = take_length(&mut after_size)?;
    let mut types = record.get(record.len() - after_size.len()..header_size)?;
    let mut body = &record[header_size..];

    let mut fields = Vec::new();
    while !types.is_empty() {
        let serial_type = take_varint(&mut types)?;
        fields.push(take_field(&mut body, serial_type, encoding)?);
    }
    Some(fields)
}

fn take_field(body: &mut &[u8], serial_type: u64, encoding: &'static Encoding) -> Option<Field> {
    let field = match serial_type {
        0 => Field::Null,
        1..=4 => Field::Integer(take_signed(body, serial_type as usize)?),
        5 => Field::Integer(take_signed(body, 6)?),
        6 => Field::Integer(take_signed(body, 8)?),
        7 => Field::Real(f64::from_bits(take_number(body, 8)?)),
        8 => Field::Integer(0),
        9 => Field::Integer(1),
        10 | 11 => return None,
        12.. => {
            let length = usize::try_from((serial_type - 12) / 2).ok()?;
            let bytes = body.split_off(..length)?;
            let is_text = serial_type % 2 == 1;
            if is_text {
                Field::Text(encoding.decode_without_bom_handling_and_without_replacement(bytes)?.into())
            } else {
                Field::Blob(bytes.to_vec())
            }
        }
    };
    Some(field)
}

/// Takes an integer in two's complement from the front.
fn take_signed(bytes: &mut &[u8], length: usize) -> Option<i64> {
    // Shifting up and back fills the unused bits with the sign.
    let unused_bits = 64 - 8 * length;
    let shifted = (take_number(bytes, length)? << unused_bits) as i64;
    Some(shifted >> unused_bits)
}
