//! Consumers that answer without visiting every match, and so stay linear when matches do not.
//! They rely on a build that `reports_whole_chains`.

use super::report::{Report, in_order};
use super::{Consumer, Flow, Halt, Sink};
use crate::error::Result;
use crate::found::Match;
use crate::memory::TryGrow;
use crate::outputs::hit::Hit;
use crate::outputs::{OutputId, Outputs};
use crate::plan::Built;
use crate::rules::offset_map::OffsetMap;
use arrayvec::ArrayVec;

/// Stops at the first match.
pub struct Any<'a>(pub &'a Outputs);

impl Consumer for Any<'_> {
    fn take(&mut self, hits: &mut [Hit], map: &impl OffsetMap) -> Flow {
        let found =
            hits.iter().any(|hit| map.allowed(self.0, hit.end, hit.output).next().is_some());
        if found { Err(Halt::Stopped) } else { Ok(()) }
    }
}

/// Stops at the first of all the overlapping matches, and keeps it.
pub struct First<'a> {
    pub outputs: &'a Outputs,
    pub found: Option<Match>,
}

impl Consumer for First<'_> {
    #[inline]
    fn take(&mut self, hits: &mut [Hit], map: &impl OffsetMap) -> Flow {
        in_order(self.outputs, hits, |end, id, output| {
            if !map.allows_start(end, output.len) {
                return Ok(output.len > map.covered(end));
            }
            self.found =
                Some(self.outputs.found(id, output, map.start(end, output.len)..map.end(end)));
            Err(Halt::Stopped)
        })
    }
}

/// Counts whole chains, and reports them until `sink` stops.
pub struct Count<'a, 'b> {
    pub built: &'a Built,
    pub sink: Option<&'a mut Sink<'b>>,
    pub total: u64,
}

impl Consumer for Count<'_, '_> {
    fn take(&mut self, hits: &mut [Hit], map: &impl OffsetMap) -> Flow {
        let outputs = &self.built.outputs;
        self.total += outputs.count(hits.iter().map(|hit| hit.output));
        self.total -= outputs.count(map.cut_ends(outputs, hits));
        if let Some(sink) = &mut self.sink {
            match (Report { built: self.built, choice: None, sink }).take(hits, map) {
                Err(Halt::Stopped) => self.sink = None,
                other => return other,
            }
        }
        Ok(())
    }
}

/// A set of pattern numbers. Its time and memory go by how many it has, and not by how high they are.
#[derive(Default)]
pub struct Seen {
    /// The first, which are all that most texts have.
    few: ArrayVec<u32, 8>,
    /// The others, in a hash table that is at most half full.
    slots: Vec<OutputId>,
    len: usize,
}

impl Seen {
    /// Whether `pattern` is new.
    #[inline(always)]
    pub fn insert(&mut self, pattern: u32) -> Result<bool> {
        if self.few.contains(&pattern) {
            return Ok(false);
        }
        if self.few.try_push(pattern).is_ok() {
            return Ok(true);
        }
        self.insert_in_table(pattern)
    }

    #[inline(never)]
    fn insert_in_table(&mut self, pattern: u32) -> Result<bool> {
        if 2 * self.len >= self.slots.len() {
            self.grow()?;
        }
        let slot = self.slot_for(pattern);
        let is_new = !std::mem::replace(slot, OutputId::of(pattern)).is_some();
        self.len += usize::from(is_new);
        Ok(is_new)
    }

    #[inline]
    fn slot_for(&mut self, pattern: u32) -> &mut OutputId {
        let mask = self.slots.len() - 1;
        let mut at = (u64::from(pattern).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & mask;
        while self.slots[at].is_some() && self.slots[at].pattern() != pattern {
            at = (at + 1) & mask;
        }
        &mut self.slots[at]
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        let mut slots = Vec::new();
        slots.try_grow_to((4 * self.slots.len()).max(64))?;
        for id in std::mem::replace(&mut self.slots, slots).into_iter().filter(|id| id.is_some()) {
            *self.slot_for(id.pattern()) = id;
        }
        Ok(())
    }
}

/// Finds each pattern's first match. Past a pattern that was seen, so was the rest of its chain.
pub struct Distinct<'a, 'b> {
    pub outputs: &'a Outputs,
    pub seen: Seen,
    pub sink: &'a mut Sink<'b>,
}

impl Consumer for Distinct<'_, '_> {
    fn take(&mut self, hits: &mut [Hit], map: &impl OffsetMap) -> Flow {
        in_order(self.outputs, hits, |end, id, output| {
            let is_new = self.seen.insert(id.pattern())?;
            if is_new {
                (self.sink)(&[self.outputs.found(
                    id,
                    output,
                    map.start(end, output.len)..map.end(end),
                )])?;
            }
            Ok(is_new)
        })
    }
}

/// Counts the heads of chains, and passes the counts down the chains at the end.
pub struct Tally<'a> {
    outputs: &'a Outputs,
    counts: &'a mut [u64],
    seen: Seen,
    /// The patterns seen, each after the rest of its chain.
    order: Vec<OutputId>,
}

impl<'a> Tally<'a> {
    pub fn new(outputs: &'a Outputs, counts: &'a mut [u64]) -> Self {
        Self { outputs, counts, seen: Seen::default(), order: Vec::new() }
    }

    /// Until the end, a count may lie below zero.
    fn add(&mut self, id: OutputId, more: u64) {
        let count = &mut self.counts[self.outputs.number(id) as usize];
        *count = count.wrapping_add(more);
    }

    pub fn finish(mut self) {
        for id in std::mem::take(&mut self.order).into_iter().rev() {
            let next = self.outputs[id].next;
            if next.is_some() {
                let passed = self.counts[self.outputs.number(id) as usize];
                self.add(next, passed);
            }
            if self.outputs.is_removed(id) {
                self.counts[self.outputs.number(id) as usize] = 0;
            }
        }
    }
}

impl Consumer for Tally<'_> {
    fn take(&mut self, hits: &mut [Hit], map: &impl OffsetMap) -> Flow {
        map.cut_ends(self.outputs, hits).for_each(|id| self.add(id, 1u64.wrapping_neg()));
        for hit in hits {
            self.add(hit.output, 1);
            let known = self.order.len();
            let mut id = hit.output;
            while id.is_some() && self.seen.insert(id.pattern())? {
                self.order.try_push(id)?;
                id = self.outputs[id].next;
            }
            self.order[known..].reverse();
        }
        Ok(())
    }
}
