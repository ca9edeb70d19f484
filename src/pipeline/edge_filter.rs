//! Lets through the hits that pass the tests of edges and offsets, and holds back those that only
//! more of the text can decide.
//!
//! A pattern with offsets or edge flags of its own is a chain of one, so its start is tested here too.
//! The automaton's own tests of starts come later, one key of a chain at a time.

use super::exception_filter::first_exception;
use super::offset_filter::within_offsets;
use super::report::in_order;
use super::{Flow, Sink};
use crate::error::Result;
use crate::flags::Flags;
use crate::memory::TryGrow;
use crate::outputs::OutputId;
use crate::outputs::hit::Hit;
use crate::plan::Built;
use crate::rules::offset_map::{OffsetMap, PlaceMap};
use crate::rules::segment::{Segment, Waited};
use std::cmp::Reverse;

/// The tests that the pattern of `output` adds to those of the end, unless it fails one of its
/// start. It ends at `place`.
#[inline]
fn own_tests(built: &Built, output: OutputId, place: isize, segment: &Segment) -> Option<Flags> {
    let flags = built.condition(output.pattern()).flags();
    let start = place - built.outputs[output].len as isize;
    segment.may_start_at(start, flags.start_tests()).then(|| flags.end_tests())
}

/// What the tests have made of a hit so far.
#[derive(Clone, Copy, Default)]
struct Verdict {
    /// The rest of its chain from the first key that has failed no test.
    passing: OutputId,
    undecided: Flags,
}

impl Verdict {
    /// `undecided` is none if the hit has failed.
    #[inline]
    fn new(output: OutputId, undecided: Option<Flags>) -> Self {
        undecided.map_or(Self::default(), |undecided| Self { passing: output, undecided })
    }

    /// Makes the one test of an end that some keys of a chain may pass and others not. Those with two
    /// colons are the long ones: they have the `second_colon` before the end.
    #[cold]
    fn with_address(self, built: &Built, hit: &Waited, second_colon: Option<u64>) -> Self {
        let start = hit.start(0, built.outputs[self.passing].len);
        let undecided = self.undecided.without(Flags::WHOLE_ADDRESS);
        let Some(colon) = second_colon.filter(|&colon| colon >= start) else {
            return Self { undecided, ..self };
        };
        match hit.segment.ends_address(hit.end) {
            None => self,
            Some(true) => Self { undecided, ..self },
            Some(false) => {
                let rest = built.outputs.skip_until(self.passing, |len| hit.start(0, len) > colon);
                Self::new(rest, rest.is_some().then_some(undecided))
            }
        }
    }
}

/// A hit that is undecided, or comes after one that is.
#[derive(Clone, Copy, Default)]
struct Waiting {
    output: OutputId,
    verdict: Verdict,
    /// Whether it ends in a run of white space that may go on, which would undo the verdict.
    is_in_run: bool,
    /// Of its end, in the current segment.
    place: isize,
    end: u64,
}

impl Waiting {
    fn is_undecided(&self) -> bool {
        self.is_in_run || !self.verdict.undecided.is_empty()
    }

    fn may_count(&self) -> bool {
        self.is_in_run || self.verdict.passing.is_some()
    }

    fn map<'a>(&self, segment: &'a Segment) -> Waited<'a> {
        Waited { segment, place: self.place, end: self.end }
    }

    fn start(&self, built: &Built) -> isize {
        self.place - built.outputs[self.output].len as isize
    }

    /// Goes on with its tests in the next `segment`.
    fn test_again(&mut self, built: &Built, segment: &Segment) {
        // Its first character may have been cut short until now.
        let mut own = own_tests(built, self.output, self.place, segment);
        if self.is_in_run {
            if let Some(end) = segment.longer_run() {
                own = own.filter(|_| end <= built.condition(self.output.pattern()).max_end);
                let tests = own.map(|own| own | built.rules.flags.end_tests());
                (self.end, self.verdict) = (end, Verdict::new(self.output, tests));
            }
            own = own.filter(|_| segment.is_between_units(0));
            self.is_in_run = own.is_some() && segment.open_run == Some(self.place);
        }
        let Verdict { passing, undecided } = self.verdict;
        self.verdict =
            Verdict::new(passing, own.and_then(|_| segment.test_end_again(self.end, undecided)));
        if self.verdict.undecided.contains(Flags::WHOLE_ADDRESS) {
            let colon = segment.second_colon_before(self.end);
            self.verdict = self.verdict.with_address(built, &self.map(segment), colon);
        }
    }
}

#[derive(Default)]
pub struct EdgeFilter {
    /// In order of their ends, which lie within a character or two of the text's.
    waiting: Vec<Waiting>,
}

