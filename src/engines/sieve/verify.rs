//! The last step of a sieve: comparing a key with the text.
//!
//! On a stream, a key may go on past the text that has come so far. There are two ways to finish it:
//!
//! - Its start is compared now. If that agrees, the next block is sifted from that start again. This
//!   keeps nothing but a number, and a walker takes over before much is sifted twice.
//! - Masked keys have no walker, so they are [`Pending`] until their end has come, and are compared
//!   only then.

use super::Sift;
use super::index::Entry;
use crate::error::{Error, Result};
use crate::memory::TryGrow;
use crate::outputs::OutputId;
use crate::outputs::hit::Hit;
use crate::tuning::cost;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hint::select_unpredictable;
use std::ops::Range;

/// Keys whose fragments have been seen, and whose ends have not.
#[derive(Default)]
pub struct Pending(BinaryHeap<Reverse<(u64, u32)>>);

impl Pending {
    pub fn try_clone(&self) -> Result<Self> {
        let mut copy = Vec::new();
        copy.try_extend(self.0.as_slice())?;
        Ok(Self(copy.into()))
    }

    pub fn memory_usage(&self) -> usize {
        self.0.capacity() * size_of::<(u64, u32)>()
    }

    fn push(&mut self, end: u64, pattern: u32) -> Result<()> {
        self.0.try_reserve(1)?;
        self.0.push(Reverse((end, pattern)));
        Ok(())
    }

    /// The end and the pattern of one that ends by `offset`.
    fn pop_by(&mut self, offset: u64) -> Option<(u64, u32)> {
        self.0.peek().filter(|Reverse((end, _))| *end <= offset)?;
        self.0.pop().map(|Reverse(due)| due)
    }
}

impl<'a> Sift<'a, '_> {
    /// Whether the key of `entry`, with its fragment `at` this place, deserves a comparison: its
    /// telling word is there, or it goes on past the text.
    #[inline(always)]
    pub(super) fn suspects(&self, entry: &Entry, at: usize) -> bool {
        self.suspicion()(entry, at)
    }

    /// The same, for a loop whose stores would make that read its fields anew each time.
    #[inline(always)]
    pub(super) fn suspicion(&self) -> impl Fn(&Entry, usize) -> bool + use<'a> {
        let Self { text, end, first_unfinished, .. } = *self;
        #[inline(always)]
        move |entry, at| {
            // These wrap around if the key would start before the text.
            let place = |offset: i32| at.wrapping_add_signed(offset as isize);
            let (start, [word, _]) = (place(entry.start), text.words(place(entry.word_start)));
            select_unpredictable(
                start.wrapping_add(entry.len as usize) <= end,
                (word ^ entry.word) & entry.mask == 0,
                start < first_unfinished,
            )
        }
    }

    /// As `verify`, out of line: most candidates do not get this far.
    #[inline(never)]
    pub(super) fn verify_one(&mut self, entry: &Entry, at: usize) -> bool {
        self.verify(entry, at)
    }

    #[inline(never)]
    pub(super) fn verify_all(&mut self, suspects: &[(usize, &Entry)]) {
        self.cpu.accelerate(
            #[inline(always)]
            || {
                for &(at, entry) in suspects {
                    self.verify(entry, at);
                }
            },
        );
    }

    /// Compares what is not yet known of a key that it `suspects`, and adds its hit if it has one.
    #[inline(always)]
    fn verify(&mut self, entry: &Entry, at: usize) -> bool {
        let Entry { len, output, .. } = *entry;
        let start = at.wrapping_add_signed(entry.start as isize);
        let end = start.wrapping_add(len as usize);
        self.spend(cost::SUSPECT);
        if !(self.from..self.end).contains(&start) || end <= self.after {
            return false;
        }
        if self.extent.has_offsets != 0 && !self.is_within_offsets(output, start..end) {
            return false;
        }
        if end > self.end {
            self.note_begun(output, start..end, at + self.extent.span as usize);
            return false;
        }
        let is_hit = len <= 8 || self.begins(output, start..end);
        self.add_if(Hit { end: end as u32, output }, is_hit);
        is_hit
    }

    #[inline]
    fn is_within_offsets(&self, output: OutputId, Range { start, end }: Range<usize>) -> bool {
        let offsets = self.origin + start as u64..self.origin + end as u64;
        !self.minds_offsets || self.keys.allow(output.pattern(), offsets)
    }

    /// For a key at `places` that go on past the block. The longest fragment would end at `span_end`.
    #[inline(never)]
    fn note_begun(&mut self, output: OutputId, places: Range<usize>, span_end: usize) {
        match &mut self.pending {
            // The next block looks at the last places again.
            Some(_) if span_end > self.end => {}
            Some(pending) => {
                let outcome = pending.push(self.origin + places.end as u64, output.pattern());
                outcome.unwrap_or_else(|error| self.fail(error));
            }
            None => {
                if places.start < self.first_unfinished
                    && self.begins(output, places.start..self.end)
                {
                    self.first_unfinished = places.start;
                }
            }
        }
    }

    /// Adds the hits of the pending keys that end in the block.
    pub(super) fn verify_pending(&mut self) {
        let offset = self.origin + self.end as u64;
        while let Some((end, pattern)) = self.pending.as_mut().and_then(|it| it.pop_by(offset)) {
            let (end, output) = (end.saturating_sub(self.origin) as usize, OutputId::of(pattern));
            let start = end.checked_sub(self.keys.len(pattern) as usize);
            let is_hit =
                end > self.after && start.is_some_and(|start| self.begins(output, start..end));
            self.add_if(Hit { end: end as u32, output }, is_hit);
        }
    }

    #[inline(always)]
    fn add_if(&mut self, hit: Hit, is_hit: bool) {
        match self.hits.reserve(1) {
            Ok(()) => self.hits.push_if(hit, is_hit),
            Err(error) => self.fail(error),
        }
    }

    #[cold]
    fn fail(&mut self, error: Error) {
        (self.failure, self.allowance) = (Err(error), -1);
    }

    /// Whether the key of `output` begins with the bytes at these `places`.
    #[inline]
    fn begins(&mut self, output: OutputId, places: Range<usize>) -> bool {
        if self.has_given_up() {
            return false;
        }
        let seen = &self.text.all()[places];
        let differs = self.keys.get(output.pattern()).differs_from(seen);
        self.spend(cost::COMPARE + 2 * differs.unwrap_or(seen.len() / 8) as i64);
        differs.is_none()
    }
}
