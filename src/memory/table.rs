//! A flat array that is either owned or a view of a loaded file.

use super::{Arc, Image};
use crate::error::{Error, Result};
use bytemuck::Pod;
use std::alloc::{self, Layout};
use std::ops::{Deref, DerefMut, Range};
use std::ptr::NonNull;
use std::slice;

const CACHE_LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;

/// Like a `Vec` of plain data, but large ones sit on huge pages, which spares a walk most of its
/// TLB misses. A view becomes owned when it grows.
pub struct Table<T: Pod> {
    start: NonNull<T>,
    len: usize,
    /// Zero unless the table owns an allocation.
    capacity: usize,
    image: Option<Arc<Image>>,
}

// SAFETY: a table owns its items or shares immutable ones, and they are plain data.
unsafe impl<T: Pod> Send for Table<T> {}
// SAFETY: as above.
unsafe impl<T: Pod> Sync for Table<T> {}

impl<T: Pod> Default for Table<T> {
    fn default() -> Self {
        Self { start: NonNull::dangling(), len: 0, capacity: 0, image: None }
    }
}

impl<T: Pod> Table<T> {
    pub fn zeroed(len: usize) -> Result<Self> {
        let mut table = Self::with_capacity(len)?;
        // SAFETY: there is room for `len` items, and zero is a valid value of plain data.
        unsafe { table.start.write_bytes(0, len) };
        table.len = len;
        Ok(table)
    }

    pub fn copy_of(items: &[T]) -> Result<Self> {
        let mut table = Self::with_capacity(items.len())?;
        table.extend(items)?;
        Ok(table)
    }

    /// The items that fill `bytes` of `image`, if that range exists and suits their type.
    pub fn view(image: &Arc<Image>, bytes: Range<usize>) -> Option<Self> {
        let items: &[T] = bytemuck::try_cast_slice(image.get(bytes)?).ok()?;
        let start = NonNull::from(items).cast();
        Some(Self { start, len: items.len(), capacity: 0, image: Some(image.clone()) })
    }

    pub fn with_capacity(capacity: usize) -> Result<Self> {
        let layout = Self::layout(capacity)?;
        if layout.size() == 0 {
            return Ok(Self::default());
        }
        // SAFETY: the size is not zero.
        let start = NonNull::new(unsafe { alloc::alloc(layout) }).ok_or(Error::OutOfMemory)?;
        #[cfg(target_os = "linux")]
        if layout.align() == HUGE_PAGE {
            // SAFETY: the range is ours, and this advice changes no contents. Refusal is harmless.
            unsafe { libc::madvise(start.as_ptr().cast(), layout.size(), libc::MADV_HUGEPAGE) };
        }
        Ok(Self { start: start.cast(), len: 0, capacity, image: None })
    }

    fn layout(capacity: usize) -> Result<Layout> {
        let size = capacity.saturating_mul(size_of::<T>());
        let align = if size >= HUGE_PAGE { HUGE_PAGE } else { CACHE_LINE };
        Layout::from_size_align(size, align).map_err(|_| Error::OutOfMemory)
    }

    /// Makes the table owned, with room for `more` items.
    #[inline]
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        if self.len + more > self.capacity { self.reallocate(more) } else { Ok(()) }
    }

    #[cold]
    fn reallocate(&mut self, more: usize) -> Result<()> {
        let mut larger = Self::with_capacity((self.len + more).max(2 * self.capacity))?;
        larger.extend(self)?;
        *self = larger;
        Ok(())
    }

    #[inline]
    pub fn extend(&mut self, items: &[T]) -> Result<()> {
        self.reserve(items.len())?;
        // SAFETY: there is room past `len`, and `items` cannot borrow from `self`.
        unsafe {
            self.start
                .add(self.len)
                .copy_from_nonoverlapping(NonNull::from(items).cast(), items.len())
        };
        self.len += items.len();
        Ok(())
    }

    /// Whether the table holds only its items: no spare room, and no whole file to view them in.
    pub fn is_tight(&self) -> bool {
        self.image.is_none() && self.capacity == self.len
    }

    pub fn memory_usage(&self) -> usize {
        self.capacity.max(self.len) * size_of::<T>()
    }
}

impl<T: Pod> Deref for Table<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the first `len` items are initialised, and live as long as the table.
        unsafe { slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<T: Pod> DerefMut for Table<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        assert!(self.len <= self.capacity, "a view is read-only");
        // SAFETY: as for `deref`, and the items are ours alone.
        unsafe { slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl<T: Pod> Drop for Table<T> {
    fn drop(&mut self) {
        if let (None, Ok(layout)) = (&self.image, Self::layout(self.capacity))
            && layout.size() > 0
        {
            // SAFETY: `with_capacity` allocated `start` with this layout.
            unsafe { alloc::dealloc(self.start.as_ptr().cast(), layout) };
        }
    }
}
