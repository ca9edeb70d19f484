//! The stages between the scanner and the consumer, in their order: offsets, edges, exceptions.

use super::edge_filter::EdgeFilter;
use super::exception_filter::ExceptionFilter;
use super::{Consumer, Flow};
use crate::error::Result;
use crate::memory::{Boxed, boxed};
use crate::outputs::hit::Hit;
use crate::plan::Built;
use crate::rules::offset_map::PlaceMap;
use crate::rules::segment::Segment;

#[derive(Default)]
pub struct Filters {
    edges: EdgeFilter,
    /// Made when it is first needed, so a set with no exceptions has none.
    exceptions: Option<Boxed<ExceptionFilter>>,
}

/// The filter in `slot`, if `built` has exceptions.
#[inline]
fn exception_filter<'a>(
    slot: &'a mut Option<Boxed<ExceptionFilter>>,
    built: &Built,
) -> Result<Option<&'a mut ExceptionFilter>> {
    if built.has_exceptions() && slot.is_none() {
        *slot = Some(boxed(ExceptionFilter::default())?);
    }
    Ok(slot.as_deref_mut())
}

impl Filters {
    /// Goes on with the hits of earlier segments whose edges `segment` decides.
    #[inline]
    pub fn resume(
        &mut self,
        built: &Built,
        segment: &Segment,
        consumer: &mut impl Consumer,
    ) -> Flow {
        self.edges.release(built, segment, |hits, map| match &mut self.exceptions {
            Some(exceptions) => Ok(exceptions.hold(built, hits, map)?),
            None => consumer.take(hits, map),
        })
    }

    /// Hands over those of `hits` that are sure to count. They are all the hits up to `end`.
    #[inline]
    pub fn admit(
        &mut self,
        built: &Built,
        hits: &mut [Hit],
        end: u32,
        segment: &Segment,
        consumer: &mut impl Consumer,
    ) -> Flow {
        let hits = self.edges.admit(built, hits, segment)?;
        match exception_filter(&mut self.exceptions, built)? {
            Some(exceptions) => {
                let unseen = ExceptionFilter::reach_from(built, segment.place(end));
                exceptions.close_until(unseen.min(self.edges.horizon_of_exceptions(built)));
                exceptions.admit(built, hits, segment, consumer)
            }
            None if hits.is_empty() => Ok(()),
            None => consumer.take(hits, segment),
        }
    }

    /// A place before which no match starts that they hold.
    #[inline]
    pub fn rough_horizon(&self, built: &Built) -> isize {
        let held = self.exceptions.as_ref().map_or(isize::MAX, |it| it.rough_horizon(built));
        held.min(self.edges.horizon(built))
    }

    /// Hands over all that is decided once the bytes of `segment` are `scanned`, given that no key has
    /// begun more than `reach` bytes back.
    pub fn pause(
        &mut self,
        built: &Built,
        segment: &Segment,
        scanned: &[u8],
        reach: usize,
        consumer: &mut impl Consumer,
    ) -> Flow {
        let Some(exceptions) = exception_filter(&mut self.exceptions, built)? else {
            if let Some(sink) = consumer.sink_of_every_match() {
                self.edges.report_sooner(built, segment, sink)?;
            }
            return Ok(());
        };
        exceptions.remember(built, scanned)?;
        let open =
            exceptions.first_open(built, segment, segment.place(scanned.len() as u32), reach);
        exceptions.close_until(open.min(self.edges.horizon_of_exceptions(built)));
        exceptions.admit(built, &mut [], segment, consumer)
    }

    /// After a pause, the first place where a match starts that they hold.
    pub fn horizon(&self, built: &Built) -> isize {
        let held = self.exceptions.as_ref().map_or(isize::MAX, |it| it.horizon(built));
        held.min(self.edges.horizon(built))
    }

    /// The same as an offset, without the keys that may not start where they do, or start before `floor`.
    pub fn first_start(&self, built: &Built, segment: &Segment, floor: u64) -> u64 {
        let held =
            self.exceptions.as_ref().map(|it| it.horizon(built)).filter(|&it| it < isize::MAX);
        let waiting = self.edges.first_start(built, segment, floor);
        held.map_or(waiting, |place| waiting.min(segment.horizon_at(place)))
    }

    /// Hands over all that is left when the text ends with `segment`, and gets ready for a new text.
    #[inline]
    pub fn finish(
        &mut self,
        built: &Built,
        segment: &Segment,
        consumer: &mut impl Consumer,
    ) -> Flow {
        let Some(exceptions) = &mut self.exceptions else { return Ok(()) };
        exceptions.close_until(isize::MAX);
        exceptions.release(&built.outputs, segment, consumer)?;
        exceptions.restart();
        Ok(())
    }

    /// Moves on to a segment that begins `places` later.
    pub fn advance(&mut self, places: usize) -> Result<()> {
        self.edges.advance(places);
        self.exceptions.as_mut().map_or(Ok(()), |exceptions| exceptions.advance(places))
    }

    pub fn restart(&mut self) {
        self.edges.clear();
        self.exceptions.iter_mut().for_each(|exceptions| exceptions.restart());
    }

    pub fn try_clone(&self) -> Result<Self> {
        let exceptions = self.exceptions.as_ref().map(|it| boxed(it.try_clone()?)).transpose()?;
        Ok(Self { edges: self.edges.try_clone()?, exceptions })
    }

    pub fn memory_usage(&self) -> usize {
        self.edges.memory_usage() + self.exceptions.as_ref().map_or(0, |it| it.memory_usage())
    }
}
