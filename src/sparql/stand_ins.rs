//! Stand-ins for what the parser cannot carry: a few variables, blank nodes and numbers. [`mend`](super::mend) restores them.

use oxrdf::{BlankNode, Literal, Variable};
use spargebra::SparqlParser;
use spargebra::term::TermPattern;

/// A character that the grammar allows in a name and that Unicode does not use.
const MARK: char = '\u{2fef}';
const BLANK_NODE_TYPE: &str = "urn:x-obda:blank-node";
/// The least LIMIT or OFFSET that gets a stand-in, since the parser reads them as a `usize`. A stand-in is this number
/// plus a position in [`LargeCounts`].
const FIRST_LARGE_COUNT: usize = 1 << 31;

/// Whether a name has a character past U+FFFF, which the parser does not take.
pub fn has_astral(name: &str) -> bool {
    name.chars().any(|c| c > '\u{ffff}')
}

/// The name of a variable or a prefix, in characters that the parser takes.
pub fn name(name: &str) -> String {
    let mut encoded = String::new();
    for c in name.chars() {
        if c > '\u{ffff}' || c == MARK {
            encoded += &format!("{MARK}{:x}{MARK}", u32::from(c));
        } else {
            encoded.push(c);
        }
    }
    encoded
}

/// Declares a prefix under its stand-in name, unless the namespace is no valid IRI.
pub fn declare_prefix(parser: SparqlParser, prefix: &str, namespace: &str) -> SparqlParser {
    parser.clone().with_prefix(name(prefix), namespace).unwrap_or(parser)
}

/// Undoes [`name`]. Every second piece between marks is a code point.
pub fn restore_variable(variable: &mut Variable) {
    if !variable.as_str().contains(MARK) {
        return;
    }
    let mut name = String::new();
    for (at, piece) in variable.as_str().split(MARK).enumerate() {
        if at % 2 == 0 {
            name += piece;
        } else if let Some(character) = u32::from_str_radix(piece, 16).ok().and_then(char::from_u32) {
            name.push(character);
        }
    }
    *variable = Variable::new_unchecked(name);
}

/// The stand-in for a blank node: a literal of a special datatype, which may stand wherever a blank node may.
///
/// The parser refuses a label that it meets again: after an EXISTS in the same basic graph pattern, or when it reads
/// the operand of `!` for the second time.
pub fn blank_node(label: &str) -> String {
    format!("\"{label}\"^^<{BLANK_NODE_TYPE}>")
}

pub fn restore_term(term: &mut TermPattern) {
    let is_blank_node = |literal: &Literal| literal.datatype().as_str() == BLANK_NODE_TYPE;
    match term {
        TermPattern::Variable(variable) => restore_variable(variable),
        TermPattern::Literal(literal) if is_blank_node(literal) => {
            *term = BlankNode::new_unchecked(literal.value()).into();
        }
        _ => {}
    }
}

/// The numbers after LIMIT and OFFSET that 31 bits do not hold.
#[derive(Clone, Default)]
pub struct LargeCounts(Vec<u64>);

impl LargeCounts {
    /// No result has 2⁶⁴ rows, so a larger number means the same as that.
    pub fn stand_in(&mut self, digits: &str) -> usize {
        let count = digits.parse().unwrap_or(u64::MAX);
        if count < FIRST_LARGE_COUNT as u64 {
            return count as usize;
        }
        self.0.push(count);
        FIRST_LARGE_COUNT + self.0.len() - 1
    }

    pub fn count(&self, stand_in: usize) -> u64 {
        let large = stand_in.checked_sub(FIRST_LARGE_COUNT).and_then(|at| self.0.get(at));
        large.copied().unwrap_or(stand_in as u64)
    }

    /// In the printed algebra, where a slice reads `(slice 0 10 …)`.
    pub fn restore_in(&self, algebra: &str) -> String {
        let mut words = Vec::from_iter(algebra.split(' ').map(String::from));
        for at in 0..words.len() {
            if words[at] != "(slice" {
                continue;
            }
            for word in words[at + 1..].iter_mut().take(2) {
                if let Ok(stand_in) = word.parse() {
                    *word = self.count(stand_in).to_string();
                }
            }
        }
        words.join(" ")
    }
}
