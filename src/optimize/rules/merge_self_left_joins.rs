//! Merges a left join of a table with itself on a key.
//!
//! Before: `student(id, name) ⟕ (student(id, email, tutor) ⋈ staff(id: tutor, room))`
//! After:  `student(id, name, email, tutor) ⟕ staff(id: tutor, room)`
//!
//! The right side's variables get the row's columns where the whole optional part matches, and NULL elsewhere.

use crate::algebra::{Expr, LeftJoin, Node, Plan, Scan, Substitution, Type, Variables};
use crate::optimize::block::others;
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
    let condition = Some(filter.and(join.condition.clone())).filter(|condition| !condition.is_volatile())?;
    let (at, theirs, (left, row, key)) = right.operands().iter().enumerate().find_map(|(at, operand)| {
        let theirs = operand.as_scan()?;
        Some((at, theirs, read_on_the_left(&join.left, theirs, &condition, context.names)?))
    })?;
    context.because(|_| {
        format!("`{}` is a key, so the optional part reads the same row", theirs.table.describe(key.iter().copied()))
    });
    let mut rest = Plan::join(others(right.operands(), at).cloned());
    let (mut columns, mut checks) = (Substitution::default(), Vec::new());
    for (column, arg) in &theirs.args {
        let value = row.arg(*column)?.clone();
        let is_own = |&var: &_| !join.left.vars().contains(var) && !rest.vars().contains(var);
        match arg.as_var().filter(|var| is_own(var) && !columns.contains_key(var)) {
            Some(var) => _ = columns.insert(var, value),
            None => checks.push(arg.substitute(&columns).equals(value)),
        }
    }
    let condition = Expr::all(checks).and(condition.substitute(&columns)).assuming(left.non_null()).as_condition();
    let (joined, matches) = if rest.is_unit() {
        (left, condition)
    } else if join.flag.is_some() {
        return Some(Plan::left_join(LeftJoin { left, right: rest, condition, flag: join.flag }).keep(plan.vars()));
    } else {
        let certain = rest.non_null().union(&condition.required_vars());
        let witness = rest.vars().difference(left.vars()).intersection(&certain).iter().next().unwrap_or_else(|| {
            let marker = context.names.fresh("matched", Type::Boolean);
            rest = rest.clone().extend([(marker, Expr::TRUE)]);
            marker
        });
        (Plan::left_join(LeftJoin { left, right: rest, condition, flag: None }), Expr::from(witness).bound())
    };
    let definitions = match join.flag {
        Some(flag) => Substitution::from_iter([(flag, matches.truth())]),
        None => columns.into_iter().map(|(var, value)| (var, value.only_if(matches.clone()))).collect(),
    };
    Some(joined.define(plan.vars(), &definitions))
}

/// The left side with all the columns of a right scan that reads one of its rows; that row; and the key that proves it.
fn read_on_the_left<'a>(
    left: &Plan,
    theirs: &'a Scan,
    condition: &Expr,
    names: &mut Variables,
) -> Option<(Plan, Scan, &'a [usize])> {
    let is_equal = |a: &Expr, b: &Expr| {
        a == b
            || condition.conjuncts().iter().filter_map(Expr::as_equality).any(|pair| pair == (a, b) || pair == (b, a))
    };
    let mut found = None;
    let left = widen(left, &mut |ours| {
        let agrees = |&column: &usize| ours.arg(column).zip(theirs.arg(column)).is_some_and(|(a, b)| is_equal(a, b));
        let is_candidate = found.is_none() && ours.table.id == theirs.table.id;
        let key = theirs.table.keys().find(|key| is_candidate && key.iter().all(agrees))?;
        let mut args = ours.args.clone();
        for column in theirs.args.iter().map(|arg| arg.0).filter(|&column| ours.arg(column).is_none()) {
            let definition = &theirs.table.columns[column];
            args.push((column, names.fresh(definition.name.text.clone(), definition.ty).into()));
        }
        args.sort_by_cached_key(|arg| arg.0);
        let row = Scan { serves: ours.serves | theirs.serves, ..ours.with_args(args) };
        found = Some((row.clone(), key));
        Some(row.into())
    });
    found.map(|(row, key)| (left, row, key))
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
