//! One column of a table or of a result. It shares its values, so choosing rows copies none of them.

use crate::algebra::{Type, Value};
use std::rc::Rc;
use std::sync::Arc;

/// The row number that stands for the NULLs with which a left join pads a row.
pub const NO_ROW: u32 = u32::MAX;

/// A choice of rows, which several columns share.
pub type RowNumbers = Rc<[u32]>;

/// Some of a list of values. With the values `[a, b, c]` and the rows `[2, 0, 0]`, the column is `c, a, a`.
#[derive(Clone)]
pub struct Column {
    /// What statements call it.
    pub name: Arc<str>,
    pub ty: Type,
    values: Arc<Vec<Value>>,
    /// `None` stands for all values in their order.
    rows: Option<RowNumbers>,
}

/// What the values of a column mean for the statements that may use it.
#[derive(Clone, Copy, Default)]
pub struct Profile {
    pub has_nulls: bool,
    /// Whether it has a number that GlueSQL orders wrongly: NaN, a negative zero, or one with too many digits.
    pub has_odd_numbers: bool,
    /// The bytes of its longest text or binary value, which GlueSQL copies for each row that has it.
    pub longest: usize,
}

impl Profile {
    pub fn of<'a>(values: impl IntoIterator<Item = &'a Value>) -> Self {
        let mut profile = Self::default();
        for value in values {
            profile.has_nulls |= value.is_null();
            profile.has_odd_numbers |= is_odd_number(value);
            profile.longest = profile.longest.max(copied_bytes(value));
        }
        profile
    }
}

fn copied_bytes(value: &Value) -> usize {
    if let Value::Binary(bytes) = value { bytes.len() } else { value.as_str().map_or(0, str::len) }
}

fn is_odd_number(value: &Value) -> bool {
    let is_odd = |number: f64| number.is_nan() || (number == 0.0 && number.is_sign_negative());
    match value {
        Value::Float(float) => is_odd(f64::from(*float)),
        Value::Double(double) => is_odd(*double),
        other => other.is_wide(),
    }
}

impl Column {
    pub fn new(name: Arc<str>, ty: Type, values: impl Into<Arc<Vec<Value>>>) -> Self {
        Self { name, ty, values: values.into(), rows: None }
    }

    #[inline]
    pub fn get(&self, row: usize) -> &Value {
        let position = match &self.rows {
            Some(rows) => rows[row] as usize,
            None => row,
        };
        self.values.get(position).unwrap_or(&Value::Null)
    }

    pub fn len(&self) -> usize {
        match &self.rows {
            Some(rows) => rows.len(),
            None => self.values.len(),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Value> {
        (0..self.len()).map(|row| self.get(row))
    }

    pub fn profile(&self) -> Profile {
        Profile::of(self.iter())
    }

    /// The positions of its rows among the shared values. `None` if it has all of them in their order.
    pub fn positions(&self) -> Option<&RowNumbers> {
        self.rows.as_ref()
    }

    /// The shared values at other positions.
    pub fn at_positions(&self, rows: Option<RowNumbers>) -> Self {
        Self { name: Arc::clone(&self.name), ty: self.ty, values: Arc::clone(&self.values), rows }
    }

    /// These of its rows, in this order.
    pub fn take(&self, rows: &RowNumbers) -> Self {
        let positions = match &self.rows {
            Some(own) => rows.iter().map(|&row| own.get(row as usize).copied().unwrap_or(NO_ROW)).collect(),
            None => Rc::clone(rows),
        };
        self.at_positions(Some(positions))
    }

    /// With values of its own, if it has only a small part of the shared ones. That frees those of a finished statement.
    pub fn compacted(&self) -> Self {
        if 2 * self.len() >= self.values.len() {
            return self.clone();
        }
        Self::new(Arc::clone(&self.name), self.ty, self.iter().cloned().collect::<Vec<_>>())
    }

    /// Small integers that have the order of its values. NULL stays NULL.
    pub fn ranks(&self) -> Self {
        let mut sorted: Vec<&Value> = self.iter().collect();
        sorted.sort();

        let mut ranks = Vec::with_capacity(sorted.len());
        for value in self.iter() {
            if value.is_null() {
                ranks.push(Value::Null);
            } else {
                ranks.push(Value::Integer(sorted.partition_point(|other| *other < value) as i64));
            }
        }
        Self::new(format!("rank_of_{}", self.name).into(), Type::Integer, ranks)
    }
}

/// The wanted name if it is free, and otherwise the first free one of `name_2`, `name_3` and so on.
pub fn unique_name(wanted: &Arc<str>, is_taken: impl Fn(&str) -> bool) -> Arc<str> {
    let mut name = Arc::clone(wanted);
    let mut number = 1;
    while is_taken(&name) {
        number += 1;
        name = format!("{wanted}_{number}").into();
    }
    name
}
