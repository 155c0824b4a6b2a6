//! What all checks look at.

use crate::algebra::{Expr, Printer, Scan, Value};
use crate::database::Database;
use crate::diagnostic::{Prefixes, Span};
use crate::mapping::{Mapping, Rule};
use crate::ontology::Ontology;
use std::sync::Arc;

/// Checks a mapping against its database and its ontology. It gives warnings and notes, but no errors.
pub struct Linter<'a> {
    pub database: &'a Database,
    pub mapping: &'a Mapping,
    pub ontology: &'a Ontology,
    pub prefixes: &'a Prefixes,
}

/// The body of a rule that reads just one table, whose rows are loaded.
pub(super) struct StoredScan<'a> {
    pub scan: Scan,
    pub condition: Expr,
    /// The values of all the table's columns.
    pub columns: &'a [Arc<Vec<Value>>],
}

impl StoredScan<'_> {
    pub fn row_count(&self) -> usize {
        self.columns[0].len()
    }
}

impl Linter<'_> {
    /// The rules that have a place in a file, each with that place.
    pub(super) fn rules(&self) -> impl Iterator<Item = (&Rule, &Span)> {
        self.mapping.rules.iter().filter_map(|rule| Some((rule, rule.origin.span.as_ref()?)))
    }

    pub(super) fn show(&self, expr: &Expr) -> String {
        Printer::new(&self.mapping.names, self.prefixes).expr(expr)
    }

    /// `None` if the rule joins tables, or the rows are on a live server.
    pub(super) fn stored_scan(&self, rule: &Rule) -> Option<StoredScan<'_>> {
        let (body, condition) = rule.body.split_filter();
        let scan = body.as_scan()?;
        let rows = self.database.rows(scan.table.id)?;
        Some(StoredScan { scan: scan.clone(), condition, columns: &rows.columns })
    }
}
