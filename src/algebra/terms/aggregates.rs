//! SPARQL's aggregates (§18.5.1) as SQL aggregates, one for each kind of term, and a formula over them.

use super::operators::{by_code_points, promote};
use super::ordering::{order_value, rank, without_widening};
use super::text::{after, text, without_matches};
use super::variant::{Variant, one_per_kind};
use crate::algebra::tree::{Aggregate, AggregateFunction, Expr, Var, VarSet, Variables};
use crate::algebra::values::{Arithmetic, Comparison, Kind, Op, Type};

/// The width to which an [`Op::Chronological`] text is padded. None is longer.
const SORTABLE_WIDTH: i64 = 32;
/// Marks the start of a label in a concatenation. It is no character, so no string has it.
const LABEL_MARK: &str = "\u{FFFF}";

/// Collects the SQL aggregates of one `Group`.
pub struct Aggregation<'a> {
    pub aggregates: Vec<(Var, Aggregate)>,
    pub names: &'a mut Variables,
    /// The variables that are not NULL in the rows that are grouped.
    pub non_null: &'a VarSet,
    /// Whether a group can have no rows, as the one group of an aggregate without keys can.
    pub may_be_empty: bool,
}

impl Aggregation<'_> {
    /// The result of an aggregate over terms with these variants, in terms of SQL aggregates.
    pub fn over_terms(&mut self, output: Var, aggregate: &Aggregate, variants: Vec<Variant>) -> Expr {
        let variants = one_per_kind(variants);
        let mut over = OverTerms { group: self, output, distinct: aggregate.distinct, variants };
        match &aggregate.function {
            AggregateFunction::Count => over.count(),
            AggregateFunction::Sum => over.total(Total::Sum),
            AggregateFunction::Average => over.total(Total::Average),
            AggregateFunction::Sample => over.extreme(&AggregateFunction::Min),
            AggregateFunction::Min | AggregateFunction::Max => {
                let value_or_term = |variant: &Variant| Some(order_value(variant).unwrap_or_else(|| variant.term()));
                let is_complete = over.all_rows_have(value_or_term);
                over.extreme(&aggregate.function).only_if(is_complete)
            }
            AggregateFunction::Concat { separator } | AggregateFunction::List { separator, .. } => {
                over.concat(&aggregate.function, separator)
            }
        }
    }
}

/// The aggregates that add numbers up.
#[derive(Clone, Copy, PartialEq)]
enum Total {
    Sum,
    Average,
}

/// One aggregate over terms, while it is lowered.
struct OverTerms<'a, 'b> {
    group: &'a mut Aggregation<'b>,
    /// The SQL aggregates are named after this variable.
    output: Var,
    distinct: bool,
    /// The cases of the argument, one for each kind.
    variants: Vec<Variant>,
}

impl OverTerms<'_, '_> {
    /// A SQL aggregate that is DISTINCT if this one is.
    fn sql(&mut self, function: &AggregateFunction, arg: Expr) -> Expr {
        self.add(Aggregate { function: function.clone(), arg: Some(arg), distinct: self.distinct })
    }

    /// A SQL aggregate without DISTINCT.
    fn sql_with_repeats(&mut self, function: &AggregateFunction, arg: Expr) -> Expr {
        self.add(Aggregate { function: function.clone(), arg: Some(arg), distinct: false })
    }

    /// `COUNT(*)`.
    fn row_count(&mut self) -> Expr {
        self.add(Aggregate { function: AggregateFunction::Count, arg: None, distinct: false })
    }

    /// The variable that holds a SQL aggregate. The group computes each one once.
    fn add(&mut self, mut aggregate: Aggregate) -> Expr {
        let non_null = self.group.non_null;
        let is_count = aggregate.function == AggregateFunction::Count;
        if let Some(arg) = &aggregate.arg {
            let arg = arg.assuming(non_null);
            let counts_all_rows = is_count && !aggregate.distinct && arg.is_non_null(non_null);
            aggregate.arg = if counts_all_rows { None } else { Some(arg) };
        }
        if let Some((var, _)) = self.group.aggregates.iter().find(|(_, known)| *known == aggregate) {
            return Expr::Var(*var);
        }

        let ty = match &aggregate.arg {
            Some(arg) if !is_count => arg.ty(),
            _ => Type::Integer,
        };
        let name = self.group.names.name(self.output).clone();
        let var = self.group.names.fresh(name, ty);
        self.group.aggregates.push((var, aggregate));
        Expr::Var(var)
    }

    /// The value of the variant whose guard holds. It is NULL for a variant that has none.
    fn choose(&self, value: impl Fn(&Variant) -> Option<Expr>, ty: Type) -> Expr {
        let cases = self.variants.iter().filter_map(|variant| Some((variant.guard.clone(), value(variant)?)));
        Expr::one_of(cases, ty)
    }

