//! What collations that are not exact say of texts. Where a character is not modelled, the answer may be unknown.

use crate::algebra::{AsciiOrder, CaseBlind, Collation};
use std::borrow::Cow;
use std::cmp::Ordering;

/// The accented letters that a collation which ignores accents takes for each letter of ASCII.
const ACCENTED: [(char, &str); 8] =
    [('A', "ÀÁÂÃ"), ('C', "Ç"), ('E', "ÈÉÊË"), ('I', "ÌÍÎÏ"), ('N', "Ñ"), ('O', "ÒÓÔÕ"), ('U', "ÙÚÛ"), ('Y', "Ý")];

/// The same, but for the Swedish collation that MySQL long had as its default.
const NORDIC: [(char, &str); 3] = [('A', "ÄÅ"), ('O', "Ö"), ('U', "Ü")];

/// The other capitals that `general_ci` and each version of the Unicode Collation Algorithm take for a plain letter.
const MARKED: [(char, &str); 26] = [
    ('A', "ĀĂĄ"),
    ('C', "ĆĈĊČ"),
    ('D', "Ď"),
    ('E', "ĒĔĖĘĚ"),
    ('G', "ĜĞĠĢ"),
    ('H', "Ĥ"),
    ('I', "ĨĪĬĮİ"),
    ('J', "Ĵ"),
    ('K', "Ķ"),
    ('L', "ĹĻĽ"),
    ('N', "ŃŅŇ"),
    ('O', "ŌŎŐ"),
    ('R', "ŔŖŘ"),
    ('S', "ŚŜŞŠȘ"),
    ('T', "ŢŤȚ"),
    ('U', "ŨŪŬŮŰŲ"),
    ('W', "Ŵ"),
    ('Y', "ŶŸ"),
    ('Z', "ŹŻŽ"),
    ('Α', "Ά"),
    ('Ε', "Έ"),
    ('Η', "Ή"),
    ('Ι', "ΊΪΐ"),
    ('Ο', "Ό"),
    ('Υ', "ΎΫΰ"),
    ('Ω', "Ώ"),
];

/// Those of `general_ci` alone. The first character of each stands for the others.
const GENERAL: [&str; 7] = ["Sß", "ЕЀЁ", "ГЃ", "ІЇ", "КЌ", "ИЍ", "УЎ"];

/// The signs that equal only themselves in each version of the Unicode Collation Algorithm.
const SIGNS: &str = "¡£§©«®°±»¿×÷–—‘’‚“”„•€";

/// The punctuation that each version of the Unicode Collation Algorithm has in this order, before the digits.
const PUNCTUATION: &str = "_-,;:!?.'\"()[]{}@*/\\&#%+<=>|~$";

/// What a collation makes of one character.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Weight {
    /// It equals exactly the characters of this weight.
    Sure(char),
    /// It equals this letter of ASCII, or none.
    Perhaps(char),
    /// A letter of another script, which equals no text of ASCII.
    Foreign,
    /// It may stand for any characters, or for none.
    Unknown,
}

impl Weight {
    fn of(character: char, collation: Collation) -> Self {
        match collation {
            Collation::CodePoints | Collation::PaddedCodePoints | Collation::RightTrimmed | Collation::Locale => {
                Self::Sure(character)
            }
            Collation::NoCase => Self::Sure(character.to_ascii_lowercase()),
            Collation::CaseBlind(rules) => Self::case_blind(character, rules),
            Collation::Unknown => Self::Unknown,
        }
    }

    fn case_blind(character: char, rules: CaseBlind) -> Self {
        let is_skipped = character.is_ascii_control() && !matches!(character, '\t'..='\r');
        if character.is_ascii() && (!is_skipped || rules.order == AsciiOrder::Capitals) {
            return Self::Sure(character.to_ascii_uppercase());
        }
        let is_known = rules.order != AsciiOrder::Unknown;
        if rules.ignores_accents
            && let Some(weight) = weight_beyond_latin1(character, rules.order)
        {
            return Self::Sure(weight);
        }
        let capital = if ('à'..='ý').contains(&character) { char::from(character as u8 - 32) } else { character };
        let nordic = if is_known { &NORDIC[..] } else { &[] };
        match ACCENTED.iter().chain(nordic).find(|(_, accented)| accented.contains(capital)) {
            Some(&(letter, _)) if is_known && rules.ignores_accents => Self::Sure(letter),
            Some(&(letter, _)) => Self::Perhaps(letter),
            None => match character {
                '\u{4E00}'..='\u{9FA5}' if is_known => Self::Sure(character),
                'Α'..='Ρ' | 'Σ'..='ώ' | 'Ѐ'..='џ' | 'א'..='ת' | '\u{627}'..='\u{63A}' | '\u{641}'..='\u{64A}' => {
                    Self::Foreign
                }
                'ぁ'..='ん' | 'ァ'..='ン' | '\u{4E00}'..='\u{9FA5}' | '가'..='힣' => Self::Foreign,
                _ => Self::Unknown,
            },
        }
    }

