//! The pipeline for rules that read the text: normalizing, the tests of edges, and exceptions.
//!
//! A chunk may end inside a unit. That *tail* is kept, and begins the next segment. It is normalized
//! only once it is whole. Where nothing is normalized it is scanned at once, and not again.

use super::filters::Filters;
use super::open_keys::{self, Pause};
use super::{Consumer, Flow, Halt, Scanner, Want};
use crate::error::Result;
use crate::flags::Flags;
use crate::plan::Built;
use crate::rules::earlier_starts::EarlierStarts;
use crate::rules::normalize::Normalizer;
use crate::rules::offset_map::PlaceMap;
use crate::rules::segment::{Border, Segment};
use crate::rules::unit::{LONGEST_UNIT, SURE_LEN};
use crate::rules::utf8::complete_len;
use arrayvec::ArrayVec;

/// A unit, and the start of a character that may yet join it.
const LONGEST_TAIL: usize = LONGEST_UNIT + 3;

/// Whether `text` is no more than one segment, however much of it the rules change.
#[inline]
pub fn is_short(built: &Built, text: &[u8]) -> bool {
    text.len() <= built.tuning.segment.min(Normalizer::SEGMENT)
}

/// Searches a whole text that `is_short`. The state of a stream would cost a line more than its search.
pub fn search_short(built: &Built, text: &[u8], consumer: &mut impl Consumer) -> Flow {
    let (mut normalizer, bounds) = (built.normalizer(), [0, text.len() as u64]);
    let normalized = normalizer.normalize(text, &bounds, false)?;
    if normalized.bytes.len() >= built.first_end as usize {
        let mut segment = Segment::new(&built.rules, text, Border::default(), true);
        segment.origins = normalized.origins(0);
        let mut filters = Filters::default();
        Scanner::scan_whole(built, normalized.bytes, Want::All, |hits, end| {
            filters.admit(built, hits, end as u32, &segment, consumer)
        })?;
        filters.finish(built, &segment, consumer)?;
    }
    consumer.settle(u64::MAX)
}

/// All that the rules keep from one chunk to the next.
#[derive(Default)]
pub struct TextRules {
    tail: ArrayVec<u8, LONGEST_TAIL>,
    /// Where the tail begins.
    border: Border,
    earlier: EarlierStarts,
    filters: Filters,
}

/// What lasts for one chunk.
struct Call<'a, C> {
    built: &'a Built,
    scanner: &'a mut Scanner,
    normalizer: Normalizer<'a>,
    consumer: &'a mut C,
    /// No match that is not yet delivered starts before this.
    horizon: u64,
}

impl TextRules {
    pub fn restart(&mut self) {
        self.tail.clear();
        self.earlier.clear();
        self.filters.restart();
        self.border = Border::default();
    }

    pub fn try_clone(&self) -> Result<Self> {
        let (earlier, filters) = (self.earlier.try_clone()?, self.filters.try_clone()?);
        Ok(Self { tail: self.tail.clone(), earlier, filters, ..*self })
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<(Self, usize)>() + self.earlier.memory_usage() + self.filters.memory_usage()
    }

    /// Between feeds, an offset before which no later match starts, if no key has begun more than
    /// `reach` bytes back.
    pub fn horizon(&self, built: &Built, reach: usize) -> u64 {
        let mut tail = Segment::new(&built.rules, &self.tail, self.border, false);
        tail.whole_len = 0;
        let end = if built.rules.normalizes() { 0 } else { self.tail.len() as isize };
        tail.after(&self.earlier).horizon_at(self.filters.horizon(built).min(end - reach as isize))
    }

