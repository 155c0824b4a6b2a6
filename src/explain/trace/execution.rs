//! The step `execute`: each statement that ran, and each piece of work that was done outside them.

use super::query::Describer;
use super::step::{Notation, OUTPUT_SIZE, Step, StepId};
use crate::backend::{Log, Operation};
use crate::diagnostic::count;

/// What an output keeps free for its last line, which counts the operations that it has no room for.
const ROOM_FOR_THE_REST: usize = 100;

/// A formula can be very long, and the step `optimize` has all of it.
const MOST_CHARACTERS_OF_WORK: usize = 600;

const BEYOND_THE_SERVER: &str = "The server cannot compute exactly with these values, so the store does that.";

impl Describer<'_> {
    /// The step's first output is a script of the statements, with all else as comments. Its second has a line for each operation.
    pub fn execute(&self, answers: usize, log: &Log) -> Step {
        let size = count(answers, "answer");
        let summary = summary(&size, log);
        let mut step = Step::new(StepId::Execute, size, summary);
        step = with_output(step, Notation::Sql, log);
        with_output(step, Notation::Text, log)
    }
}

fn summary(answers: &str, log: &Log) -> String {
    let statements = count(log.statements, "statement");
    let operations = log.operations.len() + log.omitted;
    match log.server {
        None if log.statements == 0 => format!("The embedded GlueSQL store has no table to read for {answers}."),
        None => format!("The embedded GlueSQL store finds {answers} with {statements}."),
        Some(server) if operations == 1 => format!("{server} finds {answers} with one statement."),
        Some(server) => format!(
            "{server} runs the parts that it can express, and the embedded store the rest: {answers} in {}.",
            count(operations, "operation")
        ),
    }
}

/// Adds as many whole operations as an output has room for.
fn with_output(step: Step, notation: Notation, log: &Log) -> Step {
    let is_script = notation == Notation::Sql;
    let mut text = String::new();
    let mut shown = 0;
    for operation in &log.operations {
        let part = if is_script { as_script(operation) + "\n\n" } else { as_line(operation) + "\n" };
        if text.len() + part.len() + ROOM_FOR_THE_REST > OUTPUT_SIZE {
            break;
        }
        text += &part;
        shown += 1;
    }

    let omitted = log.operations.len() - shown + log.omitted;
    if omitted > 0 {
        let rest = format!("… and {}", count(omitted, "more operation"));
        text += &if is_script { comment(&rest) } else { rest };
    }
    let mut step = step.output(notation, text);
    if let Some(output) = step.outputs.last_mut() {
        output.truncated = omitted > 0;
    }
    step
}

fn as_script(operation: &Operation) -> String {
    match operation {
        Operation::Statement { notes, sql, result, milliseconds, .. } => {
            let mut lines: Vec<String> = notes.iter().map(|sentence| comment(sentence)).collect();
            lines.push(format!("{sql};"));
            lines.push(format!("-- {result}: {}", rows_and_time(result.rows, *milliseconds)));
            lines.join("\n")
        }
        Operation::OnServer { sql, .. } => {
            format!("{};\n-- {}", sql.trim_end().trim_end_matches(';'), as_line(operation))
        }
        Operation::Outside { .. } | Operation::BeyondTheServer => comment(&as_line(operation)),
    }
}

fn as_line(operation: &Operation) -> String {
    match operation {
        Operation::Statement { sources, result, milliseconds, .. } => {
            format!("{result}: {} from {}", rows_and_time(result.rows, *milliseconds), sources.join(" and "))
        }
        Operation::OnServer { rows, result: Some(result), milliseconds, .. } => {
            format!("{result}: {} from the server", rows_and_time(*rows, *milliseconds))
        }
        Operation::OnServer { rows, result: None, milliseconds, .. } => {
            format!("{} from the server", rows_and_time(*rows, *milliseconds))
        }
        Operation::Outside { reason, work } => format!("Outside GlueSQL, which {reason}: {}.", shortened(work)),
        Operation::BeyondTheServer => BEYOND_THE_SERVER.into(),
    }
}

fn rows_and_time(rows: usize, milliseconds: f64) -> String {
    format!("{} in {milliseconds:.2} ms", count(rows, "row"))
}

fn shortened(work: &str) -> String {
    match work.char_indices().nth(MOST_CHARACTERS_OF_WORK) {
        Some((end, _)) => format!("{} …", &work[..end]),
        None => work.to_owned(),
    }
}

/// One line. A name or a constant of the user's may have a line break, which would end the comment.
fn comment(text: &str) -> String {
    format!("-- {}", text.replace('\n', "\\n").replace('\r', "\\r"))
}
