//! Moves a left join above an inner join that does not use its right side.
//!
//! Before: `(A ⟕ B) ⋈ C`
//! After:  `(A ⋈ C) ⟕ B`

use crate::algebra::{LeftJoin, Node, Plan};
use crate::optimize::block::{others, replaced, tables, vars_of};
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "lift-left-joins",
    explanation: "Does inner joins before left joins, so that their scans can merge.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let (join, condition) = plan.split_filter();
    let Node::Join(inputs) = join.node() else { return None };
    for (at, input) in inputs.iter().enumerate() {
        let Node::LeftJoin(outer) = input.node() else { continue };
        let optional_vars = outer.right.vars().union(input.vars()).difference(outer.left.vars());
        let is_joined_on = !optional_vars.is_disjoint(&vars_of(others(inputs, at)));
        if is_joined_on || outer.condition.is_volatile() {
            continue;
        }

        context
            .because(|_| format!("the inner join does not depend on the optional part over {}", tables(&outer.right)));
        let left = Plan::join(replaced(inputs, at, outer.left.clone()));
        return Some(Plan::left_join(LeftJoin { left, ..outer.clone() }).filter(condition));
    }
    None
}
