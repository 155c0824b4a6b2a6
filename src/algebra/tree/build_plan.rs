//! The constructors of plans. Each simplifies as it builds, so a join with an empty side is empty.

use super::expr::{Expr, Substitution};
use super::plan::{Aggregate, Closure, LeftJoin, Node, Plan, Quad, Recursion, Scan};
use super::sort_key::SortKey;
use super::table::Table;
use super::variable::{Var, VarSet};
use super::window::WindowCall;
use std::sync::Arc;

impl Plan {
    pub fn values(vars: Vec<Var>, rows: Vec<Vec<Expr>>) -> Self {
        Self::new(Node::Values { vars, rows })
    }

    /// The plan with these variables and no rows.
    pub fn empty(vars: &VarSet) -> Self {
        Self::values(vars.iter().collect(), Vec::new())
    }

    /// The plan with one row and no variables. A join with it changes nothing.
    pub fn unit() -> Self {
        Self::values(Vec::new(), vec![Vec::new()])
    }

    pub fn triple(quad: Quad) -> Self {
        Self::new(Node::Triple(quad))
    }

    pub fn scan(table: Arc<Table>, args: Vec<(usize, Expr)>) -> Self {
        Scan { table, args, serves: 0 }.into()
    }

    /// Keeps the rows in which the condition is true. A filter above a filter merges with it.
    pub fn filter(self, condition: Expr) -> Self {
        if condition == Expr::TRUE || self.is_empty() {
            return self;
        }
        let (input, earlier) = self.split_filter();
        let condition = earlier.and(condition.as_condition());
        if condition == Expr::TRUE {
            input
        } else if condition == Expr::FALSE {
            Self::empty(input.vars())
        } else {
            Self::new(Node::Filter { input, condition })
        }
    }

    /// Gives just these variables, each by its definition.
    /// A projection above another merges with it, unless that might copy a large or volatile expression.
    pub fn project(self, outputs: Vec<(Var, Expr)>) -> Self {
        if outputs.len() == self.vars().len() && is_selection(&outputs) {
            return self;
        }
        if self.is_empty() {
            let vars = outputs.iter().map(|(var, _)| *var).collect();
            return Self::empty(&vars);
        }
        if let Node::Project { input, outputs: inner } = self.node() {
            let may_merge = inner.iter().all(|(_, expr)| expr.may_be_copied()) || is_selection(&outputs);
            if may_merge {
                let definitions: Substitution = inner.iter().cloned().collect();
                let merged = outputs.iter().map(|(var, expr)| (*var, expr.substitute(&definitions))).collect();
                return input.clone().project(merged);
            }
        }
        Self::new(Node::Project { input: self, outputs })
    }

    /// Keeps just these variables.
    pub fn keep(self, vars: &VarSet) -> Self {
        if vars == self.vars() { self } else { self.define(vars, &Substitution::default()) }
    }

    /// Gives just these variables: by its definition where a variable has one, and otherwise as it is.
    pub fn define(self, vars: &VarSet, definitions: &Substitution) -> Self {
        let output = |var| match definitions.get(&var) {
            Some(definition) => (var, definition.clone()),
            None => (var, Expr::Var(var)),
        };
        self.project(vars.iter().map(output).collect())
    }

    /// Adds variables.
    pub fn extend(self, definitions: impl IntoIterator<Item = (Var, Expr)>) -> Self {
        let kept = self.vars().iter().map(|var| (var, Expr::Var(var)));
        let outputs = kept.chain(definitions).collect();
        self.project(outputs)
    }

    /// Adds those of these variables that are missing, as NULL.
    pub fn pad(self, vars: &VarSet) -> Self {
        let missing = vars.difference(self.vars());
        self.extend(missing.iter().map(|var| (var, Expr::Null(var.ty))))
    }

    /// The natural join. Nested joins become one, and the filters of the inputs stand above it.
    pub fn join(inputs: impl IntoIterator<Item = Self>) -> Self {
        let mut operands = Vec::new();
        let mut conditions = Vec::new();
        for input in inputs {
            let (unfiltered, condition) = input.split_filter();
            if condition.is_volatile() {
                // Above the join, it would be evaluated anew for each match of a row.
                operands.push(input);
            } else {
                conditions.push(condition);
                operands.extend_from_slice(unfiltered.operands());
            }
        }
        Self::join_of_operands(operands).filter(Expr::all(conditions))
    }

