//! The shuffle pass (the Teddy method), for a few keys.
//!
//! Each key is in one of 8 classes. For each byte of a window, a table gives the classes that have
//! that byte there. A vector looks up many bytes at once, and a window can begin only where a class
//! survives every table.

use crate::kernels::BLOCK;
use crate::kernels::cpu::simd::{Simd, WIDTH, WORD, list_places};
use crate::memory::{List, prefetch};
use bytemuck::{Pod, Zeroable};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Shuffle {
    /// By the low 7 bits of a byte.
    pub by_byte: [[u8; 128]; Shuffle::WINDOW],
    /// By its high and its low 4 bits, which is coarser, for CPUs with narrow lookups.
    by_nibble: [[[u8; 16]; 2]; Shuffle::WINDOW],
    /// How many of those tables are worth their time.
    pub depth: u32,
}

impl Shuffle {
    pub const WINDOW: usize = 6;

    /// Lets `classes` have `byte` at place `at` of their windows.
    pub fn admit(&mut self, at: usize, byte: u8, classes: u8) {
        self.by_byte[at][usize::from(byte & 127)] |= classes;
        for (table, nibble) in self.by_nibble[at].iter_mut().zip([byte >> 4, byte & 15]) {
            table[usize::from(nibble)] |= classes;
        }
    }

    /// The classes that may have the window at the start of `word`.
    #[inline(always)]
    pub fn classes(&self, word: u64) -> u8 {
        let mut classes = u8::MAX;
        for (table, byte) in self.by_byte.iter().zip(word.to_le_bytes()) {
            classes &= table[usize::from(byte & 127)];
        }
        classes
    }

    #[inline(always)]
    pub fn find(&self, simd: impl Simd, text: &[u8], len: usize, found: &mut List<u16>) {
        match self.depth {
            ..=2 => self.find_by::<2, _>(simd, text, len, found),
            3 => self.find_by::<3, _>(simd, text, len, found),
            4 => self.find_by::<4, _>(simd, text, len, found),
            _ => self.find_by::<{ Self::WINDOW }, _>(simd, text, len, found),
        }
    }

    #[inline(always)]
    fn find_by<const DEPTH: usize, S: Simd>(
        &self,
        simd: S,
        text: &[u8],
        len: usize,
        found: &mut List<u16>,
    ) {
        const READ: usize = WORD + Shuffle::WINDOW - 1;
        let mut tables = [[simd.splat(0); 2]; DEPTH];
        for (table, [high, low]) in tables.iter_mut().zip(&self.by_nibble) {
            *table = [simd.table(high), simd.table(low)];
        }
        // The last windows run past the text, so they are read from a copy. Making it first gives
        // its stores time to finish.
        let (mut copy, copied) = ([0; 2 * READ], text.len().min(READ));
        match text.last_chunk::<READ>() {
            Some(last) => copy[..READ].copy_from_slice(last),
            None => copy[..copied].copy_from_slice(text),
        }
        list_places(
            len,
            found,
            #[inline(always)]
            |first| {
                prefetch(text.as_ptr().wrapping_add(first + BLOCK));
                let group = match text.get(first..first + READ) {
                    Some(group) => group,
                    None => &copy[copied - (text.len() - first)..][..READ],
                };
                test(simd, &tables, group) | test(simd, &tables, &group[WIDTH..]) << WIDTH
            },
        );
    }
}

/// A bit for each of the first `WIDTH` places of `text` where a class survives.
#[inline(always)]
fn test<S: Simd>(simd: S, tables: &[[S::Vector; 2]], text: &[u8]) -> u64 {
    let (mut classes, nibble) = (simd.splat(u8::MAX), simd.splat(15));
    for (at, &[by_high, by_low]) in tables.iter().enumerate() {
        let bytes = simd.load(&text[at..]);
        let high = simd.look_up(by_high, simd.and(simd.shift_right::<4>(bytes), nibble));
        let low = simd.look_up(by_low, simd.and(bytes, nibble));
        classes = simd.and(classes, simd.and(high, low));
    }
    simd.nonzero(classes).into()
}
