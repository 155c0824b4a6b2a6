//! Narrows a query without answers down to its smallest part without answers.

use crate::diagnostic::Result;
use crate::ontology::built_in;
use crate::sparql::{Occurrences, conjuncts, variable_name};
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

/// The most parts of which every pair is tried. For more, that takes too long.
const MOST_FOR_PAIRS: usize = 24;

/// The part of a query that keeps it from having answers.
pub enum Culprit {
    /// Parts that have no solution together, though they have without any one of them.
    Join(Vec<GraphPattern>),
    /// Conditions that no solution of `inner` meets together, though some meet all but any one.
    Filter { conditions: Vec<Expression>, inner: GraphPattern },
    /// An operator that leaves nothing of what it gets, such as `OFFSET`, which "skips every row".
    Operator { keyword: &'static str, effect: &'static str },
}

/// A search for the culprit, which runs smaller and smaller parts of the query.
pub struct Narrowing<'a> {
    /// Whether a pattern has no solution in the default graph or in a named one.
    pub is_empty: &'a dyn Fn(GraphPattern) -> Result<bool>,
    /// The graph that the pattern at hand is matched in.
    pub graph: Option<NamedNodePattern>,
    /// Whether the pattern at hand is one side of a UNION, of which the other is empty too.
    pub is_in_union: bool,
}

