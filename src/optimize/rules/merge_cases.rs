//! Reads a table once for branches that build different terms from different rows of it.
//!
//! Before: `project(?x := :bachelor/{id}, student(id, kind: 1)) ∪ project(?x := :master/{id}, student(id, kind: 2))`
//! After:  `project(?x := CASE kind WHEN 1 THEN :bachelor/{id} WHEN 2 THEN :master/{id} END, student(id, kind IN (1, 2)))`
//!
//! It runs last, because it hides the templates from the other rules.

use crate::algebra::{Expr, Node, Plan, Type};
use crate::optimize::alike::{self, Branch, Shared, as_fixing};
use crate::optimize::block::tables;
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "merge-cases",
    explanation: "Merges branches over the same tables whose filters exclude each other into one, with a CASE.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Union(_) = plan.node() else { return None };
    let groups = alike::groups(plan, context.names);
    let (branches, shared) = groups.iter().find_map(|group| exclusive_branches(group))?;
    let output = |(at, var)| {
        let values: Vec<&Expr> = branches.iter().map(|branch| &branch.outputs[at]).collect();
        (var, by_case(&shared, &values))
    };
    let mut rows = shared.join.clone().filter(shared.choice());
    if let Some(columns) = &branches[0].distinct_on {
        rows = rows.keep(&columns.union(&Expr::any(shared.own.clone()).vars())).distinct();
    }
    let merged = rows.project(plan.vars().iter().enumerate().map(output).collect());
    context.because(|printer| {
        let [a, b] = [0, 1].map(|at| printer.expr(&shared.own[at]));
        let (count, tables) = (branches.len(), tables(&merged));
        format!("no row of {tables} passes two of these {count} branches, as with `{a}` and `{b}`")
    });
    Some(alike::replace(plan, &[(branches, merged)]))
}

/// Comparing all pairs is for unions of ordinary size.
const MOST_CASES: usize = 64;

/// Some branches that no row passes two of. Each variable must have one kind of term in them.
fn exclusive_branches(group: &[Branch]) -> Option<(Vec<&Branch>, Shared)> {
    let group = &group[..group.len().min(MOST_CASES)];
    let kind = |expr: &Expr| expr.as_term().map(|term| term.0.kind.clone());
    let is_like = |(a, b): (&Expr, &Expr)| a == b || a.ty() != Type::Term || kind(a).is_some() && kind(a) == kind(b);
    let fit = |a: &Branch, b: &Branch| {
        a.distinct_on == b.distinct_on
            && a.outputs.iter().zip(&b.outputs).all(is_like)
            && Shared::of(&[a, b]).is_some_and(|pair| pair.is_exclusive())
    };
    (0..group.len()).find_map(|first| {
        let (mut chosen, mut shared) = (vec![&group[first]], None);
        for branch in &group[first + 1..] {
            let more = [&chosen[..], &[branch]].concat();
            let fits = chosen.iter().all(|earlier| fit(earlier, branch));
            if let Some(wider) = fits.then(|| Shared::of(&more)).flatten().filter(|wider| keeps_distinct(branch, wider))
            {
                (chosen, shared) = (more, Some(wider));
            }
        }
        Some((chosen, shared.filter(Shared::is_exclusive)?))
    })
}

/// The columns that tell the cases apart join those of a DISTINCT, so each case must fix all of them.
fn keeps_distinct(branch: &Branch, shared: &Shared) -> bool {
    let fixes_all =
        |own: &Expr| own.vars() == shared.own[0].vars() && own.conjuncts().iter().all(|one| as_fixing(one).is_some());
    branch.distinct_on.is_none() || shared.own.iter().all(fixes_all)
}

/// A template that all cases have stays outside, and one column decides where it can.
fn by_case(shared: &Shared, values: &[&Expr]) -> Expr {
    if values.iter().all(|value| value == &values[0]) {
        return values[0].clone();
    }
    let has = |shape| values.iter().all(|value| value.as_term().is_some_and(|term| term.0 == shape));
    match values[0].as_term().filter(|term| has(term.0)) {
        Some((shape, slots)) => {
            let slot = |at| by_case(shared, &Vec::from_iter(values.iter().map(|value| &value.args()[at])));
            Expr::term(shape.clone(), (0..slots.len()).map(slot).collect())
        }
        None => {
            let decides = |cases: &Vec<Expr>| {
                (0..cases.len()).all(|a| (0..a).all(|b| cases[a] != cases[b] || values[a] == values[b]))
            };
            let one_column = shared.own[0].vars().iter().filter_map(|column| shared.cases_of(column)).find(decides);
            let conditions = one_column.unwrap_or_else(|| shared.own.clone());
            Expr::one_of(conditions.into_iter().zip(values.iter().copied().cloned()), values[0].ty())
        }
    }
}
