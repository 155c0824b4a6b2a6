//! Reads SQL scripts and dumps. A statement that would change the data is either carried out or refused.

mod casts;
mod changes;
mod checks;
mod collations;
mod counters;
mod definitions;
mod digits;
mod elements;
mod enforcement;
mod flags;
mod input;
mod lexer;
mod literal;
mod names;
mod partitions;
mod rows;
mod session;
mod sheets;
mod signs;
mod sqlite_values;
mod types;
mod values;

pub use input::{column_type, parse_input};

use super::server::{DialectCause, FunctionKind, ServerTraits};
use crate::algebra::{Collation, ForeignKey, Name, SourceDialect, Storage, Table, TableId, Type, Value};
use crate::diagnostic::{Code, Diagnostic, Error, Result, Source, Span, did_you_mean};
use collations::{Collations, TextRules};
use enforcement::Enforcement;
use lexer::{Lexer, Origin, Token};
use names::{Home, ScriptView, WrittenName};
use rustc_hash::FxHashMap;
use session::Session;
use signs::{Header, Sign};
use std::rc::Rc;
use std::sync::Arc;

pub struct ScriptTable {
    pub table: Table,
    pub columns: Vec<Vec<Value>>,
    pub span: Span,
    pub home: Home,
    /// Why the script does not have its rows.
    pub unknown_rows: Option<Diagnostic>,
    /// The first 0 that AUTO_INCREMENT has replaced.
    renumbered: Option<Span>,
    declared: Vec<enforcement::Declared>,
    /// Whether it has a generated column that is not STORED.
    pub has_virtual_columns: bool,
    /// Whether its rows are those of partitions, or of a partitioned table, and are mapped there.
    pub repeats_rows: bool,
    /// What the table, or else its database, says of its texts.
    text_rules: TextRules,
    /// How many values are defaults.
    filled: usize,
    inputs: Vec<values::ColumnInput>,
    /// Resolved at the end, because their targets may come later.
    references: Vec<Reference>,
}

#[derive(Clone)]
struct Reference {
    columns: Vec<usize>,
    target: WrittenName,
    enforcement: Enforcement,
    target_columns: Vec<(Name, Span)>,
}

#[derive(Default)]
pub struct Script {
    pub tables: Vec<ScriptTable>,
    pub views: Vec<ScriptView>,
    /// What `ALTER DATABASE … SET search_path` gives to every later connection.
    pub search_path: Vec<Name>,
    pub skipped: usize,
    pub is_mysql: bool,
    pub source_dialect: SourceDialect,
    pub dialect_cause: DialectCause,
    pub server: ServerTraits,
    /// The functions that the scripts define, by their names in lower case.
    pub functions: FxHashMap<String, Vec<FunctionKind>>,
    signs: Vec<Sign>,
    collations: Collations,
    warnings: Vec<Diagnostic>,
    declarations: types::Declarations,
    attachments: Vec<partitions::Attachment>,
    /// The first trigger or rule, which could change the rows that come after it.
    trigger: Option<Span>,
}

const IRRELEVANT: &str = "BEGIN START LOCK UNLOCK GRANT REVOKE COMMENT PRAGMA ANALYZE ANALYSE VACUUM \
                          CHECKPOINT FLUSH REINDEX CLUSTER REFRESH SHOW PRINT SAVEPOINT RELEASE OPTIMIZE DESC DESCRIBE";
/// How the names of functions and procedures start that only change settings, or nothing.
const HARMLESS_CALLS: &str =
    "set_config setval count max min coalesce sp_addextendedproperty sp_fulltext_ sp_db_ sp_addrole sp_dbcmptlevel";
const REFUSED: &str = "UPDATE DELETE TRUNCATE MERGE RENAME LOAD DO CALL ROLLBACK WITH SOURCE BULK";

