//! Templates, and what can be proved about the strings that they give.
//!
//! A template with typed slots is a regular language. Walking two of them in step tells whether they share a string,
//! and whether a shared string always splits into the same slots.

use super::{Type, Value};
use rustc_hash::FxHashSet;
use std::fmt::Write;
use std::sync::Arc;

/// Fixed text around typed slots: there is one more fixed piece than there are slots.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Template {
    pub fixed: Vec<Arc<str>>,
    pub slots: Vec<Type>,
    /// Whether values are percent-encoded, as in an IRI template.
    pub encodes: bool,
    /// The text slots whose values never hold the character that follows them, as a CHECK guarantees.
    pub delimited: Vec<usize>,
}

/// How the strings of two templates relate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlap {
    Never,
    /// They give the same string exactly when their slots have the same lexical forms.
    SlotBySlot,
    /// Only the built strings tell.
    Unknown,
}

impl Template {
    pub fn new(fixed: Vec<Arc<str>>, slots: Vec<Type>, encodes: bool) -> Self {
        Self { fixed, slots, encodes, delimited: Vec::new() }
    }

    pub fn constant(text: impl Into<Arc<str>>) -> Self {
        Self::new(vec![text.into()], Vec::new(), false)
    }

    /// The lexical form of one value, and nothing else.
    pub fn value(ty: Type) -> Self {
        Self::new(vec!["".into(), "".into()], vec![ty], false)
    }

    pub fn is_value(&self) -> bool {
        !self.encodes && self.slots.len() == 1 && self.fixed.iter().all(|piece| piece.is_empty())
    }

    /// Whether a value of this type can hold a character that this template encodes.
    pub fn needs_encoding(&self, slot: Type) -> bool {
        self.encodes && matches!(slot, Type::Text | Type::Time | Type::Timestamp | Type::Instant)
    }

    /// The string for these values, or nothing if one is NULL.
    pub fn fill<'a>(&self, values: impl IntoIterator<Item = &'a Value>) -> Option<String> {
        let mut text = String::with_capacity(self.fixed.iter().map(|piece| piece.len() + 8).sum());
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

    /// Every list of values that gives this string, or nothing if there are too many to list.
    pub fn take_apart(&self, text: &str) -> Option<Vec<Vec<Value>>> {
        let (mut found, mut steps) = (Vec::new(), 2_000);
        if let Some(rest) = text.strip_prefix(&*self.fixed[0]) {
            self.match_slots(rest, &mut Vec::new(), &mut found, &mut steps)?;
        }
        (found.len() <= 8).then_some(found)
    }

    fn match_slots(
        &self,
        text: &str,
        values: &mut Vec<Value>,
        found: &mut Vec<Vec<Value>>,
        steps: &mut u32,
    ) -> Option<()> {
        let Some(&slot) = self.slots.get(values.len()) else {
            found.extend(text.is_empty().then(|| values.clone()));
            return Some(());
        };
        let piece = &*self.fixed[values.len() + 1];
        let is_last = values.len() + 1 == self.slots.len();
        let first_end = if is_last { text.len().saturating_sub(piece.len()) } else { 0 };
        for end in (first_end..=text.len()).filter(|&end| text.is_char_boundary(end)) {
            let Some(rest) = text[end..].strip_prefix(piece) else { continue };
            *steps = steps.checked_sub(1)?;
            let lexical = if self.encodes { decode(&text[..end]) } else { Some(text[..end].to_owned()) };
            if let Some(value) = lexical.and_then(|lexical| Value::parse_canonical(slot, &lexical)) {
                values.push(value);
                self.match_slots(rest, values, found, steps)?;
                values.pop();
            }
        }
        Some(())
    }

    pub fn overlap(&self, other: &Self) -> Overlap {
        let (mine, theirs) = (&self.fixed[0], &other.fixed[0]);
        let (my_end, their_end) = (&self.fixed[self.slots.len()], &other.fixed[other.slots.len()]);
        if !mine.starts_with(&**theirs) && !theirs.starts_with(&**mine)
            || !my_end.ends_with(&**their_end) && !their_end.ends_with(&**my_end)
        {
            return Overlap::Never;
        }
        // Numbers and dates have no letters, so between templates of those the letters of the fixed parts decide.
        let has_no_letters = |slot: &Type| matches!(slot, Type::Integer | Type::Decimal | Type::Date);
        if self.slots.iter().chain(&other.slots).all(has_no_letters) && !self.letters().eq(other.letters()) {
            return Overlap::Never;
        }
        let skip = mine.chars().count().min(theirs.chars().count());
        let same_text = self.fixed == other.fixed && (self.encodes == other.encodes || self.slots.is_empty());
        match walk_in_step(&self.steps(skip), &other.steps(skip)) {
            Overlap::SlotBySlot if !same_text => Overlap::Unknown,
            overlap => overlap,
        }
    }

    /// From the end, where templates differ soonest.
    fn letters(&self) -> impl Iterator<Item = u8> {
        self.fixed.iter().rev().flat_map(|piece| piece.bytes().rev()).filter(u8::is_ascii_alphabetic)
    }

    /// The template as a pattern, without its first `skip` characters.
    fn steps(&self, skip: usize) -> Vec<Step> {
        let mut steps = Vec::new();
        for (index, piece) in self.fixed.iter().enumerate() {
            let characters = piece.chars().skip(if index == 0 { skip } else { 0 });
            steps.extend(characters.map(|c| Step { accepts: Class::Only(c), times: Times::Once, part: 2 * index }));
            let Some(&slot) = self.slots.get(index) else { break };
            let mut push = |accepts, times| steps.push(Step { accepts, times, part: 2 * index + 1 });
            match slot {
                Type::Integer | Type::Decimal => {
                    push(Class::Only('-'), Times::Optional);
                    push(Class::DigitOr(""), Times::Once);
                    push(Class::DigitOr(if slot == Type::Decimal { "." } else { "" }), Times::Any);
                }
                Type::Date => "0000-00-00"
                    .chars()
                    .for_each(|c| push(if c == '-' { Class::Only(c) } else { Class::DigitOr("") }, Times::Once)),
                Type::Uuid => (0..36).for_each(|_| push(Class::DigitOr("abcdef-"), Times::Once)),
                Type::Text => {
                    let except = self.fixed[index + 1].chars().next().filter(|_| self.delimited.contains(&index));
                    push(Class::Text { is_encoded: self.encodes, except }, Times::Any)
                }
                Type::Boolean => push(Class::DigitOr("truefals"), Times::Any),
                _ => push(Class::DigitOr("ABCDEFINTZa.-:%"), Times::Any),
            }
        }
        steps
    }
}

