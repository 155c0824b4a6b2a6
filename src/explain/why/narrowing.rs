//! Narrows a query without answers down to its smallest part without answers.

use crate::diagnostic::Result;
use crate::ontology::built_in;
use crate::sparql::{Occurrences, conjuncts, variable_name};
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

/// Trying every pair of patterns is for queries of ordinary size.
const MOST_FOR_PAIRS: usize = 24;

pub enum Culprit {
    /// Parts that have no solution together, though they have without any one of them.
    Join(Vec<GraphPattern>),
    /// Conditions that no solution of the pattern meets together, though some meet all but any one.
    Filter(Vec<Expression>, GraphPattern),
    /// An operator that leaves nothing of what it gets: its keyword, and what it does.
    Operator(&'static str, &'static str),
}

pub struct Narrowing<'a> {
    /// Whether a pattern has no solution in the default graph or in a named one.
    pub is_empty: &'a dyn Fn(GraphPattern) -> Result<bool>,
    /// The graph that the pattern at hand is matched in.
    pub graph: Option<NamedNodePattern>,
    /// Whether it is one side of a UNION, of which the other is empty too.
    pub is_in_union: bool,
}

pub fn join(parts: &[GraphPattern]) -> GraphPattern {
    let (mut patterns, mut others) = (Vec::new(), Vec::new());
    for part in parts {
        match part {
            GraphPattern::Bgp { patterns: own } => patterns.extend_from_slice(own),
            other => others.push(other.clone()),
        }
    }
    let join = |left, right| GraphPattern::Join { left: Box::new(left), right: Box::new(right) };
    others.into_iter().fold(GraphPattern::Bgp { patterns }, join)
}

pub fn variables(part: &GraphPattern) -> Vec<String> {
    let mut names = Vec::new();
    part.on_in_scope_variable(|variable| names.push(variable.as_str().to_owned()));
    let ends: Vec<&TermPattern> = match part {
        GraphPattern::Bgp { patterns } => patterns.iter().flat_map(|one| [&one.subject, &one.object]).collect(),
        GraphPattern::Path { subject, object, .. } => vec![subject, object],
        _ => Vec::new(),
    };
    names.extend(ends.into_iter().filter_map(variable_name));
    names.sort_unstable();
    names.dedup();
    names
}

fn share_a_variable(a: &GraphPattern, b: &GraphPattern) -> bool {
    let in_b = Occurrences::in_pattern(b);
    variables(a).iter().any(|name| in_b.count(name) > 0)
}

/// Groups the items that the relation connects.
fn connected<T>(items: impl IntoIterator<Item = T>, touch: impl Fn(&T, &T) -> bool) -> Vec<Vec<T>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    for item in items {
        let touched = groups.extract_if(.., |group| group.iter().any(|other| touch(other, &item)));
        let mut merged: Vec<T> = touched.flatten().collect();
        merged.push(item);
        groups.push(merged);
    }
    groups
}

/// The inputs of nested joins. The triples of one class expression stay together.
fn operands(pattern: &GraphPattern) -> Vec<GraphPattern> {
    let describes = |a: &TriplePattern, b: &TriplePattern| {
        let is_owl = matches!(&a.predicate, NamedNodePattern::NamedNode(iri) if built_in(iri.as_str()).is_some_and(|name| name != "type"));
        is_owl && matches!(a.subject, TermPattern::BlankNode(_)) && [&b.subject, &b.object].contains(&&a.subject)
    };
    match pattern {
        GraphPattern::Join { left, right } => [operands(left), operands(right)].concat(),
        GraphPattern::Bgp { patterns } => {
            connected(patterns.iter().cloned(), |a, b| describes(a, b) || describes(b, a))
                .into_iter()
                .map(|patterns| GraphPattern::Bgp { patterns })
                .collect()
        }
        other => vec![other.clone()],
    }
}

