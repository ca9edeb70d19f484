//! The vector operations in NEON. Its registers hold 16 bytes, so a vector is two of them.

use super::simd::{Simd, WIDTH};
use crate::kernels::Entry;
use std::arch::aarch64::*;

#[derive(Clone, Copy)]
pub struct Neon(());

type Halves = [uint8x16_t; 2];

#[inline(never)]
pub fn run<T>(kernel: impl FnOnce(Neon) -> T) -> T {
    kernel(Neon(()))
}

macro_rules! neon {
    ($instructions:expr) => {
        // SAFETY: every aarch64 Unix and Windows has these. None of them touches memory.
        unsafe { $instructions }
    };
}

impl Simd for Neon {
    type Vector = Halves;

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> Halves {
        bytemuck::pod_read_unaligned(&bytes[..WIDTH])
    }

    #[inline(always)]
    fn to_bytes(self, vector: Halves) -> [u8; WIDTH] {
        bytemuck::cast(vector)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Halves {
        [neon!(vdupq_n_u8(byte)); 2]
    }

    #[inline(always)]
    fn and(self, a: Halves, b: Halves) -> Halves {
        neon!([vandq_u8(a[0], b[0]), vandq_u8(a[1], b[1])])
    }

    #[inline(always)]
    fn or(self, a: Halves, b: Halves) -> Halves {
        neon!([vorrq_u8(a[0], b[0]), vorrq_u8(a[1], b[1])])
    }

    #[inline(always)]
    fn xor(self, a: Halves, b: Halves) -> Halves {
        neon!([veorq_u8(a[0], b[0]), veorq_u8(a[1], b[1])])
    }

    #[inline(always)]
    fn equal(self, a: Halves, b: Halves) -> Halves {
        neon!([vceqq_u8(a[0], b[0]), vceqq_u8(a[1], b[1])])
    }

    #[inline(always)]
    fn shift_right<const BITS: i32>(self, [low, high]: Halves) -> Halves {
        neon!([vshrq_n_u8::<BITS>(low), vshrq_n_u8::<BITS>(high)])
    }

    #[inline(always)]
    fn multiply_words(self, vector: Halves, by: u32) -> Halves {
        let [low, high] = bytemuck::cast(vector);
        bytemuck::cast(neon!([vmulq_n_u32(low, by), vmulq_n_u32(high, by)]))
    }

    #[inline(always)]
    fn shift_words_right(self, vector: Halves, bits: u32) -> Halves {
        let ([low, high], left) = (bytemuck::cast(vector), neon!(vdupq_n_s32(-(bits as i32))));
        bytemuck::cast(neon!([vshlq_u32(low, left), vshlq_u32(high, left)]))
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> Halves {
        [bytemuck::cast(*entries); 2]
    }

    #[inline(always)]
    fn look_up(self, [table, _]: Halves, [low, high]: Halves) -> Halves {
        neon!([vqtbl1q_u8(table, low), vqtbl1q_u8(table, high)])
    }

    #[inline(always)]
    fn nonzero(self, [low, high]: Halves) -> u32 {
        self.bits(neon!([vtstq_u8(low, low), vtstq_u8(high, high)]))
    }

    #[inline(always)]
    fn above<E: Entry>(self, nodes: &[E], limit: E) -> u32 {
        self.bits([self.above_16(nodes, limit), self.above_16(&nodes[16..], limit)])
    }
}

impl Neon {
    /// A bit for each of `flags`, which are all ones or zero. No one instruction does that, so each
    /// byte keeps the bit of its place among 8, and three rounds of adding neighbours join them.
    #[inline(always)]
    fn bits(self, flags: Halves) -> u32 {
        let [low, high] = self.and(flags, bytemuck::cast([[1u8, 2, 4, 8, 16, 32, 64, 128]; 4]));
        neon!({
            let twos = vpaddq_u8(low, high);
            let fours = vpaddq_u8(twos, twos);
            vgetq_lane_u32::<0>(vreinterpretq_u32_u8(vpaddq_u8(fours, fours)))
        })
    }

    /// A byte for each of the first 16 `nodes`, all ones if it is above `limit`.
    #[inline(always)]
    fn above_16<E: Entry>(self, nodes: &[E], limit: E) -> uint8x16_t {
        let (low, high) = (self.above_8(nodes, limit), self.above_8(&nodes[8..], limit));
        neon!(vmovn_high_u16(vmovn_u16(low), high))
    }

    #[inline(always)]
    fn above_8<E: Entry>(self, nodes: &[E], limit: E) -> uint16x8_t {
        let (bytes, limit) = (bytemuck::cast_slice(&nodes[..8]), limit.into());
        if size_of::<E>() == 2 {
            neon!(vcgtq_u16(bytemuck::pod_read_unaligned(bytes), vdupq_n_u16(limit as u16)))
        } else {
            let [low, high]: [uint32x4_t; 2] = bytemuck::pod_read_unaligned(bytes);
            neon!({
                let limit = vdupq_n_u32(limit);
                vmovn_high_u32(vmovn_u32(vcgtq_u32(low, limit)), vcgtq_u32(high, limit))
            })
        }
    }
}
