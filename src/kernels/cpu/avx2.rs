//! The vector operations in AVX2.

use super::simd::{Simd, WIDTH};
use crate::kernels::Entry;
use std::arch::asm;
use std::arch::x86_64::*;

#[derive(Clone, Copy)]
pub struct Avx2(());

pub fn is_supported() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("popcnt")
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn run<T>(kernel: impl FnOnce(Avx2) -> T) -> T {
    kernel(Avx2(()))
}

macro_rules! avx2 {
    ($instructions:expr) => {
        // SAFETY: only `run` makes an `Avx2`, so the CPU has these. None of them touches memory.
        unsafe { $instructions }
    };
}

impl Simd for Avx2 {
    type Vector = __m256i;

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> __m256i {
        bytemuck::pod_read_unaligned(&bytes[..WIDTH])
    }

    #[inline(always)]
    fn to_bytes(self, vector: __m256i) -> [u8; WIDTH] {
        bytemuck::cast(vector)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m256i {
        avx2!(_mm256_set1_epi8(byte as i8))
    }

    #[inline(always)]
    fn and(self, a: __m256i, b: __m256i) -> __m256i {
        avx2!(_mm256_and_si256(a, b))
    }

    #[inline(always)]
    fn or(self, a: __m256i, b: __m256i) -> __m256i {
        avx2!(_mm256_or_si256(a, b))
    }

    #[inline(always)]
    fn xor(self, a: __m256i, b: __m256i) -> __m256i {
        avx2!(_mm256_xor_si256(a, b))
    }

    #[inline(always)]
    fn equal(self, a: __m256i, b: __m256i) -> __m256i {
        avx2!(_mm256_cmpeq_epi8(a, b))
    }

    #[inline(always)]
    fn shift_right<const BITS: i32>(self, vector: __m256i) -> __m256i {
        avx2!(_mm256_srli_epi16::<BITS>(vector))
    }

    #[inline(always)]
    fn multiply_words(self, vector: __m256i, by: u32) -> __m256i {
        avx2!(_mm256_mullo_epi32(vector, _mm256_set1_epi32(by as i32)))
    }

    #[inline(always)]
    fn shift_words_right(self, vector: __m256i, bits: u32) -> __m256i {
        avx2!(_mm256_srlv_epi32(vector, _mm256_set1_epi32(bits as i32)))
    }

    /// An insert from memory is one instruction. The compiler would make two of it.
    #[inline(always)]
    unsafe fn gather(self, table: &[u8], slot: impl Fn(usize) -> u32) -> [u8; 16] {
        let mut bytes: __m128i = bytemuck::Zeroable::zeroed();
        macro_rules! insert {
            ($($index:literal)*) => {$(
                // SAFETY: the CPU has AVX2, and the caller vouches for the slot, which is only read.
                unsafe {
                    asm!(
                        concat!("vpinsrb {bytes}, {bytes}, byte ptr [{table} + {slot}], ", $index),
                        bytes = inout(xmm_reg) bytes,
                        table = in(reg) table.as_ptr(),
                        slot = in(reg) slot($index) as usize,
                        options(pure, readonly, nostack, preserves_flags),
                    )
                };
            )*};
        }
        insert!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
        bytemuck::cast(bytes)
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> __m256i {
        avx2!(_mm256_broadcastsi128_si256(bytemuck::cast(*entries)))
    }

    #[inline(always)]
    fn look_up(self, table: __m256i, indexes: __m256i) -> __m256i {
        avx2!(_mm256_shuffle_epi8(table, indexes))
    }

    #[inline(always)]
    fn nonzero(self, vector: __m256i) -> u32 {
        !avx2!(_mm256_movemask_epi8(self.equal(vector, self.splat(0)))) as u32
    }

    #[inline(always)]
    fn above<E: Entry>(self, nodes: &[E], limit: E) -> u32 {
        let halves = (self.above_16(nodes, limit), self.above_16(&nodes[16..], limit));
        avx2!(_mm256_movemask_epi8(self.in_order(_mm256_packs_epi16(halves.0, halves.1)))) as u32
    }
}

impl Avx2 {
    /// 16 bits for each of the first 16 `nodes`, set if it is above `limit`.
    #[inline(always)]
    fn above_16<E: Entry>(self, nodes: &[E], limit: E) -> __m256i {
        let (bytes, limit) = (bytemuck::cast_slice(&nodes[..16]), limit.into());
        if size_of::<E>() == 2 {
            // The comparison is signed, so both sides have their top bit flipped.
            avx2!(_mm256_cmpgt_epi16(
                _mm256_xor_si256(self.load(bytes), _mm256_set1_epi16(i16::MIN)),
                _mm256_set1_epi16(limit as i16 ^ i16::MIN),
            ))
        } else {
            self.in_order(avx2!(_mm256_packs_epi32(
                _mm256_cmpgt_epi32(self.load(bytes), _mm256_set1_epi32(limit as i32)),
                _mm256_cmpgt_epi32(self.load(&bytes[WIDTH..]), _mm256_set1_epi32(limit as i32)),
            )))
        }
    }

    /// Packing interleaves the halves of its two vectors. This undoes that.
    #[inline(always)]
    fn in_order(self, packed: __m256i) -> __m256i {
        avx2!(_mm256_permute4x64_epi64::<0b11_01_10_00>(packed))
    }
}
