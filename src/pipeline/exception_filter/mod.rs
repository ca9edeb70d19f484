//! Drops every key that lies wholly within an exception, and so the exceptions too.
//!
//! Hits come in order of their ends, so an exception may come after the match that it covers. A hit
//! is therefore held while an exception could have begun at or before the start of one of its keys.
//! Take `rat` with the exception `pirate`, in a text that comes as `pirat` and `e rat`:
//!
//! ```text
//! pirat   `rat` 2-5 is a hit. `pirat` begins an exception, which is open from 0: the hit is held.
//! e rat   `pirate` 0-6 covers itself and the held hit. Nothing covers `rat` 7-10, and no exception
//!         is open, so it goes on at once.
//! ```
//!
//! `covers` works out what the exceptions of one block cover, and `held` keeps the hits that wait.

mod covers;
mod held;

pub use covers::first_exception;

use super::recent::Recent;
use super::text_end::TextEnd;
use super::{Consumer, Flow};
use crate::error::Result;
use crate::outputs::hit::Hit;
use crate::plan::Built;
use crate::rules::beginnings::LONGEST_BEGINNING;
use crate::rules::offset_map::PlaceMap;
use crate::rules::segment::Segment;
use covers::Covers;
pub use held::Held;

#[derive(Default)]
pub struct ExceptionFilter {
    covers: Covers,
    pub held: Held,
    recent: Recent,
}

/// The length of the longest key of an exception.
#[inline]
fn longest(built: &Built) -> usize {
    let each = built.layers.iter().flat_map(|layer| &layer.exceptions);
    each.fold(1, |longest, exceptions| exceptions.beginnings.longest.max(longest))
}

impl ExceptionFilter {
    /// The first place where an exception could start, if it ends past `place`.
    #[inline]
    pub fn reach_from(built: &Built, place: isize) -> isize {
        place + 1 - longest(built) as isize
    }

    /// Hands over those of `hits`, and of the held ones, that no exception covers or still could.
    /// Every exception that starts before the place `open` is among the hits so far, or these.
    pub fn admit(
        &mut self,
        built: &Built,
        hits: &mut [Hit],
        open: isize,
        segment: &Segment,
        consumer: &mut impl Consumer,
    ) -> Flow {
        let hits = self.uncovered(built, hits, segment)?;
        self.held.release(&built.outputs, open, segment, consumer)?;
        let open = if self.held.is_empty() { self.held.open() } else { isize::MIN };
        let (decided, others) =
            hits.split_at_mut(hits.partition_point(|hit| segment.place(hit.end) <= open));
        match segment.as_plain() {
            Some(plain) => self.covers.give(decided, &plain, consumer)?,
            None => self.covers.give(decided, segment, consumer)?,
        }
        Ok(self.held.add(others, &self.covers, segment)?)
    }

    /// Takes `hits` and decides nothing yet.
    pub fn hold(&mut self, built: &Built, hits: &mut [Hit], map: &impl PlaceMap) -> Result<()> {
        let hits = self.uncovered(built, hits, map)?;
        self.held.add(hits, &self.covers, map)
    }

    /// Applies the exceptions among `hits`, and returns the hits of which something may be left.
    #[inline]
    fn uncovered<'a>(
        &mut self,
        built: &Built,
        hits: &'a mut [Hit],
        map: &impl PlaceMap,
    ) -> Result<&'a mut [Hit]> {
        let Some(&Hit { end, .. }) = hits.first() else { return Ok(hits) };
        let hits = self.covers.measure(built, hits, map)?;
        self.held.cover_from(map.place(end) - self.covers.at(end) as isize)?;
        Ok(hits)
    }

    /// Takes note of the bytes that were `scanned` of a segment.
    pub fn remember(&mut self, built: &Built, scanned: &[u8]) -> Result<()> {
        self.recent.add(scanned, LONGEST_BEGINNING.min(longest(built) - 1))
    }

    /// The first place where an exception has begun and could go on past the place `end`, as far as
    /// that matters to a held hit. No key at all has begun more than `reach` bytes back. It is no
    /// later than `waiting`, the first start of an exception whose edges are undecided.
    pub fn first_open(
        &self,
        built: &Built,
        segment: &Segment,
        end: isize,
        reach: usize,
        waiting: isize,
    ) -> isize {
        let first = self.held.open().max(end - reach as isize).max(Self::reach_from(built, end));
        if first >= waiting {
            return waiting;
        }
        let is_remembered = end - first <= self.recent.len() as isize;
        let Some(last) = self.held.last_place().filter(|_| is_remembered) else { return first };
        let last = last.min(waiting);
        let is_open = |&start: &isize| {
            let text_end = TextEnd {
                bytes: &self.recent[self.recent.len() - (end - start) as usize..],
                may_be_whole: false,
                offsets: segment.horizon_at(start)..segment.horizon_at(isize::MAX),
                may_start: |tests| segment.may_start_at(start, tests),
            };
            built.layers.iter().any(|layer| {
                let exceptions = layer.exceptions.as_ref();
                exceptions.is_some_and(|it| text_end.is_one_of(&it.beginnings, layer, built))
            })
        };
        (first..last).find(is_open).unwrap_or(last.max(first))
    }

    /// Moves on to a segment that begins `places` later. A stream keeps no work space.
    pub fn advance(&mut self, places: usize) -> Result<()> {
        self.covers = Covers::default();
        self.held.advance(places)
    }

    pub fn restart(&mut self) {
        self.held.restart();
        self.recent.clear();
    }

    pub fn try_clone(&self) -> Result<Self> {
        let (held, recent) = (self.held.try_clone()?, self.recent.try_clone()?);
        Ok(Self { covers: Covers::default(), held, recent })
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<(Self, usize)>()
            + self.covers.memory_usage()
            + self.held.memory_usage()
            + self.recent.memory_usage()
    }
}
