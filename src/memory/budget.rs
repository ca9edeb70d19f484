//! The memory limit of one build.

use super::{Table, TryGrow};
use crate::error::{Error, Result, ensure};
use bytemuck::Pod;
use std::cell::Cell;

/// What a build may still allocate. Freed memory is not refunded, so the peak is surely below it.
pub struct Budget {
    left: Cell<usize>,
}

impl Budget {
    pub fn new(limit: usize) -> Self {
        Self { left: Cell::new(limit) }
    }

    pub fn unlimited() -> Self {
        Self::new(usize::MAX)
    }

    pub fn allows(&self, bytes: usize) -> bool {
        bytes <= self.left.get()
    }

    pub fn spend(&self, bytes: usize) -> Result<()> {
        ensure(self.allows(bytes), Error::MemoryLimit)?;
        self.left.set(self.left.get() - bytes);
        Ok(())
    }

    /// A table of `len` zeros.
    pub fn table<T: Pod>(&self, len: usize) -> Result<Table<T>> {
        self.spend(len.saturating_mul(size_of::<T>()))?;
        Table::zeroed(len)
    }

    /// Gives back the spare room of `table`, or the file that it views.
    pub fn tighten<T: Pod>(&self, table: &mut Table<T>) -> Result<()> {
        if !table.is_tight() {
            self.spend(size_of_val(&table[..]))?;
            *table = Table::copy_of(table)?;
        }
        Ok(())
    }

    /// Makes room for `more` items in `items`.
    #[inline]
    pub fn reserve<T>(&self, items: &mut Vec<T>, more: usize) -> Result<()> {
        if items.capacity() - items.len() < more {
            let capacity = (items.len() + more).max(2 * items.capacity());
            self.spend(capacity * size_of::<T>())?;
            items.try_reserve_exact(capacity - items.len())?;
        }
        Ok(())
    }

    /// Appends zeros to `items` until their length is at least `len`.
    #[inline]
    pub fn grow_to<T: Copy + Default>(&self, items: &mut Vec<T>, len: usize) -> Result<()> {
        self.reserve(items, len.saturating_sub(items.len()))?;
        items.try_grow_to(len)
    }
}
