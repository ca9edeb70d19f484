//! The first step of normalizing: each unit is spelled as the engine must see it, and beside each byte
//! goes its *origin*, the offset that it came from.
//!
//! `Rules::spell_unit` says what a unit becomes. All that is here only avoids asking it. A vector pass
//! finds the *suspects*, the characters that may change: in `café`, only `é`. What lies between them is
//! copied, and a suspect is spelled once and then remembered.

use super::Rules;
use super::changeable::Changeable;
use super::unit::{INVALID, LONGEST_UNIT, MOST_GROWTH};
use super::utf8::{decode, is_continuation};
use crate::error::Result;
use crate::kernels::{AsciiFilter, Copied, Copying, Cpu, PLACES, SLACK};
use crate::memory::TryGrow;
use std::array::from_fn;
use std::ops::Range;

/// Bytes are copied this many at a time, needed or not.
const STRIDE: usize = 32;
const MOST_SPELLINGS: usize = 1024;

/// Work space for spelling. It takes no memory until a text has to change.
#[derive(Default)]
pub struct Speller {
    bytes: Vec<u8>,
    origins: Vec<u16>,
    len: usize,
    /// Its length is a power of two.
    spellings: Vec<Spelling>,
}

/// What a character that does not follow becomes.
#[derive(Clone, Copy, Default)]
struct Spelling {
    /// Its UTF-8, the first byte lowest.
    character: u32,
    len: u8,
    bytes: [u8; 11],
}

impl Speller {
    pub fn restart(&mut self) {
        self.len = 0;
    }

    /// The bytes for the engine, and where in its text each came from. Those of a unit that was
    /// spelled out all have the offset of that unit, and those that were copied their own.
    pub fn output(&self) -> (&[u8], &[u16]) {
        (&self.bytes[..self.len], &self.origins[..self.len])
    }

    /// Adds `text`, which is made of whole units, to the output.
    pub fn push(
        &mut self,
        rules: &Rules,
        changeable: &Changeable,
        cpu: Cpu,
        text: &[u8],
    ) -> Result<()> {
        cpu.accelerate(
            #[inline(always)]
            || self.rewrite(rules, changeable, cpu, text),
        )
    }

    #[inline(always)]
    fn rewrite(
        &mut self,
        rules: &Rules,
        changeable: &Changeable,
        cpu: Cpu,
        text: &[u8],
    ) -> Result<()> {
        let slots = ((self.len + text.len()) / 8).next_power_of_two().min(MOST_SPELLINGS);
        let filter = changeable.ascii_filter(cpu);
        let source = Source { text, cpu, filter, first: self.len };
        let mut at = 0;
        // Where the last unit that was spelled out ends.
        let mut spelled = 0;
        for block in (0..text.len()).step_by(PLACES) {
            let mut suspects = changeable.suspects(cpu, &text[block..]);
            if suspects == 0 {
                continue;
            }
            self.spellings.try_grow_to(slots)?;
            // In a text that changes, a byte may be both recalled and spelled.
            let growth = 2 * MOST_GROWTH * (text.len() - block + 4).min(PLACES + LONGEST_UNIT);
            self.make_room(text.len() - at + growth)?;
            let Self { bytes, origins, len, spellings, .. } = self;
            let mut writer = Writer { bytes, origins, len: *len, source };
            while suspects != 0 {
                let suspect = block + suspects.trailing_zeros() as usize;
                suspects &= suspects - 1;
                if suspect < at {
                    continue;
                }
                writer.copy(at, suspect);
                let (character, character_len) = packed(&text[suspect..]);
                if (character as u8).is_ascii() {
                    at = suspect + 1;
                    continue;
                }
                let slot = (character.wrapping_mul(0x9e37_79b1) >> 20) as usize & (slots - 1);
                if spellings[slot].character == character {
                    writer.recall(&spellings[slot], suspect);
                    at = suspect + character_len;
                } else {
                    let start = rules.unit_start(text, spelled, suspect);
                    writer.take_back(start);
                    let before = writer.len;
                    let end = start + rules.unit_len(&text[start..]);
                    writer.spell(rules, start..end);
                    at = end.max(suspect + 1);
                    spelled = at;
                    if (start, at) == (suspect, suspect + character_len)
                        && !rules.begins_with_follower(&character.to_le_bytes())
                    {
                        spellings[slot].remember(character, &writer.bytes[before..writer.len]);
                    }
                }
            }
            *len = writer.len;
        }
        self.make_room(text.len() - at)?;
        let Self { bytes, origins, len, .. } = self;
        let mut writer = Writer { bytes, origins, len: *len, source };
        writer.copy(at, text.len());
        *len = writer.len;
        Ok(())
    }

