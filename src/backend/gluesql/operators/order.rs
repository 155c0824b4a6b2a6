//! ORDER BY.

use super::execution::{Demand, Execution};
use super::project::used_vars;
use crate::algebra::{Expr, Plan, SortKey};
use crate::backend::gluesql::rows::Relation;
use crate::backend::gluesql::statement::condition::ODD_NUMBER;
use crate::backend::gluesql::statement::{Clauses, Input, Operand, Source, Window};
use crate::diagnostic::Result;

impl Execution<'_> {
    pub(super) fn order(&mut self, input: &Plan, keys: &[SortKey], demand: Demand) -> Result<Relation> {
        let exprs: Vec<&Expr> = keys.iter().map(|key| &key.expr).collect();
        let used = demand.vars.union(&used_vars(exprs.iter().copied()));
        let source = self.plan(input, Demand { vars: &used, limit: None, ..demand })?;
        let (mut source, mut operands) = self.operands(source, &exprs, demand.vars, "sort_key")?;

        if operands.iter().any(|operand| operand.profile(&source).has_odd_numbers) {
            source = self.finish(source, Demand::of(&used))?.into();
            self.rank_odd_numbers(&source, &mut operands);
        }

        let mut clauses = Clauses::within(Window::first(demand.limit));
        let mut input = Input::new(&source, &mut clauses.conditions);
        let selection = input.select(demand.vars, &mut clauses, &|_| false);
        for (key, operand) in keys.iter().zip(&operands) {
            let has_nulls = operand.profile(&source).has_nulls;
            let value = input.operand(operand);
            // NULL is our least value and GlueSQL's greatest, and GlueSQL has no NULLS FIRST.
            if has_nulls {
                clauses.order_by_presence(value.clone(), key);
            }
            clauses.order_by(value, key);
        }
        self.runner().run(clauses, input, None)?.gather(selection)
    }

    /// Puts small integers of the same order in the place of numbers that GlueSQL would sort wrongly.
    fn rank_odd_numbers(&mut self, source: &Source, operands: &mut [Operand]) {
        for operand in operands {
            if operand.profile(source).has_odd_numbers {
                let values = operand.values(source);
                let ranks = values.ranks();
                self.log
                    .outside(ODD_NUMBER, |_| format!("{} numbers the values of {} in order", ranks.name, values.name));
                *operand = Operand::Computed(ranks);
            }
        }
    }
}
