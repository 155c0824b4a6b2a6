//! Reads the part of a server's regular expressions whose meaning is known, into the syntax of XPath and `regex`.

use super::values::is_common_letter;
use crate::database::SourceDialect::{self, H2, MySql, Oracle, PostgreSql};

/// PostgreSQL refuses a greater bound.
const MOST_REPETITIONS: u32 = 255;
/// A pattern is compiled when its source is read.
const LONGEST_PATTERN: usize = 2_000;

/// The features of a pattern whose meaning for some characters depends on the server, its version or its locale.
#[derive(Clone, Copy, Debug, Default)]
pub struct Doubts {
    /// `\w`, `[[:alpha:]]` and their like.
    pub letters: bool,
    pub digits: bool,
    pub spaces: bool,
    /// Letters that match in either case.
    pub case: bool,
    /// `.` and `$`, where more than one character may end a line.
    pub line_ends: bool,
    /// `$`, where it may match before a last line feed.
    pub last_line_feed: bool,
}

impl Doubts {
    pub fn are_any(self) -> bool {
        self.letters || self.digits || self.spaces || self.case || self.line_ends
    }

    /// A character of the text on which the pattern's meaning is not known.
    pub fn find(self, text: &str, dialect: SourceDialect) -> Option<char> {
        if self.last_line_feed && text.ends_with('\n') {
            return Some('\n');
        }
        text.chars().find(|&character| self.concern(character, dialect))
    }

    fn concern(self, character: char, dialect: SourceDialect) -> bool {
        if character.is_ascii_graphic() || matches!(character, ' ' | '\t' | '\n') {
            return false;
        }
        // Java's classes have only ASCII, and Oracle's follow its settings.
        let is_known_letter = is_common_letter(character) && !matches!(dialect, H2 | Oracle);
        let is_space = character.is_whitespace() || matches!(character, '\u{1C}'..='\u{1F}' | '\u{180E}' | '\u{200B}');
        let has_case = character.is_lowercase() || character.is_uppercase() || character.to_lowercase().ne([character]);
        self.letters && !character.is_ascii() && !is_known_letter
            || self.digits && character.is_numeric()
            || self.spaces && is_space && character != '\r'
            || self.case && has_case && !(is_known_letter && has_one_other_case(character))
            || self.line_ends && matches!(character, '\u{B}'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
    }
}

/// Whether a letter and its other case are a pair. Servers differ in what else matches `ß`, `ı` or `σ`.
fn has_one_other_case(letter: char) -> bool {
    !"ßİıĸŉΐΰΣσς".contains(letter)
}

/// A pattern in the syntax that XPath and the `regex` crate share, with what its user has to know.
#[derive(Default)]
pub struct Pattern {
    pub source: String,
    pub ignores_case: bool,
    pub doubts: Doubts,
    pub has_alternatives: bool,
    pub repeats_a_group: bool,
    pub is_lazy: bool,
    /// Whether it has what we cannot print for every server, such as `\p{Alphabetic}`.
    pub is_special: bool,
}

impl Pattern {
    /// Without alternatives and repeated groups, the first match that is tried is the longest, and so are its groups.
    pub fn is_linear(&self) -> bool {
        !self.has_alternatives && !self.repeats_a_group
    }
}

/// The pattern, or the feature of it that is not understood.
pub fn read(written: &str, dialect: SourceDialect, ignores_case: bool) -> Result<Pattern, String> {
    if written.len() > LONGEST_PATTERN {
        return Err(format!("more than {LONGEST_PATTERN} bytes"));
    }
    let mut reader = Reader { rest: written, dialect, pattern: Pattern { ignores_case, ..Pattern::default() } };
    if dialect != Oracle && reader.take("(?i)") {
        reader.pattern.ignores_case = true;
    }
    reader.read_all()?;
    Ok(reader.pattern)
}

/// What a bracket expression or an escape holds.
enum Member {
    Character(char),
    Class(&'static str),
}

struct Reader<'a> {
    rest: &'a str,
    dialect: SourceDialect,
    pattern: Pattern,
}

impl Reader<'_> {
    fn take(&mut self, start: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(start) else { return false };
        self.rest = rest;
        true
    }

