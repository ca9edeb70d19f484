//! The callback, and the searches that take a whole text.

use super::database::{DatabaseHandle, database_for};
use super::scratch::{ScratchHandle, claim_scratch};
use super::{Status, bytes_at, guard};
use crate::database::Mode;
use crate::error::{Error, Result, ensure};
use crate::reporting::OnMatch;
use crate::stream::Stream;
use std::ffi::{c_char, c_int, c_uint, c_ulonglong, c_void};
use std::ops::ControlFlow;

/// `match_event_handler`.
pub type Callback =
    Option<unsafe extern "C" fn(c_uint, c_ulonglong, c_ulonglong, c_uint, *mut c_void) -> c_int>;

/// # Safety
/// `callback` may be called with `context` while the result lives.
#[inline]
pub unsafe fn calling(callback: Callback, context: *mut c_void) -> impl OnMatch + Copy {
    move |id, start, end| {
        // SAFETY: the promise of `calling`.
        match callback.map(|callback| unsafe { callback(id, start, end, 0, context) }) {
            None | Some(0) => ControlFlow::Continue(()),
            Some(_) => ControlFlow::Break(()),
        }
    }
}

#[inline]
pub fn unless_stopped(flow: ControlFlow<()>) -> Result {
    ensure(flow.is_continue(), Error::Terminated)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_scan(
    database: *const DatabaseHandle,
    data: *const c_char,
    length: c_uint,
    _flags: c_uint,
    scratch: *mut ScratchHandle,
    callback: Callback,
    context: *mut c_void,
) -> Status {
    // SAFETY: the contract.
    guard(|| unsafe {
        let text = bytes_at(data, length as usize)?;
        let database = database_for(Mode::Block, database)?;
        let scratch = &mut *claim_scratch(scratch)?;
        unless_stopped(database.scan(text, scratch, calling(callback, context))?)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_scan_vector(
    database: *const DatabaseHandle,
    data: *const *const c_char,
    lengths: *const c_uint,
    count: c_uint,
    _flags: c_uint,
    scratch: *mut ScratchHandle,
    callback: Callback,
    context: *mut c_void,
) -> Status {
    // SAFETY: the contract, by which both arrays have `count` elements.
    guard(|| unsafe {
        ensure(!data.is_null() && !lengths.is_null(), Error::Invalid)?;
        let database = database_for(Mode::Vectored, database)?;
        let scratch = &mut *claim_scratch(scratch)?;
        let on_match = calling(callback, context);
        let mut stream = Stream::open(database)?;
        for index in 0..count as usize {
            let chunk = bytes_at(*data.add(index), *lengths.add(index) as usize)?;
            unless_stopped(stream.feed(chunk, scratch, on_match)?)?;
        }
        unless_stopped(stream.finish(scratch, on_match)?)
    })
}
