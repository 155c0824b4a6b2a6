//! XPath's regular expressions for RE2, PCRE, ICU and Java. Flags and named classes, which each reads in its own way, are spelt out.

use crate::algebra::{compile_regex, parse_regex};
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Look};

/// RE2 refuses more, also as the product of nested counts.
const MOST_REPETITIONS: u32 = 1_000;

/// A part of a replacement.
pub enum Piece {
    Character(char),
    Group(u32),
}

/// Nothing where a server could differ.
pub fn pattern(source: &str, flags: &str, has_lookaround: bool) -> Option<String> {
    let mut printer = Printer { text: String::new(), has_lookaround };
    printer.print(&parse_regex(source, flags).ok()?, 1)?;
    // MySQL refuses an empty pattern.
    Some(if printer.text.is_empty() { "^".into() } else { printer.text })
}

pub fn replacement(source: &str, flags: &str, replacement: &str) -> Option<Vec<Piece>> {
    let groups = compile_regex(source, flags).ok().filter(|regex| !regex.is_match(""))?.captures_len() as u32;
    let (mut pieces, mut characters) = (Vec::new(), replacement.chars().peekable());
    while let Some(character) = characters.next() {
        pieces.push(match character {
            _ if flags.contains('q') => Piece::Character(character),
            '$' => {
                let group = characters.next()?.to_digit(10).filter(|&group| group < groups)?;
                characters.peek().is_none_or(|next| !next.is_ascii_digit()).then_some(Piece::Group(group))?
            }
            '\\' => Piece::Character(characters.next().filter(|escaped| matches!(escaped, '$' | '\\'))?),
            _ => Piece::Character(character),
        });
    }
    Some(pieces)
}

/// With a sign before the number of each group, and a backslash before a sign or backslash that stands for itself.
pub fn replacement_text(pieces: &[Piece], sign: char) -> String {
    let text = |piece: &Piece| match *piece {
        Piece::Group(number) => format!("{sign}{number}"),
        Piece::Character(character) if character == sign || character == '\\' => format!("\\{character}"),
        Piece::Character(character) => character.into(),
    };
    pieces.iter().map(text).collect()
}

struct Printer {
    text: String,
    has_lookaround: bool,
}

impl Printer {
    fn print(&mut self, hir: &Hir, repetitions: u32) -> Option<()> {
        match hir.kind() {
            HirKind::Empty => {}
            HirKind::Literal(literal) => str::from_utf8(&literal.0).ok()?.chars().for_each(|one| self.character(one)),
            HirKind::Class(Class::Unicode(class)) => self.class(class)?,
            HirKind::Class(Class::Bytes(class)) => self.class(&class.to_unicode_class()?)?,
            HirKind::Look(look) => self.text.push_str(match (look, self.has_lookaround) {
                (Look::Start, _) => "^",
                (Look::End, _) => r"\z",
                (Look::StartLF, true) => r"(?<![^\n])",
                (Look::EndLF, true) => r"(?![^\n])",
                (Look::StartLF, false) => "(?m:^)",
                (Look::EndLF, false) => "(?m:$)",
                _ => return None,
            }),
            HirKind::Repetition(repetition) => {
                let count = repetitions.saturating_mul(repetition.max.unwrap_or(repetition.min).max(1));
                let is_single = matches!(repetition.sub.kind(), HirKind::Class(_) | HirKind::Capture(_));
                self.within(!is_single, &repetition.sub, Some(count).filter(|&count| count <= MOST_REPETITIONS)?)?;
                self.text.push_str(&match (repetition.min, repetition.max) {
                    (0, None) => "*".into(),
                    (1, None) => "+".into(),
                    (0, Some(1)) => "?".into(),
                    (min, max) => format!("{{{min},{}}}", max.map_or(String::new(), |max| max.to_string())),
                });
                self.text.extend((!repetition.greedy).then_some('?'));
            }
            HirKind::Capture(capture) => {
                self.text.push('(');
                self.print(&capture.sub, repetitions)?;
                self.text.push(')');
            }
            HirKind::Concat(parts) => {
                for part in parts {
                    self.within(matches!(part.kind(), HirKind::Alternation(_)), part, repetitions)?;
                }
            }
            HirKind::Alternation(choices) => {
                for (at, choice) in choices.iter().enumerate() {
                    self.text.extend((at > 0).then_some('|'));
                    self.print(choice, repetitions)?;
                }
            }
        }
        Some(())
    }

    fn within(&mut self, brackets: bool, hir: &Hir, repetitions: u32) -> Option<()> {
        self.text.extend(brackets.then_some("(?:"));
        self.print(hir, repetitions)?;
        self.text.extend(brackets.then_some(')'));
        Some(())
    }

    fn class(&mut self, class: &ClassUnicode) -> Option<()> {
        let mut others = class.clone();
        others.negate();
        let is_negated = (1..class.ranges().len()).contains(&others.ranges().len());
        let ranges =
            Some(if is_negated { others.ranges() } else { class.ranges() }).filter(|ranges| !ranges.is_empty())?;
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

    /// In a form that means itself both in a class and outside one.
    fn character(&mut self, character: char) {
        match character {
            _ if character.is_alphanumeric() || "/_,;@%!=<>\"'`".contains(character) => self.text.push(character),
            _ if character.is_ascii_punctuation() || character == ' ' => self.text.extend(['\\', character]),
            _ => self.text.push_str(&format!(r"\x{{{:X}}}", u32::from(character))),
        }
    }
}
