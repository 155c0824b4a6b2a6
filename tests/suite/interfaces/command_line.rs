//! The commands and their flags, as the program itself tells them.

use super::{Lines, assert_keeps_release, broken_promises, edited, text};
use crate::command_line::obda;
use regex::Regex;
use std::sync::LazyLock;

/// The start of a flag's line in the help, as in `-f, --format <FORMAT>`, or of an argument's, as in `[FILES]...`.
static ENTRY: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^ {2,6}((?<short>-\w), )?(?<name>--[\w-]+|[<\[][A-Z]+[>\]](\.\.\.)?)( (?<value><\S+>))?").unwrap()
});

/// Only a default of one word is a value. A longer one is prose, as in `[default: standard output]`.
static DEFAULT: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\[default: ([^ \]]+)\]").unwrap());

static POSSIBLE_VALUES: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\[possible values: ([^\]]+)\]").unwrap());

/// A flag in the completions for fish.
static COMPLETION: LazyLock<Regex> = LazyLock::new(|| {
    let command = r#"using_subcommand (?<command>[\w-]+)(; and __fish_seen_subcommand_from (?<below>[\w-]+))?""#;
    Regex::new(&format!(r"{command}( -s (?<short>\w))? -l (?<name>[\w-]+)")).unwrap()
});

fn output(arguments: &str) -> String {
    let (code, output, _) = obda(arguments);
    assert_eq!(code, 0);
    output
}

struct HelpPage {
    /// Such as `obda mapping to-obda`.
    command: String,
    text: String,
}

/// The help of a command, and of all below it.
fn help_pages(command: &str) -> Vec<HelpPage> {
    let text = output(format!("{command} -h").strip_prefix("obda ").unwrap());
    let mut pages = vec![HelpPage { command: command.to_owned(), text: text.clone() }];
    let listed = text.lines().skip_while(|line| *line != "Commands:").skip(1);
    for line in listed.take_while(|line| !line.is_empty()) {
        let name = line.split_whitespace().next().unwrap();
        if name != "help" {
            pages.extend(help_pages(&format!("{command} {name}")));
        }
    }
    pages
}

impl HelpPage {
    fn members(&self) -> Lines {
        let command = &self.command;
        let mut lines = Lines::from([format!("{command}: command, which requires {}", self.required())]);
        for line in self.text.lines() {
            let Some(entry) = ENTRY.captures(line) else { continue };
            let member = format!("{command} {}", &entry["name"]);
            lines.insert(format!("{member}: accepted"));
            match entry.name("value") {
                Some(value) => _ = lines.insert(format!("{member}: takes {}", value.as_str())),
                None if entry["name"].starts_with("--") => _ = lines.insert(format!("{member}: takes no value")),
                None => {}
            }
            if let Some(short) = entry.name("short") {
                lines.insert(format!("{member}: short {}", short.as_str()));
            }
            if let Some(default) = DEFAULT.captures(line) {
                lines.insert(format!("{member}: default {}", &default[1]));
            }
            if let Some(values) = POSSIBLE_VALUES.captures(line) {
                lines.extend(values[1].split(", ").map(|value| format!("{member}: value {value}")));
            }
        }
        lines
    }

    /// The arguments that the usage has outside square brackets. They share a line, since one more is a break.
    fn required(&self) -> String {
        let usage = self.text.lines().find_map(|line| line.strip_prefix("Usage: ")).unwrap();
        let arguments = usage.split(' ').skip(self.command.split(' ').count());
        let required: Vec<&str> = arguments.filter(|word| !word.starts_with('[')).collect();
        if required.is_empty() { "nothing".into() } else { required.join(" ") }
    }
}

fn members() -> Lines {
    let mut lines: Lines = help_pages("obda").iter().flat_map(HelpPage::members).collect();

    // The help hides the flags that are there for Ontop's command lines, but the completions have them.
    for flag in COMPLETION.captures_iter(&output("completions fish")) {
        let mut member = format!("obda {}", &flag["command"]);
        if let Some(below) = flag.name("below") {
            member += &format!(" {}", below.as_str());
        }
        member += &format!(" --{}", &flag["name"]);
        lines.insert(format!("{member}: accepted"));
        if let Some(short) = flag.name("short") {
            lines.insert(format!("{member}: short -{}", short.as_str()));
        }
    }

    // The help also hides the values of `--without`, which are the same for each command.
    for rule in output("rules").lines() {
        lines.insert(format!("--without: value {}", rule.split(' ').next().unwrap()));
    }
    lines
}

#[test]
fn every_released_member_is_kept() {
    assert_keeps_release("released-command-line.txt", &members());
}

/// Neither the help nor the completions have these.
#[test]
fn every_released_alias_is_kept() {
    for alias in [
        "--db-url x",
        "--db-name x",
        "--facts-format x",
        "--no-streaming",
        "--disable-portal-page",
        "--allow-duplicates",
    ] {
        assert_eq!(obda(&format!("query {alias} -h")).0, 0, "{alias}");
    }
    assert_eq!(obda("query --no-such-flag -h").0, 2);
}

#[test]
fn the_members_are_those_of_the_snapshot() {
    let members = text(&members());
    insta::assert_snapshot!("members", members);
}

/// The wording is not promised, but a change of it should be seen.
#[test]
fn the_help_is_that_of_the_snapshot() {
    let shown = |page: &HelpPage| format!("$ {} -h\n{}\n", page.command, page.text);
    let pages: String = help_pages("obda").iter().map(shown).collect();
    insta::assert_snapshot!("help", pages);
}

const HELP: &str = "Sell things

Usage: obda sell [OPTIONS] [FILES]...

Arguments:
  [FILES]...  What to sell

Options:
  -f, --format <FORMAT>  The syntax [default: text] [possible values: text, json]
      --quiet            Say less [default: only in a pipe]
";

fn members_of_help(text: &str) -> Lines {
    HelpPage { command: "obda sell".into(), text: text.into() }.members()
}

#[test]
fn the_guard_names_a_removed_or_changed_member() {
    let released = text(&members_of_help(HELP));
    for (old, new, broken) in [
        ("-f, ", "    ", "obda sell --format: short -f"),
        ("<FORMAT>", "<SYNTAX>", "obda sell --format: takes <FORMAT>"),
        ("default: text", "default: json", "obda sell --format: default text"),
        ("text, json", "text", "obda sell --format: value json"),
        ("--quiet", "--quiet <LEVEL>", "obda sell --quiet: takes no value"),
        ("  [FILES]...  What to sell", "", "obda sell [FILES]...: accepted"),
        ("[OPTIONS]", "[OPTIONS] --price <N>", "obda sell: command, which requires nothing"),
    ] {
        let today = members_of_help(&edited(HELP, old, new));
        assert_eq!(broken_promises(&released, &today), [broken], "{old} became {new}");
    }
    let renamed = members_of_help(&edited(HELP, "--quiet", "--silent"));
    assert!(broken_promises(&released, &renamed).contains(&"obda sell --quiet: accepted"));
}

#[test]
fn the_guard_lets_an_added_member_and_other_prose_through() {
    let released = members_of_help(HELP);
    for (old, new, added) in [
        ("text, json", "text, xml, json", 1),
        ("    --quiet", "-q, --quiet", 1),
        ("Options:", "Options:\n      --fast  Hurry", 2),
        ("The syntax", "How it is written", 0),
        ("only in a pipe", "unless there is a terminal", 0),
    ] {
        let today = members_of_help(&edited(HELP, old, new));
        assert!(today.is_superset(&released), "{new}");
        assert_eq!(today.len(), released.len() + added, "{new}");
    }
}
