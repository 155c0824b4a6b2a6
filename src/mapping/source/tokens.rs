//! The tokens of source SQL, with the strings, names and comments of its kind of server.

use super::grammar::{DoubleQuotes, Grammar};
use super::unreadable::unreadable;
use crate::algebra::{SourceDialect, Type, Value};
use crate::database::{ServerTraits, parse_input};
use crate::diagnostic::{Code, Diagnostic, Result};
use gluesql::core::sqlparser::keywords::Keyword;
use gluesql::core::sqlparser::tokenizer::{Token, TokenWithLocation, Tokenizer, Whitespace};

/// The tokens, and the grammar in which they are to be parsed.
pub fn tokenize(sql: &str, dialect: SourceDialect, server: &ServerTraits) -> Result<(Vec<TokenWithLocation>, Grammar)> {
    let is_mysql = dialect == SourceDialect::MySql;
    let lacks =
        |mode| is_mysql && !server.has_mode(mode) && (mode == "NO_BACKSLASH_ESCAPES" || !server.has_mode("ANSI"));
    let mut grammar = Grammar {
        dialect,
        has_escapes: lacks("NO_BACKSLASH_ESCAPES"),
        has_logical_pipes: lacks("PIPES_AS_CONCAT"),
        double_quotes: if lacks("ANSI_QUOTES") { DoubleQuotes::String } else { DoubleQuotes::Name },
        has_brackets: matches!(dialect, SourceDialect::SqlServer | SourceDialect::Sqlite),
    };
    let uncommented = if is_mysql && sql.contains('#') { without_hash_comments(sql, grammar) } else { sql.into() };
    let mut tokens = raw_tokens(&uncommented, grammar)?;
    // A bracket after a name picks from an array. Any other quotes a name, as in SQL Server.
    let is_quote = |two: &[TokenWithLocation]| {
        two[1].token == Token::LBracket
            && matches!(two[0].token, Token::Whitespace(_) | Token::Period | Token::Comma | Token::LParen)
    };
    if dialect != SourceDialect::PostgreSql && tokens.windows(2).any(is_quote) {
        grammar.has_brackets = true;
        tokens = raw_tokens(&uncommented, grammar)?;
    }
    if has_string_as_table(&tokens) {
        grammar.double_quotes = DoubleQuotes::Name;
        tokens = raw_tokens(&uncommented, grammar)?;
    }

    let mut cooked: Vec<TokenWithLocation> = Vec::with_capacity(tokens.len());
    for mut token in tokens {
        check_known(&token.token, sql, dialect)?;
        cook(&mut token.token, grammar);
        // MySQL joins two strings in a row, of which the parser would take the second for an alias.
        if is_mysql
            && let Token::SingleQuotedString(next) = &token.token
            && let Some(Token::SingleQuotedString(text)) =
                cooked.iter_mut().map(|token| &mut token.token).rfind(|token| !matches!(token, Token::Whitespace(_)))
        {
            text.push_str(next);
            continue;
        }
        // The parser needs to be told what `TRIM(BOTH FROM name)` takes off.
        if matches!(&token.token, Token::Word(word) if word.keyword == Keyword::FROM) && ends_in_side_of_trim(&cooked) {
            cooked.push(TokenWithLocation { token: Token::SingleQuotedString(" ".into()), ..token.clone() });
        }
        cooked.push(token);
    }
    Ok((cooked, grammar))
}

fn ends_in_side_of_trim(tokens: &[TokenWithLocation]) -> bool {
    let mut last = tokens.iter().rev().map(|token| &token.token).filter(|token| !matches!(token, Token::Whitespace(_)));
    let is_side = |keyword| matches!(keyword, Keyword::BOTH | Keyword::LEADING | Keyword::TRAILING);
    matches!(last.next(), Some(Token::Word(word)) if is_side(word.keyword)) && last.next() == Some(&Token::LParen)
}

/// The strings and the quoted names still have their escapes.
fn raw_tokens(sql: &str, grammar: Grammar) -> Result<Vec<TokenWithLocation>> {
    let tokens = Tokenizer::new(&grammar, sql).with_unescape(false).tokenize_with_location();
    tokens.map_err(|cause| Diagnostic::error(Code::SqlSyntax, format!("invalid SQL: {}", cause.message)).into())
}

/// Puts spaces in the place of each comment that starts with `#`.
fn without_hash_comments(sql: &str, grammar: Grammar) -> String {
    let mut kept = String::with_capacity(sql.len());
    let mut end = None;
    let mut is_escaped = false;
    for (at, character) in sql.char_indices() {
        let rest = &sql[at..];
        match end {
            Some("#") if character != '\n' => {
                kept.push(' ');
                continue;
            }
            Some(_) if is_escaped => is_escaped = false,
            Some("'" | "\"") if character == '\\' && grammar.has_escapes => is_escaped = true,
            Some(closing) if closing == "#" || rest.starts_with(closing) => end = None,
            Some(_) => {}
            None if character == '#' => {
                end = Some("#");
                kept.push(' ');
                continue;
            }
            None if rest.starts_with("--") => end = Some("\n"),
            None if rest.starts_with("/*") => end = Some("*/"),
            None => end = ["'", "\"", "`"].into_iter().find(|quote| rest.starts_with(quote)),
        }
        kept.push(character);
    }
    kept
}

