//! GROUP BY and DISTINCT.

use super::column::SourceColumn;
use super::deferred::Subqueries;
use super::dependency::determined;
use super::reader::SourceReader;
use super::unreadable::unreadable;
use crate::algebra::{Aggregate, Expr, Plan, SortKey, Var, VarSet, WindowCall};
use crate::diagnostic::Result;

/// The expressions of a SELECT that are computed after its grouping.
pub struct Results {
    pub columns: Vec<SourceColumn>,
    pub having: Expr,
    /// The keys of DISTINCT ON.
    pub partition: Vec<Expr>,
    pub order: Vec<SortKey>,
    /// The calls of window functions, whose variables the other expressions use.
    pub windows: Vec<(Var, WindowCall)>,
    pub subqueries: Subqueries,
}

impl Results {
    pub fn of(columns: Vec<SourceColumn>) -> Self {
        Self {
            columns,
            having: Expr::TRUE,
            partition: Vec::new(),
            order: Vec::new(),
            windows: Vec::new(),
            subqueries: Subqueries::default(),
        }
    }

    /// The variables that they use, also through subqueries.
    pub fn vars(&self) -> VarSet {
        let columns = self.columns.iter().map(|column| &column.expr);
        let order = self.order.iter().map(|key| &key.expr);
        let mut vars = self.having.vars();
        let windows = self.windows.iter().flat_map(|(_, call)| call.exprs());
        for expr in columns.chain(&self.partition).chain(order).chain(windows) {
            vars.extend(expr.vars().iter());
        }
        self.subqueries.needed_for(&vars)
    }

    fn replace(&mut self, replacements: &[Replacement]) {
        let columns = self.columns.iter_mut().map(|column| &mut column.expr);
        let order = self.order.iter_mut().map(|key| &mut key.expr);
        for expr in columns.chain([&mut self.having]).chain(&mut self.partition).chain(order) {
            *expr = replaced(expr, replacements);
        }
        for (_, call) in &mut self.windows {
            *call = call.map_exprs(&mut |expr| replaced(expr, replacements));
        }
        self.subqueries.map_conditions(&|condition| replaced(condition, replacements));
    }
}

/// An expression over the rows of a group, and the same over the group's own variables.
struct Replacement {
    before: Expr,
    after: Expr,
}

fn replaced(expr: &Expr, replacements: &[Replacement]) -> Expr {
    match replacements.iter().find(|replacement| replacement.before == *expr) {
        Some(replacement) if !expr.is_constant() => replacement.after.clone(),
        Some(_) | None => expr.map_args(|arg| replaced(arg, replacements)),
    }
}

/// A grouping while its keys are collected.
struct Grouping {
    input: Plan,
    keys: Vec<Var>,
    /// The keys that the input does not have yet.
    definitions: Vec<(Var, Expr)>,
    replacements: Vec<Replacement>,
}

