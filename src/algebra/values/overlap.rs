//! What can be proved about the strings that templates give.
//!
//! A template with typed slots is a regular language. Walking two of them in step tells whether they share a string,
//! and whether a shared string always splits into the same slots.

use super::template::is_iri_safe;
use crate::algebra::{Template, Type};
use rustc_hash::FxHashSet;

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
