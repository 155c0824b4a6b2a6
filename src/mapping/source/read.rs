//! Reads a whole source, and leaves it to a server if it is not understood.

use super::column::SourceColumn;
use super::parse::parse;
use super::reader::SourceReader;
use super::table::SourceTable;
use super::tail::RowUse;
use super::unreadable::unreadable;
use crate::algebra::{Column, Expr, Name, Plan, Rows, Storage, Table, TableId, Type, Variables};
use crate::database::Catalog;
use crate::diagnostic::{Code, Diagnostic, Error, Result, Source, Span};
use crate::mapping::syntax::{ColumnName, LogicalTable};
use gluesql::core::sqlparser::ast::Query;
use std::sync::Arc;

/// The errors that may be due to what this reader does not know.
const MISUNDERSTANDINGS: [Code; 4] =
    [Code::UnknownColumn, Code::UnknownTable, Code::AmbiguousColumn, Code::TypeMismatch];

fn may_be_misunderstanding(error: &Error) -> bool {
    MISUNDERSTANDINGS.iter().any(|&code| error.has_code(code))
}

fn misunderstood(error: &Error, circumstance: &str, table: &LogicalTable) -> Diagnostic {
    let message = format!("{circumstance}, this SQL is not understood: {}", error.diagnostics()[0].message);
    Diagnostic::error(Code::OpaqueSource, message).at(&table.span)
}

impl SourceReader<'_> {
    /// Without a server to ask, an opaque subquery is taken to have the columns that the mapping uses.
    pub fn read<'c>(
        &mut self,
        table: &LogicalTable,
        used: impl Iterator<Item = &'c ColumnName> + Clone,
    ) -> Result<SourceTable> {
        self.tables_read = 0;
        self.named_queries.clear();
        self.is_generated = table.is_generated;
        if table.is_generated && self.catalog.live.is_some() {
            return self.opaque(table, &unreadable("a comparison that is left to the server").diagnostics()[0], used);
        }
        if let Some(doubt) = self.catalog.doubtful_sources.get(&table.sql) {
            return self.opaque(table, doubt, used);
        }
        let warnings = self.warnings.len();
        let error = match self.understood(table, used.clone()) {
            Ok(read) => return unambiguous(read, table),
            Err(error) => error,
        };
        // What was said of its parts no longer holds.
        self.warnings.truncate(warnings);
        if error.has_code(Code::OpaqueSource) && table.table_name.is_none() {
            return self.opaque(table, &error.diagnostics()[0], used);
        }
        // A server knows more than its catalog tells. If it refuses too, our message has the better place.
        if self.catalog.live.is_some() && may_be_misunderstanding(&error) {
            let cause = misunderstood(&error, "without the server's help", table);
            return self.opaque(table, &cause, used).map_err(|_| error);
        }
        Err(error)
    }

    /// A source as algebra, in which single expressions may be opaque.
    fn understood<'c>(
        &mut self,
        table: &LogicalTable,
        used: impl Iterator<Item = &'c ColumnName>,
    ) -> Result<SourceTable> {
        self.orders_texts.set(false);
        let mut read = self.sql(&table.sql, &table.span);
        if self.catalog.is_inferred {
            read = with_columns(read, used).map_err(|error| match may_be_misunderstanding(&error) {
                true => misunderstood(&error, "without a database", table).into(),
                false => error,
            });
        }
        let mut read = read?;
        if self.catalog.has_local_zone && read.depends_on_zone() {
            return Err(unreadable("a time in the server's zone").or_at(&table.span));
        }
        if self.orders_texts.get() && !self.catalog.is_inferred {
            let problem = "this SQL orders texts, and the locale of its server is not known";
            let hint = "the embedded store orders them by their code points, as COLLATE \"C\" does";
            self.warnings.push(Diagnostic::warning(Code::StandardSql, problem).at(&table.span).hint(hint));
        }
        for column in &mut read.columns {
            // These servers give a condition as 1 or 0.
            if self.is_weakly_typed() && column.expr.ty() == Type::Boolean && self.traits(&column.expr).stored.is_none()
            {
                column.expr = column.expr.clone().cast(Type::Integer);
            }
        }
        Ok(read)
    }

    fn parse(&self, sql: &str, span: &Span) -> Result<Query> {
        parse(sql, span, self.dialect(), &self.catalog.server)
    }

    pub(super) fn sql(&mut self, sql: &str, span: &Span) -> Result<SourceTable> {
        self.sql_with(sql, span, RowUse::Counted)
    }

    pub(super) fn sql_with(&mut self, sql: &str, span: &Span, usage: RowUse) -> Result<SourceTable> {
        let outer = self.span.replace(span.clone());
        let read = self
            .parse(sql, span)
            .and_then(|query| self.query_with(&query, None, usage))
            .map_err(|error| error.or_at(span));
        self.span = outer;
        read
    }

    fn opaque<'c>(
        &mut self,
        source: &LogicalTable,
        cause: &Diagnostic,
        used: impl Iterator<Item = &'c ColumnName>,
    ) -> Result<SourceTable> {
        let (columns, cost) = match &self.catalog.live {
            Some(server) => {
                (server.describe(&source.sql).map_err(|error| error.or_at(&source.span))?, "no key shortens its joins")
            }
            None => (
                self.assumed_columns(source, used),
                "it cannot run on the embedded store, its computed columns count as text, and no key shortens its joins",
            ),
        };
        if !source.is_generated {
            self.warnings.push(cause.clone().into_warning().hint(format!("it goes to a server as a subquery: {cost}")));
        }
        self.opaque_tables += 1;
        let rows = Rows::Opaque { sql: source.sql.clone(), cause: Box::new(cause.clone()) };
        let table =
            Table { rows, ..Table::new(TableId(usize::MAX - self.opaque_tables), Name::plain("source"), columns) };
        Ok(SourceTable { is_opaque: true, ..self.scan(&Arc::new(table)) })
    }

    /// The columns that the mapping uses. One that comes unchanged from a table has its type, and any other is text.
    fn assumed_columns<'c>(&self, source: &LogicalTable, used: impl Iterator<Item = &'c ColumnName>) -> Vec<Column> {
        let plain = self.parse(&source.sql, &source.span).map(|query| self.plain_columns(&query)).unwrap_or_default();
        let mut columns: Vec<Column> = Vec::new();
        for (_, name) in used.filter_map(|name| name.readings().last()) {
            if !name.find(columns.iter().map(|column| (&column.name, ()))).is_empty() {
                continue;
            }
            columns.push(match name.find(plain.iter().map(|column| (&column.name, column)))[..] {
                [only] => Column { name, ..only.clone() },
                _ => Column { storage: Storage::AsText, ..Column::new(name, Type::Text) },
            });
        }
        columns
    }
}

