//! Why an answer: the triples that its patterns match, and for each a mapping, its rows and the axioms.

use super::descent::{Descent, GROUP_ROWS, MatchedTriple, Runner, ScannedRow, as_constants};
use crate::algebra::{Expr, Plan, Printer, Quad, Storage, Type, Var, Variables};
use crate::backend::Row;
use crate::diagnostic::{Result, count};
use crate::explain::trace::query::Describer;
use crate::explain::trace::{Link, is_same, terms};
use crate::rewrite::Event;
use crate::sparql::ParsedQuery;
use crate::tmapping::{Derivation, Predicate};
use oxrdf::vocab::rdf;
use rustc_hash::FxHashSet;
use serde::Serialize;
use std::fmt;

/// One way in which an answer follows. There may be others.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Provenance {
    /// A sentence that counts the triples and the axioms.
    pub summary: String,
    /// The source of each triple that the answer rests on.
    pub supports: Vec<Support>,
}

/// Where one triple comes from.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Support {
    /// The triple that the rewritten query matched.
    pub pattern: String,
    /// The mapped triple or the fact that gives it.
    pub triple: String,
    /// The mapping that gives the triple. Absent for a fact.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mapping: Option<Link>,
    /// The axioms that lead from the mapped triple to the query as it is written.
    pub axioms: Vec<Link>,
    /// The rows that the mapping read.
    pub rows: Vec<SourceRow>,
}

/// A row of a table.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SourceRow {
    /// The name of the table.
    pub table: String,
    /// The names of all its columns.
    pub columns: Vec<String>,
    /// The value of each column as text. NULL is `None`, or `null` in JavaScript.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "(string | null)[]"))]
    pub values: Vec<Option<String>>,
}

/// An answer, with what the steps of its query left behind.
pub struct Answer<'a> {
    pub query: &'a ParsedQuery,
    pub events: &'a [Event],
    /// The plan over `triple`.
    pub translated: &'a Plan,
    pub variables: &'a [Var],
    pub row: &'a Row,
}

impl Describer<'_> {
    /// Follows an answer down to its triples, and each triple down to its rows.
    pub fn provenance(&self, answer: &Answer, run: Runner, names: &mut Variables) -> Result<Provenance> {
        let row = as_constants(answer.variables.iter().copied(), answer.row);
        let mut descent = Descent::new(run, names);
        descent.follow(answer.translated, &row)?;
        let Descent { triples, is_cut, .. } = descent;

        let mut supports: Vec<Support> = Vec::new();
        for MatchedTriple { pattern, triple } in &triples {
            let rewriting = self.rewriting_axioms(pattern, answer, names);
            if let Some(support) = self.support(triple, rewriting, run, names)?
                && supports.iter().all(|known| known.pattern != support.pattern)
            {
                supports.push(support);
            }
        }

        let mut summary = summarize(&supports);
        if is_cut && !supports.is_empty() {
            summary += &format!(" Of a group, the first {GROUP_ROWS} rows are shown.");
        }
        Ok(Provenance { summary, supports })
    }

    /// The axioms by which a scan of the virtual graph stands for more of the query than its own pattern.
    fn rewriting_axioms(&self, pattern: &Quad, answer: &Answer, names: &Variables) -> Vec<usize> {
        let narrator = self.narrator();
        let is_written = answer.query.written_patterns().iter().any(|written| is_same(pattern, &terms(written), names));

        let mut axioms = Vec::new();
        for event in answer.events {
            let concerns_the_scan = match event {
                Event::RemovedAtom { implied_by, .. } => {
                    narrator.as_triple(implied_by).is_some_and(|implying| is_same(pattern, &implying, names))
                }
                Event::Witness { .. } => !is_written && narrator.generates(event, pattern),
                Event::Subsumed { .. } => false,
            };
            if concerns_the_scan {
                axioms.extend(narrator.axioms(event));
            }
        }
        axioms
    }

    /// A rule and its rows that give a triple. The rules that need the fewest axioms are tried first.
    fn support(
        &self,
        triple: &Quad,
        rewriting: Vec<usize>,
        run: Runner,
        names: &mut Variables,
    ) -> Result<Option<Support>> {
        let predicate = Predicate::of(triple).unwrap_or(Predicate::Property(rdf::TYPE.as_str().into()));
        let open: Vec<Derivation> = self.tmapping.open.iter().map(Derivation::of_its_own).collect();
        let mut candidates: Vec<&Derivation> = self.tmapping.derivations(&predicate).chain(&open).collect();
        candidates.retain(|candidate| candidate.rule.head.graph.is_some() == triple.graph.is_some());
        candidates.sort_by_cached_key(|candidate| candidate.axioms(self.ontology).len());

        for derivation in candidates {
            // The rule as a plan, with a variable for each part of its triple.
            let rule = &derivation.rule;
            let head = rule.head.map(|_| names.fresh("term", Type::Term).into());
            let outputs = head.parts().filter_map(Expr::as_var).zip(rule.head.parts()).collect();
            let plan = rule.instantiate(outputs, &self.tmapping.mapping.names, names);

            let gives_the_triple = are_equal(&derivation.gives(&head, &predicate), triple);
            let mut descent = Descent::new(run, names);
            let Some(row) = descent.first(&plan, gives_the_triple)? else { continue };
            descent.follow(&plan, &row)?;
            let rows = if rule.origin.is_fact { Vec::new() } else { descent.rows.iter().map(source_row).collect() };

            let printer = Printer::new(names, self.prefixes);
            let axioms = derivation.axioms(self.ontology).into_iter().chain(rewriting);
            return Ok(Some(Support {
                pattern: show(triple, &printer),
                triple: show(&head.map(|part| part.substitute(&row)), &printer),
                mapping: Link::all(rule.origin.place()).pop(),
                axioms: Link::all(self.axioms(axioms)),
                rows,
            }));
        }
        Ok(None)
    }
}

