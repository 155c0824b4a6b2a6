//! Which variables of a basic graph pattern the rest of the query can see.
//!
//! The same name is not enough: a subquery hides it, and the branches of a UNION never meet, nor do two EXISTS or MINUS.

use super::occurrences::Occurrences;
use super::parsed::ParsedQuery;
use super::walk::Part;
use rustc_hash::{FxHashMap, FxHashSet};
use spargebra::Query;
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::TriplePattern;
use std::rc::Rc;

type Names = Rc<FxHashSet<String>>;

/// For each basic graph pattern, by its address, the names that are used outside it.
#[derive(Default)]
pub struct Uses(FxHashMap<*const TriplePattern, Names>);

/// What is around a part of the query.
#[derive(Clone, Default)]
struct Surroundings {
    /// The names whose values matter outside the part.
    used: Names,
    /// The names that the outer solution of an EXISTS can bind.
    given: Names,
}

impl Uses {
    pub fn of(query: &ParsedQuery) -> Self {
        let mut uses = Self::default();
        let mut pending = vec![root(query)];
        while let Some((part, around)) = pending.pop() {
            match part {
                Part::Pattern(GraphPattern::Bgp { patterns }) => {
                    uses.0.insert(patterns.as_ptr(), around.used);
                }
                Part::Pattern(GraphPattern::Project { inner, variables }) => {
                    let used: FxHashSet<String> =
                        variables.iter().map(|variable| variable.as_str().to_owned()).collect();
                    let given: FxHashSet<String> = around.given.intersection(&used).cloned().collect();
                    pending.push((Part::Pattern(inner), Surroundings { used: Rc::new(used), given: Rc::new(given) }));
                }
                Part::Pattern(GraphPattern::Union { .. }) | Part::Expression(_) => {
                    pending.extend(part.children().into_iter().map(|child| (child, around.clone())));
                }
                Part::Pattern(pattern) => pending.extend(inputs(pattern, &around)),
            }
        }
        uses
    }

    /// The name is that of a variable, or `_:` and the label of a blank node.
    pub fn is_used_outside(&self, triples: &[TriplePattern], name: &str) -> bool {
        self.0.get(&triples.as_ptr()).is_some_and(|names| names.contains(name))
    }
}

fn root(query: &ParsedQuery) -> (Part<'_>, Surroundings) {
    let mut pattern = query.pattern();
    let used: FxHashSet<String> = match &query.query {
        Query::Select { .. } | Query::Describe { .. } => return (Part::Pattern(pattern), Surroundings::default()),
        Query::Ask { .. } => FxHashSet::default(),
        // The blank nodes of a template are new ones.
        Query::Construct { template, .. } => {
            Occurrences::in_triples(template).into_names().filter(|name| !name.starts_with("_:")).collect()
        }
    };
    // The parser has ASK and CONSTRUCT project every variable, though they show none.
    if let GraphPattern::Slice { inner, .. } = pattern {
        pattern = inner;
    }
    if let GraphPattern::Project { inner, .. } = pattern {
        pattern = inner;
    }
    (Part::Pattern(pattern), Surroundings { used: Rc::new(used), given: Names::default() })
}

/// The parts of an operator, each with what is around it.
fn inputs<'a>(pattern: &'a GraphPattern, around: &Surroundings) -> Vec<(Part<'a>, Surroundings)> {
    let children = Part::Pattern(pattern).children();
    let mut inputs = Vec::new();
    for (at, &child) in children.iter().enumerate() {
        let others = children.iter().enumerate().filter(|(other, _)| *other != at).map(|(_, part)| *part);
        let inside = match child {
            Part::Expression(_) if !has_exists(child) => continue,
            Part::Expression(_) => {
                let given = with_bound(&around.given, others);
                Surroundings { used: Rc::clone(&given), given }
            }
            Part::Pattern(_) if at == 1 && matches!(pattern, GraphPattern::Minus { .. }) => {
                Surroundings { used: with_bound(&around.given, others), given: Rc::clone(&around.given) }
            }
            Part::Pattern(_) => {
                Surroundings { used: with_used_beside(&around.used, pattern, others), given: Rc::clone(&around.given) }
            }
        };
        inputs.push((child, inside));
    }
    inputs
}

/// Adds the names by which an operator and its `others` parts meet one of its patterns.
fn with_used_beside<'a>(names: &Names, operator: &'a GraphPattern, others: impl Iterator<Item = Part<'a>>) -> Names {
    let (patterns, expressions): (Vec<Part>, Vec<Part>) = others.partition(|part| matches!(part, Part::Pattern(_)));

    // Another graph pattern uses only the variables that it binds, and the blank nodes that it shares through a path.
    let mut used = Rc::unwrap_or_clone(with_bound(names, patterns.iter().copied()));
    let in_patterns = mentioned(operator, patterns.into_iter()).into_names();
    used.extend(in_patterns.filter(|name| name.starts_with("_:")));

    used.extend(mentioned(operator, expressions.into_iter()).into_names());
    Rc::new(used)
}

fn has_exists(expression: Part) -> bool {
    expression.descendants().any(|part| matches!(part, Part::Expression(Expression::Exists(_))))
}

/// Adds the variables that these parts can bind.
fn with_bound<'a>(names: &Names, parts: impl Iterator<Item = Part<'a>>) -> Names {
    let mut names = (**names).clone();
    for part in parts {
        if let Part::Pattern(pattern) = part {
            pattern.on_in_scope_variable(|variable| _ = names.insert(variable.as_str().to_owned()));
        }
    }
    Rc::new(names)
}

/// The names in an operator itself and in some of its parts, without what subqueries hide.
fn mentioned<'a>(operator: &'a GraphPattern, parts: impl Iterator<Item = Part<'a>>) -> Occurrences {
    let mut found = Occurrences::default();
    found.add_own(Part::Pattern(operator));
    let mut pending = Vec::from_iter(parts);
    while let Some(part) = pending.pop() {
        found.add_own(part);
        if !matches!(part, Part::Pattern(GraphPattern::Project { .. })) {
            pending.extend(part.children());
        }
    }
    found
}
