//! From bytes to text.

use super::{Code, Diagnostic, Result, Source, SourceFile, decode_script, limits};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;
use std::sync::Arc;

/// How many more bytes the packed parts of one file may expand to.
pub struct Room {
    name: String,
    left: usize,
    whole: usize,
}

impl Room {
    pub fn of(file: &SourceFile) -> Self {
        let whole =
            file.content.len().saturating_mul(limits::EXPANSION).clamp(limits::ANY_EXPANSION, limits::FILE_BYTES);
        Self { name: file.name.clone(), left: whole, whole }
    }

    pub fn take(&mut self, bytes: usize) -> Result<()> {
        let problem = || limits::exceeded(format!("{} unpacks to more than {} MB", self.name, self.whole >> 20));
        self.left = self.left.checked_sub(bytes).ok_or_else(|| problem().hint("if it is meant to, unpack it first"))?;
        Ok(())
    }

    pub fn read(&mut self, name: &str, packed: impl Read) -> Result<Vec<u8>> {
        let mut plain = Vec::new();
        let damaged = |cause| Diagnostic::error(Code::Archive, format!("{name} is damaged: {cause}"));
        packed.take(self.left as u64 + 1).read_to_end(&mut plain).map_err(damaged)?;
        self.take(plain.len()).map(|()| plain)
    }
}

impl SourceFile {
    pub(crate) fn gunzip(self, room: &mut Room) -> Result<Self> {
        if !self.content.starts_with(&[0x1f, 0x8b]) {
            return Ok(self);
        }
        Ok(Self { content: room.read(&self.name, flate2::read::MultiGzDecoder::new(&self.content[..]))?, ..self })
    }
}

impl Source {
    /// A byte-order mark counts first, and then what a script declares. Other text that is not UTF-8 is taken as Windows-1252, with a warning.
    pub fn decode(file: SourceFile, warnings: &mut Vec<Diagnostic>) -> Result<Arc<Self>> {
        let mut room = Room::of(&file);
        let SourceFile { name, mut content } = file.gunzip(&mut room)?;
        let (encoding, mark) = marked_encoding(&content).unwrap_or((UTF_8, 0));
        content.drain(..mark);
        if encoding != UTF_8 {
            let problem = || {
                Diagnostic::error(
                    Code::Encoding,
                    format!("{name} starts as {} but does not go on that way", encoding.name()),
                )
            };
            let text = encoding.decode_without_bom_handling_and_without_replacement(&content).ok_or_else(problem)?;
            return Self::of_text(name, text.into_owned());
        }
        if mark == 0
            && let Some(decoded) = decode_script::decode(&name, &content)?
        {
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
        let (bytes, at) = (error.as_bytes(), error.utf8_error().valid_up_to());
        let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
            (
                valid + chunk.valid().chars().filter(|character| !character.is_ascii()).count(),
                invalid + chunk.invalid().len(),
            )
        });
        // Text in a code page is hardly ever valid UTF-8 by chance.
        if mark > 0 || 20 * valid > invalid {
            let readable = Self::of_text(name, String::from_utf8_lossy(bytes).into())?;
            let problem = Diagnostic::error(
                Code::Encoding,
                format!("the byte 0x{:02X} is not valid UTF-8, as the rest of the file is", bytes[at]),
            );
            return Err(problem
                .at(&readable.span(at..at + 3))
                .hint("save all of the file as UTF-8; for binary columns, give mysqldump --hex-blob")
                .into());
        }
        let mut source = Self::of_text(name, WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())?;
        Arc::get_mut(&mut source).into_iter().for_each(|source| source.is_windows_1252 = true);
        let problem =
            Diagnostic::warning(Code::Encoding, format!("{} is not UTF-8, so it is read as Windows-1252", source.name));
        warnings
            .push(problem.at(&source.span(at..at + 3)).hint("if this character looks wrong, save the file as UTF-8"));
        Ok(source)
    }

    /// A file with no line feed at all ends its lines with carriage returns.
    fn of_text(name: String, text: String) -> Result<Arc<Self>> {
        if text.bytes().take(512).filter(|byte| matches!(byte, 0..=8 | 14..=25)).count() > 4 {
            return Err(Diagnostic::error(Code::NotText, format!("{name} is not a text file")).into());
        }
        Ok(Self::new(name, if text.contains('\n') { text } else { text.replace('\r', "\n") }))
    }
}

/// By a byte-order mark, by the zeros of UTF-16, or by the declaration of an XML file. Also the length of the mark.
fn marked_encoding(content: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(content).or_else(|| match content {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => {
            let declaration = content.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
            let label = str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
            // A declaration often outlives a conversion of the file to UTF-8.
            Some((Encoding::for_label(label.as_bytes())?.output_encoding(), 0))
                .filter(|_| str::from_utf8(content).is_err())
        }
    })
}
