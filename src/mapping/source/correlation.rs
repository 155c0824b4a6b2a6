//! Joins an outer query with a subquery that uses its variables. The algebra has no such join, so the uses move up.
//!
//! Before: for each `d`, `SELECT COUNT(*) FROM e WHERE e.d = d.id`
//! After:  `d LEFT JOIN (SELECT e.d, COUNT(*) FROM e GROUP BY e.d) ON e.d = d.id`, with 0 for no match
//!
//! Where a use cannot move, as `e.pay < d.cap` cannot past a GROUP BY, the subquery is joined with a [`Domain`].
//! Variables of queries further out count as constants, until those queries have their turn.

use super::copy::{check_size, free_vars, renamed};
use super::domain::Domain;
use super::ranking::{Ranking, split_order};
use super::unreadable::unreadable;
use crate::algebra::{
    Aggregate, AggregateFunction, Expr, LeftJoin, Node, Plan, SortKey, Substitution, Var, VarSet, Variables, WindowCall,
};
use crate::diagnostic::Result;

/// An outer query, to which subqueries can be joined.
pub struct Correlation<'a> {
    pub outer: &'a Plan,
    pub names: &'a mut Variables,
}

/// A subquery whose rows for one outer row are the rows of `plan` that meet `condition`.
struct Detached {
    /// It uses no outer variable, and may have more variables than the subquery.
    plan: Plan,
    condition: Expr,
}

/// A subquery in which the rows for one outer row are all those with some values of `keys`, or none.
struct Partitioned {
    plan: Plan,
    keys: VarSet,
    /// Of the variables of `plan`, it uses only the keys.
    condition: Expr,
    /// The key that holds an outer variable's value, for those that were asked for.
    renaming: Substitution,
}

