//! Messages with a cause, a place and a hint.

use super::code::Code;
use super::location::Location;
use super::source::{Excerpt, Span};
use serde::Serialize;
use std::fmt::{self, Write};

/// How many characters before the place of an error a look-alike may have caused it.
const LOOKALIKE_REACH_BEFORE: usize = 20;
/// How many characters after the place of an error a look-alike may have caused it.
const LOOKALIKE_REACH_AFTER: usize = 2;

/// How much a [`Diagnostic`] matters.
///
/// Later releases may add members, so give a `match` or `switch` on it a default case.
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
    excerpt: Excerpt,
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
            excerpt: Excerpt::default(),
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

    /// Gives the message its place, and the line to show.
    pub(crate) fn at(self, span: &Span) -> Self {
        Self { location: Some(span.location()), excerpt: span.excerpt(), ..self }.render()
    }

    /// Names a character near the place that only looks like one of the syntax, such as a typographic quote.
    /// Text from a PDF or a word processor has them, and the user cannot see the difference.
    pub(super) fn naming_lookalikes(self) -> Self {
        let names_a_character = self.message.contains("U+");
        if !self.kind.is_from_a_reader() || names_a_character {
            return self;
        }

        let before = self.excerpt.before.chars().rev().take(LOOKALIKE_REACH_BEFORE);
        let after = self.excerpt.after.chars().take(LOOKALIKE_REACH_AFTER);
        let mut nearby = self.excerpt.inside.chars().chain(before).chain(after);
        let Some((name, hint)) = nearby.find_map(lookalike) else { return self };

        let message = format!("{}; there is {name} here", self.message);
        Self { message, ..self }.hint(hint)
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        self.maybe_hint(Some(hint.into()))
    }

    /// Replaces the hint, unless the new one is `None`.
    pub(crate) fn maybe_hint(self, hint: Option<String>) -> Self {
        Self { hint: hint.or(self.hint), ..self }.render()
    }

    pub(crate) fn into_warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }.render()
    }

    /// Another message at the same place.
    pub(crate) fn reworded(self, message: String) -> Self {
        Self { message, ..self }.render()
    }

    /// Brings [`Self::rendered`] up to date with the other fields.
    fn render(self) -> Self {
        let severity = match self.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        };
        let mut rendered = format!("{severity}: {}", self.message);
        if let Some(location) = &self.location {
            let _ = write!(rendered, "\n  ┌─ {location}");

            let Excerpt { before, inside, after } = &self.excerpt;
            let line = format!("{before}{inside}{after}");
            if !line.trim().is_empty() {
                let indent = " ".repeat(before.chars().count());
                let underline = "^".repeat(inside.chars().count().max(1));
                let _ = write!(rendered, "\n  │ {}\n  │ {indent}{underline}", line.trim_end());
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
