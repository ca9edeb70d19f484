//! Copies a text without its ignored ASCII, and with one space for each run of ASCII white space.

use crate::kernels::cpu::simd::{Simd, WIDTH, WORD, lowest};
use std::array::from_fn;

/// What a copy leaves out.
pub struct AsciiFilter {
    /// For each byte, the bits of those `FOLLOWERS` after which it needs a closer look. An ignored
    /// byte has them all, since dropping it could join stray bytes into a character.
    pub ignored: [u8; 256],
    ignores_any: bool,
    joins_spaces: bool,
}

/// A `text` to copy, with room for its `bytes` and for where each came from.
pub struct Copying<'a> {
    pub text: &'a [u8],
    pub first_origin: u16,
    /// Whether the last byte that was kept before it is a space.
    pub after_space: bool,
    pub bytes: &'a mut [u8],
    pub origins: &'a mut [u16],
}

/// How many bytes a copy read, and how many of those it kept.
pub struct Copied {
    pub read: usize,
    pub kept: usize,
}

/// Each white space of ASCII, at the low half of its byte.
pub const SPACES: [u8; 16] = *b" \0\0\0\0\0\0\0\0\t\n\x0b\x0c\r\0\0";

#[inline(always)]
fn is_control_space(byte: u8) -> bool {
    (b'\t'..=b'\r').contains(&byte)
}

/// The bytes that are moved together by one lookup.
const GROUP: usize = 8;

/// For each set of a group's bytes, their places. Three more rows let a vector be loaded from the last.
static PLACES_OF_SET: [[u8; GROUP]; 256 + 3] = {
    let (mut rows, mut set) = ([[0; GROUP]; 256 + 3], 0);
    while set < 256 {
        let (mut left, mut count) = (set as u8, 0);
        while left != 0 {
            rows[set][count] = left.trailing_zeros() as u8;
            (left, count) = (left & (left - 1), count + 1);
        }
        set += 1;
    }
    rows
};

impl AsciiFilter {
    /// A bit for each run of 8 continuation bytes.
    pub const FOLLOWERS: [u8; 256] = {
        let (mut bits, mut byte) = ([0; 256], 0x80);
        while byte < 0xc0 {
            bits[byte] = 1 << (byte / 8 % 8);
            byte += 1;
        }
        bits
    };

    pub fn new(joins_spaces: bool) -> Self {
        Self { ignored: [0; 256], ignores_any: false, joins_spaces }
    }

    pub fn ignore(&mut self, ascii: u8) {
        (self.ignored[usize::from(ascii)], self.ignores_any) = (u8::MAX, true);
    }

    #[inline]
    pub fn ignores_any(&self) -> bool {
        self.ignores_any
    }

    #[inline]
    pub fn joins_spaces(&self) -> bool {
        self.joins_spaces
    }

    /// Whether it would change the white space of `text`.
    #[inline(always)]
    pub fn changes_spaces(&self, text: &[u8]) -> bool {
        let has_change = |first: usize| {
            let piece = &text[first..text.len().min(first + 4 * WORD + 1)];
            let pairs = piece.iter().zip(&piece[1..]);
            pairs.fold(is_control_space(piece[0]), |any, (&byte, &next)| {
                any | is_control_space(next) | (byte == b' ') & (next == b' ')
            })
        };
        self.joins_spaces && (0..text.len()).step_by(4 * WORD).any(has_change)
    }

    /// Copies one byte at a time.
    #[inline(always)]
    pub fn copy_each(&self, copying: Copying) -> Copied {
        let Copying { text, first_origin, mut after_space, bytes, origins } = copying;
        let needs_look = |pair: &[u8]| {
            self.ignored[usize::from(pair[0])] & Self::FOLLOWERS[usize::from(pair[1])] != 0
        };
        let may_stop = self.ignores_any && !text.is_ascii();
        let stop = may_stop.then(|| text.windows(2).position(needs_look)).flatten();
        let (read, mut kept) = (stop.unwrap_or(text.len()), 0);
        for (origin, &byte) in (first_origin..).zip(&text[..read]) {
            let is_ignored = self.ignored[usize::from(byte)] != 0;
            let is_space = self.joins_spaces && (byte == b' ') | is_control_space(byte);
            (bytes[kept], origins[kept]) = (if is_space { b' ' } else { byte }, origin);
            kept += usize::from(!(is_ignored | is_space & after_space));
            after_space = is_ignored & after_space | !is_ignored & is_space;
        }
        Copied { read, kept }
    }
}

/// Copies all of a text that has no ignored byte, and joins its white space.
#[inline(always)]
pub fn join_spaces(simd: impl Simd, copying: Copying) -> Copied {
    let Copying { text, first_origin, after_space, bytes, origins } = copying;
    let (mut kept, mut carry) = (0, u64::from(after_space));
    let (whole, rest) = text.as_chunks::<WORD>();
    let mut last = [0; WORD];
    last[..rest.len()].copy_from_slice(rest);
    for first in (0..text.len()).step_by(WORD) {
        let (word, spaces) = with_plain_spaces(simd, whole.get(first / WORD).unwrap_or(&last));
        let keep = lowest(!(spaces & (spaces << 1 | carry)), text.len() - first);
        carry = spaces >> (WORD - 1);
        let origin = first_origin + first as u16;
        let (bytes, origins) = (&mut bytes[kept..][..WORD], &mut origins[kept..][..WORD]);
        kept += keep.count_ones() as usize;
        if keep == u64::MAX {
            bytes.copy_from_slice(&word);
            origins.copy_from_slice(&from_fn::<_, WORD, _>(|at| origin.wrapping_add(at as u16)));
            continue;
        }
        let mut count = 0;
        for (number, &group) in word.as_chunks::<GROUP>().0.iter().enumerate() {
            let set = usize::from((keep >> (GROUP * number)) as u8);
            let table = simd.table(&bytemuck::cast([group; 2]));
            let moved = simd.look_up(table, simd.load(PLACES_OF_SET[set..].as_flattened()));
            bytes[count..][..GROUP].copy_from_slice(&simd.to_bytes(moved)[..GROUP]);
            let origin = origin.wrapping_add((GROUP * number) as u16);
            let moved = PLACES_OF_SET[set].map(|place| origin.wrapping_add(place.into()));
            origins[count..][..GROUP].copy_from_slice(&moved);
            count += set.count_ones() as usize;
        }
    }
    Copied { read: text.len(), kept }
}

/// `word` with a space for each white space, and a bit for each of those.
#[inline(always)]
fn with_plain_spaces(simd: impl Simd, word: &[u8; WORD]) -> ([u8; WORD], u64) {
    let (mut plain, mut spaces) = ([0; WORD], 0);
    for at in [0, WIDTH] {
        let bytes = simd.load(&word[at..]);
        let listed = simd.look_up(simd.table(&SPACES), simd.and(bytes, simd.splat(15)));
        let is_space = simd.equal(listed, bytes);
        let change = simd.and(is_space, simd.xor(bytes, simd.splat(b' ')));
        plain[at..at + WIDTH].copy_from_slice(&simd.to_bytes(simd.xor(bytes, change)));
        spaces |= u64::from(simd.nonzero(is_space)) << at;
    }
    (plain, spaces)
}
