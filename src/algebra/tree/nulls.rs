//! Where an expression is NULL, and which of its NULL checks are needless.

use crate::algebra::{Expr, Op, Type, VarSet};

impl Expr {
    /// Whether this is never NULL where those variables are not.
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
            Op::Cast => {
                let (from, to) = (args[0].ty(), self.ty());
                to == Type::Text
                    || from.is_numeric() && to.is_numeric() && from < to
                    || matches!(
                        (from, to),
                        (Type::Date | Type::Time | Type::Timestamp, Type::Instant) | (Type::Integer, Type::Boolean)
                    )
            }
            Op::Arithmetic(_) => self.ty().is_floating(),
            Op::OneOf | Op::Sparql(_) | Op::Matches | Op::ReplaceMatches | Op::ResolveIri | Op::Abs => false,
            _ => true,
        }
    }

    /// The variables that are not NULL wherever this is not.
    pub fn strict_vars(&self) -> VarSet {
        match self.as_call() {
            None => self.vars(),
            Some((Op::OneOf, cases)) => {
                let each = cases.chunks(2).map(|case| case[0].required_vars().union(&case[1].strict_vars()));
                each.reduce(|a, b| a.intersection(&b)).unwrap_or_default()
            }
            Some((op, args)) if op.is_strict() => VarSet::union_of(args, Self::strict_vars),
            Some(_) => VarSet::default(),
        }
    }

    /// Whether this is NULL wherever that part of it is.
    pub fn is_strict_in(&self, part: &Self) -> bool {
        match (self.as_call(), part.as_var()) {
            (_, Some(var)) => self.strict_vars().contains(var),
            _ if self == part => !part.is_volatile(),
            (Some((op, args)), _) => op.is_strict() && args.iter().any(|arg| arg.is_strict_in(part)),
            (None, _) => false,
        }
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

    /// The same condition, without the NULL checks that its other conjuncts imply.
    pub fn without_implied_checks(&self) -> Self {
        let conjuncts = self.conjuncts();
        let is_needed = |test: &&Self| !conjuncts.iter().any(|other| test.is_check_for(other));
        if conjuncts.iter().all(|test| is_needed(&test)) {
            return self.clone();
        }
        Self::all(conjuncts.iter().filter(is_needed).cloned())
    }

    /// The variables that are not NULL wherever this condition is true.
    pub fn required_vars(&self) -> VarSet {
        match self.as_call() {
            Some((Op::And, args)) => VarSet::union_of(args, Self::required_vars),
            Some((Op::Or, args)) => {
                args.iter().map(Self::required_vars).reduce(|a, b| a.intersection(&b)).unwrap_or_default()
            }
            Some((Op::IsNotNull, [arg])) => arg.strict_vars(),
            Some((Op::IsTrue, [arg])) => arg.required_vars(),
            _ => self.strict_vars(),
        }
    }

    /// This expression, for the rows in which that part of it is NULL.
    pub(super) fn where_null(&self, part: &Self) -> Self {
        match self {
            _ if self == part && !part.is_volatile() => Self::Null(part.ty()),
            _ if self.size() <= part.size() => self.clone(),
            _ => self.map_args(|arg| arg.where_null(part)),
        }
    }

    /// Drops the NULL checks that these variables make needless.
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
                Self::any(cases.chunks(2).map(|case| Self::all(case.iter().map(Self::as_condition))))
            }
            _ => self.clone(),
        }
    }
}
