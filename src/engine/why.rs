//! Why an answer, why none, and which answers need reasoning.

use super::compiled::Compiled;
use super::inputs::{Options, Strategy};
use super::loaded::Engine;
use crate::algebra::{Expr, Node, Op, Origin, Plan, Shape, Var, Variables};
use crate::backend::Row;
use crate::diagnostic::{Code, Diagnostic, Result, SourceFile, count};
use crate::explain::{Answer, Emptiness, Oracle, Provenance, StepId, Trace, draws, untraceable, without_triples};
use crate::rewrite::Reasoning;
use crate::sparql::{ParsedQuery, Uses, basic_graph_patterns, is_random};
use crate::translate::Form;
use crate::unfold::Unfolder;
use oxrdf::Term;
use rustc_hash::FxHashSet;
use spargebra::algebra::GraphPattern;
use spargebra::term::Variable;
use std::sync::Arc;

impl Engine {
    /// The source rows, mappings and axioms that give an answer. Rows count from 0, in the order of [`Self::query`].
    pub fn why_answer(&self, query: impl Into<SourceFile>, row: usize, options: &Options) -> Result<Provenance> {
        let query = self.parse(query.into(), options)?;
        // Running a random query again would give another row at this position than the caller has seen.
        if is_random(query.pattern()) {
            return Err(untraceable().into());
        }

        let mut trace = Trace { events: Some(Vec::new()), ..Trace::default() };
        let mut compiled = self.compile(&query, options, None, &mut trace)?;
        let rows = self.execute(&mut compiled, options, &mut self.execution(options))?;
        let Some(row) = rows.get(row) else {
            let problem = format!("there is no such answer: the query has {}", count(rows.len(), "answer"));
            return Err(Diagnostic::error(Code::Usage, problem).into());
        };

        let answer = Answer {
            query: &query,
            events: trace.events.as_deref().unwrap_or_default(),
            translated: &compiled.translated,
            variables: &compiled.query.variables,
            row,
        };
        let run = |plan: Plan, variables: &[Var], names: &mut Variables| {
            self.unfold_and_run(&plan, variables, options, names)
        };
        self.describer(options, &compiled.prefixes).provenance(&answer, &run, &mut compiled.names)
    }

    /// The smallest part of a query that has no answer, and its cause. `None` if the query has answers.
    pub fn why_empty(&self, query: impl Into<SourceFile>, options: &Options) -> Result<Option<Emptiness>> {
        let query = query.into();
        if let Some(typed) = self.typed_for(&query) {
            return typed.why_empty(query, options);
        }
        let query = self.parse(query, options)?;
        let options = Options { strategy: Strategy::Unfold, without: Vec::new(), ..options.clone() };
        let probe = Probe { engine: self, query: &query, options: &options, named: named_variables(&query) };

        // A cause that makes the query empty on any data is preferred to one that depends on the present rows.
        let is_always_empty = probe.is_always_empty(query.pattern().clone())?;
        let is_empty = |part| if is_always_empty { probe.is_always_empty(part) } else { probe.has_no_rows(part) };
        if !is_empty(query.pattern().clone())? {
            return self.why_no_triples(&query, &options);
        }

        let oracle = Oracle {
            query: &query,
            database: &self.database,
            is_always_empty,
            is_empty: &is_empty,
            shapes: &|part, variable| probe.shapes(part, variable),
        };
        let prefixes = self.prefixes_for(&query);
        let found = self.describer(&options, &prefixes).emptiness(&oracle)?;
        Ok(Some(found))
    }

    /// Why a CONSTRUCT or DESCRIBE whose pattern has solutions gives an empty graph, if it does.
    fn why_no_triples(&self, query: &ParsedQuery, options: &Options) -> Result<Option<Emptiness>> {
        let Some(cause) = without_triples(query) else { return Ok(None) };
        let compiled = self.compile(query, options, None, &mut Trace::default())?;
        let answers = self.answer(compiled, options)?;
        if answers.rows().is_empty() { Ok(Some(cause)) } else { Ok(None) }
    }

    /// The positions of the answers that the query would not have without reasoning, even without its LIMIT and OFFSET.
    ///
    /// It is refused if the answers differ from run to run, as with `RAND()` or `NOW()`.
    pub fn inferred_answers(&self, query: impl Into<SourceFile>, options: &Options) -> Result<Vec<usize>> {
        let query = self.parse(query.into(), options)?;
        let plain_options = Options { reasoning: Reasoning::None, ..options.clone() };
        let mut plain = self.compile(&query, &plain_options, Some(StepId::Optimize), &mut Trace::default())?;
        if !self.reasons(options) {
            return Ok(Vec::new());
        }
        check_repeatable(&query, &plain)?;

        let form = plain.query.form;
        let unlimited = unsliced(&plain.translated);
        let plain_rows = self.unfold_and_run(&unlimited, &plain.query.variables, &plain_options, &mut plain.names)?;
        let asserted: FxHashSet<Row> = plain_rows.into_iter().map(|row| comparable(row, form)).collect();

        let mut reasoned = self.compile(&query, options, None, &mut Trace::default())?;
        let rows = self.execute(&mut reasoned, options, &mut self.execution(options))?;
        let mut inferred = Vec::new();
        for (position, row) in rows.into_iter().enumerate() {
            if !asserted.contains(&comparable(row, form)) {
                inferred.push(position);
            }
        }
        Ok(inferred)
    }

