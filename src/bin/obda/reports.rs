//! The commands `explain` and `validate`, which print a report for people or for programs.

use crate::arguments::{InputFlags, QueryFlags, Report};
use crate::inputs::LoadedQuery;
use crate::outcome::Outcome;
use crate::output::{print, print_json, write};
use crate::terminal::{self, is_advice};
use obda_playground::{Answers, Diagnostic, Emptiness, Explanation, Severity, StepId, Validation, Violation};
use std::io::Write;
use std::num::NonZeroUsize;

/// The JSON that `explain` prints.
#[derive(serde::Serialize)]
#[serde(rename_all = "camelCase")]
struct WithEmptiness<'a> {
    #[serde(flatten)]
    explanation: &'a Explanation,
    #[serde(skip_serializing_if = "Option::is_none")]
    why_empty: Option<Emptiness>,
}

/// Explains one answer, which is counted from 1.
pub fn explain_answer(flags: &QueryFlags, format: Report, row: NonZeroUsize) -> Outcome {
    let LoadedQuery { query, engine, options } = flags.load()?;
    let provenance = engine.why_answer(query, row.get() - 1, &options)?;
    match format {
        Report::Json => print_json(&provenance),
        Report::Text => print(None, &provenance.to_string()),
    }
}

/// Shows all steps, or only one in full, and why there are no answers if there are none.
pub fn explain_steps(flags: &QueryFlags, format: Report, only: Option<StepId>) -> Outcome {
    let LoadedQuery { query, engine, options } = flags.load()?;
    let mut explanation = engine.explain(query.clone(), &options);
    if let Some(id) = only {
        explanation.steps.retain(|step| step.id == id);
    }

    let shows_execution = matches!(only, None | Some(StepId::Execute));
    let has_no_answers = explanation.answers.as_ref().is_some_and(is_empty);
    let why_empty = if shows_execution && has_no_answers { engine.why_empty(query, &options)? } else { None };

    match format {
        Report::Json => print_json(&WithEmptiness { explanation: &explanation, why_empty })?,
        Report::Text => write(None, |output| {
            for step in &explanation.steps {
                match only {
                    Some(_) => writeln!(output, "{step:#}")?,
                    None => writeln!(output, "{step}")?,
                }
            }
            if let Some(why) = why_empty {
                write!(output, "── why there are no answers ──\n{why}")?;
            }
            Ok(())
        })?,
    }
    report_or_fail(&explanation.diagnostics)
}

fn is_empty(answers: &Answers) -> bool {
    answers.rows().is_empty() || answers.boolean() == Some(false)
}

/// Prints the diagnostics, or fails with all of them if one is an error.
fn report_or_fail(diagnostics: &[Diagnostic]) -> Outcome {
    let messages: Vec<String> = diagnostics.iter().map(Diagnostic::to_string).collect();
    let text = messages.join("\n\n");
    if diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
        return Err(text.into());
    }
    for line in text.lines() {
        terminal::say(line);
    }
    Ok(())
}

pub fn validate(inputs: &InputFlags, format: Report) -> Outcome {
    let loaded = inputs.load_quietly();
    // A program gets JSON even if the inputs are refused.
    if format == Report::Json
        && let Err(error) = &loaded
        && let Some(refusal) = error.downcast_ref::<obda_playground::Error>()
    {
        print_json(&serde_json::json!({ "diagnostics": refusal.diagnostics() }))?;
    }

    let validation = loaded?.engine.validate()?;
    terminal::report(validation.diagnostics.iter().filter(|diagnostic| !is_advice(diagnostic)));
    match format {
        Report::Json => print_json(&validation)?,
        Report::Text => write(None, |output| write_validation(&validation, output))?,
    }
    if !validation.consistent {
        return Err("error: the data and the ontology are inconsistent".into());
    }
    Ok(())
}

fn write_validation(validation: &Validation, output: &mut dyn Write) -> Outcome {
    for diagnostic in &validation.diagnostics {
        if is_advice(diagnostic) {
            writeln!(output, "{diagnostic}\n")?;
        }
    }
    for violation in &validation.violations {
        write_violation(violation, output)?;
    }
    for class in &validation.unsatisfiable {
        writeln!(output, "unsatisfiable: <{class}>\n")?;
    }
    for axiom in validation.outside_profile.iter().chain(&validation.unchecked) {
        writeln!(output, "{axiom}\n")?;
    }

    let verdict = if !validation.consistent {
        "inconsistent"
    } else if validation.unchecked.is_empty() {
        "consistent"
    } else {
        "consistent, as far as it could be checked"
    };
    Ok(writeln!(output, "{verdict}")?)
}

fn write_violation(violation: &Violation, output: &mut dyn Write) -> Outcome {
    writeln!(output, "violated: {}", violation.axiom)?;
    if let Some(location) = &violation.location {
        writeln!(output, "  ┌─ {location}")?;
    }
    for terms in &violation.individuals {
        writeln!(output, "  {} {}", terms.join(" and "), violation.explanation)?;
    }
    if violation.truncated {
        writeln!(output, "  … and more")?;
    }
    Ok(writeln!(output)?)
}