/// Fails unless the source has all these columns.
fn with_columns<'c>(read: Result<SourceTable>, used: impl Iterator<Item = &'c ColumnName>) -> Result<SourceTable> {
    let read = read?;
    for name in used {
        read.column(name, "the source")?;
    }
    Ok(read)
}

/// Fails for a column whose table and name an earlier one has too, with another value.
/// `SELECT id, id` is harmless; `SELECT a AS x, b AS x` is not.
fn unambiguous(read: SourceTable, table: &LogicalTable) -> Result<SourceTable> {
    for (at, column) in read.columns.iter().enumerate() {
        let clashes = |earlier: &SourceColumn| {
            earlier.name == column.name && earlier.table == column.table && earlier.expr != column.expr
        };
        if !column.name.text.is_empty() && read.columns[..at].iter().any(clashes) {
            let problem = format!("the source query has two columns called \"{}\"", column.name);
            let hint = "give one of them another name with AS";
            return Err(Diagnostic::error(Code::AmbiguousColumn, problem).at(&table.span).hint(hint).into());
        }
    }
    Ok(read)
}

/// A query that stands on its own: its plan, in the order that it asks for, and its named columns.
///
/// `with` is a query of ours, whose WITH clause this one may use too.
pub fn read_select(
    sql: &Arc<Source>,
    with: Option<&str>,
    catalog: &Catalog,
    names: &mut Variables,
) -> Result<(Plan, Vec<(String, Expr)>)> {
    let span = sql.whole().trim();
    let mut warnings = Vec::new();
    let mut reader = SourceReader { span: Some(span.clone()), ..SourceReader::new(catalog, names, &mut warnings) };
    let mut query = reader.parse(span.text(), &span).map_err(|error| error.or_at(&span))?;
    if let Some(ours) = with
        && let Some(mut clause) = reader.parse(ours, &span)?.with
    {
        if let Some(own) = query.with {
            clause.recursive = own.recursive;
            clause.cte_tables.extend(own.cte_tables);
        }
        query.with = Some(clause);
    }
    let table = reader.query_with(&query, None, RowUse::InOrder).map_err(|error| error.or_at(&span))?;
    let columns = table.columns.iter().filter(|column| !column.is_hidden).zip(1..).map(|(column, number)| {
        (if column.name.text.is_empty() { format!("column{number}") } else { column.name.to_string() }, column.padded())
    });
    Ok((table.plan.clone(), columns.collect()))
}
