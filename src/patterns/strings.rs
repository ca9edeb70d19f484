//! A numbered list of byte strings in two flat arrays.

use crate::error::{Error, Result, ensure};
use crate::memory::{Budget, Reader, Sections, Table};

const MAX_BYTES: usize = i32::MAX as usize;

#[derive(Default)]
pub struct Strings {
    ends: Table<u32>,
    bytes: Table<u8>,
}

impl Strings {
    pub fn with_capacity(count: usize, bytes: usize, budget: &Budget) -> Result<Self> {
        Ok(Self { ends: budget.with_capacity(count)?, bytes: budget.with_capacity(bytes)? })
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn total_bytes(&self) -> usize {
        self.bytes.len()
    }

    /// Empty past the last string.
    #[inline]
    pub fn get(&self, number: usize) -> &[u8] {
        let Some(&end) = self.ends.get(number) else { return &[] };
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start as usize..end as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).map(|number| self.get(number))
    }

    /// Makes room for `count` more strings of `bytes` in all, so that pushing them cannot fail.
    #[inline]
    pub fn reserve(&mut self, count: usize, bytes: usize) -> Result<()> {
        ensure(bytes <= MAX_BYTES - self.bytes.len(), Error::TooLarge)?;
        self.ends.reserve(count)?;
        self.bytes.reserve(bytes)
    }

    #[inline]
    pub fn push(&mut self, string: &[u8]) -> Result<()> {
        self.reserve(1, string.len())?;
        self.bytes.extend(string)?;
        self.ends.extend(&[self.bytes.len() as u32])
    }

    pub fn last_mut(&mut self) -> &mut [u8] {
        let start = self.bytes.len() - self.get(self.len().wrapping_sub(1)).len();
        &mut self.bytes[start..]
    }

    /// Gives back spare room.
    pub fn tighten(&mut self, budget: &Budget) -> Result<()> {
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

    /// Writes an empty list.
    pub fn save_none(sections: &mut Sections) {
        sections.table::<u32>(&[]);
        sections.table::<u8>(&[]);
    }

    pub fn load(reader: &mut Reader) -> Result<Self> {
        let (ends, bytes) = (reader.table::<u32>()?, reader.table::<u8>()?);
        let last = ends.last().map_or(0, |&last| last as usize);
        ensure(ends.is_sorted() && last == bytes.len() && last <= MAX_BYTES, Error::DamagedFile)?;
        Ok(Self { ends, bytes })
    }
}
