//! Tells from two bytes whether normalising may change a character, so most are simply copied.

use super::unicode::{DECOMPOSING_HEADS, FOLDING_HEADS};
use super::utf8::is_continuation;
use crate::error::Result;
use crate::flags::Flags;
use crate::kernels::Changes;
use crate::memory::TryGrow;

/// Texts are looked over this many bytes at a time.
pub const BLOCK: usize = 256;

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

    /// The places in the first `BLOCK` bytes of `text` where a character may change.
    #[inline]
    pub fn suspects<'a>(&self, text: &[u8], room: &'a mut [u8; BLOCK]) -> &'a [u8] {
        const GROUP: usize = 16;
        let mut count = 0;
        let mut note = |place: usize, first: u8, second: u8| {
            room[count % BLOCK] = place as u8;
            count += (self.heads[usize::from(first)] >> (second % 64) & 1) as usize;
        };
        let text = &text[..text.len().min(BLOCK + 1)];
        if text.is_ascii() {
            return &[];
        }
        let mut start = 0;
        while let Some(group) = text[start..].first_chunk::<{ GROUP + 1 }>() {
            if !group[..GROUP].is_ascii() {
                (0..GROUP).for_each(|place| note(start + place, group[place], group[place + 1]));
            }
            start += GROUP;
        }
        (start + 1..text.len()).for_each(|next| note(next - 1, text[next - 1], text[next]));
        &room[..count]
    }

    /// Whether the engine can be given `text` as it is.
    #[inline]
    pub fn passes(&self, text: &[u8]) -> bool {
        let room = &mut [0; BLOCK];
        self.ignored_ascii.is_none()
            && !text.first().copied().is_some_and(is_continuation)
            && (text.is_ascii()
                || (0..text.len())
                    .step_by(BLOCK)
                    .all(|at| self.suspects(&text[at..], room).is_empty()))
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<(Self, usize)>() + self.ignored.capacity() * size_of::<u64>()
    }
}