/// Whether double quotes stand where no string can. The SQL is then written for MySQL's mode `ANSI_QUOTES`.
fn has_string_as_table(tokens: &[TokenWithLocation]) -> bool {
    if !tokens.iter().any(|token| matches!(token.token, Token::DoubleQuotedString(_))) {
        return false;
    }
    // For each open bracket, whether it holds a query. In any other, FROM is part of a call such as TRIM.
    let mut is_query = vec![true];
    let mut previous = &Token::EOF;
    for token in tokens.iter().map(|token| &token.token).filter(|token| !matches!(token, Token::Whitespace(_))) {
        let before_table =
            |keyword| keyword == Keyword::JOIN || keyword == Keyword::FROM && is_query.last() == Some(&true);
        match (previous, token) {
            (Token::Period, Token::DoubleQuotedString(_)) | (Token::DoubleQuotedString(_), Token::Period) => {
                return true;
            }
            (Token::Word(word), Token::DoubleQuotedString(_)) if before_table(word.keyword) => return true,
            (Token::LParen, Token::Word(word)) if matches!(word.keyword, Keyword::SELECT | Keyword::WITH) => {
                is_query.pop();
                is_query.push(true);
            }
            (_, Token::LParen) => is_query.push(false),
            (_, Token::RParen) => _ = is_query.pop(),
            _ => {}
        }
        previous = token;
    }
    false
}

/// Refuses a token that the server reads in a way of its own.
fn check_known(token: &Token, sql: &str, dialect: SourceDialect) -> Result<()> {
    let what = match (dialect, token) {
        (SourceDialect::MySql, Token::Whitespace(Whitespace::MultiLineComment(text)))
            if text.starts_with('!') || text.starts_with("M!") =>
        {
            "a comment that the server runs"
        }
        (SourceDialect::MySql, Token::Whitespace(Whitespace::SingleLineComment { comment, .. }))
            if comment.starts_with(|next: char| !next.is_whitespace()) =>
        {
            "two minus signs that start no comment"
        }
        (SourceDialect::MySql, Token::Word(word)) if word.quote_style.is_none() && word.value.starts_with('@') => {
            "a variable"
        }
        (SourceDialect::MySql | SourceDialect::Sqlite | SourceDialect::PostgreSql, Token::HexStringLiteral(digits))
            if sql.contains(&format!("0x{digits}")) =>
        {
            "a hexadecimal number"
        }
        _ => return Ok(()),
    };
    Err(unreadable(what))
}

/// Gives a token the value that the server takes from it.
fn cook(token: &mut Token, grammar: Grammar) {
    match token {
        Token::SingleQuotedString(text) | Token::NationalStringLiteral(text) => {
            *text = unescaped(text, '\'', grammar.has_escapes)
        }
        Token::DoubleQuotedString(text) => {
            *token = Token::SingleQuotedString(unescaped(text, '"', grammar.has_escapes))
        }
        Token::Word(word) => {
            if let Some(quote) = word.quote_style {
                word.value = unescaped(&word.value, if quote == '[' { ']' } else { quote }, false);
            }
        }
        Token::StringConcat if grammar.has_logical_pipes => *token = Token::make_keyword("OR"),
        Token::Overlap if grammar.dialect == SourceDialect::MySql => *token = Token::make_keyword("AND"),
        // The parser keeps only the value and the places of a number, so that `1e3` and `1000.` would become integers.
        // Its flag for a long integer tells us of floating point instead.
        Token::Number(digits, is_floating) if digits.contains(['.', 'e', 'E']) => {
            let has_exponent = digits.contains(['e', 'E']);
            *is_floating = has_exponent && matches!(grammar.dialect, SourceDialect::MySql | SourceDialect::SqlServer);
            if (has_exponent || digits.ends_with('.'))
                && let Some(Value::Decimal(value)) = parse_input(Type::Decimal, digits)
                && value.is_integer()
            {
                *digits = format!("{value}.0");
            }
        }
        _ => {}
    }
}

fn unescaped(raw: &str, quote: char, has_escapes: bool) -> String {
    let mut text = String::with_capacity(raw.len());
    let mut characters = raw.chars().peekable();
    while let Some(character) = characters.next() {
        if character != '\\' || !has_escapes {
            if character == quote {
                characters.next_if_eq(&quote);
            }
            text.push(character);
            continue;
        }
        match characters.next().unwrap_or('\\') {
            '0' => text.push('\0'),
            'b' => text.push('\u{8}'),
            'n' => text.push('\n'),
            'r' => text.push('\r'),
            't' => text.push('\t'),
            'Z' => text.push('\u{1A}'),
            // These keep their backslash, for LIKE.
            wildcard @ ('%' | '_') => text.extend(['\\', wildcard]),
            other => text.push(other),
        }
    }
    text
}
