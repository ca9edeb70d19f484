//! Reads a text 8 or 16 bytes at a time, up to its very end.

use std::hint::select_unpredictable;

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
            None => text.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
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

/// Dearer to make than [`Words`], and cheaper to read.
pub struct Padded<'a> {
    text: &'a [u8],
    /// The text has 16 bytes from each place below this one.
    roomy: usize,
    /// The text from there on, and then zeros.
    tail: [u8; 32],
}

impl<'a> Padded<'a> {
    #[inline(always)]
    pub fn new(text: &'a [u8]) -> Self {
        let mut tail = [0; 32];
        match text.last_chunk::<16>() {
            Some(last) => tail[..16].copy_from_slice(last),
            None => tail[..text.len()].copy_from_slice(text),
        }
        Self { text, roomy: text.len().saturating_sub(16), tail }
    }

    /// The 16 bytes from `start` on. Those past the text are zero.
    #[inline(always)]
    pub fn at(&self, start: usize) -> [u64; 2] {
        let in_text = self.text.as_ptr().wrapping_add(start);
        let in_tail = self.tail.as_ptr().wrapping_add(start.wrapping_sub(self.roomy).min(16));
        let bytes = select_unpredictable(start < self.roomy, in_text, in_tail);
        // SAFETY: the text has 16 bytes from there on if it is chosen, and the tail always has.
        unsafe { bytes.cast::<[u64; 2]>().read_unaligned() }
    }
}
