//! Reads Turtle, TriG, N-Triples and N-Quads.

use super::{Document, invalid_base};
use crate::diagnostic::{Code, Diagnostic, Error, Result, Source, undeclared_prefix};
use oxrdf::Term;
use oxttl::{NQuadsParser, TriGParser, TurtleSyntaxError};
use std::sync::Arc;

impl Document {
    /// The parser gets a line at a time, which tells where each statement is.
    pub(super) fn read_text(&mut self, source: &Arc<Source>, base: &str) -> Result<()> {
        let first = self.statements.len();
        let mut parser = TriGParser::new().with_base_iri(base).map_err(|cause| invalid_base(base, &cause))?.low_level();
        let (mut start, mut end) = (0, 0);
        for line in source.text.split_inclusive('\n').map(Some).chain([None]) {
            let line_start = end;
            end += line.map_or(0, str::len);
            match line {
                Some(line) => parser.extend_from_slice(line.as_bytes()),
                None => parser.end(),
            }
            let before = self.statements.len();
            while let Some(quad) = parser.parse_next() {
                match quad {
                    Ok(quad) => {
                        let is_long = matches!(&quad.object, Term::Literal(text) if text.value().contains('\n'))
                            || line.is_none();
                        self.push(quad, source.span(if is_long { start } else { line_start }..end).trim());
                    }
                    Err(error) => {
                        self.statements.truncate(first);
                        let known: Vec<&str> = parser.prefixes().map(|prefix| prefix.0).collect();
                        return self.read_quads(source).ok_or_else(|| turtle_error(source, &error, known));
                    }
                }
            }
            if self.statements.len() > before {
                start = line_start;
            }
        }
        parser.prefixes().for_each(|(name, namespace)| self.prefixes.declare(name, namespace));
        let is_declaration = |line: &str| {
            line.split_whitespace().next().is_some_and(|word| word == "@base" || word.eq_ignore_ascii_case("base"))
        };
        self.base = parser
            .base_iri()
            .filter(|found| *found != base || source.text.lines().any(is_declaration))
            .map(String::from)
            .or(self.base.take());
        Ok(())
    }

    fn read_quads(&mut self, source: &Arc<Source>) -> Option<()> {
        let mut start = 0;
        for line in source.text.split_inclusive('\n') {
            for quad in NQuadsParser::new().for_slice(line) {
                self.push(quad.ok()?, source.span(start..start + line.len()).trim());
            }
            start += line.len();
        }
        Some(())
    }
}

fn turtle_error(source: &Arc<Source>, error: &TurtleSyntaxError, prefixes: Vec<&str>) -> Error {
    let range = error.location();
    let span = source.span(range.start.offset as usize..range.end.offset as usize);
    let problem = match span.text().split_once(':') {
        Some((prefix, _)) if error.message().contains("not been declared") => {
            undeclared_prefix(prefix, prefixes.into_iter(), |namespace| {
                format!("declare it: @prefix {prefix}: <{namespace}> .")
            })
        }
        _ => Diagnostic::error(Code::RdfSyntax, format!("invalid Turtle: {}", error.message())),
    };
    problem.at(&span).into()
}