impl EdgeFilter {
    /// Returns those of `hits` that are sure to pass.
    #[inline]
    pub fn admit<'a>(
        &mut self,
        built: &Built,
        hits: &'a mut [Hit],
        segment: &Segment,
    ) -> Result<&'a mut [Hit]> {
        let hits = within_offsets(built, hits, segment);
        let (tests, has_own) = (built.rules.flags.end_tests(), built.pattern_flags.tests_edges());
        let is_in_run = |hit: &Hit| segment.open_run == Some(segment.place(hit.end));
        let untested = match tests.is_empty() && !has_own {
            true => hits.len() - hits.iter().rev().take_while(|hit| is_in_run(hit)).count(),
            false => 0,
        };
        let mut kept = untested;
        // Many hits may end together, and the colon may lie far back. No hit ends at 0.
        let (mut last_end, mut colon) = (0, None);
        for index in untested..hits.len() {
            let (hit, place) = (hits[index], segment.place(hits[index].end));
            let own = match has_own {
                true => own_tests(built, hit.output, place, segment),
                false => Some(Flags::NONE),
            };
            let undecided = own.and_then(|own| segment.test_end(hit.end, tests | own));
            let mut verdict = Verdict::new(hit.output, undecided);
            if verdict.undecided.contains(Flags::WHOLE_ADDRESS) {
                let end = segment.end(hit.end);
                if end != last_end {
                    (last_end, colon) = (end, segment.second_colon_before(end));
                }
                verdict = verdict.with_address(built, &Waited { segment, place, end }, colon);
            }
            if verdict.undecided.is_empty() && self.waiting.is_empty() && !is_in_run(&hit) {
                hits[kept] = Hit { output: verdict.passing, ..hit };
                kept += usize::from(verdict.passing.is_some());
            } else if verdict.passing.is_some() || is_in_run(&hit) {
                // Hits with one end come in no order, so those that passed may belong after this.
                while let Some(&tied) = hits[..kept].last().filter(|last| last.end == hit.end) {
                    self.hold(tied, Verdict::new(tied.output, Some(Flags::NONE)), segment)?;
                    kept -= 1;
                }
                self.hold(hit, verdict, segment)?;
            }
        }
        Ok(&mut hits[..kept])
    }

    #[cold]
    fn hold(&mut self, hit: Hit, verdict: Verdict, segment: &Segment) -> Result<()> {
        let (place, end) = (segment.place(hit.end), segment.end(hit.end));
        let is_in_run = segment.open_run == Some(place);
        self.waiting.try_push(Waiting { output: hit.output, verdict, is_in_run, place, end })
    }

    /// Calls `take` with the waiting hits that `segment` decides, those of one end at a time.
    #[inline]
    pub fn release(
        &mut self,
        built: &Built,
        segment: &Segment,
        mut take: impl FnMut(&mut [Hit], &Waited) -> Flow,
    ) -> Flow {
        if self.waiting.is_empty() {
            return Ok(());
        }
        self.waiting.iter_mut().for_each(|hit| hit.test_again(built, segment));
        self.waiting.retain(Waiting::may_count);
        let (mut hits, mut released) = (Vec::new(), 0);
        for tied in self.waiting.chunk_by(|a, b| a.place == b.place) {
            if tied.iter().any(Waiting::is_undecided) {
                break;
            }
            hits.clear();
            for hit in tied {
                hits.try_push(Hit { end: 0, output: hit.verdict.passing })?;
            }
            take(&mut hits, &tied[0].map(segment))?;
            released += tied.len();
        }
        self.waiting.drain(..released);
        Ok(())
    }

    /// Reports the matches that end with the first undecided one, and come before it in the order.
    pub fn report_sooner(&mut self, built: &Built, segment: &Segment, sink: &mut Sink) -> Flow {
        let Some(&first) = self.waiting.first().filter(|first| !first.is_in_run) else {
            return Ok(());
        };
        let outputs = &built.outputs;
        let rank = |id: OutputId| (Reverse(outputs[id].len), id.pattern());
        let tied = self.waiting.partition_point(|hit| hit.place == first.place);
        let undecided = self.waiting[..tied].iter().filter(|hit| hit.is_undecided());
        let Some(bar) = undecided.map(|hit| rank(hit.verdict.passing)).min() else { return Ok(()) };

        let mut sooner = Vec::new();
        let chains = self.waiting[..tied].iter_mut().map(|hit| &mut hit.verdict.passing);
        for passing in chains.filter(|passing| rank(**passing) < bar) {
            sooner.try_push(Hit { end: 0, output: *passing })?;
            while passing.is_some() && rank(*passing) < bar {
                *passing = outputs[*passing].next;
            }
        }
        self.waiting.retain(Waiting::may_count);
        let map = first.map(segment);
        in_order(outputs, &mut sooner, |end, id, output| {
            if rank(id) < bar && map.allows_start(end, output.len) {
                sink(&[outputs.found(id, output, map.start(end, output.len)..first.end)])?;
            }
            Ok(rank(id) < bar)
        })
    }

    /// The first place at which a waiting key starts.
    #[inline]
    pub fn horizon(&self, built: &Built) -> isize {
        self.waiting.iter().map(|hit| hit.start(built)).min().unwrap_or(isize::MAX)
    }

    /// The same for the exceptions among them.
    #[inline]
    pub fn horizon_of_exceptions(&self, built: &Built) -> isize {
        let exceptions = self.chains().map(|(head, place)| (first_exception(built, head), place));
        let starts = exceptions
            .filter(|(id, _)| id.is_some())
            .map(|(id, place)| place - built.outputs[id].len as isize);
        starts.min().unwrap_or(isize::MAX)
    }

    /// The chain of each waiting hit, and the place where it ends.
    #[inline]
    pub fn chains(&self) -> impl Iterator<Item = (OutputId, isize)> {
        self.waiting.iter().map(|hit| (hit.output, hit.place))
    }

    /// Moves on to a segment that begins `places` later.
    pub fn advance(&mut self, places: usize) {
        self.waiting.iter_mut().for_each(|hit| hit.place -= places as isize);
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
