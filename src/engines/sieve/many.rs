//! Anchors many keys on windows for the gram pass.
//!
//! The pass looks at one place in each stride, so a key has a window for each remainder that its
//! start can leave.

use super::rarity::{GRAM, Rarity, chance};
use super::{Anchor, Classes, Pass, REACH, Sieve, cost};
use crate::engines::keys::{Key, Keys};
use crate::error::Result;
use crate::kernels::{Grams, Hashing, Shape, Words};
use crate::memory::Budget;

const MOST_STRIDE: usize = 16;
/// A gram this rare is as good as any rarer.
const RARE_ENOUGH: u32 = 44;
/// A table that fits the second-level cache of any CPU.
const CACHED_TABLE: usize = 256 << 10;
const LARGEST_TABLE: usize = 64 << 20;
/// The bytes that texts have long runs of.
const FILLERS: [u8; 6] = [0, b' ', 0xff, 0xcc, 0x90, b'-'];

/// The shortest key that has a window at every remainder.
pub fn shortest_key(shape: Shape) -> usize {
    shape.span(0) + usize::from(shape.stride) - 1
}

#[derive(Clone, Copy, Default)]
struct Window {
    offset: usize,
    class: usize,
    score: u32,
    /// The rarity of each of its grams.
    grams: [u8; 3],
}

/// The best window of `key` at each remainder.
fn windows(key: &Key, shape: Shape, rarity: &Rarity) -> impl Iterator<Item = Window> + use<> {
    let (stride, gram_len) = (usize::from(shape.stride), usize::from(shape.gram_bits.div_ceil(8)));
    let mut best = [Window::default(); MOST_STRIDE];
    for run in key.fixed_runs().filter(|run| run.len() >= shape.span(0)) {
        let bytes = &key.bytes[run.start..run.end.min(run.start + REACH)];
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
                let head = &bytes[at..bytes.len().min(at + gram_len)];
                let is_run =
                    head[0] == head[head.len() - 1] && head.iter().all(|&it| it == head[0]);
                let score = if is_run { 1 + class as u32 } else { 5 + 2 * first + second + third };
                let best = &mut best[(run.start + at) & (stride - 1)];
                if score > best.score {
                    *best = Window { offset: run.start + at, class, score, grams };
                }
            }
        }
    }
    best.into_iter().take(stride)
}

/// Enough that a class of one gram is seldom passed by chance, nor one of two or three.
fn table_len(windows_by_class: [usize; 4]) -> usize {
    let [one, two, other_two, three] = windows_by_class;
    let wanted = (128 * one).max(32 * two.max(other_two)).max(12 * three).max(2048);
    let least = (4 * one).max(2 * two.max(other_two)).max(3 * three / 2);
    wanted.min(CACHED_TABLE).max(least.min(LARGEST_TABLE)).next_power_of_two()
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
        for Window { class, grams, offset, .. } in windows(&key, shape, rarity) {
            counts[class] += weight;
            for (sum, gram) in chances[class].iter_mut().zip(grams) {
                *sum += weight as f32 * chance(gram.into());
            }
            // The later grams of a window are much what its first leads one to expect.
            let hashed = &key.bytes[offset..offset + shape.span(class).min(16)];
            let mut grams = hashed.chunks(GRAM).map(|gram| rarity.of_gram(gram));
            let first = grams.next().unwrap_or(0);
            surviving += weight as f32 * chance(first + grams.sum::<u32>() * 2 / 3);
        }
    }
    let len = table_len(counts);
    let passing = (0..4).map(|class| {
        let grams = chances[class].iter().take(shape.grams(class).count());
        let shares = grams.map(|sum| sum + counts[class] as f32 / len as f32);
        shares.map(|share| share / (1.0 + share)).product::<f32>()
    });
    let passing = passing.sum::<f32>() + surviving;
    // Past the first-level cache and again past the second, each step waits longer.
    let slowness = 1.0 + (len as f32 / CACHED_TABLE as f32).min(8.0) / 2.0;
    let per_place = cost::PROBE
        + passing * cost::CANDIDATE as f32
        + surviving * (cost::SURVIVOR + cost::ENTRY + cost::COMPARE) as f32;
    per_place * slowness / f32::from(shape.stride)
}

pub fn build(
    keys: Keys,
    members: &[u32],
    (shape, folds): (Shape, bool),
    rarity: &Rarity,
    budget: &Budget,
) -> Result<Sieve> {
    let mut anchors = budget.with_capacity(members.len().saturating_mul(shape.stride.into()))?;
    let (mut counts, mut reach) = ([0; 4], 1);
    for &pattern in members {
        let key = keys.get(pattern);
        for Window { offset, class, .. } in windows(&key, shape, rarity) {
            counts[class] += 1;
            let half_byte = usize::from(class == 0 && shape.gram_bits % 8 != 0);
            reach = reach.max(key.bytes.len().min(offset + shape.span(class) + half_byte));
            let class = Shape::CLASS_BITS[class] as u32;
            anchors.extend(&[Anchor { pattern, offset: offset as u32, class }])?;
        }
    }

    let hashing = Hashing { shape, folds: folds.into(), multiplier: 1 };
    let mut grams = Grams::new(hashing, budget.table(table_len(counts))?)?;
    // A filler may pass by bad luck alone, and another hash cures that.
    for multiplier in [0x9e37_79b9_7f4a_7c15, 0xd6e8_feb8_6659_fd93, 0xa076_1d64_78bd_642f] {
        grams.restart(multiplier);
        anchors.iter().for_each(|anchor| mark(&mut grams, &keys.get(anchor.pattern), anchor));
        if !FILLERS.into_iter().any(|byte| grams.passes_a_run_of(byte)) {
            break;
        }
    }

    let mut classes = Classes { lengths: [0; 8], folds: folds.into(), reach: reach as u32 };
    for (class, bit) in Shape::CLASS_BITS.into_iter().enumerate() {
        classes.lengths[bit] = shape.span(class).min(16) as u8;
    }
    Sieve::new(Pass::Grams(grams), classes, keys, &anchors, budget)
}

fn mark(grams: &mut Grams, key: &Key, anchor: &Anchor) {
    let (shape, bit, start) = (grams.shape(), anchor.class as usize, anchor.offset as usize);
    let (words, whole) = (Words::new(key.bytes), shape.span(0));
    let class = Shape::CLASS_BITS.partition_point(|&other| other < bit);
    let is_fixed = |at| key.fixed_runs().any(|run| run.contains(&at));
    if class == 0 && shape.gram_bits % 8 != 0 && !is_fixed(start + whole) {
        // The gram ends in half of a byte that could be any.
        let known = words.at(start) & ((1 << (8 * whole)) - 1);
        (0..16).for_each(|half| grams.mark(known | half << (8 * whole), bit));
    } else {
        (bit..).zip(shape.grams(class)).for_each(|(bit, at)| grams.mark(words.at(start + at), bit));
    }
}
