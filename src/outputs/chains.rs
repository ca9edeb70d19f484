//! What a hit reports: a chain of patterns, longest first.

use super::hit::Hit;
use crate::error::{Error, Result, ensure};
use crate::memory::{Budget, List, Reader, Sections, Table, prefetch};
use crate::work;
use bytemuck::{Pod, Zeroable};
use std::ops::Index;

/// Chains up to this long are searched one link at a time, and need no jumps.
const SHORT_CHAIN: u32 = 16;

/// A pattern's slot plus one, so that zero can mean none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct OutputId(u32);

impl OutputId {
    pub const NONE: Self = Self(0);

    pub fn of(pattern: u32) -> Self {
        Self(pattern + 1)
    }

    #[inline]
    pub fn pattern(self) -> u32 {
        self.0.wrapping_sub(1)
    }

    /// Its place among [`Chains::all`].
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The same pattern among all, if `first` is the number of the first of its run.
    #[inline]
    pub fn after(self, first: u32) -> Self {
        Self(if self.is_some() { self.0 + first } else { 0 })
    }

    /// The reverse.
    #[inline]
    pub fn within(self, first: u32) -> Self {
        Self(self.0 - first)
    }

    #[inline]
    pub fn is_some(self) -> bool {
        self != Self::NONE
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Output {
    /// The length of the pattern's key.
    pub len: u32,
    pub value: u32,
    /// The next pattern that ends wherever this one does: a repeat of it, or its longest suffix.
    pub next: OutputId,
    /// The length of the chain from here, which counts matches without visiting them.
    pub count: u32,
}

/// The outputs of a run of patterns, indexed by their numbers within it.
pub struct Chains {
    /// The first is that of no pattern, and all zeros.
    outputs: Table<Output>,
    /// Skew-binary jumps down the long chains. Empty when there are none.
    jumps: Table<OutputId>,
    /// For the patterns that were taken out of their chains, what came next. Empty if nothing did.
    cut_links: Table<OutputId>,
}

impl Index<OutputId> for Chains {
    type Output = Output;

    #[inline]
    fn index(&self, id: OutputId) -> &Output {
        &self.outputs[id.0 as usize]
    }
}

impl Chains {
    pub fn new(values: &[u32], budget: &Budget) -> Result<Self> {
        let mut outputs = budget.table::<Output>(values.len() + 1)?;
        outputs[1..].iter_mut().zip(values).for_each(|(output, &value)| output.value = value);
        Ok(Self { outputs, jumps: Table::default(), cut_links: Table::default() })
    }

    /// Asks for an output ahead of its use.
    #[inline]
    pub fn prefetcher(&self) -> impl Fn(OutputId) + use<> {
        let outputs = self.outputs.as_ptr();
        move |id| prefetch(outputs.wrapping_add(id.index()))
    }

    /// Records a pattern, and the `earlier` one with the same key, for `link` to find.
    pub fn add(&mut self, pattern: u32, len: usize, earlier: OutputId) -> OutputId {
        let id = OutputId::of(pattern);
        let output = &mut self.outputs[id.0 as usize];
        (output.len, output.next) = (len as u32, earlier);
        id
    }

    /// Makes a pattern a chain of its own.
    pub fn add_alone(&mut self, pattern: u32, len: usize) {
        let id = self.add(pattern, len, OutputId::NONE);
        self.outputs[id.0 as usize].count = 1;
    }

    /// Puts `last` and its earlier repeats in front of `chain`, and returns the new head.
    #[inline]
    pub fn link(
        &mut self,
        last: OutputId,
        mut chain: OutputId,
        budget: &Budget,
    ) -> Result<OutputId> {
        let mut id = last;
        while id.is_some() {
            let count = self[chain].count + 1;
            let output = &mut self.outputs[id.0 as usize];
            let earlier = output.next;
            (output.next, output.count) = (chain, count);
            if count > SHORT_CHAIN {
                if self.jumps.is_empty() {
                    self.jumps = budget.table(self.outputs.len())?;
                }
                self.jumps[id.0 as usize] = self.jump_in_front_of(chain);
            }
            (chain, id) = (id, earlier);
        }
        Ok(chain)
    }

    /// Makes a pattern that was linked a chain of its own. Returns how long its chain was.
    pub fn unlink(&mut self, pattern: u32, budget: &Budget) -> Result<u32> {
        let id = OutputId::of(pattern);
        let Output { next, count, len, .. } = self[id];
        if next.is_some() {
            if self.cut_links.is_empty() {
                self.cut_links = budget.table(self.outputs.len())?;
            }
            self.cut_links[id.index()] = next;
        }
        self.add_alone(pattern, len as usize);
        Ok(count)
    }

    /// Replaces each of `hits` from `first` on by one for each pattern of the chain that it had
    /// before `unlink`.
    pub fn spell_out(&self, hits: &mut List<Hit>, first: usize) -> Result<()> {
        let heads = first..hits.len();
        for index in heads.clone() {
            let mut hit = hits[index];
            while hit.output.is_some() {
                work::add(1);
                hits.reserve(1)?;
                hits.push_if(hit, true);
                hit.output = self.cut_links.get(hit.output.index()).copied().unwrap_or_default();
            }
        }
        hits.copy_within(heads.end.., first);
        hits.truncate(hits.len() - heads.len());
        Ok(())
    }

    /// Ends the build of a run whose first pattern has the number `first`. From now on the links
    /// lead to numbers among all patterns.
    pub fn renumber(&mut self, first: u32) {
        if first > 0 {
            self.outputs.iter_mut().for_each(|output| output.next = output.next.after(first));
            self.jumps.iter_mut().for_each(|jump| *jump = jump.after(first));
        }
    }

    #[inline]
    pub fn all(&self) -> &[Output] {
        &self.outputs
    }

    /// An output far down the chain of `id`, if that is long.
    #[inline]
    pub fn far_down(&self, id: OutputId) -> Option<OutputId> {
        (self[id].count > SHORT_CHAIN).then(|| self.jumps[id.0 as usize])
    }

    #[inline]
    fn jump(&self, id: OutputId) -> OutputId {
        self.far_down(id).unwrap_or(id)
    }

    /// Two jumps of equal length merge into one, which keeps every search logarithmic.
    fn jump_in_front_of(&self, next: OutputId) -> OutputId {
        let (once, twice) = (self.jump(next), self.jump(self.jump(next)));
        let count = |id| u64::from(self[id].count);
        if count(next) + count(twice) == 2 * count(once) { twice } else { next }
    }

    pub fn pattern_count(&self) -> usize {
        self.outputs.len() - 1
    }

    pub fn shortest(&self) -> usize {
        let in_use = self.outputs.iter().filter(|output| output.count > 0);
        in_use.map(|output| output.len as usize).min().unwrap_or(1)
    }

    pub fn longest(&self) -> usize {
        self.outputs.iter().fold(0, |longest, output| output.len.max(longest)) as usize
    }

    pub fn longest_chain(&self) -> usize {
        self.outputs.iter().fold(0, |longest, output| output.count.max(longest)) as usize
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<Self>()
            + self.outputs.memory_usage()
            + self.jumps.memory_usage()
            + self.cut_links.memory_usage()
    }

    /// Whether each of `ids` is none, or the head of a chain.
    pub fn holds(&self, ids: impl Iterator<Item = OutputId> + Clone) -> bool {
        let in_range =
            (ids.clone().fold(0, |last, id| id.0.max(last)) as usize) < self.outputs.len();
        let all_in_use = self.outputs[1..].iter().all(|output| output.count > 0);
        in_range && (all_in_use || ids.filter(|id| id.is_some()).all(|id| self[id].count > 0))
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.table(&self.outputs);
        sections.table(&self.jumps);
        sections.table(&self.cut_links);
    }

    /// `patterns` gives the most that each key's length can be, and each value.
    pub fn load(
        reader: &mut Reader,
        patterns: impl ExactSizeIterator<Item = (usize, u32)>,
    ) -> Result<Self> {
        let loaded =
            Self { outputs: reader.table()?, jumps: reader.table()?, cut_links: reader.table()? };
        let len = loaded.outputs.len();
        let sound = len == patterns.len() + 1
            && bytemuck::cast::<_, [u32; 4]>(loaded.outputs[0]) == [0; 4]
            && (loaded.jumps.is_empty() || loaded.jumps.len() == len)
            && loaded.jumps.iter().all(|jump| (jump.0 as usize) < len)
            && loaded.outputs[1..].iter().zip(patterns).all(|(output, (len, value))| {
                output.len as usize <= len && output.value == value && loaded.is_linked(output)
            })
            && loaded.cut_links.len() <= len
            && loaded.holds(loaded.cut_links.iter().copied())
            && (0..)
                .map(OutputId)
                .zip(loaded.cut_links.iter())
                .all(|(id, &next)| loaded.may_follow(id, next))
            && (0..loaded.jumps.len() as u32).map(OutputId).all(|id| {
                loaded[id].count <= SHORT_CHAIN
                    || loaded.jump(id) == loaded.jump_in_front_of(loaded[id].next)
            });
        ensure(sound, Error::DamagedFile)?;
        Ok(loaded)
    }

    /// Links that lead to shorter keys, or to later repeats, cannot go round.
    fn may_follow(&self, id: OutputId, next: OutputId) -> bool {
        !next.is_some() || (self[next].len, id.0) < (self[id].len, next.0)
    }

    /// Counts that fall by one at each link prove that a chain ends.
    fn is_linked(&self, output: &Output) -> bool {
        output.count == 0
            || self.outputs.get(output.next.0 as usize).is_some_and(|next| {
                output.count - 1 == next.count
                    && output.next.is_some() == (next.count > 0)
                    && output.len >= next.len.max(1)
                    && (output.count <= SHORT_CHAIN || !self.jumps.is_empty())
            })
    }
}
