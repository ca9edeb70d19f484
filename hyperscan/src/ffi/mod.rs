//! Every `extern "C"` function: checks, then a call of the safe modules.
//!
//! All rely on the rules of `include/hs/hs.h`, which the safety comments call *the contract*:
//! a pointer is NULL or points to what its type says, for the length given with it; a scratch or a
//! stream has one user at a time; and a database outlives its searches and streams.

mod allocator;
mod compile;
mod compile_error;
mod database;
mod handle;
mod platform;
mod scan;
mod scratch;
mod stream;

use crate::error::{Error, Result, ensure};
use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// `hs_error_t`.
type Status = c_int;

/// An argument that the call writes to. It is `None` if the caller passed NULL.
type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

#[inline]
fn guard(call: impl FnOnce() -> Result) -> Status {
    match catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(())) => 0,
        Ok(Err(error)) => error as Status,
        Err(_) => Error::Unknown as Status,
    }
}

/// Runs a call with one result, which is NULL or 0 after a failure.
fn answer<T: Default>(out: Out<T>, call: impl FnOnce() -> Result<T>) -> Status {
    guard(|| {
        let out = out.ok_or(Error::Invalid)?.write(T::default());
        *out = call()?;
        Ok(())
    })
}

/// Like Hyperscan, it refuses NULL even with no length.
///
/// # Safety
/// `data` is NULL, or has `len` bytes that stay as they are for `'a`.
#[inline]
unsafe fn bytes_at<'a>(data: *const c_char, len: usize) -> Result<&'a [u8]> {
    ensure(!data.is_null() && isize::try_from(len).is_ok(), Error::Invalid)?;
    // SAFETY: the caller's promise, and the check above.
    Ok(unsafe { std::slice::from_raw_parts(data.cast(), len) })
}
