//! Vectors and objects that raise `MemoryError`, where Rust would abort and PyO3 would panic.

use crate::error::Result;
use crate::signals::Steps;
use pyo3::ffi;
use pyo3::prelude::*;
use std::ffi::c_int;

pub type Object<'py> = Bound<'py, PyAny>;

pub trait TryGrow<T> {
    fn try_push(&mut self, item: T) -> Result<()>;
    fn try_extend(&mut self, items: &[T]) -> Result<()>;
}

impl<T: Clone> TryGrow<T> for Vec<T> {
    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        if self.len() == self.capacity() {
            self.try_reserve(1)?;
        }
        self.push(item);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, items: &[T]) -> Result<()> {
        if items.len() > self.capacity() - self.len() {
            self.try_reserve(items.len())?;
        }
        self.extend_from_slice(items);
        Ok(())
    }
}

/// An empty vector with room for `count` items, which are about to be written.
pub fn with_room<T>(count: usize) -> Result<Vec<T>> {
    let mut all = Vec::new();
    all.try_reserve_exact(count)?;
    #[cfg(target_os = "linux")]
    ask_for_huge_pages(all.spare_capacity_mut());
    Ok(all)
}

/// With small pages, the faults take a quarter of the time of rewriting a column.
#[cfg(target_os = "linux")]
fn ask_for_huge_pages<T>(room: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = room.as_mut_ptr().cast::<u8>();
    let skipped = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
    let len = size_of_val(room).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the pages lie within `room`, the advice changes no contents, and refusal is harmless.
        unsafe { libc::madvise(start.add(skipped).cast(), len, libc::MADV_HUGEPAGE) };
    }
}

pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut all = with_room(items.len())?;
    all.extend(items);
    Ok(all)
}

pub fn repeat<T: Clone>(item: T, count: usize) -> Result<Vec<T>> {
    collect(std::iter::repeat_n(item, count))
}

/// A list of what `make` makes of each item.
#[inline]
pub fn list<'py, T>(
    py: Python<'py>,
    items: &[T],
    make: impl FnMut(&T) -> Result<Object<'py>>,
) -> Result<Object<'py>> {
    filled(py, items, make, ffi::PyList_New, ffi::PyList_SetItem, true)
}

/// Like [`list`]. Unless it `may_be_in_a_cycle`, the garbage collector never visits it.
#[inline]
pub fn tuple<'py, T>(
    py: Python<'py>,
    items: &[T],
    may_be_in_a_cycle: bool,
    make: impl FnMut(&T) -> Result<Object<'py>>,
) -> Result<Object<'py>> {
    filled(py, items, make, ffi::PyTuple_New, ffi::PyTuple_SetItem, may_be_in_a_cycle)
}

#[inline]
fn filled<'py, T>(
    py: Python<'py>,
    items: &[T],
    mut make: impl FnMut(&T) -> Result<Object<'py>>,
    new: unsafe extern "C" fn(isize) -> *mut ffi::PyObject,
    set: unsafe extern "C" fn(*mut ffi::PyObject, isize, *mut ffi::PyObject) -> c_int,
    is_tracked: bool,
) -> Result<Object<'py>> {
    // SAFETY: `new` returns a new reference, or null with an exception set.
    let sequence = unsafe { Bound::from_owned_ptr_or_err(py, new(items.len() as isize)) }?;
    if items.is_empty() {
        return Ok(sequence);
    }
    let mut steps = Steps::default();
    // SAFETY: the collector, which `make` may start, is kept from the sequence while it has empty
    // slots. Nothing else has it, each slot exists, and `set` takes over the reference.
    unsafe {
        ffi::PyObject_GC_UnTrack(sequence.as_ptr().cast());
        for (index, item) in items.iter().enumerate() {
            steps.take(1)?;
            set(sequence.as_ptr(), index as isize, make(item)?.into_ptr());
        }
        if is_tracked {
            ffi::PyObject_GC_Track(sequence.as_ptr().cast());
        }
    }
    Ok(sequence)
}