    fn next(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    fn read_all(&mut self) -> Result<(), String> {
        // Where in the source each open group starts, and where the last atom that may be repeated does.
        let mut open_groups = Vec::new();
        let mut atom = None;
        while let Some(character) = self.next() {
            let start = self.pattern.source.len();
            let last_atom = atom.take();
            match character {
                '(' => {
                    open_groups.push(start);
                    let captures = self.dialect == Oracle || !self.take("?:");
                    self.pattern.source.push_str(if captures { "(" } else { "(?:" });
                }
                ')' => {
                    atom = Some(open_groups.pop().ok_or("a bracket that is not opened")?);
                    self.pattern.source.push(')');
                }
                '|' | '^' | '$' => self.operator(character),
                '*' | '+' | '?' | '{' => self.quantifier(character, last_atom.ok_or(format!("a {character} here"))?)?,
                '\\' if self.take_word_boundary() => {}
                _ => {
                    self.atom(character)?;
                    atom = Some(start);
                }
            }
        }
        if open_groups.is_empty() { Ok(()) } else { Err("a bracket that is not closed".into()) }
    }

    fn operator(&mut self, character: char) {
        self.pattern.has_alternatives |= character == '|';
        if character == '$' && self.dialect != PostgreSql {
            self.pattern.doubts.line_ends = true;
            self.pattern.doubts.last_line_feed = true;
        }
        self.pattern.source.push(character);
    }

    fn take_word_boundary(&mut self) -> bool {
        let dialect = self.dialect;
        let boundary = match dialect {
            PostgreSql if self.take("y") => r"\b",
            PostgreSql if self.take("m") => r"\b{start}",
            PostgreSql if self.take("M") => r"\b{end}",
            MySql | H2 if self.take("b") => r"\b",
            _ => return false,
        };
        self.pattern.doubts.letters = true;
        self.pattern.is_special = true;
        self.pattern.source.push_str(boundary);
        true
    }

    /// `atom` is where in the source that which is repeated starts.
    fn quantifier(&mut self, character: char, atom: usize) -> Result<(), String> {
        let repeated = &self.pattern.source[atom..];
        if repeated.starts_with('(') {
            self.pattern.repeats_a_group = true;
            // Engines differ in when they stop repeating a group that has matched nothing.
            let shortest = regex_syntax::parse(repeated).ok().and_then(|group| group.properties().minimum_len());
            if shortest.is_none_or(|length| length == 0) && character != '?' {
                return Err("a repeated group that may be empty".into());
            }
        }
        self.pattern.source.push(character);
        if character == '{' {
            let (bounds, rest) = self.rest.split_once('}').ok_or("a bound that is not closed")?;
            let (least, most) = bounds.split_once(',').unwrap_or((bounds, ""));
            let is_bound = |bound: &str| {
                !bound.starts_with('+') && bound.parse::<u32>().is_ok_and(|bound| bound <= MOST_REPETITIONS)
            };
            if !is_bound(least) || !most.is_empty() && !is_bound(most) || most == "0" || bounds == "0" {
                return Err(format!("the bound {{{bounds}}}"));
            }
            self.pattern.is_special |= least.len() > 2 || most.len() > 2;
            self.pattern.source.extend([bounds, "}"]);
            self.rest = rest;
        }
        if self.take("?") {
            self.pattern.is_lazy = true;
            self.pattern.source.push('?');
        }
        Ok(())
    }

    fn atom(&mut self, character: char) -> Result<(), String> {
        match character {
            '.' => {
                self.pattern.doubts.line_ends |= self.dialect != PostgreSql;
                self.pattern.source.push('.');
            }
            '[' => self.bracket_expression()?,
            '}' | ']' if self.dialect != PostgreSql => return Err(format!("a {character} on its own")),
            '\\' => match self.escape()? {
                Member::Character(escaped) => self.literal(escaped)?,
                Member::Class(class) => self.pattern.source.push_str(class),
            },
            _ => self.literal(character)?,
        }
        Ok(())
    }

    fn literal(&mut self, character: char) -> Result<(), String> {
        if self.pattern.ignores_case && (character.is_alphabetic() || !character.is_ascii()) {
            self.pattern.doubts.case = true;
            if (Doubts { case: true, ..Doubts::default() }).concern(character, self.dialect) {
                return Err(format!("{character:?} in either case"));
            }
        }
        regex_syntax::escape_into(character.encode_utf8(&mut [0; 4]), &mut self.pattern.source);
        Ok(())
    }

    /// What follows a backslash.
    fn escape(&mut self) -> Result<Member, String> {
        let escaped = self.next().ok_or("a backslash at its end")?;
        let doubts = &mut self.pattern.doubts;
        match escaped.to_ascii_lowercase() {
            'd' => doubts.digits = true,
            's' => doubts.spaces = true,
            'w' => doubts.letters = true,
            _ => {}
        }
        Ok(match escaped {
            'd' => Member::Class(r"\d"),
            'D' => Member::Class(r"\D"),
            's' => Member::Class(r"\s"),
            'S' => Member::Class(r"\S"),
            'w' => Member::Class(r"\w"),
            'W' => Member::Class(r"\W"),
            't' if self.dialect != Oracle => Member::Character('\t'),
            'n' if self.dialect != Oracle => Member::Character('\n'),
            'r' if self.dialect != Oracle => Member::Character('\r'),
            _ if escaped.is_ascii_punctuation() || escaped == ' ' => Member::Character(escaped),
            _ => return Err(format!("the escape \\{escaped}")),
        })
    }

    fn bracket_expression(&mut self) -> Result<(), String> {
        let is_negated = self.take("^");
        if self.rest.starts_with([']', ':', '.', '=']) && (self.rest.starts_with(']') || self.looks_like_a_class()) {
            return Err("this bracket expression".into());
        }
        self.pattern.source.push_str(if is_negated { "[^" } else { "[" });
        let mut is_first = true;
        while !self.take("]") {
            let is_inner_dash = !is_first && self.rest.starts_with('-') && !self.rest.starts_with("-]");
            if is_inner_dash || self.rest.starts_with("--") || self.rest.starts_with("&&") {
                return Err("this bracket expression".into());
            }
            is_first = false;
            match self.member()? {
                Member::Class(class) => self.pattern.source.push_str(class),
                Member::Character(first) => self.range_from(first)?,
            }
        }
        self.pattern.source.push(']');
        Ok(())
    }

    /// Some servers read `[:alpha:]` as a class even without brackets around it.
    fn looks_like_a_class(&self) -> bool {
        let members = self.rest.split(']').next().unwrap_or_default();
        members.len() > 1 && members.get(..1).is_some_and(|first| members.ends_with(first))
    }

    /// A character on its own, or the range that it starts.
    fn range_from(&mut self, first: char) -> Result<(), String> {
        self.literal(first)?;
        if self.rest.starts_with("-]") || !self.take("-") {
            return Ok(());
        }
        let Member::Character(last) = self.member()? else { return Err("a range that ends in a class".into()) };
        if last < first || last == '-' || self.pattern.ignores_case && !last.is_ascii() {
            return Err(format!("the range {first}-{last}"));
        }
        self.pattern.doubts.case |= self.pattern.ignores_case && last >= 'A';
        self.pattern.source.push('-');
        self.literal(last)
    }

    fn member(&mut self) -> Result<Member, String> {
        match self.next().ok_or("a bracket that is not closed")? {
            '[' if self.dialect != H2 && self.take(":") => self.named_class().map(Member::Class),
            '\\' if self.dialect != Oracle && !self.rest.starts_with(['D', 'S', 'W']) => self.escape(),
            special @ ('[' | '\\') => Err(format!("this {special} in a bracket expression")),
            character => Ok(Member::Character(character)),
        }
    }

    fn named_class(&mut self) -> Result<&'static str, String> {
        let (name, rest) = self.rest.split_once(":]").ok_or("a class that is not closed")?;
        self.rest = rest;
        let pattern = &mut self.pattern;
        let class = match name {
            "digit" => r"\d",
            "space" => r"\s",
            "alpha" => r"\p{Alphabetic}",
            "alnum" => r"\p{Alphabetic}0-9",
            "upper" if !pattern.ignores_case => r"\p{Uppercase}",
            "lower" if !pattern.ignores_case => r"\p{Lowercase}",
            _ => return Err(format!("the class [:{name}:]")),
        };
        match name {
            "digit" => pattern.doubts.digits = true,
            "space" => pattern.doubts.spaces = true,
            _ => {
                pattern.doubts.letters = true;
                pattern.is_special = true;
            }
        }
        Ok(class)
    }
}

