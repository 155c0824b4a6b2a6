//! What a table is made of: its columns and its constraints.

use super::checks::excluded_character;
use super::counters::integer;
use super::lexer::{Lexer, Origin, Token};
use super::types::Declarations;
use super::values::Default;
use super::{Reference, ScriptTable, column_names, refuse};
use crate::algebra::{Column, Name};
use crate::diagnostic::{Diagnostic, Result, Span, limits};

/// A constraint of a table, which may name columns that are defined after it.
pub(super) enum Constraint {
    Primary(Vec<(Name, Span)>),
    Unique(Vec<(Name, Span)>),
    Foreign(Vec<(Name, Span)>, Reference),
    NeverHolds((Name, char)),
}

impl ScriptTable {
    pub(super) fn alter(&mut self, lexer: &mut Lexer, declarations: &mut Declarations) -> Result<()> {
        let action = lexer.span();
        if lexer.eat("ADD")? {
            lexer.eat("COLUMN")?;
            return self
                .element(lexer, declarations)?
                .into_iter()
                .try_for_each(|constraint| self.constrain(constraint));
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
                self.inputs[column].default = declarations.formula(lexer)?;
            } else if lexer.eat("ADD GENERATED")? {
                _ = lexer.eat("ALWAYS AS IDENTITY")? || lexer.eat("BY DEFAULT AS IDENTITY")?;
                self.inputs[column].default = Default::Counter(declarations.sequences.identity(lexer, false)?);
            } else if lexer.eat("RESTART")? {
                self.restart(integer(lexer)?);
            } else if lexer.is("TYPE")
                || lexer.eat("SET DATA")?
                || modifies && declarations.declared_type(lexer)?.0.ty != self.table.columns[column].ty
            {
                return Err(refuse("Changing the type of a column", &action));
            }
        } else if lexer.eat("AUTO_INCREMENT")? {
            self.restart(integer(lexer)?);
        } else {
            return Err(refuse(&format!("ALTER TABLE … {}", action.text().to_uppercase()), &action));
        }
        lexer.skip_item()
    }

    pub(super) fn restart(&self, start: Option<i64>) {
        for input in &self.inputs {
            if let Default::Counter(counter) = &input.default {
                counter.restart(start);
            }
        }
    }

    /// A column or a constraint.
    pub(super) fn element(&mut self, lexer: &mut Lexer, declarations: &mut Declarations) -> Result<Vec<Constraint>> {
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
            let (default, span) = (declarations.formula(lexer)?, lexer.span());
            let column = lexer.expect("FOR").and_then(|()| lexer.name())?;
            let at = self.find_columns(&[(column, span)])?[0];
            self.inputs[at].default = default;
            None
        } else if lexer.is("CHECK") {
            excluded_character(lexer.clone())?.map(Constraint::NeverHolds)
        } else if lexer.is_any("EXCLUDE FULLTEXT SPATIAL") || is_index(lexer.clone())? {
            None
        } else {
            return self.column(lexer, declarations);
        };
        lexer.skip_item()?;
        Ok(constraint.into_iter().collect())
    }

    fn column(&mut self, lexer: &mut Lexer, declarations: &mut Declarations) -> Result<Vec<Constraint>> {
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
        self.define(name, &span, lexer, declarations)
    }

    /// Adds a column, whose type and options come next.
    pub(super) fn define(
        &mut self,
        name: Name,
        span: &Span,
        lexer: &mut Lexer,
        declarations: &mut Declarations,
    ) -> Result<Vec<Constraint>> {
        let (declared, mut input) = declarations.declared_type(lexer)?;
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
            } else if lexer.is_any("AUTO_INCREMENT AUTOINCREMENT IDENTITY") {
                if lexer.is("AUTO_INCREMENT") {
                    lexer.note(Origin::MySql);
                }
                input.is_identity = lexer.is("IDENTITY");
                lexer.advance()?;
                input.default = Default::Counter(declarations.sequences.identity(lexer, true)?);
            } else if lexer.eat("AS IDENTITY")? {
                input.default = Default::Counter(declarations.sequences.identity(lexer, false)?);
            } else if lexer.eat("BY DEFAULT")? || lexer.eat("DEFAULT ON NULL")? {
            } else if lexer.eat("DEFAULT")? {
                input.default = declarations.formula(lexer)?;
            } else if lexer.eat("AS")? {
                input.default = Default::Generated;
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
        if let Default::Counter(counter) = &input.default {
            declarations.sequences.add(&format!("{}_{name}_seq", self.table.name), counter);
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
