//! Makes a query the source of a new block, where no further clause can be added to it.

use crate::algebra::{Expr, Name, SortKey, Type, Var};
use crate::diagnostic::Result;
use crate::sql::common::identifier::UniqueNames;
use crate::sql::generator::select::{Query, Select, Source};
use crate::sql::generator::state::Generator;

/// A sort key of a subquery, which the outer block reads from one of its columns.
struct LiftedKey {
    var: Var,
    descending: bool,
    /// Whether the column is there only for sorting, and so is no output of the outer block.
    is_extra: bool,
}

impl Generator<'_> {
    /// The query as a block that fits: as it is, or else as a subquery of a new one.
    pub fn select_if(&mut self, query: Query, fits: impl Fn(&Select) -> bool) -> Result<Select> {
        match query {
            Query::Select(select) if fits(&select) => Ok(*select),
            query => self.wrap(query),
        }
    }

    /// As [`Self::select_if`], for a place where the order of the rows does not count.
    pub fn unordered_if(&mut self, query: Query, fits: impl Fn(&Select) -> bool) -> Result<Select> {
        let select = self.select_if(query, fits)?;
        Ok(Select { order: Vec::new(), ..select })
    }

    /// A new block that reads the query as a subquery, and gives the same rows in the same order.
    pub fn wrap(&mut self, mut query: Query) -> Result<Select> {
        let order = match &mut query {
            Query::Select(select) => self.lift_order(select),
            Query::Union { .. } => Vec::new(),
        };
        let columns = self.name_outputs(&query.branches()[0]);
        let never_null = self.never_null_outputs(&query);
        let source = self.write_subquery(&query, &columns)?;
        let mut outer = self.reading(source, &columns);

        for (var, column) in &outer.outputs {
            let values: Vec<&Expr> = query.branches().iter().filter_map(|branch| branch.output(*var)).collect();
            self.bound_by(column, &values);
        }
        for var in never_null {
            if let Some(column) = outer.output(var).and_then(Expr::as_var) {
                self.non_null.insert(column);
            }
        }

        for key in &order {
            if let Some(expr) = outer.output(key.var).cloned() {
                outer.order.push(SortKey { expr, descending: key.descending });
            }
        }
        let is_only_for_sorting = |var: Var| order.iter().any(|key| key.is_extra && key.var == var);
        outer.outputs.retain(|(var, _)| !is_only_for_sorting(*var));
        Ok(outer)
    }

    /// Gives each sort key of a block a column. The block keeps its own ORDER BY only if a slice depends on it.
    fn lift_order(&mut self, select: &mut Select) -> Vec<LiftedKey> {
        let mut lifted = Vec::new();
        for SortKey { expr, descending } in select.order.clone() {
            let selected = select.outputs.iter().find(|(_, value)| *value == expr);
            if let Some(&(var, _)) = selected
                && expr.ty() != Type::Text
            {
                lifted.push(LiftedKey { var, descending, is_extra: false });
            } else {
                let var = self.names.fresh("sort_key", expr.ty());
                select.outputs.push((var, expr));
                lifted.push(LiftedKey { var, descending, is_extra: true });
            }
        }
        if !select.is_sliced() {
            select.order.clear();
        }
        lifted
    }

    /// The variables that are NULL in no branch.
    fn never_null_outputs(&self, query: &Query) -> Vec<Var> {
        let branches = query.branches();
        let mut never_null = Vec::new();
        for &(var, _) in &branches[0].outputs {
            if branches.iter().all(|branch| self.is_never_null(branch, var)) {
                never_null.push(var);
            }
        }
        never_null
    }

    fn is_never_null(&self, select: &Select, var: Var) -> bool {
        let Some(value) = select.output(var) else { return false };
        value.is_non_null(&self.non_null.union(&select.required_vars()))
    }

    fn write_subquery(&mut self, query: &Query, columns: &[(Var, String)]) -> Result<Source> {
        let sql = self.render(query, columns)?;
        // A random value must be drawn once for each row, however a server joins it.
        let is_volatile = query.branches()[0].outputs.iter().any(|(_, value)| value.is_volatile());
        if is_volatile {
            let materialized = self.syntax.materialized(&sql);
            return Ok(Source::Named(self.name_query("drawn", &materialized)));
        }
        Ok(Source::Subquery { sql, alias: alias_for(query) })
    }

    /// The name of each column of a subquery. A plain column keeps its name and its quotes, and so needs no AS.
    fn name_outputs(&self, select: &Select) -> Vec<(Var, String)> {
        let mut unique = UniqueNames::default();
        let mut columns = Vec::with_capacity(select.outputs.len());
        for (var, value) in &select.outputs {
            let column_name = self.telling_name(value);
            let wanted = match column_name {
                Some(name) => &name.text,
                None => self.names.name(*var),
            };
            let taken = unique.take(wanted);
            let identifier = match column_name {
                Some(name) if *name.text == taken => self.syntax.identifier(name),
                _ => self.syntax.identifier(&Name::plain(&taken)),
            };
            columns.push((*var, identifier));
        }
        columns
    }

    /// The name of the column that a value reads. `None` for the columns of VALUES, which are only numbered.
    fn telling_name(&self, value: &Expr) -> Option<&Name> {
        let name = &self.column(value)?.name;
        if name.text.starts_with("column") { None } else { Some(name) }
    }

    /// The name that [`Self::name_query`] gives next.
    pub fn next_query_name(&self, stem: &str) -> String {
        format!("{stem}_rows_{}", self.with.len() + 1)
    }

    /// Adds a query to the WITH clause, and gives its name.
    pub fn name_query(&mut self, stem: &str, bracketed: &str) -> String {
        let name = self.next_query_name(stem);
        self.with.push(format!("{name} AS {bracketed}"));
        name
    }
}

/// A subquery is called after its first table.
fn alias_for(query: &Query) -> String {
    let (first, suffix) = match query {
        Query::Select(select) => (&**select, "rows"),
        Query::Union { branches, .. } => (&branches[0], "union"),
    };
    match first.from.first().map(|item| &item.source) {
        Some(Source::Table(table)) => format!("{}_{suffix}", table.name),
        Some(Source::Subquery { alias, .. }) => alias.clone(),
        Some(Source::Named(_) | Source::Nested { .. }) | None => "computed".into(),
    }
}
