//! GROUP BY and DISTINCT.

use crate::algebra::{Aggregate, AggregateFunction, Comparison, Expr, SortKey, Type, Var, WindowCall};
use crate::diagnostic::Result;
use crate::sql::generator::select::{Leaf, Query, Select};
use crate::sql::generator::state::Generator;

impl Generator<'_> {
    /// Groups the rows of a simple block.
    pub fn group(&mut self, mut input: Select, keys: &[Var], aggregates: &[(Var, Aggregate)]) -> Result<Select> {
        let mut aggregates = aggregates.to_vec();
        if !self.syntax.orders_aggregates() {
            input = self.list_by_windows(input, keys, &mut aggregates)?;
        }
        // A server does not recognise a formula of GROUP BY inside a larger formula. So a subquery first makes each key
        // a column.
        let has_plain_keys = keys.iter().filter_map(|&key| input.output(key)).all(|key| self.is_plain_key(key));
        if !has_plain_keys {
            input = self.wrap(input.into())?;
        }
        let grouped = self.with_group_by(input, keys, &aggregates);
        if self.is_flat {
            // An aggregate cannot stand in a bound operand, but its column can.
            return self.wrap(grouped.into());
        }
        Ok(grouped)
    }

    /// The same block with a GROUP BY. Its outputs are the keys, and then the aggregates.
    fn with_group_by(&mut self, input: Select, keys: &[Var], aggregates: &[(Var, Aggregate)]) -> Select {
        let substitution = input.substitution();
        let mut outputs = Vec::new();
        let mut group = Vec::new();
        for key in keys {
            let value = &substitution[key];
            outputs.push((*key, value.clone()));
            if !value.is_constant() {
                group.push(value.clone());
            }
        }

        // If all keys are constant there is no GROUP BY, and an empty input would still give a row.
        let mut having = Vec::new();
        if group.is_empty() && !keys.is_empty() {
            let count_rows = Aggregate { function: AggregateFunction::Count, arg: None, distinct: false };
            let count = self.leaf(Type::Integer, Leaf::Aggregate(count_rows));
            having.push(count.compare(Comparison::Greater, Expr::integer(0)));
        }

        for (var, aggregate) in aggregates {
            let aggregate = aggregate.map_exprs(&mut |expr| expr.substitute(&substitution));
            let value = self.leaf(var.ty, Leaf::Aggregate(aggregate));
            outputs.push((*var, value));
        }
        Select { outputs, group: Some(group), having, ..input }
    }

    pub fn distinct(&mut self, input: Query) -> Result<Query> {
        if let Query::Union { branches, .. } = input {
            return Ok(Query::Union { branches, distinct: true });
        }
        let fits = |select: &Select| !select.is_sliced() && select.group.is_none() && !select.distinct;
        let select = self.select_if(input, fits)?;
        if select.order.is_empty() {
            return Ok(Select { distinct: true, ..select }.into());
        }
        Ok(self.first_appearances(select)?.into())
    }

    /// The distinct rows of a block that is sorted by what is not selected. Each stays where it first appears.
    ///
    /// The rows are numbered in their order, grouped, and sorted by the least number in each group.
    fn first_appearances(&mut self, mut select: Select) -> Result<Select> {
        let keys: Vec<Var> = select.outputs.iter().map(|(var, _)| *var).collect();
        let position = self.names.fresh("position", Type::Integer);
        let order = std::mem::take(&mut select.order);
        let number = self.leaf(Type::Integer, Leaf::Window(Box::new(WindowCall::row_number(Vec::new(), order))));
        select.outputs.push((position, number));
        let numbered = self.wrap(select.into())?;

        let least = Aggregate { function: AggregateFunction::Min, arg: Some(position.into()), distinct: false };
        let mut grouped = self.with_group_by(numbered, &keys, &[(position, least)]);
        if let Some((_, first_position)) = grouped.outputs.pop() {
            grouped.order.push(SortKey { expr: first_position, descending: false });
        }
        if keys.is_empty() {
            // Without keys, an empty input would still give a row.
            let has_rows = grouped.order[0].expr.clone().bound();
            grouped.having.push(has_rows);
        }
        Ok(grouped)
    }
}
