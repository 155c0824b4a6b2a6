//! The types and defaults of columns, as each server means them.

use super::casts::Cast;
use super::counters::{Counter, Sequences};
use super::lexer::{Lexer, Origin, Token};
use super::literal::Literal;
use super::values::{ColumnInput, Default};
use super::{ScriptTable, column_type};
use crate::algebra::{Column, Name, SourceDialect, Storage, Type};
use crate::database::QualifiedName;
use crate::diagnostic::Result;

const TYPE_WORDS: &str = "VARYING PRECISION WITH WITHOUT TIME ZONE LARGE OBJECT UNSIGNED SIGNED ZEROFILL";
const COLUMN_OPTIONS: &str =
    "NOT NULL PRIMARY UNIQUE REFERENCES DEFAULT CONSTRAINT CHECK COLLATE GENERATED AS AUTO_INCREMENT AUTOINCREMENT";
const INTERVAL_WORDS: &str = "YEAR MONTH DAY HOUR MINUTE SECOND TO";
const GEOMETRIES: &str = "geometry point linestring polygon multipoint multilinestring multipolygon geometrycollection geomcollection vector";

/// What a script has defined for its columns to use.
#[derive(Default)]
pub struct Declarations {
    pub types: Vec<DefinedType>,
    pub sequences: Sequences,
}

/// A domain, an enumeration or another type of the script's own.
pub struct DefinedType {
    pub name: QualifiedName,
    pub column: Column,
    pub input: ColumnInput,
}

/// A type such as `public.amount` or `numeric(10, 2)`.
pub struct WrittenType<'a> {
    /// `None` where a column has no type.
    name: Option<QualifiedName>,
    has_schema: bool,
    /// Without the schema, in lower case.
    words: String,
    arguments: Vec<Literal<'a>>,
}

pub fn written_type<'a>(lexer: &mut Lexer<'a>) -> Result<WrittenType<'a>> {
    let mut written = WrittenType { name: None, has_schema: false, words: String::new(), arguments: Vec::new() };
    if !lexer.at_item_end() && !lexer.is_any(COLUMN_OPTIONS) {
        let (parts, _) = lexer.dotted_name()?;
        written.has_schema = parts.len() > 1;
        written.words = written.name.insert(QualifiedName::new(parts)).name.text.to_lowercase();
    }
    loop {
        let goes_on = lexer.is_any(TYPE_WORDS)
            || written.words == "national" && lexer.is_any("CHAR CHARACTER")
            || written.words.starts_with("interval") && lexer.is_any(INTERVAL_WORDS);
        if goes_on {
            written.words = format!("{} {}", written.words, lexer.name()?.text.to_lowercase());
        } else if lexer.eat_symbol('[')? {
            lexer.expect_symbol(']')?;
            written.words.push_str("[]");
        } else if lexer.token == Token::Symbol('(') && !written.words.is_empty() {
            written.arguments = lexer.list(|lexer| {
                let sign = if lexer.eat_symbol('-')? { "-" } else { "" };
                let argument = match &lexer.token {
                    Token::Number(digits) => Literal::Number(format!("{sign}{digits}").into()),
                    Token::Text(text) => Literal::Text(text.clone()),
                    _ => Literal::Null,
                };
                lexer.skip_item().map(|()| argument)
            })?;
        } else {
            return Ok(written);
        }
    }
}

impl WrittenType<'_> {
    pub fn cast(&self, origin: Origin, is_from_float: bool) -> Cast<'_> {
        Cast { words: &self.words, size: self.number(0), scale: self.number(1), origin, is_from_float }
    }

    fn number<T: std::str::FromStr>(&self, at: usize) -> Option<T> {
        if let Some(Literal::Number(digits)) = self.arguments.get(at) { digits.parse().ok() } else { None }
    }
}

