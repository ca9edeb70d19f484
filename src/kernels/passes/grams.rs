//! The gram pass, for many keys of mixed lengths.
//!
//! One short gram says too little, and a lookup for each length of key would cost too much. So it
//! hashes a gram at every `stride`th byte, and copies that byte of a table to the `marks`. Each
//! bit of a mark says "this may be such a gram of such a class of fragment":
//!
//! ```text
//! bit     7 6 5   4 3   2 1   0
//! class   3 3 3   2 2   1 1   0      Class 0 has one gram, and class 3 has three.
//! gram    2 1 0   1 0   1 0   0
//! ```
//!
//! A vector pass then ANDs each mark with shifted later ones, so a long fragment is tested two or
//! three times with no further lookups. The bit of a first gram survives where all the class's do.
//!
//! Say that `search` is a fragment of class 1, with the grams `sear` and, one stride of 2 later,
//! `arch`. The table has bit 1 at the hash of `sear`, and bit 2 at that of `arch`:
//!
//! ```text
//! grams of `research`     rese  sear  arch
//! marks                   000   010   100
//! the next mark >> 1      001   010   000
//! both                    000   010   000      class 1 may begin at `sear`
//! ```

use super::probe::{GROUP, LONGEST, Prober};
use crate::error::{Error, Result, ensure};
use crate::kernels::Piece;
use crate::kernels::cpu::simd::{Simd, WIDTH, WORD, list_places, nonzero_in_word, ones};
use crate::memory::{List, Table, room};
use bytemuck::{Pod, Zeroable};

/// The bits of 8 bytes that are left when their case is dropped.
pub const CASELESS: u64 = !0x2020_2020_2020_2020;

/// Where the grams of each class lie.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Shape {
    pub gram_len: u8,
    /// How many low bits of a gram's first and last bytes count. With few, such a byte may lie
    /// outside its key, which then has a gram for each value of them.
    pub end_bits: [u8; 2],
    pub stride: u8,
    /// How far the last gram of classes 1, 2 and 3 is from the first, in strides. The middle gram
    /// of class 3 is as far as the last of class 2.
    pub steps: [u8; 3],
    /// It has the bit of the class of *guests*, if there is one. Those are keys that must end early,
    /// so their class counts only in the first strides of a text.
    pub guest_mask: u8,
}

impl Shape {
    /// The bit that stands for each class.
    pub const CLASS_BITS: [usize; 4] = [0, 1, 3, 5];
    const MOST_STEPS: u8 = 16;

    /// The class that [`Self::with_guest_class`] sets apart.
    pub const GUEST_CLASS: usize = 2;

    /// The same, with a class for guests. Its fragments are as short as class 1's.
    pub fn with_guest_class(self) -> Self {
        let ([one, _, three], guest_mask) = (self.steps, 1 << Self::CLASS_BITS[Self::GUEST_CLASS]);
        Self { steps: [one, one, three], guest_mask, ..self }
    }

    /// How many bytes into a fragment of `class` each of its grams begins.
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

    /// The length of a fragment of `class`.
    #[inline]
    pub fn span(self, class: usize) -> usize {
        match class {
            0 => self.gram_len.into(),
            _ => usize::from(self.steps[class - 1] * self.stride + self.gram_len),
        }
    }

    /// The bits of 16 bytes that are a gram.
    #[inline]
    pub fn gram_bits(self) -> [u64; 2] {
        let [first, last] = self.end_bits;
        let whole = u128::MAX >> (128 - 8 * (self.gram_len - 1) - last);
        bytemuck::cast(whole & !(0xff << first & 0xff))
    }
}

/// All of a [`Grams`] but its table.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Hashing {
    pub shape: Shape,
    /// Whether it drops the case of each byte: 0 or 1.
    pub folds: u32,
    /// For each four bytes of a gram.
    pub multipliers: [u32; 4],
}

/// The marks of a group of strides.
pub type Marks = [u8; GROUP];
/// With these, a word of marks can be combined from any stride on.
const SPARE_GROUPS: usize = WORD / GROUP;

pub struct Grams {
    prober: Prober,
    combiner: Combiner,
}

impl Grams {
    /// The strides of a piece whose candidates are visited as they are found.
    const MOST_VISITED: usize = 128;

    /// The room that `find` needs for the marks of so many strides.
    pub const fn room_for(strides: usize) -> usize {
        (strides + Shape::MOST_STEPS as usize).div_ceil(GROUP) + SPARE_GROUPS
    }

    pub fn new(hashing: Hashing, table: Table<u8>) -> Result<Self> {
        let Shape { gram_len, end_bits, stride, steps, .. } = hashing.shape;
        let sound = (2..=LONGEST).contains(&gram_len.into())
            && end_bits.iter().all(|bits| (1..=8).contains(bits))
            && [1, 2, 4, 8, 16].contains(&stride)
            && steps.iter().all(|&steps| steps < Shape::MOST_STEPS && steps <= 128 / stride)
            && table.len().is_power_of_two()
            && (2..=1 << 30).contains(&table.len());
        ensure(sound, Error::DamagedFile)?;
        let case = if hashing.folds == 0 { u64::MAX } else { CASELESS };
        let bits = bytemuck::cast(hashing.shape.gram_bits().map(|bits| bits & case));
        Ok(Self {
            prober: Prober::new(table, bits, hashing),
            combiner: Combiner::new(hashing.shape),
        })
    }

    pub fn hashing(&self) -> &Hashing {
        &self.prober.hashing
    }

    pub fn table(&self) -> &Table<u8> {
        self.prober.table()
    }

    #[inline(always)]
    pub fn shape(&self) -> Shape {
        self.prober.hashing.shape
    }

