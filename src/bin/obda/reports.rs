//! Prints what `explain` and `validate` find.

use crate::arguments::{InputFlags, Report};
use crate::output::{print, write};
use crate::run::Outcome;
use crate::terminal::{self, is_advice};
use obda_playground::{Emptiness, Explanation, Severity, StepId, Validation};
use std::io::Write;

#[derive(serde::Serialize)]
#[serde(rename_all = "camelCase")]
struct WithEmptiness<'a> {
    #[serde(flatten)]
    explanation: &'a Explanation,
    #[serde(skip_serializing_if = "Option::is_none")]
    why_empty: Option<Emptiness>,
}

pub fn explain(
    mut explanation: Explanation,
    emptiness: Option<Emptiness>,
    format: Report,
    only: Option<StepId>,
) -> Outcome {
    explanation.steps.retain(|step| only.is_none_or(|id| id == step.id));
    write(None, |output| {
        if format == Report::Json {
            let whole = WithEmptiness { explanation: &explanation, why_empty: emptiness };
            return Ok(writeln!(output, "{}", serde_json::to_string_pretty(&whole)?)?);
        }
        explanation.steps.iter().try_for_each(|step| {
            if only.is_some() { writeln!(output, "{step:#}") } else { writeln!(output, "{step}") }
        })?;
        Ok(emptiness.iter().try_for_each(|why| write!(output, "── why there are no answers ──\n{why}"))?)
    })?;
    let messages = explanation.diagnostics.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n\n");
    if explanation.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
        return Err(messages.into());
    }
    messages.lines().for_each(terminal::say);
    Ok(())
}

pub fn validate(inputs: &InputFlags, format: Report) -> Outcome {
    let loaded = inputs.load_quietly();
    if let Some(refusal) = loaded
        .as_ref()
        .err()
        .and_then(|error| error.downcast_ref::<obda_playground::Error>())
        .filter(|_| format == Report::Json)
    {
        print(
            None,
            &(serde_json::to_string_pretty(&serde_json::json!({ "diagnostics": refusal.diagnostics() }))? + "\n"),
        )?;
    }
    let validation = loaded?.engine.validate()?;
    terminal::report(validation.diagnostics.iter().filter(|one| !is_advice(one)));
    write(None, |output| match format {
        Report::Json => Ok(writeln!(output, "{}", serde_json::to_string_pretty(&validation)?)?),
        Report::Text => report(&validation, output),
    })?;
    if validation.consistent { Ok(()) } else { Err("error: the data and the ontology are inconsistent".into()) }
}

fn report(validation: &Validation, output: &mut dyn Write) -> Outcome {
    validation.diagnostics.iter().filter(|one| is_advice(one)).try_for_each(|note| writeln!(output, "{note}\n"))?;
    for violation in &validation.violations {
        writeln!(output, "violated: {}", violation.axiom)?;
        violation.location.iter().try_for_each(|location| writeln!(output, "  ┌─ {location}"))?;
        violation
            .individuals
            .iter()
            .try_for_each(|terms| writeln!(output, "  {} {}", terms.join(" and "), violation.explanation))?;
        writeln!(output, "{}", if violation.truncated { "  … and more\n" } else { "" })?;
    }
    validation.unsatisfiable.iter().try_for_each(|class| writeln!(output, "unsatisfiable: <{class}>\n"))?;
    validation.outside_profile.iter().try_for_each(|axiom| writeln!(output, "{axiom}\n"))?;
    validation.unchecked.iter().try_for_each(|axiom| writeln!(output, "{axiom}\n"))?;
    let verdict = match (validation.consistent, validation.unchecked.is_empty()) {
        (false, _) => "inconsistent",
        (true, true) => "consistent",
        (true, false) => "consistent, as far as it could be checked",
    };
    Ok(writeln!(output, "{verdict}")?)
}
