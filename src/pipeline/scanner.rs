//! Gives each block of a text to every part, and merges their hits.

use crate::engines::sieve::REACH;
use crate::error::{Error, Result};
use crate::kernels::BLOCK;
use crate::memory::{List, Scratch, room};
use crate::outputs::hit::{Flow, Hit, merge};
use crate::plan::built::{Built, MAX_PARTS, SMALL_CHUNK};
use crate::plan::part::{Part, Progress, Sifted, Step, leading_repeats};
use smallvec::SmallVec;
use std::iter::repeat_n;
use std::ops::Range;

/// A text or chunk up to this long, such as a packet, is searched with no allocation.
const PACKET: usize = 1600;
/// Binary data often ends in a run that may start a long key. Up to this much of it is counted.
const MOST_REPEATS: usize = 1024;
/// A sieve that keeps giving up is still tried once in this many blocks.
const LONGEST_REST: u8 = 64;

/// Each function that takes this has its own room for hits. None is inlined, so that only one such
/// room is on the stack at a time.
type OnBlock<'a> = dyn FnMut(&mut [Hit], usize) -> Flow + 'a;

/// A scan in progress, which may go on with more bytes. It holds no work space.
#[derive(Default)]
pub struct Scanner {
    scanned: u64,
    progress: [Progress; MAX_PARTS],
    /// The last bytes scanned, as many as any progress relies on. Only a pattern with options can
    /// make that more than `REACH`.
    history: SmallVec<[u8; REACH]>,
    /// How many more of its first byte come before the history.
    repeats: u16,
    /// A bit for each part whose sieve gave up, and now rests.
    resting: u16,
    /// The length of the rest, in blocks. It doubles with each failure in a row.
    rest: u8,
    bytes_to_rest: u32,
    /// Whether it scans many texts as one, so that no part may stop at its last end.
    spans_texts: bool,
}

/// What lasts for one call.
struct Call<'a, 'b> {
    built: &'a Built,
    walks: bool,
    /// Whether the text at hand is the end of all.
    is_last: bool,
    scratch: Scratch,
    hits: List<'b, Hit>,
    on_block: &'a mut OnBlock<'a>,
}

impl Scanner {
    /// For many texts end to end. The caller tests each hit against its own text.
    pub fn across_texts() -> Self {
        Self { spans_texts: true, ..Self::default() }
    }

    /// Gets ready for a new text.
    pub fn restart(&mut self) {
        *self = Self::default();
    }

    pub fn try_clone(&self) -> Result<Self> {
        let mut copy = Self { history: SmallVec::new(), ..*self };
        copy.remember(&self.history)?;
        Ok(copy)
    }

    /// The bytes that it holds outside itself.
    pub fn memory_usage(&self) -> usize {
        if self.history.spilled() { self.history.capacity() } else { 0 }
    }

    /// No key that has begun starts more than this many bytes back.
    #[inline]
    pub fn reaches_back(&self, built: &Built) -> usize {
        let each = built.parts().zip(&self.progress).map(|((_, part), &at)| part.reaches_back(at));
        each.fold(0, |most, bytes| bytes.unwrap_or(usize::MAX).max(most)).min(built.longest - 1)
    }

    /// Calls `on_block` with the hits of each block of `chunk`, and where that block ends.
    /// `is_last` promises that no more bytes follow.
    #[inline]
    pub fn scan(
        &mut self,
        built: &Built,
        chunk: &[u8],
        is_last: bool,
        mut on_block: impl FnMut(&mut [Hit], usize) -> Flow,
    ) -> Flow {
        let is_small =
            (1..=built.small_chunk).contains(&chunk.len()) && (!is_last || self.scanned > 0);
        if is_small && built.walks_all && self.history.is_empty() {
            return self.walk_on(built, chunk, &mut on_block);
        }
        self.scan_chunk(built, chunk, (is_small, is_last), &mut on_block)
    }

