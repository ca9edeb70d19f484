//! Works out what the exceptions among some hits cover.
//!
//! The keys of a chain share their end, so those that are covered are the short ones, and one length
//! for each end says which. An exception reaches only hits that end no later than it does, so one pass
//! from the last hit to the first finds those lengths. For `a`, `cat` and the exception `at`:
//!
//! ```text
//! hit in `cat`     first start of an exception so far     covered
//! 3: cat, at       1                                      2 bytes: `cat` is left
//! 2: a             1                                      1 byte:  the hit is dropped
//! ```
//!
//! The consumer gets the lengths in a map that tells where each chain stops. So no chain is walked
//! here, which keeps the time linear.

use crate::error::Result;
use crate::memory::TryGrow;
use crate::outputs::OutputId;
use crate::outputs::hit::Hit;
use crate::pipeline::{Consumer, Flow};
use crate::plan::Built;
use crate::rules::offset_map::OffsetMap;
use crate::work;
use std::hint::select_unpredictable;

/// Exceptions are mostly rare, so this many hits are first tested at once for being clear of them.
const GROUP: usize = 16;

/// What is covered of the hits that were last measured.
#[derive(Default)]
pub struct Covers {
    first_end: u32,
    /// For each end from that on where there is a hit, the length up to which its keys are covered.
    lengths: Vec<u32>,
    /// Whether any hit that is left may have a key that is covered.
    cuts_chains: bool,
}

/// The first exception in the chain from `head` on. It may have been removed.
#[inline]
pub fn first_exception(built: &Built, head: OutputId) -> OutputId {
    let layer = built.layers.iter().rfind(|layer| head.is_some() && layer.first <= head.pattern());
    let first = layer.and_then(|layer| {
        layer.exceptions.as_ref().map(|it| it.firsts[head.within(layer.first).index()])
    });
    first.unwrap_or_default()
}

/// The length of the longest exception that counts in the chain of `hit`, or 0.
#[inline]
fn longest_exception(built: &Built, hit: Hit, map: &impl OffsetMap) -> u32 {
    let (outputs, mut id) = (&built.outputs, first_exception(built, hit.output));
    while id.is_some() && (outputs.is_removed(id) || !map.allows_start(hit.end, outputs[id].len)) {
        work::add(1);
        id = first_exception(built, outputs[id].next);
    }
    outputs[id].len
}

impl Covers {
    /// Measures `hits`, and returns them without those that are wholly covered.
    #[inline]
    pub fn measure<'a>(
        &mut self,
        built: &Built,
        hits: &'a mut [Hit],
        map: &impl OffsetMap,
    ) -> Result<&'a mut [Hit]> {
        let [Hit { end: first_end, .. }, ..] = *hits else { return Ok(hits) };
        self.first_end = first_end;
        self.lengths.try_grow_to((hits[hits.len() - 1].end - first_end) as usize + 1)?;
        let (layer, outputs) = (&built.layers[0], &built.outputs);
        let all_count =
            built.layers.len() == 1 && outputs.removed().is_none() && !built.rules.tests_starts();
        Ok(match &layer.exceptions {
            // The usual case needs no branch for a hit.
            Some(exceptions) if all_count => {
                let (firsts, outputs) = (&exceptions.firsts[..], layer.chains.all());
                let len = move |id: OutputId| outputs[id.index()].len;
                let first = move |hit: Hit| firsts[hit.output.index()];
                self.sweep(hits, first, move |hit| (len(hit.output), len(first(hit))))
            }
            _ => self.sweep(
                hits,
                |hit| first_exception(built, hit.output),
                |hit| (outputs[hit.output].len, longest_exception(built, hit, map)),
            ),
        })
    }

    /// Of a hit, `first` gives the first exception, and `longest` the lengths of the longest key and of
    /// the longest exception that counts.
    #[inline(never)]
    fn sweep<'a>(
        &mut self,
        hits: &'a mut [Hit],
        first: impl Fn(Hit) -> OutputId,
        longest: impl Fn(Hit) -> (u32, u32),
    ) -> &'a mut [Hit] {
        let (first_end, lengths) = (self.first_end, &mut self.lengths[..]);
        let (mut first_start, mut end_of_kept, mut any_cut) = (i64::MAX, u32::MAX, 0);
        let mut first_kept = hits.len();
        for end in (1..=hits.len()).rev().step_by(GROUP) {
            let group = end.saturating_sub(GROUP)..end;
            let is_clear = i64::from(hits[end - 1].end) <= first_start
                && !hits[group.clone()].iter().fold(false, |any, &hit| any | first(hit).is_some());
            if is_clear {
                hits[group.clone()]
                    .iter()
                    .for_each(|hit| lengths[(hit.end - first_end) as usize] = 0);
                (end_of_kept, first_kept) = (hits[group.start].end, first_kept - group.len());
                hits.copy_within(group, first_kept);
                continue;
            }
            for hit in hits[group.clone()].iter_mut().rev() {
                let (key, exception) = longest(*hit);
                first_start = first_start.min(i64::from(hit.end) - i64::from(exception));
                let covered = (i64::from(hit.end) - first_start) as u32;
                // Of several hits with one end, the last to write here has seen the exceptions of all.
                lengths[(hit.end - first_end) as usize] = covered;
                hit.output = select_unpredictable(key > covered, hit.output, OutputId::NONE);
                end_of_kept = select_unpredictable(key > covered, hit.end, end_of_kept);
                any_cut |= select_unpredictable(hit.end == end_of_kept, covered, 0);
            }
            // In the loop above, each load would have to wait to learn where the last hit was moved.
            for index in group.rev() {
                let hit = hits[index];
                hits[first_kept - 1] = hit;
                first_kept -= usize::from(hit.output.is_some());
            }
        }
        self.cuts_chains = any_cut != 0;
        &mut hits[first_kept..]
    }

    /// The length up to which the keys of a hit with this `end` are covered.
    #[inline]
    pub fn at(&self, end: u32) -> u32 {
        self.lengths[(end - self.first_end) as usize]
    }

    /// Hands over what is not covered of `hits`.
    #[inline]
    pub fn give(
        &self,
        hits: &mut [Hit],
        map: &impl OffsetMap,
        consumer: &mut impl Consumer,
    ) -> Flow {
        match hits {
            [] => Ok(()),
            _ if !self.cuts_chains => consumer.take(hits, map),
            _ => {
                consumer.take(hits, &Cut { map, first_end: self.first_end, lengths: &self.lengths })
            }
        }
    }

    pub fn memory_usage(&self) -> usize {
        self.lengths.capacity() * size_of::<u32>()
    }
}

/// A map under which the keys that are covered do not count.
pub struct Cut<'a, M> {
    map: &'a M,
    first_end: u32,
    lengths: &'a [u32],
}

impl<'a, M> Cut<'a, M> {
    /// For hits that end at 0.
    pub fn up_to(covered: &'a u32, map: &'a M) -> Self {
        Self { map, first_end: 0, lengths: std::slice::from_ref(covered) }
    }
}

impl<M: OffsetMap> OffsetMap for Cut<'_, M> {
    const CUTS_CHAINS: bool = true;

    #[inline(always)]
    fn end(&self, end: u32) -> u64 {
        self.map.end(end)
    }

    #[inline(always)]
    fn start(&self, end: u32, len: u32) -> u64 {
        self.map.start(end, len)
    }

    #[inline]
    fn allows_start(&self, end: u32, len: u32) -> bool {
        len > self.covered(end) && self.map.allows_start(end, len)
    }

    #[inline]
    fn covered(&self, end: u32) -> u32 {
        self.lengths[(end - self.first_end) as usize]
    }
}
