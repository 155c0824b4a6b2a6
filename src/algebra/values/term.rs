//! The static part of an RDF term: its kind and its template.

use super::overlap::Overlap;
use super::template::Template;
use super::types::Type;
use super::value::Value;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{BlankNode, Literal, NamedNode, NamedNodeRef, Term, TermRef};
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

pub const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// The *kind* of an RDF term: IRI, blank node, or literal with its datatype or language. A term is its kind and its
/// *lexical form*, which is its text.
///
/// `"7"^^xsd:integer`, `"7"@en` and `<7>` have one lexical form, and the kinds `Typed`, `Tagged` and `Iri`.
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

/// An integer datatype of XML Schema. The ends of `i128` stand for no bound.
struct IntegerType {
    name: &'static str,
    least: i128,
    most: i128,
}

const INTEGER_TYPES: [IntegerType; 13] = [
    IntegerType { name: "integer", least: i128::MIN, most: i128::MAX },
    IntegerType { name: "long", least: i64::MIN as i128, most: i64::MAX as i128 },
    IntegerType { name: "int", least: i32::MIN as i128, most: i32::MAX as i128 },
    IntegerType { name: "short", least: i16::MIN as i128, most: i16::MAX as i128 },
    IntegerType { name: "byte", least: i8::MIN as i128, most: i8::MAX as i128 },
    IntegerType { name: "nonNegativeInteger", least: 0, most: i128::MAX },
    IntegerType { name: "positiveInteger", least: 1, most: i128::MAX },
    IntegerType { name: "nonPositiveInteger", least: i128::MIN, most: 0 },
    IntegerType { name: "negativeInteger", least: i128::MIN, most: -1 },
    IntegerType { name: "unsignedLong", least: 0, most: u64::MAX as i128 },
    IntegerType { name: "unsignedInt", least: 0, most: u32::MAX as i128 },
    IntegerType { name: "unsignedShort", least: 0, most: u16::MAX as i128 },
    IntegerType { name: "unsignedByte", least: 0, most: u8::MAX as i128 },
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
                let kind = match literal.language() {
                    Some(language) => Self::tagged(language),
                    None => Self::typed(literal.datatype()),
                };
                (kind, literal.value())
            }
        }
    }

    pub fn is_literal(&self) -> bool {
        !matches!(self, Self::Iri | Self::Blank)
    }

    pub fn is_string(&self) -> bool {
        self.xsd_name() == Some("string")
    }

    /// Whether this is a string, with or without a language.
    pub fn is_text(&self) -> bool {
        self.is_string() || matches!(self, Self::Tagged(_))
    }

    pub fn datatype(&self) -> Option<&str> {
        match self {
            Self::Typed(datatype) => Some(datatype),
            Self::Tagged(_) => Some(rdf::LANG_STRING.as_str()),
            Self::Blank | Self::Iri | Self::Computed => None,
        }
    }

    /// The local name of a datatype of XML Schema, such as `integer`.
    pub fn xsd_name(&self) -> Option<&str> {
        self.datatype()?.strip_prefix(XSD)
    }

    /// The least value of an integer datatype. `None` if there is no such bound.
    pub fn least_integer(&self) -> Option<Value> {
        let (least, _) = self.integer_bounds()?;
        bound_as_value(least)
    }

    /// The greatest value of an integer datatype. `None` if there is no such bound.
    pub fn greatest_integer(&self) -> Option<Value> {
        let (_, most) = self.integer_bounds()?;
        bound_as_value(most)
    }

    /// The least and the greatest value of an integer datatype. The ends of `i128` stand for no bound.
    pub fn integer_bounds(&self) -> Option<(i128, i128)> {
        let name = self.xsd_name()?;
        let datatype = INTEGER_TYPES.iter().find(|datatype| datatype.name == name)?;
        Some((datatype.least, datatype.most))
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
            _ if self.integer_bounds().is_some() => Type::Integer,
            _ => return None,
        })
    }

    /// The *label* of the kind, which is the kind as one word: `iri`, `bnode`, `@` and a language, or a datatype's IRI.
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
        match label.strip_prefix('@') {
            Some(language) => Self::tagged(language),
            None => Self::Typed(label.into()),
        }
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

/// One of [`Kind::integer_bounds`] as a value. `None` if it stands for no bound.
fn bound_as_value(bound: i128) -> Option<Value> {
    match bound {
        i128::MIN | i128::MAX => None,
        _ => Value::parse(Type::Integer, &bound.to_string()),
    }
}

/// Makes a valid label of any text, and different labels of different texts: `a b` becomes `a_20_b`.
fn blank_node_label(text: String) -> String {
    if text.is_empty() {
        return "_".into();
    }
    if text.chars().all(|c| c.is_ascii_alphanumeric()) {
        return text;
    }
    let mut label = String::new();
    for character in text.chars() {
        if character.is_ascii_alphanumeric() {
            label.push(character);
        } else {
            label.push_str(&format!("_{:X}_", u32::from(character)));
        }
    }
    label
}

/// The text that [`blank_node_label`] made this label of.
pub fn blank_node_text(label: &str) -> String {
    let mut text = String::new();
    // Plain pieces and the codes of characters take turns.
    for (at, piece) in label.split('_').enumerate() {
        if at % 2 == 0 {
            text.push_str(piece);
        } else if let Ok(code) = u32::from_str_radix(piece, 16)
            && let Some(character) = char::from_u32(code)
        {
            text.push(character);
        }
    }
    text
}

/// A *shape* is a kind with a template: a function from column values to terms.
///
/// The shape of `:student/{id}` is the kind `Iri` with a template of one integer slot. Shapes are known before a row is
/// read, so a join of `:student/{id}` with `:course/{id}` is seen to be empty, and one of two students compares the
/// ids.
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
        if self.template.slots.is_empty() { Some(&self.template.fixed[0]) } else { None }
    }

    /// Whether different values always give different terms.
    pub fn is_injective(&self) -> bool {
        let template = &self.template;
        template.slots.len() < 2 || *self.injective.get_or_init(|| template.overlap(template) == Overlap::SlotBySlot)
    }

    /// How the terms of two shapes relate.
    pub fn overlap(&self, other: &Self) -> Overlap {
        if self == other {
            return if self.is_injective() { Overlap::SlotBySlot } else { Overlap::Unknown };
        }
        if self.kind != other.kind {
            let has_computed = self.kind == Kind::Computed || other.kind == Kind::Computed;
            let are_literals = self.kind.is_literal() && other.kind.is_literal();
            return if has_computed && are_literals { Overlap::Unknown } else { Overlap::Never };
        }
        if let Some(text) = self.as_constant() {
            return other.overlap_with_constant(text);
        }
        if let Some(text) = other.as_constant() {
            return self.overlap_with_constant(text);
        }
        self.template.overlap(&other.template)
    }

    fn overlap_with_constant(&self, text: &str) -> Overlap {
        let may_give_it = self.template.take_apart(text).is_none_or(|ways| !ways.is_empty());
        if may_give_it { Overlap::Unknown } else { Overlap::Never }
    }

    /// Whether the two shapes *meet*, that is, might give the same term. False only if it is proved that they do not.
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
