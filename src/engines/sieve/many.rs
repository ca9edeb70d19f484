//! Anchors many keys on windows for the gram pass.
//!
//! The pass looks at one place in each stride, so a key has a window for each remainder that its
//! start can leave.

use super::anchor::{Anchor, stretches};
use super::rarity::{GRAM, Rarity, chance};
use super::{Class, Materials, Pass, Sieve, cost};
use crate::engines::keys::{Key, Keys, first_bytes};
use crate::error::Result;
use crate::kernels::{Grams, Hashing, Shape, Words};

const MOST_STRIDE: usize = 16;
/// A gram this rare is as good as any rarer.
const RARE_ENOUGH: u32 = 44;
/// The first-level cache of any CPU.
const SMALL_TABLE: usize = 32 << 10;
const LARGEST_TABLE: usize = 64 << 20;
/// The most of a text that is taken to consist of the keys' grams.
const LIKENESS: f32 = 0.25;
/// The bytes that texts have long runs of.
const FILLERS: [u8; 6] = [0, b' ', 0xff, 0xcc, 0x90, b'-'];
const MULTIPLIERS: [u32; 6] =
    [0x9e37_79b1, 0x85eb_ca6b, 0xc2b2_ae35, 0x27d4_eb2f, 0x7feb_352d, 0x846c_a68b];

/// The shortest key that has a window at every remainder.
pub fn shortest_key(shape: Shape) -> usize {
    let open_ends = shape.end_bits.iter().filter(|&&bits| bits < 8).count();
    shape.span(0) + usize::from(shape.stride) - 1 - open_ends
}

#[derive(Clone, Copy, Default)]
struct Window {
    offset: isize,
    class: usize,
    /// The end of it that sticks out of the key's fixed bytes: 0 for its first byte, 1 for its last.
    open_end: Option<usize>,
    score: u32,
    /// The rarity of each of its grams.
    grams: [u8; 3],
}

impl Window {
    /// One for each guess at its open end.
    fn anchors(self, pattern: u32, shape: Shape) -> impl ExactSizeIterator<Item = Anchor> {
        let (offset, class) = (self.offset as i32, Shape::CLASS_BITS[self.class] as u8);
        let guessed = self.open_end.map_or(0, |end| 1 << (end * (shape.span(0) - 1)));
        let guesses = self.open_end.map_or(1, |end| 1 << shape.end_bits[end]);
        (0..guesses).map(move |guess| Anchor { pattern, offset, class, guessed, guess })
    }
}

/// Whether a long run of one byte would look like the gram at the start of `word` in these `bits`.
fn is_run(word: u64, bits: u64) -> bool {
    (word ^ u64::from_le_bytes([(word >> 8) as u8; 8])) & bits == 0
}

/// The best window of `key` at each remainder.
fn windows(key: &Key, shape: Shape, rarity: &Rarity) -> impl Iterator<Item = Window> + use<> {
    let (stride, gram_len) = (usize::from(shape.stride), shape.span(0));
    let mut best = [Window::default(); MOST_STRIDE];
    for run in stretches(key).filter(|run| run.len() + 1 >= gram_len) {
        let bytes = &key.bytes[run.clone()];
        let (words, bits) = (Words::new(bytes), shape.gram_bits()[0]);
        let mut profile = rarity.profile(bytes);
        if gram_len > GRAM {
            for at in 0..(bytes.len() + 1).saturating_sub(gram_len) {
                let rest = usize::from(profile[at + gram_len - GRAM]) * (gram_len - GRAM) / GRAM;
                profile[at] += (3 * rest / 4) as u8;
            }
        }
        for class in (0..4).rev() {
            let Some(last) = bytes.len().checked_sub(shape.span(class)) else { continue };
            let mut offsets = [0; 3];
            let count = offsets.iter_mut().zip(shape.grams(class)).map(|(to, at)| *to = at).count();
            let top_score = RARE_ENOUGH * (count as u32 + 1);
            if best[..stride].iter().all(|best| best.score >= top_score) {
                break;
            }
            for at in 0..=last {
                let mut grams = [0; 3];
                (0..count).for_each(|gram| grams[gram] = profile[at + offsets[gram]]);
                let [first, second, third] = grams.map(|gram| u32::from(gram).min(RARE_ENOUGH));
                // If a run can be the first gram of a window, all of a text's runs may pass.
                let is_run = is_run(words.at(at), bits);
                let score = if is_run { 1 + class as u32 } else { 50 + 2 * first + second + third };
                let best = &mut best[(run.start + at) & (stride - 1)];
                if score > best.score {
                    let offset = (run.start + at) as isize;
                    *best = Window { offset, class, open_end: None, score, grams };
                }
            }
        }
        for end in (0..2).filter(|&end| shape.end_bits[end] < 8) {
            let at = end * (bytes.len() + 1 - gram_len);
            let (known, offset) =
                (&bytes[at..][..gram_len - 1], (run.start + at + end) as isize - 1);
            let is_run = match end {
                0 => is_run(words.at(0) << 8, bits & !0xff),
                _ => is_run(words.at(at), bits & first_bytes(gram_len - 1)),
            };
            let rarity = rarity.of_gram(known).min(RARE_ENOUGH);
            let score = if is_run { 1 } else { 5 + rarity };
            let best = &mut best[offset as usize & (stride - 1)];
            if score > best.score {
                let grams = [rarity as u8, 0, 0];
                *best = Window { offset, class: 0, open_end: Some(end), score, grams };
            }
        }
    }
    best.into_iter().take(stride)
}

