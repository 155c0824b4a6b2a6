//! Partial evaluation of equalities.
//!
//! Before: `filter(a = b AND kind = 1, student(a, kind) ⋈ takes(b))`
//! After:  `student(a, 1) ⋈ takes(a)`

use crate::algebra::{Expr, Node, Plan, Substitution, Type, Var};
use crate::optimize::block::Block;
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "unify-equalities",
    explanation: "Turns equal columns into one variable, and a column that equals a constant into that constant.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Filter { condition, .. } = plan.node() else { return None };
    let is_simple = |expr: &Expr| matches!(expr, Expr::Var(_) | Expr::Value(_)) && expr.ty() != Type::Term;
    let equalities =
        condition.conjuncts().iter().filter_map(Expr::as_equality).filter(|(a, b)| is_simple(a) && is_simple(b));
    equalities.clone().next()?;
    let mut block = Block::of(plan);
    let mut substitution = Substitution::default();
    for (a, b) in equalities.clone().filter_map(|(a, b)| Some((a.as_var()?, b.as_var()?))) {
        let [a, b] = [a, b].map(|var| current(var, &substitution));
        // Within a subquery, two variables cannot simply become one.
        let has = |operand: &Plan, wanted: Var| operand.vars().iter().any(|var| current(var, &substitution) == wanted);
        if a != b
            && !block.operands.iter().any(|operand| operand.as_scan().is_none() && has(operand, a) && has(operand, b))
        {
            let (kept, gone) = (a.min(b), a.max(b));
            substitution
                .values_mut()
                .filter(|target| target.as_var() == Some(gone))
                .for_each(|target| *target = kept.into());
            substitution.insert(gone, kept.into());
        }
    }
    let mut kept_conditions = Vec::new();
    if substitution.is_empty() {
        for (var, constant) in equalities.filter_map(|(a, b)| Some((a.as_var()?, b.as_value().map(|_| b)?))) {
            if !substitution.contains_key(&var) && block.scans().any(|(at, _)| block.operands[at].vars().contains(var))
            {
                substitution.insert(var, constant.clone());
                let is_elsewhere =
                    block.operands.iter().any(|operand| operand.as_scan().is_none() && operand.vars().contains(var));
                kept_conditions.extend(is_elsewhere.then(|| Expr::from(var).equals(constant.clone())));
            }
        }
    }
    if substitution.is_empty() {
        return None;
    }
    context.because(|printer| {
        let each = plan
            .vars()
            .iter()
            .filter_map(|var| Some(format!("`{} = {}`", printer.var(var), printer.expr(substitution.get(&var)?))));
        format!("{} in every row", each.collect::<Vec<_>>().join(", "))
    });
    block.operands.iter_mut().for_each(|operand| *operand = substitute(operand, &substitution));
    block.substitute(&substitution);
    block.condition = block.condition.and(Expr::all(kept_conditions));
    Some(block.build())
}

fn current(var: Var, substitution: &Substitution) -> Var {
    substitution.get(&var).and_then(Expr::as_var).unwrap_or(var)
}

fn substitute(operand: &Plan, substitution: &Substitution) -> Plan {
    if let Some(scan) = operand.as_scan() {
        return scan.map_args(|arg| arg.substitute(substitution)).into();
    }
    let pairs: Vec<(Var, Var)> =
        operand.vars().iter().map(|var| (var, current(var, substitution))).filter(|(old, new)| old != new).collect();
    // Swapping cannot capture a hidden variable.
    let swap = |var| {
        pairs
            .iter()
            .find_map(|&(old, new)| if var == old { Some(new) } else { (var == new).then_some(old) })
            .unwrap_or(var)
    };
    if pairs.is_empty() { operand.clone() } else { operand.rename(&swap) }
}
