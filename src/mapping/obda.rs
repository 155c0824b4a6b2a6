//! Reads the sections and fields of Ontop's `.obda` files.
//!
//! ```text
//! [PrefixDeclaration]
//! :           http://example.org/
//!
//! [MappingDeclaration] @collection [[
//! mappingId   students
//! target      :student/{id} a :Student .
//! source      SELECT id FROM students
//! ]]
//! ```

use super::obda_target;
use super::syntax::{LogicalTable, TriplesMap, TriplesMaps};
use crate::diagnostic::{Code, Diagnostic, Error, Prefixes, Result, Source, Span, did_you_mean};
use std::sync::Arc;

/// One of the three parts of a mapping. It starts with its keyword.
#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Id,
    Target,
    Source,
}

impl Field {
    const ALL: [Self; 3] = [Self::Id, Self::Target, Self::Source];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Id => "mappingId",
            Self::Target => "target",
            Self::Source => "source",
        }
    }

    pub fn of_keyword(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|field| field.keyword() == word)
    }
}

/// Whether some line of the text starts as only one of an `.obda` file does.
pub fn is_obda(text: &str) -> bool {
    let starts = ["[PrefixDeclaration]", "[MappingDeclaration]", "[SourceDeclaration]", "mappingId"];
    // In R2RML, a line of a long string may start so too.
    let first_long_string = ["\"\"\"", "'''"].iter().filter_map(|quotes| text.find(quotes)).min();
    let mut lines = text[..first_long_string.unwrap_or(text.len())].lines().map(str::trim_start);
    lines.any(|line| starts.iter().any(|start| line.starts_with(start)))
}

/// Adds the mappings of a file to `into`. One with an error is reported and left out.
pub fn read(source: &Arc<Source>, into: &mut TriplesMaps, problems: &mut Vec<Diagnostic>) -> Result<()> {
    let mut reader =
        Reader { section: Section::Mappings, prefixes: Prefixes::default(), blocks: Vec::new(), current: None };
    let mut offset = 0;
    for raw in source.text.split_inclusive('\n') {
        let span = source.span(offset..offset + raw.len()).trim();
        offset += raw.len();
        let word = raw.split_whitespace().next().unwrap_or_default();
        reader.read_line(&Line { raw, span, word })?;
    }

    let Reader { mut prefixes, blocks, .. } = reader;
    into.prefixes.extend(&prefixes);
    prefixes.extend(&Prefixes::well_known());
    let first_number = into.maps.len() + 1;
    for (at, block) in blocks.into_iter().enumerate() {
        if let Some(map) = Error::report(triples_map(block, first_number + at, &prefixes), problems) {
            into.maps.push(map);
        }
    }
    Ok(())
}

#[derive(PartialEq)]
enum Section {
    Prefixes,
    Mappings,
    /// Any other, such as `[SourceDeclaration]`.
    Ignored,
}

/// The text of each field of one mapping, which may run over several lines.
#[derive(Default)]
struct Block {
    id: Option<Span>,
    target: Option<Span>,
    source: Option<Span>,
}

impl Block {
    fn has(&self, field: Field) -> bool {
        match field {
            Field::Id => self.id.is_some(),
            Field::Target => self.target.is_some(),
            Field::Source => self.source.is_some(),
        }
    }

    fn text_mut(&mut self, field: Field) -> &mut Option<Span> {
        match field {
            Field::Id => &mut self.id,
            Field::Target => &mut self.target,
            Field::Source => &mut self.source,
        }
    }
}

struct Line<'a> {
    /// The line with its indentation.
    raw: &'a str,
    /// The line without the space around it.
    span: Span,
    /// The first word.
    word: &'a str,
}

struct Reader {
    section: Section,
    prefixes: Prefixes,
    blocks: Vec<Block>,
    /// The field of the last block that the next line may go on with.
    current: Option<Field>,
}

impl Reader {
    fn read_line(&mut self, line: &Line) -> Result<()> {
        let text = line.span.text();
        // Such a comment becomes part of a field only if the field goes on after it.
        let is_comment = text.starts_with('#') || (text.starts_with("--") && self.current != Some(Field::Source));
        if text.is_empty() || is_comment {
            return Ok(());
        }
        if self.is_semicolon_comment(text) {
            self.current = None;
            return Ok(());
        }
        if let Some(section) = section_after(line) {
            self.section = section;
            self.current = None;
            return Ok(());
        }

        match self.section {
            Section::Ignored => Ok(()),
            Section::Prefixes if line.word != Field::Id.keyword() => self.read_prefix(&line.span),
            Section::Prefixes | Section::Mappings => {
                self.section = Section::Mappings;
                self.read_field(line)
            }
        }
    }

