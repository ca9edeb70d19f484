//! Turns the pointers of C into references, and makes and frees handles.

use super::status::{
    ACMATCH_ERROR_BUSY, ACMATCH_ERROR_INVALID_LENGTH, ACMATCH_ERROR_NULL, Outcome, Refusal,
};
use crate::error::Error;
use crate::memory::Table;
use crate::system::uncancelled;
use arrayvec::ArrayVec;
use std::alloc::{self, Layout};
use std::cell::{RefCell, RefMut};
use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;
use std::ops::{ControlFlow, Deref};
use std::ptr::{self, NonNull};

#[inline]
pub(super) fn present<T>(argument: Option<T>) -> Outcome<T> {
    argument.ok_or(Refusal::Status(ACMATCH_ERROR_NULL))
}

/// A place for a result, which C need not have initialised.
pub(super) type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

#[inline]
fn checked_slice<T>(start: *mut T, len: usize) -> Outcome<NonNull<[T]>> {
    let start = if len == 0 { NonNull::dangling() } else { present(NonNull::new(start))? };
    Layout::array::<T>(len).map_err(|_| Refusal::Status(ACMATCH_ERROR_INVALID_LENGTH))?;
    Ok(NonNull::slice_from_raw_parts(start, len))
}

/// # Safety
/// `start` is null, or points to `len` items that nothing changes during `'a`.
#[inline]
pub(super) unsafe fn items<'a, T>(start: *const T, len: usize) -> Outcome<&'a [T]> {
    // SAFETY: the caller vouches for the items.
    Ok(unsafe { checked_slice(start.cast_mut(), len)?.as_ref() })
}

/// # Safety
/// As for `items`.
#[inline]
pub(super) unsafe fn bytes<'a>(start: *const c_void, len: usize) -> Outcome<&'a [u8]> {
    // SAFETY: the caller vouches for the bytes.
    unsafe { items(start.cast(), len) }
}

/// # Safety
/// `start` is null, or points to `len` items that nothing else uses during `'a`.
#[inline]
pub(super) unsafe fn items_mut<'a, T>(start: *mut T, len: usize) -> Outcome<&'a mut [T]> {
    // SAFETY: the caller vouches for the items.
    Ok(unsafe { checked_slice(start, len)?.as_mut() })
}

/// Bytes that stay where they are while an automaton is edited.
pub(super) enum Detached<'a> {
    Short(ArrayVec<u8, 64>),
    Long(Table<u8>),
    Foreign(&'a [u8]),
}

/// `bytes` may be an automaton's own, from `acmatch_pattern`, which inserting can move. They are
/// copied unless they are more than all that it `held`.
#[inline]
pub(super) fn detached(bytes: &[u8], held: usize) -> Outcome<Detached<'_>> {
    Ok(match ArrayVec::try_from(bytes) {
        Ok(copy) => Detached::Short(copy),
        Err(_) if bytes.len() <= held => Detached::Long(Table::copy_of(bytes)?),
        Err(_) => Detached::Foreign(bytes),
    })
}

impl Deref for Detached<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Short(bytes) => bytes,
            Self::Long(bytes) => bytes,
            Self::Foreign(bytes) => bytes,
        }
    }
}

/// Writes as many of `results` as fit, and counts them all.
pub(super) fn fill<T>(room: &mut [MaybeUninit<T>], results: impl Iterator<Item = T>) -> usize {
    let mut slots = room.iter_mut();
    results.map(|result| slots.next().map(|slot| slot.write(result))).count()
}

/// Writes `results` to as many `slots`.
#[inline]
pub(super) fn copy<T: Copy>(slots: &mut [MaybeUninit<T>], results: &[T]) {
    for (slot, &result) in slots.iter_mut().zip(results) {
        slot.write(result);
    }
}

/// Runs a callback of the caller's, and tells what its return value asks for.
#[inline]
pub(super) fn answer(callback: impl FnOnce() -> c_int) -> ControlFlow<()> {
    if uncancelled(callback) == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

/// Sets `out` to a new handle, or to null if there is none.
pub(super) fn create<T>(out: Out<*mut T>, make: impl FnOnce() -> Outcome<T>) -> Outcome {
    let out = present(out)?.write(ptr::null_mut());
    let value = make()?;
    // SAFETY: no handle is empty. `Box::new` would abort where this returns null.
    let handle =
        NonNull::new(unsafe { alloc::alloc(Layout::new::<T>()) }).ok_or(Error::OutOfMemory)?.cast();
    // SAFETY: it was just allocated for a `T`, in the way that lets a `Box` free it.
    unsafe { handle.write(value) };
    *out = handle.as_ptr();
    Ok(())
}

/// Takes a handle that a callback could come back to.
pub(super) fn enter<T>(handle: &RefCell<T>) -> Outcome<RefMut<'_, T>> {
    handle.try_borrow_mut().map_err(|_| Refusal::Status(ACMATCH_ERROR_BUSY))
}
