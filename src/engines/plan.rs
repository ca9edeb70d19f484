//! Decides from the lengths and the ends of the keys which filters are worth having.

use super::grams::{Grams, MAX_STRIDE, Shape};
use super::hash::MAX_GRAM;
use super::{Tuning, cost};
use crate::engines::sorted::Sorted;
use arrayvec::ArrayVec;
use std::ops::Range;

/// Longer keys gain nothing more.
const LONG: usize = MAX_GRAM + MAX_STRIDE - 1;
/// How many keys are looked at to judge how alike their ends are.
const SAMPLE: usize = 512;

/// The keys of some lengths, and how to find them.
pub struct TierPlan {
    pub lengths: Range<usize>,
    pub shape: Shape,
    /// Cycles a byte in any text, and those added in a text that is like the keys.
    cost: f32,
    crowding: f32,
    size: usize,
}

/// One tier for all keys; or one for the long and one for the short, so that a few short keys do
/// not take the stride from the rest; or none.
pub fn plan(keys: &Sorted, width: usize, dense: bool, tuning: Tuning) -> ArrayVec<TierPlan, 2> {
    let census = Census::new(keys, width, tuning.cpu.has_vectors());
    // A filter may add a third to the double array.
    let room = (4 * keys.nodes).max(4 << 20);
    let total = |tiers: &[TierPlan], most_crowding: f32| {
        tiers.iter().map(|tier| tier.cost + tier.crowding.min(most_crowding)).sum::<f32>()
    };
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
        .min_by(|a, b| total(a, f32::MAX).total_cmp(&total(b, f32::MAX)))
        // Crowding alone rules nothing out: a scan that meets it falls back to the lanes.
        .filter(|tiers| tuning.force_filter || total(tiers, 0.5) <= 0.65 * cost::lanes(dense))
        .unwrap_or_default()
}

struct Census {
    /// How many keys, and how many bytes of them, have each length.
    by_length: [(usize, usize); LONG + 1],
    /// The chance that two keys end in the same gram, by its length.
    alike: [f32; MAX_GRAM + 1],
    width: usize,
    has_vectors: bool,
}

impl Census {
    fn new(keys: &Sorted, width: usize, has_vectors: bool) -> Self {
        let mut by_length = [(0, 0); LONG + 1];
        let mut tails = ArrayVec::<_, SAMPLE>::new();
        let step = keys.len().div_ceil(SAMPLE);
        for (index, (_, key)) in keys.distinct().enumerate() {
            let (count, bytes) = &mut by_length[key.len().min(LONG)];
            *count += 1;
            *bytes += key.len();
            if index % step == 0 {
                tails.push(&key[key.len().saturating_sub(MAX_GRAM)..]);
            }
        }
        tails.sort_unstable_by(|a, b| a.iter().rev().cmp(b.iter().rev()));
        let pairs = |count: usize| count * count.saturating_sub(1);
        let alike = std::array::from_fn(|gram| {
            let same = |a: &&[u8], b: &&[u8]| a.len() >= gram && b.ends_with(&a[a.len() - gram..]);
            let alike: usize = tails.chunk_by(same).map(|run| pairs(run.len())).sum();
            alike as f32 / pairs(tails.len()).max(1) as f32
        });
        Self { by_length, alike, width, has_vectors }
    }

    /// The cheapest way to find the keys of these lengths, if there are any.
    fn tier(&self, lengths: Range<usize>, max_stride: usize) -> Option<TierPlan> {
        let members = &self.by_length[lengths.start..lengths.end.min(LONG + 1)];
        let shortest = lengths.start + members.iter().position(|&(count, _)| count > 0)?;
        let (count, bytes) =
            members.iter().fold((0, 0), |sum, member| (sum.0 + member.0, sum.1 + member.1));

        // A small alphabet, such as DNA's, needs a longer gram to tell this many keys apart.
        let bits_per_byte = (self.width.max(3) - 1).ilog2().min(4) as usize;
        let telling = (count.ilog2() as usize + 8).div_ceil(bits_per_byte);
        // Real texts repeat their short grams, so the gram gets most of the length.
        let longest_gram = shortest.min(MAX_GRAM);
        let shortest_gram = (shortest * 3 / 4).max(6).max(telling).min(longest_gram);
        let sampled = (shortest_gram..=longest_gram)
            .map(|gram| Shape { gram, stride: (shortest - gram + 1).min(max_stride) });

        sampled
            .chain([Shape { gram: longest_gram, stride: 1 }])
            .map(|shape| TierPlan {
                lengths: lengths.clone(),
                shape,
                cost: self.cost(count, shape),
                crowding: self.crowding(count, bytes, shape),
                size: Grams::size_for(count, bytes, shape),
            })
            .min_by(|a, b| (a.cost + a.crowding).total_cmp(&(b.cost + b.crowding)))
    }

    fn cost(&self, count: usize, shape: Shape) -> f32 {
        let shuffles = self.has_vectors && shape.stride == 1;
        // Many keys let a fifth of a text through the shuffle, or all of it in a small alphabet.
        let most = if self.width < 16 { 1.0 } else { 0.2 };
        let admitted = (count as f32 / self.width.pow(2) as f32).min(most);
        let sifting = if shuffles { admitted * cost::SIFT as f32 } else { 0.0 };
        let false_alarms = match shape.gram {
            ..4 => count as f32 / 64.0,
            4 => count as f32 / 8192.0,
            _ => 0.0,
        };
        cost::search(shape, shuffles) + sifting + false_alarms
    }

    /// Supposes that a quarter of the text ends like keys do, and meets all that share the gram.
    fn crowding(&self, count: usize, bytes: usize, shape: Shape) -> f32 {
        let ends_per_byte = 0.25 * count as f32 / bytes as f32;
        let crowd = self.alike[shape.gram] * (count - 1) as f32;
        ends_per_byte * crowd * (cost::ENTRY + cost::COMPARE) as f32
    }
}
