//! Collects the steps while they run.

use super::step::Step;
use crate::rewrite::{Event, Rewritten};
use crate::tmapping::Predicate;

/// What the steps of one query leave behind for an explanation. The default trace is off, and describes no step.
#[derive(Default)]
pub struct Trace {
    /// The steps so far, or `None` if the trace is off.
    pub steps: Option<Vec<Step>>,
    /// Each basic graph pattern after the step `ground`. Empty if the trace is off.
    pub ground: Vec<Rewritten>,
    /// What the step `rewrite` did, or `None` if that is not wanted.
    pub events: Option<Vec<Event>>,
    /// The classes and properties that unfolding asked for.
    pub used: Vec<Predicate>,
}

impl Trace {
    /// A trace that is on, and continues from these steps.
    pub fn after(steps: Vec<Step>) -> Self {
        Self { steps: Some(steps), events: Some(Vec::new()), ..Self::default() }
    }

    pub fn is_on(&self) -> bool {
        self.steps.is_some()
    }

    /// Adds a step that took this long. `describe` is called only if the trace is on.
    pub fn record(&mut self, milliseconds: f64, describe: impl FnOnce() -> Step) {
        if let Some(steps) = &mut self.steps {
            steps.push(Step { milliseconds, ..describe() });
        }
    }
}
