//! Tokens of SQL scripts, one at a time, so that a large dump streams into the tables.

use super::session::Session;
use crate::algebra::{Name, SourceDialect};
use crate::database::QualifiedName;
use crate::diagnostic::{Code, Diagnostic, Error, Result, Source, Span, lookalike};
use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    Word(&'a str),
    Quoted(Cow<'a, str>),
    Text(Cow<'a, str>),
    Number(&'a str),
    Hex(&'a str),
    Symbol(char),
    End,
}

/// What the script has shown of its origin so far.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Unknown,
    Postgresql,
    MySql,
    Sqlite,
    /// A statement needs no semicolon there.
    SqlServer,
}

impl Origin {
    pub fn dialect(self) -> Option<SourceDialect> {
        match self {
            Self::Unknown => None,
            Self::Postgresql => Some(SourceDialect::PostgreSql),
            Self::MySql => Some(SourceDialect::MySql),
            Self::Sqlite => Some(SourceDialect::Sqlite),
            Self::SqlServer => Some(SourceDialect::SqlServer),
        }
    }

    fn of(dialect: SourceDialect) -> Self {
        match dialect {
            SourceDialect::PostgreSql => Self::Postgresql,
            SourceDialect::MySql => Self::MySql,
            SourceDialect::Sqlite => Self::Sqlite,
            SourceDialect::SqlServer => Self::SqlServer,
            SourceDialect::Standard | SourceDialect::Oracle | SourceDialect::H2 => Self::Unknown,
        }
    }
}

#[derive(Clone)]
pub struct Lexer<'a> {
    source: &'a Arc<Source>,
    pub origin: Origin,
    /// Whether the origin rests on something that no other server reads.
    is_confirmed: bool,
    /// The kind of server of which the script has had a sure sign.
    pub shown: Option<SourceDialect>,
    pub session: Rc<Session>,
    pub token: Token<'a>,
    start: usize,
    end: usize,
    previous_end: usize,
    /// Inside `/*!50001 … */`, where `mysqldump` writes views and settings.
    in_versioned_comment: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a Arc<Source>) -> Result<Self> {
        let mut lexer = Self {
            source,
            origin: if source.text.lines().any(|line| line.trim().eq_ignore_ascii_case("GO")) {
                Origin::SqlServer
            } else {
                Origin::Unknown
            },
            is_confirmed: false,
            shown: None,
            session: Rc::default(),
            token: Token::End,
            start: 0,
            end: 0,
            previous_end: 0,
            in_versioned_comment: false,
        };
        lexer.advance()?;
        Ok(lexer)
    }

    fn rest(&self) -> &'a str {
        &self.source.text[self.end..]
    }

    pub fn span(&self) -> Span {
        self.source.span(self.start..self.end)
    }

    pub fn offset(&self) -> usize {
        self.start
    }

    /// From an earlier [`Self::offset`] to the end of the last token that was taken.
    pub fn since(&self, start: usize) -> Span {
        self.source.span(start..self.previous_end)
    }

    pub fn span_of(&self, range: std::ops::Range<usize>) -> Span {
        self.source.span(range)
    }

    /// The bytes that the file has for this text.
    pub fn bytes_of<'t>(&self, text: &'t str) -> Cow<'t, [u8]> {
        match self.session.charset {
            _ if self.source.is_windows_1252 => encoding_rs::WINDOWS_1252.encode(text).0,
            Some(charset) => charset.encode(text),
            None => text.as_bytes().into(),
        }
    }

    /// The lexers that wait at earlier statements keep the settings that they had.
    pub fn session_mut(&mut self) -> &mut Session {
        Rc::make_mut(&mut self.session)
    }

    /// The raw text after the current token's line, and its offset.
    pub fn following_lines(&self) -> (&'a str, usize) {
        let start = self.rest().find('\n').map_or(self.source.text.len(), |at| self.end + at + 1);
        (&self.source.text[start..], start)
    }

    pub fn resume_at(&mut self, offset: usize) -> Result<()> {
        self.end = offset;
        self.advance().map(drop)
    }

    /// Moves on, and gives the token that was current.
    pub fn advance(&mut self) -> Result<Token<'a>> {
        self.previous_end = self.end;
        self.skip_blanks()?;
        self.start = self.end;
        let next = self.read()?;
        Ok(std::mem::replace(&mut self.token, next))
    }

    /// The first sign of an origin counts.
    pub fn note(&mut self, origin: Origin) {
        if self.origin == Origin::Unknown {
            self.origin = origin;
        }
    }

    /// A sure sign overrules a weak one, such as `BEGIN TRANSACTION`, or a line `GO` that may be within a string.
    pub fn confirm(&mut self, origin: Origin) {
        if !self.is_confirmed {
            self.origin = origin;
            self.is_confirmed = true;
        }
        self.shown = self.shown.or(origin.dialect());
    }

    /// Reads on as this kind of server would, unless the script has shown another.
    pub fn assume(&mut self, dialect: SourceDialect) {
        if self.shown.is_some() {
            return;
        }
        self.note(Origin::of(dialect));
        if dialect == SourceDialect::Oracle {
            self.session_mut().empty_is_null = true;
        }
    }

    /// Notes a sure sign of a kind of server. The first counts.
    pub fn show(&mut self, dialect: SourceDialect) {
        if self.shown.is_none() {
            self.assume(dialect);
            self.shown = Some(dialect);
        }
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            let rest = self.rest();
            self.end += match rest.as_bytes() {
                [blank, ..] if blank.is_ascii_whitespace() => 1,
                [b'-', b'-', ..] => rest.find('\n').unwrap_or(rest.len()),
                // In the middle of a line, other servers have operators with this sign.
                [b'#', ..]
                    if self.origin == Origin::MySql
                        || self.source.text[..self.end]
                            .trim_end_matches([' ', '\t'])
                            .chars()
                            .next_back()
                            .is_none_or(|c| c == '\n') =>
                {
                    rest.find('\n').unwrap_or(rest.len())
                }
                [b'*', b'/', ..] if std::mem::take(&mut self.in_versioned_comment) => 2,
                [b'/', b'*', third @ ..] => {
                    if third.starts_with(b"!") || third.starts_with(b"M!") {
                        self.confirm(Origin::MySql);
                    }
                    if let Some(length) = versioned_opening(rest) {
                        self.in_versioned_comment = true;
                        length
                    } else {
                        rest[2..].find("*/").ok_or_else(|| self.unclosed("comment"))? + 4
                    }
                }
                _ => return Ok(()),
            };
        }
    }

    fn unclosed(&self, what: &str) -> Error {
        Diagnostic::error(Code::SqlSyntax, format!("this {what} is never closed"))
            .at(&self.source.span(self.end..self.end + 1))
            .into()
    }

    fn take_while(&mut self, skip: usize, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.rest()[skip..];
        let taken = &rest[..rest.find(|c| !belongs(c)).unwrap_or(rest.len())];
        self.end += skip + taken.len();
        taken
    }

    fn read(&mut self) -> Result<Token<'a>> {
        let rest = self.rest();
        let Some(first) = rest.chars().next() else { return Ok(Token::End) };
        let escapes = self.session.escapes.unwrap_or(self.origin == Origin::MySql);
        Ok(match rest.as_bytes() {
            [b'0', b'x', ..] => Token::Hex(self.take_while(2, |c| c.is_ascii_hexdigit())),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => Token::Number(self.number()),
            [b'\'', ..] => Token::Text(self.quoted(0, '\'', escapes)?),
            [b'N' | b'n', b'\'', ..] => Token::Text(self.quoted(1, '\'', escapes)?),
            [b'E' | b'e', b'\'', ..] => Token::Text(self.quoted(1, '\'', true)?),
            [b'U' | b'u', b'&', b'\'', ..] => {
                Token::Text(super::input::unescape_unicode(&self.quoted(2, '\'', false)?).into())
            }
            [b'X' | b'x', b'\'', ..] => {
                self.quoted(1, '\'', false)?;
                Token::Hex(&rest[2..self.end - self.start - 1])
            }
            [b'"', ..] => Token::Quoted(self.quoted(0, '"', escapes && self.origin == Origin::MySql)?),
            [b'`', ..] => {
                self.note(Origin::MySql);
                Token::Quoted(self.quoted(0, '`', false)?)
            }
            [b'[', next, ..]
                if next.is_ascii_alphabetic()
                    || *next == b'_'
                    || !next.is_ascii()
                    || self.origin == Origin::SqlServer
                    || self.origin == Origin::Sqlite && *next != b']' =>
            {
                Token::Quoted(self.quoted(0, ']', false)?)
            }
            [b'$', ..] if dollar_tag(rest).is_some() => {
                let tag = dollar_tag(rest).unwrap_or_default();
                let length = rest[tag.len()..].find(tag).ok_or_else(|| self.unclosed("string"))?;
                self.end += 2 * tag.len() + length;
                Token::Text(rest[tag.len()..tag.len() + length].into())
            }
            _ if first.is_alphabetic() || first == '_' => {
                Token::Word(self.take_while(0, |c| c.is_alphanumeric() || matches!(c, '_' | '$')))
            }
            _ => {
                self.end += first.len_utf8();
                Token::Symbol(first)
            }
        })
    }

    fn number(&mut self) -> &'a str {
        let rest = self.rest();
        self.take_while(0, |c| c.is_ascii_digit() || c == '.');
        match self.rest().as_bytes() {
            [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
                _ = self.take_while(2, |c| c.is_ascii_digit())
            }
            _ => {}
        }
        &rest[..self.end - self.start]
    }

    /// Reads up to the closing quote. A doubled one stands for itself.
    fn quoted(&mut self, prefix: usize, close: char, escapes: bool) -> Result<Cow<'a, str>> {
        let mut rest = &self.rest()[prefix + 1..];
        let mut unescaped = String::new();
        loop {
            let at = rest.find(|c| c == close || escapes && c == '\\').ok_or_else(|| self.unclosed("quote"))?;
            let (plain, after) = (&rest[..at], &rest[at + 1..]);
            if rest[at..].starts_with(close) && !after.starts_with(close) {
                self.end = self.source.text.len() - after.len();
                return Ok(if unescaped.is_empty() { plain.into() } else { (unescaped + plain).into() });
            }
            unescaped.push_str(plain);
            rest = if rest[at..].starts_with(close) {
                unescaped.push(close);
                &after[1..]
            } else {
                super::input::unescape(after, self.origin == Origin::MySql, &mut unescaped)
            };
        }
    }
}

