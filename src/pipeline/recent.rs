//! The last bytes that a stream has scanned.

use crate::error::Result;
use crate::memory::TryGrow;
use std::ops::Deref;

#[derive(Default)]
pub struct Recent(Vec<u8>);

impl Recent {
    /// Adds the bytes that were just `scanned`, and keeps the last `keep` of all.
    pub fn add(&mut self, scanned: &[u8], keep: usize) -> Result<()> {
        let scanned = &scanned[scanned.len().saturating_sub(keep)..];
        self.0.drain(..(self.0.len() + scanned.len()).saturating_sub(keep));
        self.0.try_reserve_exact(scanned.len())?;
        self.0.try_extend(scanned)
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
