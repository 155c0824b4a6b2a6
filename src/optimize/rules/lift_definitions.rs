//! Moves definitions above filters, joins, orders and slices.
//!
//! Before: `project(?x := :student/{a}, A) ⋈ project(?x := :student/{b}, B)`
//! After:  `project(?x := :student/{a}, filter(:student/{a} = :student/{b}, A ⋈ B))`
//!
//! From the right of a left join, a definition must become NULL where there is no match.

use crate::algebra::{
    Expr, LeftJoin, Node, Plan, Printer, SortKey, Substitution, Var, VarSet, Variables, null_without_match,
};
use crate::optimize::block::{others, vars_of};
use crate::optimize::rule::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "lift-definitions",
    explanation: "Moves the building of terms upwards, so that the operators below work on columns.",
    is_eager: false,
    apply,
};

type Definitions = Vec<(Var, Expr)>;

/// A projection, taken apart so that its definitions can be applied further up.
struct OpenedProjection {
    body: Plan,
    /// The outputs that are more than a variable passed through.
    definitions: Definitions,
}

impl OpenedProjection {
    fn unchanged(plan: &Plan) -> Self {
        Self { body: plan.clone(), definitions: Vec::new() }
    }

    /// Renames a variable of the body.
    fn rename(&mut self, old: Var, new: Var) {
        self.body = self.body.rename_var(old, new);
        for (_, expr) in &mut self.definitions {
            *expr = expr.replace_vars(&|var| if var == old { Some(new.into()) } else { None });
        }
    }
}

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let lifted = match plan.node() {
        Node::Filter { input, condition } => {
            let (body, outputs) = projection(input)?;
            let definitions: Substitution = outputs.iter().cloned().collect();
            body.clone().filter(condition.substitute(&definitions)).project(outputs.to_vec())
        }
        Node::Order { input, keys } => {
            let (body, outputs) = projection(input)?;
            let definitions: Substitution = outputs.iter().cloned().collect();
            let keys = keys.iter().map(|key| SortKey { expr: key.expr.substitute(&definitions), ..*key });
            body.clone().order(keys.collect()).project(outputs.to_vec())
        }
        Node::Slice { input, .. } => {
            let (body, outputs) = projection(input)?;
            plan.with_inputs(vec![body.clone()]).project(outputs.to_vec())
        }
        Node::Join(inputs) => above_join(plan, inputs, context.names)?,
        Node::LeftJoin(join) => above_left_join(plan, join, context.names)?,
        _ => return None,
    };
    context.because(|printer| reason(printer, plan));
    Some(lifted)
}

fn reason(printer: &Printer, plan: &Plan) -> String {
    let mut defined = VarSet::default();
    for (_, outputs) in plan.inputs().filter_map(projection) {
        for (var, expr) in outputs {
            if expr.as_var() != Some(*var) {
                defined.insert(*var);
            }
        }
    }
    if defined.is_empty() {
        return "dropping columns can wait until after this operator".into();
    }
    format!("{} can be built after this operator", printer.vars(defined.iter()))
}

/// The input and the outputs of a projection whose definitions may be copied to where they are used.
fn projection(plan: &Plan) -> Option<(&Plan, &[(Var, Expr)])> {
    let Node::Project { input, outputs } = plan.node() else { return None };
    if !outputs.iter().all(|(_, expr)| expr.may_be_copied()) {
        return None;
    }
    Some((input, outputs))
}

/// Takes a projection apart. The variables that it hid are renamed where they would clash with `taken`.
fn open(plan: &Plan, taken: &VarSet, names: &mut Variables) -> OpenedProjection {
    let Some((input, outputs)) = projection(plan) else { return OpenedProjection::unchanged(plan) };
    let is_kept = |var: Var| outputs.contains(&(var, var.into()));
    let clashes = input.vars().filter(|var| !is_kept(var) && (taken.contains(var) || plan.vars().contains(var)));
    let copies: Vec<(Var, Var)> = clashes.iter().map(|var| (var, names.copy(var))).collect();
    let rename = |var: Var| match copies.iter().find(|(old, _)| *old == var) {
        Some(&(_, copy)) => copy,
        None => var,
    };

    let body = if copies.is_empty() { input.clone() } else { input.rename(&rename) };
    let mut definitions = Vec::new();
    for (var, expr) in outputs {
        if !is_kept(*var) {
            definitions.push((*var, expr.replace_vars(&|used| Some(rename(used).into()))));
        }
    }
    OpenedProjection { body, definitions }
}

