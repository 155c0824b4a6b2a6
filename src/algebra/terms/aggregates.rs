//! SPARQL's aggregates (§18.5.1) as SQL aggregates, one for each kind of term, and a formula over them.

use super::operators::{by_code_points, promote};
use super::ordering::{order_value, rank, without_widening};
use super::variant::{Variant, after, one_per_kind};
use crate::algebra::{
    Aggregate, AggregateFunction, Arithmetic, Comparison, Expr, Kind, Op, Type, Var, VarSet, Variables,
};

/// The SQL aggregates of one `Group`.
pub struct Aggregation<'a> {
    pub aggregates: Vec<(Var, Aggregate)>,
    pub names: &'a mut Variables,
    /// Of the rows that are grouped.
    pub non_null: &'a VarSet,
    /// Without keys there is a group even for no rows.
    pub may_be_empty: bool,
}

impl Aggregation<'_> {
    /// The result of an aggregate over terms with these variants, in terms of SQL aggregates.
    pub fn over_terms(&mut self, output: Var, aggregate: &Aggregate, variants: Vec<Variant>) -> Expr {
        let mut over = Over { all: self, output, distinct: aggregate.distinct, variants: one_per_kind(variants) };
        match &aggregate.function {
            AggregateFunction::Count => over.count(),
            AggregateFunction::Sum => over.sum(false),
            AggregateFunction::Average => over.sum(true),
            AggregateFunction::Sample => over.extreme(&AggregateFunction::Min),
            AggregateFunction::Min | AggregateFunction::Max => {
                let is_complete =
                    over.all_rows_have(|variant| Some(order_value(variant).unwrap_or_else(|| variant.term())));
                over.extreme(&aggregate.function).only_if(is_complete)
            }
            AggregateFunction::Concat { separator } => over.concat(&aggregate.function, separator),
        }
    }
}

struct Over<'a, 'b> {
    all: &'a mut Aggregation<'b>,
    output: Var,
    distinct: bool,
    variants: Vec<Variant>,
}

impl Over<'_, '_> {
    fn sql(&mut self, function: &AggregateFunction, arg: Option<Expr>, distinct: bool) -> Expr {
        let is_count = *function == AggregateFunction::Count;
        let arg = arg.map(|arg| arg.assuming(self.all.non_null));
        let arg = arg.filter(|arg| !is_count || distinct || !arg.is_non_null(self.all.non_null));
        let ty = arg.as_ref().filter(|_| !is_count).map_or(Type::Integer, Expr::ty);
        let aggregate = Aggregate { function: function.clone(), arg, distinct };
        if let Some((known, _)) = self.all.aggregates.iter().find(|known| known.1 == aggregate) {
            return (*known).into();
        }
        let var = self.all.names.fresh(self.all.names.name(self.output).clone(), ty);
        self.all.aggregates.push((var, aggregate));
        var.into()
    }

    fn choose(&self, value: impl Fn(&Variant) -> Option<Expr>, ty: Type) -> Expr {
        Expr::one_of(self.variants.iter().filter_map(|variant| Some((variant.guard.clone(), value(variant)?))), ty)
    }

    /// One row without a usable value makes the whole aggregate an error.
    fn all_rows_have(&mut self, value: impl Fn(&Variant) -> Option<Expr>) -> Expr {
        let usable = self.choose(|variant| Some(Expr::TRUE.only_if(value(variant)?.bound())), Type::Boolean);
        let (some, all) = (
            self.sql(&AggregateFunction::Count, Some(countable(usable)), false),
            self.sql(&AggregateFunction::Count, None, false),
        );
        if some == all { Expr::TRUE } else { some.equals(all) }
    }

    fn count(&mut self) -> Expr {
        let counted = match &self.variants[..] {
            [only] if only.args.len() == 1 => only.args[0].clone().only_if(only.guard.clone()),
            [only] if self.distinct => only.filled().only_if(only.guard.clone()),
            _ if self.distinct => self.choose(|variant| Some(variant.labelled()), Type::Text),
            _ => countable(Expr::TRUE.only_if(Expr::any(self.variants.iter().map(Variant::applies)))),
        };
        self.sql(&AggregateFunction::Count, Some(counted), self.distinct)
    }

    /// The result has the widest type that the group holds. An empty group gives the integer 0.
    fn sum(&mut self, average: bool) -> Expr {
        let is_complete = self.all_rows_have(Variant::number);
        let numbers: Vec<Expr> =
            self.variants.iter().filter_map(|one| Some(one.number()?.only_if(one.guard.clone()))).collect();
        let sums: Vec<Expr> = numbers
            .iter()
            .map(|number| self.sql(&AggregateFunction::Sum, Some(number.clone()), self.distinct))
            .collect();
        let counts = numbers
            .iter()
            .filter(|_| average)
            .map(|number| self.sql(&AggregateFunction::Count, Some(number.clone()), self.distinct));
        let count = add_up(counts.collect(), Type::Integer);
        let has =
            |test: &dyn Fn(Type) -> bool| Expr::any(sums.iter().filter(|sum| test(sum.ty())).cloned().map(Expr::bound));
        let mut cases = Vec::new();
        for ty in [Type::Integer, Type::Decimal, Type::Float, Type::Double] {
            let parts = sums.iter().filter(|sum| sum.ty() <= ty).cloned();
            let or_zero = |sum: Expr| {
                if sums.len() == 1 {
                    sum
                } else {
                    Expr::coalesce(vec![sum.clone(), Expr::integer(0).cast(sum.ty())], sum.ty())
                }
            };
            let mut result = add_up(parts.map(or_zero).collect(), ty);
            if average {
                let ty = ty.max(Type::Decimal);
                result = result.cast(ty).arithmetic(Arithmetic::Divide, count.clone().cast(ty));
            }
            cases.push((has(&|other| other == ty).and(has(&|other| other > ty).negated()), result.literal()));
        }
        if self.all.may_be_empty {
            // A sum is also NULL where it overflows on some servers.
            let rows = self.sql(&AggregateFunction::Count, None, false);
            cases.push((rows.equals(Expr::integer(0)), Expr::integer(0).literal()));
        }
        Expr::one_of(cases, Type::Term).only_if(is_complete)
    }

