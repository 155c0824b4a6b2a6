//! Drops what only checks something that is known already.
//!
//! Before: `distinct(ta(student, course) ⋈ (ta(student, _) ∪ ra(student)))`
//! After:  `distinct(ta(student, course))`
//!
//! It needs no key, because duplicates do not count here.

use crate::algebra::{Expr, Node, Plan, Substitution, VarSet};
use crate::optimize::block::{Block, others, tables, vars_of};
use crate::optimize::containment::{Facts, Pattern, by_foreign_keys};
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "remove-implied-joins",
    explanation: "Under DISTINCT, drops an input of a join that the other inputs imply.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let block = context.is_set().then(|| Block::of_join(plan))??;
    let used = block.used_vars();
    // Subqueries cost most, so they go first.
    let mut order: Vec<usize> = (0..block.operands.len()).rev().collect();
    order.sort_by_cached_key(|&at| std::cmp::Reverse(block.operands[at].size()));
    order.into_iter().find_map(|at| {
        let (operand, elsewhere) = (&block.operands[at], vars_of(others(&block.operands, at)));
        let (private, shared) = (operand.vars().difference(&elsewhere), operand.vars().intersection(&elsewhere));
        let (kept, own): (Vec<Expr>, Vec<Expr>) =
            block.condition.conjuncts().iter().cloned().partition(|conjunct| conjunct.uses_only(&elsewhere));
        if !private.is_disjoint(&used)
            || !own.iter().all(|conjunct| conjunct.uses_only(operand.vars()))
            || !own.is_empty() && operand.as_scan().is_none()
        {
            return None;
        }
        let patterns: Vec<Pattern> = operand
            .branches()
            .iter()
            .filter_map(|branch| Pattern::of(&branch.clone().filter(Expr::all(own.clone()))))
            .collect();
        let rest = Block {
            operands: others(&block.operands, at).cloned().collect(),
            condition: Expr::all(kept).and(common_condition(operand, &shared)),
            ..block.clone()
        };
        let keys = proves(&rest, &patterns, &shared)?;
        context.because(|_| format!("the other inputs imply a match in {}{}", tables(operand), by_foreign_keys(&keys)));
        Some(rest.build())
    })
}

/// What every branch of a union asks of some of its variables. The other inputs can ask it in the union's place.
fn common_condition(union: &Plan, vars: &VarSet) -> Expr {
    let asked = |branch: &Plan| {
        let block = Block::of(branch);
        let outer: Substitution =
            vars.iter().filter_map(|var| Some((block.output(var)?.as_var()?, var.into()))).collect();
        let inner = outer.keys().copied().collect();
        let about = block.condition.conjuncts().iter().filter(|one| one.uses_only(&inner) && !one.is_volatile());
        Vec::from_iter(about.map(|one| one.substitute(&outer)))
    };
    let Node::Union(branches) = union.node() else { return Expr::TRUE };
    let mut common = asked(&branches[0]);
    for branch in &branches[1..] {
        let own = if common.is_empty() { break } else { asked(branch) };
        common.retain(|one| own.contains(one));
    }
    Expr::all(common)
}

/// Whether the scans of a block imply one of the patterns, alone or with each branch of one of its unions.
fn proves(block: &Block, patterns: &[Pattern], shared: &VarSet) -> Option<Vec<String>> {
    patterns.first()?;
    let with = |block: &Block, values: &[Expr]| {
        let facts = Facts::new(block);
        patterns.iter().find_map(|pattern| {
            facts.imply(pattern, shared.iter().filter_map(|var| pattern.block.output(var)).zip(values))
        })
    };
    let values: Vec<Expr> = shared.iter().map(Expr::from).collect();
    with(block, &values).or_else(|| {
        let mut unions = block
            .operands
            .iter()
            .filter(|operand| matches!(operand.node(), Node::Union(_)) && shared.is_subset(operand.vars()));
        unions.find_map(|union| {
            let in_branch = |branch: &Plan| {
                let mut branch = Block::of(branch);
                let definitions: Substitution = branch.outputs.iter().cloned().collect();
                branch
                    .non_null
                    .extend(shared.iter().flat_map(|var| Vec::from_iter(definitions[&var].strict_vars().iter())));
                let outer = block.condition.conjuncts().iter().filter(|conjunct| conjunct.uses_only(union.vars()));
                branch.condition = branch.condition.and(Expr::all(outer.cloned()).substitute(&definitions));
                with(&branch, &values.iter().map(|value| value.substitute(&definitions)).collect::<Vec<_>>())
            };
            union.branches().iter().map(in_branch).collect::<Option<Vec<_>>>()?.pop()
        })
    })
}
