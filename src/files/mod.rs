//! From the files that people have to texts with a role each. All is told from content.

mod archive;
mod detect;
mod workbook;

pub use detect::{Role, Syntax};

use crate::database::{SQLITE_HEADER, sqlite_as_script};
use crate::diagnostic::{Code, Diagnostic, Error, Result, Room, Source, SourceFile, declares_other_encoding, limits};
use serde::Serialize;
use std::sync::Arc;

/// What some files are.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Recognition {
    /// Archives are unpacked. A SQLite file is a SQL script here, and each sheet of a workbook a CSV file.
    pub files: Vec<RecognizedFile>,
    /// On encodings, and on the files that are left out.
    pub diagnostics: Vec<Diagnostic>,
}

/// A file as text.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RecognizedFile {
    /// After that of its archive, if it was in one.
    pub name: String,
    /// Which input it is.
    pub role: Role,
    /// How it is written.
    pub syntax: Syntax,
    /// Decoded. A script that declares another encoding than UTF-8 starts with a byte-order mark, which overrules that.
    pub content: String,
}

impl From<RecognizedFile> for SourceFile {
    fn from(file: RecognizedFile) -> Self {
        Self::new(file.name, file.content)
    }
}

/// Unpacks, decodes and sorts any mix of files.
pub fn recognize(files: impl IntoIterator<Item = SourceFile>) -> Result<Recognition> {
    let mut diagnostics = Vec::new();
    let texts = Error::collect(files.into_iter().map(|file| open(file, None, &mut diagnostics)))?;
    let file = |Text { source, role, syntax }| {
        let mark = if declares_other_encoding(&source.text) { "\u{feff}" } else { "" };
        RecognizedFile { name: source.name.clone(), role, syntax, content: format!("{mark}{}", source.text) }
    };
    Ok(Recognition { files: texts.into_iter().flatten().map(file).collect(), diagnostics })
}

#[derive(Clone)]
pub struct Text {
    pub source: Arc<Source>,
    pub role: Role,
    pub syntax: Syntax,
}

/// With a role, a text has that role whatever it looks like, and an archive gives only its files of that role.
pub fn open(file: SourceFile, role: Option<Role>, warnings: &mut Vec<Diagnostic>) -> Result<Vec<Text>> {
    let mut opener = Opener { room: Room::of(&file), wanted: role, texts: Vec::new(), warnings };
    opener.open(file, 0).map(|()| opener.texts)
}

struct Opener<'a> {
    room: Room,
    wanted: Option<Role>,
    texts: Vec<Text>,
    warnings: &'a mut Vec<Diagnostic>,
}

impl Opener<'_> {
    fn open(&mut self, file: SourceFile, depth: usize) -> Result<()> {
        let (file, given) = (file.gunzip(&mut self.room)?, self.wanted.filter(|_| depth == 0));
        let refuse =
            |what: &str, hint: &str| Err(Diagnostic::unsupported(format!("{}, {what},", file.name)).hint(hint).into());
        match &file.content[..] {
            [b'P', b'K', 3 | 5, 4 | 6, ..] if depth >= limits::ARCHIVE_NESTING => {
                Err(limits::exceeded(format!("{} is an archive within {depth} others", file.name)).into())
            }
            [b'P', b'K', 3 | 5, 4 | 6, ..] => {
                let members = archive::members(&file, &mut self.room)?;
                if members.iter().any(|member| member.name[file.name.len()..] == *"/xl/workbook.xml") {
                    let sheets = workbook::sheets(&file, &mut self.room)?;
                    return sheets
                        .into_iter()
                        .try_for_each(|sheet| self.add(sheet, Role::Database, Syntax::Csv, depth));
                }
                members.into_iter().try_for_each(|member| self.open(member, depth + 1))
            }
            content if content.starts_with(SQLITE_HEADER) => {
                let script = sqlite_as_script(&file, &mut self.room)?;
                self.add(Source::new(file.name, script), Role::Database, Syntax::Sql, depth)
            }
            [0x37, 0x7f, 0x06, 0x82 | 0x83, ..] => {
                refuse("a write-ahead log of SQLite", "close the database, so that its one file has all rows")
            }
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                refuse("an old or encrypted Office file", "save it as .xlsx without a password, or as CSV")
            }
            [b'P', b'G', b'D', b'M', b'P', ..] => {
                refuse("a dump in pg_dump's custom format", "turn it into SQL: pg_restore -f dump.sql")
            }
            content if content.trim_ascii().is_empty() => {
                self.warnings.push(Diagnostic::warning(Code::EmptyFile, format!("{} is empty", file.name)));
                self.texts.extend(given.map(|role| Text {
                    source: Source::new(file.name, ""),
                    role,
                    syntax: Syntax::Sql,
                }));
                Ok(())
            }
            _ => self.text(file, given, depth),
        }
    }

    fn text(&mut self, file: SourceFile, given: Option<Role>, depth: usize) -> Result<()> {
        let name = file.name.clone();
        let source = match Source::decode(file, self.warnings) {
            Err(error) if given.is_none() && error.has_code(Code::NotText) => None,
            decoded => Some(decoded?),
        };
        match (source.as_deref().and_then(detect::detect), given, source) {
            // The reader of the given role tells what is wrong with a file that looks like nothing.
            (None, Some(role), Some(source)) => self.add(source, role, Syntax::Sql, depth),
            (Some((_, syntax)), Some(role), Some(source)) if !syntax.rules_out(role) => {
                self.add(source, role, syntax, depth)
            }
            (Some((role, syntax)), _, Some(source)) => self.add(source, role, syntax, depth),
            _ => {
                let problem = Diagnostic::warning(
                    Code::UnrecognisedFile,
                    format!("{name} is left out, because it is no database, ontology, mapping or query"),
                );
                self.warnings.push(problem.hint("if it is one, give it as that input to see what is wrong with it"));
                Ok(())
            }
        }
    }

    fn add(&mut self, source: Arc<Source>, role: Role, syntax: Syntax, depth: usize) -> Result<()> {
        match self.wanted {
            Some(wanted) if wanted != role && depth == 0 => {
                let problem = Diagnostic::error(
                    Code::WrongInput,
                    format!("{} is given as {}, but it is {}", source.name, wanted.noun(), role.noun()),
                );
                return Err(problem.at(&source.whole().trim()).hint("are two inputs swapped?").into());
            }
            Some(wanted) if wanted != role => {}
            _ => self.texts.push(Text { source, role, syntax }),
        }
        Ok(())
    }
}
