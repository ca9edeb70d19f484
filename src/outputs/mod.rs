//! What a hit reports: the chains of all the layers of a build, as one.

mod chains;
pub mod hit;
mod numbering;
mod removed;

use crate::found::Match;
pub use chains::{Chains, Output, OutputId};
pub use numbering::Numbering;
pub use removed::{LONGEST_CHAIN_TO_EDIT, PatternSet, Removed, has};

use crate::memory::Arc;
use crate::work;
use arrayvec::ArrayVec;
use std::ops::{Index, Range};

/// The runs of patterns that a build can have tables for.
pub const MAX_LAYERS: usize = 4;

pub struct Outputs {
    oldest: Arc<Chains>,
    /// Each with the number of its first pattern.
    later: ArrayVec<(u32, Arc<Chains>), { MAX_LAYERS - 1 }>,
    removed: Option<Arc<Removed>>,
    numbering: Option<Arc<Numbering>>,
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
        removed: Option<Arc<Removed>>,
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

    /// How many patterns the chains from `heads` have, but for those that were removed.
    #[inline]
    pub fn count(&self, heads: impl Iterator<Item = OutputId>) -> u64 {
        let Some(removed) = &self.removed else {
            return heads.map(|head| u64::from(self[head].count)).sum();
        };
        let count = |head| removed.recall(head).unwrap_or_else(|| self.count_anew(removed, head));
        heads.map(count).map(u64::from).sum()
    }

    #[cold]
    fn count_anew(&self, removed: &Removed, head: OutputId) -> u32 {
        if self[head].count > LONGEST_CHAIN_TO_EDIT {
            return self[head].count;
        }
        let count = self.chain(head).count() as u32;
        removed.remember(head, count);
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

    /// What it holds beyond the layers and the automaton's own.
    pub fn memory_usage(&self) -> usize {
        self.removed.as_ref().map_or(0, |removed| removed.memory_usage())
    }

    /// How many numbers have been given out.
    pub fn pattern_count(&self) -> usize {
        let (first, chains) = self.later.last().map_or((0, &self.oldest), |last| (last.0, &last.1));
        first as usize
            + chains.pattern_count()
            + self.numbering().map_or(0, |it| it.skipped as usize)
    }
}
