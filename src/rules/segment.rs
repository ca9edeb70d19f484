//! The offset map of a text that the rules read: its offsets, and the tests of a match's two edges.

use super::Rules;
use super::colons::Colons;
use super::earlier_starts::{EarlierStarts, Keep};
use super::edges::{Before, Edges};
use super::normalize::Origins;
use super::offset_map::{OffsetMap, PlaceMap, Plain};
use crate::error::Result;
use crate::flags::Flags;
use std::ops::Range;

/// Where a segment begins, and what comes just before. The default is the start of a text.
#[derive(Clone, Copy, Default)]
pub struct Border {
    pub offset: u64,
    before: Option<Before>,
    colons: Colons,
    /// Whether the last byte for the engine stands for a run of white space, which may go on.
    pub is_in_run: bool,
}

/// A part of a text that begins with a whole unit.
///
/// A *place* counts the bytes that the engine sees of it, and is below zero in an earlier segment.
#[derive(Clone)]
pub struct Segment<'a> {
    rules: &'a Rules,
    text: &'a [u8],
    edges: Edges<'a>,
    start_tests: Flags,
    normalizes: bool,
    border: Border,
    /// The length of `text` without a last unit that more bytes could add to.
    pub whole_len: usize,
    pub origins: Origins<'a>,
    /// The place that hits count from.
    pub first_place: isize,
    /// The place after a run of white space that the next segment may go on with.
    pub open_run: Option<isize>,
    earlier: Option<&'a EarlierStarts>,
}

impl<'a> Segment<'a> {
    #[inline]
    pub fn new(rules: &'a Rules, text: &'a [u8], border: Border, is_last: bool) -> Self {
        Self {
            rules,
            text,
            edges: Edges::new(rules, text, border.before, is_last),
            start_tests: rules.flags.start_tests(),
            normalizes: rules.normalizes(),
            border,
            whole_len: text.len(),
            origins: Origins::default(),
            first_place: 0,
            open_run: None,
            earlier: None,
        }
    }

    /// The same segment, knowing of earlier ones.
    #[inline]
    pub fn after(&self, earlier: &'a EarlierStarts) -> Self {
        Self { earlier: Some(earlier), ..self.clone() }
    }

    /// The places of its whole units.
    #[inline]
    pub fn places(&self) -> usize {
        self.origins.places.unwrap_or(self.whole_len)
    }

    #[inline(always)]
    fn start_in_text(&self, place: usize) -> usize {
        let (at, spelled) = (self.origins.unjoined(place), self.origins.of_spelled);
        spelled.map_or(at, |origins| origins.get(at).map_or(self.whole_len, |&it| it.into()))
    }

    /// Past the white space that was left out before `place`, but not past what was dropped.
    #[inline(always)]
    fn end_in_text(&self, place: usize) -> usize {
        let at = self.origins.unjoined(place);
        match self.origins.of_spelled {
            Some(origins) if at > 0 => self.end_of_unit(origins[at - 1].into()),
            _ => at,
        }
    }

    /// Where the unit ends that has the byte at `last`.
    #[inline]
    fn end_of_unit(&self, last: usize) -> usize {
        last + self.rules.unit_len(&self.text[last..])
    }

    /// The offset up to which this segment goes on with the run that ended the last, if it does.
    pub fn longer_run(&self) -> Option<u64> {
        let len = self.end_in_text(0);
        (len > 0).then_some(self.border.offset + len as u64)
    }

    /// Even the first place may lie inside a unit, if that begins with a space of an earlier run.
    #[inline]
    pub fn is_between_units(&self, place: usize) -> bool {
        self.origins.of_spelled.is_none_or(|origins| {
            let at = self.origins.unjoined(place);
            !matches!(origins.get(at.wrapping_sub(1)..at + 1), Some([left, right]) if left == right)
        })
    }

    /// The offset of a match that starts at `place`.
    #[inline(always)]
    pub fn start_at(&self, place: isize) -> u64 {
        match (usize::try_from(place), self.earlier) {
            _ if !self.normalizes => self.border.offset.saturating_add_signed(place as i64),
            (Ok(place), _) => self.border.offset + self.start_in_text(place) as u64,
            (_, earlier) => earlier.map_or(0, |earlier| earlier.offset(place.unsigned_abs())),
        }
    }

    /// A quicker map with the same answers, if there is one.
    #[inline]
    pub fn as_plain(&self) -> Option<Plain> {
        (!self.normalizes && self.start_tests.is_empty()).then(|| Plain(self.end(0)))
    }

    /// Whether the text ends at `place`.
    #[inline]
    pub fn ends_at(&self, place: isize) -> bool {
        self.edges.is_last && place == self.places() as isize
    }

    /// An offset before which no match starts, if none does before `place`. That may be any place.
    #[inline]
    pub fn horizon_at(&self, place: isize) -> u64 {
        let scanned = if self.normalizes { self.places() } else { self.text.len() };
        self.start_at(place.min(scanned as isize))
    }

