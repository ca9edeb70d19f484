//! Blocks of memory from the host's allocator.

use std::alloc::{self, Layout};
use std::ptr::NonNull;

/// # Safety
/// The size is not zero.
pub unsafe fn allocate(layout: Layout, zeroed: bool) -> Option<NonNull<u8>> {
    // SAFETY: the caller vouches for the size.
    NonNull::new(unsafe { if zeroed { alloc::alloc_zeroed(layout) } else { alloc::alloc(layout) } })
}

/// # Safety
/// `allocate` gave `start` for this layout, and nothing uses the block any more.
pub unsafe fn free(start: NonNull<u8>, layout: Layout) {
    // SAFETY: the caller vouches for the block.
    unsafe { alloc::dealloc(start.as_ptr(), layout) };
}
