//! Makes a left join an inner one.
//!
//! Before: `filter(year > 2010, A ⟕ movie(id, year))`
//! After:  `filter(year > 2010, A ⋈ movie(id, year))`
//!
//! Either something above needs a variable of the right side, or the left side implies a match, as by a foreign key.

use crate::algebra::{Expr, LeftJoin, Node, Plan, Substitution, Var, VarSet, shared_vars};
use crate::optimize::block::{Block, tables};
use crate::optimize::containment::{Facts, Pattern, by_foreign_keys};
use crate::optimize::rule::{Context, Rule};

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
            return match join.flag {
                Some(flag) => Some(join.left.clone().extend([(flag, Expr::TRUE)])),
                None => Some(inner(join)),
            };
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

/// Makes the left joins inner whose right side alone has a required variable. `cause` gets the last such variable.
fn convert(plan: &Plan, required: &VarSet, cause: &mut Option<Var>) -> Plan {
    match plan.node() {
        Node::LeftJoin(join) if join.flag.is_none() => {
            let needs_match = |&var: &Var| required.contains(var) && !join.left.vars().contains(var);
            let Some(var) = join.right.vars().iter().find(needs_match) else { return plan.clone() };
            *cause = Some(var);
            inner(join)
        }
        Node::Join(_) => plan.map_inputs(|input| convert(input, required, cause)),
        _ => plan.clone(),
    }
}

/// The foreign keys that prove a match for every left row. `None` if there is no proof.
fn always_matches(join: &LeftJoin) -> Option<Vec<String>> {
    let pattern = Pattern::of(&join.right)?;
    let values = values_from_the_left(join)?;

    let mut mandatory = &join.left;
    while let Node::LeftJoin(nested) = mandatory.node() {
        mandatory = &nested.left;
    }
    if matches!(mandatory.node(), Node::Project { .. }) {
        return None;
    }
    if !values.values().all(|value| value.is_non_null(mandatory.non_null())) {
        return None;
    }

    let equal = values.iter().filter_map(|(var, value)| Some((pattern.block.output(*var)?, value)));
    Facts::new(&Block::of(mandatory)).imply(&pattern, equal)
}

/// The value that a match needs for each variable of the right side that is joined on.
/// `None` unless the condition is nothing but equalities, each for another such variable.
fn values_from_the_left(join: &LeftJoin) -> Option<Substitution> {
    let left_vars = join.left.vars();
    let shared = left_vars.intersection(join.right.vars());
    let mut values: Substitution = shared.iter().map(|var| (var, var.into())).collect();
    for conjunct in join.condition.conjuncts() {
        let (a, b) = conjunct.as_equality()?;
        let (left, right) = if a.uses_only(left_vars) { (a, b) } else { (b, a) };
        let var = right.as_var()?;
        if !left.uses_only(left_vars) || left_vars.contains(var) || values.contains_key(&var) {
            return None;
        }
        values.insert(var, left.clone());
    }
    Some(values)
}
