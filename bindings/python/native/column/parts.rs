//! Taking a result apart and putting one together: for a pickle, and for a slice.

use super::{offsets, string_array};
use crate::error::Result;
use crate::memory::{self, Object, TryGrow};
use crate::rows::Packed;
use crate::signals::Steps;
use crate::text::Kind;
use arrow_array::cast::AsArray;
use arrow_array::types::{Int64Type, UInt32Type};
use arrow_array::{
    Array, ArrayRef, BooleanArray, Int64Array, LargeBinaryArray, LargeListArray, StructArray,
    UInt32Array,
};
use arrow_buffer::{ArrowNativeType, BooleanBuffer, Buffer, NullBuffer, ScalarBuffer, bit_util};
use arrow_schema::{DataType, Field};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::sync::Arc;

/// The name of the type of a result. Pickles hold these, so they never change.
pub fn type_name(array: &dyn Array) -> &'static str {
    match array.data_type() {
        DataType::Boolean => "bool",
        DataType::Int64 => "int64",
        DataType::LargeUtf8 => "str",
        DataType::LargeBinary => "bytes",
        _ => "matches",
    }
}

/// The fields of the matches of all rows, end to end.
pub struct Matches {
    pub starts: Vec<i64>,
    pub ends: Vec<i64>,
    pub patterns: Vec<u32>,
    pub labels: Option<ArrayRef>,
}

impl Matches {
    /// `bounds` has where the matches of each row begin, and where the last end.
    pub fn in_rows(self, bounds: Vec<u64>, nulls: Option<NullBuffer>) -> Result<LargeListArray> {
        let mut fields: Vec<(&str, ArrayRef)> = vec![
            ("start", Arc::new(Int64Array::from(self.starts))),
            ("end", Arc::new(Int64Array::from(self.ends))),
            ("pattern", Arc::new(UInt32Array::from(self.patterns))),
        ];
        fields.extend(self.labels.map(|labels| ("label", labels)));
        let (fields, values): (Vec<_>, Vec<_>) = fields
            .into_iter()
            .map(|(name, values)| (Field::new(name, values.data_type().clone(), true), values))
            .unzip();
        let matches: ArrayRef = Arc::new(StructArray::try_new(fields.into(), values, None)?);
        let item = Arc::new(Field::new_list_field(matches.data_type().clone(), true));
        Ok(LargeListArray::try_new(item, offsets(bounds), matches, nulls)?)
    }
}

/// A copy of these rows of a result.
pub fn take(array: &dyn Array, rows: &[usize]) -> Result<ArrayRef> {
    let nulls = array.nulls().map(|nulls| take_bits(nulls.inner(), rows)).transpose()?;
    let (nulls, mut steps) = (nulls.map(NullBuffer::new), Steps::default());
    Ok(match array.data_type() {
        DataType::Boolean => {
            Arc::new(BooleanArray::new(take_bits(array.as_boolean().values(), rows)?, nulls))
        }
        DataType::Int64 => {
            let counts = take_numbers(array.as_primitive::<Int64Type>().values(), rows)?;
            Arc::new(Int64Array::new(counts.into(), nulls))
        }
        DataType::LargeUtf8 | DataType::LargeBinary => {
            let mut texts = Packed::with_capacity(rows.len(), 0)?;
            let strings = array.as_string_opt::<i64>();
            for &row in rows {
                let text = match strings {
                    Some(strings) => strings.value(row).as_bytes(),
                    None => array.as_binary::<i64>().value(row),
                };
                steps.copy(text.len())?;
                texts.push(text)?;
            }
            text_array(strings.is_some(), texts, nulls)?
        }
        _ => {
            let (lists, mut chosen, mut bounds) = (array.as_list::<i64>(), Vec::new(), vec![0]);
            for &row in rows {
                let mut own = lists.offsets()[row] as usize..lists.offsets()[row + 1] as usize;
                steps.take(1 + own.len())?;
                own.try_for_each(|index| chosen.try_push(index))?;
                bounds.try_push(chosen.len() as u64)?;
            }
            let fields = lists.values().as_struct().columns();
            let matches = Matches {
                starts: take_numbers(fields[0].as_primitive::<Int64Type>().values(), &chosen)?,
                ends: take_numbers(fields[1].as_primitive::<Int64Type>().values(), &chosen)?,
                patterns: take_numbers(fields[2].as_primitive::<UInt32Type>().values(), &chosen)?,
                labels: fields.get(3).map(|labels| take(labels, &chosen)).transpose()?,
            };
            Arc::new(matches.in_rows(bounds, nulls)?)
        }
    })
}

fn take_numbers<T: Copy>(numbers: &[T], rows: &[usize]) -> Result<Vec<T>> {
    memory::collect(rows.iter().map(|&row| numbers[row]))
}

