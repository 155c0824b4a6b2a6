//! From the relative and the prefixed names of a file to IRIs.

use super::element::invalid;
use crate::diagnostic::{Prefixes, Result, Span, undeclared_prefix};
use indexmap::IndexMap;
use oxrdf::NamedNode;

/// How the IRIs of one file are abbreviated.
pub(super) struct Names {
    pub prefixes: IndexMap<String, String>,
    pub base: String,
}

impl Names {
    /// Of two declarations of a prefix, the last counts.
    pub fn declare(&mut self, prefix: &str, namespace: &str) {
        self.prefixes.insert(prefix.into(), namespace.into());
    }

    /// A relative name is appended to the base, as the OWL API writes and reads it.
    /// So `Tug` after `http://e/harbour#` is `http://e/harbour#Tug`, where RFC 3986 has `http://e/Tug`.
    pub fn complete(&self, name: &str, span: &Span) -> Result<NamedNode> {
        let is_relative = oxiri::IriRef::parse(name).is_ok_and(|reference| !reference.is_absolute());
        if is_relative && let Ok(appended) = NamedNode::new(format!("{}{name}", self.base)) {
            return Ok(appended);
        }
        self.resolve(name, span)
    }

    /// The IRI of a reference, by RFC 3986.
    pub fn resolve(&self, reference: &str, span: &Span) -> Result<NamedNode> {
        let resolved = oxiri::Iri::parse(self.base.as_str()).and_then(|base| base.resolve(reference));
        let iri = resolved.map_err(|cause| invalid(format!("<{reference}> is not a valid IRI: {cause}"), span))?;
        Ok(NamedNode::new_unchecked(iri.into_inner()))
    }

    /// The IRI of a prefixed name. The well-known prefixes need no declaration.
    pub fn expand(&self, name: &str, span: &Span) -> Result<NamedNode> {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let well_known = Prefixes::well_known();
        let declared = self.prefixes.get(prefix).map(String::as_str);
        let Some(namespace) = declared.or(well_known.get(prefix)) else {
            let known = self.prefixes.keys().map(String::as_str);
            let problem = undeclared_prefix(prefix, known, |_| "declare it with a Prefix".into());
            return Err(problem.at(span).into());
        };
        self.resolve(&format!("{namespace}{local}"), span)
    }
}
