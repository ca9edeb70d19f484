//! The search where candidates are many.
//!
//! Following each to its end would wait for every cache miss in turn, and mispredict at every step.
//! So they go through the steps together, each step a loop of its own with few branches.

use super::Sift;
use super::index::{CLASSES, Entry, Index, high_half};
use super::scan::end_of_guests;
use crate::kernels::{BLOCK, Grams, Marks, Piece, SLACK, Shuffle};
use crate::memory::{List, prefetch, room};
use crate::tuning::cost;
use crate::work;
use std::ops::Range;

/// The bytes that the shuffle takes at a time, and the strides that the gram pass does: half a block,
/// and its share of the overlap.
const PIECE: usize = BLOCK / 2 + super::REACH;
/// The candidates that the later steps take at a time.
const BATCH: usize = 128;

/// A place whose fragment has passed the Bloom filter.
#[derive(Clone, Copy)]
struct Survivor {
    at: u32,
    /// The high half of its hash.
    hash: u32,
}

impl Survivor {
    #[inline(always)]
    fn new(at: usize, hash: u64) -> Self {
        Self { at: at as u32, hash: high_half(hash) }
    }
}

impl Sift<'_, '_> {
    #[inline(never)]
    pub(super) fn by_shuffle(&mut self, index: &Index, shuffle: &Shuffle, first: usize) {
        let Sift { cpu, text, end, .. } = *self;
        let origin = self.known_origin();
        let places = &mut room::<u16, { PIECE + SLACK }>();
        for start in (first..end).step_by(PIECE) {
            let mut places = List::new(places);
            cpu.find_fragments(
                shuffle,
                self.live_classes,
                Piece { text, start, len: PIECE.min(end - start) },
                &mut places,
            );
            self.take(
                index,
                &places,
                #[inline(always)]
                move |place| {
                    (
                        start + place,
                        shuffle.classes(text.words(start + place)[0])
                            & shuffle.classes_from(origin, start + place)[0],
                    )
                },
            );
        }
    }

    #[inline(never)]
    pub(super) fn by_grams(&mut self, index: &Index, grams: &Grams, first: usize) {
        let Sift { cpu, text, end, .. } = *self;
        let shift = grams.shape().stride.trailing_zeros();
        let places = &mut room::<u16, { PIECE + SLACK }>();
        let marks = &mut room::<Marks, { Grams::room_for(PIECE) }>();
        for start in (first..end).step_by(PIECE << shift) {
            let (mut places, mut marks) = (List::new(places), List::new(marks));
            cpu.find_grams(
                grams,
                Piece { text, start, len: (PIECE << shift).min(end - start) },
                end_of_guests(self.known_origin()),
                &mut marks,
                &mut places,
            );
            let marks = marks.as_flattened();
            self.take(
                index,
                &places,
                #[inline(always)]
                move |place| (start + (place << shift), marks[place]),
            );
        }
    }

    /// `candidate` gives the byte that a place stands for, and its classes.
    #[inline(always)]
    fn take(&mut self, index: &Index, places: &[u16], candidate: impl Fn(usize) -> (usize, u8)) {
        if places.len() > cost::FEW_CANDIDATES && !self.drops_keys(index) {
            return self.cpu.accelerate(
                #[inline(always)]
                move || self.take_many(index, places, candidate),
            );
        }
        for &place in places {
            let (at, classes) = candidate(place.into());
            if !self.follow(index, at, classes) {
                return;
            }
        }
    }

    #[inline(always)]
    fn take_many(
        &mut self,
        index: &Index,
        places: &[u16],
        candidate: impl Fn(usize) -> (usize, u8),
    ) {
        self.spend(cost::CANDIDATE * places.len() as i64);
        let survivors = &mut room::<Survivor, { CLASSES * BATCH + 1 }>();
        let (bloom, text) = (index.bloom(), self.text);
        for batch in places.chunks(BATCH) {
            if self.has_given_up() {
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
            self.try_buckets(index, &survivors);
        }
    }

    #[inline(never)]
    pub(super) fn at_every_place(&mut self, index: &Index, classes: u32, first: usize) {
        let Sift { cpu, text, end, .. } = *self;
        work::add((end - first) * classes as usize * cost::LOOKUP as usize);
        cpu.accelerate(
            #[inline(always)]
            || {
                let (survivors, bloom) = (&mut room::<Survivor, BATCH>(), index.bloom());
                for start in (first..end).step_by(BATCH) {
                    for class in 0..classes {
                        let mut survivors = List::new(survivors);
                        survivors.extend_if((start..end.min(start + BATCH)).map(|at| {
                            let hash = index.hash(class, text.words(at));
                            (Survivor::new(at, hash), bloom.may_have(hash))
                        }));
                        self.try_buckets(index, &survivors);
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn try_buckets(&mut self, index: &Index, survivors: &[Survivor]) {
        let (entries, mut count) = (&index.entries[..], 0);
        let buckets = &mut room::<[u32; 2], { CLASSES * BATCH }>();
        let mut buckets = List::new(buckets);
        buckets.extend(survivors.iter().map(|survivor| {
            let Range { start, end } = index.bucket(survivor.hash);
            count += i64::from(end - start);
            // An empty bucket is rare, so it tries a stray entry and takes no path of its own.
            let first = start.min(entries.len() as u32 - 1);
            prefetch(entries.as_ptr().wrapping_add(first as usize));
            [first, end]
        }));
        self.spend(cost::SURVIVOR * survivors.len() as i64 + cost::ENTRY * count);
        if self.has_given_up() {
            return;
        }

        let suspects = &mut room::<(usize, &Entry), BATCH>();
        let (mut suspects, is_suspect) = (List::new(suspects), self.suspicion());
        for (&Survivor { at, .. }, &[first, last]) in survivors.iter().zip(&*buckets) {
            let mut number = first;
            loop {
                let (at, entry) = (at as usize, &entries[number as usize]);
                suspects.push_if((at, entry), is_suspect(entry, at));
                if suspects.len() == BATCH {
                    self.verify_all(&suspects);
                    suspects.truncate(0);
                }
                number += 1;
                if number >= last {
                    break;
                }
            }
        }
        if !suspects.is_empty() {
            self.verify_all(&suspects);
        }
    }
}