pub fn read(
    sources: &[Arc<Source>],
    sheets: &[Arc<Source>],
    chosen: Option<SourceDialect>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Script> {
    let mut script = Script::default();
    // Rows and keys may come before their table, in another file.
    let mut waiting = Vec::new();
    let mut outcomes = Vec::from_iter(sources.iter().map(|source| script.file(source, chosen, &mut waiting)));
    let declared = script.tables.len();
    outcomes.extend(sheets.iter().map(|sheet| script.add_sheet(sheet, declared)));
    Error::collect(outcomes)?;
    Error::collect(waiting.iter_mut().map(|lexer| script.statement(lexer)))?;
    let unknown = script.tables.iter().flat_map(ScriptTable::unknown_columns);
    script.warnings.extend(unknown.map(|(_, cause)| cause.clone().into_warning()));
    for table in &mut script.tables {
        table.settle_flags();
        table.withdraw_unchecked();
        script.warnings.extend(table.remarks());
    }
    script.settle_dialect(chosen);
    script.settle_collations();
    script.gather_partitions()?;
    script.resolve_references();
    script.settle_names();
    warnings.append(&mut script.warnings);
    Ok(script)
}

impl Script {
    fn file<'a>(
        &mut self,
        source: &'a Arc<Source>,
        chosen: Option<SourceDialect>,
        waiting: &mut Vec<Lexer<'a>>,
    ) -> Result<()> {
        let header = Header::read(&source.text);
        let mut lexer = Lexer::new(source)?;
        let span = lexer.span();
        if let Some(dialect) = header.tool {
            lexer.show(dialect);
        }
        // Our own dump may be for another server than its sources are.
        if let Some(dialect) = chosen
            && header.marked.is_none()
        {
            lexer.assume(dialect);
        }

        while lexer.token != Token::End {
            let start = lexer.clone();
            match self.statement(&mut lexer) {
                Err(error) if error.has_code(Code::UnknownTable) => {
                    lexer = start.clone();
                    rows::skip_statement_and_rows(&mut lexer)?;
                    waiting.push(start);
                }
                outcome => outcome?,
            }
        }
        self.is_mysql |= lexer.origin == Origin::MySql;
        if let Some(dialect) = header.marked.or(lexer.shown) {
            self.signs.push(Sign { dialect, span });
        }
        self.server.product = self.server.product.or(header.product);
        self.collations.major_version = self.collations.major_version.or(header.major_version);
        if let Some(modes) = lexer.session.global_sql_mode() {
            self.server.sql_mode = Some(modes);
        }
        if lexer.session.changes_collation() {
            self.server.collation = Some(Collation::Unknown);
        }
        Ok(())
    }

    fn settle_dialect(&mut self, chosen: Option<SourceDialect>) {
        if let Some(dialect) = chosen {
            self.source_dialect = dialect;
            self.dialect_cause = DialectCause::Chosen;
        } else if let Some(sign) = signs::agreed(&self.signs, &mut self.warnings) {
            self.source_dialect = sign.dialect;
            self.dialect_cause = DialectCause::Script(sign.span.location().file.to_string());
        }
        if self.source_dialect != SourceDialect::Standard {
            self.is_mysql = self.source_dialect == SourceDialect::MySql;
        }
    }

    /// Gives each column its declared type and its collation.
    fn settle_collations(&mut self) {
        let dialect = self.source_dialect;
        // On these servers a constant has the collation of the database. On MySQL it has that of the connection.
        if matches!(dialect, SourceDialect::PostgreSql | SourceDialect::SqlServer)
            && let Some(name) = self.tables.first().and_then(|table| table.text_rules.collation.as_deref())
        {
            self.server.collation = Some(self.collations.named(name, dialect));
        }
        for table in &mut self.tables {
            for (column, input) in table.table.columns.iter_mut().zip(&table.inputs) {
                column.collation = self.collations.of_column(input, &table.text_rules, dialect, &self.server);
                if !input.declared.is_empty() || input.origin == Origin::Sqlite {
                    column.declared_type = Some(input.declared.as_str().into());
                }
            }
        }
    }

    fn statement(&mut self, lexer: &mut Lexer) -> Result<()> {
        let first = lexer.span();
        signs::note_statement(lexer);
        if lexer.eat_symbol(';')? {
            return Ok(());
        } else if lexer.eat("GO")? {
            lexer.show(SourceDialect::SqlServer);
            return Ok(());
        } else if lexer.is_any("REM REMARK PROMPT") {
            // The rest of such a line is a comment to Oracle's clients.
            lexer.show(SourceDialect::Oracle);
            let (_, next_line) = lexer.following_lines();
            return lexer.resume_at(next_line);
        } else if lexer.token == Token::Symbol('\\') || lexer.is("DELIMITER") {
            return self.client_command(lexer);
        } else if lexer.eat("COPY")? {
            lexer.shown = lexer.shown.or(Some(SourceDialect::PostgreSql));
            return self.copy(lexer);
        } else if lexer.eat("INSERT")? {
            self.insert(lexer)?;
        } else if lexer.eat("CREATE")? {
            self.create(lexer)?;
        } else if lexer.eat("ALTER TABLE")? {
            self.alter_table(lexer)?;
        } else if lexer.eat("ALTER SEQUENCE")? {
            self.declarations.sequences.statement(lexer, false)?;
        } else if lexer.eat("DROP")? {
            self.drop(lexer)?;
        } else if lexer.is("PRAGMA") || lexer.eat("DELETE FROM sqlite_sequence")? {
            lexer.confirm(Origin::Sqlite);
            self.skip(lexer)?;
        } else if lexer.eat("BEGIN TRANSACTION")? {
            lexer.note(Origin::Sqlite);
            self.skip(lexer)?;
        } else if session::statement(lexer)? {
            self.skip(lexer)?;
        } else if lexer.eat("ALTER")? {
            self.alter_other(lexer, &first)?;
        } else if lexer.is_any("SELECT EXEC EXECUTE IF") {
            self.guarded(lexer)?;
        } else if lexer.is_any(IRRELEVANT) || self.clears_empty_table(lexer.clone())? {
            lexer.advance()?;
            self.skip(lexer)?;
        } else if lexer.is("REPLACE") {
            return Err(rows::ignores_or_replaces(lexer));
        } else if lexer.is_any(REFUSED) {
            return Err(refuse(&first.text().to_uppercase(), &first));
        } else {
            return Err(lexer.expected("a SQL statement, such as CREATE TABLE or INSERT"));
        }
        if lexer.at_statement_end() { Ok(()) } else { Err(lexer.expected("\";\"")) }
    }

    fn skip(&mut self, lexer: &mut Lexer) -> Result<()> {
        self.skipped += 1;
        lexer.skip_statement()
    }

    /// Scripts that are meant to be run again often start so.
    fn clears_empty_table(&self, mut lexer: Lexer) -> Result<bool> {
        if !(lexer.eat("DELETE FROM")? || lexer.eat("TRUNCATE TABLE")? || lexer.eat("TRUNCATE")?) {
            return Ok(false);
        }
        let table = self.find(&WrittenName::read(&mut lexer)?).map(|at| &self.tables[at]);
        Ok(lexer.at_statement_end() && self.attachments.is_empty() && table.is_ok_and(|table| table.row_count() == 0))
    }

    /// Statements that are harmless in dumps, but can do anything: each is skipped only if it has nothing that changes data.
    fn guarded(&mut self, lexer: &mut Lexer) -> Result<()> {
        let first = lexer.span();
        if lexer.is("IF") {
            lexer.note(Origin::SqlServer);
        }
        lexer.advance()?;
        let (mut depth, mut is_call) = (0usize, first.text().to_uppercase().starts_with("EXEC"));
        while lexer.token != Token::End && (depth > 0 || !lexer.at_statement_end()) {
            let word = if let Token::Word(word) = lexer.token { word.to_lowercase() } else { String::new() };
            if word == "setval" {
                self.declarations.sequences.set_value(lexer.clone())?;
            } else if word == "set_config" {
                session::set_config(lexer)?;
            }
            let is_setting = HARMLESS_CALLS.split(' ').any(|name| word.starts_with(name));
            is_call = is_call && !is_setting || lexer.is_any("EXEC EXECUTE");
            if lexer.is_any("INTO INSERT UPDATE DELETE TRUNCATE MERGE CREATE") {
                return Err(refuse(&format!("{} with {}", first.text().to_uppercase(), word.to_uppercase()), &first));
            }
            depth = (depth + usize::from(lexer.is_any("BEGIN CASE"))).saturating_sub(usize::from(lexer.is("END")));
            lexer.advance()?;
            if lexer.token == Token::Symbol('(')
                && !word.is_empty()
                && !is_setting
                && first.text().eq_ignore_ascii_case("SELECT")
            {
                let problem = Diagnostic::warning(Code::SkippedCall, format!("skipped a SELECT that calls {word}"));
                self.warnings
                    .push(problem.at(&first).hint("if that changes the data, load a dump of the finished database"));
            }
        }
        self.skipped += 1;
        if is_call { Err(refuse("A call of a procedure", &first)) } else { Ok(()) }
    }

    /// A line for `psql`, or the routines that `mysql` reads between two `DELIMITER` lines.
    fn client_command(&mut self, lexer: &mut Lexer) -> Result<()> {
        let (mut rest, mut offset) = lexer.following_lines();
        let line = lexer.span_of(lexer.offset()..offset).trim();
        if ["\\i", "\\copy"].iter().any(|command| line.text().starts_with(command)) {
            return Err(refuse("Reading another file", &line));
        }
        if line.text().starts_with("\\gexec") {
            return Err(refuse("Running the result of a query", &line));
        }
        if let Some(("\\c" | "\\connect", arguments)) = line.text().split_once(' ') {
            lexer.confirm(Origin::Postgresql);
            let database = session::connected_database(arguments).or_else(|| lexer.session.database.clone());
            lexer.session = Rc::new(Session::connected_to(database));
        }
        if lexer.is("DELIMITER") && line.text()["DELIMITER".len()..].trim() != ";" {
            rest = &rest[..rest.find("DELIMITER ;").or(rest.find("delimiter ;")).unwrap_or(rest.len())];
            check_routines(&lexer.span_of(offset..offset + rest.len()), line.text()["DELIMITER".len()..].trim())?;
            offset += rest.len();
        }
        self.skipped += 1;
        lexer.resume_at(offset)
    }

    /// A foreign key that leads nowhere costs only an optimisation, so it is a warning.
    fn resolve_references(&mut self) {
        for at in 0..self.tables.len() {
            self.tables[at].table.id = TableId(at);
            for reference in std::mem::take(&mut self.tables[at].references) {
                match self.foreign_key(at, &reference) {
                    Ok(key) if self.tables[at].table.declared_foreign_keys().any(|other| *other == key) => {}
                    Ok(key) if reference.enforcement == Enforcement::Checked => {
                        self.tables[at].table.foreign_keys.push(key)
                    }
                    Ok(key) => self.tables[at].table.untrusted_foreign_keys.push(key),
                    Err(error) => {
                        self.warnings.extend(error.diagnostics().iter().cloned().map(Diagnostic::into_warning))
                    }
                }
            }
        }
    }

    fn foreign_key(&self, at: usize, reference: &Reference) -> Result<ForeignKey> {
        let target =
            self.find(&reference.target.clone().beside(self.tables[at].table.schema.as_ref(), self.is_mysql))?;
        let columns = match &reference.target_columns[..] {
            [] => self.tables[target].table.primary_key.clone().unwrap_or_default(),
            names => self.tables[target].find_columns(names)?,
        };
        if columns.len() != reference.columns.len() {
            let message = format!(
                "the foreign key has {} columns, but the key that it refers to has {}",
                reference.columns.len(),
                columns.len()
            );
            return Err(Diagnostic::error(Code::ForeignKey, message).at(&reference.target.span).into());
        }
        let columns = reference.columns.iter().copied().zip(columns).collect();
        Ok(ForeignKey { target: TableId(target), columns, onward: Vec::new() })
    }
}

