//! A sieve with the gram pass, for many keys, and what it should cost.

use super::anchor::Anchor;
use super::fragment::fragments;
use super::index::{Class, Index, Materials};
use super::rarity::{GRAM, Rarity, chance};
use super::{Indexed, Pass, Sieve};
use crate::engines::keys::{Key, Keys};
use crate::error::Result;
use crate::kernels::{Grams, Hashing, Shape, Words};
use crate::tuning::cost;

/// The first-level cache of any CPU.
const SMALL_TABLE: usize = 32 << 10;
const LARGEST_TABLE: usize = 64 << 20;
/// The most of a text that is taken to consist of the keys' grams.
const LIKENESS: f32 = 0.25;
/// Those come together, so they cost this many times what their share says.
const CLUSTERING: f32 = 5.0;
/// The bytes that texts have long runs of.
const FILLERS: [u8; 6] = [0, b' ', 0xff, 0xcc, 0x90, b'-'];
const MULTIPLIERS: [u32; 6] =
    [0x9e37_79b1, 0x85eb_ca6b, 0xc2b2_ae35, 0x27d4_eb2f, 0x7feb_352d, 0x846c_a68b];

/// How many times as long as in a small table a lookup takes.
fn slowness(len: usize) -> f32 {
    let doublings = len.ilog2() as f32 - SMALL_TABLE.ilog2() as f32;
    1.0 + doublings * if len > SMALL_TABLE { 0.15 } else { 0.02 }
}

/// The share of a table of `len` in which `count` fragments set a bit.
fn filled(count: usize, len: usize) -> f32 {
    count as f32 / (len + count) as f32
}

/// A larger table lets less pass by luck, and misses the cache more often.
fn table_len(fragments_by_form: [usize; 4], shape: Shape) -> usize {
    let cost = |len: usize| {
        let lucky = (0..4).map(|form| {
            shape.grams(form).map(|_| filled(fragments_by_form[form], len)).product::<f32>()
        });
        cost::PROBE * slowness(len) + lucky.sum::<f32>() * 3.0 * cost::CANDIDATE as f32
    };
    let lengths = (11..=LARGEST_TABLE.ilog2()).map(|bits| 1 << bits);
    lengths.min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(SMALL_TABLE)
}

/// The cycles that a byte should take, from a `sample` of keys, each with how many it stands for.
/// That is infinite if the sieve would take more than `room` bytes, unless it has about one
/// fragment for each key.
pub fn estimate(
    keys: Keys,
    sample: impl Iterator<Item = (u32, usize)>,
    shape: Shape,
    rarity: &Rarity,
    room: usize,
) -> f32 {
    let (mut counts, mut chances, mut surviving) = ([0; 4], [[0.0; 3]; 4], 0.0);
    let mut key_count = 0;
    for (pattern, weight) in sample {
        key_count += weight;
        let key = keys.get(pattern);
        for fragment in fragments(&key, false, shape, rarity) {
            counts[fragment.form] += weight * fragment.anchors(pattern, shape).len();
            for (sum, gram) in chances[fragment.form].iter_mut().zip(fragment.grams) {
                *sum += weight as f32 * chance(gram.into());
            }
            // The later grams of a fragment are much what its first leads one to expect.
            let grams = fragment.bytes(&key, shape).chunks(GRAM).take(4);
            let mut grams = grams.map(|gram| rarity.of_gram(gram));
            let first = grams.next().unwrap_or(0);
            surviving += weight as f32 * chance(first + grams.sum::<u32>() * 2 / 3);
        }
    }
    let fragments: usize = counts.iter().sum();
    if fragments > (room / cost::FRAGMENT_BYTES).max(5 * key_count / 4) {
        return f32::INFINITY;
    }
    let len = table_len(counts, shape);
    let dropped_bits = 16 - shape.end_bits[0] - shape.end_bits[1];
    let likeness = LIKENESS * (1.0 + f32::from(dropped_bits) / 8.0);
    let (mut lucky, mut passing) = (0.0, 0.0);
    for form in 0..4 {
        let by_luck = filled(counts[form], len);
        let grams = chances[form].iter().take(shape.grams(form).count());
        lucky += grams.clone().map(|_| by_luck).product::<f32>();
        passing += grams.map(|sum| by_luck + likeness * sum / (1.0 + sum)).product::<f32>();
    }
    let confirming = (lucky + CLUSTERING * (passing - lucky)) * cost::CANDIDATE as f32
        + surviving * (cost::SURVIVOR + cost::ENTRY) as f32;
    let stride = f32::from(shape.stride);
    // The later tables leave the caches too.
    let bulk = (fragments as f32 / 300_000.0).min(1.0);
    let start = cost::GRAMS_START / cost::USUAL_TEXT as f32;
    slowness(len) * (cost::probing(shape.stride) + cost::tempered(confirming / stride))
        + bulk
        + start
}

pub fn build(members: &[u32], shape: Shape, materials: Materials) -> Result<Sieve> {
    let Materials { keys, folds, rarity, budget } = materials;
    let mut anchors = budget.with_capacity(members.len().saturating_mul(shape.stride.into()))?;
    let mut counts = [0; 4];
    for &pattern in members {
        for fragment in fragments(&keys.get(pattern), keys.ends_early(pattern), shape, rarity) {
            for anchor in fragment.anchors(pattern, shape) {
                counts[fragment.form] += 1;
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
    for (form, class) in Shape::CLASS_OF_FORM.into_iter().enumerate() {
        classes[class] = Class::of_span(shape.span(form));
    }
    classes[0].hashed = shape.gram_bits();
    let (index, extent) = Index::new(classes, &anchors, materials)?;
    Ok(Sieve { pass: Pass::Grams(Indexed::new(grams, index, budget)?), extent })
}

fn mark(grams: &mut Grams, key: &Key, anchor: &Anchor) {
    let (words, bit) = (Words::new(key.bytes), usize::from(anchor.class));
    let form = Shape::CLASS_OF_FORM.partition_point(|&other| other < bit);
    for (bit, at) in (bit..).zip(grams.shape().grams(form)) {
        grams.mark(anchor.words(&words, at), bit);
    }
}
