//! Dropping the variables that nothing needs.

use super::expr::Expr;
use super::plan::{Node, Plan, Scan};
use super::variable::{Var, VarSet};

/// The variables that several of these plans have.
pub fn shared_vars(plans: &[Plan]) -> VarSet {
    let mut seen = VarSet::default();
    let mut shared = VarSet::default();
    for var in plans.iter().flat_map(|plan| plan.vars().iter()) {
        let is_new = seen.insert(var);
        if !is_new {
            shared.insert(var);
        }
    }
    shared
}

impl Plan {
    /// The variables that an operator needs from its inputs to give the `needed` ones.
    pub fn needed_below(&self, needed: &VarSet) -> VarSet {
        let mut below = match self.node() {
            Node::Project { .. } => VarSet::default(),
            Node::Group { keys, .. } => keys.iter().copied().collect(),
            Node::Join(inputs) => needed.union(&shared_vars(inputs)),
            Node::LeftJoin(join) => needed.union(&join.left.vars().intersection(join.right.vars())),
            Node::Values { .. }
            | Node::Triple(_)
            | Node::Scan(_)
            | Node::Filter { .. }
            | Node::Union(_)
            | Node::Distinct(_)
            | Node::Order { .. }
            | Node::Slice { .. }
            | Node::Closure(_)
            | Node::Window { .. }
            | Node::Recursion(_)
            | Node::LastRound(_) => needed.clone(),
        };
        for expr in self.node().exprs() {
            expr.visit_vars(&mut |var| {
                below.insert(var);
            });
        }
        below
    }

    /// A plan with the same rows, that has the `needed` variables of this one and drops others where it can.
    pub fn narrow(&self, needed: &VarSet) -> Self {
        if self.vars().is_subset(needed) {
            return self.clone();
        }
        match self.node() {
            Node::Scan(scan) => narrow_scan(scan, needed).unwrap_or_else(|| self.clone()),
            Node::Values { vars, rows } => narrow_values(vars, rows, needed),
            Node::Project { .. } => self.clone().keep(&self.vars().intersection(needed)),
            Node::Union(_) => {
                let kept = self.vars().intersection(needed);
                self.map_inputs(|branch| branch.clone().keep(&kept))
            }
            Node::Group { input, keys, aggregates } => {
                if aggregates.iter().all(|(var, _)| needed.contains(*var)) {
                    return self.clone();
                }
                let kept = aggregates.iter().filter(|(var, _)| needed.contains(*var));
                input.clone().group(keys.clone(), kept.cloned().collect())
            }
            Node::Window { input, calls } if calls.iter().any(|(var, _)| !needed.contains(*var)) => {
                let kept = calls.iter().filter(|(var, _)| needed.contains(*var));
                input.clone().window(kept.cloned().collect()).narrow(needed)
            }
            Node::Filter { .. }
            | Node::Join(_)
            | Node::LeftJoin(_)
            | Node::Window { .. }
            | Node::Order { .. }
            | Node::Slice { .. } => {
                let below = self.needed_below(needed);
                self.map_inputs(|input| input.narrow(&below))
            }
            // Dropping a variable of these operators would change which rows they give.
            Node::Triple(_) | Node::Distinct(_) | Node::Closure(_) | Node::Recursion(_) | Node::LastRound(_) => {
                self.clone()
            }
        }
    }
}

/// The scan without its needless columns. `None` if it has none.
fn narrow_scan(scan: &Scan, needed: &VarSet) -> Option<Plan> {
    // A variable that stands in two columns makes them equal.
    let is_repeated = |arg: &Expr| scan.args.iter().filter(|(_, other)| other == arg).count() > 1;
    let kept = scan.args.iter().filter(|(_, arg)| arg.uses_only(needed) || is_repeated(arg));
    let args: Vec<_> = kept.cloned().collect();
    if args.len() == scan.args.len() {
        return None;
    }
    Some(scan.with_args(args).into())
}

fn narrow_values(vars: &[Var], rows: &[Vec<Expr>], needed: &VarSet) -> Plan {
    let kept: Vec<usize> = (0..vars.len()).filter(|&at| needed.contains(vars[at])).collect();
    let kept_vars = kept.iter().map(|&at| vars[at]).collect();
    let kept_cells = |row: &Vec<Expr>| kept.iter().map(|&at| row[at].clone()).collect();
    Plan::values(kept_vars, rows.iter().map(kept_cells).collect())
}
