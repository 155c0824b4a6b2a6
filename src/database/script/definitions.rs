//! The statements `CREATE` and `ALTER`, for tables, views, domains and unique indexes.

use super::counters::integer;
use super::lexer::{Lexer, Origin, Token};
use super::partitions::Attachment;
use super::{Script, ScriptTable, column_names, refuse};
use crate::algebra::{Table, TableId};
use crate::database::View;
use crate::diagnostic::{Diagnostic, Error, Result, limits};

impl Script {
    pub(super) fn create(&mut self, lexer: &mut Lexer) -> Result<()> {
        let replaces = lexer.eat("OR REPLACE")? || lexer.eat("OR ALTER")?;
        while lexer.is_any("GLOBAL LOCAL TEMP TEMPORARY UNLOGGED CACHED MEMORY MATERIALIZED FORCE") {
            lexer.advance()?;
        }
        if lexer.is_any("ALGORITHM DEFINER SQL") {
            while !lexer.is_any("VIEW TRIGGER PROCEDURE FUNCTION EVENT") && !lexer.at_statement_end() {
                lexer.advance()?;
            }
        }
        if lexer.eat("TABLE")? {
            self.create_table(lexer, replaces)
        } else if lexer.eat("VIEW")? {
            self.create_view(lexer)
        } else if lexer.eat("UNIQUE")? {
            self.create_unique_index(lexer)
        } else if lexer.is_any("DOMAIN TYPE") {
            self.create_type(lexer)
        } else if lexer.eat("SEQUENCE")? {
            self.declarations.sequences.statement(lexer, true)
        } else if lexer.is("TRIGGER") {
            self.skipped += 1;
            self.trigger.get_or_insert(lexer.span());
            skip_trigger(lexer)
        } else if lexer.origin == Origin::SqlServer && lexer.is_any("PROCEDURE PROC FUNCTION") {
            self.skipped += 1;
            lexer.skip_batch()
        } else if lexer.is_any("DATABASE SCHEMA INDEX EXTENSION FUNCTION PROCEDURE AGGREGATE USER ROLE RULE \
            POLICY OPERATOR CAST COLLATION TEXT ALIAS LOGIN SYNONYM PUBLICATION STATISTICS EVENT CONSTRAINT FULLTEXT SPATIAL CLUSTERED NONCLUSTERED") {
            self.skip(lexer)
        } else {
            Err(lexer.expected("TABLE, VIEW or INDEX"))
        }
    }

    fn create_table(&mut self, lexer: &mut Lexer, replaces: bool) -> Result<()> {
        let is_optional = lexer.eat("IF NOT EXISTS")?;
        let (name, span) = lexer.qualified_name()?;
        match self.defined(&name) {
            Some(_) if is_optional => return self.skip(lexer),
            Some(at) if replaces => _ = self.tables.remove(at),
            Some(_) => {
                return Err(Diagnostic::error("duplicate-table", format!("table \"{name}\" is defined twice"))
                    .at(&span)
                    .into());
            }
            None if self.tables.len() >= limits::TABLES => {
                return Err(limits::exceeded(format!("the database has more than {} tables", limits::TABLES))
                    .at(&span)
                    .into());
            }
            None => {}
        }
        if lexer.is("PARTITION") {
            return Err(shares_rows(lexer));
        } else if lexer.is_any("AS LIKE OF") {
            return Err(refuse(&format!("CREATE TABLE … {}", lexer.span().text().to_uppercase()), &lexer.span()));
        }
        let table = Table { schema: name.schema, ..Table::new(TableId(0), name.name, Vec::new()) };
        let mut table = ScriptTable::new(table, span);
        let constraints = lexer.list(|lexer| table.element(lexer, &mut self.declarations))?;
        constraints.into_iter().flatten().try_for_each(|constraint| table.constrain(constraint))?;
        if lexer.is("INHERITS") {
            return Err(shares_rows(lexer));
        }
        while !lexer.at_statement_end() {
            if lexer.is_any("ENGINE AUTO_INCREMENT") {
                lexer.origin = Origin::MySql;
            }
            if lexer.eat("AUTO_INCREMENT")? {
                table.restart(integer(lexer)?);
            } else {
                lexer.skip_within_statement()?;
            }
        }
        table.settle_storage(lexer.origin);
        self.tables.push(table);
        Ok(())
    }

