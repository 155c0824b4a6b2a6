//! The static part of an RDF term: its kind and its template.

use crate::algebra::{Overlap, Template, Type, Value};
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{BlankNode, Literal, NamedNode, NamedNodeRef, Term, TermRef};
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

pub const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// All that tells two terms apart, besides their lexical forms.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Blank,
    Iri,
    /// A literal with this datatype.
    Typed(Arc<str>),
    /// A literal with this language tag, in lower case.
    Tagged(Arc<str>),
    /// A literal whose language or datatype is computed. Its text is the [`Kind::label`], a space and the lexical form.
    Computed,
}

/// The integer datatypes and their bounds. The ends of `i128` stand for no bound.
const INTEGER_TYPES: [(&str, i128, i128); 13] = [
    ("integer", i128::MIN, i128::MAX),
    ("long", i64::MIN as i128, i64::MAX as i128),
    ("int", i32::MIN as i128, i32::MAX as i128),
    ("short", i16::MIN as i128, i16::MAX as i128),
    ("byte", i8::MIN as i128, i8::MAX as i128),
    ("nonNegativeInteger", 0, i128::MAX),
    ("positiveInteger", 1, i128::MAX),
    ("nonPositiveInteger", i128::MIN, 0),
    ("negativeInteger", i128::MIN, -1),
    ("unsignedLong", 0, u64::MAX as i128),
    ("unsignedInt", 0, u32::MAX as i128),
    ("unsignedShort", 0, u16::MAX as i128),
    ("unsignedByte", 0, u8::MAX as i128),
];

impl Kind {
    pub fn typed(datatype: NamedNodeRef<'_>) -> Self {
        Self::Typed(datatype.as_str().into())
    }

    pub fn tagged(language: &str) -> Self {
        Self::Tagged(language.to_ascii_lowercase().into())
    }

    pub fn string() -> Self {
        Self::typed(xsd::STRING)
    }

    /// The natural datatype of a SQL type (R2RML §10.2).
    pub fn natural(ty: Type) -> Self {
        Self::typed(match ty {
            Type::Boolean => xsd::BOOLEAN,
            Type::Integer => xsd::INTEGER,
            Type::Decimal => xsd::DECIMAL,
            Type::Float => xsd::FLOAT,
            Type::Double => xsd::DOUBLE,
            Type::Date => xsd::DATE,
            Type::Time => xsd::TIME,
            Type::Timestamp | Type::Instant => xsd::DATE_TIME,
            Type::Binary => xsd::HEX_BINARY,
            Type::Text | Type::Uuid | Type::Term => xsd::STRING,
        })
    }

    /// The kind and the lexical form of a term.
    pub fn split(term: TermRef<'_>) -> (Self, &str) {
        match term {
            TermRef::NamedNode(iri) => (Self::Iri, iri.as_str()),
            TermRef::BlankNode(node) => (Self::Blank, node.as_str()),
            TermRef::Literal(literal) => {
                (literal.language().map_or_else(|| Self::typed(literal.datatype()), Self::tagged), literal.value())
            }
        }
    }

    pub fn is_literal(&self) -> bool {
        !matches!(self, Self::Iri | Self::Blank)
    }

    pub fn is_string(&self) -> bool {
        self.xsd_name() == Some("string")
    }

    /// A string, with or without a language.
    pub fn is_text(&self) -> bool {
        self.is_string() || matches!(self, Self::Tagged(_))
    }

    pub fn datatype(&self) -> Option<&str> {
        match self {
            Self::Typed(datatype) => Some(datatype),
            Self::Tagged(_) => Some(rdf::LANG_STRING.as_str()),
            _ => None,
        }
    }

    pub fn xsd_name(&self) -> Option<&str> {
        self.datatype()?.strip_prefix(XSD)
    }

    /// The least and the greatest value of an integer datatype, each `None` if there is no such bound.
    pub fn integer_range(&self) -> Option<[Option<Value>; 2]> {
        let (least, most) = self.integer_bounds()?;
        let value = |bound: i128| match bound {
            i128::MIN | i128::MAX => None,
            _ => Value::parse(Type::Integer, &bound.to_string()),
        };
        Some([value(least), value(most)])
    }

    pub fn integer_bounds(&self) -> Option<(i128, i128)> {
        let name = self.xsd_name()?;
        INTEGER_TYPES.iter().find(|integer| integer.0 == name).map(|&(_, least, most)| (least, most))
    }

