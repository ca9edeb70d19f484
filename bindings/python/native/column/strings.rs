//! The caller's column, through the Arrow PyCapsule interface or as an iterable.

use super::chunk::{Chunk, Content, content_of};
use crate::error::{Error, Refusal, Result};
use crate::memory::{self, Object, TryGrow};
use crate::rows::{BLOCK, Packed, Rows};
use crate::set::Set;
use crate::signals::{self, Steps};
use crate::text::{Kind, Text, arrow_scalar};
use arrow_array::cast::AsArray;
use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi};
use arrow_array::ffi_stream::{ArrayStreamReader, FFI_ArrowArrayStream};
use arrow_array::{ArrayReader, ArrayRef, make_array};
use arrow_buffer::{Buffer, NullBuffer, bit_mask, bit_util};
use arrow_schema::{ArrowError, DataType, Field};
use pyo3::exceptions::{PyImportError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyFloat};

/// A column of strings or of bytes, all of whose rows lie within its buffers.
pub struct Strings {
    chunks: Vec<Chunk>,
    content: Content,
    count: usize,
    size: usize,
}

impl Strings {
    pub fn of(column: &Object) -> Result<Self> {
        let (py, class) = (column.py(), column.get_type());
        match Self::of_arrow(column).map_err(PyErr::from) {
            // If any object in a series is bytes, pyarrow encodes each str beside it.
            Ok(Some(strings)) if strings.content == Content::Bytes && holds_objects(column)? => {
                Self::of_iterable(column)
            }
            Ok(Some(strings)) => Ok(strings),
            Ok(None) => Self::of_iterable(column),
            // A series may hold objects, or need pyarrow. Its rows can be read all the same, and a
            // bad one named.
            Err(error)
                if class.hasattr("dtype")?
                    && (error.is_instance_of::<PyImportError>(py)
                        || error.is_instance_of::<PyTypeError>(py)
                        || error.is_instance_of::<PyValueError>(py)) =>
            {
                Self::of_iterable(column)
            }
            Err(error) => Err(error.into()),
        }
    }

    fn of_arrow(column: &Object) -> Result<Option<Self>> {
        let strings = if let Some(export) = column.getattr_opt("__arrow_c_array__")? {
            let (schema, array) = export.call0()?.extract()?;
            Self::of_array(&schema, &array)?
        } else if let Some(export) = column.getattr_opt("__arrow_c_stream__")? {
            Self::of_stream(&export.call0()?.cast_into().map_err(PyErr::from)?)?
        } else {
            return Ok(None);
        };
        // For a column of objects, polars gives their addresses as bytes of a fixed width.
        if strings.chunks.iter().any(Chunk::has_fixed_width)
            && column.get_type().module()?.to_str()?.starts_with("polars.")
        {
            return Err(PyTypeError::new_err(
                "expected a column of strings or bytes, not of objects",
            )
            .into());
        }
        Ok(Some(strings))
    }

    fn of_array(schema: &Bound<PyCapsule>, array: &Bound<PyCapsule>) -> Result<Self> {
        let py = array.py();
        let schema = schema.pointer_checked(Some(c"arrow_schema"))?.cast::<FFI_ArrowSchema>();
        let array = array.pointer_checked(Some(c"arrow_array"))?.cast::<FFI_ArrowArray>();
        // SAFETY: capsules of these names hold these structures, and a consumer may move them out.
        let (schema, array) = unsafe {
            (FFI_ArrowSchema::from_raw(schema.as_ptr()), FFI_ArrowArray::from_raw(array.as_ptr()))
        };
        if schema.release().is_none() || array.is_released() {
            return Err(ArrowError::CDataInterface("it was already consumed".into()).into());
        }
        let field = Field::try_from(&schema)?;
        // SAFETY: the producer vouches that the array agrees with its schema.
        let array =
            std::iter::once_with(move || unsafe { from_ffi(array, &schema) }.map(make_array));
        py.detach(|| Self::of_arrays(&field, array))
    }

