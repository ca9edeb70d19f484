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

use crate::kernels::cpu::simd::{
    PER_BITMAP, Simd, WIDTH, list_places, nonzero_bitmap, ones, seldom,
};
use crate::kernels::{BLOCK, Padded, Piece};
use crate::memory::List;
use bytemuck::{Pod, Zeroable};
use std::ops::Range;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Shuffle {
    /// By the high and the low 4 bits of a byte.
    by_nibble: [[[u8; 16]; 2]; Shuffle::FRAGMENT],
    /// How many of the tables are worth their time.
    pub depth: u16,
    /// The same for a short piece, where each candidate costs more.
    pub short_depth: u16,
    /// By its low 7 bits, which is finer. Wide lookups scan with it, and every CPU finds the classes
    /// of a listed candidate by it.
    pub by_byte: [[u8; 128]; Shuffle::FRAGMENT],
    /// The classes that are looked for at each offset of a text. Those from `LAST_OFFSET` on are alike.
    by_offset: [[u8; WIDTH]; Shuffle::LAST_OFFSET / WIDTH + 1],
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
    /// The offsets of a text are told apart up to this one, which stands for all later ones too.
    pub const LAST_OFFSET: usize = 256;
    /// The bytes that a bitmap of places needs.
    pub const READ: usize = PER_BITMAP + Self::FRAGMENT - 1;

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

    /// Looks for `classes` at these offsets of a text, which end no later than just past `LAST_OFFSET`.
    pub fn seek(&mut self, offsets: Range<usize>, classes: u8) {
        let end = if offsets.end > Self::LAST_OFFSET { usize::MAX } else { offsets.end };
        let by_offset = self.by_offset.as_flattened_mut().iter_mut();
        by_offset.take(end).skip(offsets.start).for_each(|it| *it |= classes);
    }

    /// The classes that are looked for from a `place` on, in a text that begins at `origin`. With
    /// none, places are not offsets.
    #[inline(always)]
    pub fn classes_from(&self, origin: Option<u64>, place: usize) -> &[u8] {
        match origin.map(|origin| (origin + place as u64).min(Self::LAST_OFFSET as u64)) {
            Some(offset) => &self.by_offset.as_flattened()[offset as usize..][..WIDTH],
            None => &[u8::MAX; WIDTH],
        }
    }

    /// Gives each candidate and its classes to `goes_on`. It sets nothing up, which suits a short piece.
    #[inline(always)]
    pub fn visit(
        &self,
        simd: impl Simd,
        origin: Option<u64>,
        Piece { text, start, len }: Piece,
        mut goes_on: impl FnMut(usize, u8) -> bool,
    ) {
        let (mut first, end) = (start, text.all().len().min(start + len));
        while first < end {
            let bytes = text.bytes::<{ Self::READ }>(first);
            let mut passed = simd.load(self.classes_from(origin, first));
            for depths in [0..2, 2..3, 3..4, 4..Self::FRAGMENT] {
                if depths.start > 0 && usize::from(self.short_depth) <= depths.start {
                    break;
                }
                for at in depths {
                    let [high, low] = &self.by_nibble[at];
                    let tables = [[simd.table(high), simd.table(low)]];
                    passed = simd.and(passed, test(simd, &tables, &bytes[at..]));
                }
            }
            if let bits @ 1.. = simd.nonzero(passed) {
                seldom();
                let classes = simd.to_bytes(passed);
                for place in ones(bits.into()) {
                    if first + place >= end || !goes_on(first + place, classes[place % WIDTH]) {
                        return;
                    }
                }
            }
            first += WIDTH;
        }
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
                    nonzero_bitmap(
                        simd,
                        test_bitmap(simd, &tables, piece.text, piece.start + first),
                    )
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

/// The classes that survive at each of a bitmap of places from `start` on.
#[inline(always)]
fn test_bitmap<S: Simd>(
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
