//! Tells a rewriter exactly how much of its text could still be part of a match.
//!
//! The scanner knows the longest end of the text that begins a key. But the rules may not let a match
//! start there, or a match that was already chosen may have taken that place. The answer is then a
//! shorter end, which a new scan of the last bytes finds. Take `abc` and `cde`, after the text `abcd`:
//!
//! ```text
//! abcd   `cd` begins a key, so all before it is settled. That makes `abc` final, and it takes the `c`.
//!    d   A scan of what is left finds that no key has begun, so `d` is written out too.
//! ```
//!
//! A scan will not do where it matters whose key has begun, as with exceptions and offsets, or where
//! it would be long. Then each place in turn is looked up among the sorted patterns.

use super::recent::Recent;
use super::text_end::TextEnd;
use super::{Consumer, Halt, Scanner};
use crate::error::Result;
use crate::flags::Flags;
use crate::memory::Budget;
use crate::plan::{Built, Layer};
use crate::rules::beginnings::{Beginnings, LONGEST_BEGINNING};
use crate::rules::offset_map::Plain;

/// Each rewriter sorts the patterns for itself. In a larger set than this it takes every key to count.
const MOST_SORTED: usize = 8192;

/// Where a feed has stopped. A place in the text is told by how many of the engine's bytes lie `back`
/// from it to the end, those that are `unscanned` included.
pub trait Pause {
    fn offset_at(&self, back: usize) -> u64;

    fn may_start_at(&self, _back: usize, _tests: Flags) -> bool {
        true
    }

    /// What the scanner is sure to get next.
    fn unscanned(&self) -> &[u8] {
        &[]
    }

    /// The first start of a match that the filters hold, of those from `floor` on.
    fn first_held(&self, _floor: u64) -> u64 {
        u64::MAX
    }
}

/// A text that no rule reads has stopped at this offset.
impl Pause for Plain {
    fn offset_at(&self, back: usize) -> u64 {
        self.0.saturating_sub(back as u64)
    }
}

/// What a rewriter keeps from one feed to the next.
#[derive(Default)]
pub struct OpenKeys {
    recent: Recent,
    /// No key that is still to come starts before this offset. So no place is ruled out twice.
    first_open: u64,
    /// Those of each layer's patterns that are no exceptions. Most texts never need them.
    beginnings: Vec<Beginnings>,
}

impl OpenKeys {
    pub fn clear(&mut self) {
        self.recent.clear();
        self.first_open = 0;
    }

    /// Takes note of the bytes that `scanner` has just `scanned`.
    #[inline]
    pub fn remember(&mut self, built: &Built, scanner: &Scanner, scanned: &[u8]) -> Result<()> {
        self.recent.add(scanned, scanner.reaches_back(built))
    }
}

/// Settles as much as it can, and returns the horizon. `reach` is the scanner's exact one.
pub fn settle(
    built: &Built,
    pause: &impl Pause,
    reach: usize,
    consumer: &mut impl Consumer,
) -> Result<u64, Halt> {
    let mut keys = consumer.open_keys().map(std::mem::take).unwrap_or_default();
    let OpenKeys { recent, first_open, beginnings } = &mut keys;
    let horizon = recent.with(pause.unscanned(), |bytes| {
        let mut ends = Ends { built, pause, bytes, reach, beginnings };
        let mut back = reach + pause.unscanned().len();
        loop {
            let floor = consumer.floor();
            back = ends.longest_open(back, floor.max(*first_open))?;
            *first_open = pause.offset_at(back).max(*first_open);
            let horizon = pause.first_held(floor).min(*first_open);
            consumer.settle(horizon)?;
            if consumer.floor() == floor {
                return Ok(horizon);
            }
        }
    });
    consumer.open_keys().into_iter().for_each(|kept| std::mem::swap(kept, &mut keys));
    horizon?
}

