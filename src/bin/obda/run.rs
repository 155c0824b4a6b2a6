//! Carries out a command. Results go to standard output, and messages to standard error.

use crate::arguments::{Command, Conversion, DatabaseFlags, Files, InputFlags, QueryFlags};
use crate::files::read;
use crate::inputs::{Loaded, LoadedQuery, proposed_queries};
use crate::outcome::Outcome;
use crate::output::{format_of, handle_interrupts, print, print_keeping_the_old, write};
use crate::reports::{explain_answer, explain_steps, validate};
use crate::terminal::{Progress, is_advice, report, say};
use clap::{CommandFactory, Parser};
use obda_playground::{Code, Format, MappingSyntax, StepId, convert_mapping};
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

pub fn main() -> ExitCode {
    let command = Command::parse();
    handle_interrupts();
    let wants_advice = matches!(command, Command::Validate { .. });
    let Err(error) = run(command) else { return ExitCode::SUCCESS };

    // A closed pipe is no failure: the reader, such as `head`, has all that it wants.
    if let Some(usage) = error.downcast_ref::<clap::Error>() {
        usage.exit();
    } else if let Some(refusal) = error.downcast_ref::<obda_playground::Error>() {
        if refusal.diagnostics()[0].has_code(Code::ClosedPipe) {
            return ExitCode::SUCCESS;
        }
        report(refusal.diagnostics().iter().filter(|diagnostic| wants_advice || !is_advice(diagnostic)));
    } else if let Some(cause) = error.downcast_ref::<io::Error>() {
        if cause.kind() == io::ErrorKind::BrokenPipe {
            return ExitCode::SUCCESS;
        }
        say(&format!("error: {cause}"));
    } else {
        say(&error.to_string());
    }
    ExitCode::FAILURE
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Query { query, format, output, step } => answer(&query, format, output.as_deref(), step),
        Command::Translate { query, kinds } => {
            let mut loaded = query.load()?;
            loaded.options.kinds = kinds;
            translate(loaded)
        }
        Command::Explain { query, format, why: Some(row), .. } => explain_answer(&query, format, row),
        Command::Explain { query, format, step, why: None } => explain_steps(&query, format, step),
        Command::Materialize { inputs, format, output } => materialize(&inputs, format, output.as_deref()),
        #[cfg(feature = "endpoint")]
        Command::Endpoint { inputs, server } => crate::serve::serve(&inputs, server),
        Command::Validate { inputs, format } => validate(&inputs, format),
        Command::Views(inputs) => views(&inputs),
        Command::Dump(inputs) => dump(&inputs),
        Command::Schema(inputs) => schema(&inputs),
        Command::Propose(inputs) => print(None, &proposed_queries(&inputs.load()?.engine)),
        Command::Bootstrap { files, mut database, base_iri, mapping, ontology } => {
            database.db.extend(files);
            bootstrap(database, &base_iri, &mapping, &ontology)
        }
        Command::Mapping(Conversion::ToR2rml(files)) => convert(&files, MappingSyntax::R2rml),
        Command::Mapping(Conversion::ToObda(files)) => convert(&files, MappingSyntax::Obda),
        Command::Rules => rules(),
        Command::Completions { shell } => completions(shell),
    }
}

fn answer(flags: &QueryFlags, format: Option<Format>, path: Option<&Path>, step: Option<StepId>) -> Outcome {
    let LoadedQuery { query, engine, options } = flags.load()?;
    let format = format.or(implied_format(&flags.inputs, Format::Csv, path));

    // The answers from a live database are written as they come.
    if step.is_none() && engine.is_live() {
        return write(path, |output| {
            let notes = engine.query_to(query, &options, format, output)?;
            report(&notes);
            Ok(())
        });
    }

    let answers = engine.run_step(query, step.unwrap_or(StepId::Execute), &options)?;
    report(answers.diagnostics());
    let default = if answers.triples().is_some() { Format::Turtle } else { Format::Table };
    write(path, |output| Ok(answers.write(format.unwrap_or(default), output)?))
}

/// The format without `-f`. A command line with Ontop's properties gets Ontop's default, and any other the format of
/// its output file.
fn implied_format(inputs: &InputFlags, ontop_default: Format, path: Option<&Path>) -> Option<Format> {
    if inputs.database.properties.is_some() { Some(ontop_default) } else { format_of(path) }
}

fn translate(loaded: LoadedQuery) -> Outcome {
    let translation = loaded.engine.translate(loaded.query, &loaded.options)?;
    report(&translation.diagnostics);
    print(None, &format!("{};\n", translation.sql))
}

fn materialize(inputs: &InputFlags, format: Option<Format>, path: Option<&Path>) -> Outcome {
    let Loaded { engine, options, .. } = inputs.load()?;
    let format = format.or(implied_format(inputs, Format::Rdfxml, path)).unwrap_or(Format::Turtle);
    let mut progress = Progress::new(path);
    write(path, |output| {
        engine.materialize_with_progress(&options, format, output, |count| progress.update(count))?;
        Ok(())
    })
}

fn views(inputs: &InputFlags) -> Outcome {
    let Loaded { engine, options, .. } = inputs.load()?;
    print(None, &engine.views(&options)?)
}

fn dump(inputs: &InputFlags) -> Outcome {
    let Loaded { engine, options, .. } = inputs.load()?;
    write(None, |output| {
        let warnings = engine.dump_with_warnings(options.dialect, output)?;
        report(&warnings);
        Ok(())
    })
}

fn schema(inputs: &InputFlags) -> Outcome {
    let engine = inputs.load()?.engine;
    let Some(script) = engine.inferred_schema() else {
        let hint = "obda dump prints the tables of a database";
        return Err(format!("error: a schema is inferred from a mapping without a database\n  = {hint}").into());
    };
    print(None, script)
}

fn bootstrap(database: DatabaseFlags, base_iri: &str, mapping_path: &Path, ontology_path: &Path) -> Outcome {
    let is_obda = mapping_path.extension().is_some_and(|extension| extension == "obda");
    let syntax = if is_obda { MappingSyntax::Obda } else { MappingSyntax::R2rml };
    let inputs = InputFlags { database, ..InputFlags::default() };
    let texts = inputs.load()?.engine.bootstrap(base_iri, syntax)?;

    print_keeping_the_old(mapping_path, &texts.mapping)?;
    print_keeping_the_old(ontology_path, &texts.ontology)
}

fn convert(files: &Files, syntax: MappingSyntax) -> Outcome {
    let converted = convert_mapping(read(&files.input)?, syntax)?;
    print(files.output.as_deref(), &converted)
}

fn rules() -> Outcome {
    write(None, |output| {
        for (name, explanation) in obda_playground::rules() {
            writeln!(output, "{name:30}{explanation}")?;
        }
        Ok(())
    })
}

fn completions(shell: clap_complete::Shell) -> Outcome {
    // The generator panics on a closed pipe, so it writes to memory first.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "obda", &mut script);
    print(None, &String::from_utf8(script)?)
}
