//! XPath's regular expressions for RE2, PCRE, ICU and Java. Flags and named classes, which each reads in its own way,
//! are spelt out.

use crate::algebra::{compile_regex, parse_regex};
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Literal, Look, Repetition};

/// RE2 refuses a greater count, also as the product of nested counts.
const MOST_REPETITIONS: u32 = 1_000;

/// A part of a replacement.
pub enum Piece {
    Character(char),
    Group(u32),
}

/// The ways to match at the start and the end of a line.
#[derive(Clone, Copy)]
pub enum LineAnchors {
    /// By looking at the character before or after, so that only a line feed ends a line.
    Lookaround,
    /// By `^` and `$` under the flag `m`, for an engine that cannot look around.
    Multiline,
}

/// The server's pattern for one of XPath with its flags. `None` where a server could differ.
pub fn pattern(source: &str, flags: &str, line_anchors: LineAnchors) -> Option<String> {
    let parsed = parse_regex(source, flags).ok()?;
    let mut printer = Printer { text: String::new(), line_anchors };
    printer.print(&parsed, 1)?;
    // MySQL refuses an empty pattern.
    Some(if printer.text.is_empty() { "^".into() } else { printer.text })
}

/// The pieces of a replacement such as `$1-$2`. `None` if it is invalid, or if a server could differ.
pub fn replacement(source: &str, flags: &str, replacement: &str) -> Option<Vec<Piece>> {
    let regex = compile_regex(source, flags).ok()?;
    if regex.is_match("") {
        return None;
    }
    let is_literal = flags.contains('q');
    if is_literal {
        return Some(replacement.chars().map(Piece::Character).collect());
    }

    let groups = regex.captures_len() as u32;
    let mut pieces = Vec::new();
    let mut characters = replacement.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '$' => {
                let group = characters.next()?.to_digit(10)?;
                let has_second_digit = characters.peek().is_some_and(char::is_ascii_digit);
                if group >= groups || has_second_digit {
                    return None;
                }
                pieces.push(Piece::Group(group));
            }
            '\\' => match characters.next()? {
                escaped @ ('$' | '\\') => pieces.push(Piece::Character(escaped)),
                _ => return None,
            },
            _ => pieces.push(Piece::Character(character)),
        }
    }
    Some(pieces)
}

/// A replacement as a server reads it: a sign stands before the number of each group, and a backslash before a sign or
/// backslash that stands for itself.
pub fn replacement_text(pieces: &[Piece], sign: char) -> String {
    let text = |piece: &Piece| match *piece {
        Piece::Group(number) => format!("{sign}{number}"),
        Piece::Character(character) if character == sign || character == '\\' => format!("\\{character}"),
        Piece::Character(character) => character.into(),
    };
    pieces.iter().map(text).collect()
}

/// Writes a parsed regular expression. Its methods give `None` for what a server could read in another way.
struct Printer {
    text: String,
    line_anchors: LineAnchors,
}

impl Printer {
    /// `repetitions` is the product of the counts around this part.
    fn print(&mut self, hir: &Hir, repetitions: u32) -> Option<()> {
        match hir.kind() {
            HirKind::Empty => {}
            HirKind::Literal(Literal(bytes)) => {
                for character in str::from_utf8(bytes).ok()?.chars() {
                    self.character(character);
                }
            }
            HirKind::Class(Class::Unicode(class)) => self.class(class)?,
            HirKind::Class(Class::Bytes(class)) => self.class(&class.to_unicode_class()?)?,
            HirKind::Look(look) => self.anchor(*look)?,
            HirKind::Repetition(repetition) => self.repetition(repetition, repetitions)?,
            HirKind::Capture(capture) => {
                self.text.push('(');
                self.print(&capture.sub, repetitions)?;
                self.text.push(')');
            }
            HirKind::Concat(parts) => {
                for part in parts {
                    if matches!(part.kind(), HirKind::Alternation(_)) {
                        self.grouped(part, repetitions)?;
                    } else {
                        self.print(part, repetitions)?;
                    }
                }
            }
            HirKind::Alternation(choices) => {
                for (at, choice) in choices.iter().enumerate() {
                    if at > 0 {
                        self.text.push('|');
                    }
                    self.print(choice, repetitions)?;
                }
            }
        }
        Some(())
    }

    fn anchor(&mut self, look: Look) -> Option<()> {
        let anchor = match (look, self.line_anchors) {
            (Look::Start, _) => "^",
            (Look::End, _) => r"\z",
            (Look::StartLF, LineAnchors::Lookaround) => r"(?<![^\n])",
            (Look::EndLF, LineAnchors::Lookaround) => r"(?![^\n])",
            (Look::StartLF, LineAnchors::Multiline) => "(?m:^)",
            (Look::EndLF, LineAnchors::Multiline) => "(?m:$)",
            _ => return None,
        };
        self.text.push_str(anchor);
        Some(())
    }

    fn repetition(&mut self, repetition: &Repetition, outer_count: u32) -> Option<()> {
        let greatest_bound = repetition.max.unwrap_or(repetition.min);
        let count = outer_count.saturating_mul(greatest_bound.max(1));
        if count > MOST_REPETITIONS {
            return None;
        }

        let is_single = matches!(repetition.sub.kind(), HirKind::Class(_) | HirKind::Capture(_));
        if is_single {
            self.print(&repetition.sub, count)?;
        } else {
            self.grouped(&repetition.sub, count)?;
        }

        match (repetition.min, repetition.max) {
            (0, None) => self.text.push('*'),
            (1, None) => self.text.push('+'),
            (0, Some(1)) => self.text.push('?'),
            (min, None) => self.text.push_str(&format!("{{{min},}}")),
            (min, Some(max)) => self.text.push_str(&format!("{{{min},{max}}}")),
        }
        if !repetition.greedy {
            self.text.push('?');
        }
        Some(())
    }

    /// Prints a part in brackets that capture nothing.
    fn grouped(&mut self, hir: &Hir, repetitions: u32) -> Option<()> {
        self.text.push_str("(?:");
        self.print(hir, repetitions)?;
        self.text.push(')');
        Some(())
    }

    /// Prints a class, negated if that takes fewer ranges.
    fn class(&mut self, class: &ClassUnicode) -> Option<()> {
        let mut others = class.clone();
        others.negate();
        let is_negated = (1..class.ranges().len()).contains(&others.ranges().len());
        let ranges = if is_negated { others.ranges() } else { class.ranges() };
        if ranges.is_empty() {
            return None;
        }
        self.text.push_str(if is_negated { "[^" } else { "[" });
        for range in ranges {
            self.character(range.start());
            if range.end() > range.start() {
                self.text.push('-');
                self.character(range.end());
            }
        }
        self.text.push(']');
        Some(())
    }

    /// Prints a character in a form that means itself both in a class and outside one.
    fn character(&mut self, character: char) {
        if character.is_alphanumeric() || "/_,;@%!=<>\"'`".contains(character) {
            self.text.push(character);
        } else if character.is_ascii_punctuation() || character == ' ' {
            self.text.extend(['\\', character]);
        } else {
            self.text.push_str(&format!(r"\x{{{:X}}}", u32::from(character)));
        }
    }
}
