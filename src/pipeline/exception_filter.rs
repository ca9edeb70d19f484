//! Drops the exceptions' own hits, and every key that lies wholly within one of them.
//!
//! Hits come in order of their ends, so an exception may come after the match that it covers. A hit
//! is therefore held while an exception could have begun at or before the start of one of its keys.
//! Take `rat` with the exception `pirate`, in a text that comes as `pirat` and `e rat`:
//!
//! ```text
//! pirat   `rat` 2-5 is a hit. `pirat` begins an exception, which is open from 0: the hit is held.
//! e rat   `pirate` 0-6 becomes a cover, and the held hit lies within it. `rat` 7-10 lies within no
//!         cover, and no exception is open, so it goes on at once.
//! ```
//!
//! The keys of a chain share their end, so those that are covered are the short ones. The consumer
//! gets such a chain with a map that tells where to stop. Chains are never walked here, which keeps
//! the time linear.
//!
//! Places count from the start of the text here, so that those of held hits need no updating.

use super::recent::Recent;
use super::{Consumer, Flow};
use crate::error::{Error, Result};
use crate::outputs::hit::Hit;
use crate::outputs::{OutputId, Outputs, has};
use crate::plan::Built;
use crate::rules::earlier_starts::copy_of;
use crate::rules::exception_keys::LONGEST_BEGINNING;
use crate::rules::offset_map::{OffsetMap, PlaceMap};
use crate::rules::segment::{Segment, Waited};
use smallvec::SmallVec;
use std::collections::VecDeque;

/// The places of a match of an exception.
#[derive(Clone, Copy)]
struct Cover {
    start: i64,
    end: i64,
}

/// A hit that an exception could still cover, or that comes after one.
#[derive(Clone, Copy)]
struct Held {
    output: OutputId,
    /// Of its end.
    place: i64,
    end: u64,
}

#[derive(Default)]
pub struct ExceptionFilter {
    /// The places of the earlier segments.
    base: i64,
    /// Their starts rise and so do their ends, since one that lies within another is dropped.
    covers: VecDeque<Cover>,
    held: VecDeque<Held>,
    /// Every exception that starts before this place has been found.
    open_from: i64,
    recent: Recent,
}

/// The length of the longest key of an exception.
#[inline]
fn longest(built: &Built) -> usize {
    let each = built.layers.iter().flat_map(|layer| &layer.exceptions);
    each.fold(1, |longest, keys| keys.longest.max(longest))
}

#[inline]
pub fn is_exception(built: &Built, output: OutputId) -> bool {
    built.condition(output.pattern()).is_exception()
}

/// The length of the longest key that ends at `place`, and starts no sooner than `start`.
#[inline]
fn room(start: i64, place: i64) -> u32 {
    place.saturating_sub(start).clamp(0, u32::MAX.into()) as u32
}

impl ExceptionFilter {
    /// The first place where an exception could start, if it ends past `place`.
    #[inline]
    pub fn reach_from(built: &Built, place: isize) -> isize {
        place + 1 - longest(built) as isize
    }

    /// Learns that every exception which starts before `place` is among the hits so far, or the next.
    #[inline]
    pub fn close_until(&mut self, place: isize) {
        self.open_from = self.open_from.max(self.base.saturating_add(place as i64));
    }

    /// Hands over those of `hits`, and of the held ones, that no exception covers or still could.
    pub fn admit(
        &mut self,
        built: &Built,
        hits: &mut [Hit],
        segment: &Segment,
        consumer: &mut impl Consumer,
    ) -> Flow {
        let hits = self.take_out_exceptions(built, hits, segment)?;
        self.release(&built.outputs, segment, consumer)?;
        let is_decided = |hit: &Hit| self.place(segment, hit) <= self.open_from;
        let decided = if self.held.is_empty() { hits.partition_point(is_decided) } else { 0 };
        let (decided, others) = hits.split_at_mut(decided);
        self.pass_on(&built.outputs, decided, segment, consumer)?;
        self.hold_ordinary(others, segment)?;
        self.drop_covers_before(self.held.front().map_or(i64::MAX, |first| first.place));
        Ok(())
    }

    /// Takes `hits` and decides nothing yet.
    pub fn hold(&mut self, built: &Built, hits: &mut [Hit], map: &impl PlaceMap) -> Result<()> {
        let hits = self.take_out_exceptions(built, hits, map)?;
        self.hold_ordinary(hits, map)
    }

    #[inline]
    fn place(&self, map: &impl PlaceMap, hit: &Hit) -> i64 {
        self.base + map.place(hit.end) as i64
    }

