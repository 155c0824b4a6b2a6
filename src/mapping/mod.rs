//! R2RML, `.obda` and the direct mapping, read into one syntax and normalised to one rule per triple shape.

mod direct;
mod normalize;
mod obda;
mod obda_target;
mod pairing;
mod r2rml;
mod source;
mod stray_characters;
mod syntax;
mod write;

pub use direct::{bootstrap, direct_mapping};
pub use normalize::{Mapping, Origin, Rule};
pub use obda::is_obda;
pub use source::{InferredSchema, read_select};
pub use syntax::TriplesMaps;
pub use write::{to_obda, to_r2rml};

use crate::diagnostic::{Diagnostic, Error, Source};
use std::sync::Arc;

/// Recognises the syntax of each file by its content. A triples map with an error is reported and left out.
pub fn read(sources: &[Arc<Source>], base: Option<&str>, problems: &mut Vec<Diagnostic>) -> TriplesMaps {
    let (native, mut standard): (Vec<_>, Vec<_>) = sources.iter().cloned().partition(|source| is_obda(&source.text));
    problems.extend(standard.extract_if(.., |source| is_yarrrml(&source.text)).map(|source| {
        Diagnostic::unsupported("YARRRML")
            .at(&source.whole().narrow_to("mappings"))
            .hint("write the mapping in R2RML or .obda")
    }));
    let mut maps = Error::report(r2rml::read(&standard, base, problems), problems).unwrap_or_default();
    for source in &native {
        Error::report(obda::read(source, &mut maps, problems), problems);
    }
    maps.base = base.map(String::from).or(maps.base);
    maps
}

pub fn is_yarrrml(text: &str) -> bool {
    let has_key = |keys: &[&str]| text.lines().any(|line| keys.contains(&line.trim_end()));
    has_key(&["mappings:", "mapping:", "m:"])
        && ["po:", "predicateobjects:", "sources:"].iter().any(|key| text.contains(key))
}
