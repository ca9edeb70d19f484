//! Hashes a gram at each stride of a text, and looks it up in a table of bytes.
//!
//! The grams are hashed 8 to a vector, and then looked up one by one. That is about three
//! instructions a gram, which the gather instructions of most CPUs do not beat.

use super::{Hashing, Shape};
use crate::kernels::cpu::simd::{Simd, WIDTH};
use crate::kernels::{BLOCK, Piece};
use crate::memory::{List, Table, room};

/// The grams that are looked up at a time.
pub const GROUP: usize = 16;
/// The longest gram.
const LONGEST: usize = 16;
/// The bytes of a cache line.
const LINE: usize = 64;
/// The slots that are worked out ahead of their lookups, in vectors.
const AHEAD: usize = 32;

pub struct Prober {
    table: Table<u8>,
    /// For each 4 bytes of a gram, the bits that count.
    bits: [u32; 4],
    pub hashing: Hashing,
    /// It leaves as many bits of a hash as index `table`.
    shift: u32,
    variant: Variant,
    /// The longest piece that [`Self::probe_word`] can take.
    longest_for_word: usize,
}

/// The loop that is compiled for a stride, and for grams of up to some length.
#[derive(Clone, Copy)]
pub enum Variant {
    Stride1Len4,
    Stride1Len8,
    Stride2Len4,
    Stride2Len8,
    Stride4Len4,
    Stride4Len8,
    Stride4Len12,
    Stride8Len8,
    Stride8Len12,
    Stride16Len16,
}

impl Variant {
    pub fn of(shape: Shape) -> Option<Self> {
        Some(match (shape.stride, shape.gram_len) {
            (1, 2..=4) => Self::Stride1Len4,
            (1, 5..=8) => Self::Stride1Len8,
            (2, 2..=4) => Self::Stride2Len4,
            (2, 5..=8) => Self::Stride2Len8,
            (4, 2..=4) => Self::Stride4Len4,
            (4, 5..=8) => Self::Stride4Len8,
            (4, 9..=12) => Self::Stride4Len12,
            (8, 2..=8) => Self::Stride8Len8,
            (8, 9..=12) => Self::Stride8Len12,
            (16, 2..=16) => Self::Stride16Len16,
            _ => return None,
        })
    }
}

/// The slots of a vector of grams, two to a word. Loads are scarce, so each fetches two.
type Slots = [u64; 4];

/// A copy of what a prober hashes by, which a loop can keep in registers.
struct Hash {
    bits: [u32; 4],
    multipliers: [u32; 4],
    shift: u32,
}

