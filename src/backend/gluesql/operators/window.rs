//! Window functions, which GlueSQL lacks. A statement reads the rows, and they are sorted and numbered outside.

use super::execution::{Demand, Execution};
use super::project::used_vars;
use super::sorting::SortColumns;
use crate::algebra::{Arithmetic, Frame, FrameUnit, Plan, SortKey, Value, Var, VarSet, WindowCall, WindowFunction};
use crate::backend::gluesql::rows::{Column, Relation};
use crate::backend::limits::check_computed_texts;
use crate::diagnostic::{Result, count};
use std::ops::Range;

/// The rows of one partition, in the order of the window. A position is an index into `rows`.
struct Partition<'r> {
    rows: &'r [usize],
    order: &'r SortColumns,
    /// `None` if the function has no argument.
    arg: Option<&'r Column>,
}

impl Partition<'_> {
    /// The argument at a position. It is NULL outside the partition.
    fn value(&self, position: Option<usize>) -> Value {
        match (position.and_then(|position| self.rows.get(position)), self.arg) {
            (Some(&row), Some(arg)) => arg.get(row).clone(),
            (Some(_), None) => Value::Boolean(true),
            (None, _) => Value::Null,
        }
    }

    /// The positions of the rows that tie with this one.
    fn peers(&self, position: usize) -> Range<usize> {
        let own = self.rows[position];
        let start = self.rows.partition_point(|&row| self.order.compare(row, own).is_lt());
        let end = self.rows.partition_point(|&row| self.order.compare(row, own).is_le());
        start..end
    }
}

