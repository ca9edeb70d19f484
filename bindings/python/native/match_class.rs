//! `acmatch.Match`.
//!
//! A search may make millions, so this one class is written against the C API. Its fields are plain
//! members that the interpreter reads itself, which no `#[pyclass]` can have.

use crate::memory::Object;
use pyo3::IntoPyObjectExt;
use pyo3::basic::CompareOp;
use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyString, PyType};
use std::ffi::{CStr, c_int, c_void};
use std::mem::offset_of;
use std::ptr::{null, null_mut};

type Numbers = (i64, i64, i64);

#[repr(C)]
struct Match {
    header: PyObject,
    start: i64,
    end: i64,
    pattern: i64,
    /// An owned reference, to None if there is no label.
    label: *mut PyObject,
}

impl Match {
    fn numbers(&self) -> Numbers {
        (self.start, self.end, self.pattern)
    }

    fn label<'py>(&self, py: Python<'py>) -> Option<Object<'py>> {
        // SAFETY: the match holds a reference to it.
        Some(unsafe { Bound::from_borrowed_ptr(py, self.label) }).filter(|label| !label.is_none())
    }
}

#[inline]
pub fn new_match<'py>(
    py: Python<'py>,
    (start, end, pattern): Numbers,
    label: Option<Object<'py>>,
) -> PyResult<Object<'py>> {
    // The collector need not visit the others, which is most of what a tuple would cost.
    let may_be_in_a_cycle =
        label.as_ref().is_some_and(|label| !label.is_exact_instance_of::<PyString>());
    let class = match_class(py)?.as_type_ptr();
    // SAFETY: the object has room for a `Match`, and is not tracked until all of it is written.
    unsafe {
        let object = Bound::from_owned_ptr_or_err(py, ffi::PyObject_GC_New(class))?;
        let fields = object.as_ptr().cast::<Match>();
        ((*fields).start, (*fields).end, (*fields).pattern) = (start, end, pattern);
        (*fields).label = label.map_or_else(|| py.None().into_ptr(), Bound::into_ptr);
        if may_be_in_a_cycle {
            ffi::PyObject_GC_Track(fields.cast());
        }
        Ok(object)
    }
}

#[inline]
pub fn match_class(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    Ok(CLASS.get_or_try_init(py, || create_class(py))?.bind(py))
}

#[cold]
fn create_class(py: Python) -> PyResult<Py<PyType>> {
    const DOC: &CStr = c"Match(start, end, pattern, label=None)\n--\n\n\
        One occurrence of a pattern: text[start:end].";
    let member = |name: &CStr, type_code, offset: usize, doc: &CStr| ffi::PyMemberDef {
        name: name.as_ptr(),
        type_code,
        offset: offset as isize,
        flags: ffi::Py_READONLY,
        doc: doc.as_ptr(),
    };
    let members = vec![
        member(c"start", ffi::Py_T_LONGLONG, offset_of!(Match, start), c"Where the match begins."),
        member(c"end", ffi::Py_T_LONGLONG, offset_of!(Match, end), c"The offset just past it."),
        member(
            c"pattern",
            ffi::Py_T_LONGLONG,
            offset_of!(Match, pattern),
            c"Its pattern's number.",
        ),
        member(c"label", ffi::Py_T_OBJECT_EX, offset_of!(Match, label), c"Its label, or None."),
        ffi::PyMemberDef::default(),
    ];
    let reduce = ffi::PyMethodDef {
        ml_name: c"__reduce__".as_ptr(),
        ml_meth: ffi::PyMethodDefPointer { PyCFunction: reduce },
        ml_flags: ffi::METH_NOARGS,
        ml_doc: null(),
    };
    let mut slots = [
        (ffi::Py_tp_doc, DOC.as_ptr() as *mut c_void),
        (ffi::Py_tp_members, members.leak().as_mut_ptr().cast()),
        (ffi::Py_tp_methods, vec![reduce, ffi::PyMethodDef::zeroed()].leak().as_mut_ptr().cast()),
        (ffi::Py_tp_new, construct as ffi::newfunc as _),
        (ffi::Py_tp_dealloc, destroy as ffi::destructor as _),
        (ffi::Py_tp_traverse, traverse as ffi::traverseproc as _),
        (ffi::Py_tp_repr, represent as ffi::reprfunc as _),
        (ffi::Py_tp_richcompare, compare as ffi::richcmpfunc as _),
        (ffi::Py_tp_hash, hash as ffi::hashfunc as _),
        (ffi::Py_tp_iter, iterate as ffi::getiterfunc as _),
        (0, null_mut()),
    ]
    .map(|(slot, pfunc)| ffi::PyType_Slot { slot, pfunc });
    let mut spec = ffi::PyType_Spec {
        name: c"acmatch.Match".as_ptr(),
        basicsize: size_of::<Match>() as c_int,
        itemsize: 0,
        flags: (ffi::Py_TPFLAGS_HAVE_GC | ffi::Py_TPFLAGS_IMMUTABLETYPE) as _,
        slots: slots.as_mut_ptr(),
    };
    // SAFETY: each slot has the type that it should, and what the class keeps of them lives for ever.
    let class = unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyType_FromSpec(&mut spec)) }?;
    Ok(class.cast_into()?.unbind())
}