impl ScriptTable {
    fn new(table: Table, span: Span) -> Self {
        Self {
            table,
            columns: Vec::new(),
            span,
            home: Home::default(),
            unknown_rows: None,
            renumbered: None,
            declared: Vec::new(),
            has_virtual_columns: false,
            repeats_rows: false,
            text_rules: TextRules::default(),
            filled: 0,
            inputs: Vec::new(),
            references: Vec::new(),
        }
    }

    /// The warnings on the table as a whole.
    fn remarks(&self) -> Vec<Diagnostic> {
        let mut remarks = Vec::from_iter(self.unknown_rows.clone().map(Diagnostic::into_warning));
        if let Some(zero) = &self.renumbered {
            let remark =
                Diagnostic::warning(Code::RenumberedRow, "AUTO_INCREMENT gives this row the next number, as in MySQL");
            remarks
                .push(remark.at(zero).hint("to keep 0, start the script with SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO';"));
        }
        if let Some(at) = self.inputs.iter().position(|input| input.may_have_lost_digits) {
            let message = format!("{} is rounded to single precision, as PostgreSQL does", self.table.describe([at]));
            let hint = "to keep all digits, declare it DOUBLE PRECISION";
            remarks.push(Diagnostic::warning(Code::RoundedValue, message).at(&self.span).hint(hint));
        }
        remarks
    }

