//! Saving and loading.

use super::arguments::{bytes, copy, create, items_mut, present};
use super::automaton::acmatch_automaton;
use super::status::{ACMATCH_ERROR_BUFFER_TOO_SMALL, Outcome, Refusal, acmatch_status, guard};
use crate::{Automaton, Error, system};
use std::ffi::{CStr, c_char, c_void};
use std::mem::MaybeUninit;
use std::path::Path;

/// # Safety
/// `path` is null, or a C string that nothing changes during `'a`.
unsafe fn checked_path<'a>(path: *const c_char) -> Outcome<&'a Path> {
    // SAFETY: the caller vouches for the string.
    let path = present((!path.is_null()).then(|| unsafe { CStr::from_ptr(path) }))?;
    Ok(system::path_from_c(path).map_err(Error::from)?)
}

/// Writes a built automaton to `path`, with its flags, ignored characters, patterns, values, options
/// and numbers. A crash or a full disk leaves the old file whole. Every later release can load it,
/// on any platform. A pipe, a device, or a descriptor such as /dev/stdout is written directly.
/// On Windows, paths are UTF-8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_save(
    a: Option<&acmatch_automaton>,
    path: *const c_char,
) -> acmatch_status {
    // SAFETY: the caller vouches for the string.
    guard(|| Ok(present(a)?.0.save(unsafe { checked_path(path) }?)?))
}

/// Reads and checks a saved automaton. It is built and ready, and can be edited like any other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_load(
    path: *const c_char,
    out: Option<&mut MaybeUninit<*mut acmatch_automaton>>,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the string.
        create(out, || Ok(acmatch_automaton(Automaton::load(unsafe { checked_path(path) }?)?)))
    })
}

/// Like acmatch_load, but the tables stay in the file, and processes share them. The file must not
/// be changed in place, or cut, while the automaton or any of its streams lives. Replacing it, as
/// acmatch_save does, is safe. A pipe or a device cannot be mapped, so it is read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_load_mapped(
    path: *const c_char,
    out: Option<&mut MaybeUninit<*mut acmatch_automaton>>,
) -> acmatch_status {
    guard(|| {
        create(out, || {
            // SAFETY: the caller vouches for the string, and that the file will not change.
            Ok(acmatch_automaton(unsafe { Automaton::load_mapped(checked_path(path)?) }?))
        })
    })
}

/// Sets `*size` to the length of what acmatch_save would write, and writes that to `out`. With
/// `capacity` 0 it only measures; any other that is too small gives ACMATCH_ERROR_BUFFER_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_save_memory(
    a: Option<&acmatch_automaton>,
    out: *mut c_void,
    capacity: usize,
    size: Option<&mut MaybeUninit<usize>>,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the buffer.
        let (a, mut room) = (present(a)?.0.merged()?, unsafe {
            items_mut(out.cast::<MaybeUninit<u8>>(), capacity)
        }?);
        match *present(size)?.write(a.saved_len()?) {
            _ if capacity == 0 => Ok(()),
            size if size > capacity => Err(Refusal::Status(ACMATCH_ERROR_BUFFER_TOO_SMALL)),
            _ => Ok(a.write(&mut |data| {
                if let Some(slots) = room.split_off_mut(..data.len()) {
                    copy(slots, data);
                }
                Ok(())
            })?),
        }
    })
}

/// Like acmatch_load, from exactly the `len` bytes that were saved, at any alignment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_load_memory(
    data: *const c_void,
    len: usize,
    out: Option<&mut MaybeUninit<*mut acmatch_automaton>>,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the buffer.
        create(out, || Ok(acmatch_automaton(Automaton::from_bytes(unsafe { bytes(data, len) }?)?)))
    })
}