impl Narrowing<'_> {
    pub fn in_graph(&self, inner: GraphPattern) -> GraphPattern {
        self.graph.clone().map_or(inner.clone(), |name| GraphPattern::Graph { name, inner: Box::new(inner) })
    }

    fn has_none(&self, pattern: &GraphPattern) -> Result<bool> {
        (self.is_empty)(self.in_graph(pattern.clone()))
    }

    /// The pattern must be empty.
    pub fn culprit(&mut self, pattern: &GraphPattern) -> Result<Culprit> {
        use GraphPattern as P;
        match pattern {
            P::Project { inner, .. }
            | P::Distinct { inner }
            | P::Reduced { inner }
            | P::OrderBy { inner, .. }
            | P::Extend { inner, .. }
            | P::Group { inner, .. }
            | P::LeftJoin { left: inner, .. } => self.culprit(inner),
            P::Slice { inner, .. } | P::Minus { left: inner, .. } | P::Filter { inner, .. }
                if self.has_none(inner)? =>
            {
                self.culprit(inner)
            }
            P::Slice { length: Some(0), .. } => Ok(Culprit::Operator("LIMIT", "LIMIT 0 keeps no row")),
            P::Slice { .. } => Ok(Culprit::Operator("OFFSET", "OFFSET skips every row")),
            P::Minus { .. } => Ok(Culprit::Operator("MINUS", "MINUS removes every row")),
            P::Filter { inner, expr } => match &self.fewest_conditions(expr, inner)?[..] {
                // The outer solution can only narrow what triple patterns match.
                [Expression::Exists(sought)] if matches!(**sought, P::Bgp { .. }) && self.has_none(sought)? => {
                    self.culprit(sought)
                }
                conditions => Ok(Culprit::Filter(conditions.to_vec(), (**inner).clone())),
            },
            P::Union { left, .. } => {
                self.is_in_union = true;
                self.culprit(left)
            }
            P::Graph { name, inner } => {
                self.graph = Some(name.clone());
                if self.has_none(&P::default())? {
                    return Ok(Culprit::Operator("GRAPH", "there is no such named graph"));
                }
                self.culprit(inner)
            }
            P::Values { .. } => Ok(Culprit::Operator("VALUES", "VALUES has no row")),
            _ => match &self.smallest(operands(pattern))?[..] {
                [only] if !matches!(only, P::Bgp { .. } | P::Path { .. }) && only != pattern => self.culprit(only),
                parts => Ok(Culprit::Join(parts.to_vec())),
            },
        }
    }

    /// Tries single conditions, and then leaves out one after the other.
    fn fewest_conditions(&self, condition: &Expression, inner: &GraphPattern) -> Result<Vec<Expression>> {
        let remove_all = |conditions: &[Expression]| {
            let all = conditions.iter().cloned().reduce(|a, b| Expression::And(a.into(), b.into()));
            all.map_or(Ok(false), |expr| self.has_none(&GraphPattern::Filter { expr, inner: inner.clone().into() }))
        };
        let mut conditions = Vec::from_iter(conjuncts(condition).into_iter().cloned());
        for single in conditions.chunks(1) {
            if remove_all(single)? {
                return Ok(single.to_vec());
            }
        }
        for at in (0..conditions.len()).rev() {
            if remove_all(&[&conditions[..at], &conditions[at + 1..]].concat())? {
                conditions.remove(at);
            }
        }
        Ok(conditions)
    }

    /// Tries single parts, then pairs, and then leaves out one part after the other.
    fn smallest(&self, mut parts: Vec<GraphPattern>) -> Result<Vec<GraphPattern>> {
        let singles = parts.iter().map(|part| vec![part.clone()]);
        let pairs = parts.iter().enumerate().filter(|_| parts.len() <= MOST_FOR_PAIRS).flat_map(|(at, b)| {
            parts[..at].iter().filter(move |a| share_a_variable(a, b)).map(move |a| vec![a.clone(), b.clone()])
        });
        for few in singles.chain(pairs) {
            if self.has_none(&join(&few))? {
                return Ok(few);
            }
        }
        let mut at = 0;
        while at < parts.len() {
            // Parts without a common variable are tried apart, since their product can be huge.
            let rest = parts.iter().enumerate().filter(|other| other.0 != at).map(|other| other.1.clone());
            let mut is_empty = false;
            for group in connected(rest, share_a_variable) {
                is_empty = is_empty || self.has_none(&join(&group))?;
            }
            if is_empty { _ = parts.remove(at) } else { at += 1 }
        }
        Ok(parts)
    }
}
