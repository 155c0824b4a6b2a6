//! From the files that people have to texts with a role each. All is told from content.

mod archive;
mod detect;
mod workbook;

pub use detect::{Role, Syntax};

use crate::database::{SQLITE_HEADER, sqlite_as_script};
use crate::diagnostic::{Code, Diagnostic, Error, Result, Room, Source, SourceFile, declares_other_encoding, limits};
use detect::Kind;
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

    let mut files = Vec::new();
    for Text { source, role, syntax } in texts.into_iter().flatten() {
        let mark = if declares_other_encoding(&source.text) { "\u{feff}" } else { "" };
        let content = format!("{mark}{}", source.text);
        files.push(RecognizedFile { name: source.name.clone(), role, syntax, content });
    }
    Ok(Recognition { files, diagnostics })
}

/// A decoded file, or a member of an archive, with what it is.
#[derive(Clone)]
pub struct Text {
    pub source: Arc<Source>,
    pub role: Role,
    pub syntax: Syntax,
}

/// The texts in a file. Given a role, a single text must be able to have it, and an archive gives only the files that do.
pub fn open(file: SourceFile, role: Option<Role>, warnings: &mut Vec<Diagnostic>) -> Result<Vec<Text>> {
    let mut opener = Opener { room: Room::of(&file), wanted: role, texts: Vec::new(), warnings };
    opener.open(file, 0)?;
    Ok(opener.texts)
}

/// Collects the texts of one file. In its methods, `depth` is the number of archives around the file at hand.
struct Opener<'a> {
    room: Room,
    wanted: Option<Role>,
    texts: Vec<Text>,
    warnings: &'a mut Vec<Diagnostic>,
}

impl Opener<'_> {
    fn open(&mut self, file: SourceFile, depth: usize) -> Result<()> {
        let file = file.gunzip(&mut self.room)?;
        if matches!(file.content[..], [b'P', b'K', 3 | 5, 4 | 6, ..]) {
            return self.open_zip(&file, depth);
        }
        if file.content.starts_with(SQLITE_HEADER) {
            let script = sqlite_as_script(&file, &mut self.room)?;
            return self.add(Source::new(file.name, script), Kind::SCRIPT, depth);
        }
        refuse_other_binary_formats(&file)?;

        if file.content.trim_ascii().is_empty() {
            self.warnings.push(Diagnostic::warning(Code::EmptyFile, format!("{} is empty", file.name)));
            if let Some(role) = self.given_role(depth) {
                self.texts.push(Text { source: Source::new(file.name, ""), role, syntax: Syntax::Sql });
            }
            return Ok(());
        }
        self.open_text(file, depth)
    }

    /// The role that the user has given to the file at hand. The members of an archive have none.
    fn given_role(&self, depth: usize) -> Option<Role> {
        if depth == 0 { self.wanted } else { None }
    }

    /// Opens an archive, or a workbook, which is a zip too.
    fn open_zip(&mut self, file: &SourceFile, depth: usize) -> Result<()> {
        if depth >= limits::ARCHIVE_NESTING {
            return Err(limits::exceeded(format!("{} is an archive within {depth} others", file.name)).into());
        }

        let members = archive::members(file, &mut self.room)?;
        let is_workbook = members.iter().any(|member| member.name[file.name.len()..] == *"/xl/workbook.xml");
        if is_workbook {
            for sheet in workbook::sheets(file, &mut self.room)? {
                self.add(sheet, Kind::TABLE, depth)?;
            }
        } else {
            for member in members {
                self.open(member, depth + 1)?;
            }
        }
        Ok(())
    }

    fn open_text(&mut self, file: SourceFile, depth: usize) -> Result<()> {
        let name = file.name.clone();
        let given = self.given_role(depth);
        let source = match Source::decode(file, self.warnings) {
            Ok(source) => source,
            Err(error) if given.is_none() && error.has_code(Code::NotText) => {
                self.leave_out(&name);
                return Ok(());
            }
            Err(error) => return Err(error),
        };

        let kind = match (detect::detect(&source), given) {
            (Some(detected), Some(role)) if !detected.syntax.rules_out(role) => Kind { role, ..detected },
            (Some(detected), _) => detected,
            // The reader of the given role tells what is wrong with a file that looks like nothing.
            (None, Some(role)) => Kind { role, syntax: Syntax::Sql },
            (None, None) => {
                self.leave_out(&name);
                return Ok(());
            }
        };
        self.add(source, kind, depth)
    }

    fn leave_out(&mut self, name: &str) {
        let message = format!("{name} is left out, because it is no database, ontology, mapping or query");
        let hint = "if it is one, give it as that input to see what is wrong with it";
        self.warnings.push(Diagnostic::warning(Code::UnrecognisedFile, message).hint(hint));
    }

    /// Keeps a text of the wanted role. One of another role is an error, but is passed over in an archive.
    fn add(&mut self, source: Arc<Source>, kind: Kind, depth: usize) -> Result<()> {
        let Kind { role, syntax } = kind;
        if let Some(given) = self.given_role(depth)
            && given != role
        {
            let message = format!("{} is given as {}, but it is {}", source.name, given.noun(), role.noun());
            let problem = Diagnostic::error(Code::WrongInput, message).at(&source.whole().trim());
            return Err(problem.hint("are two inputs swapped?").into());
        }
        if self.wanted.is_none_or(|wanted| wanted == role) {
            self.texts.push(Text { source, role, syntax });
        }
        Ok(())
    }
}

/// Names the formats that users are likely to try, and that cannot be read.
fn refuse_other_binary_formats(file: &SourceFile) -> Result<()> {
    let refuse = |format: &str, hint: &str| {
        let problem = Diagnostic::unsupported(format!("{}, {format},", file.name));
        Err(problem.hint(hint).into())
    };
    match file.content[..] {
        [0x37, 0x7f, 0x06, 0x82 | 0x83, ..] => {
            refuse("a write-ahead log of SQLite", "close the database, so that its one file has all rows")
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            refuse("an old or encrypted Office file", "save it as .xlsx without a password, or as CSV")
        }
        [b'P', b'G', b'D', b'M', b'P', ..] => {
            refuse("a dump in pg_dump's custom format", "turn it into SQL: pg_restore -f dump.sql")
        }
        _ => Ok(()),
    }
}
