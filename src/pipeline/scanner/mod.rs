//! Gives each block of a text to every part, and merges their hits.
//!
//! The hard case is a key that lies across two chunks, since the earlier chunk is gone. Take the key
//! `needle`, and the chunks `a nee` and `dle`:
//!
//! - A walker needs only its node. It stops at that of `nee`, and goes on from there.
//! - A sieve cannot tell from `nee` whether the key's fragment will come. It notes that a key may
//!   have begun within the last 5 bytes, and the scanner keeps those as its *history*. The next chunk
//!   is scanned in a copy with the history before it, the *seam*: `a needle`.
//!
//! The blocks of one chunk are the same case, but need no copy.

mod lone_block;
mod progress;
mod rest;
mod seam;
mod step;
mod walk;

use super::Want;
use crate::engines::sieve::{Pending, REACH};
use crate::error::{Error, Result};
use crate::kernels::{BLOCK, Padded, Tail};
use crate::memory::{Boxed, List, Scratch, boxed, room};
use crate::outputs::hit::{Flow, Hit};
use crate::plan::part::Part;
use crate::plan::{Built, Layer, PLAIN_PROGRESS};
use progress::Progress;
use rest::Rest;
use smallvec::SmallVec;
use step::{Block, Sifted};

/// A text or chunk up to this long, such as a packet, is searched with no allocation.
const PACKET: usize = 1600;
/// Binary data often ends in a run that may start a long key. Up to this much of it is counted.
const MOST_REPEATS: usize = 1024;
/// A search for the first match starts with a block of this length, and then takes longer ones.
const FIRST_BLOCK: usize = 192;

/// Each function that takes this has its own room for hits. None is inlined, so that only one such
/// room is on the stack at a time.
type OnBlock<'a> = dyn FnMut(&mut [Hit], usize) -> Flow + 'a;

/// A scan in progress, which may go on with more bytes. It holds no work space.
#[derive(Default)]
pub struct Scanner {
    scanned: u64,
    /// That of each part in turn.
    progress: SmallVec<[Progress; PLAIN_PROGRESS]>,
    /// For each part, if any has masked keys.
    pending: Option<Boxed<Vec<Pending>>>,
    /// The last bytes scanned, at least as many as any progress relies on. Only masked keys can make
    /// that more than `REACH`.
    history: SmallVec<[u8; REACH]>,
    /// How many more of its first byte come before the history.
    repeats: u16,
    rest: Rest,
    want: Want,
    /// Whether it scans many texts as one, so that offsets mean nothing to it.
    spans_texts: bool,
}

