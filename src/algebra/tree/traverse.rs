//! Walking and rebuilding plans.

use super::expr::Expr;
use super::plan::{Closure, LeftJoin, Node, Plan, Recursion, Scan};
use super::sort_key::SortKey;
use super::variable::{Var, Variables};
use rustc_hash::FxHashMap;

impl Node {
    /// The plans that this operator reads, from left to right.
    pub fn inputs(&self) -> impl Iterator<Item = &Plan> {
        let (first, last): (&[Plan], Option<&Plan>) = match self {
            Self::Values { .. } | Self::Triple(_) | Self::Scan(_) | Self::LastRound(_) => (&[], None),
            Self::Join(inputs) | Self::Union(inputs) => (inputs, None),
            Self::LeftJoin(join) => (std::slice::from_ref(&join.left), Some(&join.right)),
            Self::Closure(closure) => (std::slice::from_ref(&closure.start), Some(&closure.step)),
            Self::Recursion(recursion) => (std::slice::from_ref(&recursion.start), Some(&recursion.step)),
            Self::Filter { input, .. }
            | Self::Window { input, .. }
            | Self::Project { input, .. }
            | Self::Distinct(input)
            | Self::Group { input, .. }
            | Self::Order { input, .. }
            | Self::Slice { input, .. } => (&[], Some(input)),
        };
        first.iter().chain(last)
    }

    /// The expressions that this operator evaluates over the rows of its inputs.
    pub fn exprs(&self) -> Vec<&Expr> {
        match self {
            Self::Filter { condition, .. } | Self::LeftJoin(LeftJoin { condition, .. }) => vec![condition],
            Self::Project { outputs, .. } => outputs.iter().map(|(_, expr)| expr).collect(),
            Self::Group { aggregates, .. } => aggregates.iter().flat_map(|(_, aggregate)| aggregate.exprs()).collect(),
            Self::Window { calls, .. } => calls.iter().flat_map(|(_, call)| call.exprs()).collect(),
            Self::Order { keys, .. } => keys.iter().map(|key| &key.expr).collect(),
            Self::Values { .. }
            | Self::Triple(_)
            | Self::Scan(_)
            | Self::Join(_)
            | Self::Union(_)
            | Self::Distinct(_)
            | Self::Slice { .. }
            | Self::Closure(_)
            | Self::Recursion(_)
            | Self::LastRound(_) => Vec::new(),
        }
    }
}

impl Plan {
    pub fn inputs(&self) -> impl Iterator<Item = &Self> {
        self.node().inputs()
    }

