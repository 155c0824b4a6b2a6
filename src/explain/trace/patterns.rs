//! What comes from each triple pattern of a query: its axioms, its mappings and its part of the SQL.

use super::query::Describer;
use super::reasoning::Narrator;
use super::step::{Link, MOST_ITEMS};
use crate::algebra::{Expr, Name, Node, Plan, Quad, TableId, Variables};
use crate::diagnostic::Location;
use crate::rewrite::{Event, Term};
use crate::sparql::{ParsedQuery, WrittenPattern};
use crate::sql::Mention;
use crate::tmapping::{Derivation, Predicate};
use crate::translate::SPELLED_CONSTANT;
use rustc_hash::FxHashSet;
use serde::Serialize;
use std::ops::Range;

/// A triple pattern, and what comes from it.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PatternTrace {
    /// The pattern, with prefixed names.
    pub text: String,
    /// Its place in the query.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Location>,
    /// The axioms that rewrite the pattern, or bring it more mappings.
    pub axioms: Vec<Link>,
    /// The mappings that can give its triples.
    pub mappings: Vec<Link>,
    /// The tables and columns that the final SQL reads for it.
    pub sql: Vec<TextRange>,
}

/// A part of a text, in UTF-16 units.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct TextRange {
    /// The first unit.
    pub start: usize,
    /// Past the last unit.
    pub end: usize,
}

/// What the steps of one query left behind.
pub struct StepResults<'a> {
    pub query: &'a ParsedQuery,
    pub events: &'a [Event],
    /// The plan over `triple`.
    pub translated: &'a Plan,
    pub names: &'a Variables,
}

/// The subject, predicate and object of a pattern.
pub(crate) fn terms(pattern: &WrittenPattern) -> [Term; 3] {
    Term::of_triple(&pattern.triple)
}

/// Whether a scan of the virtual graph is a pattern as it is written.
pub(crate) fn is_same(quad: &Quad, pattern: &[Term; 3], names: &Variables) -> bool {
    quad.parts().zip(pattern).all(|(part, term)| is_same_term(part, term, names))
}

fn is_same_term(part: &Expr, term: &Term, names: &Variables) -> bool {
    match (part.as_var(), term) {
        (Some(var), Term::Variable(name)) => {
            // Blank nodes have lost their labels in the plan.
            let are_both_blank = term.is_blank() && names.name(var).starts_with("_:");
            names.name(var) == name || are_both_blank
        }
        (Some(var), Term::Constant(constant)) => constant.is_literal() && &**names.name(var) == SPELLED_CONSTANT,
        (None, Term::Constant(constant)) => *part == Expr::constant(constant.as_ref()),
        (None, Term::Variable(_)) => false,
    }
}

/// A scan of the virtual graph in the translated plan.
struct TripleScan<'a> {
    quad: &'a Quad,
    /// The bit that stands for this scan in [`Mention::serves`]. It is 0 once the bits have run out.
    bit: u128,
    /// Whether some pattern of the query spells it out.
    is_written: bool,
}

fn triple_scans<'a>(results: &StepResults<'a>, written: &[WrittenPattern]) -> Vec<TripleScan<'a>> {
    let patterns: Vec<[Term; 3]> = written.iter().map(terms).collect();
    let mut scans = Vec::new();
    results.translated.visit(&mut |part| {
        if let Node::Triple(quad) = part.node() {
            let bit = 1u128.checked_shl(scans.len() as u32).unwrap_or(0);
            let is_written = patterns.iter().any(|pattern| is_same(quad, pattern, results.names));
            scans.push(TripleScan { quad, bit, is_written });
        }
    });
    scans
}

/// Whether a scan reads a class or property that a pattern names, where that is part of a path or of a class expression.
fn reads_a_name_of(quad: &Quad, pattern: &WrittenPattern, triple: &[Term; 3]) -> bool {
    let [subject, property, object] = triple;
    if !pattern.is_in_path && !subject.is_blank() {
        return false;
    }
    let Some(read) = Predicate::of(quad) else { return false };
    property.as_iri() == Some(read.iri()) || object.as_iri() == Some(read.iri())
}

