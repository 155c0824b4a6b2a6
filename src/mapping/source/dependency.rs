//! Which columns have one value wherever some others have: `name` does for `id`, if that is the table's key.
//!
//! This tells what a GROUP BY may select, and whether a subquery has at most one row.

use super::copy::free_vars;
use crate::algebra::{Expr, LeftJoin, Node, Plan, Var, VarSet};

/// The `known` variables, and those of the plan on which all rows agree that agree on the known ones.
/// The variables of outer queries are known too.
pub fn determined(plan: &Plan, known: &VarSet) -> VarSet {
    let outer = free_vars(plan);
    let mut known = known.union(&outer);
    loop {
        let before = known.len();
        known = Dependencies { outer: &outer }.learn(plan, known);
        if known.len() == before {
            return known;
        }
    }
}

/// Whether a subquery has at most one row for each row of the outer query.
pub fn has_at_most_one_row(plan: &Plan) -> bool {
    let outer = free_vars(plan);
    let mut part = plan;
    loop {
        if part.key_proof(&outer).is_some() {
            return true;
        }
        match part.node() {
            Node::Distinct(_) => return part.vars().is_subset(&determined(part, &outer)),
            Node::Group { input, keys, .. } => {
                let known = determined(input, &outer);
                return keys.iter().all(|&key| known.contains(key));
            }
            Node::Filter { .. } if part.key_proof(&determined(part, &outer)).is_some() => return true,
            Node::Filter { input, .. }
            | Node::Project { input, .. }
            | Node::Window { input, .. }
            | Node::Order { input, .. }
            | Node::Slice { input, .. } => part = input,
            Node::Join(_) | Node::LeftJoin(_) => return part.key_proof(&determined(part, &outer)).is_some(),
            Node::Values { .. }
            | Node::Triple(_)
            | Node::Scan(_)
            | Node::Union(_)
            | Node::Closure(_)
            | Node::Recursion(_)
            | Node::LastRound(_) => return false,
        }
    }
}

struct Dependencies<'a> {
    outer: &'a VarSet,
}

impl Dependencies<'_> {
    /// One pass down the plan. What it learns may help another.
    fn learn(&self, plan: &Plan, mut known: VarSet) -> VarSet {
        if plan.key_proof(&known).is_some() {
            return known.union(plan.vars());
        }
        match plan.node() {
            Node::Filter { input, condition } => {
                learn_from_equalities(condition, &mut known);
                // A UNIQUE column is a key of the rows in which it is not NULL.
                for operand in input.operands() {
                    let bound = plan.non_null().intersection(operand.vars());
                    let is_bound = Expr::all(bound.iter().map(|var| Expr::from(var).bound()));
                    if operand.clone().filter(is_bound).key_proof(&known).is_some() {
                        known = known.union(operand.vars());
                    }
                }
                self.learn(input, known)
            }
            Node::Join(inputs) => {
                for input in inputs {
                    known = self.learn(input, known);
                }
                known
            }
            Node::LeftJoin(join) => self.learn_from_left_join(join, known),
            Node::Project { input, outputs } => self.learn_from_project(input, outputs, known),
            Node::Distinct(input)
            | Node::Window { input, .. }
            | Node::Order { input, .. }
            | Node::Slice { input, .. } => self.learn(input, known),
            Node::Values { .. }
            | Node::Triple(_)
            | Node::Scan(_)
            | Node::Union(_)
            | Node::Group { .. }
            | Node::Closure(_)
            | Node::Recursion(_)
            | Node::LastRound(_) => known,
        }
    }

    fn learn_from_project(&self, input: &Plan, outputs: &[(Var, Expr)], mut known: VarSet) -> VarSet {
        for (var, definition) in outputs {
            if known.contains(*var) {
                known.extend(definition.as_var());
            }
        }
        known = self.learn(input, known);
        for (var, definition) in outputs {
            if !definition.is_volatile() && definition.uses_only(&known) {
                known.insert(*var);
            }
        }
        known
    }

    fn learn_from_left_join(&self, join: &LeftJoin, known: VarSet) -> VarSet {
        let mut known = self.learn(&join.left, known);
        let deciding = join.condition.vars().difference(join.right.vars());
        let has_same_matches = !join.condition.is_volatile() && deciding.is_subset(&known);
        if let Some(flag) = join.flag {
            if has_same_matches {
                known.insert(flag);
            }
            return known;
        }

        // What holds of the right rows says nothing of the NULLs without a match, unless either all rows match or none.
        let tells_a_match = !known.intersection(join.right.vars()).is_disjoint(join.right.non_null());
        if !has_same_matches && !tells_a_match {
            return known;
        }
        let matches = join.right.clone().filter(join.condition.clone());
        let given = known.intersection(&join.left.vars().union(join.right.vars())).union(self.outer);
        let learnt = if has_same_matches { self.learn(&matches, given) } else { self.learn(&join.right, given) };
        known.union(&learnt.intersection(join.right.vars()))
    }
}

/// A variable that equals a known value is known.
fn learn_from_equalities(condition: &Expr, known: &mut VarSet) {
    for conjunct in condition.conjuncts() {
        let Some((a, b)) = conjunct.as_equality() else { continue };
        for (given, other) in [(a, b), (b, a)] {
            if !given.is_volatile() && given.uses_only(known) {
                known.extend(other.as_var());
            }
        }
    }
}
