//! The few vector operations that the kernels are written in.

use super::Entry;
use crate::memory::List;

/// The bytes in a vector, on every instruction set.
pub const WIDTH: usize = 32;

/// An instruction set. A value of it is proof that the CPU has it.
///
/// The operations become single instructions only where they are inlined into the function that
/// enables the set, so every function and closure in between is `#[inline(always)]`.
pub trait Simd: Copy {
    type Vector: Copy;

    /// The first `WIDTH` of `bytes`.
    fn load(self, bytes: &[u8]) -> Self::Vector;
    fn to_bytes(self, vector: Self::Vector) -> [u8; WIDTH];
    fn splat(self, byte: u8) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// All ones in the bytes that are equal, and zeros in the others.
    fn equal(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Shifts each byte. What comes in at its top is not defined.
    fn shift_right<const BITS: i32>(self, vector: Self::Vector) -> Self::Vector;
    /// A table for `look_up`.
    fn table(self, entries: &[u8; 16]) -> Self::Vector;
    /// The entry at each of `indexes`, which are below 16.
    fn look_up(self, table: Self::Vector, indexes: Self::Vector) -> Self::Vector;
    /// A bit for each byte that is not zero, the first byte's lowest.
    fn nonzero(self, vector: Self::Vector) -> u32;
    /// A bit for each of the first `WIDTH` `nodes` that is above `limit`. All are below 2^31.
    fn above<E: Entry>(self, nodes: &[E], limit: E) -> u32;
}

/// Appends `first` plus the place of each set bit.
#[inline(always)]
pub fn append(mut bits: u64, first: usize, found: &mut List<u16>) {
    // Writing four at a time, needed or not, makes the loop predictable.
    let mut left = bits.count_ones() as usize;
    loop {
        let mut places = [0; 4];
        for place in &mut places {
            *place = first as u16 + bits.trailing_zeros() as u16;
            bits &= bits.wrapping_sub(1);
        }
        found.push_some(places, left);
        if left <= places.len() {
            return;
        }
        left -= places.len();
    }
}

/// The lowest `count` of `bits`.
#[inline(always)]
pub fn lowest(bits: u64, count: usize) -> u64 {
    if count < 64 { bits & ((1 << count) - 1) } else { bits }
}
