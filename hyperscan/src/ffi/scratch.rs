//! Scratch space. Any scratch suits any database, so these calls mostly check their arguments.

use super::allocator::{Allocator, SCRATCHES};
use super::database::{DatabaseHandle, database_at};
use super::handle::{Claim, Exclusive, Handle, Kind};
use super::{Out, Status, answer, guard};
use crate::error::{Error, Result};
use crate::reporting::Scratch;

/// `hs_scratch_t`.
pub type ScratchHandle = Handle<Exclusive<Scratch>>;

impl Kind for Exclusive<Scratch> {
    const ALLOCATOR: &'static Allocator = &SCRATCHES;
}

/// # Safety
/// `handle` keeps to the contract for `'a`.
#[inline]
pub unsafe fn claim_scratch<'a>(handle: *const ScratchHandle) -> Result<Claim<'a, Scratch>> {
    // SAFETY: the caller's promise.
    unsafe { Handle::get(handle)?.claim() }.ok_or(Error::ScratchInUse)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_alloc_scratch(
    database: *const DatabaseHandle,
    scratch: Option<&mut *mut ScratchHandle>,
) -> Status {
    guard(|| {
        let scratch = scratch.ok_or(Error::Invalid)?;
        // SAFETY: the contract.
        unsafe { database_at(database) }?;
        if scratch.is_null() {
            *scratch = Handle::allocate(Exclusive::default())?;
        }
        // SAFETY: the contract.
        unsafe { claim_scratch(*scratch) }.map(drop)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_clone_scratch(
    original: *const ScratchHandle,
    clone: Out<*mut ScratchHandle>,
) -> Status {
    answer(clone, || {
        // SAFETY: the contract.
        unsafe { Handle::get(original) }.and_then(|_| Handle::allocate(Exclusive::default()))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_scratch_size(handle: *const ScratchHandle, size: Out<usize>) -> Status {
    answer(size, || {
        // SAFETY: the contract.
        let scratch = unsafe { Handle::get(handle)?.peek() };
        Ok(size_of::<ScratchHandle>() + scratch.map_or(0, Scratch::memory_usage))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_free_scratch(handle: *mut ScratchHandle) -> Status {
    guard(|| {
        if !handle.is_null() {
            // SAFETY: by the contract this is its last use, and the claim shows that it is idle.
            unsafe {
                drop(claim_scratch(handle)?);
                drop(Handle::release(handle));
            }
        }
        Ok(())
    })
}
