//! What is allowed in a mapping, but probably not what its author means.

mod keys;
mod terms;
mod vocabulary;

pub use vocabulary::Declared;

use crate::algebra::{Expr, Printer, Scan, Value};
use crate::database::Database;
use crate::diagnostic::{Diagnostic, Prefixes, Span};
use crate::mapping::{Mapping, Rule};
use crate::ontology::Ontology;
use std::sync::Arc;

type Columns = [Arc<Vec<Value>>];

pub struct Linter<'a> {
    pub database: &'a Database,
    pub mapping: &'a Mapping,
    pub ontology: &'a Ontology,
    pub prefixes: &'a Prefixes,
}

impl Linter<'_> {
    /// Each problem once, at its first place. `may_be_mapped` tells of a name whether a mapping with an error could have it.
    pub fn problems(&self, declared: &Declared, may_be_mapped: &dyn Fn(&str) -> bool) -> Vec<Diagnostic> {
        let mut seen = rustc_hash::FxHashSet::default();
        let all = [self.terms(), self.keys(), self.equalities(), self.vocabulary(declared, may_be_mapped)]
            .into_iter()
            .flatten();
        all.filter(|problem| seen.insert(problem.message.clone())).collect()
    }

    /// Those that a person wrote, with their places.
    fn rules(&self) -> impl Iterator<Item = (&Rule, &Span)> {
        self.mapping.rules.iter().filter_map(|rule| Some((rule, rule.origin.span.as_ref()?)))
    }

    fn show(&self, expr: &Expr) -> String {
        Printer::new(&self.mapping.names, self.prefixes).expr(expr)
    }

    /// For a rule over one stored table: its scan, the columns, and its condition.
    fn only_scan(&self, rule: &Rule) -> Option<(Scan, &Columns, Expr)> {
        let (body, condition) = rule.body.split_filter();
        let scan = body.as_scan()?;
        Some((scan.clone(), &self.database.rows(scan.table.id)?.columns, condition))
    }
}
