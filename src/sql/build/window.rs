//! Window functions.

use crate::algebra::{Aggregate, AggregateFunction, Expr, Frame, Type, Var, WindowCall, WindowFunction};
use crate::diagnostic::Result;
use crate::sql::generator::select::{Leaf, Select};
use crate::sql::generator::state::Generator;

impl Generator<'_> {
    /// Adds the calls to a simple block. That becomes a subquery, since no later clause may change which rows they see.
    pub fn window(&mut self, mut input: Select, calls: &[(Var, WindowCall)]) -> Result<Select> {
        let substitution = input.substitution();
        for (var, call) in calls {
            let call = call.map_exprs(&mut |expr| expr.substitute(&substitution));
            let is_never_null = call.function.counts_rows();
            let value = self.leaf(var.ty, Leaf::Window(Box::new(call)));
            if is_never_null {
                self.non_null.extend(value.as_var());
            }
            input.outputs.push((*var, value));
        }
        self.wrap(input.into())
    }

    /// For a server that takes no ORDER BY in an aggregate. A window gives each row the list of its whole group, and
    /// the aggregate is changed to one that picks that.
    pub fn list_by_windows(
        &mut self,
        input: Select,
        keys: &[Var],
        aggregates: &mut [(Var, Aggregate)],
    ) -> Result<Select> {
        let mut calls = Vec::new();
        for (_, aggregate) in aggregates {
            let AggregateFunction::List { separator, order } = &aggregate.function else { continue };
            let call = WindowCall {
                function: WindowFunction::Concat { separator: separator.clone() },
                arg: aggregate.arg.clone(),
                partition: keys.iter().copied().map(Expr::from).collect(),
                order: order.clone(),
                frame: Frame::WHOLE,
            };
            let list = self.names.fresh("list", Type::Text);
            calls.push((list, call));
            *aggregate = Aggregate { function: AggregateFunction::Min, arg: Some(list.into()), distinct: false };
        }
        if calls.is_empty() { Ok(input) } else { self.window(input, &calls) }
    }
}
