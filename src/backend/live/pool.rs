//! Keeps connections between queries. There are never more than have been in use at once.

use super::address::DatabaseUrl;
use super::catalog;
use super::connection::{Connection, run};
use super::drivers::connect;
use crate::algebra::{Column, Comparison, Expr, Op, Plan, Table, Type, Value, Variables};
use crate::backend::limits::Limits;
use crate::backend::session::Sink;
use crate::backend::session::{Remote, Session};
use crate::database::{FunctionKind, LiveTables};
use crate::diagnostic::Result;
use crate::sql::{self, Dialect};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// The rows of a column that are searched for a kind of text, and those that are then read.
const SEARCHED_ROWS: u64 = 1_000_000;
const FOUND_ROWS: u64 = 100_000;

/// The connections to one database. One on which some work has failed is dropped, and any other comes back.
pub struct Pool {
    url: DatabaseUrl,
    /// What the first connection has found out about the server's settings, for the later ones.
    settings: OnceLock<Arc<str>>,
    idle: Mutex<Vec<Box<dyn Connection>>>,
    /// What the server has said of each function that a source calls.
    functions: Mutex<FxHashMap<String, Option<FunctionKind>>>,
}

impl Pool {
    pub fn new(url: DatabaseUrl) -> Self {
        Self { url, settings: OnceLock::new(), idle: Mutex::default(), functions: Mutex::default() }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Box<dyn Connection>>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does some work on an idle connection, or on a new one if there is none or it has died meanwhile.
    ///
    /// Gives the result and the connection.
    fn start<T>(&self, mut work: impl FnMut(&mut dyn Connection) -> Result<T>) -> Result<(T, Box<dyn Connection>)> {
        let idle = self.idle().pop();
        if let Some(mut connection) = idle {
            match work(&mut *connection) {
                // The server has probably closed the others too.
                Err(_) if connection.died_idle() => self.idle().clear(),
                outcome => return Ok((outcome?, connection)),
            }
        }
        let mut connection = connect(&self.url, &self.settings)?;
        let result = work(&mut *connection)?;
        Ok((result, connection))
    }

    pub(super) fn with_connection<T>(&self, work: impl FnMut(&mut dyn Connection) -> Result<T>) -> Result<T> {
        let (result, connection) = self.start(work)?;
        self.idle().push(connection);
        Ok(result)
    }
}

impl Remote for Pool {
    fn dialect(&self) -> Dialect {
        self.url.dialect()
    }

    fn session(self: Arc<Self>) -> Box<dyn Session> {
        Box::new(Lease { pool: self, wants_snapshot: false, snapshot: None })
    }
}

impl LiveTables for Pool {
    fn describe(&self, sql: &str) -> Result<Vec<Column>> {
        self.with_connection(|connection| connection.describe(&format!("SELECT * FROM (\n{sql}\n) AS source")))
    }

    fn texts(&self, sql: &str) -> Result<Vec<Value>> {
        let rows = self.with_connection(|connection| run(connection, sql, &[Type::Text]))?;
        Ok(rows.concat())
    }

    fn has_standard_types(&self) -> bool {
        self.dialect() != Dialect::Sqlite
    }

    /// If the server does not answer, the kind is not known.
    fn function_kind(&self, name: &str) -> Option<FunctionKind> {
        let ask = || self.with_connection(|connection| catalog::function_kind(connection, name)).unwrap_or_default();
        let mut known = self.functions.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry(name.to_owned()).or_insert_with(ask)
    }

    /// A column that cannot be read gives nothing here, and an error to the query that reads it.
    fn texts_with(&self, table: &Arc<Table>, column: usize, characters: &str) -> Vec<Value> {
        let mut names = Variables::default();
        let text = names.fresh("text", Type::Text);
        let has = |character: char| {
            let place = Expr::call(Op::Position, [text.into(), Expr::text(&character.to_string())], Type::Integer);
            place.compare(Comparison::Greater, Expr::integer(0))
        };
        let searched = Plan::scan(Arc::clone(table), vec![(column, text.into())]).slice(0, Some(SEARCHED_ROWS));
        let found = searched.filter(Expr::any(characters.chars().map(has))).slice(0, Some(FOUND_ROWS));

        let Ok(sql) = sql::generate_values(&found, &[text], self.dialect(), &mut names) else { return Vec::new() };
        self.texts(&sql).unwrap_or_default()
    }
}

/// The session of one query. It holds a connection between its statements only if they must see one snapshot.
struct Lease {
    pool: Arc<Pool>,
    wants_snapshot: bool,
    /// A connection with an open transaction.
    snapshot: Option<Box<dyn Connection>>,
}

impl Session for Lease {
    fn dialect(&self) -> Dialect {
        self.pool.dialect()
    }

    fn keep_snapshot(&mut self) {
        self.wants_snapshot = true;
    }

    fn query(&mut self, sql: &str, types: &[Type], limits: &Limits, sink: Sink) -> Result<()> {
        if !self.wants_snapshot {
            return self.pool.with_connection(|connection| connection.query(sql, types, limits, sink));
        }
        let mut connection = match self.snapshot.take() {
            Some(connection) => connection,
            None => {
                let ((), connection) = self.pool.start(|connection| connection.begin_snapshot(limits))?;
                connection
            }
        };
        connection.query(sql, types, limits, sink)?;
        self.snapshot = Some(connection);
        Ok(())
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        if let Some(mut connection) = self.snapshot.take()
            && connection.end_snapshot().is_ok()
        {
            self.pool.idle().push(connection);
        }
    }
}
