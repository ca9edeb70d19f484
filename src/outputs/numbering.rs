//! The numbers that users know patterns by.
//!
//! A removed pattern's number is never used again. If tables were indexed by those numbers, a list
//! that is edited all day would grow without end. So inside the library patterns are numbered by
//! their *slots*, which a build may close up. Until it has, the two are the same.
//!
//! After 0 to 4 were inserted, 0, 2 and 3 removed, and 5 inserted, the slots 0, 1 and 2 have the
//! numbers 1, 4 and 5. The order is the same in both.

use crate::error::{Error, Result, ensure};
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

    /// As a file has it: a bit is set for the number of each of the `slots`, and one for the next
    /// number. Since every number takes some room, a small file cannot claim a huge count.
    pub fn to_bits(&self, slots: usize) -> Result<Table<u8>> {
        let mut bits = Table::zeroed(self.number(slots as u32) as usize / 8 + 1)?;
        for number in (0..=slots as u32).map(|slot| self.number(slot)) {
            bits[number as usize / 8] |= 1 << (number % 8);
        }
        Ok(bits)
    }

    pub fn from_bits(bits: &[u8], slots: usize) -> Result<Self> {
        let count = u32::try_from(bits.len() as u64 * 8).map_err(|_| Error::DamagedFile)?;
        let mut numbers = (0..count).filter(|it| bits[*it as usize / 8] >> (it % 8) & 1 == 1);
        let mut kept = Table::zeroed(slots)?;
        kept.iter_mut().zip(&mut numbers).for_each(|(kept, number)| *kept = number);
        let next = numbers.next().ok_or(Error::DamagedFile)?;
        ensure(numbers.next().is_none(), Error::DamagedFile)?;
        Ok(Self { kept, skipped: next - slots as u32 })
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<Self>() + self.kept.memory_usage()
    }
}
