//! Tells from two bytes whether normalising may change a character, so most are simply copied.

use super::unicode::{DECOMPOSING_HEADS, FOLDING_HEADS};
use super::utf8::is_continuation;
use crate::error::Result;
use crate::flags::Flags;
use crate::kernels::Changes;
use crate::memory::TryGrow;

/// Texts are looked over this many bytes at a time.
pub const BLOCK: usize = u64::BITS as usize;

/// The characters that one set of rules drops or may change.
pub struct Watch {
    /// A bit for each code point up to the last that is ignored. Empty if none is.
    ignored: Vec<u64>,
    /// For each first byte of a character past ASCII, a bit for each second byte worth a look.
    heads: [u64; 256],
    /// The ignored ASCII, if there is any.
    pub ignored_ascii: Option<Changes>,
}

impl Watch {
    pub fn new(flags: Flags, ignored: impl Iterator<Item = char>) -> Result<Self> {
        let mut watch = Self { ignored: Vec::new(), heads: [0; 256], ignored_ascii: None };
        for (applies, heads) in [
            (flags.contains(Flags::FOLD_UNICODE), &FOLDING_HEADS),
            (flags.decomposes(), &DECOMPOSING_HEADS),
        ] {
            if applies {
                watch.heads[0xc0..].iter_mut().zip(heads).for_each(|(all, more)| *all |= more);
            }
        }
        for character in ignored {
            watch.ignored.try_grow_to(character as usize / 64 + 1)?;
            watch.ignored[character as usize / 64] |= 1 << (character as usize % 64);
            match *character.encode_utf8(&mut [0; 4]).as_bytes() {
                [first, second, ..] => watch.heads[usize::from(first)] |= 1 << (second % 64),
                ref ascii => watch.ignored_ascii.get_or_insert(Changes::NONE).add(ascii),
            }
        }
        Ok(watch)
    }

    #[inline]
    pub fn ignores(&self, character: char) -> bool {
        let code = character as usize;
        self.ignored.get(code / 64).is_some_and(|bits| bits >> (code % 64) & 1 == 1)
    }

    pub fn ignored(&self) -> impl Iterator<Item = char> {
        ('\0'..=char::MAX)
            .take(self.ignored.len() * 64)
            .filter(|&character| self.ignores(character))
    }

    /// A bit for each of the first `BLOCK` places of `text` where a character may change.
    #[inline]
    pub fn suspects(&self, text: &[u8]) -> u64 {
        const GROUP: usize = 16;
        let among = |bytes: &[u8]| {
            bytes.windows(2).rfold(0, |later, pair| {
                2 * later + (self.heads[usize::from(pair[0])] >> (pair[1] % 64) & 1)
            })
        };
        match text.first_chunk::<{ BLOCK + 1 }>() {
            Some(block) if is_ascii(&block[..BLOCK]) => 0,
            Some(block) => (0..BLOCK)
                .step_by(GROUP)
                .fold(0, |all, start| all | among(&block[start..=start + GROUP]) << start),
            None if text.is_ascii() => 0,
            None => among(text),
        }
    }

    /// Whether the engine can be given `text` as it is.
    #[inline]
    pub fn passes(&self, text: &[u8]) -> bool {
        self.ignored_ascii.is_none()
            && !text.first().copied().is_some_and(is_continuation)
            && (0..text.len()).step_by(BLOCK).all(|at| self.suspects(&text[at..]) == 0)
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<(Self, usize)>() + self.ignored.capacity() * size_of::<u64>()
    }
}

/// Without an early exit, this compiles to a few vector instructions.
#[inline]
fn is_ascii(block: &[u8]) -> bool {
    block.iter().fold(0, |all, byte| all | byte).is_ascii()
}
