//! Keeps connections between queries. There are never more than have been in use at once.

use super::{Connection, DatabaseUrl, connect};
use crate::algebra::{Column, Comparison, Expr, Op, Plan, Table, Type, Value, Variables};
use crate::backend::session::Sink;
use crate::backend::{Limits, Remote, Session};
use crate::database::LiveTables;
use crate::diagnostic::Result;
use crate::sql::{self, Dialect};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The rows of a column that are searched for a kind of text, and those that are then read.
const SEARCHED_ROWS: u64 = 1_000_000;
const FOUND_ROWS: u64 = 100_000;

pub struct Pool {
    url: DatabaseUrl,
    idle: Mutex<Vec<Box<dyn Connection>>>,
}

/// All rows of a statement that has few, without a limit on its time.
pub fn run(connection: &mut dyn Connection, sql: &str, types: &[Type]) -> Result<Vec<Vec<Value>>> {
    let mut rows = Vec::new();
    connection.query(sql, types, &Limits::new(None, None, None), &mut |row| {
        rows.push(row.to_vec());
        Ok(())
    })?;
    Ok(rows)
}

impl Pool {
    pub fn new(url: DatabaseUrl) -> Self {
        Self { url, idle: Mutex::default() }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Box<dyn Connection>>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn with_connection<T>(&self, work: impl FnOnce(&mut dyn Connection) -> Result<T>) -> Result<T> {
        let idle = self.idle().pop();
        let mut connection = idle.map_or_else(|| connect(&self.url), Ok)?;
        work(&mut *connection).inspect(|_| self.idle().push(connection))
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

    fn has_standard_types(&self) -> bool {
        self.dialect() != Dialect::Sqlite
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
        let sql = sql::generate_values(&found, &[text], self.dialect(), &mut names);
        sql.and_then(|sql| self.with_connection(|connection| run(connection, &sql, &[Type::Text])))
            .unwrap_or_default()
            .concat()
    }
}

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
        if let Some(mut connection) = self.snapshot.take() {
            return connection.query(sql, types, limits, sink).map(|()| self.snapshot = Some(connection));
        }
        loop {
            let idle = self.pool.idle().pop();
            let (mut may_retry, mut connection) = (idle.is_some(), idle.map_or_else(|| connect(&self.pool.url), Ok)?);
            let begun = if self.wants_snapshot { run(&mut *connection, "BEGIN", &[]).map(drop) } else { Ok(()) };
            let outcome = begun.and_then(|()| {
                connection.query(sql, types, limits, &mut |row| {
                    may_retry = false;
                    sink(row)
                })
            });
            match outcome {
                // The server has closed it while it lay idle, and so the others too.
                Err(error) if may_retry && error.has_code("connection") => self.pool.idle().clear(),
                outcome if self.wants_snapshot => return outcome.map(|()| self.snapshot = Some(connection)),
                outcome => return outcome.map(|()| self.pool.idle().push(connection)),
            }
        }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        if let Some(mut connection) = self.snapshot.take()
            && run(&mut *connection, "ROLLBACK", &[]).is_ok()
        {
            self.pool.idle().push(connection);
        }
    }
}