/// Where two inputs have one variable, the join on it becomes an equality of its definitions.
fn above_join(plan: &Plan, inputs: &[Plan], names: &mut Variables) -> Option<Plan> {
    if inputs.iter().all(|input| projection(input).is_none()) {
        return None;
    }
    let mut bodies = inputs.to_vec();
    let mut lifted = Definitions::new();
    for at in 0..bodies.len() {
        let taken = vars_of(others(&bodies, at)).union(plan.vars());
        let opened = open(&bodies[at], &taken, names);
        bodies[at] = opened.body;
        lifted.extend(opened.definitions);
    }

    let remaining = vars_of(&bodies);
    let mut definitions = Substitution::default();
    let mut equalities = Vec::new();
    for (at, (var, expr)) in lifted.iter().enumerate() {
        // An earlier definition with the same template is the best partner, since the two can be compared by their
        // columns.
        let partner = definition_of_same_shape(&lifted[..at], *var, expr).or(definitions.get(var));
        if let Some(partner) = partner {
            equalities.push(partner.clone().equals(expr.clone()));
            continue;
        }
        if remaining.contains(*var) {
            equalities.push(Expr::from(*var).equals(expr.clone()));
        }
        definitions.insert(*var, expr.clone());
    }
    Some(Plan::join(bodies).filter(Expr::all(equalities)).define(plan.vars(), &definitions))
}

/// The first definition of `var` with the shape of `expr`. Two expressions without a shape count as alike.
fn definition_of_same_shape<'a>(definitions: &'a [(Var, Expr)], var: Var, expr: &Expr) -> Option<&'a Expr> {
    let shape = expr.as_term().map(|(shape, _)| shape);
    for (defined, other) in definitions {
        if *defined == var && other.as_term().map(|(shape, _)| shape) == shape {
            return Some(other);
        }
    }
    None
}

/// Whether the right side is a projection that can move. What marks a match has to stay on the right.
fn can_lift_right(join: &LeftJoin) -> bool {
    let Some((input, outputs)) = projection(&join.right) else { return false };
    let is_shared = |var: Var| join.left.vars().contains(var) && join.right.vars().contains(var);
    let has_witness = input.non_null().iter().any(|var| !is_shared(var));
    let is_marker = |(var, expr): &(Var, Expr)| *expr == Expr::TRUE && !join.left.vars().contains(*var);
    has_witness || join.flag.is_some() || !outputs.iter().any(is_marker)
}

fn above_left_join(plan: &Plan, join: &LeftJoin, names: &mut Variables) -> Option<Plan> {
    let lifts_right = can_lift_right(join);
    if projection(&join.left).is_none() && !lifts_right {
        return None;
    }
    let left = open(&join.left, &join.right.vars().union(plan.vars()), names);
    let mut right = if lifts_right {
        open(&join.right, &left.body.vars().union(plan.vars()), names)
    } else {
        OpenedProjection::unchanged(&join.right)
    };

    // The join on a variable that one side defines becomes an equality in the condition.
    let mut equalities = Vec::new();
    for (var, expr) in &left.definitions {
        if right.body.vars().contains(*var) {
            let copy = names.copy(*var);
            right.rename(*var, copy);
            equalities.push(expr.clone().equals(copy.into()));
        }
    }
    let mut definitions: Substitution = left.definitions.into_iter().collect();
    let mut optional = Definitions::new();
    for (var, expr) in right.definitions {
        if join.left.vars().contains(var) {
            equalities.push(Expr::from(var).substitute(&definitions).equals(expr));
        } else {
            optional.push((var, expr));
        }
    }
    let mut in_a_match = definitions.clone();
    in_a_match.extend(optional.iter().cloned());
    let condition = Expr::all(equalities).and(join.condition.substitute(&in_a_match));

    // EXISTS gives no variable of its right side.
    if join.flag.is_none() {
        for (var, expr) in optional {
            definitions.insert(var, null_without_match(&expr, &left.body, &mut right.body, names));
        }
    }
    let joined = Plan::left_join(LeftJoin { left: left.body, right: right.body, condition, flag: join.flag });
    Some(joined.define(plan.vars(), &definitions))
}
