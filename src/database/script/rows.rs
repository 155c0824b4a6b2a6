//! `INSERT` and `COPY`: rows go straight into the columns of their table.

use super::counters::Counter;
use super::input::{is_out_of_reach, is_zero_date, parse_input, unescape};
use super::lexer::{Lexer, Origin, Token};
use super::literal::Literal;
use super::names::WrittenName;
use super::session::{Session, Zone};
use super::types::Declarations;
use super::values::Default;
use super::{Script, ScriptTable, column_names, refuse};
use crate::algebra::{Type, Value};
use crate::diagnostic::{Code, Diagnostic, Error, Result, Span, limits};

impl ScriptTable {
    pub(super) fn push(
        &mut self,
        at: usize,
        literal: &Literal,
        session: &Session,
        place: impl Fn() -> Span,
    ) -> Result<()> {
        if matches!(literal, Literal::Null) && self.inputs[at].origin == Origin::Sqlite && self.is_row_id(at) {
            return self.push_default(at, &place(), session);
        }
        let column = &self.table.columns[at];
        let input = &mut self.inputs[at];
        let asks_for_number = match (literal, &input.default) {
            (Literal::Null, Default::Counter(_)) => !column.nullable || input.is_auto_increment,
            (Literal::Number(digits) | Literal::Text(digits), Default::Counter(_)) => {
                input.is_auto_increment && !session.keeps_zero && digits == "0"
            }
            _ => false,
        };
        let value = if asks_for_number {
            if !matches!(literal, Literal::Null) {
                self.renumbered.get_or_insert_with(&place);
            }
            Some(input.default_value(column, &place(), session))
        } else if matches!(literal, Literal::Computed) {
            Some(input.value_of(Default::Computed, column, &place(), session))
        } else {
            input.convert(literal, column, self.columns[at].last(), session)
        };
        match value {
            Some(value) => self.columns[at].push(value),
            None => self.push_unknown(at, literal, session, &place())?,
        }
        Ok(())
    }

    /// A server's own dump has only values of their columns, so one that is not read spoils nothing but its column.
    fn push_unknown(&mut self, at: usize, literal: &Literal, session: &Session, place: &Span) -> Result<()> {
        let ty = self.table.columns[at].ty;
        let input = &mut self.inputs[at];
        let text = if let Literal::Text(text) | Literal::Number(text) = literal { &**text } else { "" };
        let is_readable = parse_input(ty, text).is_some();
        let is_dump = matches!(input.origin, Origin::Postgresql | Origin::MySql | Origin::Sqlite);
        let problem = || {
            let shown: String = place.text().chars().take(40).collect();
            let column = self.table.describe([at]);
            let message = match ty {
                Type::Time | Type::Timestamp | Type::Instant if is_readable && session.zone == Zone::Named => {
                    format!("{shown} in {column} is a time in a named zone, whose rules only a server has")
                }
                Type::Text if matches!(literal, Literal::Number(_)) => {
                    format!("the text that {shown} in {column} becomes depends on the server")
                }
                Type::Time | Type::Timestamp | Type::Instant if is_readable => {
                    format!("what {shown} in {column} becomes depends on the server")
                }
                _ => format!("{shown} is not a value of {column}, which has the type {}", ty.name()),
            };
            Diagnostic::error(if is_zero_date(text) { Code::ZeroDate } else { Code::InvalidValue }, message).at(place)
        };
        if !(is_dump || is_readable || is_out_of_reach(ty, text)) {
            return Err(problem().into());
        }
        input.unknown.get_or_insert_with(|| problem().hint("the embedded store cannot answer what reads that column"));
        self.columns[at].push(Value::Null);
        Ok(())
    }

    pub(super) fn push_default(&mut self, at: usize, place: &Span, session: &Session) -> Result<()> {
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
        let is_key = self.table.primary_key.as_deref() == Some(&[at]) && self.table.columns[at].ty == Type::Integer;
        let is_numbered = is_key && (self.inputs[at].origin != Origin::Sqlite || self.is_row_id(at));
        if is_numbered && matches!(self.inputs[at].default, Default::Value(Literal::Null)) {
            self.inputs[at].default = Default::Counter(Counter::new(true));
        }
        let value = self.inputs[at].default_value(&self.table.columns[at], place, session);
        self.columns[at].push(value);
        Ok(())
    }

    /// Reads one value of an INSERT.
    fn read_value(&mut self, at: usize, lexer: &mut Lexer, declarations: &mut Declarations) -> Result<()> {
        let (start, column) = (lexer.offset(), &self.table.columns[at]);
        if lexer.eat("DEFAULT")? {
            return self.push_default(at, &lexer.since(start), &lexer.session);
        } else if Literal::is_computed(lexer)? {
            let formula = declarations.formula(lexer)?;
            self.columns[at].push(self.inputs[at].value_of(formula, column, &lexer.since(start), &lexer.session));
            return Ok(());
        }
        let input = &self.inputs[at];
        let is_mysql = lexer.origin == Origin::MySql;
        let literal = if is_mysql && (column.ty == Type::Binary || input.declared == "bit") {
            Literal::read_bytes(lexer)?
        } else {
            Literal::read(lexer)?
        };
        self.push(at, &literal, &lexer.session, || lexer.since(start))
    }

