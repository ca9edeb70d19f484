//! Lets through the hits that pass the tests of edges and options, and holds back those that only
//! more of the text can decide.
//!
//! A pattern with offsets or flags of its own is a chain of one, so its start is tested here too.
//! The automaton's own tests of starts come later, one key of a chain at a time.

use super::offset_filter::within_offsets;
use super::report::in_order;
use super::{Consumer, Flow};
use crate::error::Result;
use crate::flags::Flags;
use crate::memory::TryGrow;
use crate::outputs::OutputId;
use crate::outputs::hit::Hit;
use crate::plan::Built;
use crate::rules::offset_map::OffsetMap;
use crate::rules::segment::Segment;
use std::cmp::Reverse;

/// The tests that the pattern of `output` adds to those of the end, unless it fails one of its
/// start. It ends at `place`.
#[inline]
fn own_tests(built: &Built, output: OutputId, place: isize, segment: &Segment) -> Option<Flags> {
    let flags = built.condition(output.pattern()).flags();
    let start = place - built.outputs[output].len as isize;
    segment.may_start_at(start, flags.start_tests()).then(|| flags.end_tests())
}

/// A hit that is undecided, or comes after one that is.
#[derive(Clone, Copy, Default)]
struct Waiting {
    output: OutputId,
    undecided: Flags,
    /// Of its end, in the current segment.
    place: isize,
    /// The offsets of its longest key.
    start: u64,
    end: u64,
}

#[derive(Default)]
pub struct EdgeFilter {
    /// In order of their ends, which lie within a character or two of the text's.
    waiting: Vec<Waiting>,
}

impl EdgeFilter {
    /// Hands over those of `hits` that are sure to count.
    #[inline]
    pub fn admit(
        &mut self,
        built: &Built,
        hits: &mut [Hit],
        segment: &Segment,
        consumer: &mut impl Consumer,
    ) -> Flow {
        let hits = within_offsets(built, hits, segment);
        let (tests, has_own) = (built.rules.flags.end_tests(), built.pattern_flags.tests_edges());
        let untested = if tests.is_empty() && !has_own { hits.len() } else { 0 };
        let mut kept = untested;
        for index in untested..hits.len() {
            let hit = hits[index];
            let own = match has_own {
                true => own_tests(built, hit.output, segment.place(hit.end), segment),
                false => Some(Flags::NONE),
            };
            let verdict = own.and_then(|own| segment.test_end(hit.end, tests | own));
            if verdict.is_none_or(Flags::is_empty) && self.waiting.is_empty() {
                hits[kept] = hit;
                kept += usize::from(verdict.is_some());
            } else if let Some(undecided) = verdict {
                // Hits with one end come in no order, so those that passed may belong after this.
                while let Some(&tied) = hits[..kept].last().filter(|last| last.end == hit.end) {
                    self.hold(built, tied, Flags::NONE, segment)?;
                    kept -= 1;
                }
                self.hold(built, hit, undecided, segment)?;
            }
        }
        if kept == 0 { Ok(()) } else { consumer.take(&mut hits[..kept], segment) }
    }

    #[cold]
    fn hold(&mut self, built: &Built, hit: Hit, undecided: Flags, segment: &Segment) -> Result<()> {
        self.waiting.try_push(Waiting {
            output: hit.output,
            undecided,
            place: segment.place(hit.end),
            start: segment.start(hit.end, built.outputs[hit.output].len),
            end: segment.end(hit.end),
        })
    }

    /// Hands over the waiting hits that `segment` decides.
    #[inline]
    pub fn release(
        &mut self,
        built: &Built,
        segment: &Segment,
        consumer: &mut impl Consumer,
    ) -> Flow {
        if self.waiting.is_empty() {
            return Ok(());
        }
        self.waiting.retain_mut(|hit| {
            // Its first character may have been cut short until now.
            let may_start = own_tests(built, hit.output, hit.place, segment).is_some();
            let verdict = segment.test_end_again(hit.end, hit.undecided).filter(|_| may_start);
            verdict.map(|left| hit.undecided = left).is_some()
        });
        let (mut hits, mut released) = (Vec::new(), 0);
        for group in self.waiting.chunk_by(|a, b| a.place == b.place) {
            if group.iter().any(|hit| !hit.undecided.is_empty()) {
                break;
            }
            hits.clear();
            group.iter().try_for_each(|hit| hits.try_push(Hit { end: 0, output: hit.output }))?;
            consumer
                .take(&mut hits, &Earlier { segment, place: group[0].place, end: group[0].end })?;
            released += group.len();
        }
        self.waiting.drain(..released);
        Ok(())
    }

    /// Reports the matches that end with the first undecided one, and come before it in the order.
    pub fn report_sooner(
        &mut self,
        built: &Built,
        segment: &Segment,
        consumer: &mut impl Consumer,
    ) -> Flow {
        let (Some(&first), Some(sink)) = (self.waiting.first(), consumer.sink_of_every_match())
        else {
            return Ok(());
        };
        let outputs = &built.outputs;
        let rank = |id: OutputId| (Reverse(outputs[id].len), id.pattern());
        let tied = self.waiting.partition_point(|hit| hit.place == first.place);
        let undecided = self.waiting[..tied].iter().filter(|hit| !hit.undecided.is_empty());
        let Some(bar) = undecided.map(|hit| rank(hit.output)).min() else { return Ok(()) };

        let mut sooner = Vec::new();
        for hit in self.waiting[..tied].iter_mut().filter(|hit| rank(hit.output) < bar) {
            sooner.try_push(Hit { end: 0, output: hit.output })?;
            while hit.output.is_some() && rank(hit.output) < bar {
                hit.output = outputs[hit.output].next;
            }
        }
        self.waiting.retain(|hit| hit.output.is_some());
        let map = Earlier { segment, place: first.place, end: first.end };
        in_order(outputs, &mut sooner, |end, id, output| {
            if rank(id) < bar && map.allows_start(end, output.len) {
                sink(&[output.found(id, map.start(end, output.len), first.end)])?;
            }
            Ok(rank(id) < bar)
        })
    }

    /// The earliest offset at which a match that is held back starts.
    #[inline]
    pub fn horizon(&self) -> u64 {
        self.waiting.iter().map(|hit| hit.start).min().unwrap_or(u64::MAX)
    }

    /// Moves on to a segment that begins `places` later.
    pub fn advance(&mut self, places: usize) {
        self.waiting.iter_mut().for_each(|hit| hit.place -= places as isize);
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn clear(&mut self) {
        self.waiting.clear();
    }

    pub fn try_clone(&self) -> Result<Self> {
        let mut waiting = Vec::new();
        waiting.try_extend(&self.waiting)?;
        Ok(Self { waiting })
    }

    pub fn memory_usage(&self) -> usize {
        self.waiting.capacity() * size_of::<Waiting>()
    }
}

/// The offset map of hits that waited, and all end at one place.
struct Earlier<'a> {
    segment: &'a Segment<'a>,
    place: isize,
    end: u64,
}

impl OffsetMap for Earlier<'_> {
    fn end(&self, _: u32) -> u64 {
        self.end
    }

    fn start(&self, _: u32, len: u32) -> u64 {
        self.segment.start_at(self.place - len as isize)
    }

    fn allows_start(&self, _: u32, len: u32) -> bool {
        self.segment.allows_start_at(self.place - len as isize)
    }
}
