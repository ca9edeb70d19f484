//! Reads a text many bytes at a time, up to its very end.

use crate::memory::{prefetch, room};
use std::array::from_fn;
use std::hint::select_unpredictable;
use std::mem::MaybeUninit;

#[derive(Clone, Copy)]
pub struct Words<'a> {
    text: &'a [u8],
    /// The last 8 bytes, or all if there are fewer, and where they begin.
    last: u64,
    last_start: usize,
}

impl<'a> Words<'a> {
    #[inline(always)]
    pub fn new(text: &'a [u8]) -> Self {
        let last = match text.last_chunk() {
            Some(&bytes) => u64::from_le_bytes(bytes),
            None => short_word(text),
        };
        Self { text, last, last_start: text.len().saturating_sub(8) }
    }

    /// The bytes from `start` on, the first lowest. Those past the text are zero, unless all are:
    /// then they are not defined.
    #[inline(always)]
    pub fn at(&self, start: usize) -> u64 {
        // In a short text a branch on `start` would often be mispredicted.
        let from = start.min(self.last_start);
        let word = if self.text.len() < 8 {
            self.last
        } else {
            // SAFETY: `from` is at least 8 bytes before the end of the text.
            unsafe { self.text.as_ptr().add(from).cast::<u64>().read_unaligned() }
        };
        word.wrapping_shr((start.wrapping_sub(from) as u32).wrapping_mul(8))
    }
}

/// Up to 7 bytes as a word, from loads that overlap. A loop's length would be hard to predict.
#[inline(always)]
fn short_word(bytes: &[u8]) -> u64 {
    let len = bytes.len();
    let moved = |word: u32, at: usize| u64::from(word) << (8 * at);
    match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(&low), Some(&high)) => {
            moved(u32::from_le_bytes(low), 0) | moved(u32::from_le_bytes(high), len - 4)
        }
        _ if len == 0 => 0,
        _ => {
            let byte = |at: usize| moved(bytes[at].into(), at);
            byte(0) | byte(len / 2) | byte(len - 1)
        }
    }
}

/// A text that can be read a vector at a time from any place, with no branch and no read outside it.
/// Near its end the bytes come from a copy, and past it they are `FILLER`.
#[derive(Clone, Copy)]
pub struct Padded<'a> {
    text: &'a [u8],
    /// The text has `MOST_READ` bytes from each place below this one.
    roomy: usize,
    /// Where the text would begin if its bytes from there on were those of the copy.
    copy: *const u8,
}

const MOST_READ: usize = 80;
/// Few keys have it. Zeros would make a candidate of the end of many a text.
const FILLER: u8 = 0xf5;
/// The room on each side of a text's end, in whole vectors.
const HALF: usize = 96;

/// Room for the copy of a text's end, which comes to lie at its middle.
pub struct Tail([MaybeUninit<u8>; 2 * HALF]);

impl Tail {
    #[inline(always)]
    pub fn new() -> Self {
        Self(room())
    }
}

impl<'a> Padded<'a> {
    #[inline(always)]
    pub fn new(text: &'a [u8], Tail(tail): &'a mut Tail) -> Self {
        let (copy, past) = tail.split_at_mut(HALF);
        past.fill(MaybeUninit::new(FILLER));
        match text.len() {
            32.. => copy_end::<32, 3>(text, copy),
            16.. => copy_end::<16, 2>(text, copy),
            8.. => copy_end::<8, 2>(text, copy),
            4.. => copy_end::<4, 2>(text, copy),
            1.. => copy_end::<1, 3>(text, copy),
            0 => {}
        }
        let copy = tail.as_ptr().cast::<u8>().wrapping_add(HALF).wrapping_sub(text.len());
        Self { text, roomy: text.len().saturating_sub(MOST_READ), copy }
    }

    #[inline(always)]
    pub fn all(&self) -> &'a [u8] {
        self.text
    }

    /// The bytes from `start` on.
    #[inline(always)]
    pub fn bytes<const N: usize>(&self, start: usize) -> &'a [u8; N] {
        const { assert!(N <= MOST_READ) };
        let start = start.min(self.text.len());
        let bytes = select_unpredictable(start < self.roomy, self.text.as_ptr(), self.copy);
        // SAFETY: the text has `MOST_READ` bytes from there on if it is chosen. Otherwise `start` is at
        // most that far before its end. The tail has those bytes and as many past them written, and is
        // borrowed for as long as the text.
        unsafe { &*bytes.wrapping_add(start).cast() }
    }

    /// The 16 bytes from `start` on.
    #[inline(always)]
    pub fn words(&self, start: usize) -> [u64; 2] {
        bytemuck::cast(*self.bytes::<16>(start))
    }

    #[inline(always)]
    pub fn prefetch(&self, place: usize) {
        prefetch(self.text.as_ptr().wrapping_add(place));
    }
}

/// Copies the end of `from` to that of `to`, as far as the moves reach. They overlap where it is
/// shorter, so that their number does not depend on its length, which is hard to predict.
#[inline(always)]
fn copy_end<const LEN: usize, const MOVES: usize>(from: &[u8], to: &mut [MaybeUninit<u8>]) {
    for number in 1..=MOVES {
        let (back, to_end) = ((number * LEN).min(from.len()), to.len());
        let bytes = &from[from.len() - back..][..LEN];
        to[to_end - back..][..LEN]
            .copy_from_slice(&from_fn::<_, LEN, _>(|at| MaybeUninit::new(bytes[at])));
    }
}
