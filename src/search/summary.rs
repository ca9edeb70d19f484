//! Consumers that answer without visiting every match, and so stay linear when matches do not.

use super::report::Report;
use super::{Consumer, Flow, Halt, Sink};
use crate::automaton::built::Built;
use crate::error::Result;
use crate::hit::Hit;
use crate::memory::TryGrow;
use crate::outputs::{OutputId, Outputs};
use crate::rules::frame::Frame;

/// Whether each hit's whole chain is reported, which the shortcuts here rely on.
pub(super) fn reports_whole_chains(built: &Built) -> bool {
    !built.rules.flags.leftmost() && !built.rules.tests_starts()
}

/// Stops at the first match.
pub(super) struct Any<'a>(pub &'a Outputs);

impl Consumer for Any<'_> {
    fn take(&mut self, hits: &mut [Hit], frame: &impl Frame) -> Flow {
        let found =
            hits.iter().any(|hit| frame.allowed(self.0, hit.end, hit.output).next().is_some());
        if found { Err(Halt::Stopped) } else { Ok(()) }
    }
}

/// Counts whole chains, and reports them until `sink` stops.
pub(super) struct Count<'a, 'b> {
    pub built: &'a Built,
    pub sink: Option<&'a mut Sink<'b>>,
    pub total: u64,
}

impl Consumer for Count<'_, '_> {
    fn take(&mut self, hits: &mut [Hit], frame: &impl Frame) -> Flow {
        self.total +=
            hits.iter().map(|hit| u64::from(self.built.outputs[hit.output].count)).sum::<u64>();
        if let Some(sink) = &mut self.sink {
            match (Report { built: self.built, choice: None, sink }).take(hits, frame) {
                Err(Halt::Stopped) => self.sink = None,
                other => return other,
            }
        }
        Ok(())
    }
}

/// A set of pattern numbers, which takes no memory until it is used.
#[derive(Default)]
pub(super) struct Seen(Vec<u64>);

impl Seen {
    /// Whether `pattern` is new.
    #[inline]
    pub fn insert(&mut self, pattern: u32) -> Result<bool> {
        let (word, bit) = (pattern as usize / 64, 1 << (pattern % 64));
        self.0.try_grow_to(word + 1)?;
        let is_new = self.0[word] & bit == 0;
        self.0[word] |= bit;
        Ok(is_new)
    }
}

/// Finds each pattern's first match. Past a pattern that was seen, so was the rest of its chain.
pub(super) struct Distinct<'a, 'b> {
    pub outputs: &'a Outputs,
    pub seen: Seen,
    pub sink: &'a mut Sink<'b>,
}

impl Consumer for Distinct<'_, '_> {
    fn take(&mut self, hits: &mut [Hit], frame: &impl Frame) -> Flow {
        for hit in hits {
            for (id, output) in self.outputs.chain(hit.output) {
                if !self.seen.insert(id.pattern())? {
                    break;
                }
                let found = output.found(id, frame.start(hit.end, output.len), frame.end(hit.end));
                (self.sink)(&[found])?;
            }
        }
        Ok(())
    }
}

/// Counts the heads of chains, and passes the counts down the chains at the end.
pub(super) struct Tally<'a> {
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

    pub fn finish(self) {
        for &id in self.order.iter().rev() {
            let next = self.outputs[id].next;
            if next.is_some() {
                self.counts[next.pattern() as usize] += self.counts[id.pattern() as usize];
            }
        }
    }
}

impl Consumer for Tally<'_> {
    fn take(&mut self, hits: &mut [Hit], _: &impl Frame) -> Flow {
        for hit in hits {
            self.counts[hit.output.pattern() as usize] += 1;
            let known = self.order.len();
            for (id, _) in self.outputs.chain(hit.output) {
                if !self.seen.insert(id.pattern())? {
                    break;
                }
                self.order.try_push(id)?;
            }
            self.order[known..].reverse();
        }
        Ok(())
    }
}
