//! Prints a case as a shell script, which writes its files and runs `obda` on them.

use obda_playground::{Inputs, Options, SourceFile, Strategy};
use std::fmt;

/// Each file with the flag that gives it.
fn flagged_files(inputs: &Inputs) -> Vec<(&'static str, &SourceFile)> {
    let mut flagged = Vec::new();
    for (flag, files) in
        [("--db", &inputs.database), ("-m", &inputs.mapping), ("-t", &inputs.ontology), ("-a", &inputs.facts)]
    {
        flagged.extend(files.iter().map(|file| (flag, file)));
    }
    flagged
}

pub fn input_flags(inputs: &Inputs) -> String {
    flagged_files(inputs).iter().map(|(flag, file)| format!(" {flag} {}", file.name())).collect()
}

/// The command that answers `query.rq` with these options, without the flags of the inputs.
pub fn command(options: &Options) -> String {
    let mut command = format!("obda query -q query.rq --reasoning {:?}", options.reasoning).to_lowercase();
    if options.strategy == Strategy::Views {
        command += " --strategy views";
    }
    for rule in &options.without {
        command += &format!(" --without {rule}");
    }
    command
}

fn write_file(f: &mut fmt::Formatter<'_>, name: &str, text: &str) -> fmt::Result {
    writeln!(f, "cat > {name} <<'END'\n{}\nEND", text.trim_end())
}

pub fn write_files(f: &mut fmt::Formatter<'_>, inputs: &Inputs) -> fmt::Result {
    for (_, file) in flagged_files(inputs) {
        write_file(f, file.name(), &String::from_utf8_lossy(file.content()))?;
    }
    Ok(())
}

/// Writes the query, and a command for each variation of the options.
pub fn write_query(f: &mut fmt::Formatter<'_>, inputs: &Inputs, query: &str, variations: &[Options]) -> fmt::Result {
    write_file(f, "query.rq", query)?;
    for options in variations {
        writeln!(f, "{}{}", command(options), input_flags(inputs))?;
    }
    Ok(())
}
