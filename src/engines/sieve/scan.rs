//! The search of one block: from the candidates of a pass to hits.
//!
//! A few candidates are each followed to the end, one after another. Many are taken through each step
//! together, in a loop of its own, so that it has few branches and its cache misses overlap.

use super::index::{CLASSES, Entry, Index, high_half};
use super::pinned::Lookup;
use super::{Extent, Indexed, Pass, Sieve, Sift};
use crate::error::Result;
use crate::kernels::{BLOCK, Candidates, Grams, Pair, Piece, SLACK, Sought};
use crate::memory::{List, prefetch, room};
use crate::outputs::hit::Hit;
use crate::tuning::cost;
use crate::work;
use std::ops::Range;

/// The places that a pass takes at a time: half a block, and its share of the overlap.
const PIECE: usize = BLOCK / 2 + super::REACH;
/// Up to this many candidates are followed one by one.
const FEW: usize = 8;
/// The candidates that the later steps take at a time.
const BATCH: usize = 128;

impl Sieve {
    /// Adds a hit for each key, in no order, unless the allowance runs out.
    #[inline(always)]
    pub fn scan(&self, sift: &mut Sift, hits: &mut List<Hit>) -> Result<()> {
        let mut start = sift.from;
        if sift.pending.is_some() {
            sift.verify_pending(hits)?;
            start = self.first_place_not_done(sift);
        }
        work::add(sift.end.saturating_sub(start));
        match &self.keys {
            Indexed::One(pair, entry) => self.scan_for_one(*pair, entry, start, sift, hits),
            Indexed::Many(many) => {
                let (pass, index) = &**many;
                let search = &mut Search { index, extent: &self.extent, sift, hits, done: 0 };
                match pass {
                    Pass::Pinned(lookups) => search.at_pinned_places(lookups, start),
                    Pass::Scattered(classes) => search.at_every_place(*classes, start),
                    Pass::Shuffle(..) | Pass::Grams(_) => search.at_candidates(pass, start),
                }
            }
        }
    }

    /// Of a key that starts before this place, `text` has the whole fragment.
    #[inline]
    pub fn first_unseen(&self, text: &[u8]) -> usize {
        let before = &text[..text.len().saturating_sub(self.extent.reach as usize - 1)];
        let lead = before.iter().rev().take(self.extent.lead as usize);
        let run =
            lead.take_while(|byte| byte.eq_ignore_ascii_case(&before[before.len() - 1])).count();
        work::add(run);
        before.len() - run
    }

    /// A key has other fragments at other remainders of the stride. So where the earlier places are
    /// not looked at again, each block must keep to the same remainder.
    fn first_place_not_done(&self, sift: &Sift) -> usize {
        let place = (sift.after + 1).saturating_sub(self.span()).max(sift.from);
        let stride =
            if let Some(Pass::Grams(grams)) = self.pass() { grams.shape().stride } else { 1 };
        ((sift.origin + place as u64).next_multiple_of(stride.into()) - sift.origin) as usize
    }