impl Declarations {
    fn defined_type(&self, written: &WrittenType, origin: Origin) -> Option<&DefinedType> {
        let name = written.name.as_ref()?;
        // pg_dump writes a schema before every type but the server's own.
        let is_built_in = origin == Origin::Postgresql
            && !written.has_schema
            && "date time timestamp text integer numeric real boolean uuid money name point interval"
                .split(' ')
                .any(|word| word == written.words);
        if is_built_in || written.words != name.name.text.to_lowercase() {
            return None;
        }
        name.find(self.types.iter().map(|one| (one.name.schema.as_ref(), &one.name.name, one))).pop()
    }

    /// Reads a type, as a column without a name.
    pub fn declared_type(&self, lexer: &mut Lexer) -> Result<(Column, ColumnInput)> {
        let written = written_type(lexer)?;
        // SQL Server lets a column allow NULL where its type does not.
        if let Some(defined) = self.defined_type(&written, lexer.origin) {
            return Ok((Column { nullable: true, ..defined.column.clone() }, defined.input.clone()));
        }
        let mut input = ColumnInput::new();
        input.size = written.number(0);
        input.scale = written.number(1);
        let words = &*written.words;
        if lexer.origin == Origin::Sqlite && matches!(words, "serial" | "bigserial" | "bytea" | "timestamptz") {
            lexer.confirm(Origin::Postgresql);
        }
        if matches!(words, "varchar2" | "nvarchar2") {
            lexer.show(SourceDialect::Oracle);
        }
        let is_quoted = written.name.as_ref().is_some_and(|name| name.name.quoted);
        let (ty, storage) = match (words, lexer.origin, input.size) {
            // PostgreSQL writes money with its currency.
            ("money", Origin::SqlServer, _) => (Type::Decimal, Storage::Native),
            // Its bits are no Booleans, and these kinds of CHAR have no width.
            ("bit", Origin::Postgresql, _) => (Type::Text, Storage::AsText),
            ("bpchar", _, None) => (Type::Text, Storage::Foreign),
            ("char", Origin::Postgresql, None) if is_quoted => (Type::Text, Storage::AsText),
            ("float", Origin::Postgresql | Origin::SqlServer, Some(..=24)) => (Type::Double, Storage::SinglePrecision),
            (_, _, size) => column_type(words, size),
        };
        if words.contains("serial") {
            input.default = Default::Counter(Counter::new(lexer.origin == Origin::MySql));
        } else if words == "enum" {
            let member = |one: &Literal| if let Literal::Text(text) = one { Some(text.to_string()) } else { None };
            input.members = written.arguments.iter().filter_map(member).collect();
        }
        input.declared = written.words;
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
    /// Gives the new columns the types that their server has. A script may show its origin only after them.
    pub(super) fn settle_storage(&mut self, origin: Origin) {
        let has_rows = self.row_count() > 0;
        for (column, input) in self.table.columns.iter_mut().zip(&mut self.inputs) {
            if input.origin != Origin::Unknown {
                continue;
            }
            input.origin = origin;
            let words = Vec::from_iter(input.declared.split(' '));
            let is_float = input.scale.is_some() || input.size.is_none_or(|bits| bits < 25);
            let (ty, storage) = match (origin, column.storage, &words[..]) {
                // MySQL takes the spaces off a `CHAR` again, and SQLite never adds them.
                (Origin::MySql | Origin::Sqlite, Storage::Padded(_), _) => (column.ty, Storage::Native),
                (Origin::MySql, _, ["float", ..]) if is_float => (column.ty, Storage::SinglePrecision),
                (Origin::MySql | Origin::Sqlite, Storage::SinglePrecision, _) => (column.ty, Storage::Native),
                (Origin::MySql, _, ["tinyint"]) if input.size == Some(1) => (column.ty, Storage::Flag),
                (Origin::MySql, _, ["bit"]) if input.size > Some(1) => (Type::Integer, Storage::Loose),
                (Origin::MySql, _, ["year"] | ["bit"] | [.., "zerofill"]) => (column.ty, Storage::Loose),
                (Origin::MySql, _, [word]) if GEOMETRIES.split(' ').any(|name| name == *word) => {
                    (Type::Binary, Storage::Native)
                }
                (_, storage, _) => (column.ty, storage),
            };
            if ty == column.ty || !has_rows {
                column.ty = ty;
                column.storage = storage;
            }
        }
    }
}
