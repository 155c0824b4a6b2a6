//! Parses SPARQL, with messages of our own.
//!
//! spargebra is the parser. It gets the query respelled token by token, so that it reads it as the specification does,
//! and its algebra is mended afterwards. All places are in the user's text.

mod balance;
mod check;
mod clauses;
mod context;
mod depth;
mod durations;
mod escapes;
mod expected;
mod filters;
mod gather;
mod grammar;
mod lexer;
mod mend;
mod occurrences;
mod parse_error;
mod parsed;
mod places;
mod regexes;
mod respell;
mod scopes;
mod size;
mod stand_ins;
mod token;
mod uses;
mod walk;
mod walk_mut;

pub use balance::balanced;
pub use expected::expected_datatypes;
pub use occurrences::Occurrences;
pub use parsed::ParsedQuery;
pub use places::{WrittenPattern, properties_of};
pub use uses::Uses;
pub use walk::{basic_graph_patterns, conjuncts, graph_patterns, is_random, read_variables, variable_name};

use crate::diagnostic::{Prefixes, Result, Source, SourceFile};
use spargebra::SparqlParser;

/// A prefix that the query does not declare may be one of the `known`.
pub fn parse(file: SourceFile, base: Option<&str>, known: &Prefixes) -> Result<ParsedQuery> {
    let mut notes = Vec::new();
    let source = Source::decode(file, &mut notes)?;
    let tokens = lexer::tokenize(&source)?;
    let prefixes = check::before_parsing(&source, &tokens, known, &mut notes)?;

    let mut parser = SparqlParser::new();
    for (name, namespace) in prefixes.iter() {
        if known.get(name) == Some(namespace) {
            parser = stand_ins::declare_prefix(parser, name, namespace);
        }
    }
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
    depth::check(parsed.pattern()).map_err(|error| error.or_at(&parsed.source.whole().trim()))?;
    gather::gather_triples(&mut parsed.query);
    scopes::check_keys(&parsed)?;

    let regex_warnings = regexes::check(&parsed)?;
    parsed.notes.extend(regex_warnings);
    if let Some(warning) = durations::check(&parsed) {
        parsed.notes.push(warning);
    }
    Ok(parsed)
}
