//! The search where candidates are few: each is followed to its end at once, with no list between
//! the steps.

use super::Sift;
use super::index::{Entry, Index, high_half};
use crate::kernels::Pair;
use crate::tuning::cost;

impl Sift<'_, '_> {
    /// Searches a long text from `start` on for the only key of a sieve, whose `entry` this is.
    #[inline(never)]
    pub(super) fn by_pair(&mut self, pair: &Pair, entry: &Entry, start: usize) {
        let text = &self.text.all()[start..self.end];
        self.cpu.first_pair(
            pair,
            text,
            #[inline(always)]
            |place| !self.follow_only_key(entry, start + place),
        );
    }

    /// Tries the only key of a sieve at a candidate. Returns whether to look for more.
    #[inline(always)]
    pub(super) fn follow_only_key(&mut self, entry: &Entry, at: usize) -> bool {
        self.spend(cost::ENTRY);
        let is_hit = self.suspects(entry, at) && self.verify_one(entry, at);
        let is_done = is_hit && self.is_distinct || self.has_given_up();
        !is_done
    }

    /// Takes one candidate through every step. Returns whether there is any allowance left.
    #[inline(always)]
    pub(super) fn follow(&mut self, index: &Index, at: usize, classes: u8) -> bool {
        let mut classes = u32::from(classes & self.live_classes);
        while classes != 0 {
            self.spend(cost::CANDIDATE);
            self.follow_hash(index, at, index.hash(classes.trailing_zeros(), self.text.words(at)));
            classes &= classes - 1;
        }
        !self.has_given_up()
    }

    /// The same, from the `hash` of its fragment on.
    #[inline(always)]
    pub(super) fn follow_hash(&mut self, index: &Index, at: usize, hash: u64) {
        if index.bloom().may_have(hash) {
            self.try_bucket(index, at, high_half(hash));
        }
    }

    /// Whether it stops looking for a key of `index` once it has found it.
    #[inline(always)]
    pub(super) fn drops_keys(&self, index: &Index) -> bool {
        self.is_distinct & index.is_small()
    }

    #[cold]
    #[inline(never)]
    fn try_bucket(&mut self, index: &Index, at: usize, hash: u32) {
        let bucket = index.bucket(hash);
        self.spend(cost::SURVIVOR + cost::ENTRY * bucket.len() as i64);
        if self.has_given_up() {
            return;
        }
        for number in bucket {
            let (entry, bit) = (&index.entries[number as usize], 1 << (number % u64::BITS));
            if self.found_entries & bit == 0
                && self.suspects(entry, at)
                && self.verify_one(entry, at)
                && self.drops_keys(index)
            {
                self.found_entries |= bit;
                self.live_classes = index.classes_beside(self.found_entries);
            }
        }
    }
}
