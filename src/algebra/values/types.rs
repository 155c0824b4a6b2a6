//! The types of variables and expressions.

/// The type of a variable or an expression: a SQL type, or an RDF term.
///
/// The numeric types stand in the order of their promotion, so `Integer.max(Double)` is the type of their sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    Boolean,
    Integer,
    Decimal,
    Float,
    Double,
    Text,
    Uuid,
    Date,
    Time,
    Timestamp,
    /// A timestamp with a time zone, held in UTC.
    Instant,
    Binary,
    /// A whole RDF term. No [`super::Value`] has this type, and lowering removes it from a plan.
    Term,
}

impl Type {
    pub fn is_numeric(self) -> bool {
        (Self::Integer..=Self::Double).contains(&self)
    }

    /// An integer or a decimal.
    pub fn is_exact(self) -> bool {
        matches!(self, Self::Integer | Self::Decimal)
    }

    /// A date, a time or both.
    pub fn is_temporal(self) -> bool {
        (Self::Date..=Self::Instant).contains(&self)
    }

    pub fn is_floating(self) -> bool {
        matches!(self, Self::Float | Self::Double)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Boolean => "boolean",
            Self::Integer => "integer",
            Self::Decimal => "decimal",
            Self::Float => "float",
            Self::Double => "double",
            Self::Text => "text",
            Self::Uuid => "uuid",
            Self::Date => "date",
            Self::Time => "time",
            Self::Timestamp => "timestamp",
            Self::Instant => "timestamptz",
            Self::Binary => "binary",
            Self::Term => "term",
        }
    }
}