    /// Turns the exceptions among `hits` into covers, and returns the others.
    #[inline]
    fn take_out_exceptions<'a>(
        &mut self,
        built: &Built,
        hits: &'a mut [Hit],
        map: &impl PlaceMap,
    ) -> Result<&'a mut [Hit]> {
        let oldest = &built.layers[0];
        let in_oldest = oldest.exceptions.as_ref().map_or(&[][..], |keys| &keys.numbers);
        let count = oldest.patterns.len() as u32;
        let is_exception = |id: OutputId| match id.pattern() {
            pattern if pattern < count => has(in_oldest, pattern),
            _ => is_exception(built, id),
        };
        let mut kept = 0;
        for index in 0..hits.len() {
            let hit = hits[index];
            if !is_exception(hit.output) {
                hits[kept] = hit;
                kept += 1;
            } else if let Some((_, key)) = map.allowed(&built.outputs, hit.end, hit.output).next() {
                let end = self.place(map, &hit);
                self.add_cover(Cover { start: end - i64::from(key.len), end })?;
            }
        }
        Ok(&mut hits[..kept])
    }

    #[inline]
    fn add_cover(&mut self, cover: Cover) -> Result<()> {
        while self.covers.back().is_some_and(|last| last.start >= cover.start) {
            self.covers.pop_back();
        }
        if self.covers.back().is_none_or(|last| last.end < cover.end) {
            self.covers.try_reserve(1)?;
            self.covers.push_back(cover);
        }
        Ok(())
    }

    #[inline]
    fn drop_covers_before(&mut self, place: i64) {
        while self.covers.front().is_some_and(|first| first.end < place) {
            self.covers.pop_front();
        }
    }

    /// The length up to which the keys that end at `place` are covered. The places must rise.
    #[inline]
    fn covered_at(&mut self, place: i64) -> u32 {
        self.drop_covers_before(place);
        self.covers.front().map_or(0, |first| room(first.start, place))
    }

    fn hold_ordinary(&mut self, hits: &[Hit], map: &impl PlaceMap) -> Result<()> {
        self.held.try_reserve(hits.len())?;
        for hit in hits {
            let (place, end) = (self.place(map, hit), map.end(hit.end));
            self.held.push_back(Held { output: hit.output, place, end });
        }
        Ok(())
    }

    /// Hands over what no cover has of `hits`, which no later exception can reach.
    #[inline]
    fn pass_on(
        &mut self,
        outputs: &Outputs,
        hits: &mut [Hit],
        map: &impl PlaceMap,
        consumer: &mut impl Consumer,
    ) -> Flow {
        // Whole chains gather before `kept`, so that the consumer gets many at once.
        let (mut kept, mut next) = (0, 0);
        while let Some(&hit) = hits.get(next) {
            let covered = self.covered_at(self.place(map, &hit));
            if covered == 0 {
                let clear_until = self.covers.front().map_or(i64::MAX, |first| first.start);
                let last_end = clear_until
                    .saturating_sub(self.place(map, &hit))
                    .saturating_add(hit.end.into());
                while let Some(&clear) = hits.get(next).filter(|it| i64::from(it.end) <= last_end) {
                    hits[kept] = clear;
                    (kept, next) = (kept + 1, next + 1);
                }
                continue;
            }
            let (first, mut is_cut) = (kept, false);
            while let Some(&tied) = hits.get(next).filter(|tied| tied.end == hit.end) {
                let rest = outputs.skip_until(tied.output, |len| len <= covered);
                is_cut |= rest.is_some() && rest != tied.output;
                hits[kept] = tied;
                (kept, next) = (kept + usize::from(rest != tied.output), next + 1);
            }
            if is_cut {
                give(&mut hits[..first], map, consumer)?;
                give(&mut hits[first..kept], &Cut { map, covered }, consumer)?;
                kept = 0;
            }
        }
        give(&mut hits[..kept], map, consumer)
    }

    /// Hands over the held keys that are decided, up to the first that is not.
    pub fn release(
        &mut self,
        outputs: &Outputs,
        segment: &Segment,
        consumer: &mut impl Consumer,
    ) -> Flow {
        while let Some(&Held { place, end, .. }) = self.held.front() {
            let map = &Waited { segment, place: (place - self.base) as isize, end };
            let covered = self.covered_at(place);
            let doubtful = room(self.open_from, place).max(covered);
            let (mut sure, mut tied, mut waits) = (SmallVec::<[Hit; 8]>::new(), 0, false);
            for held in self.held.iter_mut().take_while(|held| held.place == place) {
                let rest = outputs.skip_until(held.output, |len| len <= doubtful);
                if rest != held.output {
                    sure.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
                    sure.push(Hit { end: 0, output: held.output });
                }
                waits |= Cut { map, covered }.allowed(outputs, 0, rest).next().is_some();
                (held.output, tied) = (rest, tied + 1);
            }
            give(&mut sure, &Cut { map, covered: doubtful }, consumer)?;
            if waits {
                break;
            }
            self.held.drain(..tied);
        }
        Ok(())
    }

    /// A place before which no held key starts, without a look at each.
    #[inline]
    pub fn rough_horizon(&self, built: &Built) -> isize {
        let first = self.held.front().map(|first| (first.place - self.base) as isize);
        first.map_or(isize::MAX, |place| place - built.longest as isize)
    }

    /// The same, and the very place unless many are held.
    pub fn horizon(&self, built: &Built) -> isize {
        if self.held.len() > LONGEST_BEGINNING {
            return self.rough_horizon(built);
        }
        let held = self.held.iter().filter(|held| held.output.is_some());
        let starts = held.map(|held| held.place - i64::from(built.outputs[held.output].len));
        starts.min().map_or(isize::MAX, |start| (start - self.base) as isize)
    }

    /// Takes note of the bytes that were `scanned` of a segment.
    pub fn remember(&mut self, built: &Built, scanned: &[u8]) -> Result<()> {
        self.recent.add(scanned, LONGEST_BEGINNING.min(longest(built) - 1))
    }

    /// The first place where an exception has begun and could go on past the place `end`, as far as
    /// that matters to a held hit. No key at all has begun more than `reach` bytes back.
    pub fn first_open(&self, built: &Built, segment: &Segment, end: isize, reach: usize) -> isize {
        let known = (self.open_from - self.base) as isize;
        let first = known.max(end - reach as isize).max(Self::reach_from(built, end));
        let Some(last) = self.held.back().filter(|_| end - first <= self.recent.len() as isize)
        else {
            return first;
        };
        let last = (last.place - self.base) as isize;
        let is_open = |&start: &isize| {
            let begun = &self.recent[self.recent.len() - (end - start) as usize..];
            segment.may_start_at(start, built.rules.flags.start_tests())
                && has_begun(built, begun, segment, start)
        };
        (first..last).find(is_open).unwrap_or(last.max(first))
    }

    /// Moves on to a segment that begins `places` later, and gives back the room of a crowded one.
    pub fn advance(&mut self, places: usize) -> Result<()> {
        const SPARE: usize = 4;
        self.base += places as i64;
        if self.held.capacity() + self.covers.capacity()
            > 4 * (self.held.len() + self.covers.len() + SPARE)
        {
            *self = self.try_clone()?;
        }
        Ok(())
    }

    pub fn restart(&mut self) {
        self.covers.clear();
        self.held.clear();
        self.recent.clear();
        (self.base, self.open_from) = (0, 0);
    }

    pub fn try_clone(&self) -> Result<Self> {
        let (covers, held) = (copy_of(&self.covers)?, copy_of(&self.held)?);
        Ok(Self { covers, held, recent: self.recent.try_clone()?, ..*self })
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<(Self, usize)>()
            + self.covers.capacity() * size_of::<Cover>()
            + self.held.capacity() * size_of::<Held>()
            + self.recent.memory_usage()
    }
}

