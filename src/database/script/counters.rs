//! Sequences and the columns that number their rows.

use super::lexer::{Lexer, Token};
use super::literal::Literal;
use crate::diagnostic::Result;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// Its clones count together.
#[derive(Clone)]
pub struct Counter(Rc<RefCell<State>>);

struct State {
    /// Nothing once a statement has set it to what is no constant.
    start: Option<i64>,
    last: Option<i64>,
    step: i64,
    follows_rows: bool,
}

impl Counter {
    /// Outside PostgreSQL, a counter goes on after the numbers that rows bring themselves.
    pub fn new(follows_rows: bool) -> Self {
        Self(Rc::new(RefCell::new(State { start: Some(1), last: None, step: 1, follows_rows })))
    }

    /// `greatest` is the greatest number in the column so far.
    pub fn draw(&self, greatest: i64) -> Option<i64> {
        let state = &mut *self.0.borrow_mut();
        let next = state.last.map_or(state.start, |last| last.checked_add(state.step))?;
        let follows = state.follows_rows && state.step > 0;
        state.last = Some(if follows { next.max(greatest.checked_add(state.step)?) } else { next });
        state.last
    }

    pub fn restart(&self, start: Option<i64>) {
        let state = &mut *self.0.borrow_mut();
        (state.start, state.last) = (start, None);
    }
}

/// By their names without a schema, in lower case.
#[derive(Default)]
pub struct Sequences(FxHashMap<String, Counter>);

impl Sequences {
    pub fn get(&mut self, name: &str) -> Counter {
        self.0.entry(bare(name)).or_insert_with(|| Counter::new(false)).clone()
    }

    pub fn add(&mut self, name: &str, counter: &Counter) {
        self.0.insert(bare(name), counter.clone());
    }

    /// What follows `CREATE SEQUENCE` or `ALTER SEQUENCE`.
    pub fn statement(&mut self, lexer: &mut Lexer, creates: bool) -> Result<()> {
        let is_optional = lexer.eat("IF NOT EXISTS")?;
        lexer.eat("IF EXISTS")?;
        let name = lexer.qualified_name()?.0.name.text;
        if is_optional && self.0.contains_key(&bare(&name)) {
            return lexer.skip_statement();
        } else if creates {
            self.add(&name, &Counter::new(false));
        }
        let counter = self.get(&name);
        self.options(&counter, lexer, creates)
    }

    /// The counter of an identity column, with the options in brackets that may come next.
    pub fn identity(&mut self, lexer: &mut Lexer, follows_rows: bool) -> Result<Counter> {
        let counter = Counter::new(follows_rows);
        if !lexer.eat_symbol('(')? {
            return Ok(counter);
        }
        if matches!(lexer.token, Token::Word(_)) {
            self.options(&counter, lexer, true)?;
        } else {
            counter.restart(integer(lexer)?);
            lexer.eat_symbol(',')?;
            counter.0.borrow_mut().step = integer(lexer)?.unwrap_or(1);
        }
        lexer.expect_symbol(')').map(|()| counter)
    }

    fn options(&mut self, counter: &Counter, lexer: &mut Lexer, creates: bool) -> Result<()> {
        let (mut start, mut least) = (None, None);
        while lexer.token != Token::Symbol(')') && !lexer.at_statement_end() {
            if lexer.eat("START")? {
                start = integer(lexer)?;
            } else if lexer.eat("MINVALUE")? {
                least = integer(lexer)?;
            } else if lexer.eat("RESTART")? {
                counter.restart(integer(lexer)?);
            } else if lexer.eat("INCREMENT")? {
                counter.0.borrow_mut().step = integer(lexer)?.unwrap_or(1);
            } else if lexer.eat("SEQUENCE NAME")? {
                self.add(&lexer.qualified_name()?.0.name.text, counter);
            } else {
                lexer.skip_within_statement()?;
            }
        }
        if creates {
            let ascends = counter.0.borrow().step > 0;
            counter.restart(start.or(ascends.then(|| least.unwrap_or(1))));
        }
        Ok(())
    }

    /// Carries out the call of `setval` at which the lexer stands.
    pub fn set_value(&mut self, mut lexer: Lexer) -> Result<()> {
        lexer.advance()?;
        let constant = |lexer: &mut Lexer<'_>| {
            let mut ahead = lexer.clone();
            let literal = Literal::read(&mut ahead).ok().filter(|_| ahead.at_item_end()).map(Literal::into_owned);
            lexer.skip_item().map(|()| literal)
        };
        match &lexer.list(constant)?[..] {
            [Some(Literal::Text(name)), Some(Literal::Text(value) | Literal::Number(value)), is_drawn @ ..] => {
                let (counter, value) = (self.get(name), value.parse().ok());
                counter.restart(value);
                let is_drawn = !matches!(is_drawn, [Some(Literal::Boolean(false))]);
                counter.0.borrow_mut().last = value.filter(|_| is_drawn);
            }
            [Some(Literal::Text(name)), ..] => self.get(name).restart(None),
            _ => self.0.values().for_each(|counter| counter.restart(None)),
        }
        Ok(())
    }
}

fn bare(name: &str) -> String {
    name.rsplit('.').next().unwrap_or(name).trim_matches('"').to_lowercase()
}

/// The value of an option, if it has one.
pub fn integer(lexer: &mut Lexer) -> Result<Option<i64>> {
    _ = lexer.eat("WITH")? || lexer.eat("BY")? || lexer.eat_symbol('=')?;
    let sign = if lexer.eat_symbol('-')? { "-" } else { "" };
    let Token::Number(digits) = lexer.token else { return Ok(None) };
    lexer.advance().map(|_| format!("{sign}{digits}").parse().ok())
}
