//! The gram pass, for many keys of mixed lengths.
//!
//! One short gram says too little, and a lookup for each length of key would cost too much. So the pass
//! looks up grams of one length only, and a fragment is up to three of them. It has two steps:
//!
//! 1. `probe` hashes a gram at every `stride`th byte, and copies that byte of a table to the *marks*.
//!    A mark tells which grams of which forms of fragment the text may have there.
//! 2. `combine` keeps the forms that have all their grams in place, with no further lookups.

mod combine;
mod probe;
mod shape;

pub use shape::Shape;

use crate::error::{Error, Result, ensure};
use crate::kernels::Piece;
use crate::kernels::cpu::simd::{
    PER_BITMAP, Simd, WIDTH, list_places, nonzero_bitmap, ones, seldom,
};
use crate::memory::{List, Table, room};
use bytemuck::{Pod, Zeroable};
use combine::Combiner;
use probe::{GROUP, Prober, Variant};

/// The bits of 8 bytes that are left when their case is dropped.
pub const CASELESS: u64 = !0x2020_2020_2020_2020;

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
/// With these, a bitmap of marks can be combined from any stride on.
const SPARE_GROUPS: usize = PER_BITMAP / GROUP;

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
        let Shape { end_bits, stride, steps, .. } = hashing.shape;
        let variant = Variant::of(hashing.shape).ok_or(Error::DamagedFile)?;
        let sound = end_bits.iter().all(|bits| (1..=8).contains(bits))
            && steps.iter().all(|&steps| steps < Shape::MOST_STEPS && steps <= 128 / stride)
            && table.len().is_power_of_two()
            && (2..=1 << 30).contains(&table.len());
        ensure(sound, Error::DamagedFile)?;
        let case = if hashing.folds == 0 { u64::MAX } else { CASELESS };
        let bits = bytemuck::cast(hashing.shape.gram_bits().map(|bits| bits & case));
        Ok(Self {
            prober: Prober::new(table, bits, hashing, variant),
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

    /// Gives each candidate and its classes to `goes_on`. It may miss a fragment that goes on past the
    /// `piece`, which the next block looks at again. Guests are sought before the place `end_of_guests`.
    #[inline(always)]
    pub fn visit(
        &self,
        simd: impl Simd,
        piece: Piece,
        end_of_guests: usize,
        mut goes_on: impl FnMut(usize, u8) -> bool,
    ) {
        if self.prober.fits_a_word(piece.len) {
            return self.visit_word(piece, end_of_guests, goes_on);
        }
        let marks = &mut room::<Marks, { Self::room_for(Self::MOST_VISITED) }>();
        let mut marks = List::new(marks);
        self.probe(simd, piece, &mut marks);
        let (mut marks, stride) = (marks.as_flattened(), usize::from(self.shape().stride));
        let (mut first, end) = (piece.start, piece.start + piece.len);
        while first < end {
            let classes = self.combiner.combine(simd, marks, first < end_of_guests);
            if let bits @ 1.. = simd.nonzero(classes) {
                seldom();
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

    /// The same where all the marks fit a word. They then stay in a register, whereas a vector would
    /// have to wait for them to reach the cache.
    #[inline(always)]
    fn visit_word(
        &self,
        piece: Piece,
        end_of_guests: usize,
        mut goes_on: impl FnMut(usize, u8) -> bool,
    ) {
        let marks = self.prober.probe_word(piece);
        let mut classes = self.combiner.combine_word(marks, piece.start < end_of_guests);
        while classes != 0 {
            seldom();
            let place = classes.trailing_zeros() as usize / 8;
            let offset = place * usize::from(self.shape().stride);
            if offset >= piece.len || !goes_on(piece.start + offset, (classes >> (8 * place)) as u8)
            {
                return;
            }
            classes &= !(0xff << (8 * place));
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
                let marks = &mut marks[first..][..PER_BITMAP + usize::from(Shape::MOST_STEPS)];
                let halves = [
                    combiner.combine(simd, marks, first < early),
                    combiner.combine(simd, &marks[WIDTH..], first < early),
                ];
                marks[..WIDTH].copy_from_slice(&simd.to_bytes(halves[0]));
                marks[WIDTH..PER_BITMAP].copy_from_slice(&simd.to_bytes(halves[1]));
                nonzero_bitmap(simd, halves)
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

#[test]
fn both_ways_through_the_pass_give_the_classes_whose_grams_are_all_marked() {
    use crate::kernels::{Cpu, Kernel, Padded, SLACK, Tail, Words};

    struct Visit<'a>(&'a Grams, Piece<'a>);
    impl Kernel for Visit<'_> {
        type Output = Vec<(usize, u8)>;
        fn run(self, simd: impl Simd) -> Self::Output {
            let mut found = Vec::new();
            self.0.visit(simd, self.1, usize::MAX, |at, classes| {
                found.push((at, classes));
                true
            });
            found
        }
    }

    let mut rng = fastrand::Rng::with_seed(5);
    let kinds =
        [(1, 4), (1, 6), (2, 4), (2, 6), (4, 4), (4, 8), (4, 12), (8, 8), (8, 12), (16, 16)];
    for (cpu, (stride, gram_len)) in Cpu::supported().flat_map(|cpu| kinds.map(|it| (cpu, it))) {
        let shape = Shape { gram_len, end_bits: [8, 8], stride, steps: [1, 2, 3], guest_mask: 0 };
        let hashing = Hashing { shape, folds: 0, multipliers: [0; 4].map(|_| rng.u32(..) | 1) };
        let table = Vec::from_iter((0..256).map(|_| rng.u8(..)));
        let grams = Grams::new(hashing, Table::copy_of(&table).unwrap()).unwrap();
        let stride = usize::from(stride);
        for len in (1..40).chain([64, 65, 128].map(|strides| strides * stride)) {
            let (bytes, tail) = (Vec::from_iter((0..len).map(|_| rng.u8(..))), &mut Tail::new());
            let mark =
                |at| table[grams.prober.slot([at, at + 8].map(|at| Words::new(&bytes).at(at)))];
            let piece = Piece { text: Padded::new(&bytes, tail), start: 0, len };
            let visited = cpu.run(Visit(&grams, piece));
            let (marks, places) = (&mut room::<Marks, 20>(), &mut room::<u16, { 128 + SLACK }>());
            let (marks, places) = (&mut List::new(marks), &mut List::new(places));
            cpu.find_grams(&grams, piece, usize::MAX, marks, places);
            let listed = places
                .iter()
                .map(|&it| (usize::from(it) * stride, marks.as_flattened()[usize::from(it)]));
            for (form, bit) in Shape::CLASS_OF_FORM.into_iter().enumerate() {
                let fits = |at: &usize| at + shape.span(form) <= len;
                let is_marked = |at: &usize| {
                    (bit..)
                        .zip(shape.grams(form))
                        .all(|(bit, gram)| mark(at + gram) >> bit & 1 == 1)
                };
                let expected =
                    Vec::from_iter((0..len).step_by(stride).filter(fits).filter(is_marked));
                for found in [visited.clone(), listed.clone().collect()] {
                    let of_class = found.iter().filter(|it| it.1 >> bit & 1 == 1).map(|it| it.0);
                    assert_eq!(
                        Vec::from_iter(of_class.filter(fits)),
                        expected,
                        "{cpu:?} {shape:?} {len}"
                    );
                }
            }
        }
    }
}
