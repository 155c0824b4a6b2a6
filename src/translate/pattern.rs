//! Graph patterns: joins, OPTIONAL, UNION, MINUS, FILTER, BIND and VALUES.

use super::compatible::Compatible;
use super::exists::identity;
use super::modifiers::Order;
use super::translator::Translator;
use crate::algebra::{Expr, Plan, Type, VarSet};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::rewrite::Rewritten;
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{GroundTerm, TriplePattern, Variable};

impl<'a> Translator<'a> {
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

    /// A pattern that has no [`first_input`].
    fn first_part(&mut self, pattern: &GraphPattern) -> Result<Plan> {
        match pattern {
            GraphPattern::Bgp { patterns } => {
                let rewritten = self.rewriting_of(patterns)?;
                Ok(self.basic_graph_pattern(rewritten))
            }
            GraphPattern::Path { subject, path, object } => {
                let subject = self.term(&subject.into());
                let object = self.term(&object.into());
                let plan = self.path(subject, path, object)?;
                Ok(self.join_outer_solutions(plan))
            }
            GraphPattern::Values { variables, bindings } => Ok(self.values(variables, bindings)),
            GraphPattern::Union { .. } => self.alternatives(pattern),
            GraphPattern::Graph { name, inner } => self.graph(name, inner),
            GraphPattern::OrderBy { .. }
            | GraphPattern::Project { .. }
            | GraphPattern::Distinct { .. }
            | GraphPattern::Reduced { .. }
            | GraphPattern::Slice { .. } => self.modified(pattern, Order::Ignored),
            _ => Err(Diagnostic::unsupported("SERVICE").at(&self.query.place_of("SERVICE")).into()),
        }
    }

    /// An operator over the plan of its [`first_input`].
    fn next_part(&mut self, plan: Plan, pattern: &GraphPattern) -> Result<Plan> {
        match pattern {
            GraphPattern::Join { right, .. } => {
                let right = self.pattern(right)?;
                Ok(Compatible::new(plan, right, self.names).join())
            }
            GraphPattern::LeftJoin { right, expression, .. } => self.optional(plan, right, expression.as_ref()),
            GraphPattern::Minus { right, .. } => {
                let right = self.pattern(right)?;
                let sides = Compatible::new(plan, right, self.names);
                Ok(sides.minus(&self.context.carried(), self.names))
            }
            GraphPattern::Filter { expr, .. } => self.filter(plan, expr),
            GraphPattern::Extend { variable, expression, .. } => self.bind(plan, variable, expression),
            GraphPattern::Group { variables, aggregates, .. } => self.group(plan, variables, aggregates),
            _ => Ok(plan),
        }
    }

    /// A pattern is known by its address, since two equal ones can have different answer variables.
    fn rewriting_of(&self, triples: &[TriplePattern]) -> Result<&'a Rewritten> {
        for (known, rewritten) in self.patterns {
            if std::ptr::eq(*known, triples) {
                return Ok(rewritten);
            }
        }
        Err(Diagnostic::error(Code::Internal, "a pattern was not rewritten").into())
    }

    fn values(&mut self, variables: &[Variable], bindings: &[Vec<Option<GroundTerm>>]) -> Plan {
        let vars = self.all_variables(variables);
        let mut rows = Vec::with_capacity(bindings.len());
        for binding in bindings {
            rows.push(binding.iter().map(|cell| constant_or_null(cell.as_ref())).collect());
        }
        self.in_context(Plan::values(vars, rows))
    }

    /// Nested UNIONs as one union.
    fn alternatives(&mut self, union: &GraphPattern) -> Result<Plan> {
        let mut branches = Vec::new();
        let mut pending = vec![union];
        while let Some(pattern) = pending.pop() {
            match pattern {
                GraphPattern::Union { left, right } => pending.extend([&**right, left]),
                _ => branches.push(self.pattern(pattern)?),
            }
        }
        let vars: VarSet = branches.iter().flat_map(|branch| branch.vars().iter()).collect();
        Ok(Plan::union(&vars, branches))
    }

    fn filter(&mut self, mut plan: Plan, condition: &Expression) -> Result<Plan> {
        let vars = plan.vars().clone();
        let condition = self.condition(condition, &mut plan)?;
        Ok(plan.filter(condition).keep(&vars))
    }

    fn bind(&mut self, mut plan: Plan, variable: &Variable, expression: &Expression) -> Result<Plan> {
        let var = self.variable(variable.as_str());
        let mut vars = plan.vars().clone();
        let value = self.value(expression, &mut plan)?;

        vars.insert(var);
        // A later BNODE needs the same key.
        if let Some(key) = self.solution_key_in(&plan) {
            vars.insert(key);
        }
        // Only the outer solution of an EXISTS can have bound the variable already.
        let agrees = if plan.vars().contains(var) {
            Expr::any([Expr::from(var).null_test(), Expr::from(var).equals(value.clone())])
        } else {
            Expr::TRUE
        };
        Ok(plan.filter(agrees).define(&vars, &[(var, value)].into_iter().collect()))
    }

    /// `left OPTIONAL { right FILTER(condition) }`.
    fn optional(&mut self, left: Plan, right: &GraphPattern, condition: Option<&Expression>) -> Result<Plan> {
        let right = self.pattern(right)?;
        let Some(condition) = condition else {
            return Ok(Compatible::new(left, right, self.names).left_join(&Expr::TRUE));
        };

        let joined = Compatible::new(left.clone(), right.clone(), self.names).join();
        let mut extended = joined.clone();
        let translated = self.condition(condition, &mut extended)?;
        let adds_no_column = extended.is(&joined);
        if adds_no_column {
            return Ok(Compatible::new(left, right, self.names).left_join(&translated));
        }

        // The condition needs columns of its own, as for EXISTS. It is computed for each distinct left solution.
        let key = self.names.fresh("solution", Type::Text);
        let keyed = left.clone().extend([(key, identity(left.vars()))]);
        let candidates = Compatible::new(keyed.clone().distinct(), right, self.names).join();
        let added = candidates.vars().filter(|var| var == key || !left.non_null().contains(var));
        let matches = self.filter(candidates, condition)?.keep(&added);
        let plan = Compatible::new(keyed, matches, self.names).left_join(&Expr::TRUE);
        Ok(plan.keep(joined.vars()))
    }
}

/// The pattern that an operator of a group continues: all that stands before it in the braces.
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

/// A cell of VALUES, in which `None` is UNDEF.
fn constant_or_null(cell: Option<&GroundTerm>) -> Expr {
    match cell {
        Some(term) => Expr::constant(oxrdf::Term::from(term.clone()).as_ref()),
        None => Expr::Null(Type::Term),
    }
}