fn summarize(supports: &[Support]) -> String {
    if supports.is_empty() {
        return "No triple of the data gives this answer: it comes from the query itself or from the ontology.".into();
    }
    let triples = count(supports.len(), "triple");
    let links = supports.iter().flat_map(|support| &support.axioms);
    let axioms: FxHashSet<&str> = links.map(|link| &*link.label).collect();
    if axioms.is_empty() {
        format!("This answer rests on {triples}, and needs no axiom.")
    } else {
        format!("This answer rests on {triples} and {}.", count(axioms.len(), "axiom"))
    }
}

/// The condition that two triples are the same, part by part.
fn are_equal(left: &Quad, right: &Quad) -> Expr {
    Expr::all(left.parts().zip(right.parts()).map(|(left, right)| left.clone().equals(right.clone())))
}

fn show(quad: &Quad, printer: &Printer) -> String {
    let triple = [&quad.subject, &quad.predicate, &quad.object].map(|term| printer.expr(term)).join(" ");
    match &quad.graph {
        Some(graph) => format!("{triple} in {}", printer.expr(graph)),
        None => triple,
    }
}

/// A row as the user knows it, without the number that the engine may have given it.
fn source_row(row: &ScannedRow) -> SourceRow {
    let table = &row.scan.table;
    let mut columns = Vec::new();
    let mut values = Vec::new();
    for (column, value) in table.columns.iter().zip(&row.values) {
        if column.storage != Storage::RowNumber {
            columns.push(column.name.to_string());
            values.push(if value.is_null() { None } else { Some(value.to_string()) });
        }
    }
    SourceRow { table: table.name.to_string(), columns, values }
}

/// A row such as `staff(id: 1, name: Ada, room: NULL)`.
fn show_row(row: &SourceRow) -> String {
    let mut cells = Vec::new();
    for (column, value) in row.columns.iter().zip(&row.values) {
        match value {
            Some(value) => cells.push(format!("{column}: {}", value.escape_debug())),
            None => cells.push(format!("{column}: NULL")),
        }
    }
    format!("{}({})", row.table, cells.join(", "))
}

impl fmt::Display for Provenance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.summary)?;
        for support in &self.supports {
            writeln!(f, "\n{}", support.pattern)?;
            match &support.mapping {
                Some(mapping) => writeln!(f, "  triple   {}\n  mapping  {mapping}", support.triple)?,
                None => writeln!(f, "  fact     {}", support.triple)?,
            }
            for row in &support.rows {
                writeln!(f, "  row      {}", show_row(row))?;
            }
            for axiom in &support.axioms {
                writeln!(f, "  axiom    {axiom}")?;
            }
        }
        Ok(())
    }
}
