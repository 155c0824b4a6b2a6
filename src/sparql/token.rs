//! The tokens of SPARQL (§19.8), each with the part of the grammar that it stands in.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Iri,
    PrefixedName,
    Variable,
    BlankNode,
    /// With its sign, unless that adds or subtracts.
    Number,
    /// A string or a language tag.
    Constant,
    Word,
    Symbol,
}

pub struct Token {
    pub kind: TokenKind,
    /// With its code point escapes replaced.
    pub text: Box<str>,
    /// In the user's text.
    pub range: Range<usize>,
    pub context: Context,
}

impl Token {
    /// Whether this is that keyword or symbol.
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn opens(&self) -> bool {
        matches!(&*self.text, "(" | "[" | "{")
    }

    pub fn closes(&self) -> bool {
        matches!(&*self.text, ")" | "]" | "}")
    }

    pub fn ends_operand(&self) -> bool {
        match self.kind {
            TokenKind::Word => self.is("true") || self.is("false"),
            TokenKind::Symbol => self.closes(),
            TokenKind::Iri
            | TokenKind::PrefixedName
            | TokenKind::Variable
            | TokenKind::BlankNode
            | TokenKind::Number
            | TokenKind::Constant => true,
        }
    }
}

/// The position of the token that closes the first bracket that opens from `start` on.
pub fn closing_bracket(tokens: &[Token], start: usize) -> Option<usize> {
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate().skip(start) {
        if token.opens() {
            depth += 1;
        } else if token.closes() {
            depth -= 1;
            if depth == 0 {
                return Some(at);
            }
        }
    }
    None
}

/// What the tokens between one pair of brackets are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    /// A clause of a query or a subquery, outside its brackets.
    Query(Clause),
    /// Triples and the other parts of a group.
    Pattern,
    /// An expression, with the clause that it is in.
    Expression(Clause),
    /// The variables and rows of VALUES.
    Data,
}

/// The clause of a query that a token is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clause {
    /// The prologue, a template, the data set and the graph pattern.
    Where,
    Select,
    Describe,
    GroupBy,
    Having,
    OrderBy,
    Slice,
    Values,
}
