//! Gives each block of a text to every part, and merges their hits.

use super::built::{Built, MAX_PARTS};
use super::layer::Layer;
use super::part::{Part, Progress, Sifted, Step};
use crate::engines::sieve::REACH;
use crate::error::{Error, Result};
use crate::hit::{Flow, Hit, merge};
use crate::kernels::BLOCK;
use crate::memory::{List, Scratch, room};
use smallvec::SmallVec;
use std::ops::Range;

/// A text or chunk up to this long, such as a packet, is searched with no allocation.
const PACKET: usize = 1600;
/// A chunk up to this long is walked. Sifting it would mean sifting the history again.
const SMALL_CHUNK: usize = 64;
/// A sieve that keeps giving up is still tried once in this many blocks.
const LONGEST_REST: u8 = 64;

/// A scan in progress, which may go on with more bytes. It holds no work space.
#[derive(Default)]
pub struct Scanner {
    scanned: u64,
    progress: [Progress; MAX_PARTS],
    /// The last bytes scanned, as many as any progress relies on. Only a pattern with options can
    /// make that more than `REACH`.
    history: SmallVec<[u8; REACH]>,
    /// A bit for each part whose sieve gave up, and now rests.
    resting: u16,
    /// The length of the rest, in blocks. It doubles with each failure in a row.
    rest: u8,
    bytes_to_rest: u32,
    /// Whether it scans many texts as one, so that no part may stop at its last end.
    spans_texts: bool,
}

/// What lasts for one call.
struct Call<'a, 'b, F> {
    built: &'a Built,
    walks: bool,
    scratch: Scratch,
    hits: List<'b, Hit>,
    on_block: F,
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
        let each = built.parts().zip(self.progress).map(|((_, part), at)| part.reaches_back(at));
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
        self.scan_chunk(built, chunk, is_last, &mut on_block)
    }

    fn scan_chunk(
        &mut self,
        built: &Built,
        chunk: &[u8],
        is_last: bool,
        on_block: &mut dyn FnMut(&mut [Hit], usize) -> Flow,
    ) -> Flow {
        if chunk.is_empty() {
            return Ok(());
        }
        let hits = &mut room::<Hit, PACKET>();
        let walks = chunk.len() <= SMALL_CHUNK && (!is_last || self.scanned > 0);
        let call = &mut Call {
            built,
            walks,
            scratch: Scratch::default(),
            hits: List::new(hits),
            on_block,
        };
        let mut from = 0;
        if !self.history.is_empty() {
            // The start of the chunk is scanned in a copy, with the history before it.
            let needed = if chunk.len() <= PACKET { PACKET } else { built.longest_history };
            from = chunk.len().min(needed);
            let seam = &mut room::<u8, { REACH + PACKET }>();
            let mut seam = List::new(seam);
            seam.reserve(self.history.len() + from)?;
            seam.extend_from_slice(&self.history);
            seam.extend_from_slice(&chunk[..from]);
            self.blocks(call, &seam, self.history.len(), self.history.len())?;
            if from == chunk.len() {
                return if is_last { Ok(()) } else { Ok(self.pause(built, &seam)?) };
            }
            self.pause(built, &seam)?;
        }
        self.blocks(call, chunk, from, 0)?;
        if is_last { Ok(()) } else { Ok(self.pause(built, chunk)?) }
    }

    /// Scans `text` from `start` on. The chunk begins at `origin`, from which ends are to count.
    #[inline(always)]
    fn blocks(
        &mut self,
        call: &mut Call<impl FnMut(&mut [Hit], usize) -> Flow>,
        text: &[u8],
        mut start: usize,
        origin: usize,
    ) -> Flow {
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

    fn block<F>(&mut self, call: &mut Call<F>, text: &[u8], block: Range<usize>) -> Result<()> {
        call.hits.truncate(0);
        let mut number = 0;
        for layer in &call.built.layers {
            for part in &layer.parts {
                let before = call.hits.len();
                self.part(call, (layer, part, number), text, block.clone())?;
                if layer.first > 0 {
                    let added = call.hits[before..].iter_mut();
                    added.for_each(|hit| hit.output = hit.output.after(layer.first));
                }
                merge(&mut call.hits, before)?;
                number += 1;
            }
        }
        self.scanned += block.len() as u64;
        self.bytes_to_rest = self.bytes_to_rest.saturating_sub(block.len() as u32);
        Ok(())
    }

    #[inline(always)]
    fn part<F>(
        &mut self,
        Call { built, walks, scratch, hits, .. }: &mut Call<F>,
        (layer, part, number): (&Layer, &Part, usize),
        text: &[u8],
        block: Range<usize>,
    ) -> Result<()> {
        let (progress, bit) = (&mut self.progress[number], 1 << number);
        let last_end = if self.spans_texts { u64::MAX } else { part.last_end };
        let len = last_end.saturating_sub(self.scanned).min(block.len() as u64) as usize;
        let keys = layer.keys(&built.rules);
        let step = &Step {
            keys,
            chains: &layer.chains,
            tuning: &built.tuning,
            text,
            block: block.start..block.start + len,
        };
        if len > 0 {
            let was_resting = self.resting & bit != 0;
            let rests = was_resting && self.bytes_to_rest > 0;
            let sifted = if (rests || *walks) && part.walker.is_some() {
                Sifted::NotTried
            } else {
                part.sift(step, progress, scratch, hits)?
            };
            match sifted {
                Sifted::Done if was_resting => {
                    (self.resting, self.rest) = (self.resting & !bit, self.rest / 2);
                }
                Sifted::Done => {}
                Sifted::NotTried => part.walk(step, progress, scratch, hits)?,
                Sifted::GaveUp => {
                    self.resting |= bit;
                    self.rest = (2 * self.rest).clamp(1, LONGEST_REST);
                    self.bytes_to_rest = u32::from(self.rest) * BLOCK as u32 + len as u32;
                    part.walk(step, progress, scratch, hits)?;
                }
            }
        }
        if len < block.len() {
            *progress = Progress::default();
        }
        Ok(())
    }

    /// Keeps what is needed of `text` to go on after it.
    #[inline]
    fn pause(&mut self, built: &Built, text: &[u8]) -> Result<()> {
        let each =
            built.parts().zip(&mut self.progress).map(|((_, part), at)| part.pause(at, text));
        let needed = each.fold(0, usize::max);
        self.remember(&text[text.len() - needed..])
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
