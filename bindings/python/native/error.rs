//! The library's errors as exceptions.

use arrow_schema::ArrowError;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use std::collections::TryReserveError;

pyo3::create_exception!(
    acmatch,
    Error,
    PyValueError,
    "The library refused a call. The message says what to change."
);

pub type Result<T> = std::result::Result<T, Refusal>;

/// An exception on its way. Making one takes no memory, since that may be what has run out.
pub enum Refusal {
    Library(acmatch::Error),
    Python(PyErr),
}

impl Refusal {
    /// A `TypeError` that names the type of `object`.
    pub fn wrong_type(object: &Bound<PyAny>, message: impl FnOnce(&str) -> String) -> Self {
        match object.get_type().name() {
            Ok(name) => PyTypeError::new_err(message(&name.to_string())).into(),
            Err(error) => error.into(),
        }
    }

    /// Adds the number of the row at fault to the message.
    pub fn in_row(self, py: Python, row: usize) -> Self {
        let error = PyErr::from(self);
        if error.get_type(py).is(py.get_type::<PyTypeError>()) {
            return PyTypeError::new_err(format!("row {row}: {}", error.value(py))).into();
        }
        error.add_note(py, format!("in row {row}")).err().unwrap_or(error).into()
    }

    /// Makes an error of the system into the `OSError` that `open(path)` would raise.
    pub fn about_file(self, path: &Bound<PyAny>) -> Self {
        let Self::Library(acmatch::Error::Io(code)) = self else { return self };
        let message = std::io::Error::from_raw_os_error(code).to_string();
        let message = message.split(" (os error").next().unwrap_or_default().to_owned();
        // The last argument is the code of Windows, which the other systems ignore.
        PyOSError::new_err((code, message, path.clone().unbind(), code)).into()
    }
}

impl From<Refusal> for PyErr {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Library(error @ acmatch::Error::OutOfMemory) => {
                PyMemoryError::new_err(error.to_string())
            }
            Refusal::Library(error) => Error::new_err(error.to_string()),
            Refusal::Python(error) => error,
        }
    }
}

impl From<acmatch::Error> for Refusal {
    fn from(error: acmatch::Error) -> Self {
        Self::Library(error)
    }
}

impl From<PyErr> for Refusal {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<TryReserveError> for Refusal {
    fn from(error: TryReserveError) -> Self {
        Self::Library(error.into())
    }
}

impl From<ArrowError> for Refusal {
    fn from(error: ArrowError) -> Self {
        PyValueError::new_err(format!("cannot read the column: {error}")).into()
    }
}
