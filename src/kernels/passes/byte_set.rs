//! Tests 64 bytes at once for being in a set, by looking up each half of a byte.

use crate::kernels::cpu::simd::{Simd, WIDTH};
use std::array::from_fn;

/// Some of the bytes below 128, or with `HIGH`, some of the others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct HalfSet<const HIGH: bool> {
    /// For the low half of each byte, a bit for its high half.
    rows: [u8; 16],
}

impl<const HIGH: bool> HalfSet<HIGH> {
    pub const NONE: Self = Self { rows: [0; 16] };

    /// Adds `byte`, unless it is one of the other 128.
    pub fn add(&mut self, byte: u8) {
        self.rows[usize::from(byte % 16)] |= u8::from(byte.is_ascii() != HIGH) << (byte / 16 % 8);
    }

    /// Not zero in those of `bytes` that it has.
    #[inline(always)]
    fn test<S: Simd>(&self, simd: S, bytes: S::Vector) -> S::Vector {
        let bits = from_fn(|high| u8::from((high >= 8) == HIGH) << (high % 8));
        let (highs, low_half) = (simd.shift_right::<4>(bytes), simd.splat(15));
        let bit = simd.look_up(simd.table(&bits), simd.and(highs, low_half));
        simd.and(bit, simd.look_up(simd.table(&self.rows), simd.and(bytes, low_half)))
    }

    /// A bit for each of the first 64 bytes of `text` that it has.
    #[inline(always)]
    pub fn members(&self, simd: impl Simd, text: &[u8]) -> u64 {
        let mut members = 0;
        for at in [0, WIDTH] {
            members |= u64::from(simd.nonzero(self.test(simd, simd.load(&text[at..])))) << at;
        }
        members
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ByteSet {
    pub ascii: HalfSet<false>,
    pub past_ascii: HalfSet<true>,
}

impl ByteSet {
    pub const NONE: Self = Self { ascii: HalfSet::NONE, past_ascii: HalfSet::NONE };

    pub fn add(&mut self, byte: u8) {
        self.ascii.add(byte);
        self.past_ascii.add(byte);
    }

    /// A bit for each of the first 64 bytes of `text` that it has.
    #[inline(always)]
    pub fn members(&self, simd: impl Simd, text: &[u8]) -> u64 {
        let mut members = 0;
        for at in [0, WIDTH] {
            let bytes = simd.load(&text[at..]);
            let listed = simd.or(self.ascii.test(simd, bytes), self.past_ascii.test(simd, bytes));
            members |= u64::from(simd.nonzero(listed)) << at;
        }
        members
    }
}
