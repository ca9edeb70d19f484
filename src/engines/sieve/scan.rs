//! The search of one block: from the candidates of a pass to hits.
//!
//! A few candidates are each followed to their end at once. Where they are many, `batches` takes them
//! through each step together.

use super::index::{Entry, Index, high_half};
use super::{Extent, Indexed, Pass, Sieve, Sift, Survivor, pinned};
use crate::kernels::Pair;
use crate::tuning::cost;
use crate::work;
use std::convert::identity;

impl Sieve {
    /// Adds a hit for each key, in no order, unless the allowance runs out.
    #[inline(always)]
    pub fn scan(&self, sift: &mut Sift) {
        self.finish(&[], sift.from, sift);
    }

    /// The same, where keys that go on past a block are kept as pending.
    pub fn scan_with_pending(&self, sift: &mut Sift) {
        sift.verify_pending();
        // A key has other fragments at other remainders of the stride. The earlier places are not
        // looked at again, so each block must keep to the same remainder.
        let stride =
            if let Some(Pass::Grams(grams)) = self.pass() { grams.shape().stride } else { 1 };
        let place = (sift.after + 1).saturating_sub(self.span()).max(sift.from);
        let start =
            ((sift.origin + place as u64).next_multiple_of(stride.into()) - sift.origin) as usize;
        self.finish(&[], start, sift);
    }

    /// Does what [`Self::glance`] has left: its `survivors`, and the places from `rest` on.
    #[inline(always)]
    pub fn finish(&self, survivors: &[Survivor], rest: usize, sift: &mut Sift) {
        let extent = &self.extent;
        let (pass, index) = match &self.keys {
            Indexed::Many(many) => &**many,
            Indexed::One(pair, entry) => {
                return scan_for_one(*pair, entry, extent, survivors, rest, sift);
            }
        };
        let search = &mut Search { index, extent, sift, done: 0, sought: u8::MAX };
        if survivors.len() <= cost::FEW_CANDIDATES || search.drops_keys() {
            survivors.iter().for_each(|it| search.try_bucket(it.at as usize, it.hash));
        } else {
            search.take_survivors(survivors);
        }
        if rest < search.sift.end {
            work::add(search.sift.end - rest);
            match pass {
                Pass::Shuffle(shuffle, by_place) => search.by_shuffle(&shuffle[0], by_place, rest),
                Pass::Grams(grams) => search.by_grams(grams, rest),
                Pass::Pinned(lookups) => search.at_pinned_places(lookups, rest),
                Pass::Scattered(classes) => search.at_every_place(*classes, rest),
            }
        }
    }

    /// The first place of `text` at which a key could start and not have its whole fragment there.
    #[inline]
    pub fn first_unseen(&self, text: &[u8]) -> usize {
        let before = &text[..text.len().saturating_sub(self.extent.reach as usize - 1)];
        let lead = before.iter().rev().take(self.extent.lead as usize);
        let run =
            lead.take_while(|byte| byte.eq_ignore_ascii_case(&before[before.len() - 1])).count();
        work::add(run);
        before.len() - run
    }
}

#[inline(never)]
fn scan_for_one(
    pair: Pair,
    entry: &Entry,
    extent: &Extent,
    survivors: &[Survivor],
    rest: usize,
    sift: &mut Sift,
) {
    let (cpu, text) = (sift.cpu, sift.text.all().get(rest..sift.end).unwrap_or_default());
    work::add(text.len());
    let mut is_last = identity(
        #[inline(always)]
        |at| {
            sift.spend(cost::ENTRY);
            let is_hit = sift.suspects(entry, at) && sift.verify(entry, at, extent);
            is_hit & sift.is_distinct || sift.allowance < 0
        },
    );
    if !survivors.iter().any(|survivor| is_last(survivor.at as usize)) && !text.is_empty() {
        cpu.first_pair(
            pair,
            text,
            text.len(),
            #[inline(always)]
            |place| is_last(rest + place),
        );
    }
}

pub(super) struct Search<'a, 'b, 'c> {
    pub index: &'a Index,
    pub extent: &'a Extent,
    pub sift: &'a mut Sift<'b, 'c>,
    /// A bit for each entry of a small index that a distinct search has no more use for.
    done: u64,
    /// A bit for each class that has other entries.
    pub sought: u8,
}

impl Search<'_, '_, '_> {
    #[inline(never)]
    fn at_pinned_places(&mut self, lookups: &[pinned::Lookup], start: usize) {
        let (Sift { text, origin, end, .. }, bloom) = (&*self.sift, self.index.bloom());
        let later = &lookups[lookups.partition_point(|it| it.place < origin + start as u64)..];
        pinned::look_up(later, *text, *origin, *end, |at, hash| {
            if bloom.may_have(hash) {
                self.try_bucket(at, high_half(hash));
            }
            self.sift.allowance >= 0
        });
    }

    /// Takes one candidate through every step.
    #[inline(always)]
    pub fn follow(&mut self, at: usize, classes: u8) {
        let mut classes = u32::from(classes & self.sought);
        while classes != 0 && self.sift.allowance >= 0 {
            self.sift.spend(cost::CANDIDATE);
            let hash = self.index.hash(classes.trailing_zeros(), self.sift.text.words(at));
            if self.index.bloom().may_have(hash) {
                self.try_bucket(at, high_half(hash));
            }
            classes &= classes - 1;
        }
    }

    /// Whether it stops looking for a key once it has found it.
    #[inline(always)]
    pub fn drops_keys(&self) -> bool {
        self.sift.is_distinct & self.index.is_small()
    }

    #[inline(never)]
    fn try_bucket(&mut self, at: usize, hash: u32) {
        let bucket = self.index.bucket(hash);
        self.sift.spend(cost::SURVIVOR + cost::ENTRY * bucket.len() as i64);
        if self.sift.allowance < 0 {
            return;
        }
        for number in bucket {
            let (entry, bit) = (&self.index.entries[number as usize], 1 << (number % u64::BITS));
            if self.done & bit == 0
                && self.sift.suspects(entry, at)
                && self.sift.verify(entry, at, self.extent)
                && self.drops_keys()
            {
                self.done |= bit;
                self.sought = self.index.classes_beside(self.done);
            }
        }
    }
}
