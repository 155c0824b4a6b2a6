//! Messages with a cause, a place and a hint.

use super::Span;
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
    excerpt: [String; 3],
}

impl Diagnostic {
    fn new(severity: Severity, code: &str, message: String) -> Self {
        let (location, hint, rendered, excerpt) = Default::default();
        Self { severity, code: code.into(), message, location, hint, rendered, excerpt }.render()
    }

    pub(crate) fn error(code: &str, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, message.into())
    }

    pub(crate) fn warning(code: &str, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message.into())
    }

    /// Refuses a feature by its name.
    pub(crate) fn unsupported(feature: impl fmt::Display) -> Self {
        Self::error("unsupported", format!("{feature} is not supported"))
    }

    pub(crate) fn at(self, span: &Span) -> Self {
        Self { location: Some(span.location()), excerpt: span.excerpt(), ..self }.render()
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

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

/// Refused input: one message or more.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Vec<Diagnostic>);

impl Error {
    /// The messages, in the order of the input.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }

    /// Gives a place to the messages that have none.
    pub(crate) fn or_at(self, span: &Span) -> Self {
        Self(self.0.into_iter().map(|one| if one.location.is_some() { one } else { one.at(span) }).collect())
    }

    pub(crate) fn has_code(&self, code: &str) -> bool {
        self.0.iter().any(|one| one.code == code)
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
        Self(vec![diagnostic])
    }
}

impl From<std::io::Error> for Error {
    fn from(cause: std::io::Error) -> Self {
        let code = if cause.kind() == std::io::ErrorKind::BrokenPipe { "closed-pipe" } else { "io" };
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
