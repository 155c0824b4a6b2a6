//! Disjunctions as lists and intervals, and when one condition implies another.

use crate::algebra::{Comparison, Expr, Op, Type, Value};
use indexmap::IndexMap;

impl Expr {
    /// As [`Self::any`], with the constants of one value gathered: `x IN (1, 5)`, or `x >= 1 AND x <= 3` for a run of integers.
    pub fn any_with_lists(conditions: impl IntoIterator<Item = Self>) -> Self {
        let any = Self::any(conditions);
        let Some((Op::Or, disjuncts)) = any.as_call() else { return any };
        let (mut lists, mut others) = (IndexMap::<&Self, Vec<&Value>>::new(), Vec::new());
        for disjunct in disjuncts {
            match disjunct.as_membership() {
                Some((subject, members)) => lists.entry(subject).or_default().extend(members),
                None => others.push(disjunct.clone()),
            }
        }
        Self::any(lists.into_iter().flat_map(|(subject, members)| membership(subject, members)).chain(others))
    }

    /// The value and the constants of `x = c` or `x IN (…)`.
    pub fn as_membership(&self) -> Option<(&Self, Vec<&Value>)> {
        let (Op::In | Op::Compare(Comparison::Equal), [subject, members @ ..]) = self.as_call()? else { return None };
        Some((subject, members.iter().map(Self::as_value).collect::<Option<_>>()?))
    }

    /// Whether the other condition is true wherever this one is, as far as a quick look tells.
    pub fn implies(&self, other: &Self) -> bool {
        match (self.as_call(), other.as_call()) {
            _ if *other == Self::TRUE || self == other => !other.is_volatile(),
            _ if self.as_equality().is_some_and(|(a, b)| other.as_equality() == Some((b, a))) => !other.is_volatile(),
            (_, Some((Op::And, all))) => all.iter().all(|part| self.implies(part)),
            (Some((Op::Or, any)), _) => any.iter().all(|part| part.implies(other)),
            (_, Some((Op::IsNotNull, [Self::Var(var)]))) => self.required_vars().contains(*var),
            (_, Some((Op::IsNotNull, [value]))) => {
                self.conjuncts().iter().any(|part| part == other && !part.is_volatile() || part.is_strict_in(value))
            }
            (_, Some((Op::Or, any))) if any.iter().any(|part| self.implies(part)) => true,
            (Some((Op::And, all)), _) => all.iter().any(|part| part.implies(other)),
            (Some((Op::In | Op::Compare(Comparison::Equal), [Self::Var(var), members @ ..])), _)
                if members.iter().all(Self::is_constant) =>
            {
                members
                    .iter()
                    .all(|member| other.replace_vars(&|other| (other == *var).then(|| member.clone())) == Self::TRUE)
            }
            (Some((Op::Compare(given), [a, Self::Value(x)])), Some((Op::Compare(wanted), [b, Self::Value(y)])))
                if a == b && a.ty() != Type::Text =>
            {
                bound_implies(*given, x, *wanted, y)
            }
            _ => false,
        }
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

fn membership(subject: &Expr, mut members: Vec<&Value>) -> Vec<Expr> {
    members.sort_unstable();
    members.dedup();
    let follows = |a: &&Value, b: &&Value| matches!((a, b), (Value::Integer(a), Value::Integer(b)) if a.checked_add(1) == Some(*b));
    let (runs, singles): (Vec<_>, Vec<_>) = members.chunk_by(follows).partition(|run| run.len() >= 3);
    let bound = |comparison, value: &Value| subject.clone().compare(comparison, Expr::Value(value.clone()));
    let intervals = runs
        .iter()
        .map(|run| bound(Comparison::GreaterOrEqual, run[0]).and(bound(Comparison::LessOrEqual, run[run.len() - 1])));
    let listed: Vec<Expr> =
        [subject.clone()].into_iter().chain(singles.concat().into_iter().cloned().map(Expr::Value)).collect();
    intervals.chain((listed.len() > 1).then(|| Expr::call(Op::In, listed, Type::Boolean))).collect()
}
