//! Carries out a command. Results go to standard output, and messages to standard error.

use crate::arguments::{Command, Conversion, InputFlags, Report};
use crate::files::read;
use crate::output::{format_of, handle_interrupts, print, print_keeping_the_old, write};
use crate::reports::{explain, validate};
use crate::terminal::{Progress, is_advice, report, say};
use clap::{CommandFactory, Parser};
use obda_playground::{Answers, Code, Format, MappingSyntax, StepId, convert_mapping};
use std::io::Write;
use std::process::ExitCode;

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

pub fn main() -> ExitCode {
    let command = Command::parse();
    handle_interrupts();
    let wants_advice = matches!(command, Command::Validate { .. });
    let Err(error) = run(command) else { return ExitCode::SUCCESS };
    if let Some(usage) = error.downcast_ref::<clap::Error>() {
        usage.exit();
    }
    let is_closed_pipe =
        error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe)
            || error
                .downcast_ref::<obda_playground::Error>()
                .is_some_and(|error| error.diagnostics()[0].has_code(Code::ClosedPipe));
    if is_closed_pipe {
        return ExitCode::SUCCESS;
    }
    match error.downcast_ref::<obda_playground::Error>() {
        Some(refusal) => report(refusal.diagnostics().iter().filter(|one| wants_advice || !is_advice(one))),
        None => say(&format!("{}{error}", if error.is::<std::io::Error>() { "error: " } else { "" })),
    }
    ExitCode::FAILURE
}

/// Wrong usage that only shows once the files are read.
pub fn usage(message: impl std::fmt::Display) -> Box<dyn std::error::Error> {
    clap::Error::raw(clap::error::ErrorKind::MissingRequiredArgument, message).into()
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Query { query: flags, format, output, step } => {
            let (query, engine, options) = flags.load()?;
            let format = format
                .or(flags.inputs.database.properties.is_some().then_some(Format::Csv))
                .or(format_of(output.as_deref()));
            if step.is_none() && engine.is_live() {
                return write(output.as_deref(), |output| {
                    Ok(engine.query_to(query, &options, format, output).map(|notes| report(&notes))?)
                });
            }
            let answers = engine.run_step(query, step.unwrap_or(StepId::Execute), &options)?;
            report(answers.diagnostics());
            let format = format.unwrap_or(if answers.triples().is_some() { Format::Turtle } else { Format::Table });
            write(output.as_deref(), |output| Ok(answers.write(format, output)?))
        }
        Command::Translate { query, kinds } => {
            let (query, engine, mut options) = query.load()?;
            options.kinds = kinds;
            let translation = engine.translate(query, &options)?;
            report(&translation.diagnostics);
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
            let ((engine, options), mut progress) = (inputs.load()?, Progress::new(output.is_some()));
            let format = format
                .or(inputs.database.properties.is_some().then_some(Format::Rdfxml))
                .or(format_of(output.as_deref()))
                .unwrap_or(Format::Turtle);
            write(output.as_deref(), |output| {
                Ok(engine.materialize_with_progress(&options, format, output, |count| progress.update(count))?)
            })
        }
        #[cfg(feature = "endpoint")]
        Command::Endpoint { inputs, server } => crate::serve::serve(&inputs, server),
        Command::Completions { shell } => {
            // The generator panics on a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "obda", &mut script);
            print(None, &String::from_utf8(script)?)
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
            let (engine, options) = inputs.load()?;
            write(None, |output| {
                report(&engine.dump_with_warnings(options.dialect, output)?);
                Ok(())
            })
        }
        Command::Bootstrap { files, mut database, base_iri, mapping, ontology } => {
            database.db.extend(files);
            let syntax = if mapping.extension().is_some_and(|extension| extension == "obda") {
                MappingSyntax::Obda
            } else {
                MappingSyntax::R2rml
            };
            let files = InputFlags { database, ..InputFlags::default() }.load()?.0.bootstrap(&base_iri, syntax)?;
            print_keeping_the_old(&mapping, &files.mapping)
                .and_then(|()| print_keeping_the_old(&ontology, &files.ontology))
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
