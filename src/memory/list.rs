//! Work space that starts on the stack, so that searching a short text allocates nothing.

use super::TryGrow;
use crate::error::Result;
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::slice;

/// Stack space for a [`List`]. It is not cleared, which would cost as much as a short search.
#[inline(always)]
pub fn room<T, const N: usize>() -> [MaybeUninit<T>; N] {
    [const { MaybeUninit::uninit() }; N]
}

/// A list in borrowed [`room`], which moves to the heap when it is asked to reserve more. Adding
/// past what is reserved is a fault.
pub struct List<'a, T> {
    /// The room, or the allocation of `heap`. The first `len` of its `capacity` items are written.
    start: NonNull<T>,
    len: usize,
    capacity: usize,
    heap: Vec<T>,
    room: PhantomData<&'a mut [T]>,
}

impl<'a, T: Copy> List<'a, T> {
    #[inline(always)]
    pub fn new(room: &'a mut [MaybeUninit<T>]) -> Self {
        let (capacity, start) = (room.len(), NonNull::from(room).cast());
        Self { start, len: 0, capacity, heap: Vec::new(), room: PhantomData }
    }

    #[inline(always)]
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        if self.capacity - self.len < more { self.grow(more) } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self, more: usize) -> Result<()> {
        let mut heap = Vec::new();
        heap.try_reserve_exact(self.len.saturating_add(more).max(2 * self.capacity))?;
        heap.extend_from_slice(self);
        self.heap = heap;
        self.capacity = self.heap.capacity();
        self.start = NonNull::new(self.heap.as_mut_ptr()).unwrap_or(NonNull::dangling());
        Ok(())
    }

    /// Adds the first `kept` of `items`. All are written, so that no branch depends on `kept`.
    #[inline(always)]
    pub fn push_some<const N: usize>(&mut self, items: [T; N], kept: usize) {
        assert!(self.len + N <= self.capacity);
        // SAFETY: there is room for them all.
        unsafe { self.start.add(self.len).cast::<[T; N]>().write(items) };
        self.len += kept.min(N);
    }

    #[inline(always)]
    pub fn push_if(&mut self, item: T, keep: bool) {
        self.push_some([item], keep.into());
    }

    #[inline(always)]
    pub fn extend(&mut self, items: impl ExactSizeIterator<Item = T>) {
        self.extend_if(items.map(|item| (item, true)));
    }

    /// Adds the `item` of each number below `count`. Unlike an iterator's, its body is sure to be
    /// inlined into a kernel.
    #[inline(always)]
    pub fn extend_with(&mut self, count: usize, mut item: impl FnMut(usize) -> T) {
        assert!(count <= self.capacity - self.len);
        for number in 0..count {
            // SAFETY: there is room for `count` items.
            unsafe { self.start.add(self.len + number).write(item(number)) };
        }
        self.len += count;
    }

    /// As `push_if` for each.
    #[inline(always)]
    pub fn extend_if(&mut self, items: impl ExactSizeIterator<Item = (T, bool)>) {
        let (start, mut len, most) = (self.start, self.len, items.len());
        assert!(most <= self.capacity - len);
        for (item, keep) in items.take(most) {
            // SAFETY: there is room for `most` items.
            unsafe { start.add(len).write(item) };
            len += usize::from(keep);
        }
        self.len = len;
    }

    #[inline(always)]
    pub fn extend_from_slice(&mut self, items: &[T]) {
        assert!(items.len() <= self.capacity - self.len);
        // SAFETY: there is room past `len`, and `items` cannot borrow from `self`.
        unsafe {
            self.start
                .add(self.len)
                .copy_from_nonoverlapping(NonNull::from(items).cast(), items.len())
        };
        self.len += items.len();
    }

    /// Adds the items that `fill` puts into a list in the spare room. A loop can keep that one in
    /// registers, since no store can reach it.
    #[inline(always)]
    pub fn append_with(&mut self, fill: impl FnOnce(&mut List<T>)) {
        // SAFETY: the length is within the capacity.
        let start = unsafe { self.start.add(self.len) };
        let capacity = self.capacity - self.len;
        let mut tail = List { start, len: 0, capacity, heap: Vec::new(), room: PhantomData };
        fill(&mut tail);
        assert!(tail.start == start);
        self.len += tail.len;
    }

    /// Adds the items that `fill` writes into `room` defaults, as many as it says.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    pub fn fill_with(&mut self, room: usize, fill: impl FnOnce(&mut [T]) -> usize)
    where
        T: Default,
    {
        let first = self.len;
        self.extend(std::iter::repeat_n(T::default(), room));
        let count = fill(&mut self[first..]);
        self.truncate(first + count);
    }

    /// Adds a copy of the items from `first` on.
    #[inline]
    pub fn repeat_from(&mut self, first: usize) -> Result<()> {
        let count = self[first..].len();
        self.reserve(count)?;
        // SAFETY: the items are written, and there is room for as many past them.
        unsafe { self.start.add(self.len).copy_from_nonoverlapping(self.start.add(first), count) };
        self.len += count;
        Ok(())
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

impl<T> Deref for List<'_, T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the first `len` items are written, and only this list can reach them.
        unsafe { slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<T> DerefMut for List<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as for `deref`.
        unsafe { slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

/// Bytes to work in, whose contents mean nothing. Many are kept from one use to the next.
#[derive(Default)]
pub struct Scratch(Vec<u64>);

impl Scratch {
    const STACK_WORDS: usize = 3 << 10;

    /// Calls `work` with at least `len` bytes, aligned for any integer.
    #[inline(never)]
    pub fn lend<T>(&mut self, len: usize, work: impl FnOnce(&mut [u8]) -> Result<T>) -> Result<T> {
        let words = len.div_ceil(size_of::<u64>());
        let room = &mut room::<u64, { Self::STACK_WORDS }>();
        let mut stack = List::new(room);
        let words = if words <= Self::STACK_WORDS && words > self.0.len() {
            stack.extend(std::iter::repeat_n(0, words));
            &mut stack[..]
        } else {
            self.0.try_grow_to(words)?;
            &mut self.0[..]
        };
        work(bytemuck::cast_slice_mut(words))
    }
}

/// Takes `len` items from the front of `bytes`. Wider types must be taken first.
#[inline]
pub fn carve<'a, T: bytemuck::Pod>(bytes: &mut &'a mut [u8], len: usize) -> &'a mut [T] {
    let (front, rest) = std::mem::take(bytes).split_at_mut(len * size_of::<T>());
    *bytes = rest;
    bytemuck::cast_slice_mut(front)
}
