//! Patterns that were removed, but are still in the chains of their layers.
//!
//! Counting adds up the lengths of chains, and never follows them. Once `he` is removed, the chain
//! `she`, `he`, `e` still says 3 and must count as 2. To correct every chain would make each edit as
//! slow as the set is large. So the first search that counts a chain follows it, and leaves the
//! answer for all later ones.

use crate::error::{Error, Result};
use crate::memory::{Arc, Budget, Table};
use crate::outputs::OutputId;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// Each match has to step over the removed patterns in its chain. So that the time stays linear, a
/// layer with a longer chain than this is built anew when one of its patterns is removed.
pub const LONGEST_CHAIN_TO_EDIT: u32 = 64;

/// A bit for each slot. Those past its end are clear.
pub type PatternSet = Table<u64>;

#[inline]
pub fn has(set: &[u64], pattern: u32) -> bool {
    set.get(pattern as usize / 64).is_some_and(|bits| bits >> (pattern % 64) & 1 == 1)
}

pub struct Removed {
    pub set: Arc<PatternSet>,
    /// For each output, one more than the patterns that are left in its chain, or 0 until that is
    /// known. Threads that race for an entry write the same number.
    counts: Box<[AtomicU8]>,
}

impl Removed {
    pub fn new(set: Arc<PatternSet>, slots: usize, budget: &Budget) -> Result<Self> {
        budget.spend(size_of::<(usize, Self)>() + slots + 1)?;
        let counts = bytemuck::try_zeroed_slice_box(slots + 1).map_err(|()| Error::OutOfMemory)?;
        Ok(Self { set, counts })
    }

    /// How many patterns are left in the chain from `head`, if that has been remembered.
    #[inline]
    pub fn recall(&self, head: OutputId) -> Option<u32> {
        u32::from(self.counts[head.index()].load(Relaxed)).checked_sub(1)
    }

    /// `count` is at most [`LONGEST_CHAIN_TO_EDIT`].
    pub fn remember(&self, head: OutputId, count: u32) {
        self.counts[head.index()].store(count as u8 + 1, Relaxed);
    }

    /// Without the set, which the automaton shares.
    pub fn memory_usage(&self) -> usize {
        size_of::<Self>() + self.counts.len()
    }
}
