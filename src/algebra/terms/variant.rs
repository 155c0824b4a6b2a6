//! A term-valued expression as a list of cases, each with one shape.

use super::dates;
use crate::algebra::{Arithmetic, Comparison, Expr, Kind, Op, Shape, Template, Type};
use indexmap::IndexMap;
use std::sync::Arc;

/// Where `guard` is true, the term is `shape` filled with `args`. It is still NULL if one of them is.
#[derive(Clone, Debug)]
pub struct Variant {
    pub guard: Expr,
    pub shape: Arc<Shape>,
    pub args: Vec<Expr>,
}

/// Cases that exclude each other, or nothing if the shapes are not known yet.
pub fn variants(term: &Expr) -> Option<Vec<Variant>> {
    let guarded = |guard: Expr, term: &Expr| {
        let nested = variants(term)?.into_iter();
        Some(nested.map(move |variant| Variant { guard: guard.clone().and(variant.guard), ..variant }))
    };
    let mut all = Vec::new();
    match term.as_call() {
        None if matches!(term, Expr::Null(_)) => {}
        Some((Op::Term(shape), args)) => {
            all.push(Variant { guard: Expr::TRUE, shape: Arc::clone(shape), args: args.to_vec() })
        }
        Some((Op::OneOf, cases)) => {
            for case in cases.chunks(2) {
                all.extend(guarded(case[0].clone(), &case[1])?);
            }
        }
        Some((Op::Coalesce, choices)) => {
            for (at, choice) in choices.iter().enumerate() {
                let earlier = choices[..at].iter().cloned().map(Expr::null_test);
                let own = (at + 1 < choices.len()).then(|| choice.clone().bound());
                all.extend(guarded(Expr::all(earlier.chain(own)), choice)?);
            }
        }
        _ => return None,
    }
    Some(all)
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
    let slot = |(at, &ty): (usize, &Type)| {
        Expr::one_of(variants.iter().map(|one| (one.guard.clone(), one.args[at].clone())), ty)
    };
    let args = shape.template.slots.iter().enumerate().map(slot).collect();
    Variant { guard: Expr::any(variants.iter().map(|variant| variant.guard.clone())), shape, args }
}

impl Variant {
    pub fn new(kind: Kind, value: Expr) -> Self {
        Self { guard: Expr::TRUE, shape: Shape::new(kind, Template::value(value.ty())), args: vec![value] }
    }

    pub fn kind(&self) -> &Kind {
        &self.shape.kind
    }

    pub fn term(&self) -> Expr {
        Expr::term(Arc::clone(&self.shape), self.args.clone())
    }

    /// Where this case gives a term.
    pub fn applies(&self) -> Expr {
        self.guard.clone().and(self.term().bound())
    }

    /// The same case, with its lexical form as its one slot.
    pub fn built(&self) -> Self {
        Self { guard: self.guard.clone(), ..Self::new(self.kind().clone(), self.filled()) }
    }

    /// The text of the template.
    pub fn filled(&self) -> Expr {
        let template = &self.shape.template;
        let mut pieces = vec![Expr::text(&template.fixed[0])];
        for (arg, fixed) in self.args.iter().zip(&template.fixed[1..]) {
            let text = arg.clone().cast(Type::Text);
            pieces.push(if template.needs_encoding(arg.ty()) {
                Expr::call(Op::IriSafe, [text], Type::Text)
            } else {
                text
            });
            pieces.push(Expr::text(fixed));
        }
        Expr::concat(pieces)
    }

    pub fn lexical(&self) -> Expr {
        match self.kind() {
            Kind::Computed => self.halves().1,
            _ => self.filled(),
        }
    }

    /// As [`Kind::label`].
    pub fn label(&self) -> Expr {
        match self.kind() {
            Kind::Computed => self.halves().0,
            kind => Expr::text(&kind.label()),
        }
    }

    /// The label, a space and the lexical form.
    pub fn labelled(&self) -> Expr {
        match self.kind() {
            Kind::Computed => self.filled(),
            _ => Expr::concat([self.label(), Expr::text(" "), self.filled()]),
        }
    }

    /// The label and the lexical form of a computed kind. Where it is put together here, it need not be searched.
    fn halves(&self) -> (Expr, Expr) {
        let text = self.filled();
        let pieces = if let Some((Op::Concat, pieces)) = text.as_call() { pieces } else { &[] };
        let Some((at, (end, start))) =
            pieces.iter().enumerate().find_map(|(at, piece)| Some((at, piece.as_str()?.split_once(' ')?)))
        else {
            let separator = Expr::call(Op::Position, [text.clone(), Expr::text(" ")], Type::Integer);
            return (before(text.clone(), separator.clone()), after(text, separator));
        };
        (
            Expr::concat(pieces[..at].iter().cloned().chain([Expr::text(end)])),
            Expr::concat([Expr::text(start)].into_iter().chain(pieces[at + 1..].iter().cloned())),
        )
    }

    /// The column itself, if the term is nothing but that column's value.
    pub fn column(&self) -> Option<&Expr> {
        self.shape.template.is_value().then(|| &self.args[0])
    }

    /// The value of a literal of a known datatype. It is NULL for an invalid lexical form.
    /// A date or a time is the instant at which it starts.
    pub fn value(&self) -> Option<Expr> {
        let ty = self.kind().value_type()?;
        let native = self.column().filter(|column| column.ty() == ty).cloned();
        Some(match (ty, native) {
            (Type::Date | Type::Time, Some(column)) => column.cast(Type::Instant),
            (Type::Date, None) => dates::start_of_date(self.filled()),
            (Type::Time, None) => dates::on_reference_day(self.filled()),
            (_, Some(column)) => column,
            (_, None) => self.within_bounds(self.filled().cast(ty)),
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

    pub fn number(&self) -> Option<Expr> {
        self.kind().value_type().filter(|ty| ty.is_numeric()).and_then(|_| self.value())
    }

    /// The lexical form of a string, with or without a language.
    pub fn text(&self) -> Option<Expr> {
        self.kind().is_text().then(|| self.filled())
    }

    pub fn string(&self) -> Option<Expr> {
        self.kind().is_string().then(|| self.filled())
    }
}

/// Whether a value exists wherever the columns that it is computed from are not NULL.
pub fn is_always_valid(value: &Expr) -> bool {
    value.is_non_null(&value.vars())
}

/// The text before a position, which is at least 1.
pub fn before(text: Expr, position: Expr) -> Expr {
    let length = position.arithmetic(Arithmetic::Subtract, Expr::integer(1));
    Expr::call(Op::Substring, [text, Expr::integer(1), length], Type::Text)
}

/// The text after a position.
pub fn after(text: Expr, position: Expr) -> Expr {
    Expr::call(Op::Substring, [text, position.arithmetic(Arithmetic::Add, Expr::integer(1))], Type::Text)
}
