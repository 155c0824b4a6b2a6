//! Writes Ontop's `.obda`.

use super::common::{escaped, in_braces, refuse, template};
use super::source_field::source_field;
use crate::algebra::Kind;
use crate::diagnostic::{Prefixes, Result};
use crate::mapping::normalize::has_scheme;
use crate::mapping::r2rml::RR;
use crate::mapping::syntax::{ColumnName, LogicalTable, Parent, TermMap, TripleMap, TriplesMap, TriplesMaps};
use indexmap::IndexSet;
use oxrdf::vocab::rdf;

/// The characters that need a backslash in an IRI, in a blank node's label, and in a literal.
const IRI_SPECIALS: &str = "{}\\>";
const LABEL_SPECIALS: &str = "{}\\ \t,;.";
const LITERAL_SPECIALS: &str = "{}\\\"";

pub fn to_obda(maps: &TriplesMaps) -> Result<String> {
    if maps.base.is_none() {
        let problem = ".obda cannot encode a column that is the whole IRI; give the mapping an @base";
        refuse(maps, problem, is_encoded_column)?;
    }

    let mut prefixes = Prefixes::default();
    for (name, namespace) in maps.prefixes.iter() {
        if namespace != RR {
            prefixes.declare(name, namespace);
        }
    }
    let declarations: String = prefixes.iter().map(|(name, namespace)| format!("{name}:\t{namespace}\n")).collect();

    let writer = Writer { prefixes, base: maps.base.as_deref().unwrap_or_default() };
    let mut blocks = Vec::new();
    for map in &maps.maps {
        let words: Vec<&str> = map.id.split_whitespace().collect();
        let id = words.join(" ");
        for (at, Block { target, source }) in writer.blocks(map).into_iter().enumerate() {
            let suffix = if at == 0 { String::new() } else { format!("-{}", at + 1) };
            let source = source_field(source.trim()).map_err(|error| error.or_at(&map.table.span))?;
            blocks.push(format!("mappingId\t{id}{suffix}\ntarget\t\t{target}\nsource\t\t{source}\n"));
        }
    }

    let remark = base_remark(maps);
    let blocks = blocks.join("\n");
    Ok(format!("[PrefixDeclaration]\n{declarations}\n{remark}[MappingDeclaration] @collection [[\n{blocks}]]\n"))
}

/// Whether a term is the IRI template `{column}`. R2RML percent-encodes its value, and `.obda` would not.
fn is_encoded_column(term: &TermMap) -> bool {
    matches!(term, TermMap::Template { fixed, kind: Kind::Iri, .. } if *fixed == ["", ""])
}

/// `.obda` has no base IRI. A template that is always relative gets it in front, and for the rest a comment asks for it.
fn base_remark(maps: &TriplesMaps) -> String {
    if let Some(base) = &maps.base
        && maps.terms().any(is_relative_by_data)
    {
        return format!("; If the data has relative IRIs, run this mapping with --base-iri {base}\n\n");
    }
    String::new()
}

/// Whether it depends on the row if a term is a relative IRI.
fn is_relative_by_data(term: &TermMap) -> bool {
    match term {
        TermMap::Column(_, kind) => *kind == Some(Kind::Iri),
        TermMap::Template { fixed, kind, .. } => {
            *kind == Kind::Iri && fixed.concat().contains(':') && !has_scheme(&fixed[0])
        }
        TermMap::Constant(_) | TermMap::Row => false,
    }
}

/// One mapping of the file, without its id.
struct Block {
    target: String,
    source: String,
}

/// The table of a join that a column belongs to. Only the object of a triple can be the parent's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    Child,
    Parent,
}

impl Side {
    fn alias(self) -> &'static str {
        match self {
            Self::Child => "child",
            Self::Parent => "parent",
        }
    }

    /// A column as the SQL of the join names it, such as `child.id`.
    fn qualify(self, column: &ColumnName) -> String {
        let name = column.readings().last().map(|(_, name)| name.written());
        format!("{}.{}", self.alias(), name.unwrap_or_default())
    }

    /// The name that the join gives the column at this position of its SELECT, such as `child_1`.
    fn output_name(self, position: usize) -> String {
        format!("{}_{}", self.alias(), position + 1)
    }
}

/// Gives the name by which a target refers to a column.
type Naming<'a> = dyn FnMut(Side, &ColumnName) -> String + 'a;

struct Writer<'a> {
    prefixes: Prefixes,
    base: &'a str,
}

