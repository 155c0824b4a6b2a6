//! Source SQL as algebra. What cannot be read stays an opaque subquery.

mod cast;
mod expression;
mod from;
mod function;
mod height;
mod infer;
mod parse;
mod scope;
mod select;

pub use expression::comparable;
pub use infer::InferredSchema;
pub use scope::SourceColumn;

use super::syntax::{ColumnName, LogicalTable};
use crate::algebra::{Column, Expr, Name, Op, Plan, Rows, Storage, Table, TableId, Type, Var, Variables};
use crate::database::Catalog;
use crate::diagnostic::{Code, Diagnostic, Error, Result, Source, Span, limits};
use gluesql::core::sqlparser::ast::{Ident, Query};
use parse::parse;
use rustc_hash::FxHashMap;
use scope::Scope;
use std::sync::Arc;

/// A plan, and its columns as formulas over its variables.
#[derive(Clone)]
pub struct SourceTable {
    pub plan: Plan,
    pub columns: Vec<SourceColumn>,
    /// For a table without a primary key: a name for the table, and the number of the row.
    pub row_number: Option<(String, Expr)>,
    pub is_opaque: bool,
}

impl SourceTable {
    fn new(plan: Plan, columns: Vec<SourceColumn>) -> Self {
        Self { plan, columns, row_number: None, is_opaque: false }
    }

    /// Whether it has an instant as a constant, or converts from or to one.
    fn depends_on_zone(&self) -> bool {
        fn depends(expr: &Expr) -> bool {
            let is_instant = |expr: &Expr| expr.ty() == Type::Instant;
            match expr.as_call() {
                Some((Op::Cast, [value])) if is_instant(expr) || is_instant(value) => true,
                _ => expr.as_value().is_some() && is_instant(expr) || expr.args().iter().any(depends),
            }
        }
        let mut exprs = Vec::from_iter(self.columns.iter().map(|column| &column.expr));
        self.plan.visit(&mut |plan| exprs.extend(plan.node().exprs()));
        exprs.into_iter().any(depends)
    }

    pub fn column(&self, name: &ColumnName, owner: &str) -> Result<&SourceColumn> {
        let scope = Scope { columns: &self.columns, outer: None };
        let readings = Vec::from_iter(name.readings());
        let found = readings.iter().map(|(table, column)| scope.find(table.as_ref(), column, Some(owner)));
        found
            .reduce(|first, second| first.or_else(|error| second.map_err(|_| error)))
            .unwrap_or_else(|| Err(unreadable("an empty name")))
    }
}

pub struct SourceReader<'a> {
    catalog: &'a Catalog,
    names: &'a mut Variables,
    pub warnings: &'a mut Vec<Diagnostic>,
    /// Where the SQL that is being read stands.
    span: Option<Span>,
    /// The queries of the enclosing `WITH` clauses.
    named_queries: Vec<(Name, Vec<Name>, Query)>,
    /// The schemas for a table's name without one. A view has its own.
    search_path: &'a [Name],
    /// Whether the SQL is our own, which means the text of a column whatever its type.
    is_generated: bool,
    depth: usize,
    tables_read: usize,
    opaque_tables: usize,
    /// How many calls so far give an integer here, and another number on some server.
    doubtful_integers: usize,
    /// The columns that are known only by their text, such as enumerations and intervals.
    unknown_types: FxHashMap<Var, Storage>,
    /// Present while the reader finds out which tables there must be.
    inferred: Option<InferredSchema>,
}

/// The cause for which SQL stays opaque. Any other error refuses the mapping.
fn unreadable(what: impl std::fmt::Display) -> Error {
    Diagnostic::error(Code::OpaqueSource, format!("this SQL has {what}, which is not understood here")).into()
}

/// The errors that may be due to what this reader does not know.
const MISUNDERSTANDINGS: [Code; 4] =
    [Code::UnknownColumn, Code::UnknownTable, Code::AmbiguousColumn, Code::TypeMismatch];

fn misunderstood(error: &Error, circumstance: &str, table: &LogicalTable) -> Diagnostic {
    let message = format!("{circumstance}, this SQL is not understood: {}", error.diagnostics()[0].message);
    Diagnostic::error(Code::OpaqueSource, message).at(&table.span)
}

fn name(ident: &Ident) -> Name {
    Name { text: ident.value.as_str().into(), quoted: ident.quote_style.is_some() }
}

