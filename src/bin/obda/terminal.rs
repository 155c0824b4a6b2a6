//! Messages and progress on standard error.

use clap::builder::styling::{AnsiColor, Style};
use obda_playground::{Code, Diagnostic, Severity};
use std::io::{IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

/// The notes that only `validate` prints, since most inputs have some.
const ADVICE: [Code; 4] = [Code::UnmappedTerm, Code::UndeclaredTerm, Code::DatatypeColumn, Code::MissingKey];
/// The words that open a message, each with its colour.
const COLOURS: [(&str, AnsiColor); 3] =
    [("error:", AnsiColor::Red), ("warning:", AnsiColor::Yellow), ("note:", AnsiColor::Cyan)];
const BETWEEN_UPDATES: Duration = Duration::from_millis(200);
/// The clock is read only once in this many triples.
const TRIPLES_BETWEEN_CHECKS: u64 = 1_000;
const CLEAR_LINE: &str = "\r\x1b[K";

pub fn is_advice(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity == Severity::Note && ADVICE.iter().any(|&code| diagnostic.has_code(code))
}

fn is_terminal() -> bool {
    std::io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

fn has_colour() -> bool {
    is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Prints a message. Unlike `eprintln`, this does not panic if no one reads.
pub fn say(message: &str) {
    if has_colour() {
        for (word, colour) in COLOURS {
            if let Some(rest) = message.strip_prefix(word) {
                let style = Style::new().bold().fg_color(Some(colour.into()));
                _ = writeln!(std::io::stderr(), "{style}{word}{style:#}{rest}");
                return;
            }
        }
    }
    _ = writeln!(std::io::stderr(), "{message}");
}

/// Prints each diagnostic, with an empty line after it.
pub fn report<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    for diagnostic in diagnostics {
        say(&format!("{diagnostic}\n"));
    }
}

/// A line that counts triples, and goes away at the end.
pub struct Progress {
    is_shown: bool,
    start: Instant,
    next_update: Instant,
}

impl Progress {
    /// `output` is the file that the triples go to, or `None` for standard output.
    pub fn new(output: Option<&Path>) -> Self {
        // The line would get between the triples if they go to the terminal too.
        let triples_are_on_screen = output.is_none() && std::io::stdout().is_terminal();
        let start = Instant::now();
        Self { is_shown: is_terminal() && !triples_are_on_screen, start, next_update: start }
    }

    pub fn update(&mut self, triples: u64) {
        if !self.is_shown || !triples.is_multiple_of(TRIPLES_BETWEEN_CHECKS) || Instant::now() < self.next_update {
            return;
        }
        self.next_update = Instant::now() + BETWEEN_UPDATES;
        let seconds = self.start.elapsed().as_secs_f64();
        _ = write!(std::io::stderr(), "{CLEAR_LINE}{triples} triples in {seconds:.0} s");
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.is_shown {
            _ = write!(std::io::stderr(), "{CLEAR_LINE}");
        }
    }
}
