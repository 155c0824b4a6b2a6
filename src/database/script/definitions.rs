//! The statements `CREATE` and `ALTER`, for tables, views, domains and unique indexes.

use super::counters::integer;
use super::elements::HARMLESS_ACTIONS;
use super::enforcement::{Declared, Enforcement, Rule};
use super::lexer::{Lexer, Origin, Token};
use super::names::{ScriptView, WrittenName};
use super::partitions::Attachment;
use super::types::DefinedType;
use super::values::ColumnInput;
use super::{Script, ScriptTable, column_names, refuse};
use crate::algebra::{Column, Name, SourceDialect, Storage, Table, TableId, Type};
use crate::database::View;
use crate::database::server::FunctionKind;
use crate::diagnostic::{Code, Diagnostic, Error, Result, limits};

/// The engines of MySQL whose rows are in other tables or on another server, and so not in a dump.
const ENGINES_WITHOUT_ROWS: &str = "MERGE MRG_MYISAM FEDERATED CONNECT SPIDER SPHINX BLACKHOLE";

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
        self.note_definition(lexer.clone())?;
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

    /// Keeps what the sources need to know of a database, a collation or a function that is otherwise skipped.
    fn note_definition(&mut self, mut lexer: Lexer) -> Result<()> {
        if lexer.eat("DATABASE")? || lexer.eat("SCHEMA")? {
            self.collations.note_database(&lexer)?;
        } else if lexer.eat("COLLATION")? {
            self.collations.note_collation(&lexer)?;
        } else if lexer.is_any("FUNCTION AGGREGATE") && lexer.origin == Origin::Postgresql {
            let is_aggregate = lexer.is("AGGREGATE");
            lexer.advance()?;
            let (name, _) = lexer.qualified_name()?;
            let kind = if is_aggregate { FunctionKind::Aggregate } else { function_kind(&mut lexer)? };
            self.functions.entry(name.name.text.to_lowercase()).or_default().push(kind);
        }
        Ok(())
    }

    fn create_table(&mut self, lexer: &mut Lexer, replaces: bool) -> Result<()> {
        let is_optional = lexer.eat("IF NOT EXISTS")?;
        let written = WrittenName::read(lexer)?;
        let name = written.to_define();
        let span = written.span.clone();
        match self.defined(&written) {
            Some(_) if is_optional => return self.skip(lexer),
            Some(at) if replaces => _ = self.tables.remove(at),
            Some(_) => {
                return Err(Diagnostic::error(Code::DuplicateTable, format!("table \"{name}\" is defined twice"))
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
        let mut table = ScriptTable { home: written.home(), ..ScriptTable::new(table, span) };
        let constraints = lexer.list(|lexer| table.element(lexer, &mut self.declarations))?;
        constraints.into_iter().flatten().try_for_each(|constraint| table.constrain(constraint))?;
        if lexer.is("INHERITS") {
            return Err(shares_rows(lexer));
        }
        table.read_options(lexer)?;
        if table.text_rules.is_empty() {
            table.text_rules = self.collations.of_database(table.table.schema.as_ref(), lexer);
        }
        for input in &mut table.inputs {
            if input.collation.is_none() && input.charset.is_none() {
                input.collation = table.text_rules.collation.clone();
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
        let written = WrittenName::read(lexer)?;
        let name = written.to_define();
        if !is_domain && !lexer.eat("FROM")? {
            let column = Column { storage: Storage::AsText, ..Column::new(Name::plain(""), Type::Text) };
            self.declarations.types.push(DefinedType { name, column, input: ColumnInput::new() });
            return self.skip(lexer);
        }
        lexer.eat("AS")?;
        let mut holder = ScriptTable::new(Table::new(TableId(0), name.name.clone(), Vec::new()), written.span.clone());
        holder.define(name.name.clone(), &written.span, lexer, &mut self.declarations)?;
        if let Some((column, input)) = holder.table.columns.pop().zip(holder.inputs.pop()) {
            self.declarations.types.push(DefinedType { name, column, input });
        }
        Ok(())
    }

    fn create_view(&mut self, lexer: &mut Lexer) -> Result<()> {
        lexer.eat("IF NOT EXISTS")?;
        let written = WrittenName::read(lexer)?;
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
        if let Some(at) = self.defined_view(&written) {
            self.views.remove(at);
        }
        let query = lexer.since(start);
        let view = View { name: written.to_define(), columns, query, search_path: written.search_path() };
        self.views.push(ScriptView { view, home: written.home() });
        lexer.skip_statement()
    }

    /// An index over expressions, or over some rows only, is no key.
    fn create_unique_index(&mut self, lexer: &mut Lexer) -> Result<()> {
        let mut index = None;
        while !lexer.is("ON") && !lexer.at_statement_end() {
            index = lexer.clone().name().ok();
            lexer.advance()?;
        }
        lexer.expect("ON")?;
        lexer.eat("ONLY")?;
        let name = WrittenName::read(lexer)?;
        if self.defined_view(&name).is_some() {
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
        if let Ok(columns) = columns
            && !ahead.is("WHERE")
        {
            let table = &mut self.tables[at];
            table.table.unique_keys.push(columns.clone());
            table.declared.push(Declared {
                name: index,
                rule: Rule::Unique(columns),
                enforcement: Enforcement::Checked,
            });
        }
        lexer.skip_statement()
    }

    pub(super) fn alter_table(&mut self, lexer: &mut Lexer) -> Result<()> {
        let is_optional = lexer.eat("IF EXISTS")?;
        lexer.eat("ONLY")?;
        let name = WrittenName::read(lexer)?;
        // Dumps say these of sequences and views too, and of tables that they are about to create.
        let may_lack_table = is_optional || lexer.is_any(HARMLESS_ACTIONS) || lexer.is_any("DROP ALTER");
        if may_lack_table && self.matching(&name).is_empty() {
            return self.skip(lexer);
        }
        let at = self.find(&name)?;
        self.skipped += usize::from(lexer.is_any(HARMLESS_ACTIONS));
        if lexer.eat("ATTACH PARTITION")? {
            self.attachments.push(Attachment { whole: name, part: WrittenName::read(lexer)? });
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

impl ScriptTable {
    /// What follows the columns.
    fn read_options(&mut self, lexer: &mut Lexer) -> Result<()> {
        while !lexer.at_statement_end() {
            if lexer.is_any("ENGINE AUTO_INCREMENT") {
                lexer.origin = Origin::MySql;
                lexer.show(SourceDialect::MySql);
            } else if lexer.is_any("PCTFREE SEGMENT") {
                lexer.show(SourceDialect::Oracle);
            }
            if lexer.eat("AUTO_INCREMENT")? {
                self.restart(integer(lexer)?);
            } else if lexer.eat("ENGINE")? {
                lexer.eat_symbol('=')?;
                self.take_engine(lexer);
            } else if lexer.eat("COLLATE")? {
                lexer.eat_symbol('=')?;
                self.text_rules.collation = Some(lexer.name()?.text.to_lowercase());
            } else if lexer.eat("CHARACTER SET")? || lexer.eat("CHARSET")? {
                lexer.show(SourceDialect::MySql);
                lexer.eat_symbol('=')?;
                self.text_rules.charset = Some(lexer.name()?.text.to_lowercase());
            } else if lexer.eat("WITHOUT ROWID")? {
                lexer.show(SourceDialect::Sqlite);
            } else {
                lexer.skip_within_statement()?;
            }
        }
        Ok(())
    }

    fn take_engine(&mut self, lexer: &Lexer) {
        if lexer.is_any(ENGINES_WITHOUT_ROWS) {
            let what = format!("Reading the rows of a table with the engine {}", lexer.span().text());
            let hint = "they are not in the script; give the command line the database's URL";
            self.unknown_rows = Some(Diagnostic::unsupported(what).at(&lexer.span()).hint(hint));
        }
        // These engines read a foreign key, and ignore it.
        if lexer.is_any("MYISAM ARIA MEMORY HEAP CSV ARCHIVE") {
            for reference in &mut self.references {
                reference.enforcement = Enforcement::Unchecked;
            }
        }
    }
}

/// Reads a function of PostgreSQL from its arguments on.
fn function_kind(lexer: &mut Lexer) -> Result<FunctionKind> {
    let mut kind = FunctionKind::Scalar;
    while !lexer.at_statement_end() {
        if lexer.eat("RETURNS SETOF")? || lexer.eat("RETURNS TABLE")? {
            kind = FunctionKind::SetReturning;
        } else if lexer.eat("WINDOW")? {
            kind = FunctionKind::Aggregate;
        } else {
            lexer.skip_one()?;
        }
    }
    Ok(kind)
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