    /// A walker's node is all the state that it needs, so this has no seam and no pause.
    #[inline(never)]
    fn walk_on(&mut self, built: &Built, chunk: &[u8], on_block: &mut OnBlock) -> Flow {
        let hits = &mut room::<Hit, { (MAX_PARTS + 1) * SMALL_CHUNK }>();
        let (hits, scratch) = (&mut List::new(hits), &mut Scratch::default());
        self.scanned += chunk.len() as u64;
        each_part(
            built,
            (chunk, 0..chunk.len()),
            (None, false),
            hits,
            #[inline(always)]
            |number, part, step, hits| part.walk(step, &mut self.progress[number], scratch, hits),
        )?;
        on_block(hits, chunk.len())
    }

    /// The same for a whole text. One of a single block needs no scanner, which would cost a line of
    /// a log as much as its search, and then `on_block` is called only if there are hits.
    #[inline]
    pub fn scan_whole(
        built: &Built,
        text: &[u8],
        mut on_block: impl FnMut(&mut [Hit], usize) -> Flow,
    ) -> Flow {
        if text.len() > built.longest_block || text.is_empty() {
            return Self::default().scan(built, text, true, on_block);
        }
        if built.pair.is_some_and(|pair| !built.tuning.cpu.has_pair(pair, text)) {
            return Ok(());
        }
        lone_block(built, text, &mut on_block)
    }

    #[inline(never)]
    fn scan_chunk(
        &mut self,
        built: &Built,
        chunk: &[u8],
        (walks, is_last): (bool, bool),
        on_block: &mut OnBlock,
    ) -> Flow {
        if chunk.is_empty() {
            return Ok(());
        }
        let hits = &mut room::<Hit, PACKET>();
        let call = &mut Call {
            built,
            walks,
            is_last,
            scratch: Scratch::default(),
            hits: List::new(hits),
            on_block,
        };
        let mut from = 0;
        if !self.history.is_empty() {
            // The start of the chunk is scanned in a copy, with the history before it.
            let needed = if chunk.len() <= PACKET { PACKET } else { built.longest_history };
            from = chunk.len().min(needed);
            let seam = &mut room::<u8, { MOST_REPEATS + REACH + PACKET }>();
            let mut seam = List::new(seam);
            let past = usize::from(self.repeats) + self.history.len();
            seam.reserve(past + from)?;
            seam.extend(repeat_n(self.history[0], self.repeats.into()));
            seam.extend_from_slice(&self.history);
            seam.extend_from_slice(&chunk[..from]);
            call.is_last = is_last && from == chunk.len();
            self.blocks(call, &seam, past, past)?;
            if from == chunk.len() {
                return if is_last {
                    Ok(())
                } else {
                    Ok(self.pause(built, &seam, MOST_REPEATS)?)
                };
            }
            self.pause(built, &seam, 0)?;
            call.is_last = is_last;
        }
        self.blocks(call, chunk, from, 0)?;
        if is_last { Ok(()) } else { Ok(self.pause(built, chunk, MOST_REPEATS)?) }
    }

    /// Scans `text` from `start` on. The chunk begins at `origin`, from which ends are to count.
    #[inline(always)]
    fn blocks(&mut self, call: &mut Call, text: &[u8], mut start: usize, origin: usize) -> Flow {
        while start < text.len() {
            let end = text.len().min(start + call.built.longest_block);
            self.block(call, text, start..end)?;
            if origin > 0 {
                call.hits.iter_mut().for_each(|hit| hit.end -= origin as u32);
            }
            (call.on_block)(&mut call.hits, end - origin)?;
            start = end;
        }
        Ok(())
    }

    fn block(&mut self, call: &mut Call, text: &[u8], block: Range<usize>) -> Result<()> {
        call.hits.truncate(0);
        let Call { built, walks, is_last, ref mut scratch, ref mut hits, .. } = *call;
        let is_last = is_last && block.end == text.len();
        let scanned = (!self.spans_texts).then_some(self.scanned);
        each_part(
            built,
            (text, block.clone()),
            (scanned, is_last),
            hits,
            #[inline(always)]
            |number, part, step, hits| self.part(number, part, (step, walks), scratch, hits),
        )?;
        self.scanned += block.len() as u64;
        self.bytes_to_rest = self.bytes_to_rest.saturating_sub(block.len() as u32);
        Ok(())
    }

