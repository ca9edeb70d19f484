//! The stages between the scanner and the consumer, in their order: offsets, edges, exceptions.

use super::edge_filter::EdgeFilter;
use super::exception_filter::ExceptionFilter;
use super::{Consumer, Flow};
use crate::error::Result;
use crate::memory::{Boxed, boxed};
use crate::outputs::OutputId;
use crate::outputs::hit::Hit;
use crate::plan::Built;
use crate::rules::offset_map::PlaceMap;
use crate::rules::segment::Segment;

/// Of more held hits than this, a feed does not look at each.
const MANY_HELD: usize = 256;
/// Nor does it rule out more keys than this of one of them.
const MOST_RULED_OUT: usize = 64;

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
        if hits.is_empty() && self.exceptions.is_none() {
            return Ok(());
        }
        let Some(exceptions) = exception_filter(&mut self.exceptions, built)? else {
            return consumer.take(hits, segment);
        };
        let open = match segment.place(end) {
            place if segment.ends_at(place) => place,
            place => ExceptionFilter::reach_from(built, place),
        };
        let open = open.min(self.edges.horizon_of_exceptions(built));
        exceptions.admit(built, hits, open, segment, consumer)
    }

    /// A place before which no match starts that they hold.
    #[inline]
    pub fn rough_horizon(&self, built: &Built) -> isize {
        let held = self.exceptions.as_ref().and_then(|it| it.held.first_place());
        held.map_or(isize::MAX, |place| place - built.longest as isize)
            .min(self.edges.horizon(built))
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
        let (end, waiting) =
            (segment.place(scanned.len() as u32), self.edges.horizon_of_exceptions(built));
        let open = exceptions.first_open(built, segment, end, reach, waiting);
        exceptions.held.release(&built.outputs, open, segment, consumer)
    }

    /// The chain of each hit that they hold and the place where it ends, unless those are many.
    fn chains(&self) -> Option<impl Iterator<Item = (OutputId, isize)>> {
        let held = self.exceptions.as_ref().map(|it| it.held.chains());
        let are_few = held.as_ref().is_none_or(|held| held.len() <= MANY_HELD);
        are_few.then(|| held.into_iter().flatten().chain(self.edges.chains()))
    }

    /// After a pause, the first place where a match starts that they hold.
    pub fn horizon(&self, built: &Built) -> isize {
        let Some(chains) = self.chains() else { return self.rough_horizon(built) };
        let starts = chains.map(|(head, place)| place - built.outputs[head].len as isize);
        starts.min().unwrap_or(isize::MAX)
    }

    /// The same as an offset, without exceptions, and without the keys that may not start where they do
    /// or start before `floor`.
    pub fn first_start(&self, built: &Built, segment: &Segment, floor: u64) -> u64 {
        let Some(chains) = self.chains() else {
            return segment.horizon_at(self.rough_horizon(built));
        };
        let (outputs, tests) = (&built.outputs, built.rules.flags.start_tests());
        let starts = chains.filter_map(|(head, end)| {
            let place = |len: u32| end - len as isize;
            let head = outputs.skip_until(head, |len| segment.start_at(place(len)) >= floor);
            let counts = |id: OutputId, len: u32| {
                !built.condition(id.pattern()).is_exception()
                    && segment.may_start_at(place(len), tests)
            };
            let mut keys = outputs.chain(head).enumerate();
            keys.find(|&(ruled_out, (id, key))| ruled_out == MOST_RULED_OUT || counts(id, key.len))
                .map(|(_, (_, key))| place(key.len))
        });
        starts.min().map_or(u64::MAX, |place| segment.start_at(place))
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
        exceptions.held.release(&built.outputs, isize::MAX, segment, consumer)?;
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
