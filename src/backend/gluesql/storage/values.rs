//! Our values as GlueSQL's, and back.

use crate::algebra::{Type, Value};
use gluesql::core::ast::DataType;
use gluesql::core::data::Value as GlueValue;
use std::io::Write;

pub fn data_type(ty: Type) -> DataType {
    match ty {
        Type::Boolean => DataType::Boolean,
        Type::Integer => DataType::Int,
        Type::Decimal => DataType::Decimal,
        Type::Float => DataType::Float32,
        Type::Double => DataType::Float,
        // No plan that runs has a column of terms.
        Type::Text | Type::Uuid | Type::Term => DataType::Text,
        Type::Date => DataType::Date,
        Type::Time => DataType::Time,
        Type::Timestamp | Type::Instant => DataType::Timestamp,
        Type::Binary => DataType::Bytea,
    }
}

pub fn to_glue(value: &Value) -> GlueValue {
    match value {
        Value::Null => GlueValue::Null,
        Value::Boolean(boolean) => GlueValue::Bool(*boolean),
        Value::Integer(integer) => GlueValue::I64(*integer),
        Value::Decimal(decimal) => GlueValue::Decimal(*decimal),
        // GlueSQL has no number of that many digits. Statements may pass this text on and match it, but not order or add it.
        Value::Wide(wide) => GlueValue::Str(wide.to_string()),
        Value::Float(float) => GlueValue::F32(*float),
        Value::Double(double) => GlueValue::F64(*double),
        Value::Text(text) | Value::Uuid(text) => GlueValue::Str(String::from(&**text)),
        Value::Date(date) => GlueValue::Date(*date),
        Value::Time(time) => GlueValue::Time(*time),
        Value::Timestamp(timestamp) | Value::Instant(timestamp) => GlueValue::Timestamp(*timestamp),
        Value::Binary(bytes) => GlueValue::Bytea(bytes.to_vec()),
    }
}

/// The inverse of [`to_glue`], for a column of this type. `None` for a kind of value that no statement of ours gives.
pub fn from_glue(value: &GlueValue, ty: Type) -> Option<Value> {
    Some(match value {
        GlueValue::Null => Value::Null,
        GlueValue::Bool(boolean) => Value::Boolean(*boolean),
        GlueValue::I64(integer) => Value::Integer(*integer),
        GlueValue::Decimal(decimal) => Value::Decimal(*decimal),
        GlueValue::F32(float) => Value::Float(*float),
        GlueValue::F64(double) => Value::Double(*double),
        GlueValue::Str(text) if ty.is_exact() => Value::parse(ty, text)?,
        GlueValue::Str(text) if ty == Type::Uuid => Value::Uuid(text.as_str().into()),
        GlueValue::Str(text) => Value::text(text.as_str()),
        GlueValue::Date(date) => Value::Date(*date),
        GlueValue::Time(time) => Value::Time(*time),
        GlueValue::Timestamp(timestamp) if ty == Type::Instant => Value::Instant(*timestamp),
        GlueValue::Timestamp(timestamp) => Value::Timestamp(*timestamp),
        GlueValue::Bytea(bytes) => Value::Binary(bytes.as_slice().into()),
        _ => return None,
    })
}

/// Several values as one, which is equal exactly for equal lists of the same types. One NULL makes it NULL.
pub fn pack<'a>(values: impl ExactSizeIterator<Item = &'a Value> + Clone) -> GlueValue {
    /// No UTF-8 text has this byte, and an integer's bytes have a fixed length.
    const END_OF_VALUE: u8 = 0xFF;

    if let Some(packed) = pack_small_integers(values.clone()) {
        return GlueValue::U128(packed);
    }
    let mut bytes = Vec::with_capacity(64);
    for value in values {
        match value {
            Value::Null => return GlueValue::Null,
            Value::Integer(integer) => {
                bytes.push(0);
                bytes.extend(integer.to_le_bytes());
            }
            Value::Text(text) => bytes.extend(text.as_bytes()),
            // The canonical form. Writing to a vector cannot fail.
            other => _ = write!(bytes, "{other}"),
        }
        bytes.push(END_OF_VALUE);
    }
    GlueValue::Bytea(bytes)
}

/// The usual key is a few small numbers, which share 128 bits evenly and need no allocation.
fn pack_small_integers<'a>(values: impl ExactSizeIterator<Item = &'a Value>) -> Option<u128> {
    let bits = (128 / values.len().max(1)).min(63);
    let mut packed = 0;
    for value in values {
        let number = u64::try_from(value.as_integer()?).ok()?;
        if number >> bits != 0 {
            return None;
        }
        packed = packed << bits | u128::from(number);
    }
    Some(packed)
}
