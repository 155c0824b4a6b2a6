//! Messages and progress on standard error.

use clap::builder::styling::{AnsiColor, Style};
use obda_playground::{Code, Diagnostic, Severity};
use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

/// The notes that only `validate` prints, since most inputs have some.
const ADVICE: [Code; 4] = [Code::UnmappedTerm, Code::UndeclaredTerm, Code::DatatypeColumn, Code::MissingKey];
const COLOURS: [(&str, AnsiColor); 3] =
    [("error:", AnsiColor::Red), ("warning:", AnsiColor::Yellow), ("note:", AnsiColor::Cyan)];
const BETWEEN_UPDATES: Duration = Duration::from_millis(200);
const CLEAR_LINE: &str = "\r\x1b[K";

pub fn is_advice(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity == Severity::Note && ADVICE.iter().any(|&code| diagnostic.has_code(code))
}

fn is_terminal() -> bool {
    std::io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Unlike `eprintln`, this does not panic if no one reads.
pub fn say(message: &str) {
    let has_colour = is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    _ = match COLOURS.iter().find(|(word, _)| has_colour && message.starts_with(word)) {
        Some((word, colour)) => {
            let style = Style::new().bold().fg_color(Some((*colour).into()));
            writeln!(std::io::stderr(), "{style}{word}{style:#}{}", &message[word.len()..])
        }
        None => writeln!(std::io::stderr(), "{message}"),
    };
}

pub fn report<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
    diagnostics.into_iter().for_each(|diagnostic| say(&format!("{diagnostic}\n")));
}

/// A line that counts triples, and goes away at the end.
pub struct Progress {
    start: Instant,
    /// Nothing if the line is not wanted.
    next: Option<Instant>,
}

impl Progress {
    /// The line would get between the triples if they go to the terminal too.
    pub fn new(writes_file: bool) -> Self {
        let (start, is_wanted) = (Instant::now(), is_terminal() && (writes_file || !std::io::stdout().is_terminal()));
        Self { start, next: is_wanted.then_some(start) }
    }

    pub fn update(&mut self, triples: u64) {
        if let Some(next) = self.next.as_mut().filter(|next| triples.is_multiple_of(1_000) && Instant::now() >= **next)
        {
            *next = Instant::now() + BETWEEN_UPDATES;
            _ = write!(
                std::io::stderr(),
                "{CLEAR_LINE}{triples} triples in {:.0} s",
                self.start.elapsed().as_secs_f64()
            );
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.next.inspect(|_| _ = write!(std::io::stderr(), "{CLEAR_LINE}"));
    }
}
