//! The Arrow array inside an `acmatch.Column`.

use super::parts;
use crate::error::Result;
use crate::match_class::new_match;
use crate::memory::{self, Object};
use crate::signals::Steps;
use crate::text::Kind;
use arrow_array::cast::AsArray;
use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema};
use arrow_array::types::{Int64Type, UInt32Type};
use arrow_array::{Array, ArrayRef, StructArray};
use arrow_schema::{DataType, Field};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyList, PySlice};
use std::ops::Range;
use std::sync::Arc;

#[pyclass(frozen, name = "Array", module = "acmatch._native")]
pub struct Column(pub(super) ArrayRef);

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
        // `_column.py` does any cast.
        drop(requested_schema);
        let array = FFI_ArrowArray::new(&self.0.to_data());
        Ok((self.__arrow_c_schema__(py)?, PyCapsule::new_with_value(py, array, c"arrow_array")?))
    }

    #[getter]
    fn type_name(&self) -> &'static str {
        parts::type_name(&self.0)
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    /// The rows from `start` to `stop` as objects, or as many of them as there are.
    fn objects<'py>(&self, py: Python<'py>, start: usize, stop: usize) -> Result<Object<'py>> {
        list(py, &self.0, start..stop.min(self.0.len()), &mut Steps::default())
    }

    fn slice(&self, rows: &Bound<PySlice>) -> Result<Self> {
        let rows = rows.indices(self.0.len() as isize)?;
        let row = |index: usize| (rows.start + index as isize * rows.step) as usize;
        parts::take(&self.0, &memory::collect((0..rows.slicelength).map(row))?).map(Self)
    }

    fn to_parts<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        parts::to_parts(py, &self.0)
    }

    #[staticmethod]
    fn from_parts(parts: &Object) -> Result<Self> {
        parts::from_parts(parts).map(Self)
    }
}

fn list<'py>(
    py: Python<'py>,
    array: &dyn Array,
    rows: Range<usize>,
    steps: &mut Steps,
) -> Result<Object<'py>> {
    let list = PyList::empty(py);
    for row in rows {
        steps.take(1)?;
        list.append(value(py, array, row, steps)?)?;
    }
    Ok(list.into_any())
}

fn value<'py>(
    py: Python<'py>,
    array: &dyn Array,
    row: usize,
    steps: &mut Steps,
) -> Result<Option<Object<'py>>> {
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
            list(py, lists.values(), bounds[row] as usize..bounds[row + 1] as usize, steps)?
        }
        _ => match_at(py, array.as_struct(), row, steps)?,
    }))
}

fn match_at<'py>(
    py: Python<'py>,
    matches: &StructArray,
    row: usize,
    steps: &mut Steps,
) -> Result<Object<'py>> {
    let offset = |field| matches.column(field).as_primitive::<Int64Type>().value(row);
    let pattern = matches.column(2).as_primitive::<UInt32Type>().value(row);
    let label =
        matches.columns().get(3).map_or(Ok(None), |labels| value(py, labels, row, steps))?;
    Ok(new_match(py, (offset(0), offset(1), pattern.into()), label)?)
}