    /// Finds the best term of each kind, then the best of those.
    fn extreme(&mut self, function: &AggregateFunction) -> Expr {
        let best: Vec<Variant> =
            self.variants.clone().iter().map(|variant| self.extreme_of_kind(function, variant)).collect();
        let wins = if *function == AggregateFunction::Min { Comparison::Less } else { Comparison::Greater };
        let beats = |a: &Variant, b: &Variant| {
            let values = promote(a, b).or_else(|| order_value(a).zip(order_value(b)));
            let (x, y) = match values {
                _ if rank(a.kind()) != rank(b.kind()) => (Expr::integer(rank(a.kind())), Expr::integer(rank(b.kind()))),
                Some(values) => values,
                None => (by_code_points(a.lexical()), b.lexical()),
            };
            x.compare(wins, y)
        };
        let cases = best.iter().enumerate().map(|(at, one)| {
            let others = best.iter().enumerate().filter(|other| other.0 != at).map(|(other_at, other)| {
                let is_ahead = if at < other_at { beats(other, one).negated() } else { beats(one, other) };
                Expr::any([other.term().null_test(), is_ahead])
            });
            (Expr::all(others).and(one.term().bound()), one.term())
        });
        Expr::one_of(cases, Type::Term)
    }

    fn extreme_of_kind(&mut self, function: &AggregateFunction, variant: &Variant) -> Variant {
        let mut best =
            |value: Expr| self.sql(function, Some(by_code_points(value.only_if(variant.guard.clone()))), false);
        let value = match order_value(variant).map(without_widening) {
            None => best(variant.filled()),
            Some(value) if value.ty() == Type::Boolean => best(value.cast(Type::Integer)).equals(Expr::integer(1)),
            // The lexical form holds the time zone, so it travels behind a sortable prefix.
            Some(value) if value.ty() == Type::Instant && variant.column() != Some(&value) => {
                const WIDTH: i64 = 32;
                let prefix = Expr::call(
                    Op::Pad,
                    [Expr::call(Op::Chronological, [value.cast(Type::Timestamp)], Type::Text), Expr::integer(WIDTH)],
                    Type::Text,
                );
                after(best(Expr::concat([prefix, variant.filled()])), Expr::integer(WIDTH))
            }
            Some(value) => best(value),
        };
        Variant::new(variant.kind().clone(), value)
    }

    fn concat(&mut self, function: &AggregateFunction, separator: &str) -> Expr {
        let text = |variant: &Variant| (*variant.kind() != Kind::Blank).then(|| variant.lexical());
        let is_complete = self.all_rows_have(text);
        let has_computed = self.variants.iter().any(|variant| *variant.kind() == Kind::Computed);
        let joined = if self.distinct && has_computed {
            self.concat_labelled(function)
        } else if self.distinct && self.variants.len() > 1 {
            self.concat_each_kind(function, separator)
        } else {
            self.sql(function, Some(self.choose(text, Type::Text)), self.distinct)
        };
        let or_empty = self.all.may_be_empty.then(|| Expr::text(""));
        Expr::coalesce([joined].into_iter().chain(or_empty).collect(), Type::Text).literal().only_if(is_complete)
    }

    /// Terms of different kinds differ even where their texts do not, so each kind drops its own repeats.
    fn concat_each_kind(&mut self, function: &AggregateFunction, separator: &str) -> Expr {
        let mut parts = Vec::new();
        for variant in self.variants.clone() {
            let joined = self.sql(function, Some(variant.lexical().only_if(variant.guard.clone())), true);
            parts.push(Expr::coalesce(vec![Expr::concat([Expr::text(separator), joined]), Expr::text("")], Type::Text));
        }
        after(Expr::concat(parts), Expr::integer(separator.chars().count() as i64))
    }

    /// Where the data decides the kind, each text keeps its label until the repeats are gone.
    fn concat_labelled(&mut self, function: &AggregateFunction) -> Expr {
        // It is no character, so no string has it.
        const MARK: &str = "\u{FFFF}";
        let marked = self.choose(|variant| Some(Expr::concat([Expr::text(MARK), variant.labelled()])), Type::Text);
        let joined = self.sql(function, Some(marked), true);
        let labels = Expr::text(&format!("{MARK}[^ ]* "));
        Expr::call(Op::ReplaceMatches, [joined, labels, Expr::text(""), Expr::text("")], Type::Text)
    }
}

/// Counting where a column is not NULL is counting the column.
fn countable(marker: Expr) -> Expr {
    match marker.as_call() {
        Some((Op::OneOf, [condition, _])) if matches!(condition.as_call(), Some((Op::IsNotNull, _))) => {
            condition.args()[0].clone()
        }
        _ => marker,
    }
}

fn add_up(numbers: Vec<Expr>, ty: Type) -> Expr {
    numbers
        .into_iter()
        .map(|number| number.cast(ty))
        .reduce(|a, b| a.arithmetic(Arithmetic::Add, b))
        .unwrap_or(Expr::Null(ty))
}
