//! Writes a mapping as R2RML or as `.obda`. Either gives the same graph as the original.

mod obda;
mod r2rml;
mod source_field;

pub use obda::to_obda;
pub use r2rml::to_r2rml;

use super::syntax::{ColumnName, TermMap, TriplesMaps};
use crate::diagnostic::{Code, Diagnostic, Result};

fn escaped(text: &str, special: &str) -> String {
    text.chars().flat_map(|c| special.contains(c).then_some('\\').into_iter().chain([c])).collect()
}

/// `text` writes a fixed piece, and `name` a column.
fn template(
    fixed: &[String],
    columns: &[ColumnName],
    text: impl Fn(&str) -> String,
    name: impl Fn(&ColumnName) -> String,
) -> String {
    columns.iter().zip(&fixed[1..]).fold(text(&fixed[0]), |written, (column, piece)| {
        format!("{written}{{{}}}{}", escaped(&name(column), "{}\\"), text(piece))
    })
}

/// Refuses the first term map that a syntax cannot say.
fn refuse(maps: &TriplesMaps, problem: &str, is_beyond: impl Fn(&TermMap) -> bool) -> Result<()> {
    let triples = maps.maps.iter().flat_map(|map| &map.triples);
    let mut terms = triples
        .flat_map(|triple| [&triple.subject, &triple.predicate, &triple.object].into_iter().chain(&triple.graph));
    let column = terms.find(|term| is_beyond(term)).and_then(|term| term.columns().first());
    column.map_or(Ok(()), |column| Err(Diagnostic::error(Code::Inexpressible, problem).at(&column.span).into()))
}
