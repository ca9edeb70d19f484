//! A flat array that is either owned or a view of a loaded file.

use super::budget::Account;
use super::{Arc, Image};
use crate::error::{Error, Result};
use crate::system::blocks;
use bytemuck::Pod;
use std::alloc::Layout;
use std::ops::{Deref, DerefMut, Range};
use std::ptr::NonNull;
use std::slice;
use triomphe::ArcUnion;

const CACHE_LINE: usize = 64;

/// Like a `Vec` of plain data that starts on a cache line unless it is tiny, and on huge pages if it
/// is large. A view becomes owned when it grows.
pub struct Table<T: Pod> {
    start: NonNull<T>,
    len: usize,
    /// Zero unless the table owns an allocation.
    capacity: usize,
    /// The file that it views, or the account that it has paid its capacity from.
    source: Option<ArcUnion<Image, Account>>,
}

// SAFETY: a table owns its items or shares immutable ones, and they are plain data.
unsafe impl<T: Pod> Send for Table<T> {}
// SAFETY: as above.
unsafe impl<T: Pod> Sync for Table<T> {}

impl<T: Pod> Default for Table<T> {
    fn default() -> Self {
        Self { start: NonNull::dangling(), len: 0, capacity: 0, source: None }
    }
}

impl<T: Pod> Table<T> {
    pub fn zeroed(len: usize) -> Result<Self> {
        Self::allocate(len, true, None)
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
        let source = Some(ArcUnion::from_first(image.clone()));
        Some(Self { start, len: items.len(), capacity: 0, source })
    }

    pub fn with_capacity(capacity: usize) -> Result<Self> {
        Self::allocate(capacity, false, None)
    }

    /// A table that is either empty or full of zeros.
    pub(super) fn allocate(
        capacity: usize,
        zeroed: bool,
        account: Option<Arc<Account>>,
    ) -> Result<Self> {
        let layout = Self::layout(capacity)?;
        let mut start = NonNull::dangling();
        if layout.size() > 0 {
            account.iter().try_for_each(|account| account.spend(layout.size()))?;
            // SAFETY: the size is not zero.
            let Some(block) = (unsafe { blocks::allocate(layout, zeroed) }) else {
                account.inspect(|account| account.refund(layout.size()));
                return Err(Error::OutOfMemory);
            };
            start = block.cast();
        }
        let len = if zeroed { capacity } else { 0 };
        Ok(Self { start, len, capacity, source: account.map(ArcUnion::from_second) })
    }

    /// With 32 bits, no table can have 2 GiB.
    fn layout(capacity: usize) -> Result<Layout> {
        let size = capacity.saturating_mul(size_of::<T>());
        // A tiny table would pay more for a line of its own than it holds.
        let align = if size < 4 * CACHE_LINE { align_of::<u64>() } else { CACHE_LINE };
        Layout::from_size_align(size, align.max(align_of::<T>())).map_err(|_| Error::TooLarge)
    }

    fn account(&self) -> Option<Arc<Account>> {
        Some(self.source.as_ref()?.as_second()?.clone_arc())
    }

    /// The bytes that dropping it frees, but does not give back to `account`.
    pub(super) fn bytes_not_paid_from(&self, account: Option<&Arc<Account>>) -> usize {
        let is_paid = self.account().zip(account).is_some_and(|(own, it)| Arc::ptr_eq(&own, it));
        if is_paid { 0 } else { self.capacity * size_of::<T>() }
    }

    /// Makes the table owned, with room for `more` items.
    #[inline]
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        if self.len.saturating_add(more) > self.capacity { self.reallocate(more) } else { Ok(()) }
    }

    #[cold]
    fn reallocate(&mut self, more: usize) -> Result<()> {
        let needed = self.len.saturating_add(more);
        let doubled = Some(2 * self.capacity).filter(|&doubled| Self::layout(doubled).is_ok());
        let mut larger = Self::allocate(needed.max(doubled.unwrap_or(0)), false, self.account())?;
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
        !self.source.as_ref().is_some_and(ArcUnion::is_first) && self.capacity == self.len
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
        if let Ok(layout) = Self::layout(self.capacity)
            && layout.size() > 0
        {
            // SAFETY: `allocate` got `start` for this layout.
            unsafe { blocks::free(self.start.cast(), layout) };
            self.account().inspect(|account| account.refund(layout.size()));
        }
    }
}
