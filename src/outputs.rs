//! What each node reports: chains of patterns, longest first.

use crate::error::{Error, Result, ensure};
use crate::found::Match;
use crate::memory::prefetch;
use crate::memory::{Budget, Table};
use crate::sections::{Reader, Sections};
use bytemuck::{Pod, Zeroable};
use std::ops::Index;

/// Chains up to this long are searched one link at a time, and need no jumps.
const SHORT_CHAIN: u32 = 16;

/// A pattern's number plus one, so that zero can mean none.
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

impl Output {
    #[inline]
    pub fn found(&self, id: OutputId, start: u64, end: u64) -> Match {
        Match { start, end, pattern: id.pattern(), value: self.value }
    }
}

pub struct Outputs {
    outputs: Table<Output>,
    /// Skew-binary jumps down the long chains. Empty when there are none.
    jumps: Table<OutputId>,
}

impl Index<OutputId> for Outputs {
    type Output = Output;

    #[inline]
    fn index(&self, id: OutputId) -> &Output {
        &self.outputs[id.0 as usize]
    }
}

impl Outputs {
    pub fn new(values: &[u32], budget: &Budget) -> Result<Self> {
        let mut outputs = budget.table::<Output>(values.len() + 1)?;
        outputs[1..].iter_mut().zip(values).for_each(|(output, &value)| output.value = value);
        Ok(Self { outputs, jumps: Table::default() })
    }

    /// Asks for an output ahead of its use.
    #[inline]
    pub fn prefetch(&self, id: OutputId) {
        prefetch(self.outputs.as_ptr().wrapping_add(id.0 as usize));
    }

    /// Records a pattern, and the `earlier` one with the same key, for `link` to find.
    pub fn add(&mut self, pattern: u32, len: usize, earlier: OutputId) -> OutputId {
        let id = OutputId::of(pattern);
        let output = &mut self.outputs[id.0 as usize];
        (output.len, output.next) = (len as u32, earlier);
        id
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

    #[inline]
    fn jump(&self, id: OutputId) -> OutputId {
        if self[id].count > SHORT_CHAIN { self.jumps[id.0 as usize] } else { id }
    }

    /// Two jumps of equal length merge into one, which keeps every search logarithmic.
    fn jump_in_front_of(&self, next: OutputId) -> OutputId {
        let (once, twice) = (self.jump(next), self.jump(self.jump(next)));
        let count = |id| u64::from(self[id].count);
        if count(next) + count(twice) == 2 * count(once) { twice } else { next }
    }

    #[inline]
    pub fn chain(&self, head: OutputId) -> impl Iterator<Item = (OutputId, &Output)> {
        let mut next = head;
        std::iter::from_fn(move || {
            let id = next;
            id.is_some().then(|| {
                next = self[id].next;
                (id, &self[id])
            })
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
            let next = self[id].next;
            if !next.is_some() || fits(self[next].len) {
                return id;
            }
            let far = self.jump(next);
            id = if far != next && !fits(self[far].len) { far } else { next };
        }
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

    pub fn memory_usage(&self) -> usize {
        self.outputs.memory_usage() + self.jumps.memory_usage()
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
    }

    /// `patterns` gives each pattern's length and value.
    pub fn load(
        reader: &mut Reader,
        patterns: impl ExactSizeIterator<Item = (usize, u32)>,
    ) -> Result<Self> {
        let loaded = Self { outputs: reader.table()?, jumps: reader.table()? };
        let len = loaded.outputs.len();
        let sound = len == patterns.len() + 1
            && bytemuck::cast::<_, [u32; 4]>(loaded.outputs[0]) == [0; 4]
            && (loaded.jumps.is_empty() || loaded.jumps.len() == len)
            && loaded.jumps.iter().all(|jump| (jump.0 as usize) < len)
            && loaded.outputs[1..].iter().zip(patterns).all(|(output, (len, value))| {
                output.len as usize <= len && output.value == value && loaded.is_linked(output)
            })
            && (0..loaded.jumps.len() as u32).map(OutputId).all(|id| {
                loaded[id].count <= SHORT_CHAIN
                    || loaded.jump(id) == loaded.jump_in_front_of(loaded[id].next)
            });
        ensure(sound, Error::DamagedFile)?;
        Ok(loaded)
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
