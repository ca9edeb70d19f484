//! Anchors one key on a pair of its bytes, and a few on windows for the shuffle.

use super::anchor::{Anchor, stretches};
use super::build::{Class, Materials};
use super::rarity::{GRAM, Rarity, chance};
use super::{Pass, Sieve, cost};
use crate::engines::keys::{Key, Keys};
use crate::error::Result;
use crate::kernels::{Pair, Shuffle};
use crate::memory::{Budget, Table};
use arrayvec::ArrayVec;
use std::cmp::Reverse;

const WINDOW: usize = Shuffle::WINDOW;
const CLASSES: usize = 8;
/// More keys than this are dealt into classes in bundles.
const MOST_BUNDLES: usize = 40;

/// The bits of `byte` that a text must have, in a fixed place of `key`.
fn bits_that_count(key: &Key, byte: u8) -> u8 {
    if key.folds && byte.is_ascii_alphabetic() { !0x20 } else { !0 }
}

pub fn paired(pattern: u32, materials: Materials) -> Result<Sieve> {
    const FURTHEST: usize = 8;
    let (key, rarity) = (materials.keys.get(pattern), materials.rarity);
    let pairs = stretches(&key).flat_map(|run| {
        run.clone().flat_map(move |a| (a..run.end.min(a + FURTHEST + 1)).map(move |b| (a, b)))
    });
    let score = |&(first, second): &(usize, usize)| {
        let [a, b] = [first, second].map(|at| rarity.of_byte(key.bytes[at]));
        // Neighbours, and repeats of one byte, tend to come together.
        let second_counts = match second - first {
            0 => 0,
            _ if key.bytes[first] == key.bytes[second] => b / 2,
            1 => b - b / 4,
            _ => b,
        };
        (a + second_counts, Reverse(second))
    };
    let (first, second) = pairs.max_by_key(score).unwrap_or_default();
    let bytes = [key.bytes[first], key.bytes[second]];
    let masks = bytes.map(|byte| bits_that_count(&key, byte));
    let bytes = [bytes[0] & masks[0], bytes[1] & masks[1]];
    let pass = Pass::Pair(Pair { bytes, masks, distance: (second - first) as u8 });
    let class = Class { span: second - first + 1, hashed: [0; 2] };
    let anchor = Anchor { pattern, offset: first as i32, ..Anchor::default() };
    Sieve::new(pass, [class; CLASSES], &[anchor], materials)
}

/// What the shuffle lets through for some windows: any mix of their nibbles.
#[derive(Clone, Copy)]
struct Blend {
    /// For each place, a bit for each high and each low nibble.
    nibbles: [[u16; 2]; WINDOW],
    /// For each place, the sum of the chances of the windows' bytes.
    chances: [f32; WINDOW],
    count: f32,
    shortest: usize,
}

impl Blend {
    const EMPTY: Self =
        Self { nibbles: [[0; 2]; WINDOW], chances: [0.0; WINDOW], count: 0.0, shortest: WINDOW };

    fn of(window: &[u8], rarity: &Rarity) -> Self {
        let mut blend = Self { count: 1.0, shortest: window.len(), ..Self::EMPTY };
        for (at, &byte) in window.iter().enumerate() {
            blend.nibbles[at] = [1 << (byte >> 4), 1 << (byte & 15)];
            blend.chances[at] = chance(rarity.of_byte(byte));
        }
        blend
    }

    fn with(mut self, other: Self) -> Self {
        for at in 0..WINDOW {
            self.nibbles[at][0] |= other.nibbles[at][0];
            self.nibbles[at][1] |= other.nibbles[at][1];
            self.chances[at] += other.chances[at];
        }
        Self {
            count: self.count + other.count,
            shortest: self.shortest.min(other.shortest),
            ..self
        }
    }

    /// The share of a text's places that pass the first `depth` tables.
    fn passing(&self, depth: usize) -> f32 {
        let admitted = (0..depth.min(self.shortest)).map(|at| {
            let bytes = self.nibbles[at][0].count_ones() * self.nibbles[at][1].count_ones();
            (bytes as f32 * self.chances[at] / self.count).min(1.0)
        });
        if self.count == 0.0 { 0.0 } else { admitted.product() }
    }
}

/// A window for each key, with those that are alike in one class.
pub struct Shuffled<'a> {
    keys: Keys<'a>,
    anchors: Table<Anchor>,
    classes: [Blend; CLASSES],
}

fn window<'a>(keys: &Keys<'a>, anchor: &Anchor) -> &'a [u8] {
    let (key, start) = (keys.get(anchor.pattern), anchor.offset as usize);
    let end = key.fixed_runs().map(|run| run.end).find(|&end| end > start).unwrap_or(start);
    &key.bytes[start..end.min(start + WINDOW)]
}

