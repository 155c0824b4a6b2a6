//! What the meanings of the functions share: reading their arguments, and the limit on their results.

use crate::algebra::Value;

/// The longest text that a function builds by repeating another. MySQL gives NULL beyond a size that can be this small.
const LONGEST_BUILT: usize = 1 << 20;
/// How much of a text a refusal quotes.
const QUOTED_CHARACTERS: usize = 40;

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// A position or a count. Servers raise an error for one beyond 32 bits, or cut it off.
pub fn count(value: &Value) -> Result<i64, String> {
    match value.as_integer() {
        Some(integer) if i32::try_from(integer).is_ok() => Ok(integer),
        _ => Err(format!("{value} is out of range")),
    }
}

/// A count as a size, which is 0 for a negative one.
pub fn size(count: i64) -> usize {
    usize::try_from(count).unwrap_or(0)
}

/// Asks before a text of so many bytes is built.
pub fn check_size(bytes: usize) -> Result<(), String> {
    if bytes > LONGEST_BUILT { Err(format!("its result has more than {} MB", LONGEST_BUILT >> 20)) } else { Ok(()) }
}

/// The start of a text in quotes, for a refusal.
pub fn quoted(text: &str) -> String {
    format!("{:?}", text.chars().take(QUOTED_CHARACTERS).collect::<String>())
}

pub fn servers_differ(about: &str) -> String {
    format!("servers differ in what they make of {about}")
}

pub fn depends_on_collation(text: &str) -> String {
    format!("the result for {} depends on the collation beyond ASCII", quoted(text))
}

/// Whether this is a letter of the Latin, Greek or Cyrillic script whose case all servers have known alike for decades.
pub fn is_common_letter(character: char) -> bool {
    let is_in_range = matches!(
        character,
        'A'..='z' | 'À'..='ž' | 'Ơ' | 'ơ' | 'Ư' | 'ư' | 'Ș'..='ț' | 'Ά'..='ώ' | 'Ё'..='я' | 'ё'..='ќ' | 'ў' | 'џ' | 'Ґ' | 'ґ' | 'Ạ'..='ỹ'
    );
    is_in_range && character.is_alphabetic() && character != 'Ѝ'
}
