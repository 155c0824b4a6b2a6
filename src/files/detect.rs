//! What a text is, by its content.

use crate::database::is_table;
use crate::diagnostic::Source;
use crate::mapping::{is_obda, is_yarrrml};
use crate::rdf::{is_owl_xml, is_xml};
use regex::Regex;
use serde::Serialize;
use std::sync::LazyLock;

/// Which input a file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it")]
pub enum Role {
    Database,
    Ontology,
    Mapping,
    Facts,
    Query,
}

/// How a file is written. `Turtle` stands for TriG, N-Triples and N-Quads too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is named after its standard")]
pub enum Syntax {
    Sql,
    Csv,
    Turtle,
    RdfXml,
    OwlXml,
    Functional,
    Obda,
    R2rml,
    Sparql,
}

impl Role {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Database => "a database",
            Self::Ontology => "an ontology",
            Self::Mapping => "a mapping",
            Self::Facts => "facts",
            Self::Query => "a query",
        }
    }
}

impl Syntax {
    /// Whether a file that looks so cannot have the role. RDF can have several, and damaged text can look like a table.
    pub(super) fn rules_out(self, role: Role) -> bool {
        match self {
            Self::Csv => false,
            Self::Sql => role != Role::Database,
            Self::Obda => role != Role::Mapping,
            Self::Sparql => role != Role::Query,
            _ => matches!(role, Role::Database | Role::Query),
        }
    }
}

fn pattern(regex: &str) -> Regex {
    Regex::new(regex).expect("the pattern is valid")
}

static QUERY: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i)^(\s|#[^\n]*\n|PREFIX\s[^<]*<[^>]*>|BASE\s*<[^>]*>)*(SELECT\s*(DISTINCT|REDUCED)?\s*([?$(]|\*\s*(WHERE|FROM\s*(<|NAMED)|\{))|ASK\s*(WHERE|FROM|\{)|CONSTRUCT\s*(WHERE|FROM|\{)|DESCRIBE\s*[<?$*:]|DESCRIBE\s+\w+:)",
    )
});
static TURTLE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"^(@prefix|@base|(?i:PREFIX\s+[\w.-]*:\s*<|BASE\s*<)|(<[^\s<>]*>|_:\S+|\[\s*\]?)\s*(<|a\s|\{))")
});
static AXIOM: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"[:#]((?i-u:sub(Class|Property)Of)|domain|range|inverseOf|equivalent(Class|Property)|disjointWith|Ontology|Class|(Object|Datatype|Annotation|(As|S)ymmetric|Transitive|(Inverse)?Functional|(Irr|R)eflexive)Property)[\s>;,./\x22]",
    )
});
static STATEMENT: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?im)(^|;)[ \t]*(CREATE\s+([A-Z]+\s+){0,3}(TABLE|VIEW|INDEX)\s|INSERT\s+(INTO\s|\[)|ALTER\s+TABLE\s|COPY\s.*FROM\s+stdin)",
    )
});

pub fn detect(source: &Source) -> Option<(Role, Syntax)> {
    let text = source.text.as_str();
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
    let from_first = &text[text.find(first).unwrap_or(0)..];
    let rdf = |syntax| match ["/ns/r2rml", "/rml#", "/rml/"].iter().any(|namespace| text.contains(namespace))
        && text.contains("Map")
    {
        true => (Role::Mapping, Syntax::R2rml),
        false => (if AXIOM.is_match(text) { Role::Ontology } else { Role::Facts }, syntax),
    };
    // A cell can hold SQL, so a table comes first unless its first line could be that of a script.
    let starts_as_sql = first.starts_with(['-', '/', '\\'])
        || first.ends_with([';', '(']) && first.matches(';').count() < 2
        || STATEMENT.is_match(first);
    let is_named_csv =
        [".csv", ".tsv", ".csv.gz"].iter().any(|extension| source.name.to_lowercase().ends_with(extension));
    Some(match first.split_once('(').map(|parts| parts.0.trim_end()) {
        _ if QUERY.is_match(text) && (text.contains('{') || !text.to_uppercase().contains("SELECT")) => {
            (Role::Query, Syntax::Sparql)
        }
        Some("Prefix" | "Ontology") => (Role::Ontology, Syntax::Functional),
        _ if first.starts_with("Prefix:") || first.starts_with("Ontology:") => (Role::Ontology, Syntax::Functional),
        _ if is_xml(text) && is_owl_xml(text) => (Role::Ontology, Syntax::OwlXml),
        _ if is_xml(text) => text.contains("22-rdf-syntax-ns#").then(|| rdf(Syntax::RdfXml))?,
        _ if TURTLE.is_match(from_first) => rdf(Syntax::Turtle),
        _ if !starts_as_sql && is_obda(text) => (Role::Mapping, Syntax::Obda),
        _ if !starts_as_sql && is_yarrrml(text) => (Role::Mapping, Syntax::R2rml),
        _ if !starts_as_sql && is_named_csv && is_table(text) => (Role::Database, Syntax::Csv),
        _ if STATEMENT.is_match(text) => (Role::Database, Syntax::Sql),
        _ if is_named_csv || !text.trim_end().ends_with(");") && is_table(text) => (Role::Database, Syntax::Csv),
        _ => return None,
    })
}
