//! A join of any number of inputs, as joins of two. GlueSQL joins in the order that it is given, so the order is chosen here.

use super::estimate::SELECTIVITY;
use super::execution::{Demand, Execution};
use super::matching::{Equality, drop_strays, wanted_by};
use super::project::used_vars;
use crate::algebra::{Expr, Node, Plan, VarSet};
use crate::backend::gluesql::rows::Relation;
use crate::backend::gluesql::statement::Source;
use crate::diagnostic::Result;

/// What is left to do of a join.
struct Pending {
    inputs: Vec<Plan>,
    conditions: Vec<Expr>,
}

impl Pending {
    /// Removes and gives the conditions that use only these variables. A volatile one, as with `RAND()`, is taken only
    /// once all inputs are joined, which `is_whole_row` tells.
    fn take_conditions(&mut self, vars: &VarSet, is_whole_row: bool) -> Vec<Expr> {
        let is_ready = |condition: &mut Expr| condition.uses_only(vars) && (is_whole_row || !condition.is_volatile());
        self.conditions.extract_if(.., is_ready).collect()
    }

    /// The variables that the rest of the join, or the operator above it, still needs.
    fn needed(&self, above: &VarSet) -> VarSet {
        let mut needed = above.union(&used_vars(&self.conditions));
        for input in &self.inputs {
            needed.extend(input.vars().iter());
        }
        needed
    }
}

impl<'a> Execution<'a> {
    /// Starts with the smallest input, and goes on with the one that adds the fewest rows.
    pub(super) fn join(&mut self, inputs: &[Plan], condition: &Expr, demand: Demand) -> Result<Source<'a>> {
        let (inputs, mut conditions) = self.push_into_scans(inputs, condition);
        conditions.retain(|condition| *condition != Expr::TRUE);
        // A condition with `RAND()` is tested anew for each copy of a row, so under it the copies must stay.
        let is_set = demand.is_set && !conditions.iter().any(Expr::is_volatile);
        let demand = Demand { limit: None, is_set, ..demand };
        let mut pending = Pending { inputs, conditions };

        let mut joined: Option<Source> = None;
        while !pending.inputs.is_empty() {
            let input = pending.inputs.remove(self.cheapest(&pending, joined.as_ref(), demand.matching));
            let next = match joined {
                None => self.first_input(&input, &mut pending, demand)?,
                Some(left) => self.join_input(left, &input, &mut pending, demand)?.into(),
            };
            if next.len() == 0 && !pending.inputs.is_empty() {
                return self.give_up(next, demand.vars);
            }
            joined = Some(next);
        }

        let joined = joined.unwrap_or_else(|| Relation::new(1, Vec::new()).into());
        if pending.conditions.is_empty() {
            return Ok(joined);
        }
        self.filter(joined, pending.conditions, demand)
    }

    fn first_input(&mut self, input: &Plan, pending: &mut Pending, demand: Demand) -> Result<Source<'a>> {
        let is_alone = pending.inputs.is_empty();
        let conditions = pending.take_conditions(input.vars(), is_alone);
        let needed = pending.needed(demand.vars);
        let tested = needed.union(&used_vars(&conditions));

        let source = self.plan(input, Demand { vars: &tested, ..demand })?;
        let demand = Demand { vars: &needed, ..demand };
        let source = self.filter(source, conditions, demand)?;
        if is_alone {
            return Ok(source);
        }
        if demand.is_set && matches!(input.node(), Node::Union(_)) {
            return self.distinct(source, &needed).map(Source::from);
        }
        // Only the rows that pass the filter should be looked up in the next table.
        if source.is_filtered() {
            return self.finish(source, demand).map(Source::from);
        }
        Ok(source)
    }

    fn join_input(
        &mut self,
        left: Source<'a>,
        input: &Plan,
        pending: &mut Pending,
        demand: Demand,
    ) -> Result<Relation> {
        let left_vars = left.vars();
        let wanted = wanted_by(&left, &pending.conditions, input.vars());
        let is_whole_row = false;
        let own_conditions = pending.take_conditions(input.vars(), is_whole_row);
        let needed = pending.needed(demand.vars).union(&left_vars);
        let tested = needed.union(&used_vars(&own_conditions));

        // In a cross product, only the operator above can tell which rows are of use.
        let matching = if wanted.columns().is_empty() { demand.matching } else { Some(&wanted) };
        let mut right = self.plan(input, Demand { vars: &tested, matching, ..demand })?;
        let drops_repeats = demand.is_set && matches!(input.node(), Node::Union(_));
        if drops_repeats || !own_conditions.is_empty() {
            drop_strays(&mut right, &wanted);
        }
        right = self.filter(right, own_conditions, Demand { vars: &needed, ..demand })?;
        if drops_repeats {
            right = self.distinct(right, &needed)?.into();
        }

        let conditions = pending.take_conditions(&left_vars.union(input.vars()), pending.inputs.is_empty());
        self.inner_join(left, right, conditions, &pending.needed(demand.vars))
    }

    /// The result of a join with an empty part. A table that has no row for it is still read, so that the trace shows it.
    fn give_up(&mut self, empty: Source<'a>, vars: &VarSet) -> Result<Source<'a>> {
        let label = self.finish(empty, Demand::of(vars))?.label();
        Ok(Relation::concat(vars, &[]).labelled(label).into())
    }

    /// The position of the pending input that is expected to give the fewest rows for those joined so far.
    fn cheapest(&self, pending: &Pending, joined: Option<&Source>, matching: Option<&Relation>) -> usize {
        if pending.inputs.len() == 1 {
            return 0;
        }
        let known = match (joined, matching) {
            (Some(joined), _) => joined.vars(),
            (None, Some(matching)) => matching.vars(),
            (None, None) => VarSet::default(),
        };

        let mut cheapest = 0;
        let mut fewest = f64::INFINITY;
        for (at, input) in pending.inputs.iter().enumerate() {
            let mut rows = self.estimate(input, &bound_vars(input, &known, &pending.conditions));
            if let (None, Some(matching)) = (joined, matching) {
                rows = self.estimate(input, &VarSet::default()).min(rows * matching.len() as f64);
            }
            if pending.conditions.iter().any(|condition| condition.uses_only(input.vars())) {
                rows *= SELECTIVITY;
            }
            if rows < fewest {
                cheapest = at;
                fewest = rows;
            }
        }
        cheapest
    }
}

/// The known variables, and those of the input that a condition equates with them.
fn bound_vars(input: &Plan, known: &VarSet, conditions: &[Expr]) -> VarSet {
    let mut bound = known.clone();
    for condition in conditions {
        if let Some(equality) = Equality::between(condition, known, input.vars()) {
            bound.extend(equality.right.vars().iter());
        }
    }
    bound
}
