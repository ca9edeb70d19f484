//! The search where candidates are many.
//!
//! Following each to its end would wait for every cache miss in turn, and mispredict at every step.
//! So they go through the steps together, each step a loop of its own with few branches.

use super::index::{CLASSES, Entry};
use super::scan::Search;
use super::{Sift, Survivor};
use crate::kernels::{BLOCK, Grams, Piece, SLACK, Shuffle, Sought};
use crate::memory::{List, prefetch, room};
use crate::tuning::cost;
use crate::work;
use std::ops::Range;

/// The places that a pass takes at a time: half a block, and its share of the overlap.
const PIECE: usize = BLOCK / 2 + super::REACH;
/// The candidates that the later steps take at a time.
const BATCH: usize = 128;

impl Search<'_, '_, '_> {
    #[inline(never)]
    pub fn by_shuffle(&mut self, shuffle: &Shuffle, by_place: &[u8], first: usize) {
        let Sift { cpu, text, end, origin, minds_offsets, .. } = *self.sift;
        let places = &mut room::<u16, { PIECE + SLACK }>();
        for start in (first..end).step_by(PIECE) {
            let mut places = List::new(places);
            cpu.find_fragments(
                shuffle,
                self.sought,
                Piece { text, start, len: PIECE.min(end - start) },
                &mut places,
            );
            let sought =
                Sought::new(if minds_offsets { by_place } else { &[] }, origin + start as u64);
            self.take(
                &places,
                #[inline(always)]
                |place| {
                    (
                        start + place,
                        shuffle.classes(text.words(start + place)[0]) & sought.from(place)[0],
                    )
                },
            );
        }
    }

    #[inline(never)]
    pub fn by_grams(&mut self, grams: &Grams, first: usize) {
        let (Sift { cpu, text, end, .. }, shift) =
            (&*self.sift, grams.shape().stride.trailing_zeros());
        let (cpu, text, end) = (*cpu, *text, *end);
        let places = &mut room::<u16, { PIECE + SLACK }>();
        let marks = &mut room::<u8, { PIECE + Grams::SPARE_MARKS }>();
        for start in (first..end).step_by(PIECE << shift) {
            let (mut places, mut marks) = (List::new(places), List::new(marks));
            cpu.find_grams(
                grams,
                Piece { text, start, len: PIECE.min(grams.strides_in(end - start)) },
                &mut marks,
                &mut places,
            );
            let marks = &marks[..];
            self.take(
                &places,
                #[inline(always)]
                |place| (start + (place << shift), marks[place]),
            );
        }
    }

    /// `candidate` gives the byte that a place stands for, and its classes.
    #[inline(always)]
    fn take(&mut self, places: &[u16], candidate: impl Fn(usize) -> (usize, u8)) {
        if places.len() > cost::FEW_CANDIDATES && !self.drops_keys() {
            return self.sift.cpu.accelerate(
                #[inline(always)]
                || self.take_many(places, candidate),
            );
        }
        for &place in places {
            let (at, classes) = candidate(place.into());
            self.follow(at, classes);
        }
    }

    #[inline(always)]
    fn take_many(&mut self, places: &[u16], candidate: impl Fn(usize) -> (usize, u8)) {
        self.sift.spend(cost::CANDIDATE * places.len() as i64);
        let survivors = &mut room::<Survivor, { CLASSES * BATCH + 1 }>();
        let (index, bloom, text) = (self.index, self.index.bloom(), self.sift.text);
        for batch in places.chunks(BATCH) {
            if self.sift.allowance < 0 {
                return;
            }
            let mut survivors = List::new(survivors);
            for &place in batch {
                let (at, classes) = candidate(place.into());
                let (fragment, mut classes) = (text.words(at), u32::from(classes));
                // Nearly always there is one class. With none, any will do.
                loop {
                    let hash = index.hash(classes.trailing_zeros(), fragment);
                    survivors.push_if(Survivor::new(at, hash), bloom.may_have(hash));
                    classes &= classes.wrapping_sub(1);
                    if classes == 0 {
                        break;
                    }
                }
            }
            self.try_buckets(&survivors);
        }
    }

    #[inline(never)]
    pub fn at_every_place(&mut self, classes: u32, start: usize) {
        let Sift { cpu, text, end, .. } = *self.sift;
        work::add((end - start) * classes as usize * cost::LOOKUP as usize);
        cpu.accelerate(
            #[inline(always)]
            || {
                let (survivors, index, bloom) =
                    (&mut room::<Survivor, BATCH>(), self.index, self.index.bloom());
                for first in (start..end).step_by(BATCH) {
                    for class in 0..classes {
                        let mut survivors = List::new(survivors);
                        survivors.extend_if((first..end.min(first + BATCH)).map(|at| {
                            let hash = index.hash(class, text.words(at));
                            (Survivor::new(at, hash), bloom.may_have(hash))
                        }));
                        self.try_buckets(&survivors);
                    }
                }
            },
        );
    }

    #[inline(never)]
    pub fn take_survivors(&mut self, survivors: &[Survivor]) {
        self.try_buckets(survivors);
    }

    #[inline(always)]
    fn try_buckets(&mut self, survivors: &[Survivor]) {
        let (entries, mut count) = (&self.index.entries[..], 0);
        let buckets = &mut room::<[u32; 2], { CLASSES * BATCH }>();
        let mut buckets = List::new(buckets);
        buckets.extend(survivors.iter().map(|survivor| {
            let Range { start, end } = self.index.bucket(survivor.hash);
            count += i64::from(end - start);
            // An empty bucket is rare, so it tries a stray entry and takes no path of its own.
            let first = start.min(entries.len() as u32 - 1);
            prefetch(entries.as_ptr().wrapping_add(first as usize));
            [first, end]
        }));
        self.sift.spend(cost::SURVIVOR * survivors.len() as i64 + cost::ENTRY * count);
        if self.sift.allowance < 0 {
            return;
        }

        let suspects = &mut room::<(usize, &Entry), BATCH>();
        let (mut suspects, is_suspect) = (List::new(suspects), self.sift.suspicion());
        for (&Survivor { at, .. }, &[first, last]) in survivors.iter().zip(&*buckets) {
            let mut number = first;
            loop {
                let (at, entry) = (at as usize, &entries[number as usize]);
                suspects.push_if((at, entry), is_suspect(entry, at));
                if suspects.len() == BATCH {
                    self.sift.verify_all(&suspects, self.extent);
                    suspects.truncate(0);
                }
                number += 1;
                if number >= last {
                    break;
                }
            }
        }
        if !suspects.is_empty() {
            self.sift.verify_all(&suspects, self.extent);
        }
    }
}
