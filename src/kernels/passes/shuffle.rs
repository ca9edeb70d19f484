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

use crate::kernels::cpu::simd::{Simd, WIDTH, WORD, list_places, lowest, ones};
use crate::kernels::{BLOCK, Padded, Piece};
use crate::memory::List;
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

/// The classes that are looked for at each place of a piece. The last `TAIL` are alike, and hold for
/// all later places.
#[derive(Clone, Copy)]
pub struct Sought<'a>(&'a [u8]);

impl<'a> Sought<'a> {
    pub const TAIL: usize = WORD;

    /// For a piece at this `offset` of a text, from such a list for the whole of it. An empty one
    /// leaves out no class.
    #[inline(always)]
    pub fn new(by_place: &'a [u8], offset: u64) -> Self {
        match by_place.len().checked_sub(Self::TAIL) {
            Some(last) => Self(&by_place[offset.min(last as u64) as usize..]),
            None => Self(&[u8::MAX; Self::TAIL]),
        }
    }

    #[inline(always)]
    pub fn from(self, place: usize) -> &'a [u8] {
        assert!(self.0.len() >= Self::TAIL);
        let start = place.min(self.0.len() - Self::TAIL);
        // SAFETY: that is at least `TAIL` before the end. The compiler does not see it.
        unsafe { self.0.get_unchecked(start..start + Self::TAIL) }
    }
}

/// Runs `$kernel` with `$depth` as a constant, which keeps the tables in registers.
macro_rules! with_depth {
    ($shuffle:expr, |$depth:ident| $kernel:expr) => {
        match $shuffle.depth {
            ..=2 => {
                const $depth: usize = 2;
                $kernel
            }
            3 => {
                const $depth: usize = 3;
                $kernel
            }
            4 => {
                const $depth: usize = 4;
                $kernel
            }
            _ => {
                const $depth: usize = Shuffle::FRAGMENT;
                $kernel
            }
        }
    };
}
#[cfg(target_arch = "x86_64")]
pub(crate) use with_depth;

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

    /// Gives each candidate and its classes to `goes_on`. Returns the first byte that it has not
    /// finished.
    #[inline(always)]
    pub fn visit(
        &self,
        simd: impl Simd,
        sought: Sought,
        piece: Piece,
        goes_on: impl FnMut(usize, u8) -> bool,
    ) -> usize {
        with_depth!(self, |DEPTH| visit(
            simd,
            &self.tables::<DEPTH, _>(simd),
            sought,
            piece,
            goes_on
        ))
    }

    #[inline(always)]
    pub fn find(&self, simd: impl Simd, classes: u8, piece: Piece, found: &mut List<u16>) {
        with_depth!(self, |DEPTH| {
            let mut tables = self.tables::<DEPTH, _>(simd);
            tables[0][0] = simd.and(tables[0][0], simd.splat(classes));
            list_places(
                piece.len,
                found,
                #[inline(always)]
                |first| {
                    piece.text.prefetch(piece.start + first + BLOCK);
                    nonzero(simd, test_word(simd, &tables, piece.text, piece.start + first))
                },
            )
        })
    }

    /// The classes that may have the fragment at the start of `word`.
    #[inline(always)]
    pub fn classes(&self, word: u64) -> u8 {
        let each = self.by_byte.iter().zip(word.to_le_bytes());
        each.fold(u8::MAX, |classes, (table, byte)| classes & table[usize::from(byte & 127)])
    }

    #[inline(always)]
    fn tables<const DEPTH: usize, S: Simd>(&self, simd: S) -> [[S::Vector; 2]; DEPTH] {
        let mut tables = [[simd.splat(0); 2]; DEPTH];
        for (table, [high, low]) in tables.iter_mut().zip(&self.by_nibble) {
            *table = [simd.table(high), simd.table(low)];
        }
        tables
    }
}

#[inline(always)]
fn visit<S: Simd>(
    simd: S,
    tables: &[[S::Vector; 2]],
    sought: Sought,
    Piece { text, start, len }: Piece,
    mut goes_on: impl FnMut(usize, u8) -> bool,
) -> usize {
    let mut first = 0;
    while first < len {
        let ([low, high], sought) =
            (test_word(simd, tables, text, start + first), sought.from(first));
        let passed =
            [simd.and(low, simd.load(sought)), simd.and(high, simd.load(&sought[WIDTH..]))];
        if simd.nonzero(simd.or(passed[0], passed[1])) != 0 {
            let classes = [simd.to_bytes(passed[0]), simd.to_bytes(passed[1])];
            for place in ones(lowest(nonzero(simd, passed), len - first)) {
                if !goes_on(start + first + place, classes.as_flattened()[place % WORD]) {
                    return start + first + place;
                }
            }
        }
        first += WORD;
    }
    start + len
}

#[inline(always)]
fn nonzero<S: Simd>(simd: S, [low, high]: [S::Vector; 2]) -> u64 {
    u64::from(simd.nonzero(low)) | u64::from(simd.nonzero(high)) << WIDTH
}

/// The classes that survive at each of a word of places from `start` on.
#[inline(always)]
fn test_word<S: Simd>(
    simd: S,
    tables: &[[S::Vector; 2]],
    text: Padded,
    start: usize,
) -> [S::Vector; 2] {
    let bytes = text.bytes::<{ Shuffle::READ }>(start);
    [test(simd, tables, bytes), test(simd, tables, &bytes[WIDTH..])]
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