    /// Those of `tests` that a match which starts at `place` passes.
    #[inline]
    fn passed_at(&self, place: isize, tests: Flags) -> Flags {
        let Ok(place) = usize::try_from(place) else {
            return self.earlier.map_or(Flags::NONE, |it| it.passed(place.unsigned_abs()));
        };
        let passed = self.edges.starts(self.start_in_text(place), tests);
        passed.without(Flags::NORMALIZE.unless(self.is_between_units(place)))
    }

    /// Whether a match that starts at `place` passes the tests of the whole automaton.
    #[inline]
    pub fn allows_start_at(&self, place: isize) -> bool {
        self.start_tests.is_empty()
            || self.passed_at(place, self.start_tests).contains(self.start_tests)
    }

    /// Whether such a match passes `tests`, or still may once its first character is whole.
    #[inline]
    pub fn may_start_at(&self, place: isize, tests: Flags) -> bool {
        let is_cut =
            usize::try_from(place).is_ok_and(|it| !self.edges.knows(self.start_in_text(it)));
        let tests = tests.without(Flags::WHOLE_WORDS.unless(!is_cut));
        tests.is_empty() || self.passed_at(place, tests).contains(tests)
    }

    /// None if a hit at `end` fails one of `tests`. Otherwise, those that are undecided.
    #[inline]
    pub fn test_end(&self, end: u32, tests: Flags) -> Option<Flags> {
        let place = self.place(end) as usize;
        if !self.is_between_units(place) {
            None
        } else if tests.without(Flags::NORMALIZE).is_empty() {
            Some(Flags::NONE)
        } else {
            self.edges.ends(self.end_in_text(place) as isize, tests)
        }
    }

    /// The same for the `undecided` tests of an earlier hit, which ends at the offset `end`.
    pub fn test_end_again(&self, end: u64, undecided: Flags) -> Option<Flags> {
        self.edges.ends(self.in_text(end), undecided)
    }

    /// Whether an IPv6 address would end at the offset `end`, if that is known yet.
    pub fn ends_address(&self, end: u64) -> Option<bool> {
        self.edges.ends_address(self.in_text(end))
    }

    fn in_text(&self, offset: u64) -> isize {
        (offset as i64 - self.border.offset as i64).max(-1) as isize
    }

    /// The offset of the last colon but one before the offset `end`, if a match could have it.
    pub fn second_colon_before(&self, end: u64) -> Option<u64> {
        self.colons(0..end).nth(1)
    }

    /// The offsets of the colons of a match, the latest first, and at least two if it has that many.
    fn colons(&self, offsets: Range<u64>) -> impl Iterator<Item = u64> {
        self.border.colons.within(offsets, self.text, self.border.offset)
    }

    /// Adds to the `earlier` starts all that is needed of this segment, if no match starts before the
    /// place `from`. Returns the border of the next. `own` has every flag that some pattern has.
    pub fn retire(
        &self,
        from: isize,
        longest_key: usize,
        own: Flags,
        earlier: &mut EarlierStarts,
    ) -> Result<Border> {
        let (tests, places) = (self.start_tests | own.start_tests(), self.places() as isize);
        let keep = Keep { now: (places - from).max(0) as usize, longest_key };
        let kept = from.clamp(0, places)..places;
        let offset = self.border.offset + self.whole_len as u64;
        let mut colons = Colons::default();
        if tests.contains(Flags::WHOLE_HOSTS) {
            colons = self.colons(self.after(earlier).horizon_at(from)..offset).collect();
        }
        if self.normalizes {
            earlier.add_offsets(kept.clone().map(|place| self.start_at(place)), keep)?;
        }
        if !tests.is_empty() {
            earlier.add_passed(kept.map(|place| self.passed_at(place, tests)), keep)?;
        }
        let (before, is_in_run) = (self.edges.before(self.whole_len), self.open_run.is_some());
        Ok(Border { offset, before, colons, is_in_run })
    }
}

impl OffsetMap for Segment<'_> {
    #[inline(always)]
    fn end(&self, end: u32) -> u64 {
        let place = self.place(end) as usize;
        self.border.offset + if self.normalizes { self.end_in_text(place) } else { place } as u64
    }

    #[inline(always)]
    fn start(&self, end: u32, len: u32) -> u64 {
        self.start_at(self.place(end) - len as isize)
    }

    #[inline]
    fn allows_start(&self, end: u32, len: u32) -> bool {
        self.allows_start_at(self.place(end) - len as isize)
    }
}

impl PlaceMap for Segment<'_> {
    #[inline]
    fn place(&self, end: u32) -> isize {
        self.first_place + end as isize
    }
}

/// The offset map of hits that have waited, and all end at one `place`, which is the offset `end`.
pub struct Waited<'a> {
    pub segment: &'a Segment<'a>,
    pub place: isize,
    pub end: u64,
}

impl OffsetMap for Waited<'_> {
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

impl PlaceMap for Waited<'_> {
    fn place(&self, _: u32) -> isize {
        self.place
    }
}
