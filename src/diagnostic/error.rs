//! The error of every fallible function: a list of messages.

use super::code::Code;
use super::limits;
use super::message::{Diagnostic, Severity};
use super::source::Span;
use std::fmt;

/// The outcome of anything that can refuse its input.
pub type Result<T, E = Error> = std::result::Result<T, E>;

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
        let mut placed = Vec::with_capacity(self.0.len());
        for diagnostic in self.0 {
            if diagnostic.location.is_some() {
                placed.push(diagnostic);
            } else {
                placed.push(diagnostic.at(span).naming_lookalikes());
            }
        }
        Self(placed)
    }

    pub(crate) fn has_code(&self, code: Code) -> bool {
        self.0.iter().any(|diagnostic| diagnostic.has_code(code))
    }

    /// Adds the messages of a failure to a list, so that the work can go on without that part.
    pub(crate) fn report<T>(result: Result<T>, problems: &mut Vec<Diagnostic>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(Self(diagnostics)) => {
                problems.extend(diagnostics);
                None
            }
        }
    }

    /// Fails if one of the problems is an error. The errors come first.
    pub(crate) fn check(problems: &[Diagnostic]) -> Result<()> {
        let is_error = |problem: &&Diagnostic| problem.severity == Severity::Error;
        let (mut errors, others): (Vec<_>, Vec<_>) = problems.iter().partition(is_error);
        if errors.is_empty() {
            return Ok(());
        }

        errors.dedup();
        errors.truncate(limits::MESSAGES);
        Err(Self(errors.into_iter().chain(others).cloned().collect()))
    }

    /// Goes on after a failure, so that the user sees every problem at once.
    pub(crate) fn collect<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
        let mut values = Vec::new();
        let mut errors = Vec::new();
        for result in results {
            match result {
                Ok(value) => values.push(value),
                Err(Self(diagnostics)) => errors.extend(diagnostics),
            }
            errors.dedup();
            if errors.len() >= limits::MESSAGES {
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
        let messages: Vec<&str> = self.0.iter().map(|diagnostic| diagnostic.rendered.as_str()).collect();
        f.write_str(&messages.join("\n\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
