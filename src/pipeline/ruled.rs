//! The pipeline for rules that read the text: normalizing, and the tests of a match's edges.
//!
//! A chunk may end inside a unit. That *tail* is kept, and begins the next segment. It is normalized
//! only once it is whole. Where nothing is normalized it is scanned at once, and not again.

use super::gate::Gate;
use super::{Consumer, Halt, Scanner};
use crate::error::Result;
use crate::plan::Built;
use crate::rules::edges::Before;
use crate::rules::normalize::Normalizer;
use crate::rules::past::Past;
use crate::rules::segment::Segment;
use crate::rules::unit::LONGEST_UNIT;
use arrayvec::ArrayVec;

/// A unit, and the start of a character that may yet join it.
const LONGEST_TAIL: usize = LONGEST_UNIT + 3;

/// Whether any rule or option reads the text itself, beside the engine.
#[inline]
pub fn reads_text(built: &Built) -> bool {
    built.rules.normalizes() || (built.rules.flags | built.pattern_flags).tests_edges()
}

/// All that the rules keep from one chunk to the next.
#[derive(Default)]
pub struct Ruled {
    tail: ArrayVec<u8, LONGEST_TAIL>,
    /// Where the tail begins.
    offset: u64,
    before: Option<Before>,
    past: Past,
    gate: Gate,
}

/// What lasts for one chunk.
struct Call<'a, C> {
    built: &'a Built,
    scanner: &'a mut Scanner,
    normalizer: Normalizer,
    consumer: &'a mut C,
    /// No match that is not yet delivered starts before this.
    horizon: u64,
}

impl Ruled {
    pub fn restart(&mut self) {
        self.tail.clear();
        self.past.clear();
        self.gate.clear();
        (self.offset, self.before) = (0, None);
    }

    pub fn try_clone(&self) -> Result<Self> {
        let (past, gate) = (self.past.try_clone()?, self.gate.try_clone()?);
        Ok(Self { tail: self.tail.clone(), past, gate, ..*self })
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<(Self, usize)>() + self.past.memory_usage() + self.gate.memory_usage()
    }

    /// Searches the next `chunk`. Returns an offset before which no later match starts.
    pub fn feed(
        &mut self,
        built: &Built,
        scanner: &mut Scanner,
        (mut chunk, is_last): (&[u8], bool),
        consumer: &mut impl Consumer,
    ) -> Result<u64, Halt> {
        let call =
            &mut Call { built, scanner, normalizer: Normalizer::default(), consumer, horizon: 0 };
        // The length of the tail that `chunk` begins with.
        let mut seen = 0;
        if !self.tail.is_empty() {
            let (head, rest) = chunk.split_at(chunk.len().min(LONGEST_TAIL));
            let joined: ArrayVec<u8, { 2 * LONGEST_TAIL }> =
                self.tail.iter().chain(head).copied().collect();
            seen = self.segment(call, &joined, self.tail.len(), is_last && rest.is_empty())?;
            if rest.is_empty() {
                self.tail = joined[joined.len() - seen..].iter().copied().collect();
                return Ok(call.horizon);
            }
            chunk = &chunk[head.len() - seen..];
        }
        let most = if built.rules.normalizes() { Normalizer::SEGMENT } else { usize::MAX };
        loop {
            let (text, rest) =
                chunk.split_at(chunk.len().min(seen + built.tuning.segment.min(most)));
            seen = self.segment(call, text, seen, is_last && rest.is_empty())?;
            chunk = &chunk[text.len() - seen..];
            if rest.is_empty() {
                self.tail = chunk.iter().copied().collect();
                return Ok(call.horizon);
            }
        }
    }

    /// Searches `text`, which begins with a tail of `seen` bytes. Returns the length of its own tail.
    fn segment(
        &mut self,
        call: &mut Call<impl Consumer>,
        text: &[u8],
        seen: usize,
        is_last: bool,
    ) -> Result<usize, Halt> {
        let Call { built, scanner, normalizer, consumer, horizon } = call;
        let (rules, gate) = (&built.rules, &mut self.gate);
        let whole = if is_last { text } else { &text[..rules.whole_units_len(text)] };
        let mut segment = Segment::new(rules, text, self.before, is_last);
        segment.offset = self.offset;
        let (scanned, places) = match rules.watch() {
            None => {
                segment.first_place = seen as isize;
                (&text[seen..], whole.len())
            }
            Some(watch) if watch.passes(built.tuning.cpu, whole) => (whole, whole.len()),
            Some(watch) => {
                normalizer.clear();
                normalizer.push(rules, watch, built.tuning.cpu, whole)?;
                let (scanned, origins) = normalizer.output();
                segment.origins = Some(origins);
                (scanned, scanned.len())
            }
        };
        let with_past = segment.after(&self.past);

        let next = self.offset + whole.len() as u64;
        // The offset of the byte that lies `back` before the scanned `end`, or else of the tail.
        let reach = |end: usize, back: usize| match segment.place(end as u32) - back as isize {
            place if place < places as isize => with_past.start_at(place),
            _ => next,
        };
        gate.release(built, &with_past, *consumer)?;
        scanner.scan(built, scanned, is_last, |hits, end| {
            gate.admit(built, hits, &with_past, *consumer)?;
            consumer.settle(reach(end, built.longest).min(gate.horizon()))
        })?;
        if is_last {
            *horizon = u64::MAX;
            return consumer.settle(u64::MAX).map(|()| 0);
        }
        gate.report_sooner(built, &with_past, *consumer)?;

        let back = scanner.reaches_back(built);
        *horizon = reach(scanned.len(), back).min(gate.horizon());
        // A waiting hit may end a byte before the segment does.
        let keep = if gate.is_empty() { back } else { built.longest + 1 };
        segment.retire(places, keep, built.pattern_flags, &mut self.past)?;
        gate.advance(places);
        (self.offset, self.before) = (next, segment.before(whole.len()));
        consumer.settle(*horizon)?;
        Ok(text.len() - whole.len())
    }
}
