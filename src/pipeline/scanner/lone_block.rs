//! The search of a whole text that is one block, such as a packet or a line.
//!
//! Most parts find nothing in most such texts. So all their passes run in one function, which is set up
//! once and keeps no progress.

use super::progress::Progress;
use super::step::merge_sifted;
use super::walk::Walkers;
use super::{OnBlock, PACKET, Want};
use crate::engines::sieve::Sift;
use crate::error::Result;
use crate::kernels::{Kernel, Padded, Piece, Simd, Tail};
use crate::memory::{List, Scratch, room};
use crate::outputs::hit::{Flow, Hit};
use crate::plan::part::Pace;
use crate::plan::{Built, KINDS};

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
        let mut first = 0;
        for layer in &built.layers {
            let sift = &mut Sift::new(layer.keys(), built.tuning.cpu, text, hits);
            sift.is_distinct = is_distinct;
            for part in &layer.parts {
                let end = part.bounds.last_end.min(len as u64) as usize;
                if end < part.bounds.first_end as usize {
                    continue;
                }
                let start = part.bounds.first_offset as usize;
                // A part with no sieve counts as one that has given up, so `finish` walks it.
                (sift.end, sift.allowance) = (end, -1);
                if let Some(sieve) = part.sieve_at(pace) {
                    sift.allowance = part.allowance(pace, end - start);
                    sieve.scan_piece(simd, Piece { text, start, len: end - start }, Some(0), sift);
                }
                if sift.hits.len() > first || sift.has_given_up() {
                    finish(&Walkers { built, layer, part, origin: Some(0) }, sift, first)?;
                    first = sift.hits.len();
                }
            }
        }
        if hits.is_empty() { Ok(()) } else { on_block(hits, len) }
    }
}

/// Keeps the hits of a part's sieve, those from `first` on, or walks if that has given up.
#[cold]
#[inline(never)]
fn finish(walkers: &Walkers, sift: &mut Sift, first: usize) -> Result<()> {
    sift.reset_found();
    if merge_sifted(walkers.built, walkers.layer, sift, first)? {
        return Ok(());
    }
    let (text, start) = (&sift.text.all()[..sift.end], walkers.part.bounds.first_offset as usize);
    walkers.walk(text, start, &mut [Progress::default(); KINDS], &mut Scratch::default(), sift.hits)
}
