//! What a text is, by its content.

use crate::database::is_table;
use crate::diagnostic::Source;
use crate::mapping::{is_obda, is_yarrrml};
use crate::rdf::{is_owl_xml, is_xml};
use regex::Regex;
use serde::Serialize;
use std::sync::LazyLock;

/// Which input a file is.
///
/// Later releases may add members, so give a `match` or `switch` on it a default case.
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
///
/// Later releases may add members, so give a `match` or `switch` on it a default case.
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
            Self::Turtle | Self::RdfXml | Self::OwlXml | Self::Functional | Self::R2rml => {
                matches!(role, Role::Database | Role::Query)
            }
        }
    }
}

fn pattern(regex: &str) -> Regex {
    Regex::new(regex).expect("the pattern is valid")
}

/// The start of a SPARQL query, after any comments and declarations.
static QUERY: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i)^(\s|#[^\n]*\n|PREFIX\s[^<]*<[^>]*>|BASE\s*<[^>]*>)*(SELECT\s*(DISTINCT|REDUCED)?\s*([?$(]|\*\s*(WHERE|FROM\s*(<|NAMED)|\{))|ASK\s*(WHERE|FROM|\{)|CONSTRUCT\s*(WHERE|FROM|\{)|DESCRIBE\s*[<?$*:]|DESCRIBE\s+\w+:)",
    )
});
/// A declaration of Turtle, or the start of a triple.
static TURTLE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"^(@prefix|@base|(?i:PREFIX\s+[\w.-]*:\s*<|BASE\s*<)|(<[^\s<>]*>|_:\S+|\[\s*\]?)\s*(<|a\s|\{))")
});
/// A name of RDFS or OWL that an ontology has, and plain facts do not.
static AXIOM: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"[:#]((?i-u:sub(Class|Property)Of)|domain|range|inverseOf|equivalent(Class|Property)|disjointWith|Ontology|Class|(Object|Datatype|Annotation|(As|S)ymmetric|Transitive|(Inverse)?Functional|(Irr|R)eflexive)Property)[\s>;,./\x22]",
    )
});
/// The start of a SQL statement that defines or fills a table.
static STATEMENT: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?im)(^|;)[ \t]*(CREATE\s+([A-Z]+\s+){0,3}(TABLE|VIEW|INDEX)\s|INSERT\s+(INTO\s|\[)|ALTER\s+TABLE\s|COPY\s.*FROM\s+stdin)",
    )
});

/// What a text is, and how it is written.
#[derive(Clone, Copy)]
pub struct Kind {
    pub role: Role,
    pub syntax: Syntax,
}

impl Kind {
    pub const SCRIPT: Self = Self { role: Role::Database, syntax: Syntax::Sql };
    pub const TABLE: Self = Self { role: Role::Database, syntax: Syntax::Csv };
    const R2RML: Self = Self { role: Role::Mapping, syntax: Syntax::R2rml };
}

/// `None` if the text looks like none of the inputs.
pub fn detect(source: &Source) -> Option<Kind> {
    let text = source.text.as_str();
    if is_query(text) {
        return Some(Kind { role: Role::Query, syntax: Syntax::Sparql });
    }

    let is_content = |line: &&str| !line.is_empty() && !line.starts_with('#');
    let first_line = text.lines().map(str::trim).find(is_content).unwrap_or_default();
    if starts_as_owl(first_line) {
        return Some(Kind { role: Role::Ontology, syntax: Syntax::Functional });
    }
    if is_xml(text) {
        return xml_kind(text);
    }
    let from_first_line = &text[text.find(first_line).unwrap_or(0)..];
    if TURTLE.is_match(from_first_line) {
        return Some(rdf_kind(text, Syntax::Turtle));
    }

    // A mapping or a cell can hold SQL, so they come first, unless the first line could be that of a script.
    let is_named_csv = has_csv_extension(&source.name);
    if !starts_as_sql(first_line) {
        if is_obda(text) {
            return Some(Kind { role: Role::Mapping, syntax: Syntax::Obda });
        }
        if is_yarrrml(text) {
            return Some(Kind::R2RML);
        }
        if is_named_csv && is_table(text) {
            return Some(Kind::TABLE);
        }
    }
    if STATEMENT.is_match(text) {
        return Some(Kind::SCRIPT);
    }

    let ends_as_sql = text.trim_end().ends_with(");");
    if is_named_csv || (!ends_as_sql && is_table(text)) {
        return Some(Kind::TABLE);
    }
    None
}

/// A SELECT without any braces is SQL.
fn is_query(text: &str) -> bool {
    QUERY.is_match(text) && (text.contains('{') || !text.to_uppercase().contains("SELECT"))
}

/// Whether a line opens OWL's functional syntax, or the Manchester syntax, which the reader then refuses by its name.
fn starts_as_owl(line: &str) -> bool {
    let is_functional = line.split_once('(').is_some_and(|(word, _)| matches!(word.trim_end(), "Prefix" | "Ontology"));
    is_functional || line.starts_with("Prefix:") || line.starts_with("Ontology:")
}

fn starts_as_sql(line: &str) -> bool {
    let is_comment_or_command = line.starts_with(['-', '/', '\\']);
    // With more semicolons, they separate cells.
    let ends_as_statement = line.ends_with([';', '(']) && line.matches(';').count() < 2;
    is_comment_or_command || ends_as_statement || STATEMENT.is_match(line)
}

fn has_csv_extension(name: &str) -> bool {
    let name = name.to_lowercase();
    [".csv", ".tsv", ".csv.gz"].iter().any(|extension| name.ends_with(extension))
}

fn xml_kind(text: &str) -> Option<Kind> {
    if is_owl_xml(text) {
        Some(Kind { role: Role::Ontology, syntax: Syntax::OwlXml })
    } else if text.contains("22-rdf-syntax-ns#") {
        Some(rdf_kind(text, Syntax::RdfXml))
    } else {
        None
    }
}

/// RDF is a mapping, an ontology or facts, by the vocabulary that it uses.
fn rdf_kind(text: &str, syntax: Syntax) -> Kind {
    let has_mapping_namespace = ["/ns/r2rml", "/rml#", "/rml/"].iter().any(|namespace| text.contains(namespace));
    if has_mapping_namespace && text.contains("Map") {
        return Kind::R2RML;
    }
    let role = if AXIOM.is_match(text) { Role::Ontology } else { Role::Facts };
    Kind { role, syntax }
}
