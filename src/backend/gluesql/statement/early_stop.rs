//! Lets a condition stop at the first part that decides it. GlueSQL evaluates both sides of every AND and OR.
//!
//! Before: `a AND (b OR c)`
//! After:  `CASE WHEN a THEN CASE WHEN b THEN TRUE WHEN c THEN TRUE END END`
//!
//! The two are true for the same rows, so the trace shows the first, which is easier to read.

use super::condition::truth;
use gluesql::core::ast::{BinaryOperator, Expr as Sql, JoinConstraint, JoinOperator, Query, SetExpr};

pub fn rewrite(query: &mut Query) {
    let SetExpr::Select(select) = &mut query.body else { return };
    select.selection = select.selection.take().map(condition);
    for join in &mut select.from.joins {
        let (JoinOperator::Inner(constraint) | JoinOperator::LeftOuter(constraint)) = &mut join.join_operator;
        if let JoinConstraint::On(on) = constraint {
            *on = join_condition(std::mem::replace(on, truth(true)));
        }
    }
}

/// The ANDs at the top stay, since GlueSQL's planner looks among their parts for the key and for filters of one side.
fn join_condition(on: Sql) -> Sql {
    match on {
        Sql::BinaryOp { left, op: op @ BinaryOperator::And, right } => {
            Sql::BinaryOp { left: Box::new(join_condition(*left)), op, right: Box::new(join_condition(*right)) }
        }
        part => condition(part),
    }
}

fn condition(sql: Sql) -> Sql {
    match sql {
        Sql::BinaryOp { op: BinaryOperator::And, .. } => {
            let guard = |rest: Sql, part: Sql| case(vec![(part, rest)]);
            parts(sql, &BinaryOperator::And).into_iter().rev().reduce(guard).unwrap_or(truth(true))
        }
        Sql::BinaryOp { op: BinaryOperator::Or, .. } => {
            case(parts(sql, &BinaryOperator::Or).into_iter().map(|part| (part, truth(true))).collect())
        }
        Sql::Case { operand: None, when_then, else_result } => {
            let when_then = when_then.into_iter().map(|(when, then)| (condition(when), then)).collect();
            Sql::Case { operand: None, when_then, else_result }
        }
        other => other,
    }
}

/// The rewritten parts of a chain of one operator, from left to right.
fn parts(chain: Sql, operator: &BinaryOperator) -> Vec<Sql> {
    let mut parts = Vec::new();
    let mut pending = vec![chain];
    while let Some(next) = pending.pop() {
        match next {
            Sql::BinaryOp { left, op, right } if op == *operator => pending.extend([*right, *left]),
            part => parts.push(condition(part)),
        }
    }
    parts
}

fn case(when_then: Vec<(Sql, Sql)>) -> Sql {
    Sql::Case { operand: None, when_then, else_result: None }
}
