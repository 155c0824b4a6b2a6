//! Values and their evaluation: SQL types and values, the RDF terms that templates build from them, and the operators.
//!
//! [`Evaluator`] defines what each operator gives. Every backend must agree with it.

mod calendar;
mod cast;
mod collation;
mod evaluator;
mod number;
mod operator;
mod overlap;
mod pattern;
mod server_call;
mod source_dialect;
mod storage;
mod template;
mod term;
mod types;
mod value;
mod value_space;

pub use calendar::REFERENCE_DAY;
pub use collation::{AsciiOrder, CaseBlind, Collation};
pub use evaluator::Evaluator;
pub use number::{Digits, NARROW_DIGITS, QUOTIENT_PLACES, Rounding};
pub use operator::{Arithmetic, Builtin, Comparison, DatePart, Digest, Op, ServerCall, Sides};
pub use overlap::Overlap;
pub use pattern::{RegexFault, compile_regex, like_to_regex, parse_regex};
pub use server_call::{Formula, Meaning, Nulls, Operand, Portable, Role, fill_spelling};
pub use source_dialect::SourceDialect;
pub use storage::Storage;
pub use template::{Template, iri_safe, is_iri_safe};
pub use term::{Kind, Shape, XSD, blank_node_text};
pub use types::Type;
pub use value::Value;
pub use value_space::{Primitive, StringForm, ValueSpace};
