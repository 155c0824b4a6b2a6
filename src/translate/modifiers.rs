//! Solution modifiers: ORDER BY, the projection, DISTINCT, REDUCED, OFFSET and LIMIT.

use super::translator::{OuterSolutions, Translator};
use crate::algebra::{Node, Plan, SortKey, VarSet};
use crate::diagnostic::{Diagnostic, Error, Result};
use spargebra::algebra::{GraphPattern, OrderExpression};
use spargebra::term::Variable;

/// Whether anything can see the order of some solutions. Only the result of a SELECT and a LIMIT or OFFSET can.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Kept,
    Ignored,
}

impl Translator<'_> {
    /// A pattern under any solution modifiers.
    pub(super) fn modified(&mut self, pattern: &GraphPattern, order: Order) -> Result<Plan> {
        match pattern {
            GraphPattern::Slice { inner, start, length } => {
                // One plan serves all graphs and outer solutions, so it cannot count the rows of each.
                if !self.context.carried().is_empty() {
                    return Err(self.unsupported_slice());
                }
                let offset = self.query.row_count(*start);
                let limit = length.map(|length| self.query.row_count(length));
                Ok(self.modified(inner, Order::Kept)?.slice(offset, limit))
            }
            GraphPattern::Reduced { inner } => self.modified(inner, order),
            GraphPattern::Distinct { inner } => Ok(distinct(self.modified(inner, order)?)),
            GraphPattern::Project { inner, variables } => self.projected(inner, variables, order),
            GraphPattern::OrderBy { inner, expression } => {
                let plan = self.pattern(inner)?;
                match order {
                    Order::Kept => self.ordered(plan, expression),
                    Order::Ignored => Ok(plan),
                }
            }
            _ => self.pattern(pattern),
        }
    }

    fn projected(&mut self, inner: &GraphPattern, variables: &[Variable], order: Order) -> Result<Plan> {
        let selected: VarSet = self.all_variables(variables);
        let vars = self.context.carried().union(&selected);

        // A subquery sees an outer solution only through what it projects.
        let mut inside = self.context.graph_only();
        if let Some(OuterSolutions { plan, key }) = &self.context.outer {
            let visible = vars.intersection(plan.vars());
            inside.outer = Some(OuterSolutions { plan: plan.clone().keep(&visible), key: *key });
        }
        let plan = self.within(inside, |translator| translator.modified(inner, order))?;
        Ok(self.join_outer_solutions(plan.pad(&vars).keep(&vars)))
    }

    fn ordered(&mut self, mut plan: Plan, keys: &[OrderExpression]) -> Result<Plan> {
        let mut sort_keys = Vec::new();
        for key in keys {
            let (OrderExpression::Asc(expression) | OrderExpression::Desc(expression)) = key;
            let expr = self.value(expression, &mut plan)?;
            sort_keys.push(SortKey { expr, descending: matches!(key, OrderExpression::Desc(_)) });
        }
        Ok(plan.order(sort_keys))
    }

    fn unsupported_slice(&self) -> Error {
        let feature = "LIMIT or OFFSET in a subquery within GRAPH ?variable, or within an EXISTS that it depends on,";
        Diagnostic::unsupported(feature).at(&self.query.place_of("LIMIT")).into()
    }
}

/// Removes duplicates. Sorting comes after that where it needs only what is projected, as in SQL.
fn distinct(plan: Plan) -> Plan {
    let below_projection = match plan.node() {
        Node::Project { input, .. } => input,
        _ => &plan,
    };
    let Node::Order { input, keys } = below_projection.node() else {
        return plan.distinct();
    };
    if !keys.iter().all(|key| key.expr.uses_only(plan.vars())) {
        return plan.distinct();
    }

    let mut unordered = input.clone();
    if let Node::Project { outputs, .. } = plan.node() {
        unordered = unordered.project(outputs.clone());
    }
    unordered.distinct().order(keys.clone())
}