    /// The SQL type that holds the values of this datatype.
    pub fn value_type(&self) -> Option<Type> {
        Some(match self.xsd_name()? {
            "string" => Type::Text,
            "boolean" => Type::Boolean,
            "decimal" => Type::Decimal,
            "float" => Type::Float,
            "double" => Type::Double,
            "date" => Type::Date,
            "time" => Type::Time,
            "dateTime" | "dateTimeStamp" => Type::Instant,
            _ => return self.integer_bounds().map(|_| Type::Integer),
        })
    }

    /// The kind as one word: `iri`, `bnode`, `@` and a language, or a datatype's IRI.
    pub fn label(&self) -> String {
        match self {
            Self::Iri => "iri".into(),
            Self::Blank => "bnode".into(),
            Self::Typed(datatype) => datatype.to_string(),
            Self::Tagged(language) => format!("@{language}"),
            Self::Computed => "computed".into(),
        }
    }

    /// The literal kind with this [`Kind::label`].
    pub fn of_literal(label: &str) -> Self {
        label.strip_prefix('@').map_or_else(|| Self::Typed(label.into()), Self::tagged)
    }

    /// Builds the term. An IRI is not checked here.
    pub fn term(&self, lexical: String) -> Term {
        match self {
            Self::Iri => NamedNode::new_unchecked(lexical).into(),
            Self::Blank => BlankNode::new_unchecked(blank_node_label(lexical)).into(),
            Self::Typed(_) if self.is_string() => Literal::new_simple_literal(lexical).into(),
            Self::Typed(datatype) => Literal::new_typed_literal(lexical, NamedNode::new_unchecked(&**datatype)).into(),
            Self::Tagged(language) => Literal::new_language_tagged_literal_unchecked(lexical, &**language).into(),
            Self::Computed => {
                let (label, lexical) = lexical.split_once(' ').unwrap_or_default();
                Self::of_literal(label).term(lexical.into())
            }
        }
    }
}

/// Any text as a valid label, and different texts as different labels.
fn blank_node_label(text: String) -> String {
    if text.is_empty() {
        return "_".into();
    }
    let escape = |c: char| if c.is_ascii_alphanumeric() { c.to_string() } else { format!("_{:X}_", u32::from(c)) };
    if text.chars().all(|c| c.is_ascii_alphanumeric()) { text } else { text.chars().map(escape).collect() }
}

/// The text that [`blank_node_label`] made this label of.
pub fn blank_node_text(label: &str) -> String {
    let unescape = |(at, piece): (usize, &str)| match at % 2 {
        0 => piece.to_owned(),
        _ => u32::from_str_radix(piece, 16).ok().and_then(char::from_u32).map(String::from).unwrap_or_default(),
    };
    label.split('_').enumerate().map(unescape).collect()
}

/// A kind with a template: a function from column values to terms.
#[derive(Debug)]
pub struct Shape {
    pub kind: Kind,
    pub template: Template,
    hash: u64,
    injective: OnceLock<bool>,
}

impl Shape {
    pub fn new(kind: Kind, template: Template) -> Arc<Self> {
        let hash = rustc_hash::FxBuildHasher.hash_one((&kind, &template));
        Arc::new(Self { kind, template, hash, injective: OnceLock::new() })
    }

    /// The lexical form, if there are no slots.
    pub fn as_constant(&self) -> Option<&str> {
        self.template.slots.is_empty().then(|| &*self.template.fixed[0])
    }

    /// Whether different values always give different terms.
    pub fn is_injective(&self) -> bool {
        let template = &self.template;
        template.slots.len() < 2 || *self.injective.get_or_init(|| template.overlap(template) == Overlap::SlotBySlot)
    }

    pub fn overlap(&self, other: &Self) -> Overlap {
        if self == other {
            return if self.is_injective() { Overlap::SlotBySlot } else { Overlap::Unknown };
        }
        if self.kind != other.kind {
            let computed = self.kind == Kind::Computed || other.kind == Kind::Computed;
            return if computed && self.kind.is_literal() && other.kind.is_literal() {
                Overlap::Unknown
            } else {
                Overlap::Never
            };
        }
        let gives = |shape: &Self, text| shape.template.take_apart(text).is_none_or(|ways| !ways.is_empty());
        let meets = match (self.as_constant(), other.as_constant()) {
            (Some(text), _) => gives(other, text),
            (_, Some(text)) => gives(self, text),
            _ => return self.template.overlap(&other.template),
        };
        if meets { Overlap::Unknown } else { Overlap::Never }
    }

    pub fn may_meet(&self, other: &Self) -> bool {
        self.overlap(other) != Overlap::Never
    }
}

impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || self.hash == other.hash && self.kind == other.kind && self.template == other.template
    }
}

impl Eq for Shape {}

impl Hash for Shape {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.hash.hash(state);
    }
}
