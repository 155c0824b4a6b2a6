//! What a table is made of: its columns with their types and defaults, and its constraints.

use super::checks::excluded_character;
use super::lexer::{Lexer, Origin, Token};
use super::rows::{ColumnInput, Default, Literal};
use super::{Reference, ScriptTable, column_names, column_type, refuse};
use crate::algebra::{Column, Name, Storage};
use crate::diagnostic::{Diagnostic, Result, Span, limits};

const TYPE_WORDS: &str = "VARYING PRECISION WITH WITHOUT TIME ZONE LARGE OBJECT UNSIGNED SIGNED ZEROFILL";
const COLUMN_OPTIONS: &str =
    "NOT NULL PRIMARY UNIQUE REFERENCES DEFAULT CONSTRAINT CHECK COLLATE GENERATED AS AUTO_INCREMENT AUTOINCREMENT";

/// A constraint of a table, which may name columns that are defined after it.
pub(super) enum Constraint {
    Primary(Vec<(Name, Span)>),
    Unique(Vec<(Name, Span)>),
    Foreign(Vec<(Name, Span)>, Reference),
    NeverHolds((Name, char)),
}

/// The types that a script defines, each as a column of that name.
type Domains = [(Column, ColumnInput)];

impl ScriptTable {
    /// MySQL takes the spaces off a `CHAR` again, and SQLite never adds them.
    pub(super) fn settle_padding(&mut self, origin: Origin) {
        let padded = self.table.columns.iter_mut().filter(|column| matches!(column.storage, Storage::Padded(_)));
        padded
            .filter(|_| matches!(origin, Origin::MySql | Origin::Sqlite))
            .for_each(|column| column.storage = Storage::Native);
    }

    pub(super) fn alter(&mut self, lexer: &mut Lexer, domains: &Domains) -> Result<()> {
        let action = lexer.span();
        if lexer.eat("ADD")? {
            lexer.eat("COLUMN")?;
            return self.element(lexer, domains)?.into_iter().try_for_each(|constraint| self.constrain(constraint));
        }
        if lexer.is_any("ALTER MODIFY") {
            let modifies = lexer.is("MODIFY");
            lexer.advance()?;
            lexer.eat("COLUMN")?;
            let span = lexer.span();
            let column = self.find_columns(&[(lexer.name()?, span)])?[0];
            if lexer.eat("SET NOT NULL")? {
                self.table.columns[column].nullable = false;
            } else if lexer.eat("DROP NOT NULL")? {
                self.table.columns[column].nullable = true;
            } else if lexer.eat("SET DEFAULT")? {
                self.inputs[column].default = default(lexer)?;
            } else if lexer.eat("ADD GENERATED")? {
                self.inputs[column].default = Default::Counter;
            } else if lexer.is("TYPE")
                || lexer.eat("SET DATA")?
                || modifies && declared_type(lexer, domains)?.0.ty != self.table.columns[column].ty
            {
                return Err(refuse("Changing the type of a column", &action));
            }
        } else if !lexer.is("AUTO_INCREMENT") {
            return Err(refuse(&format!("ALTER TABLE … {}", action.text().to_uppercase()), &action));
        }
        lexer.skip_item()
    }

    /// A column or a constraint.
    pub(super) fn element(&mut self, lexer: &mut Lexer, domains: &Domains) -> Result<Vec<Constraint>> {
        if lexer.eat("CONSTRAINT")? && !lexer.is_any("PRIMARY UNIQUE FOREIGN CHECK DEFAULT") {
            lexer.qualified_name()?;
        }
        let names = |lexer: &mut Lexer| {
            while lexer.token != Token::Symbol('(') && !lexer.at_item_end() {
                lexer.advance()?;
            }
            column_names(lexer)
        };
        let constraint = if lexer.eat("PRIMARY KEY")? {
            Some(Constraint::Primary(names(lexer)?))
        } else if lexer.eat("UNIQUE")? {
            Some(Constraint::Unique(names(lexer)?))
        } else if lexer.eat("FOREIGN KEY")? {
            Some(Constraint::Foreign(names(lexer)?, lexer.expect("REFERENCES").and_then(|()| reference(lexer))?))
        } else if lexer.eat("DEFAULT")? {
            let (default, span) = (default(lexer)?, lexer.span());
            let column = lexer.expect("FOR").and_then(|()| lexer.name())?;
            let at = self.find_columns(&[(column, span)])?[0];
            self.inputs[at].default = default;
            None
        } else if lexer.is("CHECK") {
            excluded_character(lexer.clone())?.map(Constraint::NeverHolds)
        } else if lexer.is_any("EXCLUDE FULLTEXT SPATIAL") || is_index(lexer.clone())? {
            None
        } else {
            return self.column(lexer, domains);
        };
        lexer.skip_item()?;
        Ok(constraint.into_iter().collect())
    }

