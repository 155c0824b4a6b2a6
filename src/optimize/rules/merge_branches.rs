//! Reads a table once for several branches.
//!
//! Before: `cast(person, role: 1) ∪ cast(person, role: 2)`
//! After:  `filter(role IN (1, 2), cast(person, role))`
//!
//! Where duplicates count, no row may pass two of the filters.

use crate::algebra::{Expr, Node, Plan, Substitution, Table, TableId, Var};
use crate::optimize::block::{Block, tables};
use crate::optimize::driver::{Context, Rule};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::sync::Arc;

pub const RULE: Rule = Rule {
    name: "merge-branches",
    explanation: "Merges branches that differ only in a filter into one, with an IN list, an interval or a disjunction.",
    is_eager: false,
    apply,
};

/// One variable for each column of the nth scan, so that branches can be compared.
type Columns = FxHashMap<(usize, TableId, usize), Var>;

/// A branch over those variables, with its constants and joins as conditions.
struct Normal {
    tables: Vec<Arc<Table>>,
    outputs: Vec<Expr>,
    conditions: Vec<Expr>,
}

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Union(branches) = plan.node() else { return None };
    let blocks: Vec<Block> = branches.iter().map(Block::of).collect();
    let mut alike = IndexMap::<Vec<TableId>, Vec<usize>, FxBuildHasher>::default();
    for (at, block) in blocks
        .iter()
        .enumerate()
        .filter(|(_, block)| block.scans().count() == block.operands.len() && !block.operands.is_empty())
    {
        alike.entry(block.scans().map(|(_, scan)| scan.table.id).collect()).or_default().push(at);
    }
    let (mut columns, mut groups) = (Columns::default(), IndexMap::<_, Vec<(usize, Normal)>, FxBuildHasher>::default());
    for (ids, members) in alike.iter().filter(|(_, members)| members.len() > 1) {
        for &at in members {
            let normal = normalize(&blocks[at], plan, &mut columns, context)?;
            groups.entry((ids, normal.outputs.clone())).or_default().push((at, normal));
        }
    }
    let mut merged: Vec<Plan> = branches.to_vec();
    let mut example = None;
    for group in groups.values().filter(|group| group.len() > 1) {
        if let Some((branch, choice)) = merge(group, plan, &columns, context.is_set()) {
            group.iter().for_each(|(at, _)| merged[*at] = Plan::empty(plan.vars()));
            example.get_or_insert((group.len(), branch.clone(), choice));
            merged[group[0].0] = branch;
        }
    }
    let (count, branch, choice) = example?;
    context.because(|printer| {
        format!(
            "{count} branches over {} differ only in their filters, which become `{}`",
            tables(&branch),
            printer.expr(&choice)
        )
    });
    Some(Plan::union(plan.vars(), merged))
}

fn normalize(block: &Block, union: &Plan, columns: &mut Columns, context: &mut Context) -> Option<Normal> {
    let (mut renamed, mut conditions) = (Substitution::default(), Vec::new());
    for (at, scan) in block.scans() {
        for (column, arg) in &scan.args {
            let definition = &scan.table.columns[*column];
            let var = *columns
                .entry((at, scan.table.id, *column))
                .or_insert_with(|| context.names.fresh(definition.name.text.clone(), definition.ty));
            match arg.as_var().filter(|old| !renamed.contains_key(old)) {
                Some(old) => _ = renamed.insert(old, var.into()),
                None => conditions.push(Expr::from(var).equals(arg.substitute(&renamed))),
            }
        }
    }
    conditions.extend_from_slice(block.condition.substitute(&renamed).conjuncts());
    let outputs =
        union.vars().iter().map(|var| Some(block.output(var)?.substitute(&renamed))).collect::<Option<_>>()?;
    Some(Normal { tables: block.scans().map(|(_, scan)| Arc::clone(&scan.table)).collect(), outputs, conditions })
}

/// The merged branch, and the disjunction of what differed.
fn merge(group: &[(usize, Normal)], union: &Plan, columns: &Columns, is_set: bool) -> Option<(Plan, Expr)> {
    let first = &group[0].1;
    let common: Vec<Expr> = first
        .conditions
        .iter()
        .filter(|condition| group.iter().all(|(_, other)| other.conditions.contains(condition)))
        .cloned()
        .collect();
    let own: Vec<Expr> = group
        .iter()
        .map(|(_, normal)| Expr::all(normal.conditions.iter().filter(|condition| !common.contains(condition)).cloned()))
        .collect();
    let scan = |(at, table): (usize, &Arc<Table>)| {
        let args = (0..table.columns.len())
            .filter_map(|column| Some((column, (*columns.get(&(at, table.id, column))?).into())));
        Plan::scan(Arc::clone(table), args.collect())
    };
    let scans: Vec<Plan> = first.tables.iter().enumerate().map(scan).collect();
    let excludes_earlier = |at: usize| own[..at].iter().all(|earlier| own[at].implies(&earlier.clone().negated()));
    let is_right =
        (is_set || (1..own.len()).all(excludes_earlier)) && !first.outputs.iter().chain(&own).any(Expr::is_volatile);
    // A disjunction across tables would keep a server from filtering before it joins.
    if !is_right || !scans.iter().any(|scan| own.iter().all(|condition| condition.uses_only(scan.vars()))) {
        return None;
    }
    let choice = Expr::any_with_lists(own);
    let body = Plan::join(scans).filter(Expr::all(common).and(choice.clone()));
    Some((body.project(union.vars().iter().zip(first.outputs.iter().cloned()).collect()), choice))
}