impl Hash {
    /// Where the table has the grams at bytes 0, 4, ... 28 of `text`, which are up to `LEN` bytes long.
    #[inline(always)]
    fn slots<const LEN: usize>(&self, simd: impl Simd, text: &[u8]) -> Slots {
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
    pub fn new(table: Table<u8>, bits: [u32; 4], hashing: Hashing, variant: Variant) -> Self {
        let shift = 32 - table.len().ilog2();
        assert!((1..32).contains(&shift));
        let longest_for_word = match hashing.shape {
            Shape { gram_len: ..=4, stride: stride @ ..=4, .. } => 8 * usize::from(stride),
            _ => 0,
        };
        Self { table, bits, hashing, shift, variant, longest_for_word }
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

    #[inline(always)]
    pub fn fits_a_word(&self, len: usize) -> bool {
        len <= self.longest_for_word
    }

    /// The marks of a `piece` that [`Self::fits_a_word`], the first lowest.
    #[inline(always)]
    pub fn probe_word(&self, piece: Piece) -> u64 {
        let bytes = piece.text.bytes::<{ 8 * 4 }>(piece.start);
        let stride = usize::from(self.hashing.shape.stride.min(4));
        let mut marks = 0;
        for at in 0..8 {
            let gram: u32 = bytemuck::pod_read_unaligned(&bytes[at * stride..][..4]);
            let slot =
                (gram & self.bits[0]).wrapping_mul(self.hashing.multipliers[0]) >> self.shift;
            // SAFETY: `shift` leaves each slot below the length of the table.
            marks |= u64::from(*unsafe { self.table.get_unchecked(slot as usize) }) << (8 * at);
        }
        marks
    }

    /// Adds a mark for each stride of `piece` that its text has, in whole groups.
    #[inline(always)]
    pub fn probe(&self, simd: impl Simd, piece: Piece, marks: &mut List<[u8; GROUP]>) {
        match self.variant {
            Variant::Stride1Len4 => self.probe_by::<1, 4, 8>(simd, piece, marks),
            Variant::Stride1Len8 => self.probe_by::<1, 8, 8>(simd, piece, marks),
            Variant::Stride2Len4 => self.probe_by::<2, 4, 4>(simd, piece, marks),
            Variant::Stride2Len8 => self.probe_by::<2, 8, 4>(simd, piece, marks),
            Variant::Stride4Len4 => self.probe_by::<4, 4, 2>(simd, piece, marks),
            Variant::Stride4Len8 => self.probe_by::<4, 8, 2>(simd, piece, marks),
            Variant::Stride4Len12 => self.probe_by::<4, 12, 2>(simd, piece, marks),
            Variant::Stride8Len8 => self.probe_by::<8, 8, 2>(simd, piece, marks),
            Variant::Stride8Len12 => self.probe_by::<8, 12, 2>(simd, piece, marks),
            Variant::Stride16Len16 => self.probe_by::<16, 16, 2>(simd, piece, marks),
        }
    }

    /// A line of text gives so many `VECTORS` of slots. Each has those of grams 4 bytes apart, so a
    /// shorter stride takes one for each phase.
    #[inline(always)]
    fn probe_by<const STRIDE: usize, const LEN: usize, const VECTORS: usize>(
        &self,
        simd: impl Simd,
        Piece { text, start, len }: Piece,
        marks: &mut List<[u8; GROUP]>,
    ) {
        let (phases, span) = (VECTORS * WIDTH / LINE, GROUP * STRIDE);
        let (mut place, end) = (start, text.all().len().min(start + len));
        let (table, hash) = (&self.table[..], self.hash());
        let slots = &mut room::<[Slots; VECTORS], { AHEAD / 2 }>();
        while place < end {
            let (mut slots, len) = (List::new(slots), (end - place).min(AHEAD / VECTORS * LINE));
            slots.extend_with(
                len.div_ceil(LINE),
                #[inline(always)]
                |line| {
                    text.prefetch(place + line * LINE + BLOCK);
                    let bytes = text.bytes::<{ LINE + LONGEST }>(place + line * LINE);
                    let mut vectors = [Slots::default(); VECTORS];
                    for (vector, slots) in vectors.iter_mut().enumerate() {
                        let at = vector / phases * WIDTH + vector % phases * STRIDE;
                        *slots = hash.slots::<LEN>(simd, &bytes[at..]);
                    }
                    vectors
                },
            );
            // At a long stride, the last group may reach over more lines.
            while !(slots.len() * LINE).is_multiple_of(span) {
                slots.push_if([Slots::default(); VECTORS], true);
            }
            let slots = slots.as_flattened().as_flattened();
            let slot_at = |at: usize| (at / WIDTH * phases + at % 4 / STRIDE) * 8 + at % WIDTH / 4;
            marks.extend_with(
                len.div_ceil(span),
                #[inline(always)]
                |group| {
                    let first = match span {
                        ..WIDTH => slot_at(group * span),
                        _ => group * slot_at(span),
                    };
                    // SAFETY: the lines reach to the end of the last group, so each of its strides has a
                    // slot. `shift` leaves each slot below the length of the table.
                    unsafe {
                        simd.gather(
                            table,
                            #[inline(always)]
                            |index| {
                                let slot = slot_at(index * STRIDE);
                                (slots.get_unchecked(first / 2 + slot / 2) >> (slot % 2 * 32))
                                    as u32
                            },
                        )
                    }
                },
            );
            place += len;
        }
    }
}
