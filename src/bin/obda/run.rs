//! Carries out a command. Results go to standard output, and messages to standard error.

use crate::arguments::{Command, Conversion, InputFlags, Report};
use crate::files::{self, is_advice, read, write};
use clap::Parser;
use obda_playground::{
    Answers, Emptiness, Explanation, Format, MappingSyntax, Severity, StepId, Validation, convert_mapping,
};
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

pub fn main() -> ExitCode {
    let command = Command::parse();
    let wants_advice = matches!(command, Command::Validate { .. });
    let Err(error) = run(command) else { return ExitCode::SUCCESS };
    if let Some(usage) = error.downcast_ref::<clap::Error>() {
        usage.exit();
    }
    let is_closed_pipe =
        error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe)
            || error
                .downcast_ref::<obda_playground::Error>()
                .is_some_and(|error| error.diagnostics()[0].code == "closed-pipe");
    if is_closed_pipe {
        return ExitCode::SUCCESS;
    }
    match error.downcast_ref::<obda_playground::Error>() {
        Some(refusal) => files::report(refusal.diagnostics().iter().filter(|one| wants_advice || !is_advice(one))),
        None => eprintln!("{}{error}", if error.is::<std::io::Error>() { "error: " } else { "" }),
    }
    ExitCode::FAILURE
}

fn print(path: Option<&Path>, text: &str) -> Outcome {
    write(path, |output| Ok(output.write_all(text.as_bytes())?))
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Query { query, format, output, step } => {
            let (query, engine, options) = query.load()?;
            let answers = engine.run_step(query, step.unwrap_or(StepId::Execute), &options)?;
            files::report(answers.diagnostics());
            let format = format.unwrap_or(if answers.triples().is_some() { Format::Turtle } else { Format::Table });
            write(output.as_deref(), |output| Ok(answers.write(format, output)?))
        }
        Command::Translate { query, kinds } => {
            let (query, engine, mut options) = query.load()?;
            options.kinds = kinds;
            let translation = engine.translate(query, &options)?;
            files::report(&translation.diagnostics);
            print(None, &format!("{};\n", translation.sql))
        }
        Command::Explain { query, format, why: Some(row), .. } => {
            let (query, engine, options) = query.load()?;
            let why = engine.why_answer(query, row.get() - 1, &options)?;
            print(
                None,
                &if format == Report::Json { serde_json::to_string_pretty(&why)? + "\n" } else { why.to_string() },
            )
        }
        Command::Explain { query, format, step, why: None } => {
            let (query, engine, options) = query.load()?;
            let explanation = engine.explain(query.clone(), &options);
            let is_empty = |answers: &Answers| answers.rows().is_empty() || answers.boolean() == Some(false);
            let asks =
                step.is_none_or(|step| step == StepId::Execute) && explanation.answers.as_ref().is_some_and(is_empty);
            explain(explanation, if asks { engine.why_empty(query, &options)? } else { None }, format, step)
        }
        Command::Materialize { inputs, format, output } => {
            let (engine, options) = inputs.load()?;
            write(output.as_deref(), |output| Ok(engine.materialize(&options, format, output)?))
        }
        Command::Validate { inputs, format } => validate(&inputs, format),
        Command::Schema(inputs) => {
            let (engine, _) = inputs.load()?;
            print(None, engine.inferred_schema().ok_or("error: a schema is inferred from a mapping without a database\n  = obda dump prints the tables of a database")?)
        }
        Command::Propose(inputs) => print(
            None,
            &Vec::from_iter(inputs.load()?.0.propose_queries().into_iter().map(|proposal| proposal.text)).join("\n"),
        ),
        Command::Views(inputs) => inputs.load().and_then(|(engine, options)| print(None, &engine.views(&options)?)),
        Command::Dump(inputs) => {
            inputs.load().and_then(|(engine, options)| write(None, |output| Ok(engine.dump(options.dialect, output)?)))
        }
        Command::Bootstrap { db, base_iri, mapping, ontology } => {
            let syntax = if mapping.extension().is_some_and(|extension| extension == "obda") {
                MappingSyntax::Obda
            } else {
                MappingSyntax::R2rml
            };
            let files = InputFlags { db, ..InputFlags::default() }.load()?.0.bootstrap(&base_iri, syntax)?;
            print(Some(&mapping), &files.mapping).and_then(|()| print(Some(&ontology), &files.ontology))
        }
        Command::Mapping(Conversion::ToR2rml(files)) => {
            print(files.output.as_deref(), &convert_mapping(read(&files.input)?, MappingSyntax::R2rml)?)
        }
        Command::Mapping(Conversion::ToObda(files)) => {
            print(files.output.as_deref(), &convert_mapping(read(&files.input)?, MappingSyntax::Obda)?)
        }
        Command::Rules => write(None, |output| {
            Ok(obda_playground::rules()
                .try_for_each(|(name, explanation)| writeln!(output, "{name:30}{explanation}"))?)
        }),
    }
}

#[derive(serde::Serialize)]
#[serde(rename_all = "camelCase")]
struct WithEmptiness<'a> {
    #[serde(flatten)]
    explanation: &'a Explanation,
    #[serde(skip_serializing_if = "Option::is_none")]
    why_empty: Option<Emptiness>,
}

fn explain(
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
    messages.lines().for_each(|line| eprintln!("{line}"));
    Ok(())
}

fn validate(inputs: &InputFlags, format: Report) -> Outcome {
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
    files::report(validation.diagnostics.iter().filter(|one| !is_advice(one)));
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
    Ok(writeln!(output, "{}", if validation.consistent { "consistent" } else { "inconsistent" })?)
}
