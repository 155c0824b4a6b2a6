//! Parses SPARQL, with messages of our own.

mod check;
mod durations;
mod expected;
mod filters;
mod lexer;
mod parse_error;
mod places;
mod regexes;
mod walk;

pub use expected::expected_datatypes;
pub use places::{Written, properties_of};
pub use walk::{
    Occurrences, basic_graph_patterns, conjuncts, graph_patterns, is_random, read_variables, variable_name,
};

use crate::diagnostic::{Diagnostic, Prefixes, Result, Source, SourceFile};
use lexer::{Token, TokenKind};
use spargebra::algebra::{GraphPattern, QueryDataset};
use spargebra::{Query, SparqlParser};
use std::sync::Arc;

pub struct ParsedQuery {
    pub query: Query,
    pub prefixes: Prefixes,
    pub source: Arc<Source>,
    pub notes: Vec<Diagnostic>,
    tokens: Arc<[Token]>,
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
    let query = parser
        .clone()
        .parse_query(&with_lower_case_booleans(&source.text, &tokens))
        .map_err(|error| parse_error::explain(&source, &tokens, &parser, &error.to_string()))?;
    let mut parsed = ParsedQuery { query, prefixes, source, notes, tokens: tokens.into() };
    walk::check_size(parsed.pattern()).map_err(|error| error.or_at(&parsed.source.whole().trim()))?;
    let warnings = regexes::check(&parsed)?;
    parsed.notes.extend(warnings.into_iter().chain(durations::check(&parsed)));
    Ok(parsed)
}

fn declare(parser: SparqlParser, (name, namespace): (&str, &str)) -> SparqlParser {
    parser.clone().with_prefix(name, namespace).unwrap_or(parser)
}

/// SPARQL allows `TRUE`, but the parser does not.
fn with_lower_case_booleans(text: &str, tokens: &[Token]) -> String {
    let mut text = text.to_owned();
    for token in tokens.iter().filter(|token| token.kind == TokenKind::Word) {
        if ["true", "false"].iter().any(|boolean| text[token.range.clone()].eq_ignore_ascii_case(boolean)) {
            text[token.range.clone()].make_ascii_lowercase();
        }
    }
    text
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
        let mut words = self
            .tokens
            .iter()
            .map(|token| &self.source.text[token.range.clone()])
            .skip_while(|word| !word.eq_ignore_ascii_case("SELECT"));
        words.find(|word| !word.starts_with(char::is_alphabetic)) == Some("*")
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
        }
    }
}
