//! The step `execute`: each statement that ran, and each piece of work that was done outside them.

use super::query::Describer;
use super::step::{Notation, OUTPUT_SIZE, Step, StepId};
use crate::backend::{Log, Operation};
use crate::diagnostic::count;
use std::fmt::Display;

/// What an output keeps free for its last line, which counts the operations that it has no room for.
const ROOM_FOR_THE_REST: usize = 100;

/// A formula can be very long, and the step `optimize` has all of it.
const MOST_CHARACTERS_OF_WORK: usize = 600;

const BEYOND_THE_SERVER: &str = "The server cannot compute exactly with these values, so the store does that.";

impl Describer<'_> {
    /// The notation `sql` is a script of the statements, with all else as comments. `text` lists the operations.
    pub fn execute(&self, answers: usize, log: &Log) -> Step {
        let size = count(answers, "answer");
        let summary = summary(&size, log);
        // Programs take the statement that a live database gets from the first output, in its released form.
        let [first, second] =
            if log.server.is_some() { [Notation::Text, Notation::Sql] } else { [Notation::Sql, Notation::Text] };
        let step = Step::new(StepId::Execute, size, summary);
        with_output(with_output(step, first, log), second, log)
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
        let part = if is_script { as_script(operation) + "\n\n" } else { as_text(operation) + "\n" };
        // A first operation that is too long by itself is cut.
        if shown > 0 && text.len() + part.len() + ROOM_FOR_THE_REST > OUTPUT_SIZE {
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
        output.truncated |= omitted > 0;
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
        Operation::OnServer { sql, rows, result, milliseconds } => {
            let statement = sql.trim_end().trim_end_matches(';');
            format!("{statement};\n-- {}{} from the server", heading(*result), rows_and_time(*rows, *milliseconds))
        }
        Operation::Outside { .. } | Operation::BeyondTheServer => comment(&as_text(operation)),
    }
}

fn as_text(operation: &Operation) -> String {
    match operation {
        Operation::Statement { sources, result, milliseconds, .. } => {
            format!("{result}: {} from {}", rows_and_time(result.rows, *milliseconds), one_line(&sources.join(" and ")))
        }
        Operation::OnServer { sql, rows, result, .. } => {
            format!("{}{} from the server for\n{sql}", heading(*result), count(*rows, "row"))
        }
        Operation::Outside { reason, work } => {
            format!("Outside GlueSQL, which {reason}: {}.", one_line(&shortened(work)))
        }
        Operation::BeyondTheServer => BEYOND_THE_SERVER.into(),
    }
}

/// Such as `result1: `, if later operations read the rows.
fn heading(result: Option<impl Display>) -> String {
    result.map_or(String::new(), |label| format!("{label}: "))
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

fn comment(text: &str) -> String {
    format!("-- {}", one_line(text))
}

/// A name or a constant of the user's may have a line break, which would end a comment, or another control character.
fn one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line
}
