//! What an execution did, for the trace. Without a trace, nothing is written.

use crate::algebra::{Expr, Printer, Variables};
use crate::diagnostic::Prefixes;
use indexmap::IndexSet;

const MOST_LINES: usize = 500;

#[derive(Default)]
pub struct Log {
    names: Option<(Variables, Prefixes)>,
    pub lines: Vec<String>,
    /// The number of operations, whether or not each has a line.
    pub operations: usize,
    /// The name of the server that ran some of them.
    pub server: Option<&'static str>,
    /// What the evaluator computed for GlueSQL.
    pub formulas: IndexSet<String>,
}

impl Log {
    pub fn recording(prefixes: &Prefixes) -> Self {
        Self { names: Some((Variables::default(), prefixes.clone())), ..Self::default() }
    }

    pub(super) fn use_names(&mut self, names: &Variables) {
        self.names.iter_mut().filter(|own| own.0.len() != names.len()).for_each(|own| own.0 = names.clone());
    }

    pub(super) fn note(&mut self, line: impl FnOnce(&Printer) -> String) {
        self.operations += 1;
        if let Some((names, prefixes)) = self.names.as_ref().filter(|_| self.lines.len() < MOST_LINES) {
            self.lines.push(line(&Printer::new(names, prefixes)));
        }
    }

    pub(super) fn note_formula(&mut self, expr: &Expr) {
        if let Some((names, prefixes)) =
            self.names.as_ref().filter(|_| expr.as_call().is_some() && self.formulas.len() < MOST_LINES)
        {
            self.formulas.insert(Printer::new(names, prefixes).expr(expr));
        }
    }
}
