//! The steps that run for each query.

use super::reasoning::Narrator;
use super::remarks::remarks;
use super::step::{MOST_ITEMS, OUTPUT_SIZE};
use super::{Notation, Step, StepId, datalog};
use crate::algebra::{Node, Plan, Printer, Var, Variables};
use crate::diagnostic::{Prefixes, Span, count};
use crate::ontology::Ontology;
use crate::optimize::Firing;
use crate::rewrite::{Event, Ground, Rewritten};
use crate::sparql::{ParsedQuery, basic_graph_patterns};
use crate::sql::{Columns, Dialect, generate};
use crate::tmapping::{Predicate, TMapping};
use crate::unfold::Tripleview;

/// The SQL of a larger plan would be far longer than an output, unless the plan is optimised.
const MOST_OPERATORS_AS_SQL: usize = 3_000;

pub struct Describer<'a> {
    pub ontology: &'a Ontology,
    pub tmapping: &'a TMapping,
    pub prefixes: &'a Prefixes,
    pub dialect: Dialect,
}

fn operators(plan: &Plan, wanted: fn(&Node) -> bool) -> usize {
    let mut found = 0;
    plan.visit(&mut |part| found += usize::from(wanted(part.node())));
    found
}

fn scans(plan: &Plan) -> String {
    count(operators(plan, |node| matches!(node, Node::Scan(_))), "scan")
}

