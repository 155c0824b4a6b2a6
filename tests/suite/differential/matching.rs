//! The answers of a conjunctive query in a chase, by trying every way.

use super::chase::{Chase, Node};
use super::world::Triple;
use std::collections::{BTreeMap, BTreeSet};

type Binding<'a> = BTreeMap<&'a str, Node>;

/// A wide star over dense data has millions of matches, and tests nothing that a small one does not.
const MOST_STEPS: usize = 2_000;

pub fn is_variable(term: &str) -> bool {
    term.starts_with(['?', '_'])
}

/// The names that the `answer` variables can have together. Any other variable may be anonymous.
/// `None` if there are too many ways to try.
pub fn matches(chase: &Chase, atoms: &[Triple], answer: &[String]) -> Option<BTreeSet<Vec<String>>> {
    let mut search = Search { chase, starts: chase.representatives(), answer, found: BTreeSet::new(), steps: 0 };
    let constants = atoms.iter().flatten().filter(|term| !is_variable(term));
    search.extend(&Vec::from_iter(atoms), &constants.map(|term| (term.as_str(), Node::named(term))).collect());
    (search.steps <= MOST_STEPS).then_some(search.found)
}

struct Search<'a> {
    chase: &'a Chase<'a>,
    starts: Vec<Node>,
    answer: &'a [String],
    found: BTreeSet<Vec<String>>,
    steps: usize,
}

impl<'a> Search<'a> {
    fn extend(&mut self, open: &[&'a Triple], binding: &Binding<'a>) {
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return;
        }
        let bound = Vec::from_iter(self.answer.iter().filter_map(|variable| binding.get(variable.as_str())));
        let row = Vec::from_iter(bound.iter().map(|node| node.name.clone()));
        if bound.iter().any(|node| !node.path.is_empty()) || self.found.contains(&row) {
            return;
        }
        if open.is_empty() {
            self.found.insert(row);
            return;
        }
        let choices = open.iter().enumerate().filter_map(|(at, atom)| Some((at, self.ways(atom, binding)?)));
        if let Some((at, ways)) = choices.min_by_key(|(_, ways)| ways.len()) {
            let rest = [&open[..at], &open[at + 1..]].concat();
            ways.iter().for_each(|way| self.extend(&rest, way));
            return;
        }
        // The highest node of a match can be taken to be a representative, and it may be any of the variables.
        for variable in connected_variables(open, binding) {
            for start in self.starts.clone() {
                let mut started = binding.clone();
                started.insert(variable, start);
                self.extend(open, &started);
            }
        }
    }

    /// Each way to match an atom. `None` if it starts from no node yet. A class is no start, for it may have endless members.
    fn ways(&self, atom: &'a Triple, binding: &Binding<'a>) -> Option<Vec<Binding<'a>>> {
        let [subject, _, object] = atom.each_ref().map(|term| binding.get(term.as_str()));
        let node = subject.or(object.filter(|node| !is_class(node)))?;
        let around = self.chase.around(node);
        let mut triples = Vec::new();
        for ((property, is_inverse), other) in &around.edges {
            let (from, to) = if *is_inverse { (other, node) } else { (node, other) };
            triples.push([from.clone(), Node::named(property), to.clone()]);
        }
        triples.extend(around.classes.iter().map(|class| [node.clone(), Node::named("a"), Node::named(class)]));
        triples.sort();
        triples.dedup();
        let matched = |triple: [Node; 3]| {
            let mut next = binding.clone();
            let fits = atom.iter().zip(triple).all(|(term, node)| *next.entry(term).or_insert(node.clone()) == node);
            fits.then_some(next)
        };
        Some(triples.into_iter().filter_map(matched).collect())
    }
}

fn is_class(node: &Node) -> bool {
    node.name.starts_with(':') || node.name.starts_with("owl:")
}

/// The unbound subjects and objects that atoms connect to the first atom's subject.
fn connected_variables<'a>(open: &[&'a Triple], binding: &Binding) -> BTreeSet<&'a str> {
    let mut found = BTreeSet::from([open[0][0].as_str()]);
    for _ in open {
        for [subject, predicate, object] in open {
            if predicate != "a" && (found.contains(subject.as_str()) || found.contains(object.as_str())) {
                found.extend([subject.as_str(), object].into_iter().filter(|term| !binding.contains_key(term)));
            }
        }
    }
    found
}
