//! The pass for a single key: it looks for two of its bytes, as `memmem` does.

use super::BLOCK;
use super::simd::{Simd, WIDTH, append, lowest};
use crate::memory::{List, prefetch};
use bytemuck::{Pod, Zeroable};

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
    #[inline(always)]
    pub(super) fn find<S: Simd>(self, simd: S, text: &[u8], len: usize, found: &mut List<u16>) {
        let Some(seconds) = text.get(self.distance.into()..) else { return };
        let len = len.min(seconds.len());
        let (firsts, seconds) = (&text[..len], &seconds[..len]);
        if len < WIDTH {
            for (place, (first, second)) in (0..).zip(firsts.iter().zip(seconds)) {
                if [first & self.masks[0], second & self.masks[1]] == self.bytes {
                    found.push_if(place, true);
                }
            }
            return;
        }
        let (groups, _) = firsts.as_chunks::<{ 2 * WIDTH }>();
        let mut at = 0;
        for (firsts, seconds) in groups.iter().zip(seconds.as_chunks::<{ 2 * WIDTH }>().0) {
            prefetch(firsts.as_ptr().wrapping_add(BLOCK));
            let bits = self.test(simd, firsts, seconds)
                | self.test(simd, &firsts[WIDTH..], &seconds[WIDTH..]) << WIDTH;
            if bits != 0 {
                append(bits, at, found);
            }
            at += firsts.len();
        }
        // Two vectors cover the rest. They are moved back to fit, and may overlap.
        let (low, high) = (at.min(len - WIDTH), len - WIDTH);
        let bits = self.test(simd, &firsts[low..], &seconds[low..])
            | self.test(simd, &firsts[high..], &seconds[high..]) << (high - low);
        let bits = lowest(bits >> (at - low), len - at);
        if bits != 0 {
            append(bits, at, found);
        }
    }

    #[inline(always)]
    fn test(self, simd: impl Simd, firsts: &[u8], seconds: &[u8]) -> u64 {
        let firsts = simd.and(simd.load(firsts), simd.splat(self.masks[0]));
        let seconds = simd.and(simd.load(seconds), simd.splat(self.masks[1]));
        let both = simd.and(
            simd.equal(firsts, simd.splat(self.bytes[0])),
            simd.equal(seconds, simd.splat(self.bytes[1])),
        );
        simd.nonzero(both).into()
    }
}
