//! Tells from two bytes whether normalizing may change a character, so most are simply copied.

use super::unicode::{DECOMPOSING_PREFIXES, FOLDING_PREFIXES};
use super::utf8::is_continuation;
use crate::error::Result;
use crate::flags::Flags;
use crate::kernels::{AsciiFilter, CharacterSet, Cpu, PLACES};
use crate::memory::TryGrow;

/// The characters that one set of rules drops or may change.
pub struct Changeable {
    /// A bit for each code point up to the last that is ignored. Empty if none is.
    ignored: Vec<u64>,
    /// Of those that are worth a look.
    characters: CharacterSet,
    /// The ignored ASCII, if there is any.
    ignored_ascii: Option<AsciiFilter>,
}

impl Changeable {
    pub fn new(flags: Flags, ignored: impl Iterator<Item = char>) -> Result<Self> {
        let mut changeable =
            Self { ignored: Vec::new(), characters: CharacterSet::NONE, ignored_ascii: None };
        for (applies, prefixes) in [
            (flags.contains(Flags::FOLD_UNICODE), &FOLDING_PREFIXES),
            (flags.decomposes(), &DECOMPOSING_PREFIXES),
        ] {
            if applies {
                (0xc0..=0xff)
                    .zip(prefixes)
                    .for_each(|(first, &seconds)| changeable.characters.add(first, seconds));
            }
        }
        for character in ignored {
            changeable.ignored.try_grow_to(character as usize / 64 + 1)?;
            changeable.ignored[character as usize / 64] |= 1 << (character as usize % 64);
            match *character.encode_utf8(&mut [0; 4]).as_bytes() {
                [first, second, ..] => changeable.characters.add(first, 1 << (second % 64)),
                ref ascii => {
                    changeable.characters.add_ascii(ascii[0]);
                    changeable.ignored_ascii.get_or_insert(AsciiFilter::NONE).ignore(ascii[0]);
                }
            }
        }
        Ok(changeable)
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

    /// The ignored ASCII, if `cpu` had best drop it while it copies. Otherwise it is suspect too.
    #[inline]
    pub fn dropped_in_copying(&self, cpu: Cpu) -> Option<&AsciiFilter> {
        self.ignored_ascii.as_ref().filter(|_| cpu.packs_quickly() || !cpu.has_vectors())
    }

    /// A bit for each of the first `PLACES` of `text` where a character may change.
    #[inline(always)]
    pub fn suspects(&self, cpu: Cpu, text: &[u8]) -> u64 {
        let with_ascii = self.ignored_ascii.is_some() && self.dropped_in_copying(cpu).is_none();
        match text.first_chunk() {
            Some(block) => cpu.find_characters(&self.characters, block, with_ascii),
            None if !with_ascii && text.is_ascii() => 0,
            None => self.suspects_of_a_rest(cpu, text, with_ascii),
        }
    }

    /// Kept apart, or the compiler builds the vectors of every block byte by byte.
    #[inline(never)]
    fn suspects_of_a_rest(&self, cpu: Cpu, text: &[u8], with_ascii: bool) -> u64 {
        let mut block = [0; PLACES + 1];
        block[..text.len()].copy_from_slice(text);
        cpu.find_characters(&self.characters, &block, with_ascii)
            & u64::MAX >> (PLACES - text.len())
    }

    /// Whether the engine can be given `text` as it is.
    #[inline]
    pub fn passes(&self, cpu: Cpu, text: &[u8]) -> bool {
        self.dropped_in_copying(cpu).is_none()
            && !text.first().copied().is_some_and(is_continuation)
            && cpu.accelerate(
                #[inline(always)]
                || {
                    let mut rest = text;
                    while !rest.is_empty() && self.suspects(cpu, rest) == 0 {
                        rest = &rest[rest.len().min(PLACES)..];
                    }
                    rest.is_empty()
                },
            )
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<(Self, usize)>() + self.ignored.capacity() * size_of::<u64>()
    }
}
