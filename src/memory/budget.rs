//! The memory limit of one build.

use super::{Arc, Table, TryGrow, share};
use crate::error::{Error, Result, ensure};
use bytemuck::Pod;
use std::cell::{Cell, OnceCell};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// What a build may hold at once. Its tables pay as they grow and are refunded when dropped. What
/// goes through `spend` or into a `Vec` stays paid for.
pub struct Budget {
    limit: usize,
    /// What was spent before there was an account.
    spent: Cell<usize>,
    /// Opened for the first table, and only under a limit.
    account: OnceCell<Arc<Account>>,
}

/// The part of a budget that its tables share, since they may outlive it.
pub(super) struct Account {
    limit: AtomicUsize,
    spent: AtomicUsize,
}

fn total(spent: usize, more: usize, limit: usize) -> Result<usize> {
    let total = spent.saturating_add(more);
    ensure(total <= limit, Error::MemoryLimit).map(|()| total)
}

// Only the building thread uses an account while its limit holds, so these need not be one step.
impl Account {
    pub(super) fn spend(&self, bytes: usize) -> Result<()> {
        let spent = total(self.spent.load(Relaxed), bytes, self.limit.load(Relaxed))?;
        self.spent.store(spent, Relaxed);
        Ok(())
    }

    pub(super) fn refund(&self, bytes: usize) {
        self.spent.store(self.spent.load(Relaxed).saturating_sub(bytes), Relaxed);
    }
}

impl Budget {
    pub fn new(limit: usize) -> Self {
        Self { limit, spent: Cell::new(0), account: OnceCell::new() }
    }

    pub fn unlimited() -> Self {
        Self::new(usize::MAX)
    }

    fn spent(&self) -> usize {
        self.account.get().map_or(self.spent.get(), |account| account.spent.load(Relaxed))
    }

    fn set_spent(&self, bytes: usize) {
        match self.account.get() {
            Some(account) => account.spent.store(bytes, Relaxed),
            None => self.spent.set(bytes),
        }
    }

    pub fn allows(&self, bytes: usize) -> bool {
        total(self.spent(), bytes, self.limit).is_ok()
    }

    pub fn spend(&self, bytes: usize) -> Result<()> {
        total(self.spent(), bytes, self.limit).map(|spent| self.set_spent(spent))
    }

    /// Takes back what was paid through `spend`, once it is freed.
    pub fn refund(&self, bytes: usize) {
        self.set_spent(self.spent().saturating_sub(bytes));
    }

    fn account(&self) -> Result<Option<Arc<Account>>> {
        if self.limit < usize::MAX && self.account.get().is_none() {
            self.spend(size_of::<(usize, Account)>())?;
            let opened = share(Account { limit: self.limit.into(), spent: self.spent().into() })?;
            self.account.get_or_init(|| opened);
        }
        Ok(self.account.get().cloned())
    }

    /// A table of `len` zeros.
    pub fn table<T: Pod>(&self, len: usize) -> Result<Table<T>> {
        Table::allocate(len, true, self.account()?)
    }

    /// An empty table with room for `capacity` items.
    pub fn with_capacity<T: Pod>(&self, capacity: usize) -> Result<Table<T>> {
        Table::allocate(capacity, false, self.account()?)
    }

    pub fn copy_of<T: Pod>(&self, items: &[T]) -> Result<Table<T>> {
        let mut copy = self.with_capacity(items.len())?;
        copy.extend(items).map(|()| copy)
    }

    /// Gives back the spare room of `table`, or the file that it views. It must have been paid for.
    pub fn tighten<T: Pod>(&self, table: &mut Table<T>) -> Result<()> {
        if !table.is_tight() {
            let tight = self.copy_of(table)?;
            self.replace(table, tight);
        }
        Ok(())
    }

    /// Drops `table` for `new`, with a refund even if it was paid for through `spend`.
    pub fn replace<T: Pod>(&self, table: &mut Table<T>, new: Table<T>) {
        self.refund(table.bytes_not_paid_from(self.account.get()));
        *table = new;
    }

    /// Makes room for `more` items in `items`, which only this budget has grown.
    #[inline]
    pub fn reserve<T>(&self, items: &mut Vec<T>, more: usize) -> Result<()> {
        if items.capacity() - items.len() < more {
            let before = items.capacity();
            let capacity = items.len().saturating_add(more).max(2 * before);
            self.spend(capacity.saturating_mul(size_of::<T>()))?;
            items.try_reserve_exact(capacity - items.len())?;
            self.refund(before * size_of::<T>());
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

impl Drop for Budget {
    /// The tables that outlive the build may grow freely.
    fn drop(&mut self) {
        if let Some(account) = self.account.get() {
            account.limit.store(usize::MAX, Relaxed);
        }
    }
}

#[test]
fn a_table_pays_while_it_lives() {
    let budget = Budget::new(1100);
    let first = budget.table::<u8>(600).unwrap();
    assert_eq!(budget.table::<u8>(600).err(), Some(Error::MemoryLimit));
    drop(first);
    let mut second = budget.table::<u8>(600).unwrap();
    assert_eq!(second.extend(&[1]), Err(Error::MemoryLimit));
    assert!(budget.allows(400) && !budget.allows(500));
    drop(budget);
    second.extend(&[1; 2000]).unwrap();
}
