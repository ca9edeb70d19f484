//! Blocks of memory on Linux. Large ones sit on huge pages, which spares a walk most of its TLB
//! misses. They are mapped here, since advice on the host's heap would outlive the block.

use super::heap;
use std::alloc::Layout;
use std::ptr::{self, NonNull};

const HUGE_PAGE: usize = 2 << 20;

/// # Safety
/// The size is not zero.
pub unsafe fn allocate(layout: Layout, zeroed: bool) -> Option<NonNull<u8>> {
    let size = layout.size();
    if size < HUGE_PAGE {
        // SAFETY: the caller vouches for the size.
        return unsafe { heap::allocate(layout, zeroed) };
    }
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let private = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: the mapping is new, and only its own ends are cut off, to leave an aligned block.
    // The advice changes no contents, and refusal is harmless.
    unsafe {
        let len = size.next_multiple_of(libc::sysconf(libc::_SC_PAGESIZE) as usize);
        let wide = libc::mmap(ptr::null_mut(), len + HUGE_PAGE, access, private, -1, 0);
        if wide == libc::MAP_FAILED {
            return None;
        }
        let before = wide.addr().next_multiple_of(HUGE_PAGE) - wide.addr();
        let start = wide.byte_add(before);
        if before > 0 {
            libc::munmap(wide, before);
        }
        libc::munmap(start.byte_add(len), HUGE_PAGE - before);
        libc::madvise(start, size, libc::MADV_HUGEPAGE);
        NonNull::new(start.cast())
    }
}

/// # Safety
/// `allocate` gave `start` for this layout, and nothing uses the block any more.
pub unsafe fn free(start: NonNull<u8>, layout: Layout) {
    // SAFETY: the caller vouches for the block, and its size tells where it came from.
    unsafe {
        if layout.size() < HUGE_PAGE {
            heap::free(start, layout);
        } else {
            libc::munmap(start.as_ptr().cast(), layout.size());
        }
    }
}