    fn unfold_and_run(
        &self,
        plan: &Plan,
        variables: &[Var],
        options: &Options,
        names: &mut Variables,
    ) -> Result<Vec<Row>> {
        let unfolded = Unfolder::new(self.tmapping(options), names, &options.without).unfold(plan);
        self.run(unfolded, variables, options, names, &mut self.execution(options))
    }
}

/// Tries parts of a query as queries of their own.
struct Probe<'a> {
    engine: &'a Engine,
    query: &'a ParsedQuery,
    options: &'a Options,
    /// The variables that a part selects if it has them, so that they match no anonymous individual there either.
    named: FxHashSet<Variable>,
}

impl Probe<'_> {
    /// Compiles `SELECT variables { part } LIMIT 1`.
    fn select(&self, part: GraphPattern, mut variables: Vec<Variable>) -> Result<Compiled> {
        part.on_in_scope_variable(|variable| {
            if self.named.contains(variable) && !variables.contains(variable) {
                variables.push(variable.clone());
            }
        });
        let selected = GraphPattern::Project { inner: Box::new(part), variables };
        let first = GraphPattern::Slice { inner: Box::new(selected), start: 0, length: Some(1) };
        self.engine.compile(&self.query.select(first), self.options, None, &mut Trace::default())
    }

    /// Whether the optimiser proves that a part has no solution, whatever the rows.
    fn is_always_empty(&self, part: GraphPattern) -> Result<bool> {
        Ok(self.select(part, Vec::new())?.query.plan.is_empty())
    }

    fn has_no_rows(&self, part: GraphPattern) -> Result<bool> {
        let compiled = self.select(part, Vec::new())?;
        Ok(self.engine.answer(compiled, self.options)?.rows().is_empty())
    }

    /// The shapes of the terms that a part can give a variable, or `None` if they are not known.
    fn shapes(&self, part: GraphPattern, variable: &Variable) -> Result<Option<Vec<Arc<Shape>>>> {
        let Compiled { query, names, .. } = self.select(part, vec![variable.clone()])?;
        let Some(&var) = query.variables.iter().find(|&&var| **names.name(var) == *variable.as_str()) else {
            return Ok(None);
        };
        let Some(origins) = query.plan.origins(var) else { return Ok(None) };

        let mut shapes = Vec::new();
        for origin in origins.iter() {
            match origin {
                Origin::Shape(shape) => shapes.push(Arc::clone(shape)),
                Origin::Facts(namespaces) => shapes.extend_from_slice(namespaces),
                Origin::Value(_) => {}
            }
        }
        Ok(Some(shapes))
    }
}

/// The variables that are used outside a basic graph pattern which has them.
fn named_variables(query: &ParsedQuery) -> FxHashSet<Variable> {
    let uses = Uses::of(query);
    let mut named = FxHashSet::default();
    for patterns in basic_graph_patterns(query.pattern()) {
        GraphPattern::Bgp { patterns: patterns.to_vec() }.on_in_scope_variable(|variable| {
            if uses.is_used_outside(patterns, variable.as_str()) {
                named.insert(variable.clone());
            }
        });
    }
    named
}

/// Refuses a query whose answers differ from run to run, other than in the blank nodes of a graph.
fn check_repeatable(query: &ParsedQuery, compiled: &Compiled) -> Result<()> {
    let draws_for_solutions = compiled.query.form != Form::Graph && draws(&compiled.translated);
    if is_random(query.pattern()) || draws_for_solutions || shows_the_time(&compiled.translated) {
        let problem = "the inferred answers cannot be told, because the query gives others each time it runs";
        return Err(Diagnostic::error(Code::Untraceable, problem).hint("leave out RAND, UUID, BNODE and NOW").into());
    }
    Ok(())
}

/// A row as two runs can agree on it. The blank nodes of a CONSTRUCT are new in each run, so they are left out.
fn comparable(mut row: Row, form: Form) -> Row {
    if form == Form::Graph {
        for term in &mut row {
            if matches!(term, Some(Term::BlankNode(_))) {
                *term = None;
            }
        }
    }
    row
}

/// The plan without any LIMIT or OFFSET.
fn unsliced(plan: &Plan) -> Plan {
    if let Node::Slice { input, .. } = plan.node() { unsliced(input) } else { plan.map_inputs(unsliced) }
}

/// Whether some variable of a plan is computed from `NOW()`.
fn shows_the_time(plan: &Plan) -> bool {
    if let Node::Project { outputs, .. } = plan.node()
        && outputs.iter().any(|(_, expr)| has_now(expr))
    {
        return true;
    }
    plan.inputs().any(shows_the_time)
}

fn has_now(expr: &Expr) -> bool {
    matches!(expr.as_call(), Some((Op::Now, _))) || expr.args().iter().any(has_now)
}