/// What lasts for one call.
struct Call<'a, 'b> {
    built: &'a Built,
    /// Whether the chunk is too small to be worth sifting.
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
        let mut copy =
            Self { progress: SmallVec::new(), pending: None, history: SmallVec::new(), ..*self };
        append(&mut copy.progress, &self.progress)?;
        append(&mut copy.history, &self.history)?;
        if let Some(pending) = &self.pending {
            let copies = copy.pending.insert(boxed(Vec::new())?);
            copies.try_reserve_exact(pending.len())?;
            for one in pending.iter() {
                copies.push(one.try_clone()?);
            }
        }
        Ok(copy)
    }

    /// The bytes that it holds outside itself.
    pub fn memory_usage(&self) -> usize {
        let pending = self.pending.as_ref().map_or(0, |all| {
            let each = all.iter().map(|one| size_of::<Pending>() + one.memory_usage());
            size_of::<(usize, Vec<Pending>)>() + each.sum::<usize>()
        });
        pending + spilled_bytes(&self.progress) + spilled_bytes(&self.history)
    }

    fn parts<'a>(
        &'a self,
        built: &'a Built,
    ) -> impl Iterator<Item = (&'a Layer, &'a Part, &'a [Progress])> {
        let mut all = &self.progress[..];
        built.parts().map_while(move |(layer, part)| {
            Some((layer, part, all.split_off(..part.progress_len())?))
        })
    }

    /// No key that has begun starts more than this many bytes back.
    #[inline]
    pub fn reaches_back(&self, built: &Built) -> usize {
        let each =
            self.parts(built).map(|(_, part, progress)| progress::reaches_back(part, progress));
        each.fold(0, usize::max).min(built.longest - 1)
    }

    /// The same, but a key does begin with so many of the last bytes. That takes longer to tell.
    pub fn reaches_back_exactly(&self, built: &Built) -> usize {
        let seam = &mut room::<u8, { MOST_REPEATS + REACH }>();
        let mut seam = List::new(seam);
        let text = if self.repeats > 0 { self.spell_history(&mut seam) } else { &self.history[..] };
        let each = self.parts(built).map(|(layer, part, progress)| {
            progress::reaches_back_exactly(part, layer.keys(), progress, text, self.scanned)
        });
        each.fold(0, usize::max).min(built.longest - 1)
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
        if chunk.is_empty() {
            return Ok(());
        }
        if self.progress.is_empty() {
            self.begin(built)?;
        }
        if built.is_walkable && self.history.is_empty() && self.walks(built, chunk, is_last) {
            let origin = (!self.spans_texts).then_some(self.scanned);
            self.scanned += chunk.len() as u64;
            return walk::walk_all(built, chunk, origin, &mut self.progress, &mut on_block);
        }
        self.scan_chunk(built, chunk, is_last, &mut on_block)
    }

    /// The same for a whole text. One of a single block needs no scanner, which would cost a line of
    /// a log as much as its search, and then `on_block` may be left out if there are no hits.
    #[inline(always)]
    pub fn scan_whole(
        built: &Built,
        text: &[u8],
        want: Want,
        mut on_block: impl FnMut(&mut [Hit], usize) -> Flow,
    ) -> Flow {
        let most = if want == Want::First { 2 * FIRST_BLOCK } else { BLOCK };
        if text.len() > most.min(built.longest_block.into()) {
            return Self::scan_blocks_of_whole(built, text, want, &mut on_block);
        }
        if !built.has_sieve && built.is_walkable {
            return walk::walk_all(
                built,
                text,
                Some(0),
                &mut [Progress::default(); PLAIN_PROGRESS],
                &mut on_block,
            );
        }
        lone_block::search(built, text, want, &mut on_block)
    }

    #[inline(never)]
    fn scan_blocks_of_whole(
        built: &Built,
        text: &[u8],
        want: Want,
        on_block: &mut OnBlock,
    ) -> Flow {
        Self { want, ..Self::default() }.scan(built, text, true, on_block)
    }

    /// Whether `chunk` is too small to be worth sifting with the history before it.
    #[inline]
    fn walks(&self, built: &Built, chunk: &[u8], is_last: bool) -> bool {
        chunk.len() <= built.longest_block.min(built.small_chunk.into()).into()
            && (!is_last || self.scanned > 0)
    }

    fn begin(&mut self, built: &Built) -> Result<()> {
        if built.has_masks {
            let (pending, count) = (self.pending.insert(boxed(Vec::new())?), built.parts().count());
            pending.try_reserve_exact(count)?;
            pending.resize_with(count, Pending::default);
        }
        self.progress
            .try_reserve_exact(usize::from(built.progress_len))
            .map_err(|_| Error::OutOfMemory)?;
        self.progress.resize(usize::from(built.progress_len), Progress::default());
        Ok(())
    }

    #[inline(never)]
    fn scan_chunk(
        &mut self,
        built: &Built,
        chunk: &[u8],
        is_last: bool,
        on_block: &mut OnBlock,
    ) -> Flow {
        let hits = &mut room::<Hit, PACKET>();
        let walks = self.walks(built, chunk, is_last);
        let call = &mut Call {
            built,
            walks,
            is_last,
            scratch: Scratch::default(),
            hits: List::new(hits),
            on_block,
        };
        let mut in_seam = 0;
        if !self.history.is_empty() {
            in_seam = chunk.len().min(if chunk.len() <= PACKET {
                PACKET
            } else {
                built.longest_history as usize
            });
            let goes_on = in_seam < chunk.len();
            call.is_last = is_last && !goes_on;
            self.scan_seam(call, &chunk[..in_seam], goes_on)?;
            if !goes_on {
                return Ok(());
            }
            call.is_last = is_last;
        }
        self.blocks(call, chunk, in_seam, 0)?;
        if is_last { Ok(()) } else { Ok(self.keep_history(built, chunk)?) }
    }

    /// Scans `text` from `start` on. The chunk begins at `chunk_start`, from which ends are to count.
    #[inline]
    fn blocks(
        &mut self,
        call: &mut Call,
        text: &[u8],
        mut start: usize,
        chunk_start: usize,
    ) -> Flow {
        while start < text.len() {
            let most = if self.want == Want::First { FIRST_BLOCK + 3 * start } else { BLOCK };
            let end = text.len().min(start + most.min(call.built.longest_block.into()));
            let tail = &mut Tail::new();
            let block = &Block {
                built: call.built,
                text: Padded::new(&text[..end], tail),
                start,
                origin: self.scanned - start as u64,
                minds_offsets: !self.spans_texts,
                is_distinct: self.want == Want::Distinct,
                is_last: call.is_last && end == text.len(),
            };
            self.block(call, block)?;
            self.scanned += (end - start) as u64;
            self.rest.advance(end - start);
            if chunk_start > 0 {
                call.hits.iter_mut().for_each(|hit| hit.end -= chunk_start as u32);
            }
            (call.on_block)(&mut call.hits, end - chunk_start)?;
            start = end;
        }
        Ok(())
    }

    fn block(&mut self, call: &mut Call, block: &Block) -> Result<()> {
        call.hits.truncate(0);
        let (mut all, mut number) = (&mut self.progress[..], 0);
        for layer in &call.built.layers {
            for part in &layer.parts {
                let progress = all.split_off_mut(..part.progress_len()).unwrap_or_default();
                if let Some(mut step) = block.step(layer, part) {
                    let pending = self.pending.as_mut().map(|pending| &mut pending[number]);
                    let tries =
                        !(call.walks || self.rest.includes(number)) || part.walkers().is_empty();
                    let Call { scratch, hits, .. } = call;
                    let sifted = if tries {
                        step.sift_on(progress, pending, scratch, hits)?
                    } else {
                        Sifted::NotTried
                    };
                    self.rest.note(number, sifted, step.places.len());
                    if sifted != Sifted::Done {
                        step.walk(progress, scratch, hits)?;
                    }
                    if step.is_last {
                        progress[0] = Progress::default();
                    }
                }
                number += 1;
            }
        }
        Ok(())
    }
}

fn append<A: smallvec::Array<Item: Copy>>(list: &mut SmallVec<A>, items: &[A::Item]) -> Result<()> {
    list.try_reserve_exact(items.len()).map_err(|_| Error::OutOfMemory)?;
    list.extend_from_slice(items);
    Ok(())
}

fn spilled_bytes<A: smallvec::Array>(list: &SmallVec<A>) -> usize {
    if list.spilled() { list.capacity() * size_of::<A::Item>() } else { 0 }
}
