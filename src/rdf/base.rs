//! The base IRI, against which relative IRIs are resolved.

use crate::diagnostic::{Code, Diagnostic, Result};

/// Stands in for a missing base, so that `<#Name>` can be read.
pub const DEFAULT_BASE: &str = "http://example.com/base/";

pub fn check_base(base: &str) -> Result<()> {
    match oxiri::Iri::parse(base) {
        Ok(_) => Ok(()),
        Err(cause) => Err(invalid_base(base, &cause).into()),
    }
}

pub fn invalid_base(base: &str, cause: &dyn std::fmt::Display) -> Diagnostic {
    Diagnostic::error(Code::BaseIri, format!("the base IRI <{base}> is invalid: {cause}"))
}
