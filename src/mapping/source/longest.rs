//! Texts that a server cuts, or fails on, once they outgrow their room.

use super::reader::SourceReader;
use super::server_call::{call_of, pieces};
use crate::algebra::{Expr, Nulls, ServerCall, SourceDialect, Type, Value};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub enum TextUnit {
    Bytes,
    Characters,
}

impl SourceReader<'_> {
    /// The same text, which the embedded store refuses if it is longer than `most`. `word` is its place in the source.
    pub(super) fn refused_beyond(&self, word: &str, text: Expr, most: usize, unit: TextUnit) -> Expr {
        let units = match unit {
            TextUnit::Bytes => "bytes",
            TextUnit::Characters => "characters",
        };
        let server = self.dialect().title();
        let check = move |values: &[Value]| {
            let text = values[0].as_str().unwrap_or_default();
            let length = match unit {
                TextUnit::Bytes => text.len(),
                TextUnit::Characters => text.chars().count(),
            };
            if length > most {
                return Err(format!("{server} would cut a text of {length} {units} here, or fail on it"));
            }
            Ok(values[0].clone())
        };
        let call = ServerCall {
            name: format!("{word} of at most {most} {units}"),
            home: SourceDialect::Standard,
            nulls: Nulls::Exact,
            meaning: Some(Arc::new(check)),
            ..self.server_operator(word, pieces("{}"))
        };
        call_of(call, vec![text], Type::Text)
    }
}
