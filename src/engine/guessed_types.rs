//! Refuses a query whose answers rest on the guess that an opaque value is a text.
//!
//! For `FILTER(?depth > 5)`, the optimiser drops each rule that gives a text. If that rule is opaque, the plan no longer
//! shows that the query needs it. So the query is unfolded once more, as if such a value could have any type.

use super::compiled::Compiled;
use super::inputs::Options;
use super::loaded::Engine;
use crate::algebra::{Expr, Kind, Plan, Quad, Rows, Type};
use crate::diagnostic::{Diagnostic, Result, limits};
use crate::mapping::{Mapping, Rule};
use crate::optimize::{Duplicates, Optimizer, QUERY_STAGES};
use crate::tmapping::TMapping;
use crate::unfold::Unfolder;
use std::sync::Arc;

/// What a server may give where a text is assumed.
const OTHER_TYPES: [Type; 7] =
    [Type::Boolean, Type::Integer, Type::Decimal, Type::Double, Type::Date, Type::Time, Type::Timestamp];

impl Engine {
    /// Fails if the embedded store would need an opaque value, were that of another type than text.
    pub(super) fn check_guessed_types(&self, compiled: &mut Compiled, options: &Options) -> Result<()> {
        if self.is_live() || self.inferred.is_some() {
            return Ok(());
        }
        let Some(tmapping) = self.saturation(options).with_any_types.get_or_init(|| self.with_any_types(options))
        else {
            return Ok(());
        };
        if opaque_part(&compiled.query.plan).is_some() {
            return Ok(());
        }

        let names = &mut compiled.names;
        let unfolded = Unfolder::new(tmapping, names, &options.without).unfold(&compiled.translated);
        if unfolded.size() > limits::PLAN_OPERATORS {
            let problem = "this query reads too many opaque values, whose types are not known";
            return Err(limits::exceeded(problem.into()).into());
        }
        let (plan, _) = Optimizer::new(names, &options.without, None).run(unfolded, QUERY_STAGES, Duplicates::Count);
        let hint = "the embedded store cannot compute this, and the answers depend on its type; a CAST tells that";
        opaque_part(&plan).map_or(Ok(()), |cause| Err(cause.hint(hint).into()))
    }

    /// The T-mapping with a rule for each type that an opaque value may have. `None` if no type is a guess.
    fn with_any_types(&self, options: &Options) -> Option<TMapping> {
        let others = Vec::from_iter(self.mapping.rules.iter().flat_map(with_other_types));
        if others.is_empty() {
            return None;
        }
        let rules = [self.mapping.rules.clone(), others].concat();
        let mapping = Mapping { rules, names: self.mapping.names.clone(), prefixes: self.mapping.prefixes.clone() };
        let ontology = if self.reasons(options) { Some(&self.ontology) } else { None };
        Some(TMapping::saturate(Arc::new(mapping), &self.all_facts, ontology))
    }
}

/// Copies of a rule whose object is a string for want of a known type.
fn with_other_types(rule: &Rule) -> Vec<Rule> {
    let Some((shape, [value])) = rule.head.object.as_term() else { return Vec::new() };
    let is_string = shape.kind.is_string() && shape.template.is_value();
    if !is_string || opaque_part(&rule.body.narrow(&value.vars())).is_none() && value.opaque_call().is_none() {
        return Vec::new();
    }
    let with_type = |ty| {
        let object = Expr::term_of(Kind::natural(ty), value.clone());
        Rule { head: Quad { object, ..rule.head.clone() }, ..rule.clone() }
    };
    OTHER_TYPES.map(with_type).into()
}

/// Why the first opaque subquery or expression of a plan is so.
fn opaque_part(plan: &Plan) -> Option<Diagnostic> {
    let mut found = None;
    plan.visit(&mut |part| {
        if let Some(scan) = part.as_scan()
            && let Rows::Opaque { cause, .. } = &scan.table.rows
        {
            found.get_or_insert_with(|| (**cause).clone());
        }
        if let Some(call) = part.node().exprs().into_iter().find_map(Expr::opaque_call) {
            found.get_or_insert_with(|| call.cause.clone());
        }
    });
    found
}
