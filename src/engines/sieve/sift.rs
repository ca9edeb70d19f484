//! What a sieve is given to search a block with, and what it keeps meanwhile.

use super::{Extent, Pending};
use crate::engines::keys::Keys;
use crate::error::Result;
use crate::kernels::{Cpu, Padded};
use crate::memory::List;
use crate::outputs::hit::Hit;
use crate::work;

/// One search of a block. It is for the keys that start in `text` at `from` or later, and end past
/// `after` and no later than `end`.
pub struct Sift<'a, 'b> {
    pub keys: Keys<'a>,
    pub cpu: Cpu,
    pub text: Padded<'a>,
    /// How many bytes were scanned before `text`.
    pub origin: u64,
    /// Whether places plus that are offsets in one text, rather than in many that lie end to end.
    pub minds_offsets: bool,
    /// Whether a key's first hit is all that is wanted of it.
    pub is_distinct: bool,
    pub from: usize,
    pub after: usize,
    pub end: usize,
    /// A key that goes on past `end` matters only if it starts before this. The search lowers it to
    /// the start of the first such key. It is 0 if nothing follows, and `usize::MAX` if such keys become
    /// `pending`.
    pub first_unfinished: usize,
    pub pending: Option<&'a mut Pending>,
    /// The cycles that the candidates may take. One block can take more than 32 bits can count.
    pub allowance: i64,
    pub hits: &'a mut List<'b, Hit>,
    /// An error, after which there is no allowance left.
    pub failure: Result<()>,
    /// That of the sieve at work.
    pub(super) extent: &'a Extent,
    /// A bit for each entry of a small index that a distinct search has no more use for.
    pub(super) found_entries: u64,
    /// A bit for each class that has other entries.
    pub(super) live_classes: u8,
}

impl<'a, 'b> Sift<'a, 'b> {
    /// For a whole `text`, with no allowance yet.
    #[inline(always)]
    pub fn new(keys: Keys<'a>, cpu: Cpu, text: Padded<'a>, hits: &'a mut List<'b, Hit>) -> Self {
        Self {
            keys,
            cpu,
            text,
            origin: 0,
            minds_offsets: true,
            is_distinct: false,
            from: 0,
            after: 0,
            end: text.all().len(),
            first_unfinished: 0,
            pending: None,
            allowance: 0,
            hits,
            failure: Ok(()),
            extent: &Extent::NONE,
            found_entries: 0,
            live_classes: u8::MAX,
        }
    }

    /// Its `origin`, if it minds offsets.
    #[inline(always)]
    pub(super) fn known_origin(&self) -> Option<u64> {
        self.minds_offsets.then_some(self.origin)
    }

    /// Whether no key matters that begins before its text or goes on past it.
    #[inline(always)]
    pub(super) fn stands_alone(&self) -> bool {
        self.after == 0 && self.first_unfinished == 0
    }

    /// Whether the allowance has run out, or there was a `failure`.
    #[inline(always)]
    pub fn has_given_up(&self) -> bool {
        self.allowance < 0
    }

    /// Gets ready for another sieve, after one that had hits.
    pub fn reset_found(&mut self) {
        (self.found_entries, self.live_classes) = (0, u8::MAX);
    }

    #[inline(always)]
    pub(super) fn spend(&mut self, cycles: i64) {
        self.allowance -= cycles;
        work::add(cycles as usize);
    }
}
