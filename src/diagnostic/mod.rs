//! The user's files, places in them, and messages about them.

mod charset;
mod clock;
mod code;
mod decode;
mod decode_script;
pub mod limits;
mod message;
mod names;
mod source;

pub use charset::{Charset, Vendor};
pub use clock::{now, timed};
pub use code::Code;
pub use decode::Room;
pub use decode_script::declares_other_encoding;
pub(crate) use message::lookalike;
pub use message::{Diagnostic, Error, Location, Result, Severity};
pub use names::{Prefixes, count, did_you_mean, local_name, undeclared_prefix};
pub use source::{Source, SourceFile, Span};
