//! The search of one block: it runs the sieve's pass, and hands on the candidates.
//!
//! Those of a short text go straight to `follow`. A longer one has them listed, and where they are
//! many, `batches` takes them through each step together.

use super::{Pass, Sieve, Sift};
use crate::kernels::{Kernel, Piece, Simd};
use crate::tuning::cost;
use crate::work;

impl Sieve {
    /// Adds a hit for each key, in no order, unless the allowance runs out.
    #[inline(always)]
    pub fn scan<'a>(&'a self, sift: &mut Sift<'a, '_>) {
        let mut start = sift.from;
        if sift.pending.is_some() {
            sift.verify_pending();
            start = self.resumption(sift);
        }
        if start < sift.end {
            sift.cpu.run(Scan { sieve: self, sift, start });
        }
    }

    /// Where the pass goes on in a stream whose unfinished keys are pending.
    fn resumption(&self, sift: &Sift) -> usize {
        // A key has other fragments at other remainders of the stride. The earlier places are not
        // looked at again, so each block must keep to the same remainder.
        let stride = if let Pass::Grams(it) = &self.pass { it.pass.shape().stride } else { 1 };
        let place = (sift.after + 1).saturating_sub(self.span()).max(sift.from);
        ((sift.origin + place as u64).next_multiple_of(stride.into()) - sift.origin) as usize
    }

    /// As [`Self::scan`], for the fragments in a `piece` that is not empty. It is inlined into a
    /// kernel. `sift` knows the piece's text and `origin` too, but as arguments they can be constants.
    #[inline(always)]
    pub fn scan_piece<'a>(
        &'a self,
        simd: impl Simd,
        piece: Piece,
        origin: Option<u64>,
        sift: &mut Sift<'a, '_>,
    ) {
        let Piece { start, len, .. } = piece;
        work::add(len);
        sift.extent = &self.extent;
        match &self.pass {
            Pass::Pair(pair, entry) if len > cost::SHORT_PAIR => sift.by_pair(pair, entry, start),
            Pass::Pair(pair, entry) => pair.visit(
                simd,
                piece,
                #[inline(always)]
                |at| sift.follow_only_key(entry, at),
            ),
            Pass::Shuffle(it) if len > cost::SHORT_SHUFFLE => {
                sift.by_shuffle(&it.index, &it.pass, start)
            }
            Pass::Shuffle(it) => it.pass.visit(
                simd,
                origin,
                piece,
                #[inline(always)]
                |at, classes| sift.follow(&it.index, at, classes),
            ),
            Pass::Grams(it) if !it.pass.can_visit(len) => sift.by_grams(&it.index, &it.pass, start),
            Pass::Grams(it) => it.pass.visit(
                simd,
                piece,
                end_of_guests(origin),
                #[inline(always)]
                |at, classes| sift.follow(&it.index, at, classes),
            ),
            Pass::Pinned(it) => it.pass.look_up(
                piece,
                origin.unwrap_or(0),
                origin == Some(0) && sift.stands_alone(),
                #[inline(always)]
                |at, hash| sift.follow_hash(&it.index, at, hash),
            ),
            Pass::Scattered(it) => sift.at_every_place(&it.index, it.pass, start),
        }
    }

    /// The first place of `text` at which a key could start and not have its whole fragment there.
    #[inline]
    pub fn first_unseen(&self, text: &[u8]) -> usize {
        let before = &text[..text.len().saturating_sub(self.extent.reach as usize - 1)];
        let lead = before.iter().rev().take(self.extent.lead as usize);
        let run =
            lead.take_while(|byte| byte.eq_ignore_ascii_case(&before[before.len() - 1])).count();
        work::add(run);
        before.len() - run
    }
}

/// No guest goes on past this place, in a text that begins at `origin`.
#[inline(always)]
pub fn end_of_guests(origin: Option<u64>) -> usize {
    origin.map_or(usize::MAX, |origin| cost::EARLY.saturating_sub(origin) as usize)
}

struct Scan<'a, 'b, 'c> {
    sieve: &'a Sieve,
    sift: &'c mut Sift<'a, 'b>,
    start: usize,
}

impl Kernel for Scan<'_, '_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self, simd: impl Simd) {
        let Self { sieve, sift, start } = self;
        let piece = Piece { text: sift.text, start, len: sift.end - start };
        sieve.scan_piece(simd, piece, sift.known_origin(), sift);
    }
}
