//! The source of a generator's decisions. It records them, so that the shrinker can replay them with one changed.

use rand::prelude::*;
use std::ops::Range;

/// One decision: an index below `count`.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub index: usize,
    pub count: usize,
    /// Whether it only tells what to leave out. A seed always gives 0 for that, which leaves out nothing.
    pub is_cut: bool,
}

/// The decisions behind one part of a case, such as a row, a query or a subquery.
///
/// Each part has a record of its own. So where a change makes one part draw less, the next still gets its old values.
#[derive(Clone, Default)]
pub(super) struct Record {
    pub choices: Vec<Choice>,
    pub parts: Vec<Record>,
}

pub struct Choices {
    /// `None` in a replay.
    random: Option<StdRng>,
    /// What a replay follows in the current part. Past its end, each index is 0.
    replayed: Record,
    /// What the current part has drawn so far.
    record: Record,
}

impl Choices {
    pub(super) fn from_seed(seed: u64) -> Self {
        Self { random: Some(StdRng::seed_from_u64(seed)), replayed: Record::default(), record: Record::default() }
    }

    pub(super) fn replaying(replayed: Record) -> Self {
        Self { random: None, replayed, record: Record::default() }
    }

    pub(super) fn into_record(self) -> Record {
        self.record
    }

    /// An index below `count`, which `draw` gives unless this is a replay.
    fn index(&mut self, count: usize, draw: impl FnOnce(&mut StdRng) -> usize) -> usize {
        let index = match &mut self.random {
            Some(random) => draw(random),
            None => match self.replayed.choices.get(self.record.choices.len()) {
                Some(choice) => choice.index.min(count - 1),
                None => 0,
            },
        };
        self.record.choices.push(Choice { index, count, is_cut: false });
        index
    }

    fn cut(&mut self, count: usize) -> usize {
        let index = self.index(count, |_| 0);
        self.record.choices.last_mut().unwrap().is_cut = true;
        index
    }

    pub fn range(&mut self, range: Range<usize>) -> usize {
        range.start + self.index(range.len(), |random| random.random_range(0..range.len()))
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        // No replay may give what no seed can.
        let count = if probability > 0.0 { 2 } else { 1 };
        self.index(count, |random| random.random_bool(probability).into()) == 1
    }

    pub fn coin(&mut self) -> bool {
        self.index(2, |random| random.random::<bool>().into()) == 1
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.range(0..items.len())].clone()
    }

    pub fn pick_from<T>(&mut self, mut items: impl Iterator<Item = T> + Clone) -> T {
        let draw = |random: &mut StdRng| {
            let (index, _) = items.clone().enumerate().choose(random).unwrap();
            index
        };
        let index = self.index(items.clone().count(), draw);
        items.nth(index).unwrap()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        self.part(|choices| {
            for at in 1..items.len() {
                items.swap(at, choices.range(0..at + 1));
            }
        });
    }

    /// Draws a part with a record of its own.
    pub fn part<T>(&mut self, draw: impl FnOnce(&mut Self) -> T) -> T {
        let replayed = self.replayed.parts.get_mut(self.record.parts.len()).map(std::mem::take);
        let outer_replayed = std::mem::replace(&mut self.replayed, replayed.unwrap_or_default());
        let outer_record = std::mem::take(&mut self.record);

        let drawn = draw(self);

        self.replayed = outer_replayed;
        let inner_record = std::mem::replace(&mut self.record, outer_record);
        self.record.parts.push(inner_record);
        drawn
    }

    /// Draws a part that a seed always gives, and that the shrinker may leave out.
    pub fn optional<T>(&mut self, draw: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.part(|choices| if choices.cut(2) == 0 { Some(draw(choices)) } else { None })
    }

    /// Draws `count` parts, of which the shrinker may leave out any.
    pub fn several<T>(&mut self, count: usize, mut draw: impl FnMut(&mut Self) -> T) -> Vec<T> {
        self.part(|choices| (0..count).filter_map(|_| choices.optional(&mut draw)).collect())
    }

    /// All the items, of which the shrinker may leave out any. It tries halves before single items.
    pub fn some_of<T>(&mut self, mut items: Vec<T>) -> Vec<T> {
        let kept = self.optional(|choices| {
            // For a seed, the halves need no record: a replay keeps whatever has none.
            if items.len() < 2 || choices.random.is_some() {
                return items;
            }
            let second_half = items.split_off(items.len() / 2);
            let mut kept = choices.some_of(items);
            kept.extend(choices.some_of(second_half));
            kept
        });
        kept.unwrap_or_default()
    }

    /// `whole`, in whose place the shrinker may put one of its operands: `a` or `b` for `a UNION b`.
    pub fn or_just<T: Clone>(&mut self, whole: T, operands: &[T]) -> T {
        match self.part(|choices| choices.cut(1 + operands.len())) {
            0 => whole,
            index => operands[index - 1].clone(),
        }
    }
}
