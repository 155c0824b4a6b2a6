//! The result of a command, or of a part of one.

/// An error is the engine's, one of I/O, one of usage, or a finished message that starts with `error:`.
pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Wrong usage that only shows once the files are read.
pub fn usage(message: impl std::fmt::Display) -> Box<dyn std::error::Error> {
    clap::Error::raw(clap::error::ErrorKind::MissingRequiredArgument, message).into()
}
