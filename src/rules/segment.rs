//! The offset map of a text that the rules read: its offsets, and the tests of a match's two edges.

use super::Rules;
use super::earlier_starts::EarlierStarts;
use super::edges::{Before, Edges};
use super::offset_map::OffsetMap;
use crate::error::Result;
use crate::flags::Flags;

/// A part of a text that begins with a whole unit.
///
/// A *place* counts the bytes that the engine sees of it, and is below zero in an earlier segment.
#[derive(Clone)]
pub struct Segment<'a> {
    rules: &'a Rules,
    text: &'a [u8],
    edges: Edges<'a>,
    start_tests: Flags,
    /// Where `text` lies in the whole text.
    pub offset: u64,
    /// Where in `text` each place came from, unless they are the same.
    pub origins: Option<&'a [u16]>,
    /// The place that hits count from.
    pub first_place: isize,
    earlier: Option<&'a EarlierStarts>,
}

impl<'a> Segment<'a> {
    #[inline]
    pub fn new(rules: &'a Rules, text: &'a [u8], before: Option<Before>, is_last: bool) -> Self {
        Self {
            rules,
            text,
            edges: Edges::new(rules, text, before, is_last),
            start_tests: rules.flags.start_tests(),
            offset: 0,
            origins: None,
            first_place: 0,
            earlier: None,
        }
    }

    /// The same segment, knowing of earlier ones.
    #[inline]
    pub fn after(&self, earlier: &'a EarlierStarts) -> Self {
        Self { earlier: Some(earlier), ..self.clone() }
    }

    #[inline]
    pub fn place(&self, end: u32) -> isize {
        self.first_place + end as isize
    }

    #[inline]
    fn start_in_text(&self, place: usize) -> usize {
        self.origins.map_or(place, |origins| origins[place].into())
    }

    #[inline]
    fn end_in_text(&self, place: usize) -> usize {
        match self.origins {
            Some(origins) if place > 0 => {
                let last = usize::from(origins[place - 1]);
                last + self.rules.unit_len(&self.text[last..])
            }
            _ => place,
        }
    }

    #[inline]
    fn is_between_units(&self, place: usize) -> bool {
        let pair = self.origins.and_then(|origins| origins.get(place.wrapping_sub(1)..place + 1));
        !matches!(pair, Some([left, right]) if left == right)
    }

    /// The offset of a match that starts at `place`.
    #[inline]
    pub fn start_at(&self, place: isize) -> u64 {
        match (usize::try_from(place), self.earlier) {
            (Ok(place), _) => self.offset + self.start_in_text(place) as u64,
            (_, Some(earlier)) if self.rules.normalizes() => earlier.offset(place.unsigned_abs()),
            _ => self.offset.saturating_add_signed(place as i64),
        }
    }

    /// Those of `tests` that a match which starts at `place` passes.
    #[inline]
    fn passed_at(&self, place: isize, tests: Flags) -> Flags {
        let Ok(place) = usize::try_from(place) else {
            return self
                .earlier
                .map_or(Flags::NONE, |earlier| earlier.passed(place.unsigned_abs()));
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
        self.edges.ends((end as i64 - self.offset as i64).max(-1) as isize, undecided)
    }

    /// What comes before a segment that begins `at`.
    pub fn before(&self, at: usize) -> Option<Before> {
        self.edges.before(at)
    }

    /// Adds the first `places` to the `earlier` starts, which keep the last `keep`. `own` has every flag that
    /// some pattern has.
    pub fn retire(
        &self,
        places: usize,
        keep: usize,
        own: Flags,
        earlier: &mut EarlierStarts,
    ) -> Result<()> {
        let tests = self.start_tests | own.start_tests();
        let kept = (places - keep.min(places)) as isize..places as isize;
        if self.rules.normalizes() {
            earlier.add_offsets(kept.clone().map(|place| self.start_at(place)), keep)?;
        }
        if !tests.is_empty() {
            earlier.add_passed(kept.map(|place| self.passed_at(place, tests)), keep)?;
        }
        Ok(())
    }
}

impl OffsetMap for Segment<'_> {
    #[inline]
    fn end(&self, end: u32) -> u64 {
        self.offset + self.end_in_text(self.place(end) as usize) as u64
    }

    #[inline]
    fn start(&self, end: u32, len: u32) -> u64 {
        self.start_at(self.place(end) - len as isize)
    }

    #[inline]
    fn allows_start(&self, end: u32, len: u32) -> bool {
        self.allows_start_at(self.place(end) - len as isize)
    }
}