    fn letter(self) -> Option<char> {
        match self {
            Self::Sure(letter) | Self::Perhaps(letter) => Some(letter),
            Self::Foreign | Self::Unknown => None,
        }
    }
}

/// The weight of a character outside ASCII, [`ACCENTED`] and [`NORDIC`] where accents are ignored, if it is known.
fn weight_beyond_latin1(character: char, order: AsciiOrder) -> Option<char> {
    let mut capitals = character.to_uppercase();
    let capital = if capitals.len() == 1 { capitals.next()? } else { character };
    if ACCENTED.iter().chain(&NORDIC).any(|(_, accented)| accented.contains(capital)) {
        return None;
    }
    let plain = MARKED.iter().find(|(_, marked)| marked.contains(capital)).map(|&(letter, _)| letter);
    match order {
        // It has one weight for each character, and one for all beyond U+FFFF.
        AsciiOrder::Capitals => match character {
            '\u{A0}'..='ſ' | 'Ș'..='ț' | 'Ά'..='ώ' | 'Ѐ'..='џ' | 'Ґ' | 'ґ' => {
                let own = GENERAL.iter().find(|alike| alike.contains(capital)).and_then(|alike| alike.chars().next());
                plain.or(own).or(Some(capital))
            }
            '\u{590}'..='\u{1DFF}' | '\u{2000}'..='\u{215F}' | '\u{2500}'..='\u{FEFF}' => Some(character),
            '\u{10000}'.. => Some(char::REPLACEMENT_CHARACTER),
            _ => None,
        },
        AsciiOrder::Unicode => match character {
            'Ё' | 'ё' => Some('Е'),
            'Α'..='Ρ' | 'Σ'..='Ω' | 'α'..='ω' | 'А'..='я' => Some(capital),
            _ if SIGNS.contains(character) => Some(character),
            _ => plain,
        },
        AsciiOrder::Unknown => None,
    }
}

/// A text with `ss` for each `ß`, if its collation takes the two for equal.
fn expanded(text: &str, collation: Collation) -> Cow<'_, str> {
    let expands =
        matches!(collation, Collation::CaseBlind(rules) if rules.order == AsciiOrder::Unicode && rules.ignores_accents);
    if expands && text.contains('ß') { text.replace('ß', "ss").into() } else { text.into() }
}

/// Whether spaces at the end make no difference. `None` if the inputs do not tell.
pub fn pads(collation: Collation) -> Option<bool> {
    match collation {
        Collation::PaddedCodePoints | Collation::RightTrimmed => Some(true),
        Collation::CodePoints | Collation::NoCase | Collation::Locale => Some(false),
        Collation::CaseBlind(rules) => rules.pads,
        Collation::Unknown => None,
    }
}

/// The outcome of a test with and without padding, if what the collation does is known or makes no difference.
fn whatever_the_padding<T: PartialEq>(collation: Collation, test: impl Fn(bool) -> Option<T>) -> Option<T> {
    if let Some(pads) = pads(collation) {
        return test(pads);
    }
    let padded = test(true)?;
    if padded == test(false)? { Some(padded) } else { None }
}

fn trimmed(text: &str, pads: bool) -> &str {
    if pads { text.trim_end_matches(' ') } else { text }
}

pub fn are_equal(a: &str, b: &str, collation: Collation) -> Option<bool> {
    whatever_the_padding(collation, |pads| {
        let a = trimmed(a, pads);
        let b = trimmed(b, pads);
        if a == b {
            return Some(true);
        }
        let is_printable = |text: &str| text.bytes().all(|byte| matches!(byte, b' '..=b'~'));
        if matches!(collation, Collation::CaseBlind(_) | Collation::NoCase) && is_printable(a) && is_printable(b) {
            return Some(a.eq_ignore_ascii_case(b));
        }
        // `И` and a breve may be read as the one letter `Й`.
        if matches!(collation, Collation::CaseBlind(_)) && [a, b].iter().any(|text| text.contains('\u{306}')) {
            return None;
        }
        let weights = |text: &str| {
            Vec::from_iter(expanded(text, collation).chars().map(|character| Weight::of(character, collation)))
        };
        let x = weights(a);
        let y = weights(b);
        if x.iter().chain(&y).all(|weight| matches!(weight, Weight::Sure(_))) {
            return Some(x == y);
        }
        if cannot_equal(&x, &y, pads) || cannot_equal(&y, &x, pads) { Some(false) } else { None }
    })
}

