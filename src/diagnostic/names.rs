//! Speaking in the user's own names.

use super::code::Code;
use super::message::Diagnostic;
use std::collections::BTreeMap;

/// The longest name that gets a suggestion. Comparing two names takes time with the square of their length.
const LONGEST_NAME: usize = 200;

/// A hint that names the closest candidate, if one is close.
pub fn did_you_mean<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    if name.len() > LONGEST_NAME {
        return None;
    }

    let lower = name.to_lowercase();
    let has_similar_length = |other: &&str| other.len().abs_diff(name.len()) <= name.len().div_ceil(3) + 1;
    let with_distance = |other: &'a str| (strsim::osa_distance(&lower, &other.to_lowercase()), other);
    let (distance, nearest) = candidates.into_iter().filter(has_similar_length).map(with_distance).min()?;

    // A slip changes up to a third of the characters, and never all of them.
    let length = name.chars().count();
    if distance > length.div_ceil(3) || distance >= length {
        return None;
    }
    Some(format!("did you mean \"{nearest}\"?"))
}

/// The end of an IRI, after its last `#`, `/` or `:`.
pub fn local_name(iri: &str) -> &str {
    iri.rsplit(['#', '/', ':']).next().unwrap_or(iri)
}

/// The error for a prefix that is not declared. Its hint names one of the `known` prefixes if that is close.
/// Otherwise `declaration` makes the hint from the namespace, which is `…` unless the prefix is well known.
pub fn undeclared_prefix<'a>(
    prefix: &str,
    known: impl Iterator<Item = &'a str>,
    declaration: impl Fn(&str) -> String,
) -> Diagnostic {
    let problem = Diagnostic::error(Code::UnknownPrefix, format!("the prefix \"{prefix}:\" is not declared"));
    if let Some(namespace) = Prefixes::well_known().get(prefix) {
        return problem.hint(declaration(namespace));
    }

    let suggestion = did_you_mean(prefix, known.filter(|known| !known.is_empty()));
    problem.hint(declaration("…")).maybe_hint(suggestion)
}

/// Prefixes for shortening IRIs. The first declaration of a name wins.
#[derive(Clone, Debug, Default)]
pub struct Prefixes(BTreeMap<String, String>);

impl Prefixes {
    pub fn well_known() -> Self {
        let mut prefixes = Self::default();
        prefixes.declare("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#");
        prefixes.declare("rdfs", "http://www.w3.org/2000/01/rdf-schema#");
        prefixes.declare("owl", "http://www.w3.org/2002/07/owl#");
        prefixes.declare("xsd", "http://www.w3.org/2001/XMLSchema#");
        prefixes
    }

    pub fn declare(&mut self, name: &str, namespace: &str) {
        self.0.entry(name.into()).or_insert_with(|| namespace.into());
    }

    pub fn extend(&mut self, other: &Self) {
        for (name, namespace) in other.iter() {
            self.declare(name, namespace);
        }
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, namespace)| (name.as_str(), namespace.as_str()))
    }

    /// The prefix with the longest namespace that starts the text, and the rest of the text.
    pub fn split<'a>(&'a self, iri: &'a str) -> Option<(&'a str, &'a str)> {
        let mut best = None;
        let mut longest = 0;
        for (name, namespace) in self.iter() {
            if namespace.len() > longest
                && let Some(local) = iri.strip_prefix(namespace)
            {
                best = Some((name, local));
                longest = namespace.len();
            }
        }
        best
    }

    /// A prefixed name where one fits, and otherwise the IRI in angle brackets.
    pub fn shorten(&self, iri: &str) -> String {
        match self.split(iri) {
            Some((name, local)) if is_plain_local_name(local) => {
                format!("{name}:{local}")
            }
            _ => format!("<{iri}>"),
        }
    }
}

/// Whether Turtle and SPARQL read this after a prefix. They leave out some letters and digits, such as `²` and `µ`.
fn is_plain_local_name(local: &str) -> bool {
    let is_left_out = |c: char| matches!(c, '\u{80}'..='\u{BF}' | '\u{2190}'..='\u{2BFF}');
    let is_plain = |c: char| matches!(c, '_' | '-') || c.is_alphanumeric() && !is_left_out(c);
    local.chars().all(is_plain) && !local.starts_with(|c: char| matches!(c, '-' | '\u{300}'..='\u{36F}'))
}

/// Such as "1 table" and "2 classes".
pub fn count(number: usize, noun: &str) -> String {
    if number == 1 {
        return format!("1 {noun}");
    }
    if let Some(stem) = noun.strip_suffix('y')
        && !stem.ends_with(['a', 'e'])
    {
        return format!("{number} {stem}ies");
    }
    let ending = if noun.ends_with('s') || noun.ends_with("ch") { "es" } else { "s" };
    format!("{number} {noun}{ending}")
}
