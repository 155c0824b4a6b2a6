//! Parses SPARQL, with messages of our own.
//!
//! spargebra is the parser. It gets the query respelled token by token, so that it reads it as the specification does,
//! and its algebra is mended afterwards. All places are in the user's text.

mod balance;
mod check;
mod clauses;
mod context;
mod durations;
mod escapes;
mod expected;
mod filters;
mod gather;
mod lexer;
mod mend;
mod parse_error;
mod places;
mod regexes;
mod respell;
mod scopes;
mod size;
mod stand_ins;
mod uses;
mod walk;
mod walk_mut;

pub use balance::balanced;
pub use expected::expected_datatypes;
pub use places::{Written, properties_of};
pub use uses::Uses;
pub use walk::{
    Occurrences, basic_graph_patterns, conjuncts, graph_patterns, is_random, read_variables, variable_name,
};

use crate::diagnostic::{Diagnostic, Prefixes, Result, Source, SourceFile};
use lexer::{Token, TokenKind};
use spargebra::algebra::{GraphPattern, QueryDataset};
use spargebra::{Query, SparqlParser};
use stand_ins::LargeCounts;
use std::sync::Arc;

pub struct ParsedQuery {
    pub query: Query,
    pub prefixes: Prefixes,
    pub source: Arc<Source>,
    pub notes: Vec<Diagnostic>,
    tokens: Arc<[Token]>,
    large_counts: LargeCounts,
}

/// A prefix that the query does not declare may be one of the `known`.
pub fn parse(file: SourceFile, base: Option<&str>, known: &Prefixes) -> Result<ParsedQuery> {
    let mut notes = Vec::new();
    let source = Source::decode(file, &mut notes)?;
    let tokens = lexer::tokenize(&source)?;
    let prefixes = check::before_parsing(&source, &tokens, known, &mut notes)?;
    let borrowed = prefixes.iter().filter(|(name, namespace)| known.get(name) == Some(namespace));
    let mut parser = borrowed.fold(SparqlParser::new(), declare);
    if let Some(base) = base {
        parser = parser.with_base_iri(base).map_err(|cause| crate::rdf::invalid_base(base, &cause))?;
    }
    let respelled = respell::respell(&tokens, &prefixes);
    let mut query = match parser.clone().parse_query(&respelled.text) {
        Ok(query) => query,
        Err(error) => return Err(parse_error::explain(&source, &tokens, &respelled, &parser, &error.to_string())),
    };
    mend::mend(&mut query);
    let large_counts = respelled.large_counts;
    let mut parsed = ParsedQuery { query, prefixes, source, notes, tokens: tokens.into(), large_counts };
    walk::check_size(parsed.pattern()).map_err(|error| error.or_at(&parsed.source.whole().trim()))?;
    gather::gather_triples(&mut parsed.query);
    scopes::check_keys(&parsed)?;
    let warnings = regexes::check(&parsed)?;
    parsed.notes.extend(warnings.into_iter().chain(durations::check(&parsed)));
    Ok(parsed)
}

fn declare(parser: SparqlParser, (name, namespace): (&str, &str)) -> SparqlParser {
    parser.clone().with_prefix(stand_ins::name(name), namespace).unwrap_or(parser)
}

impl ParsedQuery {
    fn parts(&self) -> (&GraphPattern, Option<&QueryDataset>, Option<&str>) {
        let (Query::Select { pattern, dataset, base_iri }
        | Query::Ask { pattern, dataset, base_iri }
        | Query::Construct { pattern, dataset, base_iri, .. }
        | Query::Describe { pattern, dataset, base_iri }) = &self.query;
        (pattern, dataset.as_ref(), base_iri.as_ref().map(|base| base.as_str()))
    }

    pub fn pattern(&self) -> &GraphPattern {
        self.parts().0
    }

    pub fn dataset(&self) -> Option<&QueryDataset> {
        self.parts().1
    }

    /// With another data set, if one is given.
    pub fn over(mut self, other: Option<QueryDataset>) -> Self {
        let (Query::Select { dataset, .. }
        | Query::Ask { dataset, .. }
        | Query::Construct { dataset, .. }
        | Query::Describe { dataset, .. }) = &mut self.query;
        *dataset = other.or(dataset.take());
        self
    }

    pub fn base(&self) -> Option<&str> {
        self.parts().2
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
        let is_random = name.len() > 24 && name.trim_start_matches("_:").bytes().all(|byte| byte.is_ascii_hexdigit());
        is_random && !self.tokens.iter().any(|token| token.kind == TokenKind::Variable && token.text[1..] == *name)
    }

    /// The algebra as an S-expression, on one line.
    pub fn to_sse(&self) -> String {
        self.large_counts.restore_in(&self.query.to_sse())
    }

    /// A SELECT of another pattern over the same data set, whose messages point into this text.
    pub fn select(&self, pattern: GraphPattern) -> Self {
        let (Query::Select { base_iri, .. }
        | Query::Ask { base_iri, .. }
        | Query::Construct { base_iri, .. }
        | Query::Describe { base_iri, .. }) = &self.query;
        let query = Query::Select { pattern, dataset: self.dataset().cloned(), base_iri: base_iri.clone() };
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
