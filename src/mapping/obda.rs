//! Reads the sections and fields of Ontop's `.obda` files.

use super::obda_target;
use super::syntax::{LogicalTable, TriplesMap, TriplesMaps};
use crate::diagnostic::{Code, Diagnostic, Error, Prefixes, Result, Source, Span, did_you_mean};
use std::sync::Arc;

pub const FIELDS: [&str; 3] = ["mappingId", "target", "source"];

pub fn is_obda(text: &str) -> bool {
    let starts = ["[PrefixDeclaration]", "[MappingDeclaration]", "[SourceDeclaration]", "mappingId"];
    // In R2RML, a line of a long string may start so too.
    let end = ["\"\"\"", "'''"].iter().filter_map(|quotes| text.find(quotes)).min().unwrap_or(text.len());
    text[..end].lines().any(|line| starts.iter().any(|start| line.trim_start().starts_with(start)))
}

#[derive(PartialEq)]
enum Section {
    Prefixes,
    Ignored,
    Mappings,
}

/// The text of each of [`FIELDS`], which may run over several lines.
type Fields = [Option<Span>; 3];

pub fn read(source: &Arc<Source>, into: &mut TriplesMaps, problems: &mut Vec<Diagnostic>) -> Result<()> {
    let (mut section, mut prefixes) = (Section::Mappings, Prefixes::default());
    let (mut blocks, mut current, mut offset) = (Vec::<Fields>::new(), None, 0);
    for raw in source.text.split_inclusive('\n') {
        let line = source.span(offset..offset + raw.len()).trim();
        offset += raw.len();
        let (text, word) = (line.text(), line.text().split_whitespace().next().unwrap_or_default());
        let rest = line.slice(word.len()..text.len());
        let is_header = word.starts_with('[') && word.contains("Declaration]");
        if text.is_empty() || text.starts_with(';') && current != Some(1) && (text.len() > 1 || current.is_none()) {
            current = current.filter(|_| text.is_empty());
        } else if text.starts_with('#') || text.starts_with("--") && current != Some(2) {
            // A comment counts only if its field goes on after it.
        } else if is_header || text == "]]" {
            current = None;
            section = match word {
                "[PrefixDeclaration]" => Section::Prefixes,
                _ if word.starts_with("[Mapping") || !is_header => Section::Mappings,
                _ => Section::Ignored,
            };
        } else if section == Section::Prefixes && word != FIELDS[0] {
            let malformed = || invalid("expected a prefix and its IRI, such as: ex: http://example.org/", &line);
            let (name, iri) = text
                .split_once(':')
                .filter(|(name, iri)| !name.contains(char::is_whitespace) && iri.contains(':'))
                .ok_or_else(malformed)?;
            prefixes.declare(name, iri.trim().trim_start_matches('<').trim_end_matches('>'));
        } else if section != Section::Ignored {
            section = Section::Mappings;
            let is_set = |field: usize| blocks.last().is_none_or(|block| block[field].is_some());
            // Within SQL, an indented `source` or `target` is a column.
            let field = FIELDS.iter().position(|field| *field == word);
            match (
                field.filter(|&field| {
                    field == 0 || !is_set(field) || !raw.starts_with([' ', '\t']) || current.is_none()
                }),
                current,
            ) {
                (Some(field), _) => {
                    if field == 0 || is_set(field) {
                        blocks.push(Fields::default());
                    }
                    current = Some(field);
                    blocks.last_mut().into_iter().for_each(|block| block[field] = Some(rest.clone()));
                }
                (None, Some(field @ 1..)) if !is_misspelt_field(raw, word, blocks.last()) => {
                    blocks
                        .last_mut()
                        .into_iter()
                        .for_each(|block| block[field] = block[field].as_ref().map(|start| start.to(&line)));
                }
                _ => {
                    let problem = invalid(
                        format!("expected mappingId, target or source, but found \"{word}\""),
                        &line.narrow_to(word),
                    );
                    return Err(problem.maybe_hint(did_you_mean(word, FIELDS)).into());
                }
            }
        }
    }
    into.prefixes.extend(&prefixes);
    prefixes.extend(&Prefixes::well_known());
    let first = into.maps.len();
    let maps = blocks.into_iter().zip(first + 1..).map(|(block, number)| triples_map(block, number, &prefixes));
    into.maps.extend(maps.filter_map(|map| Error::report(map, problems)));
    Ok(())
}

/// An unindented word that is close to a field that is due.
fn is_misspelt_field(line: &str, word: &str, block: Option<&Fields>) -> bool {
    let due = (0..FIELDS.len()).filter(|&field| field == 0 || block.is_some_and(|block| block[field].is_none()));
    line.starts_with(word) && did_you_mean(word, due.map(|field| FIELDS[field])).is_some()
}

fn invalid(problem: impl Into<String>, span: &Span) -> Diagnostic {
    Diagnostic::error(Code::ObdaSyntax, problem).at(span)
}

fn triples_map(fields: Fields, number: usize, prefixes: &Prefixes) -> Result<TriplesMap> {
    let [id, target, source] = fields.map(|field| field.map(|span| span.trim()));
    let name = id.as_ref().map_or(format!("map-{number}"), |id| id.text().into());
    match (&target, &source) {
        (Some(target), Some(source)) => {
            let table = LogicalTable::query(source.text(), source.clone());
            Ok(TriplesMap {
                id: name,
                span: id.unwrap_or_else(|| target.clone()).to(target).to(source),
                table,
                triples: obda_target::read(target, prefixes)?,
            })
        }
        _ => {
            let problem = Diagnostic::error(
                Code::ObdaSyntax,
                format!("the mapping \"{name}\" has no {}", if target.is_none() { "target" } else { "source" }),
            );
            Err(id.or(target).or(source).map_or(problem.clone(), |span| problem.at(&span)).into())
        }
    }
}
