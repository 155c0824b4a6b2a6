//! The value spaces of datatypes, and how they lie within each other (OWL 2 Structural Specification §4).
//!
//! The datatypes of XML Schema that OWL 2 leaves out, such as `xsd:date`, have the values that XML Schema gives them.

use super::term::{Kind, XSD};

const OWL: &str = "http://www.w3.org/2002/07/owl#";
const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";

/// The values of a datatype. `xsd:byte` has `Integers { least: -128, most: 127 }`, which lie within `Decimals`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueSpace {
    Literals,
    Reals,
    Rationals,
    Decimals,
    /// The ends of `i128` stand for no bound.
    Integers {
        least: i128,
        most: i128,
    },
    /// Strings with and without a language.
    PlainLiterals,
    TaggedStrings,
    Strings(StringForm),
    DateTimes,
    DateTimeStamps,
    Durations,
    DayTimeDurations,
    YearMonthDurations,
    /// A space that shares no value with any other.
    Primitive(Primitive),
}

/// The value spaces that have no narrower space within them, and none around them but that of all literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Boolean,
    Float,
    Double,
    HexBinary,
    Base64Binary,
    AnyUri,
    Xml,
    Date,
    Time,
    Year,
    YearMonth,
    Month,
    MonthDay,
    Day,
}

/// `xsd:string` and the datatypes derived from it. Each has only strings that the one before it has too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum StringForm {
    Any,
    Normalized,
    Token,
    NameToken,
    Name,
    NameWithoutColon,
    Language,
}

/// The characters that start a name in XML, without the colon.
const NAME_START: &str = "A-Z_a-z\u{C0}-\u{D6}\u{D8}-\u{F6}\u{F8}-\u{2FF}\u{370}-\u{37D}\u{37F}-\u{1FFF}\u{200C}-\u{200D}\
    \u{2070}-\u{218F}\u{2C00}-\u{2FEF}\u{3001}-\u{D7FF}\u{F900}-\u{FDCF}\u{FDF0}-\u{FFFD}\u{10000}-\u{EFFFF}";
/// The further characters that may follow the first.
const NAME_REST: &str = "\\-.0-9\u{B7}\u{300}-\u{36F}\u{203F}-\u{2040}";

impl StringForm {
    pub const COUNT: usize = Self::Language as usize + 1;

    /// A regular expression that means the same in XPath and in Rust. `None` if any string will do.
    pub fn pattern(self) -> Option<String> {
        Some(match self {
            Self::Any => return None,
            Self::Normalized => r"^[^\t\n\r]*$".into(),
            Self::Token => r"^([^\t\n\r ]+( [^\t\n\r ]+)*)?$".into(),
            Self::NameToken => format!("^[{NAME_START}:{NAME_REST}]+$"),
            Self::Name => format!("^[{NAME_START}:][{NAME_START}:{NAME_REST}]*$"),
            Self::NameWithoutColon => format!("^[{NAME_START}][{NAME_START}{NAME_REST}]*$"),
            Self::Language => "^[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*$".into(),
        })
    }
}

