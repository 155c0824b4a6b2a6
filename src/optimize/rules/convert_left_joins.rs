//! Makes a left join an inner one.
//!
//! Before: `filter(year > 2010, A ⟕ movie(id, year))`
//! After:  `filter(year > 2010, A ⋈ movie(id, year))`
//!
//! Either something above needs a variable of the right side, or the left side implies a match, as by a foreign key.

use crate::algebra::{Expr, LeftJoin, Node, Plan, Substitution, Var, VarSet, shared_vars};
use crate::optimize::block::{Block, tables};
use crate::optimize::containment::{Facts, Pattern, by_foreign_keys};
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "convert-left-joins",
    explanation: "Turns a left join into an inner join where rows without a match are dropped or cannot exist.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let required = match plan.node() {
        Node::Filter { condition, .. } => condition.required_vars(),
        Node::Join(inputs) => shared_vars(inputs),
        Node::LeftJoin(join) => {
            let keys = always_matches(join)?;
            context.because(|_| format!("every row has a match in {}{}", tables(&join.right), by_foreign_keys(&keys)));
            return Some(join.flag.map_or_else(|| inner(join), |flag| join.left.clone().extend([(flag, Expr::TRUE)])));
        }
        _ => return None,
    };
    let mut cause = None;
    let converted = plan.map_inputs(|input| convert(input, &required, &mut cause));
    let var = cause?;
    context.because(|printer| format!("rows in which {} is NULL are dropped anyway", printer.var(var)));
    Some(converted)
}

fn inner(join: &LeftJoin) -> Plan {
    Plan::join([join.left.clone(), join.right.clone()]).filter(join.condition.clone())
}

fn convert(plan: &Plan, required: &VarSet, cause: &mut Option<Var>) -> Plan {
    match plan.node() {
        Node::LeftJoin(join) if join.flag.is_none() => {
            let Some(var) =
                join.right.vars().iter().find(|&var| required.contains(var) && !join.left.vars().contains(var))
            else {
                return plan.clone();
            };
            *cause = Some(var);
            inner(join)
        }
        Node::Join(_) => plan.map_inputs(|input| convert(input, required, cause)),
        _ => plan.clone(),
    }
}

/// The foreign keys that prove a match for every left row. The condition must be nothing but equalities.
fn always_matches(join: &LeftJoin) -> Option<Vec<String>> {
    let pattern = Pattern::of(&join.right)?;
    let mut equal: Substitution =
        join.left.vars().intersection(join.right.vars()).iter().map(|var| (var, var.into())).collect();
    for conjunct in join.condition.conjuncts() {
        let (a, b) = conjunct.as_equality()?;
        let (ours, theirs) = if a.uses_only(join.left.vars()) { (a, b) } else { (b, a) };
        (ours.uses_only(join.left.vars())
            && equal.insert(theirs.as_var().filter(|&var| !join.left.vars().contains(var))?, ours.clone()).is_none())
        .then_some(())?;
    }
    let mut core = &join.left;
    while let Node::LeftJoin(nested) = core.node() {
        core = &nested.left;
    }
    if matches!(core.node(), Node::Project { .. }) || !equal.values().all(|ours| ours.is_non_null(core.non_null())) {
        return None;
    }
    Facts::new(&Block::of(core))
        .imply(&pattern, equal.iter().filter_map(|(var, ours)| Some((pattern.block.output(*var)?, ours))))
}
