//! A plan seen as one SELECT: definitions over a condition over a join.

use crate::algebra::{Expr, Node, Plan, Scan, Substitution, Var, VarSet};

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
        let (outputs, body) = match plan.node() {
            Node::Project { input, outputs } => (outputs.clone(), input),
            _ => (plan.vars().iter().map(|var| (var, var.into())).collect(), plan),
        };
        let (join, condition) = body.split_filter();
        Self { outputs, condition, operands: join.operands().to_vec(), non_null: body.non_null().clone() }
    }

    /// The block, if it joins several operands.
    pub fn of_join(plan: &Plan) -> Option<Self> {
        let mut body = plan;
        if let Node::Project { input, .. } = body.node() {
            body = input;
        }
        if let Node::Filter { input, .. } = body.node() {
            body = input;
        }
        matches!(body.node(), Node::Join(_)).then(|| Self::of(plan))
    }

    pub fn scans(&self) -> impl Iterator<Item = (usize, &Scan)> + Clone {
        self.operands.iter().enumerate().filter_map(|(at, operand)| Some((at, operand.as_scan()?)))
    }

    pub fn output(&self, var: Var) -> Option<&Expr> {
        self.outputs.iter().find(|output| output.0 == var).map(|output| &output.1)
    }

    pub fn used_vars(&self) -> VarSet {
        let mut used = VarSet::default();
        self.outputs.iter().for_each(|output| output.1.visit_vars(&mut |var| _ = used.insert(var)));
        used
    }

    pub fn substitute(&mut self, substitution: &Substitution) {
        self.outputs.iter_mut().for_each(|output| output.1 = output.1.substitute(substitution));
        self.condition = self.condition.substitute(substitution);
    }

    /// A variable that a removed join kept from being NULL gets a check instead.
    pub fn build(self) -> Plan {
        let body = Plan::join(self.operands).filter(self.condition);
        let unchecked = self.non_null.intersection(body.vars()).difference(body.non_null());
        body.filter(Expr::all(unchecked.iter().map(|var| Expr::from(var).bound()))).project(self.outputs)
    }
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

/// A key on which two scans of one table have the same variables and constants.
pub fn common_key<'a>(a: &'a Scan, b: &Scan) -> Option<&'a [usize]> {
    let agrees = |&column: &usize| a.arg(column).is_some_and(|arg| Some(arg) == b.arg(column));
    (a.table.id == b.table.id).then(|| a.table.keys().find(|key| key.iter().all(agrees)))?
}

/// The names of the tables in a plan, for a reason.
pub fn tables(plan: &Plan) -> String {
    let mut names = indexmap::IndexSet::new();
    plan.visit(&mut |part| names.extend(part.as_scan().map(|scan| format!("`{}`", scan.table.name))));
    let more = if names.len() > 4 { " and others" } else { "" };
    if names.is_empty() { "constants".into() } else { names.into_iter().take(4).collect::<Vec<_>>().join(", ") + more }
}
