//! A term-valued expression as a list of cases, each with one shape.

use super::date_text::{on_reference_day, start_of_date};
use super::text::{after, before, position};
use crate::algebra::tree::Expr;
use crate::algebra::values::{Comparison, Kind, Op, Shape, Template, Type};
use indexmap::IndexMap;
use std::sync::Arc;

/// One case of a term: where `guard` is true, the term is `shape` filled with `args`. It is still NULL if one of them
/// is.
///
/// After a union of students and courses, `?x` has two variants: `:student/{id}` where `x_kind = 1`, and `:course/{id}`
/// where `x_kind = 2`. Within one variant the kind is known, so an operation on it has static types.
#[derive(Clone, Debug)]
pub struct Variant {
    pub guard: Expr,
    pub shape: Arc<Shape>,
    pub args: Vec<Expr>,
}

/// The cases of a term, which exclude each other. `None` if its shapes are not known yet.
pub fn variants(term: &Expr) -> Option<Vec<Variant>> {
    let mut all = Vec::new();
    if matches!(term, Expr::Null(_)) {
        return Some(all);
    }
    match term.as_call()? {
        (Op::Term(shape), args) => {
            all.push(Variant { guard: Expr::TRUE, shape: Arc::clone(shape), args: args.to_vec() });
        }
        (Op::OneOf, cases) => {
            for case in cases.chunks(2) {
                push_guarded(&mut all, &case[0], variants(&case[1])?);
            }
        }
        (Op::Coalesce, choices) => {
            for (at, choice) in choices.iter().enumerate() {
                push_guarded(&mut all, &is_chosen(choices, at), variants(choice)?);
            }
        }
        _ => return None,
    }
    Some(all)
}

fn push_guarded(all: &mut Vec<Variant>, guard: &Expr, variants: Vec<Variant>) {
    for variant in variants {
        all.push(Variant { guard: guard.clone().and(variant.guard), ..variant });
    }
}

/// The condition under which a COALESCE takes the choice at this index. The last one is taken even if it is NULL.
fn is_chosen(choices: &[Expr], at: usize) -> Expr {
    let mut conditions: Vec<Expr> = choices[..at].iter().cloned().map(Expr::null_test).collect();
    if at + 1 < choices.len() {
        conditions.push(choices[at].clone().bound());
    }
    Expr::all(conditions)
}

/// Merges the cases of one kind. Different templates give way to the built lexical form.
pub fn one_per_kind(variants: Vec<Variant>) -> Vec<Variant> {
    let mut kinds: IndexMap<Kind, Vec<Variant>> = IndexMap::new();
    for variant in variants {
        kinds.entry(variant.kind().clone()).or_default().push(variant);
    }
    kinds.into_values().map(merge).collect()
}

fn merge(mut variants: Vec<Variant>) -> Variant {
    if variants.len() == 1 {
        return variants.remove(0);
    }
    if variants.iter().any(|variant| variant.shape != variants[0].shape) {
        variants = variants.iter().map(Variant::built).collect();
    }
    let shape = Arc::clone(&variants[0].shape);
    let mut args = Vec::with_capacity(shape.template.slots.len());
    for (at, &ty) in shape.template.slots.iter().enumerate() {
        let cases = variants.iter().map(|variant| (variant.guard.clone(), variant.args[at].clone()));
        args.push(Expr::one_of(cases, ty));
    }
    let guard = Expr::any(variants.iter().map(|variant| variant.guard.clone()));
    Variant { guard, shape, args }
}

/// The two parts of the text of a [`Kind::Computed`].
struct Halves {
    label: Expr,
    lexical: Expr,
}

impl Variant {
    /// The term whose lexical form is that of one value, in every row.
    pub fn new(kind: Kind, value: Expr) -> Self {
        Self { guard: Expr::TRUE, shape: Shape::new(kind, Template::value(value.ty())), args: vec![value] }
    }

    pub fn kind(&self) -> &Kind {
        &self.shape.kind
    }

    /// The term, without its guard.
    pub fn term(&self) -> Expr {
        Expr::term(Arc::clone(&self.shape), self.args.clone())
    }

    /// The condition under which this case gives a term.
    pub fn applies(&self) -> Expr {
        self.guard.clone().and(self.term().bound())
    }

    /// The same case, with its lexical form as its one slot.
    pub fn built(&self) -> Self {
        Self { guard: self.guard.clone(), ..Self::new(self.kind().clone(), self.filled()) }
    }

