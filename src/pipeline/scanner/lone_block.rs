//! The search of a whole text that is one block, such as a packet or a line.
//!
//! Most parts find nothing in most such texts. So each gets only a glance, and what a full search
//! needs is set up for those few where a place survives that.

use super::progress::Progress;
use super::step::{Block, Step};
use super::{OnBlock, PACKET, Want};
use crate::engines::sieve::Survivor;
use crate::error::Result;
use crate::kernels::{Kernel, Padded, Simd, Tail};
use crate::memory::{List, Scratch, room};
use crate::outputs::hit::{Flow, Hit};
use crate::plan::part::Pace;
use crate::plan::{Built, KINDS};
use crate::tuning::cost;

/// Calls `on_block` if there are hits.
#[inline(always)]
pub fn search(built: &Built, text: &[u8], want: Want, on_block: &mut OnBlock) -> Flow {
    built.tuning.cpu.run(LoneBlock { built, text, is_distinct: want == Want::Distinct, on_block })
}

struct LoneBlock<'a, 'b> {
    built: &'a Built,
    text: &'a [u8],
    is_distinct: bool,
    on_block: &'a mut OnBlock<'b>,
}

impl Kernel for LoneBlock<'_, '_> {
    type Output = Flow;

    #[inline(always)]
    fn run(self, simd: impl Simd) -> Flow {
        let Self { built, text, is_distinct, on_block } = self;
        let (len, pace, tail) = (text.len(), Pace::of(&built.tuning), &mut Tail::new());
        let text = Padded::new(text, tail);
        let hits = &mut room::<Hit, PACKET>();
        let hits = &mut List::new(hits);
        for layer in &built.layers {
            for part in &layer.parts {
                let end = part.bounds.last_end.min(len as u64);
                if end < part.bounds.first_end.into() || end <= part.bounds.first_place {
                    continue;
                }
                let places = part.bounds.first_place as usize..end as usize;
                let survivors = &mut room::<Survivor, { cost::MOST_GLANCED }>();
                let mut survivors = List::new(survivors);
                let rest = match part.sieve_at(pace) {
                    Some(sieve) => sieve.glance(simd, text, places.clone(), &mut survivors),
                    None => places.start,
                };
                if rest < places.end || !survivors.is_empty() {
                    let block = &Block {
                        built,
                        text,
                        start: 0,
                        origin: 0,
                        minds_offsets: true,
                        is_distinct,
                        is_last: true,
                    };
                    finish(
                        &Step { block, layer, part, places, is_last: true },
                        &survivors,
                        rest,
                        hits,
                    )?;
                }
            }
        }
        if hits.is_empty() { Ok(()) } else { on_block(hits, len) }
    }
}

/// Adds the hits of a part whose glance has left `survivors`, or the places from `rest` on.
#[inline(never)]
fn finish(step: &Step, survivors: &[Survivor], rest: usize, hits: &mut List<Hit>) -> Result<()> {
    if let Some(sieve) = step.sieve() {
        let first = hits.len();
        let mut sift = step.whole_sift(hits);
        sieve.finish(survivors, rest, &mut sift);
        if step.keep(sift, first)? {
            return Ok(());
        }
    }
    step.walk(&mut [Progress::default(); KINDS], &mut Scratch::default(), hits)
}
