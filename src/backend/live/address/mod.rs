//! Where a database is, and how to log in there.

mod database_url;
mod parameters;
mod parsing;
mod safety;
mod session;
mod variables;
mod vocabulary;

pub use database_url::DatabaseUrl;
pub(super) use database_url::Tls;
pub(super) use session::{ServerState, Setting};