impl Execution<'_> {
    pub(super) fn with_windows(
        &mut self,
        input: &Plan,
        calls: &[(Var, WindowCall)],
        vars: &VarSet,
    ) -> Result<Relation> {
        let used = vars.union(&used_vars(calls.iter().flat_map(|(_, call)| call.exprs())));
        let mut rows = self.rows(input, Demand::of(&used))?;
        for (var, call) in calls {
            let values = self.window_values(&rows, call)?;
            self.log.outside("has no window functions", |printer| {
                let definition = printer.window_call(*var, call);
                format!("for {} of {}, {definition}", count(rows.len(), "row"), rows.label())
            });
            let values: Vec<Value> = values.iter().map(|value| value.cast(var.ty)).collect();
            let column = Column::new(self.log.column_name(*var), var.ty, values);
            let added = Relation::new(rows.len(), vec![(*var, column)]);
            rows = rows.beside(added);
        }
        Ok(rows)
    }

    /// The value of the call for each row.
    fn window_values(&mut self, rows: &Relation, call: &WindowCall) -> Result<Vec<Value>> {
        let ascending = call.partition.iter().map(|expr| SortKey { expr: expr.clone(), descending: false });
        let partition = self.sort_columns(rows, &Vec::from_iter(ascending));
        let order = self.sort_columns(rows, &call.order);
        let arg = call.arg.as_ref().map(|arg| self.compute(rows, arg, "argument".into()));

        let mut sorted: Vec<usize> = (0..rows.len()).collect();
        order.sort(&mut sorted);
        partition.sort(&mut sorted);

        let mut values = vec![Value::Null; rows.len()];
        for members in sorted.chunk_by(|&a, &b| partition.compare(a, b).is_eq()) {
            let partition = Partition { rows: members, order: &order, arg: arg.as_ref() };
            for (&row, value) in members.iter().zip(self.partition_values(&partition, call)?) {
                values[row] = value;
            }
        }
        Ok(values)
    }

    /// The value of the call at each position.
    fn partition_values(&self, partition: &Partition, call: &WindowCall) -> Result<Vec<Value>> {
        let len = partition.rows.len();
        let number = |index: usize| Value::Integer(index as i64 + 1);
        let mut values = Vec::with_capacity(len);
        let mut earlier_ties = 0;
        for position in 0..len {
            values.push(match call.function {
                WindowFunction::RowNumber => number(position),
                WindowFunction::Rank => number(partition.peers(position).start),
                WindowFunction::DenseRank => {
                    if partition.peers(position).start < position {
                        earlier_ties += 1;
                    }
                    number(position - earlier_ties)
                }
                WindowFunction::Ntile(parts) => number(tile(position, len, parts as usize)),
                WindowFunction::Lag(distance) => partition.value(position.checked_sub(distance as usize)),
                WindowFunction::Lead(distance) => partition.value(position.checked_add(distance as usize)),
                WindowFunction::FirstValue => partition.value(self.frame(partition, call.frame, position).next()),
                WindowFunction::LastValue => partition.value(self.frame(partition, call.frame, position).next_back()),
                WindowFunction::Count
                | WindowFunction::Sum
                | WindowFunction::Min
                | WindowFunction::Max
                | WindowFunction::Concat { .. } => return self.frame_aggregates(partition, call),
            });
        }
        Ok(values)
    }

    /// The positions in the frame of the row at a position.
    fn frame(&self, partition: &Partition, frame: Frame, position: usize) -> Range<usize> {
        let len = partition.rows.len();
        let at_distance = |distance: i32| match frame.unit {
            FrameUnit::Rows => {
                let within = |position: i64| position.clamp(0, len as i64) as usize;
                let wanted = position as i64 + i64::from(distance);
                within(wanted)..within(wanted + 1)
            }
            FrameUnit::Range if distance == 0 => partition.peers(position),
            FrameUnit::Range => self.in_range(partition, position, distance),
        };
        let start = frame.start.map_or(0, |distance| at_distance(distance).start);
        let end = frame.end.map_or(len, |distance| at_distance(distance).end);
        start..end.max(start)
    }

    /// The positions of the rows whose key is that far along the order. From NULL, only NULL is at any distance.
    fn in_range(&self, partition: &Partition, position: usize, distance: i32) -> Range<usize> {
        let Some(key) = partition.order.keys.first() else { return partition.peers(position) };
        let own = key.values.get(partition.rows[position]);
        let operator = if key.descending { Arithmetic::Subtract } else { Arithmetic::Add };
        let distance = Value::Integer(distance.into()).cast(key.values.ty);
        let wanted = if own.is_null() { None } else { self.evaluator.arithmetic(operator, own, &distance) };
        let Some(wanted) = wanted else { return partition.peers(position) };
        let start = partition.rows.partition_point(|&row| key.compare(key.values.get(row), &wanted).is_lt());
        let end = partition.rows.partition_point(|&row| key.compare(key.values.get(row), &wanted).is_le());
        start..end
    }

    /// An aggregate over the frame of each row. Where a frame extends the last one, only its new rows are added.
    fn frame_aggregates(&self, partition: &Partition, call: &WindowCall) -> Result<Vec<Value>> {
        let len = partition.rows.len();
        let nothing = if call.function == WindowFunction::Count { Value::Integer(0) } else { Value::Null };
        // The order matters to a concatenation, and to the rounding of floating point.
        let is_floating = partition.arg.is_some_and(|arg| arg.ty.is_floating());
        let is_commutative = !matches!(call.function, WindowFunction::Concat { .. }) && !is_floating;
        let grows_backwards = is_commutative && call.frame.start.is_some() && call.frame.end.is_none();

        let mut values = vec![Value::Null; len];
        let mut result = nothing.clone();
        let mut covered = 0..0;
        let mut bytes = 0;
        for step in 0..len {
            self.limits.check(0)?;
            let position = if grows_backwards { len - 1 - step } else { step };
            let frame = self.frame(partition, call.frame, position);
            if frame.start > covered.start || frame.end < covered.end || covered.is_empty() {
                result = nothing.clone();
                covered = frame.start..frame.start;
            }
            let added = (frame.start..covered.start).chain(covered.end..frame.end);
            let added: Vec<Value> =
                added.map(|position| partition.value(Some(position))).filter(|value| !value.is_null()).collect();
            if !added.is_empty() {
                result = self.accumulate(&call.function, result, added);
                bytes += computed_bytes(&call.function, &result);
                check_computed_texts(bytes)?;
            }
            covered = frame;
            values[position] = result.clone();
        }
        Ok(values)
    }

    /// An aggregate, after some more values that are not NULL.
    fn accumulate(&self, function: &WindowFunction, so_far: Value, mut values: Vec<Value>) -> Value {
        if *function == WindowFunction::Count {
            return Value::Integer(so_far.as_integer().unwrap_or(0) + values.len() as i64);
        }
        if !so_far.is_null() {
            values.insert(0, so_far);
        }
        let result = if let WindowFunction::Concat { separator } = function {
            let texts: Vec<&str> = values.iter().filter_map(Value::as_str).collect();
            Some(Value::text(texts.join(separator)))
        } else if *function == WindowFunction::Sum {
            let add = |sum: Value, value: Value| self.evaluator.arithmetic(Arithmetic::Add, &sum, &value);
            values.into_iter().reduce(|sum, value| add(sum, value).unwrap_or_default())
        } else if *function == WindowFunction::Min {
            values.into_iter().min()
        } else {
            values.into_iter().max()
        };
        result.unwrap_or_default()
    }
}

/// The size of a text that the function has made, and not only chosen.
fn computed_bytes(function: &WindowFunction, result: &Value) -> usize {
    if matches!(function, WindowFunction::Concat { .. }) { result.as_str().map_or(0, str::len) } else { 0 }
}

/// The index of the part in which a position lies. The first parts have one row more than the others.
fn tile(position: usize, len: usize, parts: usize) -> usize {
    let small = len / parts.max(1);
    let large_parts = len % parts.max(1);
    let in_large_parts = large_parts * (small + 1);
    if position < in_large_parts { position / (small + 1) } else { large_parts + (position - in_large_parts) / small }
}
