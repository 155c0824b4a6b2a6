//! `DROP`, and `ALTER` for other things than tables and sequences.

use super::enforcement::Enforcement;
use super::lexer::{Lexer, Origin};
use super::names::WrittenName;
use super::{Script, refuse, session};
use crate::diagnostic::{Code, Diagnostic, Result, Span};

impl Script {
    /// Carries out what follows `DROP`.
    pub(super) fn drop(&mut self, lexer: &mut Lexer) -> Result<()> {
        let kind = lexer.clone();
        let is_relation = lexer.eat("TABLE")? || lexer.eat("VIEW")? || lexer.eat("MATERIALIZED VIEW")?;
        if !(is_relation || lexer.eat("DATABASE")? || lexer.eat("SCHEMA")? || lexer.eat("INDEX")?) {
            return self.skip(lexer);
        }
        self.skipped += usize::from(!is_relation);
        lexer.eat("CONCURRENTLY")?;
        lexer.eat("IF EXISTS")?;
        loop {
            let name = WrittenName::read(lexer)?;
            if is_relation {
                self.drop_relation(&name);
            } else if kind.is("INDEX") {
                self.withdraw_index(&name);
            } else {
                self.drop_container(&name.name.name, &lexer.session, kind.is("DATABASE"));
            }
            if !lexer.eat_symbol(',')? {
                return lexer.skip_statement();
            }
        }
    }

    fn drop_relation(&mut self, name: &WrittenName) {
        if let Some(at) = self.defined_view(name) {
            self.views.remove(at);
        }
        let Some(at) = self.droppable(name) else { return };
        let table = self.tables.remove(at);
        if table.row_count() > 0 && !table.span.shares_source(&name.span) {
            let message = format!("this drops \"{}\" with its rows from {}", name.name, table.span.location().file);
            let hint = "if the files are dumps of two databases, start each with USE and the name of its own";
            self.warnings.push(Diagnostic::warning(Code::DroppedTable, message).at(&name.span).hint(hint));
        }
    }

    fn withdraw_index(&mut self, index: &WrittenName) {
        for table in &mut self.tables {
            table.enforce(&index.name.name, Enforcement::Unchecked);
        }
    }

    /// Carries out what follows `ALTER`. Most of it is about owners and storage.
    pub(super) fn alter_other(&mut self, lexer: &mut Lexer, first: &Span) -> Result<()> {
        let kind = lexer.clone();
        if lexer.eat("INDEX")? {
            lexer.eat("IF EXISTS")?;
            let index = WrittenName::read(lexer)?;
            while !lexer.at_statement_end() && !lexer.is_any("DISABLE UNUSABLE") {
                lexer.skip_within_statement()?;
            }
            if !lexer.at_statement_end() {
                self.withdraw_index(&index);
            }
        } else if lexer.eat("DATABASE")? {
            self.collations.note_database(lexer)?;
            lexer.skip_one()?;
            if lexer.eat("SET search_path")? && (lexer.eat("TO")? || lexer.eat_symbol('=')?) {
                self.search_path = session::search_path(&session::schema_list(lexer)?);
            }
        } else if kind.is_any("SCHEMA VIEW MATERIALIZED TYPE DOMAIN") {
            while !lexer.at_statement_end() {
                let redefines = lexer.is("AS") && kind.is("VIEW");
                let transfers = lexer.is("TRANSFER") && lexer.origin == Origin::SqlServer;
                if lexer.is("RENAME") || redefines || transfers || lexer.eat("SET SCHEMA")? {
                    return Err(refuse(&format!("This ALTER {}", kind.span().text().to_uppercase()), first));
                }
                lexer.skip_within_statement()?;
            }
        }
        self.skip(lexer)
    }
}
