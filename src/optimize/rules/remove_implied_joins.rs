//! Drops what only checks something that is known already.
//!
//! Before: `distinct(ta(student, course) ⋈ (ta(student, _) ∪ ra(student)))`
//! After:  `distinct(ta(student, course))`
//!
//! It needs no key, because duplicates do not count here.

use crate::algebra::{Expr, Node, Plan, Substitution, VarSet};
use crate::optimize::block::{Block, others, tables, vars_of};
use crate::optimize::containment::{Facts, Pattern, by_foreign_keys};
use crate::optimize::rule::{Context, Rule};
use std::cmp::Reverse;

pub const RULE: Rule = Rule {
    name: "remove-implied-joins",
    explanation: "Under DISTINCT, drops an input of a join that the other inputs imply.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    if !context.is_set() {
        return None;
    }
    let block = Block::of_join(plan)?;
    let used = block.used_vars();

    // Subqueries cost most, so they go first.
    let mut order: Vec<usize> = (0..block.operands.len()).rev().collect();
    order.sort_by_cached_key(|&at| Reverse(block.operands[at].size()));
    order.into_iter().find_map(|at| without_operand(&block, at, &used, context))
}

/// The block without the operand at `at`, if the other operands imply it and it alone has none of the `used` variables.
fn without_operand(block: &Block, at: usize, used: &VarSet, context: &mut Context) -> Option<Plan> {
    let operand = &block.operands[at];
    let elsewhere = vars_of(others(&block.operands, at));
    let private = operand.vars().difference(&elsewhere);
    if !private.is_disjoint(used) {
        return None;
    }

    // The conjuncts that read a private variable go with the operand, so they must be implied too.
    let (kept, dropped): (Vec<Expr>, Vec<Expr>) =
        block.condition.conjuncts().iter().cloned().partition(|conjunct| conjunct.uses_only(&elsewhere));
    let can_go = |conjunct: &Expr| operand.as_scan().is_some() && conjunct.uses_only(operand.vars());
    if !dropped.iter().all(can_go) {
        return None;
    }
    let as_pattern = |branch: &Plan| Pattern::of(&branch.clone().filter(Expr::all(dropped.clone())));
    let patterns: Vec<Pattern> = operand.branches().iter().filter_map(as_pattern).collect();

    let shared = operand.vars().intersection(&elsewhere);
    let rest = Block {
        operands: others(&block.operands, at).cloned().collect(),
        condition: Expr::all(kept).and(common_condition(operand, &shared)),
        ..block.clone()
    };
    let keys = prove(&rest, &patterns, &shared)?;
    context.because(|_| format!("the other inputs imply a match in {}{}", tables(operand), by_foreign_keys(&keys)));
    Some(rest.build())
}

/// What every branch of a union asks of some of its variables. The other inputs can ask it in the union's place.
fn common_condition(union: &Plan, vars: &VarSet) -> Expr {
    let Node::Union(branches) = union.node() else { return Expr::TRUE };
    let mut common = conjuncts_about(&branches[0], vars);
    for branch in &branches[1..] {
        if common.is_empty() {
            break;
        }
        let asked = conjuncts_about(branch, vars);
        common.retain(|conjunct| asked.contains(conjunct));
    }
    Expr::all(common)
}

/// The conjuncts of a branch that are only about the columns that it gives as `vars`, written with those variables.
fn conjuncts_about(branch: &Plan, vars: &VarSet) -> Vec<Expr> {
    let block = Block::of(branch);
    let mut outer_names = Substitution::default();
    for var in vars.iter() {
        if let Some(column) = block.output(var).and_then(Expr::as_var) {
            outer_names.insert(column, var.into());
        }
    }

    let columns: VarSet = outer_names.keys().copied().collect();
    let is_about_them = |conjunct: &&Expr| conjunct.uses_only(&columns) && !conjunct.is_volatile();
    let conjuncts = block.condition.conjuncts().iter().filter(is_about_them);
    conjuncts.map(|conjunct| conjunct.substitute(&outer_names)).collect()
}

/// Proves that a block implies one of the patterns: by its scans, or by each branch of one of its unions.
/// Gives the foreign keys that the proof uses.
fn prove(block: &Block, patterns: &[Pattern], shared: &VarSet) -> Option<Vec<String>> {
    if patterns.is_empty() {
        return None;
    }
    let values: Vec<Expr> = shared.iter().map(Expr::from).collect();
    if let Some(keys) = prove_by_scans(block, patterns, shared, &values) {
        return Some(keys);
    }

    for operand in &block.operands {
        if matches!(operand.node(), Node::Union(_))
            && shared.is_subset(operand.vars())
            && let Some(keys) = prove_by_branches(operand, &block.condition, patterns, shared)
        {
            return Some(keys);
        }
    }
    None
}

/// `values` are what the block has for the `shared` variables, in their order.
fn prove_by_scans(block: &Block, patterns: &[Pattern], shared: &VarSet, values: &[Expr]) -> Option<Vec<String>> {
    let facts = Facts::new(block);
    patterns.iter().find_map(|pattern| {
        let in_pattern = shared.iter().filter_map(|var| pattern.block.output(var));
        facts.imply(pattern, in_pattern.zip(values))
    })
}

/// Proves a pattern for each branch of a union that is joined under `condition`. Gives the keys of the last proof.
fn prove_by_branches(union: &Plan, condition: &Expr, patterns: &[Pattern], shared: &VarSet) -> Option<Vec<String>> {
    let mut keys = Vec::new();
    for branch in union.branches() {
        let mut block = Block::of(branch);
        let definitions: Substitution = block.outputs.iter().cloned().collect();

        // In the rows that count, the joined variables are not NULL, and the condition around the union holds.
        for var in shared.iter() {
            block.non_null.extend(definitions[&var].strict_vars().iter());
        }
        let outer = condition.conjuncts().iter().filter(|conjunct| conjunct.uses_only(union.vars()));
        block.condition = block.condition.and(Expr::all(outer.cloned()).substitute(&definitions));

        let values: Vec<Expr> = shared.iter().map(|var| Expr::from(var).substitute(&definitions)).collect();
        keys = prove_by_scans(&block, patterns, shared, &values)?;
    }
    Some(keys)
}
