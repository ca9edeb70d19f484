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
    /// Those that are worth a look.
    characters: CharacterSet,
    ascii: AsciiFilter,
}

impl Changeable {
    pub fn new(flags: Flags, ignored: impl Iterator<Item = char>) -> Result<Self> {
        let (mut characters, mut bits) = (CharacterSet::NONE, Vec::new());
        let mut ascii = AsciiFilter::NONE;
        for (applies, prefixes) in [
            (flags.contains(Flags::FOLD_UNICODE), &FOLDING_PREFIXES),
            (flags.decomposes(), &DECOMPOSING_PREFIXES),
        ] {
            if applies {
                let firsts = (0xc0..=0xff).zip(prefixes);
                firsts.for_each(|(first, &seconds)| characters.add_prefixes(first, seconds));
            }
        }
        for character in ignored {
            bits.try_grow_to(character as usize / 64 + 1)?;
            bits[character as usize / 64] |= 1 << (character as usize % 64);
            characters.add(character);
            if character.is_ascii() {
                ascii.ignore(character as u8);
            }
        }
        Ok(Self { ignored: bits, characters, ascii })
    }

    #[inline]
    pub fn ignores(&self, character: char) -> bool {
        let code = character as usize;
        self.ignored.get(code / 64).is_some_and(|bits| bits >> (code % 64) & 1 == 1)
    }

    pub fn ignored(&self) -> impl Iterator<Item = char> {
        let words = (0..).step_by(64).zip(self.ignored.iter()).filter(|&(_, &bits)| bits != 0);
        let codes = words.flat_map(|(first, _)| first..first + 64);
        codes.filter_map(char::from_u32).filter(|&character| self.ignores(character))
    }

    /// Whether `cpu` had best drop the ignored ASCII while it copies. Otherwise that is suspect too.
    #[inline]
    fn drops_in_copying(&self, cpu: Cpu) -> bool {
        self.ascii.ignores_any() && (cpu.packs_quickly() || !cpu.has_vectors())
    }

    /// What `cpu` must do to the text between the suspects, if that is more than copying it.
    #[inline]
    pub fn ascii_filter(&self, cpu: Cpu) -> Option<&AsciiFilter> {
        self.drops_in_copying(cpu).then_some(&self.ascii)
    }

    /// A bit for each of the first `PLACES` of `text` where a character may change.
    #[inline(always)]
    pub fn suspects(&self, cpu: Cpu, text: &[u8]) -> u64 {
        let with_ascii = self.ascii.ignores_any() && !self.drops_in_copying(cpu);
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

    /// Whether `text` is spelled as it is.
    #[inline]
    pub fn passes(&self, cpu: Cpu, text: &[u8]) -> bool {
        !self.drops_in_copying(cpu)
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
