//! `INSERT` and `COPY`: rows go straight into the columns of their table.

use super::elements::declared_type;
use super::input::{is_out_of_reach, parse_input, unescape, unescape_unicode};
use super::lexer::{Lexer, Origin, Token};
use super::{Script, ScriptTable, column_names, refuse};
use crate::algebra::{Column, Storage, Type, Value};
use crate::diagnostic::{Diagnostic, Error, Result, Span, limits};
use rust_decimal::RoundingStrategy;
use std::borrow::Cow;

/// A constant as it is written, before it has a column's type.
#[derive(Clone)]
pub enum Literal<'a> {
    Null,
    Text(Cow<'a, str>),
    Boolean(bool),
    Hex(Cow<'a, str>),
}

/// What a column holds when a row leaves it out.
#[derive(Clone)]
pub enum Default {
    Value(Literal<'static>),
    Counter,
    Computed,
}

/// What reading values needs to know about a column, beyond the catalog.
#[derive(Clone)]
pub struct ColumnInput {
    /// The places that a decimal is rounded to.
    pub scale: Option<u32>,
    pub default: Default,
    /// The greatest integer so far.
    counter: i64,
    /// Why some of its values are not known.
    pub unknown: Option<Diagnostic>,
}

impl<'a> Literal<'a> {
    pub fn read(lexer: &mut Lexer<'a>) -> Result<Self> {
        let mut brackets = 0;
        while lexer.eat_symbol('(')? || lexer.eat("CAST")? && lexer.eat_symbol('(')? {
            brackets += 1;
        }
        let literal = Self::read_bare(lexer)?;
        loop {
            // The column's type decides, so a cast says nothing new.
            if lexer.eat_symbol(':')? && lexer.eat_symbol(':')? || brackets > 0 && lexer.eat("AS")? {
                declared_type(lexer, &[])?;
            } else if brackets > 0 {
                lexer.expect_symbol(')')?;
                brackets -= 1;
            } else {
                return Ok(literal);
            }
        }
    }

    fn read_bare(lexer: &mut Lexer<'a>) -> Result<Self> {
        if lexer.is_any("REPLACE CHAR CHR UNISTR STRINGDECODE") {
            return text_function(lexer, 0).map(|text| Self::Text(text.into()));
        }
        let literal = match &lexer.token {
            Token::Number(digits) => Self::Text((*digits).into()),
            Token::Text(text) => Self::Text(text.clone()),
            Token::Quoted(text) if lexer.origin == Origin::MySql => Self::Text(text.clone()),
            Token::Hex(digits) => Self::Hex((*digits).into()),
            &Token::Symbol(sign @ ('-' | '+')) => {
                lexer.advance()?;
                let Token::Number(digits) = lexer.token else { return Err(lexer.expected("a number")) };
                Self::Text(if sign == '-' { format!("-{digits}").into() } else { digits.into() })
            }
            _ if lexer.is("NULL") => Self::Null,
            _ if lexer.is_any("TRUE FALSE") => Self::Boolean(lexer.is("TRUE")),
            Token::Word(word)
                if word.starts_with('_') || lexer.is_any("DATE TIME TIMESTAMP TIMESTAMPTZ UUID JSON B") =>
            {
                lexer.advance()?;
                lexer.eat("WITH TIME ZONE")?;
                return if matches!(lexer.token, Token::Text(_) | Token::Hex(_)) {
                    Self::read_bare(lexer)
                } else {
                    Err(lexer.expected("a string"))
                };
            }
            _ => return Err(lexer.expected("a constant, such as 7, 'text' or NULL")),
        };
        lexer.advance().map(|_| literal)
    }

    pub fn into_owned(self) -> Literal<'static> {
        match self {
            Self::Null => Literal::Null,
            Self::Boolean(boolean) => Literal::Boolean(boolean),
            Self::Text(text) => Literal::Text(text.into_owned().into()),
            Self::Hex(digits) => Literal::Hex(digits.into_owned().into()),
        }
    }
}

/// The functions with which SQLite and H2 write control characters in a dump.
fn text_function(lexer: &mut Lexer, depth: usize) -> Result<String> {
    if let Token::Text(text) | Token::Quoted(text) = lexer.token.clone() {
        return lexer.advance().map(|_| text.into());
    }
    if let Token::Number(digits) = lexer.token {
        return lexer.advance().map(|_| digits.into());
    }
    let span = lexer.span();
    if depth > limits::NESTING {
        return Err(limits::exceeded(format!("this is nested more than {} deep", limits::NESTING)).at(&span).into());
    }
    let name = lexer.name()?.text.to_uppercase();
    let text = match (&*name, &lexer.list(|lexer| text_function(lexer, depth + 1))?[..]) {
        ("REPLACE", [text, old, new]) if !old.is_empty() && new.len() <= old.len() => Some(text.replace(old, new)),
        ("CHAR" | "CHR", codes) => codes.iter().map(|code| char::from_u32(code.parse().ok()?)).collect(),
        ("UNISTR", [text]) => Some(unescape_unicode(text)),
        // Java's escapes, in which a character may take two codes.
        ("STRINGDECODE", [text]) => {
            let codes = [
                ("\\n", "\\000a"),
                ("\\r", "\\000d"),
                ("\\t", "\\0009"),
                ("\\f", "\\000c"),
                ("\\b", "\\0008"),
                ("\\\"", "\""),
            ];
            let piece =
                |piece: &str| codes.iter().fold(piece.to_owned(), |piece, (short, code)| piece.replace(short, code));
            Some(unescape_unicode(&Vec::from_iter(text.split("\\\\").map(piece)).join("\\\\")))
        }
        _ => None,
    };
    text.ok_or_else(|| refuse(&format!("This use of {name}"), &span))
}

impl ColumnInput {
    pub fn new(scale: Option<u32>, default: Default) -> Self {
        Self { scale, default, counter: 0, unknown: None }
    }

    fn convert(&mut self, literal: &Literal, column: &Column, above: Option<&Value>) -> Option<Value> {
        let value = match (literal, column.ty) {
            (Literal::Null, _) => Value::Null,
            (Literal::Boolean(boolean), ty) => {
                Some(Value::Boolean(*boolean).cast(ty)).filter(|value| !value.is_null())?
            }
            (Literal::Hex(digits), Type::Binary) => Value::parse(Type::Binary, digits)?,
            (Literal::Hex(digits), Type::Text) if column.storage == Storage::AsText => Value::text(&**digits),
            (Literal::Hex(digits), Type::Integer | Type::Boolean) => {
                Value::Integer(i64::from_str_radix(digits, 16).ok()?).cast(column.ty)
            }
            (Literal::Hex(_), _) => return None,
            (Literal::Text(text), Type::Text) => {
                let text = if matches!(column.storage, Storage::Padded(_)) { text.trim_end_matches(' ') } else { text };
                // Repeated values share their memory.
                above.filter(|above| above.as_str() == Some(text)).cloned().unwrap_or_else(|| Value::text(text))
            }
            (Literal::Text(text), Type::Binary) if !text.starts_with("\\x") => Value::Binary(text.as_bytes().into()),
            (Literal::Text(text), ty) => parse_input(ty, text)?,
        };
        Some(match (value, self.scale) {
            (Value::Decimal(decimal), Some(scale)) => {
                Value::Decimal(decimal.round_dp_with_strategy(scale, RoundingStrategy::MidpointAwayFromZero))
            }
            (value, _) => {
                self.counter = self.counter.max(value.as_integer().unwrap_or(0));
                value
            }
        })
    }

    pub fn default_value(&mut self, column: &Column, place: &Span) -> Value {
        let literal = match &self.default {
            Default::Value(literal) => Some(literal.clone()),
            Default::Counter => Some(Literal::Text(self.counter.saturating_add(1).to_string().into())),
            Default::Computed => None,
        };
        let cause = || {
            let message = format!("this leaves out \"{}\", whose default is not a constant of its type", column.name);
            Diagnostic::error("computed-default", message)
                .at(place)
                .hint("the embedded store cannot answer what reads that column, unless each row gives its value")
        };
        literal.and_then(|literal| self.convert(&literal, column, None)).unwrap_or_else(|| {
            self.unknown.get_or_insert_with(cause);
            Value::Null
        })
    }
}

impl ScriptTable {
    /// Gives whether a date of zeros, which MySQL allows, was read as NULL.
    pub(super) fn push(&mut self, at: usize, literal: &Literal, place: impl Fn() -> Span) -> Result<bool> {
        let (column, input) = (&self.table.columns[at], &mut self.inputs[at]);
        let value = match (literal, &input.default) {
            (Literal::Null, Default::Counter) if !column.nullable => Some(input.default_value(column, &place())),
            _ => input.convert(literal, column, self.columns[at].last()),
        };
        let is_zero_date = value.is_none() && matches!(literal, Literal::Text(text) if text.starts_with("0000-00-00"));
        let invalid = || {
            let shown: String = place().text().chars().take(40).collect();
            let message = format!(
                "{shown} is not a value of {}, which has the type {}",
                self.table.describe([at]),
                column.ty.name()
            );
            Diagnostic::error("invalid-value", message).at(&place())
        };
        match literal {
            _ if value.is_some() || is_zero_date => {}
            Literal::Text(text) if is_out_of_reach(column.ty, text) => {
                input
                    .unknown
                    .get_or_insert_with(|| invalid().hint("the embedded store cannot answer what reads that column"));
            }
            _ => return Err(invalid().into()),
        }
        self.columns[at].push(value.unwrap_or_default());
        Ok(is_zero_date)
    }

    pub(super) fn push_default(&mut self, at: usize, place: &Span) -> Result<()> {
        self.filled += 1;
        if self.filled > limits::OMITTED_VALUES {
            return Err(limits::exceeded(format!(
                "the rows of this table leave out more than {} values",
                limits::OMITTED_VALUES
            ))
            .at(place)
            .into());
        }
        // SQLite numbers the rows by an integer primary key.
        if self.table.primary_key.as_deref() == Some(&[at]) && self.table.columns[at].ty == Type::Integer {
            self.inputs[at].default = Default::Counter;
        }
        let value = self.inputs[at].default_value(&self.table.columns[at], place);
        self.columns[at].push(value);
        Ok(())
    }

    /// The columns that the rows give, and those that they leave out.
    fn targets(&self, lexer: &mut Lexer) -> Result<(Vec<usize>, Vec<usize>)> {
        let all = 0..self.columns.len();
        if lexer.token != Token::Symbol('(') {
            return Ok((all.collect(), Vec::new()));
        }
        let names = column_names(lexer)?;
        let given = self.find_columns(&names)?;
        if let Some(again) = (0..given.len()).find(|&at| given[..at].contains(&given[at])) {
            let (name, span) = &names[again];
            return Err(Diagnostic::error("duplicate-column", format!("column \"{name}\" is listed twice"))
                .at(span)
                .into());
        }
        let omitted = all.filter(|column| !given.contains(column)).collect();
        Ok((given, omitted))
    }

    fn wrong_width(&self, expected: usize, found: usize, row: &Span) -> Error {
        let message =
            format!("this row has {found} values, but {expected} columns of \"{}\" are to be filled", self.table.name);
        Diagnostic::error("row-width", message).at(row).into()
    }
}

impl Script {
    pub(super) fn insert(&mut self, lexer: &mut Lexer) -> Result<()> {
        if lexer.is_any("OR IGNORE") {
            return Err(refuse("An INSERT that ignores or replaces rows", &lexer.span()));
        }
        lexer.eat("INTO")?;
        let name = lexer.qualified_name()?;
        if name.0.name.text.starts_with("sqlite_") {
            return self.skip(lexer);
        }
        let at = self.find(&name)?;
        if let Some(trigger) = self.trigger.take() {
            let problem = Diagnostic::warning(
                "skipped-trigger",
                "this trigger is not run for the rows that are inserted after it",
            );
            self.warnings
                .push(problem.at(&trigger).hint("if it changes the data, load a dump of the finished database"));
        }
        let table = &mut self.tables[at];
        let (given, omitted) = table.targets(lexer)?;
        lexer.eat("OVERRIDING SYSTEM VALUE")?;
        if lexer.is_any("SELECT WITH SET") {
            return Err(refuse("An INSERT without VALUES", &lexer.span()));
        }
        lexer.expect("VALUES")?;
        let mut zero_date = None;
        loop {
            let (row_start, mut width) = (lexer.offset(), 0);
            lexer.list(|lexer| {
                let (start, column) = (lexer.offset(), given.get(width));
                width += 1;
                match column {
                    None => lexer.skip_item(),
                    Some(&column) if lexer.eat("DEFAULT")? => table.push_default(column, &lexer.since(start)),
                    Some(&column) => {
                        let literal = Literal::read(lexer)?;
                        if table.push(column, &literal, || lexer.since(start))? {
                            zero_date.get_or_insert_with(|| lexer.since(start));
                        }
                        Ok(())
                    }
                }
            })?;
            if width != given.len() {
                return Err(table.wrong_width(given.len(), width, &lexer.since(row_start)));
            }
            omitted.iter().try_for_each(|&column| table.push_default(column, &lexer.since(row_start)))?;
            if !lexer.eat_symbol(',')? {
                break;
            }
        }
        if let Some(span) = zero_date.filter(|_| self.warnings.iter().all(|warning| warning.code != "zero-date")) {
            self.warnings.push(Diagnostic::warning("zero-date", "dates of zeros are read as NULL").at(&span));
        }
        if lexer.is("ON") { Err(refuse("An INSERT that ignores or replaces rows", &lexer.span())) } else { Ok(()) }
    }

    pub(super) fn copy(&mut self, lexer: &mut Lexer) -> Result<()> {
        let at = self.find(&lexer.qualified_name()?)?;
        let table = &mut self.tables[at];
        let (given, omitted) = table.targets(lexer)?;
        if !lexer.eat("FROM stdin")? || lexer.token != Token::Symbol(';') {
            return Err(refuse("COPY from a file or with options", &lexer.span()));
        }
        let (block, mut offset, end) = copy_block(lexer)?;
        for line in block.split_inclusive('\n') {
            let row = line.trim_end_matches(['\n', '\r']);
            let place = || lexer.span_of(offset..offset + row.len());
            let width = row.bytes().filter(|&byte| byte == b'\t').count() + 1;
            if width != given.len() {
                return Err(table.wrong_width(given.len(), width, &place()));
            }
            let mut start = offset;
            for (field, &column) in row.split('\t').zip(&given) {
                table.push(column, &copy_field(field), || lexer.span_of(start..start + field.len()))?;
                start += field.len() + 1;
            }
            omitted.iter().try_for_each(|&column| table.push_default(column, &place()))?;
            offset += line.len();
        }
        lexer.resume_at(end)
    }
}

/// The rows after a `COPY`, their offset, and the offset after the line `\.` that ends them.
fn copy_block<'a>(lexer: &Lexer<'a>) -> Result<(&'a str, usize, usize)> {
    let (rest, offset) = lexer.following_lines();
    let is_line = |&at: &usize| {
        (at == 0 || rest[..at].ends_with('\n')) && matches!(rest.as_bytes().get(at + 2), None | Some(b'\n' | b'\r'))
    };
    let unended = || {
        Diagnostic::error("sql-syntax", "the rows of this COPY do not end with a line \\.")
            .at(&lexer.span())
            .hint("is the dump cut short?")
    };
    let length = rest.match_indices("\\.").map(|found| found.0).find(is_line).ok_or_else(unended)?;
    Ok((&rest[..length], offset, offset + length + 2))
}

fn copy_field(field: &str) -> Literal<'_> {
    if field == "\\N" {
        return Literal::Null;
    }
    let (mut rest, mut text) = (field, String::new());
    while let Some((plain, escaped)) = rest.split_once('\\') {
        text.push_str(plain);
        rest = unescape(escaped, false, &mut text);
    }
    Literal::Text(if text.is_empty() { rest.into() } else { (text + rest).into() })
}

pub(super) fn skip_statement_and_rows(lexer: &mut Lexer) -> Result<()> {
    let is_copy = lexer.is("COPY");
    lexer.advance()?;
    lexer.skip_statement()?;
    if is_copy { copy_block(lexer).and_then(|(.., end)| lexer.resume_at(end)) } else { Ok(()) }
}
