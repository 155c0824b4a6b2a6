//! Holding terms of several shapes in SQL columns, so that equal terms have equal columns.

use super::variant::{Variant, one_per_kind};
use crate::algebra::{Expr, Kind, Shape, Template, Type, Var, VarSet, Variables};
use indexmap::IndexMap;
use std::sync::Arc;

/// The variants of a term, and the variables that are not NULL where it stands.
type Source<'a> = (Vec<Variant>, &'a VarSet);

/// One layout per kind. A kind with one injective template keeps its slots; any other is held as built text.
pub struct Encoding {
    layouts: Vec<Layout>,
    /// Numbers the layout that a row uses, where the columns do not tell.
    tag: Option<Var>,
    columns: Vec<Var>,
}

struct Layout {
    shape: Arc<Shape>,
    /// Each slot is a column, or the constant that all terms have there.
    slots: Vec<Expr>,
}

impl Encoding {
    /// Plans the columns for terms from several sources.
    pub fn new(var: Var, sources: &[Source], names: &mut Variables) -> Self {
        Self::with(var, sources, names, true)
    }

    /// An encoding in which no column of a bound term is NULL, so that it can be joined on.
    pub fn joinable(var: Var, sources: &[Source], names: &mut Variables) -> Self {
        let mut variants = sources.iter().flat_map(|source| &source.0);
        let first = variants.next().map(Variant::kind);
        Self::with(var, sources, names, variants.all(|variant| Some(variant.kind()) == first))
    }

    fn with(var: Var, sources: &[Source], names: &mut Variables, may_keep_slots: bool) -> Self {
        let has_computed = sources.iter().flat_map(|source| &source.0).any(|variant| *variant.kind() == Kind::Computed);
        let mut kinds: IndexMap<Kind, Vec<&Variant>> = IndexMap::new();
        for variant in sources.iter().flat_map(|source| &source.0) {
            let kind =
                if has_computed && variant.kind().is_literal() { Kind::Computed } else { variant.kind().clone() };
            kinds.entry(kind).or_default().push(variant);
        }
        let mut columns: Vec<Var> = Vec::new();
        let mut layouts = Vec::new();
        for (kind, variants) in kinds {
            let first = variants[0];
            let keeps_slots = may_keep_slots
                && kind == *first.kind()
                && first.shape.is_injective()
                && variants.iter().all(|one| one.shape == first.shape);
            let shape =
                if keeps_slots { Arc::clone(&first.shape) } else { Shape::new(kind, Template::value(Type::Text)) };
            let mut slots = Vec::new();
            for (at, &ty) in shape.template.slots.iter().enumerate() {
                let arg = first.args.get(at).filter(|_| keeps_slots);
                if let Some(constant) =
                    arg.filter(|&arg| arg.as_value().is_some() && variants.iter().all(|one| one.args[at] == *arg))
                {
                    slots.push(constant.clone());
                    continue;
                }
                // Layouts share the columns of a type, because a row uses one layout only.
                let free = columns.iter().copied().find(|&column| column.ty == ty && !slots.contains(&column.into()));
                let named_after = arg.and_then(Expr::as_var).filter(|_| shape.template.slots.len() > 1).unwrap_or(var);
                let column = free.unwrap_or_else(|| names.fresh(names.name(named_after).clone(), ty));
                columns.extend(free.is_none().then_some(column));
                slots.push(column.into());
            }
            layouts.push(Layout { shape, slots });
        }
        let is_always_bound = sources.iter().all(
            |(variants, non_null)| matches!(&variants[..], [only] if only.applies().assuming(non_null) == Expr::TRUE),
        );
        let needs_tag = layouts.len() > 1 || layouts.len() == 1 && columns.is_empty() && !is_always_bound;
        let tag = needs_tag.then(|| names.fresh(format!("{}_kind", names.name(var)), Type::Integer));
        Self { layouts, tag, columns }
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.tag.into_iter().chain(self.columns.iter().copied())
    }

    /// The definitions of [`Self::vars`] for one source. An unbound term is NULL in all of them.
    pub fn encode(&self, variants: &[Variant], non_null: &VarSet) -> Vec<(Var, Expr)> {
        let fitted = one_per_kind(variants.iter().map(|variant| self.fit(variant)).collect());
        let layout_of = |variant: &Variant| {
            self.layouts.iter().position(|layout| layout.shape.kind == *variant.kind()).unwrap_or(0)
        };
        let definition = |var: Var| {
            let cases = fitted.iter().filter_map(|variant| {
                let layout = layout_of(variant);
                let value = match self.layouts[layout].slots.iter().position(|slot| slot.as_var() == Some(var)) {
                    Some(slot) => variant.args[slot].clone(),
                    None if self.tag == Some(var) => Expr::integer(layout as i64 + 1),
                    None => return None,
                };
                Some((variant.applies(), value))
            });
            Expr::one_of(cases, var.ty).assuming(non_null)
        };
        self.vars().map(|var| (var, definition(var))).collect()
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
        let cases = self.layouts.iter().zip(1..).map(|(layout, number)| {
            let guard = self.tag.map_or(Expr::TRUE, |tag| Expr::from(tag).equals(Expr::integer(number)));
            (guard, Expr::term(Arc::clone(&layout.shape), layout.slots.clone()))
        });
        Expr::one_of(cases, Type::Term)
    }
}