    fn of_stream(stream: &Bound<PyCapsule>) -> Result<Self> {
        let pointer = stream.pointer_checked(Some(c"arrow_array_stream"))?;
        // SAFETY: a capsule of this name holds a stream, and a consumer may move it out.
        let moved = unsafe { FFI_ArrowArrayStream::from_raw(pointer.cast().as_ptr()) };
        // The producer may be running a query, on threads that need the GIL.
        stream.py().detach(|| {
            let reader = ArrayStreamReader::try_new(moved)?;
            Self::of_arrays(&reader.field().clone(), reader)
        })
    }

    fn of_arrays(
        field: &Field,
        arrays: impl Iterator<Item = std::result::Result<ArrayRef, ArrowError>>,
    ) -> Result<Self> {
        let (content, mut chunks) = (content_of_field(field)?, Vec::new());
        for array in arrays {
            signals::heed()?;
            let array = array?;
            chunks.try_reserve(1)?;
            chunks.push(match array.as_struct_opt() {
                Some(table) => {
                    let mut chunk = Chunk::new(table.column(0));
                    chunk.nulls = NullBuffer::union(array.nulls(), chunk.nulls.as_ref());
                    chunk
                }
                None => Chunk::new(&array),
            });
        }
        Self::checked(chunks, content)
    }

    fn of_iterable(column: &Object) -> Result<Self> {
        let (mut rows, mut bits, mut is_str) = (Packed::with_capacity(0, 0)?, Vec::new(), None);
        let mut steps = Steps::default();
        for (row, item) in column.try_iter()?.enumerate() {
            let item = item?;
            if row % 8 == 0 {
                bits.try_push(0)?;
            }
            match text_of_row(&item, &mut is_str)
                .map_err(|refusal| refusal.in_row(item.py(), row))?
            {
                Some(text) => {
                    bit_util::set_bit(&mut bits, row);
                    steps.copy(text.bytes().len())?;
                    rows.push(text.bytes())?;
                }
                None => steps.take(1).and_then(|()| rows.push(&[]))?,
            }
        }
        let nulls = NullBuffer::from_unsliced_buffer(Buffer::from_vec(bits), rows.count());
        let content = match is_str {
            Some(true) => Content::Strings,
            Some(false) => Content::Bytes,
            None => Content::Nothing,
        };
        Self::checked(vec![Chunk::packed(rows, nulls)], content)
    }

    fn checked(chunks: Vec<Chunk>, content: Content) -> Result<Self> {
        let (mut count, mut size) = (0, 0_usize);
        for chunk in &chunks {
            for index in 0..chunk.len {
                if index % BLOCK == BLOCK - 1 {
                    signals::heed()?;
                }
                let Some(row) = chunk.row(index) else {
                    let message =
                        format!("row {}: it lies outside the column's buffers", count + index);
                    return Err(PyValueError::new_err(message).into());
                };
                size = size.saturating_add(row.len);
            }
            count += chunk.len;
        }
        Ok(Self { chunks, content, count, size })
    }

    /// `Bytes`, or for strings `Wide`, since any row may be.
    pub fn kind(&self) -> Kind {
        if self.content == Content::Bytes { Kind::Bytes } else { Kind::Wide }
    }

    /// Takes it for bytes, if nothing says what it holds.
    pub fn prefer_bytes(&mut self) {
        if self.content == Content::Nothing {
            self.content = Content::Bytes;
        }
    }

    /// Fails unless the patterns suit every row.
    pub fn admit_to(&mut self, set: &Set) -> Result<()> {
        if set.objection(Kind::Ascii).is_some() {
            self.prefer_bytes();
        }
        let nulls = self.chunks.iter().flat_map(|chunk| &chunk.nulls).map(NullBuffer::null_count);
        if nulls.sum::<usize>() == self.count {
            return Ok(());
        }
        set.admit(self.kind().min(Kind::Ascii))?;
        let Some(objection) = set.objection(self.kind()) else { return Ok(()) };
        self.each(|number, row| {
            if row.is_ascii() {
                return Ok(());
            }
            Err(Error::new_err(format!("row {number}: {objection}")).into())
        })
    }

