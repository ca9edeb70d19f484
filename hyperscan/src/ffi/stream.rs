//! The calls on streams.

use super::allocator::{Allocator, STREAMS};
use super::database::{DatabaseHandle, database_for};
use super::handle::{Claim, Exclusive, Handle, Kind};
use super::scan::{Callback, calling, unless_stopped};
use super::scratch::{ScratchHandle, claim_scratch};
use super::{Out, Status, answer, bytes_at, guard};
use crate::database::Mode;
use crate::error::{Error, Result, ensure};
use crate::stream::Stream;
use std::ffi::{c_char, c_uint, c_void};

/// `hs_stream_t`. By the contract, its database outlives it.
type StreamHandle = Handle<Exclusive<Stream<'static>>>;

impl Kind for Exclusive<Stream<'static>> {
    const ALLOCATOR: &'static Allocator = &STREAMS;
}

/// # Safety
/// `handle` keeps to the contract for `'a`.
unsafe fn claim_stream<'a>(handle: *const StreamHandle) -> Result<Claim<'a, Stream<'static>>> {
    // SAFETY: the caller's promise.
    unsafe { Handle::get(handle)?.claim() }.ok_or(Error::Invalid)
}

/// # Safety
/// `handle` keeps to the contract.
unsafe fn copy_of(handle: *const StreamHandle) -> Result<Stream<'static>> {
    // SAFETY: the caller's promise.
    unsafe { Handle::get(handle)?.peek() }.ok_or(Error::Invalid)?.try_clone()
}

/// Reports the matches at the end of the text. With no callback, it needs no scratch.
///
/// # Safety
/// The arguments keep to the contract.
unsafe fn finish(
    stream: &mut Stream,
    scratch: *mut ScratchHandle,
    callback: Callback,
    context: *mut c_void,
) -> Result {
    if callback.is_none() {
        return Ok(());
    }
    // SAFETY: the caller's promise.
    let (mut scratch, on_match) = unsafe { (claim_scratch(scratch)?, calling(callback, context)) };
    // Hyperscan returns success here even if the callback stops.
    stream.finish(&mut scratch, on_match).map(drop)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_open_stream(
    database: *const DatabaseHandle,
    _flags: c_uint,
    handle: Out<*mut StreamHandle>,
) -> Status {
    answer(handle, || {
        // SAFETY: the contract.
        let database = unsafe { database_for(Mode::Stream, database) }?;
        Handle::allocate(Exclusive::new(Stream::open(database)?))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_stream_size(database: *const DatabaseHandle, size: Out<usize>) -> Status {
    answer(size, || {
        // SAFETY: the contract.
        let database = unsafe { database_for(Mode::Stream, database) }?;
        Ok(size_of::<StreamHandle>() + Stream::open(database)?.memory_usage())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_scan_stream(
    handle: *mut StreamHandle,
    data: *const c_char,
    length: c_uint,
    _flags: c_uint,
    scratch: *mut ScratchHandle,
    callback: Callback,
    context: *mut c_void,
) -> Status {
    // SAFETY: the contract.
    guard(|| unsafe {
        let chunk = bytes_at(data, length as usize)?;
        let scratch = &mut *claim_scratch(scratch)?;
        unless_stopped(claim_stream(handle)?.feed(chunk, scratch, calling(callback, context))?)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_close_stream(
    handle: *mut StreamHandle,
    scratch: *mut ScratchHandle,
    callback: Callback,
    context: *mut c_void,
) -> Status {
    // SAFETY: the contract, by which this is the stream's last use.
    guard(|| unsafe {
        finish(&mut *claim_stream(handle)?, scratch, callback, context)?;
        drop(Handle::release(handle));
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_reset_stream(
    handle: *mut StreamHandle,
    _flags: c_uint,
    scratch: *mut ScratchHandle,
    callback: Callback,
    context: *mut c_void,
) -> Status {
    // SAFETY: the contract.
    guard(|| unsafe {
        let stream = &mut *claim_stream(handle)?;
        finish(stream, scratch, callback, context).map(|()| stream.reset())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_copy_stream(
    copy: Out<*mut StreamHandle>,
    original: *const StreamHandle,
) -> Status {
    // SAFETY: the contract.
    answer(copy, || Handle::allocate(Exclusive::new(unsafe { copy_of(original) }?)))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_reset_and_copy_stream(
    handle: *mut StreamHandle,
    original: *const StreamHandle,
    scratch: *mut ScratchHandle,
    callback: Callback,
    context: *mut c_void,
) -> Status {
    // SAFETY: the contract.
    guard(|| unsafe {
        // The claim comes first, so that copying a stream onto itself is refused.
        let stream = &mut *claim_stream(handle)?;
        let copy = copy_of(original)?;
        ensure(stream.shares_database_with(&copy), Error::Invalid)?;
        finish(stream, scratch, callback, context).map(|()| *stream = copy)
    })
}

// An acmatch stream cannot be written out as bytes. These three are here so that a program which
// names them still loads.

#[unsafe(no_mangle)]
extern "C" fn hs_compress_stream(
    _handle: *const StreamHandle,
    _buffer: *mut c_char,
    _room: usize,
    used: Out<usize>,
) -> Status {
    answer(used, || Err(Error::Invalid))
}

#[unsafe(no_mangle)]
extern "C" fn hs_expand_stream(
    _database: *const DatabaseHandle,
    handle: Out<*mut StreamHandle>,
    _buffer: *const c_char,
    _length: usize,
) -> Status {
    answer(handle, || Err(Error::Invalid))
}

#[unsafe(no_mangle)]
extern "C" fn hs_reset_and_expand_stream(
    _handle: *mut StreamHandle,
    _buffer: *const c_char,
    _length: usize,
    _scratch: *mut ScratchHandle,
    _callback: Callback,
    _context: *mut c_void,
) -> Status {
    Error::Invalid as Status
}
