//! R2RML, `.obda` and the direct mapping, read into one syntax and normalised to one rule per triple shape.

mod direct;
mod normalize;
mod obda;
mod obda_target;
mod pairing;
mod r2rml;
mod rule;
mod source;
mod stray_characters;
mod syntax;
mod write;

pub use direct::{bootstrap, direct_mapping};
pub use obda::is_obda;
pub use rule::{Mapping, Origin, Rule};
pub use source::{InferredSchema, read_select};
pub use syntax::TriplesMaps;
pub use write::{to_obda, to_r2rml};

use crate::diagnostic::{Diagnostic, Error, Source};
use std::sync::Arc;

/// Recognises the syntax of each file by its content. A triples map with an error is reported and left out.
pub fn read(sources: &[Arc<Source>], base: Option<&str>, problems: &mut Vec<Diagnostic>) -> TriplesMaps {
    let mut in_obda = Vec::new();
    let mut in_r2rml = Vec::new();
    for source in sources {
        if is_obda(&source.text) {
            in_obda.push(source);
        } else if is_yarrrml(&source.text) {
            let place = source.whole().narrow_to("mappings");
            problems.push(Diagnostic::unsupported("YARRRML").at(&place).hint("write the mapping in R2RML or .obda"));
        } else {
            in_r2rml.push(Arc::clone(source));
        }
    }

    // The R2RML files are one graph, since a triples map may refer to one in another file.
    let mut maps = Error::report(r2rml::read(&in_r2rml, base, problems), problems).unwrap_or_default();
    for source in in_obda {
        Error::report(obda::read(source, &mut maps, problems), problems);
    }
    if let Some(base) = base {
        maps.base = Some(base.into());
    }
    maps
}

/// Whether a text looks like YARRRML, a mapping language in YAML that is refused by its name.
pub fn is_yarrrml(text: &str) -> bool {
    let has_mappings = text.lines().any(|line| matches!(line.trim_end(), "mappings:" | "mapping:" | "m:"));
    has_mappings && ["po:", "predicateobjects:", "sources:"].iter().any(|key| text.contains(key))
}
