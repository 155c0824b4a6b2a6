//! Tells which part of the grammar a token stands in, from the keywords and brackets before it.

use super::token::{Clause, Context, TokenKind};

/// The context within one pair of brackets.
struct Frame {
    context: Context,
    /// What the next bracket holds, after FILTER, BIND or VALUES in a group.
    announced: Option<Context>,
}

/// Follows the tokens of a query, with a frame for each bracket that is open.
pub struct Tracker {
    current: Frame,
    outer: Vec<Frame>,
}

impl Tracker {
    pub fn new() -> Self {
        Self { current: Frame { context: Context::Query(Clause::Where), announced: None }, outer: Vec::new() }
    }

    pub fn context(&self) -> Context {
        self.current.context
    }

    /// Moves past a token, and gives its context. A bracket belongs to what is around it.
    pub fn pass(&mut self, kind: TokenKind, text: &str) -> Context {
        match text {
            "(" | "[" | "{" => return self.open(text),
            ")" | "]" | "}" => {
                if let Some(outer) = self.outer.pop() {
                    self.current = outer;
                }
            }
            _ if kind == TokenKind::Word => self.keyword(text),
            _ => {}
        }
        self.current.context
    }

    fn open(&mut self, bracket: &str) -> Context {
        let inner = match self.current.announced.unwrap_or(self.current.context) {
            Context::Data | Context::Query(Clause::Values) => Context::Data,
            Context::Query(clause) | Context::Expression(clause) if bracket == "(" => Context::Expression(clause),
            Context::Query(_) | Context::Expression(_) | Context::Pattern => Context::Pattern,
        };
        let rows_follow = inner == Context::Data && bracket == "(";
        if !rows_follow {
            self.current.announced = None;
        }
        let around = self.current.context;
        self.outer.push(std::mem::replace(&mut self.current, Frame { context: inner, announced: None }));
        around
    }

    fn keyword(&mut self, word: &str) {
        let clause = match (self.current.context, word.to_ascii_uppercase().as_str()) {
            (Context::Pattern, "FILTER" | "BIND") => {
                self.current.announced = Some(Context::Expression(Clause::Where));
                return;
            }
            (Context::Pattern, "VALUES") => {
                self.current.announced = Some(Context::Data);
                return;
            }
            (Context::Pattern | Context::Query(_), "SELECT") => Clause::Select,
            (Context::Query(_), "DESCRIBE") => Clause::Describe,
            (Context::Query(_), "FROM" | "WHERE") => Clause::Where,
            (Context::Query(_), "GROUP") => Clause::GroupBy,
            (Context::Query(_), "HAVING") => Clause::Having,
            (Context::Query(_), "ORDER") => Clause::OrderBy,
            (Context::Query(_), "LIMIT" | "OFFSET") => Clause::Slice,
            (Context::Query(_), "VALUES") => Clause::Values,
            _ => return,
        };
        self.current.context = Context::Query(clause);
    }
}