    /// A line with `;` in front is a comment, unless it is Turtle's `;` in a target, or a lone one that ends a field.
    fn is_semicolon_comment(&self, text: &str) -> bool {
        match self.current {
            Some(Field::Target) => false,
            Some(Field::Id | Field::Source) => text.starts_with(';') && text != ";",
            None => text.starts_with(';'),
        }
    }

    fn read_prefix(&mut self, line: &Span) -> Result<()> {
        if let Some((name, iri)) = line.text().split_once(':')
            && !name.contains(char::is_whitespace)
            && iri.contains(':')
        {
            self.prefixes.declare(name, iri.trim().trim_start_matches('<').trim_end_matches('>'));
            return Ok(());
        }
        Err(invalid("expected a prefix and its IRI, such as: ex: http://example.org/", line).into())
    }

    /// Reads a line that starts a field, or goes on with the current one.
    fn read_field(&mut self, line: &Line) -> Result<()> {
        if let Some(field) = self.field_started_by(line) {
            if field == Field::Id || !self.lacks(field) {
                self.blocks.push(Block::default());
            }
            if let Some(block) = self.blocks.last_mut() {
                *block.text_mut(field) = Some(line.span.slice(line.word.len()..line.span.text().len()));
            }
            self.current = Some(field);
            return Ok(());
        }

        if let Some(field @ (Field::Target | Field::Source)) = self.current
            && !self.is_misspelt_field(line)
        {
            if let Some(block) = self.blocks.last_mut()
                && let Some(text) = block.text_mut(field)
            {
                *text = text.to(&line.span);
            }
            return Ok(());
        }

        let word = line.word;
        let problem = format!("expected mappingId, target or source, but found \"{word}\"");
        let hint = did_you_mean(word, Field::ALL.map(Field::keyword));
        Err(invalid(problem, &line.span.narrow_to(word)).maybe_hint(hint).into())
    }

    fn field_started_by(&self, line: &Line) -> Option<Field> {
        let field = Field::of_keyword(line.word)?;
        // Within SQL, an indented `source` or `target` is a column.
        let is_indented = line.raw.starts_with([' ', '\t']);
        let is_column = field != Field::Id && is_indented && self.current.is_some() && !self.lacks(field);
        if is_column { None } else { Some(field) }
    }

    /// Whether a block has begun, and still lacks this field.
    fn lacks(&self, field: Field) -> bool {
        self.blocks.last().is_some_and(|block| !block.has(field))
    }

    /// Whether the line starts with an unindented word that is close to the keyword of a field that may come next.
    fn is_misspelt_field(&self, line: &Line) -> bool {
        let due = Field::ALL.into_iter().filter(|&field| field == Field::Id || self.lacks(field));
        line.raw.starts_with(line.word) && did_you_mean(line.word, due.map(Field::keyword)).is_some()
    }
}

/// The section that follows a line, if that is a header or the `]]` that closes one.
fn section_after(line: &Line) -> Option<Section> {
    if line.span.text() == "]]" {
        return Some(Section::Mappings);
    }
    let is_header = line.word.starts_with('[') && line.word.contains("Declaration]");
    if !is_header {
        None
    } else if line.word == "[PrefixDeclaration]" {
        Some(Section::Prefixes)
    } else if line.word.starts_with("[Mapping") {
        Some(Section::Mappings)
    } else {
        Some(Section::Ignored)
    }
}

fn invalid(problem: impl Into<String>, span: &Span) -> Diagnostic {
    Diagnostic::error(Code::ObdaSyntax, problem).at(span)
}

/// `number` names a mapping that has no `mappingId`.
fn triples_map(block: Block, number: usize, prefixes: &Prefixes) -> Result<TriplesMap> {
    let id = block.id.map(|span| span.trim());
    let target = block.target.map(|span| span.trim());
    let source = block.source.map(|span| span.trim());
    let name = match &id {
        Some(id) => id.text().to_owned(),
        None => format!("map-{number}"),
    };

    let Some(target) = target else {
        return Err(missing_field(&name, Field::Target, id.or(source)));
    };
    let Some(source) = source else {
        return Err(missing_field(&name, Field::Source, id.or(Some(target))));
    };
    Ok(TriplesMap {
        id: name,
        span: id.as_ref().unwrap_or(&target).to(&target).to(&source),
        table: LogicalTable::query(source.text(), source.clone()),
        triples: obda_target::read(&target, prefixes)?,
    })
}

fn missing_field(name: &str, field: Field, place: Option<Span>) -> Error {
    let problem = Diagnostic::error(Code::ObdaSyntax, format!("the mapping \"{name}\" has no {}", field.keyword()));
    match place {
        Some(span) => problem.at(&span).into(),
        None => problem.into(),
    }
}
