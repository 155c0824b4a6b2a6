//! Oracle's word for EXCEPT, which the parser lacks.

use gluesql::core::sqlparser::keywords::Keyword;
use gluesql::core::sqlparser::tokenizer::{Token, TokenWithLocation};

/// Replaces each MINUS that stands before a query. Anywhere else it is a name, also in `minus((SELECT …))`.
pub fn read_minus_as_except(tokens: &mut [TokenWithLocation]) {
    for at in 0..tokens.len() {
        let is_minus = matches!(&tokens[at].token, Token::Word(word)
            if word.quote_style.is_none() && word.value.eq_ignore_ascii_case("minus"));
        let is_call = matches!(tokens.get(at + 1), Some(next) if next.token == Token::LParen);
        if is_minus && !is_call && starts_a_query(&tokens[at + 1..]) {
            tokens[at].token = Token::make_keyword("EXCEPT");
        }
    }
}

fn starts_a_query(tokens: &[TokenWithLocation]) -> bool {
    let is_gap = |token: &&Token| matches!(token, Token::Whitespace(_) | Token::LParen);
    let next = tokens.iter().map(|token| &token.token).find(|token| !is_gap(token));
    matches!(next, Some(Token::Word(word)) if matches!(word.keyword, Keyword::SELECT | Keyword::ALL))
}
