//! Merges a left join of a table with itself on a key.
//!
//! Before: `student(id, name) ⟕ filter(email IS NOT NULL, student(id, email))`
//! After:  `student(id, name, email)`
//!
//! The right side's variables get the row's columns where its conditions hold, and NULL elsewhere.

use crate::algebra::{Expr, LeftJoin, Node, Plan, Scan, Substitution};
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "merge-self-left-joins",
    explanation: "Reads an optional part from the row that the left side has already, if they share a key.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::LeftJoin(join) = plan.node() else { return None };
    let (right, filter) = join.right.split_filter();
    let (theirs, condition) = (right.as_scan()?, filter.and(join.condition.clone()));
    let is_equal = |a: &Expr, b: &Expr| {
        a == b
            || condition.conjuncts().iter().filter_map(Expr::as_equality).any(|pair| pair == (a, b) || pair == (b, a))
    };
    let key_of = |ours: &Scan| {
        let agrees = |&column: &usize| ours.arg(column).zip(theirs.arg(column)).is_some_and(|(a, b)| is_equal(a, b));
        theirs.table.keys().find(|key| ours.table.id == theirs.table.id && key.iter().all(agrees))
    };
    let mut found = None;
    let left = widen(&join.left, &mut |ours| {
        let key = key_of(ours).filter(|_| found.is_none() && !condition.is_volatile())?;
        let mut args = ours.args.clone();
        for column in theirs.args.iter().map(|arg| arg.0).filter(|&column| ours.arg(column).is_none()) {
            args.push((
                column,
                context
                    .names
                    .fresh(theirs.table.columns[column].name.text.clone(), theirs.table.columns[column].ty)
                    .into(),
            ));
        }
        args.sort_by_key(|arg| arg.0);
        found = Some((key, Scan { table: ours.table.clone(), args: args.clone() }));
        Some(Plan::scan(ours.table.clone(), args))
    });
    let (key, row) = found?;
    context.because(|_| {
        format!("`{}` is a key, so the optional part reads the same row", theirs.table.describe(key.iter().copied()))
    });
    let (mut columns, mut checks) = (Substitution::default(), Vec::new());
    for (column, arg) in &theirs.args {
        let value = row.arg(*column)?.clone();
        match arg.as_var().filter(|&var| !join.left.vars().contains(var) && !columns.contains_key(&var)) {
            Some(var) => _ = columns.insert(var, value),
            None => checks.push(arg.substitute(&columns).equals(value)),
        }
    }
    let matches = condition.substitute(&columns).and(Expr::all(checks)).assuming(left.non_null()).as_condition();
    let definitions = match join.flag {
        Some(flag) => Substitution::from_iter([(flag, matches.truth())]),
        None => columns.into_iter().map(|(var, value)| (var, value.only_if(matches.clone()))).collect(),
    };
    Some(left.define(plan.vars(), &definitions))
}

/// Replaces a scan that takes part in every row of the plan.
fn widen(plan: &Plan, replace: &mut impl FnMut(&Scan) -> Option<Plan>) -> Plan {
    match plan.node() {
        Node::Scan(scan) => replace(scan).unwrap_or_else(|| plan.clone()),
        Node::Filter { .. } | Node::Join(_) => plan.map_inputs(|input| widen(input, replace)),
        Node::LeftJoin(join) => Plan::left_join(LeftJoin { left: widen(&join.left, replace), ..join.clone() }),
        _ => plan.clone(),
    }
}