impl<'a> SourceReader<'a> {
    pub fn new(catalog: &'a Catalog, names: &'a mut Variables, warnings: &'a mut Vec<Diagnostic>) -> Self {
        Self {
            catalog,
            names,
            warnings,
            span: None,
            named_queries: Vec::new(),
            search_path: &catalog.search_path,
            is_generated: false,
            depth: 0,
            tables_read: 0,
            opaque_tables: 0,
            doubtful_integers: 0,
            unknown_types: FxHashMap::default(),
            inferred: None,
        }
    }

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

    fn sql(&mut self, sql: &str, span: &Span) -> Result<SourceTable> {
        let outer = self.span.replace(span.clone());
        let read = parse(sql, span).and_then(|query| self.query(&query, None)).map_err(|error| error.or_at(span));
        self.span = outer;
        read
    }

    fn unknown_type(&self, value: &Expr) -> Option<Storage> {
        if self.is_generated {
            return None;
        }
        value.vars().iter().find_map(|var| self.unknown_types.get(&var).copied()).filter(|_| value.ty() == Type::Text)
    }

    /// On MySQL, a mapping may well mean its own reading of an operator.
    fn warn_of_mysql(&mut self, operator: &str, meaning: &str) {
        if let Some(span) = self.span.as_ref().filter(|_| self.catalog.is_mysql) {
            let warning = Diagnostic::warning(
                Code::StandardSql,
                format!("{operator} has its standard meaning here, and not MySQL's"),
            );
            self.warnings.push(warning.at(&span.narrow_to(operator)).hint(meaning));
        }
    }

    /// For what servers differ in. A live one decides, and without one the hint tells what holds here.
    fn leave_to_server(&mut self, word: &str, what: &str, hint: &str) -> Result<()> {
        if self.catalog.live.as_ref().is_some_and(|server| server.has_standard_types()) {
            return Err(self.at_word(unreadable(what), word));
        }
        let warning = Diagnostic::warning(Code::StandardSql, format!("this SQL has {what}")).hint(hint);
        self.warnings.extend(self.span.as_ref().map(|span| warning.at(&span.narrow_to(word))));
        Ok(())
    }

    /// Only the server knows how such a type is ordered.
    fn check_order(&self, value: &Expr) -> Result<()> {
        if self.unknown_type(value).is_some() {
            Err(unreadable("an order between values of unknown types"))
        } else {
            Ok(())
        }
    }

    /// A type such as `citext` has functions of its own.
    fn check_not_foreign(&self, value: &Expr) -> Result<()> {
        if self.unknown_type(value) == Some(Storage::Foreign) {
            Err(unreadable("an operation on a value of an unknown type"))
        } else {
            Ok(())
        }
    }

    /// Points an error at a word of the SQL.
    fn at_word(&self, error: Error, word: &str) -> Error {
        self.span.as_ref().map_or(error.clone(), |span| error.or_at(&span.narrow_to(word)))
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        if self.depth > limits::DEPTH {
            return Err(limits::exceeded(format!(
                "this SQL refers to itself or is nested more than {} deep",
                limits::DEPTH
            ))
            .into());
        }
        let result = read(self);
        self.depth -= 1;
        result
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

    fn scan(&mut self, table: &Arc<Table>) -> SourceTable {
        let args: Vec<(usize, Expr)> = table
            .columns
            .iter()
            .map(|column| self.names.fresh(column.name.text.clone(), column.ty).into())
            .enumerate()
            .collect();
        let (mut columns, mut row_number) = (Vec::new(), None);
        for (column, (_, expr)) in table.columns.iter().zip(args.clone()) {
            match column.storage {
                Storage::RowNumber => row_number = Some((format!("t{}", table.id.0), expr)),
                storage => {
                    let is_unknown = matches!(storage, Storage::AsText | Storage::Foreign);
                    self.unknown_types.extend(expr.as_var().filter(|_| is_unknown).map(|var| (var, storage)));
                    let width = if let Storage::Padded(width) = storage { Some(width) } else { None };
                    columns.push(SourceColumn {
                        table: Some(table.name.clone()),
                        width,
                        is_flag: storage == Storage::Flag,
                        ..SourceColumn::new(column.name.clone(), expr)
                    });
                }
            }
        }
        SourceTable { row_number, ..SourceTable::new(Plan::scan(Arc::clone(table), args), columns) }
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
        .and_then(|query| reader.ordered_query(&query, None, true))
        .map_err(|error| error.or_at(&span))?;
    let columns = table.columns.iter().filter(|column| !column.is_hidden).zip(1..).map(|(column, number)| {
        (if column.name.text.is_empty() { format!("column{number}") } else { column.name.to_string() }, column.padded())
    });
    Ok((table.plan.clone(), columns.collect()))
}
