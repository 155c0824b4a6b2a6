//! A mapping as it is written, before it meets a catalog.

use crate::algebra::{Kind, Name};
use crate::diagnostic::{Code, Diagnostic, Prefixes, Result, Span, limits};
use oxrdf::Term;

#[derive(Default)]
pub struct TriplesMaps {
    pub maps: Vec<TriplesMap>,
    pub prefixes: Prefixes,
    /// What relative IRIs in the data are appended to.
    pub base: Option<String>,
}

impl TriplesMaps {
    /// The objects that take their datatype from a column's type: the property of each, and the place for another.
    pub fn natural_literals(&mut self) -> impl Iterator<Item = (&str, &mut Option<Kind>)> {
        self.maps.iter_mut().flat_map(|map| &mut map.triples).filter_map(|triple| {
            match (&triple.predicate, &mut triple.object) {
                (TermMap::Constant(Term::NamedNode(property)), TermMap::Column(_, kind @ None)) => {
                    Some((property.as_str(), kind))
                }
                _ => None,
            }
        })
    }
}

pub struct TriplesMap {
    pub id: String,
    pub span: Span,
    pub table: LogicalTable,
    pub triples: Vec<TripleMap>,
}

impl TriplesMap {
    /// Those that it reads from its own table.
    pub fn columns(&self) -> impl Iterator<Item = &ColumnName> + Clone {
        self.triples.iter().flat_map(|triple| {
            let own = [&triple.subject, &triple.predicate]
                .into_iter()
                .chain(&triple.graph)
                .chain(triple.parent.is_none().then_some(&triple.object));
            own.flat_map(TermMap::columns)
                .chain(triple.parent.iter().flat_map(|parent| parent.joins.iter().map(|join| &join.0)))
        })
    }
}

impl TripleMap {
    pub fn parent_columns(&self) -> impl Iterator<Item = &ColumnName> + Clone {
        self.parent
            .iter()
            .flat_map(|parent| self.object.columns().iter().chain(parent.joins.iter().map(|join| &join.1)))
    }
}

/// A table's name is the query that selects all of it.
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
        let is_comment = |rest: &str| rest.lines().all(|line| line.trim().is_empty() || line.trim().starts_with("--"));
        let is_outside_quotes = |before: &str| before.matches('\'').count().is_multiple_of(2);
        let statement = sql
            .rsplit_once(';')
            .filter(|(before, rest)| rest.trim().is_empty() || is_comment(rest) && is_outside_quotes(before));
        Self {
            sql: statement.map_or(sql, |parts| parts.0).trim().trim_end_matches(';').into(),
            table_name: None,
            is_generated: false,
            span,
        }
    }
}

#[derive(Clone)]
pub struct TripleMap {
    pub subject: TermMap,
    pub predicate: TermMap,
    pub object: TermMap,
    /// Nothing for the default graph.
    pub graph: Option<TermMap>,
    /// Where the object's columns come from, if not from the map's own table.
    pub parent: Option<Parent>,
}

#[derive(Clone)]
pub struct Parent {
    pub table: LogicalTable,
    /// Pairs of a child's and a parent's column.
    pub joins: Vec<(ColumnName, ColumnName)>,
    /// Only in the Direct Mapping: a parent of this one, which has the object instead.
    pub onward: Option<Box<Parent>>,
}

#[derive(Clone, PartialEq)]
pub struct ColumnName {
    /// Such as `name`, `"Name"` or `students.name`.
    pub written: String,
    pub span: Span,
}

impl ColumnName {
    /// The readings as a qualifier and a column: first as one name, which may have a dot in it.
    pub fn readings(&self) -> impl Iterator<Item = (Option<Name>, Name)> {
        let qualified =
            self.written.rsplit_once('.').map(|(table, column)| (Some(Name::parse(table)), Name::parse(column)));
        // Early versions of Ontop write `{$name}`.
        let unmarked = self.written.strip_prefix('$').map(|name| (None, Name::parse(name)));
        [(None, Name::parse(&self.written))].into_iter().chain(qualified).chain(unmarked)
    }
}

#[derive(Clone, PartialEq)]
pub enum TermMap {
    Constant(Term),
    /// Without a kind, a literal of the column's natural datatype.
    Column(ColumnName, Option<Kind>),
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
        let (mut fixed, mut columns) = (vec![String::new()], Vec::new());
        let mut open: Option<String> = None;
        let invalid = |problem| {
            Diagnostic::error(Code::InvalidTemplate, format!("the template \"{text}\" has {problem}")).at(span)
        };
        let mut characters = text.chars();
        while let Some(character) = characters.next() {
            let plain = match (character, open.is_some()) {
                ('{', false) => {
                    open = Some(String::new());
                    continue;
                }
                ('}', true) => {
                    let written = open
                        .take()
                        .filter(|name| !name.is_empty())
                        .ok_or_else(|| invalid("braces with no column in them"))?;
                    columns.push(ColumnName { span: span.narrow_to(written.trim_matches('"')), written });
                    fixed.push(String::new());
                    continue;
                }
                ('{' | '}', _) => {
                    return Err(invalid("a brace without its partner")
                        .hint("write \\{ or \\} for a brace that is text")
                        .into());
                }
                ('\\', _) => characters.next().unwrap_or('\\'),
                _ => character,
            };
            open.as_mut().or(fixed.last_mut()).into_iter().for_each(|text| text.push(plain));
        }
        if open.is_some() {
            Err(invalid("a brace that is never closed").into())
        } else if columns.len() > limits::TEMPLATE_COLUMNS {
            Err(limits::exceeded(format!("this template has more than {} columns", limits::TEMPLATE_COLUMNS))
                .at(span)
                .into())
        } else {
            Ok(Self::Template { fixed, columns, kind })
        }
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
    match oxilangtag::LanguageTag::parse(tag) {
        Ok(parsed) if parsed.primary_language().len() <= 3 || parsed.private_use().is_some() => Ok(Kind::tagged(tag)),
        _ => Err(Diagnostic::error(Code::InvalidLanguage, format!("\"{tag}\" is not a language tag"))
            .at(span)
            .hint("use a code such as \"en\" or \"pt-BR\"")
            .into()),
    }
}