impl Narrowing<'_> {
    /// The pattern, matched in the graph that the search has reached.
    pub fn in_graph(&self, pattern: GraphPattern) -> GraphPattern {
        match &self.graph {
            Some(name) => GraphPattern::Graph { name: name.clone(), inner: Box::new(pattern) },
            None => pattern,
        }
    }

    fn has_none(&self, pattern: &GraphPattern) -> Result<bool> {
        (self.is_empty)(self.in_graph(pattern.clone()))
    }

    /// The culprit in a pattern, which must have no solution.
    pub fn culprit(&mut self, pattern: &GraphPattern) -> Result<Culprit> {
        use GraphPattern as P;
        let operator = |keyword, effect| Ok(Culprit::Operator { keyword, effect });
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
            P::Slice { length: Some(0), .. } => operator("LIMIT", "LIMIT 0 keeps no row"),
            P::Slice { .. } => operator("OFFSET", "OFFSET skips every row"),
            P::Minus { .. } => operator("MINUS", "MINUS removes every row"),
            P::Filter { inner, expr } => {
                let conditions = self.fewest_conditions(expr, inner)?;
                // If the triple patterns of an EXISTS match nothing on their own, they match nothing for any outer
                // solution either, so the culprit is among them.
                if let [Expression::Exists(sought)] = &conditions[..]
                    && matches!(**sought, P::Bgp { .. })
                    && self.has_none(sought)?
                {
                    return self.culprit(sought);
                }
                Ok(Culprit::Filter { conditions, inner: (**inner).clone() })
            }
            P::Union { left, .. } => {
                self.is_in_union = true;
                self.culprit(left)
            }
            P::Graph { name, inner } => {
                self.graph = Some(name.clone());
                if self.has_none(&P::default())? {
                    return operator("GRAPH", "there is no such named graph");
                }
                self.culprit(inner)
            }
            P::Values { .. } => operator("VALUES", "VALUES has no row"),
            _ => {
                let parts = self.fewest_parts(operands(pattern))?;
                if let [only] = &parts[..]
                    && !matches!(only, P::Bgp { .. } | P::Path { .. })
                    && only != pattern
                {
                    return self.culprit(only);
                }
                Ok(Culprit::Join(parts))
            }
        }
    }

    /// The conjuncts that are enough to remove every row. Tries each alone, and then leaves out one after the other.
    fn fewest_conditions(&self, condition: &Expression, inner: &GraphPattern) -> Result<Vec<Expression>> {
        let mut conditions: Vec<Expression> = conjuncts(condition).into_iter().cloned().collect();
        for single in conditions.chunks(1) {
            if self.remove_every_row(single.to_vec(), inner)? {
                return Ok(single.to_vec());
            }
        }

        for at in (0..conditions.len()).rev() {
            if self.remove_every_row(all_but(&conditions, at), inner)? {
                conditions.remove(at);
            }
        }
        Ok(conditions)
    }

    fn remove_every_row(&self, conditions: Vec<Expression>, inner: &GraphPattern) -> Result<bool> {
        let and = |left, right| Expression::And(Box::new(left), Box::new(right));
        let Some(expr) = conditions.into_iter().reduce(and) else { return Ok(false) };
        self.has_none(&GraphPattern::Filter { expr, inner: Box::new(inner.clone()) })
    }

    /// The parts whose join is already empty. Tries each alone, then pairs, and then leaves out one after the other.
    fn fewest_parts(&self, mut parts: Vec<GraphPattern>) -> Result<Vec<GraphPattern>> {
        for single in parts.chunks(1) {
            if self.has_none(&join(single))? {
                return Ok(single.to_vec());
            }
        }
        if parts.len() <= MOST_FOR_PAIRS
            && let Some(pair) = self.empty_pair(&parts)?
        {
            return Ok(pair);
        }

        let mut at = 0;
        while at < parts.len() {
            if self.join_has_none(all_but(&parts, at))? {
                parts.remove(at);
            } else {
                at += 1;
            }
        }
        Ok(parts)
    }

    /// Two parts that share a variable, and have no solution together.
    fn empty_pair(&self, parts: &[GraphPattern]) -> Result<Option<Vec<GraphPattern>>> {
        for (at, later) in parts.iter().enumerate() {
            for earlier in &parts[..at] {
                if !share_a_variable(earlier, later) {
                    continue;
                }
                let pair = vec![earlier.clone(), later.clone()];
                if self.has_none(&join(&pair))? {
                    return Ok(Some(pair));
                }
            }
        }
        Ok(None)
    }

    fn join_has_none(&self, parts: Vec<GraphPattern>) -> Result<bool> {
        // Parts without a common variable are tried apart, since their product can be huge.
        for group in connected(parts, share_a_variable) {
            if self.has_none(&join(&group))? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn all_but<T: Clone>(items: &[T], left_out: usize) -> Vec<T> {
    [&items[..left_out], &items[left_out + 1..]].concat()
}

/// The join of the parts, with all their triple patterns in one basic graph pattern.
pub fn join(parts: &[GraphPattern]) -> GraphPattern {
    let mut triples = Vec::new();
    let mut others = Vec::new();
    for part in parts {
        match part {
            GraphPattern::Bgp { patterns } => triples.extend_from_slice(patterns),
            other => others.push(other.clone()),
        }
    }

    let mut joined = GraphPattern::Bgp { patterns: triples };
    for other in others {
        joined = GraphPattern::Join { left: Box::new(joined), right: Box::new(other) };
    }
    joined
}

/// The sorted names of the variables that a part binds. The blank nodes of its own triples count too, as `_:label`.
pub fn variables(part: &GraphPattern) -> Vec<String> {
    let mut names = Vec::new();
    part.on_in_scope_variable(|variable| names.push(variable.as_str().to_owned()));

    let ends: Vec<&TermPattern> = match part {
        GraphPattern::Bgp { patterns } => {
            patterns.iter().flat_map(|triple| [&triple.subject, &triple.object]).collect()
        }
        GraphPattern::Path { subject, object, .. } => vec![subject, object],
        _ => Vec::new(),
    };
    names.extend(ends.into_iter().filter_map(variable_name));

    names.sort_unstable();
    names.dedup();
    names
}

fn share_a_variable(left: &GraphPattern, right: &GraphPattern) -> bool {
    let in_right = Occurrences::in_pattern(right);
    variables(left).iter().any(|name| in_right.count(name) > 0)
}

/// Groups the items that the relation connects, directly or through other items.
fn connected<T>(items: Vec<T>, touch: impl Fn(&T, &T) -> bool) -> Vec<Vec<T>> {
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
    match pattern {
        GraphPattern::Join { left, right } => [operands(left), operands(right)].concat(),
        GraphPattern::Bgp { patterns } => {
            let groups = connected(patterns.clone(), |a, b| describes_a_node_of(a, b) || describes_a_node_of(b, a));
            groups.into_iter().map(|patterns| GraphPattern::Bgp { patterns }).collect()
        }
        other => vec![other.clone()],
    }
}

/// Whether a triple such as `_:b owl:onProperty :p` describes a blank node that the other triple has.
fn describes_a_node_of(triple: &TriplePattern, other: &TriplePattern) -> bool {
    let NamedNodePattern::NamedNode(property) = &triple.predicate else { return false };
    let is_owl = built_in(property.as_str()).is_some_and(|name| name != "type");
    let node = &triple.subject;
    is_owl && matches!(node, TermPattern::BlankNode(_)) && (other.subject == *node || other.object == *node)
}
