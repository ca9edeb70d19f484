//! The hits that an exception could still cover, and those that come after them.

use super::covers::{Covers, Cut};
use crate::error::{Error, Result};
use crate::outputs::hit::Hit;
use crate::outputs::{OutputId, Outputs};
use crate::pipeline::{Consumer, Flow, Halt};
use crate::rules::earlier_starts::copy_of;
use crate::rules::offset_map::{OffsetMap, PlaceMap};
use crate::rules::segment::{Segment, Waited};
use crate::work;
use smallvec::SmallVec;
use std::collections::VecDeque;

/// Within it, places count from the start of the text, so that they need no updating.
#[derive(Default)]
pub struct Held {
    /// The places of the earlier segments.
    base: i64,
    /// Every exception that starts before this place has been found.
    open: i64,
    hits: VecDeque<HeldHit>,
    /// The starts of these rise, and so do their ends.
    later_covers: VecDeque<Cover>,
    /// Why the first hits were last found to wait, which spares going through them at every feed.
    stall: Option<Stall>,
}

/// So many hits that end together wait, until more of them is covered or a shorter key is sure.
#[derive(Clone, Copy)]
struct Stall {
    tied: usize,
    covered: u32,
    longest: u32,
}

#[derive(Clone, Copy)]
struct HeldHit {
    /// As much of its chain as has not been handed over.
    output: OutputId,
    /// As its own block told.
    covered: u32,
    /// Its end, as a place and as an offset.
    place: i64,
    end: u64,
}

/// An exception that was found while hits were held. It covers from the place `start` on, and the last
/// of those hits ends at `end`. Noting that once takes less time than telling each.
#[derive(Clone, Copy)]
struct Cover {
    start: i64,
    end: i64,
}

/// The length of the longest key that ends at `place`, and starts no sooner than `start`.
fn room(start: i64, place: i64) -> u32 {
    place.saturating_sub(start).clamp(0, u32::MAX.into()) as u32
}

impl Held {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.hits.is_empty()
    }

    #[inline]
    fn in_segment(&self, place: i64) -> isize {
        place.saturating_sub(self.base).min(isize::MAX as i64) as isize
    }

    /// Every exception that starts before this place has been found.
    #[inline]
    pub fn open(&self) -> isize {
        self.in_segment(self.open)
    }

    /// Where the first hit ends.
    #[inline]
    pub fn first_place(&self) -> Option<isize> {
        self.hits.front().map(|hit| self.in_segment(hit.place))
    }

    pub fn last_place(&self) -> Option<isize> {
        self.hits.back().map(|hit| self.in_segment(hit.place))
    }

    /// The chain of each hit, and the place where it ends.
    pub fn chains(&self) -> impl ExactSizeIterator<Item = (OutputId, isize)> {
        self.hits.iter().map(|hit| (hit.output, self.in_segment(hit.place)))
    }

    #[inline]
    pub fn add(&mut self, hits: &[Hit], covers: &Covers, map: &impl PlaceMap) -> Result<()> {
        self.hits.try_reserve(hits.len())?;
        for &Hit { end, output } in hits {
            let (covered, place) = (covers.at(end), self.base + map.place(end) as i64);
            self.hits.push_back(HeldHit { output, covered, place, end: map.end(end) });
        }
        Ok(())
    }

    /// Learns of an exception that starts at this `place`, and ends after every held hit.
    #[inline]
    pub fn cover_from(&mut self, place: isize) -> Result<()> {
        let Some(last) = self.hits.back() else { return Ok(()) };
        let (cover, covers) =
            (Cover { start: self.base + place as i64, end: last.place }, &mut self.later_covers);
        while covers.back().is_some_and(|earlier| earlier.start >= cover.start) {
            covers.pop_back();
        }
        if covers.back().is_none_or(|earlier| earlier.end < cover.end) {
            covers.try_reserve(1)?;
            covers.push_back(cover);
        }
        Ok(())
    }

    /// Hands over the keys that are decided, up to the first that is not. Every exception that starts
    /// before the place `open` has been found.
    #[inline]
    pub fn release(
        &mut self,
        outputs: &Outputs,
        open: isize,
        segment: &Segment,
        consumer: &mut impl Consumer,
    ) -> Flow {
        self.open = self.open.max(self.base.saturating_add(open as i64));
        while let Some(&first) = self.hits.front() {
            let Some(tied) = self.release_tied(first, outputs, segment, consumer)? else { break };
            self.hits.drain(..tied);
            if self.later_covers.front().is_some_and(|cover| cover.end == first.place) {
                self.later_covers.pop_front();
            }
        }
        Ok(())
    }

    /// The same for the hits that end with the `first`. Returns their number, unless a key has to wait.
    fn release_tied(
        &mut self,
        first: HeldHit,
        outputs: &Outputs,
        segment: &Segment,
        consumer: &mut impl Consumer,
    ) -> Result<Option<usize>, Halt> {
        let HeldHit { place, end, .. } = first;
        let map = &Waited { segment, place: self.in_segment(place), end };
        let covered_later = self.later_covers.front().map_or(0, |cover| room(cover.start, place));
        let covered = first.covered.max(covered_later);
        // The longer keys start before any exception that is still to come.
        let doubtful = room(self.open, place).max(covered);
        if self.stall.is_some_and(|stall| {
            let has_more = self.hits.get(stall.tied).is_some_and(|hit| hit.place == place);
            !has_more && stall.covered == covered && stall.longest <= doubtful
        }) {
            return Ok(None);
        }
        let (mut sure, mut waits) = (SmallVec::<[Hit; 8]>::new(), false);
        let (mut tied, mut longest) = (0, 0);
        for hit in self.hits.iter_mut().take_while(|hit| hit.place == place) {
            work::add(1);
            let rest = outputs.skip_until(hit.output, |len| len <= doubtful);
            if rest != hit.output {
                sure.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
                sure.push(Hit { end: 0, output: hit.output });
            }
            waits |= Cut::up_to(&covered, map).allowed(outputs, 0, rest).next().is_some();
            (hit.output, tied, longest) = (rest, tied + 1, longest.max(outputs[rest].len));
        }
        self.stall = waits.then_some(Stall { tied, covered, longest });
        if !sure.is_empty() {
            consumer.take(&mut sure, &Cut::up_to(&doubtful, map))?;
        }
        Ok((!waits).then_some(tied))
    }

    /// Moves on to a segment that begins `places` later, and gives back the room of a crowded one.
    pub fn advance(&mut self, places: usize) -> Result<()> {
        const SPARE: usize = 4;
        self.base += places as i64;
        let (hits, covers) = (&self.hits, &self.later_covers);
        if hits.capacity() + covers.capacity() > 4 * (hits.len() + covers.len() + SPARE) {
            *self = self.try_clone()?;
        }
        Ok(())
    }

    pub fn restart(&mut self) {
        self.hits.clear();
        self.later_covers.clear();
        (self.base, self.open, self.stall) = (0, 0, None);
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { hits: copy_of(&self.hits)?, later_covers: copy_of(&self.later_covers)?, ..*self })
    }

    pub fn memory_usage(&self) -> usize {
        self.hits.capacity() * size_of::<HeldHit>()
            + self.later_covers.capacity() * size_of::<Cover>()
    }
}
