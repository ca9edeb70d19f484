//! The vector operations in plain Rust. The compiler makes vector code of all but `look_up`.

use super::Entry;
use super::simd::{Simd, WIDTH};
use std::array::from_fn;

#[derive(Clone, Copy)]
pub struct Portable;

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
    u32::from_le_bytes(bytemuck::cast::<_, [u64; 4]>(flags).map(gather))
}

impl Simd for Portable {
    type Vector = Bytes;

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> Bytes {
        bytemuck::pod_read_unaligned(&bytes[..WIDTH])
    }

    #[inline(always)]
    fn to_bytes(self, vector: Bytes) -> Bytes {
        vector
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Bytes {
        [byte; WIDTH]
    }

    #[inline(always)]
    fn and(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|at| a[at] & b[at])
    }

    #[inline(always)]
    fn or(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|at| a[at] | b[at])
    }

    #[inline(always)]
    fn xor(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|at| a[at] ^ b[at])
    }

    #[inline(always)]
    fn equal(self, a: Bytes, b: Bytes) -> Bytes {
        from_fn(|at| if a[at] == b[at] { u8::MAX } else { 0 })
    }

    #[inline(always)]
    fn shift_right<const BITS: i32>(self, vector: Bytes) -> Bytes {
        from_fn(|at| vector[at] >> BITS)
    }

    #[inline(always)]
    fn multiply_words(self, vector: Bytes, by: u32) -> Bytes {
        bytemuck::cast(bytemuck::cast::<_, [u32; 8]>(vector).map(|word| word.wrapping_mul(by)))
    }

    #[inline(always)]
    fn shift_words_right(self, vector: Bytes, bits: u32) -> Bytes {
        bytemuck::cast(bytemuck::cast::<_, [u32; 8]>(vector).map(|word| word >> bits))
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> Bytes {
        bytemuck::cast([*entries; 2])
    }

    #[inline(always)]
    fn look_up(self, table: Bytes, indexes: Bytes) -> Bytes {
        from_fn(|at| table[usize::from(indexes[at] & 15)])
    }

    #[inline(always)]
    fn nonzero(self, vector: Bytes) -> u32 {
        bits(from_fn(|at| u8::from(vector[at] != 0)))
    }

    #[inline(always)]
    fn above<E: Entry>(self, nodes: &[E], limit: E) -> u32 {
        let nodes = &nodes[..WIDTH];
        bits(from_fn(|at| u8::from(nodes[at] > limit)))
    }
}