/// Whether the bytes from the place `start` on are the beginning of an exception that may lie there.
fn has_begun(built: &Built, begun: &[u8], segment: &Segment, start: isize) -> bool {
    let (offset, now) = (segment.horizon_at(start), segment.horizon_at(isize::MAX));
    let may_lie_there = |pattern: u32| {
        let (id, condition) = (OutputId::of(pattern), built.condition(pattern));
        let least_end = match built.rules.normalizes() {
            true => now + 1,
            false => offset + u64::from(built.outputs[id].len),
        };
        !built.outputs.is_removed(id)
            && condition.min_start <= offset
            && least_end <= condition.max_end
            && segment.may_start_at(start, condition.flags().start_tests())
    };
    built.layers.iter().any(|layer| {
        let Some(keys) = &layer.exceptions else { return false };
        keys.going_on_from(begun, &layer.patterns).any(|number| may_lie_there(layer.first + number))
    })
}

#[inline]
fn give(hits: &mut [Hit], map: &impl OffsetMap, consumer: &mut impl Consumer) -> Flow {
    if hits.is_empty() { Ok(()) } else { consumer.take(hits, map) }
}

/// A map under which the keys up to `covered` bytes long do not count.
struct Cut<'a, M> {
    map: &'a M,
    covered: u32,
}

impl<M: OffsetMap> OffsetMap for Cut<'_, M> {
    fn end(&self, end: u32) -> u64 {
        self.map.end(end)
    }

    fn start(&self, end: u32, len: u32) -> u64 {
        self.map.start(end, len)
    }

    fn allows_start(&self, end: u32, len: u32) -> bool {
        len > self.covered && self.map.allows_start(end, len)
    }

    fn covered(&self) -> u32 {
        self.covered
    }
}
