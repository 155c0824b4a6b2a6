//! The simplifications that hold for any values, applied whenever an expression is built.
//!
//! A function here that gives an `Option` gives `None` if it knows no simpler form.

use super::expr::Expr;
use super::fold_comparison::compare;
use super::variable::VarSet;
use crate::algebra::values::{Evaluator, Op, Role, Type, Value};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// The length past which a call that makes a text longer is not computed ahead. It stays a formula, since a constant
/// may be copied freely.
const LONGEST_FOLDED: usize = 10_000;
/// Up to this length, a list is searched for repeats faster than a hash table is built.
const SHORT_LIST: usize = 8;

/// The simplest known form of an operator on these arguments.
pub fn call(op: Op, args: Vec<Expr>, ty: Type) -> Expr {
    if op.is_strict() && args.iter().any(|arg| matches!(arg, Expr::Null(_))) {
        return Expr::Null(ty);
    }
    let is_computable = !op.is_volatile() && !matches!(op, Op::Term(_) | Op::Sparql(_) | Op::Now | Op::And | Op::Or);
    let is_marked = matches!(&op, Op::Server(call) if call.role != Role::Value);
    if is_computable && !is_marked && args.iter().all(|arg| matches!(arg, Expr::Value(_) | Expr::Null(_))) {
        return computed(op, args, ty);
    }
    let simpler = match (&op, &args[..]) {
        (Op::And | Op::Or, _) => return connective(op, args),
        (Op::OneOf, _) => return one_of(args, ty),
        (Op::Case, _) => return case(args, ty),
        (Op::Coalesce, _) => return coalesce(args, ty),
        (Op::Concat, _) => return concat(args),
        (Op::Not, [arg]) => negation(arg),
        (Op::IsNotNull, [arg]) => bound(arg),
        (Op::IsNull, [arg]) => bound(arg).map(Expr::negated),
        (Op::IsTrue, [arg]) if is_never_null(arg) => Some(arg.clone()),
        (Op::Compare(comparison), [a, b]) => compare(*comparison, a, b),
        (Op::In, [value, only]) => Some(value.clone().equals(only.clone())),
        (Op::Cast, [arg]) => cast(arg, ty),
        (Op::StartsWith, [text, start]) => starts_with(text, start),
        (Op::CodePoints, [arg]) if matches!(arg.as_call(), Some((Op::CodePoints, _))) => Some(arg.clone()),
        _ => None,
    };
    simpler.unwrap_or_else(|| Expr::unfolded(op, args, ty))
}

/// The value of an operator on constants. The call stays if the evaluator refuses it, or if it gives a long text.
fn computed(op: Op, args: Vec<Expr>, ty: Type) -> Expr {
    let lengths = args.iter().filter_map(Expr::as_str).map(str::len);
    let longest = lengths.fold(LONGEST_FOLDED, usize::max);

    let call = Expr::unfolded(op, args, ty);
    let evaluator = Evaluator::default();
    let value = evaluator.evaluate(&call, &|_| Value::Null);

    let is_too_long = value.as_str().is_some_and(|text| text.len() > longest);
    if evaluator.check().is_err() || is_too_long {
        return call;
    }
    Expr::value(value, ty)
}

fn is_never_null(expr: &Expr) -> bool {
    expr.is_non_null(&VarSet::default())
}

/// AND or OR, flat and without constants or repeats.
fn connective(op: Op, args: Vec<Expr>) -> Expr {
    // One true argument decides an OR, and one false argument an AND.
    let decisive = op == Op::Or;
    let mut flat = Vec::with_capacity(args.len());
    for arg in args {
        match &arg {
            Expr::Call(call) if call.op == op => flat.extend_from_slice(&call.args),
            Expr::Value(value) if value.as_boolean() == Some(decisive) => return arg,
            Expr::Value(_) => {}
            Expr::Var(_) | Expr::Null(_) | Expr::Call(_) => flat.push(arg),
        }
    }

    let mut args = without_repeats(flat);
    if has_opposite_null_tests(&args) {
        return Expr::boolean(decisive);
    }
    match args.len() {
        0 => Expr::boolean(!decisive),
        1 => args.remove(0),
        _ => Expr::unfolded(op, args, Type::Boolean),
    }
}

