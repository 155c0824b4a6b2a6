//! What is derived once for each node and serves every rule: variables, nullability and shapes.

use crate::algebra::{AggregateFunction, Expr, Kind, Node, Op, Plan, Shape, Value, Var, VarSet};
use crate::diagnostic::{Result, limits};
use std::sync::{Arc, OnceLock};

#[derive(Debug)]
pub struct Properties {
    vars: VarSet,
    non_null: VarSet,
    size: usize,
    height: usize,
    is_set: OnceLock<bool>,
    origins: OnceLock<Vec<Option<Origins>>>,
}

/// One way in which a variable gets its values.
#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    Shape(Arc<Shape>),
    Value(Value),
    /// A column of facts. As IRIs, its values all come from these templates.
    Facts(Arc<[Arc<Shape>]>),
}

type Origins = Arc<[Origin]>;

impl Origin {
    pub fn may_meet(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Shape(a), Self::Shape(b)) => a.may_meet(b),
            (Self::Facts(namespaces), Self::Shape(shape)) | (Self::Shape(shape), Self::Facts(namespaces)) => {
                namespaces.iter().any(|namespace| namespace.may_meet(shape))
            }
            (Self::Facts(_), _) | (_, Self::Facts(_)) => true,
            _ => self == other,
        }
    }
}

impl Properties {
    pub fn derive(node: &Node) -> Self {
        let (vars, non_null) = vars_and_non_null(node);
        let size = node.inputs().fold(1usize, |size, input| size.saturating_add(input.size()));
        let height = 1 + node.inputs().map(Plan::height).max().unwrap_or(0);
        Self { vars, non_null, size, height, is_set: OnceLock::new(), origins: OnceLock::new() }
    }
}