impl Writer<'_> {
    /// One block for the triples that need no join, and one for each of the others.
    fn blocks(&self, map: &TriplesMap) -> Vec<Block> {
        let mut blocks = Vec::new();
        let plain: Vec<&TripleMap> = map.triples.iter().filter(|triple| triple.parent.is_none()).collect();
        if !plain.is_empty() {
            let target = self.target(&plain, &mut |_, column| column.written.clone());
            blocks.push(Block { target, source: map.table.sql.clone() });
        }
        for triple in &map.triples {
            if let Some(parent) = &triple.parent {
                blocks.push(self.joined_block(&map.table, triple, parent));
            }
        }
        blocks
    }

    /// `.obda` has no referencing object maps, so the join moves into the source.
    fn joined_block(&self, table: &LogicalTable, triple: &TripleMap, parent: &Parent) -> Block {
        let mut selected = IndexSet::new();
        let target = self.target(&[triple], &mut |side, column| {
            let (position, _) = selected.insert_full((side, side.qualify(column)));
            side.output_name(position)
        });

        let mut items = Vec::new();
        for (position, (side, column)) in selected.iter().enumerate() {
            items.push(format!("{column} AS {}", side.output_name(position)));
        }
        let items = if items.is_empty() { "1 AS one".into() } else { items.join(", ") };
        let mut equalities = Vec::new();
        for join in &parent.joins {
            equalities.push(format!("{} = {}", Side::Child.qualify(&join.child), Side::Parent.qualify(&join.parent)));
        }

        let child = from_item(table);
        let parent = from_item(&parent.table);
        let condition = equalities.join(" AND ");
        Block { target, source: format!("SELECT {items} FROM {child} AS child JOIN {parent} AS parent ON {condition}") }
    }

    fn target(&self, triples: &[&TripleMap], naming: &mut Naming) -> String {
        let mut statements = Vec::new();
        for run in triples.chunk_by(|a, b| a.subject == b.subject && a.graph == b.graph) {
            statements.push(self.statement(run, naming));
        }
        statements.join("\n\t\t")
    }

    /// Writes triples that have one subject and one graph.
    fn statement(&self, triples: &[&TripleMap], naming: &mut Naming) -> String {
        let mut pairs = Vec::new();
        for triple in triples {
            let is_typing = triple.predicate == TermMap::iri(rdf::TYPE.as_str());
            let predicate = if is_typing { "a".into() } else { self.term(&triple.predicate, Side::Child, naming) };
            let object = self.term(&triple.object, Side::Parent, naming);
            pairs.push(format!("{predicate} {object}"));
        }

        let subject = self.term(&triples[0].subject, Side::Child, naming);
        let statement = format!("{subject} {} .", pairs.join(" ;\n\t\t  "));
        match &triples[0].graph {
            Some(graph) => format!("GRAPH {} {{ {statement} }}", self.term(graph, Side::Child, naming)),
            None => statement,
        }
    }

    fn term(&self, map: &TermMap, side: Side, naming: &mut Naming) -> String {
        let columns: Vec<String> = map.columns().iter().map(|column| naming(side, column)).collect();
        match map {
            TermMap::Constant(term) => {
                let (kind, lexical) = Kind::split(term.as_ref());
                self.term_of_kind(&kind, &[lexical.to_owned()], &columns)
            }
            TermMap::Column(_, None) => in_braces(&columns[0]),
            TermMap::Column(_, Some(kind)) => self.term_of_kind(kind, &[String::new(), String::new()], &columns),
            TermMap::Template { fixed, kind, .. } => {
                let mut fixed = fixed.clone();
                let is_always_relative = *kind == Kind::Iri && !fixed.concat().contains(':');
                if is_always_relative {
                    fixed[0].insert_str(0, self.base);
                }
                self.term_of_kind(kind, &fixed, &columns)
            }
            TermMap::Row => String::new(),
        }
    }

    /// Writes a template in the syntax of its kind.
    fn term_of_kind(&self, kind: &Kind, fixed: &[String], columns: &[String]) -> String {
        let text = |special: &str| {
            template(fixed, columns, |piece| escaped(piece, special).replace('\n', "\\n").replace('\r', "\\r"))
        };
        match kind {
            Kind::Iri => self.iri(&text(IRI_SPECIALS)),
            Kind::Blank => format!("_:{}", text(LABEL_SPECIALS)),
            // The template is `@{language} text`.
            Kind::Computed => match text(LITERAL_SPECIALS).split_once("} ") {
                Some((language, text)) => format!("\"{text}\"@{language}}}"),
                None => String::new(),
            },
            Kind::Tagged(language) => format!("\"{}\"@{language}", text(LITERAL_SPECIALS)),
            Kind::Typed(_) if kind.is_string() => format!("\"{}\"", text(LITERAL_SPECIALS)),
            Kind::Typed(_) => format!("\"{}\"^^{}", text(LITERAL_SPECIALS), self.prefixes.shorten(&kind.label())),
        }
    }

    /// A prefixed name where that is safe to read back, and otherwise the IRI in angle brackets.
    fn iri(&self, template: &str) -> String {
        if let Some((prefix, local)) = self.prefixes.split(template)
            && local.chars().all(|c| c.is_alphanumeric() || "_-/{}\"".contains(c))
        {
            return format!("{prefix}:{local}");
        }
        format!("<{template}>")
    }
}

/// A logical table as it stands after FROM.
fn from_item(table: &LogicalTable) -> String {
    match &table.table_name {
        Some(name) => name.clone(),
        None => format!("({}\n\t\t)", table.sql),
    }
}