    #[inline(always)]
    fn part(
        &mut self,
        number: usize,
        part: &Part,
        (step, walks): (&Step, bool),
        scratch: &mut Scratch,
        hits: &mut List<Hit>,
    ) -> Result<()> {
        let (progress, bit) = (&mut self.progress[number], 1 << number);
        let was_resting = self.resting & bit != 0;
        let rests = was_resting && self.bytes_to_rest > 0;
        let sifted = if (rests || walks) && part.walker.is_some() {
            Sifted::NotTried
        } else {
            part.sift(step, progress, scratch, hits)?
        };
        match sifted {
            Sifted::Done if was_resting => {
                (self.resting, self.rest) = (self.resting & !bit, self.rest / 2);
            }
            Sifted::Done | Sifted::NotTried => {}
            Sifted::GaveUp => {
                self.resting |= bit;
                self.rest = (2 * self.rest).clamp(1, LONGEST_REST);
                self.bytes_to_rest = (usize::from(self.rest) * BLOCK + step.block.len()) as u32;
            }
        }
        if sifted != Sifted::Done {
            part.walk(step, progress, scratch, hits)?;
        }
        if step.is_last {
            *progress = Progress::default();
        }
        Ok(())
    }

    /// Keeps what is needed of `text` to go on after it.
    #[inline]
    fn pause(&mut self, built: &Built, text: &[u8], most_repeats: usize) -> Result<()> {
        let parts = built.parts().zip(&mut self.progress);
        let each = parts.map(|((_, part), at)| part.pause(at, text, most_repeats));
        let needed = &text[text.len() - each.fold(0, usize::max)..];
        self.repeats = leading_repeats(needed, most_repeats) as u16;
        self.remember(&needed[self.repeats.into()..])
    }

    #[inline]
    fn remember(&mut self, bytes: &[u8]) -> Result<()> {
        self.history.clear();
        if !bytes.is_empty() {
            self.history.try_reserve_exact(bytes.len()).map_err(|_| Error::OutOfMemory)?;
            self.history.extend_from_slice(bytes);
        }
        Ok(())
    }
}

#[inline(never)]
fn lone_block(built: &Built, text: &[u8], on_block: &mut OnBlock) -> Flow {
    let hits = &mut room::<Hit, PACKET>();
    let hits = &mut List::new(hits);
    each_part(
        built,
        (text, 0..text.len()),
        (Some(0), true),
        hits,
        #[inline(always)]
        |_, part, step, hits| {
            let scratch = &mut Scratch::default();
            match part.sift(step, &mut Progress::default(), scratch, hits)? {
                Sifted::Done => Ok(()),
                _ => part.walk(step, &mut Progress::default(), scratch, hits),
            }
        },
    )?;
    if hits.is_empty() { Ok(()) } else { on_block(hits, text.len()) }
}

/// Has `scan` add the hits of each part, with its number, in as much of a `block` as concerns it.
/// So many bytes of the text were `scanned` before the block, if there is just one text.
#[inline(always)]
fn each_part(
    built: &Built,
    (text, block): (&[u8], Range<usize>),
    (scanned, is_last): (Option<u64>, bool),
    hits: &mut List<Hit>,
    mut scan: impl FnMut(usize, &Part, &Step, &mut List<Hit>) -> Result<()>,
) -> Result<()> {
    let mut number = 0;
    for layer in &built.layers {
        let (keys, chains, tuning) = (layer.keys(&built.rules), &*layer.chains, &built.tuning);
        for part in &layer.parts {
            let left = scanned.map_or(u64::MAX, |scanned| part.last_end.saturating_sub(scanned));
            let before = hits.len();
            if left > 0 {
                let is_last = is_last || left <= block.len() as u64;
                let block = block.start..block.start + left.min(block.len() as u64) as usize;
                scan(number, part, &Step { keys, chains, tuning, text, block, is_last }, hits)?;
            }
            if hits.len() > before {
                if layer.first > 0 {
                    hits[before..]
                        .iter_mut()
                        .for_each(|hit| hit.output = hit.output.after(layer.first));
                }
                merge(hits, before)?;
            }
            number += 1;
        }
    }
    Ok(())
}