impl SourceReader<'_> {
    /// Groups the rows, and makes the results use the groups' variables.
    pub(super) fn group(
        &mut self,
        plan: Plan,
        keys: &[SourceColumn],
        mut aggregates: Vec<(Var, Aggregate)>,
        results: &mut Results,
    ) -> Result<Plan> {
        let mut early = VarSet::union_of(keys, |key| key.expr.vars());
        for (_, aggregate) in &aggregates {
            early.extend(aggregate.exprs().flat_map(|expr| Vec::from_iter(expr.vars().iter())));
        }
        let input = results.subqueries.join_to(plan, &early, self.names)?;
        check_own(&aggregates, &input)?;

        let mut grouping = Grouping { input, keys: Vec::new(), definitions: Vec::new(), replacements: Vec::new() };
        let mut loose = Vec::new();
        for key in keys {
            if self.has_one_spelling(key, &grouping.input) {
                self.add_key(key, &mut grouping);
            } else {
                loose.push(key);
            }
        }
        let mut spellings = VarSet::default();
        if !loose.is_empty() {
            let fixed = determined(&grouping.input, &grouping.keys.iter().copied().collect());
            for key in loose {
                if key.expr.uses_only(&fixed) {
                    self.add_key(key, &mut grouping);
                    continue;
                }
                let class = self.equality_key(key)?;
                self.add_key(&SourceColumn::new(key.name.clone(), class), &mut grouping);
                let spelling = self.only_spelling(key, &mut aggregates)?;
                spellings.extend(spelling.vars().iter());
                grouping.replacements.push(Replacement { before: key.expr.clone(), after: spelling });
                self.add_order_of(key, results, &mut grouping);
            }
        }
        // An order asks whether `lower(name)` is NULL, and that has become a test of `name`.
        let computed_keys = grouping.replacements.iter().filter(|key| key.before.as_call().is_some());
        let null_tests: Vec<Replacement> = computed_keys
            .map(|key| Replacement { before: key.before.clone().null_test(), after: key.after.clone().null_test() })
            .collect();
        grouping.replacements.extend(null_tests);
        results.replace(&grouping.replacements);
        if self.catalog.live.is_some() && !spellings.is_disjoint(&results.vars()) {
            return Err(unreadable("a text that stands for all that its collation takes for equal"));
        }

        let input = grouping.input.extend(grouping.definitions);
        let keys = with_dependent_columns(grouping.keys, &input, &results.vars())?;
        Ok(self.with_places_in_groups(input, &keys, &aggregates).group(keys, aggregates))
    }

    /// Keeps each row of the selected columns once.
    pub(super) fn distinct(&mut self, plan: Plan, results: &mut Results) -> Result<Plan> {
        let keys = results.columns.clone();
        self.group(plan, &keys, Vec::new(), results)
    }

    /// All spellings of a text have one place in an order, so that needs none of them.
    fn add_order_of(&mut self, key: &SourceColumn, results: &Results, grouping: &mut Grouping) {
        if !results.order.is_empty()
            && let Ok(place) = self.order_key(key)
            && results.order.iter().any(|sorted| sorted.expr == place)
        {
            self.add_key(&SourceColumn::new(key.name.clone(), place), grouping);
        }
    }

    fn add_key(&mut self, key: &SourceColumn, grouping: &mut Grouping) {
        if grouping.replacements.iter().any(|known| known.before == key.expr) {
            return;
        }
        let var = match key.expr.as_var() {
            Some(var) if grouping.input.vars().contains(var) => var,
            Some(_) | None => {
                let var = self.variable_for(key);
                grouping.definitions.push((var, key.expr.clone()));
                var
            }
        };
        grouping.keys.push(var);
        grouping.replacements.push(Replacement { before: key.expr.clone(), after: var.into() });
        // An ORDER BY tests its keys for NULL, and the constructor takes that test of a formula apart.
        if key.expr.as_call().is_some() {
            let before = key.expr.clone().null_test().assuming(grouping.input.non_null());
            grouping.replacements.push(Replacement { before, after: Expr::from(var).null_test() });
        }
    }
}

/// An aggregate of nothing but an outer query's columns belongs to that query.
fn check_own(aggregates: &[(Var, Aggregate)], input: &Plan) -> Result<()> {
    for arg in aggregates.iter().filter_map(|(_, aggregate)| aggregate.arg.as_ref()) {
        let vars = arg.vars();
        if !vars.is_empty() && vars.is_disjoint(input.vars()) {
            return Err(unreadable("an aggregate of an outer query in a subquery"));
        }
    }
    Ok(())
}

/// The keys, and the other `used` columns. Each of those must have one value in a group, so that it splits none.
///
/// MySQL and SQLite take any other column from a row of their choice.
fn with_dependent_columns(mut keys: Vec<Var>, input: &Plan, used: &VarSet) -> Result<Vec<Var>> {
    let known: VarSet = keys.iter().copied().collect();
    let others = used.intersection(input.vars()).difference(&known);
    if others.is_empty() {
        return Ok(keys);
    }
    if keys.is_empty() || !others.is_subset(&determined(input, &known)) {
        return Err(unreadable("a column that is neither grouped nor aggregated"));
    }
    keys.extend(others.iter());
    Ok(keys)
}
