//! What can be proved about the strings that templates give.
//!
//! A template with typed slots is a regular language. Walking two of them in step tells whether they share a string,
//! and whether a shared string always splits into the same slots.

use super::template::{Template, is_iri_safe};
use super::types::Type;
use rustc_hash::FxHashSet;

/// How the strings of two templates relate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlap {
    /// They share no string, as `/student/{id}` and `/course/{id}`.
    Never,
    /// They give the same string exactly when their slots have the same lexical forms.
    SlotBySlot,
    /// Only the built strings tell. `{a}{b}` gives `123` from 1 and 23, and from 12 and 3.
    Unknown,
}

impl Template {
    pub fn overlap(&self, other: &Self) -> Overlap {
        if self.differs_at_an_end(other) || self.differs_in_letters(other) {
            return Overlap::Never;
        }
        let common_start = self.fixed[0].chars().count().min(other.fixed[0].chars().count());
        let encode_alike = self.encodes == other.encodes || self.slots.is_empty();
        let has_same_text = self.fixed == other.fixed && encode_alike;
        match walk_in_step(&self.steps(common_start), &other.steps(common_start)) {
            Overlap::SlotBySlot if !has_same_text => Overlap::Unknown,
            overlap => overlap,
        }
    }

    /// Whether the first fixed pieces contradict each other, or the last ones do.
    fn differs_at_an_end(&self, other: &Self) -> bool {
        let start = &*self.fixed[0];
        let other_start = &*other.fixed[0];
        if !start.starts_with(other_start) && !other_start.starts_with(start) {
            return true;
        }
        let end = &*self.fixed[self.slots.len()];
        let other_end = &*other.fixed[other.slots.len()];
        !end.ends_with(other_end) && !other_end.ends_with(end)
    }

    /// Numbers and dates have no letters, so between templates of those the letters of the fixed parts decide.
    fn differs_in_letters(&self, other: &Self) -> bool {
        let has_no_letters = |slot: &Type| matches!(slot, Type::Integer | Type::Decimal | Type::Date);
        self.slots.iter().chain(&other.slots).all(has_no_letters) && !self.letters().eq(other.letters())
    }

    /// The letters of the fixed pieces, from the end, where templates differ soonest.
    fn letters(&self) -> impl Iterator<Item = u8> {
        self.fixed.iter().rev().flat_map(|piece| piece.bytes().rev()).filter(u8::is_ascii_alphabetic)
    }

    /// The template as a pattern, without its first `skip` characters.
    fn steps(&self, skip: usize) -> Vec<Step> {
        let mut steps = Vec::new();
        for (index, piece) in self.fixed.iter().enumerate() {
            let skipped = if index == 0 { skip } else { 0 };
            let step = |character| Step { accepts: Class::Only(character), times: Times::Once, part: 2 * index };
            steps.extend(piece.chars().skip(skipped).map(step));
            if index < self.slots.len() {
                self.push_steps_of_slot(index, &mut steps);
            }
        }
        steps
    }

    /// Adds a pattern that matches at least the canonical forms of the slot's type.
    fn push_steps_of_slot(&self, index: usize, steps: &mut Vec<Step>) {
        let mut push = |accepts, times| steps.push(Step { accepts, times, part: 2 * index + 1 });
        let slot = self.slots[index];
        match slot {
            Type::Integer | Type::Decimal => {
                let point = if slot == Type::Decimal { "." } else { "" };
                push(Class::Only('-'), Times::Optional);
                push(Class::DigitOr(""), Times::Once);
                push(Class::DigitOr(point), Times::Any);
            }
            Type::Date => {
                for character in "0000-00-00".chars() {
                    let class = if character == '-' { Class::Only('-') } else { Class::DigitOr("") };
                    push(class, Times::Once);
                }
            }
            Type::Uuid => {
                for _ in 0..uuid::fmt::Hyphenated::LENGTH {
                    push(Class::DigitOr("abcdef-"), Times::Once);
                }
            }
            Type::Text => {
                let except = if self.delimited.contains(&index) { self.fixed[index + 1].chars().next() } else { None };
                push(Class::Text { is_encoded: self.encodes, except }, Times::Any);
            }
            Type::Boolean => push(Class::DigitOr("truefals"), Times::Any),
            Type::Float | Type::Double | Type::Time | Type::Timestamp | Type::Instant | Type::Binary | Type::Term => {
                push(Class::DigitOr("ABCDEFINTZa.-:%"), Times::Any);
            }
        }
    }
}

/// The characters that a step of a pattern accepts.
#[derive(Clone, Copy)]
enum Class {
    Only(char),
    DigitOr(&'static str),
    Text { is_encoded: bool, except: Option<char> },
}

impl Class {
    /// Whether some character is in both classes.
    fn meets(self, other: Self) -> bool {
        match (self, other) {
            (Self::Only(character), class) | (class, Self::Only(character)) => class.contains(character),
            // Both classes hold the digits.
            (Self::DigitOr(_) | Self::Text { .. }, Self::DigitOr(_) | Self::Text { .. }) => true,
        }
    }

    fn contains(self, character: char) -> bool {
        match self {
            Self::Only(only) => character == only,
            Self::DigitOr(others) => character.is_ascii_digit() || others.contains(character),
            Self::Text { except, .. } if except == Some(character) => false,
            Self::Text { is_encoded, .. } => !is_encoded || character == '%' || is_iri_safe(character),
        }
    }
}

/// How often a step of a pattern matches: once, as with `?`, or as with `*`.
#[derive(Clone, Copy, PartialEq)]
enum Times {
    Once,
    Optional,
    Any,
}

/// One element of a pattern, such as `[0-9]*`.
struct Step {
    accepts: Class,
    times: Times,
    /// The fixed piece or slot that this step belongs to.
    part: usize,
}

/// A point that a walk over one string reaches in two patterns.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Walk {
    left: usize,
    right: usize,
    /// Whether the patterns have given one character to different parts.
    diverged: bool,
}

impl Step {
    /// Where a pattern goes on when this step, which stands at `at`, has taken a character.
    fn next(&self, at: usize) -> usize {
        if self.times == Times::Any { at } else { at + 1 }
    }

    fn may_be_skipped(&self) -> bool {
        self.times != Times::Once
    }
}

/// Searches the product of two patterns for the strings that both match.
fn walk_in_step(left: &[Step], right: &[Step]) -> Overlap {
    let mut seen = FxHashSet::with_capacity_and_hasher(left.len() + right.len(), Default::default());
    let mut pending = vec![Walk { left: 0, right: 0, diverged: false }];
    let mut overlap = Overlap::Never;
    while let Some(walk) = pending.pop() {
        if !seen.insert(walk) {
            continue;
        }
        let left_step = left.get(walk.left);
        let right_step = right.get(walk.right);
        match (left_step, right_step) {
            (None, None) if walk.diverged => return Overlap::Unknown,
            (None, None) => overlap = Overlap::SlotBySlot,
            (Some(a), Some(b)) if a.accepts.meets(b.accepts) => {
                let diverged = walk.diverged || a.part != b.part;
                pending.push(Walk { left: a.next(walk.left), right: b.next(walk.right), diverged });
            }
            _ => {}
        }
        if left_step.is_some_and(Step::may_be_skipped) {
            pending.push(Walk { left: walk.left + 1, ..walk });
        }
        if right_step.is_some_and(Step::may_be_skipped) {
            pending.push(Walk { right: walk.right + 1, ..walk });
        }
    }
    overlap
}

#[cfg(test)]
mod tests {
    use super::Overlap;
    use crate::algebra::values::template::tests::iri;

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
}
