//! EXISTS, wherever an expression can stand.

use super::Translator;
use super::compatible::Compatible;
use super::context::Context;
use crate::algebra::{Builtin, Expr, LeftJoin, Op, Plan, Type, VarSet};
use crate::diagnostic::Result;
use crate::sparql::Occurrences;
use spargebra::algebra::GraphPattern;

/// A text that is never NULL, and equal exactly for rows that agree on these variables.
pub fn identity(vars: &VarSet) -> Expr {
    Expr::concat(vars.iter().flat_map(|var| {
        let text = if var.ty == Type::Term {
            Expr::call(Op::Sparql(Builtin::Identity), [var.into()], Type::Text)
        } else {
            Expr::from(var).cast(Type::Text)
        };
        let text = Expr::coalesce(vec![text, Expr::text("")], Type::Text);
        [Expr::call(Op::Length, [text.clone()], Type::Integer).cast(Type::Text), Expr::text(":"), text]
    }))
}

/// Whether matching the pattern with some variables fixed is the same as matching it freely and then comparing.
fn is_monotone(pattern: &GraphPattern) -> bool {
    let mut open = vec![pattern];
    while let Some(pattern) = open.pop() {
        match pattern {
            GraphPattern::Bgp { .. } | GraphPattern::Path { .. } | GraphPattern::Values { .. } => {}
            GraphPattern::Join { left, right } | GraphPattern::Union { left, right } => open.extend([&**left, right]),
            GraphPattern::Graph { inner, .. } => open.push(inner),
            _ => return false,
        }
    }
    true
}

impl Translator<'_> {
    /// Adds a flag to the plan, and gives that.
    pub(super) fn exists(&mut self, pattern: &GraphPattern, plan: &mut Plan) -> Result<Expr> {
        self.check_height(plan)?;
        let flag = self.names.fresh("found", Type::Boolean);
        let (body, condition) =
            if let GraphPattern::Filter { expr, inner } = pattern { (&**inner, Some(expr)) } else { (pattern, None) };
        let outer_vars_of = |pattern| {
            let mentioned = Occurrences::in_pattern(pattern);
            let vars: VarSet =
                self.variables.iter().filter(|(name, _)| mentioned.count(name) > 0).map(|(_, var)| *var).collect();
            vars.intersection(plan.vars())
        };
        let (correlated, is_independent) =
            (outer_vars_of(pattern), is_monotone(body) || outer_vars_of(body).is_empty());
        let alone = Context { outer: None, ..self.context.clone() };
        if is_independent {
            let right = self.within(alone.clone(), |translator| translator.pattern(body))?;
            let both = Plan::values(plan.vars().union(right.vars()).iter().collect(), Vec::new());
            let mut extended = both.clone();
            let condition = condition.map_or(Ok(Expr::TRUE), |condition| self.condition(condition, &mut extended))?;
            if extended.is(&both) {
                *plan = Compatible::new(plan.clone(), right, self.names).exists(&condition, flag);
                return Ok(flag.into());
            }
        }
        // Every part of the pattern is joined with the distinct outer solutions, which stands for substituting them.
        let key = self.names.fresh("solution", Type::Text);
        let outer = plan.clone().keep(&correlated).distinct().extend([(key, identity(&correlated))]);
        let right = self
            .within(Context { outer: Some((outer, key)), ..alone.clone() }, |translator| translator.pattern(pattern))?;
        let right = right.keep(&alone.carried().union(&[key].into_iter().collect()));
        *plan = Plan::left_join(LeftJoin {
            left: plan.clone(),
            right,
            condition: identity(&correlated).equals(key.into()),
            flag: Some(flag),
        });
        Ok(flag.into())
    }
}
