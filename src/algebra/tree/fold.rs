//! The simplifications that hold for any values, applied whenever an expression is built.

use crate::algebra::{Comparison, Evaluator, Expr, Op, Rounding, Type, Value, VarSet};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A constant may be copied freely, so a formula that makes a long text longer stays a formula.
const LONGEST_FOLDED: usize = 10_000;

pub fn call(op: Op, args: Vec<Expr>, ty: Type) -> Expr {
    if op.is_strict() && args.iter().any(|arg| matches!(arg, Expr::Null(_))) {
        return Expr::Null(ty);
    }
    let is_computable = !op.is_volatile() && !matches!(op, Op::Term(_) | Op::Sparql(_) | Op::Now | Op::And | Op::Or);
    if is_computable && args.iter().all(|arg| matches!(arg, Expr::Value(_) | Expr::Null(_))) {
        let longest = args.iter().filter_map(Expr::as_str).map(str::len).fold(LONGEST_FOLDED, usize::max);
        let (call, evaluator) = (Expr::unfolded(op, args, ty), Evaluator::default());
        let value = evaluator.evaluate(&call, &|_| Value::Null);
        let is_short = evaluator.check().is_ok() && value.as_str().is_none_or(|text| text.len() <= longest);
        return if is_short { Expr::value(value, ty) } else { call };
    }
    let simpler = match (&op, &args[..]) {
        (Op::And, _) => return connective(op, args, false),
        (Op::Or, _) => return connective(op, args, true),
        (Op::OneOf, _) => return one_of(args, ty),
        (Op::Case, _) => return case(args, ty),
        (Op::Coalesce, _) => return coalesce(args, ty),
        (Op::Concat, _) => return concat(args),
        (Op::Not, [arg]) => negation(arg),
        (Op::IsNotNull, [arg]) => bound(arg),
        (Op::IsNull, [arg]) => bound(arg).map(Expr::negated),
        (Op::IsTrue, [arg]) => arg.is_non_null(&VarSet::default()).then(|| arg.clone()),
        (Op::Compare(comparison), [a, b]) => compare(*comparison, a, b),
        (Op::In, [value, only]) => Some(value.clone().equals(only.clone())),
        (Op::Cast, [arg]) => cast(arg, ty),
        (Op::StartsWith, [text, start]) => starts_with(text, start),
        (Op::CodePoints, [arg]) => matches!(arg.as_call(), Some((Op::CodePoints, _))).then(|| arg.clone()),
        _ => None,
    };
    simpler.unwrap_or_else(|| Expr::unfolded(op, args, ty))
}

/// AND or OR. The `decisive` constant settles the result.
fn connective(op: Op, args: Vec<Expr>, decisive: bool) -> Expr {
    let mut flat = Vec::with_capacity(args.len());
    for arg in args {
        match &arg {
            Expr::Call(call) if call.op == op => flat.extend_from_slice(&call.args),
            Expr::Value(value) if value.as_boolean() == Some(decisive) => return arg,
            Expr::Value(_) => {}
            _ => flat.push(arg),
        }
    }
    let is_null_test = |arg: &&Expr| matches!(arg.as_call(), Some((Op::IsNull, _)));
    let mut args = without_repeats(flat);
    if args.iter().filter(is_null_test).any(|test| args.contains(&test.clone().negated())) {
        return Expr::boolean(decisive);
    }
    match args.len() {
        0 => Expr::boolean(!decisive),
        1 => args.remove(0),
        _ => Expr::unfolded(op, args, Type::Boolean),
    }
}

/// Most lists are so short that a hash table costs more than it saves.
fn without_repeats(exprs: Vec<Expr>) -> Vec<Expr> {
    if exprs.len() <= 8 && (1..exprs.len()).all(|at| !exprs[..at].contains(&exprs[at])) {
        return exprs;
    }
    IndexSet::<Expr, FxBuildHasher>::from_iter(exprs).into_iter().collect()
}

/// Moves a negation inwards.
fn negation(arg: &Expr) -> Option<Expr> {
    let (op, args) = arg.as_call()?;
    let negated = || args.iter().cloned().map(Expr::negated);
    Some(match op {
        Op::Not => args[0].clone(),
        Op::And => Expr::any(negated()),
        Op::Or => Expr::all(negated()),
        Op::IsNull => Expr::unfolded(Op::IsNotNull, args.to_vec(), Type::Boolean),
        Op::IsNotNull => Expr::unfolded(Op::IsNull, args.to_vec(), Type::Boolean),
        Op::Compare(comparison) => Expr::call(Op::Compare(comparison.negated()), args, Type::Boolean),
        Op::OneOf => map_results(args, Type::Boolean, Expr::negated),
        _ => return None,
    })
}

fn map_results(cases: &[Expr], ty: Type, map: impl Fn(Expr) -> Expr) -> Expr {
    Expr::one_of(cases.chunks(2).map(|case| (case[0].clone(), map(case[1].clone()))), ty)
}

