//! One part's search of one block, by its sieve or by its walkers.

use super::progress::{Begun, Progress, handover};
use super::walk::Walkers;
use crate::engines::sieve::{Pending, REACH, Sieve, Sift};
use crate::error::Result;
use crate::kernels::Padded;
use crate::memory::{List, Scratch};
use crate::outputs::hit::{Hit, drop_repeats, merge, sort_by_end};
use crate::plan::part::{Pace, Part};
use crate::plan::{Built, Layer};
use std::ops::Range;

/// A block of a text, as all parts see it.
pub struct Block<'a> {
    pub built: &'a Built,
    /// It ends with the block. The earlier bytes are there as far as any progress reaches back.
    pub text: Padded<'a>,
    pub start: usize,
    /// How many bytes were scanned before `text`.
    pub origin: u64,
    /// False if it is many texts end to end.
    pub minds_offsets: bool,
    /// Whether each pattern's first hit is enough.
    pub is_distinct: bool,
    /// Whether nothing follows it.
    pub is_last: bool,
}

/// As much of a block as concerns one part.
pub struct Step<'a> {
    pub block: &'a Block<'a>,
    pub layer: &'a Layer,
    pub part: &'a Part,
    pub places: Range<usize>,
    /// Whether nothing after it concerns the part.
    pub is_last: bool,
}

/// How an attempt to sift a block went.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sifted {
    Done,
    NotTried,
    GaveUp,
}

impl<'a> Block<'a> {
    /// None if the offsets of the part's keys keep them out of the block.
    #[inline(always)]
    pub fn step(&'a self, layer: &'a Layer, part: &'a Part) -> Option<Step<'a>> {
        let (mut places, mut is_last) = (self.start..self.text.all().len(), self.is_last);
        if self.minds_offsets {
            let place =
                |offset: u64| offset.saturating_sub(self.origin).min(places.end as u64) as usize;
            is_last |= part.bounds.last_end <= self.origin + places.end as u64;
            places = place(part.bounds.first_offset).max(places.start)..place(part.bounds.last_end);
        }
        (!places.is_empty()).then_some(Step { block: self, layer, part, places, is_last })
    }
}

impl<'a> Step<'a> {
    fn sieve(&self) -> Option<&'a Sieve> {
        self.part.sieve_at(Pace::of(&self.block.built.tuning))
    }

    fn text(&self) -> &[u8] {
        &self.block.text.all()[..self.places.end]
    }

    /// Goes on from `progress` with the sieve, if that goes well. Otherwise its places are what is left
    /// to walk.
    #[inline]
    pub fn sift_on(
        &mut self,
        progress: &mut [Progress],
        pending: Option<&mut Pending>,
        scratch: &mut Scratch,
        hits: &mut List<Hit>,
    ) -> Result<Sifted> {
        let part = self.part;
        let Some(sieve) = self.sieve() else { return Ok(Sifted::NotTried) };
        let begun = match progress[0].begun() {
            // Sifting so much again would take longer than the block itself.
            Begun::Within(bytes)
                if bytes > self.places.len().max(REACH) && !part.walkers().is_empty() =>
            {
                return Ok(Sifted::GaveUp);
            }
            Begun::Within(bytes) => bytes,
            Begun::At(_) => {
                let (start, end) = (self.places.start, self.places.end);
                let Some(len) = handover(part, progress, &self.text()[start..]) else {
                    return Ok(Sifted::NotTried);
                };
                self.places.end = start + len;
                self.walk(progress, scratch, hits)?;
                self.places = start + len..end;
                if self.places.is_empty() {
                    return Ok(Sifted::NotTried);
                }
                len
            }
        };
        let masked_history = part.masked_history();
        let pending = pending.filter(|_| masked_history.is_some());
        let Some(unfinished_bytes) = self.sift(sieve, begun, pending, hits)? else {
            return Ok(Sifted::GaveUp);
        };
        let within =
            masked_history.map_or(unfinished_bytes, |most| most.min(begun + self.places.len()));
        progress[0] = Progress::new(Begun::Within(within));
        Ok(Sifted::Done)
    }

    /// Adds the hits that the sieve finds, of keys that start up to `begun` bytes earlier. Returns
    /// how many of the last bytes may begin a key that goes on, or None if it gave up.
    #[inline(always)]
    fn sift(
        &self,
        sieve: &'a Sieve,
        begun: usize,
        pending: Option<&mut Pending>,
        hits: &mut List<Hit>,
    ) -> Result<Option<usize>> {
        let from = self.places.start.saturating_sub(begun);
        let first_unfinished = match pending {
            _ if self.is_last => 0,
            Some(_) => usize::MAX,
            None => from + sieve.first_unseen(&self.text()[from..]),
        };
        let Block { built, text, origin, minds_offsets, is_distinct, .. } = *self.block;
        let (Range { start, end }, first) = (self.places.clone(), hits.len());
        let sift = &mut Sift::new(self.layer.keys(), built.tuning.cpu, text, hits);
        (sift.origin, sift.minds_offsets, sift.is_distinct) = (origin, minds_offsets, is_distinct);
        (sift.from, sift.after, sift.end, sift.first_unfinished, sift.pending) =
            (from, start, end, first_unfinished, pending);
        sift.allowance = self.part.allowance(Pace::of(&built.tuning), end - start);
        sieve.scan(sift);
        Ok(merge_sifted(built, self.layer, sift, first)?
            .then_some(end.saturating_sub(sift.first_unfinished)))
    }

    /// Adds the hits that the walkers find. `progress` has a place for each.
    #[inline]
    pub fn walk(
        &self,
        progress: &mut [Progress],
        scratch: &mut Scratch,
        hits: &mut List<Hit>,
    ) -> Result<()> {
        let origin = self.block.minds_offsets.then_some(self.block.origin);
        let walkers =
            Walkers { built: self.block.built, layer: self.layer, part: self.part, origin };
        walkers.walk(self.text(), self.places.start, progress, scratch, hits)
    }
}

/// Whether `sift` got to its end. If so its hits, those from `first` on, are put in order among the
/// others, and otherwise they are dropped.
#[inline(always)]
pub fn merge_sifted(built: &Built, layer: &Layer, sift: &mut Sift, first: usize) -> Result<bool> {
    sift.failure?;
    if sift.has_given_up() {
        sift.hits.truncate(first);
        return Ok(false);
    }
    let hits = &mut *sift.hits;
    layer.renumber(&mut hits[first..]);
    if hits.len() > first + 1 {
        sort_by_end(&mut hits[first..]);
        let kept = drop_repeats(&mut hits[first..], &built.outputs);
        hits.truncate(first + kept);
    }
    merge(hits, first).map(|()| true)
}
