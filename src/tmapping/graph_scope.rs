//! The two places where a triple can be.

use crate::algebra::Quad;

/// The default graph, or all named graphs together. A rule or a pattern is about exactly one of the two.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GraphScope {
    DefaultGraph,
    NamedGraphs,
}

impl GraphScope {
    /// The scope of a pattern, or of the head of a rule.
    pub fn of(quad: &Quad) -> Self {
        if quad.graph.is_some() { Self::NamedGraphs } else { Self::DefaultGraph }
    }
}