impl Describer<'_> {
    pub(crate) fn narrator(&self) -> Narrator<'_> {
        Narrator { ontology: self.ontology, prefixes: self.prefixes, blank_nodes: Default::default() }
    }

    pub fn parse(&self, query: &ParsedQuery) -> Step {
        let size = count(basic_graph_patterns(query.pattern()).map(<[_]>::len).sum(), "pattern");
        let summary = format!(
            "The query has {size} in {}.",
            count(basic_graph_patterns(query.pattern()).count(), "basic graph pattern")
        );
        // The algebra comes as one line, with IRIs in full.
        let (mut text, mut depth) = (String::new(), 0usize);
        let mut is_quoted = false;
        for word in query.to_sse().split(' ') {
            let opens_line = !is_quoted && "bgp triple path join leftjoin union filter extend minus graph table group order project distinct reduced slice".split(' ').any(|name| word.strip_prefix('(') == Some(name));
            text += &if opens_line { format!("\n{}", "  ".repeat(depth)) } else { " ".into() };
            let iri = word
                .trim_end_matches(')')
                .strip_prefix('<')
                .and_then(|rest| rest.strip_suffix('>'))
                .filter(|_| !is_quoted);
            text += &iri.map_or(word.into(), |iri| self.prefixes.shorten(iri) + &word[iri.len() + 2..]);
            depth = (depth + word.matches('(').count()).saturating_sub(word.matches(')').count());
            is_quoted ^= word.replace("\\\\", "").replace("\\\"", "").matches('"').count() % 2 == 1;
        }
        Step::new(StepId::Parse, size, summary).output(Notation::Tree, text.trim_start().into())
    }

    pub fn ground(&self, patterns: &[Ground]) -> Step {
        let queries = || patterns.iter().flat_map(|pattern| pattern.query.unions.iter().flatten());
        let summary = match patterns.iter().map(|pattern| pattern.axiom_patterns).sum() {
            0 => "No pattern asks about the ontology, so each becomes an atom.".into(),
            asked => {
                let rows = count(
                    queries().flat_map(|query| &query.tables).map(|table| table.rows.len()).sum(),
                    "instantiation",
                );
                format!(
                    "The ontology answers {} with {rows}, which share the rest of the query.",
                    count(asked, "pattern")
                )
            }
        };
        let rules = self.narrator().rules(patterns.iter().map(|pattern| &pattern.query));
        Step::new(StepId::Ground, count(queries().map(|query| query.atoms.len()).sum(), "atom"), summary)
            .lines(Notation::Datalog, rules.into_iter())
    }

    pub fn rewrite(&self, patterns: &[&Rewritten], events: &[Event], onto_views: bool) -> Step {
        let (narrator, size) =
            (self.narrator(), count(patterns.iter().flat_map(|pattern| &pattern.unions).map(Vec::len).sum(), "query"));
        let witnesses = events.iter().filter(|event| matches!(event, Event::Witness { .. })).count();
        let removed =
            count(events.iter().filter(|event| matches!(event, Event::RemovedAtom { .. })).count(), "redundant atom");
        let summary = match witnesses {
            0 if events.is_empty() => {
                "No atom is redundant, and anonymous individuals match no part of the query.".into()
            }
            0 => format!("Removed {removed}. Anonymous individuals match no part of the query."),
            _ if onto_views => format!(
                "A view cannot hold anonymous individuals, so the query is still rewritten, with {}, to {size}.",
                count(witnesses, "tree witness")
            ),
            _ => format!("Found {} and removed {removed}, which gives {size}.", count(witnesses, "tree witness")),
        };
        let mut step = Step::new(StepId::Rewrite, size, summary)
            .lines(Notation::Datalog, narrator.rules(patterns.iter().copied()).into_iter());
        events.iter().for_each(|event| step.fire(|| narrator.firing(event)));
        step.link(self.axioms(events.iter().flat_map(|event| narrator.axioms(event))))
    }

    /// The plan in all three notations. In SQL, a triple pattern reads the Tripleview.
    fn plan(&self, id: StepId, summary: String, plan: &Plan, variables: &[Var], names: &Variables) -> Step {
        let printer = Printer::new(names, self.prefixes);
        let step = Step::new(id, count(plan.size(), "operator"), summary)
            .output(Notation::Tree, printer.tree(plan, OUTPUT_SIZE));
        let step = step.output(Notation::Datalog, datalog::program(plan, variables, &printer));
        if id != StepId::Optimize && plan.size() > MOST_OPERATORS_AS_SQL {
            let advice = "`translate --without all` prints it";
            return step.output(Notation::Sql, format!("-- This plan is too large to show as SQL here: {advice}."));
        }
        let mut names = names.clone();
        let over_tables = Tripleview::new(self.tmapping).translate(plan, &mut names);
        let sql = generate(&over_tables, variables, Columns::Lexical, self.dialect, &mut names);
        step.output(Notation::Sql, sql.unwrap_or_else(|error| format!("-- {}.", error.diagnostics()[0].message)))
    }

    pub fn translate(&self, plan: &Plan, variables: &[Var], names: &Variables) -> Step {
        let summary = format!(
            "The query is now relational algebra, with {} of the virtual graph.",
            count(operators(plan, |node| matches!(node, Node::Triple(_))), "scan")
        );
        self.plan(StepId::Translate, summary, plan, variables, names)
    }

    /// `used` is nothing if the plan reads the Tripleview.
    pub fn unfold(&self, plan: &Plan, variables: &[Var], names: &Variables, used: Option<&[Predicate]>) -> Step {
        let Some(used) = used else {
            let step = self.plan(
                StepId::Unfold,
                "Each pattern reads the Tripleview, which has the mapping and the hierarchies in it.".into(),
                plan,
                variables,
                names,
            );
            return Step { reference: Some("Ontology-Based Data Access Using Views, §3".into()), ..step };
        };
        let unmapped: Vec<String> = used
            .iter()
            .filter(|name| !self.tmapping.definitions.contains_key(*name) && self.tmapping.open.is_empty())
            .map(|name| self.prefixes.shorten(name.iri()))
            .collect();
        let missing =
            if unmapped.is_empty() { String::new() } else { format!(" Nothing is mapped to {}.", unmapped.join(", ")) };
        let step = self.plan(
            StepId::Unfold,
            format!("The rules of the T-mapping replace the patterns, with {} of tables.{missing}", scans(plan)),
            plan,
            variables,
            names,
        );
        let derivations = || {
            used.iter()
                .filter_map(|name| self.tmapping.definitions.get(name))
                .flat_map(|definition| &definition.derivations)
        };
        let axioms = derivations().flat_map(|derivation| derivation.axioms(self.ontology));
        step.link(derivations().filter_map(|derivation| derivation.rule.origin.place()).chain(self.axioms(axioms)))
    }

    pub(crate) fn axioms(&self, numbers: impl IntoIterator<Item = usize>) -> impl Iterator<Item = (&str, &Span)> {
        numbers.into_iter().map(|at| (&*self.ontology.axioms[at].text, &self.ontology.axioms[at].span))
    }

    pub fn optimize(
        &self,
        [before, after]: [&Plan; 2],
        firings: &[Firing],
        variables: &[Var],
        names: &Variables,
    ) -> Step {
        let printer = Printer::new(names, self.prefixes);
        let remarks = Vec::from_iter(remarks(after, &printer).into_iter().take(MOST_ITEMS));
        let stays = remarks.first().filter(|_| remarks.len() == 1).map_or(String::new(), |only| format!(" {only}"));
        let summary = format!(
            "With {} of rules, the plan goes from {} to {}.{stays}",
            count(firings.len(), "firing"),
            scans(before),
            scans(after)
        );
        let mut step = Step { remarks, ..self.plan(StepId::Optimize, summary, after, variables, names) };
        firings.iter().for_each(|firing| step.fire_rule(firing, &printer));
        step
    }

    pub fn sql(&self, sql: &str) -> Step {
        Step::new(
            StepId::Sql,
            count(sql.lines().count(), "line"),
            format!(
                "{} for {}.",
                if sql.starts_with("--") { "Only a part of the query" } else { "One statement" },
                self.dialect.name()
            ),
        )
        .output(Notation::Sql, sql.into())
    }
}
