//! Where an expression is NULL, and which of its NULL checks are needless.

use super::expr::Expr;
use super::variable::VarSet;
use crate::algebra::values::{Nulls, Op, Type};

impl Expr {
    /// Whether this is never NULL in a row in which the `non_null` variables are not.
    pub fn is_non_null(&self, non_null: &VarSet) -> bool {
        match self {
            Self::Var(var) => non_null.contains(*var),
            Self::Value(_) => true,
            Self::Null(_) => false,
            Self::Call(call) => match &call.op {
                Op::IsNull | Op::IsNotNull | Op::IsTrue => true,
                Op::Coalesce => call.args.iter().any(|arg| arg.is_non_null(non_null)),
                Op::Case => call.args.chunks(2).all(|case| case[case.len() - 1].is_non_null(non_null)),
                _ => self.is_total() && call.args.iter().all(|arg| arg.is_non_null(non_null)),
            },
        }
    }

    /// Whether the outermost operator has a result for all arguments that are not NULL.
    pub(super) fn is_total(&self) -> bool {
        let Some((op, args)) = self.as_call() else { return false };
        match op {
            Op::Cast => always_converts(args[0].ty(), self.ty()),
            Op::Arithmetic(_) => self.ty().is_floating(),
            Op::Server(call) => call.nulls == Nulls::Exact,
            Op::OneOf | Op::Sparql(_) | Op::Matches | Op::ReplaceMatches | Op::ResolveIri | Op::Abs => false,
            Op::And
            | Op::Or
            | Op::Not
            | Op::IsNull
            | Op::IsNotNull
            | Op::IsTrue
            | Op::Compare(_)
            | Op::In
            | Op::Case
            | Op::Coalesce
            | Op::Term(_)
            | Op::Ceil
            | Op::Floor
            | Op::Round
            | Op::Concat
            | Op::Length
            | Op::Upper
            | Op::Lower
            | Op::UnicodeUpper
            | Op::UnicodeLower
            | Op::Substring
            | Op::Position
            | Op::StartsWith
            | Op::EndsWith
            | Op::Replace
            | Op::Trim(_)
            | Op::Pad
            | Op::Like
            | Op::IriSafe
            | Op::UriSafe
            | Op::HasScheme
            | Op::Digest(_)
            | Op::CodePoints
            | Op::Chronological
            | Op::Extract(_)
            | Op::Now
            | Op::Random
            | Op::RandomUuid => true,
        }
    }

    /// The variables that make this NULL if one of them is: `a` for `a + COALESCE(b, 0)`.
    pub fn strict_vars(&self) -> VarSet {
        match self.as_call() {
            None => self.vars(),
            Some((Op::OneOf, cases)) => {
                let strict_in_case = |case: &[Self]| case[0].required_vars().union(&case[1].strict_vars());
                common_vars(cases.chunks(2).map(strict_in_case))
            }
            Some((op, args)) if op.is_strict() => VarSet::union_of(args, Self::strict_vars),
            Some(_) => VarSet::default(),
        }
    }

    /// Whether this is NULL wherever that part of it is.
    pub fn is_strict_in(&self, part: &Self) -> bool {
        if let Some(var) = part.as_var() {
            return self.strict_vars().contains(var);
        }
        if self == part {
            return !part.is_volatile();
        }
        let Some((op, args)) = self.as_call() else { return false };
        op.is_strict() && args.iter().any(|arg| arg.is_strict_in(part))
    }

    /// Whether this is a NULL check, or a choice of them, that holds wherever the value is not NULL.
    pub(super) fn is_check_for(&self, value: &Self) -> bool {
        match self.as_call() {
            Some((Op::IsNotNull, [checked])) => value.is_strict_in(checked),
            Some((Op::Or, _)) if value != self && value.may_be_copied() => {
                value.clone().bound().as_condition().implies(self)
            }
            _ => false,
        }
    }

    /// This condition without the NULL checks that its other conjuncts imply: `x > 1` for `x IS NOT NULL AND x > 1`.
    pub fn without_implied_checks(&self) -> Self {
        let conjuncts = self.conjuncts();
        let is_implied = |test: &Self| conjuncts.iter().any(|other| test.is_check_for(other));
        if !conjuncts.iter().any(is_implied) {
            return self.clone();
        }
        Self::all(conjuncts.iter().filter(|test| !is_implied(test)).cloned())
    }

    /// The variables that are not NULL wherever this condition is true.
    pub fn required_vars(&self) -> VarSet {
        match self.as_call() {
            Some((Op::And, args)) => VarSet::union_of(args, Self::required_vars),
            Some((Op::Or, args)) => common_vars(args.iter().map(Self::required_vars)),
            Some((Op::IsNotNull, [arg])) => arg.strict_vars(),
            Some((Op::IsTrue, [arg])) => arg.required_vars(),
            _ => self.strict_vars(),
        }
    }

    /// This expression, for the rows in which that part of it is NULL.
    pub(super) fn where_null(&self, part: &Self) -> Self {
        if self == part && !part.is_volatile() {
            return Self::Null(part.ty());
        }
        if self.size() <= part.size() {
            return self.clone();
        }
        self.map_args(|arg| arg.where_null(part))
    }

    /// Drops the NULL checks that are needless in rows in which the `non_null` variables are not NULL.
    pub fn assuming(&self, non_null: &VarSet) -> Self {
        if !self.tests_null() {
            return self.clone();
        }
        let expr = self.map_args(|arg| arg.assuming(non_null));
        match expr.as_call() {
            Some((Op::IsNull, [arg])) if arg.is_non_null(non_null) => Self::FALSE,
            Some((Op::IsNotNull, [arg])) if arg.is_non_null(non_null) => Self::TRUE,
            Some((Op::IsTrue, [arg])) if arg.is_non_null(non_null) => arg.clone(),
            Some((Op::Coalesce, args)) => match args.iter().position(|arg| arg.is_non_null(non_null)) {
                Some(last) if last + 1 < args.len() => Self::coalesce(args[..=last].to_vec(), expr.ty()),
                _ => expr,
            },
            _ => expr,
        }
    }

    /// A simpler condition that is true for the same rows. It may be false where this one is NULL.
    pub fn as_condition(&self) -> Self {
        match self.as_call() {
            None if matches!(self, Self::Null(_)) => Self::FALSE,
            Some((Op::And, _)) => self.map_args(Self::as_condition),
            Some((Op::Or, _)) => self.map_args(|arg| arg.as_condition().without_implied_checks()),
            Some((Op::IsTrue, [arg])) => arg.as_condition(),
            Some((Op::OneOf, cases)) => {
                let gives_true = |case: &[Self]| Self::all(case.iter().map(Self::as_condition));
                Self::any(cases.chunks(2).map(gives_true))
            }
            _ => self.clone(),
        }
    }
}

/// Whether a cast has a result for every value.
fn always_converts(from: Type, to: Type) -> bool {
    match (from, to) {
        (_, Type::Text) | (Type::Integer, Type::Boolean) => true,
        (Type::Date | Type::Time | Type::Timestamp, Type::Instant) => true,
        _ => from.is_numeric() && to.is_numeric() && from < to,
    }
}

/// The variables that are in every one of these sets.
fn common_vars(sets: impl Iterator<Item = VarSet>) -> VarSet {
    sets.reduce(|a, b| a.intersection(&b)).unwrap_or_default()
}