/// `arg IS NOT NULL`, in terms of the parts of `arg`.
fn bound(arg: &Expr) -> Option<Expr> {
    let (op, args) = arg.as_call()?;
    let each = || args.iter().cloned().map(Expr::bound);
    match op {
        _ if arg.is_non_null(&VarSet::default()) => Some(Expr::TRUE),
        Op::Coalesce => Some(Expr::any(each())),
        Op::OneOf => Some(Expr::any(args.chunks(2).map(|case| case[0].clone().truth().and(case[1].clone().bound())))),
        _ => (op.is_strict() && arg.is_total()).then(|| Expr::all(each())),
    }
}

fn compare(comparison: Comparison, a: &Expr, b: &Expr) -> Option<Expr> {
    if a == b && !a.is_volatile() {
        return Some(Expr::boolean(comparison.holds(std::cmp::Ordering::Equal)).only_if(a.clone().bound()));
    }
    if a.as_value().is_some() {
        return Some(b.clone().compare(comparison.mirrored(), a.clone()));
    }
    if let (Some((Op::Cast, [x])), Some((Op::Cast, [y]))) = (a.as_call(), b.as_call())
        && x.ty() == y.ty()
        && is_exact(x.ty(), a.ty(), comparison)
    {
        return Some(x.clone().compare(comparison, y.clone()));
    }
    // A column that has a value only under some condition is compared as it is, so that it can drive a join.
    if a.ty() != Type::Term && [a, b].iter().any(|side| guarded_column(side).is_some()) {
        let [(a, here), (b, there)] = [a, b].map(|side| guarded_column(side).unwrap_or((side, &Expr::TRUE)));
        return Some(a.clone().compare(comparison, b.clone()).only_if(here.clone().and(there.clone())));
    }
    if let (Some((Op::Pad, [x, width])), false) = (a.as_call(), comparison.is_ordering()) {
        let unpadded = match (b.as_call(), b.as_str()) {
            (Some((Op::Pad, [y, same])), _) if same == width => Some(y.clone()),
            (_, Some(text)) if Expr::integer(text.chars().count() as i64) == *width => {
                Some(Expr::text(text.trim_end_matches(' ')))
            }
            _ => None,
        };
        return unpadded.map(|y| x.clone().compare(comparison, y));
    }
    let constant = b.as_value()?;
    match a.as_call() {
        Some((Op::OneOf, cases)) if cases.chunks(2).all(|case| case[1].as_value().is_some()) => {
            Some(map_results(cases, Type::Boolean, |result| result.compare(comparison, b.clone())))
        }
        // A conversion that loses nothing moves to the constant, so that an index on the column applies.
        Some((Op::Cast, [column])) if is_exact(column.ty(), a.ty(), comparison) => {
            let narrow = constant.cast(column.ty());
            if narrow.cast(a.ty()) == *constant {
                Some(column.clone().compare(comparison, Expr::Value(narrow)))
            } else if column.ty() == Type::Integer && comparison.is_ordering() {
                let below = Expr::Value(constant.rounded(0, Rounding::Down).cast(Type::Integer));
                let is_upper_bound = comparison.holds(std::cmp::Ordering::Less);
                let comparison = if is_upper_bound { Comparison::LessOrEqual } else { Comparison::Greater };
                Some(column.clone().compare(comparison, below))
            } else {
                let differs = Expr::boolean(comparison == Comparison::NotEqual);
                (!comparison.is_ordering()).then(|| differs.only_if(column.clone().bound()))
            }
        }
        None if a.ty() == Type::Boolean && !comparison.is_ordering() => {
            Some(if constant.as_boolean() == Some(comparison == Comparison::Equal) {
                a.clone()
            } else {
                a.clone().negated()
            })
        }
        _ => None,
    }
}

/// The column and the condition of `CASE WHEN condition THEN column END`.
fn guarded_column(expr: &Expr) -> Option<(&Expr, &Expr)> {
    if let (Op::OneOf, [condition, column @ Expr::Var(_)]) = expr.as_call()? { Some((column, condition)) } else { None }
}

/// Whether a conversion keeps the outcome of a comparison.
fn is_exact(from: Type, to: Type, comparison: Comparison) -> bool {
    matches!((from, to), (Type::Integer, Type::Decimal) | (Type::Date | Type::Time | Type::Timestamp, Type::Instant))
        || to == Type::Text && !comparison.is_ordering()
}

/// Decided by the constant with which a concatenation starts, where that is long enough.
fn starts_with(text: &Expr, start: &Expr) -> Option<Expr> {
    let (Op::Concat, [first, ..]) = text.as_call()? else { return None };
    let (first, start) = (first.as_str()?, start.as_str()?);
    (first.len() >= start.len()).then(|| Expr::boolean(first.starts_with(start)).only_if(text.clone().bound()))
}

