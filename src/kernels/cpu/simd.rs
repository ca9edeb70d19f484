//! The few vector operations that the kernels are written in.

use crate::kernels::Entry;
use crate::memory::{List, room};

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
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// All ones in the bytes that are equal, and zeros in the others.
    fn equal(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Shifts each byte. What comes in at its top is not defined.
    fn shift_right<const BITS: i32>(self, vector: Self::Vector) -> Self::Vector;
    /// This and the next take a vector as words of 32 bits.
    fn multiply_words(self, vector: Self::Vector, by: u32) -> Self::Vector;
    fn shift_words_right(self, vector: Self::Vector, bits: u32) -> Self::Vector;
    /// The bytes of `table` at the slots of 0 to 15.
    ///
    /// # Safety
    /// Each is below the length of the table.
    #[inline(always)]
    unsafe fn gather(self, table: &[u8], slot: impl Fn(usize) -> u32) -> [u8; 16] {
        let mut bytes = [0; 16];
        for (index, byte) in bytes.iter_mut().enumerate() {
            // SAFETY: the caller vouches for the slot.
            *byte = unsafe { *table.get_unchecked(slot(index) as usize) };
        }
        bytes
    }
    /// A table for `look_up`.
    fn table(self, entries: &[u8; 16]) -> Self::Vector;
    /// The entry at each of `indexes`, which are below 16.
    fn look_up(self, table: Self::Vector, indexes: Self::Vector) -> Self::Vector;
    /// A bit for each byte that is not zero, the first byte's lowest.
    fn nonzero(self, vector: Self::Vector) -> u32;
    /// A bit for each of the first `WIDTH` `nodes` that is above `limit`. All are below 2^31.
    fn above<E: Entry>(self, nodes: &[E], limit: E) -> u32;
}

/// The places that one `u64` has bits for.
pub const PER_BITMAP: usize = 64;

/// A bit for each byte of two vectors that is not zero.
#[inline(always)]
pub fn nonzero_bitmap<S: Simd>(simd: S, [low, high]: [S::Vector; 2]) -> u64 {
    u64::from(simd.nonzero(low)) | u64::from(simd.nonzero(high)) << WIDTH
}

/// Lists the places below `len` whose bits are set. `bitmap` gives the bits from each multiple of
/// `PER_BITMAP` on.
#[inline(always)]
pub fn list_places(len: usize, found: &mut List<u16>, mut bitmap: impl FnMut(usize) -> u64) {
    const MOST: usize = 64;
    let marked = &mut room::<(u64, usize), MOST>();
    let mut first = 0;
    while first < len {
        // Most bitmaps are empty, and a branch on that would often be mispredicted.
        let (mut marked, end) = (List::new(marked), len.min(first + MOST * PER_BITMAP));
        while first < end {
            let bits = bitmap(first);
            marked.push_if((bits, first), bits != 0);
            first += PER_BITMAP;
        }
        found.append_with(
            #[inline(always)]
            |found| {
                for &(bits, first) in &*marked {
                    append(lowest(bits, len - first), first, found);
                }
            },
        );
    }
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

/// The place of each set bit, the lowest first.
#[inline(always)]
pub fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let place = (bits != 0).then_some(bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            place
        },
    )
}

/// The lowest `count` of `bits`.
#[inline(always)]
pub fn lowest(bits: u64, count: usize) -> u64 {
    if count < PER_BITMAP { bits & ((1 << count) - 1) } else { bits }
}

/// Marks a branch that is seldom taken. A call in it then costs the loop around it no registers.
#[cold]
#[inline(always)]
pub fn seldom() {}
