//! Groups of texts that a collation takes for equal, such as `Ada` and `ADA`.

use super::column::SourceColumn;
use super::reader::SourceReader;
use super::server_call::{call_of, function_pieces};
use super::unreadable::unreadable;
use crate::algebra::{Aggregate, AggregateFunction, Expr, Plan, ServerCall, SourceDialect, Type, Value, Var};
use crate::diagnostic::Result;
use std::sync::Arc;

impl SourceReader<'_> {
    /// Whether the values of a column that the server takes for equal are identical.
    pub(super) fn has_one_spelling(&mut self, column: &SourceColumn, plan: &Plan) -> bool {
        if column.expr.is_constant() || self.equality_key(column).is_ok_and(|key| key == column.expr) {
            return true;
        }
        // A key has no two values that its own collation takes for equal.
        let mut is_key = false;
        plan.visit(&mut |part| {
            if let Some(scan) = part.as_scan()
                && let Some(at) = column.expr.as_var().and_then(|var| scan.column_of(var))
            {
                is_key = scan.table.keys().any(|key| key == [at]);
            }
        });
        is_key
    }

    /// The text that stands for a group. Of several spellings the server gives any, so the embedded store refuses those.
    pub(super) fn only_spelling(&mut self, key: &SourceColumn, aggregates: &mut Vec<(Var, Aggregate)>) -> Result<Expr> {
        if key.expr.ty() != Type::Text {
            return Err(unreadable("groups of values that are equal only under a collation"));
        }
        let mut extremes = Vec::new();
        for function in [AggregateFunction::Min, AggregateFunction::Max] {
            let var = self.variable_for(key);
            aggregates.push((var, Aggregate { function, arg: Some(key.expr.clone()), distinct: false }));
            extremes.push(var.into());
        }
        let operator = self.server_operator("the text of a group", function_pieces("COALESCE", 2));
        let call = ServerCall { home: SourceDialect::Standard, meaning: Some(Arc::new(agreed)), ..operator };
        Ok(call_of(call, extremes, Type::Text))
    }
}

fn agreed(extremes: &[Value]) -> Result<Value, String> {
    if extremes[0] == extremes[1] {
        return Ok(extremes[0].clone());
    }
    let [least, greatest] = [&extremes[0], &extremes[1]].map(|text| text.as_str().unwrap_or_default());
    Err(format!("the collation takes '{least}' and '{greatest}' for equal, and the server may give either"))
}
