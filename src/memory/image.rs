//! The bytes of a saved automaton, which loaded tables point into.

use super::Table;
use crate::error::{Error, Result};
use std::fs::File;
use std::ops::Deref;
use std::os::fd::AsRawFd;
use std::{io, ptr, slice};

pub enum Image {
    Copied(Table<u8>),
    Mapped(Mapping),
}

impl Deref for Image {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Copied(bytes) => bytes,
            // SAFETY: the mapping is readable until it is dropped, and its maker vouched that the
            // file does not change.
            Self::Mapped(mapping) => unsafe {
                slice::from_raw_parts(mapping.start.cast(), mapping.len)
            },
        }
    }
}

/// A file mapped read-only, so that processes share its pages.
pub struct Mapping {
    start: *mut libc::c_void,
    len: usize,
}

// SAFETY: the pages are never written, and belong to no thread.
unsafe impl Send for Mapping {}
// SAFETY: as above.
unsafe impl Sync for Mapping {}

impl Mapping {
    /// # Safety
    /// The file must have `len` bytes, and must not be changed while it is mapped.
    pub unsafe fn new(file: &File, len: usize) -> Result<Self> {
        // SAFETY: the system chooses the address, so no existing memory is affected.
        let start = unsafe {
            libc::mmap(ptr::null_mut(), len, libc::PROT_READ, libc::MAP_SHARED, file.as_raw_fd(), 0)
        };
        if start == libc::MAP_FAILED {
            return Err(match io::Error::last_os_error().into() {
                Error::Io(libc::ENOMEM) => Error::OutOfMemory,
                other => other,
            });
        }
        Ok(Self { start, len })
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is the range that `new` mapped, and nothing borrows it any more.
        unsafe { libc::munmap(self.start, self.len) };
    }
}
