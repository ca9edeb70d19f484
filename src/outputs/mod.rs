//! What a hit reports: the chains of all the layers of a build, as one.

mod chains;
pub mod hit;
mod numbering;

use crate::found::Match;
pub use chains::{Chains, Output, OutputId};
pub use numbering::Numbering;

use crate::memory::{Arc, Table};
use crate::work;
use arrayvec::ArrayVec;
use std::num::NonZeroU8;
use std::ops::{Index, Range};

/// The runs of patterns that a build can have tables for.
pub const MAX_LAYERS: usize = 4;

/// A bit for each pattern number, as far as the last that is set.
pub type PatternSet = Table<u64>;

#[inline]
pub fn has(set: &[u64], pattern: u32) -> bool {
    set.get(pattern as usize / 64).is_some_and(|bits| bits >> (pattern % 64) & 1 == 1)
}

pub struct Outputs {
    oldest: Arc<Chains>,
    /// Each with the number of its first pattern.
    later: ArrayVec<(u32, Arc<Chains>), { MAX_LAYERS - 1 }>,
    removed: Option<Removed>,
    numbering: Option<Arc<Numbering>>,
}

/// Patterns that are still in a chain, and must not be reported.
#[derive(Clone)]
pub struct Removed {
    pub set: Arc<PatternSet>,
    /// For each layer that has any, a length that none of their keys is below.
    pub shortest: [Option<NonZeroU8>; MAX_LAYERS],
}

impl Index<OutputId> for Outputs {
    type Output = Output;

    #[inline]
    fn index(&self, id: OutputId) -> &Output {
        self.look_up()(id)
    }
}

impl Outputs {
    pub fn new(
        oldest: Arc<Chains>,
        later: impl Iterator<Item = (u32, Arc<Chains>)>,
        removed: Option<Removed>,
        numbering: Option<Arc<Numbering>>,
    ) -> Self {
        Self { oldest, later: later.collect(), removed, numbering }
    }

    /// The same as indexing, for a loop whose stores would make that find the table anew each time.
    #[inline]
    pub fn look_up<'a>(&'a self) -> impl Fn(OutputId) -> &'a Output {
        let oldest = self.oldest.all();
        move |id| oldest.get(id.index()).unwrap_or_else(|| self.in_later_layer(id))
    }

    #[cold]
    fn in_later_layer(&self, id: OutputId) -> &Output {
        let (chains, within) = self.locate(id);
        &chains[within]
    }

    #[inline]
    fn locate(&self, id: OutputId) -> (&Chains, OutputId) {
        match self.later.iter().rfind(|(first, _)| *first <= id.pattern()) {
            Some((first, chains)) => (chains, id.within(*first)),
            None => (&self.oldest, id),
        }
    }

    #[inline]
    pub fn numbering(&self) -> Option<&Numbering> {
        self.numbering.as_deref()
    }

    /// The number that users know its pattern by.
    #[inline]
    pub fn number(&self, id: OutputId) -> u32 {
        self.numbering().map_or(id.pattern(), |numbering| numbering.number(id.pattern()))
    }

    /// The match of the pattern of `id`, whose `output` is at hand.
    #[inline]
    pub fn found(&self, id: OutputId, output: &Output, Range { start, end }: Range<u64>) -> Match {
        Match { start, end, pattern: self.number(id), value: output.value }
    }

    /// Asks for an output ahead of its use.
    #[inline]
    pub fn prefetcher(&self) -> impl Fn(OutputId) {
        self.oldest.prefetcher()
    }

    /// The slots of the removed patterns, which the counts of the chains still include.
    #[inline]
    pub fn removed(&self) -> Option<&[u64]> {
        self.removed.as_ref().map(|removed| &removed.set[..])
    }

    #[inline]
    pub fn is_removed(&self, id: OutputId) -> bool {
        self.removed().is_some_and(|set| has(set, id.pattern()))
    }

    /// How many of the chain from `head` on were removed. A layer with removals has only short chains.
    #[inline]
    pub fn removed_from(&self, head: OutputId) -> u32 {
        let layer = self.later.iter().filter(|(first, _)| *first <= head.pattern()).count();
        let Some(shortest) = self.removed.as_ref().and_then(|it| it.shortest[layer]) else {
            return 0;
        };
        let (mut id, mut count) = (head, 0);
        // The output of no pattern has no length.
        while self[id].len >= shortest.get().into() {
            work::add(1);
            (count, id) = (count + u32::from(self.is_removed(id)), self[id].next);
        }
        count
    }

    /// The outputs from `head` on, but for those that were removed.
    #[inline]
    pub fn chain(&self, head: OutputId) -> impl Iterator<Item = (OutputId, &Output)> {
        let mut next = head;
        std::iter::from_fn(move || {
            while next.is_some() {
                work::add(1);
                let (id, output) = (next, &self[next]);
                next = output.next;
                if !self.is_removed(id) {
                    return Some((id, output));
                }
            }
            None
        })
    }

    /// The rest of a chain from its first length that `fits`. Any shorter length must fit too.
    #[inline]
    pub fn skip_until(&self, id: OutputId, fits: impl Fn(u32) -> bool) -> OutputId {
        if !id.is_some() || fits(self[id].len) { id } else { self[self.last_before(id, fits)].next }
    }

    /// The last output that does not fit, in a chain whose first does not.
    #[inline]
    pub fn last_before(&self, mut id: OutputId, fits: impl Fn(u32) -> bool) -> OutputId {
        loop {
            work::add(1);
            let next = self[id].next;
            if !next.is_some() || fits(self[next].len) {
                return id;
            }
            let (chains, within) = self.locate(next);
            id = chains.far_down(within).filter(|&far| !fits(self[far].len)).unwrap_or(next);
        }
    }

    /// How many numbers have been given out.
    pub fn pattern_count(&self) -> usize {
        let (first, chains) = self.later.last().map_or((0, &self.oldest), |last| (last.0, &last.1));
        first as usize
            + chains.pattern_count()
            + self.numbering().map_or(0, |it| it.skipped as usize)
    }
}
