//! What comes from each triple pattern of a query: its axioms, its mappings and its part of the SQL.

use super::Link;
use super::query::Describer;
use super::reasoning::Narrator;
use super::step::MOST_ITEMS;
use crate::algebra::{Expr, Name, Node, Plan, Quad, TableId, Variables};
use crate::diagnostic::Location;
use crate::rewrite::{Event, Term};
use crate::sparql::{ParsedQuery, Written};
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
    /// With prefixed names.
    pub text: String,
    /// Where the query has it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Location>,
    /// Those that rewrite it, and those that bring it more mappings.
    pub axioms: Vec<Link>,
    /// Those that can give its triples.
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
pub struct Course<'a> {
    pub query: &'a ParsedQuery,
    pub events: &'a [Event],
    /// The plan over `triple`.
    pub translated: &'a Plan,
    pub names: &'a Variables,
}

pub(crate) fn terms(pattern: &Written) -> [Term; 3] {
    Term::of_triple(&pattern.triple)
}

/// Whether a scan of the virtual graph is a pattern as it is written. Blank nodes have lost their names there.
pub(crate) fn is_same(quad: &Quad, pattern: &[Term; 3], names: &Variables) -> bool {
    quad.parts().zip(pattern).all(|(part, term)| match (part.as_var(), term) {
        (Some(var), Term::Variable(name)) => {
            names.name(var) == name || term.is_blank() && names.name(var).starts_with("_:")
        }
        (Some(var), Term::Constant(constant)) => constant.is_literal() && &**names.name(var) == SPELLED_CONSTANT,
        (None, Term::Constant(constant)) => *part == Expr::constant(constant.as_ref()),
        (None, Term::Variable(_)) => false,
    })
}

impl Describer<'_> {
    /// `used` are the classes and properties that unfolding asked for.
    pub fn patterns(
        &self,
        course: &Course,
        used: &[Predicate],
        mentions: &[(Mention, Range<usize>)],
    ) -> Vec<PatternTrace> {
        let (written, narrator, mut quads) = (course.query.written_patterns(), self.narrator(), Vec::new());
        course
            .translated
            .visit(&mut |part| quads.extend(if let Node::Triple(quad) = part.node() { Some(quad) } else { None }));
        let all: Vec<[Term; 3]> = written.iter().map(terms).collect();
        let is_written =
            Vec::from_iter(quads.iter().map(|quad| all.iter().any(|pattern| is_same(quad, pattern, course.names))));
        let trace = |(pattern, terms): (&Written, &[Term; 3])| {
            let events = || course.events.iter().filter(|event| narrator.changes(event, terms));
            let witnesses = || events().filter(|event| matches!(event, Event::Witness { .. }));
            // A scan that no pattern spells out stands for a path, for a tree witness or for a class expression.
            let stands_for = |quad: &Quad| match pattern.is_in_path || terms[0].is_blank() {
                true if [&terms[1], &terms[2]].iter().any(|term| {
                    term.as_iri().is_some() && term.as_iri() == Predicate::of(quad).as_ref().map(Predicate::iri)
                }) =>
                {
                    true
                }
                _ => witnesses().any(|witness| narrator.generates(witness, quad)),
            };
            let own = quads.iter().zip(0u32..).filter(|&(quad, at)| {
                is_same(quad, terms, course.names) || !is_written[at as usize] && stands_for(quad)
            });
            let (own, marks): (Vec<&Quad>, Vec<u32>) = own.map(|(quad, mark)| (*quad, mark)).unzip();
            let derivations: Vec<&Derivation> = own.iter().flat_map(|quad| self.derivations(quad, used)).collect();
            let axioms = events().flat_map(|event| narrator.axioms(event));
            let axioms = axioms.chain(derivations.iter().flat_map(|derivation| derivation.axioms(self.ontology)));
            PatternTrace {
                text: narrator.triple(terms),
                location: pattern.span.as_ref().map(|span| span.location()),
                axioms: Link::all(self.axioms(axioms)),
                mappings: Link::all(derivations.iter().filter_map(|derivation| derivation.rule.origin.place())),
                sql: ranges(&marks, &derivations, mentions),
            }
        };
        written.iter().zip(&all).take(MOST_ITEMS).map(trace).collect()
    }

    fn derivations(&self, quad: &Quad, used: &[Predicate]) -> Vec<&Derivation> {
        let fits = |predicate: &&Predicate| quad.predicate.as_iri().is_none_or(|iri| iri == predicate.property());
        match Predicate::of(quad) {
            Some(predicate) => self.tmapping.derivations(&predicate).collect(),
            None => used.iter().filter(fits).flat_map(|predicate| self.tmapping.derivations(predicate)).collect(),
        }
    }
}

/// A scan that serves several patterns reads some of its columns for each.
fn ranges(marks: &[u32], derivations: &[&Derivation], mentions: &[(Mention, Range<usize>)]) -> Vec<TextRange> {
    let mask = marks.iter().filter_map(|&mark| 1u128.checked_shl(mark)).fold(0, |mask, bit| mask | bit);
    let mut read = FxHashSet::<(TableId, Name)>::default();
    for derivation in derivations {
        derivation.rule.body.narrow(&derivation.subject().vars().union(&derivation.object().vars())).visit(
            &mut |part| {
                if let Some(scan) = part.as_scan() {
                    read.extend(scan.args.iter().map(|arg| (scan.table.id, scan.table.columns[arg.0].name.clone())));
                }
            },
        );
    }
    let is_own = |Mention { serves, table, column }: &Mention| {
        serves & mask != 0
            && (serves & !mask == 0 || column.clone().is_none_or(|column| read.contains(&(*table, column))))
    };
    mentions
        .iter()
        .filter(|found| is_own(&found.0))
        .map(|(_, range)| TextRange { start: range.start, end: range.end })
        .collect()
}

impl Narrator<'_> {
    /// Whether an event takes this pattern out of the query.
    pub(super) fn changes(&self, event: &Event, pattern: &[Term; 3]) -> bool {
        match event {
            Event::RemovedAtom { atom, .. } => self.as_triple(atom).as_ref() == Some(pattern),
            Event::Witness { witness, .. } => pattern.iter().any(|term| witness.interior.contains(term)),
            Event::Subsumed { .. } => false,
        }
    }

    /// Whether an event is a tree witness whose generator asks for this class or property.
    pub(crate) fn generates(&self, event: &Event, quad: &Quad) -> bool {
        let (Event::Witness { witness, .. }, Some(predicate)) = (event, Predicate::of(quad)) else { return false };
        let covering = self.ontology.covering_concepts(witness.generators.iter().copied());
        covering.into_iter().any(|concept| **self.ontology.vocabulary.name_in(concept) == *predicate.iri())
    }
}