fn take_bits(bits: &BooleanBuffer, rows: &[usize]) -> Result<BooleanBuffer> {
    let mut taken = memory::repeat(0, rows.len().div_ceil(8))?;
    for (index, _) in rows.iter().enumerate().filter(|(_, row)| bits.value(**row)) {
        bit_util::set_bit(&mut taken, index);
    }
    Ok(BooleanBuffer::new(Buffer::from_vec(taken), 0, rows.len()))
}

pub fn text_array(is_str: bool, texts: Packed, nulls: Option<NullBuffer>) -> Result<ArrayRef> {
    Ok(if is_str {
        Arc::new(string_array(texts, nulls)?)
    } else {
        let data = Buffer::from_vec(texts.data);
        Arc::new(LargeBinaryArray::try_new(offsets(texts.offsets), data, nulls)?)
    })
}

/// The name of the type, the number of rows, the bits of those that are not null, the buffers in
/// Arrow's order, and for matches with labels, the parts of those. No result has an Arrow offset.
type Parts<'py> =
    (String, usize, Option<Bound<'py, PyBytes>>, Vec<Bound<'py, PyBytes>>, Option<Object<'py>>);

pub fn to_parts<'py>(py: Python<'py>, array: &dyn Array) -> Result<Object<'py>> {
    let fields = array.as_list_opt::<i64>().map_or(&[][..], |it| it.values().as_struct().columns());
    let mut buffers = array.to_data().buffers().to_vec();
    buffers.extend(fields.iter().take(3).map(|field| field.to_data().buffers()[0].clone()));
    let buffers: Vec<_> =
        buffers.iter().map(|buffer| Kind::Bytes.object(py, buffer)).collect::<Result<_>>()?;
    let valid = array.nulls().map(|nulls| Kind::Bytes.object(py, nulls.validity())).transpose()?;
    let labels = fields.get(3).map(|labels| to_parts(py, labels)).transpose()?;
    Ok((type_name(array), array.len(), valid, buffers, labels).into_bound_py_any(py)?)
}

/// It trusts none of them, since other libraries will read the array unchecked.
pub fn from_parts(parts: &Object) -> Result<ArrayRef> {
    let (name, len, valid, buffers, labels): Parts = parts.extract()?;
    let nulls = valid.map(|valid| bits(valid.as_bytes(), len)).transpose()?.map(NullBuffer::new);
    let buffers: Vec<_> = buffers.iter().map(|buffer| buffer.as_bytes()).collect();
    Ok(match (name.as_str(), &buffers[..]) {
        ("bool", [values]) => Arc::new(BooleanArray::new(bits(values, len)?, nulls)),
        ("int64", [values]) => {
            let counts = ScalarBuffer::from(numbers(values, i64::from_le_bytes)?);
            ensure(counts.len() == len)?;
            Arc::new(Int64Array::new(counts, nulls))
        }
        ("str" | "bytes", [ends, data]) => {
            let offsets = bounds(ends, len, data.len())?;
            let texts = Packed { data: memory::collect(data.iter().copied())?, offsets };
            text_array(name == "str", texts, nulls)?
        }
        ("matches", [rows, starts, ends, patterns]) => {
            let is_str = |labels: &Object| labels.get_item(0).and_then(|name| name.eq("str"));
            ensure(labels.as_ref().map_or(Ok(true), is_str)?)?;
            let matches = Matches {
                starts: numbers(starts, i64::from_le_bytes)?,
                ends: numbers(ends, i64::from_le_bytes)?,
                patterns: numbers(patterns, u32::from_le_bytes)?,
                labels: labels.as_ref().map(from_parts).transpose()?,
            };
            let bounds = bounds(rows, len, matches.starts.len())?;
            Arc::new(matches.in_rows(bounds, nulls)?)
        }
        _ => return Err(damaged().into()),
    })
}

fn bits(bytes: &[u8], len: usize) -> Result<BooleanBuffer> {
    ensure(bytes.len() == len.div_ceil(8))?;
    Ok(BooleanBuffer::new(Buffer::from_vec(memory::collect(bytes.iter().copied())?), 0, len))
}

fn numbers<T: ArrowNativeType, const WIDTH: usize>(
    bytes: &[u8],
    read: impl Fn([u8; WIDTH]) -> T,
) -> Result<Vec<T>> {
    let (numbers, rest) = bytes.as_chunks();
    ensure(rest.is_empty())?;
    memory::collect(numbers.iter().copied().map(read))
}

/// The bounds of `len` rows, which hold `total` items in all.
fn bounds(bytes: &[u8], len: usize, total: usize) -> Result<Vec<u64>> {
    let bounds = numbers(bytes, u64::from_le_bytes)?;
    ensure(bounds.len().checked_sub(1) == Some(len) && bounds.is_sorted())?;
    ensure(bounds[0] == 0 && bounds[len] == total as u64).map(|()| bounds)
}

fn ensure(is_sound: bool) -> Result<()> {
    if is_sound { Ok(()) } else { Err(damaged().into()) }
}

fn damaged() -> PyErr {
    PyValueError::new_err("the pickled column is damaged")
}