fn vars_and_non_null(node: &Node) -> (VarSet, VarSet) {
    match node {
        Node::Values { vars, rows } => {
            let is_full = |at: usize| rows.iter().all(|row| row[at].is_non_null(&VarSet::default()));
            (vars.iter().copied().collect(), (0..vars.len()).filter(|&at| is_full(at)).map(|at| vars[at]).collect())
        }
        Node::Triple(quad) => {
            let vars: VarSet = quad.parts().filter_map(Expr::as_var).collect();
            (vars.clone(), vars)
        }
        Node::Scan(scan) => {
            let (mut vars, mut non_null) = (VarSet::default(), VarSet::default());
            for (column, var) in scan.args.iter().filter_map(|(column, arg)| Some((*column, arg.as_var()?))) {
                if !vars.insert(var) || !scan.table.columns[column].nullable {
                    non_null.insert(var);
                }
            }
            (vars, non_null)
        }
        Node::Filter { input, condition } => (input.vars().clone(), input.non_null().union(&condition.required_vars())),
        Node::Project { input, outputs } => {
            let non_null = outputs.iter().filter(|output| output.1.is_non_null(input.non_null()));
            (outputs.iter().map(|output| output.0).collect(), non_null.map(|output| output.0).collect())
        }
        Node::Join(inputs) => {
            let (mut vars, mut non_null) = (VarSet::default(), VarSet::default());
            for input in inputs {
                non_null.extend(input.vars().iter().filter(|&var| !vars.insert(var) || input.non_null().contains(var)));
            }
            (vars, non_null)
        }
        Node::LeftJoin(join) => match join.flag.map(|flag| VarSet::from_iter([flag])) {
            Some(flag) => (join.left.vars().union(&flag), join.left.non_null().union(&flag)),
            None => (join.left.vars().union(join.right.vars()), join.left.non_null().clone()),
        },
        Node::Union(inputs) => {
            let vars = inputs[0].vars();
            (vars.clone(), vars.filter(|var| inputs.iter().all(|input| input.non_null().contains(var))))
        }
        Node::Distinct(input) | Node::Order { input, .. } | Node::Slice { input, .. } => {
            (input.vars().clone(), input.non_null().clone())
        }
        Node::Group { input, keys, aggregates } => {
            let counts = aggregates.iter().filter(|(_, aggregate)| aggregate.function == AggregateFunction::Count);
            let non_null =
                keys.iter().copied().filter(|&key| input.non_null().contains(key)).chain(counts.map(|count| count.0));
            (keys.iter().copied().chain(aggregates.iter().map(|aggregate| aggregate.0)).collect(), non_null.collect())
        }
        Node::Closure(closure) => {
            let may_become_null = |var| {
                closure
                    .end
                    .iter()
                    .zip(&closure.to)
                    .any(|(end, to)| *end == var && !closure.step.non_null().contains(*to))
            };
            (closure.start.vars().clone(), closure.start.non_null().filter(|var| !may_become_null(var)))
        }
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

    /// Whether no row appears twice.
    pub fn is_set(&self) -> bool {
        *self.properties().is_set.get_or_init(|| self.key_proof(self.vars()).is_some())
    }

    /// Every way in which the variable gets a value other than NULL, where that is known.
    pub fn origins(&self, var: Var) -> Option<&Origins> {
        let known = &self.properties().origins;
        if known.get().is_none() {
            // This recurses down the plan, and `get_or_init` with `collect` would triple the frames of each level.
            let mut all = Vec::with_capacity(self.vars().len());
            for var in self.vars().iter() {
                all.push(derive_origins(self, var));
            }
            _ = known.set(all);
        }
        known.get()?[self.vars().iter().position(|other| other == var)?].as_ref()
    }

    /// Whether no row of this plan agrees with a row of the other on these variables.
    pub fn is_disjoint_from(&self, other: &Self, vars: &VarSet) -> bool {
        vars.iter().any(|var| {
            (self.non_null().contains(var) || other.non_null().contains(var))
                && matches!((self.origins(var), other.origins(var)), (Some(a), Some(b)) if !may_meet(a, b))
        })
    }
}

pub fn may_meet(these: &[Origin], those: &[Origin]) -> bool {
    these.iter().any(|one| those.iter().any(|other| one.may_meet(other)))
}

fn merge(each: impl Iterator<Item = Option<Origins>>) -> Option<Origins> {
    let mut all = Vec::new();
    for origins in each {
        for origin in origins?.iter() {
            if !all.contains(origin) {
                all.push(origin.clone());
            }
        }
        // Comparing lists is quadratic, so long ones count as unknown.
        if all.len() > 256 {
            return None;
        }
    }
    Some(all.into())
}

fn origins_of(expr: &Expr, input: Option<&Plan>) -> Option<Origins> {
    match expr {
        Expr::Var(var) => input?.origins(*var).cloned(),
        Expr::Value(value) => Some(Arc::new([Origin::Value(value.clone())])),
        Expr::Null(_) => Some(Arc::new([])),
        Expr::Call(call) => match &call.op {
            Op::Term(shape) => {
                let is_whole_iri = shape.kind == Kind::Iri && shape.template.is_value();
                let of_column = is_whole_iri.then(|| origins_of(&call.args[0], input)).flatten();
                let of_facts = of_column.filter(|all| all.iter().all(|origin| matches!(origin, Origin::Facts(_))));
                Some(of_facts.unwrap_or_else(|| Arc::new([Origin::Shape(Arc::clone(shape))])))
            }
            Op::OneOf => merge(call.args.chunks(2).map(|case| origins_of(&case[1], input))),
            Op::Coalesce => merge(call.args.iter().map(|arg| origins_of(arg, input))),
            _ => None,
        },
    }
}

fn derive_origins(plan: &Plan, var: Var) -> Option<Origins> {
    match plan.node() {
        Node::Values { vars, rows } => {
            let at = vars.iter().position(|&other| other == var)?;
            merge(rows.iter().map(|row| origins_of(&row[at], None)))
        }
        Node::Project { input, outputs } => origins_of(&outputs.iter().find(|output| output.0 == var)?.1, Some(input)),
        Node::Union(inputs) => merge(inputs.iter().map(|input| input.origins(var).cloned())),
        Node::Join(inputs) => {
            inputs.iter().filter_map(|input| input.origins(var)).min_by_key(|origins| origins.len()).cloned()
        }
        Node::Closure(closure) => match closure.end.iter().position(|&end| end == var) {
            Some(at) => {
                merge([closure.start.origins(var).cloned(), closure.step.origins(closure.to[at]).cloned()].into_iter())
            }
            None => closure.start.origins(var).cloned(),
        },
        Node::Scan(scan) => Some(Arc::new([Origin::Facts(scan.namespaces(var, &Expr::TRUE)?)])),
        Node::Filter { input, condition } => {
            let of_facts = input.operands().iter().find_map(|operand| operand.as_scan()?.namespaces(var, condition));
            of_facts.map_or_else(|| input.origins(var).cloned(), |found| Some(Arc::new([Origin::Facts(found)])))
        }
        Node::Group { keys, .. } if !keys.contains(&var) => None,
        Node::LeftJoin(join) if join.flag == Some(var) => None,
        _ => plan.inputs().find(|input| input.vars().contains(var))?.origins(var).cloned(),
    }
}