/// The regular expression that PostgreSQL makes of a pattern for SIMILAR TO. `None` for what is not understood.
pub fn of_similar_to(pattern: &str, escape: Option<char>) -> Option<String> {
    let mut regex = String::from("^(?:");
    let mut is_in_brackets = false;
    let mut characters = pattern.chars();
    while let Some(character) = characters.next() {
        match character {
            _ if Some(character) == escape => {
                let escaped = characters.next().filter(|escaped| *escaped != '"')?;
                regex.extend(['\\', escaped]);
            }
            // Versions differ in where they see the end of `[[:alpha:]_]`.
            '[' if is_in_brackets => {
                let (name, rest) = characters.as_str().split_once(":]]")?;
                if !name.strip_prefix(':')?.chars().all(char::is_alphabetic) {
                    return None;
                }
                regex.extend(["[", name, ":]]"]);
                characters = rest.chars();
                is_in_brackets = false;
            }
            '[' | ']' => {
                is_in_brackets = character == '[';
                regex.push(character);
            }
            '\\' => regex.push_str(r"\\"),
            _ if is_in_brackets => regex.push(character),
            '%' => regex.push_str(".*"),
            '_' => regex.push('.'),
            '(' => regex.push_str("(?:"),
            '.' | '^' | '$' => regex.extend(['\\', character]),
            _ => regex.push(character),
        }
    }
    Some(regex + ")$")
}
