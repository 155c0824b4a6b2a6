//! The ways in which reading the value of a term fails.

/// Why a term has no value here.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoValue {
    /// The term is no literal, or its text is not one of its datatype.
    Invalid,
    /// The datatype is not known, or a part of the text has more digits than are computed with.
    Unknown,
}
