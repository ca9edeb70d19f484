//! The vector operations in plain Rust. The compiler makes vector code of all but `look_up`.

use super::simd::{Simd, WIDTH};
use crate::kernels::Entry;
use bytemuck::cast;
use std::array::from_fn;

#[derive(Clone, Copy)]
pub struct Portable;

/// With an array of bytes, the compiler would take each word apart and put it together again.
type Words = [u32; WIDTH / 4];
type Bytes = [u8; WIDTH];

#[inline(never)]
pub fn run<T>(kernel: impl FnOnce(Portable) -> T) -> T {
    kernel(Portable)
}

/// A bit for each of `flags`, which are 0 or 1.
#[inline(always)]
fn bits(flags: Bytes) -> u32 {
    // The product has a copy of byte `i`, shifted by `i`, in its top byte.
    let gather = |word: u64| (word.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    u32::from_le_bytes(cast::<_, [u64; 4]>(flags).map(gather))
}

/// 1 in each byte of `word` that is not zero, and 0 in the others.
#[inline(always)]
fn nonzero_bytes(word: u32) -> u32 {
    (((word & 0x7f7f_7f7f) + 0x7f7f_7f7f) | word) >> 7 & 0x0101_0101
}

impl Simd for Portable {
    type Vector = Words;

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> Words {
        bytemuck::pod_read_unaligned(&bytes[..WIDTH])
    }

    #[inline(always)]
    fn to_bytes(self, vector: Words) -> Bytes {
        cast(vector)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Words {
        [u32::from_le_bytes([byte; 4]); WIDTH / 4]
    }

    #[inline(always)]
    fn and(self, a: Words, b: Words) -> Words {
        from_fn(|at| a[at] & b[at])
    }

    #[inline(always)]
    fn or(self, a: Words, b: Words) -> Words {
        from_fn(|at| a[at] | b[at])
    }

    #[inline(always)]
    fn xor(self, a: Words, b: Words) -> Words {
        from_fn(|at| a[at] ^ b[at])
    }

    #[inline(always)]
    fn equal(self, a: Words, b: Words) -> Words {
        from_fn(|at| !(nonzero_bytes(a[at] ^ b[at]) * 0xff))
    }

    #[inline(always)]
    fn shift_right<const BITS: i32>(self, vector: Words) -> Words {
        vector.map(|word| word >> BITS)
    }

    #[inline(always)]
    fn multiply_words(self, vector: Words, by: u32) -> Words {
        vector.map(|word| word.wrapping_mul(by))
    }

    #[inline(always)]
    fn shift_words_right(self, vector: Words, bits: u32) -> Words {
        vector.map(|word| word >> bits)
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> Words {
        cast([*entries; 2])
    }

    #[inline(always)]
    fn look_up(self, table: Words, indexes: Words) -> Words {
        let (table, indexes) = (self.to_bytes(table), self.to_bytes(indexes));
        cast(indexes.map(|index| table[usize::from(index & 15)]))
    }

    #[inline(always)]
    fn nonzero(self, vector: Words) -> u32 {
        bits(cast(vector.map(nonzero_bytes)))
    }

    #[inline(always)]
    fn above<E: Entry>(self, nodes: &[E], limit: E) -> u32 {
        // Few nodes are above it, and a test of all at once is quick.
        let nodes = &nodes[..WIDTH];
        let any = nodes.iter().fold(false, |any, &node| any | (node > limit));
        if any { bits(from_fn(|at| u8::from(nodes[at] > limit))) } else { 0 }
    }
}
