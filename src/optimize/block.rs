//! A plan seen as one SELECT: definitions over a condition over a join.

use crate::algebra::{Expr, Node, Plan, Scan, Substitution, Var, VarSet};

/// How many tables a reason names.
const NAMED_TABLES: usize = 4;

/// The parts of `SELECT outputs FROM operands WHERE condition`.
///
/// Any plan is a block: a lone scan has itself as its operand, `TRUE` as its condition, and its variables as outputs.
/// A rule takes a plan apart with [`Block::of`], changes the parts, and puts it together with [`Block::build`].
#[derive(Clone)]
pub struct Block {
    pub outputs: Vec<(Var, Expr)>,
    pub condition: Expr,
    pub operands: Vec<Plan>,
    /// The variables of the operands that are not NULL in any row of the block.
    pub non_null: VarSet,
}

impl Block {
    pub fn of(plan: &Plan) -> Self {
        let outputs = match plan.node() {
            Node::Project { outputs, .. } => outputs.clone(),
            _ => plan.vars().iter().map(|var| (var, var.into())).collect(),
        };
        let body = under_projection(plan);
        let (join, condition) = body.split_filter();
        Self { outputs, condition, operands: join.operands().to_vec(), non_null: body.non_null().clone() }
    }

    /// The block, if it joins several operands.
    pub fn of_join(plan: &Plan) -> Option<Self> {
        let mut body = under_projection(plan);
        if let Node::Filter { input, .. } = body.node() {
            body = input;
        }
        let Node::Join(_) = body.node() else { return None };
        Some(Self::of(plan))
    }

    /// The operands that are scans, each with its position.
    pub fn scans(&self) -> impl Iterator<Item = (usize, &Scan)> + Clone {
        scans_among(&self.operands)
    }

    /// The definition of an output variable.
    pub fn output(&self, var: Var) -> Option<&Expr> {
        definition_of(&self.outputs, var)
    }

    /// The variables of the operands that the outputs read.
    pub fn used_vars(&self) -> VarSet {
        let mut used = VarSet::default();
        for (_, expr) in &self.outputs {
            expr.visit_vars(&mut |var| {
                used.insert(var);
            });
        }
        used
    }

    /// Substitutes in the outputs and in the condition, but not in the operands.
    pub fn substitute(&mut self, substitution: &Substitution) {
        for (_, expr) in &mut self.outputs {
            *expr = expr.substitute(substitution);
        }
        self.condition = self.condition.substitute(substitution);
    }

    /// The block as a plan. A variable that a removed join kept from being NULL gets a check instead.
    pub fn build(self) -> Plan {
        let body = Plan::join(self.operands).filter(self.condition);
        let unchecked = self.non_null.intersection(body.vars()).difference(body.non_null());
        body.filter(all_bound(&unchecked)).project(self.outputs)
    }
}

/// The input of a projection, or else the plan itself.
pub fn under_projection(plan: &Plan) -> &Plan {
    if let Node::Project { input, .. } = plan.node() { input } else { plan }
}

/// What the outputs of a projection define a variable as.
pub fn definition_of(outputs: &[(Var, Expr)], var: Var) -> Option<&Expr> {
    let (_, expr) = outputs.iter().find(|(defined, _)| *defined == var)?;
    Some(expr)
}

/// The condition that none of the variables is NULL.
pub fn all_bound(vars: &VarSet) -> Expr {
    Expr::all(vars.iter().map(|var| Expr::from(var).bound()))
}

/// The plans that are scans, each with its position.
pub fn scans_among(plans: &[Plan]) -> impl Iterator<Item = (usize, &Scan)> + Clone {
    plans.iter().enumerate().filter_map(|(at, plan)| Some((at, plan.as_scan()?)))
}

/// All plans but one.
pub fn others(plans: &[Plan], except: usize) -> impl Iterator<Item = &Plan> + Clone {
    plans.iter().enumerate().filter(move |(at, _)| *at != except).map(|(_, plan)| plan)
}

pub fn vars_of<'a>(plans: impl IntoIterator<Item = &'a Plan>) -> VarSet {
    plans.into_iter().flat_map(|plan| plan.vars().iter()).collect()
}

/// The plans with one of them replaced.
pub fn replaced(plans: &[Plan], at: usize, replacement: Plan) -> Vec<Plan> {
    let mut plans = plans.to_vec();
    plans[at] = replacement;
    plans
}

/// A key on which two scans of one table have the same variables and constants, so that they read the same row.
pub fn common_key<'a>(a: &'a Scan, b: &Scan) -> Option<&'a [usize]> {
    if a.table.id != b.table.id {
        return None;
    }
    let agrees = |&column: &usize| a.arg(column).is_some_and(|arg| Some(arg) == b.arg(column));
    a.table.keys().find(|key| key.iter().all(agrees))
}

/// The names of the tables in a plan, for a reason.
pub fn tables(plan: &Plan) -> String {
    let mut names = indexmap::IndexSet::new();
    plan.visit(&mut |part| {
        if let Some(scan) = part.as_scan() {
            names.insert(format!("`{}`", scan.table.name));
        }
    });
    if names.is_empty() {
        return "constants".into();
    }

    let more = if names.len() > NAMED_TABLES { " and others" } else { "" };
    let named: Vec<String> = names.into_iter().take(NAMED_TABLES).collect();
    named.join(", ") + more
}
