//! `acmatch.Column`.

use crate::error::Result;
use crate::match_class::new_match;
use crate::memory::Object;
use crate::text::Kind;
use arrow_array::cast::AsArray;
use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema};
use arrow_array::types::{Int64Type, UInt32Type};
use arrow_array::{Array, ArrayRef, StructArray};
use arrow_schema::{DataType, Field};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyIterator, PyList};
use std::ops::Range;
use std::sync::Arc;

/// How many rows `repr` shows.
const SHOWN: usize = 10;

/// The result for each row, as an Arrow array: pass it to polars.Series, pyarrow.chunked_array or
/// pandas.Series.from_arrow.
#[pyclass(frozen, module = "acmatch")]
pub struct Column(ArrayRef);

impl Column {
    pub fn new(array: impl Array + 'static) -> Self {
        Self(Arc::new(array))
    }
}

#[pymethods]
impl Column {
    fn __arrow_c_schema__<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyCapsule>> {
        let schema = FFI_ArrowSchema::try_from(Field::new("", self.0.data_type().clone(), true))?;
        Ok(PyCapsule::new_with_value(py, schema, c"arrow_schema")?)
    }

    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Object>,
    ) -> Result<(Bound<'py, PyCapsule>, Bound<'py, PyCapsule>)> {
        // The protocol lets a producer leave the cast to the consumer.
        drop(requested_schema);
        let array = FFI_ArrowArray::new(&self.0.to_data());
        Ok((self.__arrow_c_schema__(py)?, PyCapsule::new_with_value(py, array, c"arrow_array")?))
    }

    /// The rows as Python objects, with None for a null.
    fn to_list<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyList>> {
        list(py, &self.0, 0..self.0.len())
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyIterator>> {
        Ok(self.to_list(py)?.try_iter()?)
    }

    fn __repr__(&self, py: Python) -> Result<String> {
        let shown = list(py, &self.0, 0..self.0.len().min(SHOWN))?.repr()?;
        Ok(match self.0.len().saturating_sub(SHOWN) {
            0 => format!("Column({shown})"),
            more => format!("Column({shown} and {more} more)"),
        })
    }
}

fn list<'py>(py: Python<'py>, array: &dyn Array, rows: Range<usize>) -> Result<Bound<'py, PyList>> {
    let list = PyList::empty(py);
    for row in rows {
        list.append(value(py, array, row)?)?;
    }
    Ok(list)
}

fn value<'py>(py: Python<'py>, array: &dyn Array, row: usize) -> Result<Option<Object<'py>>> {
    if array.is_null(row) {
        return Ok(None);
    }
    Ok(Some(match array.data_type() {
        DataType::Boolean => array.as_boolean().value(row).into_bound_py_any(py)?,
        DataType::Int64 => array.as_primitive::<Int64Type>().value(row).into_bound_py_any(py)?,
        DataType::LargeUtf8 => {
            Kind::Wide.object(py, array.as_string::<i64>().value(row).as_bytes())?
        }
        DataType::LargeBinary => Kind::Bytes.object(py, array.as_binary::<i64>().value(row))?,
        DataType::LargeList(_) => {
            let lists = array.as_list::<i64>();
            let bounds = lists.value_offsets();
            list(py, lists.values(), bounds[row] as usize..bounds[row + 1] as usize)?.into_any()
        }
        _ => match_at(py, array.as_struct(), row)?,
    }))
}

fn match_at<'py>(py: Python<'py>, matches: &StructArray, row: usize) -> Result<Object<'py>> {
    let offset = |field| matches.column(field).as_primitive::<Int64Type>().value(row);
    let pattern = matches.column(2).as_primitive::<UInt32Type>().value(row);
    let label = matches.columns().get(3).map_or(Ok(None), |labels| value(py, labels, row))?;
    Ok(new_match(py, (offset(0), offset(1), pattern.into()), label)?)
}
