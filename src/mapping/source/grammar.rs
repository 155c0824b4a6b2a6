//! Where a kind of server reads SQL otherwise than the parser's generic grammar: quotes, and how tightly operators bind.

use crate::algebra::SourceDialect;
use gluesql::core::sqlparser::ast::{BinaryOperator, Expr, UnaryOperator};
use gluesql::core::sqlparser::dialect::{Dialect, GenericDialect, Precedence};
use gluesql::core::sqlparser::keywords::Keyword;
use gluesql::core::sqlparser::parser::{Parser, ParserError};
use gluesql::core::sqlparser::tokenizer::Token;
use std::any::TypeId;

/// How tightly operators bind, on the parser's scale. A comparison has 20, a sum 30, a product 40 and `::` 50.
const XOR: u8 = 7;
const COMPARISON: u8 = 20;
/// PostgreSQL has all operators but those of the standard here.
const OTHER: u8 = 25;
const SUM: u8 = 30;
const PRODUCT: u8 = 40;
const ABOVE_PRODUCT: u8 = 45;

#[derive(Clone, Copy, Debug)]
pub struct Grammar {
    pub dialect: SourceDialect,
    /// Whether a backslash escapes in a string.
    pub has_escapes: bool,
    /// Whether `||` means OR.
    pub has_logical_pipes: bool,
    pub double_quotes: DoubleQuotes,
    /// Whether `[name]` is a name.
    pub has_brackets: bool,
}

/// What stands in double quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DoubleQuotes {
    Name,
    String,
}

type Parsed = Option<Result<Expr, ParserError>>;

impl Grammar {
    fn is_mysql(&self) -> bool {
        self.dialect == SourceDialect::MySql
    }

    fn precedence(&self, token: &Token) -> Option<u8> {
        use SourceDialect::{H2, MySql, Oracle, PostgreSql, SqlServer, Sqlite, Standard};
        let is_json = matches!(token, Token::Arrow | Token::LongArrow);
        let is_other = is_json
            || matches!(
                token,
                Token::HashArrow | Token::HashLongArrow | Token::AtArrow | Token::ArrowAt | Token::HashMinus
            )
            || matches!(token, Token::AtQuestion | Token::AtAt | Token::Overlap | Token::CaretAt);
        let is_match = matches!(
            token,
            Token::Tilde | Token::TildeAsterisk | Token::ExclamationMarkTilde | Token::ExclamationMarkTildeAsterisk
        );
        let keyword = if let Token::Word(word) = token { word.keyword } else { Keyword::NoKeyword };
        Some(match (self.dialect, token) {
            (MySql | Sqlite, _) if is_json => ABOVE_PRODUCT,
            (MySql | Sqlite, Token::StringConcat) | (PostgreSql | MySql, Token::Caret) => ABOVE_PRODUCT,
            (PostgreSql | H2, Token::StringConcat) => OTHER,
            (Oracle | SqlServer, Token::StringConcat) => SUM,
            (PostgreSql, _) if is_match => OTHER,
            (Standard | PostgreSql, _) if is_other => OTHER,
            (Sqlite, Token::Lt | Token::LtEq | Token::Gt | Token::GtEq) => COMPARISON + 1,
            (MySql, _) if keyword == Keyword::XOR => XOR,
            (MySql, _) if keyword == Keyword::MOD => PRODUCT,
            (MySql | Sqlite, _) if keyword == Keyword::IS => COMPARISON,
            (PostgreSql | Sqlite, _) if is_null_test(token) => self.prec_value(Precedence::Is),
            _ => return None,
        })
    }

    /// The parser would take all that follows `IS DISTINCT FROM` for its operand. SQLite has it as `IS NOT` too.
    fn identity(&self, parser: &mut Parser, left: &Expr, precedence: u8) -> Parsed {
        let keyword = |at| {
            if let Token::Word(word) = parser.peek_nth_token(at).token { word.keyword } else { Keyword::NoKeyword }
        };
        let is_negated = keyword(1) == Keyword::NOT;
        let after = 1 + usize::from(is_negated);
        let (words, is_distinct) = match keyword(after) {
            Keyword::DISTINCT if keyword(after + 1) == Keyword::FROM => (after + 2, !is_negated),
            Keyword::NULL | Keyword::TRUE | Keyword::FALSE | Keyword::UNKNOWN => return None,
            _ if self.dialect == SourceDialect::Sqlite => (after, is_negated),
            _ => return None,
        };
        for _ in 0..words {
            parser.next_token();
        }
        let test = if is_distinct { Expr::IsDistinctFrom } else { Expr::IsNotDistinctFrom };
        Some(parser.parse_subexpr(precedence).map(|right| test(Box::new(left.clone()), Box::new(right))))
    }
}

