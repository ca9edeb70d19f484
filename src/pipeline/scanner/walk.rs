//! Runs the walkers of a part.

use super::progress::{Begun, Progress, node_after};
use super::{OnBlock, PACKET};
use crate::engines::Walk;
use crate::error::Result;
use crate::memory::{List, Scratch, room};
use crate::outputs::hit::{Flow, Hit, merge};
use crate::plan::part::Part;
use crate::plan::{Built, Layer};

pub struct Walkers<'a> {
    pub built: &'a Built,
    pub layer: &'a Layer,
    pub part: &'a Part,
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
        let (sifted, cpu) = (progress[0], self.built.tuning.cpu);
        for (walker, progress) in self.part.walkers().iter().zip(progress) {
            let (node, before) = (node_after(walker, sifted.or(*progress), earlier), hits.len());
            let walk = Walk { chains: &self.layer.chains, cpu, node, block, first: start as u32 };
            *progress = Progress::new(Begun::At(walker.walk(walk, scratch, hits)?));
            if hits.len() > before {
                self.layer.renumber(&mut hits[before..]);
                merge(hits, before)?;
            }
        }
        Ok(())
    }
}

/// Walks a `block` with every part of a build that `is_walkable`. A walker's node is all the state
/// that it needs, so this has no seam and no history.
#[inline(never)]
pub fn walk_all(
    built: &Built,
    block: &[u8],
    mut progress: &mut [Progress],
    on_block: &mut OnBlock,
) -> Flow {
    let hits = &mut room::<Hit, PACKET>();
    let (hits, scratch) = (&mut List::new(hits), &mut Scratch::default());
    for layer in &built.layers {
        for part in &layer.parts {
            let progress = progress.split_off_mut(..part.progress_len()).unwrap_or_default();
            Walkers { built, layer, part }.walk(block, 0, progress, scratch, hits)?;
        }
    }
    on_block(hits, block.len())
}
