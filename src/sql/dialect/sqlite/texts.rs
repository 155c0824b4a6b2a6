//! SQLite's operations on texts, which have to do without regular expressions.

use crate::algebra::Digits;
use crate::sql::common::fragment::{Precedence, Sql};
use crate::sql::dialect::arg::{Arg, is_small};

/// Any integer of this length has 32 bits.
const NARROW: Digits = Digits::whole(9);

/// The characters that percent-encoding leaves as they are.
#[derive(Clone, Copy)]
pub enum Kept {
    /// Only the unreserved ones of ASCII.
    ByUri,
    /// The letters beyond ASCII too.
    ByIri,
}

/// SUBSTR. `numbers` has the start, and perhaps the length.
pub fn substring(text: &Arg, numbers: &[Arg]) -> Option<Sql> {
    if numbers[0].integer().is_some_and(|start| start > 0) {
        let numbers: Vec<String> = numbers.iter().map(|number| narrowed(number.to_string(), number)).collect();
        return Some(Sql::atom(format!("SUBSTR({text}, {})", numbers.join(", "))));
    }

    // SQLite counts a start below 1 from the end.
    let start = &numbers[0];
    let first = narrowed(format!("MAX({start}, 1)"), start);
    match numbers {
        [_] => Some(Sql::atom(format!("SUBSTR({text}, {first})"))),
        [_, length] => {
            let count = narrowed(format!("MAX({length:#} + MIN({start}, 1) - 1, 0)"), length);
            Some(Sql::atom(format!("SUBSTR({text}, {first}, {count})")))
        }
        _ => None,
    }
}

/// A position or a length that is at most `bound`, for SUBSTR, which reads only its last 32 bits.
fn narrowed(number: String, bound: &Arg) -> String {
    if is_small(bound.expr) || bound.fits(NARROW) { number } else { format!("MIN({number}, {})", i32::MAX) }
}

/// Whether a text starts as an absolute IRI does.
pub fn has_scheme(text: &Arg) -> Sql {
    Sql::new(
        Precedence::And,
        format!(
            "{text:#} GLOB '[A-Za-z]*:*' AND SUBSTR({text}, 1, INSTR({text}, ':') - 1) NOT GLOB '*[^A-Za-z0-9+.-]*'"
        ),
    )
}

/// The text if it is an absolute IRI, and else NULL.
pub fn if_absolute_iri(text: &Arg) -> Sql {
    let has_scheme = has_scheme(text);
    Sql::atom(format!(
        r#"CASE WHEN {has_scheme} AND {text:#} NOT GLOB '*[' || CHAR(1) || '- <>"{{}}|\^`]*' THEN {text} END"#
    ))
}

/// The pattern for GLOB that means what one for LIKE does: `a*[?]` for `a%?`.
pub fn glob(like: &str) -> String {
    let mut pattern = String::new();
    let mut characters = like.chars();
    while let Some(character) = characters.next() {
        match character {
            '%' => pattern.push('*'),
            '_' => pattern.push('?'),
            '\\' => push_literally(&mut pattern, characters.next().unwrap_or('\\')),
            _ => push_literally(&mut pattern, character),
        }
    }
    pattern
}

fn push_literally(pattern: &mut String, character: char) {
    if matches!(character, '*' | '?' | '[') {
        pattern.extend(['[', character, ']']);
    } else {
        pattern.push(character);
    }
}

/// Encodes a text by a recursive query over its characters. Most values need no encoding, and are not taken apart.
pub fn percent_encode(text: &Arg, kept: Kept) -> Sql {
    let letters = " OR UNICODE(c) BETWEEN 0xA0 AND 0xD7FF OR UNICODE(c) BETWEEN 0xF900 AND 0xFDCF OR UNICODE(c) BETWEEN 0xFDF0 AND 0xFFEF OR UNICODE(c) BETWEEN 0x10000 AND 0xEFFFD";
    let also_kept = match kept {
        Kept::ByUri => "",
        Kept::ByIri => letters,
    };
    let is_safe = format!("c GLOB '[A-Za-z0-9._~-]'{also_kept}");
    let bytes = "RTRIM(PRINTF('%%%s%%%s%%%s%%%s', SUBSTR(HEX(c), 1, 2), SUBSTR(HEX(c), 3, 2), SUBSTR(HEX(c), 5, 2), SUBSTR(HEX(c), 7, 2)), '%')";
    let step = format!(
        "SELECT SUBSTR(rest, 1, 1), SUBSTR(rest, 2), done || CASE WHEN {is_safe} THEN c ELSE {bytes} END FROM encoding WHERE c <> ''"
    );
    let encoded = format!(
        "(WITH RECURSIVE encoding (c, rest, done) AS (SELECT SUBSTR({text}, 1, 1), SUBSTR({text}, 2), '' UNION ALL {step}) SELECT done FROM encoding WHERE c = '')"
    );
    Sql::atom(format!("CASE WHEN {text:#} GLOB '*[^A-Za-z0-9._~-]*' THEN {encoded} ELSE {text} END"))
}