    /// Searches the next `chunk`. Returns an offset before which no later match starts.
    pub fn feed(
        &mut self,
        built: &Built,
        scanner: &mut Scanner,
        mut chunk: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Result<u64, Halt> {
        let normalizer = built.normalizer();
        let call = &mut Call { built, scanner, normalizer, consumer, horizon: 0 };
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
        let most = call.normalizer.longest_text();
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
        let (rules, filters) = (&built.rules, &mut self.filters);
        let whole = if is_last { text } else { &text[..rules.whole_units_len(text)] };
        let (mut segment, is_in_run) =
            (Segment::new(rules, text, self.border, is_last), self.border.is_in_run);
        segment.whole_len = whole.len();
        let bounds = [0, whole.len() as u64];
        let scanned = if rules.normalizes() {
            let normalized = normalizer.normalize(whole, &bounds, is_in_run)?;
            segment.origins = normalized.origins(0);
            normalized.bytes
        } else {
            segment.first_place = seen as isize;
            &text[seen..]
        };
        let end = segment.place(scanned.len() as u32);
        let tail = &text[whole.len()..];
        let ends_in_space = scanned.last().map_or(is_in_run, |&last| last == b' ');
        if rules.flags.joins_spaces() && ends_in_space && !is_last {
            let may_go_on = rules.sure_spelling(tail).first().is_none_or(|&next| next == b' ');
            segment.open_run = may_go_on.then_some(end);
        }
        let map = &segment.after(&self.earlier);

        filters.resume(built, map, *consumer)?;
        scanner.scan(built, scanned, is_last, |hits, end| {
            filters.admit(built, hits, end as u32, map, *consumer)?;
            let unseen = map.place(end as u32) - built.longest as isize;
            consumer.settle(map.horizon_at(unseen.min(filters.rough_horizon(built))))
        })?;
        if is_last {
            filters.finish(built, map, *consumer)?;
            *horizon = u64::MAX;
            return consumer.settle(u64::MAX).map(|()| 0);
        }

        let holds_text = consumer.open_keys().is_some();
        let reach = if holds_text {
            scanner.reaches_back_exactly(built)
        } else {
            scanner.reaches_back(built)
        };
        filters.pause(built, map, scanned, reach, *consumer)?;
        let first_needed = filters.horizon(built).min(end - reach as isize);
        if let Some(keys) = consumer.open_keys() {
            keys.remember(built, scanner, scanned)?;
            let pause = SegmentEnd::new(built, map, filters, tail, end);
            *horizon = open_keys::settle(built, &pause, reach, *consumer)?;
        } else {
            *horizon = map.horizon_at(first_needed);
            consumer.settle(*horizon)?;
        }
        self.border =
            segment.retire(first_needed, built.longest, built.pattern_flags, &mut self.earlier)?;
        filters.advance(segment.places())?;
        Ok(tail.len())
    }
}

/// The end of a segment. Marks may yet join its tail, but what they cannot change may show that the
/// tail is in no match.
struct SegmentEnd<'a> {
    built: &'a Built,
    segment: &'a Segment<'a>,
    filters: &'a Filters,
    /// The place up to which it was scanned.
    scanned: isize,
    /// The whole characters of the tail, in bytes, and what is sure of their spelling.
    unit_len: usize,
    sure: ArrayVec<u8, SURE_LEN>,
    /// Whether that begins with a space which belongs to the run before it.
    joins_run: bool,
}

impl<'a> SegmentEnd<'a> {
    fn new(
        built: &'a Built,
        segment: &'a Segment,
        filters: &'a Filters,
        tail: &[u8],
        scanned: isize,
    ) -> Self {
        let unit_len = complete_len(tail);
        let sure = built.rules.sure_spelling(tail);
        let joins_run = segment.open_run.is_some() && sure.first() == Some(&b' ');
        Self { built, segment, filters, scanned, unit_len, sure, joins_run }
    }

    /// None inside the tail, where no match can start.
    fn place(&self, back: usize) -> Option<isize> {
        let before_tail =
            back.checked_sub(self.unscanned().len()).filter(|_| back >= self.sure.len());
        before_tail.map(|bytes| self.scanned - bytes as isize)
    }
}

impl Pause for SegmentEnd<'_> {
    fn offset_at(&self, back: usize) -> u64 {
        match self.place(back) {
            Some(place) => self.segment.horizon_at(place),
            None => self.segment.horizon_at(self.scanned) + self.unit_len as u64,
        }
    }

    fn may_start_at(&self, back: usize, tests: Flags) -> bool {
        self.place(back).is_some_and(|place| self.segment.may_start_at(place, tests))
    }

    fn unscanned(&self) -> &[u8] {
        &self.sure[usize::from(self.joins_run)..]
    }

    fn first_held(&self, floor: u64) -> u64 {
        self.filters.first_start(self.built, self.segment, floor)
    }
}
