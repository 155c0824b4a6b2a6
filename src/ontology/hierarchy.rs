//! The reflexive and transitive closure of a graph of inclusions, with the axioms behind each.

use crate::diagnostic::{Result, limits};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// A direct inclusion of some node in `sup`.
#[derive(Clone, Copy)]
pub struct Edge {
    pub sup: usize,
    /// The number of the axiom that says so. `None` if the inclusion holds by itself.
    pub axiom: Option<usize>,
}

/// All inclusions between some numbered nodes, which stand for concepts or for roles.
pub struct Hierarchy {
    /// The direct inclusions of each node.
    edges: Vec<Vec<Edge>>,
    /// For each node, the sorted nodes that include it, itself among them.
    above: Vec<Vec<u32>>,
    /// For each node, the sorted nodes that it includes, itself among them.
    below: Vec<Vec<u32>>,
}

/// How a search has come to a node.
struct Step {
    from: usize,
    axiom: Option<usize>,
}

impl Hierarchy {
    /// Searches upwards from each node.
    pub fn new(edges: Vec<Vec<Edge>>) -> Result<Self> {
        let mut above = Vec::new();
        let mut below = vec![Vec::new(); edges.len()];
        let mut edges_followed = 0;
        // The start of the latest search that has reached each node, so that nothing is cleared between searches.
        let mut reached_from = vec![usize::MAX; edges.len()];

        for start in 0..edges.len() {
            let mut reached = vec![start as u32];
            reached_from[start] = start;
            let mut next = 0;
            while let Some(&node) = reached.get(next) {
                let outgoing = &edges[node as usize];
                for edge in outgoing {
                    if reached_from[edge.sup] != start {
                        reached_from[edge.sup] = start;
                        reached.push(edge.sup as u32);
                    }
                }
                edges_followed += outgoing.len();
                next += 1;
            }
            if edges_followed > limits::INCLUSIONS {
                let problem = format!("more than {} inclusions follow from the ontology", limits::INCLUSIONS);
                return Err(limits::exceeded(problem).into());
            }

            reached.sort_unstable();
            for &sup in &reached {
                below[sup as usize].push(start as u32);
            }
            above.push(reached);
        }
        Ok(Self { edges, above, below })
    }

    pub fn includes(&self, sub: usize, sup: usize) -> bool {
        self.above[sub].binary_search(&(sup as u32)).is_ok()
    }

    pub fn above(&self, node: usize) -> impl Iterator<Item = usize> + Clone {
        self.above[node].iter().map(|&sup| sup as usize)
    }

    pub fn below(&self, node: usize) -> impl Iterator<Item = usize> + Clone {
        self.below[node].iter().map(|&sub| sub as usize)
    }

    /// The axioms along a shortest chain of inclusions.
    pub fn proof(&self, sub: usize, sup: usize) -> Vec<usize> {
        let mut steps = FxHashMap::default();
        let mut pending = VecDeque::from([sub]);
        while let Some(node) = pending.pop_front() {
            if node == sup {
                break;
            }
            for edge in &self.edges[node] {
                if edge.sup != sub && !steps.contains_key(&edge.sup) {
                    steps.insert(edge.sup, Step { from: node, axiom: edge.axiom });
                    pending.push_back(edge.sup);
                }
            }
        }

        let mut axioms = Vec::new();
        let mut node = sup;
        while let Some(step) = steps.get(&node) {
            if let Some(axiom) = step.axiom {
                axioms.push(axiom);
            }
            node = step.from;
        }
        axioms.reverse();
        axioms
    }
}
