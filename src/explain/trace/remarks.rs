//! Why each DISTINCT and each self-join of a final plan stays.

use crate::algebra::{Expr, Node, Op, Plan, Printer, Scan, TableId};
use crate::optimize::{common_key, tables};
use indexmap::{IndexMap, IndexSet};

/// One sentence for each DISTINCT and each self-join, without repetitions.
pub fn remarks(plan: &Plan, printer: &Printer) -> Vec<String> {
    let mut remarks = IndexSet::new();
    collect(plan, printer, &mut remarks);
    remarks.into_iter().collect()
}

fn collect(plan: &Plan, printer: &Printer, remarks: &mut IndexSet<String>) {
    let mut select = Select::default();
    select.add(plan);
    for scans in select.scans.values() {
        if scans.len() > 1 {
            remarks.insert(select.self_join(scans));
        }
    }

    for subquery in select.subqueries {
        if let Node::Distinct(input) = subquery.node() {
            remarks.insert(format!("DISTINCT over {} stays: {}.", tables(input), why_duplicates(input, printer)));
        }
        for input in subquery.inputs() {
            collect(input, printer, remarks);
        }
    }
}

/// Why a plan can give one row twice.
fn why_duplicates(plan: &Plan, printer: &Printer) -> String {
    let mut sources = plan.sources_of_duplicates();
    // Where one table of a join has no key, the keys of the others would not help.
    if sources.iter().any(|source| is_keyless_scan(source)) {
        sources.retain(|source| is_keyless_scan(source));
    }
    if sources.is_empty() {
        return "`remove-distinct` is switched off".into();
    }

    let reasons: IndexSet<String> = sources.iter().map(|source| describe_source(source, printer)).collect();
    Vec::from_iter(reasons).join("; ")
}

fn is_keyless_scan(plan: &Plan) -> bool {
    plan.as_scan().is_some_and(|scan| scan.table.keys().next().is_none())
}

/// How one operator brings in duplicates.
fn describe_source(source: &Plan, printer: &Printer) -> String {
    match source.node() {
        Node::Scan(scan) => {
            let Some(key) = scan.table.keys().next() else {
                return format!("`{}` has no key", scan.table.name);
            };
            let key = scan.table.describe(key.iter().copied());
            format!("rows that differ in the key `{key}` can give the same answer")
        }
        Node::Union(_) => "two branches can give the same row".into(),
        _ => format!("the rows of `{}` can give the same answer", printer.operator(source)),
    }
}

/// What one FROM clause reads.
#[derive(Default)]
struct Select<'a> {
    scans: IndexMap<TableId, Vec<&'a Scan>>,
    /// The conjuncts of its WHERE and ON clauses.
    conditions: Vec<&'a Expr>,
    subqueries: Vec<&'a Plan>,
}

impl<'a> Select<'a> {
    fn add(&mut self, plan: &'a Plan) {
        match plan.node() {
            Node::Scan(scan) => self.scans.entry(scan.table.id).or_default().push(scan),
            Node::Filter { .. } | Node::Join(_) | Node::LeftJoin(_) => {
                for condition in plan.node().exprs() {
                    self.conditions.extend(condition.conjuncts());
                }
                for input in plan.inputs() {
                    self.add(input);
                }
            }
            Node::Values { .. }
            | Node::Triple(_)
            | Node::Project { .. }
            | Node::Union(_)
            | Node::Distinct(_)
            | Node::Group { .. }
            | Node::Order { .. }
            | Node::Slice { .. }
            | Node::Window { .. }
            | Node::Recursion(_)
            | Node::LastRound(_)
            | Node::Closure(_) => self.subqueries.push(plan),
        }
    }

    /// Why these scans of one table are not merged.
    fn self_join(&self, scans: &[&Scan]) -> String {
        let table = &scans[0].table;
        let reason = match table.keys().next() {
            None => format!("`{}` has no key", table.name),
            Some(_) if two_share_a_key(scans) => {
                "the scans share a key, but one is optional, or the rule that merges them is switched off".into()
            }
            Some(_) if self.joins_on_built_terms(scans) => {
                "the scans are joined on built terms, which different rows could share".into()
            }
            Some(key) => {
                let key = table.describe(key.iter().copied());
                format!("the scans are not joined on the key `{key}`, so they can read different rows")
            }
        };
        format!("`{}` is joined {} times: {reason}.", table.name, scans.len())
    }

    fn joins_on_built_terms(&self, scans: &[&Scan]) -> bool {
        let mut equalities = self.conditions.iter().filter_map(|condition| condition.as_equality());
        equalities.any(|(left, right)| is_built_from(left, scans) && is_built_from(right, scans))
    }
}

fn two_share_a_key(scans: &[&Scan]) -> bool {
    for (at, scan) in scans.iter().enumerate() {
        if scans[..at].iter().any(|earlier| common_key(scan, earlier).is_some()) {
            return true;
        }
    }
    false
}

/// Whether an expression builds a term or a text from a column of one of the scans.
fn is_built_from(expr: &Expr, scans: &[&Scan]) -> bool {
    let is_built = matches!(expr.as_call(), Some((Op::Concat | Op::Term(_), _)));
    let is_column = |var| scans.iter().any(|scan| scan.column_of(var).is_some());
    is_built && expr.vars().iter().any(is_column)
}
