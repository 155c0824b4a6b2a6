//! Does for the readers of RDF/XML and OWL/XML what XML 1.0 asks of every processor, and their parsers leave undone.
//!
//! Before: `<!DOCTYPE a [<!ENTITY e "x">]><a b="&e;">one<!-- two --><![CDATA[<three>]]></a>`
//! After:  `<a b="x">one&lt;three&gt;</a>`

use super::doctype::{Entities, Place, Prolog};
use super::xml_literals::XmlLiterals;
use crate::diagnostic::{Code, Diagnostic, Result, Source, Span, limits};
use quick_xml::events::Event;
use std::ops::Range;
use std::sync::Arc;

/// The root element of a file, without comments, CDATA sections, declared entities and carriage returns.
pub(super) struct PlainXml {
    pub text: String,
    source: Arc<Source>,
    /// A shift after each piece whose length has changed, in order. Between two, both texts advance together.
    shifts: Vec<Shift>,
    /// The depth of the outermost open element that has a language.
    language_depth: Option<usize>,
}

/// An offset in the plain text, and the offset in the file that it stands for.
#[derive(Clone, Copy)]
struct Shift {
    plain: usize,
    original: usize,
}

impl PlainXml {
    /// `code` is that of a syntax error.
    pub fn new(source: &Arc<Source>, code: Code) -> Result<Self> {
        let prolog = Prolog::read(source, code)?;
        let mut plain = Self {
            text: String::with_capacity(source.text.len()),
            source: Arc::clone(source),
            shifts: vec![Shift { plain: 0, original: prolog.end }],
            language_depth: None,
        };
        let mut reader = quick_xml::Reader::from_str(&source.text[prolog.end..]);
        let mut depth = 0usize;
        let mut literals = XmlLiterals::of(&source.text);
        loop {
            let start = prolog.end + reader.buffer_position() as usize;
            let event = reader.read_event();
            let end = prolog.end + reader.buffer_position() as usize;
            let span = source.span(start..end);
            let event = event.map_err(|cause| prolog.entities.invalid(cause, &span))?;

            match event {
                Event::Start(_) => depth += 1,
                Event::End(_) => depth = depth.saturating_sub(1),
                Event::Eof if depth == 0 && !plain.text.is_empty() => return Ok(plain),
                Event::Eof => return Err(cut_short(source, code).into()),
                _ => {}
            }
            // The parser of RDF/XML takes time in proportion to the depth for each element.
            if depth > limits::XML_NESTING {
                let problem = format!("the elements are nested more than {} deep", limits::XML_NESTING);
                return Err(limits::exceeded(problem).at(&span).into());
            }

            let length = plain.text.len();
            plain.write(&event, &prolog.entities, &span)?;
            if let Some(literals) = &mut literals
                && let Some(respelled) = literals.respell(&event, &plain.text[length..], depth)
            {
                plain.text.truncate(length);
                plain.text.push_str(&respelled);
            }
            plain.follow_language(&event, depth, length);
            if plain.text.len() - length != end - start {
                plain.shifts.push(Shift { plain: plain.text.len(), original: end });
            }
        }
    }

    /// Appends the plain text of an event, whose text in the file is that of `span`.
    fn write(&mut self, event: &Event, entities: &Entities, span: &Span) -> Result<()> {
        let start = self.text.len();
        let written = span.text();
        match event {
            Event::Start(_) | Event::Empty(_) => {
                entities.expand(written, Place::Attribute, &mut self.text, span)?;
                // A line break or a tab is a space, also in the value of an attribute.
                self.replace_from(start, ['\r', '\n', '\t'], " ");
            }
            Event::End(_) => self.text.push_str(written),
            Event::Text(_) => {
                entities.expand(written, Place::Content, &mut self.text, span)?;
                self.replace_from(start, ['\r'], "\n");
            }
            Event::CData(text) => {
                self.text.push_str(&quick_xml::escape::escape(String::from_utf8_lossy(text)));
                self.replace_from(start, ['\r'], "\n");
            }
            Event::DocType(_) => return Err(entities.invalid("a DOCTYPE must stand before the root element", span)),
            Event::Comment(_) | Event::PI(_) | Event::Decl(_) | Event::Eof => {}
        }
        Ok(())
    }

    /// Drops an `xml:lang=""` that has no language to undo, since the parser of RDF/XML takes it for an invalid tag.
    fn follow_language(&mut self, event: &Event, depth: usize, start: usize) {
        if self.language_depth.is_some_and(|outermost| outermost > depth) {
            self.language_depth = None;
        }
        let (Event::Start(tag) | Event::Empty(tag)) = event else { return };
        if self.language_depth.is_some() || !self.text[start..].contains("xml:lang") {
            return;
        }
        let Ok(Some(language)) = tag.try_get_attribute("xml:lang") else { return };
        if language.value.is_empty() {
            let written = self.text.split_off(start);
            self.text.push_str(&written.replace(" xml:lang=\"\"", "").replace(" xml:lang=''", ""));
        } else if matches!(event, Event::Start(_)) {
            self.language_depth = Some(depth);
        }
    }

    /// Replaces characters in the text from `start` on. A carriage return with a line feed counts as one character.
    fn replace_from<const N: usize>(&mut self, start: usize, characters: [char; N], replacement: &str) {
        if self.text[start..].bytes().any(|byte| characters.contains(&char::from(byte))) {
            let tail = self.text.split_off(start);
            self.text.push_str(&tail.replace("\r\n", "\n").replace(characters, replacement));
        }
    }

    /// Where a part of the plain text stands in the file.
    pub fn span(&self, range: Range<usize>) -> Span {
        let start = self.original(range.start);
        let end = self.original(range.end);
        self.source.span(start..end.max(start))
    }

    /// The offset in the file for an offset in the plain text.
    fn original(&self, offset: usize) -> usize {
        let passed = self.shifts.partition_point(|shift| shift.plain <= offset);
        let last = self.shifts[passed - 1];
        // The expansion of an entity may be longer than its reference.
        let limit = self.shifts.get(passed).map_or(self.source.text.len(), |next| next.original);
        limit.min(last.original + offset - last.plain)
    }
}

fn cut_short(source: &Arc<Source>, code: Code) -> Diagnostic {
    let end = source.span(source.text.trim_end().len()..source.text.len());
    Diagnostic::error(code, "the file ends before its root element is closed").at(&end).hint("is it cut short?")
}
