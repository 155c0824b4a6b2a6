//! Decides for a row of a check whether it is a violation. SQL cannot, where that depends on the value of a literal.

use super::data_value::{DataValue, NoValue};
use crate::algebra::ValueSpace;
use oxrdf::Term;
use std::sync::Arc;

/// When a row violates its axiom.
pub enum Test {
    Always,
    /// The row is an individual and a term, and the term is no value of this datatype.
    OutsideOf(Arc<str>),
    /// The row is an individual and two terms, and they have one value.
    SameValue,
}

pub enum Verdict<'a> {
    Holds,
    /// With the terms to report.
    Violated(&'a [Term]),
    Unknown,
}

impl Test {
    pub fn verdict<'a>(&self, row: &'a [Term]) -> Verdict<'a> {
        let (is_violated, reported) = match (self, row) {
            (Self::OutsideOf(datatype), [_, term]) => (is_outside(term, datatype), row),
            (Self::SameValue, [_, a, b]) => (have_one_value(a, b), &row[..2]),
            (Self::Always | Self::OutsideOf(_) | Self::SameValue, _) => (Some(true), row),
        };
        match is_violated {
            Some(true) => Verdict::Violated(reported),
            Some(false) => Verdict::Holds,
            None => Verdict::Unknown,
        }
    }
}

fn is_outside(term: &Term, datatype: &str) -> Option<bool> {
    match (DataValue::of(term), ValueSpace::of(datatype)) {
        (Ok(value), Some(space)) => Some(!value.is_in(space)),
        (Err(NoValue::Invalid), _) => Some(true),
        (_, None) if matches!(term, Term::Literal(literal) if literal.datatype().as_str() == datatype) => Some(false),
        (Ok(_), None) | (Err(NoValue::Unknown), _) => None,
    }
}

fn have_one_value(a: &Term, b: &Term) -> Option<bool> {
    match (DataValue::of(a), DataValue::of(b)) {
        _ if a == b => Some(true),
        (Ok(a), Ok(b)) => a.is_same(&b),
        (Err(NoValue::Invalid), _) | (_, Err(NoValue::Invalid)) => Some(false),
        (Err(NoValue::Unknown), _) | (_, Err(NoValue::Unknown)) => None,
    }
}
