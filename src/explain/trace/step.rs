//! One step of a trace: its summary, its outputs, and the rules that fired in it.

use crate::algebra::{Plan, Printer};
use crate::diagnostic::{Location, Span};
use serde::{Deserialize, Serialize};
use std::fmt;

/// The bytes of one output.
pub const OUTPUT_SIZE: usize = 100_000;
/// The bytes of a plan before or after a firing.
const FIRING_SIZE: usize = 4_000;
/// The firings, and the links, of one step.
pub const MOST_ITEMS: usize = 300;

/// A step of the pipeline.
///
/// Later releases may add members, so give a `match` or `switch` on it a default case.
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
///
/// Later releases may add members, so give a `match` or `switch` on it a default case.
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
///
/// Later releases may add members, so give a `match` or `switch` on it a default case.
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
    /// The notation of the text.
    pub notation: Notation,
    /// The output itself, of at most 100 kB.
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
    /// Why the rule applies, in the user's names.
    pub reason: String,
    /// The part of the query or plan that the rule replaced.
    pub before: String,
    /// What the rule put in its place.
    pub after: String,
}

/// An axiom, a mapping or a table that a step used.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Link {
    /// The text of the axiom, or the name of the mapping or table.
    pub label: String,
    /// Its place in the user's files.
    pub location: Location,
}

/// What one step did.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Step {
    /// The name of the step.
    pub id: StepId,
    /// Whether the step runs once, or for each query.
    pub phase: Phase,
    /// One sentence on what happened to these inputs.
    pub summary: String,
    /// The size of the result, such as "12 tables".
    pub size: String,
    /// The time of the work, without that of describing it.
    pub milliseconds: f64,
    /// The paper and section that define the step.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference: Option<String>,
    /// The result in one notation or more. The first is the default.
    pub outputs: Vec<Output>,
    /// The first 300 applications of rules.
    pub firings: Vec<Firing>,
    /// The number of applications beyond those in `firings`.
    pub omitted_firings: usize,
    /// The first 300 axioms, mappings and tables that the step used.
    pub links: Vec<Link>,
    /// Why each DISTINCT and each self-join stays.
    pub remarks: Vec<String>,
    /// Whether its output is a query, which the engine can run.
    pub runnable: bool,
}

impl StepId {
    fn phase(self) -> Phase {
        match self {
            Self::Catalog | Self::Classify | Self::Normalize | Self::Saturate | Self::Compact => Phase::Load,
            Self::Parse
            | Self::Ground
            | Self::Rewrite
            | Self::Translate
            | Self::Unfold
            | Self::Optimize
            | Self::Sql
            | Self::Execute => Phase::Query,
        }
    }

    /// The paper and the section that define the step.
    fn reference(self) -> Option<String> {
        const ONTOP: &str = "Ontology-Based Data Access: Ontop of Databases";
        const ENTAILMENT: &str = "Answering SPARQL Queries over Databases under OWL 2 QL Entailment Regime";
        const R2RML: &str = "Efficient SPARQL-to-SQL with R2RML Mappings";
        match self {
            Self::Classify => Some(format!("{ENTAILMENT}, §4")),
            Self::Normalize => Some(format!("{R2RML}, §5")),
            Self::Saturate | Self::Compact => Some(format!("{ONTOP}, §2.2")),
            Self::Ground => Some(format!("{ENTAILMENT}, Theorem 4")),
            Self::Rewrite => Some(format!("{ONTOP}, §2.1")),
            Self::Translate => Some(format!("{ENTAILMENT}, §3")),
            Self::Unfold => Some(format!("{ENTAILMENT}, §3.2")),
            Self::Optimize => Some(format!("{ENTAILMENT}, §3.3")),
            Self::Catalog | Self::Parse | Self::Sql | Self::Execute => None,
        }
    }
}

impl Link {
    /// A link for each label and place, without repetitions, and at most [`MOST_ITEMS`].
    pub(crate) fn all<'a>(places: impl IntoIterator<Item = (&'a str, &'a Span)>) -> Vec<Self> {
        let mut distinct = Vec::new();
        for place in places {
            if !distinct.contains(&place) {
                distinct.push(place);
            }
            if distinct.len() == MOST_ITEMS {
                break;
            }
        }
        distinct.into_iter().map(|(label, span)| Self { label: label.into(), location: span.location() }).collect()
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.label, self.location)
    }
}

