//! The reflexive and transitive closure of a graph of inclusions, with the axioms behind each.

use crate::diagnostic::{Result, limits};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// A super-node, and the axiom that says so, unless it holds by itself.
pub type Edge = (usize, Option<usize>);

pub struct Hierarchy {
    edges: Vec<Vec<Edge>>,
    /// Sorted, and each with the node itself.
    above: Vec<Vec<u32>>,
    below: Vec<Vec<u32>>,
}

impl Hierarchy {
    pub fn new(edges: Vec<Vec<Edge>>) -> Result<Self> {
        let mut followed = 0;
        let (mut above, mut below) = (Vec::new(), vec![Vec::new(); edges.len()]);
        let mut reached_from = vec![usize::MAX; edges.len()];
        for node in 0..edges.len() {
            let mut reached = vec![node as u32];
            reached_from[node] = node;
            for at in 0.. {
                let Some(&current) = reached.get(at) else { break };
                followed += edges[current as usize].len();
                let new = edges[current as usize]
                    .iter()
                    .filter(|edge| std::mem::replace(&mut reached_from[edge.0], node) != node);
                reached.extend(new.map(|edge| edge.0 as u32));
            }
            if followed > limits::INCLUSIONS {
                return Err(limits::exceeded(format!(
                    "more than {} inclusions follow from the ontology",
                    limits::INCLUSIONS
                ))
                .into());
            }
            reached.sort_unstable();
            reached.iter().for_each(|&sup| below[sup as usize].push(node as u32));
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
        let mut reached_by = FxHashMap::<usize, Edge>::default();
        let mut open = VecDeque::from([sub]);
        while let Some(node) = open.pop_front().filter(|&node| node != sup) {
            for &(next, axiom) in &self.edges[node] {
                if next != sub && !reached_by.contains_key(&next) {
                    reached_by.insert(next, (node, axiom));
                    open.push_back(next);
                }
            }
        }
        let steps = std::iter::successors(reached_by.get(&sup), |step| reached_by.get(&step.0));
        let mut axioms: Vec<usize> = steps.filter_map(|step| step.1).collect();
        axioms.reverse();
        axioms
    }
}
