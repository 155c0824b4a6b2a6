//! The state of reading source SQL. The other files each add one job to [`SourceReader`].

use super::column::SourceColumn;
use super::inferred::InferredSchema;
use super::table::SourceTable;
use super::unreadable::unreadable;
use crate::algebra::{Expr, Name, Plan, Storage, Table, Type, Var, Variables};
use crate::database::Catalog;
use crate::diagnostic::{Code, Diagnostic, Error, Result, Span, limits};
use gluesql::core::sqlparser::ast::{Ident, Query};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Reads the logical tables of one mapping against a catalog.
pub struct SourceReader<'a> {
    pub(super) catalog: &'a Catalog,
    pub(super) names: &'a mut Variables,
    pub warnings: &'a mut Vec<Diagnostic>,
    /// Where the SQL that is being read stands.
    pub(super) span: Option<Span>,
    /// The queries of the enclosing `WITH` clauses.
    pub(super) named_queries: Vec<(Name, Vec<Name>, Query)>,
    /// The WITH queries that the server would find here, although they are not yet read.
    pub(super) unfinished_queries: Vec<Name>,
    /// The schemas for a table's name without one. A view has its own.
    pub(super) search_path: &'a [Name],
    /// Whether the SQL is our own, which means the text of a column whatever its type.
    pub(super) is_generated: bool,
    pub(super) depth: usize,
    pub(super) tables_read: usize,
    pub(super) opaque_tables: usize,
    /// How many calls so far give an integer here, and another number on some server.
    pub(super) doubtful_integers: usize,
    /// The columns that are known only by their text, such as enumerations and intervals.
    pub(super) unknown_types: FxHashMap<Var, Storage>,
    /// Present while the reader finds out which tables there must be.
    pub(super) inferred: Option<InferredSchema>,
}

pub fn name(ident: &Ident) -> Name {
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
            unfinished_queries: Vec::new(),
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

    pub(super) fn unknown_type(&self, value: &Expr) -> Option<Storage> {
        if self.is_generated {
            return None;
        }
        value.vars().iter().find_map(|var| self.unknown_types.get(&var).copied()).filter(|_| value.ty() == Type::Text)
    }

    /// On MySQL, a mapping may well mean its own reading of an operator.
    pub(super) fn warn_of_mysql(&mut self, operator: &str, meaning: &str) {
        if let Some(span) = self.span.as_ref().filter(|_| self.catalog.is_mysql) {
            let warning = Diagnostic::warning(
                Code::StandardSql,
                format!("{operator} has its standard meaning here, and not MySQL's"),
            );
            self.warnings.push(warning.at(&span.narrow_to(operator)).hint(meaning));
        }
    }

    /// For what servers differ in. A live one decides, and without one the hint tells what holds here.
    pub(super) fn leave_to_server(&mut self, word: &str, what: &str, hint: &str) -> Result<()> {
        if self.catalog.live.as_ref().is_some_and(|server| server.has_standard_types()) {
            return Err(self.at_word(unreadable(what), word));
        }
        let warning = Diagnostic::warning(Code::StandardSql, format!("this SQL has {what}")).hint(hint);
        self.warnings.extend(self.span.as_ref().map(|span| warning.at(&span.narrow_to(word))));
        Ok(())
    }

    /// Only the server knows how such a type is ordered.
    pub(super) fn check_order(&self, value: &Expr) -> Result<()> {
        if self.unknown_type(value).is_some() {
            Err(unreadable("an order between values of unknown types"))
        } else {
            Ok(())
        }
    }

    /// A type such as `citext` has functions of its own.
    pub(super) fn check_not_foreign(&self, value: &Expr) -> Result<()> {
        if self.unknown_type(value) == Some(Storage::Foreign) {
            Err(unreadable("an operation on a value of an unknown type"))
        } else {
            Ok(())
        }
    }

    /// Points an error at a word of the SQL.
    pub(super) fn at_word(&self, error: Error, word: &str) -> Error {
        self.span.as_ref().map_or(error.clone(), |span| error.or_at(&span.narrow_to(word)))
    }

    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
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

    pub(super) fn scan(&mut self, table: &Arc<Table>) -> SourceTable {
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
