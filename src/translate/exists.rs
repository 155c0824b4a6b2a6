//! EXISTS, wherever an expression can stand. It becomes a left join that adds a flag for whether a row has a match.
//!
//! SPARQL substitutes each outer solution into the pattern. Mostly that is the same as matching the pattern alone and
//! comparing afterwards. Where it is not, as with a MINUS inside, the outer solutions are carried through the pattern.

use super::compatible::Compatible;
use super::translator::{Context, OuterSolutions, Translator};
use crate::algebra::{Builtin, Expr, LeftJoin, Op, Plan, Type, Var, VarSet};
use crate::diagnostic::Result;
use crate::sparql::Occurrences;
use spargebra::algebra::{Expression, GraphPattern};

/// A text that is never NULL, and equal exactly for rows that agree on these variables.
///
/// Each value follows its length, as in `2:ab1:c`, so that two values cannot run together.
pub fn identity(vars: &VarSet) -> Expr {
    let mut pieces = Vec::new();
    for var in vars.iter() {
        let text = if var.ty == Type::Term {
            Expr::call(Op::Sparql(Builtin::Identity), [var.into()], Type::Text)
        } else {
            Expr::from(var).cast(Type::Text)
        };
        let text = Expr::coalesce(vec![text, Expr::text("")], Type::Text);
        let length = Expr::call(Op::Length, [text.clone()], Type::Integer).cast(Type::Text);
        pieces.extend([length, Expr::text(":"), text]);
    }
    Expr::concat(pieces)
}

/// Whether matching the pattern with some variables fixed is the same as matching it freely and then comparing.
fn is_monotone(pattern: &GraphPattern) -> bool {
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        match pattern {
            GraphPattern::Bgp { .. } | GraphPattern::Path { .. } | GraphPattern::Values { .. } => {}
            GraphPattern::Join { left, right } | GraphPattern::Union { left, right } => {
                pending.extend([&**left, right])
            }
            GraphPattern::Graph { inner, .. } => pending.push(inner),
            _ => return false,
        }
    }
    true
}

impl Translator<'_> {
    /// Adds a flag to the plan that says whether the pattern has a match, and gives that flag.
    pub(super) fn exists(&mut self, pattern: &GraphPattern, plan: &mut Plan) -> Result<Expr> {
        self.check_height(plan)?;
        let flag = self.names.fresh("found", Type::Boolean);
        let correlated = self.mentioned_vars(pattern, plan);

        // A FILTER at the top of the pattern can be the condition of the join.
        let independent = match pattern {
            GraphPattern::Filter { expr, inner } => self.independent_exists(inner, Some(expr), plan, flag)?,
            _ => self.independent_exists(pattern, None, plan, flag)?,
        };
        *plan = match independent {
            Some(flagged) => flagged,
            None => self.correlated_exists(pattern, &correlated, plan, flag)?,
        };
        Ok(flag.into())
    }

    /// The variables of the outer plan that a pattern mentions.
    fn mentioned_vars(&self, pattern: &GraphPattern, outer: &Plan) -> VarSet {
        let occurrences = Occurrences::in_pattern(pattern);
        let mentioned = self.variables.iter().filter(|(name, _)| occurrences.count(name) > 0);
        let vars: VarSet = mentioned.map(|(_, var)| *var).collect();
        vars.intersection(outer.vars())
    }

    /// Matches the body alone, and compares afterwards. `None` if that would change the meaning, or if the condition
    /// needs columns of its own.
    fn independent_exists(
        &mut self,
        body: &GraphPattern,
        condition: Option<&Expression>,
        outer: &Plan,
        flag: Var,
    ) -> Result<Option<Plan>> {
        let is_independent = is_monotone(body) || self.mentioned_vars(body, outer).is_empty();
        if !is_independent {
            return Ok(None);
        }
        let right = self.within(self.context.graph_only(), |translator| translator.pattern(body))?;

        // A plan without rows tells the condition which variables there are, and shows whether it adds any.
        let scope = Plan::values(outer.vars().union(right.vars()).iter().collect(), Vec::new());
        let mut extended = scope.clone();
        let condition = match condition {
            Some(condition) => self.condition(condition, &mut extended)?,
            None => Expr::TRUE,
        };
        if !extended.is(&scope) {
            return Ok(None);
        }
        Ok(Some(Compatible::new(outer.clone(), right, self.names).exists(&condition, flag)))
    }

    /// Joins every part of the pattern with the distinct outer solutions, which stands for substituting them.
    fn correlated_exists(
        &mut self,
        pattern: &GraphPattern,
        correlated: &VarSet,
        outer: &Plan,
        flag: Var,
    ) -> Result<Plan> {
        let key = self.names.fresh("solution", Type::Text);
        let solutions = outer.clone().keep(correlated).distinct().extend([(key, identity(correlated))]);
        let inside =
            Context { graph: self.context.graph.clone(), outer: Some(OuterSolutions { plan: solutions, key }) };
        let carried = inside.carried();
        let matches = self.within(inside, |translator| translator.pattern(pattern))?;

        Ok(Plan::left_join(LeftJoin {
            left: outer.clone(),
            right: matches.keep(&carried),
            condition: identity(correlated).equals(key.into()),
            flag: Some(flag),
        }))
    }
}
