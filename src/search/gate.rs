//! Lets through the hits whose ends pass the rules' tests, and holds back those that only more of
//! the text can decide. Starts are tested later, one key of a chain at a time.

use super::{Consumer, Flow};
use crate::automaton::built::Built;
use crate::error::Result;
use crate::flags::Flags;
use crate::hit::Hit;
use crate::memory::TryGrow;
use crate::outputs::OutputId;
use crate::rules::frame::Frame;
use crate::rules::segment::Segment;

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
pub(super) struct Gate {
    /// In order of their ends, which lie within a character or two of the text's.
    waiting: Vec<Waiting>,
}

impl Gate {
    /// Hands over those of `hits` that are sure to count.
    #[inline]
    pub fn admit(
        &mut self,
        built: &Built,
        hits: &mut [Hit],
        segment: &Segment,
        consumer: &mut impl Consumer,
    ) -> Flow {
        let tests = built.rules.flags.end_tests();
        let untested = if tests.is_empty() { hits.len() } else { 0 };
        let mut kept = untested;
        for index in untested..hits.len() {
            let hit = hits[index];
            let verdict = segment.test_end(hit.end, tests);
            if verdict.is_none_or(Flags::is_empty) && self.waiting.is_empty() {
                hits[kept] = hit;
                kept += usize::from(verdict.is_some());
            } else if let Some(undecided) = verdict {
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
    pub fn release(&mut self, segment: &Segment, consumer: &mut impl Consumer) -> Flow {
        if self.waiting.is_empty() {
            return Ok(());
        }
        self.waiting.retain_mut(|hit| {
            segment
                .test_end_again(hit.end, hit.undecided)
                .map(|left| hit.undecided = left)
                .is_some()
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

/// The frame of hits that waited, and all end at one place.
struct Earlier<'a> {
    segment: &'a Segment<'a>,
    place: isize,
    end: u64,
}

impl Frame for Earlier<'_> {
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
