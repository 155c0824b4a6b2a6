//! Merges a left join of a table with itself on a key.
//!
//! Before: `student(id, name) ⟕ (student(id, email, tutor) ⋈ staff(id: tutor, room))`
//! After:  `student(id, name, email, tutor) ⟕ staff(id: tutor, room)`
//!
//! The right side's variables get the row's columns where the whole optional part matches, and NULL elsewhere.

use crate::algebra::{Expr, LeftJoin, Node, Plan, Scan, Substitution, Type, Var, Variables};
use crate::optimize::block::{others, scans_among};
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "merge-self-left-joins",
    explanation: "Reads an optional part from the row that the left side has already, if they share a key.",
    is_eager: false,
    apply,
};

/// A scan on the right of a left join whose row the left side reads too.
struct SameRow<'a> {
    /// The scan's position among the operands of the right side.
    position: usize,
    scan: &'a Scan,
    /// The key that proves it.
    key: &'a [usize],
    /// The left side's scan of that row, with the columns of both scans.
    widened: Scan,
    /// The left side, with the widened scan in it.
    left: Plan,
}

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::LeftJoin(join) = plan.node() else { return None };
    let (right, filter) = join.right.split_filter();
    let condition = filter.and(join.condition.clone());
    if condition.is_volatile() {
        return None;
    }
    let SameRow { position, scan, key, widened, left } =
        find_same_row(&join.left, right.operands(), &condition, context.names)?;
    context.because(|_| {
        let key = scan.table.describe(key.iter().copied());
        format!("`{key}` is a key, so the optional part reads the same row")
    });

    // A variable that only the merged scan had is now a column on the left. Its other arguments become checks.
    let mut rest = Plan::join(others(right.operands(), position).cloned());
    let mut columns = Substitution::default();
    let mut checks = Vec::new();
    for (column, arg) in &scan.args {
        let value = widened.arg(*column)?.clone();
        if let Some(var) = arg.as_var()
            && !join.left.vars().contains(var)
            && !rest.vars().contains(var)
            && !columns.contains_key(&var)
        {
            columns.insert(var, value);
        } else {
            checks.push(arg.substitute(&columns).equals(value));
        }
    }
    let condition = Expr::all(checks).and(condition.substitute(&columns));
    let condition = condition.assuming(left.non_null()).as_condition();

    if rest.is_unit() {
        let definitions = match join.flag {
            Some(flag) => Substitution::from_iter([(flag, condition.truth())]),
            None => null_unless(columns, &condition),
        };
        return Some(left.define(plan.vars(), &definitions));
    }
    if join.flag.is_some() {
        let joined = Plan::left_join(LeftJoin { left, right: rest, condition, flag: join.flag });
        return Some(joined.keep(plan.vars()));
    }
    let witness = witness(&left, &mut rest, &condition, context.names);
    let joined = Plan::left_join(LeftJoin { left, right: rest, condition, flag: None });
    Some(joined.define(plan.vars(), &null_unless(columns, &Expr::from(witness).bound())))
}

fn null_unless(columns: Substitution, has_match: &Expr) -> Substitution {
    columns.into_iter().map(|(var, value)| (var, value.only_if(has_match.clone()))).collect()
}

/// A variable of the right side that is NULL exactly where there is no match. If it has none, it gets one.
fn witness(left: &Plan, right: &mut Plan, condition: &Expr, names: &mut Variables) -> Var {
    let bound_in_a_match = right.non_null().union(&condition.required_vars());
    let candidates = right.vars().difference(left.vars()).intersection(&bound_in_a_match);
    if let Some(var) = candidates.iter().next() {
        return var;
    }
    let marker = names.fresh("matched", Type::Boolean);
    *right = right.clone().extend([(marker, Expr::TRUE)]);
    marker
}

/// The first scan among the right side's operands that shares a key with a scan of the left side.
fn find_same_row<'a>(left: &Plan, right: &'a [Plan], condition: &Expr, names: &mut Variables) -> Option<SameRow<'a>> {
    for (position, scan) in scans_among(right) {
        let mut found = None;
        let left = widen(left, &mut |on_the_left| {
            if found.is_some() {
                return None;
            }
            let key = joining_key(on_the_left, scan, condition)?;
            let widened = with_columns_of(on_the_left, scan, names);
            found = Some((widened.clone(), key));
            Some(widened.into())
        });
        if let Some((widened, key)) = found {
            return Some(SameRow { position, scan, key, widened, left });
        }
    }
    None
}

/// A key on which two scans of one table agree, by their arguments or by an equality in the condition.
fn joining_key<'a>(left: &Scan, right: &'a Scan, condition: &Expr) -> Option<&'a [usize]> {
    if left.table.id != right.table.id {
        return None;
    }
    let agrees = |&column: &usize| {
        let Some(a) = left.arg(column) else { return false };
        let Some(b) = right.arg(column) else { return false };
        let mut equalities = condition.conjuncts().iter().filter_map(Expr::as_equality);
        a == b || equalities.any(|sides| sides == (a, b) || sides == (b, a))
    };
    right.table.keys().find(|key| key.iter().all(agrees))
}

/// The left scan, with a fresh variable for each column that only the right one reads.
fn with_columns_of(left: &Scan, right: &Scan, names: &mut Variables) -> Scan {
    let mut args = left.args.clone();
    for &(column, _) in &right.args {
        if left.arg(column).is_none() {
            let definition = &right.table.columns[column];
            args.push((column, names.fresh(definition.name.text.clone(), definition.ty).into()));
        }
    }
    args.sort_by_cached_key(|(column, _)| *column);
    Scan { serves: left.serves | right.serves, ..left.with_args(args) }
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
