//! Writes the expressions of a block, and what their variables stand for: columns, aggregates and subqueries.

use super::block::Duplicates;
use super::expression::write;
use super::scope::Scope;
use super::window::over_clause;
use crate::algebra::terms::by_code_points;
use crate::algebra::{
    Aggregate, AggregateFunction, Column, Expr, Name, SortKey, Storage, Type, Var, VarSet, WindowCall, WindowFunction,
};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::sql::common::fragment::{Sql, StoredColumn};
use crate::sql::common::layout::bracketed;
use crate::sql::dialect::arg::Arg;
use crate::sql::generator::mentions::{Mention, mark};
use crate::sql::generator::select::Leaf;
use crate::sql::generator::state::Generator;

impl Generator<'_> {
    pub fn expr(&self, expr: &Expr, scope: &mut Scope) -> Result<Sql> {
        write(expr, self, &mut |var| self.write_leaf(var, scope))
    }

    /// The SQL of an expression, with a type even if it is NULL.
    pub fn typed(&self, expr: &Expr, scope: &mut Scope) -> Result<String> {
        if let Expr::Null(ty) = expr {
            return Ok(self.syntax.null(*ty).text);
        }
        Ok(self.expr(expr, scope)?.text)
    }

    /// The SQL of an expression, for a place where the server looks for equal values.
    pub fn compared(&self, expr: &Expr, scope: &mut Scope) -> Result<String> {
        let sql = Sql::atom(self.typed(expr, scope)?);
        if expr.ty() == Type::Text
            && let Some(exact) = self.syntax.exact(&sql)
        {
            return Ok(exact.text);
        }
        Ok(sql.text)
    }

    pub fn write_leaf(&self, var: Var, scope: &mut Scope) -> Result<Sql> {
        let Some(leaf) = self.leaves.get(&var) else {
            return Err(Diagnostic::error(Code::Internal, "a variable has no column").into());
        };
        match leaf {
            Leaf::Column { item, column } => self.write_column(*item, column, scope),
            Leaf::Exists(select) => {
                let subquery = self.block(select, &[], Duplicates::Kept, scope)?;
                Ok(Sql::atom(format!("EXISTS {}", bracketed(&subquery))))
            }
            Leaf::Aggregate(aggregate) => self.aggregate(aggregate, scope),
            Leaf::Window(call) => self.write_window(call, scope),
            Leaf::Typed(expr) => Ok(self.syntax.typed(self.expr(expr, scope)?, expr.ty())),
        }
    }

    fn write_column(&self, item: usize, column: &Column, scope: &Scope) -> Result<Sql> {
        let qualifier = scope.qualifier(item);
        if column.storage == Storage::RowNumber {
            return self.syntax.read(Sql::atom(qualifier), column);
        }
        let reference = qualifier + &self.syntax.identifier(&column.name);
        let reference = self.mention(reference, item, Some(&column.name));
        let value = self.syntax.read(Sql::atom(reference.clone()), column)?;
        Ok(Sql { stored: Some(StoredColumn { reference, storage: column.storage }), ..value })
    }

    fn aggregate(&self, aggregate: &Aggregate, scope: &mut Scope) -> Result<Sql> {
        let Some(expr) = &aggregate.arg else { return Ok(Sql::atom("COUNT(*)")) };
        let sql = Sql::atom(self.compared(expr, scope)?);
        let arg = Arg { expr, sql, digits: self.digits(expr) };
        let order = self.inner_sort_keys(aggregate.order(), scope)?;
        if let AggregateFunction::List { separator, .. } = &aggregate.function
            && !order.is_empty()
        {
            return self.syntax.concatenate_in_order(&arg.sql.text, separator, &order.join(", "));
        }
        let sql = self.syntax.aggregate(aggregate, &arg)?;
        if aggregate.function == AggregateFunction::Sum {
            return self.hedged(sql, self.syntax.sum_risk(&arg));
        }
        Ok(sql)
    }

    fn write_window(&self, call: &WindowCall, scope: &mut Scope) -> Result<Sql> {
        let mut arg = None;
        if let Some(expr) = &call.arg {
            let compares = matches!(call.function, WindowFunction::Min | WindowFunction::Max);
            let mut sql = if compares { self.compared(expr, scope)? } else { self.typed(expr, scope)? };
            if expr.as_str().is_some() && !compares {
                // To PostgreSQL, a string has no type yet.
                sql = self.syntax.typed(Sql::atom(sql), Type::Text).text;
            }
            arg = Some(Arg { expr, sql: Sql::atom(sql), digits: self.digits(expr) });
        }
        let mut partition = Vec::new();
        for key in call.partition.iter().filter(|key| !key.is_constant()) {
            partition.push(self.compared(key, scope)?);
        }
        let order = self.inner_sort_keys(&call.order, scope)?;
        if order.is_empty() && call.frame.has_value_distance() {
            return Err(self.syntax.cannot("a RANGE over a constant").into());
        }
        self.window_call(call, arg.as_ref(), &over_clause(call, &partition, &order))
    }

    /// The order of a window or of an aggregate, in which two different texts never tie.
    fn inner_sort_keys(&self, keys: &[SortKey], scope: &mut Scope) -> Result<Vec<String>> {
        let compares_loosely = self.syntax.exact(&Sql::atom("")).is_some();
        let mut exact = |key: &Expr| if compares_loosely { by_code_points(key.clone()) } else { key.clone() };
        self.sort_keys(&SortKey::map_all(keys, &mut exact), &[], &VarSet::default(), scope)
    }

    /// Marks the SQL as a mention of a scan's table or column, if the text is to have marks.
    pub fn mention(&self, sql: String, item: usize, column: Option<&Name>) -> String {
        let Some(mentions) = &self.mentions else { return sql };
        let Some(scan) = self.scans.get(&item) else { return sql };
        let mut mentions = mentions.borrow_mut();
        mentions.push(Mention { column: column.cloned(), ..scan.clone() });
        mark(&sql, mentions.len() - 1)
    }
}
