//! Runs the walkers of a part.

use super::progress::{Begun, Progress, node_after};
use super::{OnBlock, PACKET};
use crate::engines::Walk;
use crate::engines::chd::ROOT;
use crate::engines::sieve::end_of_guests;
use crate::error::Result;
use crate::memory::{List, Scratch, room};
use crate::outputs::hit::{Flow, Hit, merge};
use crate::pipeline::offset_filter::within_offsets;
use crate::plan::part::Part;
use crate::plan::{Built, Layer};
use crate::rules::offset_map::Plain;

pub struct Walkers<'a> {
    pub built: &'a Built,
    pub layer: &'a Layer,
    pub part: &'a Part,
    /// The offset at which the text begins, unless it is many texts end to end.
    pub origin: Option<u64>,
}

impl Walkers<'_> {
    /// Adds their hits in `text` from `start` on. `progress` has a place for each.
    #[inline(always)]
    pub fn walk(
        &self,
        text: &[u8],
        start: usize,
        progress: &mut [Progress],
        scratch: &mut Scratch,
        hits: &mut List<Hit>,
    ) -> Result<()> {
        let (earlier, block) = text.split_at(start);
        let (first_progress, cpu) = (progress[0], self.built.tuning.cpu);
        for (number, (walker, progress)) in self.part.walkers().iter().zip(progress).enumerate() {
            let (left, before) = (self.bytes_left(number, start), hits.len());
            if left == 0 {
                *progress = Progress::new(Begun::At(ROOT));
                continue;
            }
            let node = node_after(walker, first_progress.for_walker(*progress), earlier);
            let (chains, block) = (&self.layer.chains, &block[..block.len().min(left)]);
            let node = walker.walk(
                Walk { chains, cpu, node, block, first: start as u32 },
                scratch,
                hits,
            )?;
            *progress = Progress::new(Begun::At(if block.len() < left { node } else { ROOT }));
            if hits.len() > before {
                self.merge_walked(hits, before)?;
            }
        }
        Ok(())
    }

    /// How many bytes from `start` on concern the walker of this `number`.
    #[inline(always)]
    fn bytes_left(&self, number: usize, start: usize) -> usize {
        let is_for_guests = number >= self.part.own_walker_count();
        end_of_guests(self.origin.filter(|_| is_for_guests).map(|origin| origin + start as u64))
    }

    /// Drops the hits from `first` on that lie outside their offsets, and merges the rest with the
    /// earlier ones.
    #[inline(always)]
    fn merge_walked(&self, hits: &mut List<Hit>, first: usize) -> Result<()> {
        self.layer.renumber(&mut hits[first..]);
        if let Some(origin) = self.origin.filter(|_| !self.layer.keys().is_normalized) {
            let kept = within_offsets(self.built, &mut hits[first..], &Plain(origin)).len();
            hits.truncate(first + kept);
        }
        merge(hits, first)
    }
}

/// Walks a `block` with every part of a build that `is_walkable`. A walker's node is all the state
/// that it needs, so this has no seam and no history.
#[inline(never)]
pub fn walk_all(
    built: &Built,
    block: &[u8],
    origin: Option<u64>,
    mut progress: &mut [Progress],
    on_block: &mut OnBlock,
) -> Flow {
    let hits = &mut room::<Hit, PACKET>();
    let (hits, scratch) = (&mut List::new(hits), &mut Scratch::default());
    for layer in &built.layers {
        for part in &layer.parts {
            let progress = progress.split_off_mut(..part.progress_len()).unwrap_or_default();
            Walkers { built, layer, part, origin }.walk(block, 0, progress, scratch, hits)?;
        }
    }
    on_block(hits, block.len())
}
