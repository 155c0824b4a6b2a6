//! Collects the steps while they run.

use super::Step;
use crate::rewrite::{Event, Rewritten};
use crate::tmapping::Predicate;

/// Collects steps, or does nothing but their work.
#[derive(Default)]
pub struct Trace {
    pub steps: Option<Vec<Step>>,
    pub ground: Vec<Rewritten>,
    /// Present if those of the rewriting are wanted.
    pub events: Option<Vec<Event>>,
    /// The classes and properties that unfolding asked for.
    pub used: Vec<Predicate>,
}

impl Trace {
    pub fn after(steps: Vec<Step>) -> Self {
        Self { steps: Some(steps), events: Some(Vec::new()), ..Self::default() }
    }

    pub fn is_on(&self) -> bool {
        self.steps.is_some()
    }

    pub fn record(&mut self, milliseconds: f64, describe: impl FnOnce() -> Step) {
        if let Some(steps) = &mut self.steps {
            steps.push(Step { milliseconds, ..describe() });
        }
    }
}