    /// Visits every operator, parents first.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        let mut pending = vec![self];
        while let Some(plan) = pending.pop() {
            visit(plan);
            // The first input is visited next, so it goes on top.
            let first = pending.len();
            pending.extend(plan.inputs());
            pending[first..].reverse();
        }
    }

    /// The same operator over mapped inputs. An unchanged plan keeps its identity.
    pub fn map_inputs(&self, mut map: impl FnMut(&Self) -> Self) -> Self {
        // Most walks recurse through here, and `collect` would add several frames to each level.
        let mut inputs = Vec::with_capacity(self.inputs().size_hint().0);
        for input in self.inputs() {
            inputs.push(map(input));
        }
        let is_unchanged = self.inputs().zip(&inputs).all(|(old, new)| old.is(new));
        if is_unchanged { self.clone() } else { self.with_inputs(inputs) }
    }

    /// The same operator over these inputs, simplified again.
    pub fn with_inputs(&self, inputs: Vec<Self>) -> Self {
        self.rebuild(inputs, &|var| var, &mut Expr::clone)
    }

    /// The same operator with its [`Node::exprs`] mapped. `None` if that changes none of them.
    pub fn map_exprs(&self, map: impl FnMut(&Expr) -> Expr) -> Option<Self> {
        let old = self.node().exprs();
        let new: Vec<Expr> = old.iter().copied().map(map).collect();
        if old.into_iter().eq(&new) {
            return None;
        }
        let mut new = new.into_iter();
        let mut next_new = |old: &Expr| new.next().unwrap_or_else(|| old.clone());
        let inputs = self.inputs().cloned().collect();
        Some(self.rebuild(inputs, &|var| var, &mut next_new))
    }

    /// Renames variables throughout, hidden ones too. No two variables may get the same name.
    pub fn rename(&self, rename: &impl Fn(Var) -> Var) -> Self {
        let mut inputs = Vec::with_capacity(self.inputs().size_hint().0);
        for input in self.inputs() {
            inputs.push(input.rename(rename));
        }
        self.rebuild(inputs, rename, &mut |expr| expr.replace_vars(&|var| Some(rename(var).into())))
    }

    /// Gives a variable of this plan the name of one that the plan does not have.
    pub fn rename_var(&self, old: Var, new: Var) -> Self {
        // `new` may already occur inside the plan, below a projection. Swapping the two keeps them apart there.
        self.rename(&|var| {
            if var == old {
                new
            } else if var == new {
                old
            } else {
                var
            }
        })
    }

    /// A copy with fresh variables, and the fresh variable for each old one.
    pub fn instantiate(&self, from: &Variables, to: &mut Variables) -> (Self, FxHashMap<Var, Var>) {
        let mut fresh = FxHashMap::default();
        self.visit(&mut |plan| {
            for var in plan.vars().iter() {
                fresh.entry(var).or_insert_with(|| to.fresh(from.name(var).clone(), var.ty));
            }
        });
        (self.rename(&|var| fresh[&var]), fresh)
    }

    /// Builds this operator anew over other inputs, with its own variables and expressions mapped.
    fn rebuild(
        &self,
        mut inputs: Vec<Self>,
        map_var: &impl Fn(Var) -> Var,
        map_expr: &mut impl FnMut(&Expr) -> Expr,
    ) -> Self {
        let map_vars = |vars: &[Var]| -> Vec<Var> { vars.iter().copied().map(map_var).collect() };
        let mut next_input = || inputs.remove(0);
        match self.node() {
            Node::Values { vars, rows } => Self::values(map_vars(vars), rows.clone()),
            Node::Triple(quad) => Self::triple(quad.map(map_expr)),
            Node::Scan(scan) => scan.map_args(map_expr).into(),
            Node::Filter { condition, .. } => next_input().filter(map_expr(condition)),
            Node::Project { outputs, .. } => {
                let outputs = outputs.iter().map(|(var, expr)| (map_var(*var), map_expr(expr)));
                next_input().project(outputs.collect())
            }
            Node::Join(_) => Self::join(inputs),
            Node::LeftJoin(join) => Self::left_join(LeftJoin {
                left: next_input(),
                right: next_input(),
                condition: map_expr(&join.condition),
                flag: join.flag.map(map_var),
            }),
            Node::Union(_) => {
                let vars = inputs[0].vars().clone();
                Self::union(&vars, inputs)
            }
            Node::Distinct(_) => next_input().distinct(),
            Node::Group { keys, aggregates, .. } => {
                let aggregates =
                    aggregates.iter().map(|(var, aggregate)| (map_var(*var), aggregate.map_exprs(map_expr)));
                next_input().group(map_vars(keys), aggregates.collect())
            }
            Node::Order { keys, .. } => {
                let keys = keys.iter().map(|key| SortKey { expr: map_expr(&key.expr), ..*key });
                next_input().order(keys.collect())
            }
            Node::Slice { offset, limit, .. } => next_input().slice(*offset, *limit),
            Node::Closure(closure) => Self::closure(Closure {
                start: next_input(),
                step: next_input(),
                end: map_vars(&closure.end),
                from: map_vars(&closure.from),
                to: map_vars(&closure.to),
            }),
            Node::Window { calls, .. } => {
                let calls = calls.iter().map(|(var, call)| (map_var(*var), call.map_exprs(map_expr)));
                next_input().window(calls.collect())
            }
            Node::Recursion(recursion) => Self::recursion(Recursion {
                columns: map_vars(&recursion.columns),
                start: next_input(),
                step: next_input(),
                ..Recursion::clone(recursion)
            }),
            Node::LastRound(vars) => Self::last_round(map_vars(vars)),
        }
    }

    /// Marks each scan as serving the triple pattern with this number. Past the last bit, none is marked.
    pub fn serving(&self, number: u32) -> Self {
        match self.as_scan() {
            Some(scan) => {
                let serves = 1u128.checked_shl(number).unwrap_or(0);
                Self::from(Scan { serves, ..scan.clone() })
            }
            None => self.map_inputs(|input| input.serving(number)),
        }
    }
}
