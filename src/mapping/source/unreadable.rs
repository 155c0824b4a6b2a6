//! The error for SQL that the reader does not understand.

use crate::diagnostic::{Code, Diagnostic, Error};

/// The cause for which SQL stays opaque. Any other error refuses the mapping.
pub fn unreadable(what: impl std::fmt::Display) -> Error {
    Diagnostic::error(Code::OpaqueSource, format!("this SQL has {what}, which is not understood here")).into()
}
