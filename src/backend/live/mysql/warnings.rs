//! At some of their limits these servers cut a result or give NULL, and only warn. Such a result is no answer.
//!
//! Other warnings come with what a function means, as when `STR_TO_DATE` gives NULL for a text that is no date.

use super::failures::OVERFLOWS;
use crate::diagnostic::{Code, Diagnostic};
use mysql_async::prelude::Queryable;
use mysql_async::{Conn, Result};

/// The codes of the warnings that come with a result that is not whole.
const LOSSES: [u16; 13] = [
    1139, // A regular expression takes too many steps, and counts as not matching.
    1256, // UNCOMPRESS outgrows max_allowed_packet.
    1260, // GROUP_CONCAT is cut.
    1264, // A number is replaced by the largest that its type has.
    1265, // A value is cut to fit a column.
    1300, // Bytes are no text in their character set.
    1301, // A function's result outgrows max_allowed_packet.
    1317, // The statement is interrupted.
    1441, // A date passes the year 9999.
    1916, // A conversion overflows.
    1931, // Recursion, or the examining of rows, stops at its limit.
    1969, // The statement runs out of time.
    1977, // A character is replaced by a question mark.
];

/// The code for a value that is cut. Its message names the type that the value does not fit.
const TRUNCATED: u16 = 1292;

fn is_loss(code: u16, message: &str) -> bool {
    // Our SQL casts the texts of a recursive query to this type.
    let cuts_path = code == TRUNCATED && message.contains("CHAR(1000000)");
    cuts_path || LOSSES.contains(&code)
}

/// The error for the statement that has just ended, if its result is not whole.
pub async fn loss(connection: &mut Conn, accepts_unseen: bool) -> Result<Option<Diagnostic>> {
    let count = connection.get_warnings();
    if count == 0 {
        return Ok(None);
    }
    let warnings: Vec<(String, u16, Vec<u8>)> = connection.query("SHOW WARNINGS").await?;
    for (_, code, bytes) in &warnings {
        let message = String::from_utf8_lossy(bytes);
        if is_loss(*code, &message) {
            let mut problem =
                Diagnostic::error(Code::Server, format!("MySQL has cut or changed the result: {message}"));
            problem.is_overflow = OVERFLOWS.contains(code);
            return Ok(Some(problem));
        }
    }

    // The server's count of warnings stops at `u16::MAX`, so that value may stand for more.
    let has_seen_all = warnings.len() >= usize::from(count) && count < u16::MAX;
    if has_seen_all || accepts_unseen {
        return Ok(None);
    }
    let first = match warnings.first() {
        Some((_, _, bytes)) => format!(". The first is: {}", String::from_utf8_lossy(bytes)),
        None => String::new(),
    };
    let problem = format!("MySQL has more warnings than it keeps, so it may have cut the result unseen{first}");
    let hint = "mend the source that causes them, or accept the risk by jdbcCompliantTruncation=false in the URL";
    Ok(Some(Diagnostic::error(Code::Server, problem).hint(hint)))
}
