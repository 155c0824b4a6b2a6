//! Bounds the height of the parser's tree from the tokens, since printing and copying that tree recurse on it.

use crate::diagnostic::{Result, limits};
use gluesql::core::sqlparser::keywords::Keyword;
use gluesql::core::sqlparser::tokenizer::Token;

/// What has been read within one pair of brackets: operands that AND, OR or a set operator link.
#[derive(Default)]
struct Chain {
    links: usize,
    highest_operand: usize,
    /// The operators of the operand at hand, with the heights of its brackets.
    operand: usize,
}

impl Chain {
    fn height(&self) -> usize {
        self.links + self.highest_operand.max(self.operand)
    }

    fn end_operand(&mut self) {
        self.highest_operand = self.highest_operand.max(self.operand);
        self.operand = 0;
    }
}

pub fn check<'a>(tokens: impl Iterator<Item = &'a Token>) -> Result<()> {
    let mut outer = Vec::new();
    let mut chain = Chain::default();
    let mut intervals = 0;
    for token in tokens {
        let keyword = if let Token::Word(word) = token { word.keyword } else { Keyword::NoKeyword };
        match (token, keyword) {
            (Token::LParen, _) => outer.push(std::mem::take(&mut chain)),
            (Token::RParen, _) => {
                let inner = std::mem::replace(&mut chain, outer.pop().unwrap_or_default());
                chain.operand += inner.height();
            }
            (Token::Comma, _) | (_, Keyword::WHEN) => chain.end_operand(),
            (_, Keyword::AND | Keyword::OR | Keyword::UNION | Keyword::EXCEPT | Keyword::INTERSECT) => {
                chain.end_operand();
                chain.links += 1;
            }
            // Joins are a list.
            (_, Keyword::JOIN) => chain.end_operand(),
            _ => chain.operand += usize::from(is_operator(token)),
        }
        // The parser's own guard against deep recursion misses this word.
        intervals = if keyword == Keyword::INTERVAL { intervals + 1 } else { 0 };
        if intervals > limits::NESTING {
            return Err(limits::exceeded(format!("INTERVAL is nested more than {} deep", limits::NESTING)).into());
        }
        if chain.height() > limits::SQL_HEIGHT {
            let problem = format!("this SQL has more than {} operators in a row", limits::SQL_HEIGHT);
            return Err(limits::exceeded(problem).into());
        }
    }
    Ok(())
}

/// Whether a token other than a round bracket can make a node of the tree.
pub(super) fn is_operator(token: &Token) -> bool {
    const OPERATORS: &str = "AND OR XOR UNION EXCEPT INTERSECT IS JOIN LIKE ILIKE RLIKE REGEXP SIMILAR IN BETWEEN AT OPERATOR PIVOT UNPIVOT";
    match token {
        Token::Word(word) => OPERATORS.split(' ').any(|name| word.value.eq_ignore_ascii_case(name)),
        Token::Comma
        | Token::Period
        | Token::Number(..)
        | Token::SingleQuotedString(_)
        | Token::NationalStringLiteral(_) => false,
        _ => true,
    }
}
