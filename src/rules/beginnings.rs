//! Some patterns in the order of their keys, to tell which of them begin with given bytes.

use super::Rules;
use crate::error::Result;
use crate::flags::Flags;
use crate::memory::{Budget, Table};
use crate::patterns::{FIXED, Patterns, Strings};
use crate::work;
use bytemuck::{Pod, Zeroable};
use std::cmp::Ordering;

/// Only this many bytes of a beginning are compared, which bounds the time for each.
pub const LONGEST_BEGINNING: usize = 256;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    /// Its number among the `keys`, and among the patterns.
    key: u32,
    pattern: u32,
}

pub struct Beginnings {
    /// Each is cut one byte past the longest beginning.
    keys: Strings,
    /// These two are sorted by their keys. Those that fold ASCII have theirs in small letters.
    exact: Table<Entry>,
    folded: Table<Entry>,
    /// Wildcards have no order, so each of these is tried.
    masked: Table<Entry>,
    flags: Flags,
    /// The length of the longest key.
    pub longest: usize,
}

impl Beginnings {
    /// Those of the `patterns` whose numbers are `wanted`.
    pub fn of(
        patterns: &Patterns,
        wanted: impl Fn(usize) -> bool,
        rules: &Rules,
        budget: &Budget,
    ) -> Result<Self> {
        let mut all = Self {
            keys: Strings::with_capacity(0, 0, budget)?,
            exact: budget.with_capacity(0)?,
            folded: budget.with_capacity(0)?,
            masked: budget.with_capacity(0)?,
            flags: rules.flags,
            longest: 1,
        };
        for number in (0..patterns.len()).filter(|&number| wanted(number)) {
            all.add(patterns, number, rules)?;
        }
        all.keys.tighten(budget)?;
        for entries in [&mut all.exact, &mut all.folded, &mut all.masked] {
            budget.tighten(entries)?;
            entries.sort_unstable_by_key(|entry| all.keys.get(entry.key as usize));
        }
        Ok(all)
    }

    fn folds(&self, patterns: &Patterns, number: usize) -> bool {
        (self.flags | patterns.condition(number).flags()).folds()
    }

    fn add(&mut self, patterns: &Patterns, number: usize, rules: &Rules) -> Result<()> {
        let (mut key, mut len, folds) =
            ([0; LONGEST_BEGINNING + 1], 0, self.folds(patterns, number));
        rules.for_each_key_byte(patterns.bytes.get(number), |byte, _| {
            if let Some(slot) = key.get_mut(len) {
                *slot = if folds { byte.to_ascii_lowercase() } else { byte };
            }
            len += 1;
        });
        work::add(len);
        let entries = match patterns.mask(number) {
            [] if folds => &mut self.folded,
            [] => &mut self.exact,
            _ => &mut self.masked,
        };
        entries.extend(&[Entry { key: self.keys.len() as u32, pattern: number as u32 }])?;
        self.longest = self.longest.max(len);
        self.keys.push(&key[..len.min(key.len())])
    }

    /// The numbers of those whose keys begin with `bytes`, and have at least `least_len` in all: as many,
    /// or one more. Past the longest beginning, neither is made sure of.
    pub fn with(
        &self,
        bytes: &[u8],
        least_len: usize,
        patterns: &Patterns,
    ) -> impl Iterator<Item = u32> {
        let bytes = &bytes[..bytes.len().min(LONGEST_BEGINNING)];
        let least_len = least_len.min(bytes.len() + 1);
        let exact = self.range(&self.exact, bytes.len(), least_len, move |key| key.cmp(bytes));
        let folded = self.range(&self.folded, bytes.len(), least_len, move |key| {
            key.iter().copied().cmp(bytes.iter().map(u8::to_ascii_lowercase))
        });
        let masked = self.masked.iter().filter(move |entry| {
            let number = entry.pattern as usize;
            let (key, folds) = (patterns.bytes.get(number), self.folds(patterns, number));
            let mut all = bytes.iter().zip(key).zip(patterns.mask(number));
            key.len() >= least_len
                && all.all(|((seen, wanted), &bits)| match bits {
                    FIXED if folds => seen.eq_ignore_ascii_case(wanted),
                    _ => (seen ^ wanted) & bits == 0,
                })
        });
        exact.chain(folded).chain(masked).map(|entry| entry.pattern)
    }

    /// Those of the `sorted` keys that have `least_len` bytes, and whose first `len` `compare` as equal.
    fn range<'a>(
        &'a self,
        sorted: &'a [Entry],
        len: usize,
        least_len: usize,
        compare: impl Fn(&[u8]) -> Ordering,
    ) -> impl Iterator<Item = &'a Entry> {
        let order = move |entry: &Entry| match self.keys.get(entry.key as usize) {
            key if key.len() >= least_len => compare(&key[..len]),
            key => compare(key).then(Ordering::Less),
        };
        let first = sorted.partition_point(|entry| order(entry).is_lt());
        sorted[first..].iter().take_while(move |entry| order(entry).is_eq())
    }

    /// The bytes that it holds outside itself.
    pub fn memory_usage(&self) -> usize {
        let entries = [&self.exact, &self.folded, &self.masked].map(Table::memory_usage);
        self.keys.memory_usage() + entries.iter().sum::<usize>()
    }
}
