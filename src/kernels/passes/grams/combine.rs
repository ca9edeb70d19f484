//! From marks to the classes whose fragments may begin at them.
//!
//! Each bit of a mark says "this may be such a gram of such a form of fragment":
//!
//! ```text
//! bit     7 6 5   4 3   2 1   0
//! form    3 3 3   2 2   1 1   0      Form 0 has one gram, and form 3 has three.
//! gram    2 1 0   1 0   1 0   0
//! ```
//!
//! Each mark is ANDed with shifted later ones, so the bit of a first gram survives where all the
//! form's do. That bit is the class. Say that `search` has form 1, with the grams `sear` and, one
//! stride of 2 later, `arch`. The table has bit 1 at the hash of `sear`, and bit 2 at that of `arch`:
//!
//! ```text
//! grams of `research`     rese  sear  arch
//! marks                   000   010   100
//! the next mark >> 1      001   010   000
//! both                    000   010   000      form 1 may begin at `sear`
//! ```

use super::Shape;
use crate::kernels::cpu::simd::{Simd, WIDTH};

/// The bits of the grams that lie at each of a shape's steps.
const AT_STEP: [u8; 3] = [0b0000_0100, 0b0101_0000, 0b1000_0000];

#[derive(Clone, Copy)]
pub struct Combiner {
    steps: [u8; 3],
    /// The bits of the classes: without that of the guests, and with it.
    sought: [u8; 2],
}

impl Combiner {
    pub fn new(shape: Shape) -> Self {
        let all = Shape::CLASS_OF_FORM.into_iter().fold(0, |all, bit| all | 1 << bit);
        Self { steps: shape.steps, sought: [all & !shape.guest_mask, all] }
    }

    /// The classes that pass at each of the first `WIDTH` marks.
    #[inline(always)]
    pub fn combine<S: Simd>(&self, simd: S, marks: &[u8], seeks_guests: bool) -> S::Vector {
        let marks = &marks[..WIDTH + usize::from(Shape::MOST_STEPS)];
        let later = |step: usize| &marks[usize::from(self.steps[step] % Shape::MOST_STEPS)..];
        let seconds = simd.and(
            simd.or(simd.load(later(0)), simd.splat(!AT_STEP[0])),
            simd.or(simd.load(later(1)), simd.splat(!AT_STEP[1])),
        );
        let thirds =
            simd.or(simd.shift_right::<1>(simd.load(later(2))), simd.splat(!(AT_STEP[2] >> 1)));
        let firsts = simd.and(simd.load(marks), simd.splat(self.sought[usize::from(seeks_guests)]));
        simd.and(firsts, simd.shift_right::<1>(simd.and(seconds, thirds)))
    }

    /// The same for the 8 marks of a word, which no others follow.
    #[inline(always)]
    pub fn combine_word(&self, marks: u64, seeks_guests: bool) -> u64 {
        let splat = |bits: u8| u64::from_le_bytes([bits; 8]);
        let later = |step: usize| marks.unbounded_shr(8 * u32::from(self.steps[step]));
        let seconds = (later(0) | splat(!AT_STEP[0])) & (later(1) | splat(!AT_STEP[1]));
        let thirds = later(2) >> 1 | splat(!(AT_STEP[2] >> 1));
        let firsts = marks & splat(self.sought[usize::from(seeks_guests)]);
        firsts & (seconds & thirds) >> 1
    }
}