    /// Whether the server takes texts of this column that differ in letter case for one.
    pub fn ignores_case(&self, column: usize) -> bool {
        self.table.columns[column].ty == Type::Text && self.inputs[column].ignores_case()
    }

    /// Whether it ignores the case of the letters A to Z only.
    pub fn folds_only_ascii(&self, column: usize) -> bool {
        self.inputs[column].collation.as_deref() == Some("nocase")
    }

    /// Whether the server takes texts of this column that differ in the spaces at their ends for one.
    pub fn ignores_spaces(&self, column: usize) -> bool {
        let definition = &self.table.columns[column];
        let is_padded = matches!(definition.storage, Storage::Padded(_));
        definition.ty == Type::Text && (is_padded || self.inputs[column].ignores_spaces())
    }

    pub fn is_mysql(&self) -> bool {
        self.inputs.first().is_some_and(|input| input.origin == Origin::MySql)
    }

    /// Whether SQLite keeps this column as the number of the row.
    pub fn is_row_id(&self, column: usize) -> bool {
        let input = &self.inputs[column];
        self.table.primary_key.as_deref() == Some(&[column]) && input.declared == "integer" && !input.is_descending_key
    }

    pub fn has_generated_columns(&self) -> bool {
        self.inputs.iter().any(|input| matches!(input.default, values::Default::Generated))
    }