    /// Empties the table, for another try with these multipliers.
    pub fn restart(&mut self, multipliers: [u32; 4]) {
        self.prober.hashing.multipliers = multipliers;
        self.prober.table_mut().fill(0);
    }

    /// Sets a `bit` for the gram at the start of `words`.
    #[inline]
    pub fn mark(&mut self, words: [u64; 2], bit: usize) {
        let slot = self.prober.slot(words);
        self.prober.table_mut()[slot] |= 1 << bit;
    }

    /// Whether a text of nothing but `byte` would pass everywhere.
    pub fn passes_a_run_of(&self, byte: u8) -> bool {
        let mark = self.prober.table()[self.prober.slot(bytemuck::cast([byte; 16]))];
        [0b1, 0b110, 0b1_1000, 0b1110_0000].iter().any(|class| mark & class == *class)
    }

    /// Whether a piece of `len` bytes is short enough for [`Self::visit`].
    #[inline(always)]
    pub fn can_visit(&self, len: usize) -> bool {
        len <= Self::MOST_VISITED * usize::from(self.shape().stride)
    }

    /// Gives each candidate and its classes to `goes_on`. No key that matters goes on past the `piece`,
    /// and guests are sought before the place `end_of_guests`.
    #[inline(always)]
    pub fn visit(
        &self,
        simd: impl Simd,
        piece: Piece,
        end_of_guests: usize,
        mut goes_on: impl FnMut(usize, u8) -> bool,
    ) {
        let marks = &mut room::<Marks, { Self::room_for(Self::MOST_VISITED) }>();
        let mut marks = List::new(marks);
        self.probe(simd, piece, &mut marks);
        let (mut marks, stride) = (marks.as_flattened(), usize::from(self.shape().stride));
        let (mut first, end) = (piece.start, piece.start + piece.len);
        while first < end {
            let classes = self.combiner.combine(simd, marks, first < end_of_guests);
            if let bits @ 1.. = simd.nonzero(classes) {
                let classes = simd.to_bytes(classes);
                for place in ones(bits.into()) {
                    let at = first + place * stride;
                    if at >= end || !goes_on(at, classes[place % WIDTH]) {
                        return;
                    }
                }
            }
            (marks, first) = (&marks[WIDTH..], first + WIDTH * stride);
        }
    }

    #[inline(always)]
    pub fn find(
        &self,
        simd: impl Simd,
        piece: Piece,
        end_of_guests: usize,
        marks: &mut List<Marks>,
        places: &mut List<u16>,
    ) {
        let Shape { stride, steps: [.., furthest], .. } = self.shape();
        // The last fragments of the piece have their later grams past it.
        let len = piece.len + usize::from(furthest * stride);
        marks.append_with(
            #[inline(always)]
            |marks| self.probe(simd, Piece { len, ..piece }, marks),
        );
        let strides_in =
            |len: usize| len.saturating_add(usize::from(stride) - 1) >> stride.trailing_zeros();
        let early = strides_in(end_of_guests.saturating_sub(piece.start));
        let (marks, combiner) = (marks.as_flattened_mut(), self.combiner);
        list_places(
            strides_in(piece.len),
            places,
            #[inline(always)]
            |first| {
                let marks = &mut marks[first..][..WORD + usize::from(Shape::MOST_STEPS)];
                let halves = [
                    combiner.combine(simd, marks, first < early),
                    combiner.combine(simd, &marks[WIDTH..], first < early),
                ];
                marks[..WIDTH].copy_from_slice(&simd.to_bytes(halves[0]));
                marks[WIDTH..WORD].copy_from_slice(&simd.to_bytes(halves[1]));
                nonzero_in_word(simd, halves)
            },
        );
    }

    /// Adds the marks of `piece`, and empty ones for `combine` to read past it.
    #[inline(always)]
    fn probe(&self, simd: impl Simd, piece: Piece, marks: &mut List<Marks>) {
        self.prober.probe(simd, piece, marks);
        marks.push_some([[0; GROUP]; SPARE_GROUPS], SPARE_GROUPS);
    }
}

/// What it takes to AND each mark with the later ones of its fragments.
#[derive(Clone, Copy)]
struct Combiner {
    steps: [u8; 3],
    /// The bits of the classes without that of the guests, and with it.
    sought: [u8; 2],
}

impl Combiner {
    fn new(shape: Shape) -> Self {
        let all = Shape::CLASS_BITS.into_iter().fold(0, |all, bit| all | 1 << bit);
        Self { steps: shape.steps, sought: [all & !shape.guest_mask, all] }
    }

    /// The classes that pass at each of the first `WIDTH` marks.
    #[inline(always)]
    fn combine<S: Simd>(&self, simd: S, marks: &[u8], seeks_guests: bool) -> S::Vector {
        let marks = &marks[..WIDTH + usize::from(Shape::MOST_STEPS)];
        let step = |class: usize| usize::from(self.steps[class - 1] % Shape::MOST_STEPS);
        // Of each later mark only the bits of the grams that lie there count, so the others are set.
        let one = simd.or(simd.load(&marks[step(1)..]), simd.splat(!0b0000_0100));
        let two = simd.or(simd.load(&marks[step(2)..]), simd.splat(!0b0101_0000));
        let three = simd.shift_right::<1>(simd.load(&marks[step(3)..]));
        let later = simd.and(simd.and(one, two), simd.or(three, simd.splat(!0b0100_0000)));
        let firsts = simd.and(simd.load(marks), simd.splat(self.sought[usize::from(seeks_guests)]));
        simd.and(firsts, simd.shift_right::<1>(later))
    }
}
