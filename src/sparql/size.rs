//! Holds the tokens of a query to the limits, before the parser recurses on them.

use super::grammar::{is_among, syntax};
use super::token::{Clause, Context, Token, TokenKind};
use crate::diagnostic::{Diagnostic, Result, Source, limits};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// A bracket that is still open.
struct Bracket<'a> {
    token: &'a Token,
    /// How many of the operators before it read their operand twice. The time doubles with each one around another.
    retries: usize,
    path: Path,
}

/// The property path that the next objects belong to.
#[derive(Clone, Copy, Default)]
struct Path {
    slashes: usize,
    /// Whether it is more than a sequence of properties, and so is joined to the other patterns.
    has_operator: bool,
}

/// What the tokens so far count against the limits.
#[derive(Default)]
struct Size<'a> {
    open: Vec<Bracket<'a>>,
    variables: FxHashSet<&'a str>,
    /// The parser builds a chain of these as a tree of that height.
    links: usize,
}

/// Also checks that the brackets match.
pub fn check(source: &Arc<Source>, tokens: &[Token]) -> Result<()> {
    let mut size = Size::default();
    for (at, token) in tokens.iter().enumerate() {
        if let Some(problem) = size.add(token, &tokens[..at]).or_else(|| size.excess()) {
            return Err(problem.at(&source.span(token.range.clone())).into());
        }
    }
    match size.open.last() {
        Some(Bracket { token, .. }) => {
            let problem = syntax(format!("this \"{}\" is never closed", token.text));
            Err(problem.at(&source.span(token.range.clone())).into())
        }
        None => Ok(()),
    }
}

impl<'a> Size<'a> {
    fn add(&mut self, token: &'a Token, before: &[Token]) -> Option<Diagnostic> {
        if token.opens() {
            self.open.push(Bracket { token, retries: retries(token, before), path: Path::default() });
        } else if token.closes() {
            let Some(Bracket { token: opening, .. }) = self.open.pop() else {
                return Some(syntax(format!("this \"{}\" closes nothing", token.text)));
            };
            if !matches!((&*opening.text, &*token.text), ("(", ")") | ("[", "]") | ("{", "}")) {
                let problem = format!("this \"{}\" does not match the \"{}\" that is open", token.text, opening.text);
                return Some(syntax(problem));
            }
        } else if token.kind == TokenKind::Variable {
            self.variables.insert(&token.text[1..]);
        }
        if is_link(token, before) {
            self.links += 1;
        }
        if token.context == Context::Pattern {
            self.follow_path(token);
        }
        None
    }

    /// Each further object repeats the path.
    fn follow_path(&mut self, token: &Token) {
        let Some(Bracket { path, .. }) = self.open.iter_mut().rfind(|bracket| !bracket.token.is("(")) else { return };
        match &*token.text {
            "/" => path.slashes += 1,
            "*" | "+" | "?" | "|" | "!" => path.has_operator = true,
            "," if path.has_operator => self.links += path.slashes + 1,
            "." | ";" => *path = Path::default(),
            _ => {}
        }
    }

    fn excess(&self) -> Option<Diagnostic> {
        if self.open.iter().map(|bracket| bracket.retries).sum::<usize>() > limits::RETRIED_NESTING {
            let most = limits::RETRIED_NESTING;
            let problem = format!("!, EXISTS, SUBSTR, REGEX and REPLACE are nested more than {most} deep");
            Some(limits::exceeded(problem).hint("name a part with BIND"))
        } else if self.open.len() > limits::NESTING {
            Some(limits::exceeded(format!("the brackets are nested more than {} deep", limits::NESTING)))
        } else if self.variables.len() > limits::COLUMNS {
            Some(limits::exceeded(format!("the query has more than {} variables", limits::COLUMNS)))
        } else if self.links > 2 * limits::CHAIN {
            let problem = format!("the query has more than {} operators and groups", 2 * limits::CHAIN);
            Some(limits::exceeded(problem).hint("use VALUES or IN for a long list"))
        } else {
            None
        }
    }
}

/// How many of the operators just before a bracket make the parser read its content twice.
fn retries(bracket: &Token, before: &[Token]) -> usize {
    if bracket.is("[") {
        return 0;
    }
    let operators = before.iter().rev().take(3).take_while(|token| !matches!(&*token.text, "(" | "{" | "," | ")"));
    operators.filter(|token| is_among(&token.text, "! EXISTS SUBSTR REGEX REPLACE GROUP_CONCAT")).count()
}

/// Whether a token adds a level to the tree that the parser builds, as each `||` in a chain does.
fn is_link(token: &Token, before: &[Token]) -> bool {
    match token.kind {
        TokenKind::Word => is_among(&token.text, "FILTER BIND AS"),
        TokenKind::Iri | TokenKind::PrefixedName => token.context == Context::Query(Clause::Describe),
        TokenKind::Symbol => match &*token.text {
            "+" | "-" => !before.last().is_some_and(|token| token.is("(") || token.is(",")),
            "(" => matches!(token.context, Context::Query(Clause::GroupBy | Clause::Having)),
            symbol => matches!(symbol, "||" | "&&" | "*" | "/" | "|" | "?" | "!" | "{"),
        },
        TokenKind::Variable | TokenKind::BlankNode | TokenKind::Number | TokenKind::Constant => false,
    }
}
