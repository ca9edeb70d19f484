//! Some of a layer's keys, with the engines that suit them.

use crate::engines::chd::{Node, ROOT};
use crate::engines::sieve::{REACH, Sieve, Sift};
use crate::engines::{Force, Keys, Storage, Tuning, Walker};
use crate::error::{Error, Result, ensure};
use crate::kernels::BLOCK;
use crate::memory::{Arc, List, Reader, Scratch, Sections, share};
use crate::outputs::Chains;
use crate::outputs::hit::Hit;
use std::ops::Range;

/// A walk that has not forgotten the past after this many bytes goes on for another block.
const LONGEST_HANDOVER: usize = 48;
/// The cycles that a sieve takes to start, and that a walk of a short text loses to a long one.
const SIFTING_START: i64 = 50;
const WALKING_START: i64 = 150;
/// A part's margin is for this many bytes.
const MARGIN_BYTES: usize = 16;

/// The cycles that walking a byte takes, on the scale of the sieve's costs.
pub fn walking_cost(storage: Storage) -> f32 {
    match storage {
        Storage::Dense => 2.7,
        Storage::DoubleArray => 18.0,
    }
}

/// With both engines, the sieve goes first, and the walker takes over where a text defeats it. With
/// no walker, each key is a chain of its own, and the time for a byte is bounded by the buckets.
pub struct Part {
    pub walker: Option<Arc<Walker>>,
    pub sieve: Option<Sieve>,
    /// None of its keys may end past this offset of the text.
    pub last_end: u64,
    /// The cycles by which the sieve's first pass is quicker than the walker, without vector
    /// instructions and with them.
    margins: [usize; 2],
}

/// What a part knows of the keys that have begun and not yet ended.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Progress(u32);

pub enum Begun {
    /// They start within this many bytes.
    Within(usize),
    /// They are this node of the walker and its suffixes.
    At(Node),
}

impl Progress {
    const IS_NODE: u32 = 1 << 31;

    #[inline]
    fn new(begun: Begun) -> Self {
        match begun {
            Begun::Within(bytes) => Self(bytes as u32),
            Begun::At(node) => Self(node | Self::IS_NODE),
        }
    }

    #[inline]
    pub fn begun(self) -> Begun {
        match self.0 & Self::IS_NODE {
            0 => Begun::Within(self.0 as usize),
            _ => Begun::At(self.0 & !Self::IS_NODE),
        }
    }
}

/// A `block` of a `text`, whose earlier bytes are there as far as any progress reaches back.
pub struct Step<'a> {
    pub keys: Keys<'a>,
    pub chains: &'a Chains,
    pub tuning: &'a Tuning,
    pub text: &'a [u8],
    pub block: Range<usize>,
    /// Whether nothing follows the block.
    pub is_last: bool,
}

/// How an attempt to sift a block went.
#[derive(PartialEq, Eq)]
pub enum Sifted {
    Done,
    NotTried,
    GaveUp,
}

impl Part {
    pub fn new(walker: Option<Arc<Walker>>, sieve: Option<Sieve>, last_end: u64) -> Self {
        let margins = [false, true].map(|has_vectors| {
            let Some((walker, sieve)) = walker.as_ref().zip(sieve.as_ref()) else { return 0 };
            let per_byte = walking_cost(walker.storage()) - sieve.pass_cost(has_vectors);
            (per_byte * MARGIN_BYTES as f32) as usize
        });
        Self { walker, sieve, last_end, margins }
    }

    /// The cycles that the sieve may spend on the candidates of `len` bytes and still beat the walker.
    #[inline]
    fn allowance(&self, tuning: &Tuning, len: usize) -> Option<i64> {
        let margin = match tuning.force {
            _ if self.walker.is_none() => return Some(i64::MAX),
            Force::Sift(_) => 100 * MARGIN_BYTES,
            _ => self.margins[usize::from(tuning.cpu.has_vectors())],
        };
        let saved = (margin * len / MARGIN_BYTES) as i64;
        (saved > SIFTING_START).then_some(saved + WALKING_START)
    }

    /// Adds the hits of a block with the sieve, unless the walker would be quicker.
    #[inline(always)]
    pub fn sift(
        &self,
        step: &Step,
        progress: &mut Progress,
        scratch: &mut Scratch,
        hits: &mut List<Hit>,
    ) -> Result<Sifted> {
        let Step { keys, chains, tuning, text, ref block, is_last } = *step;
        let (Some(sieve), Some(allowance)) = (&self.sieve, self.allowance(tuning, block.len()))
        else {
            return Ok(Sifted::NotTried);
        };
        let (cpu, text, before) = (tuning.cpu, &text[..block.end], hits.len());
        let (from, after) = (block.start, block.start);
        let mut sift = Sift { keys, cpu, text, from, after, is_last, allowance };
        if let (Some(walker), Begun::At(node)) = (&self.walker, progress.begun()) {
            // The sieve cannot see keys that began earlier, so the walk goes on until they end.
            let head = &text[from..text.len().min(from + LONGEST_HANDOVER)];
            let Some(len) = walker.forgets_after(node, head) else {
                return Ok(Sifted::NotTried);
            };
            walker.walk((chains, cpu), node, (&head[..len], from as u32), scratch, hits)?;
            sift.after += len;
        }
        if let Begun::Within(bytes) = progress.begun() {
            if bytes > block.len().max(REACH) && self.walker.is_some() {
                return Ok(Sifted::GaveUp);
            }
            sift.from -= bytes.min(from);
        }

        let first = hits.len();
        let Some(open) = sieve.scan(&mut sift, hits)? else {
            hits.truncate(before);
            return Ok(Sifted::GaveUp);
        };
        if hits.len() > first + 1 {
            let kept = drop_repeats(&mut hits[first..], self.walker.is_some().then_some(chains));
            hits.truncate(first + kept);
        }
        *progress = Progress::new(Begun::Within(open));
        Ok(Sifted::Done)
    }

