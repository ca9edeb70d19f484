//! Hashes a gram at each stride of a text, and looks it up in a table of bytes.
//!
//! The grams are hashed 8 to a vector, and then looked up one by one. That is under three
//! instructions a gram, which the gather instructions of most CPUs do not beat.

use super::grams::Hashing;
use crate::kernels::cpu::simd::{Simd, WIDTH};
use crate::kernels::{BLOCK, Piece};
use crate::memory::{List, Table, room};

/// The grams that are looked up at a time.
const GROUP: usize = 16;
/// The longest gram.
pub const LONGEST: usize = 16;
/// The bytes of a cache line.
const LINE: usize = 64;
/// The slots that are worked out ahead of their lookups, in vectors.
const AHEAD: usize = 64;

pub struct Prober {
    table: Table<u8>,
    /// For each 4 bytes of a gram, the bits that count.
    bits: [u32; 4],
    pub hashing: Hashing,
    /// It leaves as many bits of a hash as index `table`.
    shift: u32,
}

/// A copy of what a prober hashes by, which a loop can keep in registers.
struct Hash {
    bits: [u32; 4],
    multipliers: [u32; 4],
    shift: u32,
}

impl Hash {
    /// Where the table has the grams at bytes 0, 4, ... 28 of `text`, which are up to `LEN` bytes long.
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
}

impl Prober {
    pub fn new(table: Table<u8>, bits: [u32; 4], hashing: Hashing) -> Self {
        let shift = 32 - table.len().ilog2();
        assert!((1..32).contains(&shift));
        Self { table, bits, hashing, shift }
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
        let hash =
            |at: usize| (quarters[at] & self.bits[at]).wrapping_mul(self.hashing.multipliers[at]);
        ((hash(0) ^ hash(1) ^ hash(2) ^ hash(3)) >> self.shift) as usize
    }

    #[inline(always)]
    fn hash(&self) -> Hash {
        Hash { bits: self.bits, multipliers: self.hashing.multipliers, shift: self.shift }
    }

    /// Adds a mark for each stride of `piece` that its text has, and up to a vector more.
    #[inline(always)]
    pub fn probe(&self, simd: impl Simd, stride: u8, piece: Piece, marks: &mut List<u8>) {
        match (stride, self.bits[1] != 0, self.bits[2] != 0) {
            (1, false, _) => self.probe_by::<1, 4>(simd, piece, marks),
            (1, true, _) => self.probe_by::<1, 8>(simd, piece, marks),
            (2, false, _) => self.probe_by::<2, 4>(simd, piece, marks),
            (2, true, _) => self.probe_by::<2, 8>(simd, piece, marks),
            (4, false, _) => self.probe_by::<4, 4>(simd, piece, marks),
            (4, true, false) => self.probe_by::<4, 8>(simd, piece, marks),
            (4, true, true) => self.probe_by::<4, LONGEST>(simd, piece, marks),
            (8, ..) => self.probe_by::<8, LONGEST>(simd, piece, marks),
            _ => self.probe_by::<16, LONGEST>(simd, piece, marks),
        }
    }

    #[inline(always)]
    fn probe_by<const STRIDE: usize, const LEN: usize>(
        &self,
        simd: impl Simd,
        Piece { text, start, len }: Piece,
        marks: &mut List<u8>,
    ) {
        // A run is the text that gives a whole number of lines and of groups. Strides of under 4 bytes
        // take several vectors for each `WIDTH` bytes, one for each phase.
        let (run, phases) = ((GROUP * STRIDE).max(LINE), (4 / STRIDE).max(1));
        let vectors = run / WIDTH * phases;
        let (mut place, end) = (start, text.all().len().min(start + len * STRIDE));
        let (table, hash, slots) = (&self.table[..], self.hash(), &mut room::<[u32; 8], AHEAD>());
        while place < end {
            let (mut slots, first) = (List::new(slots), place);
            while place < end && slots.len() + vectors <= AHEAD {
                for line in 0..run / LINE {
                    text.prefetch(place + line * LINE + BLOCK);
                    let bytes = text.bytes::<{ LINE + LONGEST }>(place + line * LINE);
                    for vector in 0..LINE / WIDTH * phases {
                        let at = vector / phases * WIDTH + vector % phases * STRIDE;
                        slots.push_if(hash.slots::<LEN>(simd, &bytes[at..]), true);
                    }
                }
                place += run;
            }
            // The slots of the least text that gives a whole number of vectors and of groups.
            let span = (GROUP * STRIDE).max(WIDTH);
            let count = (end.min(place) - first).div_ceil(span);
            for slots in slots.chunks_exact(span / WIDTH * phases).take(count) {
                for group in 0..span / STRIDE / GROUP {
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
        }
    }
}
