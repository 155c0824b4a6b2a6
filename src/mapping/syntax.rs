//! A mapping as it is written, before it meets a catalog.

use crate::algebra::{Kind, Name};
use crate::diagnostic::{Code, Diagnostic, Prefixes, Result, Span, limits};
use oxrdf::Term;

/// The codes of ISO 639 have two or three letters. A longer word, such as "english", is well formed but no language.
const LONGEST_LANGUAGE_CODE: usize = 3;

/// A whole mapping, in the terms of R2RML. An `.obda` file and the Direct Mapping take this form too.
#[derive(Default)]
pub struct TriplesMaps {
    pub maps: Vec<TriplesMap>,
    pub prefixes: Prefixes,
    /// What relative IRIs in the data are appended to.
    pub base: Option<String>,
}

impl TriplesMaps {
    /// The objects that take their datatype from a column's type. Gives the property of each, and its kind to be set.
    pub fn natural_literals(&mut self) -> impl Iterator<Item = (&str, &mut Option<Kind>)> {
        let triples = self.maps.iter_mut().flat_map(|map| &mut map.triples);
        triples.filter_map(|triple| {
            let TermMap::Constant(Term::NamedNode(property)) = &triple.predicate else { return None };
            let TermMap::Column(_, kind @ None) = &mut triple.object else { return None };
            Some((property.as_str(), kind))
        })
    }

    /// The term maps of all triples.
    pub fn terms(&self) -> impl Iterator<Item = &TermMap> {
        let triples = self.maps.iter().flat_map(|map| &map.triples);
        triples.flat_map(|triple| [&triple.subject, &triple.predicate, &triple.object].into_iter().chain(&triple.graph))
    }
}

/// A logical table, and the triples that each of its rows gives.
pub struct TriplesMap {
    pub id: String,
    pub span: Span,
    pub table: LogicalTable,
    pub triples: Vec<TripleMap>,
}

impl TriplesMap {
    /// The columns that it reads from its own table.
    pub fn columns(&self) -> impl Iterator<Item = &ColumnName> + Clone {
        self.triples.iter().flat_map(TripleMap::child_columns)
    }
}

impl TripleMap {
    /// The columns that it reads from the table of its triples map.
    fn child_columns(&self) -> impl Iterator<Item = &ColumnName> + Clone {
        let terms = [&self.subject, &self.predicate].into_iter().chain(&self.graph);
        let of_object = if self.parent.is_none() { self.object.columns() } else { &[] };
        let joins = self.parent.iter().flat_map(|parent| &parent.joins);
        terms.flat_map(TermMap::columns).chain(of_object).chain(joins.map(|join| &join.child))
    }

    /// The columns that it reads from the table of its parent, if it has one.
    pub fn parent_columns(&self) -> impl Iterator<Item = &ColumnName> + Clone {
        self.parent.iter().flat_map(|parent| {
            let joined = parent.joins.iter().map(|join| &join.parent);
            self.object.columns().iter().chain(joined)
        })
    }
}

/// The source of a triples map's rows, as an SQL query. A table's name stands for the query that selects all of it.
#[derive(Clone)]
pub struct LogicalTable {
    pub sql: String,
    /// The name as it is written, if the query stands for one.
    pub table_name: Option<String>,
    /// Whether the Direct Mapping has written it for these very columns. A live server gets it as it is.
    pub is_generated: bool,
    pub span: Span,
}

impl LogicalTable {
    pub fn table(name: &str, span: Span) -> Self {
        Self { sql: format!("SELECT * FROM {name}"), table_name: Some(name.into()), is_generated: false, span }
    }

    pub fn query(sql: &str, span: Span) -> Self {
        let sql = before_final_semicolon(sql).trim().trim_end_matches(';');
        Self { sql: sql.into(), table_name: None, is_generated: false, span }
    }
}

/// One shape of triple: a term map for each position.
#[derive(Clone)]
pub struct TripleMap {
    pub subject: TermMap,
    pub predicate: TermMap,
    pub object: TermMap,
    /// `None` for the default graph.
    pub graph: Option<TermMap>,
    /// Where the object's columns come from, if not from the map's own table.
    pub parent: Option<Parent>,
}

/// The table that a referencing object map joins with, to take its object from there.
#[derive(Clone)]
pub struct Parent {
    pub table: LogicalTable,
    pub joins: Vec<JoinCondition>,
    /// Only in the Direct Mapping: a parent of this one, which has the object instead.
    pub onward: Option<Box<Parent>>,
}

/// Two columns that must be equal: one of the referring table, and one of its parent.
#[derive(Clone)]
pub struct JoinCondition {
    pub child: ColumnName,
    pub parent: ColumnName,
}

/// A column as a mapping names it, before it is looked up in a table.
#[derive(Clone, PartialEq)]
pub struct ColumnName {
    /// Such as `name`, `"Name"` or `students.name`.
    pub written: String,
    pub span: Span,
}

