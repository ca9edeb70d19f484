//! The pass for a single key: it looks for two of its bytes, as `memmem` does.

use crate::kernels::BLOCK;
use crate::kernels::cpu::simd::{Simd, WIDTH, WORD, lowest};
use crate::memory::prefetch;
use bytemuck::{Pod, Zeroable};
use std::ops::ControlFlow;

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
    /// Calls `found` with a bit for each of some places where it begins, and the first of those
    /// places, until that breaks. Only the first `len` places of `text` count.
    #[inline(always)]
    pub fn find<T>(
        self,
        simd: impl Simd,
        text: &[u8],
        len: usize,
        mut found: impl FnMut(u64, usize) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let seconds = text.get(self.distance.into()..).unwrap_or(&[]);
        let len = len.min(seconds.len());
        let (firsts, seconds) = (&text[..len], &seconds[..len]);
        let mut at = 0;
        let bits = if len < WIDTH {
            let pairs = firsts.iter().zip(seconds).rev();
            let begins = pairs.map(|(a, b)| [a & self.masks[0], b & self.masks[1]] == self.bytes);
            begins.fold(0, |bits, begins| bits << 1 | u64::from(begins))
        } else {
            let (groups, _) = firsts.as_chunks::<WORD>();
            for (firsts, seconds) in groups.iter().zip(seconds.as_chunks::<WORD>().0) {
                prefetch(firsts.as_ptr().wrapping_add(BLOCK));
                let bits = self.test(simd, firsts, seconds)
                    | self.test(simd, &firsts[WIDTH..], &seconds[WIDTH..]) << WIDTH;
                if bits != 0 {
                    found(bits, at)?;
                }
                at += WORD;
            }
            // Two vectors cover the rest. They are moved back to fit, and may overlap.
            let (low, high) = (at.min(len - WIDTH), len - WIDTH);
            let bits = self.test(simd, &firsts[low..], &seconds[low..])
                | self.test(simd, &firsts[high..], &seconds[high..]) << (high - low);
            lowest(bits >> (at - low), len - at)
        };
        if bits == 0 { ControlFlow::Continue(()) } else { found(bits, at) }
    }

    /// The first place that `is_wanted`, of those that `find` finds.
    #[inline(always)]
    pub fn first(
        self,
        simd: impl Simd,
        text: &[u8],
        len: usize,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let flow = self.find(
            simd,
            text,
            len,
            #[inline(always)]
            |mut bits, first| {
                while bits != 0 {
                    let place = first + bits.trailing_zeros() as usize;
                    if is_wanted(place) {
                        return ControlFlow::Break(place);
                    }
                    bits &= bits - 1;
                }
                ControlFlow::Continue(())
            },
        );
        flow.break_value()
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
