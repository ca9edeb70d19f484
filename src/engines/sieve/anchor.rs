//! Where in a key a sieve looks.

use super::REACH;
use crate::engines::keys::Key;
use crate::kernels::Words;
use bytemuck::{Pod, Zeroable};
use std::ops::Range;

/// Of one byte repeated at the start of a run, fragments may use this many. That fits any stride,
/// except for a guest.
const KEPT_REPEATS: usize = 32;

/// A fragment of a key.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Anchor {
    pub pattern: u32,
    /// Where in the key it begins. That is -1 if its first byte is a guess at the one before.
    pub offset: i32,
    pub class: u8,
    /// A bit for the byte of it that the key does not fix, if any.
    pub guessed: u8,
    /// The guess at that byte, or which of a pinned key's starts this is for.
    pub variant: u16,
}

impl Anchor {
    /// The 16 bytes from `at` bytes into the fragment on.
    #[inline]
    pub fn words(&self, key: &Words, at: usize) -> [u64; 2] {
        [self.word(key, at), self.word(key, at + 8)]
    }

    #[inline]
    fn word(&self, key: &Words, at: usize) -> u64 {
        let word = match usize::try_from(self.offset as isize + at as isize) {
            Ok(start) => key.at(start),
            Err(_) => key.at(0) << 8,
        };
        if self.guessed == 0 || at > 0 {
            return word;
        }
        let shift = 8 * self.guessed.ilog2();
        word & !(0xff << shift) | u64::from(self.variant) << shift
    }
}

/// The stretches of `key` in which fragments may lie. Texts have long runs of one byte, so a stretch
/// leaves out most of such a run at its start.
pub fn stretches(key: &Key) -> impl Iterator<Item = Range<usize>> {
    key.fixed_runs().map(|run| {
        let start = run.start + needless_repeats(&key.bytes[run.clone()]);
        start..run.end.min(start + REACH)
    })
}

/// How many bytes at the start of `key` are one byte repeated, and in none of its stretches.
pub fn lead(key: &Key) -> usize {
    if key.has_wildcards() { 0 } else { needless_repeats(key.bytes) }
}

fn needless_repeats(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| byte == bytes[0]).count().saturating_sub(KEPT_REPEATS)
}
