//! What an execution did, for the trace. Without a trace, no text is written.

use super::rows::{Label, Relation};
use crate::algebra::{Printer, Var, Variables};
use crate::database::Catalog;
use crate::diagnostic::{Prefixes, count};
use rustc_hash::FxHashSet;
use std::sync::Arc;

const MOST_OPERATIONS: usize = 500;

/// One thing that an execution did.
pub enum Operation {
    /// A statement that GlueSQL ran.
    Statement {
        /// The names of the tables and results that it read.
        sources: Vec<String>,
        /// Sentences on how it saw those: what they were narrowed to, and which columns were added.
        notes: Vec<String>,
        sql: String,
        result: Label,
        milliseconds: f64,
    },
    /// Work that GlueSQL lacks, gets wrong or does slowly.
    Outside {
        /// Goes on from "Outside GlueSQL, which …", as "has no UNION" does.
        reason: String,
        work: String,
    },
    /// A statement that a live database ran.
    OnServer {
        sql: String,
        rows: usize,
        /// `None` if its rows were the answers.
        result: Option<Label>,
        milliseconds: f64,
    },
    /// A live database gave up a statement, or was not fit for it.
    BeyondTheServer,
}

/// The user's names, in which the trace is written.
struct Names {
    variables: Variables,
    prefixes: Prefixes,
}

/// The operations of one execution, in order.
#[derive(Default)]
pub struct Log {
    /// `None` if nothing is recorded.
    names: Option<Names>,
    last_label: Label,
    /// The general remarks that have been made, and are not repeated.
    legends: FxHashSet<&'static str>,
    /// The first 500 operations.
    pub operations: Vec<Operation>,
    /// How many more there were.
    pub omitted: usize,
    /// How many statements GlueSQL ran.
    pub statements: usize,
    /// The kind of the live database, if one has answered a statement.
    pub server: Option<&'static str>,
}

impl Log {
    pub fn recording(prefixes: &Prefixes) -> Self {
        let names = Names { variables: Variables::default(), prefixes: prefixes.clone() };
        Self { names: Some(names), ..Self::default() }
    }

    pub(super) fn is_recording(&self) -> bool {
        self.names.is_some()
    }

    /// The variables of one query only ever grow.
    pub(super) fn use_names(&mut self, variables: &Variables) {
        if let Some(names) = &mut self.names
            && names.variables.len() != variables.len()
        {
            names.variables = variables.clone();
        }
    }

    /// A name for the column of a variable that is computed.
    pub(super) fn column_name(&self, var: Var) -> Arc<str> {
        match &self.names {
            Some(names) => Arc::clone(names.variables.name(var)),
            None => "value".into(),
        }
    }

    /// Whether a general remark is made for the first time.
    pub(super) fn is_new(&mut self, legend: &'static str) -> bool {
        self.legends.insert(legend)
    }

    /// Keeps the labels of results apart from the names of tables, of which one may be `result1`.
    pub(super) fn avoid_tables(&mut self, catalog: &Catalog) {
        for table in catalog.tables() {
            if let Some(rest) = table.name.text.strip_prefix("result") {
                let number = rest.trim_start_matches('_');
                if number.parse::<usize>().is_ok() {
                    self.last_label.underscores = self.last_label.underscores.max(rest.len() - number.len() + 1);
                }
            }
        }
    }

    pub(super) fn next_label(&mut self, rows: usize) -> Label {
        self.last_label = Label { number: self.last_label.number + 1, rows, ..self.last_label };
        self.last_label
    }

    pub(super) fn last_label(&self) -> Label {
        self.last_label
    }

    pub(super) fn record(&mut self, operation: impl FnOnce(&Printer) -> Operation) {
        let Some(names) = &self.names else { return };
        if self.operations.len() < MOST_OPERATIONS {
            self.operations.push(operation(&Printer::new(&names.variables, &names.prefixes)));
        } else {
            self.omitted += 1;
        }
    }

    /// Records work outside GlueSQL that makes no new result.
    pub(super) fn outside(&mut self, reason: &str, work: impl FnOnce(&Printer) -> String) {
        self.record(|printer| Operation::Outside { reason: reason.to_owned(), work: work(printer) });
    }

    /// Labels rows that were made outside GlueSQL. `content` goes on from "result3 is …".
    pub(super) fn made_outside(
        &mut self,
        rows: Relation,
        reason: &str,
        content: impl FnOnce(&Printer) -> String,
    ) -> Relation {
        let label = self.next_label(rows.len());
        self.outside(reason, |printer| format!("{label} is {}, {}", content(printer), count(label.rows, "row")));
        rows.labelled(label)
    }
}
