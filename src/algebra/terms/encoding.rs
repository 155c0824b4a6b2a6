//! Holding terms of several shapes in SQL columns, so that equal terms have equal columns.

use super::variant::{Variant, one_per_kind};
use crate::algebra::tree::{Expr, Var, VarSet, Variables};
use crate::algebra::values::{Kind, Shape, Template, Type};
use indexmap::IndexMap;
use std::sync::Arc;

/// A term as one input gives it, such as one branch of a union.
pub struct Source<'a> {
    pub variants: Vec<Variant>,
    /// The variables that are not NULL in that input.
    pub non_null: &'a VarSet,
}

impl Source<'_> {
    fn is_always_bound(&self) -> bool {
        let [only] = &self.variants[..] else { return false };
        only.applies().assuming(self.non_null) == Expr::TRUE
    }
}

/// The SQL columns that hold a term where rows from several sources meet, as in a UNION, a DISTINCT or a GROUP BY.
///
/// There is one layout for each kind. A kind with one injective template keeps its slots; any other is held as built
/// text. If `?x` is `:student/{id}` in one branch and the string `"{name}"` in another, the columns are a tag that is
/// 1 or 2, an integer for `id`, and a text for `name`.
pub struct Encoding {
    layouts: Vec<Layout>,
    /// The column with the number of the layout that a row uses, counted from 1. `None` if the other columns tell that.
    tag: Option<Var>,
    columns: Vec<Var>,
}

/// How the terms of one kind are held.
struct Layout {
    shape: Arc<Shape>,
    /// Each slot is a column, or the constant that all terms have there.
    slots: Vec<Expr>,
}

/// What the columns of an encoding hold.
#[derive(Clone, Copy, PartialEq)]
enum Holding {
    SlotsWherePossible,
    BuiltText,
}

impl Encoding {
    /// Plans the columns for terms from several sources. They are named after `var`.
    pub fn new(var: Var, sources: &[Source], names: &mut Variables) -> Self {
        Self::holding(Holding::SlotsWherePossible, var, sources, names)
    }

    /// An encoding in which no column of a bound term is NULL, so that it can be joined on.
    pub fn joinable(var: Var, sources: &[Source], names: &mut Variables) -> Self {
        let mut kinds = all_variants(sources).map(Variant::kind);
        let first = kinds.next();
        let has_one_kind = kinds.all(|kind| Some(kind) == first);
        let holding = if has_one_kind { Holding::SlotsWherePossible } else { Holding::BuiltText };
        Self::holding(holding, var, sources, names)
    }

    fn holding(holding: Holding, var: Var, sources: &[Source], names: &mut Variables) -> Self {
        let mut encoding = Self { layouts: Vec::new(), tag: None, columns: Vec::new() };
        for (kind, variants) in by_kind(sources) {
            let layout = if holding == Holding::SlotsWherePossible && share_injective_shape(&kind, &variants) {
                encoding.layout_of_slots(var, &variants, names)
            } else {
                let column = encoding.free_column(Type::Text, &[], var, names);
                Layout { shape: Shape::new(kind, Template::value(Type::Text)), slots: vec![column.into()] }
            };
            encoding.layouts.push(layout);
        }

        let needs_tag = match encoding.layouts.len() {
            0 => false,
            // A constant has no column that could be NULL where it is unbound.
            1 => encoding.columns.is_empty() && !sources.iter().all(Source::is_always_bound),
            _ => true,
        };
        if needs_tag {
            encoding.tag = Some(names.fresh(format!("{}_kind", names.name(var)), Type::Integer));
        }
        encoding
    }

    /// The layout that keeps the one shape of these variants.
    fn layout_of_slots(&mut self, var: Var, variants: &[&Variant], names: &mut Variables) -> Layout {
        let first = variants[0];
        let types = &first.shape.template.slots;
        let mut slots = Vec::new();
        for (at, &ty) in types.iter().enumerate() {
            let arg = &first.args[at];
            let is_constant = arg.as_value().is_some() && variants.iter().all(|variant| variant.args[at] == *arg);
            if is_constant {
                slots.push(arg.clone());
                continue;
            }
            let named_after = match arg.as_var() {
                Some(column) if types.len() > 1 => column,
                _ => var,
            };
            let column = self.free_column(ty, &slots, named_after, names);
            slots.push(column.into());
        }
        Layout { shape: Arc::clone(&first.shape), slots }
    }

