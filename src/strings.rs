//! A numbered list of byte strings in two flat arrays.

use crate::error::{Error, Result, ensure};
use crate::memory::{Budget, Table};
use crate::sections::{Reader, Sections};

/// Marks the end of a string that was removed, and whose bytes are still there.
const REMOVED: u32 = 1 << 31;

/// A removed string reads as empty.
#[derive(Default)]
pub struct Strings {
    ends: Table<u32>,
    bytes: Table<u8>,
    has_removed_bytes: bool,
}

impl Strings {
    pub fn with_capacity(count: usize, bytes: usize, budget: &Budget) -> Result<Self> {
        budget.spend(count * size_of::<u32>() + bytes)?;
        Ok(Self {
            ends: Table::with_capacity(count)?,
            bytes: Table::with_capacity(bytes)?,
            has_removed_bytes: false,
        })
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn total_bytes(&self) -> usize {
        self.bytes.len()
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[u8] {
        match self.ends.get(number) {
            Some(&end) if end & REMOVED == 0 => {
                let start = number.checked_sub(1).map_or(0, |before| self.ends[before] & !REMOVED);
                &self.bytes[start as usize..end as usize]
            }
            _ => &[],
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).map(|number| self.get(number))
    }

    #[inline]
    pub fn push(&mut self, string: &[u8]) -> Result<()> {
        ensure(string.len() < REMOVED as usize - self.bytes.len(), Error::TooLarge)?;
        self.ends.reserve(1)?;
        self.bytes.extend(string)?;
        self.ends.extend(&[self.bytes.len() as u32])
    }

    pub fn remove(&mut self, number: usize) -> Result<()> {
        self.ends.reserve(0)?;
        self.ends[number] |= REMOVED;
        self.has_removed_bytes = true;
        Ok(())
    }

    /// Gives back spare room, and the bytes of removed strings.
    pub fn tighten(&mut self, budget: &Budget) -> Result<()> {
        if self.has_removed_bytes {
            let mut kept =
                Self::with_capacity(self.len(), self.iter().map(<[u8]>::len).sum(), budget)?;
            self.iter().try_for_each(|string| kept.push(string))?;
            *self = kept;
        }
        budget.tighten(&mut self.ends)?;
        budget.tighten(&mut self.bytes)
    }

    pub fn memory_usage(&self) -> usize {
        self.ends.memory_usage() + self.bytes.memory_usage()
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.table(&self.ends);
        sections.table(&self.bytes);
    }

    pub fn load(reader: &mut Reader) -> Result<Self> {
        let (ends, bytes) = (reader.table::<u32>()?, reader.table::<u8>()?);
        let last = ends.last().copied().unwrap_or(0);
        ensure(
            ends.is_sorted() && last as usize == bytes.len() && last < REMOVED,
            Error::DamagedFile,
        )?;
        Ok(Self { ends, bytes, has_removed_bytes: false })
    }
}
