//! The gram pass, for many keys of mixed lengths.
//!
//! It hashes a gram at every `stride`th byte, and copies that byte of a table to the `marks`. Each
//! bit of a mark says "this may be such a gram of such a class of window":
//!
//! ```text
//! bit     7 6 5   4 3   2 1   0
//! class   3 3 3   2 2   1 1   0      Class 0 has one gram, and class 3 has three.
//! gram    2 1 0   1 0   1 0   0
//! ```
//!
//! A vector pass then ANDs each mark with shifted later ones, so a long window is tested two or
//! three times with no further lookups. The bit of a first gram survives where all the class's do.

use super::BLOCK;
use super::simd::{Simd, WIDTH, append, lowest};
use crate::error::{Error, Result, ensure};
use crate::memory::{List, Table, prefetch};
use bytemuck::{Pod, Zeroable};
use std::iter::repeat_n;

/// The bits of 8 bytes that are left when their case is dropped.
pub const CASELESS: u64 = !0x2020_2020_2020_2020;

/// Where the grams of each class lie.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Shape {
    /// A gram may end in half a byte, so that a window of class 0 can leave that byte open.
    pub gram_bits: u8,
    pub stride: u8,
    /// How far the last gram of classes 1, 2 and 3 is from the first, in strides. The middle gram
    /// of class 3 is as far as the last of class 2.
    pub steps: [u8; 3],
}

impl Shape {
    /// The bit that stands for each class.
    pub const CLASS_BITS: [usize; 4] = [0, 1, 3, 5];
    const MOST_STEPS: u8 = 16;

    /// How many bytes into a window of `class` each of its grams begins.
    #[inline]
    pub fn grams(self, class: usize) -> impl Iterator<Item = usize> + Clone {
        let [one, two, three] = self.steps.map(|steps| usize::from(steps * self.stride));
        let (offsets, count) = match class {
            0 => ([0, 0, 0], 1),
            1 => ([0, one, 0], 2),
            2 => ([0, two, 0], 2),
            _ => ([0, two, three], 3),
        };
        offsets.into_iter().take(count)
    }

    /// The length of a window of `class`.
    #[inline]
    pub fn span(self, class: usize) -> usize {
        match class {
            0 => usize::from(self.gram_bits / 8),
            _ => usize::from(self.steps[class - 1] * self.stride + self.gram_bits.div_ceil(8)),
        }
    }
}

/// All of a [`Grams`] but its table.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub struct Hashing {
    pub shape: Shape,
    /// Whether it drops the case of each byte: 0 or 1.
    pub folds: u8,
    /// It is odd.
    pub multiplier: u64,
}

pub struct Grams {
    hashing: Hashing,
    /// Its length is a power of two, and above 1.
    table: Table<u8>,
}

impl Grams {
    /// `find` needs room for this many marks beyond one for each place.
    pub const SPARE_MARKS: usize = 4 * WIDTH;

    pub fn new(hashing: Hashing, table: Table<u8>) -> Result<Self> {
        let Shape { gram_bits, stride, steps } = hashing.shape;
        let sound = (8..=64).contains(&gram_bits)
            && [1, 2, 4, 8, 16].contains(&stride)
            && steps.iter().all(|&steps| steps <= Shape::MOST_STEPS.min(128 / stride))
            && table.len().is_power_of_two()
            && table.len() > 1;
        ensure(sound, Error::DamagedFile)?;
        Ok(Self { hashing, table })
    }

    pub fn parts(&self) -> (&Hashing, &Table<u8>) {
        (&self.hashing, &self.table)
    }

    #[inline(always)]
    pub fn shape(&self) -> Shape {
        self.hashing.shape
    }

    /// Empties the table, for another try with this multiplier.
    pub fn restart(&mut self, multiplier: u64) {
        self.hashing.multiplier = multiplier;
        self.table.fill(0);
    }

    /// Sets a `bit` for the gram at the start of `word`.
    #[inline]
    pub fn mark(&mut self, word: u64, bit: usize) {
        let slot = self.slot(word);
        self.table[slot] |= 1 << bit;
    }

    /// Whether a text of nothing but `byte` would pass everywhere.
    pub fn passes_a_run_of(&self, byte: u8) -> bool {
        let mark = self.table[self.slot(u64::from_le_bytes([byte; 8]))];
        [0b1, 0b110, 0b1_1000, 0b1110_0000].iter().any(|class| mark & class == *class)
    }

    #[inline]
    fn slot(&self, word: u64) -> usize {
        let prober = self.prober();
        if self.hashing.folds == 0 { prober.slot::<false>(word) } else { prober.slot::<true>(word) }
    }

