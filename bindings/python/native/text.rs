//! Between Python's texts and the library's bytes.

use crate::error::{Refusal, Result};
use crate::memory::Object;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyByteArray, PyBytes, PyList, PyMemoryView, PyString, PyTuple};
use pyo3::{ffi, intern};
use std::ffi::CStr;
use std::{ptr, slice};

/// A lone surrogate becomes three bytes that count as one character and are no valid UTF-8.
const SURROGATES: &CStr = c"surrogatepass";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Bytes,
    /// A `str` whose characters are a byte each.
    Ascii,
    /// Any other `str`.
    Wide,
}

impl Kind {
    pub fn is_str(self) -> bool {
        self != Self::Bytes
    }

    /// `bytes` as a text of this kind.
    pub fn object<'py>(self, py: Python<'py>, bytes: &[u8]) -> Result<Object<'py>> {
        let (start, len) = (bytes.as_ptr().cast(), bytes.len() as isize);
        // SAFETY: both read `len` bytes, and return a new reference or null with an exception set.
        Ok(unsafe {
            let object = if self.is_str() {
                ffi::PyUnicode_DecodeUTF8(start, len, SURROGATES.as_ptr())
            } else {
                ffi::PyBytes_FromStringAndSize(start, len)
            };
            Bound::from_owned_ptr_or_err(py, object)
        }?)
    }
}

/// The bytes of a `str` or a bytes-like object, which stay in place while this lives.
pub enum Text<'a> {
    Bytes(&'a [u8]),
    Ascii(&'a str),
    Owned(Bound<'a, PyBytes>, Kind),
    Buffer(View<'a>),
}

impl<'a> Text<'a> {
    /// `column_call` is the method to suggest if `object` is many texts.
    #[inline(always)]
    pub fn of_argument(object: &'a Object, column_call: &str) -> Result<Self> {
        let Some(text) = Self::of(object)? else { return Err(not_one_text(object, column_call)) };
        Ok(text)
    }

    /// `None` if `object` is not a text.
    #[inline(always)]
    pub fn of(object: &'a Object) -> Result<Option<Self>> {
        Ok(if let Ok(string) = object.cast::<PyString>() {
            // `to_str` would leave a copy of any other string inside it for good.
            Some(match is_ascii(string)? {
                true => Self::Ascii(string.to_str()?),
                false => Self::Owned(encode(string)?, Kind::Wide),
            })
        } else if let Ok(bytes) = object.cast::<PyBytes>() {
            Some(Self::Bytes(bytes.as_bytes()))
        } else if object.is_exact_instance_of::<PyByteArray>()
            || object.is_exact_instance_of::<PyMemoryView>()
        {
            View::of(object)?.map(Self::Buffer)
        } else {
            Self::of_other(object)?
        })
    }

    fn of_other(object: &'a Object) -> Result<Option<Self>> {
        // An Arrow string also has a buffer, which would give offsets in bytes.
        let Some(value) = arrow_scalar(object)? else {
            return Ok(View::of(object)?.map(Self::Buffer));
        };
        let Ok(string) = value.cast::<PyString>() else {
            return Ok(value.cast_into().ok().map(|bytes| Self::Owned(bytes, Kind::Bytes)));
        };
        let kind = if is_ascii(string)? { Kind::Ascii } else { Kind::Wide };
        Ok(Some(Self::Owned(encode(string)?, kind)))
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::Ascii(string) => string.as_bytes(),
            Self::Owned(bytes, _) => bytes.as_bytes(),
            Self::Buffer(view) => view.bytes(),
        }
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        match self {
            Self::Bytes(_) | Self::Buffer(_) => Kind::Bytes,
            Self::Ascii(_) => Kind::Ascii,
            Self::Owned(_, kind) => *kind,
        }
    }
}

/// What `object` holds, if it is an item of a pyarrow array.
pub fn arrow_scalar<'py>(object: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    let name = intern!(object.py(), "as_py");
    // A pandas series would answer for a row of that name, so the class is asked.
    object.get_type().hasattr(name)?.then(|| object.call_method0(name)).transpose()
}

/// The stable ABI has no such test, and calling the method by name would cost a fifth of the search
/// of a line. So the C function behind `str.isascii` is called directly.
#[inline(always)]
fn is_ascii(string: &Bound<PyString>) -> PyResult<bool> {
    static IS_ASCII: PyOnceLock<Option<ffi::PyCFunction>> = PyOnceLock::new();
    let py = string.py();
    let function = IS_ASCII.get_or_try_init(py, || {
        let method = PyString::new(py, "").getattr("isascii")?;
        // SAFETY: `str` cannot be changed, so this is a built-in method.
        PyResult::Ok(unsafe {
            let takes_nothing = ffi::PyCFunction_GetFlags(method.as_ptr()) == ffi::METH_NOARGS;
            ffi::PyCFunction_GetFunction(method.as_ptr()).filter(|_| takes_nothing)
        })
    })?;
    let Some(function) = function else { return Ok(false) };
    // SAFETY: this is how a METH_NOARGS method of `str` is called.
    let answer =
        unsafe { Bound::from_owned_ptr_or_err(py, function(string.as_ptr(), ptr::null_mut())) }?;
    // SAFETY: it only gives the address of `True`.
    Ok(answer.as_ptr() == unsafe { ffi::Py_True() })
}

fn encode<'py>(string: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyBytes>> {
    // SAFETY: it returns a new reference to `bytes`, or null with an exception set.
    unsafe {
        let bytes =
            ffi::PyUnicode_AsEncodedString(string.as_ptr(), ptr::null(), SURROGATES.as_ptr());
        Ok(Bound::from_owned_ptr_or_err(string.py(), bytes)?.cast_into_unchecked())
    }
}

