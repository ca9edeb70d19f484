//! Turns hits into batches of matches.

use super::{Consumer, Flow, Halt, Match, Sink};
use crate::flags::Flags;
use crate::outputs::hit::Hit;
use crate::outputs::{Output, OutputId, Outputs, has};
use crate::plan::Built;
use crate::rules::leftmost::Leftmost;
use crate::rules::offset_map::OffsetMap;
use crate::work;
use arrayvec::ArrayVec;
use std::cmp::Reverse;
use std::hint::select_unpredictable;

const SPARSE_BATCH: usize = 64;
const CROWDED_BATCH: usize = 256;
/// From this many hits in a block, it pays to report them without branching.
const CROWD: usize = 256;
/// A chain that an exception may cut is written out whole only up to this length, which keeps the
/// time linear. Its covered matches have this for their pattern, until they are left out.
const LONGEST_CUT_CHAIN: usize = 32;
const COVERED: u32 = u32::MAX;

/// The state of the leftmost choice, if the flags ask for one.
#[inline]
pub fn choice(flags: Flags) -> Option<Leftmost> {
    flags.leftmost().then(|| Leftmost::new(flags.contains(Flags::LEFTMOST_FIRST)))
}

/// Sends every match to `sink`, or those that `choice` picks.
pub struct Report<'a, 'b> {
    pub built: &'a Built,
    pub choice: Option<&'a mut Leftmost>,
    pub sink: &'a mut Sink<'b>,
}

impl Consumer for Report<'_, '_> {
    #[inline]
    fn take(&mut self, hits: &mut [Hit], map: &impl OffsetMap) -> Flow {
        let outputs = &self.built.outputs;
        match &mut self.choice {
            Some(choice) => Ok(choice.offer(outputs, hits, map)?),
            None if hits.len() < CROWD || self.built.rules.tests_starts() => {
                by_chain(outputs, hits, map, self.sink)
            }
            None => by_level(outputs, hits, map, self.sink),
        }
    }

    fn sink_of_every_match(&mut self) -> Option<&mut Sink<'_>> {
        if self.choice.is_none() { Some(self.sink) } else { None }
    }

    #[inline]
    fn settle(&mut self, horizon: u64) -> Flow {
        match self.choice.as_mut().map(|choice| choice.release(horizon)) {
            None | Some([]) => Ok(()),
            Some(matches) => (self.sink)(matches),
        }
    }
}

/// Calls `each` with the outputs of `hits` in the order of matches, and with the end of each. It
/// answers whether to go on down that chain.
#[inline(always)]
pub fn in_order(
    outputs: &Outputs,
    hits: &mut [Hit],
    mut each: impl FnMut(u32, OutputId, &Output) -> Result<bool, Halt>,
) -> Flow {
    let rank = |hit: &Hit| (Reverse(outputs[hit.output].len), hit.output.pattern());
    for mut tied in hits.chunk_by_mut(|a, b| a.end == b.end) {
        if tied.len() > 1 {
            tied.sort_unstable_by_key(rank);
        }
        while let [Hit { end, output: id }, ..] = *tied {
            work::add(1);
            let output = &outputs[id];
            let goes_on = outputs.is_removed(id) || each(end, id, output)?;
            if !goes_on || !output.next.is_some() {
                tied = &mut tied[1..];
                continue;
            }
            tied[0].output = output.next;
            if let [next, others @ ..] = tied
                && !others.is_empty()
            {
                let sooner = others.partition_point(|other| rank(other) < rank(next));
                tied[..=sooner].rotate_left(1);
            }
        }
    }
    Ok(())
}

#[inline(never)]
fn by_chain(outputs: &Outputs, hits: &mut [Hit], map: &impl OffsetMap, sink: &mut Sink) -> Flow {
    let mut batch = ArrayVec::<Match, SPARSE_BATCH>::new();
    in_order(outputs, hits, |end, id, output| {
        if map.allows_start(end, output.len) {
            if batch.is_full() {
                sink(&batch)?;
                batch.clear();
            }
            batch.push(outputs.found(id, output, map.start(end, output.len)..map.end(end)));
        }
        Ok(output.len > map.covered(end))
    })?;
    if batch.is_empty() { Ok(()) } else { sink(&batch) }
}

/// A match whose place in the batch is known.
#[derive(Clone, Copy, Default)]
struct Owed {
    id: OutputId,
    end: u32,
    slot: u32,
}

