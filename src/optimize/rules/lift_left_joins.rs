//! Moves a left join above an inner join that does not use its right side.
//!
//! Before: `(A ⟕ B) ⋈ C`
//! After:  `(A ⋈ C) ⟕ B`

use crate::algebra::{LeftJoin, Node, Plan};
use crate::optimize::block::{others, replaced, tables, vars_of};
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "lift-left-joins",
    explanation: "Does inner joins before left joins, so that their scans can merge.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let (join, condition) = plan.split_filter();
    let Node::Join(inputs) = join.node() else { return None };
    inputs.iter().enumerate().find_map(|(at, input)| {
        let Node::LeftJoin(outer) = input.node() else { return None };
        let own = outer.right.vars().union(input.vars()).difference(outer.left.vars());
        if !own.is_disjoint(&vars_of(others(inputs, at))) || outer.condition.is_volatile() {
            return None;
        }
        context
            .because(|_| format!("the inner join does not depend on the optional part over {}", tables(&outer.right)));
        Some(
            Plan::left_join(LeftJoin { left: Plan::join(replaced(inputs, at, outer.left.clone())), ..outer.clone() })
                .filter(condition.clone()),
        )
    })
}
