//! The leftmost choice, made from hits that arrive in order of their ends.
//!
//! The match that starts first may be the last to end, so no hit is final when it comes. This holds
//! the answer for the text so far. A new match ends no sooner than any of those, so it either replaces
//! the held matches from its start on, or overlaps one and loses. Take `b`, `cd`, `abcde` and `ef`,
//! on the text `abcdef`:
//!
//! ```text
//! hit          held
//! b      1-2   b
//! cd     2-4   b cd
//! abcde  0-5   abcde    It starts before both, and replaces them.
//! ef     4-6   abcde    It starts inside a held match. A shorter key of its chain would be tried next.
//! ```
//!
//! A held match is released once no new one can start at or before its start.

use super::offset_map::OffsetMap;
use super::shortcuts::Shortcuts;
use crate::error::Result;
use crate::found::Match;
use crate::memory::TryGrow;
use crate::outputs::Outputs;
use crate::outputs::hit::Hit;

#[derive(Default)]
pub struct Leftmost {
    /// At one start, the first inserted wins rather than the longest.
    first_wins: bool,
    /// The first `released` are final and gone. The rest could still be replaced.
    held: Vec<Match>,
    released: usize,
    /// The end of the last match released.
    floor: u64,
    shortcuts: Shortcuts,
}

impl Leftmost {
    #[inline]
    pub fn new(first_wins: bool) -> Self {
        Self { first_wins, ..Self::default() }
    }

    pub fn clear(&mut self) {
        self.held.clear();
        (self.released, self.floor) = (0, 0);
    }

    pub fn try_clone(&self) -> Result<Self> {
        let mut held = Vec::new();
        held.try_extend(&self.held[self.released..])?;
        Ok(Self { held, released: 0, shortcuts: Shortcuts::default(), ..*self })
    }

    /// The bytes that it holds outside itself.
    pub fn memory_usage(&self) -> usize {
        self.held.capacity() * size_of::<Match>() + self.shortcuts.memory_usage()
    }

    /// Gives back the work space of a chunk with many matches.
    pub fn trim(&mut self) -> Result<()> {
        const SPARE: usize = 256;
        if self.memory_usage() > 4 * size_of_val(&self.held[self.released..]) + SPARE {
            *self = self.try_clone()?;
        }
        Ok(())
    }

    pub fn offer<M: OffsetMap>(&mut self, outputs: &Outputs, hits: &[Hit], map: &M) -> Result<()> {
        if self.released > self.held.len() / 2 {
            self.held.drain(..std::mem::take(&mut self.released));
        }
        self.held.try_reserve(hits.len())?;
        for hit in hits {
            let mut id = hit.output;
            while id.is_some() && !(M::CUTS_CHAINS && outputs[id].len <= map.covered(hit.end)) {
                let output = &outputs[id];
                if outputs.is_removed(id) {
                    id = output.next;
                    continue;
                }
                let start = map.start(hit.end, output.len);
                let rival = self.first_ending_after(start);
                // A rival that is as long came from another hit with this end.
                let beats = |held: &Match| {
                    held.pattern < outputs.number(id)
                        && (self.first_wins || held.end == map.end(hit.end))
                };
                let blocked_until = match self.held.get(rival) {
                    _ if start < self.floor => self.floor,
                    Some(held) if held.start < start => held.end,
                    Some(held) if held.start == start && beats(held) => held.end,
                    _ if !map.allows_start(hit.end, output.len) => start + 1,
                    _ => {
                        self.held.truncate(rival);
                        self.held.try_push(outputs.found(id, output, start..map.end(hit.end)))?;
                        break;
                    }
                };
                let fits = |len| map.start(hit.end, len) >= blocked_until;
                let room = map.end(hit.end).saturating_sub(blocked_until);
                id = self.shortcuts.skip_until(outputs, id, room, fits)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn first_ending_after(&self, offset: u64) -> usize {
        let held = &self.held[self.released..];
        let ends_later = |back: usize| {
            held.len().checked_sub(back).is_some_and(|index| held[index].end > offset)
        };
        if ends_later(3) {
            self.released + held.partition_point(|found| found.end <= offset)
        } else {
            self.held.len() - usize::from(ends_later(1)) - usize::from(ends_later(2))
        }
    }

    /// No match that starts before this offset can be chosen any more.
    pub fn floor(&self) -> u64 {
        self.floor
    }

    /// The start of the first match that it holds.
    pub fn first_start(&self) -> Option<u64> {
        self.held.get(self.released).map(|found| found.start)
    }

    /// The matches that are final, given that no new one will start before `horizon`.
    #[inline]
    pub fn release(&mut self, horizon: u64) -> &[Match] {
        let held = &self.held[self.released..];
        let done = &held[..held.partition_point(|found| found.start < horizon)];
        self.released += done.len();
        self.floor = done.last().map_or(self.floor, |found| found.end);
        done
    }
}