    /// The nulls of all the chunks.
    pub fn nulls(&self) -> Result<Option<NullBuffer>> {
        if self.chunks.iter().all(|chunk| chunk.nulls.is_none()) {
            return Ok(None);
        }
        let (mut bits, mut first) = (memory::repeat(0, self.count.div_ceil(8))?, 0);
        for Chunk { len, nulls, .. } in &self.chunks {
            match nulls {
                Some(nulls) => {
                    bit_mask::set_bits(&mut bits, nulls.validity(), first, nulls.offset(), *len);
                }
                None => (first..first + len).for_each(|row| bit_util::set_bit(&mut bits, row)),
            }
            first += len;
        }
        Ok(NullBuffer::from_unsliced_buffer(Buffer::from_vec(bits), self.count))
    }
}

impl Rows for Strings {
    fn count(&self) -> usize {
        self.count
    }

    fn size(&self) -> usize {
        self.size
    }

    fn each_block(&self, mut visit: impl FnMut(usize, &[u8], &[u64]) -> Result<()>) -> Result<()> {
        let (mut block, mut first) = (Packed::with_capacity(0, self.size.min(2 * BLOCK))?, 0);
        for chunk in &self.chunks {
            for index in 0..chunk.len {
                let row = chunk.row(index).unwrap_or_default();
                if row.len >= BLOCK || block.data.len().max(block.offsets.len()) >= BLOCK {
                    signals::heed()?;
                    visit(first, &block.data, &block.offsets)?;
                    first += block.count();
                    block.data.clear();
                    block.offsets.truncate(1);
                }
                if row.len >= BLOCK {
                    visit(first, row.bytes(), &[0, row.len as u64])?;
                    first += 1;
                } else {
                    row.copy_to(&mut block)?;
                }
            }
        }
        visit(first, &block.data, &block.offsets)
    }
}

/// A table of one column, such as the result of a query, counts as that column.
fn content_of_field(field: &Field) -> Result<Content> {
    let field = match field.data_type() {
        DataType::Struct(columns) if columns.len() == 1 => &columns[0],
        DataType::Struct(columns) => {
            let message =
                format!("expected one column, not a table of {}: select one", columns.len());
            return Err(PyTypeError::new_err(message).into());
        }
        _ => field,
    };
    content_of(field.data_type()).ok_or_else(|| {
        let name = field.data_type();
        let message = format!("expected a column of strings or bytes, not of {name}: cast it");
        PyTypeError::new_err(message).into()
    })
}

/// Whether `column` is a pandas series whose rows may be any objects.
fn holds_objects(column: &Object) -> PyResult<bool> {
    if !column.get_type().hasattr("dtype")? {
        return Ok(false);
    }
    Ok(matches!(column.getattr("dtype")?.str()?.to_str()?, "object" | "category"))
}

/// `None` for a null. `is_str` says what the rows before were.
fn text_of_row<'a>(item: &'a Object, is_str: &mut Option<bool>) -> Result<Option<Text<'a>>> {
    // NaN, NA and NaT are how pandas spells a null.
    if item.is_none() || item.cast::<PyFloat>().is_ok_and(|number| number.value().is_nan()) {
        return Ok(None);
    }
    match Text::of(item)? {
        Some(text) if *is_str.get_or_insert(text.kind().is_str()) == text.kind().is_str() => {
            Ok(Some(text))
        }
        Some(_) => Err(PyTypeError::new_err("the rows must be all str or all bytes-like").into()),
        None if matches!(item.get_type().name()?.to_str()?, "NAType" | "NaTType") => Ok(None),
        None if arrow_scalar(item)?.is_some_and(|value| value.is_none()) => Ok(None),
        None => Err(Refusal::wrong_type(item, |name| {
            format!("expected a str, a bytes-like object or None, not {name}")
        })),
    }
}
