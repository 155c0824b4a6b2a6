//! GROUP BY and aggregates.

use super::exists::identity;
use super::translator::Translator;
use crate::algebra::{Aggregate, AggregateFunction, Expr, LeftJoin, Plan, Type, Var, VarSet};
use crate::diagnostic::{Diagnostic, Result};
use spargebra::algebra::{self as sparql, AggregateExpression};
use spargebra::term::Variable;

impl Translator<'_> {
    pub(super) fn group(
        &mut self,
        mut plan: Plan,
        variables: &[Variable],
        aggregates: &[(Variable, AggregateExpression)],
    ) -> Result<Plan> {
        let keys: VarSet = self.all_variables(variables);
        let solution = plan.vars().filter(|var| var.ty == Type::Term && !self.names.name(var).starts_with("_:"));
        plan = plan.pad(&keys);

        // A count is computed as an SQL integer, and becomes a literal above the grouping.
        let mut computed = Vec::new();
        let mut count_literals = Vec::new();
        for (variable, aggregate) in aggregates {
            let aggregate = self.aggregate(aggregate, &solution, &mut plan)?;
            let var = self.variable(variable.as_str());
            if aggregate.function == AggregateFunction::Count {
                let count = self.names.fresh("count", Type::Integer);
                count_literals.push((var, Expr::from(count).literal()));
                computed.push((count, aggregate));
            } else {
                computed.push((var, aggregate));
            }
        }

        let carried = self.context.carried();
        let mut grouped = plan.clone().group(keys.union(&carried).iter().collect(), computed.clone());
        if keys.is_empty() && !carried.is_empty() {
            let vars = grouped.vars().clone();
            grouped = Plan::union(&vars, [grouped, self.empty_groups(&plan, computed)]);
        }

        let mut vars = grouped.vars().filter(|var| var.ty != Type::Integer);
        vars.extend(count_literals.iter().map(|(var, _)| *var));
        Ok(grouped.define(&vars, &count_literals.into_iter().collect()))
    }

    /// Without GROUP BY, each graph and outer solution has one group. These are the groups of those without rows.
    fn empty_groups(&mut self, rows: &Plan, aggregates: Vec<(Var, Aggregate)>) -> Plan {
        let carried = self.context.carried();
        let has_rows = self.names.fresh("has_rows", Type::Boolean);
        let contexts = Plan::left_join(LeftJoin {
            left: self.in_context(Plan::unit()).keep(&carried),
            right: rows.clone().keep(&carried),
            condition: Expr::TRUE,
            flag: Some(has_rows),
        });
        let without_rows = contexts.filter(Expr::from(has_rows).negated()).keep(&carried);
        let of_no_rows = Plan::empty(rows.vars()).group(Vec::new(), aggregates);
        Plan::join([without_rows, of_no_rows])
    }

    /// `solution` has the variables that `COUNT(DISTINCT *)` compares.
    fn aggregate(&mut self, aggregate: &AggregateExpression, solution: &VarSet, plan: &mut Plan) -> Result<Aggregate> {
        match aggregate {
            AggregateExpression::CountSolutions { distinct } => {
                let arg = if *distinct { Some(identity(solution)) } else { None };
                Ok(Aggregate { function: AggregateFunction::Count, arg, distinct: *distinct })
            }
            AggregateExpression::FunctionCall { name, expr, distinct } => {
                let function = self.aggregate_function(name)?;
                let arg = self.value(expr, plan)?;
                Ok(Aggregate { function, arg: Some(arg), distinct: *distinct })
            }
        }
    }

    fn aggregate_function(&self, name: &sparql::AggregateFunction) -> Result<AggregateFunction> {
        let function = match name {
            sparql::AggregateFunction::Count => AggregateFunction::Count,
            sparql::AggregateFunction::Sum => AggregateFunction::Sum,
            sparql::AggregateFunction::Avg => AggregateFunction::Average,
            sparql::AggregateFunction::Min => AggregateFunction::Min,
            sparql::AggregateFunction::Max => AggregateFunction::Max,
            sparql::AggregateFunction::Sample => AggregateFunction::Sample,
            sparql::AggregateFunction::GroupConcat { separator } => {
                AggregateFunction::Concat { separator: separator.as_deref().unwrap_or(" ").into() }
            }
            sparql::AggregateFunction::Custom(iri) => {
                let problem = Diagnostic::unsupported(format!("The aggregate {iri}"));
                return Err(problem.at(&self.query.place_of(iri.as_str())).into());
            }
        };
        Ok(function)
    }
}
