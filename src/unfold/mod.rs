//! Replaces each triple pattern by the rules of the T-mapping that can give it, or by the view that holds them all.

mod matching;
mod parts;
mod sharing;
mod tripleview;
mod unfolder;

pub use tripleview::Tripleview;
pub use unfolder::Unfolder;
