//! The keys that a schema lacks, and for want of which a table is joined with itself once for each property.

use super::Linter;
use crate::algebra::{Expr, TableId};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::mapping::Rule;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

impl Linter<'_> {
    pub(super) fn keys(&self) -> Vec<Diagnostic> {
        let mut alike = IndexMap::<(TableId, Vec<usize>), Vec<(&Rule, &Span)>>::new();
        for (rule, span) in self.rules() {
            self.identifying_columns(rule)
                .into_iter()
                .for_each(|columns| alike.entry(columns).or_default().push((rule, span)));
        }
        alike.iter().filter_map(|((_, columns), rules)| self.missing_key(columns, rules)).collect()
    }

    /// The columns of a rule's subject, and those that its source fixes.
    fn identifying_columns(&self, rule: &Rule) -> Option<(TableId, Vec<usize>)> {
        let (scan, _, condition) = self.only_scan(rule)?;
        let equalities = condition.conjuncts().iter().filter_map(Expr::as_equality);
        let fixed = equalities.filter_map(|(column, value)| column.as_var().filter(|_| value.is_constant()));
        let own = rule.head.subject.determined_vars(rule.body.non_null());
        let mut columns: Vec<usize> =
            own.first().and(own.iter().copied().chain(fixed).map(|var| scan.column_of(var)).collect())?;
        columns.sort_unstable();
        columns.dedup();
        Some((scan.table.id, columns))
    }

    fn missing_key(&self, columns: &[usize], rules: &[(&Rule, &Span)]) -> Option<Diagnostic> {
        let (scan, values, _) = self.only_scan(rules[0].0)?;
        let has_key = scan.table.keys().any(|key| key.iter().all(|column| columns.contains(column)));
        let properties = rules
            .iter()
            .filter(|(rule, _)| !rule.head.object.is_constant())
            .map(|(rule, _)| rule.head.predicate.as_iri());
        let properties = FxHashSet::from_iter(properties).len();
        if has_key || properties < 2 {
            return None;
        }
        let (mut seen, row) =
            (FxHashSet::default(), |row: usize| Vec::from_iter(columns.iter().map(|&column| &values[column][row])));
        (0..values[0].len())
            .map(row)
            .all(|key| key.iter().any(|value| value.is_null()) || seen.insert(key))
            .then_some(())?;
        let message = format!(
            "a key on {} would let its {properties} properties be read in one scan, without self-joins",
            scan.table.describe(columns.iter().copied())
        );
        let names = Vec::from_iter(columns.iter().map(|&column| scan.table.columns[column].name.written())).join(", ");
        let table = scan.table.written_name();
        Some(
            Diagnostic::note(Code::MissingKey, message)
                .at(&rules[0].1.narrow_to(&scan.table.columns[columns[0]].name.text))
                .hint(format!("if it holds, declare it: ALTER TABLE {table} ADD UNIQUE ({names});")),
        )
    }
}