fn cast(arg: &Expr, ty: Type) -> Option<Expr> {
    match arg.as_call() {
        _ if arg.ty() == ty => Some(arg.clone()),
        Some((Op::Cast, [inner])) if arg.ty() == Type::Text => match (inner.ty(), ty) {
            (from, to) if from == to => Some(inner.clone()),
            (Type::Integer, Type::Decimal)
            | (Type::Integer | Type::Decimal, Type::Double)
            | (Type::Timestamp, Type::Instant) => Some(inner.clone().cast(ty)),
            _ => None,
        },
        _ => None,
    }
}

fn one_of(args: Vec<Expr>, ty: Type) -> Expr {
    let mut cases: Vec<(Expr, Expr)> = Vec::new();
    let mut add = |condition: Expr, result: &Expr| match cases.iter_mut().find(|case| case.1 == *result) {
        _ if condition == Expr::FALSE || matches!(result, Expr::Null(_)) => {}
        Some(same) => same.0 = Expr::any([same.0.clone(), condition]),
        None => cases.push((condition, result.clone())),
    };
    for case in args.chunks(2) {
        let condition = case[0].as_condition();
        match case[1].as_call() {
            Some((Op::OneOf, nested)) if nested.len() == 2 || condition == Expr::TRUE => {
                nested.chunks(2).for_each(|inner| add(condition.clone().and(inner[0].clone()), &inner[1]));
            }
            _ => add(condition, &case[1]),
        }
    }
    if let [(condition, result)] = &mut cases[..] {
        // A result that is NULL by itself needs no check.
        *condition = Expr::all(condition.conjuncts().iter().filter(|test| !test.is_check_for(result)).cloned());
    }
    match cases.iter().find(|case| case.0 == Expr::TRUE) {
        Some((_, certain)) => certain.clone(),
        None if cases.is_empty() => Expr::Null(ty),
        None => Expr::unfolded(Op::OneOf, cases.into_iter().flat_map(<[Expr; 2]>::from).collect(), ty),
    }
}

fn case(args: Vec<Expr>, ty: Type) -> Expr {
    let mut kept = Vec::new();
    let mut otherwise = Expr::Null(ty);
    for case in args.chunks(2) {
        let (condition, result) = match case {
            [condition, result] => (condition.as_condition(), result),
            _ => (Expr::TRUE, &case[0]),
        };
        if condition == Expr::TRUE {
            otherwise = result.clone();
            break;
        } else if condition != Expr::FALSE {
            kept.extend([condition, result.clone()]);
        }
    }
    if kept.chunks(2).all(|case| case[1] == otherwise) {
        return otherwise;
    }
    kept.push(otherwise);
    Expr::unfolded(Op::Case, kept, ty)
}

fn coalesce(args: Vec<Expr>, ty: Type) -> Expr {
    let (mut kept, mut open) = (Vec::<Expr>::new(), Vec::from_iter(args.into_iter().rev()));
    while let Some(arg) = open.pop().filter(|_| !kept.last().is_some_and(|last| last.is_non_null(&VarSet::default()))) {
        // An argument counts only where those before it are NULL.
        let arg = kept.iter().fold(arg, |arg, earlier| arg.where_null(earlier));
        match arg.as_call() {
            Some((Op::Coalesce, nested)) => open.extend(nested.iter().rev().cloned()),
            None if matches!(arg, Expr::Null(_)) => {}
            _ => kept.push(arg),
        }
    }
    if kept.len() < 2 {
        return kept.pop().unwrap_or(Expr::Null(ty));
    }
    // Terms of one template with one slot are NULL exactly where their values are.
    if let Some((shape, [first])) = kept[0].as_term()
        && kept.iter().all(|other| other.as_term().is_some_and(|other| other.0 == shape))
    {
        let values = kept.iter().map(|term| term.args()[0].clone()).collect();
        return Expr::term(shape.clone(), vec![coalesce(values, first.ty())]);
    }
    Expr::unfolded(Op::Coalesce, kept, ty)
}

fn concat(args: Vec<Expr>) -> Expr {
    let mut pieces: Vec<Expr> = Vec::new();
    for arg in &args {
        let nested = if let Some((Op::Concat, nested)) = arg.as_call() { nested } else { std::slice::from_ref(arg) };
        for piece in nested.iter().filter(|piece| piece.as_str() != Some("")) {
            match (pieces.last().and_then(Expr::as_str), piece.as_str()) {
                (Some(before), Some(after)) if before.len() + after.len() <= LONGEST_FOLDED => {
                    let joined = Expr::text(&format!("{before}{after}"));
                    pieces.pop();
                    pieces.push(joined);
                }
                _ => pieces.push(piece.clone()),
            }
        }
    }
    if pieces.len() > 1 {
        Expr::unfolded(Op::Concat, pieces, Type::Text)
    } else {
        pieces.pop().unwrap_or(Expr::text(""))
    }
}