/// Whether both `x IS NULL` and `x IS NOT NULL` are among these.
fn has_opposite_null_tests(conditions: &[Expr]) -> bool {
    let mut null_tests = conditions.iter().filter(|condition| matches!(condition.as_call(), Some((Op::IsNull, _))));
    null_tests.any(|test| conditions.contains(&test.clone().negated()))
}

fn without_repeats(exprs: Vec<Expr>) -> Vec<Expr> {
    let is_repeat = |at: usize| exprs[..at].contains(&exprs[at]);
    if exprs.len() <= SHORT_LIST && !(1..exprs.len()).any(is_repeat) {
        return exprs;
    }
    IndexSet::<Expr, FxBuildHasher>::from_iter(exprs).into_iter().collect()
}

/// Moves a negation inwards: `NOT (a AND b)` becomes `NOT a OR NOT b`.
fn negation(arg: &Expr) -> Option<Expr> {
    let (op, args) = arg.as_call()?;
    let negated_args = args.iter().cloned().map(Expr::negated);
    Some(match op {
        Op::Not => args[0].clone(),
        Op::And => Expr::any(negated_args),
        Op::Or => Expr::all(negated_args),
        Op::IsNull => Expr::unfolded(Op::IsNotNull, args.to_vec(), Type::Boolean),
        Op::IsNotNull => Expr::unfolded(Op::IsNull, args.to_vec(), Type::Boolean),
        Op::Compare(comparison) => Expr::call(Op::Compare(comparison.negated()), args, Type::Boolean),
        Op::OneOf => {
            let cases = args.chunks(2).map(|case| (case[0].clone(), case[1].clone().negated()));
            Expr::one_of(cases, Type::Boolean)
        }
        _ => return None,
    })
}

/// `arg IS NOT NULL`, in terms of the parts of `arg`.
fn bound(arg: &Expr) -> Option<Expr> {
    let (op, args) = arg.as_call()?;
    if is_never_null(arg) {
        return Some(Expr::TRUE);
    }
    let bound_args = args.iter().cloned().map(Expr::bound);
    match op {
        Op::Coalesce => Some(Expr::any(bound_args)),
        Op::OneOf => {
            let gives_value = |case: &[Expr]| case[0].clone().truth().and(case[1].clone().bound());
            Some(Expr::any(args.chunks(2).map(gives_value)))
        }
        _ if op.is_strict() && arg.is_total() => Some(Expr::all(bound_args)),
        _ => None,
    }
}

/// The constant with which a concatenation starts decides the test, where it is long enough.
fn starts_with(text: &Expr, start: &Expr) -> Option<Expr> {
    let (Op::Concat, [first, ..]) = text.as_call()? else { return None };
    let first = first.as_str()?;
    let start = start.as_str()?;
    if first.len() < start.len() {
        return None;
    }
    Some(Expr::boolean(first.starts_with(start)).only_if(text.clone().bound()))
}

/// Drops a cast that changes nothing, and a detour through text.
fn cast(arg: &Expr, ty: Type) -> Option<Expr> {
    if arg.ty() == ty {
        return Some(arg.clone());
    }
    let (Op::Cast, [inner]) = arg.as_call()? else { return None };
    if arg.ty() != Type::Text {
        return None;
    }
    match (inner.ty(), ty) {
        (from, to) if from == to => Some(inner.clone()),
        (Type::Integer, Type::Decimal)
        | (Type::Integer | Type::Decimal, Type::Double)
        | (Type::Timestamp, Type::Instant) => Some(inner.clone().cast(ty)),
        _ => None,
    }
}

/// One case of an [`Op::OneOf`].
struct Choice {
    condition: Expr,
    result: Expr,
}

