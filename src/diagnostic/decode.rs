//! From bytes to text.

use super::code::Code;
use super::decode_script;
use super::error::{Error, Result};
use super::message::Diagnostic;
use super::room::Room;
use super::source::{Source, SourceFile, Span};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::sync::Arc;

/// The bytes at the start of a file that tell whether it is text.
const SAMPLE_BYTES: usize = 512;
/// The control characters that a text may have among those bytes.
const MOST_CONTROLS: usize = 4;
/// A file with fewer invalid bytes than this for each valid character beyond ASCII is damaged UTF-8.
const INVALID_BYTES_PER_CHARACTER: usize = 20;

impl Source {
    /// Decodes a file. A byte-order mark counts first, and then what a SQL script declares.
    /// Other text that is not UTF-8 is taken as Windows-1252, with a warning.
    pub fn decode(file: SourceFile, warnings: &mut Vec<Diagnostic>) -> Result<Arc<Self>> {
        let mut room = Room::of(&file);
        let SourceFile { name, mut content } = file.gunzip(&mut room)?;

        let (encoding, mark_length) = match Encoding::for_bom(&content) {
            Some(marked) => marked,
            None => (unmarked_encoding(&content), 0),
        };
        let has_mark = mark_length > 0;
        content.drain(..mark_length);
        if encoding != UTF_8 {
            return Self::decode_as(encoding, name, &content);
        }

        if !has_mark && let Some(decoded) = decode_script::decode(&name, &content)? {
            if let Some(charset) = decoded.charset
                && str::from_utf8(&content).is_ok()
            {
                let message = format!("{name} is read as {}, as it declares, but it looks like UTF-8", charset.name());
                let hint = "if it has been converted, change its SET client_encoding or SET NAMES to utf8";
                warnings.push(Diagnostic::warning(Code::Encoding, message).hint(hint));
            }
            return Self::of_text(name, decoded.text);
        }

        let error = match String::from_utf8(content) {
            Ok(text) => return Self::of_text(name, text),
            Err(error) => error,
        };
        let bytes = error.as_bytes();
        let first_invalid = error.utf8_error().valid_up_to();
        if has_mark || is_damaged_utf8(bytes) {
            let readable = Self::of_text(name, String::from_utf8_lossy(bytes).into())?;
            return Err(invalid_byte(bytes[first_invalid], &readable.character_at(first_invalid)));
        }
        Self::decode_as_windows_1252(name, bytes, first_invalid, warnings)
    }

    fn decode_as(encoding: &'static Encoding, name: String, content: &[u8]) -> Result<Arc<Self>> {
        let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(content) else {
            let message = format!("{name} starts as {} but does not go on that way", encoding.name());
            return Err(Diagnostic::error(Code::Encoding, message).into());
        };
        Self::of_text(name, text.into_owned())
    }

    /// The warning points at `first_invalid`, the offset of the first byte that is not UTF-8.
    fn decode_as_windows_1252(
        name: String,
        content: &[u8],
        first_invalid: usize,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Arc<Self>> {
        let (text, _had_errors) = WINDOWS_1252.decode_without_bom_handling(content);
        let mut source = Self::of_text(name, text.into_owned())?;
        if let Some(source) = Arc::get_mut(&mut source) {
            source.is_windows_1252 = true;
        }

        let message = format!("{} is not UTF-8, so it is read as Windows-1252", source.name);
        let problem = Diagnostic::warning(Code::Encoding, message).at(&source.character_at(first_invalid));
        warnings.push(problem.hint("if this character looks wrong, save the file as UTF-8"));
        Ok(source)
    }

    /// The span of what one invalid byte was decoded to, which takes up to three bytes.
    fn character_at(self: &Arc<Self>, offset: usize) -> Span {
        self.span(offset..offset + 3)
    }

    /// Refuses binary content. In a file with no line feed at all, carriage returns become line feeds.
    fn of_text(name: String, text: String) -> Result<Arc<Self>> {
        let is_control = |byte: &u8| matches!(byte, 0..=8 | 14..=25);
        if text.bytes().take(SAMPLE_BYTES).filter(is_control).count() > MOST_CONTROLS {
            return Err(Diagnostic::error(Code::NotText, format!("{name} is not a text file")).into());
        }
        let text = if text.contains('\n') { text } else { text.replace('\r', "\n") };
        Ok(Self::new(name, text))
    }
}

/// Whether bytes that are not all valid UTF-8 are meant as UTF-8. Text in a code page is hardly ever valid by chance.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let mut valid_characters = 0;
    let mut invalid_bytes = 0;
    for chunk in bytes.utf8_chunks() {
        valid_characters += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        invalid_bytes += chunk.invalid().len();
    }
    invalid_bytes < INVALID_BYTES_PER_CHARACTER * valid_characters
}

fn invalid_byte(byte: u8, span: &Span) -> Error {
    let message = format!("the byte 0x{byte:02X} is not valid UTF-8, as the rest of the file is");
    let hint = "save all of the file as UTF-8; for binary columns, give mysqldump --hex-blob";
    Diagnostic::error(Code::Encoding, message).at(span).hint(hint).into()
}

/// The encoding of a file without a byte-order mark: by the zeros of UTF-16, by an XML declaration, or else UTF-8.
fn unmarked_encoding(content: &[u8]) -> &'static Encoding {
    match content {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ => match xml_encoding(content) {
            // A declaration often outlives a conversion of the file to UTF-8.
            Some(declared) if str::from_utf8(content).is_err() => declared,
            _ => UTF_8,
        },
    }
}

/// The encoding that `<?xml version="1.0" encoding="ISO-8859-1"?>` names.
fn xml_encoding(content: &[u8]) -> Option<&'static Encoding> {
    let declaration = content.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, value) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let label = value.split(['"', '\'']).nth(1)?;
    Some(Encoding::for_label(label.as_bytes())?.output_encoding())
}
