//! What both the dialects and the generator need: pieces of SQL text, names, sizes of numbers, and risks.

pub mod digits;
pub mod fragment;
pub mod identifier;
pub mod layout;
pub mod risk;
