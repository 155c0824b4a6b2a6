//! What is allowed in a mapping, but probably not what its author means.

mod keys;
mod linter;
mod terms;
mod vocabulary;

pub use linter::Linter;
pub use vocabulary::DeclaredNames;

use crate::diagnostic::Diagnostic;
use rustc_hash::FxHashSet;

impl Linter<'_> {
    /// Runs all checks, and gives each problem once, at its first place.
    /// `may_be_mapped` tells of a name whether a mapping that was left out for an error could have it.
    pub fn problems(&self, declared: &DeclaredNames, may_be_mapped: &dyn Fn(&str) -> bool) -> Vec<Diagnostic> {
        let found = [self.terms(), self.keys(), self.equalities(), self.vocabulary(declared, may_be_mapped)];
        let mut messages = FxHashSet::default();
        let mut problems = Vec::new();
        for problem in found.into_iter().flatten() {
            let is_new = messages.insert(problem.message.clone());
            if is_new {
                problems.push(problem);
            }
        }
        problems
    }
}