    /// The text of the template, with the values in its slots.
    pub fn filled(&self) -> Expr {
        Expr::filled(&self.shape.template, &self.args)
    }

    /// The IRI, the blank node's text or the literal's lexical form.
    pub fn lexical(&self) -> Expr {
        if *self.kind() == Kind::Computed { self.halves().lexical } else { self.filled() }
    }

    /// The [`Kind::label`] of the term.
    pub fn label(&self) -> Expr {
        if *self.kind() == Kind::Computed { self.halves().label } else { Expr::text(&self.kind().label()) }
    }

    /// The label, a space and the lexical form. Two terms are the same exactly if these texts are.
    pub fn labelled(&self) -> Expr {
        if *self.kind() == Kind::Computed {
            return self.filled();
        }
        Expr::concat([self.label(), Expr::text(" "), self.filled()])
    }

    /// Splits the text of a computed kind at its first space.
    fn halves(&self) -> Halves {
        let text = self.filled();
        // Where the text is put together here, the space need not be searched for in each row.
        if let Some((Op::Concat, pieces)) = text.as_call() {
            for (at, piece) in pieces.iter().enumerate() {
                let Some(constant) = piece.as_str() else { continue };
                let Some((label_end, lexical_start)) = constant.split_once(' ') else { continue };
                let earlier = pieces[..at].iter().cloned();
                let later = pieces[at + 1..].iter().cloned();
                return Halves {
                    label: Expr::concat(earlier.chain([Expr::text(label_end)])),
                    lexical: Expr::concat([Expr::text(lexical_start)].into_iter().chain(later)),
                };
            }
        }
        let space = position(text.clone(), Expr::text(" "));
        Halves { label: before(text.clone(), space.clone()), lexical: after(text, space) }
    }

    /// The column itself, if the term is nothing but that column's value.
    pub fn column(&self) -> Option<&Expr> {
        if self.shape.template.is_value() { Some(&self.args[0]) } else { None }
    }

    /// The value of a literal of a known datatype. It is NULL for an invalid lexical form.
    /// A date or a time is the instant at which it starts.
    pub fn value(&self) -> Option<Expr> {
        let ty = self.kind().value_type()?;
        if let Some(column) = self.column()
            && column.ty() == ty
        {
            let is_date_or_time = matches!(ty, Type::Date | Type::Time);
            return Some(if is_date_or_time { column.clone().cast(Type::Instant) } else { column.clone() });
        }
        let lexical = self.filled();
        Some(match ty {
            Type::Date => start_of_date(lexical),
            Type::Time => on_reference_day(lexical),
            _ => self.within_bounds(lexical.cast(ty)),
        })
    }

    /// The value, or NULL where it lies outside the range of this variant's integer datatype.
    pub fn within_bounds(&self, value: Expr) -> Expr {
        let kind = self.kind();
        if kind.integer_bounds().is_none() {
            return value;
        }
        let mut conditions = Vec::new();
        if let Some(least) = kind.least_integer() {
            conditions.push(value.clone().compare(Comparison::GreaterOrEqual, Expr::Value(least)));
        }
        if let Some(most) = kind.greatest_integer() {
            conditions.push(value.clone().compare(Comparison::LessOrEqual, Expr::Value(most)));
        }
        value.only_if(Expr::all(conditions))
    }

    /// The [`Self::value`] of a numeric literal.
    pub fn number(&self) -> Option<Expr> {
        if self.kind().value_type()?.is_numeric() { self.value() } else { None }
    }

    /// The [`Self::value`] of a numeric or a Boolean literal.
    pub(super) fn number_or_boolean(&self) -> Option<Expr> {
        let ty = self.kind().value_type()?;
        if ty.is_numeric() || ty == Type::Boolean { self.value() } else { None }
    }

    /// The lexical form of a string, with or without a language.
    pub fn text(&self) -> Option<Expr> {
        if self.kind().is_text() { Some(self.filled()) } else { None }
    }

    /// The lexical form of a string without a language.
    pub fn string(&self) -> Option<Expr> {
        if self.kind().is_string() { Some(self.filled()) } else { None }
    }
}

/// Whether a value exists wherever the columns that it is computed from are not NULL.
pub fn is_always_valid(value: &Expr) -> bool {
    value.is_non_null(&value.vars())
}