    /// A domain, or SQL Server's `TYPE name FROM type`. The values of any other type count as text.
    fn create_type(&mut self, lexer: &mut Lexer) -> Result<()> {
        let is_domain = lexer.is("DOMAIN");
        lexer.advance()?;
        lexer.eat("IF NOT EXISTS")?;
        let (name, span) = lexer.qualified_name()?;
        if !is_domain && !lexer.eat("FROM")? {
            return self.skip(lexer);
        }
        lexer.eat("AS")?;
        let mut holder = ScriptTable::new(Table::new(TableId(0), name.name.clone(), Vec::new()), span.clone());
        holder.define(name.name, &span, lexer, &mut self.declarations)?;
        self.declarations.domains.extend(holder.table.columns.pop().zip(holder.inputs.pop()));
        Ok(())
    }

    fn create_view(&mut self, lexer: &mut Lexer) -> Result<()> {
        lexer.eat("IF NOT EXISTS")?;
        let (name, _) = lexer.qualified_name()?;
        let columns = if lexer.token == Token::Symbol('(') { lexer.list(Lexer::name)? } else { Vec::new() };
        while !lexer.is("AS") && !lexer.at_statement_end() {
            lexer.skip_one()?;
        }
        lexer.expect("AS")?;
        let start = lexer.offset();
        while !lexer.at_statement_end()
            && !lexer.clone().eat("WITH NO DATA")?
            && !lexer.clone().eat("WITH CHECK OPTION")?
        {
            lexer.skip_within_statement()?;
        }
        self.views.retain(|view| view.name != name);
        self.views.push(View { name, columns, query: lexer.since(start) });
        lexer.skip_statement()
    }

    /// An index over expressions, or over some rows only, is no key.
    fn create_unique_index(&mut self, lexer: &mut Lexer) -> Result<()> {
        while !lexer.is("ON") && !lexer.at_statement_end() {
            lexer.advance()?;
        }
        lexer.expect("ON")?;
        lexer.eat("ONLY")?;
        let name = lexer.qualified_name()?;
        if self.views.iter().any(|view| view.name == name.0) {
            return self.skip(lexer);
        }
        let at = self.find(&name)?;
        if lexer.eat("USING")? {
            lexer.advance()?;
        }
        let mut ahead = lexer.clone();
        let columns = column_names(&mut ahead).and_then(|names| self.tables[at].find_columns(&names));
        while !ahead.at_statement_end() && !ahead.is("WHERE") {
            ahead.advance()?;
        }
        self.tables[at].table.unique_keys.extend(columns.ok().filter(|_| !ahead.is("WHERE")));
        lexer.skip_statement()
    }

    pub(super) fn alter_table(&mut self, lexer: &mut Lexer) -> Result<()> {
        let is_optional = lexer.eat("IF EXISTS")?;
        lexer.eat("ONLY")?;
        let name = lexer.qualified_name()?;
        // Dumps say these of sequences and views too, and of tables that they are about to create.
        _ = lexer.eat("WITH CHECK")? || lexer.eat("WITH NOCHECK")?;
        let is_harmless = lexer.is_any("OWNER ENABLE DISABLE REPLICA CLUSTER FORCE SET CHECK NOCHECK VALIDATE");
        if is_harmless || self.matching(&name.0).is_empty() && (is_optional || lexer.is_any("DROP ALTER")) {
            return self.skip(lexer);
        }
        let at = self.find(&name)?;
        if lexer.eat("ATTACH PARTITION")? {
            self.attachments.push(Attachment { whole: name, part: lexer.qualified_name()? });
            return lexer.skip_statement();
        }
        loop {
            self.tables[at].alter(lexer, &mut self.declarations)?;
            if !lexer.eat_symbol(',')? {
                self.tables[at].settle_storage(lexer.origin);
                return Ok(());
            }
        }
    }
}

fn shares_rows(lexer: &Lexer) -> Error {
    let what = format!("CREATE TABLE … {} in a database script", lexer.span().text().to_uppercase());
    let hint = "leave the table out of the script, or give the command line the database's URL";
    Diagnostic::unsupported(what).at(&lexer.span()).hint(hint).into()
}

/// SQLite's triggers have statements in them, between BEGIN and END.
fn skip_trigger(lexer: &mut Lexer) -> Result<()> {
    if lexer.origin == Origin::SqlServer {
        return lexer.skip_batch();
    }
    let mut depth = 0usize;
    while lexer.token != Token::End && (depth > 0 || !lexer.at_statement_end()) {
        depth = (depth + usize::from(lexer.is_any("BEGIN CASE"))).saturating_sub(usize::from(lexer.is("END")));
        lexer.advance()?;
    }
    Ok(())
}
