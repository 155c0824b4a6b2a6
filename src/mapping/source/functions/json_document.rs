//! JSON as the text in which it is written. Servers show a number's digits and a repeated key, which a parsed value loses.

use crate::algebra::{Type, Value};
use crate::database::parse_input;
use serde::de::IgnoredAny;

/// A document that is nested deeper is refused. MariaDB reads no deeper one.
const MOST_DEPTH: usize = 31;
/// A number with a larger exponent is not written out.
const MOST_EXPONENT: u16 = 400;

/// A valid JSON value, without the spaces around it, such as `[1.50, "a"]`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Json<'a>(&'a str);

#[derive(Clone, Copy, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Kind {
    Null,
    Boolean,
    Number,
    String,
    Array,
    Object,
}

/// How a server writes a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// Without spaces, as SQLite does.
    Compact,
    /// With a space after each comma and colon, as MariaDB does.
    Spaced,
    /// As PostgreSQL's `jsonb`: spaced, with each key once and short keys first, and without needless escapes or exponents.
    Normalized,
}

/// A key of an object, and its value.
pub struct Member<'a> {
    pub key: Json<'a>,
    pub value: Json<'a>,
}

impl<'a> Json<'a> {
    /// `None` if the text is no JSON, or if servers differ on it: for its depth, `\u0000` or half a surrogate pair.
    pub fn parse(text: &'a str) -> Option<Self> {
        let (json, rest) = Self::first(text)?;
        if trim_start(rest).is_empty() && json.is_plain(MOST_DEPTH) { Some(json) } else { None }
    }

    /// The value that a text starts with, and the rest.
    fn first(text: &'a str) -> Option<(Self, &'a str)> {
        let text = trim_start(text);
        let mut values = serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>();
        values.next()?.ok()?;
        let (json, rest) = text.split_at_checked(values.byte_offset())?;
        Some((Self(json), rest))
    }

    fn is_plain(self, depth: usize) -> bool {
        let may_be_deep = self.0.bytes().filter(|byte| matches!(byte, b'[' | b'{')).count() > depth;
        if !may_be_deep && !self.0.contains("\\u") {
            return true;
        }
        match self.kind() {
            Kind::Array | Kind::Object => depth > 0 && self.parts().iter().all(|part| part.is_plain(depth - 1)),
            Kind::String => self.string().is_some_and(|text| !text.contains('\0')),
            Kind::Null | Kind::Boolean | Kind::Number => true,
        }
    }

    pub fn written(self) -> &'a str {
        self.0
    }

    pub fn kind(self) -> Kind {
        match self.0.bytes().next() {
            Some(b'n') => Kind::Null,
            Some(b't' | b'f') => Kind::Boolean,
            Some(b'"') => Kind::String,
            Some(b'[') => Kind::Array,
            Some(b'{') => Kind::Object,
            _ => Kind::Number,
        }
    }

    /// The characters of a string. `None` for any other value.
    pub fn string(self) -> Option<String> {
        serde_json::from_str(self.0).ok()
    }

    /// The elements of an array, or the keys and values of an object in turn.
    fn parts(self) -> Vec<Self> {
        let mut parts = Vec::new();
        // One bracket, comma or colon stands before each part.
        let mut rest = self.0;
        while let Some((part, after)) = trim_start(rest).get(1..).and_then(Self::first) {
            parts.push(part);
            rest = after;
        }
        parts
    }

    /// Empty for what is no array.
    pub fn elements(self) -> Vec<Self> {
        if self.kind() == Kind::Array { self.parts() } else { Vec::new() }
    }

    /// Empty for what is no object.
    pub fn members(self) -> Vec<Member<'a>> {
        if self.kind() != Kind::Object {
            return Vec::new();
        }
        self.parts().chunks_exact(2).map(|pair| Member { key: pair[0], value: pair[1] }).collect()
    }

    /// The members that have this key, in their order.
    pub fn members_named(self, key: &str) -> Vec<Member<'a>> {
        let mut members = self.members();
        members.retain(|member| member.key.string().as_deref() == Some(key));
        members
    }

    /// Counts from 0, or from the end if the index is negative.
    pub fn element(self, index: i64) -> Option<Self> {
        let elements = self.elements();
        let index = if index < 0 { index + elements.len() as i64 } else { index };
        elements.get(usize::try_from(index).ok()?).copied()
    }

    /// `None` if a number is too long to write out.
    pub fn print(self, layout: Layout) -> Option<String> {
        let space = if layout == Layout::Compact { "" } else { " " };
        let mut parts = Vec::new();
        match self.kind() {
            Kind::Array => {
                for element in self.elements() {
                    parts.push(element.print(layout)?);
                }
                Some(format!("[{}]", parts.join(&format!(",{space}"))))
            }
            Kind::Object => {
                let members = if layout == Layout::Normalized { self.sorted_members() } else { self.members() };
                for Member { key, value } in members {
                    parts.push(format!("{}:{space}{}", key.print(layout)?, value.print(layout)?));
                }
                Some(format!("{{{}}}", parts.join(&format!(",{space}"))))
            }
            Kind::String if layout == Layout::Normalized => serde_json::to_string(&self.string()?).ok(),
            Kind::Number if layout == Layout::Normalized => without_exponent(self.0),
            Kind::Null | Kind::Boolean | Kind::Number | Kind::String => Some(self.0.to_owned()),
        }
    }

    /// The last member for each key, ordered by the length of the key and then by its bytes.
    pub fn sorted_members(self) -> Vec<Member<'a>> {
        let mut keys: Vec<(usize, String)> = Vec::new();
        let mut sorted = Vec::new();
        for member in self.members() {
            let text = member.key.string().unwrap_or_default();
            let key = (text.len(), text);
            match keys.binary_search(&key) {
                Ok(at) => sorted[at] = member,
                Err(at) => {
                    keys.insert(at, key);
                    sorted.insert(at, member);
                }
            }
        }
        sorted
    }

    /// Whether each number in it is written as a 64-bit integer or a double prints itself, and so comes back from one.
    pub fn has_plain_numbers(self) -> bool {
        match self.kind() {
            Kind::Array | Kind::Object => self.parts().into_iter().all(Self::has_plain_numbers),
            Kind::Number if self.0.contains('.') => {
                let is_short = self.0.len() <= 16 && !self.0.contains(['e', 'E']) && !self.0.contains("0.000");
                is_short
                    && self.0 != "-0.0"
                    && self.0.parse::<f64>().is_ok_and(|number| format!("{number:?}") == self.0)
            }
            Kind::Number => self.0.parse::<i64>().is_ok_and(|number| number.to_string() == self.0),
            Kind::Null | Kind::Boolean | Kind::String => true,
        }
    }
}

fn trim_start(text: &str) -> &str {
    text.trim_start_matches([' ', '\t', '\n', '\r'])
}

/// A number with as many places as it is written with: `1.50` stays, and `1.0e-2` is `0.010`.
fn without_exponent(number: &str) -> Option<String> {
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let exponent: i16 = exponent.parse().ok()?;
    if exponent.unsigned_abs() > MOST_EXPONENT {
        return None;
    }
    let written_places = mantissa.split_once('.').map_or(0, |(_, places)| places.len());
    let places = written_places.saturating_add_signed(-isize::from(exponent));
    let value: Value = parse_input(Type::Decimal, number)?;
    let digits = value.to_string();
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    if places == 0 {
        return Some(whole.to_owned());
    }
    Some(format!("{whole}.{fraction}{}", "0".repeat(places.saturating_sub(fraction.len()))))
}