#[cold]
fn not_one_text(object: &Object, column_call: &str) -> Refusal {
    let is_many = object.is_instance_of::<PyList>()
        || object.is_instance_of::<PyTuple>()
        || ["__arrow_c_stream__", "__arrow_c_array__", "__array__"]
            .iter()
            .any(|&name| object.get_type().hasattr(name).unwrap_or(false));
    Refusal::wrong_type(object, |name| {
        let advice =
            if is_many { format!(": for many texts, call {column_call}") } else { "".into() };
        format!("expected a str or a bytes-like object, not {name}{advice}")
    })
}

/// A hold on a buffer. Meanwhile a `bytearray` cannot be resized, nor a memory map closed.
pub struct View<'py> {
    /// Boxed, since it may point into itself.
    raw: Box<ffi::Py_buffer>,
    _attached: Python<'py>,
}

impl<'py> View<'py> {
    /// `None` if `object` has no buffer, or one that holds strings or objects, as NumPy's can.
    fn of(object: &Object<'py>) -> PyResult<Option<Self>> {
        // SAFETY: it takes any object.
        if unsafe { ffi::PyObject_CheckBuffer(object.as_ptr()) } == 0 {
            return Ok(None);
        }
        let (py, mut raw) = (object.py(), Box::new(ffi::Py_buffer::new()));
        let contiguous_with_format = ffi::PyBUF_ND | ffi::PyBUF_FORMAT;
        // SAFETY: `raw` is a place for a buffer, and `drop` releases what is put there.
        if unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut *raw, contiguous_with_format) }
            < 0
        {
            let error = PyErr::fetch(py);
            let kind = object.getattr("dtype").and_then(|dtype| dtype.getattr("kind")?.extract());
            return if matches!(kind, Ok('O' | 'S' | 'T' | 'U')) { Ok(None) } else { Err(error) };
        }
        Ok(Some(Self { raw, _attached: py }).filter(Self::is_plain_data))
    }

    fn is_plain_data(&self) -> bool {
        if self.raw.format.is_null() {
            return true;
        }
        // SAFETY: a format is a C string that lives as long as its buffer.
        let format = unsafe { CStr::from_ptr(self.raw.format) }.to_bytes();
        // The names of a record's fields stand between colons, as in `T{i:age:O:name:}`.
        let mut codes = format.split(|&code| code == b':').step_by(2).flatten();
        let has_objects_or_wide_strings = codes.any(|code| b"Ouw".contains(code));
        let is_plain = match format.last() {
            Some(b's') => self.raw.ndim == 0,
            Some(b'}') => true,
            // Pointers to strings.
            Some(b'z' | b'Z') => false,
            // A lone number is no text.
            _ => self.raw.ndim > 0,
        };
        is_plain && !has_objects_or_wide_strings
    }

    fn bytes(&self) -> &[u8] {
        if self.raw.len == 0 {
            return &[];
        }
        // SAFETY: the buffer is contiguous and held. If another thread writes to it, the library
        // still stays within it.
        unsafe { slice::from_raw_parts(self.raw.buf.cast(), self.raw.len as usize) }
    }
}

impl Drop for View<'_> {
    fn drop(&mut self) {
        // SAFETY: it is held, and so is the GIL.
        unsafe { ffi::PyBuffer_Release(&mut *self.raw) }
    }
}

/// Whether `value` is one text.
#[pyfunction]
pub fn is_text(value: &Object) -> Result<bool> {
    Ok(value.is_instance_of::<PyString>() || Text::of(value)?.is_some())
}

/// The bytes of a text, which if it is a `str` must have no lone surrogate.
#[pyfunction]
pub fn to_bytes<'py>(name: &str, value: &Object<'py>) -> Result<Bound<'py, PyBytes>> {
    if let Ok(string) = value.cast::<PyString>() {
        return Ok(string.encode_utf8()?);
    }
    let bytes = match Text::of(value) {
        Ok(Some(text)) => Kind::Bytes.object(value.py(), text.bytes())?,
        Ok(None) => {
            return Err(Refusal::wrong_type(value, |kind| {
                format!("{name} must be a str or a bytes-like object, not {kind}")
            }));
        }
        // It is copied anyway, so it need not be contiguous.
        Err(_) => PyMemoryView::from(value)?.call_method0("tobytes")?,
    };
    Ok(bytes.cast_into().map_err(PyErr::from)?)
}
