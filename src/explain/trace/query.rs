//! Describes the steps that run for each query, from `parse` to `sql`.

use super::reasoning::Narrator;
use super::remarks::remarks;
use super::step::{MOST_ITEMS, Notation, OUTPUT_SIZE, Step, StepId};
use super::{datalog, parse_tree};
use crate::algebra::{Node, Plan, Printer, Var, Variables};
use crate::diagnostic::{Prefixes, Span, count};
use crate::ontology::Ontology;
use crate::optimize::Firing;
use crate::rewrite::{Conjunction, Event, Ground, Rewritten};
use crate::sparql::{ParsedQuery, basic_graph_patterns};
use crate::sql::{Columns, Dialect, generate};
use crate::tmapping::{Derivation, Predicate, TMapping};
use crate::unfold::Tripleview;

/// The SQL of a larger plan would be far longer than an output, unless the plan is optimised.
const MOST_OPERATORS_AS_SQL: usize = 3_000;

/// Puts the engine's results into the user's names. Each step of a query has a method of its name, which gives the
/// [`Step`] for the trace.
pub struct Describer<'a> {
    pub ontology: &'a Ontology,
    pub tmapping: &'a TMapping,
    pub prefixes: &'a Prefixes,
    /// The dialect in which plans are shown as SQL.
    pub dialect: Dialect,
}

/// What the patterns of a rewritten query go on to read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RewritingTarget {
    TMapping,
    Tripleview,
}

