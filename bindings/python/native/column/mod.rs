//! Searching Arrow columns.

mod chunk;
mod result;
mod strings;

pub use result::Column;
pub use strings::Strings;

use crate::error::Result;
use crate::memory;
use crate::rows::{Found, Keep, Packed, Rows};
use crate::set::Set;
use acmatch::Automaton;
use arrow_array::{
    ArrayRef, BooleanArray, Int64Array, LargeBinaryArray, LargeListArray, LargeStringArray,
    StructArray, UInt32Array,
};
use arrow_buffer::{BooleanBuffer, Buffer, NullBuffer, OffsetBuffer, bit_util};
use arrow_schema::Field;
use pyo3::exceptions::PyValueError;
use std::ops::ControlFlow;
use std::sync::Arc;

/// From this many bytes a row, a call for each costs next to nothing, and unlike a batch it need
/// not visit every match.
const LONG_ROW: u64 = 2048;

pub fn contains(set: &Set, strings: &Strings) -> Result<Column> {
    let mut bits = memory::repeat(0, strings.count().div_ceil(8))?;
    let any = |row: &[u8]| set.automaton.contains(row).map(u64::from);
    tally(&set.automaton, strings, any, |row, _| bit_util::set_bit(&mut bits, row))?;
    let values = BooleanBuffer::new(Buffer::from_vec(bits), 0, strings.count());
    Ok(Column::new(BooleanArray::new(values, strings.nulls()?)))
}

pub fn count(set: &Set, strings: &Strings) -> Result<Column> {
    let mut counts = memory::repeat(0, strings.count())?;
    let count = |row: &[u8]| set.automaton.count(row);
    tally(&set.automaton, strings, count, |row, count| counts[row] += count as i64)?;
    Ok(Column::new(Int64Array::new(counts.into(), strings.nulls()?)))
}

/// Calls `add` with a row and a number of its matches above 0, until it has been told of them all.
/// For long rows that number comes from `count`.
fn tally(
    automaton: &Automaton,
    strings: &Strings,
    count: impl Fn(&[u8]) -> acmatch::Result<u64>,
    mut add: impl FnMut(usize, u64),
) -> Result<()> {
    strings.each_block(|first, data, offsets| {
        if data.len() as u64 >= LONG_ROW * (offsets.len() as u64 - 1) {
            for (row, ends) in offsets.windows(2).enumerate() {
                match count(&data[ends[0] as usize..ends[1] as usize])? {
                    0 => {}
                    count => add(first + row, count),
                }
            }
        } else {
            let _ = automaton.scan_batch(data, offsets, |_, rows| {
                rows.iter().for_each(|row| add(first + row, 1));
                ControlFlow::Continue(())
            })?;
        }
        Ok(())
    })
}

pub fn find(set: &Set, strings: &Strings) -> Result<Column> {
    let mut found = Found::search(&set.automaton, strings, Keep::All)?;
    if strings.kind().is_str() {
        found.count_characters(strings, |_| true)?;
    }
    let Found { matches, bounds } = found;
    let starts = memory::collect(matches.iter().map(|found| found.start as i64))?;
    let ends = memory::collect(matches.iter().map(|found| found.end as i64))?;
    let patterns = memory::collect(matches.into_iter().map(|found| found.pattern))?;
    let labels = set.has_labels().then(|| labels(set, &patterns)).transpose()?;

    let mut fields: Vec<(&str, ArrayRef)> = vec![
        ("start", Arc::new(Int64Array::from(starts))),
        ("end", Arc::new(Int64Array::from(ends))),
        ("pattern", Arc::new(UInt32Array::from(patterns))),
    ];
    fields.extend(labels.map(|labels| ("label", Arc::new(labels) as ArrayRef)));
    let (fields, values): (Vec<_>, Vec<_>) = fields
        .into_iter()
        .map(|(name, values)| (Field::new(name, values.data_type().clone(), true), values))
        .unzip();
    let matches: ArrayRef = Arc::new(StructArray::try_new(fields.into(), values, None)?);
    let item = Arc::new(Field::new_list_field(matches.data_type().clone(), true));
    Ok(Column::new(LargeListArray::try_new(item, offsets(bounds), matches, strings.nulls()?)?))
}

fn labels(set: &Set, patterns: &[u32]) -> Result<LargeStringArray> {
    let mut labels = Packed::with_capacity(patterns.len(), 0)?;
    let mut bits = memory::repeat(0, patterns.len().div_ceil(8))?;
    for (index, &pattern) in patterns.iter().enumerate() {
        let label = set.label(pattern).inspect(|_| bit_util::set_bit(&mut bits, index));
        labels.push(String::from_utf8_lossy(label.unwrap_or_default()).as_bytes())?;
    }
    string_array(labels, NullBuffer::from_unsliced_buffer(Buffer::from_vec(bits), patterns.len()))
}

/// `rows` as a column with the kind and the nulls of `strings`.
pub fn texts_like(strings: &Strings, rows: Packed) -> Result<Column> {
    Ok(if strings.kind().is_str() {
        Column::new(string_array(rows, strings.nulls()?)?)
    } else {
        let data = Buffer::from_vec(rows.data);
        Column::new(LargeBinaryArray::try_new(offsets(rows.offsets), data, strings.nulls()?)?)
    })
}

fn string_array(rows: Packed, nulls: Option<NullBuffer>) -> Result<LargeStringArray> {
    // Each row must be UTF-8 by itself. Testing them all at once is far quicker.
    let is_utf8 = simdutf8::basic::from_utf8(&rows.data)
        .is_ok_and(|all| rows.offsets.iter().all(|&offset| all.is_char_boundary(offset as usize)));
    if !is_utf8 {
        rows.each(|number, row| {
            if str::from_utf8(row).is_ok() {
                return Ok(());
            }
            let message =
                "it is not UTF-8, which an Arrow string must be: is there a lone surrogate?";
            Err(PyValueError::new_err(format!("row {number}: {message}")).into())
        })?;
    }
    let (offsets, data) = (offsets(rows.offsets), Buffer::from_vec(rows.data));
    // SAFETY: the offsets are those of the data, the nulls are as many, and each row is UTF-8.
    Ok(unsafe { LargeStringArray::new_unchecked(offsets, data, nulls) })
}

fn offsets(offsets: Vec<u64>) -> OffsetBuffer<i64> {
    OffsetBuffer::new(Buffer::from_vec(offsets).into())
}
