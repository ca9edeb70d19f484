//! Finds the hits of a block without walking it, unless the text makes that too dear.

use super::grams::Grams;
use super::hash::MAX_GRAM;
use super::plan::plan;
use super::{Hit, Positions, SLACK, Tuning, cost};
use crate::engines::sorted::Sorted;
use crate::error::{Error, Result, ensure};
use crate::kernels::Shuffle;
use crate::memory::Budget;
use crate::outputs::Outputs;
use crate::sections::{Reader, Sections};
use arrayvec::ArrayVec;
use std::cmp::Reverse;
use std::ffi::CStr;
use std::ops::Range;

/// Each key is in one tier, the long ones in the first. With no tiers there is no filter.
pub struct Filter {
    tiers: ArrayVec<Tier, { Self::MAX_TIERS }>,
}

struct Tier {
    grams: Grams,
    /// A faster way to the candidates of `grams`, when each byte would have to be sampled.
    shuffle: Option<Shuffle>,
}

impl Tier {
    fn new(grams: Grams, fold: bool) -> Self {
        let shuffle = (grams.shape.stride == 1).then(|| Shuffle::new(grams.keys(), fold));
        Self { grams, shuffle }
    }

    fn shuffle(&self, tuning: Tuning) -> Option<&Shuffle> {
        self.shuffle.as_ref().filter(|_| tuning.cpu.has_vectors())
    }

    /// The places of `block` where a key's gram may end. None if the `allowance` runs out.
    fn candidates<'a>(
        &self,
        tuning: Tuning,
        text: &[u8],
        block: Range<usize>,
        allowance: &mut isize,
        places: &'a mut Positions,
    ) -> Option<&'a Positions> {
        let (found, tails) = places.split_at_mut(block.len());
        let count = if let Some(shuffle) = self.shuffle(tuning) {
            let windows = &text[block.start + 1 - Shuffle::WINDOW..block.end];
            let count = tuning.cpu.find_tails(shuffle, windows, tails);
            *allowance -= cost::SIFT * count as isize;
            if *allowance < 0 {
                return None;
            }
            self.grams.sift(text, block, &tails[..count], found)
        } else {
            self.grams.sample(text, block, found)
        };
        Some(&found[..count])
    }
}

impl Filter {
    pub const MAX_TIERS: usize = 2;
    /// The filter reads this far back from any byte, whatever the keys.
    pub const LOOK_BACK: usize = MAX_GRAM;

    pub fn new(
        keys: &Sorted,
        width: usize,
        fold: bool,
        dense: bool,
        tuning: Tuning,
        budget: &Budget,
    ) -> Result<Self> {
        let mut tiers = ArrayVec::new();
        for tier in plan(keys, width, dense, tuning) {
            let members = keys.distinct().filter(|(_, key)| tier.lengths.contains(&key.len()));
            tiers.push(Tier::new(Grams::new(members, tier.shape, fold, budget)?, fold));
        }
        Ok(Self { tiers })
    }

    /// The cycles a byte that the filter may spend on candidates and still beat the lanes. None if
    /// it cannot, as when it was planned on another CPU.
    pub fn margin(&self, dense: bool, tuning: Tuning) -> Option<f32> {
        let costs = self
            .tiers
            .iter()
            .map(|tier| cost::search(tier.grams.shape, tier.shuffle(tuning).is_some()));
        let margin =
            if tuning.force_filter { 100.0 } else { cost::lanes(dense) - costs.sum::<f32>() };
        (!self.tiers.is_empty() && margin > 0.0).then_some(margin)
    }

    pub fn name(&self, dense: bool, tuning: Tuning) -> &'static CStr {
        let shuffling = self.tiers.iter().filter(|tier| tier.shuffle(tuning).is_some()).count();
        match (self.margin(dense, tuning), shuffling) {
            (None, _) => c"none",
            (_, 0) => c"sampled",
            _ if shuffling == self.tiers.len() => c"shuffle",
            _ => c"sampled+shuffle",
        }
    }

    /// The work space that `scan` needs for a block of `len` bytes.
    pub fn max_places(len: usize) -> usize {
        2 * len + SLACK
    }

    /// The most hits that `scan` writes for a block of `len` bytes.
    pub fn max_hits(len: usize, allowance: usize) -> usize {
        (Self::MAX_TIERS * len).min(allowance / (cost::ENTRY + cost::COMPARE) as usize + 1)
    }

    /// Writes the hits that end in `block` and start in `text`, and returns how many there are.
    /// Gives up when the `allowance` of cycles runs out.
    pub fn scan(
        &self,
        (outputs, tuning): (&Outputs, Tuning),
        text: &[u8],
        block: Range<usize>,
        mut allowance: isize,
        places: &mut Positions,
        hits: &mut [Hit],
    ) -> Option<usize> {
        let mut count = 0;
        for tier in &self.tiers {
            let candidates =
                tier.candidates(tuning, text, block.clone(), &mut allowance, places)?;
            let room = &mut hits[count..];
            let more = tier.grams.confirm(text, block.clone(), candidates, &mut allowance, room)?;
            count = if count > 0 && more > 0 {
                merge(&mut hits[..count + more], outputs)
            } else {
                count + more
            };
        }
        Some(count)
    }

    pub fn memory_usage(&self) -> usize {
        self.tiers.iter().map(|tier| tier.grams.memory_usage()).sum()
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers([self.tiers.len() as u32]);
        self.tiers.iter().for_each(|tier| tier.grams.save(sections));
    }

    pub fn load(reader: &mut Reader, fold: bool, outputs: &Outputs) -> Result<Self> {
        let [count] = reader.numbers()?;
        ensure(count as usize <= Self::MAX_TIERS, Error::DamagedFile)?;
        let tiers = (0..count).map(|_| Ok(Tier::new(Grams::load(reader, fold, outputs)?, fold)));
        Ok(Self { tiers: tiers.collect::<Result<_>>()? })
    }
}

/// Orders the hits of two tiers. Of two at one end the longer stays: its chain holds the other.
fn merge(hits: &mut [Hit], outputs: &Outputs) -> usize {
    hits.sort_unstable_by_key(|hit| (hit.end, Reverse(outputs[hit.output].len)));
    let mut count = 1;
    for index in 1..hits.len() {
        hits[count] = hits[index];
        count += usize::from(hits[count].end != hits[count - 1].end);
    }
    count
}
