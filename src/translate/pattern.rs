//! Graph patterns and solution modifiers.

use super::Translator;
use super::compatible::Compatible;
use super::context::Context;
use crate::algebra::{Aggregate, AggregateFunction, Expr, LeftJoin, Node, Plan, SortKey, Type, Var, VarSet};
use crate::diagnostic::{Code, Diagnostic, Result};
use spargebra::algebra::{self as sparql, AggregateExpression, Expression, GraphPattern, OrderExpression};
use spargebra::term::{GroundTerm, Variable};

impl Translator<'_> {
    /// A part of a query. Its order is lost.
    pub(super) fn pattern(&mut self, pattern: &GraphPattern) -> Result<Plan> {
        // The parts of a group nest to the left. A loop takes them in their order, however many they are.
        let mut first = pattern;
        let mut later = Vec::new();
        while let Some(input) = first_input(first) {
            later.push(first);
            first = input;
        }
        let mut plan = self.first_part(first)?;
        for part in later.into_iter().rev() {
            plan = self.next_part(plan, part)?;
            self.check_height(&plan)?;
        }
        Ok(plan)
    }

    pub(super) fn check_height(&self, plan: &Plan) -> Result<()> {
        plan.check_height().map_err(|error| error.or_at(&self.query.place_of("{")))
    }

    /// An operator over the plan of its [`first_input`].
    fn next_part(&mut self, plan: Plan, pattern: &GraphPattern) -> Result<Plan> {
        match pattern {
            GraphPattern::Join { right, .. } => Ok(Compatible::new(plan, self.pattern(right)?, self.names).join()),
            GraphPattern::LeftJoin { right, expression, .. } => self.optional(plan, right, expression.as_ref()),
            GraphPattern::Minus { right, .. } => {
                Ok(Compatible::new(plan, self.pattern(right)?, self.names).minus(&self.context.carried(), self.names))
            }
            GraphPattern::Filter { expr, .. } => self.filter(plan, expr),
            GraphPattern::Extend { variable, expression, .. } => self.bind(plan, variable, expression),
            GraphPattern::Group { variables, aggregates, .. } => self.group(plan, variables, aggregates),
            _ => Ok(plan),
        }
    }

    fn first_part(&mut self, pattern: &GraphPattern) -> Result<Plan> {
        Ok(match pattern {
            GraphPattern::Bgp { patterns } => {
                let rewritten =
                    self.patterns.iter().find(|known| std::ptr::eq(known.0, &patterns[..])).map(|known| &known.1);
                self.basic_graph_pattern(
                    rewritten.ok_or_else(|| Diagnostic::error(Code::Internal, "a pattern was not rewritten"))?,
                )
            }
            GraphPattern::Path { subject, path, object } => {
                let (subject, object) = (self.term(&subject.into()), self.term(&object.into()));
                let plan = self.path(subject, path, object)?;
                self.leaf(plan, true)
            }
            GraphPattern::Values { variables, bindings } => self.values(variables, bindings),
            GraphPattern::Union { .. } => self.alternatives(pattern)?,
            GraphPattern::Graph { name, inner } => self.graph(name, inner)?,
            GraphPattern::OrderBy { .. }
            | GraphPattern::Project { .. }
            | GraphPattern::Distinct { .. }
            | GraphPattern::Reduced { .. }
            | GraphPattern::Slice { .. } => self.modified(pattern, false)?,
            _ => return Err(Diagnostic::unsupported("SERVICE").at(&self.query.place_of("SERVICE")).into()),
        })
    }

    /// A pattern under solution modifiers. An order is kept only where something can see it.
    pub(super) fn modified(&mut self, pattern: &GraphPattern, is_ordered: bool) -> Result<Plan> {
        Ok(match pattern {
            GraphPattern::Slice { .. } if !self.context.carried().is_empty() => {
                let feature =
                    "LIMIT or OFFSET in a subquery within GRAPH ?variable, or within an EXISTS that it depends on,";
                return Err(Diagnostic::unsupported(feature).at(&self.query.place_of("LIMIT")).into());
            }
            GraphPattern::Slice { inner, start, length } => {
                let limit = length.map(|length| self.query.row_count(length));
                self.modified(inner, true)?.slice(self.query.row_count(*start), limit)
            }
            GraphPattern::Reduced { inner } => self.modified(inner, is_ordered)?,
            GraphPattern::Distinct { inner } => distinct(self.modified(inner, is_ordered)?),
            GraphPattern::Project { inner, variables } => {
                let vars = self
                    .context
                    .carried()
                    .union(&variables.iter().map(|variable| self.variable(variable.as_str())).collect());
                // A subquery sees an outer solution only through what it projects.
                let outer = self
                    .context
                    .outer
                    .clone()
                    .map(|(outer, key)| (outer.clone().keep(&vars.intersection(outer.vars())), key));
                let plan = self.within(Context { outer, ..self.context.clone() }, |translator| {
                    translator.modified(inner, is_ordered)
                })?;
                let plan = plan.pad(&vars).keep(&vars);
                match &self.context.outer {
                    Some((outer, _)) => Compatible::new(outer.clone(), plan, self.names).join(),
                    None => plan,
                }
            }
            GraphPattern::OrderBy { inner, expression } if is_ordered => {
                let mut plan = self.pattern(inner)?;
                let key = |key: &OrderExpression| {
                    let (OrderExpression::Asc(expr) | OrderExpression::Desc(expr)) = key;
                    Ok(SortKey {
                        expr: self.value(expr, &mut plan)?,
                        descending: matches!(key, OrderExpression::Desc(_)),
                    })
                };
                let keys = expression.iter().map(key).collect::<Result<_>>()?;
                plan.order(keys)
            }
            GraphPattern::OrderBy { inner, .. } => self.pattern(inner)?,
            _ => self.pattern(pattern)?,
        })
    }

    fn values(&mut self, variables: &[Variable], rows: &[Vec<Option<GroundTerm>>]) -> Plan {
        let cell = |cell: &Option<GroundTerm>| {
            cell.clone().map_or(Expr::Null(Type::Term), |term| Expr::constant(oxrdf::Term::from(term).as_ref()))
        };
        let vars = variables.iter().map(|variable| self.variable(variable.as_str())).collect();
        self.leaf(Plan::values(vars, rows.iter().map(|row| row.iter().map(cell).collect()).collect()), false)
    }

    fn alternatives(&mut self, union: &GraphPattern) -> Result<Plan> {
        let (mut open, mut branches) = (vec![union], Vec::new());
        while let Some(pattern) = open.pop() {
            match pattern {
                GraphPattern::Union { left, right } => open.extend([&**right, left]),
                _ => branches.push(self.pattern(pattern)?),
            }
        }
        Ok(Plan::union(&branches.iter().flat_map(|branch| branch.vars().iter()).collect(), branches))
    }

    pub(super) fn filter(&mut self, mut plan: Plan, condition: &Expression) -> Result<Plan> {
        let vars = plan.vars().clone();
        let condition = self.condition(condition, &mut plan)?;
        Ok(plan.filter(condition).keep(&vars))
    }

    fn bind(&mut self, mut plan: Plan, variable: &Variable, expression: &Expression) -> Result<Plan> {
        let (var, mut vars) = (self.variable(variable.as_str()), plan.vars().clone());
        let value = self.value(expression, &mut plan)?;
        vars.extend([var].into_iter().chain(self.solution_key.filter(|&key| plan.vars().contains(key))));
        // Only the outer solution of an EXISTS can have bound the variable already.
        let agrees = plan
            .vars()
            .contains(var)
            .then(|| Expr::any([Expr::from(var).null_test(), Expr::from(var).equals(value.clone())]));
        Ok(plan.filter(agrees.unwrap_or(Expr::TRUE)).define(&vars, &[(var, value)].into_iter().collect()))
    }

    fn optional(&mut self, left: Plan, right: &GraphPattern, condition: Option<&Expression>) -> Result<Plan> {
        let right = self.pattern(right)?;
        let Some(condition) = condition else {
            return Ok(Compatible::new(left, right, self.names).left_join(&Expr::TRUE));
        };
        let joined = Compatible::new(left.clone(), right.clone(), self.names).join();
        let mut extended = joined.clone();
        let simple = self.condition(condition, &mut extended)?;
        if extended.is(&joined) {
            return Ok(Compatible::new(left, right, self.names).left_join(&simple));
        }
        // The condition needs columns of its own, as for EXISTS. It is computed for each distinct left solution.
        let key = self.names.fresh("solution", Type::Text);
        let keyed = left.clone().extend([(key, super::exists::identity(left.vars()))]);
        let matched = Compatible::new(keyed.clone().distinct(), right, self.names).join();
        let own = matched.vars().filter(|var| var == key || !left.non_null().contains(var));
        Ok(Compatible::new(keyed, self.filter(matched, condition)?.keep(&own), self.names)
            .left_join(&Expr::TRUE)
            .keep(joined.vars()))
    }

    fn group(
        &mut self,
        mut plan: Plan,
        variables: &[Variable],
        aggregates: &[(Variable, AggregateExpression)],
    ) -> Result<Plan> {
        let own: VarSet = variables.iter().map(|variable| self.variable(variable.as_str())).collect();
        let solution = plan.vars().filter(|var| var.ty == Type::Term && !self.names.name(var).starts_with("_:"));
        plan = plan.pad(&own);
        let (mut computed, mut literals) = (Vec::new(), Vec::new());
        for (variable, aggregate) in aggregates {
            let (aggregate, var) = (self.aggregate(aggregate, &solution, &mut plan)?, self.variable(variable.as_str()));
            let count =
                (aggregate.function == AggregateFunction::Count).then(|| self.names.fresh("count", Type::Integer));
            literals.extend(count.map(|count| (var, Expr::from(count).literal())));
            computed.push((count.unwrap_or(var), aggregate));
        }
        let carried = self.context.carried();
        let mut grouped = plan.clone().group(own.union(&carried).iter().collect(), computed.clone());
        if own.is_empty() && !carried.is_empty() {
            // Each graph and outer solution has its one group, even without rows.
            let (flag, contexts) =
                (self.names.fresh("has_rows", Type::Boolean), self.leaf(Plan::unit(), false).keep(&carried));
            let probed = Plan::left_join(LeftJoin {
                left: contexts,
                right: plan.clone().keep(&carried),
                condition: Expr::TRUE,
                flag: Some(flag),
            });
            let of_nothing = Plan::empty(plan.vars()).group(Vec::new(), computed);
            grouped = Plan::union(
                &grouped.vars().clone(),
                [grouped, Plan::join([probed.filter(Expr::from(flag).negated()).keep(&carried), of_nothing])],
            );
        }
        let vars: VarSet = grouped
            .vars()
            .iter()
            .filter(|var| var.ty != Type::Integer)
            .chain(literals.iter().map(|literal: &(Var, Expr)| literal.0))
            .collect();
        Ok(grouped.define(&vars, &literals.into_iter().collect()))
    }

    fn aggregate(&mut self, aggregate: &AggregateExpression, solution: &VarSet, plan: &mut Plan) -> Result<Aggregate> {
        let AggregateExpression::FunctionCall { name, expr, distinct } = aggregate else {
            let distinct = matches!(aggregate, AggregateExpression::CountSolutions { distinct: true });
            return Ok(Aggregate {
                function: AggregateFunction::Count,
                arg: distinct.then(|| super::exists::identity(solution)),
                distinct,
            });
        };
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
                return Err(Diagnostic::unsupported(format!("The aggregate {iri}"))
                    .at(&self.query.place_of(iri.as_str()))
                    .into());
            }
        };
        Ok(Aggregate { function, arg: Some(self.value(expr, plan)?), distinct: *distinct })
    }
}

fn first_input(pattern: &GraphPattern) -> Option<&GraphPattern> {
    match pattern {
        GraphPattern::Join { left, .. } | GraphPattern::LeftJoin { left, .. } | GraphPattern::Minus { left, .. } => {
            Some(left)
        }
        GraphPattern::Filter { inner, .. } | GraphPattern::Extend { inner, .. } | GraphPattern::Group { inner, .. } => {
            Some(inner)
        }
        _ => None,
    }
}

/// Sorting comes after DISTINCT where it needs only what is projected, as in SQL.
fn distinct(plan: Plan) -> Plan {
    let (below, outputs) = match plan.node() {
        Node::Project { input, outputs } => (input, Some(outputs)),
        _ => (&plan, None),
    };
    match below.node() {
        Node::Order { input, keys } if keys.iter().all(|key| key.expr.uses_only(plan.vars())) => outputs
            .map_or(input.clone(), |outputs| input.clone().project(outputs.clone()))
            .distinct()
            .order(keys.clone()),
        _ => plan.distinct(),
    }
}
