//! Dropping the variables that nothing needs.

use crate::algebra::{Expr, Node, Plan, VarSet};

/// The variables that several of these plans have.
pub fn shared_vars(plans: &[Plan]) -> VarSet {
    let mut seen = VarSet::default();
    plans.iter().flat_map(|plan| plan.vars().iter()).filter(|&var| !seen.insert(var)).collect()
}

impl Plan {
    /// The variables that an operator needs from its inputs to give these.
    pub fn needed_below(&self, needed: &VarSet) -> VarSet {
        let mut below = match self.node() {
            Node::Project { .. } => VarSet::default(),
            Node::Group { keys, .. } => keys.iter().copied().collect(),
            Node::Join(inputs) => needed.union(&shared_vars(inputs)),
            Node::LeftJoin(join) => needed.union(&join.left.vars().intersection(join.right.vars())),
            _ => needed.clone(),
        };
        self.node().exprs().into_iter().for_each(|expr| expr.visit_vars(&mut |var| _ = below.insert(var)));
        below
    }

    /// A plan that has at least the needed ones of its variables.
    pub fn narrow(&self, needed: &VarSet) -> Self {
        if self.vars().is_subset(needed) {
            return self.clone();
        }
        match self.node() {
            Node::Scan(scan) => {
                let is_used =
                    |arg: &Expr| arg.uses_only(needed) || scan.args.iter().filter(|other| other.1 == *arg).count() > 1;
                let args: Vec<_> = scan.args.iter().filter(|arg| is_used(&arg.1)).cloned().collect();
                if args.len() == scan.args.len() { self.clone() } else { scan.with_args(args).into() }
            }
            Node::Values { vars, rows } => {
                let kept: Vec<usize> = (0..vars.len()).filter(|&at| needed.contains(vars[at])).collect();
                Self::values(
                    kept.iter().map(|&at| vars[at]).collect(),
                    rows.iter().map(|row| kept.iter().map(|&at| row[at].clone()).collect()).collect(),
                )
            }
            Node::Project { .. } => self.clone().keep(&self.vars().intersection(needed)),
            Node::Union(_) => self.map_inputs(|branch| branch.clone().keep(&self.vars().intersection(needed))),
            Node::Group { input, keys, aggregates }
                if aggregates.iter().any(|aggregate| !needed.contains(aggregate.0)) =>
            {
                input.clone().group(
                    keys.clone(),
                    aggregates.iter().filter(|aggregate| needed.contains(aggregate.0)).cloned().collect(),
                )
            }
            Node::Filter { .. } | Node::Join(_) | Node::LeftJoin(_) | Node::Order { .. } | Node::Slice { .. } => {
                let below = self.needed_below(needed);
                self.map_inputs(|input| input.narrow(&below))
            }
            _ => self.clone(),
        }
    }
}