    fn join_of_operands(mut operands: Vec<Self>) -> Self {
        if operands.len() < 2 {
            return operands.pop().unwrap_or_else(Self::unit);
        }
        if operands.iter().any(Self::is_empty) {
            let vars = operands.iter().flat_map(|operand| operand.vars().iter()).collect();
            return Self::empty(&vars);
        }
        Self::new(Node::Join(operands))
    }

    pub fn left_join(join: LeftJoin) -> Self {
        let join = LeftJoin { condition: join.condition.as_condition(), ..join };
        let may_match = !join.left.is_empty() && !join.right.is_empty() && join.condition != Expr::FALSE;
        if may_match {
            return Self::new(Node::LeftJoin(join));
        }
        match join.flag {
            Some(flag) => join.left.extend([(flag, Expr::FALSE)]),
            None => join.left.pad(join.right.vars()),
        }
    }

    /// The rows of all inputs, with just these variables. An input that lacks one of them gets it as NULL.
    pub fn union(vars: &VarSet, inputs: impl IntoIterator<Item = Self>) -> Self {
        let mut branches = Vec::new();
        for input in inputs {
            if input.is_empty() {
                continue;
            }
            let input = if input.vars() == vars { input } else { input.pad(vars).keep(vars) };
            branches.extend_from_slice(input.branches());
        }
        if branches.len() < 2 {
            return branches.pop().unwrap_or_else(|| Self::empty(vars));
        }
        Self::new(Node::Union(branches))
    }

    pub fn distinct(self) -> Self {
        match self.node() {
            Node::Distinct(_) => self,
            Node::Values { rows, .. } if rows.len() < 2 => self,
            _ => Self::new(Node::Distinct(self)),
        }
    }

    /// With no keys there is one group, even if there are no rows.
    pub fn group(self, keys: Vec<Var>, aggregates: Vec<(Var, Aggregate)>) -> Self {
        if self.is_empty() && !keys.is_empty() {
            let results = aggregates.iter().map(|(var, _)| *var);
            let vars = keys.into_iter().chain(results).collect();
            return Self::empty(&vars);
        }
        if !aggregates.is_empty() {
            return Self::new(Node::Group { input: self, keys, aggregates });
        }
        if keys.is_empty() {
            return Self::unit();
        }
        self.keep(&VarSet::from_iter(keys)).distinct()
    }

    pub fn order(self, mut keys: Vec<SortKey>) -> Self {
        keys.retain(|key| !key.expr.is_constant());
        if keys.is_empty() || self.is_empty() {
            return self;
        }
        Self::new(Node::Order { input: self, keys })
    }

    pub fn slice(self, offset: u64, limit: Option<u64>) -> Self {
        if offset == 0 && limit.is_none() {
            return self;
        }
        if limit == Some(0) || self.is_empty() {
            return Self::empty(self.vars());
        }
        Self::new(Node::Slice { input: self, offset, limit })
    }

    pub fn closure(closure: Closure) -> Self {
        if closure.start.is_empty() || closure.step.is_empty() {
            closure.start.distinct()
        } else {
            Self::new(Node::Closure(closure))
        }
    }

    /// Adds a variable for each call of a window function.
    pub fn window(self, calls: Vec<(Var, WindowCall)>) -> Self {
        if calls.is_empty() {
            return self;
        }
        if self.is_empty() {
            return self.pad(&calls.iter().map(|(var, _)| *var).collect());
        }
        Self::new(Node::Window { input: self, calls })
    }

    pub fn recursion(recursion: Recursion) -> Self {
        if !recursion.start.is_empty() && !recursion.step.is_empty() {
            return Self::new(Node::Recursion(Box::new(recursion)));
        }
        if recursion.distinct { recursion.start.distinct() } else { recursion.start }
    }

    pub fn last_round(vars: Vec<Var>) -> Self {
        Self::new(Node::LastRound(vars))
    }
}

/// Whether a projection only drops variables.
fn is_selection(outputs: &[(Var, Expr)]) -> bool {
    outputs.iter().all(|(var, expr)| expr.as_var() == Some(*var))
}
