//! What a table is made of: its columns and its constraints.

use super::checks::excluded_character;
use super::counters::integer;
use super::enforcement::{Declared, Enforcement, Rule, eat_unchecked, read_enforcement};
use super::lexer::{Lexer, Origin, Token};
use super::literal::Literal;
use super::names::WrittenName;
use super::types::Declarations;
use super::values::Default;
use super::{Reference, ScriptTable, column_names, refuse};
use crate::algebra::{Column, Name, SourceDialect, Type};
use crate::diagnostic::{Code, Diagnostic, Result, Span, limits};

/// The actions of `ALTER TABLE` that change neither rows nor constraints, apart from those that are read by name.
pub(super) const HARMLESS_ACTIONS: &str = "OWNER ENABLE DISABLE REPLICA CLUSTER FORCE SET CHECK NOCHECK VALIDATE";

/// A constraint of a table, which may name columns that are defined after it.
pub(super) struct Constraint {
    pub name: Option<Name>,
    pub kind: Kind,
    pub enforcement: Enforcement,
}

pub(super) enum Kind {
    Primary(Vec<(Name, Span)>),
    Unique(Vec<(Name, Span)>),
    Foreign(Vec<(Name, Span)>, Reference),
    NeverHolds((Name, char)),
    /// One that shortens no SQL.
    Other,
}

impl Kind {
    fn named(self, name: Option<Name>) -> Constraint {
        Constraint { name, kind: self, enforcement: Enforcement::Checked }
    }
}

impl ScriptTable {
    /// One action of an `ALTER TABLE`.
    pub(super) fn alter(&mut self, lexer: &mut Lexer, declarations: &mut Declarations) -> Result<()> {
        let action = lexer.span();
        let skips_old_rows = lexer.eat("WITH NOCHECK")?;
        let checks_old_rows = lexer.eat("WITH CHECK")?;
        if lexer.eat("ADD")? {
            lexer.eat("COLUMN")?;
            for mut constraint in self.element(lexer, declarations)? {
                if skips_old_rows && matches!(constraint.kind, Kind::Foreign(..) | Kind::NeverHolds(_)) {
                    constraint.enforcement = Enforcement::Unchecked;
                }
                self.constrain(constraint)?;
            }
            return Ok(());
        }
        if lexer.eat("VALIDATE CONSTRAINT")? || checks_old_rows && lexer.eat("CHECK CONSTRAINT")? {
            self.enforce_listed(lexer, Enforcement::Checked)?;
        } else if lexer.eat("NOCHECK CONSTRAINT")?
            || lexer.eat("DISABLE CONSTRAINT")?
            || lexer.eat("ENABLE NOVALIDATE CONSTRAINT")?
            || lexer.eat("DISABLE NOVALIDATE CONSTRAINT")?
        {
            self.enforce_listed(lexer, Enforcement::Unchecked)?;
        } else if lexer.eat("SET SCHEMA")? || lexer.eat("DISABLE PRIMARY")? || lexer.eat("DISABLE UNIQUE")? {
            return Err(refuse(
                &format!("ALTER TABLE … {}", action.to(&lexer.since(lexer.offset())).text().trim().to_uppercase()),
                &action,
            ));
        } else if lexer.is_any(HARMLESS_ACTIONS) {
        } else if lexer.is_any("ALTER MODIFY") {
            self.alter_column(lexer, declarations)?;
        } else if lexer.eat("AUTO_INCREMENT")? {
            self.restart(integer(lexer)?);
        } else {
            return Err(refuse(&format!("ALTER TABLE … {}", action.text().to_uppercase()), &action));
        }
        lexer.skip_item()
    }

    fn alter_column(&mut self, lexer: &mut Lexer, declarations: &mut Declarations) -> Result<()> {
        let action = lexer.span();
        lexer.advance()?;
        lexer.eat("COLUMN")?;
        let span = lexer.span();
        let column = self.find_columns(&[(lexer.name()?, span)])?[0];
        if lexer.eat("SET NOT NULL")? {
            self.table.columns[column].nullable = false;
        } else if lexer.eat("DROP NOT NULL")? || lexer.eat("SET NULL")? {
            self.table.columns[column].nullable = true;
        } else if lexer.eat("SET DEFAULT")? {
            self.inputs[column].default = declarations.formula(lexer)?;
        } else if lexer.eat("DROP DEFAULT")? {
            self.inputs[column].default = Default::Value(Literal::Null);
        } else if lexer.eat("ADD GENERATED")? {
            _ = lexer.eat("ALWAYS AS IDENTITY")? || lexer.eat("BY DEFAULT AS IDENTITY")?;
            self.inputs[column].default = Default::Counter(declarations.sequences.identity(lexer, false)?);
        } else if lexer.eat("RESTART")? {
            self.restart(integer(lexer)?);
        } else if lexer.is("TYPE") || lexer.eat("SET DATA")? {
            return Err(refuse("Changing the type of a column", &action));
        } else if lexer.is("RENAME") {
            return Err(refuse("Renaming a column", &action));
        } else if !lexer.is_any("SET DROP ADD RESET OPTIONS SELECTIVITY") {
            self.redefine(column, lexer, declarations, &action)?;
        }
        Ok(())
    }

