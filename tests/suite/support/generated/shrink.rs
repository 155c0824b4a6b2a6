//! Makes a failing case small. It changes one recorded choice at a time and generates the case again, and keeps the
//! change if the case prints shorter and still fails in the same way.

use super::choices::{Choice, Choices, Record};
use super::failure::{self, Failure};
use std::collections::HashSet;
use std::fmt::{self, Display};

/// How many smaller cases are checked at most.
pub const MOST_ATTEMPTS: usize = 600;

/// How many values are tried for one choice, from the lowest. Only a position in a file has many more.
const MOST_VALUES: usize = 20;

/// The smallest failing case that was found.
pub struct Shrunk<Case> {
    pub case: Case,
    /// The length of the case as the seed gave it.
    pub first_size: usize,
    seed: u64,
    attempts: usize,
    failure: Failure,
}

impl<Case: Display> Display for Shrunk<Case> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { case, first_size, seed, attempts, failure } = self;
        writeln!(f, "Seed {seed} fails. In {attempts} attempts its case of {first_size} bytes shrank to this:\n")?;
        writeln!(f, "{case}")?;
        write!(f, "It fails at {}:\n{}", failure.place, failure.message)
    }
}

/// Where a choice is in a record.
struct Address {
    /// The index of a part, of a part within that, and so on.
    parts: Vec<usize>,
    position: usize,
    is_cut: bool,
}

impl Record {
    /// The cuts come first and the outer parts before the inner ones, since they leave out the most.
    fn addresses(&self) -> Vec<Address> {
        let mut addresses = Vec::new();
        self.collect_addresses(&mut Vec::new(), &mut addresses);
        addresses.reverse();
        addresses.sort_by_key(|address| (!address.is_cut, address.parts.len()));
        addresses
    }

    fn collect_addresses(&self, parts: &mut Vec<usize>, addresses: &mut Vec<Address>) {
        for (position, choice) in self.choices.iter().enumerate() {
            addresses.push(Address { parts: parts.clone(), position, is_cut: choice.is_cut });
        }
        for (index, part) in self.parts.iter().enumerate() {
            parts.push(index);
            part.collect_addresses(parts, addresses);
            parts.pop();
        }
    }

    /// `None` if an earlier change has removed that choice.
    fn choice_at(&mut self, address: &Address) -> Option<&mut Choice> {
        let mut record = self;
        for &index in &address.parts {
            record = record.parts.get_mut(index)?;
        }
        record.choices.get_mut(address.position)
    }
}

struct Shrinker<Case, Generate, Check> {
    generate: Generate,
    check: Check,
    best: Shrunk<Case>,
    /// The choices and the size of the best case.
    record: Record,
    size: usize,
    /// The texts of the cases that have been checked.
    tried: HashSet<String>,
}

pub(super) fn shrink<Case: Display>(
    seed: u64,
    record: Record,
    failure: Failure,
    generate: impl Fn(&mut Choices) -> Case,
    check: impl FnMut(&Case),
) -> Shrunk<Case> {
    // A replay gives the same case, with the cuts that a seed does not record.
    let mut choices = Choices::replaying(record);
    let case = generate(&mut choices);
    let size = case.to_string().len();
    let best = Shrunk { case, first_size: size, seed, attempts: 0, failure };
    let mut shrinker = Shrinker { generate, check, best, record: choices.into_record(), size, tried: HashSet::new() };
    loop {
        let size_before = shrinker.size;
        for address in shrinker.record.addresses() {
            shrinker.vary(&address);
        }
        if shrinker.size == size_before {
            return shrinker.best;
        }
    }
}

impl<Case: Display, Generate: Fn(&mut Choices) -> Case, Check: FnMut(&Case)> Shrinker<Case, Generate, Check> {
    /// Tries the other values of one choice.
    fn vary(&mut self, address: &Address) {
        for index in 0..MOST_VALUES {
            let Some(&mut choice) = self.record.choice_at(address) else { return };
            if index >= choice.count || self.best.attempts == MOST_ATTEMPTS {
                return;
            }
            if index != choice.index {
                let mut changed = self.record.clone();
                changed.choice_at(address).unwrap().index = index;
                self.attempt(changed);
            }
        }
    }

    fn attempt(&mut self, record: Record) {
        let mut choices = Choices::replaying(record);
        let case = (self.generate)(&mut choices);
        let text = case.to_string();
        let size = text.len();
        if size >= self.size || self.tried.contains(&text) {
            return;
        }
        self.tried.insert(text);
        self.best.attempts += 1;

        if let Some(failure) = failure::catch(|| (self.check)(&case))
            && failure.place == self.best.failure.place
        {
            self.best.case = case;
            self.best.failure = failure;
            self.record = choices.into_record();
            self.size = size;
        }
    }
}