    fn column(&mut self, lexer: &mut Lexer, domains: &Domains) -> Result<Vec<Constraint>> {
        let span = lexer.span();
        let name = lexer.name()?;
        if self.columns.len() >= limits::COLUMNS {
            return Err(limits::exceeded(format!("this table has more than {} columns", limits::COLUMNS))
                .at(&span)
                .into());
        } else if !name.find(self.table.columns.iter().map(|column| (&column.name, ()))).is_empty() {
            return Err(Diagnostic::error("duplicate-column", format!("column \"{name}\" is defined twice"))
                .at(&span)
                .into());
        }
        self.define(name, &span, lexer, domains)
    }

    /// Adds a column, whose type and options come next.
    pub(super) fn define(
        &mut self,
        name: Name,
        span: &Span,
        lexer: &mut Lexer,
        domains: &Domains,
    ) -> Result<Vec<Constraint>> {
        let (declared, mut input) = declared_type(lexer, domains)?;
        let (mut column, mut constraints) = (Column { name: name.clone(), ..declared }, Vec::new());
        let own = || vec![(name.clone(), span.clone())];
        while !lexer.at_item_end() {
            if lexer.eat("NOT NULL")? {
                column.nullable = false;
            } else if lexer.eat("PRIMARY KEY")? {
                constraints.push(Constraint::Primary(own()));
            } else if lexer.eat("UNIQUE")? {
                constraints.push(Constraint::Unique(own()));
            } else if lexer.is("CHECK") {
                constraints.extend(excluded_character(lexer.clone())?.map(Constraint::NeverHolds));
                lexer.advance()?;
            } else if lexer.eat("REFERENCES")? {
                constraints.push(Constraint::Foreign(own(), reference(lexer)?));
            } else if lexer.eat("AUTO_INCREMENT")? || lexer.eat("AUTOINCREMENT")? || lexer.eat("AS IDENTITY")? || lexer.eat("IDENTITY")? {
                input.default = Default::Counter;
            } else if lexer.eat("BY DEFAULT")? || lexer.eat("DEFAULT ON NULL")? {
            } else if lexer.eat("DEFAULT")? {
                input.default = default(lexer)?;
            } else if lexer.eat("AS")? {
                input.default = Default::Computed;
                lexer.skip_one()?;
                self.has_virtual_columns |= !lexer.is_any("STORED PERSISTED");
            } else if lexer.eat("ON UPDATE")? || lexer.eat("ON DELETE")? || lexer.eat("ON CONFLICT")? {
                _ = lexer.eat("SET")? || lexer.eat("NO")?;
                lexer.skip_one()?;
            } else if lexer.eat("ON")? || lexer.eat("SEQUENCE")? || lexer.eat("CONSTRAINT")? || lexer.eat("COLLATE")? || lexer.eat("CHARACTER SET")? || lexer.eat("CHARSET")? {
                lexer.qualified_name()?;
            } else if lexer.eat("COMMENT")? || lexer.eat("SELECTIVITY")? || lexer.token == Token::Symbol('(') || lexer.is_any(
                "NULL NULL_TO_DEFAULT WITH SPARSE PERSISTED GENERATED ALWAYS STORED VIRTUAL KEY ASC DESC NOT DEFERRABLE INITIALLY DEFERRED IMMEDIATE MATCH SIMPLE FULL \
                 FOREIGN BINARY CLUSTERED NONCLUSTERED VISIBLE INVISIBLE ROWGUIDCOL FOR REPLICATION ENABLE",
            ) {
                if !lexer.is("AS") {
                    lexer.skip_one()?;
                }
            } else {
                return Err(lexer.expected("\",\" or a constraint of the column"));
            }
        }
        self.columns.push((0..self.row_count()).map(|_| input.default_value(&column, span)).collect());
        self.table.columns.push(column);
        self.inputs.push(input);
        Ok(constraints)
    }

