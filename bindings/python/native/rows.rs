//! Searching many texts at once, whatever holds them.

use crate::error::Result;
use crate::matches::count_characters;
use crate::memory::{self, TryGrow};
use crate::search::{SHORT, scan_block};
use crate::signals;
use acmatch::{Automaton, Match};

/// Short rows are searched in blocks of about this many bytes, and at most this many rows. A block
/// stays in the cache, and Ctrl-C is heard between two.
pub const BLOCK: usize = SHORT;

/// Texts in order. A null is an empty one, in which nothing matches.
pub trait Rows: Sync {
    fn count(&self) -> usize;

    /// The bytes in them all.
    fn size(&self) -> usize;

    /// Calls `visit` with the number of a first row, and with that row and some more as the data and
    /// offsets of `scan_batch`. A row longer than [`BLOCK`] comes alone.
    fn each_block(&self, visit: impl FnMut(usize, &[u8], &[u64]) -> Result<()>) -> Result<()>;

    /// Calls `visit` with the number and the bytes of each row.
    fn each(&self, mut visit: impl FnMut(usize, &[u8]) -> Result<()>) -> Result<()> {
        self.each_block(|first, data, offsets| {
            offsets.windows(2).enumerate().try_for_each(|(index, ends)| {
                visit(first + index, &data[ends[0] as usize..ends[1] as usize])
            })
        })
    }
}

/// One text.
impl Rows for [u8] {
    fn count(&self) -> usize {
        1
    }

    fn size(&self) -> usize {
        self.len()
    }

    fn each_block(&self, mut visit: impl FnMut(usize, &[u8], &[u64]) -> Result<()>) -> Result<()> {
        visit(0, self, &[0, self.len() as u64])
    }
}

/// Texts end to end, as Arrow stores large strings.
pub struct Packed {
    pub data: Vec<u8>,
    /// Where each begins, and where the last ends.
    pub offsets: Vec<u64>,
}

impl Packed {
    pub fn with_capacity(rows: usize, bytes: usize) -> Result<Self> {
        let mut packed =
            Self { data: memory::with_room(bytes)?, offsets: memory::with_room(rows + 1)? };
        packed.offsets.push(0);
        Ok(packed)
    }

    /// Ends a row with these bytes.
    #[inline]
    pub fn push(&mut self, bytes: &[u8]) -> Result<()> {
        self.data.try_extend(bytes)?;
        self.offsets.try_push(self.data.len() as u64)
    }
}

impl Rows for Packed {
    fn count(&self) -> usize {
        self.offsets.len() - 1
    }

    fn size(&self) -> usize {
        self.data.len()
    }

    fn each_block(&self, mut visit: impl FnMut(usize, &[u8], &[u64]) -> Result<()>) -> Result<()> {
        let mut first = 0;
        while let [start, ends @ ..] = &self.offsets[first..self.offsets.len().min(first + BLOCK)]
            && !ends.is_empty()
        {
            if first > 0 {
                signals::heed()?;
            }
            let count = ends.partition_point(|end| end - start <= BLOCK as u64).max(1);
            visit(first, &self.data, &self.offsets[first..=first + count])?;
            first += count;
        }
        Ok(())
    }
}

/// Which matches to keep.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    All,
    /// Those that `replace` replaces.
    Replaced,
    /// All, but joined wherever they overlap or touch: what `mask` masks.
    Covered,
}

/// The matches of each row.
pub struct Found {
    pub matches: Vec<Match>,
    /// Where those of each row begin, and where the last end.
    pub bounds: Vec<u64>,
}

impl Found {
    pub fn search(automaton: &Automaton, rows: &(impl Rows + ?Sized), keep: Keep) -> Result<Self> {
        // Until the end, `bounds[row + 1]` is the number of matches in `row`.
        let mut found = Self { matches: Vec::new(), bounds: memory::repeat(0, rows.count() + 1)? };
        rows.each_block(|first, data, offsets| {
            scan_block(automaton, (data, offsets), keep == Keep::Replaced, |matches, rows| {
                found.matches.try_reserve(matches.len())?;
                let counts = &mut found.bounds[first + 1..];
                if keep == Keep::Covered {
                    for (&one, &row) in matches.iter().zip(rows) {
                        cover(&mut found.matches, &mut counts[row], one);
                    }
                } else {
                    found.matches.extend_from_slice(matches);
                    rows.iter().for_each(|&row| counts[row] += 1);
                }
                Ok(())
            })
        })?;
        let mut total = 0;
        for bound in &mut found.bounds {
            total += *bound;
            *bound = total;
        }
        Ok(found)
    }

    /// The places in `matches` of those of `row`.
    #[inline]
    pub fn range(&self, row: usize) -> std::ops::Range<usize> {
        self.bounds[row] as usize..self.bounds[row + 1] as usize
    }

    /// Turns the byte offsets into characters, in the rows that are a `str`.
    pub fn count_characters(
        &mut self,
        rows: &impl Rows,
        is_str: impl Fn(usize) -> bool,
    ) -> Result<()> {
        rows.each(|number, row| {
            let range = self.range(number);
            if range.is_empty() || !is_str(number) || row.is_ascii() {
                return Ok(());
            }
            count_characters(&mut self.matches[range], row)
        })
    }
}

/// Adds a match to the last `count` of `covered`, and joins to it those that it reaches.
fn cover(covered: &mut Vec<Match>, count: &mut u64, mut new: Match) {
    while *count > 0
        && let Some(earlier) = covered.pop_if(|earlier| earlier.end >= new.start)
    {
        new.start = new.start.min(earlier.start);
        *count -= 1;
    }
    covered.push(new);
    *count += 1;
}