impl Describer<'_> {
    pub fn parse(&self, query: &ParsedQuery) -> Step {
        let patterns: Vec<_> = basic_graph_patterns(query.pattern()).collect();
        let triples = patterns.iter().map(|pattern| pattern.len()).sum();
        let size = count(triples, "pattern");
        let summary = format!("The query has {size} in {}.", count(patterns.len(), "basic graph pattern"));

        let tree = parse_tree::indent(&query.to_sse(), self.prefixes);
        Step::new(StepId::Parse, size, summary).output(Notation::Tree, tree)
    }

    pub fn ground(&self, patterns: &[Ground]) -> Step {
        let mut queries: Vec<&Conjunction> = Vec::new();
        for pattern in patterns {
            queries.extend(pattern.query.unions.iter().flatten());
        }
        let atoms = queries.iter().map(|query| query.atoms.len()).sum();

        let axiom_patterns = patterns.iter().map(|pattern| pattern.axiom_patterns).sum();
        let summary = if axiom_patterns == 0 {
            "No pattern asks about the ontology, so each becomes an atom.".into()
        } else {
            let tables = queries.iter().flat_map(|query| &query.tables);
            let rows = count(tables.map(|table| table.rows.len()).sum(), "instantiation");
            let asked = count(axiom_patterns, "pattern");
            format!("The ontology answers {asked} with {rows}, which share the rest of the query.")
        };

        let rules = self.narrator().rules(patterns.iter().map(|pattern| &pattern.query));
        Step::new(StepId::Ground, count(atoms, "atom"), summary).lines(Notation::Datalog, rules.into_iter())
    }

    pub fn rewrite(&self, patterns: &[Rewritten], events: &[Event], target: RewritingTarget) -> Step {
        let unions = patterns.iter().flat_map(|pattern| &pattern.unions);
        let size = count(unions.map(Vec::len).sum(), "query");
        let summary = rewriting_summary(events, &size, target);

        let narrator = self.narrator();
        let rules = narrator.rules(patterns.iter());
        let mut step = Step::new(StepId::Rewrite, size, summary).lines(Notation::Datalog, rules.into_iter());
        for event in events {
            step.fire(|| narrator.firing(event));
        }
        let axioms = events.iter().flat_map(|event| narrator.axioms(event));
        step.link(self.axioms(axioms))
    }

    pub fn translate(&self, plan: &Plan, variables: &[Var], names: &Variables) -> Step {
        let scans = count(operators(plan, |node| matches!(node, Node::Triple(_))), "scan");
        let summary = format!("The query is now relational algebra, with {scans} of the virtual graph.");
        self.plan(StepId::Translate, summary, plan, variables, names)
    }

    /// `used` are the classes and properties that unfolding asked for, or `None` if the plan reads the Tripleview.
    pub fn unfold(&self, plan: &Plan, variables: &[Var], names: &Variables, used: Option<&[Predicate]>) -> Step {
        let Some(used) = used else {
            let summary = "Each pattern reads the Tripleview, which has the mapping and the hierarchies in it.";
            let step = self.plan(StepId::Unfold, summary.into(), plan, variables, names);
            return Step { reference: Some("Ontology-Based Data Access Using Views, §3".into()), ..step };
        };

        let mut derivations: Vec<&Derivation> = Vec::new();
        let mut unmapped = Vec::new();
        for name in used {
            if let Some(definition) = self.tmapping.definitions.get(name) {
                derivations.extend(&definition.derivations);
            } else if self.tmapping.open.is_empty() {
                unmapped.push(self.prefixes.shorten(name.iri()));
            }
        }

        let mut summary = format!("The rules of the T-mapping replace the patterns, with {} of tables.", scans(plan));
        if !unmapped.is_empty() {
            summary += &format!(" Nothing is mapped to {}.", unmapped.join(", "));
        }

        let mappings = derivations.iter().filter_map(|derivation| derivation.rule.origin.place());
        let axioms = derivations.iter().flat_map(|derivation| derivation.axioms(self.ontology));
        self.plan(StepId::Unfold, summary, plan, variables, names).link(mappings.chain(self.axioms(axioms)))
    }

    pub fn optimize(
        &self,
        before: &Plan,
        after: &Plan,
        firings: &[Firing],
        variables: &[Var],
        names: &Variables,
    ) -> Step {
        let printer = Printer::new(names, self.prefixes);
        let mut remarks = remarks(after, &printer);
        remarks.truncate(MOST_ITEMS);

        let fired = count(firings.len(), "firing");
        let mut summary = format!("With {fired} of rules, the plan goes from {} to {}.", scans(before), scans(after));
        if let [only] = &remarks[..] {
            summary += &format!(" {only}");
        }

        let mut step = self.plan(StepId::Optimize, summary, after, variables, names);
        step.remarks = remarks;
        for firing in firings {
            step.fire_rule(firing, &printer);
        }
        step
    }

    pub fn sql(&self, sql: &str) -> Step {
        // The SQL for a part of a query opens with a comment that says so.
        let extent = if sql.starts_with("--") { "Only a part of the query" } else { "One statement" };
        let summary = format!("{extent} for {}.", self.dialect.name());
        let size = count(sql.lines().count(), "line");
        Step::new(StepId::Sql, size, summary).output(Notation::Sql, sql.into())
    }

    pub(crate) fn narrator(&self) -> Narrator<'_> {
        Narrator::new(self.ontology, self.prefixes)
    }

    /// The text and the place of the axioms with these numbers.
    pub(crate) fn axioms(&self, numbers: impl IntoIterator<Item = usize>) -> impl Iterator<Item = (&str, &Span)> {
        numbers.into_iter().map(|number| {
            let axiom = &self.ontology.axioms[number];
            (&*axiom.text, &axiom.span)
        })
    }

    /// A step that shows a plan as a tree, as Datalog and as SQL.
    fn plan(&self, id: StepId, summary: String, plan: &Plan, variables: &[Var], names: &Variables) -> Step {
        let printer = Printer::new(names, self.prefixes);
        let step = Step::new(id, count(plan.size(), "operator"), summary)
            .output(Notation::Tree, printer.tree(plan, OUTPUT_SIZE))
            .output(Notation::Datalog, datalog::program(plan, variables, &printer));

        let sql = if id != StepId::Optimize && plan.size() > MOST_OPERATORS_AS_SQL {
            "-- This plan is too large to show as SQL here: `translate --without all` prints it.".into()
        } else {
            self.as_sql(plan, variables, names)
        };
        step.output(Notation::Sql, sql)
    }

    /// A plan as SQL, in which a triple pattern reads the Tripleview. If there is no such SQL, a comment says why.
    fn as_sql(&self, plan: &Plan, variables: &[Var], names: &Variables) -> String {
        let mut names = names.clone();
        let over_tables = Tripleview::new(self.tmapping).translate(plan, &mut names);
        match generate(&over_tables, variables, Columns::Lexical, self.dialect, &mut names) {
            Ok(sql) => sql,
            Err(error) => format!("-- {}.", error.diagnostics()[0].message),
        }
    }
}

fn rewriting_summary(events: &[Event], size: &str, target: RewritingTarget) -> String {
    if events.is_empty() {
        return "No atom is redundant, and anonymous individuals match no part of the query.".into();
    }

    let witnesses = events.iter().filter(|event| matches!(event, Event::Witness { .. })).count();
    let removed = events.iter().filter(|event| matches!(event, Event::RemovedAtom { .. })).count();
    let removed = count(removed, "redundant atom");
    if witnesses == 0 {
        return format!("Removed {removed}. Anonymous individuals match no part of the query.");
    }

    let witnesses = count(witnesses, "tree witness");
    match target {
        RewritingTarget::TMapping => format!("Found {witnesses} and removed {removed}, which gives {size}."),
        RewritingTarget::Tripleview => format!(
            "A view cannot hold anonymous individuals, so the query is still rewritten, with {witnesses}, to {size}."
        ),
    }
}

/// How many operators of a plan are of the wanted kind.
fn operators(plan: &Plan, is_wanted: fn(&Node) -> bool) -> usize {
    let mut found = 0;
    plan.visit(&mut |part| {
        if is_wanted(part.node()) {
            found += 1;
        }
    });
    found
}

/// The number of scans of tables, such as "3 scans".
fn scans(plan: &Plan) -> String {
    count(operators(plan, |node| matches!(node, Node::Scan(_))), "scan")
}
