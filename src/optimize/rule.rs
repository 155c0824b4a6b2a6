//! What a rule of the optimiser is, and what it may know beside the plan.

use crate::algebra::{Plan, Printer, Variables};
use crate::diagnostic::Prefixes;

/// How many branches the rules may add to one plan by distributing joins over unions.
const BRANCH_BUDGET: usize = 600;

/// A *rule* of the optimiser, which rewrites one operator. Its result has the same variables, and the same rows as far
/// as [`Duplicates`] count. The mapping's rules are another thing, which give triples.
pub struct Rule {
    /// The name that a trace shows, and by which a user switches the rule off.
    pub name: &'static str,
    pub explanation: &'static str,
    /// Whether it is tried before the operator's inputs are optimised too. That suits rules that discard inputs.
    pub is_eager: bool,
    /// Rewrites the top operator of a plan. `None` if the rule does not apply there.
    pub apply: fn(&Plan, &mut Context) -> Option<Plan>,
}

/// Groups of rules that are applied together until none fires.
pub type Stage = &'static [&'static [&'static Rule]];

/// Whether it matters how often a row appears. Below a DISTINCT, for example, it does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Duplicates {
    Count,
    Ignored,
}

/// What a rule knows beside the plan.
pub struct Context<'a> {
    pub names: &'a mut Variables,
    /// Whether duplicates count at the operator that the rule is tried on.
    pub duplicates: Duplicates,
    /// How many more branches distributing joins over unions may add.
    pub branch_budget: usize,
    /// The prefixes that reasons are written with. `None` unless there is a trace.
    prefixes: Option<&'a Prefixes>,
    reason: String,
}

impl<'a> Context<'a> {
    pub fn new(names: &'a mut Variables, prefixes: Option<&'a Prefixes>) -> Self {
        Self { names, duplicates: Duplicates::Count, branch_budget: BRANCH_BUDGET, prefixes, reason: String::new() }
    }

    /// Says why the rule fires. The reason is written only for a trace.
    pub fn because(&mut self, reason: impl FnOnce(&Printer) -> String) {
        if let Some(prefixes) = self.prefixes {
            self.reason = reason(&Printer::new(self.names, prefixes));
        }
    }

    /// The reason that the last rule gave. `None` unless there is a trace.
    pub fn take_reason(&mut self) -> Option<String> {
        if self.prefixes.is_some() { Some(std::mem::take(&mut self.reason)) } else { None }
    }

    /// Whether the plan is read as a set, so that a rule may add or drop duplicates.
    pub fn is_set(&self) -> bool {
        self.duplicates == Duplicates::Ignored
    }
}