    #[inline(always)]
    fn prober(&self) -> Prober<'_> {
        Prober {
            table: &self.table,
            // This pushes the bits past the gram out of the product.
            multiplier: self.hashing.multiplier << (64 - self.hashing.shape.gram_bits),
            shift: 64 - self.table.len().trailing_zeros(),
        }
    }

    #[inline(always)]
    pub(super) fn find(
        &self,
        simd: impl Simd,
        text: &[u8],
        len: usize,
        marks: &mut List<u8>,
        found: &mut List<u16>,
    ) {
        let steps = self.shape().steps.map(usize::from);
        let wanted = len + steps[0].max(steps[1]).max(steps[2]);
        match self.hashing.folds {
            0 => self.prober().probe::<false>(self.shape().stride, text, wanted, marks),
            _ => self.prober().probe::<true>(self.shape().stride, text, wanted, marks),
        }
        marks.extend(repeat_n(0, 3 * WIDTH));

        let mut first = 0;
        while first < len {
            let marks = &mut marks[first..][..2 * WIDTH + usize::from(Shape::MOST_STEPS)];
            let low = combine(simd, marks, steps);
            let high = combine(simd, &mut marks[WIDTH..], steps);
            append(lowest(low | high << WIDTH, len - first), first, found);
            first += 2 * WIDTH;
        }
    }
}

/// Turns the first `WIDTH` marks into the classes that pass there, and tells which are not empty.
#[inline(always)]
fn combine(simd: impl Simd, marks: &mut [u8], steps: [usize; 3]) -> u64 {
    let most = usize::from(Shape::MOST_STEPS);
    let one = simd.shift_right::<1>(simd.load(&marks[steps[0].min(most)..]));
    let two = simd.shift_right::<1>(simd.load(&marks[steps[1].min(most)..]));
    let three = simd.shift_right::<2>(simd.load(&marks[steps[2].min(most)..]));
    let mut classes = simd.and(simd.load(marks), simd.splat(0b0010_1011));
    classes = simd.and(classes, simd.or(one, simd.splat(!0b0000_0010)));
    classes = simd.and(classes, simd.or(two, simd.splat(!0b0010_1000)));
    classes = simd.and(classes, simd.or(three, simd.splat(!0b0010_0000)));
    marks[..WIDTH].copy_from_slice(&simd.to_bytes(classes));
    simd.nonzero(classes).into()
}

#[derive(Clone, Copy)]
struct Prober<'a> {
    table: &'a [u8],
    multiplier: u64,
    /// It leaves as many bits as index `table`.
    shift: u32,
}

impl Prober<'_> {
    #[inline(always)]
    fn slot<const FOLDS: bool>(self, word: u64) -> usize {
        let word = if FOLDS { word & CASELESS } else { word };
        (word.wrapping_mul(self.multiplier) >> self.shift) as usize
    }

    /// Writes `wanted` marks or a few more, or one for each place of `text` if that is fewer.
    #[inline(always)]
    fn probe<const FOLDS: bool>(
        self,
        stride: u8,
        text: &[u8],
        wanted: usize,
        marks: &mut List<u8>,
    ) {
        match stride {
            1 => self.probe_by::<FOLDS, 1>(text, wanted, marks),
            2 => self.probe_by::<FOLDS, 2>(text, wanted, marks),
            4 => self.probe_by::<FOLDS, 4>(text, wanted, marks),
            8 => self.probe_by::<FOLDS, 8>(text, wanted, marks),
            _ => self.probe_by::<FOLDS, 16>(text, wanted, marks),
        }
    }

    #[inline(always)]
    fn probe_by<const FOLDS: bool, const STRIDE: usize>(
        self,
        text: &[u8],
        wanted: usize,
        marks: &mut List<u8>,
    ) {
        const GROUP: usize = 8;
        let groups = wanted.div_ceil(GROUP).min(text.len().saturating_sub(7) / (GROUP * STRIDE));
        for group in 0..groups {
            // SAFETY: `groups` leaves 7 bytes of the text after the last of them.
            let bytes = unsafe { text.get_unchecked(group * GROUP * STRIDE..) };
            for line in 0..(GROUP * STRIDE).div_ceil(64) {
                prefetch(bytes.as_ptr().wrapping_add(BLOCK + 64 * line));
            }
            let mut group = [0; GROUP];
            for (index, mark) in group.iter_mut().enumerate() {
                // SAFETY: as above. And a slot is below the length of the table, by its `shift`.
                *mark = unsafe {
                    let word = bytes.as_ptr().add(index * STRIDE).cast::<u64>().read_unaligned();
                    *self.table.get_unchecked(self.slot::<FOLDS>(word))
                };
            }
            marks.push_some(group, GROUP);
        }
        let words = super::Words::new(text);
        let places = groups * GROUP..wanted.min(text.len().div_ceil(STRIDE));
        for place in places {
            marks.push_if(self.table[self.slot::<FOLDS>(words.at(place * STRIDE))], true);
        }
    }
}
