//! Decides for a row of a check whether it is a violation. SQL cannot, where that depends on the value of a literal.

use super::data_value::DataValue;
use super::no_value::NoValue;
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

/// What a row means for its axiom.
pub enum Verdict<'a> {
    Holds,
    /// The row violates the axiom, and these terms of it are reported.
    Violated(&'a [Term]),
    /// The row has a literal whose value is not known here.
    Unknown,
}

impl Test {
    pub fn verdict<'a>(&self, row: &'a [Term]) -> Verdict<'a> {
        match (self, row) {
            (Self::OutsideOf(datatype), [_, term]) => Verdict::new(is_outside(term, datatype), row),
            (Self::SameValue, [_, first, second]) => Verdict::new(have_one_value(first, second), &row[..2]),
            (Self::Always | Self::OutsideOf(_) | Self::SameValue, _) => Verdict::Violated(row),
        }
    }
}

impl<'a> Verdict<'a> {
    fn new(is_violated: Option<bool>, reported: &'a [Term]) -> Self {
        match is_violated {
            Some(true) => Self::Violated(reported),
            Some(false) => Self::Holds,
            None => Self::Unknown,
        }
    }
}

/// Whether a term is no value of a datatype. `None` if that cannot be told.
fn is_outside(term: &Term, datatype: &str) -> Option<bool> {
    let value = DataValue::of(term);
    if value == Err(NoValue::Invalid) {
        return Some(true);
    }
    let Some(space) = ValueSpace::of(datatype) else {
        // Of an unknown datatype, only its own literals are known to be values.
        let has_datatype = matches!(term, Term::Literal(literal) if literal.datatype().as_str() == datatype);
        return if has_datatype { Some(false) } else { None };
    };
    Some(!value.ok()?.is_in(space))
}

/// Whether two terms denote the same value. `None` if that cannot be told.
fn have_one_value(first: &Term, second: &Term) -> Option<bool> {
    if first == second {
        return Some(true);
    }
    match (DataValue::of(first), DataValue::of(second)) {
        (Ok(first), Ok(second)) => first.is_same(&second),
        (Err(NoValue::Invalid), _) | (_, Err(NoValue::Invalid)) => Some(false),
        (Err(NoValue::Unknown), _) | (_, Err(NoValue::Unknown)) => None,
    }
}
