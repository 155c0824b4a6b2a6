//! What can be done with a quotient or an average of MySQL, which has more digits than it shows.

use super::column::SourceColumn;
use super::portable::noted;
use super::reader::SourceReader;
use super::unreadable::unreadable;
use crate::algebra::{Comparison, Expr, Op, ServerCall, SourceDialect, Type, Value};
use crate::diagnostic::Result;
use std::sync::Arc;

const OTHER_DIGITS: &str = "may compare other digits of a quotient than the server of a source";

impl SourceReader<'_> {
    /// Whether a value is rounded from hidden digits. A live server gets each operation on it as it is written.
    pub(super) fn is_quotient(&self, value: &SourceColumn) -> bool {
        self.dialect() == SourceDialect::MySql
            && self.catalog.live.is_none()
            && value.expr.ty() == Type::Decimal
            && value.scale.is_some()
            && self.traits(&value.expr).is_sealed
    }

    /// The server compares the hidden digits or those that it shows, by its version and its plan. Both must agree.
    pub(super) fn compare_quotient(
        &self,
        quotient: &SourceColumn,
        comparison: Comparison,
        other: &SourceColumn,
    ) -> Result<Expr> {
        let has_no_more_places = self.most_scale(other).is_some_and(|places| Some(places) <= quotient.scale);
        if !other.expr.ty().is_exact() || !has_no_more_places || self.is_quotient(other) {
            return Err(unreadable("a comparison that depends on the hidden digits of a quotient"));
        }
        let bound = other.expr.clone().cast(Type::Decimal);
        let shown = quotient.expr.clone().compare(comparison, bound.clone());
        let hidden = match quotient.expr.as_call() {
            Some((Op::Round, [exact, _])) => exact.clone().compare(comparison, bound),
            // The hidden digits are not at hand, and may decide just where the shown ones tie.
            _ => Expr::case([(quotient.expr.clone().equals(bound), shown.clone().negated())], shown.clone()),
        };
        let meaning = |values: &[Value]| match values[0] == values[1] {
            true => Ok(values[0].clone()),
            false => Err("its outcome depends on the hidden digits of a quotient".to_owned()),
        };
        let call = ServerCall {
            spellings: vec![(SourceDialect::MySql, "{0}".into())],
            meaning: Some(Arc::new(meaning)),
            portable: Some(noted(OTHER_DIGITS, &[Type::Boolean; 2], &|args| args[0].clone())),
            ..self.server_operator("comparison", Vec::new())
        };
        Ok(Expr::call(Op::Server(Arc::new(call)), [shown, hidden], Type::Boolean))
    }

    /// A choice among values of which some are quotients. It hides the same digits, unless another value has more places.
    pub(super) fn chosen_quotient(&self, chosen: SourceColumn, values: &[SourceColumn]) -> Result<SourceColumn> {
        let scale = chosen.most_scale;
        if values.iter().any(|value| self.is_quotient(value) && value.scale != scale) {
            return Err(unreadable("a choice that shows the hidden digits of a quotient"));
        }
        Ok(SourceColumn { scale, ..self.sealed(chosen.expr).into() })
    }
}
