//! Hashes a gram at each stride of a text, and looks it up in a table of bytes.
//!
//! The grams are hashed 8 to a vector, and then looked up one by one. That is under three
//! instructions a gram, which the gather instructions of most CPUs do not beat.

use crate::kernels::BLOCK;
use crate::kernels::cpu::simd::{Simd, WIDTH};
use crate::memory::{List, Table, prefetch, room};

/// The grams that are looked up at a time.
const GROUP: usize = 16;
/// The longest gram.
pub const LONGEST: usize = 16;
/// A text shorter than this is copied whole.
const SHORT: usize = 128;
/// The slots that are worked out ahead of their lookups, in vectors.
const AHEAD: usize = 32;

pub struct Prober {
    table: Table<u8>,
    /// For each 4 bytes of a gram, the bits that count.
    bits: [u32; 4],
    pub multipliers: [u32; 4],
    /// It leaves as many bits of a hash as index `table`.
    shift: u32,
}

impl Prober {
    pub fn new(table: Table<u8>, bits: [u32; 4], multipliers: [u32; 4]) -> Self {
        let shift = 32 - table.len().ilog2();
        assert!((1..32).contains(&shift));
        Self { table, bits, multipliers, shift }
    }

    #[inline]
    pub fn table(&self) -> &Table<u8> {
        &self.table
    }

    #[inline]
    pub fn table_mut(&mut self) -> &mut [u8] {
        &mut self.table
    }

    /// Where the table has the gram at the start of `words`.
    #[inline]
    pub fn slot(&self, words: [u64; 2]) -> usize {
        let quarters: [u32; 4] = bytemuck::cast(words);
        let hash = |at: usize| (quarters[at] & self.bits[at]).wrapping_mul(self.multipliers[at]);
        ((hash(0) ^ hash(1) ^ hash(2) ^ hash(3)) >> self.shift) as usize
    }

    /// The same for the grams at bytes 0, 4, ... 28 of `text`, which are up to `LEN` bytes long.
    #[inline(always)]
    fn slots<const LEN: usize>(&self, simd: impl Simd, text: &[u8]) -> [u32; 8] {
        let mut hashes = simd.splat(0);
        for at in 0..LEN / 4 {
            let bits = simd.load(bytemuck::bytes_of(&[self.bits[at]; 8]));
            let quarters = simd.and(simd.load(&text[4 * at..]), bits);
            hashes = simd.xor(hashes, simd.multiply_words(quarters, self.multipliers[at]));
        }
        bytemuck::cast(simd.to_bytes(simd.shift_words_right(hashes, self.shift)))
    }

    /// Adds a mark for each of the first `wanted` strides of `text`, or for all that it has, and up
    /// to a group more.
    #[inline(always)]
    pub fn probe(
        &self,
        simd: impl Simd,
        stride: u8,
        text: &[u8],
        wanted: usize,
        marks: &mut List<u8>,
    ) {
        match (stride, self.bits[1] != 0, self.bits[2] != 0) {
            (1, false, _) => self.probe_by::<1, 4>(simd, text, wanted, marks),
            (1, true, _) => self.probe_by::<1, 8>(simd, text, wanted, marks),
            (2, false, _) => self.probe_by::<2, 4>(simd, text, wanted, marks),
            (2, true, _) => self.probe_by::<2, 8>(simd, text, wanted, marks),
            (4, false, _) => self.probe_by::<4, 4>(simd, text, wanted, marks),
            (4, true, false) => self.probe_by::<4, 8>(simd, text, wanted, marks),
            (4, true, true) => self.probe_by::<4, LONGEST>(simd, text, wanted, marks),
            (8, ..) => self.probe_by::<8, LONGEST>(simd, text, wanted, marks),
            _ => self.probe_by::<16, LONGEST>(simd, text, wanted, marks),
        }
    }

    #[inline(always)]
    fn probe_by<const STRIDE: usize, const LEN: usize>(
        &self,
        simd: impl Simd,
        text: &[u8],
        wanted: usize,
        marks: &mut List<u8>,
    ) {
        // A run is the text that gives a whole number of vectors and of groups.
        let run = (GROUP * STRIDE).max(WIDTH);
        let runs = (wanted * STRIDE).min(text.len()).div_ceil(run);
        // The last grams run past the text, so they are read from a copy. In a short text all are,
        // which spares a loop whose length is hard to predict.
        let is_short = text.len() < SHORT.max(run + LEN);
        let in_place = if is_short { 0 } else { runs.min((text.len() - LEN) / run) };
        let copy = &mut room::<u8, { 3 * GROUP * 16 + 2 * LONGEST }>();
        let mut copy = List::new(copy);
        if in_place < runs {
            // A copy of a fixed length needs no branch.
            match is_short {
                true => copy.extend_from_slice(text),
                false => copy.extend_from_slice(&text[text.len() - run - LEN..][..run + LEN]),
            }
            copy.extend(std::iter::repeat_n(0, run + LEN));
        }
        self.probe_runs::<STRIDE, LEN>(simd, text, in_place, marks);
        if in_place < runs {
            let start = copy.len() - run - LEN - (text.len() - in_place * run);
            self.probe_runs::<STRIDE, LEN>(simd, &copy[start..], runs - in_place, marks);
        }
    }

    /// `text` has `LEN` bytes more than the `runs`.
    #[inline(always)]
    fn probe_runs<const STRIDE: usize, const LEN: usize>(
        &self,
        simd: impl Simd,
        text: &[u8],
        runs: usize,
        marks: &mut List<u8>,
    ) {
        // Strides of under 4 bytes take several vectors for each `WIDTH` bytes, one for each phase.
        let (run, phases) = ((GROUP * STRIDE).max(WIDTH), (4 / STRIDE).max(1));
        let vectors = run / WIDTH * phases;
        let (table, slots) = (&self.table[..], &mut room::<[u32; 8], AHEAD>());
        let mut first = 0;
        while first < runs {
            let (mut slots, count) = (List::new(slots), (runs - first).min(AHEAD / vectors));
            let mut rest = &text[first * run..][..count * run + LEN];
            while let Some(text) = rest.get(..run + LEN) {
                for line in 0..run.div_ceil(64) {
                    prefetch(text.as_ptr().wrapping_add(BLOCK + 64 * line));
                }
                for vector in 0..vectors {
                    let at = vector / phases * WIDTH + vector % phases * STRIDE;
                    slots.push_if(self.slots::<LEN>(simd, &text[at..]), true);
                }
                rest = &rest[run..];
            }
            for slots in slots.chunks_exact(vectors) {
                for group in 0..run / STRIDE / GROUP {
                    // SAFETY: `shift` leaves each slot below the length of the table.
                    let group = unsafe {
                        simd.gather(
                            table,
                            #[inline(always)]
                            |index| {
                                let at = (group * GROUP + index) * STRIDE;
                                slots[at / WIDTH * phases + at % 4 / STRIDE][at % WIDTH / 4]
                            },
                        )
                    };
                    marks.push_some(group, GROUP);
                }
            }
            first += count;
        }
    }
}
