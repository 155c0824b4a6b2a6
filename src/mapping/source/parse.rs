//! Parses source SQL, after checking all that the parser reports badly or does not survive.

use super::grammar::Grammar;
use super::height::{self, is_operator};
use super::minus::read_minus_as_except;
use super::tokens::tokenize;
use crate::algebra::SourceDialect;
use crate::database::ServerTraits;
use crate::diagnostic::{Code, Diagnostic, Error, Result, Span, limits, lookalike};
use gluesql::core::sqlparser::ast::Query;
use gluesql::core::sqlparser::keywords::Keyword;
use gluesql::core::sqlparser::parser::{Parser, ParserError};
use gluesql::core::sqlparser::tokenizer::{Token, TokenWithLocation};

/// Asking for a query, and not for any statement, keeps the grammar of all others out of the download.
fn parse_one_query(tokens: Vec<TokenWithLocation>, grammar: &Grammar) -> Result<Query, ParserError> {
    let mut parser = Parser::new(grammar).with_tokens_with_locations(tokens);
    let query = parser.parse_query()?;
    let next = parser.peek_token();
    match next.token {
        Token::EOF | Token::SemiColon => Ok(*query),
        _ => parser.expected("end of statement", next),
    }
}

pub fn parse(sql: &str, span: &Span, dialect: SourceDialect, server: &ServerTraits) -> Result<Query> {
    let syntax = |problem: String| Error::from(Diagnostic::error(Code::SqlSyntax, problem));
    let (mut tokens, grammar) = tokenize(sql, dialect, server)?;
    read_minus_as_except(&mut tokens);
    let significant = || tokens.iter().map(|token| &token.token).filter(|token| !matches!(token, Token::Whitespace(_)));
    let count = |wanted: Token| significant().filter(|&token| *token == wanted).count();
    match significant().next() {
        Some(Token::Word(word)) if matches!(word.keyword, Keyword::SELECT | Keyword::WITH | Keyword::VALUES) => {}
        Some(Token::LParen) => {}
        first => {
            return Err(syntax(format!(
                "the SQL must start with SELECT, but this starts with \"{}\"",
                first.map_or(String::new(), Token::to_string)
            )));
        }
    }
    if significant().skip_while(|token| **token != Token::SemiColon).any(|token| *token != Token::SemiColon) {
        return Err(syntax("the SQL must be one statement".into()));
    }
    if let Some((name, hint)) =
        significant().find_map(|token| if let Token::Char(one) = token { lookalike(*one) } else { None })
    {
        let place = sql
            .matches(|one| lookalike(one).is_some() && !one.is_whitespace())
            .next()
            .map_or(span.clone(), |one| span.narrow_to(one));
        return Err(Diagnostic::error(Code::SqlSyntax, format!("this SQL has {name}")).at(&place).hint(hint).into());
    }
    if count(Token::LParen) != count(Token::RParen) {
        return Err(syntax("the brackets of this SQL do not match".into()));
    }
    check_size(significant())?;
    height::check(significant())?;
    match parse_one_query(tokens, &grammar) {
        Ok(query) => Ok(query),
        Err(cause) => {
            let cause = cause.to_string();
            let (problem, place) = cause
                .trim_start_matches("sql parser error: ")
                .split_once(" at Line: ")
                .unwrap_or((cause.trim_start_matches("sql parser error: "), ""));
            let place = place
                .split_once(", Column: ")
                .and_then(|(line, column)| Some((line.parse().ok()?, column.parse().ok()?)));
            let at = place
                .filter(|_| span.text().starts_with(sql))
                .map_or(span.clone(), |(line, column)| span.at_line_and_column(line, column));
            Err(Diagnostic::error(
                Code::OpaqueSource,
                format!(
                    "this SQL cannot be parsed: {}",
                    problem.replace("Expected:", "expected").replace("found:", "found")
                ),
            )
            .at(&at)
            .into())
        }
    }
}

/// The parser builds a chain of operators as a tree of that height, and reads the operand of some words twice.
fn check_size<'a>(tokens: impl Iterator<Item = &'a Token>) -> Result<()> {
    let (mut operators, mut retried, mut is_retried) = (0, Vec::new(), false);
    for token in tokens {
        match token {
            Token::LParen => retried.push(is_retried),
            Token::RParen => _ = retried.pop(),
            _ => operators += usize::from(is_operator(token)),
        }
        is_retried = matches!(token, Token::Word(word) if word.keyword == Keyword::POSITION);
        let problem = match retried.len() {
            _ if operators > 2 * limits::CHAIN => format!("this SQL has more than {} operators", 2 * limits::CHAIN),
            depth if depth > limits::NESTING => {
                format!("the brackets of this SQL are nested more than {} deep", limits::NESTING)
            }
            _ if retried.iter().filter(|is| **is).count() > limits::RETRIED_NESTING => {
                format!("POSITION is nested more than {} deep", limits::RETRIED_NESTING)
            }
            _ => continue,
        };
        return Err(limits::exceeded(problem).into());
    }
    Ok(())
}