impl Correlation<'_> {
    /// Each outer row with each row that the subquery has for it: `CROSS JOIN LATERAL`.
    pub fn join(&mut self, subquery: &Plan) -> Result<Plan> {
        if self.used_by(subquery).is_empty() {
            return Ok(Plan::join([self.outer.clone(), subquery.clone()]));
        }
        if let Node::Filter { input, condition } = subquery.node() {
            return Ok(self.join(input)?.filter(condition.clone()));
        }
        if let Node::Project { input, outputs } = subquery.node() {
            return Ok(self.join(input)?.project(with_kept(outputs.clone(), self.outer.vars())));
        }
        if let Node::Group { input, keys, aggregates } = subquery.node()
            && keys.is_empty()
        {
            return self.join_totals(input, aggregates);
        }
        let detached = self.detach(subquery)?;
        Ok(Plan::join([self.outer.clone(), detached.plan]).filter(detached.condition))
    }

    /// As [`Self::join`], but an outer row without a match stays: `LEFT JOIN LATERAL … ON condition`.
    pub fn left_join(&mut self, subquery: &Plan, condition: Expr) -> Result<Plan> {
        if condition == Expr::TRUE && has_exactly_one_row(subquery) {
            return self.join(subquery);
        }
        let detached = self.detach(subquery)?;
        let condition = detached.condition.and(condition);
        Ok(Plan::left_join(LeftJoin { left: self.outer.clone(), right: detached.plan, condition, flag: None }))
    }

    /// Each outer row with a flag, which tells whether the subquery has a row for it that meets the condition.
    pub fn probe(&mut self, mut subquery: &Plan, condition: Expr, flag: Var) -> Result<Plan> {
        let is_correlated = !self.used_by(subquery).is_empty();
        loop {
            if let Node::Order { input, .. } | Node::Distinct(input) = subquery.node()
                && is_correlated
            {
                subquery = input;
            } else if let Node::Slice { input, offset: 0, .. } = subquery.node()
                && condition == Expr::TRUE
            {
                subquery = input;
            } else {
                break;
            }
        }
        let detached = self.detach(subquery)?;
        let (right, own) = detached.plan.split_filter();
        let condition = Expr::all([detached.condition, own, condition]);
        Ok(Plan::left_join(LeftJoin { left: self.outer.clone(), right, condition, flag: Some(flag) }))
    }

    /// Aggregates without GROUP BY have a row even for an outer row without a match.
    fn join_totals(&mut self, input: &Plan, aggregates: &[(Var, Aggregate)]) -> Result<Plan> {
        let mut inner = Vec::new();
        let mut outputs = Vec::new();
        for (var, aggregate) in aggregates {
            let total = self.names.copy(*var);
            inner.push((total, aggregate.clone()));
            if aggregate.function == AggregateFunction::Count {
                outputs.push((*var, Expr::coalesce(vec![total.into(), Expr::integer(0)], var.ty)));
            } else {
                outputs.push((*var, total.into()));
            }
        }
        let Detached { plan: right, condition } = self.detach_group(input, &[], &inner)?;
        let joined = Plan::left_join(LeftJoin { left: self.outer.clone(), right, condition, flag: None });
        Ok(joined.project(with_kept(outputs, self.outer.vars())))
    }

    fn used_by(&self, plan: &Plan) -> VarSet {
        free_vars(plan).intersection(self.outer.vars())
    }

    fn used_in(&self, expr: &Expr) -> VarSet {
        expr.vars().intersection(self.outer.vars())
    }

    /// The outer variables in the expressions of the operator itself.
    fn used_at(&self, node: &Node) -> VarSet {
        let mut used = VarSet::default();
        for expr in node.exprs() {
            used.extend(self.used_in(expr).iter());
        }
        used
    }

    fn detach(&mut self, plan: &Plan) -> Result<Detached> {
        if self.used_by(plan).is_empty() {
            return Ok(Detached { plan: plan.clone(), condition: Expr::TRUE });
        }
        let detached = match plan.node() {
            Node::Filter { input, condition } => self.detach_filter(input, condition),
            Node::Project { input, outputs } => self.detach_project(input, outputs, self.used_at(plan.node())),
            Node::Join(inputs) => self.detach_join(inputs),
            Node::LeftJoin(join) => self.detach_left_join(join),
            Node::Union(branches) => self.detach_union(plan, branches),
            Node::Distinct(input) => self.detach_distinct(input),
            Node::Group { keys, .. } if keys.is_empty() => self.detach_totals(plan),
            Node::Group { input, keys, aggregates } => self.detach_group(input, keys, aggregates),
            Node::Order { input, .. } => self.detach(input),
            Node::Slice { input, offset, limit } => self.detach_slice(input, *offset, *limit),
            Node::Window { input, calls } => self.detach_window(input, calls, self.used_at(plan.node())),
            Node::Values { .. }
            | Node::Triple(_)
            | Node::Scan(_)
            | Node::Closure(_)
            | Node::Recursion(_)
            | Node::LastRound(_) => Err(unreadable("a recursive query that refers to an outer query")),
        }?;
        check_size(&detached.plan)?;
        Ok(detached)
    }

    fn detach_filter(&mut self, input: &Plan, condition: &Expr) -> Result<Detached> {
        let input = self.detach(input)?;
        let mut own = Vec::new();
        let mut linking = vec![input.condition];
        for conjunct in condition.conjuncts() {
            if self.used_in(conjunct).is_empty() {
                own.push(conjunct.clone());
            } else {
                linking.push(conjunct.clone());
            }
        }
        Ok(Detached { plan: input.plan.filter(Expr::all(own)), condition: Expr::all(linking) })
    }

    fn detach_project(&mut self, input: &Plan, outputs: &[(Var, Expr)], used: VarSet) -> Result<Detached> {
        let mut input = self.detach(input)?;
        let renaming = self.supply(&mut input, used)?;
        let outputs = outputs.iter().map(|(var, expr)| (*var, expr.substitute(&renaming))).collect();
        let linked = input.condition.vars().intersection(input.plan.vars());
        Ok(Detached { plan: input.plan.project(with_kept(outputs, &linked)), condition: input.condition })
    }

    fn detach_join(&mut self, inputs: &[Plan]) -> Result<Detached> {
        let mut plans = Vec::new();
        let mut conditions = Vec::new();
        for input in inputs {
            let detached = self.detach(input)?;
            plans.push(detached.plan);
            conditions.push(detached.condition);
        }
        Ok(Detached { plan: Plan::join(plans), condition: Expr::all(conditions) })
    }

    fn detach_left_join(&mut self, join: &LeftJoin) -> Result<Detached> {
        let mut left = self.detach(&join.left)?;
        let right = self.detach(&join.right)?;
        let condition = right.condition.and(join.condition.clone());
        let renaming = self.supply(&mut left, self.used_in(&condition))?;
        let condition = condition.substitute(&renaming);
        let plan = Plan::left_join(LeftJoin { left: left.plan, right: right.plan, condition, flag: join.flag });
        Ok(Detached { plan, condition: left.condition })
    }

    fn detach_union(&mut self, union: &Plan, branches: &[Plan]) -> Result<Detached> {
        let domain = Domain::of(self.outer, self.used_by(union), self.names)?;
        let mut joined = Vec::new();
        for branch in branches {
            joined.push(within(&domain, &self.detach(branch)?));
        }
        let plan = Plan::union(&union.vars().union(domain.plan.vars()), joined);
        Ok(Detached { condition: domain.link(&plan), plan })
    }

    fn detach_distinct(&mut self, input: &Plan) -> Result<Detached> {
        let parts = self.partition(input, VarSet::default())?;
        let plan = parts.plan.keep(&input.vars().union(&parts.keys)).distinct();
        Ok(Detached { plan, condition: parts.condition })
    }

    /// Each outer row has a slice of its own.
    fn detach_slice(&mut self, input: &Plan, offset: u64, limit: Option<u64>) -> Result<Detached> {
        let (unordered, order) = split_order(input);
        let used = VarSet::union_of(&order, |key| key.expr.vars()).intersection(self.outer.vars());
        let parts = self.partition(&unordered, used)?;
        let ranking = Ranking {
            partition: parts.keys.iter().map(Expr::Var).collect(),
            order: SortKey::map_all(&order, &mut |key| key.substitute(&parts.renaming)),
            shares_places: false,
        };
        Ok(Detached { plan: ranking.slice(parts.plan, offset, limit, self.names), condition: parts.condition })
    }

    fn detach_window(&mut self, input: &Plan, calls: &[(Var, WindowCall)], used: VarSet) -> Result<Detached> {
        let parts = self.partition(input, used)?;
        let mut own_calls = Vec::new();
        for (var, call) in calls {
            let mut call = call.map_exprs(&mut |expr| expr.substitute(&parts.renaming));
            call.partition.extend(parts.keys.iter().map(Expr::Var));
            own_calls.push((*var, call));
        }
        Ok(Detached { plan: parts.plan.window(own_calls), condition: parts.condition })
    }

    fn detach_totals(&mut self, group: &Plan) -> Result<Detached> {
        let domain = Domain::of(self.outer, self.used_by(group), self.names)?;
        let mut for_each_value = Correlation { outer: &domain.plan, names: self.names };
        let plan = for_each_value.join(&renamed(group, &domain.renaming))?;
        Ok(Detached { condition: domain.link(&plan), plan })
    }

    /// An outer row without a match gets no group.
    fn detach_group(&mut self, input: &Plan, keys: &[Var], aggregates: &[(Var, Aggregate)]) -> Result<Detached> {
        let group = Node::Group { input: input.clone(), keys: keys.to_vec(), aggregates: aggregates.to_vec() };
        let mut parts = self.partition(input, self.used_at(&group))?;
        parts.keys.extend(keys.iter().copied());
        let grouped = parts.plan.group(parts.keys.iter().collect(), aggregates.to_vec());
        let plan = grouped.map_exprs(|arg| arg.substitute(&parts.renaming)).unwrap_or(grouped);
        Ok(Detached { plan, condition: parts.condition })
    }

    /// Gives the plan a variable for each of these outer ones, and tells which.
    fn supply(&mut self, detached: &mut Detached, wanted: VarSet) -> Result<Substitution> {
        if wanted.is_empty() {
            return Ok(Substitution::default());
        }
        let domain = Domain::of(self.outer, wanted.union(&self.used_in(&detached.condition)), self.names)?;
        detached.plan = within(&domain, detached);
        detached.condition = domain.link(&detached.plan);
        Ok(domain.renaming)
    }

    fn partition(&mut self, plan: &Plan, wanted: VarSet) -> Result<Partitioned> {
        let mut detached = self.detach(plan)?;
        if wanted.is_empty()
            && let Some(parts) = self.partition_by_equalities(&detached)
        {
            return Ok(parts);
        }
        let wanted = wanted.union(&self.used_in(&detached.condition));
        let renaming = self.supply(&mut detached, wanted)?;
        let keys = renaming.values().filter_map(Expr::as_var).collect();
        Ok(Partitioned { plan: detached.plan, keys, condition: detached.condition, renaming })
    }

    /// `None` unless each condition on the subquery's rows equates a value of theirs with one of the outer row.
    fn partition_by_equalities(&mut self, detached: &Detached) -> Option<Partitioned> {
        let is_outer = |expr: &Expr| expr.vars().is_disjoint(detached.plan.vars());
        let mut keys = VarSet::default();
        let mut definitions = Vec::new();
        let mut conditions = Vec::new();
        for conjunct in detached.condition.conjuncts() {
            if conjunct.is_volatile() {
                return None;
            }
            if is_outer(conjunct) {
                conditions.push(conjunct.clone());
                continue;
            }
            let (a, b) = conjunct.as_equality()?;
            let (inner, outer) = if is_outer(a) { (b, a) } else { (a, b) };
            if !is_outer(outer) || !self.used_in(inner).is_empty() {
                return None;
            }
            let key = inner.as_var().unwrap_or_else(|| self.names.fresh("key", inner.ty()));
            if inner.as_var().is_none() {
                definitions.push((key, inner.clone()));
            }
            keys.insert(key);
            conditions.push(Expr::from(key).equals(outer.clone()));
        }
        let plan = detached.plan.clone().extend(definitions);
        Some(Partitioned { plan, keys, condition: Expr::all(conditions), renaming: Substitution::default() })
    }
}

/// The rows of a subquery for each row of a domain.
fn within(domain: &Domain, detached: &Detached) -> Plan {
    Plan::join([domain.plan.clone(), detached.plan.clone()]).filter(detached.condition.substitute(&domain.renaming))
}

/// The outputs of a projection that also keeps these variables.
fn with_kept(mut outputs: Vec<(Var, Expr)>, kept: &VarSet) -> Vec<(Var, Expr)> {
    let defined: VarSet = outputs.iter().map(|(var, _)| *var).collect();
    outputs.extend(kept.difference(&defined).iter().map(|var| (var, Expr::Var(var))));
    outputs
}

fn has_exactly_one_row(mut plan: &Plan) -> bool {
    while let Node::Project { input, .. } = plan.node() {
        plan = input;
    }
    plan.is_unit() || matches!(plan.node(), Node::Group { keys, .. } if keys.is_empty())
}