impl ValueSpace {
    /// `None` for a datatype whose values are not known, such as one of the user's.
    pub fn of(datatype: &str) -> Option<Self> {
        let Some(name) = datatype.strip_prefix(XSD) else {
            return match datatype.split_at(datatype.find('#')? + 1) {
                (RDFS, "Literal") => Some(Self::Literals),
                (OWL, "real") => Some(Self::Reals),
                (OWL, "rational") => Some(Self::Rationals),
                (RDF, "PlainLiteral") => Some(Self::PlainLiterals),
                (RDF, "langString") => Some(Self::TaggedStrings),
                (RDF, "XMLLiteral") => Some(Self::Primitive(Primitive::Xml)),
                _ => None,
            };
        };
        Some(match name {
            "decimal" => Self::Decimals,
            "string" => Self::Strings(StringForm::Any),
            "normalizedString" => Self::Strings(StringForm::Normalized),
            "token" => Self::Strings(StringForm::Token),
            "NMTOKEN" => Self::Strings(StringForm::NameToken),
            "Name" => Self::Strings(StringForm::Name),
            "NCName" | "ID" | "IDREF" | "ENTITY" => Self::Strings(StringForm::NameWithoutColon),
            "language" => Self::Strings(StringForm::Language),
            "dateTime" => Self::DateTimes,
            "dateTimeStamp" => Self::DateTimeStamps,
            "duration" => Self::Durations,
            "dayTimeDuration" => Self::DayTimeDurations,
            "yearMonthDuration" => Self::YearMonthDurations,
            "boolean" => Self::Primitive(Primitive::Boolean),
            "float" => Self::Primitive(Primitive::Float),
            "double" => Self::Primitive(Primitive::Double),
            "hexBinary" => Self::Primitive(Primitive::HexBinary),
            "base64Binary" => Self::Primitive(Primitive::Base64Binary),
            "anyURI" => Self::Primitive(Primitive::AnyUri),
            "date" => Self::Primitive(Primitive::Date),
            "time" => Self::Primitive(Primitive::Time),
            "gYear" => Self::Primitive(Primitive::Year),
            "gYearMonth" => Self::Primitive(Primitive::YearMonth),
            "gMonth" => Self::Primitive(Primitive::Month),
            "gMonthDay" => Self::Primitive(Primitive::MonthDay),
            "gDay" => Self::Primitive(Primitive::Day),
            _ => {
                let (least, most) = Kind::Typed(datatype.into()).integer_bounds()?;
                Self::Integers { least, most }
            }
        })
    }

    /// The next wider space. `None` for the space of all literals.
    fn parent(self) -> Option<Self> {
        Some(match self {
            Self::Literals => return None,
            Self::Reals | Self::PlainLiterals | Self::DateTimes | Self::Durations | Self::Primitive(_) => {
                Self::Literals
            }
            Self::Rationals => Self::Reals,
            Self::Decimals => Self::Rationals,
            Self::Integers { .. } => Self::Decimals,
            Self::TaggedStrings | Self::Strings(_) => Self::PlainLiterals,
            Self::DateTimeStamps => Self::DateTimes,
            Self::DayTimeDurations | Self::YearMonthDurations => Self::Durations,
        })
    }

    /// Whether `outer` has every value of this space.
    pub fn is_within(self, outer: Self) -> bool {
        match (self, outer) {
            (Self::Integers { least, most }, Self::Integers { least: from, most: to }) => from <= least && most <= to,
            (Self::Strings(form), Self::Strings(wider)) => form >= wider,
            _ => self == outer || self.parent().is_some_and(|parent| parent.is_within(outer)),
        }
    }

    /// Whether the two spaces share a value.
    pub fn meets(self, other: Self) -> bool {
        match (self, other) {
            (Self::Integers { least, most }, Self::Integers { least: from, most: to }) => from <= most && least <= to,
            // Both have the duration zero.
            (Self::DayTimeDurations, Self::YearMonthDurations) | (Self::YearMonthDurations, Self::DayTimeDurations) => {
                true
            }
            _ => self.is_within(other) || other.is_within(self),
        }
    }

    /// The values that two spaces share. `None` if they share none, or if no variant stands for them.
    pub fn intersection(self, other: Self) -> Option<Self> {
        if self.is_within(other) {
            return Some(self);
        }
        if other.is_within(self) {
            return Some(other);
        }
        if let Self::Integers { least, most } = self
            && let Self::Integers { least: from, most: to } = other
            && self.meets(other)
        {
            return Some(Self::Integers { least: least.max(from), most: most.min(to) });
        }
        None
    }

    /// The number of values, if it is finite and could matter.
    pub fn size(self) -> Option<usize> {
        if let Self::Integers { least, most } = self {
            let distance = usize::try_from(most.checked_sub(least)?).ok()?;
            return distance.checked_add(1);
        }
        if self == Self::Primitive(Primitive::Boolean) { Some(2) } else { None }
    }
}
