//! The pass for a single key: it looks for two of its bytes, as `memmem` does.

use crate::kernels::cpu::simd::{PER_BITMAP, Simd, WIDTH, nonzero_bitmap, ones, seldom};
use crate::kernels::{BLOCK, Piece};
use crate::memory::prefetch;
use bytemuck::{Pod, Zeroable};
use std::convert::identity;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Pair {
    pub bytes: [u8; 2],
    /// The bits of each that must agree. `bytes` has no others.
    pub masks: [u8; 2],
    /// How far the second is from the first.
    pub distance: u8,
}

impl Pair {
    /// The furthest that its second byte is from its first.
    pub const FURTHEST: usize = 8;

    /// Gives each place of a short `piece` that has the pair to `goes_on`.
    #[inline(always)]
    pub fn visit(&self, simd: impl Simd, piece: Piece, mut goes_on: impl FnMut(usize) -> bool) {
        let (mut first, end) = (piece.start, piece.start + piece.len);
        let distance = usize::from(self.distance).min(Self::FURTHEST);
        while first < end {
            let bytes = piece.text.bytes::<{ WIDTH + Self::FURTHEST }>(first);
            for place in ones(self.test(simd, bytes, &bytes[distance..])) {
                seldom();
                if first + place >= end || !goes_on(first + place) {
                    return;
                }
            }
            first += WIDTH;
        }
    }

    /// Asks `is_wanted` about each place below `len` at which `text` has the pair, until one is.
    #[inline(always)]
    pub fn first(
        &self,
        simd: impl Simd,
        text: &[u8],
        len: usize,
        mut is_wanted: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let seconds = text.get(self.distance.into()..)?;
        let len = len.min(seconds.len());
        let (firsts, seconds) = (&text[..len], &seconds[..len]);
        let mut first_of = identity(
            #[inline(always)]
            |bits: u64, at: usize| {
                for place in ones(bits) {
                    if is_wanted(at + place) {
                        return Some(at + place);
                    }
                }
                None
            },
        );
        if len < WIDTH {
            return first_of(self.test_short(simd, firsts, seconds), 0);
        }
        let mut at = 0;
        for (firsts, seconds) in
            firsts.as_chunks::<PER_BITMAP>().0.iter().zip(seconds.as_chunks::<PER_BITMAP>().0)
        {
            prefetch(firsts.as_ptr().wrapping_add(BLOCK));
            let halves = [
                self.equal(simd, firsts, seconds),
                self.equal(simd, &firsts[WIDTH..], &seconds[WIDTH..]),
            ];
            if simd.nonzero(simd.or(halves[0], halves[1])) != 0 {
                seldom();
                let bits = nonzero_bitmap(simd, halves);
                if let found @ Some(_) = first_of(bits, at) {
                    return found;
                }
            }
            at += PER_BITMAP;
        }
        // Two vectors cover the rest. They are moved back to fit, and may overlap.
        let (low, high) = (at.min(len - WIDTH), len - WIDTH);
        let bits = self.test(simd, &firsts[low..], &seconds[low..])
            | self.test(simd, &firsts[high..], &seconds[high..]) << (high - low);
        first_of(bits >> (at - low), at)
    }

    /// As `test`, for fewer bytes than a vector has.
    #[inline(always)]
    fn test_short(&self, simd: impl Simd, firsts: &[u8], seconds: &[u8]) -> u64 {
        let Some(last) = firsts.len().checked_sub(8) else {
            let pairs = firsts.iter().zip(seconds).rev();
            let begins = pairs.map(|(a, b)| [a & self.masks[0], b & self.masks[1]] == self.bytes);
            return begins.fold(0, |bits, begins| bits << 1 | u64::from(begins));
        };
        // Four words cover them. The last ones are moved back to fit, and overlap.
        let starts = [0, 8.min(last), 16.min(last), last];
        let gather = |bytes: &[u8]| {
            starts.map(|start| bytemuck::pod_read_unaligned::<u64>(&bytes[start..start + 8]))
        };
        let bits = self.test(
            simd,
            bytemuck::bytes_of(&gather(firsts)),
            bytemuck::bytes_of(&gather(seconds)),
        );
        (0..4).fold(0, |all, word| all | (bits >> (8 * word) & 0xff) << starts[word])
    }

    /// A bit for each of a vector of places where it begins.
    #[inline(always)]
    fn test(&self, simd: impl Simd, firsts: &[u8], seconds: &[u8]) -> u64 {
        simd.nonzero(self.equal(simd, firsts, seconds)).into()
    }

    #[inline(always)]
    fn equal<S: Simd>(&self, simd: S, firsts: &[u8], seconds: &[u8]) -> S::Vector {
        let firsts = simd.and(simd.load(firsts), simd.splat(self.masks[0]));
        let seconds = simd.and(simd.load(seconds), simd.splat(self.masks[1]));
        simd.and(
            simd.equal(firsts, simd.splat(self.bytes[0])),
            simd.equal(seconds, simd.splat(self.bytes[1])),
        )
    }
}
