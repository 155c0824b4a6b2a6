//! The rules, in the order in which they are tried on an operator.

use super::rule::{Rule, Stage};

/// Declares a constant for each group of rules, and `RULES` with all of them.
macro_rules! rules {
    ($($group:ident: [$($rule:ident),+ $(,)?]),+ $(,)?) => {
        $(const $group: &[&Rule] = &[$(&$rule::RULE),+];)+
        /// Every rule.
        pub const RULES: &[&Rule] = &[$($(&$rule::RULE),+),+];
    };
}

mod compare_columns;
mod convert_left_joins;
mod distribute_joins;
mod flatten_left_joins;
mod inline_values;
mod lift_definitions;
mod lift_distinct;
mod lift_left_joins;
mod lift_templates;
mod merge_branches;
mod merge_cases;
mod merge_self_joins;
mod merge_self_left_joins;
mod prune_facts;
mod prune_incompatible_templates;
mod push_filters;
mod push_limits;
mod reduce_expressions;
mod remove_contained_branches;
mod remove_distinct;
mod remove_foreign_key_joins;
mod remove_implied_joins;
mod remove_unused_columns;
mod remove_unused_left_joins;
mod simplify_conditions;
mod split_distinct;
mod split_unions;
mod unify_equalities;

rules! {
    GATHER_DISTINCT: [lift_distinct],
    PLACE_DISTINCT: [remove_distinct, split_distinct],
    FACTS: [prune_facts],
    GENERAL: [
        prune_incompatible_templates,
        inline_values,
        split_unions,
        lift_definitions,
        compare_columns,
        reduce_expressions,
        simplify_conditions,
        unify_equalities,
        convert_left_joins,
        push_filters,
        lift_left_joins,
        merge_self_joins,
        flatten_left_joins,
        merge_self_left_joins,
        remove_unused_left_joins,
        remove_unused_columns,
        remove_foreign_key_joins,
        remove_implied_joins,
        remove_contained_branches,
        merge_branches,
        lift_templates,
        distribute_joins,
        push_limits,
    ],
    LAST: [merge_cases],
}

/// First DISTINCT moves up, which frees the rules below it from counting rows. Then it moves down and goes where keys allow.
pub const QUERY_STAGES: &[Stage] = &[&[FACTS, GATHER_DISTINCT, GENERAL], &[FACTS, PLACE_DISTINCT, GENERAL], &[LAST]];

/// The stages that compact a definition of the T-mapping. It is read as a set, so no rule has to move DISTINCT down.
/// Its rules without facts stay, since they close the gaps in the intervals of the semantic index.
pub const MAPPING_STAGES: &[Stage] = &[&[GATHER_DISTINCT, GENERAL]];