    #[inline(never)]
    fn scan_for_one(
        &self,
        pair: Pair,
        entry: &Entry,
        first: usize,
        sift: &mut Sift,
        hits: &mut List<Hit>,
    ) -> Result<()> {
        let places = &mut room::<u16, { PIECE + SLACK }>();
        for start in (first..sift.end).step_by(PIECE) {
            let (mut places, rest) = (List::new(places), &sift.text.all()[start..sift.end]);
            sift.cpu.find_pair(pair, rest, rest.len().min(PIECE), &mut places);
            sift.spend(cost::ENTRY * places.len() as i64);
            for at in places.iter().map(|&place| start + usize::from(place)) {
                let is_hit =
                    sift.suspects(entry, at) && sift.verify(entry, at, &self.extent, hits)?;
                if sift.allowance < 0 || is_hit && sift.is_distinct {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

struct Search<'a, 'b, 'c> {
    index: &'a Index,
    extent: &'a Extent,
    sift: &'a mut Sift<'b>,
    hits: &'a mut List<'c, Hit>,
    /// A bit for each entry of a small index that a distinct search has no more use for.
    done: u64,
}

/// A place whose fragment has passed the Bloom filter.
#[derive(Clone, Copy)]
struct Survivor {
    at: u32,
    /// The high half of its hash. The next step turns that into its bucket's first entry.
    first: u32,
    /// The end of the bucket's entries.
    last: u32,
}

/// The candidates of a piece that begins at `start`, whose places are `1 << shift` bytes apart.
struct Found<'a> {
    places: &'a [u16],
    classes: &'a [u8],
    start: usize,
    shift: u32,
}

impl Found<'_> {
    /// The byte that a candidate stands for, and its classes.
    #[inline(always)]
    fn get(&self, place: u16) -> (usize, u8) {
        (self.start + (usize::from(place) << self.shift), self.classes[usize::from(place)])
    }
}

impl Search<'_, '_, '_> {
    #[inline(never)]
    fn at_pinned_places(&mut self, lookups: &[Lookup], start: usize) -> Result<()> {
        let (origin, end) = (self.sift.origin, self.sift.end);
        let first = origin + start as u64;
        let passed = if first == 0 { 0 } else { lookups.partition_point(|it| it.place() < first) };
        for lookup in &lookups[passed..] {
            let at = lookup.place().wrapping_sub(origin);
            if at >= end as u64 || self.sift.allowance < 0 {
                break;
            }
            work::add(cost::LOOKUP as usize);
            self.follow(at as usize, lookup.class(), lookup.salt())?;
        }
        Ok(())
    }

    #[inline(never)]
    fn at_every_place(&mut self, classes: u32, start: usize) -> Result<()> {
        let (survivors, text, end) =
            (&mut room::<Survivor, BATCH>(), self.sift.text, self.sift.end);
        work::add(end.saturating_sub(start) * classes as usize * cost::LOOKUP as usize);
        for first in (start..end).step_by(BATCH) {
            for class in 0..classes {
                let mut survivors = List::new(survivors);
                survivors.extend_if((first..end.min(first + BATCH)).map(|at| {
                    let (hash, passes) = self.index.look_up(class, text.words(at), 0);
                    (Survivor { at: at as u32, first: high_half(hash), last: 0 }, passes)
                }));
                self.try_buckets(&mut survivors)?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn at_candidates(&mut self, pass: &Pass, mut start: usize) -> Result<()> {
        let Sift { cpu, text, end, origin, minds_offsets, .. } = *self.sift;
        let places = &mut room::<u16, { PIECE + SLACK }>();
        let classes = &mut room::<u8, { PIECE + Grams::SPARE_MARKS }>();
        let drops_keys = self.sift.is_distinct && self.index.is_small();
        while start < end && self.sift.allowance >= 0 {
            let found = &mut Candidates { places: List::new(places), classes: List::new(classes) };
            let shift =
                if let Pass::Grams(it) = pass { it.shape().stride.trailing_zeros() } else { 0 };
            let piece = Piece { text, start, len: (((end - start - 1) >> shift) + 1).min(PIECE) };
            match pass {
                Pass::Grams(grams) => cpu.find_grams(grams, piece, found),
                Pass::Shuffle(shuffle, by_place) => {
                    let by_place = match by_place.len().checked_sub(Sought::TAIL) {
                        Some(last) if minds_offsets => {
                            &by_place[(origin + start as u64).min(last as u64) as usize..]
                        }
                        _ => Sought::EVERYWHERE,
                    };
                    let sought = Sought { anywhere: self.sought_classes(), by_place };
                    cpu.find_fragments(&shuffle[0], sought, piece, found);
                }
                Pass::Pinned(_) | Pass::Scattered(_) => {}
            }
            let found = Found { places: &found.places, classes: &found.classes, start, shift };
            match found.places.len() {
                0 => {}
                1..=FEW => self.one_by_one(&found)?,
                _ if drops_keys => self.one_by_one(&found)?,
                _ => self.step_by_step(&found)?,
            }
            start += piece.len << shift;
        }
        Ok(())
    }

    #[inline(always)]
    fn sought_classes(&self) -> u8 {
        if self.done == 0 { u8::MAX } else { self.index.classes_beside(self.done) }
    }

    #[inline(always)]
    fn one_by_one(&mut self, found: &Found) -> Result<()> {
        let (mut done, mut sought) = (0, u8::MAX);
        for &place in found.places {
            if done != self.done {
                (done, sought) = (self.done, self.sought_classes());
            }
            let (at, classes) = found.get(place);
            let mut classes = classes & sought;
            while classes != 0 {
                self.sift.spend(cost::CANDIDATE);
                if self.sift.allowance < 0 {
                    return Ok(());
                }
                self.follow(at, classes.trailing_zeros(), 0)?;
                classes &= classes - 1;
            }
        }
        Ok(())
    }

    /// Takes one candidate through every step.
    #[inline(always)]
    fn follow(&mut self, at: usize, class: u32, salt: u64) -> Result<()> {
        match self.index.look_up(class, self.sift.text.words(at), salt) {
            (hash, true) => self.try_bucket(at, self.index.bucket(high_half(hash))),
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn try_bucket(&mut self, at: usize, bucket: Range<u32>) -> Result<()> {
        self.sift.spend(cost::SURVIVOR + cost::ENTRY * bucket.len() as i64);
        if self.sift.allowance < 0 {
            return Ok(());
        }
        for number in bucket {
            let (entry, bit) = (&self.index.entries[number as usize], 1 << (number % u64::BITS));
            if self.done & bit == 0
                && self.sift.suspects(entry, at)
                && self.sift.verify(entry, at, self.extent, self.hits)?
                && self.sift.is_distinct & self.index.is_small()
            {
                self.done |= bit;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn step_by_step(&mut self, found: &Found) -> Result<()> {
        self.sift.spend(cost::CANDIDATE * found.places.len() as i64);
        self.sift.cpu.accelerate(
            #[inline(always)]
            || {
                let survivors = &mut room::<Survivor, { CLASSES * BATCH + 1 }>();
                let (index, text) = (self.index, self.sift.text);
                for batch in found.places.chunks(BATCH) {
                    if self.sift.allowance < 0 {
                        break;
                    }
                    let mut survivors = List::new(survivors);
                    for &place in batch {
                        let (at, mut classes) = found.get(place);
                        let fragment = text.words(at);
                        // Nearly always there is one class.
                        loop {
                            let (hash, passes) =
                                index.look_up(classes.trailing_zeros(), fragment, 0);
                            let first = high_half(hash);
                            survivors.push_if(Survivor { at: at as u32, first, last: 0 }, passes);
                            classes &= classes.wrapping_sub(1);
                            if classes == 0 {
                                break;
                            }
                        }
                    }
                    self.try_buckets(&mut survivors)?;
                }
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn try_buckets(&mut self, survivors: &mut [Survivor]) -> Result<()> {
        let (entries, mut count) = (&self.index.entries[..], 0);
        for Survivor { first, last, .. } in survivors.iter_mut() {
            Range { start: *first, end: *last } = self.index.bucket(*first);
            count += i64::from(*last - *first);
            // An empty bucket is rare, so it tries a stray entry and takes no path of its own.
            *first = (*first).min(entries.len() as u32 - 1);
            prefetch(entries.as_ptr().wrapping_add(*first as usize));
        }
        self.sift.spend(cost::SURVIVOR * survivors.len() as i64 + cost::ENTRY * count);
        if self.sift.allowance < 0 {
            return Ok(());
        }

        let suspects = &mut room::<(usize, &Entry), BATCH>();
        let mut suspects = List::new(suspects);
        for &Survivor { at, first, last } in &*survivors {
            let mut number = first;
            loop {
                let (at, entry) = (at as usize, &entries[number as usize]);
                suspects.push_if((at, entry), self.sift.suspects(entry, at));
                if suspects.len() == BATCH {
                    self.verify_all(&suspects)?;
                    suspects.truncate(0);
                }
                number += 1;
                if number >= last {
                    break;
                }
            }
        }
        if suspects.is_empty() { Ok(()) } else { self.verify_all(&suspects) }
    }

    #[inline(never)]
    fn verify_all(&mut self, suspects: &[(usize, &Entry)]) -> Result<()> {
        for &(at, entry) in suspects {
            self.sift.verify(entry, at, self.extent, self.hits)?;
        }
        Ok(())
    }
}
