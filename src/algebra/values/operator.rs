//! The operators of expressions, and how each treats NULL.

use super::server_call::{Nulls, ServerOperator};
use super::term::Shape;
use spargebra::algebra::Function;
use std::cmp::Ordering;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    /// Whether the comparison is true of two operands that are in this order.
    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::NotEqual => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::LessOrEqual => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::GreaterOrEqual => ordering.is_ge(),
        }
    }

    /// The comparison that is true where this one is false: `>=` for `<`.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }

    /// The comparison that says the same of swapped operands: `>` for `<`.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }

    /// Whether this is `<`, `<=`, `>` or `>=`.
    pub fn is_ordering(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "<>",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// Integers are cut to a whole number and decimals to 18 places. Only floating point can divide by zero.
    Divide,
    Remainder,
}

impl Arithmetic {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DatePart {
    Year,
    Month,
    Day,
}

/// A hash function. Its result is written in lower-case hexadecimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Digest {
    Md5,
    Sha1,
    Sha256,
    Sha384,
    Sha512,
}

impl Digest {
    /// The name of the function in SPARQL.
    pub fn name(self) -> &'static str {
        match self {
            Self::Md5 => "MD5",
            Self::Sha1 => "SHA1",
            Self::Sha256 => "SHA256",
            Self::Sha384 => "SHA384",
            Self::Sha512 => "SHA512",
        }
    }
}

/// The ends of a text that [`Op::Trim`] takes characters off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sides {
    Both,
    Start,
    End,
}

/// An operation of SPARQL on whole terms. [`crate::algebra::terms::reduce`] turns it into operations on SQL values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    /// The truth of a term as a FILTER sees it (SPARQL §17.2.2).
    EffectiveBoolean,
    Compare(Comparison),
    Arithmetic(Arithmetic),
    Negate,
    Plus,
    /// A text that is the same exactly for the same term.
    Identity,
    /// The IRI, the blank node's text or the literal's lexical form.
    Lexical,
    /// The [`super::Kind::label`] of a term.
    Label,
    /// Whether a term is a value of this datatype.
    InDatatype(Arc<str>),
    /// Whether the type of a term's column shows it to be a value of this datatype, without a look at its text.
    PlainlyInDatatype(Arc<str>),
    /// The one literal that stands for all with the same data value.
    Canonical,
    /// A function of SPARQL §17.4. A custom one is a cast to the datatype that it names.
    Function(Function),
}

/// The operator of a call in an expression: `price > 10` is `Compare(Greater)` with two arguments.
///
/// [`Op::Term`] builds an RDF term, and [`Op::Sparql`] works on terms. The others are SQL's operators, and each dialect
/// must write them so that they give what [`super::Evaluator`] gives.
/// An operator gives NULL where it has no result. It never fails.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    And,
    Or,
    Not,
    IsNull,
    IsNotNull,
    IsTrue,
    /// On two values of one type. On terms, equality is identity.
    Compare(Comparison),
    /// A value, then the constants that it may equal.
    In,
    /// Conditions and results in turn, then the result otherwise.
    Case,
    /// Conditions and results in turn. At most one condition is true; with none, the result is NULL.
    OneOf,
    Coalesce,
    /// Builds a term from the values of its slots.
    Term(Arc<Shape>),
    Sparql(Builtin),
    /// As [`super::Value::cast`].
    Cast,
    Arithmetic(Arithmetic),
    Abs,
    Ceil,
    Floor,
    /// Rounds a decimal to some places, with halves away from zero.
    Round,
    Concat,
    Length,
    /// Changes case as the server does, which may be for ASCII only. So does `Lower`.
    Upper,
    Lower,
    UnicodeUpper,
    UnicodeLower,
    /// Text, a start counted from 1, and perhaps a length that is not negative.
    Substring,
    /// Where the second text starts in the first, or 0.
    Position,
    StartsWith,
    EndsWith,
    /// Text, the part to replace everywhere in it, and the replacement.
    Replace,
    /// Text, and the characters to take off it.
    Trim(Sides),
    /// Fills text with spaces, up to a length. The text is no longer than that, and ends in no space.
    Pad,
    /// Text and a pattern, in which a backslash escapes.
    Like,
    /// Text, an XPath regular expression and its flags.
    Matches,
    /// Text, an XPath regular expression, its flags and the replacement.
    ReplaceMatches,
    /// Percent-encodes a text as an R2RML template does.
    IriSafe,
    /// Percent-encodes a text as `ENCODE_FOR_URI` does.
    UriSafe,
    /// An IRI reference and the base that it is resolved against.
    ResolveIri,
    /// Whether a text starts as an absolute IRI does.
    HasScheme,
    Digest(Digest),
    /// The same text, ordered by code points whatever the server's collation.
    CodePoints,
    /// A timestamp as a text whose order is that of time. For a year of four digits, that is its canonical form.
    Chronological,
    Extract(DatePart),
    /// The server's time. The embedded store takes the argument, which is the time of translation.
    /// In a source it has none, and is the time at which the query runs.
    Now,
    Random,
    RandomUuid,
    /// An operation of a source that only its own kind of server has.
    Server(Arc<ServerCall>),
}

/// An operation of a source that the other operators cannot express.
pub type ServerCall = ServerOperator<Op>;

impl Op {
    /// Whether the operator is *strict*: one NULL argument makes the result NULL.
    pub fn is_strict(&self) -> bool {
        use Op::*;
        if let Server(call) = self {
            return call.nulls != Nulls::Unknown;
        }
        !matches!(self, And | Or | IsNull | IsNotNull | IsTrue | Case | OneOf | Coalesce)
    }

    /// Whether the operator is *volatile*: two evaluations can differ, as those of `RAND()` do.
    pub fn is_volatile(&self) -> bool {
        if let Self::Server(call) = self {
            return call.is_volatile;
        }
        matches!(self, Self::Random | Self::RandomUuid)
    }
}