impl Owed {
    /// Puts it in the `batch`, and returns the next of its chain.
    #[inline(always)]
    fn fill<M: OffsetMap>(
        self,
        output: &Output,
        map: &M,
        batch: &mut [Match; CROWDED_BATCH],
    ) -> Self {
        let Self { id, end, slot } = self;
        let is_covered = M::CUTS_CHAINS && output.len <= map.covered(end);
        batch[slot as usize % CROWDED_BATCH] = Match {
            start: map.start(end, output.len),
            end: map.end(end),
            pattern: select_unpredictable(is_covered, COVERED, id.pattern()),
            value: output.value,
        };
        Self { id: output.next, end, slot: slot + 1 }
    }
}

/// Following one chain at a time mispredicts the end of each. So each hit is given room for its
/// whole chain, and the batch is filled with all first links, then all second links, and so on.
#[inline(never)]
fn by_level<M: OffsetMap>(
    outputs: &Outputs,
    mut hits: &mut [Hit],
    map: &M,
    sink: &mut Sink,
) -> Flow {
    let mut batch = [Match::default(); CROWDED_BATCH];
    let mut owed = [Owed::default(); CROWDED_BATCH];
    let mut ties = [0; CROWDED_BATCH];
    let (output_of, prefetch) = (outputs.look_up(), outputs.prefetcher());
    while let [Hit { end: first_end, .. }, ..] = *hits {
        let (mut taken, mut len, mut owing, mut tied) = (0, 0, 0, 0);
        let mut last_end = first_end.wrapping_sub(1);
        for hit in &*hits {
            let output = output_of(hit.output);
            let count = output.count as usize;
            if len + count > CROWDED_BATCH || M::CUTS_CHAINS && count > LONGEST_CUT_CHAIN {
                break;
            }
            let next = Owed { id: hit.output, end: hit.end, slot: len as u32 }
                .fill(output, map, &mut batch);
            prefetch(next.id);
            owed[owing % CROWDED_BATCH] = next;
            owing += usize::from(next.id.is_some());
            if hit.end == last_end {
                ties[tied % CROWDED_BATCH] = len as u16;
                tied += 1;
            }
            work::add(count);
            (taken, len, last_end) = (taken + 1, len + count, hit.end);
        }
        while owing > 0 {
            for index in 0..std::mem::take(&mut owing) {
                let link = owed[index % CROWDED_BATCH];
                let next = link.fill(output_of(link.id), map, &mut batch);
                prefetch(next.id);
                owed[owing % CROWDED_BATCH] = next;
                owing += usize::from(next.id.is_some());
            }
        }
        // The matches at one end must be in one batch, to be put in order.
        while taken > 0 && hits.get(taken).is_some_and(|next| next.end == hits[taken - 1].end) {
            taken -= 1;
            len -= outputs[hits[taken].output].count as usize;
        }
        if taken == 0 {
            taken = hits.partition_point(|hit| hit.end == first_end);
            by_chain(outputs, &mut hits[..taken], map, sink)?;
        } else if let matches @ [_, ..] = tidy::<M>(outputs, &mut batch[..len], &ties[..tied]) {
            sink(matches)?;
        }
        hits = &mut hits[taken..];
    }
    Ok(())
}

/// Sorts each chain that begins at one of `ties` in among the matches with its end before it,
/// leaves out what is covered or was removed, and turns slots into numbers.
#[inline]
fn tidy<'a, M: OffsetMap>(outputs: &Outputs, batch: &'a mut [Match], ties: &[u16]) -> &'a [Match] {
    let rank = |found: &Match| (found.end, found.start, found.pattern);
    for &tie in ties {
        for next in usize::from(tie)..batch.len() {
            let later = batch[..next].iter().rev().take_while(|it| rank(it) > rank(&batch[next]));
            match later.count() {
                0 => break,
                later => batch[next - later..=next].rotate_right(1),
            }
        }
    }
    let batch = if M::CUTS_CHAINS { without(batch, |pattern| pattern == COVERED) } else { batch };
    let batch = match outputs.removed() {
        Some(removed) => without(batch, |pattern| has(removed, pattern)),
        None => batch,
    };
    if let Some(numbering) = outputs.numbering() {
        batch.iter_mut().for_each(|found| found.pattern = numbering.number(found.pattern));
    }
    batch
}

#[inline]
fn without(batch: &mut [Match], is_left_out: impl Fn(u32) -> bool) -> &mut [Match] {
    let first = batch.iter().position(|found| is_left_out(found.pattern)).unwrap_or(batch.len());
    let mut kept = first;
    for index in first..batch.len() {
        let found = batch[index];
        batch[kept] = found;
        kept += usize::from(!is_left_out(found.pattern));
    }
    &mut batch[..kept]
}
