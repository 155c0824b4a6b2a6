//! Does through the library what `obda` does for the arguments of a case.

use crate::common::lines;
use include_dir::Dir;
use obda_playground::{
    Answers, Diagnostic, Engine, Format, Inputs, MappingSyntax, Options, Result, Role, Severity, SourceFile,
    convert_mapping, recognize,
};
use serde::de::DeserializeOwned;

#[derive(Default)]
pub struct Output {
    pub exit: u8,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    fn report(&mut self, diagnostics: &[Diagnostic]) {
        self.stderr.extend(diagnostics.iter().map(|diagnostic| format!("{diagnostic}\n")));
    }
}

#[derive(Default)]
struct Arguments {
    inputs: Inputs,
    options: Options,
    query: Option<SourceFile>,
    format: Option<String>,
}

/// A command or a flag that is not known here fails the case.
pub fn run(words: &[String], folder: &Dir) -> Result<Output, String> {
    let (command, flags) = words.split_at(if words[0] == "mapping" { 2 } else { 1 });
    let arguments = arguments(flags, folder)?;
    let mut output = Output::default();
    let outcome = match command.join(" ").as_str() {
        "query" | "translate" | "explain" => ask(&command[0], arguments, &mut output),
        "validate" => validate(arguments, &mut output),
        "materialize" => materialize(arguments, &mut output),
        "mapping to-obda" => convert(arguments, MappingSyntax::Obda, &mut output),
        "mapping to-r2rml" => convert(arguments, MappingSyntax::R2rml, &mut output),
        other => return Err(format!("this test does not know the command {other}")),
    };
    if let Err(error) = outcome {
        output.report(error.diagnostics());
        output.exit = 1;
    }
    Ok(output)
}

fn arguments(flags: &[String], folder: &Dir) -> Result<Arguments, String> {
    let file = |name: &str| match folder.get_file(folder.path().join(name)) {
        Some(file) => Ok(SourceFile::new(name, file.contents())),
        None => Err(format!("{name} is no file")),
    };
    let mut arguments = Arguments::default();
    let mut flags = flags.iter().map(String::as_str);
    while let Some(flag) = flags.next() {
        if !flag.starts_with('-') {
            let given = file(flag)?;
            if recognize(vec![given.clone()]).is_ok_and(|found| found.files.iter().any(|one| one.role == Role::Query)) {
                arguments.query = Some(given);
            } else {
                arguments.inputs.files.push(given);
            }
            continue;
        }
        let value = flags.next().unwrap_or_default();
        match flag {
            "--db" => arguments.inputs.database.push(file(value)?),
            "-m" | "-i" => arguments.inputs.mapping.push(file(value)?),
            "-t" => arguments.inputs.ontology.push(file(value)?),
            "-q" => arguments.query = Some(file(value)?),
            "-f" => arguments.format = Some(value.into()),
            "--source-dialect" => arguments.inputs.source_dialect = Some(value.parse().expect(value)),
            "--reasoning" => arguments.options.reasoning = named(value),
            _ => return Err(format!("this test does not know the flag {flag}")),
        }
    }
    Ok(arguments)
}

fn named<T: DeserializeOwned>(name: &str) -> T {
    serde_json::from_value(name.into()).expect(name)
}

fn load(inputs: Inputs, output: &mut Output) -> Result<Engine> {
    let engine = Engine::new(inputs)?;
    output.report(engine.diagnostics());
    Ok(engine)
}

/// The query goes through all three commands, which must agree. The output is that of the one that the case names.
fn ask(command: &str, arguments: Arguments, output: &mut Output) -> Result<()> {
    let Arguments { inputs, options, query, format } = arguments;
    let query = query.expect("the case has a query");
    let engine = load(inputs, output)?;
    let answers = engine.query(query.clone(), &options);
    let translation = engine.translate(query.clone(), &options);
    let explanation = engine.explain(query.clone(), &options);
    assert_eq!(explanation.answers.as_ref().map(lines), answers.as_ref().ok().map(lines), "explain and query differ");
    if let Ok(translation) = &translation {
        assert_eq!(explanation.sql.as_ref(), Some(&translation.sql), "explain and translate differ");
    }
    match command {
        "query" => {
            let answers = answers?;
            let mut bytes = Vec::new();
            answers.write(format.as_deref().map_or(Format::Table, named), &mut bytes)?;
            output.report(answers.diagnostics());
            output.stdout = String::from_utf8(bytes).unwrap();
        }
        "translate" => {
            let translation = translation?;
            output.report(&translation.diagnostics);
            output.stdout = format!("{};\n", translation.sql);
        }
        _ => {
            output.stdout.extend(explanation.steps.iter().map(|step| format!("{step}\n")));
            let is_empty = |answers: &Answers| answers.rows().is_empty() || answers.boolean() == Some(false);
            if answers.is_ok_and(|answers| is_empty(&answers))
                && let Some(why) = engine.why_empty(query, &options)?
            {
                output.stdout += &format!("── why there are no answers ──\n{why}");
            }
            output.report(&explanation.diagnostics);
            output.exit = u8::from(explanation.diagnostics.iter().any(|one| one.severity == Severity::Error));
        }
    }
    Ok(())
}

/// As text, only the verdict is printed.
fn validate(arguments: Arguments, output: &mut Output) -> Result<()> {
    let validation = Engine::new(arguments.inputs)?.validate()?;
    output.report(&validation.diagnostics);
    output.exit = u8::from(!validation.consistent);
    output.stdout = match arguments.format.as_deref() {
        Some("json") => serde_json::to_string_pretty(&validation).unwrap(),
        _ if validation.consistent => "consistent\n".into(),
        _ => "inconsistent\n".into(),
    };
    Ok(())
}

fn materialize(arguments: Arguments, output: &mut Output) -> Result<()> {
    let format = arguments.format.as_deref().map_or(Format::Turtle, named);
    let mut bytes = Vec::new();
    load(arguments.inputs, output)?.materialize(&arguments.options, format, &mut bytes)?;
    output.stdout = String::from_utf8(bytes).unwrap();
    Ok(())
}

fn convert(mut arguments: Arguments, syntax: MappingSyntax, output: &mut Output) -> Result<()> {
    output.stdout = convert_mapping(arguments.inputs.mapping.remove(0), syntax)?;
    Ok(())
}
