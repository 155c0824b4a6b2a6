//! The shape of a trace.

use super::{PatternTrace, QueryGraph};
use crate::algebra::Printer;
use crate::diagnostic::{Diagnostic, Location, Span};
use crate::results::Answers;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

/// The bytes of one output.
pub const OUTPUT_SIZE: usize = 100_000;
/// The bytes of a plan before or after a firing.
const FIRING_SIZE: usize = 4_000;
/// The firings, and the links, of one step.
pub const MOST_ITEMS: usize = 300;

/// A step of the pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[expect(missing_docs, reason = "docs/architecture.md describes each")]
pub enum StepId {
    Catalog,
    Classify,
    Normalize,
    Saturate,
    Compact,
    Parse,
    Ground,
    Rewrite,
    Translate,
    Unfold,
    Optimize,
    Sql,
    Execute,
}

/// When a step runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Phase {
    /// Once for the database, the ontology and the mapping.
    Load,
    /// For each query.
    Query,
}

/// How an output is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it")]
pub enum Notation {
    Text,
    Tree,
    Datalog,
    Sql,
}

/// What a step produced, in one notation.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Output {
    /// How it is written.
    pub notation: Notation,
    /// At most 100 kB.
    pub text: String,
    /// Whether the text is cut.
    pub truncated: bool,
}

/// One application of a rule.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Firing {
    /// The name of the rule.
    pub rule: String,
    /// Why it applies, in the user's names.
    pub reason: String,
    /// The part that it replaced.
    pub before: String,
    /// What it put there.
    pub after: String,
}

/// An axiom, a mapping or a table that a step used.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Link {
    /// What it is.
    pub label: String,
    /// Where it is written.
    pub location: Location,
}

/// What one step did.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Step {
    /// Which step it is.
    pub id: StepId,
    /// When it runs.
    pub phase: Phase,
    /// One sentence on what happened to these inputs.
    pub summary: String,
    /// Such as "12 tables".
    pub size: String,
    /// The time of the work, without that of describing it.
    pub milliseconds: f64,
    /// The paper and section that it comes from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference: Option<String>,
    /// The result in one notation or more. The first is the default.
    pub outputs: Vec<Output>,
    /// The first 300 applications of rules.
    pub firings: Vec<Firing>,
    /// How many more there were.
    pub omitted_firings: usize,
    /// The first 300 things of the user's that it used.
    pub links: Vec<Link>,
    /// Why each DISTINCT and each self-join stays.
    pub remarks: Vec<String>,
    /// Whether its output is a query, which the engine can run.
    pub runnable: bool,
}

/// Every step of a query, with its SQL and its answers.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Explanation {
    /// After an error, they stop at the last good one.
    pub steps: Vec<Step>,
    /// If the dialect cannot express the query, this is a part of it, under a comment that says so.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sql: Option<String>,
    /// Nothing if the embedded store cannot run the query.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "JsonResults"))]
    pub answers: Option<Answers>,
    /// The problems of this query.
    pub diagnostics: Vec<Diagnostic>,
    /// Those of the query, the mapping and the ontology.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, string>"))]
    pub prefixes: BTreeMap<String, String>,
    /// What comes from each triple pattern.
    pub patterns: Vec<PatternTrace>,
    /// The patterns as a graph, with their tree witnesses.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub graph: Option<QueryGraph>,
}

impl StepId {
    pub(crate) fn phase(self) -> Phase {
        if self as u8 <= Self::Compact as u8 { Phase::Load } else { Phase::Query }
    }
}

impl Link {
    /// The first of these, each once.
    pub(crate) fn all<'a>(links: impl IntoIterator<Item = (&'a str, &'a Span)>) -> Vec<Self> {
        let mut seen = Vec::new();
        for link in links {
            seen.extend((!seen.contains(&link)).then_some(link));
            if seen.len() == MOST_ITEMS {
                break;
            }
        }
        seen.into_iter().map(|(label, span)| Self { label: label.into(), location: span.location() }).collect()
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.label, self.location)
    }
}

fn cut(mut text: String, size: usize) -> (String, bool) {
    let is_long = text.len() > size;
    text.truncate((0..=size.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0));
    (text.trim_end().into(), is_long)
}

