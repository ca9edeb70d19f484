//! How long the grams are, how far apart, and which of them make a fragment.

use bytemuck::{Pod, Zeroable};

/// A fragment has one of four *forms*, by how many grams it has and how far apart. This tells where
/// those lie.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Shape {
    pub gram_len: u8,
    /// How many low bits of a gram's first and last bytes count. With few, such a byte may lie
    /// outside its key, which then has a gram for each value of them.
    pub end_bits: [u8; 2],
    pub stride: u8,
    /// How far the last gram of forms 1, 2 and 3 is from the first, in strides. The middle gram
    /// of form 3 is as far as the last of form 2.
    pub steps: [u8; 3],
    /// It has the bit of the class of *guests*, if there is one. Those are keys that must end early,
    /// so their class counts only in the first strides of a text.
    pub guest_mask: u8,
}

impl Shape {
    /// The class of each form, which is the bit of its first gram in a mark.
    pub const CLASS_OF_FORM: [usize; 4] = [0, 1, 3, 5];
    pub(super) const MOST_STEPS: u8 = 16;

    /// The form that [`Self::with_guest_form`] sets apart.
    pub const GUEST_FORM: usize = 2;

    /// The same, with a form for guests. Its fragments are as short as form 1's.
    pub fn with_guest_form(self) -> Self {
        let ([one, _, three], guest_mask) =
            (self.steps, 1 << Self::CLASS_OF_FORM[Self::GUEST_FORM]);
        Self { steps: [one, one, three], guest_mask, ..self }
    }

    /// How many bytes into a fragment of `form` each of its grams begins.
    #[inline]
    pub fn grams(self, form: usize) -> impl Iterator<Item = usize> + Clone {
        let [one, two, three] = self.steps.map(|steps| usize::from(steps * self.stride));
        let (offsets, count) = match form {
            0 => ([0, 0, 0], 1),
            1 => ([0, one, 0], 2),
            2 => ([0, two, 0], 2),
            _ => ([0, two, three], 3),
        };
        offsets.into_iter().take(count)
    }

    /// The length of a fragment of `form`.
    #[inline]
    pub fn span(self, form: usize) -> usize {
        match form {
            0 => self.gram_len.into(),
            _ => usize::from(self.steps[form - 1] * self.stride + self.gram_len),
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
