//! Why an answer, why none, and which answers need reasoning.

use super::{Engine, Options, Strategy};
use crate::algebra::{Expr, Node, Op, Origin, Plan, Var, Variables};
use crate::backend::Row;
use crate::diagnostic::{Code, Diagnostic, Result, SourceFile, count};
use crate::explain::{Answer, Emptiness, Oracle, Provenance, StepId, Trace, draws, untraceable, without_triples};
use crate::rewrite::Reasoning;
use crate::sparql::{ParsedQuery, Uses, basic_graph_patterns, is_random};
use crate::translate::Form;
use crate::unfold::Unfolder;
use rustc_hash::FxHashSet;
use spargebra::algebra::GraphPattern;
use spargebra::term::Variable;

impl Engine {
    /// The source rows, mappings and axioms that give an answer. Rows count from 0, in the order of [`Self::query`].
    pub fn why_answer(&self, query: impl Into<SourceFile>, row: usize, options: &Options) -> Result<Provenance> {
        let (query, mut trace) =
            (self.parse(query.into(), options)?, Trace { events: Some(Vec::new()), ..Trace::default() });
        // The row at this position would be another than the caller has seen.
        if is_random(query.pattern()) {
            return Err(untraceable().into());
        }
        let mut compiled = self.compile(&query, options, None, &mut trace)?;
        let rows = self.execute(&mut compiled, options, &mut self.execution(options))?;
        let missing = || {
            Diagnostic::error(
                Code::Usage,
                format!("there is no such answer: the query has {}", count(rows.len(), "answer")),
            )
        };
        let answer = Answer {
            query: &query,
            events: trace.events.as_deref().unwrap_or_default(),
            translated: &compiled.translated,
            variables: &compiled.query.variables,
            row: rows.get(row).ok_or_else(missing)?,
        };
        let run = |plan: Plan, variables: &[Var], names: &mut Variables| {
            self.unfold_and_run(&plan, variables, options, names)
        };
        self.describer(options, &compiled.prefixes).provenance(&answer, &run, &mut compiled.names)
    }

    /// The smallest part of a query that has no answer, and its cause. Nothing if the query has answers.
    pub fn why_empty(&self, query: impl Into<SourceFile>, options: &Options) -> Result<Option<Emptiness>> {
        let query = query.into();
        if let Some(typed) = self.typed_for(&query) {
            return typed.why_empty(query, options);
        }
        let (query, options) = (
            self.parse(query, options)?,
            Options { strategy: Strategy::Unfold, without: Vec::new(), ..options.clone() },
        );
        let named = named_variables(&query);
        let select = |inner: GraphPattern, mut variables: Vec<Variable>| {
            inner.on_in_scope_variable(|one| {
                variables.extend((named.contains(one) && !variables.contains(one)).then(|| one.clone()))
            });
            let inner = Box::new(GraphPattern::Project { inner: Box::new(inner), variables });
            self.compile(
                &query.select(GraphPattern::Slice { inner, start: 0, length: Some(1) }),
                &options,
                None,
                &mut Trace::default(),
            )
        };
        // A cause that holds for any rows comes before one in these rows.
        let is_always_empty = select(query.pattern().clone(), Vec::new())?.query.plan.is_empty();
        let is_empty = |pattern| match select(pattern, Vec::new())? {
            compiled if is_always_empty => Ok(compiled.query.plan.is_empty()),
            compiled => Ok(self.answer(compiled, &options)?.rows().is_empty()),
        };
        let shapes = |pattern, variable: &Variable| {
            let compiled = select(pattern, vec![variable.clone()])?;
            let var = compiled.query.variables.iter().find(|&&var| **compiled.names.name(var) == *variable.as_str());
            let shapes = |origin: &Origin| match origin {
                Origin::Shape(shape) => vec![shape.clone()],
                Origin::Facts(namespaces) => namespaces.to_vec(),
                Origin::Value(_) => Vec::new(),
            };
            Ok(var
                .and_then(|&var| compiled.query.plan.origins(var))
                .map(|origins| origins.iter().flat_map(shapes).collect()))
        };
        if !is_empty(query.pattern().clone())? {
            let Some(cause) = without_triples(&query) else { return Ok(None) };
            let answers = self.answer(self.compile(&query, &options, None, &mut Trace::default())?, &options)?;
            return Ok(answers.rows().is_empty().then_some(cause));
        }
        let oracle =
            Oracle { query: &query, database: &self.database, is_always_empty, is_empty: &is_empty, shapes: &shapes };
        self.describer(&options, &self.prefixes_for(&query)).emptiness(&oracle).map(Some)
    }

    /// The positions of the answers that the query would not have without reasoning, even without its LIMIT and OFFSET.
    ///
    /// It is refused if the answers differ from run to run, as with `RAND()` or `NOW()`.
    pub fn inferred_answers(&self, query: impl Into<SourceFile>, options: &Options) -> Result<Vec<usize>> {
        let (query, plain) =
            (self.parse(query.into(), options)?, Options { reasoning: Reasoning::None, ..options.clone() });
        let mut without = self.compile(&query, &plain, Some(StepId::Optimize), &mut Trace::default())?;
        let is_graph = without.query.form == Form::Graph;
        if !self.reasons(options) {
            return Ok(Vec::new());
        }
        let varies = is_random(query.pattern()) || draws(&without.translated) && !is_graph;
        if varies || shows_the_time(&without.translated) {
            let problem = "the inferred answers cannot be told, because the query gives others each time it runs";
            return Err(Diagnostic::error(Code::Untraceable, problem)
                .hint("leave out RAND, UUID, BNODE and NOW")
                .into());
        }
        // The blank nodes of a CONSTRUCT are new in each run.
        let comparable = |row: Row| {
            Vec::from_iter(row.into_iter().map(|term| term.filter(|term| !is_graph || !term.is_blank_node())))
        };
        let rows =
            self.unfold_and_run(&unsliced(&without.translated), &without.query.variables, &plain, &mut without.names)?;
        let asserted: FxHashSet<Row> = rows.into_iter().map(comparable).collect();
        let mut with = self.compile(&query, options, None, &mut Trace::default())?;
        let rows = self.execute(&mut with, options, &mut self.execution(options))?.into_iter().map(comparable);
        Ok(rows.enumerate().filter(|(_, row)| !asserted.contains(row)).map(|(at, _)| at).collect())
    }

    fn unfold_and_run(
        &self,
        plan: &Plan,
        variables: &[Var],
        options: &Options,
        names: &mut Variables,
    ) -> Result<Vec<Row>> {
        let unfolded = Unfolder::new(&self.tmapping(options).0, names, &options.without).unfold(plan);
        self.run(unfolded, variables, options, names, &mut self.execution(options))
    }
}

/// Those that are used outside a basic graph pattern which has them. A part of the query keeps them from being anonymous.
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

fn unsliced(plan: &Plan) -> Plan {
    if let Node::Slice { input, .. } = plan.node() { unsliced(input) } else { plan.map_inputs(unsliced) }
}

fn shows_the_time(plan: &Plan) -> bool {
    fn has_now(expr: &Expr) -> bool {
        matches!(expr.as_call(), Some((Op::Now, _))) || expr.args().iter().any(has_now)
    }
    matches!(plan.node(), Node::Project { outputs, .. } if outputs.iter().any(|output| has_now(&output.1)))
        || plan.inputs().any(shows_the_time)
}
