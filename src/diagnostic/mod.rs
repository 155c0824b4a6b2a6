//! The user's files, places in them, and messages about them.

mod clock;
mod decode;
pub mod limits;
mod message;
mod names;
mod source;

pub use clock::{now, timed};
pub use decode::Room;
pub(crate) use message::lookalike;
pub use message::{Diagnostic, Error, Location, Result, Severity};
pub use names::{Prefixes, count, did_you_mean, local_name, undeclared_prefix};
pub use source::{Source, SourceFile, Span};
