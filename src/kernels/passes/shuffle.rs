//! The shuffle pass (the Teddy method), for a few keys.
//!
//! Each key is in one of 8 classes. For each byte of a fragment, a table gives the classes that have
//! that byte there. A vector looks up many bytes at once, and a fragment can begin only where a class
//! survives every table. With `cat` in class 0 and `cow` in class 1:
//!
//! ```text
//! text               s  c  o  w  l
//! first table        .  01 .  .  .
//! second, moved 1    .  1  .  .  .
//! third, moved 2     .  1  .  .  .      so only `cow` may begin, and only at the `c`
//! ```

use crate::kernels::cpu::simd::{Simd, WIDTH, WORD, list_places};
use crate::kernels::{BLOCK, Candidates, Piece};
use bytemuck::{Pod, Zeroable};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Shuffle {
    /// By the high and the low 4 bits of a byte.
    by_nibble: [[[u8; 16]; 2]; Shuffle::FRAGMENT],
    /// How many of the tables are worth their time.
    pub depth: u32,
    /// By its low 7 bits, which is finer, for CPUs with wide lookups.
    pub by_byte: [[u8; 128]; Shuffle::FRAGMENT],
}

/// The classes that are still looked for.
#[derive(Clone, Copy)]
pub struct Sought<'a> {
    pub anywhere: u8,
    /// At each place of a piece. The last `Sought::TAIL` are alike, and hold for all later places.
    pub by_place: &'a [u8],
}

impl Sought<'_> {
    pub const TAIL: usize = WORD;
    pub const EVERYWHERE: &'static [u8] = &[u8::MAX; Self::TAIL];

    #[inline(always)]
    pub fn from(&self, place: usize) -> &[u8] {
        &self.by_place[place.min(self.by_place.len() - Self::TAIL)..][..Self::TAIL]
    }
}

impl Shuffle {
    pub const FRAGMENT: usize = 6;
    /// The bytes that a word of places needs.
    pub const READ: usize = WORD + Self::FRAGMENT - 1;

    /// Lets `classes` have `byte` at place `at` of their fragments.
    pub fn admit(&mut self, at: usize, byte: u8, classes: u8) {
        self.by_byte[at][usize::from(byte & 127)] |= classes;
        for (table, nibble) in self.by_nibble[at].iter_mut().zip([byte >> 4, byte & 15]) {
            table[usize::from(nibble)] |= classes;
        }
    }

    /// Lets `classes` have any byte there.
    pub fn admit_all(&mut self, at: usize, classes: u8) {
        let entries = self.by_nibble[at].as_flattened_mut().iter_mut().chain(&mut self.by_byte[at]);
        entries.for_each(|entry| *entry |= classes);
    }

    #[inline(always)]
    pub fn find(&self, simd: impl Simd, sought: Sought, piece: Piece, found: &mut Candidates) {
        match self.depth {
            ..=2 => self.find_by::<2, _>(simd, sought, piece, found),
            3 => self.find_by::<3, _>(simd, sought, piece, found),
            4 => self.find_by::<4, _>(simd, sought, piece, found),
            _ => self.find_by::<{ Self::FRAGMENT }, _>(simd, sought, piece, found),
        }
    }

    #[inline(always)]
    fn find_by<const DEPTH: usize, S: Simd>(
        &self,
        simd: S,
        sought: Sought,
        Piece { text, start, len }: Piece,
        Candidates { places, classes }: &mut Candidates,
    ) {
        let mut tables = [[simd.splat(0); 2]; DEPTH];
        for (table, [high, low]) in tables.iter_mut().zip(&self.by_nibble) {
            *table = [simd.table(high), simd.table(low)];
        }
        tables[0][0] = simd.and(tables[0][0], simd.splat(sought.anywhere));
        classes.append_with(
            #[inline(always)]
            |classes| {
                list_places(
                    len,
                    places,
                    #[inline(always)]
                    |first| {
                        text.prefetch(start + first + BLOCK);
                        let bytes = text.bytes::<{ Self::READ }>(start + first);
                        let (sought, mut bits) = (sought.from(first), 0);
                        for at in [0, WIDTH] {
                            let passed = test(simd, &tables, &bytes[at..]);
                            let passed = simd.and(passed, simd.load(&sought[at..]));
                            classes.push_some(simd.to_bytes(passed), WIDTH);
                            bits |= u64::from(simd.nonzero(passed)) << at;
                        }
                        bits
                    },
                );
            },
        );
    }
}

/// The classes that survive at each of the first `WIDTH` places of `text`.
#[inline(always)]
fn test<S: Simd>(simd: S, tables: &[[S::Vector; 2]], text: &[u8]) -> S::Vector {
    let (mut classes, nibble) = (simd.splat(u8::MAX), simd.splat(15));
    for (at, &[by_high, by_low]) in tables.iter().enumerate() {
        let bytes = simd.load(&text[at..]);
        let high = simd.look_up(by_high, simd.and(simd.shift_right::<4>(bytes), nibble));
        let low = simd.look_up(by_low, simd.and(bytes, nibble));
        classes = simd.and(classes, simd.and(high, low));
    }
    classes
}
