//! OPTIONAL and EXISTS.

use super::execution::{Demand, Execution};
use super::filter::conjuncts;
use super::join::{Join, Pairs};
use super::matching::{Partners, drop_strays, wanted_by};
use super::select::{IN_PARTS, ROWS_AT_ONCE};
use crate::algebra::{LeftJoin, Printer, Type, Value, Var, VarSet};
use crate::backend::gluesql::rows::{Column, NO_ROW, Relation};
use crate::backend::gluesql::statement::JoinKind;
use crate::diagnostic::Result;

impl<'a> Execution<'a> {
    pub(super) fn left_join(&mut self, plan: &LeftJoin, demand: Demand) -> Result<Relation> {
        let shared = plan.left.vars().intersection(plan.right.vars());
        let tested = shared.union(&plan.condition.vars());
        let used = demand.vars.union(&tested);
        let conditions = conjuncts(&plan.condition);

        // Only the left side's variables may narrow the left side, since a left row stays even without a match.
        let matching = demand.matching.map(|rows| rows.clone().keep(plan.left.vars()));
        let left_demand = Demand { vars: &used, matching: matching.as_ref(), ..demand };
        let mut left = self.plan(&plan.left, left_demand)?;
        if left.is_filtered() || left.len() == 0 || demand.limit.is_some() {
            left = self.finish(left, left_demand)?.into();
        }
        if left.len() == 0 {
            let label = left.candidates().label();
            return Ok(Relation::concat(demand.vars, &[]).labelled(label));
        }

        let wanted = wanted_by(&left, &conditions, plan.right.vars());
        let right_demand = match plan.flag {
            Some(_) => Demand { vars: &tested, matching: Some(&wanted), limit: None, is_set: true },
            None => Demand { vars: &used, matching: Some(&wanted), limit: None, is_set: demand.is_set },
        };
        let mut right = self.plan(&plan.right, right_demand)?;
        if plan.flag.is_some() && !(plan.right.is_set() && plan.right.vars().is_subset(&tested)) {
            drop_strays(&mut right, &wanted);
            right = self.distinct(right, &tested)?.into();
        }

        let mut join = self.prepare_join(left, right, conditions, demand.vars)?;
        let partners = Partners::find(&join.left.keys(), &join.right.keys());
        join.right.narrow(&partners.right_rows);
        match plan.flag {
            Some(flag) => self.exists(join, flag, demand.vars),
            None => self.optional(join, partners.pairs, demand.vars),
        }
    }

    fn optional(&mut self, mut join: Join<'a>, most_pairs: u64, needed: &VarSet) -> Result<Relation> {
        let most_rows = most_pairs + join.left.source.len() as u64;
        let reason = if !join.conditions.outside.is_empty() {
            "cannot test all of this left join's condition"
        } else if join.left.key.is_empty() {
            // GlueSQL may take an equality within the right side for the join's key, and then fails.
            "is not sure to plan a left join without a key rightly"
        } else if most_rows > ROWS_AT_ONCE as u64 {
            IN_PARTS
        } else {
            return self.join_at_once(join, JoinKind::Left, most_pairs, needed);
        };

        let (left, right) = self.read_both_sides(&mut join, needed)?;
        let pairs = self.pairs(&join)?;
        let mut padded: Vec<(u32, u32)> = pairs.left.iter().copied().zip(pairs.right.iter().copied()).collect();
        for (row, has_match) in matched_rows(&pairs, left.len()).into_iter().enumerate() {
            if !has_match {
                padded.push((row as u32, NO_ROW));
            }
        }
        // A LIMIT cuts the left side short. Only in the left rows' order is each page a part of one and the same list.
        padded.sort_unstable();
        let (left_rows, right_rows): (Vec<u32>, Vec<u32>) = padded.into_iter().unzip();

        let left_label = left.label();
        let rows = left.keep(needed).take(&left_rows.into()).beside(right.keep(needed).take(&right_rows.into()));
        let content = |_: &Printer| format!("{} and the rows of {left_label} that have no match in it", pairs.label);
        Ok(self.log.made_outside(rows, reason, content))
    }

    /// Each left row once, with the variable `flag` telling whether it has a match.
    fn exists(&mut self, mut join: Join<'a>, flag: Var, needed: &VarSet) -> Result<Relation> {
        let (left, _) = self.read_both_sides(&mut join, needed)?;
        let pairs = self.pairs(&join)?;

        let name = self.log.column_name(flag);
        let flags: Vec<Value> = matched_rows(&pairs, left.len()).into_iter().map(Value::Boolean).collect();
        let flags = Relation::new(left.len(), vec![(flag, Column::new(name.clone(), Type::Boolean, flags))]);
        let left_label = left.label();
        let content = |_: &Printer| format!("{left_label} with {name} telling whether a row is in {}", pairs.label);
        Ok(self.log.made_outside(left.keep(needed).beside(flags), "would run an EXISTS anew for each row", content))
    }
}

/// For each left row, whether it is in a pair.
fn matched_rows(pairs: &Pairs, left_rows: usize) -> Vec<bool> {
    let mut is_matched = vec![false; left_rows];
    for &row in &pairs.left {
        is_matched[row as usize] = true;
    }
    is_matched
}