impl Describer<'_> {
    /// What comes from each pattern. `used` are the classes and properties that unfolding asked for, and `mentions`
    /// are the tables and columns in the final SQL.
    pub fn patterns(
        &self,
        results: &StepResults,
        used: &[Predicate],
        mentions: &[(Mention, Range<usize>)],
    ) -> Vec<PatternTrace> {
        let written = results.query.written_patterns();
        let scans = triple_scans(results, &written);
        let narrator = self.narrator();

        let mut traces = Vec::new();
        for pattern in written.iter().take(MOST_ITEMS) {
            let terms = terms(pattern);
            let events: Vec<&Event> = results.events.iter().filter(|event| narrator.changes(event, &terms)).collect();
            // A scan that no pattern spells out stands for a path, for a class expression or for a tree witness.
            let stands_for_pattern = |quad: &Quad| {
                reads_a_name_of(quad, pattern, &terms) || events.iter().any(|event| narrator.generates(event, quad))
            };

            let mut scan_bits = 0;
            let mut derivations = Vec::new();
            for scan in &scans {
                if is_same(scan.quad, &terms, results.names) || (!scan.is_written && stands_for_pattern(scan.quad)) {
                    scan_bits |= scan.bit;
                    derivations.extend(self.derivations(scan.quad, used));
                }
            }

            let rewriting_axioms = events.iter().flat_map(|event| narrator.axioms(event));
            let mapping_axioms = derivations.iter().flat_map(|derivation| derivation.axioms(self.ontology));
            traces.push(PatternTrace {
                text: narrator.triple(&terms),
                location: pattern.span.as_ref().map(|span| span.location()),
                axioms: Link::all(self.axioms(rewriting_axioms.chain(mapping_axioms))),
                mappings: Link::all(derivations.iter().filter_map(|derivation| derivation.rule.origin.place())),
                sql: sql_ranges(scan_bits, &derivations, mentions),
            });
        }
        traces
    }

    /// The rules of the T-mapping that can give the triples of a scan.
    fn derivations(&self, quad: &Quad, used: &[Predicate]) -> Vec<&Derivation> {
        if let Some(predicate) = Predicate::of(quad) {
            return self.tmapping.derivations(&predicate).collect();
        }

        let mut derivations = Vec::new();
        for predicate in used {
            if quad.predicate.as_iri().is_none_or(|iri| iri == predicate.property()) {
                derivations.extend(self.tmapping.derivations(predicate));
            }
        }
        derivations
    }
}

/// The parts of the SQL that belong to a pattern with these scans and these rules.
fn sql_ranges(scan_bits: u128, derivations: &[&Derivation], mentions: &[(Mention, Range<usize>)]) -> Vec<TextRange> {
    let read = columns_read(derivations);
    let mut ranges = Vec::new();
    for (mention, range) in mentions {
        if mention.serves & scan_bits == 0 {
            continue;
        }
        // A scan that serves several patterns reads some of its columns for each.
        let is_shared = mention.serves & !scan_bits != 0;
        if is_shared
            && let Some(column) = &mention.column
            && !read.contains(&(mention.table, column.clone()))
        {
            continue;
        }
        ranges.push(TextRange { start: range.start, end: range.end });
    }
    ranges
}

/// The columns that the rules need for their subjects and objects.
fn columns_read(derivations: &[&Derivation]) -> FxHashSet<(TableId, Name)> {
    let mut read = FxHashSet::default();
    for derivation in derivations {
        let needed = derivation.subject().vars().union(&derivation.object().vars());
        derivation.rule.body.narrow(&needed).visit(&mut |part| {
            let Some(scan) = part.as_scan() else { return };
            for (column, _) in &scan.args {
                read.insert((scan.table.id, scan.table.columns[*column].name.clone()));
            }
        });
    }
    read
}

impl Narrator<'_> {
    /// Whether an event takes this pattern out of the query.
    fn changes(&self, event: &Event, pattern: &[Term; 3]) -> bool {
        match event {
            Event::RemovedAtom { atom, .. } => self.as_triple(atom).as_ref() == Some(pattern),
            Event::Witness { witness, .. } => pattern.iter().any(|term| witness.interior.contains(term)),
            Event::Subsumed { .. } => false,
        }
    }

    /// Whether an event is a tree witness whose generator asks for this class or property.
    pub(crate) fn generates(&self, event: &Event, quad: &Quad) -> bool {
        let Event::Witness { witness, .. } = event else { return false };
        let Some(predicate) = Predicate::of(quad) else { return false };
        let covering = self.ontology.covering_concepts(witness.generators.iter().copied());
        covering.into_iter().any(|concept| **self.ontology.vocabulary.name_in(concept) == *predicate.iri())
    }
}
