//! The last bytes that a stream has scanned.

use crate::error::Result;
use crate::memory::TryGrow;
use crate::rules::beginnings::LONGEST_BEGINNING;
use std::ops::Deref;

#[derive(Default)]
pub struct Recent(Vec<u8>);

impl Recent {
    /// Adds the bytes that were just `scanned`, and keeps at least the last `keep` of all. Up to the
    /// longest beginning it keeps no more. Moving more than that for each small feed would be slow.
    pub fn add(&mut self, scanned: &[u8], keep: usize) -> Result<()> {
        let scanned = &scanned[scanned.len().saturating_sub(keep)..];
        let spare = (self.0.len() + scanned.len()).saturating_sub(keep);
        if keep <= LONGEST_BEGINNING {
            self.0.drain(..spare);
            self.0.try_reserve_exact(scanned.len())?;
        } else if spare > keep || scanned.len() == keep {
            self.0.drain(..spare);
        }
        self.0.try_extend(scanned)
    }

    /// Calls `read` with its bytes and then those that come `next`, which it does not keep.
    pub fn with<T>(&mut self, next: &[u8], read: impl FnOnce(&[u8]) -> T) -> Result<T> {
        self.0.try_extend(next)?;
        let answer = read(&self.0);
        self.0.truncate(self.0.len() - next.len());
        Ok(answer)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn try_clone(&self) -> Result<Self> {
        let mut copy = Self::default();
        copy.add(self, self.len()).map(|()| copy)
    }

    pub fn memory_usage(&self) -> usize {
        self.0.capacity()
    }
}

impl Deref for Recent {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}
