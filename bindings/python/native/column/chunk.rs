//! One Arrow array of strings or bytes, in any layout.

use crate::error::Result;
use crate::memory::TryGrow;
use crate::rows::{Packed, Rows};
use arrow_array::Array;
use arrow_array::cast::AsArray;
use arrow_buffer::{Buffer, NullBuffer, ScalarBuffer};
use arrow_schema::DataType;
use std::hint::select_unpredictable;

pub struct Chunk {
    pub len: usize,
    pub nulls: Option<NullBuffer>,
    layout: Layout,
}

enum Layout {
    Small(ScalarBuffer<i32>, Buffer),
    Large(ScalarBuffer<i64>, Buffer),
    /// The views, of 16 bytes each, and then the buffers that they point into.
    Views(Vec<Buffer>),
    Fixed(usize, Buffer),
    Dictionary(Vec<usize>, Box<Chunk>),
}

/// What a column holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Strings,
    Bytes,
    /// Only nulls, if anything, and no type says which of the two they stand for.
    Nothing,
}

/// `None` for a type that holds no texts.
pub fn content_of(data_type: &DataType) -> Option<Content> {
    use DataType::*;
    match data_type {
        Utf8 | LargeUtf8 | Utf8View => Some(Content::Strings),
        Null => Some(Content::Nothing),
        Binary | LargeBinary | BinaryView | FixedSizeBinary(_) => Some(Content::Bytes),
        Dictionary(_, values) => content_of(values),
        _ => None,
    }
}

impl Chunk {
    /// The array must have a type that [`content_of`] knows.
    pub fn new(array: &dyn Array) -> Self {
        let (data, len) = (array.to_data(), array.len());
        let (buffers, offset) = (data.buffers(), data.offset());
        let layout = match data.data_type() {
            DataType::Utf8 | DataType::Binary => Layout::Small(
                ScalarBuffer::new(buffers[0].clone(), offset, len + 1),
                buffers[1].clone(),
            ),
            DataType::LargeUtf8 | DataType::LargeBinary => Layout::Large(
                ScalarBuffer::new(buffers[0].clone(), offset, len + 1),
                buffers[1].clone(),
            ),
            DataType::Utf8View | DataType::BinaryView => {
                let mut buffers = buffers.to_vec();
                buffers[0] = buffers[0].slice_with_length(offset * 16, len * 16);
                Layout::Views(buffers)
            }
            &DataType::FixedSizeBinary(width) => {
                Layout::Fixed(width as usize, buffers[0].slice(offset * width as usize))
            }
            DataType::Dictionary(..) if !data.child_data()[0].is_empty() => {
                let array = array.as_any_dictionary();
                Layout::Dictionary(array.normalized_keys(), Box::new(Self::new(array.values())))
            }
            // All its rows are null.
            _ => Layout::Fixed(0, Buffer::default()),
        };
        Self { len, nulls: array.logical_nulls().filter(|nulls| nulls.null_count() > 0), layout }
    }

    pub fn packed(rows: Packed, nulls: Option<NullBuffer>) -> Self {
        let len = rows.count();
        let (offsets, data) = (Buffer::from_vec(rows.offsets), Buffer::from_vec(rows.data));
        Self { len, nulls, layout: Layout::Large(offsets.into(), data) }
    }

    pub fn has_fixed_width(&self) -> bool {
        matches!(self.layout, Layout::Fixed(1.., _))
    }

    /// A null is empty. `None` if the row lies outside the buffers.
    #[inline(always)]
    pub fn row(&self, row: usize) -> Option<Row<'_>> {
        if self.nulls.as_ref().is_some_and(|nulls| nulls.is_null(row)) {
            return Some(Row::default());
        }
        let (mut layout, mut row) = (&self.layout, row);
        let (buffer, start, end) = loop {
            break match layout {
                Layout::Small(ends, data) => (data, ends[row] as usize, ends[row + 1] as usize),
                Layout::Large(ends, data) => (data, ends[row] as usize, ends[row + 1] as usize),
                Layout::Views(buffers) => viewed(buffers, row)?,
                Layout::Fixed(width, data) => (data, row * width, (row + 1) * width),
                Layout::Dictionary(keys, values) => {
                    (layout, row) = (&values.layout, keys[row]);
                    continue;
                }
            };
        };
        Some(Row { len: buffer.get(start..end)?.len(), onwards: &buffer[start..] })
    }
}

/// A view is a length and up to 12 bytes, or a length, 4 bytes, a buffer and an offset in it.
#[inline(always)]
fn viewed(buffers: &[Buffer], row: usize) -> Option<(&Buffer, usize, usize)> {
    let view: &[u8; 16] = &buffers[0].as_chunks().0[row];
    let field = |index: usize| u32::from_ne_bytes(view.as_chunks().0[index]) as usize;
    let (len, is_inline) = (field(0), field(0) <= 12);
    let buffer = select_unpredictable(is_inline, 0, field(2).saturating_add(1));
    let start = select_unpredictable(is_inline, row * 16 + 4, field(3));
    Some((buffers.get(buffer)?, start, start.checked_add(len)?))
}

#[derive(Default)]
pub struct Row<'a> {
    pub len: usize,
    /// Its bytes, and the rest of the buffer that they lie in.
    onwards: &'a [u8],
}

impl Row<'_> {
    pub fn bytes(&self) -> &[u8] {
        &self.onwards[..self.len]
    }

    /// A short row is copied at a fixed length and cut, which spares a misprediction on its own.
    #[inline(always)]
    pub fn copy_to(&self, rows: &mut Packed) -> Result<()> {
        match self.onwards.first_chunk::<96>() {
            Some(padded) if self.len <= padded.len() => {
                let end = rows.data.len() + self.len;
                rows.data.try_extend(padded)?;
                rows.data.truncate(end);
                rows.offsets.try_push(end as u64)
            }
            _ => rows.push(self.bytes()),
        }
    }
}