    pub(super) fn constrain(&mut self, constraint: Constraint) -> Result<()> {
        match constraint {
            Constraint::Primary(names) => {
                let columns = self.find_columns(&names)?;
                columns.iter().for_each(|&column| self.table.columns[column].nullable = false);
                self.table.unique_keys.extend(self.table.primary_key.replace(columns));
            }
            Constraint::NeverHolds((name, character)) => {
                let columns = self.find_columns(&[(name, self.span.clone())]).unwrap_or_default();
                columns.into_iter().for_each(|column| self.table.columns[column].never_holds.push(character));
            }
            Constraint::Unique(names) => self.table.unique_keys.push(self.find_columns(&names)?),
            Constraint::Foreign(names, reference) => {
                self.references.push(Reference { columns: self.find_columns(&names)?, ..reference })
            }
        }
        Ok(())
    }
}

/// MySQL's `KEY name (columns)`, unlike a column that is called `key`.
fn is_index(mut lexer: Lexer) -> Result<bool> {
    if !(lexer.eat("KEY")? || lexer.eat("INDEX")?) {
        return Ok(false);
    }
    if lexer.token != Token::Symbol('(') {
        lexer.advance()?;
    }
    Ok(lexer.is("USING") || lexer.eat_symbol('(')? && !matches!(lexer.token, Token::Number(_) | Token::Text(_)))
}

fn reference(lexer: &mut Lexer) -> Result<Reference> {
    let target = lexer.qualified_name()?;
    let target_columns = if lexer.token == Token::Symbol('(') { column_names(lexer)? } else { Vec::new() };
    Ok(Reference { columns: Vec::new(), target, target_columns })
}

/// Reads a type, as a column without a name.
pub(super) fn declared_type(lexer: &mut Lexer, domains: &Domains) -> Result<(Column, ColumnInput)> {
    let (mut words, mut sizes) = (String::new(), Vec::new());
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
            sizes = lexer.list(|lexer| {
                let size = if let Token::Number(digits) = lexer.token { digits.parse::<u32>().ok() } else { None };
                lexer.skip_item().map(|()| size)
            })?;
        } else {
            break;
        }
    }
    // SQL Server lets a column allow NULL where its type does not.
    if let Some((column, input)) = domains.iter().rfind(|domain| domain.0.name.text.to_lowercase() == words) {
        return Ok((Column { nullable: true, ..column.clone() }, input.clone()));
    }
    let size = sizes.first().copied().flatten();
    // PostgreSQL writes money with its currency.
    let (ty, storage) =
        column_type(if words == "money" && lexer.origin == Origin::SqlServer { "decimal" } else { &words }, size);
    let scale = sizes.get(1).copied().flatten().or(size.map(|_| 0));
    let default = if words.contains("serial") { Default::Counter } else { Default::Value(Literal::Null) };
    Ok((Column { storage, ..Column::new(Name::plain(""), ty) }, ColumnInput::new(scale, default)))
}

/// A default that is no constant matters only if a row leaves its column out.
fn default(lexer: &mut Lexer) -> Result<Default> {
    let is_done = |lexer: &Lexer| lexer.at_item_end() || lexer.is_any(COLUMN_OPTIONS) || lexer.is_any("ON COMMENT FOR");
    let mut ahead = lexer.clone();
    if let Some(literal) = Literal::read(&mut ahead).ok().filter(|_| is_done(&ahead)) {
        *lexer = ahead;
        return Ok(Default::Value(literal.into_owned()));
    }
    let default =
        if lexer.is("nextval") || lexer.clone().eat("NEXT VALUE")? { Default::Counter } else { Default::Computed };
    lexer.skip_one()?;
    while !is_done(lexer) {
        lexer.skip_one()?;
    }
    Ok(default)
}