    /// MySQL's `MODIFY` and SQL Server's `ALTER COLUMN` give the whole definition again.
    fn redefine(&mut self, at: usize, lexer: &mut Lexer, declarations: &mut Declarations, action: &Span) -> Result<()> {
        let (column, input) = declarations.declared_type(lexer)?;
        let old = &self.inputs[at];
        let rounds = column.ty == Type::Decimal && input.scale.unwrap_or(0) < old.scale.unwrap_or(0);
        if column.ty != self.table.columns[at].ty || rounds && self.row_count() > 0 {
            return Err(refuse("Changing the type of a column", action));
        }
        if self.inputs[at].declared == input.declared {
            self.inputs[at].size = input.size;
            self.inputs[at].scale = input.scale;
        }
        self.inputs[at].collation = self.text_rules.collation.clone();
        self.inputs[at].charset = None;
        let mut nullable = !self.table.primary_key.as_ref().is_some_and(|key| key.contains(&at));
        while !lexer.at_item_end() {
            if lexer.eat("NOT NULL")? {
                nullable = false;
            } else if lexer.eat("DEFAULT")? {
                self.inputs[at].default = declarations.formula(lexer)?;
            } else if lexer.eat("COLLATE")? {
                self.inputs[at].collation = Some(lexer.qualified_name()?.0.name.text.to_lowercase());
            } else if lexer.eat("CHARACTER SET")? || lexer.eat("CHARSET")? {
                self.inputs[at].collation = None;
                self.inputs[at].charset = Some(lexer.qualified_name()?.0.name.text.to_lowercase());
            } else if lexer.eat("BINARY")? {
                self.inputs[at].collation = Some("_bin".into());
            } else {
                lexer.skip_within_statement()?;
            }
        }
        self.table.columns[at].nullable = nullable;
        Ok(())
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
        let mut name = None;
        if lexer.eat("CONSTRAINT")? && !lexer.is_any("PRIMARY UNIQUE FOREIGN CHECK DEFAULT") {
            name = Some(lexer.qualified_name()?.0.name);
        }
        let names = |lexer: &mut Lexer| {
            while lexer.token != Token::Symbol('(') && !lexer.at_item_end() {
                lexer.advance()?;
            }
            column_names(lexer)
        };
        let kind = if lexer.eat("PRIMARY KEY")? {
            Kind::Primary(names(lexer)?)
        } else if lexer.eat("UNIQUE")? {
            if lexer.eat("KEY")? || lexer.eat("INDEX")? {
                name = lexer.clone().name().ok().or(name);
            }
            Kind::Unique(names(lexer)?)
        } else if lexer.eat("FOREIGN KEY")? {
            Kind::Foreign(names(lexer)?, lexer.expect("REFERENCES").and_then(|()| reference(lexer))?)
        } else if lexer.eat("DEFAULT")? {
            let (default, span) = (declarations.formula(lexer)?, lexer.span());
            let column = lexer.expect("FOR").and_then(|()| lexer.name())?;
            let at = self.find_columns(&[(column, span)])?[0];
            self.inputs[at].default = default;
            Kind::Other
        } else if lexer.is("CHECK") {
            excluded_character(lexer.clone())?.map_or(Kind::Other, Kind::NeverHolds)
        } else if is_special_index(lexer.clone())? || is_index(lexer.clone())? {
            Kind::Other
        } else {
            return self.column(lexer, declarations);
        };
        Ok(vec![Constraint { name, kind, enforcement: read_enforcement(lexer)? }])
    }

