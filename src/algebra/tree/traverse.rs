//! Walking and rebuilding plans.

use crate::algebra::{Aggregate, Closure, Expr, LeftJoin, Node, Plan, Scan, SortKey, Var, Variables};
use rustc_hash::FxHashMap;

impl Node {
    pub fn inputs(&self) -> impl Iterator<Item = &Plan> {
        let (many, first, second): (&[Plan], _, _) = match self {
            Self::Values { .. } | Self::Triple(_) | Self::Scan(_) => (&[], None, None),
            Self::Join(inputs) | Self::Union(inputs) => (inputs, None, None),
            Self::LeftJoin(LeftJoin { left, right, .. }) | Self::Closure(Closure { start: left, step: right, .. }) => {
                (&[], Some(left), Some(right))
            }
            Self::Filter { input, .. }
            | Self::Project { input, .. }
            | Self::Distinct(input)
            | Self::Group { input, .. }
            | Self::Order { input, .. }
            | Self::Slice { input, .. } => (&[], Some(input), None),
        };
        many.iter().chain(first).chain(second)
    }

    /// The expressions that this operator evaluates over the rows of its inputs.
    pub fn exprs(&self) -> Vec<&Expr> {
        match self {
            Self::Filter { condition, .. } | Self::LeftJoin(LeftJoin { condition, .. }) => vec![condition],
            Self::Project { outputs, .. } => outputs.iter().map(|output| &output.1).collect(),
            Self::Group { aggregates, .. } => {
                aggregates.iter().filter_map(|(_, aggregate)| aggregate.arg.as_ref()).collect()
            }
            Self::Order { keys, .. } => keys.iter().map(|key| &key.expr).collect(),
            _ => Vec::new(),
        }
    }
}

impl Plan {
    pub fn inputs(&self) -> impl Iterator<Item = &Self> {
        self.node().inputs()
    }

    /// Visits every operator, parents first.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        let mut open = vec![self];
        while let Some(plan) = open.pop() {
            visit(plan);
            let first = open.len();
            open.extend(plan.inputs());
            open[first..].reverse();
        }
    }

    /// The same operator over mapped inputs. An unchanged plan keeps its identity.
    pub fn map_inputs(&self, mut map: impl FnMut(&Self) -> Self) -> Self {
        // Most walks recurse through here, and `collect` would add several frames to each level.
        let mut inputs = Vec::with_capacity(self.inputs().size_hint().0);
        for input in self.inputs() {
            inputs.push(map(input));
        }
        if self.inputs().zip(&inputs).all(|(old, new)| old.is(new)) { self.clone() } else { self.with_inputs(inputs) }
    }

    pub fn with_inputs(&self, inputs: Vec<Self>) -> Self {
        self.rebuild(inputs, &|var| var, &mut Expr::clone)
    }

    /// The same operator with its [`Node::exprs`] mapped, if that changes one.
    pub fn map_exprs(&self, map: impl FnMut(&Expr) -> Expr) -> Option<Self> {
        let old = self.node().exprs();
        let new: Vec<Expr> = old.iter().copied().map(map).collect();
        if old.into_iter().eq(&new) {
            return None;
        }
        let mut new = new.into_iter();
        Some(self.rebuild(self.inputs().cloned().collect(), &|var| var, &mut |old| {
            new.next().unwrap_or_else(|| old.clone())
        }))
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
        // A swap cannot capture a hidden variable.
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

    fn rebuild(&self, mut inputs: Vec<Self>, var: &impl Fn(Var) -> Var, expr: &mut impl FnMut(&Expr) -> Expr) -> Self {
        let vars = |vars: &[Var]| vars.iter().copied().map(var).collect::<Vec<_>>();
        let mut input = || inputs.remove(0);
        match self.node() {
            Node::Values { vars: columns, rows } => Self::values(vars(columns), rows.clone()),
            Node::Triple(quad) => Self::triple(quad.map(expr)),
            Node::Scan(scan) => scan.map_args(expr).into(),
            Node::Filter { condition, .. } => input().filter(expr(condition)),
            Node::Project { outputs, .. } => {
                input().project(outputs.iter().map(|output| (var(output.0), expr(&output.1))).collect())
            }
            Node::Join(_) => Self::join(inputs),
            Node::LeftJoin(join) => Self::left_join(LeftJoin {
                left: input(),
                right: input(),
                condition: expr(&join.condition),
                flag: join.flag.map(var),
            }),
            Node::Union(_) => Self::union(&inputs[0].vars().clone(), inputs),
            Node::Distinct(_) => input().distinct(),
            Node::Group { keys, aggregates, .. } => {
                let aggregates = aggregates.iter().map(|(output, aggregate)| {
                    (var(*output), Aggregate { arg: aggregate.arg.as_ref().map(&mut *expr), ..aggregate.clone() })
                });
                input().group(vars(keys), aggregates.collect())
            }
            Node::Order { keys, .. } => {
                input().order(keys.iter().map(|key| SortKey { expr: expr(&key.expr), ..*key }).collect())
            }
            Node::Slice { offset, limit, .. } => input().slice(*offset, *limit),
            Node::Closure(Closure { end, from, to, .. }) => {
                Self::closure(Closure { start: input(), step: input(), end: vars(end), from: vars(from), to: vars(to) })
            }
        }
    }

    /// Marks each scan as serving the triple pattern with this number. Past the last bit, none is marked.
    pub fn serving(&self, number: u32) -> Self {
        match self.as_scan() {
            Some(scan) => Scan { serves: 1u128.checked_shl(number).unwrap_or(0), ..scan.clone() }.into(),
            None => self.map_inputs(|input| input.serving(number)),
        }
    }
}
