//! The pipeline for rules that read the text: normalizing, and the tests of a match's edges.
//!
//! A chunk may end inside a unit. That *tail* is kept, and begins the next segment. It is normalized
//! only once it is whole. Where nothing is normalized it is scanned at once, and not again.

use super::edge_filter::EdgeFilter;
use super::{Consumer, Halt, Scanner};
use crate::error::Result;
use crate::plan::Built;
use crate::rules::earlier_starts::EarlierStarts;
use crate::rules::edges::Before;
use crate::rules::normalize::Normalizer;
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
pub struct TextRules {
    tail: ArrayVec<u8, LONGEST_TAIL>,
    /// Where the tail begins.
    offset: u64,
    before: Option<Before>,
    earlier: EarlierStarts,
    edge_filter: EdgeFilter,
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

impl TextRules {
    pub fn restart(&mut self) {
        self.tail.clear();
        self.earlier.clear();
        self.edge_filter.clear();
        (self.offset, self.before) = (0, None);
    }

    pub fn try_clone(&self) -> Result<Self> {
        let (earlier, edge_filter) = (self.earlier.try_clone()?, self.edge_filter.try_clone()?);
        Ok(Self { tail: self.tail.clone(), earlier, edge_filter, ..*self })
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<(Self, usize)>() + self.earlier.memory_usage() + self.edge_filter.memory_usage()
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
        let (rules, edge_filter) = (&built.rules, &mut self.edge_filter);
        let whole = if is_last { text } else { &text[..rules.whole_units_len(text)] };
        let mut segment = Segment::new(rules, text, self.before, is_last);
        segment.offset = self.offset;
        let (scanned, places) = match rules.changeable() {
            None => {
                segment.first_place = seen as isize;
                (&text[seen..], whole.len())
            }
            Some(changeable) if changeable.passes(built.tuning.cpu, whole) => (whole, whole.len()),
            Some(changeable) => {
                normalizer.clear();
                normalizer.push(rules, changeable, built.tuning.cpu, whole)?;
                let (scanned, origins) = normalizer.output();
                segment.origins = Some(origins);
                (scanned, scanned.len())
            }
        };
        let with_earlier = segment.after(&self.earlier);

        let next = self.offset + whole.len() as u64;
        // The offset of the byte that lies `back` before the scanned `end`, or else of the tail.
        let reach = |end: usize, back: usize| match segment.place(end as u32) - back as isize {
            place if place < places as isize => with_earlier.start_at(place),
            _ => next,
        };
        edge_filter.release(built, &with_earlier, *consumer)?;
        scanner.scan(built, scanned, is_last, |hits, end| {
            edge_filter.admit(built, hits, &with_earlier, *consumer)?;
            consumer.settle(reach(end, built.longest).min(edge_filter.horizon()))
        })?;
        if is_last {
            *horizon = u64::MAX;
            return consumer.settle(u64::MAX).map(|()| 0);
        }
        edge_filter.report_sooner(built, &with_earlier, *consumer)?;

        let back = scanner.reaches_back(built);
        *horizon = reach(scanned.len(), back).min(edge_filter.horizon());
        // A waiting hit may end a byte before the segment does.
        let keep = if edge_filter.is_empty() { back } else { built.longest + 1 };
        segment.retire(places, keep, built.pattern_flags, &mut self.earlier)?;
        edge_filter.advance(places);
        (self.offset, self.before) = (next, segment.before(whole.len()));
        consumer.settle(*horizon)?;
        Ok(text.len() - whole.len())
    }
}
