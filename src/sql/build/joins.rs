//! Inner joins, left joins, and the EXISTS for a left join that only tells whether a row has a match.

use crate::algebra::{Expr, LeftJoin, Node, Plan, Type, Var, VarSet};
use crate::diagnostic::Result;
use crate::sql::generator::select::{Item, Leaf, Select, Source};
use crate::sql::generator::state::Generator;

impl Generator<'_> {
    /// Joins the inputs so that each table follows one that it shares a variable with.
    pub fn join(&mut self, inputs: &[Plan]) -> Result<Select> {
        let mut remaining = Vec::from_iter(inputs);
        let mut joined = Select::default();
        while let Some(next) = best_connected(&remaining, &joined) {
            let select = self.simple(remaining.remove(next))?;
            joined = merge(joined, select);
        }
        Ok(joined)
    }

    /// Takes a chain of left joins in a loop, since it may be longer than a browser's stack allows.
    pub fn left_join(&mut self, last: &LeftJoin) -> Result<Select> {
        let mut first = last;
        let mut later = Vec::new();
        while let Node::LeftJoin(earlier) = first.left.node() {
            later.push(first);
            first = earlier;
        }
        let left = self.simple(&first.left)?;
        let mut joined = self.join_to(left, first)?;
        for join in later.into_iter().rev() {
            let left = self.unordered_if(joined.into(), Select::is_simple)?;
            joined = self.join_to(left, join)?;
        }
        Ok(joined)
    }

    /// Makes one left join. `left` is the block for its left input.
    fn join_to(&mut self, left: Select, join: &LeftJoin) -> Result<Select> {
        let right = self.simple(&join.right)?;
        match join.flag {
            Some(flag) => Ok(self.with_exists(left, right, &join.condition, flag)),
            None => self.with_optional(left, right, join),
        }
    }

    /// Adds the output `flag`, which tells whether a row has a match on the right.
    fn with_exists(&mut self, mut left: Select, mut right: Select, condition: &Expr, flag: Var) -> Select {
        let right_conditions = std::mem::take(&mut right.conditions);
        let mut matched = matching(&left, right, condition);
        matched.conditions.extend(right_conditions);

        let subquery = Select { outputs: Vec::new(), ..matched };
        let exists = self.leaf(Type::Boolean, Leaf::Exists(Box::new(subquery)));
        if let Some(var) = exists.as_var() {
            self.non_null.insert(var);
        }
        left.outputs.push((flag, exists));
        left
    }

    /// Adds the right block as a LEFT JOIN.
    fn with_optional(&mut self, mut left: Select, mut right: Select, join: &LeftJoin) -> Result<Select> {
        if right.from.is_empty() || !self.is_null_without_match(&right, &join.left) {
            right = self.wrap(right.into())?;
        }
        if left.from.is_empty() {
            left = self.wrap(left.into())?;
        }
        let right_conditions = std::mem::take(&mut right.conditions);
        let mut matched = matching(&left, right, &join.condition);

        let mut optional = VarSet::default();
        for (_, value) in &matched.outputs[left.outputs.len()..] {
            optional.extend(value.vars().iter());
        }
        self.non_null = self.non_null.difference(&optional);

        let item = if matched.from.len() == 1 {
            matched.conditions.extend(right_conditions);
            matched.from.remove(0)
        } else {
            self.item(Source::Nested { items: matched.from, conditions: right_conditions })
        };
        left.from.push(Item { optional_on: Some(matched.conditions), ..item });
        Ok(Select { outputs: matched.outputs, ..left })
    }

    /// Whether each output that the right block adds is NULL once its columns are. A constant is not.
    fn is_null_without_match(&self, right: &Select, left: &Plan) -> bool {
        let is_column = |var: Var| matches!(self.leaves.get(&var), Some(Leaf::Column { .. }));
        right.outputs.iter().all(|(var, value)| left.vars().contains(*var) || value.strict_vars().iter().any(is_column))
    }
}

/// The position of the first input that shares the most variables with the block. `None` if there is no input.
fn best_connected(inputs: &[&Plan], joined: &Select) -> Option<usize> {
    let shared = |input: &Plan| input.vars().iter().filter(|&var| joined.output(var).is_some()).count();
    (0..inputs.len()).rev().max_by_key(|&at| shared(inputs[at]))
}

/// The right block, with the outputs of both sides and the conditions under which its rows match a row on the left.
fn matching(left: &Select, right: Select, condition: &Expr) -> Select {
    let left_row = Select { outputs: left.outputs.clone(), ..Select::default() };
    let mut matched = merge(left_row, right);
    let condition = condition.substitute(&matched.substitution());
    matched.conditions.extend_from_slice(condition.conjuncts());
    matched
}

/// The natural join of two simple blocks.
pub fn merge(mut left: Select, right: Select) -> Select {
    for (var, expr) in right.outputs {
        match left.output(var) {
            Some(known) => {
                let equality = expr.equals(known.clone()).as_condition();
                left.conditions.extend_from_slice(equality.conjuncts());
            }
            None => left.outputs.push((var, expr)),
        }
    }
    left.from.extend(right.from);
    left.conditions.extend(right.conditions);
    left
}
