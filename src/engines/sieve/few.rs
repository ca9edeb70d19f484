//! A sieve with the shuffle, for a few keys, and what it should cost.

use super::anchor::{Anchor, stretches};
use super::index::{CLASSES, Class, Index, Materials};
use super::rarity::{GRAM, Rarity, chance};
use super::{Indexed, Pass, Sieve};
use crate::engines::keys::{Key, Keys};
use crate::error::Result;
use crate::kernels::Shuffle;
use crate::memory::{Budget, Table};
use crate::tuning::cost;
use arrayvec::ArrayVec;
use bytemuck::Zeroable;
use std::cmp::Reverse;
use std::ops::Range;

const FRAGMENT: usize = Shuffle::FRAGMENT;
/// More keys than this are dealt into classes in bundles.
const MOST_BUNDLES: usize = 40;
const LAST_OFFSET: usize = Shuffle::LAST_OFFSET;

/// What the shuffle lets through for some fragments: any mix of their nibbles.
#[derive(Clone, Copy)]
struct Blend {
    /// For each place, a bit for each high and each low nibble.
    nibbles: [[u16; 2]; FRAGMENT],
    /// For each place, the sum of the chances of the fragments' bytes.
    chances: [f32; FRAGMENT],
    count: f32,
    shortest: usize,
    /// The first offset at which any of them counts, and the end of those offsets.
    first: usize,
    end: usize,
}

impl Blend {
    const EMPTY: Self = Self {
        nibbles: [[0; 2]; FRAGMENT],
        chances: [0.0; FRAGMENT],
        count: 0.0,
        shortest: FRAGMENT,
        first: usize::MAX,
        end: 0,
    };

    fn of(fragment: &[u8], Range { start: first, end }: Range<usize>, rarity: &Rarity) -> Self {
        let mut blend = Self { count: 1.0, shortest: fragment.len(), first, end, ..Self::EMPTY };
        for (at, &byte) in fragment.iter().enumerate() {
            blend.nibbles[at] = [1 << (byte >> 4), 1 << (byte & 15)];
            blend.chances[at] = chance(rarity.of_byte(byte));
        }
        blend
    }

    fn with(mut self, other: Self) -> Self {
        for at in 0..FRAGMENT {
            self.nibbles[at][0] |= other.nibbles[at][0];
            self.nibbles[at][1] |= other.nibbles[at][1];
            self.chances[at] += other.chances[at];
        }
        Self {
            count: self.count + other.count,
            shortest: self.shortest.min(other.shortest),
            first: self.first.min(other.first),
            end: self.end.max(other.end),
            ..self
        }
    }

    /// How many of a text's offsets up to `LAST_OFFSET` pass the first `depth` tables.
    fn passing(&self, depth: usize) -> f32 {
        let admitted = (0..depth.min(self.shortest)).map(|at| {
            let bytes = self.nibbles[at][0].count_ones() * self.nibbles[at][1].count_ones();
            (bytes as f32 * self.chances[at] / self.count).min(1.0)
        });
        if self.count == 0.0 {
            return 0.0;
        }
        // A key that is all zeros cannot help this. Alone in its class, a distinct search drops it.
        let tested = &self.nibbles[..depth.min(self.shortest)];
        let admits_zeros = self.count > 1.0 && tested.iter().all(|[high, low]| high & low & 1 == 1);
        let share = admitted.product::<f32>() + if admits_zeros { cost::ZEROS } else { 0.0 };
        share * self.end.saturating_sub(self.first) as f32
    }
}

/// A fragment for each key, with those that are alike in one class.
pub struct Shuffled<'a> {
    keys: Keys<'a>,
    anchors: Table<Anchor>,
    classes: [Blend; CLASSES],
}

fn fragment<'a>(keys: &Keys<'a>, anchor: &Anchor) -> &'a [u8] {
    let (key, start) = (keys.get(anchor.pattern), anchor.offset as usize);
    let end = key.fixed_runs().map(|run| run.end).find(|&end| end > start).unwrap_or(start);
    &key.bytes[start..end.min(start + FRAGMENT)]
}