    /// Adds the hits of a block with the walker.
    #[inline(always)]
    pub fn walk(
        &self,
        Step { chains, tuning, text, block, .. }: &Step,
        progress: &mut Progress,
        scratch: &mut Scratch,
        hits: &mut List<Hit>,
    ) -> Result<()> {
        let Some(walker) = &self.walker else { return Ok(()) };
        let node = node_after(walker, *progress, &text[..block.start]);
        let block = (&text[block.clone()], block.start as u32);
        let node = walker.walk((chains, tuning.cpu), node, block, scratch, hits)?;
        *progress = Progress::new(Begun::At(node));
        Ok(())
    }

    /// Makes `progress` rely on as little of `text` as it can. Returns on how much it does, which is
    /// more than `REACH` only with no walker, or if it is within `repeats` more of one byte.
    #[inline]
    pub fn pause(&self, progress: &mut Progress, text: &[u8], repeats: usize) -> usize {
        let Begun::Within(bytes @ 1..) = progress.begun() else { return 0 };
        let begun = &text[text.len().saturating_sub(bytes)..];
        match (&self.walker, text.last()) {
            (Some(walker), Some(&last)) if walker.separates(last) => {
                *progress = Progress::default()
            }
            (Some(walker), _) if begun.len() > REACH + leading_repeats(begun, repeats) => {
                *progress = Progress::new(Begun::At(node_after(walker, *progress, text)));
            }
            _ => return begun.len(),
        }
        0
    }

    /// The most bytes back that a key which has begun can start, if that is known.
    #[inline]
    pub fn reaches_back(&self, progress: Progress) -> Option<usize> {
        match progress.begun() {
            Begun::Within(bytes) => Some(bytes),
            Begun::At(node) => self.walker.as_ref()?.is_at_root(node).then_some(0),
        }
    }

    /// The longest block whose hits are sure to fit in some tens of megabytes.
    pub fn longest_block(&self) -> usize {
        match (&self.walker, &self.sieve) {
            (None, Some(sieve)) => {
                ((1 << 22) / sieve.heaviest_bucket(|_| 1).max(1)).clamp(1, BLOCK)
            }
            _ => BLOCK,
        }
    }

    /// Whether the sieve is ever used on this CPU.
    pub fn sifts(&self, tuning: &Tuning) -> bool {
        self.sieve.is_some() && self.allowance(tuning, BLOCK).is_some()
    }

    pub fn memory_usage(&self) -> usize {
        self.walker.as_ref().map_or(0, |walker| walker.memory_usage())
            + self.sieve.as_ref().map_or(0, Sieve::memory_usage)
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers([self.walker.is_some().into(), self.sieve.is_some().into()]);
        sections.table(std::slice::from_ref(&self.last_end));
        self.walker.iter().for_each(|walker| walker.save(sections));
        self.sieve.iter().for_each(|sieve| sieve.save(sections));
    }

    pub fn load(reader: &mut Reader, chains: &Chains) -> Result<Self> {
        let [walks, sifts] = reader.numbers()?;
        ensure(walks | sifts == 1, Error::DamagedFile)?;
        let last_end = reader.record()?[0];
        let walker = (walks == 1).then(|| share(Walker::load(reader, chains)?)).transpose()?;
        let sieve = (sifts == 1).then(|| Sieve::load(reader, chains)).transpose()?;
        Ok(Self::new(walker, sieve, last_end))
    }
}

/// How many of the first of `bytes` need not be kept to have `REACH` left, if they are up to `most`
/// repeats of the first that is kept. Otherwise 0.
#[inline]
pub fn leading_repeats(bytes: &[u8], most: usize) -> usize {
    match bytes.len().saturating_sub(REACH) {
        count @ 1.. if count <= most && bytes[..count] == bytes[1..=count] => count,
        _ => 0,
    }
}

#[inline]
fn node_after(walker: &Walker, progress: Progress, text: &[u8]) -> Node {
    match progress.begun() {
        Begun::At(node) => node,
        Begun::Within(0) => ROOT,
        Begun::Within(bytes) => walker.after(ROOT, &text[text.len().saturating_sub(bytes)..]),
    }
}

/// Moves to the front the sorted `hits` that repeat no other, and counts them. Where the keys are
/// in `chains`, the longest at each end stands for all.
fn drop_repeats(hits: &mut [Hit], chains: Option<&Chains>) -> usize {
    let mut last = 0;
    for next in 1..hits.len() {
        let hit = hits[next];
        match chains {
            Some(chains) if hit.end == hits[last].end => {
                if chains[hit.output].len > chains[hits[last].output].len {
                    hits[last] = hit;
                }
            }
            _ => {
                last += usize::from(hit != hits[last]);
                hits[last] = hit;
            }
        }
    }
    last + 1
}