fn is_null_test(token: &Token) -> bool {
    matches!(token, Token::Word(word) if word.quote_style.is_none() && ["ISNULL", "NOTNULL"].iter().any(|test| word.value.eq_ignore_ascii_case(test)))
}

impl Dialect for Grammar {
    /// The parser asks this before it takes the syntax of some server.
    fn dialect(&self) -> TypeId {
        TypeId::of::<GenericDialect>()
    }

    fn is_delimited_identifier_start(&self, character: char) -> bool {
        character == '`'
            || character == '"' && self.double_quotes == DoubleQuotes::Name
            || character == '[' && self.has_brackets
    }

    fn is_identifier_start(&self, character: char) -> bool {
        GenericDialect.is_identifier_start(character)
    }

    fn is_identifier_part(&self, character: char) -> bool {
        GenericDialect.is_identifier_part(character)
    }

    fn supports_string_literal_backslash_escape(&self) -> bool {
        self.has_escapes
    }

    fn supports_filter_during_aggregation(&self) -> bool {
        true
    }

    fn supports_unicode_string_literal(&self) -> bool {
        true
    }

    fn supports_group_by_expr(&self) -> bool {
        true
    }

    fn supports_connect_by(&self) -> bool {
        true
    }

    fn supports_window_function_null_treatment_arg(&self) -> bool {
        true
    }

    fn supports_window_clause_named_window_reference(&self) -> bool {
        true
    }

    fn allow_extract_custom(&self) -> bool {
        true
    }

    fn allow_extract_single_quotes(&self) -> bool {
        true
    }

    fn supports_limit_comma(&self) -> bool {
        true
    }

    fn supports_try_convert(&self) -> bool {
        true
    }

    fn convert_type_before_value(&self) -> bool {
        self.dialect == SourceDialect::SqlServer
    }

    fn require_interval_qualifier(&self) -> bool {
        self.is_mysql()
    }

    fn get_next_precedence(&self, parser: &Parser) -> Option<Result<u8, ParserError>> {
        self.precedence(&parser.peek_token().token).map(Ok)
    }

    fn parse_prefix(&self, parser: &mut Parser) -> Parsed {
        // There, `-n || 'm'` joins `-n`.
        if self.dialect == SourceDialect::Sqlite && parser.consume_token(&Token::Minus) {
            let negative = |operand| Expr::UnaryOp { op: UnaryOperator::Minus, expr: Box::new(operand) };
            return Some(parser.parse_subexpr(ABOVE_PRODUCT).map(negative));
        }
        if !self.is_mysql() || !parser.consume_token(&Token::ExclamationMark) {
            return None;
        }
        let negated =
            |operand| Expr::Nested(Box::new(Expr::UnaryOp { op: UnaryOperator::Not, expr: Box::new(operand) }));
        Some(parser.parse_subexpr(ABOVE_PRODUCT).map(negated))
    }

    fn parse_infix(&self, parser: &mut Parser, left: &Expr, precedence: u8) -> Parsed {
        let token = parser.peek_token().token;
        let Token::Word(word) = &token else { return None };
        let op = match word.keyword {
            Keyword::IS => return self.identity(parser, left, precedence),
            Keyword::DIV => BinaryOperator::MyIntegerDivide,
            Keyword::MOD => BinaryOperator::Modulo,
            _ if is_null_test(&token) => {
                parser.next_token();
                let test = if word.value.eq_ignore_ascii_case("ISNULL") { Expr::IsNull } else { Expr::IsNotNull };
                return Some(Ok(test(Box::new(left.clone()))));
            }
            _ => return None,
        };
        parser.next_token();
        Some(parser.parse_subexpr(precedence).map(|right| Expr::BinaryOp {
            left: Box::new(left.clone()),
            op,
            right: Box::new(right),
        }))
    }
}