    fn row_count(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    /// Those with values that only a server can compute or hold, and the error for reading each. They hold NULL instead.
    pub fn unknown_columns(&self) -> impl Iterator<Item = (usize, &Diagnostic)> {
        self.inputs.iter().enumerate().filter_map(|(at, input)| Some((at, input.unknown.as_ref()?)))
    }

    fn find_columns(&self, names: &[(Name, Span)]) -> Result<Vec<usize>> {
        let known = self.table.columns.iter().map(|column| &column.name);
        let find = |(name, span): &(Name, Span)| {
            name.find(known.clone().zip(0..)).first().copied().ok_or_else(|| {
                let problem = Diagnostic::error(
                    Code::UnknownColumn,
                    format!("table \"{}\" has no column \"{name}\"", self.table.name),
                );
                problem.at(span).maybe_hint(did_you_mean(&name.text, known.clone().map(|name| &*name.text))).into()
            })
        };
        names.iter().map(find).collect()
    }
}

/// What stands between two `DELIMITER` lines is skipped, so it must have no statement on tables or rows.
fn check_routines(block: &Span, delimiter: &str) -> Result<()> {
    if delimiter.is_empty() {
        return Ok(());
    }
    for statement in block.text().split(delimiter) {
        let code = statement.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with("--"));
        let Some(first) = code else { continue };
        let starts = |word: &str| first.get(..word.len()).is_some_and(|own| own.eq_ignore_ascii_case(word));
        if ["INSERT INTO ", "REPLACE INTO ", "DELETE FROM ", "CREATE TABLE ", "CALL "].into_iter().any(starts) {
            return Err(refuse("A statement on tables under another DELIMITER", &block.narrow_to(first)));
        }
    }
    Ok(())
}

fn refuse(what: &str, span: &Span) -> Error {
    let hint = "it would change the data; load a dump of the finished database";
    Diagnostic::unsupported(format!("{what} in a database script")).at(span).hint(hint).into()
}

/// A list of columns, each perhaps with a length or a direction.
fn column_names(lexer: &mut Lexer) -> Result<Vec<(Name, Span)>> {
    lexer.list(|lexer| {
        let span = lexer.span();
        let name = lexer.name()?;
        if lexer.token == Token::Symbol('(') {
            lexer.skip_one()?;
        }
        _ = lexer.eat("ASC")? || lexer.eat("DESC")?;
        Ok((name, span))
    })
}
