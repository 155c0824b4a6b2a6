//! The state of reading source SQL. The other files each add one job to [`SourceReader`].

use super::column::SourceColumn;
use super::named_query::NamedQuery;
use super::table::SourceTable;
use super::traits::{Stored, Traits};
use super::unreadable::unreadable;
use crate::algebra::{Expr, Name, Op, Plan, SourceDialect, Storage, Table, Type, Var, VarSet, Variables, WindowCall};
use crate::database::Catalog;
use crate::diagnostic::{Code, Diagnostic, Error, Result, Span, limits};
use gluesql::core::sqlparser::ast::Ident;
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::sync::Arc;

/// Reads the logical tables of one mapping against a catalog.
pub struct SourceReader<'a> {
    pub(super) catalog: &'a Catalog,
    pub(super) names: &'a mut Variables,
    pub warnings: &'a mut Vec<Diagnostic>,
    /// Where the SQL that is being read stands.
    pub(super) span: Option<Span>,
    /// The queries of the enclosing `WITH` clauses.
    pub(super) named_queries: Vec<NamedQuery>,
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
    /// What the server knows of columns, and of those expressions for which it does not follow from their parts.
    pub(super) traits: RefCell<FxHashMap<Expr, Traits>>,
    /// What a live MySQL has answered to each question for a collation.
    pub(super) collation_names: RefCell<FxHashMap<String, Option<String>>>,
    /// Whether the source at hand orders texts in a locale that is not known.
    pub(super) orders_texts: Cell<bool>,
    /// Whether the expression that is being read is a part of another.
    pub(super) is_operand: bool,
    /// The depth of a subquery in FROM whose `*` need not have all columns, since they are only picked by name.
    pub(super) open_depth: usize,
    /// The results of counts, sums and numberings, which PostgreSQL and H2 give as `BIGINT`.
    pub(super) counts: VarSet,
    /// The variables by which aggregates ask for the place of a row in its group.
    pub(super) places_in_groups: FxHashMap<Var, WindowCall>,
}

pub fn name(ident: &Ident) -> Name {
    Name { text: ident.value.as_str().into(), quoted: ident.quote_style.is_some() }
}

/// Where a word first stands in a span, in any letter case.
pub fn place_of(word: &str, span: &Span) -> Span {
    let mut words = span.text().split(|character: char| !character.is_alphanumeric() && character != '_');
    let exact = span.narrow_to(word);
    match words.find(|written| written.eq_ignore_ascii_case(word)) {
        Some(written) if exact.text() != word => span.narrow_to(written),
        _ => exact,
    }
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
            traits: RefCell::default(),
            collation_names: RefCell::default(),
            orders_texts: Cell::new(false),
            is_operand: false,
            open_depth: 0,
            counts: VarSet::default(),
            places_in_groups: FxHashMap::default(),
        }
    }

    pub(super) fn unknown_type(&self, value: &Expr) -> Option<Storage> {
        if self.is_generated || value.ty() != Type::Text || self.unknown_types.is_empty() {
            return None;
        }
        self.unknown_type_within(value)
    }

    fn unknown_type_within(&self, value: &Expr) -> Option<Storage> {
        match value.as_call() {
            // What is read from JSON or from an array is a plain value.
            Some((Op::Server(call), _)) if call.takes_stored => None,
            Some((_, args)) => args.iter().find_map(|arg| self.unknown_type_within(arg)),
            None => self.unknown_types.get(&value.as_var()?).copied(),
        }
    }

    /// For what servers differ in. A live one decides, and without one the hint tells what holds here.
    pub(super) fn leave_to_server(&mut self, word: &str, what: &str, hint: &str) -> Result<()> {
        if self.catalog.live.as_ref().is_some_and(|server| server.has_standard_types()) {
            return Err(self.at_word(unreadable(what), word));
        }
        let warning = Diagnostic::warning(Code::StandardSql, format!("this SQL has {what}")).hint(hint);
        if let Some(span) = &self.span {
            self.warnings.push(warning.at(&span.narrow_to(word)));
        }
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
        self.span.as_ref().map_or(error.clone(), |span| error.or_at(&place_of(word, span)))
    }

    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= limits::DEPTH {
            return Err(limits::exceeded(format!(
                "this SQL refers to itself or is nested more than {} deep",
                limits::DEPTH
            ))
            .into());
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// Whether a name in quotes means a column in any letter case.
    pub(super) fn ignores_case_of_names(&self) -> bool {
        matches!(self.catalog.source_dialect, SourceDialect::MySql | SourceDialect::Sqlite | SourceDialect::SqlServer)
    }

    pub(super) fn scan(&mut self, table: &Arc<Table>) -> SourceTable {
        let mut args = Vec::with_capacity(table.columns.len());
        let mut columns = Vec::with_capacity(table.columns.len());
        let mut row_number = None;
        for (at, column) in table.columns.iter().enumerate() {
            let var = self.names.fresh(column.name.text.clone(), column.ty);
            args.push((at, var.into()));
            if column.storage == Storage::RowNumber {
                row_number = Some((format!("t{}", table.id.0), var.into()));
                continue;
            }
            if matches!(column.storage, Storage::AsText | Storage::Foreign) {
                self.unknown_types.insert(var, column.storage);
            }
            self.traits.get_mut().insert(var.into(), Traits::of_column(Stored { table: Arc::clone(table), at }));
            let name = Name { quoted: column.name.quoted && !self.ignores_case_of_names(), ..column.name.clone() };
            columns.push(SourceColumn {
                table: Some(table.name.clone()),
                width: if let Storage::Padded(width) = column.storage { Some(width) } else { None },
                is_flag: column.storage == Storage::Flag,
                ..SourceColumn::new(name, var.into())
            });
        }
        SourceTable { row_number, ..SourceTable::new(Plan::scan(Arc::clone(table), args), columns) }
    }
}
