//! Reads a whole source, and leaves it to a server if it is not understood.

use super::parse::parse;
use super::reader::SourceReader;
use super::table::SourceTable;
use super::tail::RowUse;
use super::unreadable::unreadable;
use crate::algebra::{Column, Expr, Name, Plan, Rows, Storage, Table, TableId, Type, Variables};
use crate::database::Catalog;
use crate::diagnostic::{Code, Diagnostic, Error, Result, Source, Span};
use crate::mapping::syntax::{ColumnName, LogicalTable};
use std::sync::Arc;

/// The errors that may be due to what this reader does not know.
const MISUNDERSTANDINGS: [Code; 4] =
    [Code::UnknownColumn, Code::UnknownTable, Code::AmbiguousColumn, Code::TypeMismatch];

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
        (self.tables_read, self.named_queries) = (0, Vec::new());
        self.is_generated = table.is_generated;
        if table.is_generated && self.catalog.live.is_some() {
            return self.opaque(table, &unreadable("a comparison that is left to the server").diagnostics()[0], used);
        }
        if let Some(doubt) = self.catalog.doubtful_sources.get(&table.sql) {
            return self.opaque(table, doubt, used);
        }
        let mut read = self.sql(&table.sql, &table.span);
        if self.catalog.has_local_zone && read.as_ref().is_ok_and(SourceTable::depends_on_zone) {
            read = Err(unreadable("a time in the server's zone").or_at(&table.span));
        }
        if self.catalog.is_inferred {
            read = read.and_then(|read| {
                used.clone().try_for_each(|name| read.column(name, "the source").map(drop)).map(|()| read)
            });
            read = read.map_err(|error| match MISUNDERSTANDINGS.iter().any(|&code| error.has_code(code)) {
                true => misunderstood(&error, "without a database", table).into(),
                false => error,
            });
        }
        match read {
            Err(error) if error.has_code(Code::OpaqueSource) && table.table_name.is_none() => {
                self.opaque(table, &error.diagnostics()[0], used)
            }
            // A server knows more than its catalog tells. If it refuses too, our message has the better place.
            Err(error) if self.catalog.live.is_some() && MISUNDERSTANDINGS.iter().any(|&code| error.has_code(code)) => {
                self.opaque(table, &misunderstood(&error, "without the server's help", table), used).map_err(|_| error)
            }
            Ok(read) => {
                let is_repeated = |&at: &usize| {
                    read.columns[..at]
                        .iter()
                        .any(|earlier| earlier.name == read.columns[at].name && earlier.table == read.columns[at].table)
                };
                match (0..read.columns.len()).filter(|&at| !read.columns[at].name.text.is_empty()).find(is_repeated) {
                    Some(at)
                        if read
                            .columns
                            .iter()
                            .filter(|other| other.name == read.columns[at].name)
                            .any(|other| other.expr != read.columns[at].expr) =>
                    {
                        let problem = format!("the source query has two columns called \"{}\"", read.columns[at].name);
                        Err(Diagnostic::error(Code::AmbiguousColumn, problem)
                            .at(&table.span)
                            .hint("give one of them another name with AS")
                            .into())
                    }
                    _ => Ok(read),
                }
            }
            failed => failed,
        }
    }

    pub(super) fn sql(&mut self, sql: &str, span: &Span) -> Result<SourceTable> {
        self.sql_with(sql, span, RowUse::Counted)
    }

    pub(super) fn sql_with(&mut self, sql: &str, span: &Span, usage: RowUse) -> Result<SourceTable> {
        let outer = self.span.replace(span.clone());
        let read =
            parse(sql, span).and_then(|query| self.query_with(&query, None, usage)).map_err(|error| error.or_at(span));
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
                as_text(used),
                "it cannot run on the embedded store, its columns count as text, and no key shortens its joins",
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
}

fn as_text<'c>(used: impl Iterator<Item = &'c ColumnName>) -> Vec<Column> {
    let mut columns: Vec<Column> = Vec::new();
    for name in used.filter_map(|name| name.readings().last()).map(|reading| reading.1) {
        if name.find(columns.iter().map(|column| (&column.name, ()))).is_empty() {
            columns.push(Column { storage: Storage::AsText, ..Column::new(name, Type::Text) });
        }
    }
    columns
}

/// A query that stands on its own: its plan, in the order that it asks for, and its named columns.
pub fn read_select(sql: &Arc<Source>, catalog: &Catalog, names: &mut Variables) -> Result<(Plan, Vec<(String, Expr)>)> {
    let (span, mut warnings) = (sql.whole().trim(), Vec::new());
    let mut reader = SourceReader { span: Some(span.clone()), ..SourceReader::new(catalog, names, &mut warnings) };
    let table = parse(span.text(), &span)
        .and_then(|query| reader.query_with(&query, None, RowUse::InOrder))
        .map_err(|error| error.or_at(&span))?;
    let columns = table.columns.iter().filter(|column| !column.is_hidden).zip(1..).map(|(column, number)| {
        (if column.name.text.is_empty() { format!("column{number}") } else { column.name.to_string() }, column.padded())
    });
    Ok((table.plan.clone(), columns.collect()))
}
