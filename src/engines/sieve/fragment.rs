//! Chooses the fragments of a key for the gram pass.
//!
//! The pass looks at one place in each stride, so a key has a fragment for each remainder that its
//! start can leave. At a stride of 2, with `?` for a byte that is guessed at:
//!
//! ```text
//! key       fragments
//! search    [search]  s[earc]h
//! cat       [cat?]    [?cat]
//! ```

use super::REACH;
use super::anchor::{Anchor, stretches};
use super::rarity::{GRAM, Rarity};
use crate::engines::keys::{Key, first_bytes};
use crate::kernels::{Shape, Words};

const MOST_STRIDE: usize = 16;
/// A gram this rare is as good as any rarer.
const RARE_ENOUGH: u32 = 44;
/// The least scores of a fragment with a guess, and of one without. A run scores less than either:
/// if it can be the first gram of a fragment, all of a text's runs may pass.
const GUESSING: u32 = 5;
const EXACT: u32 = GUESSING + RARE_ENOUGH + 1;

/// The shortest key that has a fragment at every remainder.
pub fn shortest_key(shape: Shape) -> usize {
    let open_ends = shape.end_bits.iter().filter(|&&bits| bits < 8).count();
    shape.span(0) + usize::from(shape.stride) - 1 - open_ends
}

#[derive(Clone, Copy, Default)]
pub struct Fragment {
    offset: isize,
    pub form: usize,
    /// The end of it that sticks out of the key's fixed bytes: 0 for its first byte, 1 for its last.
    open_end: Option<usize>,
    score: u32,
    /// The rarity of each of its grams.
    pub grams: [u8; 3],
}

impl Fragment {
    /// One for each guess at its open end.
    pub fn anchors(self, pattern: u32, shape: Shape) -> impl ExactSizeIterator<Item = Anchor> {
        let (offset, class) = (self.offset as i32, Shape::CLASS_OF_FORM[self.form] as u8);
        let guessed = self.open_end.map_or(0, |end| 1 << (end * (shape.span(0) - 1)));
        let guesses = self.open_end.map_or(1, |end| 1 << shape.end_bits[end]);
        (0..guesses).map(move |variant| Anchor { pattern, offset, class, guessed, variant })
    }

    /// As much of it as lies within `key`.
    pub fn bytes<'a>(self, key: &Key<'a>, shape: Shape) -> &'a [u8] {
        let end = shape.span(self.form).wrapping_add_signed(self.offset);
        &key.bytes[self.offset.max(0) as usize..end.min(key.bytes.len())]
    }
}

/// The best fragment of `key` at each remainder. Where the shape has a form for guests, a key
/// that ends early is one.
pub fn fragments(
    key: &Key,
    ends_early: bool,
    shape: Shape,
    rarity: &Rarity,
) -> impl Iterator<Item = Fragment> + use<> {
    let mut best = Best {
        fragments: [Fragment::default(); MOST_STRIDE],
        shape,
        is_guest: ends_early && shape.guest_mask != 0,
        rarity,
    };
    for stretch in stretches(key).filter(|stretch| stretch.len() + 1 >= shape.span(0)) {
        let (start, bytes) = (stretch.start as isize, &key.bytes[stretch]);
        best.try_within(start, bytes);
        if !best.is_guest {
            best.try_across_ends(start, bytes);
        }
    }
    let fragments = best.fragments.into_iter().take(shape.stride.into());
    debug_assert!(fragments.clone().all(|it| it.score > 0), "a remainder has no fragment");
    fragments
}

/// The best fragments so far. Its methods take a stretch of `bytes` that has this `start` in the key.
struct Best<'a> {
    fragments: [Fragment; MOST_STRIDE],
    shape: Shape,
    is_guest: bool,
    rarity: &'a Rarity,
}

impl Best<'_> {
    #[inline]
    fn offer(&mut self, fragment: Fragment) {
        let remainder = fragment.offset as usize & (usize::from(self.shape.stride) - 1);
        let best = &mut self.fragments[remainder];
        if fragment.score > best.score {
            *best = fragment;
        }
    }

    fn try_within(&mut self, start: isize, bytes: &[u8]) {
        let (shape, profile) = (self.shape, self.profile(bytes));
        let (words, bits) = (Words::new(bytes), shape.gram_bits()[0]);
        let (is_guest, guest_mask) = (self.is_guest, shape.guest_mask);
        let suits = |&form: &usize| is_guest == (1 << Shape::CLASS_OF_FORM[form] == guest_mask);
        for form in (0..4).rev().filter(suits) {
            let Some(last) = bytes.len().checked_sub(shape.span(form)) else { continue };
            let mut offsets = [0; 3];
            let count = offsets.iter_mut().zip(shape.grams(form)).map(|(to, at)| *to = at).count();
            // A shorter fragment has to be far rarer to be worth a look.
            let enough = RARE_ENOUGH * (count as u32 + 1);
            if self.fragments[..shape.stride.into()].iter().all(|best| best.score >= enough) {
                break;
            }
            for at in 0..=last {
                let mut grams = [0; 3];
                (0..count).for_each(|gram| grams[gram] = profile[at + offsets[gram]]);
                let [first, second, third] = grams.map(|gram| u32::from(gram).min(RARE_ENOUGH));
                let score = match is_run(words.at(at), bits) {
                    true => 1 + form as u32,
                    false => EXACT + 2 * first + second + third,
                };
                let offset = start + at as isize;
                self.offer(Fragment { offset, form, open_end: None, score, grams });
            }
        }
    }

    fn try_across_ends(&mut self, start: isize, bytes: &[u8]) {
        let (shape, known_len) = (self.shape, self.shape.span(0) - 1);
        for end in (0..2).filter(|&end| shape.end_bits[end] < 8) {
            let at = end * (bytes.len() - known_len);
            let (known, bits) = (&bytes[at..][..known_len], shape.gram_bits()[0]);
            let is_run = match (end, Words::new(known).at(0)) {
                (0, word) => is_run(word << 8, bits & !0xff),
                (_, word) => is_run(word, bits & first_bytes(known_len)),
            };
            let rarity = self.rarity.of_gram(known).min(RARE_ENOUGH);
            self.offer(Fragment {
                offset: start + (at + end) as isize - 1,
                form: 0,
                open_end: Some(end),
                score: if is_run { 1 } else { GUESSING + rarity },
                grams: [rarity as u8, 0, 0],
            });
        }
    }

    /// The rarity of the gram at each place. A long one is judged by its two ends.
    fn profile(&self, bytes: &[u8]) -> [u8; REACH] {
        let (mut profile, gram_len) = (self.rarity.profile(bytes), self.shape.span(0));
        if let more @ 1.. = gram_len - GRAM {
            for at in 0..(bytes.len() + 1).saturating_sub(gram_len) {
                let rest = usize::from(profile[at + more]) * more / GRAM;
                profile[at] += (3 * rest / 4) as u8;
            }
        }
        profile
    }
}

/// Whether a long run of one byte would look like the gram at the start of `word` in these `bits`.
fn is_run(word: u64, bits: u64) -> bool {
    (word ^ u64::from_le_bytes([(word >> 8) as u8; 8])) & bits == 0
}
