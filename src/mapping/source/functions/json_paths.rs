//! The paths into JSON of MySQL, SQLite and SQL Server, such as `$.tags[0]`.

use super::json_document::{Json, Kind};

/// One step into an object or an array.
#[derive(Clone)]
pub enum Step {
    Key(String),
    /// From 0.
    Index(i64),
}

/// Which member a server takes from an object that has a key twice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repeated {
    First,
    Last,
}

/// `None` for a path with more than plain keys and indexes, such as a wildcard.
pub fn read(path: &str) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    let mut rest = path.strip_prefix('$')?;
    while !rest.is_empty() {
        if let Some(inner) = rest.strip_prefix('[') {
            let (digits, after) = inner.split_once(']')?;
            if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
                return None;
            }
            steps.push(Step::Index(digits.parse::<i32>().ok()?.into()));
            rest = after;
        } else if let Some(inner) = rest.strip_prefix(".\"") {
            let (key, after) = inner.split_once('"')?;
            if key.is_empty() || key.contains(|c: char| c == '\\' || c == '*' || c.is_control()) {
                return None;
            }
            steps.push(Step::Key(key.into()));
            rest = after;
        } else {
            let inner = rest.strip_prefix('.')?;
            let (key, after) = inner.split_at(inner.find(['.', '[']).unwrap_or(inner.len()));
            if !is_plain_key(key) {
                return None;
            }
            steps.push(Step::Key(key.into()));
            rest = after;
        }
    }
    Some(steps)
}

/// Whether every server takes a key without quotes.
pub fn is_plain_key(key: &str) -> bool {
    let starts_well = key.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    starts_well && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// The value at the end of a path. It fails where versions of one server differ.
pub fn follow<'a>(mut json: Json<'a>, steps: &[Step], repeated: Repeated) -> Result<Option<Json<'a>>, String> {
    for (at, step) in steps.iter().enumerate() {
        let found = match step {
            Step::Index(index) => json.element(*index),
            Step::Key(key) => {
                let members = json.members_named(key);
                let is_escaped = members.iter().any(|member| member.key.written().contains('\\'));
                // MariaDB looks on in the second member if the first lacks the rest of the path.
                let may_look_on = members.len() > 1 && at + 1 < steps.len();
                if repeated == Repeated::First && (is_escaped || may_look_on) {
                    return Err(format!("the key \"{key}\" is repeated or has an escape"));
                }
                let member = if repeated == Repeated::First { members.first() } else { members.last() };
                member.map(|member| member.value)
            }
        };
        let Some(found) = found else { return Ok(None) };
        json = found;
    }
    Ok(Some(json))
}

/// Whether a path takes the first element of what is no array. MySQL reads such a value as an array of itself.
pub fn wraps_value(json: Json, steps: &[Step], repeated: Repeated) -> Result<bool, String> {
    for (at, step) in steps.iter().enumerate() {
        if matches!(step, Step::Index(0))
            && follow(json, &steps[..at], repeated)?.is_some_and(|json| json.kind() != Kind::Array)
        {
            return Ok(true);
        }
    }
    Ok(false)
}
