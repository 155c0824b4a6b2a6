//! The document type declaration of an XML file, and the entities that it declares (XML 1.0 §2.8, §4).

use crate::diagnostic::{Code, Diagnostic, Error, Result, Source, Span, limits};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The replacement text of each entity. It is `None` for one that stands in another file.
type Definitions = FxHashMap<String, Option<String>>;

/// How many times its size the entities may make a large file.
const MOST_GROWTH: usize = 20;

/// The entities that a file declares.
pub(super) struct Entities {
    /// The entities that hold text, and are used as `&name;`.
    general: Definitions,
    /// The entities that hold declarations, and are used as `%name;`.
    parameters: Definitions,
    source: Arc<Source>,
    /// The code of a syntax error in this kind of file.
    code: Code,
}

/// All that stands before the root element.
pub(super) struct Prolog {
    pub entities: Entities,
    /// The offset of the root element.
    pub end: usize,
}

impl Prolog {
    pub fn read(source: &Arc<Source>, code: Code) -> Result<Self> {
        let mut entities = Entities {
            general: Definitions::default(),
            parameters: Definitions::default(),
            source: Arc::clone(source),
            code,
        };
        let mut rest = &*source.text;
        while let Some(markup) = next_markup(&mut rest) {
            let end = source.text.len() - rest.len();
            let span = source.span(end - markup.len()..end);
            entities.read_markup(markup, 0, &span)?;
        }
        Ok(Self { entities, end: source.text.len() - rest.len() })
    }
}

/// The text from the root element on.
pub(super) fn skip_prolog(mut text: &str) -> &str {
    while next_markup(&mut text).is_some() {}
    text
}

/// Takes a comment, a processing instruction, a declaration or a reference to a parameter entity off the text.
/// The two ends of a DOCTYPE, up to its `[` and from its `]`, count as one each.
fn next_markup<'a>(text: &mut &'a str) -> Option<&'a str> {
    let rest = text.trim_start_matches(|character: char| character.is_whitespace() || character == '\u{feff}');
    *text = rest;
    let through = |end: &str| rest.find(end).map(|at| at + end.len());
    let length = if let Some(comment) = rest.strip_prefix("<!--") {
        comment.find("-->")? + "<!---->".len()
    } else if rest.starts_with("<?") {
        through("?>")?
    } else if rest.starts_with("<!") {
        declaration_length(rest)?
    } else if rest.starts_with('%') {
        through(";")?
    } else if rest.starts_with(']') {
        through(">")?
    } else {
        return None;
    };
    *text = &rest[length..];
    Some(&rest[..length])
}

/// The length up to and with the first `>` or `[` outside quotes.
fn declaration_length(text: &str) -> Option<usize> {
    let mut open_quote = None;
    for (at, byte) in text.bytes().enumerate() {
        match (open_quote, byte) {
            (None, b'"' | b'\'') => open_quote = Some(byte),
            (None, b'>' | b'[') => return Some(at + 1),
            (Some(quote), _) if quote == byte => open_quote = None,
            _ => {}
        }
    }
    None
}

impl Entities {
    pub fn invalid(&self, problem: impl std::fmt::Display, span: &Span) -> Error {
        Diagnostic::error(self.code, format!("invalid XML: {problem}")).at(span).into()
    }

    /// Takes in one piece of the prolog. `depth` is the number of parameter entities around it.
    fn read_markup(&mut self, markup: &str, depth: usize, span: &Span) -> Result<()> {
        if let Some(declaration) = markup.strip_prefix("<!ENTITY") {
            return self.declare(declaration.trim_start(), span);
        }
        if markup.starts_with("<!ATTLIST") && markup.contains(['"', '\'']) {
            let problem = Diagnostic::unsupported("A default value for an XML attribute").at(span);
            return Err(problem.hint("write the attribute in each element").into());
        }
        let Some(name) = markup.strip_prefix('%') else { return Ok(()) };
        if depth > 0 {
            return Err(Diagnostic::unsupported("A parameter entity within another").at(span).into());
        }
        // A second use could only repeat the declarations. An external entity is not fetched.
        let Some(definition) = self.parameters.get_mut(name.trim_end_matches(';')) else { return Ok(()) };
        let Some(text) = definition.take() else { return Ok(()) };
        let mut rest = &*text;
        while let Some(inner) = next_markup(&mut rest) {
            self.read_markup(inner, depth + 1, span)?;
        }
        Ok(())
    }