impl ColumnName {
    /// The ways to read the name, each as a qualifier and a column. It is first read as one name, which may have a dot in it.
    pub fn readings(&self) -> impl Iterator<Item = (Option<Name>, Name)> {
        let whole = (None, Name::parse(&self.written));
        let qualified =
            self.written.rsplit_once('.').map(|(table, column)| (Some(Name::parse(table)), Name::parse(column)));
        // Early versions of Ontop write `{$name}`.
        let unmarked = self.written.strip_prefix('$').map(|name| (None, Name::parse(name)));
        [Some(whole), qualified, unmarked].into_iter().flatten()
    }
}

/// How a row gives an RDF term.
#[derive(Clone, PartialEq)]
pub enum TermMap {
    Constant(Term),
    /// The value of a column. Without a kind, it is a literal of the column's natural datatype.
    Column(ColumnName, Option<Kind>),
    /// Text with columns in it, such as `student/{id}`.
    /// There is one more fixed piece than there are columns. With a computed kind, the first column is the language.
    Template {
        fixed: Vec<String>,
        columns: Vec<ColumnName>,
        kind: Kind,
    },
    /// A blank node of its own for each row.
    Row,
}

impl TermMap {
    pub fn iri(iri: &str) -> Self {
        Self::Constant(oxrdf::NamedNode::new_unchecked(iri).into())
    }

    /// Reads `text {column} text`, in which a backslash escapes.
    pub fn template(text: &str, kind: Kind, span: &Span) -> Result<Self> {
        let invalid = |problem: &str| {
            Diagnostic::error(Code::InvalidTemplate, format!("the template \"{text}\" has {problem}")).at(span)
        };
        let mut fixed = Vec::new();
        let mut columns = Vec::new();
        // The text since the last brace: a fixed piece, or the name of a column.
        let mut piece = String::new();
        let mut in_braces = false;

        let mut characters = text.chars();
        while let Some(character) = characters.next() {
            match character {
                '{' if !in_braces => {
                    fixed.push(std::mem::take(&mut piece));
                    in_braces = true;
                }
                '}' if in_braces => {
                    let written = std::mem::take(&mut piece);
                    if written.is_empty() {
                        return Err(invalid("braces with no column in them").into());
                    }
                    columns.push(ColumnName { span: span.narrow_to(written.trim_matches('"')), written });
                    in_braces = false;
                }
                '{' | '}' => {
                    let hint = "write \\{ or \\} for a brace that is text";
                    return Err(invalid("a brace without its partner").hint(hint).into());
                }
                '\\' => piece.push(characters.next().unwrap_or('\\')),
                _ => piece.push(character),
            }
        }
        fixed.push(piece);

        if in_braces {
            return Err(invalid("a brace that is never closed").into());
        }
        if columns.len() > limits::TEMPLATE_COLUMNS {
            let problem = format!("this template has more than {} columns", limits::TEMPLATE_COLUMNS);
            return Err(limits::exceeded(problem).at(span).into());
        }
        Ok(Self::Template { fixed, columns, kind })
    }

    pub fn columns(&self) -> &[ColumnName] {
        match self {
            Self::Column(column, _) => std::slice::from_ref(column),
            Self::Template { columns, .. } => columns,
            Self::Constant(_) | Self::Row => &[],
        }
    }

    pub fn is_literal(&self) -> bool {
        match self {
            Self::Constant(term) => term.is_literal(),
            Self::Column(_, kind) => kind.as_ref().is_none_or(Kind::is_literal),
            Self::Template { kind, .. } => kind.is_literal(),
            Self::Row => false,
        }
    }
}

/// The kind of literals with this language, which must be well formed and start with a language's code.
pub fn language(tag: &str, span: &Span) -> Result<Kind> {
    if let Ok(parsed) = oxilangtag::LanguageTag::parse(tag)
        && (parsed.primary_language().len() <= LONGEST_LANGUAGE_CODE || parsed.private_use().is_some())
    {
        return Ok(Kind::tagged(tag));
    }
    let problem = Diagnostic::error(Code::InvalidLanguage, format!("\"{tag}\" is not a language tag"));
    Err(problem.at(span).hint("use a code such as \"en\" or \"pt-BR\"").into())
}

/// The SQL without a semicolon that ends it, and without the comments after that.
fn before_final_semicolon(sql: &str) -> &str {
    let Some((statement, rest)) = sql.rsplit_once(';') else { return sql };
    if rest.trim().is_empty() {
        return statement;
    }
    let only_comments_follow = rest.lines().map(str::trim).all(|line| line.is_empty() || line.starts_with("--"));
    let is_outside_quotes = statement.matches('\'').count().is_multiple_of(2);
    if only_comments_follow && is_outside_quotes { statement } else { sql }
}