impl Step {
    pub(super) fn new(id: StepId, size: String, summary: String) -> Self {
        const TOP: &str = "Ontology-Based Data Access: Ontop of Databases";
        const ENTAILMENT: &str = "Answering SPARQL Queries over Databases under OWL 2 QL Entailment Regime";
        let reference = match id {
            StepId::Classify => Some((ENTAILMENT, "§4")),
            StepId::Normalize => Some(("Efficient SPARQL-to-SQL with R2RML Mappings", "§5")),
            StepId::Saturate | StepId::Compact => Some((TOP, "§2.2")),
            StepId::Ground => Some((ENTAILMENT, "Theorem 4")),
            StepId::Rewrite => Some((TOP, "§2.1")),
            StepId::Translate => Some((ENTAILMENT, "§3")),
            StepId::Unfold => Some((ENTAILMENT, "§3.2")),
            StepId::Optimize => Some((ENTAILMENT, "§3.3")),
            _ => None,
        };
        let (outputs, firings, links, remarks) = Default::default();
        Self {
            id,
            phase: id.phase(),
            runnable: id.phase() == Phase::Query && !matches!(id, StepId::Sql | StepId::Execute),
            remarks,
            summary,
            size,
            milliseconds: 0.0,
            reference: reference.map(|(paper, place)| format!("{paper}, {place}")),
            outputs,
            firings,
            omitted_firings: 0,
            links,
        }
    }

    pub(super) fn output(mut self, notation: Notation, text: String) -> Self {
        let (text, truncated) = cut(text, OUTPUT_SIZE);
        self.outputs.push(Output { notation, text, truncated });
        self
    }

    /// One line for each item, as far as the output has room.
    pub(super) fn lines(self, notation: Notation, lines: impl Iterator<Item = String>) -> Self {
        let mut size = 0;
        let has_room = |line: &String| {
            let before = size;
            size += line.len() + 1;
            before <= OUTPUT_SIZE
        };
        self.output(notation, lines.take_while(has_room).collect::<Vec<_>>().join("\n"))
    }

    pub(super) fn fire(&mut self, describe: impl FnOnce() -> Firing) {
        if self.firings.len() < MOST_ITEMS { self.firings.push(describe()) } else { self.omitted_firings += 1 }
    }

    pub(super) fn fire_rule(&mut self, firing: &crate::optimize::Firing, printer: &Printer) {
        self.fire(|| {
            let tree = |plan| match cut(printer.tree(plan, FIRING_SIZE), FIRING_SIZE) {
                (text, true) => text + "\n…",
                (text, false) => text,
            };
            Firing {
                rule: firing.rule.into(),
                reason: firing.reason.clone(),
                before: tree(&firing.before),
                after: tree(&firing.after),
            }
        });
    }

    pub(super) fn link<'a>(self, links: impl IntoIterator<Item = (&'a str, &'a Span)>) -> Self {
        Self { links: Link::all(links), ..self }
    }
}

/// The summary, the first output, and each firing's rule and reason. `{:#}` adds all other outputs, and before and after.
impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "── {} ({}, {:.1} ms) ──\n{}",
            format!("{:?}", self.id).to_lowercase(),
            self.size,
            self.milliseconds,
            self.summary
        )?;
        let shows_all = f.alternate();
        for firing in &self.firings {
            writeln!(f, "  {}: {}", firing.rule, firing.reason)?;
            for (sign, text) in [('-', &firing.before), ('+', &firing.after)].into_iter().filter(|_| shows_all) {
                text.lines().try_for_each(|line| writeln!(f, "    {sign} {line}"))?;
            }
        }
        if self.omitted_firings > 0 {
            writeln!(f, "  … and {} more firings", self.omitted_firings)?;
        }
        let mut remarks = self.remarks.iter().filter(|&remark| !self.summary.contains(remark));
        remarks.try_for_each(|remark| writeln!(f, "  {remark}"))?;
        let shown = if shows_all { self.outputs.len() } else { 1 };
        self.outputs
            .iter()
            .take(shown)
            .try_for_each(|output| writeln!(f, "\n{}{}", output.text, if output.truncated { "\n…" } else { "" }))
    }
}
