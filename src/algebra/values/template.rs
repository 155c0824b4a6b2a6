//! Templates: filling them with values, and taking a string apart again.

use super::types::Type;
use super::value::Value;
use std::fmt::Write;
use std::sync::Arc;

/// [`Template::take_apart`] gives up when it has tried this many ends for its slots.
const MOST_STEPS: u32 = 2_000;
/// [`Template::take_apart`] lists at most this many ways to fill the slots.
const MOST_WAYS: usize = 8;

/// Fixed text around typed *slots*, each of which is filled with the value of a column. The result is the lexical form
/// of a term.
///
/// `http://ex.org/student/{id}` has the fixed pieces `http://ex.org/student/` and the empty text, around one integer
/// slot.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Template {
    /// The text before, between and after the slots. There is one more piece than there are slots.
    pub fixed: Vec<Arc<str>>,
    pub slots: Vec<Type>,
    /// Whether values are percent-encoded, as in an IRI template.
    pub encodes: bool,
    /// The text slots whose values never hold the character that follows them, as a CHECK guarantees.
    pub delimited: Vec<usize>,
}

impl Template {
    pub fn new(fixed: Vec<Arc<str>>, slots: Vec<Type>, encodes: bool) -> Self {
        Self { fixed, slots, encodes, delimited: Vec::new() }
    }

    /// A template without slots.
    pub fn constant(text: impl Into<Arc<str>>) -> Self {
        Self::new(vec![text.into()], Vec::new(), false)
    }

    /// The template that gives the lexical form of one value, and nothing else.
    pub fn value(ty: Type) -> Self {
        Self::new(vec!["".into(), "".into()], vec![ty], false)
    }

    /// Whether this is a [`Self::value`].
    pub fn is_value(&self) -> bool {
        !self.encodes && self.slots.len() == 1 && self.fixed.iter().all(|piece| piece.is_empty())
    }

    /// Whether a value of this type can hold a character that this template encodes.
    pub fn needs_encoding(&self, slot: Type) -> bool {
        self.encodes && matches!(slot, Type::Text | Type::Time | Type::Timestamp | Type::Instant)
    }

    /// The string for these values. `None` if one is NULL.
    pub fn fill<'a>(&self, values: impl IntoIterator<Item = &'a Value>) -> Option<String> {
        const USUAL_VALUE_LENGTH: usize = 8;
        let capacity = self.fixed.iter().map(|piece| piece.len() + USUAL_VALUE_LENGTH).sum();
        let mut text = String::with_capacity(capacity);
        text.push_str(&self.fixed[0]);
        for (value, piece) in values.into_iter().zip(&self.fixed[1..]) {
            match value {
                Value::Null => return None,
                Value::Text(value) if self.encodes => push_encoded(&mut text, value, is_iri_safe),
                Value::Integer(integer) => text.push_str(itoa::Buffer::new().format(*integer)),
                Value::Text(value) => text.push_str(value),
                _ if self.needs_encoding(value.ty()?) => push_encoded(&mut text, &value.to_string(), is_iri_safe),
                _ => write!(text, "{value}").ok()?,
            }
            text.push_str(piece);
        }
        Some(text)
    }

    /// Every list of values that gives this string. `None` if there are too many to list.
    ///
    /// With two text slots, `{a}-{b}` gives `x-y-z` from `x` and `y-z`, and from `x-y` and `z`.
    pub fn take_apart(&self, text: &str) -> Option<Vec<Vec<Value>>> {
        let mut search = Search { values: Vec::new(), found: Vec::new(), steps_left: MOST_STEPS };
        if let Some(rest) = text.strip_prefix(&*self.fixed[0]) {
            self.match_slots(rest, &mut search)?;
        }
        if search.found.len() > MOST_WAYS {
            return None;
        }
        Some(search.found)
    }

    /// Tries each end for the next slot, which `text` starts with. `None` if the search runs out of steps.
    fn match_slots(&self, text: &str, search: &mut Search) -> Option<()> {
        let index = search.values.len();
        let Some(&slot) = self.slots.get(index) else {
            if text.is_empty() {
                search.found.push(search.values.clone());
            }
            return Some(());
        };

        let piece = &*self.fixed[index + 1];
        let is_last = index + 1 == self.slots.len();
        let first_end = if is_last { text.len().saturating_sub(piece.len()) } else { 0 };
        for end in first_end..=text.len() {
            let Some((written, after_slot)) = text.split_at_checked(end) else { continue };
            let Some(rest) = after_slot.strip_prefix(piece) else { continue };
            search.steps_left = search.steps_left.checked_sub(1)?;
            if let Some(value) = self.read_slot(slot, written) {
                search.values.push(value);
                self.match_slots(rest, search)?;
                search.values.pop();
            }
        }
        Some(())
    }

    /// The value that a slot of this type writes exactly so.
    fn read_slot(&self, slot: Type, written: &str) -> Option<Value> {
        if self.encodes {
            Value::parse_canonical(slot, &decode(written)?)
        } else {
            Value::parse_canonical(slot, written)
        }
    }
}