fn rarest_window(key: &Key, rarity: &Rarity) -> usize {
    let len = key.longest_run().min(WINDOW);
    let runs = stretches(key).filter(|run| run.len() >= len);
    let starts = runs.flat_map(|run| run.start..=run.end - len);
    let score = |&start: &usize| {
        let window = &key.bytes[start..start + len];
        // The first tables are always used, and the last only where that pays.
        let rest = rarity.of_gram(&window[len.min(GRAM)..]);
        (3 * rarity.of_gram(window) + rest, Reverse(start))
    };
    starts.max_by_key(score).unwrap_or(0)
}

impl<'a> Shuffled<'a> {
    pub fn new(keys: Keys<'a>, members: &[u32], rarity: &Rarity, budget: &Budget) -> Result<Self> {
        let mut anchors = budget.table::<Anchor>(members.len())?;
        for (anchor, &pattern) in anchors.iter_mut().zip(members) {
            let offset = rarest_window(&keys.get(pattern), rarity) as i32;
            *anchor = Anchor { pattern, offset, ..Anchor::default() };
        }
        anchors.sort_unstable_by_key(|anchor| {
            let window = window(&keys, anchor);
            (window.len().min(GRAM + 1), window, anchor.pattern)
        });

        let per_bundle = anchors.len().div_ceil(MOST_BUNDLES).max(1);
        let blend = |bundle: &[Anchor]| {
            let each = bundle.iter().map(|anchor| Blend::of(window(&keys, anchor), rarity));
            each.fold(Blend::EMPTY, Blend::with)
        };
        let bundles: ArrayVec<_, MOST_BUNDLES> = anchors.chunks(per_bundle).map(blend).collect();
        let (cuts, mut classes) = (best_cuts(&bundles), [Blend::EMPTY; CLASSES]);
        for (index, bundle) in anchors.chunks_mut(per_bundle).enumerate() {
            let class = cuts.partition_point(|&cut| cut <= index);
            classes[class] = classes[class].with(bundles[index]);
            bundle.iter_mut().for_each(|anchor| anchor.class = class as u8);
        }
        Ok(Self { keys, anchors, classes })
    }

    /// How many tables to use, and the cycles that a byte should then take.
    pub fn best_depth(&self) -> (u32, f32) {
        let cost_at = |depth: usize| {
            let passing: f32 = self.classes.iter().map(|class| class.passing(depth)).sum();
            (depth as u32, depth as f32 * cost::SHUFFLE + passing * cost::CANDIDATE as f32)
        };
        let cheaper = |a: (u32, f32), b: (u32, f32)| if b.1 < a.1 { b } else { a };
        [3, 4, WINDOW].map(cost_at).into_iter().fold(cost_at(2), cheaper)
    }

    pub fn build(self, materials: Materials) -> Result<Sieve> {
        let mut table = materials.budget.table::<Shuffle>(1)?;
        let shuffle = &mut table[0];
        shuffle.depth = self.best_depth().0;
        for anchor in self.anchors.iter() {
            let (key, window) = (self.keys.get(anchor.pattern), window(&self.keys, anchor));
            for (at, &byte) in window.iter().enumerate() {
                shuffle.admit(at, byte, 1 << anchor.class);
                shuffle.admit(at, byte ^ !bits_that_count(&key, byte), 1 << anchor.class);
            }
        }
        for at in 0..WINDOW {
            let ended = (0..CLASSES).filter(|&class| self.classes[class].shortest <= at);
            let ended = ended.fold(0, |classes, class| classes | 1 << class);
            (0..=u8::MAX).for_each(|byte| shuffle.admit(at, byte, ended));
        }
        let classes = self.classes.map(|class| Class::of_span(class.shortest));
        Sieve::new(Pass::Shuffle(table), classes, &self.anchors, materials)
    }
}

/// Where each class ends among `bundles`, so that the least text passes.
fn best_cuts(bundles: &[Blend]) -> [usize; CLASSES] {
    // For the first so many bundles in so many classes: what passes, and where the last class starts.
    let mut best = [[(f32::MAX, 0); CLASSES + 1]; MOST_BUNDLES + 1];
    best[0] = [(0.0, 0); CLASSES + 1];
    for end in 1..=bundles.len() {
        let mut last = Blend::EMPTY;
        for start in (0..end).rev() {
            last = last.with(bundles[start]);
            let passing = last.passing(3) / 8.0 + last.passing(WINDOW);
            for classes in 1..=CLASSES {
                let total = best[start][classes - 1].0 + passing;
                if total < best[end][classes].0 {
                    best[end][classes] = (total, start);
                }
            }
        }
    }
    let (mut cuts, mut end) = ([0; CLASSES], bundles.len());
    for class in (0..CLASSES).rev() {
        (cuts[class], end) = (end, best[end][class + 1].1);
    }
    cuts
}
