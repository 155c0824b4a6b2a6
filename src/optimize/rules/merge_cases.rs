//! Reads a table once for branches that build different terms from different rows of it.
//!
//! Before: `project(?x := :bachelor/{id}, student(id, kind: 1)) ∪ project(?x := :master/{id}, student(id, kind: 2))`
//! After:  `project(?x := CASE kind WHEN 1 THEN :bachelor/{id} WHEN 2 THEN :master/{id} END, student(id, kind IN (1, 2)))`
//!
//! It runs last, because it hides the templates from the other rules.

use crate::algebra::{Expr, Node, Plan, Type};
use crate::optimize::alike::{self, Branch, MergedBranches, SharedJoin, as_fixing};
use crate::optimize::block::tables;
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "merge-cases",
    explanation: "Merges branches over the same tables whose filters exclude each other into one, with a CASE.",
    is_eager: false,
    apply,
};

/// The most branches that the rule looks at together, since it compares all pairs.
const MOST_CASES: usize = 64;

/// Branches that no row passes two of, and their common join.
struct Cases<'a> {
    branches: Vec<&'a Branch>,
    shared: SharedJoin,
}

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Union(_) = plan.node() else { return None };
    let groups = alike::groups(plan, context.names);
    let Cases { branches, shared } = groups.iter().find_map(|group| exclusive_branches(group))?;

    let mut rows = shared.join.clone().filter(shared.choice());
    if let Some(columns) = &branches[0].distinct_on {
        let deciding = Expr::any(shared.filters.clone()).vars();
        rows = rows.keep(&columns.union(&deciding)).distinct();
    }
    let mut outputs = Vec::with_capacity(plan.vars().len());
    for (at, var) in plan.vars().iter().enumerate() {
        let values: Vec<&Expr> = branches.iter().map(|branch| &branch.outputs[at]).collect();
        outputs.push((var, by_case(&shared, &values)));
    }
    let merged = rows.project(outputs);

    context.because(|printer| {
        let first = printer.expr(&shared.filters[0]);
        let second = printer.expr(&shared.filters[1]);
        let count = branches.len();
        let tables = tables(&merged);
        format!("no row of {tables} passes two of these {count} branches, as with `{first}` and `{second}`")
    });
    Some(alike::replace(plan, &[MergedBranches { branches, plan: merged }]))
}

fn exclusive_branches(group: &[Branch]) -> Option<Cases<'_>> {
    let group = &group[..group.len().min(MOST_CASES)];
    (0..group.len()).find_map(|first| gather_cases(&group[first], &group[first + 1..]))
}

/// Adds to the first branch each later one that fits all that are chosen so far. `None` if none does.
fn gather_cases<'a>(first: &'a Branch, later: &'a [Branch]) -> Option<Cases<'a>> {
    let mut branches = vec![first];
    let mut shared = None;
    for branch in later {
        if !branches.iter().all(|earlier| can_be_cases(earlier, branch)) {
            continue;
        }
        branches.push(branch);
        if let Some(wider) = SharedJoin::of(&branches)
            && keeps_distinct(branch, &wider)
        {
            shared = Some(wider);
        } else {
            branches.pop();
        }
    }

    let shared = shared?;
    if shared.is_exclusive() { Some(Cases { branches, shared }) } else { None }
}

fn can_be_cases(a: &Branch, b: &Branch) -> bool {
    a.distinct_on == b.distinct_on
        && a.outputs.iter().zip(&b.outputs).all(|(a, b)| have_one_kind(a, b))
        && SharedJoin::of(&[a, b]).is_some_and(|pair| pair.is_exclusive())
}

/// Whether one CASE can give both values. Terms must be of one kind, such as IRIs.
fn have_one_kind(a: &Expr, b: &Expr) -> bool {
    if a == b || a.ty() != Type::Term {
        return true;
    }
    match (a.as_term(), b.as_term()) {
        (Some((a, _)), Some((b, _))) => a.kind == b.kind,
        _ => false,
    }
}

/// Whether a DISTINCT gives the same rows with the columns that tell the cases apart. Each case must fix all of them.
fn keeps_distinct(branch: &Branch, shared: &SharedJoin) -> bool {
    if branch.distinct_on.is_none() {
        return true;
    }
    let deciding = shared.filters[0].vars();
    let only_fixes = |filter: &Expr| filter.conjuncts().iter().all(|conjunct| as_fixing(conjunct).is_some());
    shared.filters.iter().all(|filter| filter.vars() == deciding && only_fixes(filter))
}

/// One expression that has each branch's value in that branch's rows. A template that all have stays outside the CASE.
fn by_case(shared: &SharedJoin, values: &[&Expr]) -> Expr {
    let first = values[0];
    if values.iter().all(|&value| value == first) {
        return first.clone();
    }

    if let Some((shape, args)) = first.as_term()
        && values.iter().all(|value| value.as_term().is_some_and(|(other, _)| other == shape))
    {
        let mut slots = Vec::with_capacity(args.len());
        for at in 0..args.len() {
            let in_slot: Vec<&Expr> = values.iter().map(|value| &value.args()[at]).collect();
            slots.push(by_case(shared, &in_slot));
        }
        return Expr::term(shape.clone(), slots);
    }

    let conditions = case_conditions(shared, values);
    Expr::one_of(conditions.into_iter().zip(values.iter().copied().cloned()), first.ty())
}

/// The condition for each value: a test of one column where that decides, and otherwise the branch's whole filter.
fn case_conditions(shared: &SharedJoin, values: &[&Expr]) -> Vec<Expr> {
    for column in shared.filters[0].vars().iter() {
        if let Some(conditions) = shared.cases_of(column)
            && are_decisive(&conditions, values)
        {
            return conditions;
        }
    }
    shared.filters.clone()
}

/// Whether the conditions are enough to choose a value: no two branches have the same condition and different values.
fn are_decisive(conditions: &[Expr], values: &[&Expr]) -> bool {
    for a in 0..conditions.len() {
        if (0..a).any(|b| conditions[a] == conditions[b] && values[a] != values[b]) {
            return false;
        }
    }
    true
}