/// The state of [`Template::take_apart`].
struct Search {
    /// The values of the slots that are matched so far.
    values: Vec<Value>,
    found: Vec<Vec<Value>>,
    steps_left: u32,
}

/// RFC 3986's `unreserved`: what `ENCODE_FOR_URI` keeps.
pub fn is_uri_safe(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '-' | '.' | '_' | '~')
}

/// RFC 3987's `iunreserved`: what an R2RML template keeps.
pub fn is_iri_safe(c: char) -> bool {
    let code = u32::from(c);
    is_uri_safe(c)
        || matches!(code, 0xA0..=0xD7FF | 0xF900..=0xFDCF | 0xFDF0..=0xFFEF)
        || matches!(code, 0x1_0000..=0xD_FFFD | 0xE_1000..=0xE_FFFD) && code & 0xFFFF <= 0xFFFD
}

/// Appends a text, with each character that is not safe percent-encoded.
pub fn push_encoded(output: &mut String, text: &str, is_safe: fn(char) -> bool) {
    for c in text.chars() {
        if is_safe(c) {
            output.push(c);
        } else {
            for byte in c.encode_utf8(&mut [0; 4]).bytes() {
                let _ = write!(output, "%{byte:02X}");
            }
        }
    }
}

/// A text as an IRI template writes it: `a%20b` for `a b`.
pub fn iri_safe(text: &str) -> String {
    let mut encoded = String::new();
    push_encoded(&mut encoded, text, is_iri_safe);
    encoded
}

/// The text whose IRI-safe form is exactly this one.
fn decode(encoded: &str) -> Option<String> {
    let mut pieces = encoded.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (hex, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(hex, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    let text = String::from_utf8(bytes).ok()?;
    if iri_safe(&text) == encoded { Some(text) } else { None }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// `#` is an integer slot and `$` a text slot.
    pub fn iri(pattern: &str) -> Template {
        let slots = pattern.matches(['#', '$']).map(|slot| if slot == "#" { Type::Integer } else { Type::Text });
        Template::new(pattern.split(['#', '$']).map(Into::into).collect(), slots.collect(), true)
    }

    #[test]
    fn constants_come_apart_only_into_canonical_values() {
        assert_eq!(iri("/x/#").take_apart("/x/7"), Some(vec![vec![Value::Integer(7)]]));
        assert_eq!(iri("/x/#").take_apart("/x/07"), Some(vec![]));
        assert_eq!(iri("/x/$").take_apart("/x/a%20b"), Some(vec![vec![Value::text("a b")]]));
        assert_eq!(iri("/x/$").take_apart("/x/%41"), Some(vec![]));
        assert_eq!(iri("/x/$-$").take_apart("/x/a-b-c").unwrap().len(), 2);
    }
}
