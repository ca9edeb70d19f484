//! The numbers that users know patterns by.
//!
//! A removed pattern's number is never used again. If tables were indexed by those numbers, a list
//! that is edited all day would grow without end. So inside the library patterns are numbered by
//! their *slots*, which a build may close up. Until it has, the two are the same.
//!
//! After 0 to 4 were inserted, 0, 2 and 3 removed, and 5 inserted, the slots 0, 1 and 2 have the
//! numbers 1, 4 and 5. The order is the same in both.

use crate::memory::Table;

pub struct Numbering {
    /// The numbers of the slots that were there when they were closed up.
    pub kept: Table<u32>,
    /// How many numbers have no slot.
    pub skipped: u32,
}

impl Numbering {
    #[inline]
    pub fn number(&self, slot: u32) -> u32 {
        self.kept.get(slot as usize).copied().unwrap_or(slot + self.skipped)
    }

    pub fn slot(&self, number: u32) -> Option<u32> {
        match number.checked_sub(self.skipped) {
            Some(slot) if slot as usize >= self.kept.len() => Some(slot),
            _ => self.kept.binary_search(&number).ok().map(|slot| slot as u32),
        }
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<Self>() + self.kept.memory_usage()
    }
}
