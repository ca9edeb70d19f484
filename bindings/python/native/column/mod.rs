//! Searching Arrow columns.

mod chunk;
mod parts;
mod result;
mod strings;

pub use result::Column;
pub use strings::Strings;

use crate::error::Result;
use crate::memory;
use crate::rows::{Found, Keep, Packed, Rows};
use crate::search;
use crate::set::Set;
use crate::signals::Steps;
use acmatch::Automaton;
use arrow_array::{ArrayRef, BooleanArray, Int64Array, LargeStringArray};
use arrow_buffer::{BooleanBuffer, Buffer, NullBuffer, OffsetBuffer, bit_util};
use parts::Matches;
use pyo3::exceptions::PyValueError;
use std::sync::Arc;

/// From this many bytes a row, a call for each costs next to nothing, and unlike a batch it need
/// not visit every match.
const LONG_ROW: u64 = 2048;

pub fn contains(set: &Set, strings: &Strings) -> Result<Column> {
    let mut bits = memory::repeat(0, strings.count().div_ceil(8))?;
    let any = |row: &[u8]| search::contains(&set.automaton, row).map(u64::from);
    tally(&set.automaton, strings, any, |row, _| bit_util::set_bit(&mut bits, row))?;
    let values = BooleanBuffer::new(Buffer::from_vec(bits), 0, strings.count());
    Ok(Column::new(BooleanArray::new(values, strings.nulls()?)))
}

pub fn count(set: &Set, strings: &Strings) -> Result<Column> {
    let mut counts = memory::repeat(0, strings.count())?;
    let count = |row: &[u8]| search::count(&set.automaton, row);
    tally(&set.automaton, strings, count, |row, count| counts[row] += count as i64)?;
    Ok(Column::new(Int64Array::new(counts.into(), strings.nulls()?)))
}

/// Calls `add` with a row and a number of its matches above 0, until it has been told of them all.
/// For long rows that number comes from `count`.
fn tally(
    automaton: &Automaton,
    strings: &Strings,
    count: impl Fn(&[u8]) -> Result<u64>,
    mut add: impl FnMut(usize, u64),
) -> Result<()> {
    strings.each_block(|first, data, offsets| {
        let rows = offsets.len() - 1;
        if offsets[rows] - offsets[0] >= LONG_ROW * rows as u64 {
            for (row, ends) in offsets.windows(2).enumerate() {
                match count(&data[ends[0] as usize..ends[1] as usize])? {
                    0 => {}
                    count => add(first + row, count),
                }
            }
        } else {
            search::scan_block(automaton, (data, offsets), false, |_, rows| {
                rows.iter().for_each(|row| add(first + row, 1));
                Ok(())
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
    let labels = labels.map(|labels| Arc::new(labels) as ArrayRef);
    Ok(Column::new(Matches { starts, ends, patterns, labels }.in_rows(bounds, strings.nulls()?)?))
}

fn labels(set: &Set, patterns: &[u32]) -> Result<LargeStringArray> {
    let mut labels = Packed::with_capacity(patterns.len(), 0)?;
    let mut bits = memory::repeat(0, patterns.len().div_ceil(8))?;
    let mut steps = Steps::default();
    for (index, &pattern) in patterns.iter().enumerate() {
        steps.take(1)?;
        let label = set.label(pattern).inspect(|_| bit_util::set_bit(&mut bits, index));
        labels.push(String::from_utf8_lossy(label.unwrap_or_default()).as_bytes())?;
    }
    string_array(labels, NullBuffer::from_unsliced_buffer(Buffer::from_vec(bits), patterns.len()))
}

/// `rows` as a column with the kind and the nulls of `strings`.
pub fn texts_like(strings: &Strings, rows: Packed) -> Result<Column> {
    parts::text_array(strings.kind().is_str(), rows, strings.nulls()?).map(Column)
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
