//! Disjunctions as lists and intervals, and when one condition implies another.

use super::expr::Expr;
use super::variable::Var;
use crate::algebra::values::{Comparison, Op, Type, Value};
use indexmap::IndexMap;

/// This many integers in a row are written as an interval.
const SHORTEST_RUN: usize = 3;

impl Expr {
    /// As [`Self::any`], with the constants of one value gathered: `x IN (1, 5)`, or `x >= 1 AND x <= 3` for a run of
    /// integers.
    pub fn any_with_lists(conditions: impl IntoIterator<Item = Self>) -> Self {
        let any = Self::any(conditions);
        let Some((Op::Or, disjuncts)) = any.as_call() else { return any };
        let mut lists: IndexMap<&Self, Vec<&Value>> = IndexMap::new();
        let mut others = Vec::new();
        for disjunct in disjuncts {
            match disjunct.as_membership() {
                Some((subject, members)) => lists.entry(subject).or_default().extend(members),
                None => others.push(disjunct.clone()),
            }
        }
        let memberships = lists.into_iter().flat_map(|(subject, members)| membership(subject, members));
        Self::any(memberships.chain(others))
    }

    /// The value and the constants of `x = c` or `x IN (…)`.
    pub fn as_membership(&self) -> Option<(&Self, Vec<&Value>)> {
        let (Op::In | Op::Compare(Comparison::Equal), [subject, members @ ..]) = self.as_call()? else { return None };
        let constants = members.iter().map(Self::as_value).collect::<Option<_>>()?;
        Some((subject, constants))
    }

    /// Whether the other condition is true wherever this one is, as `x > 5` implies `x > 3` and `x IS NOT NULL`.
    /// This is a quick look, so false means only that it found no proof.
    pub fn implies(&self, other: &Self) -> bool {
        if *other == Self::TRUE || self == other || self.is_mirrored_equality(other) {
            return !other.is_volatile();
        }
        match (self.as_call(), other.as_call()) {
            (_, Some((Op::And, conjuncts))) => conjuncts.iter().all(|conjunct| self.implies(conjunct)),
            (Some((Op::Or, disjuncts)), _) => disjuncts.iter().all(|disjunct| disjunct.implies(other)),
            (_, Some((Op::IsNotNull, [Self::Var(var)]))) => self.required_vars().contains(*var),
            (_, Some((Op::IsNotNull, [value]))) => {
                let is_same_test = |conjunct: &Self| conjunct == other && !conjunct.is_volatile();
                self.conjuncts().iter().any(|conjunct| is_same_test(conjunct) || conjunct.is_strict_in(value))
            }
            (_, Some((Op::Or, disjuncts))) if disjuncts.iter().any(|disjunct| self.implies(disjunct)) => true,
            (Some((Op::And, conjuncts)), _) => conjuncts.iter().any(|conjunct| conjunct.implies(other)),
            (Some((Op::In | Op::Compare(Comparison::Equal), [Self::Var(var), members @ ..])), _)
                if members.iter().all(Self::is_constant) =>
            {
                members.iter().all(|member| other.is_true_for(*var, member))
            }
            (Some((Op::Compare(given), [a, Self::Value(x)])), Some((Op::Compare(wanted), [b, Self::Value(y)]))) => {
                // The order of texts is up to the server's collation.
                a == b && a.ty() != Type::Text && bound_implies(*given, x, *wanted, y)
            }
            _ => false,
        }
    }

    /// Whether these are `a = b` and `b = a`.
    fn is_mirrored_equality(&self, other: &Self) -> bool {
        let Some((a, b)) = self.as_equality() else { return false };
        other.as_equality() == Some((b, a))
    }

    /// Whether this condition simplifies to true once the variable has that value.
    fn is_true_for(&self, var: Var, value: &Self) -> bool {
        let replace = |other| if other == var { Some(value.clone()) } else { None };
        self.replace_vars(&replace) == Self::TRUE
    }
}

/// Whether `v given x` implies `v wanted y`.
fn bound_implies(given: Comparison, x: &Value, wanted: Comparison, y: &Value) -> bool {
    use Comparison::{Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    match (given, wanted) {
        (Less, Less | LessOrEqual | NotEqual) | (LessOrEqual, LessOrEqual) => x <= y,
        (LessOrEqual, Less | NotEqual) => x < y,
        (Greater, Greater | GreaterOrEqual | NotEqual) | (GreaterOrEqual, GreaterOrEqual) => x >= y,
        (GreaterOrEqual, Greater | NotEqual) => x > y,
        _ => false,
    }
}

/// Conditions of which one holds exactly if the subject is a member: an interval for each run, then a list of the rest.
fn membership(subject: &Expr, mut members: Vec<&Value>) -> Vec<Expr> {
    members.sort_unstable();
    members.dedup();
    let compared = |comparison, value: &Value| subject.clone().compare(comparison, Expr::Value(value.clone()));

    let mut conditions = Vec::new();
    let mut in_args = vec![subject.clone()];
    for run in members.chunk_by(|a, b| are_consecutive(a, b)) {
        if run.len() >= SHORTEST_RUN {
            let from_first = compared(Comparison::GreaterOrEqual, run[0]);
            let to_last = compared(Comparison::LessOrEqual, run[run.len() - 1]);
            conditions.push(from_first.and(to_last));
        } else {
            in_args.extend(run.iter().map(|&member| Expr::Value(member.clone())));
        }
    }
    if in_args.len() > 1 {
        conditions.push(Expr::call(Op::In, in_args, Type::Boolean));
    }
    conditions
}

fn are_consecutive(a: &Value, b: &Value) -> bool {
    let Some(a) = a.as_integer() else { return false };
    let Some(b) = b.as_integer() else { return false };
    a.checked_add(1) == Some(b)
}