/// The ends of a text, each of which may begin a match.
struct Ends<'a, P> {
    built: &'a Built,
    pause: &'a P,
    /// The last of the text.
    bytes: &'a [u8],
    reach: usize,
    beginnings: &'a mut Vec<Beginnings>,
}

impl<P: Pause> Ends<'_, P> {
    /// The length of the longest that does, of those up to `most` that start at `floor` or later.
    fn longest_open(&mut self, most: usize, floor: u64) -> Result<usize, Halt> {
        let Self { built, pause, bytes, reach, .. } = *self;
        let (any_key_counts, tests) = (any_key_counts(built), built.rules.flags.start_tests());
        // An end that is known to begin a key.
        let mut begun = if pause.unscanned().is_empty() { reach } else { 0 };
        let mut back = self.longest_from(floor, most);
        loop {
            back = (1..=back).rev().find(|&back| pause.may_start_at(back, tests)).unwrap_or(0);
            if back == 0 || back > bytes.len() || any_key_counts && back == begun {
                return Ok(back);
            } else if any_key_counts && back <= LONGEST_BEGINNING {
                begun = self.scan(back)?;
                back = begun;
            } else if self.look_up(back)? {
                return Ok(back);
            } else {
                back -= 1;
            }
        }
    }

    /// The same, whether or not it begins anything.
    fn longest_from(&self, floor: u64, mut most: usize) -> usize {
        let mut least = 0;
        while least < most {
            let middle = most - (most - least) / 2;
            if self.pause.offset_at(middle) >= floor { least = middle } else { most = middle - 1 }
        }
        least
    }

    /// A key that ends in what is unscanned has not been a hit yet.
    fn counts_whole_keys(&self) -> bool {
        !self.pause.unscanned().is_empty()
    }

    /// The length of the longest that begins a key, of those up to `back`.
    fn scan(&self, back: usize) -> Result<usize, Halt> {
        let (built, mut scanner, mut whole_key) = (self.built, Scanner::default(), 0);
        scanner.scan(built, &self.bytes[self.bytes.len() - back..], false, |hits, _| {
            for hit in
                hits.iter().filter(|hit| self.counts_whole_keys() && hit.end as usize == back)
            {
                whole_key = whole_key.max(built.outputs[hit.output].len as usize);
            }
            Ok(())
        })?;
        Ok(whole_key.max(scanner.reaches_back_exactly(built)).min(back))
    }

    /// Whether a pattern that is no exception has begun so far `back`, and could match there.
    fn look_up(&mut self, back: usize) -> Result<bool> {
        let text_end = TextEnd {
            bytes: &self.bytes[self.bytes.len() - back..],
            may_be_whole: self.counts_whole_keys(),
            offsets: self.pause.offset_at(back)..self.pause.offset_at(0),
            may_start: |tests| self.pause.may_start_at(back, tests),
        };
        let built = self.built;
        if !is_small(built) {
            return Ok(true);
        }
        for Layer { patterns, .. } in built.layers[self.beginnings.len()..].iter().map(|it| &**it) {
            let is_ordinary = |number| !patterns.condition(number).is_exception();
            self.beginnings.try_reserve(1)?;
            self.beginnings.push(Beginnings::of(
                patterns,
                is_ordinary,
                &built.rules,
                &Budget::unlimited(),
            )?);
        }
        let mut each = built.layers.iter().zip(&*self.beginnings);
        Ok(each.any(|(layer, beginnings)| text_end.is_one_of(beginnings, layer, built)))
    }
}

fn is_small(built: &Built) -> bool {
    built.layers.iter().map(|layer| layer.patterns.len()).sum::<usize>() <= MOST_SORTED
}

/// Whether every key is taken to become a match wherever the automaton's own rules let one start.
fn any_key_counts(built: &Built) -> bool {
    let are_alike = !built.has_exceptions()
        && built.pattern_flags.start_tests().is_empty()
        && built.outputs.removed().is_none();
    // A scan of an end would count offsets from the wrong place.
    !built.has_offsets && (are_alike || !is_small(built))
}