    /// Reads what follows `<!ENTITY`. Of two declarations of a name, the first counts.
    fn declare(&mut self, declaration: &str, span: &Span) -> Result<()> {
        let is_parameter = declaration.starts_with('%');
        let from_name = declaration.trim_start_matches('%').trim_start();
        let Some((name, definition)) = from_name.split_once(char::is_whitespace) else {
            return Err(self.invalid("an entity needs a name and a value", span));
        };

        // An external entity has a keyword here, and no quote.
        let value = leading_quoted_text(definition.trim_start());
        let definitions = if is_parameter { &mut self.parameters } else { &mut self.general };
        definitions.entry(name.into()).or_insert_with(|| value.map(replace_character_references));
        Ok(())
    }

    /// Appends the text with its references to declared entities expanded. XML's own, such as `&amp;`, stay.
    /// Quotes that an entity brings into the value of an attribute are escaped.
    pub fn expand(&self, text: &str, place: Place, output: &mut String, span: &Span) -> Result<()> {
        let mut rest = text;
        while let Some(reference) = next_reference(rest) {
            output.push_str(reference.before);
            let mut replacement = String::new();
            let mut budget = limits::ENTITY_BYTES;
            self.replace(reference.name, 0, &mut budget, &mut replacement, span)?;
            if place == Place::Attribute && replacement.contains(['"', '\'']) {
                replacement = replacement.replace('"', "&quot;").replace('\'', "&apos;");
            }
            output.push_str(&replacement);

            let most_bytes = limits::ANY_EXPANSION.max(self.source.text.len().saturating_mul(MOST_GROWTH));
            if output.len() > most_bytes {
                let name = &self.source.name;
                let megabytes = output.len() >> 20;
                return Err(limits::exceeded(format!("the entities of {name} expand to over {megabytes} MB")).into());
            }
            rest = reference.after;
        }
        output.push_str(rest);
        Ok(())
    }

    /// Appends the text of one entity. `budget` is the bytes that it and the entities within it may still take.
    fn replace(&self, name: &str, depth: usize, budget: &mut usize, output: &mut String, span: &Span) -> Result<()> {
        let mut rest = match self.general.get(name) {
            Some(Some(text)) => text.as_str(),
            Some(None) => {
                let problem = Diagnostic::unsupported(format!("The external entity &{name};")).at(span);
                return Err(problem.hint("nothing is fetched; put its text in its place").into());
            }
            None => return Err(self.invalid(format!("the entity &{name}; is not declared"), span)),
        };
        if rest.len() > *budget || depth > limits::NESTING {
            let problem =
                format!("this entity contains itself, or expands to more than {} bytes", limits::ENTITY_BYTES);
            return Err(limits::exceeded(problem).at(span).into());
        }
        *budget -= rest.len();
        while let Some(reference) = next_reference(rest) {
            output.push_str(reference.before);
            self.replace(reference.name, depth + 1, budget, output, span)?;
            rest = reference.after;
        }
        output.push_str(rest);
        Ok(())
    }
}

/// Where a reference to an entity stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Attribute,
    Content,
}

/// A text, split at an `&name;`.
struct Reference<'a> {
    before: &'a str,
    name: &'a str,
    after: &'a str,
}

/// The first reference to an entity that needs a declaration.
fn next_reference(text: &str) -> Option<Reference<'_>> {
    for (at, _) in text.match_indices('&') {
        let rest = &text[at + 1..];
        let (name, rest) = rest.split_at(rest.find([';', '&', ' ', '<'])?);
        let is_predefined = name.starts_with('#') || matches!(name, "amp" | "lt" | "gt" | "quot" | "apos");
        if !is_predefined && let Some(after) = rest.strip_prefix(';') {
            return Some(Reference { before: &text[..at], name, after });
        }
    }
    None
}

/// `&#35;` in the value of an entity is replaced at its declaration, and `&name;` only where it is used.
fn replace_character_references(value: &str) -> String {
    let value = value.replace("\r\n", "\n");
    let mut pieces = value.split("&#");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (digits, rest) = piece.split_once(';').unwrap_or_default();
        match quick_xml::escape::unescape(&format!("&#{digits};")) {
            Ok(character) => {
                text.push_str(&character);
                text.push_str(rest);
            }
            Err(_) => {
                text.push_str("&#");
                text.push_str(piece);
            }
        }
    }
    text
}

/// The content of the quotes with which a text starts.
fn leading_quoted_text(text: &str) -> Option<&str> {
    let quote = text.chars().next()?;
    if !matches!(quote, '"' | '\'') {
        return None;
    }
    text[1..].split(quote).next()
}
