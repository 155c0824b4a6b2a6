//! A parsed query, with the text and the tokens that messages point into.

use super::stand_ins::LargeCounts;
use super::token::{Token, TokenKind};
use crate::diagnostic::{Diagnostic, Prefixes, Source};
use spargebra::Query;
use spargebra::algebra::{GraphPattern, QueryDataset};
use std::sync::Arc;

/// The parser makes up names of up to 32 hexadecimal digits, and in practice of more than this many.
const LONGEST_ORDINARY_NAME: usize = 24;

/// A query as spargebra's algebra, with what is needed to point into its text.
pub struct ParsedQuery {
    pub query: Query,
    pub prefixes: Prefixes,
    pub source: Arc<Source>,
    pub notes: Vec<Diagnostic>,
    pub(super) tokens: Arc<[Token]>,
    pub(super) large_counts: LargeCounts,
}

impl ParsedQuery {
    pub fn pattern(&self) -> &GraphPattern {
        let (Query::Select { pattern, .. }
        | Query::Ask { pattern, .. }
        | Query::Construct { pattern, .. }
        | Query::Describe { pattern, .. }) = &self.query;
        pattern
    }

    pub fn dataset(&self) -> Option<&QueryDataset> {
        self.query.dataset()
    }

    /// With another data set, if one is given.
    pub fn over(mut self, other: Option<QueryDataset>) -> Self {
        let (Query::Select { dataset, .. }
        | Query::Ask { dataset, .. }
        | Query::Construct { dataset, .. }
        | Query::Describe { dataset, .. }) = &mut self.query;
        if other.is_some() {
            *dataset = other;
        }
        self
    }

    pub fn base(&self) -> Option<&str> {
        self.query.base_iri().map(|base| base.as_str())
    }

    /// Whether the query is a `SELECT *`.
    pub fn selects_all(&self) -> bool {
        let words = self.tokens.iter().skip_while(|token| !token.is("SELECT"));
        words.take_while(|token| token.kind == TokenKind::Word || token.is("*")).any(|token| token.is("*"))
    }

    /// The number that the LIMIT or the OFFSET of a `Slice` stands for. It need not fit a `usize`.
    pub fn row_count(&self, in_slice: usize) -> u64 {
        self.large_counts.count(in_slice)
    }

    /// Whether the parser has named this variable or blank node, as it does for an aggregate or for `[]`.
    pub fn is_made_up(&self, name: &str) -> bool {
        let is_hexadecimal = name.trim_start_matches("_:").bytes().all(|byte| byte.is_ascii_hexdigit());
        let spells_name = |token: &Token| token.kind == TokenKind::Variable && token.text[1..] == *name;
        name.len() > LONGEST_ORDINARY_NAME && is_hexadecimal && !self.tokens.iter().any(spells_name)
    }

    /// The algebra as an S-expression, on one line.
    pub fn to_sse(&self) -> String {
        self.large_counts.restore_in(&self.query.to_sse())
    }

    /// A SELECT of another pattern over the same data set, whose messages point into this text.
    pub fn select(&self, pattern: GraphPattern) -> Self {
        let query =
            Query::Select { pattern, dataset: self.dataset().cloned(), base_iri: self.query.base_iri().cloned() };
        Self {
            query,
            prefixes: self.prefixes.clone(),
            source: Arc::clone(&self.source),
            notes: Vec::new(),
            tokens: Arc::clone(&self.tokens),
            large_counts: self.large_counts.clone(),
        }
    }
}
