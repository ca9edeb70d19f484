//! Turns hits into batches of matches.

use super::{Consumer, Flow, Match, Sink};
use crate::automaton::built::Built;
use crate::flags::Flags;
use crate::hit::Hit;
use crate::outputs::{OutputId, Outputs};
use crate::rules::frame::Frame;
use crate::rules::leftmost::Leftmost;
use arrayvec::ArrayVec;

const SPARSE_BATCH: usize = 64;
const CROWDED_BATCH: usize = 256;
/// From this many hits in a block, it pays to report them without branching.
const CROWD: usize = 256;

/// The state of the leftmost choice, if the flags ask for one.
#[inline]
pub(super) fn choice(flags: Flags) -> Option<Leftmost> {
    flags.leftmost().then(|| Leftmost::new(flags.contains(Flags::LEFTMOST_FIRST)))
}

/// Sends every match to `sink`, or those that `choice` picks.
pub(super) struct Report<'a, 'b> {
    pub built: &'a Built,
    pub choice: Option<&'a mut Leftmost>,
    pub sink: &'a mut Sink<'b>,
}

impl Consumer for Report<'_, '_> {
    #[inline]
    fn take(&mut self, hits: &mut [Hit], frame: &impl Frame) -> Flow {
        let outputs = &self.built.outputs;
        match &mut self.choice {
            Some(choice) => Ok(choice.offer(outputs, hits, frame)?),
            None if hits.len() < CROWD || self.built.rules.tests_starts() => {
                by_chain(outputs, hits, frame, self.sink)
            }
            None => by_level(outputs, hits, frame, self.sink),
        }
    }

    #[inline]
    fn settle(&mut self, horizon: u64) -> Flow {
        match self.choice.as_mut().map(|choice| choice.release(horizon)) {
            None | Some([]) => Ok(()),
            Some(matches) => (self.sink)(matches),
        }
    }
}

#[inline(never)]
fn by_chain(outputs: &Outputs, hits: &[Hit], frame: &impl Frame, sink: &mut Sink) -> Flow {
    let mut batch = ArrayVec::<Match, SPARSE_BATCH>::new();
    for hit in hits {
        let end = frame.end(hit.end);
        for (id, output) in frame.allowed(outputs, hit.end, hit.output) {
            if batch.is_full() {
                sink(&batch)?;
                batch.clear();
            }
            batch.push(output.found(id, frame.start(hit.end, output.len), end));
        }
    }
    if batch.is_empty() { Ok(()) } else { sink(&batch) }
}

/// A match whose place in the batch is known.
#[derive(Clone, Copy, Default)]
struct Owed {
    id: OutputId,
    end: u32,
    slot: u32,
}

/// Following one chain at a time mispredicts the end of each. So each hit is given room for its
/// whole chain, and the batch is filled with all first links, then all second links, and so on.
#[inline(never)]
fn by_level(outputs: &Outputs, mut hits: &[Hit], frame: &impl Frame, sink: &mut Sink) -> Flow {
    let mut batch = [Match::default(); CROWDED_BATCH];
    let mut owed = [Owed::default(); CROWDED_BATCH];
    while !hits.is_empty() {
        let mut fill = |Owed { id, end, slot }| {
            let output = &outputs[id];
            batch[slot as usize % CROWDED_BATCH] =
                output.found(id, frame.start(end, output.len), frame.end(end));
            outputs.prefetch(output.next);
            Owed { id: output.next, end, slot: slot + 1 }
        };
        let (mut taken, mut len, mut owing) = (0, 0, 0);
        for hit in hits {
            let count = outputs[hit.output].count as usize;
            if len + count > CROWDED_BATCH {
                break;
            }
            let next = fill(Owed { id: hit.output, end: hit.end, slot: len as u32 });
            owed[owing % CROWDED_BATCH] = next;
            owing += usize::from(next.id.is_some());
            (taken, len) = (taken + 1, len + count);
        }
        while owing > 0 {
            for index in 0..std::mem::take(&mut owing) {
                let next = fill(owed[index % CROWDED_BATCH]);
                owed[owing % CROWDED_BATCH] = next;
                owing += usize::from(next.id.is_some());
            }
        }
        if taken == 0 {
            // One chain is longer than a batch.
            by_chain(outputs, &hits[..1], frame, sink)?;
            taken = 1;
        } else {
            sink(&batch[..len])?;
        }
        hits = &hits[taken..];
    }
    Ok(())
}
