//! Decodes a SQL script that declares its encoding, with `SET client_encoding` or `SET NAMES`.
//!
//! The encoding may change within a file: `pg_dumpall` has one for each database, and `mysqldump` one for definitions
//! and another for rows. `mysqldump` also writes the bytes of a blob as they are. A string of such bytes, which are no
//! text, becomes a constant in hexadecimal.

use super::charset::{Charset, Vendor};
use super::code::Code;
use super::error::Result;
use super::message::Diagnostic;
use super::source::Source;
use regex::bytes::Regex;
use std::fmt::Write;
use std::sync::LazyLock;

/// The first declaration must stand within so many bytes.
const HEAD: usize = 1 << 16;

static SCRIPT_START: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?i-u)^\s*(--|/\*|\\|#[^\n]*\s*(#|/\*|SET\s)|(SET|CREATE|DROP|USE|BEGIN|START|SELECT)[\s;])")
        .expect("the pattern is valid")
});
static DECLARATION: LazyLock<Regex> = LazyLock::new(|| {
    let postgresql = r"SET\s+(?:SESSION\s+)?client_encoding\s*(?:=|TO)|\\encoding\s";
    let mysql = r"SET\s+(?:NAMES\s|CHARACTER\s+SET\s|CHARSET\s|(?:SESSION\s+)?character_set_client\s*=)";
    Regex::new(&format!(r#"(?i-u)^(?:({postgresql})|{mysql})\s*['"]?(@?[\w-]+)"#)).expect("the pattern is valid")
});

/// The text of a script, and the character set that it was in.
pub struct Decoded {
    pub text: String,
    /// The first character set other than UTF-8 in which a line was decoded.
    pub charset: Option<Charset>,
}

/// Whether the text would be decoded in another way than as UTF-8, if it were given as a file.
pub fn declares_other_encoding(text: &str) -> bool {
    !text.is_ascii() && Scanner::head(text.as_bytes()).is_some_and(|head| head.declares_other)
}

/// `None` for a file that declares nothing, or that is to be read as UTF-8 from start to end.
pub fn decode(name: &str, content: &[u8]) -> Result<Option<Decoded>> {
    if content.is_ascii() {
        return Ok(None);
    }
    let Some(head) = Scanner::head(content) else { return Ok(None) };
    if !head.declares_other && str::from_utf8(content).is_ok() {
        return Ok(None);
    }

    let mut scanner = Scanner { vendor: head.vendor, declared: head.first, ..Scanner::new(content) };
    let decoded = Decoded { text: String::new(), charset: None };
    let mut output = Output { name, content, done: 0, decoded };
    loop {
        let before = scanner.declared.clone();
        match scanner.next_event() {
            Some(Event::Declaration) => output.decode_up_to(scanner.at, &before)?,
            Some(Event::Bytes { start }) => {
                output.decode_up_to(start, &before)?;
                output.write_as_hex(scanner.at, scanner.charset());
            }
            None => {
                let is_plain_utf8 = output.decoded.charset.is_none() && scanner.charset() == Charset::UTF8;
                return match output.decode_up_to(content.len(), &before) {
                    // A dump in SQL_ASCII can have any bytes. Its encoding is guessed, like that of a file without a
                    // declaration.
                    Err(_) if is_plain_utf8 && before.charset.is_some() => Ok(None),
                    Err(error) => Err(error),
                    Ok(()) => Ok(Some(output.decoded)),
                };
            }
        }
    }
}

/// A character set that a script declares, with its name as it is written there.
#[derive(Clone)]
struct DeclaredCharset {
    name: String,
    /// `None` if it cannot be decoded here.
    charset: Option<Charset>,
}

/// What the declarations in the first [`HEAD`] bytes of a script say.
struct Head {
    first: DeclaredCharset,
    vendor: Vendor,
    /// Whether one of them names another character set than UTF-8.
    declares_other: bool,
}

/// A place at which the decoding changes.
enum Event {
    Declaration,
    /// A string of MySQL's that is no text. It ends where the scanner stands.
    Bytes {
        start: usize,
    },
}

/// Passes over comments, strings and the rows of a COPY, in which nothing is a declaration.
struct Scanner<'a> {
    content: &'a [u8],
    at: usize,
    vendor: Vendor,
    declared: DeclaredCharset,
    /// The declaration before the current one. `mysqldump` saves it in a variable, and restores it from there.
    saved: Option<DeclaredCharset>,
}

impl<'a> Scanner<'a> {
    fn new(content: &'a [u8]) -> Self {
        let declared = DeclaredCharset { name: "UTF-8".into(), charset: Some(Charset::UTF8) };
        Self { content, at: 0, vendor: Vendor::Postgresql, declared, saved: None }
    }

    /// `None` unless the content starts as a SQL script and declares an encoding.
    fn head(content: &'a [u8]) -> Option<Head> {
        if !SCRIPT_START.is_match(content) {
            return None;
        }

        let mut scanner = Self::new(&content[..content.len().min(HEAD)]);
        let mut head = None;
        while let Some(event) = scanner.next_event() {
            let Event::Declaration = event else { continue };
            let head = head.get_or_insert_with(|| Head {
                first: scanner.declared.clone(),
                vendor: scanner.vendor,
                declares_other: false,
            });
            if scanner.declared.charset != Some(Charset::UTF8) {
                head.declares_other = true;
            }
        }
        head
    }

    fn charset(&self) -> Charset {
        self.declared.charset.unwrap_or(Charset::UTF8)
    }

    fn next_event(&mut self) -> Option<Event> {
        loop {
            let start = self.at;
            let rest = &self.content[start..];
            match rest {
                [] => return None,
                [b'-', b'-', ..] => self.pass(2, b"\n"),
                [b'#', ..] if start == 0 || self.content[start - 1] == b'\n' => self.pass(1, b"\n"),
                [b'/', b'*', third, ..] if *third != b'!' => self.pass(2, b"*/"),
                [b'$', b'$', ..] if self.vendor == Vendor::Postgresql => self.pass(2, b"$$"),
                [b's', b't', b'd', b'i', b'n', b';', ..] => self.pass(6, b"\n\\."),
                [quote @ (b'\'' | b'"' | b'`'), ..] => {
                    self.pass_quoted(*quote);
                    let string = &self.content[start..self.at];
                    let may_be_blob = *quote == b'\'' && self.vendor == Vendor::MySql && !string.is_ascii();
                    if may_be_blob && self.declared.charset.is_some_and(|charset| !charset.keeps(string)) {
                        return Some(Event::Bytes { start });
                    }
                }
                [b'S' | b's', b'E' | b'e', b'T' | b't', ..] | [b'\\', b'e', ..] if self.starts_statement() => {
                    if self.read_declaration() {
                        return Some(Event::Declaration);
                    }
                    self.at += 1;
                }
                _ => self.at += self.charset().step(rest),
            }
        }
    }

    /// At the start of a line, after a semicolon, or after the version in `/*!40101`.
    fn starts_statement(&self) -> bool {
        let before = self.content[..self.at].iter().rfind(|byte| !matches!(byte, b' ' | b'\t' | b'0'..=b'9'));
        matches!(before, None | Some(b'\n' | b'\r' | b';' | b'!'))
    }

    /// Takes on the character set that is declared here. Gives whether there is such a declaration.
    fn read_declaration(&mut self) -> bool {
        let Some(found) = DECLARATION.captures(&self.content[self.at..]) else { return false };
        let is_postgresql_syntax = found.get(1).is_some();
        let name = String::from_utf8_lossy(&found[2]).into_owned();
        // PostgreSQL has SET NAMES too, but its dumps do not use it.
        self.vendor = if is_postgresql_syntax { Vendor::Postgresql } else { Vendor::MySql };

        let is_variable = name.starts_with('@');
        if !is_variable {
            let declared = DeclaredCharset { charset: Charset::named(&name, self.vendor), name };
            self.saved = Some(std::mem::replace(&mut self.declared, declared));
        } else if let Some(saved) = self.saved.take() {
            self.declared = saved;
        }
        self.at += 1;
        true
    }

    /// Moves over an opening of `skip` bytes, and on to just after the next `end`.
    fn pass(&mut self, skip: usize, end: &[u8]) {
        let rest = &self.content[self.at + skip..];
        let found = rest.windows(end.len()).position(|window| window == end);
        self.at += skip + found.map_or(rest.len(), |at| at + end.len());
    }

    fn pass_quoted(&mut self, quote: u8) {
        let follows_e = self.at > 0 && self.content[self.at - 1].eq_ignore_ascii_case(&b'E');
        let escapes = quote == b'\'' && (self.vendor == Vendor::MySql || follows_e);
        self.at += 1;
        loop {
            match &self.content[self.at..] {
                [] => return,
                [b'\\', _, ..] if escapes => self.at += 2,
                [first, second, ..] if *first == quote && *second == quote => self.at += 2,
                [first, ..] if *first == quote => {
                    self.at += 1;
                    return;
                }
                rest => self.at += self.charset().step(rest),
            }
        }
    }
}

/// The text of a script, as far as it is decoded.
struct Output<'a> {
    name: &'a str,
    content: &'a [u8],
    /// How many bytes have been decoded.
    done: usize,
    decoded: Decoded,
}

