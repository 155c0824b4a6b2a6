//! Why an answer: the triples that its patterns match, and for each a mapping, its rows and the axioms.

use super::descent::{Descent, GROUP_ROWS, Runner, constant};
use crate::algebra::{Column, Expr, Plan, Printer, Quad, Scan, Storage, Type, Value, Var, Variables};
use crate::backend::Row;
use crate::diagnostic::{Result, count};
use crate::explain::trace::Link;
use crate::explain::trace::query::Describer;
use crate::explain::trace::{is_same, terms};
use crate::rewrite::Event;
use crate::sparql::ParsedQuery;
use crate::tmapping::{Derivation, Predicate};
use serde::Serialize;
use std::fmt;

/// One way in which an answer follows. There may be others.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Provenance {
    /// One sentence.
    pub summary: String,
    /// One for each triple that the answer rests on.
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
    /// Nothing for a fact.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mapping: Option<Link>,
    /// Those that lead from the mapped triple to the query as it is written.
    pub axioms: Vec<Link>,
    /// Those that the mapping read.
    pub rows: Vec<SourceRow>,
}

/// A row of a table.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SourceRow {
    /// Its name.
    pub table: String,
    /// The names of all its columns.
    pub columns: Vec<String>,
    /// Nothing for NULL.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "(string | null)[]"))]
    pub values: Vec<Option<String>>,
}

/// An answer of a query.
pub struct Answer<'a> {
    pub query: &'a ParsedQuery,
    pub events: &'a [Event],
    /// The plan over `triple`.
    pub translated: &'a Plan,
    pub variables: &'a [Var],
    pub row: &'a Row,
}

fn show(quad: &Quad, printer: &Printer) -> String {
    let triple = [&quad.subject, &quad.predicate, &quad.object].map(|term| printer.expr(term)).join(" ");
    quad.graph.as_ref().map_or(triple.clone(), |graph| format!("{triple} in {}", printer.expr(graph)))
}

impl Describer<'_> {
    pub fn provenance(&self, answer: &Answer, run: Runner, names: &mut Variables) -> Result<Provenance> {
        let row = answer.variables.iter().zip(answer.row).map(|(&var, term)| (var, constant(term.as_ref(), var.ty)));
        let mut descent = Descent::new(run, names);
        descent.follow(answer.translated, &row.collect())?;
        let Descent { triples, is_cut, .. } = descent;
        let mut supports: Vec<Support> = Vec::new();
        for (pattern, triple) in &triples {
            let rewriting = self.rewriting_axioms(pattern, answer, names);
            let support = self.support(triple, rewriting, run, names)?;
            supports.extend(support.filter(|new| supports.iter().all(|old| old.pattern != new.pattern)));
        }
        let axioms: indexmap::IndexSet<&str> =
            supports.iter().flat_map(|one| &one.axioms).map(|link| &*link.label).collect();
        let cut = if is_cut { format!(" Of a group, the first {GROUP_ROWS} rows are shown.") } else { String::new() };
        let summary = match (supports.len(), axioms.len()) {
            (0, _) => {
                "No triple of the data gives this answer: it comes from the query itself or from the ontology.".into()
            }
            (triples, 0) => format!("This answer rests on {}, and needs no axiom.{cut}", count(triples, "triple")),
            (triples, axioms) => {
                format!("This answer rests on {} and {}.{cut}", count(triples, "triple"), count(axioms, "axiom"))
            }
        };
        Ok(Provenance { summary, supports })
    }

    /// The axioms by which a scan of the virtual graph stands for more of the query than its own pattern.
    fn rewriting_axioms(&self, pattern: &Quad, answer: &Answer, names: &Variables) -> Vec<usize> {
        let narrator = self.narrator();
        let is_written = answer.query.written_patterns().iter().any(|written| is_same(pattern, &terms(written), names));
        let is_used = |event: &&Event| match event {
            Event::RemovedAtom { implied_by, .. } => {
                narrator.as_triple(implied_by).is_some_and(|implying| is_same(pattern, &implying, names))
            }
            _ => !is_written && narrator.generates(event, pattern),
        };
        answer.events.iter().filter(is_used).flat_map(|event| narrator.axioms(event)).collect()
    }

    /// A rule that needs no axiom comes first.
    fn support(
        &self,
        triple: &Quad,
        rewriting: Vec<usize>,
        run: Runner,
        names: &mut Variables,
    ) -> Result<Option<Support>> {
        let predicate = Predicate::of(triple).unwrap_or(Predicate::Property(oxrdf::vocab::rdf::TYPE.as_str().into()));
        let open: Vec<Derivation> = self.tmapping.open.iter().map(Derivation::of_its_own).collect();
        let mut candidates: Vec<&Derivation> = self.tmapping.derivations(&predicate).chain(&open).collect();
        candidates.retain(|candidate| candidate.rule.head.graph.is_some() == triple.graph.is_some());
        candidates.sort_by_cached_key(|candidate| candidate.axioms(self.ontology).len());
        for derivation in candidates {
            let rule = &derivation.rule;
            let head = rule.head.map(|_| names.fresh("term", Type::Term).into());
            let outputs = head.parts().filter_map(Expr::as_var).zip(rule.head.parts()).collect();
            let plan = rule.instantiate(outputs, &self.tmapping.mapping.names, names);
            let gives = Expr::all(
                derivation
                    .gives(&head, &predicate)
                    .parts()
                    .zip(triple.parts())
                    .map(|(a, b)| a.clone().equals(b.clone())),
            );
            let mut descent = Descent::new(run, names);
            let Some(row) = descent.find(&plan, gives, Some(1))?.pop() else { continue };
            descent.follow(&plan, &row)?;
            let rows = descent.rows.iter().filter(|_| !rule.origin.is_fact).map(source_row).collect();
            let printer = Printer::new(names, self.prefixes);
            return Ok(Some(Support {
                pattern: show(triple, &printer),
                triple: show(&head.map(|part| part.substitute(&row)), &printer),
                mapping: Link::all(rule.origin.place()).pop(),
                axioms: Link::all(self.axioms(derivation.axioms(self.ontology).into_iter().chain(rewriting))),
                rows,
            }));
        }
        Ok(None)
    }
}

fn source_row((scan, values): &(Scan, Vec<Value>)) -> SourceRow {
    let cells = scan.table.columns.iter().zip(values).filter(|(column, _)| column.storage != Storage::RowNumber);
    let cell =
        |(column, value): (&Column, &Value)| (column.name.to_string(), (!value.is_null()).then(|| value.to_string()));
    let (columns, values) = cells.map(cell).unzip();
    SourceRow { table: scan.table.name.to_string(), columns, values }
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
            for SourceRow { table, columns, values } in &support.rows {
                let cell = |(column, value): (&String, &Option<String>)| {
                    format!(
                        "{column}: {}",
                        value.as_ref().map_or("NULL".into(), |value| value.escape_debug().to_string())
                    )
                };
                writeln!(f, "  row      {table}({})", Vec::from_iter(columns.iter().zip(values).map(cell)).join(", "))?;
            }
            support.axioms.iter().try_for_each(|axiom| writeln!(f, "  axiom    {axiom}"))?;
        }
        Ok(())
    }
}