    /// The columns that the rows give, and those that they leave out.
    fn targets(&self, lexer: &mut Lexer) -> Result<(Vec<usize>, Vec<usize>)> {
        let all = 0..self.columns.len();
        if lexer.token != Token::Symbol('(') {
            let takes_value = |&at: &usize| match (lexer.origin, &self.inputs[at].default) {
                (Origin::Sqlite | Origin::SqlServer, Default::Generated) => false,
                (Origin::SqlServer, _) => !self.inputs[at].is_identity,
                _ => true,
            };
            return Ok(all.partition(takes_value));
        }
        let names = column_names(lexer)?;
        let given = self.find_columns(&names)?;
        if let Some(again) = (0..given.len()).find(|&at| given[..at].contains(&given[at])) {
            let (name, span) = &names[again];
            return Err(Diagnostic::error(Code::DuplicateColumn, format!("column \"{name}\" is listed twice"))
                .at(span)
                .into());
        }
        let omitted = all.filter(|column| !given.contains(column)).collect();
        Ok((given, omitted))
    }

    fn wrong_width(&self, expected: usize, found: usize, row: &Span) -> Error {
        let message =
            format!("this row has {found} values, but {expected} columns of \"{}\" are to be filled", self.table.name);
        Diagnostic::error(Code::RowWidth, message).at(row).into()
    }
}

impl Script {
    pub(super) fn insert(&mut self, lexer: &mut Lexer) -> Result<()> {
        if lexer.is_any("OR IGNORE") {
            return Err(ignores_or_replaces(lexer));
        }
        lexer.eat("INTO")?;
        let name = WrittenName::read(lexer)?;
        if name.name.name.text.starts_with("sqlite_") && (lexer.origin == Origin::Sqlite || self.find(&name).is_err()) {
            return self.skip(lexer);
        }
        let at = self.find(&name)?;
        if let Some(trigger) = self.trigger.take() {
            let problem = Diagnostic::warning(
                Code::SkippedTrigger,
                "this trigger is not run for the rows that are inserted after it",
            );
            self.warnings
                .push(problem.at(&trigger).hint("if it changes the data, load a dump of the finished database"));
        }
        let table = &mut self.tables[at];
        // The strings of a file of rows alone are written as the server of their table reads them.
        if lexer.origin == Origin::Unknown && table.inputs.iter().all(|input| input.origin == Origin::MySql) {
            lexer.note(Origin::MySql);
        }
        let (given, omitted) = table.targets(lexer)?;
        lexer.eat("OVERRIDING SYSTEM VALUE")?;
        if lexer.is_any("SELECT WITH SET") {
            return Err(refuse("An INSERT without VALUES", &lexer.span()));
        }
        lexer.expect("VALUES")?;
        loop {
            let (row_start, mut width) = (lexer.offset(), 0);
            lexer.list(|lexer| {
                let column = given.get(width);
                width += 1;
                let Some(&column) = column else { return lexer.skip_item() };
                table.read_value(column, lexer, &mut self.declarations)
            })?;
            if width != given.len() {
                return Err(table.wrong_width(given.len(), width, &lexer.since(row_start)));
            }
            omitted
                .iter()
                .try_for_each(|&column| table.push_default(column, &lexer.since(row_start), &lexer.session))?;
            if !lexer.eat_symbol(',')? {
                break;
            }
        }
        if lexer.is("ON") { Err(ignores_or_replaces(lexer)) } else { Ok(()) }
    }

    pub(super) fn copy(&mut self, lexer: &mut Lexer) -> Result<()> {
        let at = self.find(&WrittenName::read(lexer)?)?;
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
                table.push(column, &copy_field(field), &lexer.session, || lexer.span_of(start..start + field.len()))?;
                start += field.len() + 1;
            }
            omitted.iter().try_for_each(|&column| table.push_default(column, &place(), &lexer.session))?;
            offset += line.len();
        }
        lexer.resume_at(end)
    }
}

pub(super) fn ignores_or_replaces(lexer: &Lexer) -> Error {
    let hint = "write a plain INSERT; make a dump without --insert-ignore, --replace or --on-conflict-do-nothing";
    Diagnostic::unsupported("An INSERT that ignores or replaces rows").at(&lexer.span()).hint(hint).into()
}

/// The rows after a `COPY`, their offset, and the offset after the line `\.` that ends them.
fn copy_block<'a>(lexer: &Lexer<'a>) -> Result<(&'a str, usize, usize)> {
    let (rest, offset) = lexer.following_lines();
    let is_line = |&at: &usize| {
        (at == 0 || rest[..at].ends_with('\n')) && matches!(rest.as_bytes().get(at + 2), None | Some(b'\n' | b'\r'))
    };
    let unended = || {
        Diagnostic::error(Code::SqlSyntax, "the rows of this COPY do not end with a line \\.")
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