fn one_of(args: Vec<Expr>, ty: Type) -> Expr {
    let mut choices = Vec::new();
    for case in args.chunks(2) {
        let condition = case[0].as_condition();
        let result = &case[1];
        // Nested cases move up, unless that would copy the condition.
        if let Some((Op::OneOf, nested)) = result.as_call()
            && (nested.len() == 2 || condition == Expr::TRUE)
        {
            for inner in nested.chunks(2) {
                add_choice(&mut choices, condition.clone().and(inner[0].clone()), &inner[1]);
            }
        } else {
            add_choice(&mut choices, condition, result);
        }
    }

    if let [only] = &mut choices[..] {
        // `x IS NOT NULL` is a needless condition for a result that is NULL anyway where `x` is.
        let needed = only.condition.conjuncts().iter().filter(|test| !test.is_check_for(&only.result));
        only.condition = Expr::all(needed.cloned());
    }
    if let Some(certain) = choices.iter().find(|choice| choice.condition == Expr::TRUE) {
        return certain.result.clone();
    }
    if choices.is_empty() {
        return Expr::Null(ty);
    }
    let args = choices.into_iter().flat_map(|choice| [choice.condition, choice.result]).collect();
    Expr::unfolded(Op::OneOf, args, ty)
}

/// Adds a case that can give a value. Cases with the same result merge.
fn add_choice(choices: &mut Vec<Choice>, condition: Expr, result: &Expr) {
    if condition == Expr::FALSE || matches!(result, Expr::Null(_)) {
        return;
    }
    match choices.iter_mut().find(|choice| choice.result == *result) {
        Some(same) => same.condition = Expr::any([same.condition.clone(), condition]),
        None => choices.push(Choice { condition, result: result.clone() }),
    }
}

/// Drops the cases that are never reached.
fn case(args: Vec<Expr>, ty: Type) -> Expr {
    let mut kept = Vec::new();
    let mut otherwise = Expr::Null(ty);
    for case in args.chunks(2) {
        let [condition, result] = case else {
            otherwise = case[0].clone();
            break;
        };
        let condition = condition.as_condition();
        if condition == Expr::TRUE {
            otherwise = result.clone();
            break;
        }
        if condition != Expr::FALSE {
            kept.extend([condition, result.clone()]);
        }
    }

    let has_one_result = kept.chunks(2).all(|case| case[1] == otherwise);
    if has_one_result {
        return otherwise;
    }
    kept.push(otherwise);
    Expr::unfolded(Op::Case, kept, ty)
}

/// Flattens a COALESCE, and drops the arguments that are NULL or never reached.
fn coalesce(args: Vec<Expr>, ty: Type) -> Expr {
    let mut kept: Vec<Expr> = Vec::new();
    let mut pending = args;
    pending.reverse();
    while let Some(mut arg) = pending.pop() {
        if kept.last().is_some_and(is_never_null) {
            break;
        }
        // An argument counts only where those before it are NULL.
        for earlier in &kept {
            arg = arg.where_null(earlier);
        }
        if let Some((Op::Coalesce, nested)) = arg.as_call() {
            pending.extend(nested.iter().rev().cloned());
        } else if !matches!(arg, Expr::Null(_)) {
            kept.push(arg);
        }
    }
    if kept.len() < 2 {
        return kept.pop().unwrap_or(Expr::Null(ty));
    }

    // Terms of one template with one slot are NULL exactly where their values are.
    if let Some((shape, [first])) = kept[0].as_term()
        && kept.iter().all(|term| matches!(term.as_term(), Some((other, _)) if other == shape))
    {
        let values = kept.iter().map(|term| term.args()[0].clone()).collect();
        return Expr::term(shape.clone(), vec![coalesce(values, first.ty())]);
    }
    Expr::unfolded(Op::Coalesce, kept, ty)
}

/// Flattens a concatenation, and joins the constants that stand side by side.
fn concat(args: Vec<Expr>) -> Expr {
    let mut pieces = Vec::new();
    for arg in &args {
        if let Some((Op::Concat, nested)) = arg.as_call() {
            for piece in nested {
                push_piece(&mut pieces, piece);
            }
        } else {
            push_piece(&mut pieces, arg);
        }
    }
    if pieces.len() < 2 {
        return pieces.pop().unwrap_or_else(|| Expr::text(""));
    }
    Expr::unfolded(Op::Concat, pieces, Type::Text)
}

fn push_piece(pieces: &mut Vec<Expr>, piece: &Expr) {
    if piece.as_str() == Some("") {
        return;
    }
    if let Some(last) = pieces.last_mut()
        && let Some(before) = last.as_str()
        && let Some(after) = piece.as_str()
        && before.len() + after.len() <= LONGEST_FOLDED
    {
        *last = Expr::text(&format!("{before}{after}"));
    } else {
        pieces.push(piece.clone());
    }
}
