//! Reads Turtle, TriG, N-Triples and N-Quads.

use super::base::invalid_base;
use super::document::Document;
use crate::diagnostic::{Code, Diagnostic, Error, Result, Source, undeclared_prefix};
use oxrdf::Term;
use oxttl::{NQuadsParser, TriGParser, TurtleSyntaxError};
use std::sync::Arc;

impl Document {
    /// The parser gets a line at a time, which tells where each statement is.
    pub(super) fn read_text(&mut self, source: &Arc<Source>, base: &str) -> Result<()> {
        let first_statement = self.statements.len();
        let parser = TriGParser::new().with_base_iri(base).map_err(|cause| invalid_base(base, &cause))?;
        let mut parser = parser.low_level();

        // A statement that takes several lines starts no earlier than the line in which the one before it ended.
        let mut last_statement_line = 0;
        let mut line_end = 0;
        let mut lines = source.text.split_inclusive('\n');
        let mut is_at_end = false;
        while !is_at_end {
            let line_start = line_end;
            if let Some(line) = lines.next() {
                parser.extend_from_slice(line.as_bytes());
                line_end += line.len();
            } else {
                parser.end();
                is_at_end = true;
            }

            let statements_before = self.statements.len();
            while let Some(parsed) = parser.parse_next() {
                let quad = match parsed {
                    Ok(quad) => quad,
                    Err(error) => {
                        // N-Quads is the one syntax that is no part of TriG.
                        self.statements.truncate(first_statement);
                        let known: Vec<&str> = parser.prefixes().map(|(name, _)| name).collect();
                        return self.read_quads(source).map_err(|_| turtle_error(source, &error, known));
                    }
                };
                let start = if is_at_end || has_line_break(&quad.object) { last_statement_line } else { line_start };
                self.push(quad, source.span(start..line_end).trim());
            }
            if self.statements.len() > statements_before {
                last_statement_line = line_start;
            }
        }

        for (name, namespace) in parser.prefixes() {
            self.prefixes.declare(name, namespace);
        }
        if let Some(found) = parser.base_iri()
            && (found != base || source.text.lines().any(declares_base))
        {
            self.base = Some(found.into());
        }
        Ok(())
    }

    fn read_quads(&mut self, source: &Arc<Source>) -> Result<(), TurtleSyntaxError> {
        let mut start = 0;
        for line in source.text.split_inclusive('\n') {
            let end = start + line.len();
            for quad in NQuadsParser::new().for_slice(line) {
                self.push(quad?, source.span(start..end).trim());
            }
            start = end;
        }
        Ok(())
    }
}

fn has_line_break(term: &Term) -> bool {
    matches!(term, Term::Literal(text) if text.value().contains('\n'))
}

fn declares_base(line: &str) -> bool {
    let Some(word) = line.split_whitespace().next() else { return false };
    word == "@base" || word.eq_ignore_ascii_case("base")
}

fn turtle_error(source: &Arc<Source>, error: &TurtleSyntaxError, prefixes: Vec<&str>) -> Error {
    let range = error.location();
    let span = source.span(range.start.offset as usize..range.end.offset as usize);
    let problem = match span.text().split_once(':') {
        Some((prefix, _)) if error.message().contains("not been declared") => {
            let declaration = |namespace: &str| format!("declare it: @prefix {prefix}: <{namespace}> .");
            undeclared_prefix(prefix, prefixes.into_iter(), declaration)
        }
        _ => Diagnostic::error(Code::RdfSyntax, format!("invalid Turtle: {}", error.message())),
    };
    problem.at(&span).into()
}
