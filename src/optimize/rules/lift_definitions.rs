//! Moves definitions above filters, joins, orders and slices.
//!
//! Before: `project(?x := :student/{a}, A) ⋈ project(?x := :student/{b}, B)`
//! After:  `project(?x := :student/{a}, filter(:student/{a} = :student/{b}, A ⋈ B))`
//!
//! From the right of a left join, a definition must become NULL where there is no match.

use crate::algebra::{Expr, LeftJoin, Node, Plan, SortKey, Substitution, Var, VarSet, Variables, null_without_match};
use crate::optimize::block::{others, vars_of};
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "lift-definitions",
    explanation: "Moves the building of terms upwards, so that the operators below work on columns.",
    is_eager: false,
    apply,
};

type Definitions = Vec<(Var, Expr)>;

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let lifted = match plan.node() {
        Node::Filter { input, .. } | Node::Order { input, .. } | Node::Slice { input, .. } => {
            let (inner, outputs) = projection(input)?;
            let definitions: Substitution = outputs.iter().cloned().collect();
            let operator = match plan.node() {
                Node::Filter { condition, .. } => inner.clone().filter(condition.substitute(&definitions)),
                Node::Order { keys, .. } => inner.clone().order(
                    keys.iter().map(|key| SortKey { expr: key.expr.substitute(&definitions), ..*key }).collect(),
                ),
                _ => plan.with_inputs(vec![inner.clone()]),
            };
            operator.project(outputs.to_vec())
        }
        Node::Join(inputs) => join(plan, inputs, context.names)?,
        Node::LeftJoin(join) => left_join(plan, join, context.names)?,
        _ => return None,
    };
    context.because(|printer| {
        let defined = plan
            .inputs()
            .filter_map(projection)
            .flat_map(|(_, outputs)| outputs)
            .filter(|output| output.1.as_var() != Some(output.0));
        match defined.map(|output| output.0).collect::<VarSet>() {
            defined if defined.is_empty() => "dropping columns can wait until after this operator".into(),
            defined => format!("{} can be built after this operator", printer.vars(defined.iter())),
        }
    });
    Some(lifted)
}

fn projection(plan: &Plan) -> Option<(&Plan, &[(Var, Expr)])> {
    let Node::Project { input, outputs } = plan.node() else { return None };
    outputs.iter().all(|output| output.1.may_be_copied()).then_some((input, outputs))
}

/// The input of a projection and its true definitions, with the variables that it hid kept apart from `taken`.
fn open(plan: &Plan, taken: &VarSet, names: &mut Variables) -> (Plan, Definitions) {
    let Some((input, outputs)) = projection(plan) else { return (plan.clone(), Vec::new()) };
    let is_kept = |var: Var| outputs.contains(&(var, var.into()));
    let clashes = input.vars().filter(|var| !is_kept(var) && (taken.contains(var) || plan.vars().contains(var)));
    let fresh: Vec<(Var, Var)> = clashes.iter().map(|var| (var, names.copy(var))).collect();
    let rename = |var: Var| fresh.iter().find(|pair| pair.0 == var).map_or(var, |pair| pair.1);
    let definitions = outputs
        .iter()
        .filter(|output| !is_kept(output.0))
        .map(|(var, expr)| (*var, expr.replace_vars(&|var| Some(rename(var).into()))));
    (if fresh.is_empty() { input.clone() } else { input.rename(&rename) }, definitions.collect())
}

fn join(plan: &Plan, inputs: &[Plan], names: &mut Variables) -> Option<Plan> {
    inputs.iter().find_map(projection)?;
    let (mut opened, mut all) = (inputs.to_vec(), Definitions::new());
    for at in 0..opened.len() {
        let (input, definitions) = open(&opened[at], &vars_of(others(&opened, at)).union(plan.vars()), names);
        opened[at] = input;
        all.extend(definitions);
    }
    let remaining = vars_of(&opened);
    let (mut definitions, mut equalities) = (Substitution::default(), Vec::new());
    for (at, (var, expr)) in all.iter().cloned().enumerate() {
        // Two terms of one template are compared by their columns, which a third template would hide.
        let shape = |expr: &Expr| expr.as_term().map(|term| term.0.clone());
        let alike = all[..at].iter().find(|earlier| earlier.0 == var && shape(&earlier.1) == shape(&expr));
        match alike.map(|earlier| &earlier.1).or(definitions.get(&var)) {
            Some(first) => equalities.push(first.clone().equals(expr)),
            None => {
                equalities.extend(remaining.contains(var).then(|| Expr::from(var).equals(expr.clone())));
                definitions.insert(var, expr);
            }
        }
    }
    Some(Plan::join(opened).filter(Expr::all(equalities)).define(plan.vars(), &definitions))
}

fn left_join(plan: &Plan, join: &LeftJoin, names: &mut Variables) -> Option<Plan> {
    // What marks a match has to stay on the right.
    let is_marker =
        |(var, expr): &(Var, Expr)| *expr == Expr::TRUE && !join.left.vars().contains(*var) && join.flag.is_none();
    let lifts_right = projection(&join.right).is_some_and(|(input, outputs)| {
        let has_witness =
            input.non_null().iter().any(|var| !join.left.vars().contains(var) || !join.right.vars().contains(var));
        has_witness || !outputs.iter().any(is_marker)
    });
    if projection(&join.left).is_none() && !lifts_right {
        return None;
    }
    let (left, from_left) = open(&join.left, &join.right.vars().union(plan.vars()), names);
    let (mut right, mut from_right) = if lifts_right {
        open(&join.right, &left.vars().union(plan.vars()), names)
    } else {
        (join.right.clone(), Vec::new())
    };
    let mut equalities = Vec::new();
    for (var, expr) in &from_left {
        if right.vars().contains(*var) {
            let copy = names.copy(*var);
            right = right.rename_var(*var, copy);
            from_right.iter_mut().for_each(|definition| {
                definition.1 = definition.1.replace_vars(&|other| (other == *var).then(|| copy.into()))
            });
            equalities.push(expr.clone().equals(copy.into()));
        }
    }
    let mut definitions: Substitution = from_left.into_iter().collect();
    let (shared, own): (Definitions, Definitions) =
        from_right.into_iter().partition(|definition| join.left.vars().contains(definition.0));
    equalities.extend(shared.into_iter().map(|(var, expr)| Expr::from(var).substitute(&definitions).equals(expr)));
    let matched: Substitution = definitions.clone().into_iter().chain(own.clone()).collect();
    let condition = Expr::all(equalities).and(join.condition.substitute(&matched));
    for (var, expr) in own.into_iter().filter(|_| join.flag.is_none()) {
        definitions.insert(var, null_without_match(&expr, &left, &mut right, names));
    }
    Some(Plan::left_join(LeftJoin { left, right, condition, flag: join.flag }).define(plan.vars(), &definitions))
}
