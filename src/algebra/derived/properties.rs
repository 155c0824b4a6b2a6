//! What is derived once for each node and serves every rule: its variables, which are never NULL, and its size.

use super::origins::OriginCache;
use crate::algebra::tree::{
    Aggregate, AggregateFunction, Closure, Expr, LeftJoin, Node, Plan, Scan, Var, VarSet, WindowCall,
};
use crate::diagnostic::{Result, limits};
use std::sync::OnceLock;

/// What each plan keeps beside its operator. The costly parts are derived at their first use.
#[derive(Debug)]
pub struct Properties {
    vars: VarSet,
    non_null: VarSet,
    size: usize,
    height: usize,
    is_set: OnceLock<bool>,
    pub(super) origins: OriginCache,
}

impl Properties {
    /// Derives the properties of an operator from those of its inputs.
    pub fn derive(node: &Node) -> Self {
        let Columns { vars, non_null } = Columns::of(node);
        let mut size: usize = 1;
        let mut height = 1;
        for input in node.inputs() {
            size = size.saturating_add(input.size());
            height = height.max(input.height() + 1);
        }
        Self { vars, non_null, size, height, is_set: OnceLock::new(), origins: OriginCache::default() }
    }
}

/// The variables of an operator, and the ones among them that are never NULL.
#[derive(Default)]
struct Columns {
    vars: VarSet,
    non_null: VarSet,
}

impl Columns {
    fn of(node: &Node) -> Self {
        match node {
            Node::Values { vars, rows } => Self::of_values(vars, rows),
            Node::Triple(quad) => {
                let vars: VarSet = quad.parts().filter_map(Expr::as_var).collect();
                Self { non_null: vars.clone(), vars }
            }
            Node::Scan(scan) => Self::of_scan(scan),
            Node::Filter { input, condition } => {
                let non_null = input.non_null().union(&condition.required_vars());
                Self { vars: input.vars().clone(), non_null }
            }
            Node::Project { input, outputs } => {
                let never_null = outputs.iter().filter(|(_, expr)| expr.is_non_null(input.non_null()));
                Self {
                    vars: outputs.iter().map(|(var, _)| *var).collect(),
                    non_null: never_null.map(|(var, _)| *var).collect(),
                }
            }
            Node::Join(inputs) => Self::of_join(inputs),
            Node::LeftJoin(join) => Self::of_left_join(join),
            Node::Union(inputs) => {
                let vars = inputs[0].vars().clone();
                let non_null = vars.filter(|var| inputs.iter().all(|input| input.non_null().contains(var)));
                Self { vars, non_null }
            }
            Node::Distinct(input) | Node::Order { input, .. } | Node::Slice { input, .. } => {
                Self { vars: input.vars().clone(), non_null: input.non_null().clone() }
            }
            Node::Group { input, keys, aggregates } => Self::of_group(input, keys, aggregates),
            Node::Closure(closure) => Self::of_closure(closure),
            Node::Window { input, calls } => Self::of_window(input, calls),
            Node::Recursion(recursion) => {
                let non_null = recursion.start.non_null().intersection(recursion.step.non_null());
                Self { vars: recursion.start.vars().clone(), non_null }
            }
            Node::LastRound(vars) => Self { vars: vars.iter().copied().collect(), non_null: VarSet::default() },
        }
    }

    fn of_values(vars: &[Var], rows: &[Vec<Expr>]) -> Self {
        let is_full = |at: &usize| rows.iter().all(|row| row[*at].is_non_null(&VarSet::default()));
        let full_columns = (0..vars.len()).filter(is_full);
        Self { vars: vars.iter().copied().collect(), non_null: full_columns.map(|at| vars[at]).collect() }
    }

    fn of_scan(scan: &Scan) -> Self {
        let mut columns = Self::default();
        for (column, arg) in &scan.args {
            let Some(var) = arg.as_var() else { continue };
            // One variable in two columns says that they are equal, which rules out NULL.
            let is_repeated = !columns.vars.insert(var);
            if is_repeated || !scan.table.columns[*column].nullable {
                columns.non_null.insert(var);
            }
        }
        columns
    }

    fn of_join(inputs: &[Plan]) -> Self {
        let mut columns = Self::default();
        for input in inputs {
            for var in input.vars().iter() {
                let is_shared = !columns.vars.insert(var);
                if is_shared || input.non_null().contains(var) {
                    columns.non_null.insert(var);
                }
            }
        }
        columns
    }

    fn of_left_join(join: &LeftJoin) -> Self {
        let left = &join.left;
        let Some(flag) = join.flag else {
            return Self { vars: left.vars().union(join.right.vars()), non_null: left.non_null().clone() };
        };
        let flag = VarSet::from_iter([flag]);
        Self { vars: left.vars().union(&flag), non_null: left.non_null().union(&flag) }
    }

    fn of_group(input: &Plan, keys: &[Var], aggregates: &[(Var, Aggregate)]) -> Self {
        let mut vars: VarSet = keys.iter().copied().collect();
        let mut non_null = vars.intersection(input.non_null());
        for (var, aggregate) in aggregates {
            vars.insert(*var);
            if aggregate.function == AggregateFunction::Count {
                non_null.insert(*var);
            }
        }
        Self { vars, non_null }
    }

    fn of_window(input: &Plan, calls: &[(Var, WindowCall)]) -> Self {
        let mut columns = Self { vars: input.vars().clone(), non_null: input.non_null().clone() };
        for (var, call) in calls {
            columns.vars.insert(*var);
            if call.function.counts_rows() {
                columns.non_null.insert(*var);
            }
        }
        columns
    }

    fn of_closure(closure: &Closure) -> Self {
        let may_become_null = |var| {
            let mut moves = closure.end.iter().zip(&closure.to);
            moves.any(|(end, to)| *end == var && !closure.step.non_null().contains(*to))
        };
        let non_null = closure.start.non_null().filter(|var| !may_become_null(var));
        Self { vars: closure.start.vars().clone(), non_null }
    }
}

impl Plan {
    pub fn vars(&self) -> &VarSet {
        &self.properties().vars
    }

    /// The variables that are bound in every row.
    pub fn non_null(&self) -> &VarSet {
        &self.properties().non_null
    }

    /// The number of operators.
    pub fn size(&self) -> usize {
        self.properties().size
    }

    /// The most operators on a way from here down to a leaf.
    pub fn height(&self) -> usize {
        self.properties().height
    }

    /// Refuses a plan that a walk would not have the stack for.
    pub fn check_height(&self) -> Result<()> {
        if self.height() <= limits::PLAN_HEIGHT {
            return Ok(());
        }
        let problem = format!("the plan grows to more than {} operators above each other", limits::PLAN_HEIGHT);
        Err(limits::exceeded(problem).hint("each EXISTS, OPTIONAL, MINUS and outer join adds to that").into())
    }

    /// Whether it can be proved that no row appears twice.
    pub fn is_set(&self) -> bool {
        *self.properties().is_set.get_or_init(|| self.key_proof(self.vars()).is_some())
    }
}