    /// The condition that each row has a usable value. One row without makes the whole aggregate an error.
    fn all_rows_have(&mut self, value: impl Fn(&Variant) -> Option<Expr>) -> Expr {
        let marker = |variant: &Variant| Some(Expr::TRUE.only_if(value(variant)?.bound()));
        let usable = self.choose(marker, Type::Boolean);
        let usable_rows = self.sql_with_repeats(&AggregateFunction::Count, countable(usable));
        let all_rows = self.row_count();
        if usable_rows == all_rows { Expr::TRUE } else { usable_rows.equals(all_rows) }
    }

    fn count(&mut self) -> Expr {
        let counted = match &self.variants[..] {
            [only] if only.args.len() == 1 => only.args[0].clone().only_if(only.guard.clone()),
            [only] if self.distinct => only.filled().only_if(only.guard.clone()),
            _ if self.distinct => self.choose(|variant| Some(variant.labelled()), Type::Text),
            variants => {
                let is_bound = Expr::any(variants.iter().map(Variant::applies));
                countable(Expr::TRUE.only_if(is_bound))
            }
        };
        self.sql(&AggregateFunction::Count, counted)
    }

    /// The result has the widest type that the group holds. An empty group gives the integer 0.
    fn total(&mut self, total: Total) -> Expr {
        let is_complete = self.all_rows_have(Variant::number);
        let guarded_number = |variant: &Variant| Some(variant.number()?.only_if(variant.guard.clone()));
        let numbers: Vec<Expr> = self.variants.iter().filter_map(guarded_number).collect();

        let sums = self.sql_for_each(&AggregateFunction::Sum, &numbers);
        let count = match total {
            Total::Sum => None,
            Total::Average => Some(add_up(self.sql_for_each(&AggregateFunction::Count, &numbers), Type::Integer)),
        };

        let mut cases = Vec::new();
        for ty in [Type::Integer, Type::Decimal, Type::Float, Type::Double] {
            let mut result = sum_up_to(ty, &sums);
            if let Some(count) = &count {
                let quotient_type = ty.max(Type::Decimal);
                result = result.cast(quotient_type).arithmetic(Arithmetic::Divide, count.clone().cast(quotient_type));
            }
            cases.push((is_widest(ty, &sums), result.literal()));
        }
        if self.group.may_be_empty {
            // A sum is also NULL where it overflows on some servers.
            let is_empty = self.row_count().equals(Expr::integer(0));
            cases.push((is_empty, Expr::integer(0).literal()));
        }
        Expr::one_of(cases, Type::Term).only_if(is_complete)
    }

    fn sql_for_each(&mut self, function: &AggregateFunction, args: &[Expr]) -> Vec<Expr> {
        let mut results = Vec::with_capacity(args.len());
        for arg in args {
            results.push(self.sql(function, arg.clone()));
        }
        results
    }

    /// MIN or MAX. Finds the best term of each kind, then the best of those.
    fn extreme(&mut self, function: &AggregateFunction) -> Expr {
        let mut candidates = Vec::with_capacity(self.variants.len());
        for variant in self.variants.clone() {
            candidates.push(self.extreme_of_kind(function, &variant));
        }
        let better = if *function == AggregateFunction::Min { Comparison::Less } else { Comparison::Greater };
        let cases = (0..candidates.len()).map(|at| (wins(&candidates, at, better), candidates[at].term()));
        Expr::one_of(cases, Type::Term)
    }

    fn extreme_of_kind(&mut self, function: &AggregateFunction, variant: &Variant) -> Variant {
        let mut best = |value: Expr| {
            let guarded = value.only_if(variant.guard.clone());
            self.sql_with_repeats(function, by_code_points(guarded))
        };
        let value = match order_value(variant).map(without_widening) {
            None => best(variant.filled()),
            Some(value) if value.ty() == Type::Boolean => best(value.cast(Type::Integer)).equals(Expr::integer(1)),
            // The result must keep its time zone, which only the lexical form has. So MIN or MAX compares that form
            // with a sortable prefix before it, which is then cut off.
            Some(value) if value.ty() == Type::Instant && variant.column() != Some(&value) => {
                let sortable = text(Op::Chronological, [value.cast(Type::Timestamp)]);
                let prefix = text(Op::Pad, [sortable, Expr::integer(SORTABLE_WIDTH)]);
                let prefixed = best(Expr::concat([prefix, variant.filled()]));
                after(prefixed, Expr::integer(SORTABLE_WIDTH))
            }
            Some(value) => best(value),
        };
        Variant::new(variant.kind().clone(), value)
    }

