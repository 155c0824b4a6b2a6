//! The storage that GlueSQL reads: the inputs of one statement, each with its row number and the few columns that it needs.

use super::relation::Column;
use crate::algebra::Value;
use gluesql::core::ast::{ColumnDef, DataType};
use gluesql::core::data::{Key, Schema, Value as Glue};
use gluesql::core::error::{Error, Result};
use gluesql::core::store::{
    AlterTable, CustomFunction, CustomFunctionMut, Index, IndexMut, Metadata, RowIter, Store, StoreMut, Transaction,
};
use std::io::Write;

/// How a column reaches GlueSQL.
pub enum Field {
    Plain(Column),
    IsPresent(Column),
    /// Several columns as one value, because GlueSQL hashes one only. A NULL in one makes it NULL.
    JoinKey(Vec<Column>),
    /// The same, but NULL is a value like any other.
    GroupKey(Vec<Column>),
}

impl Field {
    pub fn get(&self, row: usize) -> Glue {
        match self {
            Self::Plain(column) => to_glue(column.get(row)),
            Self::IsPresent(column) => Glue::Bool(!column.get(row).is_null()),
            Self::JoinKey(columns) if columns.iter().any(|column| column.get(row).is_null()) => Glue::Null,
            Self::JoinKey(columns) | Self::GroupKey(columns) => pack(columns.iter().map(|column| column.get(row))),
        }
    }
}

pub fn to_glue(value: &Value) -> Glue {
    match value {
        Value::Null => Glue::Null,
        Value::Boolean(boolean) => Glue::Bool(*boolean),
        Value::Integer(integer) => Glue::I64(*integer),
        Value::Decimal(decimal) => Glue::Decimal(*decimal),
        // No statement compares or adds these.
        Value::Wide(wide) => Glue::Str(wide.to_string()),
        Value::Float(float) => Glue::F32(*float),
        Value::Double(double) => Glue::F64(*double),
        Value::Text(text) | Value::Uuid(text) => Glue::Str(text.to_string()),
        Value::Date(date) => Glue::Date(*date),
        Value::Time(time) => Glue::Time(*time),
        Value::Timestamp(timestamp) | Value::Instant(timestamp) => Glue::Timestamp(*timestamp),
        Value::Binary(bytes) => Glue::Bytea(bytes.to_vec()),
    }
}

/// The caller casts the result to the type that it knows.
pub fn from_glue(value: Glue) -> Value {
    match value {
        Glue::Bool(boolean) => Value::Boolean(boolean),
        Glue::I64(integer) => Value::Integer(integer),
        Glue::Decimal(decimal) => Value::Decimal(decimal),
        Glue::F32(float) => Value::Float(float),
        Glue::F64(double) => Value::Double(double),
        Glue::Str(text) => Value::text(text),
        Glue::Date(date) => Value::Date(date),
        Glue::Time(time) => Value::Time(time),
        Glue::Timestamp(timestamp) => Value::Timestamp(timestamp),
        Glue::Bytea(bytes) => Value::Binary(bytes.into()),
        _ => Value::Null,
    }
}

/// Equal exactly for equal lists of values of the same types. Up to four small integers need no allocation.
fn pack<'a>(values: impl ExactSizeIterator<Item = &'a Value> + Clone) -> Glue {
    let small = values
        .clone()
        .try_fold(0u128, |packed, value| Some(packed << 32 | u128::from(u32::try_from(value.as_integer()?).ok()?)));
    if let Some(packed) = small.filter(|_| values.len() <= 4) {
        return Glue::U128(packed);
    }
    let mut bytes = Vec::with_capacity(64);
    // No UTF-8 text has the bytes that mark a NULL and the end of a value.
    for value in values {
        match value {
            Value::Null => bytes.push(0xFE),
            Value::Integer(integer) => bytes.extend([0].into_iter().chain(integer.to_le_bytes())),
            Value::Text(text) => bytes.extend(text.as_bytes()),
            _ => _ = write!(bytes, "{value}"),
        }
        bytes.push(0xFF);
    }
    Glue::Bytea(bytes)
}

pub struct Input {
    pub len: usize,
    pub fields: Vec<Field>,
}

/// The inputs are the tables `0` and `1`. The row number is column `0`, and the fields follow.
pub struct Inputs(pub Vec<Input>);

impl Inputs {
    fn input(&self, name: &str) -> Result<&Input> {
        name.parse()
            .ok()
            .and_then(|at: usize| self.0.get(at))
            .ok_or_else(|| Error::StorageMsg(format!("there is no input {name}")))
    }
}

impl Store for Inputs {
    fn fetch_schema(&self, name: &str) -> Result<Option<Schema>> {
        // Running a finished plan needs only the names.
        let column = |at: usize| ColumnDef {
            name: at.to_string(),
            data_type: DataType::Int,
            nullable: true,
            default: None,
            unique: None,
            comment: None,
        };
        let column_defs = Some((0..=self.input(name)?.fields.len()).map(column).collect());
        Ok(Some(Schema {
            table_name: name.into(),
            column_defs,
            indexes: Vec::new(),
            engine: None,
            foreign_keys: Vec::new(),
            comment: None,
        }))
    }

    fn fetch_all_schemas(&self) -> Result<Vec<Schema>> {
        (0..self.0.len()).filter_map(|at| self.fetch_schema(&at.to_string()).transpose()).collect()
    }

    fn fetch_data(&self, name: &str, key: &Key) -> Result<Option<Vec<Glue>>> {
        self.scan_data(name)?
            .find(|row| row.as_ref().is_ok_and(|row| row.0 == *key))
            .map(|row| row.map(|row| row.1))
            .transpose()
    }

    fn scan_data<'a>(&'a self, name: &str) -> Result<RowIter<'a>> {
        let input = self.input(name)?;
        let row = |at: usize| {
            Ok((
                Key::U32(at as u32),
                [Glue::U32(at as u32)].into_iter().chain(input.fields.iter().map(|field| field.get(at))).collect(),
            ))
        };
        Ok(Box::new((0..input.len).map(row)))
    }
}

impl StoreMut for Inputs {}
impl Index for Inputs {}
impl IndexMut for Inputs {}
impl AlterTable for Inputs {}
impl Transaction for Inputs {}
impl Metadata for Inputs {}
impl CustomFunction for Inputs {}
impl CustomFunctionMut for Inputs {}
