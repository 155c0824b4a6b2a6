//! Puts an equality into the scans, as a shared variable or as a constant.
//!
//! Before: `filter(a = b AND kind = 1, student(a, kind) ⋈ takes(b))`
//! After:  `student(a, 1) ⋈ takes(a)`

use crate::algebra::{Expr, Node, Plan, Printer, Substitution, Type, Var};
use crate::optimize::block::Block;
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "unify-equalities",
    explanation: "Turns equal columns into one variable, and a column that equals a constant into that constant.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let Node::Filter { condition, .. } = plan.node() else { return None };
    if !condition.conjuncts().iter().any(|conjunct| as_simple_equality(conjunct).is_some()) {
        return None;
    }

    // Equal variables are merged first. Constants are put in by a later firing, once no such variables are left.
    let mut block = Block::of(plan);
    let mut substitution = equal_variables(condition, &block);
    let mut for_subqueries = Vec::new();
    if substitution.is_empty() {
        substitution = constants(condition, &block, &mut for_subqueries);
    }
    if substitution.is_empty() {
        return None;
    }

    context.because(|printer| reason(printer, plan, &substitution));
    for operand in &mut block.operands {
        *operand = substitute(operand, &substitution);
    }
    block.substitute(&substitution);
    block.condition = block.condition.and(Expr::all(for_subqueries));
    Some(block.build())
}

/// The sides of an equality of variables or constants that are SQL values.
fn as_simple_equality(conjunct: &Expr) -> Option<(&Expr, &Expr)> {
    let is_simple = |expr: &Expr| matches!(expr, Expr::Var(_) | Expr::Value(_)) && expr.ty() != Type::Term;
    let (a, b) = conjunct.as_equality()?;
    if is_simple(a) && is_simple(b) { Some((a, b)) } else { None }
}

/// The operands that are not scans.
fn subqueries(block: &Block) -> impl Iterator<Item = &Plan> {
    block.operands.iter().filter(|operand| operand.as_scan().is_none())
}

/// Maps each variable that equals others to the least of them.
fn equal_variables(condition: &Expr, block: &Block) -> Substitution {
    let mut substitution = Substitution::default();
    for sides in condition.conjuncts().iter().filter_map(as_simple_equality) {
        let (Expr::Var(a), Expr::Var(b)) = sides else { continue };
        let a = current(*a, &substitution);
        let b = current(*b, &substitution);
        // Within a subquery, two variables cannot simply become one.
        let has = |operand: &Plan, wanted: Var| operand.vars().iter().any(|var| current(var, &substitution) == wanted);
        if a == b || subqueries(block).any(|subquery| has(subquery, a) && has(subquery, b)) {
            continue;
        }

        let kept = a.min(b);
        let gone = a.max(b);
        for target in substitution.values_mut() {
            if target.as_var() == Some(gone) {
                *target = kept.into();
            }
        }
        substitution.insert(gone, kept.into());
    }
    substitution
}

/// Maps each variable of a scan that equals a constant to that constant.
/// A subquery cannot take a constant for a variable, so `for_subqueries` gets the equalities that must stay.
fn constants(condition: &Expr, block: &Block, for_subqueries: &mut Vec<Expr>) -> Substitution {
    let mut substitution = Substitution::default();
    for (column, constant) in condition.conjuncts().iter().filter_map(as_simple_equality) {
        let Some(var) = column.as_var() else { continue };
        if constant.as_value().is_none() || substitution.contains_key(&var) {
            continue;
        }
        let is_in_a_scan = block.scans().any(|(at, _)| block.operands[at].vars().contains(var));
        if !is_in_a_scan {
            continue;
        }

        substitution.insert(var, constant.clone());
        if subqueries(block).any(|subquery| subquery.vars().contains(var)) {
            for_subqueries.push(Expr::from(var).equals(constant.clone()));
        }
    }
    substitution
}

fn reason(printer: &Printer, plan: &Plan, substitution: &Substitution) -> String {
    let mut equalities = Vec::new();
    for var in plan.vars().iter() {
        if let Some(value) = substitution.get(&var) {
            equalities.push(format!("`{} = {}`", printer.var(var), printer.expr(value)));
        }
    }
    format!("{} in every row", equalities.join(", "))
}

/// The variable that stands for `var` under the substitution.
fn current(var: Var, substitution: &Substitution) -> Var {
    substitution.get(&var).and_then(Expr::as_var).unwrap_or(var)
}

/// A scan takes variables and constants. A subquery only has its variables renamed.
fn substitute(operand: &Plan, substitution: &Substitution) -> Plan {
    if let Some(scan) = operand.as_scan() {
        return scan.map_args(|arg| arg.substitute(substitution)).into();
    }

    let mut renamings = Vec::new();
    for old in operand.vars().iter() {
        let new = current(old, substitution);
        if new != old {
            renamings.push((old, new));
        }
    }
    if renamings.is_empty() {
        return operand.clone();
    }
    // A new name may already occur inside the subquery, below a projection. Swapping the two keeps them apart there.
    operand.rename(&|var| swapped(var, &renamings))
}

fn swapped(var: Var, renamings: &[(Var, Var)]) -> Var {
    for &(old, new) in renamings {
        if var == old {
            return new;
        }
        if var == new {
            return old;
        }
    }
    var
}
