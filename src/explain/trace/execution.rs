//! Describes the step `execute`.

use super::query::Describer;
use super::step::{Notation, Step, StepId};
use crate::backend::Log;
use crate::diagnostic::count;

impl Describer<'_> {
    pub fn execute(&self, answers: usize, log: &Log) -> Step {
        let size = count(answers, "answer");
        let formulas = log
            .formulas
            .iter()
            .map(|formula| format!("computed beside GlueSQL, which lacks it or could abort on it: {formula}"));
        let summary = match (log.server, count(log.operations, "operation")) {
            (None, operations) => format!("The embedded GlueSQL store finds {size} in {operations}."),
            (Some(server), _) if log.operations == 1 => format!("{server} finds {size} with one statement."),
            (Some(server), operations) => {
                format!(
                    "{server} runs the parts that it can express, and the embedded store the rest: {size} in {operations}."
                )
            }
        };
        Step::new(StepId::Execute, size, summary).lines(Notation::Text, log.lines.iter().cloned().chain(formulas))
    }
}