    fn concat(&mut self, function: &AggregateFunction, separator: &str) -> Expr {
        let text_of = |variant: &Variant| if *variant.kind() == Kind::Blank { None } else { Some(variant.lexical()) };
        let is_complete = self.all_rows_have(text_of);
        let has_computed = self.variants.iter().any(|variant| *variant.kind() == Kind::Computed);
        let joined = if self.distinct && has_computed {
            self.concat_labelled(function)
        } else if self.distinct && self.variants.len() > 1 {
            self.concat_each_kind(function, separator)
        } else {
            self.sql(function, self.choose(text_of, Type::Text))
        };

        let mut choices = vec![joined];
        if self.group.may_be_empty {
            choices.push(Expr::text(""));
        }
        Expr::coalesce(choices, Type::Text).literal().only_if(is_complete)
    }

    /// With DISTINCT, terms of different kinds differ even where their texts do not, so each kind drops its own
    /// repeats.
    fn concat_each_kind(&mut self, function: &AggregateFunction, separator: &str) -> Expr {
        let mut parts = Vec::new();
        for variant in self.variants.clone() {
            let joined = self.sql(function, variant.lexical().only_if(variant.guard.clone()));
            let separated = Expr::concat([Expr::text(separator), joined]);
            parts.push(Expr::coalesce(vec![separated, Expr::text("")], Type::Text));
        }
        let separator_length = Expr::integer(separator.chars().count() as i64);
        after(Expr::concat(parts), separator_length)
    }

    /// With DISTINCT, and where the data decides the kind, each text keeps its label until the repeats are gone.
    fn concat_labelled(&mut self, function: &AggregateFunction) -> Expr {
        let marked = |variant: &Variant| Some(Expr::concat([Expr::text(LABEL_MARK), variant.labelled()]));
        let joined = self.sql(function, self.choose(marked, Type::Text));
        without_matches(joined, &format!("{LABEL_MARK}[^ ]* "))
    }
}

/// Counting where a column is not NULL is counting the column.
fn countable(marker: Expr) -> Expr {
    if let Some((Op::OneOf, [condition, _])) = marker.as_call()
        && let Some((Op::IsNotNull, [column])) = condition.as_call()
    {
        return column.clone();
    }
    marker
}

/// The sum of some numbers in this type. It is NULL if there are none.
fn add_up(numbers: Vec<Expr>, ty: Type) -> Expr {
    let converted = numbers.into_iter().map(|number| number.cast(ty));
    converted.reduce(|a, b| a.arithmetic(Arithmetic::Add, b)).unwrap_or(Expr::Null(ty))
}

/// Adds the sums of this type and of narrower ones. A kind that the group lacks counts as 0.
fn sum_up_to(ty: Type, sums: &[Expr]) -> Expr {
    let mut parts = Vec::new();
    for sum in sums.iter().filter(|sum| sum.ty() <= ty) {
        if sums.len() == 1 {
            parts.push(sum.clone());
        } else {
            let zero = Expr::integer(0).cast(sum.ty());
            parts.push(Expr::coalesce(vec![sum.clone(), zero], sum.ty()));
        }
    }
    add_up(parts, ty)
}

/// The condition that the group has a number of this type, and none of a wider one.
fn is_widest(ty: Type, sums: &[Expr]) -> Expr {
    let of_this_type = sums.iter().filter(|sum| sum.ty() == ty);
    let of_wider_types = sums.iter().filter(|sum| sum.ty() > ty);
    let has_this_type = Expr::any(of_this_type.cloned().map(Expr::bound));
    let has_wider_type = Expr::any(of_wider_types.cloned().map(Expr::bound));
    has_this_type.and(has_wider_type.negated())
}

/// The condition that the candidate at this index is the best. Of two equal ones, the earlier wins.
fn wins(candidates: &[Variant], at: usize, better: Comparison) -> Expr {
    let candidate = &candidates[at];
    let mut conditions = Vec::new();
    for (other_at, other) in candidates.iter().enumerate() {
        if other_at == at {
            continue;
        }
        let is_ahead = if at < other_at {
            compare_in_order(other, better, candidate).negated()
        } else {
            compare_in_order(candidate, better, other)
        };
        conditions.push(Expr::any([other.term().null_test(), is_ahead]));
    }
    Expr::all(conditions).and(candidate.term().bound())
}

/// Compares two terms in the order of ORDER BY.
fn compare_in_order(a: &Variant, comparison: Comparison, b: &Variant) -> Expr {
    let rank_of_a = rank(a.kind());
    let rank_of_b = rank(b.kind());
    if rank_of_a != rank_of_b {
        return Expr::integer(rank_of_a).compare(comparison, Expr::integer(rank_of_b));
    }
    if let Some((x, y)) = promote(a, b) {
        return x.compare(comparison, y);
    }
    if let Some(x) = order_value(a)
        && let Some(y) = order_value(b)
    {
        return x.compare(comparison, y);
    }
    by_code_points(a.lexical()).compare(comparison, b.lexical())
}
