//! Some of a layer's keys, with the engines that suit them.

use crate::chains::Chains;
use crate::engines::chd::{Node, ROOT};
use crate::engines::sieve::{REACH, Sieve, Sift};
use crate::engines::{Force, Keys, Storage, Tuning, Walker};
use crate::error::{Error, Result, ensure};
use crate::hit::Hit;
use crate::kernels::BLOCK;
use crate::memory::{Arc, List, Scratch, share};
use crate::sections::{Reader, Sections};
use std::ops::Range;

/// A walk that has not forgotten the past after this many bytes goes on for another block.
const LONGEST_HANDOVER: usize = 48;
/// The cycles that a sieve takes to start, and that a walk of a short text loses to a long one.
const SIFTING_START: f32 = 50.0;
const WALKING_START: f32 = 150.0;

/// The cycles that walking a byte takes, on the scale of the sieve's costs.
pub fn walking_cost(storage: Storage) -> f32 {
    match storage {
        Storage::Dense => 2.4,
        Storage::DoubleArray => 16.0,
    }
}

/// With both engines, the sieve goes first, and the walker takes over where a text defeats it. With
/// no walker, each key is a chain of its own, and the time for a byte is bounded by the buckets.
pub struct Part {
    pub walker: Option<Arc<Walker>>,
    pub sieve: Option<Sieve>,
    /// None of its keys may end past this offset of the text.
    pub last_end: u64,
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
}

/// How an attempt to sift a block went.
#[derive(PartialEq, Eq)]
pub enum Sifted {
    Done,
    NotTried,
    GaveUp,
}

impl Part {
    /// Adds the hits of a block with the sieve, unless the walker would be quicker.
    #[inline]
    pub fn sift(
        &self,
        step: &Step,
        progress: &mut Progress,
        scratch: &mut Scratch,
        hits: &mut List<Hit>,
    ) -> Result<Sifted> {
        let Step { keys, chains, tuning, text, ref block } = *step;
        let Some(sieve) = &self.sieve else { return Ok(Sifted::NotTried) };
        let (cpu, text, before) = (tuning.cpu, &text[..block.end], hits.len());
        let (from, after) = (block.start, block.start);
        let mut sift = Sift { keys, chains, cpu, text, from, after, allowance: isize::MAX };
        if let Some(walker) = &self.walker {
            let Some(allowance) = allowance(sieve, walker, tuning, block.len()) else {
                return Ok(Sifted::NotTried);
            };
            sift.allowance = allowance;
            if let Begun::At(node) = progress.begun() {
                // The sieve cannot see keys that began earlier, so the walk goes on until they end.
                let head = &text[from..text.len().min(from + LONGEST_HANDOVER)];
                let Some(len) = walker.forgets_after(node, head) else {
                    return Ok(Sifted::NotTried);
                };
                walker.walk((chains, cpu), node, (&head[..len], from as u32), scratch, hits)?;
                sift.after += len;
            }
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
    #[inline]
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

    /// Makes `progress` rely on as little of `text` as it can. Returns on how much it does.
    #[inline]
    pub fn pause(&self, progress: &mut Progress, text: &[u8]) -> usize {
        let Begun::Within(bytes @ 1..) = progress.begun() else { return 0 };
        match (&self.walker, text.last()) {
            (Some(walker), Some(&last)) if walker.separates(last) => {
                *progress = Progress::default()
            }
            (Some(walker), _) if bytes > REACH => {
                *progress = Progress::new(Begun::At(node_after(walker, *progress, text)));
            }
            _ => return bytes.min(text.len()),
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
        let repays = |sieve, walker| allowance(sieve, walker, tuning, BLOCK).is_some();
        self.sieve.as_ref().is_some_and(|sieve| self.walker.iter().all(|it| repays(sieve, it)))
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
        Ok(Self {
            last_end: reader.record()?[0],
            walker: (walks == 1).then(|| share(Walker::load(reader, chains)?)).transpose()?,
            sieve: (sifts == 1).then(|| Sieve::load(reader, chains)).transpose()?,
        })
    }
}

/// The cycles that the sieve may spend on the candidates of `len` bytes and still beat the walker.
#[inline]
fn allowance(sieve: &Sieve, walker: &Walker, tuning: &Tuning, len: usize) -> Option<isize> {
    let margin = match tuning.force {
        Force::Sift(_) => 100.0,
        _ => walking_cost(walker.storage()) - sieve.pass_cost(tuning.cpu),
    };
    let saved = margin * len as u32 as f32;
    (saved > SIFTING_START).then_some((saved + WALKING_START) as i32 as isize)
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
