//! The types and defaults of columns, as each server means them.

use super::counters::{Counter, Sequences};
use super::lexer::{Lexer, Origin, Token};
use super::literal::Literal;
use super::values::{ColumnInput, Default};
use super::{ScriptTable, column_type};
use crate::algebra::{Column, Name, Storage, Type};
use crate::diagnostic::Result;

const TYPE_WORDS: &str = "VARYING PRECISION WITH WITHOUT TIME ZONE LARGE OBJECT UNSIGNED SIGNED ZEROFILL";
const COLUMN_OPTIONS: &str =
    "NOT NULL PRIMARY UNIQUE REFERENCES DEFAULT CONSTRAINT CHECK COLLATE GENERATED AS AUTO_INCREMENT AUTOINCREMENT";

/// What a script has defined for its columns to use.
#[derive(Default)]
pub struct Declarations {
    /// Each as a column of its name.
    pub domains: Vec<(Column, ColumnInput)>,
    pub sequences: Sequences,
}

/// The words of a type in lower case, and the first token of each of its arguments.
pub fn written_type<'a>(lexer: &mut Lexer<'a>) -> Result<(String, Vec<Token<'a>>)> {
    let (mut words, mut arguments) = (String::new(), Vec::new());
    if !lexer.at_item_end() && !lexer.is_any(COLUMN_OPTIONS) {
        words = lexer.qualified_name()?.0.name.text.to_lowercase();
    }
    loop {
        if lexer.is_any(TYPE_WORDS) || words == "national" && lexer.is_any("CHAR CHARACTER") {
            words = format!("{words} {}", lexer.name()?.text.to_lowercase());
        } else if lexer.eat_symbol('[')? {
            lexer.expect_symbol(']')?;
            words.push_str("[]");
        } else if lexer.token == Token::Symbol('(') && !words.is_empty() {
            arguments = lexer.list(|lexer| {
                let first = lexer.token.clone();
                lexer.skip_item().map(|()| first)
            })?;
        } else {
            return Ok((words, arguments));
        }
    }
}

impl Declarations {
    /// Reads a type, as a column without a name.
    pub fn declared_type(&self, lexer: &mut Lexer) -> Result<(Column, ColumnInput)> {
        let (words, arguments) = written_type(lexer)?;
        // SQL Server lets a column allow NULL where its type does not.
        if let Some((column, input)) = self.domains.iter().rfind(|domain| domain.0.name.text.to_lowercase() == words) {
            return Ok((Column { nullable: true, ..column.clone() }, input.clone()));
        }
        let number = |at| if let Some(Token::Number(digits)) = arguments.get(at) { digits.parse().ok() } else { None };
        let (ty, storage) = match (&*words, lexer.origin, number(0)) {
            // PostgreSQL writes money with its currency.
            ("money", Origin::SqlServer, _) => (Type::Decimal, Storage::Native),
            ("bit", Origin::MySql, Some(2..)) => (Type::Integer, Storage::Loose),
            ("float", _, Some(25..)) => return Ok((Column::new(Name::plain(""), Type::Double), ColumnInput::new())),
            (_, _, size) => column_type(&words, size),
        };
        let mut input = ColumnInput::new();
        input.scale = number(1).or(number(0).map(|_| 0));
        if words.contains("serial") {
            input.default = Default::Counter(Counter::new(lexer.origin == Origin::MySql));
        } else if words == "enum" {
            let member = |token: &Token| if let Token::Text(text) = token { Some(text.to_string()) } else { None };
            input.members = arguments.iter().filter_map(member).collect();
        }
        input.declared = words;
        Ok((Column { storage, ..Column::new(Name::plain(""), ty) }, input))
    }

    /// Reads a default, or a value in a row that is no constant.
    pub fn formula(&mut self, lexer: &mut Lexer) -> Result<Default> {
        let is_done =
            |lexer: &Lexer| lexer.at_item_end() || lexer.is_any(COLUMN_OPTIONS) || lexer.is_any("ON COMMENT FOR");
        let (mut constant, mut drawn) = (lexer.clone(), lexer.clone());
        if let Some(literal) = Literal::read(&mut constant).ok().filter(|_| is_done(&constant)) {
            *lexer = constant;
            return Ok(Default::Value(literal.into_owned()));
        } else if let Some(name) = sequence_name(&mut drawn).ok().flatten().filter(|_| is_done(&drawn)) {
            *lexer = drawn;
            return Ok(Default::Counter(self.sequences.get(&name)));
        }
        lexer.skip_one()?;
        while !is_done(lexer) {
            lexer.skip_one()?;
        }
        Ok(Default::Computed)
    }
}

/// Reads `nextval('name')` or `NEXT VALUE FOR name`.
fn sequence_name(lexer: &mut Lexer) -> Result<Option<String>> {
    if lexer.eat("NEXT VALUE FOR")? {
        return Ok(Some(lexer.qualified_name()?.0.name.text.to_string()));
    }
    let argument = lexer.eat("nextval")?.then(|| Literal::read(lexer)).transpose()?;
    Ok(if let Some(Literal::Text(name)) = argument { Some(name.into()) } else { None })
}

impl ScriptTable {
    /// A script may show its origin only after its columns.
    pub(super) fn settle_storage(&mut self, origin: Origin) {
        for (column, input) in self.table.columns.iter_mut().zip(&self.inputs) {
            let words = Vec::from_iter(input.declared.split(' '));
            column.storage = match (origin, column.storage, &words[..]) {
                // MySQL takes the spaces off a `CHAR` again, and SQLite never adds them.
                (Origin::MySql | Origin::Sqlite, Storage::Padded(_), _) => Storage::Native,
                (Origin::MySql, _, ["float", ..]) => Storage::SinglePrecision,
                (Origin::MySql, _, ["year"] | ["bit"] | [.., "zerofill"]) => Storage::Loose,
                (_, storage, _) => storage,
            };
        }
    }
}