    /// A column of this type that is none of the `taken` slots. Layouts share columns, because a row uses one only.
    fn free_column(&mut self, ty: Type, taken: &[Expr], named_after: Var, names: &mut Variables) -> Var {
        let is_free = |column: &Var| column.ty == ty && !taken.contains(&Expr::Var(*column));
        if let Some(column) = self.columns.iter().copied().find(is_free) {
            return column;
        }
        let column = names.fresh(names.name(named_after).clone(), ty);
        self.columns.push(column);
        column
    }

    /// The tag, if there is one, and the columns.
    pub fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.tag.into_iter().chain(self.columns.iter().copied())
    }

    /// The definitions of [`Self::vars`] for one source. An unbound term is NULL in all of them.
    pub fn encode(&self, source: &Source) -> Vec<(Var, Expr)> {
        let fitted = one_per_kind(source.variants.iter().map(|variant| self.fit(variant)).collect());
        let mut definitions = Vec::new();
        for var in self.vars() {
            let mut cases = Vec::new();
            for variant in &fitted {
                if let Some(value) = self.value_in(var, variant) {
                    cases.push((variant.applies(), value));
                }
            }
            definitions.push((var, Expr::one_of(cases, var.ty).assuming(source.non_null)));
        }
        definitions
    }

    /// What one of [`Self::vars`] holds for a fitted variant. `None` if its layout does not use that column.
    fn value_in(&self, var: Var, variant: &Variant) -> Option<Expr> {
        let layout = self.layouts.iter().position(|layout| layout.shape.kind == *variant.kind()).unwrap_or(0);
        if self.tag == Some(var) {
            return Some(Expr::integer(layout as i64 + 1));
        }
        let slot = self.layouts[layout].slots.iter().position(|slot| slot.as_var() == Some(var))?;
        Some(variant.args[slot].clone())
    }

    /// The variant in the shape of its layout.
    fn fit(&self, variant: &Variant) -> Variant {
        match self.layouts.iter().find(|layout| layout.shape.kind == *variant.kind()) {
            Some(layout) if layout.shape == variant.shape => variant.clone(),
            Some(_) => variant.built(),
            None => Variant { guard: variant.guard.clone(), ..Variant::new(Kind::Computed, variant.labelled()) },
        }
    }

    /// The term that the columns hold.
    pub fn decode(&self) -> Expr {
        let mut cases = Vec::new();
        for (layout, number) in self.layouts.iter().zip(1..) {
            let guard = match self.tag {
                Some(tag) => Expr::Var(tag).equals(Expr::integer(number)),
                None => Expr::TRUE,
            };
            cases.push((guard, Expr::term(Arc::clone(&layout.shape), layout.slots.clone())));
        }
        Expr::one_of(cases, Type::Term)
    }
}

fn all_variants<'a>(sources: &'a [Source]) -> impl Iterator<Item = &'a Variant> {
    sources.iter().flat_map(|source| &source.variants)
}

/// The variants that share each layout. A computed kind might be that of any literal, so all literals then join it.
fn by_kind<'a>(sources: &'a [Source]) -> IndexMap<Kind, Vec<&'a Variant>> {
    let has_computed = all_variants(sources).any(|variant| *variant.kind() == Kind::Computed);
    let mut kinds: IndexMap<Kind, Vec<&Variant>> = IndexMap::new();
    for variant in all_variants(sources) {
        let kind = if has_computed && variant.kind().is_literal() { Kind::Computed } else { variant.kind().clone() };
        kinds.entry(kind).or_default().push(variant);
    }
    kinds
}

/// Whether the variants have one shape of this kind, so that their terms are equal exactly if their slots are.
fn share_injective_shape(kind: &Kind, variants: &[&Variant]) -> bool {
    let shape = &variants[0].shape;
    shape.kind == *kind && shape.is_injective() && variants.iter().all(|variant| variant.shape == *shape)
}