    #[inline]
    fn make_room(&mut self, more: usize) -> Result<()> {
        self.bytes.try_grow_to(self.len + more + SLACK)?;
        self.origins.try_grow_to(self.len + more + SLACK)
    }
}

/// The bytes of the sequence that begins `text`, and how many it should have if it is past ASCII.
/// Both come from one reading of the text.
#[inline]
fn packed(text: &[u8]) -> (u32, usize) {
    let word = match text.first_chunk() {
        Some(&bytes) => u32::from_le_bytes(bytes),
        None => text.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte)),
    };
    let len = 2 + usize::from(word as u8 >= 0xe0) + usize::from(word as u8 >= 0xf0);
    (word & u32::MAX >> (32 - 8 * len), len)
}

impl Spelling {
    fn remember(&mut self, character: u32, bytes: &[u8]) {
        // A last byte of zero would pass for what `packed` pads the end of a text with.
        if bytes.len() <= self.bytes.len() && decode(&character.to_le_bytes()).is_some() {
            (self.character, self.len) = (character, bytes.len() as u8);
            self.bytes[..bytes.len()].copy_from_slice(bytes);
        }
    }
}

/// A text that is being added to the output.
#[derive(Clone, Copy)]
struct Source<'a> {
    text: &'a [u8],
    cpu: Cpu,
    filter: Option<&'a AsciiFilter>,
    /// Where its output begins.
    first: usize,
}

/// Appends pieces of a text to an output that has room for them.
struct Writer<'a> {
    bytes: &'a mut [u8],
    origins: &'a mut [u16],
    len: usize,
    source: Source<'a>,
}

impl Writer<'_> {
    /// Copies from `start`, where a unit begins, up to `end`.
    #[inline(always)]
    fn copy(&mut self, start: usize, end: usize) {
        let text = self.source.text;
        if let Some(filter) = self.source.filter {
            return self.copy_through(filter, start, end);
        }
        let (first, mut at) = (self.len, start);
        loop {
            let len = first + at - start;
            match text[at..].first_chunk::<STRIDE>() {
                Some(stride) => self.bytes[len..len + STRIDE].copy_from_slice(stride),
                None => self.bytes[len..len + end - at].copy_from_slice(&text[at..end]),
            }
            let origins: [u16; STRIDE] = from_fn(|step| (at as u16).wrapping_add(step as u16));
            self.origins[len..len + STRIDE].copy_from_slice(&origins);
            at += STRIDE;
            if at >= end {
                break;
            }
        }
        if text.get(start).copied().is_some_and(is_continuation) {
            self.bytes[first] = INVALID;
        }
        self.len = first + end - start;
    }

    #[inline(never)]
    fn copy_through(&mut self, filter: &AsciiFilter, mut at: usize, end: usize) {
        let Source { text, cpu, .. } = self.source;
        while at < end {
            let copying = Copying {
                text: &text[at..end],
                first_origin: at as u16,
                bytes: &mut self.bytes[self.len..],
                origins: &mut self.origins[self.len..],
            };
            let Copied { read, kept } = cpu.copy_through(filter, copying);
            if is_continuation(text[at]) {
                self.bytes[self.len] = INVALID;
            }
            // The kernel stops at an ignored byte that a stray one follows.
            (at, self.len) = (at + read + 1, self.len + kept);
        }
    }

    #[inline(always)]
    fn recall(&mut self, spelling: &Spelling, origin: usize) {
        self.bytes[self.len..self.len + spelling.bytes.len()].copy_from_slice(&spelling.bytes);
        // More than any spelling needs, and one vector.
        let origins = [origin as u16; 16];
        self.origins[self.len..self.len + origins.len()].copy_from_slice(&origins);
        self.len += usize::from(spelling.len);
    }

    /// Removes what came from `origin` on.
    #[inline]
    fn take_back(&mut self, origin: usize) {
        while self.len > self.source.first && usize::from(self.origins[self.len - 1]) >= origin {
            self.len -= 1;
        }
    }

    #[inline]
    fn spell(&mut self, rules: &Rules, unit: Range<usize>) {
        let origin = unit.start as u16;
        rules.spell_unit(&self.source.text[unit], |bytes| {
            for &byte in bytes {
                (self.bytes[self.len], self.origins[self.len]) = (byte, origin);
                self.len += 1;
            }
        });
    }
}