/// Runs the body of a method, and raises what it fails with.
///
/// # Safety
/// `object` is a match, and the GIL is held. Python makes sure of both when it calls a slot.
unsafe fn method(
    object: *mut PyObject,
    body: impl for<'py> FnOnce(Python<'py>, &Match) -> PyResult<Object<'py>>,
) -> *mut PyObject {
    // SAFETY: the caller vouches for both.
    unsafe { Python::attach_unchecked(|py| returned(py, body(py, &*object.cast()))) }
}

fn returned(py: Python, result: PyResult<Object>) -> *mut PyObject {
    result.map_err(|error| error.restore(py)).map_or(null_mut(), Bound::into_ptr)
}

unsafe extern "C" fn construct(
    _: *mut ffi::PyTypeObject,
    arguments: *mut PyObject,
    keywords: *mut PyObject,
) -> *mut PyObject {
    /// Lets PyO3 parse the arguments.
    #[pyfunction(name = "Match", signature = (start, end, pattern, label = None))]
    fn make<'py>(
        py: Python<'py>,
        start: i64,
        end: i64,
        pattern: i64,
        label: Option<Object<'py>>,
    ) -> PyResult<Object<'py>> {
        new_match(py, (start, end, pattern), label)
    }
    // SAFETY: Python holds the GIL, and passes a tuple and a dict or null.
    unsafe {
        Python::attach_unchecked(|py| match wrap_pyfunction!(make, py) {
            Ok(make) => ffi::PyObject_Call(make.as_ptr(), arguments, keywords),
            Err(error) => returned(py, Err(error)),
        })
    }
}

unsafe extern "C" fn destroy(object: *mut PyObject) {
    // SAFETY: nothing refers to the match any more. It owns references to its label and its class.
    unsafe {
        let (label, class) = ((*object.cast::<Match>()).label, ffi::Py_TYPE(object));
        ffi::PyObject_GC_UnTrack(object.cast());
        ffi::PyObject_GC_Del(object.cast());
        ffi::Py_DECREF(label);
        ffi::Py_DECREF(class.cast());
    }
}

unsafe extern "C" fn traverse(
    object: *mut PyObject,
    visit: ffi::visitproc,
    context: *mut c_void,
) -> c_int {
    // SAFETY: the collector passes a match. Its class lives for ever, so it needs no visit.
    unsafe { visit((*object.cast::<Match>()).label, context) }
}

unsafe extern "C" fn represent(object: *mut PyObject) -> *mut PyObject {
    // SAFETY: this is a slot.
    unsafe {
        method(object, |py, found| {
            let (start, end, pattern) = found.numbers();
            let label = found.label(py).map(|label| label.repr()).transpose()?;
            let label = label.map_or(String::new(), |label| format!(", label={label}"));
            format!("Match(start={start}, end={end}, pattern={pattern}{label})")
                .into_bound_py_any(py)
        })
    }
}

unsafe extern "C" fn compare(
    object: *mut PyObject,
    other: *mut PyObject,
    operation: c_int,
) -> *mut PyObject {
    // SAFETY: this is a slot, and `other` is read only if it has the same class.
    unsafe {
        method(object, |py, found| match CompareOp::from_raw(operation) {
            Some(operation) if ffi::Py_TYPE(other) == ffi::Py_TYPE(object) => {
                let order = found.numbers().cmp(&(*other.cast::<Match>()).numbers());
                operation.matches(order).into_bound_py_any(py)
            }
            _ => Ok(py.NotImplemented().into_bound(py)),
        })
    }
}

unsafe extern "C" fn hash(object: *mut PyObject) -> ffi::Py_hash_t {
    // SAFETY: this is a slot. A tuple of numbers can be hashed, and is then given back.
    unsafe {
        let numbers = method(object, |py, found| found.numbers().into_bound_py_any(py));
        let hash = if numbers.is_null() { -1 } else { ffi::PyObject_Hash(numbers) };
        ffi::Py_XDECREF(numbers);
        hash
    }
}

unsafe extern "C" fn iterate(object: *mut PyObject) -> *mut PyObject {
    // SAFETY: this is a slot.
    unsafe {
        method(object, |py, found| Ok(found.numbers().into_pyobject(py)?.try_iter()?.into_any()))
    }
}

unsafe extern "C" fn reduce(object: *mut PyObject, _: *mut PyObject) -> *mut PyObject {
    // SAFETY: this is a method of the class.
    unsafe {
        method(object, |py, found| {
            let arguments = match found.label(py) {
                Some(label) => (found.start, found.end, found.pattern, label).into_pyobject(py)?,
                None => found.numbers().into_pyobject(py)?,
            };
            (match_class(py)?, arguments).into_bound_py_any(py)
        })
    }
}
