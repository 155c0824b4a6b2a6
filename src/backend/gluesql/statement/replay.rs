//! For tests: keeps what each recorded statement saw and gave, so that its text can be run again by a plain `Glue`.

use super::text::HARMLESS_KEYWORDS;
use crate::backend::gluesql::storage::{Storage, View};
use crate::backend::limits::Limits;
use crate::database::Database;
use gluesql::core::data::{Key, Schema, Value};
use gluesql::core::error::Result;
use gluesql::core::executor::Payload;
use gluesql::core::prelude::Glue;
use gluesql::core::store::{
    AlterTable, CustomFunction, CustomFunctionMut, Index, IndexMut, Metadata, Planner, RowIter, Store, StoreMut,
    Transaction,
};
use std::cell::RefCell;

pub type Rows = Vec<Vec<Value>>;

/// One run of a statement.
pub struct Run {
    pub views: Vec<View>,
    pub rows: Rows,
}

thread_local! {
    static RUNS: RefCell<Vec<Run>> = RefCell::default();
}

pub(super) fn keep(views: Vec<View>, rows: &Rows) {
    RUNS.with_borrow_mut(|runs| runs.push(Run { views, rows: rows.clone() }));
}

/// The runs on this thread since the last call, in their order.
pub fn take_runs() -> Vec<Run> {
    RUNS.take()
}

/// The keywords that a statement's text does not quote.
pub fn unquoted_keywords() -> impl Iterator<Item = String> {
    HARMLESS_KEYWORDS.iter().map(|keyword| keyword.to_lowercase())
}

/// Parses, plans and runs a query as GlueSQL does by default, on the loaded tables with these views.
pub fn run_text(sql: &str, database: &Database, views: Vec<View>) -> Result<Rows> {
    let limits = Limits::new(None, None, None);
    let mut glue = Glue::new(WithDefaultPlanner(Storage { database, views, limits: &limits }));
    match glue.execute(sql)?.pop() {
        Some(Payload::Select { rows, .. }) => Ok(rows),
        other => panic!("{sql} gives {other:?}"),
    }
}

struct WithDefaultPlanner<'a>(Storage<'a>);

impl Store for WithDefaultPlanner<'_> {
    fn fetch_schema(&self, name: &str) -> Result<Option<Schema>> {
        self.0.fetch_schema(name)
    }

    fn fetch_all_schemas(&self) -> Result<Vec<Schema>> {
        self.0.fetch_all_schemas()
    }

    fn fetch_data(&self, name: &str, key: &Key) -> Result<Option<Vec<Value>>> {
        self.0.fetch_data(name, key)
    }

    fn scan_data<'a>(&'a self, name: &str) -> Result<RowIter<'a>> {
        self.0.scan_data(name)
    }
}

impl Planner for WithDefaultPlanner<'_> {}
impl StoreMut for WithDefaultPlanner<'_> {}
impl Index for WithDefaultPlanner<'_> {}
impl IndexMut for WithDefaultPlanner<'_> {}
impl AlterTable for WithDefaultPlanner<'_> {}
impl Transaction for WithDefaultPlanner<'_> {}
impl Metadata for WithDefaultPlanner<'_> {}
impl CustomFunction for WithDefaultPlanner<'_> {}
impl CustomFunctionMut for WithDefaultPlanner<'_> {}