impl Output {
    /// An output with as much of the text as fits in `size` bytes.
    fn cut(notation: Notation, text: &str, size: usize) -> Self {
        let mut end = size.min(text.len());
        while !text.is_char_boundary(end) {
            end -= 1;
        }
        Self { notation, text: text[..end].trim_end().into(), truncated: text.len() > size }
    }
}

impl Step {
    /// A step without outputs, firings or links, which the other methods add.
    pub(super) fn new(id: StepId, size: String, summary: String) -> Self {
        Self {
            id,
            phase: id.phase(),
            summary,
            size,
            milliseconds: 0.0,
            reference: id.reference(),
            outputs: Vec::new(),
            firings: Vec::new(),
            omitted_firings: 0,
            links: Vec::new(),
            remarks: Vec::new(),
            runnable: id.phase() == Phase::Query && !matches!(id, StepId::Sql | StepId::Execute),
        }
    }

    pub(super) fn output(mut self, notation: Notation, text: String) -> Self {
        self.outputs.push(Output::cut(notation, &text, OUTPUT_SIZE));
        self
    }

    /// Adds an output with one line for each item. The iterator is read only as far as the output has room.
    pub(super) fn lines(self, notation: Notation, lines: impl Iterator<Item = String>) -> Self {
        let mut kept = Vec::new();
        let mut size = 0;
        for line in lines {
            if size > OUTPUT_SIZE {
                break;
            }
            size += line.len() + 1;
            kept.push(line);
        }
        self.output(notation, kept.join("\n"))
    }

    /// Adds a firing. Once the step is full, it only counts, and does not call `describe`.
    pub(super) fn fire(&mut self, describe: impl FnOnce() -> Firing) {
        if self.firings.len() < MOST_ITEMS {
            self.firings.push(describe());
        } else {
            self.omitted_firings += 1;
        }
    }

    /// Adds the firing of a rule of the optimiser.
    pub(super) fn fire_rule(&mut self, firing: &crate::optimize::Firing, printer: &Printer) {
        self.fire(|| Firing {
            rule: firing.rule.into(),
            reason: firing.reason.clone(),
            before: short_tree(&firing.before, printer),
            after: short_tree(&firing.after, printer),
        });
    }

    pub(super) fn link<'a>(self, places: impl IntoIterator<Item = (&'a str, &'a Span)>) -> Self {
        Self { links: Link::all(places), ..self }
    }
}

/// A plan as a tree, cut to the size that a firing has room for.
fn short_tree(plan: &Plan, printer: &Printer) -> String {
    let tree = Output::cut(Notation::Tree, &printer.tree(plan, FIRING_SIZE), FIRING_SIZE);
    if tree.truncated { tree.text + "\n…" } else { tree.text }
}

/// The summary, the first output, and each firing's rule and reason. `{:#}` adds all other outputs, and the plan before
/// and after each firing.
impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shows_all = f.alternate();
        let name = format!("{:?}", self.id).to_lowercase();
        writeln!(f, "── {name} ({}, {:.1} ms) ──", self.size, self.milliseconds)?;
        writeln!(f, "{}", self.summary)?;

        for firing in &self.firings {
            writeln!(f, "  {}: {}", firing.rule, firing.reason)?;
            if shows_all {
                for line in firing.before.lines() {
                    writeln!(f, "    - {line}")?;
                }
                for line in firing.after.lines() {
                    writeln!(f, "    + {line}")?;
                }
            }
        }
        if self.omitted_firings > 0 {
            writeln!(f, "  … and {} more firings", self.omitted_firings)?;
        }

        for remark in &self.remarks {
            if !self.summary.contains(remark) {
                writeln!(f, "  {remark}")?;
            }
        }

        let shown = if shows_all { self.outputs.len() } else { 1 };
        for output in self.outputs.iter().take(shown) {
            writeln!(f, "\n{}", output.text)?;
            if output.truncated {
                writeln!(f, "…")?;
            }
        }
        Ok(())
    }
}
