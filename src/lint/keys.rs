//! The keys that a schema lacks, and for want of which a table is joined with itself once for each property.

use super::linter::{Linter, StoredScan};
use crate::algebra::{Expr, TableId, Value};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::mapping::Rule;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

/// Columns of a table by which a rule identifies its subjects, and which may therefore be a key.
#[derive(PartialEq, Eq, Hash)]
struct Candidate {
    table: TableId,
    columns: Vec<usize>,
}

impl Linter<'_> {
    pub(super) fn keys(&self) -> Vec<Diagnostic> {
        let mut by_candidate = IndexMap::<Candidate, Vec<(&Rule, &Span)>>::new();
        for (rule, span) in self.rules() {
            if let Some(candidate) = self.candidate(rule) {
                by_candidate.entry(candidate).or_default().push((rule, span));
            }
        }
        by_candidate.iter().filter_map(|(candidate, rules)| self.missing_key(&candidate.columns, rules)).collect()
    }

    /// The columns of a rule's subject, and those that its source fixes.
    fn candidate(&self, rule: &Rule) -> Option<Candidate> {
        let StoredScan { scan, condition, .. } = self.stored_scan(rule)?;
        let mut vars = rule.head.subject.determined_vars(rule.body.non_null());
        if vars.is_empty() {
            return None;
        }
        for (column, value) in condition.conjuncts().iter().filter_map(Expr::as_equality) {
            if value.is_constant()
                && let Some(var) = column.as_var()
            {
                vars.push(var);
            }
        }

        let mut columns: Vec<usize> = vars.into_iter().map(|var| scan.column_of(var)).collect::<Option<_>>()?;
        columns.sort_unstable();
        columns.dedup();
        Some(Candidate { table: scan.table.id, columns })
    }

    /// Proposes a key on the columns, if the rules give several properties and the loaded rows allow it.
    fn missing_key(&self, columns: &[usize], rules: &[(&Rule, &Span)]) -> Option<Diagnostic> {
        let (first_rule, span) = rules[0];
        let stored = self.stored_scan(first_rule)?;
        let table = &stored.scan.table;
        let has_key = table.keys().any(|key| key.iter().all(|column| columns.contains(column)));
        let properties = count_properties(rules);
        if has_key || properties < 2 || !are_unique(columns, &stored) {
            return None;
        }

        let key = table.describe(columns.iter().copied());
        let message =
            format!("a key on {key} would let its {properties} properties be read in one scan, without self-joins");
        let names: Vec<String> = columns.iter().map(|&column| table.columns[column].name.written()).collect();
        let statement = format!("ALTER TABLE {} ADD UNIQUE ({});", table.written_name(), names.join(", "));
        let place = span.narrow_to(&table.columns[columns[0]].name.text);
        Some(
            Diagnostic::note(Code::MissingKey, message)
                .at(&place)
                .hint(format!("if it holds, declare it: {statement}")),
        )
    }
}

/// How many different properties the rules read from columns.
fn count_properties(rules: &[(&Rule, &Span)]) -> usize {
    let mut properties = FxHashSet::default();
    for (rule, _) in rules {
        if !rule.head.object.is_constant() {
            properties.insert(rule.head.predicate.as_iri());
        }
    }
    properties.len()
}

/// Whether the rows would pass a UNIQUE constraint on the columns, which ignores a row with a NULL in them.
fn are_unique(columns: &[usize], stored: &StoredScan) -> bool {
    let mut seen = FxHashSet::default();
    for row in 0..stored.row_count() {
        let key: Vec<&Value> = columns.iter().map(|&column| &stored.columns[column][row]).collect();
        if key.iter().any(|value| value.is_null()) {
            continue;
        }
        let is_new = seen.insert(key);
        if !is_new {
            return false;
        }
    }
    true
}
