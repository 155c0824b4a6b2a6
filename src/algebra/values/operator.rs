//! The operators of expressions, and how each treats NULL.

use crate::algebra::Shape;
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

    /// The same comparison with its operands swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            symmetric => symmetric,
        }
    }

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Digest {
    Md5,
    Sha1,
    Sha256,
    Sha384,
    Sha512,
}

impl Digest {
    /// As in SPARQL.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sides {
    Both,
    Start,
    End,
}

/// An operation of SPARQL on whole terms. [`crate::algebra::terms::reduce`] turns it into operations on SQL values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    EffectiveBoolean,
    Compare(Comparison),
    Arithmetic(Arithmetic),
    Negate,
    Plus,
    /// A text that is the same exactly for the same term.
    Identity,
    /// The text of any term, and the label of its kind.
    Lexical,
    Label,
    /// Whether a term is a value of this datatype.
    InDatatype(Arc<str>),
    /// Whether the type of its column shows that, without a look at its text.
    PlainlyInDatatype(Arc<str>),
    /// The one literal that stands for all with the same data value.
    Canonical,
    Function(Function),
}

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
    /// As the server does it, which may be for ASCII only.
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
    IriSafe,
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
    Now,
    Random,
    RandomUuid,
}

impl Op {
    /// Whether one NULL argument makes the result NULL.
    pub fn is_strict(&self) -> bool {
        use Op::*;
        !matches!(self, And | Or | IsNull | IsNotNull | IsTrue | Case | OneOf | Coalesce)
    }

    /// Whether two evaluations can differ.
    pub fn is_volatile(&self) -> bool {
        matches!(self, Self::Random | Self::RandomUuid)
    }
}
