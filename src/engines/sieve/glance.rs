//! The quick way through a short text.
//!
//! Most short texts hold no key, and all that a search sets up to find one is then wasted. So a
//! *glance* runs only the pass and the Bloom filter, in one loop with no lists between them, no
//! calls and nothing that can fail. Usually no place survives, and that is the whole search.

use super::index::high_half;
use super::{Indexed, Pass, Sieve, pinned};
use crate::kernels::{Grams, Padded, Piece, Simd, Sought};
use crate::memory::List;
use crate::tuning::cost;
use crate::work;
use std::convert::identity;
use std::ops::Range;

/// A place whose fragment has passed the Bloom filter.
#[derive(Clone, Copy)]
pub struct Survivor {
    pub(super) at: u32,
    /// The high half of its hash.
    pub(super) hash: u32,
}

impl Survivor {
    #[inline(always)]
    pub(super) fn new(at: usize, hash: u64) -> Self {
        Self { at: at as u32, hash: high_half(hash) }
    }
}

impl Sieve {
    /// Lists the survivors among the `places` of a whole text, for [`Self::finish`]. There must be room
    /// for `cost::MOST_GLANCED`. Returns the first place that it left.
    #[inline(always)]
    pub fn glance(
        &self,
        simd: impl Simd,
        text: Padded,
        places: Range<usize>,
        survivors: &mut List<Survivor>,
    ) -> usize {
        let Range { start, end } = places;
        work::add(end - start);
        let mut room = if let Some(Pass::Grams(_)) = self.pass() {
            cost::MOST_GLANCED
        } else {
            cost::GLANCED_CANDIDATES
        };
        let mut note = identity(
            #[inline(always)]
            |at: usize, hash: u64, survives: bool| {
                work::add(cost::CANDIDATE as usize);
                survivors.push_if(Survivor::new(at, hash), survives);
                room -= 1;
                room > 0
            },
        );
        let (pass, index) = match &self.keys {
            Indexed::Many(many) => &**many,
            Indexed::One(pair, _) => {
                let is_last = identity(
                    #[inline(always)]
                    |place| !note(start + place, 0, true),
                );
                let last = pair.first(simd, &text.all()[start..end], end - start, is_last);
                return last.map_or(end, |place| start + place + 1);
            }
        };
        let bloom = index.bloom();
        if let Pass::Pinned(lookups) = pass {
            let has_room = identity(
                #[inline(always)]
                |at, hash| !bloom.may_have(hash) || note(at, hash, true),
            );
            return pinned::look_up(lookups, text, 0, end, has_room);
        }
        let visit = identity(
            #[inline(always)]
            |at: usize, classes: u8| {
                let (fragment, mut classes) = (text.words(at), u32::from(classes));
                loop {
                    let hash = index.hash(classes.trailing_zeros(), fragment);
                    let has_room = note(at, hash, bloom.may_have(hash));
                    classes &= classes.wrapping_sub(1);
                    if classes == 0 || !has_room {
                        return has_room;
                    }
                }
            },
        );
        match pass {
            Pass::Shuffle(shuffle, by_place) => {
                let piece = Piece { text, start, len: end - start };
                shuffle[0].visit(simd, Sought::new(by_place, start as u64), piece, visit)
            }
            Pass::Grams(grams) => match grams.strides_in(end - start) {
                len @ ..=Grams::MOST_VISITED => {
                    grams.visit(simd, Piece { text, start, len }, visit)
                }
                _ => start,
            },
            Pass::Pinned(_) | Pass::Scattered(_) => start,
        }
    }
}
