//! What the errors of MySQL and MariaDB mean for a statement and its connection.

use crate::backend::live::address::DatabaseUrl;
use crate::backend::live::errors::{overflowed, refused, unreachable, with_causes};
use crate::diagnostic::Error;
use crate::sql::Dialect;

/// The errors of a statement that was ended by `KILL QUERY` or for its time. The connection is still there.
const INTERRUPTED: [u16; 2] = [1317, 1969];

/// The errors and warnings for a value that is out of range: in a column, of a date, in a conversion and in arithmetic.
pub const OVERFLOWS: [u16; 4] = [1264, 1441, 1916, 1690];

/// The SQLSTATEs of a lost connection and of a killed one.
const DISCONNECTED: [&str; 2] = ["08S01", "70100"];

/// Our error for one of the driver's: a refusal, an overflow or a broken connection.
pub fn failure(url: &DatabaseUrl, error: mysql_async::Error) -> Error {
    match error {
        mysql_async::Error::Server(refusal) if INTERRUPTED.contains(&refusal.code) => {
            refused(Dialect::Mysql, refusal.message)
        }
        mysql_async::Error::Server(refusal) if OVERFLOWS.contains(&refusal.code) => {
            overflowed(Dialect::Mysql, refusal.message)
        }
        mysql_async::Error::Server(refusal) if !DISCONNECTED.contains(&&*refusal.state) => {
            refused(Dialect::Mysql, refusal.message)
        }
        other => unreachable(url, message(other)),
    }
}

pub fn message(error: mysql_async::Error) -> String {
    if let mysql_async::Error::Server(refusal) = error { refusal.message } else { with_causes(&error) }
}