/// The length of `/*!40101`, if the text starts with a comment of MySQL's whose content matters here.
fn versioned_opening(text: &str) -> Option<usize> {
    // Our own dumps name a collation for MariaDB so, and then one for MySQL.
    if text.starts_with("/*M! utf8mb4_") {
        return Some("/*M!".len());
    }
    let content = text.strip_prefix("/*!")?.trim_start_matches(|c: char| c.is_ascii_digit());
    let starts = |word: &str| content.trim_start().get(..word.len()).is_some_and(|own| own.eq_ignore_ascii_case(word));
    let words = ["SET ", "NOT ENFORCED", "INSERT ", "REPLACE ", "UPDATE ", "DELETE ", "DROP DATABASE"];
    if text.starts_with("/*!50001") || words.into_iter().any(starts) { Some(text.len() - content.len()) } else { None }
}

/// `$$` or `$name$`, if the text starts with one.
fn dollar_tag(text: &str) -> Option<&str> {
    let length = text[1..].find(|c: char| !c.is_alphabetic() && c != '_')?;
    text[1 + length..].starts_with('$').then(|| &text[..length + 2])
}

/// Parsing.
impl Lexer<'_> {
    pub fn is(&self, keyword: &str) -> bool {
        matches!(self.token, Token::Word(word) if word.eq_ignore_ascii_case(keyword))
    }

    pub fn is_any(&self, keywords: &str) -> bool {
        matches!(self.token, Token::Word(_)) && keywords.split(' ').any(|keyword| self.is(keyword))
    }

    /// Takes these keywords if all of them come next.
    pub fn eat(&mut self, keywords: &str) -> Result<bool> {
        if !matches!(self.token, Token::Word(_)) {
            return Ok(false);
        }
        let mut ahead = self.clone();
        for keyword in keywords.split(' ') {
            if !ahead.is(keyword) {
                return Ok(false);
            }
            ahead.advance()?;
        }
        *self = ahead;
        Ok(true)
    }

    pub fn eat_symbol(&mut self, symbol: char) -> Result<bool> {
        if matches!(self.token, Token::Symbol(next) if next == symbol) {
            self.advance().map(|_| true)
        } else {
            Ok(false)
        }
    }

    pub fn expect(&mut self, keywords: &str) -> Result<()> {
        if self.eat(keywords)? { Ok(()) } else { Err(self.expected(keywords)) }
    }

    pub fn expect_symbol(&mut self, symbol: char) -> Result<()> {
        if self.eat_symbol(symbol)? { Ok(()) } else { Err(self.expected(&format!("\"{symbol}\""))) }
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = match self.token {
            Token::End => "the end of the file".into(),
            Token::Symbol(symbol) if !symbol.is_ascii_graphic() && lookalike(symbol).is_none() => {
                format!("the character U+{:04X}", u32::from(symbol))
            }
            _ => format!("\"{}\"", self.span().text().chars().take(30).collect::<String>()),
        };
        Diagnostic::error(Code::SqlSyntax, format!("expected {what}, but found {found}")).at(&self.span()).into()
    }

    pub fn name(&mut self) -> Result<Name> {
        let name = match &self.token {
            Token::Word(word) => Name::plain(word),
            // Quotes do not make the case of a name matter there.
            Token::Quoted(text) | Token::Text(text) if self.origin == Origin::Sqlite && self.is_confirmed => {
                Name::plain(text)
            }
            Token::Quoted(text) | Token::Text(text) => Name { text: (**text).into(), quoted: true },
            _ => return Err(self.expected("a name")),
        };
        self.advance().map(|_| name)
    }

    pub fn qualified_name(&mut self) -> Result<(QualifiedName, Span)> {
        self.dotted_name().map(|(parts, span)| (QualifiedName::new(parts), span))
    }

    pub fn dotted_name(&mut self) -> Result<(Vec<Name>, Span)> {
        let start = self.offset();
        let mut parts = vec![self.name()?];
        while self.eat_symbol('.')? {
            parts.push(self.name()?);
        }
        Ok((parts, self.since(start)))
    }

    /// Items in brackets, with commas between them.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect_symbol('(')?;
        let mut items = vec![item(self)?];
        while self.eat_symbol(',')? {
            items.push(item(self)?);
        }
        if self.eat_symbol(')')? { Ok(items) } else { Err(self.expected("\",\" or \")\"")) }
    }

    pub fn at_statement_end(&self) -> bool {
        let starts_another = |words| self.is_any(words) && self.starts_line();
        matches!(self.token, Token::Symbol(';') | Token::End)
            || starts_another("GO")
            || self.origin == Origin::SqlServer
                && starts_another("INSERT CREATE ALTER DROP SET USE PRINT UPDATE DELETE TRUNCATE MERGE EXEC")
    }

    /// Skips all up to SQL Server's `GO`.
    pub fn skip_batch(&mut self) -> Result<()> {
        while !(self.token == Token::End || self.is("GO") && self.starts_line()) {
            self.advance()?;
        }
        Ok(())
    }

    pub fn at_item_end(&self) -> bool {
        matches!(self.token, Token::Symbol(',' | ')')) || self.at_statement_end()
    }

    pub fn starts_line(&self) -> bool {
        self.source.text[self.previous_end..self.start].contains('\n')
    }

    /// Skips one token, or all that is in a pair of brackets.
    pub fn skip_one(&mut self) -> Result<()> {
        let mut depth = 0usize;
        loop {
            match self.token {
                Token::Symbol('(') => depth += 1,
                Token::Symbol(')') => depth = depth.saturating_sub(1),
                Token::End if depth > 0 => return Err(self.expected("\")\"")),
                _ => {}
            }
            self.advance()?;
            if depth == 0 {
                return Ok(());
            }
        }
    }

    pub fn skip_item(&mut self) -> Result<()> {
        while !self.at_item_end() {
            self.skip_within_statement()?;
        }
        Ok(())
    }

    pub fn skip_statement(&mut self) -> Result<()> {
        while !self.at_statement_end() {
            self.skip_within_statement()?;
        }
        Ok(())
    }

    /// As [`Self::skip_one`], but a missing semicolon does not make it swallow the next table or rows.
    pub fn skip_within_statement(&mut self) -> Result<()> {
        if self.is_any("CREATE INSERT ALTER COPY") && self.clone().starts_table_statement()? {
            return Err(self.expected("\";\""));
        }
        self.skip_one()
    }

    fn starts_table_statement(&mut self) -> Result<bool> {
        Ok(self.is("COPY") && self.starts_line()
            || self.eat("CREATE TABLE")?
            || self.eat("INSERT INTO")?
            || self.eat("ALTER TABLE")?)
    }
}
