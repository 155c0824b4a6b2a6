//! Parses SPARQL, with messages of our own.

mod check;
mod lexer;
mod walk;

pub use walk::{Occurrences, basic_graph_patterns, variable_name};

use crate::diagnostic::{Diagnostic, Prefixes, Result, Source, Span};
use lexer::{Token, TokenKind};
use spargebra::algebra::{GraphPattern, QueryDataset};
use spargebra::{Query, SparqlParser};
use std::sync::Arc;

pub struct ParsedQuery {
    pub query: Query,
    pub prefixes: Prefixes,
    pub source: Arc<Source>,
    tokens: Vec<Token>,
}

pub fn parse(source: Arc<Source>, base: Option<&str>) -> Result<ParsedQuery> {
    let tokens = lexer::tokenize(&source)?;
    let prefixes = check::before_parsing(&source, &tokens)?;
    let mut parser = SparqlParser::new();
    if let Some(base) = base {
        parser = parser
            .with_base_iri(base)
            .map_err(|cause| Diagnostic::error("base-iri", format!("the base IRI <{base}> is invalid: {cause}")))?;
    }
    let query = parser
        .parse_query(&with_lower_case_booleans(&source.text, &tokens))
        .map_err(|error| check::explain_error(&source, &tokens, &error.to_string()))?;
    let parsed = ParsedQuery { query, prefixes, source, tokens };
    walk::check_depth(parsed.pattern()).map_err(|error| error.or_at(&parsed.source.whole().trim()))?;
    Ok(parsed)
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

    /// Where a keyword, a variable such as `?x` or an IRI is first written. Failing that, the start of the query.
    pub fn place_of(&self, wanted: &str) -> Span {
        let matches = |token: &&Token| {
            let text = &self.source.text[token.range.clone()];
            match token.kind {
                TokenKind::Iri => text[1..text.len() - 1] == *wanted,
                TokenKind::PrefixedName => text
                    .split_once(':')
                    .is_some_and(|(prefix, local)| wanted.strip_suffix(local) == self.prefixes.get(prefix)),
                TokenKind::Word => text.eq_ignore_ascii_case(wanted),
                _ => text == wanted,
            }
        };
        let is_brace = |token: &&Token| &self.source.text[token.range.clone()] == "{";
        let body = self.tokens.iter().skip_while(|token| !is_brace(token));
        let found = body.clone().find(matches).or_else(|| self.tokens.iter().find(matches)).or(body.clone().next());
        self.source.span(found.map_or(0..0, |token| token.range.clone()))
    }
}
