//! The aggregates that GlueSQL lacks or cannot compute exactly.

use super::relation::Column;
use super::{Execution, index, store};
use crate::algebra::{Aggregate, AggregateFunction, Arithmetic, NARROW_DIGITS, Value};
use crate::diagnostic::{Code, Diagnostic, Result};
use rustc_hash::FxHashMap;

/// Whether GlueSQL can add these decimals. It rounds a sum of more than 28 digits, or aborts.
pub fn has_room_for_sum(values: &Column, len: usize) -> bool {
    let mut greatest = rust_decimal::Decimal::ZERO;
    let mut places = 0;
    for row in 0..len {
        if let Value::Decimal(decimal) = values.get(row) {
            greatest = greatest.max(decimal.abs());
            places = places.max(decimal.scale());
        }
    }
    let digits = |number: u128| number.checked_ilog10().map_or(0, |exponent| exponent + 1);
    digits(greatest.trunc().mantissa().unsigned_abs()) + places + digits(len as u128) <= NARROW_DIGITS
}

struct Group<'a> {
    first_row: u32,
    values: Vec<&'a Value>,
}

impl Execution<'_> {
    /// As [`super::statements::aggregate`].
    pub(super) fn aggregate_outside(
        &self,
        len: usize,
        key: &[Column],
        values: &Column,
        aggregate: &Aggregate,
    ) -> Result<Vec<(u32, Value)>> {
        let kept = if aggregate.distinct {
            index::first_rows(len, &Vec::from_iter(key.iter().chain([values])))
        } else {
            (0..len as u32).collect()
        };
        let packed = store::Field::GroupKey(key.to_vec());
        let mut groups = FxHashMap::default();
        for row in kept {
            let value = values.get(row as usize);
            if !value.is_null() {
                let group = groups.entry(packed.get(row as usize));
                group.or_insert(Group { first_row: row, values: Vec::new() }).values.push(value);
            }
        }
        let result = |group: Group| Ok((group.first_row, self.combine(&aggregate.function, &group.values)?));
        groups.into_values().map(result).collect()
    }

    fn combine(&self, function: &AggregateFunction, values: &[&Value]) -> Result<Value> {
        let each = values.iter().copied();
        let result = match function {
            AggregateFunction::Count => Some(Value::Integer(values.len() as i64)),
            AggregateFunction::Sum => {
                let add = |sum: Value, value: Value| self.evaluator.arithmetic(Arithmetic::Add, &sum, &value);
                each.cloned().reduce(|sum, value| add(sum, value).unwrap_or_default())
            }
            AggregateFunction::Min | AggregateFunction::Sample => each.min().cloned(),
            AggregateFunction::Max => each.max().cloned(),
            AggregateFunction::Concat { separator } => {
                Some(Value::text(Vec::from_iter(each.filter_map(Value::as_str)).join(separator)))
            }
            AggregateFunction::Average => {
                return Err(Diagnostic::error(Code::Internal, "an average was not lowered").into());
            }
        };
        Ok(result.unwrap_or_default())
    }
}