/// The offsets of a text at which the fragment of `anchor` can begin.
fn offsets(keys: &Keys, anchor: &Anchor) -> Range<usize> {
    let first = keys.offsets(anchor.pattern).start.saturating_add(anchor.offset as u64);
    let end = first.saturating_add(keys.starts(anchor.pattern));
    first.min(LAST_OFFSET as u64) as usize..end.min(LAST_OFFSET as u64 + 1) as usize
}

fn rarest_fragment(key: &Key, rarity: &Rarity) -> usize {
    let len = key.longest_run().min(FRAGMENT);
    let runs = stretches(key).filter(|run| run.len() >= len);
    let starts = runs.flat_map(|run| run.start..=run.end - len);
    let score = |&start: &usize| {
        let fragment = &key.bytes[start..start + len];
        // The first tables are always used, and the last only where that pays.
        let rest = rarity.of_gram(&fragment[len.min(GRAM)..]);
        (3 * rarity.of_gram(fragment) + rest, Reverse(start))
    };
    starts.max_by_key(score).unwrap_or(0)
}

impl<'a> Shuffled<'a> {
    pub fn new(keys: Keys<'a>, members: &[u32], rarity: &Rarity, budget: &Budget) -> Result<Self> {
        let mut anchors = budget.table::<Anchor>(members.len())?;
        for (anchor, &pattern) in anchors.iter_mut().zip(members) {
            let offset = rarest_fragment(&keys.get(pattern), rarity) as i32;
            *anchor = Anchor { pattern, offset, ..Anchor::default() };
        }
        anchors.sort_unstable_by_key(|anchor| {
            let fragment = fragment(&keys, anchor);
            (fragment.len().min(GRAM + 1), fragment, anchor.pattern)
        });

        let per_bundle = anchors.len().div_ceil(MOST_BUNDLES).max(1);
        let blend = |bundle: &[Anchor]| {
            let each = bundle
                .iter()
                .map(|anchor| Blend::of(fragment(&keys, anchor), offsets(&keys, anchor), rarity));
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
    pub fn best_depth(&self) -> (u16, f32) {
        let all = self.classes.into_iter().fold(Blend::EMPTY, Blend::with);
        let places = all.end.saturating_sub(all.first).max(1) as f32;
        let cost_at = |depth: usize| {
            let passing =
                self.classes.iter().map(|class| class.passing(depth)).sum::<f32>() / places;
            (depth as u16, depth as f32 * cost::SHUFFLE + passing * cost::CANDIDATE as f32)
        };
        let cheaper = |a: (u16, f32), b: (u16, f32)| if b.1 < a.1 { b } else { a };
        [3, 4, FRAGMENT].map(cost_at).into_iter().fold(cost_at(2), cheaper)
    }

    pub fn build(self, materials: Materials) -> Result<Sieve> {
        let mut shuffle = Shuffle::zeroed();
        let in_use = self.classes.iter().filter(|class| class.count > 0.0);
        let longest = in_use.map(|class| class.shortest).fold(0, usize::max);
        shuffle.depth = self.best_depth().0;
        shuffle.short_depth = shuffle.depth.max(longest.min(GRAM) as u16);
        for anchor in self.anchors.iter() {
            let (key, fragment) = (self.keys.get(anchor.pattern), fragment(&self.keys, anchor));
            shuffle.seek(offsets(&self.keys, anchor), 1 << anchor.class);
            for (at, &byte) in fragment.iter().enumerate() {
                shuffle.admit(at, byte, 1 << anchor.class);
                shuffle.admit(at, byte ^ !key.bits_that_count(byte), 1 << anchor.class);
            }
        }
        for at in 0..FRAGMENT {
            let ended = (0..CLASSES).filter(|&class| self.classes[class].shortest <= at);
            let ended = ended.fold(0, |classes, class| classes | 1 << class);
            shuffle.admit_all(at, ended);
        }
        let classes = self.classes.map(|class| Class::of_span(class.shortest));
        let (index, extent) = Index::new(classes, &self.anchors, materials)?;
        Ok(Sieve { pass: Pass::Shuffle(Indexed::new(shuffle, index, materials.budget)?), extent })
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
            let passing = last.passing(3) / 8.0 + last.passing(FRAGMENT);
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
