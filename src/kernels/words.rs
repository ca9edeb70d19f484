//! Reads a text 8 bytes at a time, up to its very end.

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
