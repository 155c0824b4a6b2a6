//! The window functions of source SQL. Each call becomes a variable, which a window below the SELECT list defines.

use super::aggregate::{Rows, is_aggregate, with_value};
use super::block::Block;
use super::call_parts::CallParts;
use super::column::SourceColumn;
use super::grouping::Results;
use super::named_query::NamedQuery;
use super::over::Over;
use super::reader::SourceReader;
use super::ties::{depends_on_ties, settled, tie_breakers};
use super::unreadable::unreadable;
use crate::algebra::{Expr, Plan, Type, Var, VarSet, Variables, WindowCall, WindowFunction};
use crate::diagnostic::Result;
use gluesql::core::sqlparser::ast;

type Calls = Vec<(Var, WindowCall)>;

impl SourceReader<'_> {
    /// A call with an OVER clause.
    pub(super) fn window_function(
        &mut self,
        call: &CallParts,
        window: &ast::WindowType,
        block: &mut Block,
    ) -> Result<SourceColumn> {
        if call.distinct || !call.order.is_empty() {
            return Err(call.unknown_form());
        }
        let Some(mut windows) = block.windows.take() else {
            return Err(unreadable("a window function outside a SELECT list"));
        };
        let earlier = windows.calls.len();
        let over = self.over(window, &windows, block);
        let mut result = over.and_then(|over| self.over_window(call, &over, &mut windows.calls, block));

        let takes_rows_as_they_come = |(_, call): &(Var, WindowCall)| call.order.is_empty() && depends_on_ties(call);
        if block.has_ordered_input && windows.calls[earlier..].iter().any(takes_rows_as_they_come) {
            result = Err(unreadable("a window in the order of a subquery"));
        }
        block.windows = Some(windows);
        result
    }

    /// Whether a SELECT reads a subquery or a WITH query that has an ORDER BY.
    pub(super) fn has_ordered_subquery(&self, select: &ast::Select) -> bool {
        let is_ordered = |factor: &ast::TableFactor| match factor {
            ast::TableFactor::Derived { subquery, .. } => subquery.order_by.is_some(),
            ast::TableFactor::Table { name: ast::ObjectName(parts), .. } => {
                let is_named =
                    |named: &NamedQuery| parts.iter().any(|part| part.value.eq_ignore_ascii_case(&named.name.text));
                self.named_queries.iter().any(|named| named.query.order_by.is_some() && is_named(named))
            }
            _ => false,
        };
        select
            .from
            .iter()
            .any(|item| is_ordered(&item.relation) || item.joins.iter().any(|join| is_ordered(&join.relation)))
    }

    fn over_window(
        &mut self,
        call: &CallParts,
        over: &Over,
        calls: &mut Calls,
        block: &mut Block,
    ) -> Result<SourceColumn> {
        if is_aggregate(call.name, self.dialect()) {
            return self.aggregate(call, &mut Rows::Window(over, calls), block);
        }
        let numbering = match (call.name, &call.args[..]) {
            _ if call.filter.is_some() => return Err(call.unknown_form()),
            ("row_number", []) => WindowFunction::RowNumber,
            ("rank", []) => WindowFunction::Rank,
            ("dense_rank", []) => WindowFunction::DenseRank,
            ("ntile", [parts]) => match small_number(parts) {
                Some(parts @ 1..) => WindowFunction::Ntile(parts),
                _ => return Err(call.unknown_form()),
            },
            ("lag" | "lead", [_] | [_, _] | [_, _, _]) => return self.neighbour(call, over, calls, block),
            ("first_value" | "last_value", [value]) if !over.frame.has_value_distance() => {
                let is_first = call.name == "first_value";
                let function = if is_first { WindowFunction::FirstValue } else { WindowFunction::LastValue };
                let value = self.named_expr(value, block)?;
                return Ok(self.value_of_row(function, &value, over, calls));
            }
            _ => return Err(self.at_word(unreadable(format!("the window function {}", call.name)), call.name)),
        };
        let number = self.names.fresh(call.name, Type::Integer);
        if call.name != "ntile" {
            self.counts.insert(number);
        }
        calls.push((number, over.call(numbering, None)));
        Ok(Expr::from(number).into())
    }

    /// LAG or LEAD, whose arguments are the value, the distance, and the result where there is no such row.
    fn neighbour(
        &mut self,
        call: &CallParts,
        over: &Over,
        calls: &mut Calls,
        block: &mut Block,
    ) -> Result<SourceColumn> {
        let distance = match call.args.get(1) {
            Some(distance) => small_number(distance).ok_or_else(|| call.unknown_form())?,
            None => 1,
        };
        let function = if call.name == "lag" { WindowFunction::Lag(distance) } else { WindowFunction::Lead(distance) };
        let value = self.named_expr(call.args[0], block)?;
        let found = self.value_of_row(function.clone(), &value, over, calls);
        let Some(otherwise) = call.args.get(2) else { return Ok(found) };

        // Not every server takes the third argument.
        let has_row = self.value_of_row(function, &Expr::integer(1).into(), over, calls).expr.bound();
        let otherwise = self.named_expr(otherwise, block)?;
        let ty = found.expr.ty();
        let is_widened = ty == Type::Decimal && otherwise.expr.ty() == Type::Integer;
        let fits = otherwise.expr.ty() == ty || is_widened || matches!(otherwise.expr, Expr::Null(_));
        if !fits || found.width.is_some() || self.unknown_type(&found.expr).is_some() {
            return Err(unreadable(format!("{} with a default of another type", call.name.to_uppercase())));
        }
        self.choice(&[found, otherwise], &|values| {
            Expr::case([(has_row.clone(), values[0].clone())], values[1].clone())
        })
    }

    /// A function that gives the value of some row, and so has the traits of that value.
    fn value_of_row(
        &mut self,
        function: WindowFunction,
        value: &SourceColumn,
        over: &Over,
        calls: &mut Calls,
    ) -> SourceColumn {
        let var = self.names.fresh(function.name().to_lowercase(), value.expr.ty());
        self.inherit_through_call(var, &value.expr);
        calls.push((var, over.call(function, Some(value.expr.clone()))));
        with_value(value, var.into())
    }
}

/// The plan with a variable for each window function of the results, which then have none left.
pub fn with_windows(plan: Plan, results: &mut Results, names: &mut Variables) -> Result<Plan> {
    if results.windows.is_empty() {
        return Ok(plan);
    }
    let used = results.vars();
    let calls = std::mem::take(&mut results.windows);
    let mut read = VarSet::default();
    for expr in calls.iter().flat_map(|(_, call)| call.exprs()) {
        read.extend(expr.vars().iter());
    }
    let plan = results.subqueries.join_to(plan, &read, names)?;
    if !read.is_subset(plan.vars()) {
        return Err(unreadable("a window over a value that its rows do not have"));
    }
    let has_ties = calls.iter().any(|(_, call)| depends_on_ties(call));
    let tie_breakers = if has_ties { tie_breakers(&plan, &used) } else { Vec::new() };
    Ok(plan.window(calls.into_iter().map(|(var, call)| (var, settled(call, &tie_breakers))).collect()))
}

fn small_number(expr: &ast::Expr) -> Option<u32> {
    let number: i32 = expr.to_string().parse().ok()?;
    u32::try_from(number).ok()
}
