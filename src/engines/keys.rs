//! The patterns as an engine sees them, and comparing one with a text.

use crate::flags::Flags;
use crate::kernels::Words;
use crate::patterns::{FIXED, Patterns, Strings};
use crate::tuning::cost;
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Keys<'a> {
    /// The bytes of the patterns, or what the rules have made of them.
    pub strings: &'a Strings,
    pub patterns: &'a Patterns,
    /// The automaton's, which hold for every key.
    pub flags: Flags,
    /// Whether the engines see another text than the one that a pattern's offsets count in.
    pub is_normalized: bool,
}

impl<'a> Keys<'a> {
    pub const ANYWHERE: Range<u64> = 0..u64::MAX;

    /// The bytes of the scanned text within which the key of `pattern` must lie.
    #[inline]
    pub fn offsets(&self, pattern: u32) -> Range<u64> {
        let condition = self.patterns.condition(pattern as usize);
        match (self.flags | condition.flags()).contains(Flags::AT_START) {
            _ if self.is_normalized => Self::ANYWHERE,
            true => condition.min_start..condition.max_end.min(self.len(pattern)),
            false => condition.min_start..condition.max_end,
        }
    }

    /// Whether its offsets let it lie at these.
    #[inline]
    pub fn allow(&self, pattern: u32, Range { start, end }: Range<u64>) -> bool {
        let offsets = self.offsets(pattern);
        offsets.start <= start && end <= offsets.end
    }

    /// Whether it must end within the first `cost::EARLY` bytes.
    pub fn ends_early(&self, pattern: u32) -> bool {
        self.offsets(pattern).end <= cost::EARLY
    }

    /// At how many places its offsets let it start.
    pub fn starts(&self, pattern: u32) -> u64 {
        let Range { start, end } = self.offsets(pattern);
        end.saturating_sub(start).saturating_sub(self.len(pattern).saturating_sub(1))
    }

    #[inline]
    pub fn len(&self, pattern: u32) -> u64 {
        self.strings.get(pattern as usize).len() as u64
    }

    #[inline(always)]
    pub fn get(&self, pattern: u32) -> Key<'a> {
        let number = pattern as usize;
        let folds = self.patterns.condition(number).flags().contains(Flags::FOLD_ASCII);
        Key {
            bytes: self.strings.get(number),
            mask: self.patterns.mask(number),
            folds: folds | self.flags.folds(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Key<'a> {
    pub bytes: &'a [u8],
    /// Empty if every bit counts.
    mask: &'a [u8],
    pub folds: bool,
}

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

impl Key<'_> {
    /// The stretches of it that have no wildcard.
    pub fn fixed_runs(&self) -> impl Iterator<Item = Range<usize>> {
        let whole = self.mask.is_empty().then_some(0..self.bytes.len());
        let mut start = 0;
        let runs = self.mask.split(|&bits| bits != FIXED).map(move |run| {
            start += run.len() + 1;
            start - run.len() - 1..start - 1
        });
        whole.into_iter().chain(runs).filter(|run| !run.is_empty())
    }

    #[inline]
    pub fn longest_run(&self) -> usize {
        if self.mask.is_empty() {
            return self.bytes.len();
        }
        self.fixed_runs().map(|run| run.len()).max().unwrap_or(0)
    }

    #[inline]
    pub fn has_wildcards(&self) -> bool {
        !self.mask.is_empty()
    }

    /// Whether it is a few bytes over and over, so that a text can have it at nearly every place.
    pub fn is_periodic(&self) -> bool {
        let (bytes, len) = (self.bytes, self.bytes.len());
        (1..=8.min(len / 2))
            .any(|period| bytes[period..].eq_ignore_ascii_case(&bytes[..len - period]))
    }

    /// Whether it comes no later than `text`, in the order of keys.
    pub fn sorts_up_to(&self, text: &[u8]) -> bool {
        let lower = |byte: &u8| if self.folds { byte.to_ascii_lowercase() } else { *byte };
        self.bytes.iter().map(lower).le(text.iter().map(lower))
    }

    pub fn is_fixed(&self, at: usize) -> bool {
        self.mask.get(at).is_none_or(|&bits| bits == FIXED)
    }

    /// The bits of a fixed `byte` of it that a text must have.
    pub fn bits_that_count(&self, byte: u8) -> u8 {
        if self.folds && byte.is_ascii_alphabetic() { !0x20 } else { !0 }
    }

    /// Its 8 bytes from `at` on, and the bits of them that a text must have too.
    #[inline(always)]
    pub fn word(&self, at: usize) -> (u64, u64) {
        let word = Words::new(self.bytes).at(at);
        let mut mask = first_bytes(self.bytes.len() - at);
        if !self.mask.is_empty() {
            mask &= Words::new(self.mask).at(at);
        }
        if self.folds {
            // The top bit of a byte, shifted by 2, is the bit of its case.
            let is_fixed = ((mask & (0x7f * EACH_BYTE)) + EACH_BYTE) & mask;
            mask &= !((letters(word) & is_fixed) >> 2);
        }
        (word, mask)
    }

    /// How many words it took to find that `text` is not the start of this key, if it is not.
    /// `text` is no longer than the key.
    #[inline(always)]
    pub fn differs_from(&self, text: &[u8]) -> Option<usize> {
        let (words, mut at) = (Words::new(text), 0);
        while at < text.len() {
            let (word, mask) = self.word(at);
            if (word ^ words.at(at)) & mask & first_bytes(text.len() - at) != 0 {
                return Some(at / 8);
            }
            at += 8;
        }
        None
    }
}

/// A mask of the first `count` bytes of a word.
#[inline(always)]
pub fn first_bytes(count: usize) -> u64 {
    if count < 8 { (1 << (8 * count)) - 1 } else { u64::MAX }
}

/// The top bit of each byte of `word` that is an ASCII letter.
#[inline(always)]
fn letters(word: u64) -> u64 {
    let small = word & (0x7f * EACH_BYTE) | (0x20 * EACH_BYTE);
    let at_least = |byte: u8| small + u64::from(0x80 - byte) * EACH_BYTE;
    at_least(b'a') & !at_least(b'z' + 1) & !word & (0x80 * EACH_BYTE)
}
