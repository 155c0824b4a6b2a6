//! R2RML, `.obda` and the direct mapping, read into one syntax and normalised to one rule per triple shape.

mod direct;
mod normalize;
mod obda;
mod obda_target;
mod r2rml;
mod source;
mod stray_characters;
mod syntax;
mod write;

pub use direct::{bootstrap, direct_mapping};
pub use normalize::{Mapping, Origin, Rule};
pub use source::read_select;
pub use syntax::TriplesMaps;
pub use write::{to_obda, to_r2rml};

use crate::diagnostic::{Result, Source};
use std::sync::Arc;

/// Recognises the syntax of each file by its content.
pub fn read(sources: &[Arc<Source>], base: Option<&str>) -> Result<TriplesMaps> {
    let (native, standard): (Vec<_>, Vec<_>) = sources.iter().cloned().partition(|source| obda::is_obda(&source.text));
    let mut maps = r2rml::read(&standard, base)?;
    native.iter().try_for_each(|source| obda::read(source, &mut maps))?;
    maps.base = base.map(String::from).or(maps.base);
    Ok(maps)
}