impl Output<'_> {
    fn decode_up_to(&mut self, end: usize, declared: &DeclaredCharset) -> Result<()> {
        for line in self.content[self.done..end].split_inclusive(|&byte| byte == b'\n') {
            let charset = if line.is_ascii() { Some(Charset::UTF8) } else { declared.charset };
            let Some(text) = charset.and_then(|charset| charset.decode(line)) else {
                return Err(self.undecodable(line, declared).into());
            };
            self.decoded.text.push_str(&text);
            if charset != Some(Charset::UTF8) {
                self.decoded.charset = self.decoded.charset.or(charset);
            }
        }
        self.done = end;
        Ok(())
    }

    fn undecodable(&self, line: &[u8], declared: &DeclaredCharset) -> Diagnostic {
        let problem = match declared.charset {
            Some(_) => {
                let message = format!("this is not valid {}, as the script declares", declared.name);
                Diagnostic::error(Code::Encoding, message)
            }
            None => Diagnostic::unsupported(format!("The encoding {}", declared.name)),
        };
        let start = self.decoded.text.len();
        let shown = Source::new(self.name, self.decoded.text.clone() + &String::from_utf8_lossy(line));
        problem
            .at(&shown.span(start..shown.text.len()).trim())
            .hint("make the dump in UTF-8, with pg_dump -E UTF8 or mysqldump --default-character-set=utf8mb4")
    }

    /// Writes the string from [`Self::done`] to `end` as a constant `X'…'`, with MySQL's escapes resolved.
    fn write_as_hex(&mut self, end: usize, charset: Charset) {
        let mut rest = &self.content[self.done + 1..end];
        let text = &mut self.decoded.text;
        text.push_str(" X'");
        loop {
            let (bytes, length): (&[u8], usize) = match rest {
                [] => break,
                [b'\''] => {
                    text.push('\'');
                    break;
                }
                [b'\\', b'0', ..] => (b"\0", 2),
                [b'\\', b'b', ..] => (b"\x08", 2),
                [b'\\', b'n', ..] => (b"\n", 2),
                [b'\\', b'r', ..] => (b"\r", 2),
                [b'\\', b't', ..] => (b"\t", 2),
                [b'\\', b'Z', ..] => (b"\x1a", 2),
                [b'\\', b'%' | b'_', ..] => (&rest[..2], 2),
                [b'\\' | b'\'', _, ..] => (&rest[1..2], 2),
                _ => (&rest[..charset.step(rest)], charset.step(rest)),
            };
            for byte in bytes {
                _ = write!(text, "{byte:02X}");
            }
            rest = &rest[length..];
        }
        self.done = end;
    }
}
