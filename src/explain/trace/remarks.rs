//! Why each DISTINCT and each self-join of a final plan stays.

use crate::algebra::{Expr, Node, Op, Plan, Printer, Scan, TableId};
use crate::optimize::{common_key, tables};
use indexmap::{IndexMap, IndexSet};

pub fn remarks(plan: &Plan, printer: &Printer) -> Vec<String> {
    let mut remarks = IndexSet::new();
    collect(plan, printer, &mut remarks);
    remarks.into_iter().collect()
}

fn collect(plan: &Plan, printer: &Printer, remarks: &mut IndexSet<String>) {
    let mut select = Select::default();
    select.add(plan);
    remarks.extend(select.scans.values().filter(|scans| scans.len() > 1).map(|scans| select.self_join(scans)));
    for subquery in select.subqueries {
        if let Node::Distinct(input) = subquery.node() {
            remarks.insert(format!("DISTINCT over {} stays: {}.", tables(input), duplicates(input, printer)));
        }
        for input in subquery.inputs() {
            collect(input, printer, remarks);
        }
    }
}

fn duplicates(plan: &Plan, printer: &Printer) -> String {
    let mut sources = plan.sources_of_duplicates();
    // Where one table of a join has no key, the keys of the others would not help.
    let is_keyless = |source: &&Plan| source.as_scan().is_some_and(|scan| scan.table.keys().next().is_none());
    if sources.iter().any(is_keyless) {
        sources.retain(is_keyless);
    }
    let reason = |source: &&Plan| match source.node() {
        Node::Scan(scan) => match scan.table.keys().next() {
            None => format!("`{}` has no key", scan.table.name),
            Some(key) => format!(
                "rows that differ in the key `{}` can give the same answer",
                scan.table.describe(key.iter().copied())
            ),
        },
        Node::Union(_) => "two branches can give the same row".into(),
        _ => format!("the rows of `{}` can give the same answer", printer.operator(source)),
    };
    match Vec::from_iter(sources.iter().map(reason).collect::<IndexSet<_>>()).join("; ") {
        reasons if reasons.is_empty() => "`remove-distinct` is switched off".into(),
        reasons => reasons,
    }
}

/// What one FROM clause reads.
#[derive(Default)]
struct Select<'a> {
    scans: IndexMap<TableId, Vec<&'a Scan>>,
    conditions: Vec<&'a Expr>,
    subqueries: Vec<&'a Plan>,
}

impl<'a> Select<'a> {
    fn add(&mut self, plan: &'a Plan) {
        match plan.node() {
            Node::Scan(scan) => self.scans.entry(scan.table.id).or_default().push(scan),
            Node::Filter { .. } | Node::Join(_) | Node::LeftJoin(_) => {
                self.conditions.extend(plan.node().exprs().into_iter().flat_map(Expr::conjuncts));
                for input in plan.inputs() {
                    self.add(input);
                }
            }
            _ => self.subqueries.push(plan),
        }
    }

    fn self_join(&self, scans: &[&Scan]) -> String {
        let table = &scans[0].table;
        let is_built = |side: &Expr| {
            matches!(side.as_call(), Some((Op::Concat | Op::Term(_), _)))
                && side.vars().iter().any(|var| scans.iter().any(|scan| scan.column_of(var).is_some()))
        };
        let mut equalities = self.conditions.iter().filter_map(|condition| condition.as_equality());
        let mut pairs = scans.iter().enumerate().flat_map(|(at, a)| scans[..at].iter().map(move |b| (a, b)));
        let reason = match table.keys().next() {
            None => format!("`{}` has no key", table.name),
            Some(_) if pairs.any(|(a, b)| common_key(a, b).is_some()) => {
                "the scans share a key, but one is optional, or the rule that merges them is switched off".into()
            }
            Some(_) if equalities.any(|(a, b)| is_built(a) && is_built(b)) => {
                "the scans are joined on built terms, which different rows could share".into()
            }
            Some(key) => format!(
                "the scans are not joined on the key `{}`, so they can read different rows",
                table.describe(key.iter().copied())
            ),
        };
        format!("`{}` is joined {} times: {reason}.", table.name, scans.len())
    }
}
