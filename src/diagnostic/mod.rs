//! The user's files, places in them, and messages about them.

mod charset;
mod clock;
mod code;
mod decode;
mod decode_script;
mod error;
pub mod limits;
mod location;
mod message;
mod names;
mod room;
mod source;

pub use charset::{Charset, Vendor};
pub use clock::{now, timed};
pub use code::Code;
pub use decode_script::declares_other_encoding;
pub use error::{Error, Result};
pub use location::Location;
pub(crate) use message::lookalike;
pub use message::{Diagnostic, Severity};
pub use names::{Prefixes, count, did_you_mean, local_name, undeclared_prefix};
pub use room::Room;
pub use source::{Source, SourceFile, Span};
