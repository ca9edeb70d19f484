//! The vector operations in WebAssembly's SIMD128. It has 16 bytes, so a vector is two of its own.

use super::simd::{Simd, WIDTH};
use crate::kernels::Entry;
use std::arch::wasm32::*;

#[derive(Clone, Copy)]
pub struct Simd128(());

type Halves = [v128; 2];

#[inline(never)]
pub fn run<T>(kernel: impl FnOnce(Simd128) -> T) -> T {
    kernel(Simd128(()))
}

impl Simd for Simd128 {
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
        [u8x16_splat(byte); 2]
    }

    #[inline(always)]
    fn and(self, a: Halves, b: Halves) -> Halves {
        [v128_and(a[0], b[0]), v128_and(a[1], b[1])]
    }

    #[inline(always)]
    fn or(self, a: Halves, b: Halves) -> Halves {
        [v128_or(a[0], b[0]), v128_or(a[1], b[1])]
    }

    #[inline(always)]
    fn xor(self, a: Halves, b: Halves) -> Halves {
        [v128_xor(a[0], b[0]), v128_xor(a[1], b[1])]
    }

    #[inline(always)]
    fn equal(self, a: Halves, b: Halves) -> Halves {
        [u8x16_eq(a[0], b[0]), u8x16_eq(a[1], b[1])]
    }

    /// x86 has no shift of single bytes, so there this one is quicker.
    #[inline(always)]
    fn shift_right<const BITS: i32>(self, [low, high]: Halves) -> Halves {
        [u16x8_shr(low, BITS as u32), u16x8_shr(high, BITS as u32)]
    }

    #[inline(always)]
    fn multiply_words(self, [low, high]: Halves, by: u32) -> Halves {
        [u32x4_mul(low, u32x4_splat(by)), u32x4_mul(high, u32x4_splat(by))]
    }

    #[inline(always)]
    fn shift_words_right(self, [low, high]: Halves, bits: u32) -> Halves {
        [u32x4_shr(low, bits), u32x4_shr(high, bits)]
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> Halves {
        [bytemuck::cast(*entries); 2]
    }

    #[inline(always)]
    fn look_up(self, [table, _]: Halves, [low, high]: Halves) -> Halves {
        [u8x16_swizzle(table, low), u8x16_swizzle(table, high)]
    }

    #[inline(always)]
    fn nonzero(self, vector: Halves) -> u32 {
        !top_bits(self.equal(vector, self.splat(0)))
    }

    #[inline(always)]
    fn above<E: Entry>(self, nodes: &[E], limit: E) -> u32 {
        top_bits([above_16(nodes, limit), above_16(&nodes[16..], limit)])
    }
}

#[inline(always)]
fn top_bits([low, high]: Halves) -> u32 {
    u32::from(u8x16_bitmask(low)) | u32::from(u8x16_bitmask(high)) << 16
}

/// A byte for each of the first 16 `nodes`, all ones if it is above `limit`.
#[inline(always)]
fn above_16<E: Entry>(nodes: &[E], limit: E) -> v128 {
    i8x16_narrow_i16x8(above_8(nodes, limit), above_8(&nodes[8..], limit))
}

#[inline(always)]
fn above_8<E: Entry>(nodes: &[E], limit: E) -> v128 {
    let (bytes, limit) = (bytemuck::cast_slice(&nodes[..8]), limit.into());
    if size_of::<E>() == 2 {
        u16x8_gt(bytemuck::pod_read_unaligned(bytes), u16x8_splat(limit as u16))
    } else {
        let ([low, high], limit) = (bytemuck::pod_read_unaligned(bytes), u32x4_splat(limit));
        i16x8_narrow_i32x4(i32x4_gt(low, limit), i32x4_gt(high, limit))
    }
}