/// How many times as long as in a small table a lookup takes.
fn slowness(len: usize) -> f32 {
    let doublings = len.ilog2() as f32 - SMALL_TABLE.ilog2() as f32;
    1.0 + doublings * if len > SMALL_TABLE { 0.15 } else { 0.02 }
}

/// The share of a table of `len` in which `count` windows set a bit.
fn filled(count: usize, len: usize) -> f32 {
    count as f32 / (len + count) as f32
}

/// A larger table lets less pass by luck, and misses the cache more often.
fn table_len(windows_by_class: [usize; 4], shape: Shape) -> usize {
    let cost = |len: usize| {
        let lucky = (0..4).map(|class| {
            shape.grams(class).map(|_| filled(windows_by_class[class], len)).product::<f32>()
        });
        cost::PROBE * slowness(len) + lucky.sum::<f32>() * 3.0 * cost::CANDIDATE as f32
    };
    let lengths = (11..=LARGEST_TABLE.ilog2()).map(|bits| 1 << bits);
    lengths.min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(SMALL_TABLE)
}

/// The cycles that a byte should take, from a `sample` of keys, each with how many it stands for.
pub fn estimate(
    keys: Keys,
    sample: impl Iterator<Item = (u32, usize)>,
    shape: Shape,
    rarity: &Rarity,
) -> f32 {
    let (mut counts, mut chances, mut surviving) = ([0; 4], [[0.0; 3]; 4], 0.0);
    for (pattern, weight) in sample {
        let key = keys.get(pattern);
        for window @ Window { class, grams, offset, .. } in windows(&key, shape, rarity) {
            counts[class] += weight * window.anchors(pattern, shape).len();
            for (sum, gram) in chances[class].iter_mut().zip(grams) {
                *sum += weight as f32 * chance(gram.into());
            }
            // The later grams of a window are much what its first leads one to expect.
            let hashed = &key.bytes[offset.max(0) as usize
                ..key.bytes.len().min((offset + shape.span(class).min(16) as isize) as usize)];
            let mut grams = hashed.chunks(GRAM).map(|gram| rarity.of_gram(gram));
            let first = grams.next().unwrap_or(0);
            surviving += weight as f32 * chance(first + grams.sum::<u32>() * 2 / 3);
        }
    }
    let len = table_len(counts, shape);
    let dropped_bits = 16 - shape.end_bits[0] - shape.end_bits[1];
    let likeness = LIKENESS * (1.0 + f32::from(dropped_bits) / 16.0);
    let passing = (0..4).map(|class| {
        let by_luck = filled(counts[class], len);
        let grams = chances[class].iter().take(shape.grams(class).count());
        grams.map(|sum| by_luck + likeness * sum / (1.0 + sum)).product::<f32>()
    });
    let confirming = passing.sum::<f32>() * cost::CANDIDATE as f32
        + surviving * (cost::CANDIDATE + cost::SURVIVOR + cost::ENTRY) as f32;
    let stride = f32::from(shape.stride);
    // The later tables leave the caches too.
    let bulk = (counts.iter().sum::<usize>() as f32 / 300_000.0).min(1.0);
    slowness(len) * (cost::PROBE / stride + cost::tempered(confirming / stride)) + bulk
}

pub fn build(members: &[u32], shape: Shape, materials: Materials) -> Result<Sieve> {
    let Materials { keys, folds, rarity, budget } = materials;
    let mut anchors = budget.with_capacity(members.len().saturating_mul(shape.stride.into()))?;
    let mut counts = [0; 4];
    for &pattern in members {
        for window in windows(&keys.get(pattern), shape, rarity) {
            for anchor in window.anchors(pattern, shape) {
                counts[window.class] += 1;
                anchors.extend(&[anchor])?;
            }
        }
    }

    let hashing = Hashing { shape, folds: folds.into(), multipliers: [0; 4] };
    let mut grams = Grams::new(hashing, budget.table(table_len(counts, shape))?)?;
    // A filler may pass by bad luck alone, and another hash cures that.
    for first in 0..=MULTIPLIERS.len() - 4 {
        grams.restart(std::array::from_fn(|at| MULTIPLIERS[first + at]));
        anchors.iter().for_each(|anchor| mark(&mut grams, &keys.get(anchor.pattern), anchor));
        if !FILLERS.into_iter().any(|byte| grams.passes_a_run_of(byte)) {
            break;
        }
    }

    let mut classes = [Class::default(); 8];
    for (class, bit) in Shape::CLASS_BITS.into_iter().enumerate() {
        classes[bit] = Class::of_span(shape.span(class));
    }
    classes[0].hashed = shape.gram_bits();
    Sieve::new(Pass::Grams(grams), classes, &anchors, materials)
}

fn mark(grams: &mut Grams, key: &Key, anchor: &Anchor) {
    let (words, bit) = (Words::new(key.bytes), usize::from(anchor.class));
    let class = Shape::CLASS_BITS.partition_point(|&other| other < bit);
    for (bit, at) in (bit..).zip(grams.shape().grams(class)) {
        grams.mark(anchor.words(&words, at), bit);
    }
}
