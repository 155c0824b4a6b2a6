//! The limit on what a packed file may unpack to.

use super::code::Code;
use super::error::Result;
use super::limits;
use super::message::Diagnostic;
use super::source::SourceFile;
use std::io::Read;

const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];

/// How many more bytes the packed parts of one file may expand to. An archive shares it with the archives inside it.
pub struct Room {
    name: String,
    left: usize,
    whole: usize,
}

impl Room {
    pub fn of(file: &SourceFile) -> Self {
        let proportional = file.content.len().saturating_mul(limits::EXPANSION);
        let whole = proportional.clamp(limits::ANY_EXPANSION, limits::FILE_BYTES);
        Self { name: file.name.clone(), left: whole, whole }
    }

    /// Uses up some of the room, or fails if there is not as much left.
    pub fn take(&mut self, bytes: usize) -> Result<()> {
        if bytes > self.left {
            let megabytes = self.whole >> 20;
            let problem = limits::exceeded(format!("{} unpacks to more than {megabytes} MB", self.name));
            return Err(problem.hint("if it is meant to, unpack it first").into());
        }
        self.left -= bytes;
        Ok(())
    }

    /// Reads all that a decompressor gives, as long as it fits.
    pub fn read(&mut self, name: &str, packed: impl Read) -> Result<Vec<u8>> {
        let mut plain = Vec::new();
        let damaged = |cause| Diagnostic::error(Code::Archive, format!("{name} is damaged: {cause}"));
        // One byte more than fits shows that there is too much.
        packed.take(self.left as u64 + 1).read_to_end(&mut plain).map_err(damaged)?;
        self.take(plain.len())?;
        Ok(plain)
    }
}

impl SourceFile {
    /// Unpacks a gzipped file. Any other file stays as it is.
    pub(crate) fn gunzip(self, room: &mut Room) -> Result<Self> {
        if !self.content.starts_with(GZIP_MAGIC) {
            return Ok(self);
        }
        let decoder = flate2::read::MultiGzDecoder::new(&self.content[..]);
        let content = room.read(&self.name, decoder)?;
        Ok(Self { content, ..self })
    }
}
