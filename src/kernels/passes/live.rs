//! Which bytes of a text the lanes may skip.
//!
//! A byte that is in no key sends every walk to the root. So a walk need only read from a byte that
//! could start a key up to the next such separator, and only where the shortest key fits between.
//! With the key `cat`, the text `-tacata, to` has the live run `cata`, and `-cata,` is kept.

use super::byte_set::ByteSet;
use crate::kernels::cpu::simd::{PER_BITMAP, Simd, lowest};

/// The columns of an alphabet that has every byte.
pub const SAME: [u8; 256] = {
    let (mut same, mut byte) = ([0; 256], 0);
    while byte < same.len() {
        same[byte] = byte as u8;
        byte += 1;
    }
    same
};

/// The columns of the bytes that are kept, and their places.
pub struct Kept<'a> {
    pub columns: &'a mut [u8],
    pub places: &'a mut [u16],
}

pub struct Live {
    /// What each byte can do in a key.
    pub roles: [u8; 256],
    /// The length of the shortest key, or less.
    pub shortest: usize,
    starters: ByteSet,
    separators: ByteSet,
}

impl Live {
    pub const SEPARATES: u8 = 0;
    pub const CONTINUES: u8 = 1;
    pub const STARTS: u8 = 2;

    pub fn new(roles: [u8; 256], shortest: usize) -> Self {
        let [mut starters, mut separators] = [ByteSet::NONE; 2];
        for (byte, role) in (0..=u8::MAX).zip(roles) {
            match role {
                Self::STARTS => starters.add(byte),
                Self::SEPARATES => separators.add(byte),
                _ => {}
            }
        }
        Self { roles, shortest, starters, separators }
    }

    /// Calls `each` with every `PER_BITMAP` of `text`, where it begins, and a bit for each byte to keep.
    #[inline(always)]
    fn for_each_word(
        &self,
        simd: impl Simd,
        text: &[u8],
        mut each: impl FnMut(&[u8; PER_BITMAP], usize, u64),
    ) {
        let (whole, rest) = text.as_chunks::<PER_BITMAP>();
        let mut last = [0; PER_BITMAP];
        last[..rest.len()].copy_from_slice(rest);
        let shifts = [1, 2, 4].map(|span| self.shortest.saturating_sub(span).min(span));
        let mut was_live = 1;
        for first in (0..text.len()).step_by(PER_BITMAP) {
            let (word, left) = (whole.get(first / PER_BITMAP).unwrap_or(&last), text.len() - first);
            let separators = lowest(self.separators.members(simd, word), left);
            let too_late = shifts.iter().fold(separators, |bits, shift| bits | bits >> shift);
            let starts = self.starters.members(simd, word) & !too_late;
            // A carry begins at each start, and runs on to the next separator.
            let sum = u128::from(!separators) + u128::from(starts) + was_live;
            let after_live = sum as u64 ^ !separators ^ starts;
            was_live = sum >> PER_BITMAP;
            each(word, first, lowest(after_live | starts, left));
        }
    }

    /// How many bytes `keep` would keep.
    #[inline(always)]
    pub fn count(&self, simd: impl Simd, text: &[u8]) -> usize {
        let mut count = 0;
        self.for_each_word(
            simd,
            text,
            #[inline(always)]
            |_, _, kept| count += kept.count_ones() as usize,
        );
        count
    }

    /// Where no byte separates, all are kept.
    pub fn is_everything(&self) -> bool {
        self.separators == ByteSet::NONE
    }

    /// As `keep`, without vectors. It keeps the runs that are too short as well.
    pub fn keep_each(&self, id: &[u8; 256], text: &[u8], Kept { columns, places }: Kept) -> usize {
        let places = &mut places[..columns.len()];
        let (mut count, mut was_live) = (0, true);
        for (place, &byte) in (0..).zip(text) {
            (columns[count], places[count]) = (id[usize::from(byte)], place);
            let least_role = Self::STARTS - u8::from(was_live);
            let is_live = self.roles[usize::from(byte)] >= least_role;
            count += usize::from(is_live | was_live);
            was_live = is_live;
        }
        count
    }

    #[inline(always)]
    pub fn keep(
        &self,
        simd: impl Simd,
        id: &[u8; 256],
        text: &[u8],
        Kept { columns, places }: Kept,
    ) -> usize {
        // Writing this many at a time, needed or not, makes the loop predictable.
        const GROUP: usize = 8;
        let mut count = 0;
        self.for_each_word(
            simd,
            text,
            #[inline(always)]
            |word, first, mut kept| {
                let end = count + kept.count_ones() as usize;
                while count < end {
                    let columns = &mut columns[count..count + GROUP];
                    for (column, place) in columns.iter_mut().zip(&mut places[count..count + GROUP])
                    {
                        let at = kept.trailing_zeros() as usize % PER_BITMAP;
                        (*column, *place) = (id[usize::from(word[at])], (first + at) as u16);
                        kept &= kept.wrapping_sub(1);
                    }
                    count += GROUP;
                }
                count = end;
            },
        );
        count
    }
}

pub fn keep_all(id: &[u8; 256], text: &[u8], Kept { columns, places }: Kept) -> usize {
    let (columns, places) = (&mut columns[..text.len()], &mut places[..text.len()]);
    places.iter_mut().enumerate().for_each(|(at, place)| *place = at as u16);
    columns.copy_from_slice(text);
    if *id != SAME {
        columns.iter_mut().for_each(|column| *column = id[usize::from(*column)]);
    }
    text.len()
}
