//! Messages with a cause, a place and a hint.

use super::{Code, Span};
use serde::Serialize;
use std::fmt::{self, Write};

/// The outcome of anything that can refuse its input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The input is refused.
    Error,
    /// The input is used, but probably not as its author means.
    Warning,
    /// Something worth knowing.
    Note,
}

/// A place in a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Location {
    /// The name of the file.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    /// The offset in UTF-16 units, as editors count.
    pub start: usize,
    /// The offset past the end, in UTF-16 units.
    pub end: usize,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// One message about the input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// The kind of problem, such as `unknown-column`.
    pub code: String,
    /// The cause.
    pub message: String,
    /// The place, where there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Location>,
    /// What to do about it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// All of the above, as the command line prints it.
    pub rendered: String,
    #[serde(skip)]
    kind: Code,
    #[serde(skip)]
    excerpt: [String; 3],
    /// Whether a server has ended a statement on a number that is out of its range.
    #[serde(skip)]
    pub(crate) is_overflow: bool,
}

impl Diagnostic {
    fn new(severity: Severity, code: Code, message: String) -> Self {
        let diagnostic = Self {
            severity,
            code: code.name().into(),
            message,
            location: None,
            hint: None,
            rendered: String::new(),
            kind: code,
            excerpt: Default::default(),
            is_overflow: false,
        };
        diagnostic.render()
    }

    /// For the command line. Other programs compare [`Self::code`].
    #[doc(hidden)]
    pub fn has_code(&self, code: Code) -> bool {
        self.kind == code
    }

    pub(crate) fn error(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message.into())
    }

    pub(crate) fn warning(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message.into())
    }

    pub(crate) fn note(code: Code, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, code, message.into())
    }

    /// Refuses a feature by its name.
    pub(crate) fn unsupported(feature: impl fmt::Display) -> Self {
        Self::error(Code::Unsupported, format!("{feature} is not supported"))
    }

    pub(crate) fn at(self, span: &Span) -> Self {
        Self { location: Some(span.location()), excerpt: span.excerpt(), ..self }.render()
    }

    /// Text from a PDF or a word processor has characters that look like those of the syntax. A reader cannot tell.
    fn naming_lookalikes(self) -> Self {
        let [before, inside, after] = &self.excerpt;
        let is_from_a_reader = self.kind.is_from_a_reader();
        let near = inside.chars().chain(before.chars().rev().take(20)).chain(after.chars().take(2));
        match near.filter_map(lookalike).next().filter(|_| is_from_a_reader && !self.message.contains("U+")) {
            Some((name, hint)) => {
                Self { message: format!("{}; there is {name} here", self.message), ..self }.hint(hint)
            }
            None => self,
        }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        self.maybe_hint(Some(hint.into()))
    }

    pub(crate) fn maybe_hint(self, hint: Option<String>) -> Self {
        Self { hint: hint.or(self.hint), ..self }.render()
    }

    pub(crate) fn into_warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }.render()
    }

    fn render(self) -> Self {
        let severity = match self.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        };
        let mut rendered = format!("{severity}: {}", self.message);
        if let Some(location) = &self.location {
            let [before, inside, after] = &self.excerpt;
            let (indent, width) = (before.chars().count(), inside.chars().count().max(1));
            let line = format!("{before}{inside}{after}");
            let _ = write!(rendered, "\n  ┌─ {location}");
            if !line.trim().is_empty() {
                let _ = write!(rendered, "\n  │ {}\n  │ {}{}", line.trim_end(), " ".repeat(indent), "^".repeat(width));
            }
        }
        if let Some(hint) = &self.hint {
            let _ = write!(rendered, "\n  = {hint}");
        }
        Self { rendered, ..self }
    }
}

/// The name of a character that is taken for another, and what to write instead.
pub(crate) fn lookalike(character: char) -> Option<(String, &'static str)> {
    let (name, hint) = match character {
        '“' | '”' | '„' | '«' | '»' => ("a typographic quote", "write a straight one: \""),
        '‘' | '’' | '‚' | '´' => ("a typographic quote", "write a straight one: '"),
        '\u{a0}' | '\u{202f}' | '\u{2007}' => ("a non-breaking space", "write an ordinary space"),
        '\u{2000}'..='\u{200a}' | '\u{3000}' => ("a typographic space", "write an ordinary space"),
        '\u{200b}'..='\u{200f}' | '\u{feff}' | '\u{ad}' | '\u{2060}' => ("an invisible character", "delete it"),
        '–' | '—' | '−' => ("a typographic dash", "write a hyphen: -"),
        _ => return None,
    };
    Some((format!("{name} (U+{:04X})", u32::from(character)), hint))
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

/// Refused input: one message or more.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Vec<Diagnostic>);

impl Error {
    /// The errors in the order of the input, then any warnings and notes that were found with them.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }

    /// Gives a place to the messages that have none.
    pub(crate) fn or_at(self, span: &Span) -> Self {
        Self(
            self.0
                .into_iter()
                .map(|one| if one.location.is_some() { one } else { one.at(span).naming_lookalikes() })
                .collect(),
        )
    }

    pub(crate) fn has_code(&self, code: Code) -> bool {
        self.0.iter().any(|one| one.has_code(code))
    }

    /// Adds the messages of a failure to a list, so that the work can go on without that part.
    pub(crate) fn report<T>(result: Result<T>, problems: &mut Vec<Diagnostic>) -> Option<T> {
        result.map_err(|error| problems.extend(error.0)).ok()
    }

    /// Fails if one of the problems is an error. The errors come first.
    pub(crate) fn check(problems: &[Diagnostic]) -> Result<()> {
        let (mut errors, others): (Vec<_>, Vec<_>) = problems.iter().partition(|one| one.severity == Severity::Error);
        errors.dedup();
        errors.truncate(super::limits::MESSAGES);
        if errors.is_empty() { Ok(()) } else { Err(Self(errors.into_iter().chain(others).cloned().collect())) }
    }

    /// Goes on after a failure, so that the user sees every problem at once.
    pub(crate) fn collect<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
        let (mut values, mut errors) = (Vec::new(), Vec::new());
        for result in results {
            match result {
                Ok(value) => values.push(value),
                Err(error) => errors.extend(error.0),
            }
            errors.dedup();
            if errors.len() >= super::limits::MESSAGES {
                break;
            }
        }
        if errors.is_empty() { Ok(values) } else { Err(Self(errors)) }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic.naming_lookalikes()])
    }
}

impl From<std::io::Error> for Error {
    fn from(cause: std::io::Error) -> Self {
        let code = if cause.kind() == std::io::ErrorKind::BrokenPipe { Code::ClosedPipe } else { Code::Io };
        Diagnostic::error(code, format!("cannot write the output: {cause}")).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(|one| one.rendered.as_str()).collect::<Vec<_>>().join("\n\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
