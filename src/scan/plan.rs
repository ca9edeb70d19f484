//! Decides from the lengths of the keys which filters are worth having.

use super::Tuning;
use super::grams::{Grams, MAX_GRAM, MAX_STRIDE, Shape};
use super::shuffle::Shuffle;
use crate::automaton::sorted::Sorted;
use arrayvec::ArrayVec;
use std::ops::Range;

/// Longer keys gain nothing more.
const LONG: usize = MAX_GRAM + MAX_STRIDE - 1;
/// Up to this many keys, the shuffle filter seldom raises a false alarm.
const FEW: usize = 32;

/// Rough costs in cycles.
const SHUFFLE_PER_BYTE: f32 = 0.15;
const PER_SAMPLE: f32 = 3.0;

pub fn lanes_cost(dense: bool) -> f32 {
    if dense { 1.4 } else { 6.0 }
}

/// The cycles for each byte that a tier takes to look for candidates.
pub fn tier_cost(shape: Shape, shuffles: bool) -> f32 {
    if shuffles { SHUFFLE_PER_BYTE } else { PER_SAMPLE / shape.stride as f32 }
}

/// The keys of some lengths, and how to find them.
pub struct TierPlan {
    pub lengths: Range<usize>,
    pub shape: Shape,
    cost: f32,
    size: usize,
}

/// One tier for all keys; or one for the long and one for the short, so that a few short keys do
/// not take the stride from the rest; or none.
pub fn plan(keys: &Sorted, width: usize, dense: bool, tuning: Tuning) -> ArrayVec<TierPlan, 2> {
    let mut census =
        Census { by_length: [(0, 0); LONG + 1], width, has_vectors: tuning.cpu.has_vectors() };
    for (_, key) in keys.distinct() {
        let (count, bytes) = &mut census.by_length[key.len().min(LONG)];
        *count += 1;
        *bytes += key.len();
    }
    // A filter may add a third to the double array.
    let room = (4 * keys.nodes).max(4 << 20);
    let cost = |tiers: &ArrayVec<TierPlan, 2>| tiers.iter().map(|tier| tier.cost).sum::<f32>();
    let splits = (1..=LONG).filter(|&split| census.by_length[split].0 > 0);
    let strides = [MAX_STRIDE, 8, 4, 2];
    splits
        .flat_map(|split| {
            strides.map(|stride| {
                [split..usize::MAX, 1..split].map(|lengths| census.tier(lengths, stride))
            })
        })
        .map(|tiers| tiers.into_iter().flatten().collect::<ArrayVec<_, 2>>())
        .filter(|tiers| tiers.iter().map(|tier| tier.size).sum::<usize>() <= room)
        .min_by(|a, b| cost(a).total_cmp(&cost(b)))
        .filter(|tiers| tuning.force_filter || cost(tiers) <= 0.75 * lanes_cost(dense))
        .unwrap_or_default()
}

struct Census {
    /// How many keys, and how many bytes of them, have each length.
    by_length: [(usize, usize); LONG + 1],
    width: usize,
    has_vectors: bool,
}

impl Census {
    fn tier(&self, lengths: Range<usize>, max_stride: usize) -> Option<TierPlan> {
        let members = &self.by_length[lengths.start..lengths.end.min(LONG + 1)];
        let shortest = lengths.start + members.iter().position(|&(count, _)| count > 0)?;
        let (count, bytes) =
            members.iter().fold((0, 0), |sum, member| (sum.0 + member.0, sum.1 + member.1));

        // A small alphabet, such as DNA's, needs a longer gram to tell this many keys apart.
        let bits_per_byte = (self.width.max(3) - 1).ilog2().min(4) as usize;
        let telling = (count.ilog2() as usize + 8).div_ceil(bits_per_byte);
        let shuffles = self.has_vectors
            && count <= if shortest < MAX_GRAM { Shuffle::MAX_KEYS } else { FEW }
            && (telling <= Shuffle::WINDOW || shortest < 12);
        let shape = if shuffles {
            Shape { gram: shortest.min(8), stride: 1 }
        } else {
            // Real texts repeat their short grams, so the gram gets most of the length.
            let gram = (shortest * 3 / 4).max(6).max(telling).min(shortest).min(MAX_GRAM);
            Shape { gram, stride: (shortest - gram + 1).min(max_stride) }
        };
        let false_alarms = match (shuffles, shape.gram) {
            (true, _) => count as f32 / 256.0,
            (false, ..4) => count as f32,
            (false, _) => 0.0,
        };
        let cost = tier_cost(shape, shuffles) + false_alarms;
        Some(TierPlan { lengths, shape, cost, size: Grams::size_for(count, bytes, shape) })
    }
}
