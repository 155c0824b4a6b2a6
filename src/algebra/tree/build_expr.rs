//! The constructors of expressions. Each simplifies as it builds, so `x AND TRUE` is `x`, and `1 + 2` is `3`.

use super::expr::Expr;
use super::fold;
use crate::algebra::values::{Arithmetic, Builtin, Comparison, Kind, Op, Shape, Template, Type, Value};
use oxrdf::TermRef;
use std::sync::Arc;

impl Expr {
    pub const TRUE: Self = Self::Value(Value::Boolean(true));
    pub const FALSE: Self = Self::Value(Value::Boolean(false));

    /// Applies an operator. `ty` is the type of the result.
    pub fn call(op: Op, args: impl Into<Vec<Self>>, ty: Type) -> Self {
        fold::call(op, args.into(), ty)
    }

    /// A constant. `ty` is the type that it gets if it is NULL.
    pub fn value(value: Value, ty: Type) -> Self {
        if value.is_null() { Self::Null(ty) } else { Self::Value(value) }
    }

    pub fn boolean(boolean: bool) -> Self {
        Self::Value(Value::Boolean(boolean))
    }

    pub fn integer(integer: i64) -> Self {
        Self::Value(Value::Integer(integer))
    }

    pub fn text(text: &str) -> Self {
        Self::Value(Value::text(text))
    }

    /// The term that a shape gives for these values of its slots.
    pub fn term(shape: Arc<Shape>, args: Vec<Self>) -> Self {
        Self::call(Op::Term(shape), args, Type::Term)
    }

    /// The term whose lexical form is that of one value.
    pub fn term_of(kind: Kind, value: Self) -> Self {
        Self::term(Shape::new(kind, Template::value(value.ty())), vec![value])
    }

    /// A value as a literal of its natural datatype.
    pub fn literal(self) -> Self {
        Self::term_of(Kind::natural(self.ty()), self)
    }

    /// A constant RDF term.
    pub fn constant(term: TermRef<'_>) -> Self {
        let (kind, lexical) = Kind::split(term);
        Self::term(Shape::new(kind, Template::constant(lexical)), Vec::new())
    }

    pub fn iri(iri: &str) -> Self {
        Self::term(Shape::new(Kind::Iri, Template::constant(iri)), Vec::new())
    }

    /// The text that a template gives for these values of its slots.
    pub(in crate::algebra) fn filled(template: &Template, args: &[Self]) -> Self {
        let mut pieces = vec![Self::text(&template.fixed[0])];
        for (arg, fixed) in args.iter().zip(&template.fixed[1..]) {
            let mut text = arg.clone().cast(Type::Text);
            if template.needs_encoding(arg.ty()) {
                text = Self::call(Op::IriSafe, [text], Type::Text);
            }
            pieces.push(text);
            pieces.push(Self::text(fixed));
        }
        Self::concat(pieces)
    }

    /// The IRI, the blank node's text or the literal's lexical form.
    pub fn lexical(self) -> Self {
        Self::call(Op::Sparql(Builtin::Lexical), [self], Type::Text)
    }

    /// The [`Kind::label`] of a term.
    pub fn label(self) -> Self {
        Self::call(Op::Sparql(Builtin::Label), [self], Type::Text)
    }

    /// The AND of the conditions, which is true if there are none.
    pub fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::call(Op::And, Vec::from_iter(conditions), Type::Boolean)
    }

    /// The OR of the conditions, which is false if there are none.
    pub fn any(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::call(Op::Or, Vec::from_iter(conditions), Type::Boolean)
    }

    pub fn and(self, other: Self) -> Self {
        Self::all([self, other])
    }

    pub fn negated(self) -> Self {
        Self::call(Op::Not, [self], Type::Boolean)
    }

    /// `self IS NULL`.
    pub fn null_test(self) -> Self {
        Self::call(Op::IsNull, [self], Type::Boolean)
    }

    /// `self IS NOT NULL`.
    pub fn bound(self) -> Self {
        Self::call(Op::IsNotNull, [self], Type::Boolean)
    }

    /// This condition, with false for NULL.
    pub fn truth(self) -> Self {
        Self::call(Op::IsTrue, [self], Type::Boolean)
    }

    pub fn compare(self, comparison: Comparison, other: Self) -> Self {
        Self::call(Op::Compare(comparison), [self, other], Type::Boolean)
    }

    pub fn equals(self, other: Self) -> Self {
        self.compare(Comparison::Equal, other)
    }

    /// Computes with two numbers of one type.
    pub fn arithmetic(self, operator: Arithmetic, other: Self) -> Self {
        let ty = self.ty();
        Self::call(Op::Arithmetic(operator), [self, other], ty)
    }

    pub fn cast(self, ty: Type) -> Self {
        Self::call(Op::Cast, [self], ty)
    }

    pub fn concat(pieces: impl IntoIterator<Item = Self>) -> Self {
        Self::call(Op::Concat, Vec::from_iter(pieces), Type::Text)
    }

    /// The first argument that is not NULL.
    pub fn coalesce(args: Vec<Self>, ty: Type) -> Self {
        Self::call(Op::Coalesce, args, ty)
    }

    /// The result whose condition is true. The conditions must exclude each other.
    pub fn one_of(cases: impl IntoIterator<Item = (Self, Self)>, ty: Type) -> Self {
        let args: Vec<Self> = cases.into_iter().flat_map(|(condition, result)| [condition, result]).collect();
        Self::call(Op::OneOf, args, ty)
    }

    /// This value where the condition is true, and NULL elsewhere.
    pub fn only_if(self, condition: Self) -> Self {
        let ty = self.ty();
        Self::one_of([(condition, self)], ty)
    }

    /// The result of the first true condition.
    pub fn case(cases: impl IntoIterator<Item = (Self, Self)>, otherwise: Self) -> Self {
        let ty = otherwise.ty();
        let pairs = cases.into_iter().flat_map(|(condition, result)| [condition, result]);
        let args: Vec<Self> = pairs.chain([otherwise]).collect();
        Self::call(Op::Case, args, ty)
    }
}