/// Whether the letters that are known tell two texts apart.
fn cannot_equal(x: &[Weight], y: &[Weight], pads: bool) -> bool {
    let letters = |(a, b): (&Weight, &Weight)| a.letter().zip(b.letter());
    if x.iter().zip(y).map_while(letters).any(|(a, b)| a != b) {
        return true;
    }
    let Some(known) = y.iter().map(|weight| weight.letter()).collect::<Option<Vec<char>>>() else { return false };
    if x.contains(&Weight::Foreign) && known.iter().all(char::is_ascii) {
        return true;
    }
    if x.iter().all(|weight| weight.letter().is_some()) {
        return x.len() != y.len();
    }
    // Each known letter needs its like, in order. A space may be among those at the end.
    let mut rest = known.iter();
    let mut needed = x.iter().filter_map(|weight| weight.letter()).filter(|&letter| !pads || letter != ' ');
    !needed.all(|letter| rest.any(|&other| other == letter))
}

/// A character whose code point has the place of this one among those that have a rank.
fn rank(character: char, collation: Collation) -> Option<char> {
    let Weight::Sure(weight) = Weight::of(character, collation) else { return None };
    let Collation::CaseBlind(rules) = collation else { return Some(weight) };
    match rules.order {
        AsciiOrder::Capitals => Some(weight),
        _ if weight == ' ' => Some(weight),
        _ if weight.is_ascii_alphanumeric() => Some(char::from(weight as u8 + 128)),
        AsciiOrder::Unicode => PUNCTUATION.find(weight).map(|at| char::from(b'!' + at as u8)),
        AsciiOrder::Unknown => None,
    }
}

pub fn order(a: &str, b: &str, collation: Collation) -> Option<Ordering> {
    if are_equal(a, b, collation)? {
        return Some(Ordering::Equal);
    }
    whatever_the_padding(collation, |pads| {
        let filling = if pads && collation != Collation::RightTrimmed { Some(' ') } else { None };
        let mut x = trimmed(a, pads).chars();
        let mut y = trimmed(b, pads).chars();
        loop {
            let (p, q) = match (x.next(), y.next()) {
                (None, None) => return Some(Ordering::Equal),
                (p, q) => (p.or(filling), q.or(filling)),
            };
            let weight = |one: Option<char>| one.map(|one| Weight::of(one, collation));
            if weight(p) == weight(q) && matches!(weight(p), Some(Weight::Sure(_))) {
                continue;
            }
            let ranked = |one: Option<char>| one.map_or(Some(None), |one| rank(one, collation).map(Some));
            return Some(ranked(p)?.cmp(&ranked(q)?));
        }
    })
}

/// A text that is the same exactly for texts that are equal.
pub fn equality_key(text: &str, collation: Collation) -> Option<String> {
    let sure =
        |character| if let Weight::Sure(weight) = Weight::of(character, collation) { Some(weight) } else { None };
    let text = expanded(text, collation);
    whatever_the_padding(collation, |pads| trimmed(&text, pads).chars().map(sure).collect())
}

/// A text whose code points are in the order of the collation.
pub fn order_key(text: &str, collation: Collation) -> Option<String> {
    // What comes before the space sorts before the padding of a shorter text.
    if pads(collation) != Some(false) && text.contains(|character| character < ' ') {
        return None;
    }
    whatever_the_padding(collation, |pads| trimmed(text, pads).chars().map(|one| rank(one, collation)).collect())
}

/// Whether LIKE takes two characters for the same. It compares them one by one.
pub fn are_alike(a: char, b: char, collation: Collation) -> Option<bool> {
    match (Weight::of(a, collation), Weight::of(b, collation)) {
        _ if a == b => Some(true),
        (Weight::Sure(x), Weight::Sure(y)) => Some(x == y),
        (Weight::Foreign, other) | (other, Weight::Foreign) if other.letter().is_some_and(|one| one.is_ascii()) => {
            Some(false)
        }
        (x, y) if x.letter()? != y.letter()? => Some(false),
        _ => None,
    }
}

/// The reason for refusing a text.
pub fn beyond_the_model(text: &str) -> String {
    let start: String = text.chars().take(60).collect();
    format!("only the server knows how its collation compares {start:?}")
}