    fn column(&mut self, lexer: &mut Lexer, declarations: &mut Declarations) -> Result<Vec<Constraint>> {
        let span = lexer.span();
        let name = lexer.name()?;
        if self.columns.len() >= limits::COLUMNS {
            return Err(limits::exceeded(format!("this table has more than {} columns", limits::COLUMNS))
                .at(&span)
                .into());
        } else if !name.find(self.table.columns.iter().map(|column| (&column.name, ()))).is_empty() {
            return Err(Diagnostic::error(Code::DuplicateColumn, format!("column \"{name}\" is defined twice"))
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
        let mut column = Column { name: name.clone(), ..declared };
        let mut constraints: Vec<Constraint> = Vec::new();
        let mut label = None;
        // How many constraints came before the NOT NULL.
        let mut before_not_null = None;
        let own = || vec![(name.clone(), span.clone())];
        while !lexer.at_item_end() {
            if lexer.eat("NOT NULL")? {
                column.nullable = false;
                before_not_null = Some(constraints.len());
                label = None;
            } else if eat_unchecked(lexer)? {
                if before_not_null == Some(constraints.len()) {
                    column.nullable = true;
                } else if let Some(last) = constraints.last_mut() {
                    last.enforcement = Enforcement::Unchecked;
                }
            } else if lexer.eat("CONSTRAINT")? {
                label = Some(lexer.qualified_name()?.0.name);
            } else if lexer.eat("COLLATE")? {
                input.collation = Some(lexer.qualified_name()?.0.name.text.to_lowercase());
            } else if lexer.eat("CHARACTER SET")? || lexer.eat("CHARSET")? {
                input.charset = Some(lexer.qualified_name()?.0.name.text.to_lowercase());
            } else if lexer.eat("BINARY")? {
                input.collation = Some("_bin".into());
            } else if lexer.eat("PRIMARY KEY")? {
                input.is_descending_key = lexer.is("DESC");
                constraints.push(Kind::Primary(own()).named(label.take()));
            } else if lexer.eat("UNIQUE")? {
                constraints.push(Kind::Unique(own()).named(label.take()));
            } else if lexer.is("CHECK") {
                let kind = excluded_character(lexer.clone())?.map_or(Kind::Other, Kind::NeverHolds);
                constraints.push(kind.named(label.take()));
                lexer.advance()?;
            } else if lexer.eat("REFERENCES")? {
                constraints.push(Kind::Foreign(own(), reference(lexer)?).named(label.take()));
            } else if lexer.is_any("AUTO_INCREMENT AUTOINCREMENT IDENTITY") {
                if lexer.is("AUTO_INCREMENT") {
                    lexer.note(Origin::MySql);
                    // H2 has the word too, and SQLite the backquotes.
                    if span.text().starts_with('`') {
                        lexer.show(SourceDialect::MySql);
                    }
                    input.is_auto_increment = true;
                } else if lexer.is("AUTOINCREMENT") {
                    lexer.show(SourceDialect::Sqlite);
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
            } else if lexer.eat("ON")? || lexer.eat("SEQUENCE")? {
                lexer.qualified_name()?;
            } else if lexer.eat("COMMENT")? || lexer.eat("SELECTIVITY")? || lexer.token == Token::Symbol('(') || lexer.is_any(
                "NULL NULL_TO_DEFAULT WITH SPARSE PERSISTED GENERATED ALWAYS STORED VIRTUAL KEY ASC DESC NOT DEFERRABLE INITIALLY DEFERRED IMMEDIATE MATCH SIMPLE FULL \
                 FOREIGN CLUSTERED NONCLUSTERED VISIBLE INVISIBLE ROWGUIDCOL FOR REPLICATION ENABLE ENFORCED VALIDATE RELY NORELY",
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
        self.columns.push((0..self.row_count()).map(|_| input.default_value(&column, span, &lexer.session)).collect());
        self.table.columns.push(column);
        self.inputs.push(input);
        Ok(constraints)
    }

    pub(super) fn constrain(&mut self, Constraint { name, kind, enforcement }: Constraint) -> Result<()> {
        let rule = match kind {
            Kind::Primary(names) => {
                let columns = self.find_columns(&names)?;
                columns.iter().for_each(|&column| self.table.columns[column].nullable = false);
                self.table.unique_keys.extend(self.table.primary_key.replace(columns));
                Rule::Primary
            }
            Kind::NeverHolds((column, character)) => {
                let Ok(columns) = self.find_columns(&[(column, self.span.clone())]) else { return Ok(()) };
                self.table.columns[columns[0]].never_holds.push(character);
                Rule::NeverHolds { column: columns[0], character }
            }
            Kind::Unique(names) => {
                let columns = self.find_columns(&names)?;
                self.table.unique_keys.push(columns.clone());
                Rule::Unique(columns)
            }
            Kind::Foreign(names, reference) => {
                self.references.push(Reference { columns: self.find_columns(&names)?, ..reference });
                Rule::Foreign(self.references.len() - 1)
            }
            Kind::Other => Rule::Other,
        };
        self.declared.push(Declared { name, rule, enforcement });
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
    let target = WrittenName::read(lexer)?;
    let target_columns = if lexer.token == Token::Symbol('(') { column_names(lexer)? } else { Vec::new() };
    Ok(Reference { columns: Vec::new(), target, target_columns, enforcement: Enforcement::Checked })
}

/// `EXCLUDE`, `FULLTEXT` and `SPATIAL` are names of columns on the servers that lack such an index.
fn is_special_index(mut lexer: Lexer) -> Result<bool> {
    if lexer.eat("EXCLUDE")? {
        return Ok(lexer.is("USING") || lexer.token == Token::Symbol('('));
    }
    if !(lexer.eat("FULLTEXT")? || lexer.eat("SPATIAL")?) {
        return Ok(false);
    }
    let lacks_them = matches!(lexer.origin, Origin::Postgresql | Origin::Sqlite);
    Ok(!lacks_them || lexer.is_any("KEY INDEX") || lexer.token == Token::Symbol('('))
}
