//! A query after the step `optimize`.

use super::inputs::Options;
use crate::algebra::{Plan, Variables};
use crate::backend::Row;
use crate::diagnostic::{Diagnostic, Prefixes, Result};
use crate::results::Answers;
use crate::sql;
use crate::translate::Translated;

/// A query that is ready to be printed or run.
pub(super) struct Compiled {
    /// The query, with its final plan.
    pub query: Translated,
    /// The plan over `triple`, as the step `translate` left it. Explanations start from there.
    pub translated: Plan,
    pub names: Variables,
    pub prefixes: Prefixes,
    /// The warnings and notes on the query.
    pub notes: Vec<Diagnostic>,
}

impl Compiled {
    /// The names of the columns of the answers.
    pub fn variables(&self) -> Vec<String> {
        self.query.variables.iter().map(|&var| self.names.name(var).to_string()).collect()
    }

    pub fn answers(&self, rows: Vec<Row>) -> Answers {
        Answers::new(self.query.form, self.variables(), rows, self.prefixes.clone()).with_notes(self.notes.clone())
    }

    /// The step `sql`.
    pub fn sql(&mut self, options: &Options) -> Result<sql::Printed> {
        sql::print(&self.query.plan, &self.query.variables, options.columns(), options.dialect, &mut self.names)
    }
}
