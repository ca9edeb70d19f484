//! What is still needed of earlier segments: where a match that began in one starts, and whether
//! it may.

use crate::error::Result;
use crate::flags::Flags;
use crate::work;
use std::collections::VecDeque;

/// An entry for each of the latest scanned bytes, newest first.
#[derive(Default)]
pub struct EarlierStarts {
    /// The offset of its unit. Empty unless the text is normalized.
    offsets: VecDeque<u64>,
    /// The tests that a match which starts there passes. Empty unless there are any to make.
    passed: VecDeque<u16>,
}

/// The entry that lies `back` bytes before the segment, or the oldest that there is.
fn entry<T: Copy + Default>(entries: &VecDeque<T>, back: usize) -> T {
    entries.get(back - 1).or(entries.back()).copied().unwrap_or_default()
}

/// How many entries are needed now, and the most that a key which has begun can need.
#[derive(Clone, Copy)]
pub struct Keep {
    pub now: usize,
    pub longest_key: usize,
}

/// Adds the `newer` entries, the oldest of them first.
fn add<T>(
    entries: &mut VecDeque<T>,
    newer: impl ExactSizeIterator<Item = T>,
    keep: Keep,
) -> Result<()> {
    entries.truncate(keep.now - newer.len());
    let (len, needed) = (entries.len(), entries.len() + newer.len());
    if needed > entries.capacity() {
        // Each feed may need one more, and growing by no more than that would move them all each time.
        let most = if needed <= keep.longest_key { keep.longest_key } else { usize::MAX };
        entries.try_reserve_exact((2 * len).clamp(needed, most) - len)?;
        work::add(len / 16);
    }
    newer.for_each(|entry| entries.push_front(entry));
    Ok(())
}

pub fn copy_of<T: Copy>(entries: &VecDeque<T>) -> Result<VecDeque<T>> {
    let mut copy = VecDeque::new();
    copy.try_reserve_exact(entries.len())?;
    copy.extend(entries);
    Ok(copy)
}

impl EarlierStarts {
    pub fn clear(&mut self) {
        self.offsets.clear();
        self.passed.clear();
    }

    pub fn offset(&self, back: usize) -> u64 {
        entry(&self.offsets, back)
    }

    pub fn passed(&self, back: usize) -> Flags {
        Flags::from_tests(entry(&self.passed, back))
    }

    pub fn add_offsets(
        &mut self,
        offsets: impl ExactSizeIterator<Item = u64>,
        keep: Keep,
    ) -> Result<()> {
        add(&mut self.offsets, offsets, keep)
    }

    pub fn add_passed(
        &mut self,
        passed: impl ExactSizeIterator<Item = Flags>,
        keep: Keep,
    ) -> Result<()> {
        add(&mut self.passed, passed.map(Flags::to_tests), keep)
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { offsets: copy_of(&self.offsets)?, passed: copy_of(&self.passed)? })
    }

    pub fn memory_usage(&self) -> usize {
        self.offsets.capacity() * size_of::<u64>() + self.passed.capacity() * size_of::<u16>()
    }
}