#[derive(Clone, Copy)]
enum Class {
    Only(char),
    DigitOr(&'static str),
    Text { is_encoded: bool, except: Option<char> },
}

impl Class {
    fn meets(self, other: Self) -> bool {
        match (self, other) {
            (Self::Only(c), class) | (class, Self::Only(c)) => match class {
                Self::Only(only) => c == only,
                Self::DigitOr(others) => c.is_ascii_digit() || others.contains(c),
                Self::Text { is_encoded, except } => except != Some(c) && (!is_encoded || c == '%' || is_iri_safe(c)),
            },
            // Every other class holds the digits.
            _ => true,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Times {
    Once,
    Optional,
    Any,
}

struct Step {
    accepts: Class,
    times: Times,
    /// The fixed piece or slot that this step belongs to.
    part: usize,
}

/// Searches the product of two patterns. A walk has `diverged` once it gives one character to different parts.
fn walk_in_step(left: &[Step], right: &[Step]) -> Overlap {
    let mut seen = FxHashSet::with_capacity_and_hasher(left.len() + right.len(), Default::default());
    let mut open = vec![(0, 0, false)];
    let mut overlap = Overlap::Never;
    while let Some(state @ (i, j, diverged)) = open.pop() {
        if !seen.insert(state) {
            continue;
        }
        let (a, b) = (left.get(i), right.get(j));
        match (a, b) {
            (None, None) if diverged => return Overlap::Unknown,
            (None, None) => overlap = Overlap::SlotBySlot,
            (Some(a), Some(b)) if a.accepts.meets(b.accepts) => {
                let next = |at, step: &Step| at + usize::from(step.times != Times::Any);
                open.push((next(i, a), next(j, b), diverged || a.part != b.part));
            }
            _ => {}
        }
        open.extend(a.filter(|a| a.times != Times::Once).map(|_| (i + 1, j, diverged)));
        open.extend(b.filter(|b| b.times != Times::Once).map(|_| (i, j + 1, diverged)));
    }
    overlap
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
    (iri_safe(&text) == encoded).then_some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `#` is an integer slot and `$` a text slot.
    fn iri(pattern: &str) -> Template {
        let slots = pattern.matches(['#', '$']).map(|slot| if slot == "#" { Type::Integer } else { Type::Text });
        Template::new(pattern.split(['#', '$']).map(Into::into).collect(), slots.collect(), true)
    }

    #[test]
    fn overlap_follows_separators_and_types() {
        for (a, b, expected) in [
            ("Department#.University#", "Department#.University#", Overlap::SlotBySlot),
            ("Department$.University$", "Department$.University$", Overlap::Unknown),
            ("/x/$/$", "/x/$/$", Overlap::SlotBySlot),
            ("/x/#-#", "/x/#-#", Overlap::SlotBySlot),
            ("/x/##", "/x/##", Overlap::Unknown),
            ("/x/#", "/x/$", Overlap::SlotBySlot),
            ("/x/a#", "/x/$", Overlap::Unknown),
            ("/x/a#", "/x/#", Overlap::Never),
            ("/x/$", "/x/$/y/$", Overlap::Never),
            ("/x/#", "/y/#", Overlap::Never),
        ] {
            assert_eq!(iri(a).overlap(&iri(b)), expected, "{a} and {b}");
        }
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
