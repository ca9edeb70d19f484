//! The flat storage of `chd`, while it is built and while it is searched.

use super::chd::{Node, ROOT};
use super::outputs::{OutputId, Outputs};
use crate::error::{Error, Result, ensure};
use crate::memory::{Budget, Table};
use crate::store::{Reader, Sections};
use std::ops::{Index, IndexMut, Range};

/// Entries after the last row, so that any byte is a safe column in any row.
const PADDING: usize = 256;

pub struct Rows {
    entries: Table<Node>,
    width: usize,
}

impl Rows {
    pub fn new(count: usize, width: usize, budget: &Budget) -> Result<Self> {
        Ok(Self { entries: budget.table(count * width + PADDING)?, width })
    }

    fn row(&self, node: Node) -> Range<usize> {
        node as usize * self.width..(node as usize + 1) * self.width
    }

    /// The rows of two different nodes.
    pub fn pair(&mut self, written: Node, read: Node) -> (&mut [Node], &[Node]) {
        let rows = [self.row(written), self.row(read)];
        let [written, read] = self.entries.get_disjoint_mut(rows).expect("two different nodes");
        (written, read)
    }
}

impl Index<Node> for Rows {
    type Output = [Node];

    fn index(&self, node: Node) -> &[Node] {
        &self.entries[self.row(node)]
    }
}

impl IndexMut<Node> for Rows {
    fn index_mut(&mut self, node: Node) -> &mut [Node] {
        let row = self.row(node);
        &mut self.entries[row]
    }
}

/// The finished `chd` and `val`. A state is a node times the width: the offset of its row, which
/// saves a multiplication in each step.
pub struct Dense {
    chd: Table<u32>,
    val: Table<OutputId>,
    width: u32,
    /// 2^32 / width, rounded up: it turns a state back into its node without a division.
    reciprocal: u64,
    first_reporting: u32,
}

impl Dense {
    pub fn new(rows: Rows, val: Table<OutputId>, first_reporting: Node) -> Self {
        let Rows { mut entries, width } = rows;
        entries.iter_mut().for_each(|entry| *entry *= width as u32);
        Self::assemble(entries, val, width as u32, first_reporting * width as u32)
    }

    fn assemble(chd: Table<u32>, val: Table<OutputId>, width: u32, first_reporting: u32) -> Self {
        Self { chd, val, width, reciprocal: (1u64 << 32).div_ceil(width.into()), first_reporting }
    }

    /// The bytes that building takes, for a trie of this size.
    pub fn size_for(nodes: usize, width: usize) -> usize {
        ((nodes + 1) * (width + 3) + PADDING) * size_of::<u32>()
    }

    /// The root and each entry, plus any byte, is an index into this table.
    #[inline]
    pub fn chd(&self) -> &[u32] {
        &self.chd
    }

    #[inline]
    pub fn root(&self) -> u32 {
        ROOT * self.width
    }

    /// The states from this one up are those with an output.
    #[inline]
    pub fn first_reporting(&self) -> u32 {
        self.first_reporting
    }

    #[inline]
    pub fn val(&self, state: u32) -> OutputId {
        self.val[((u64::from(state) * self.reciprocal) >> 32) as usize]
    }

    pub fn memory_usage(&self) -> usize {
        self.chd.memory_usage() + self.val.memory_usage()
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.table(&self.chd);
        sections.table(&self.val);
    }

    pub fn load(reader: &mut Reader, width: usize, outputs: &Outputs) -> Result<Self> {
        let (chd, val) = (reader.table::<u32>()?, reader.table::<OutputId>()?);
        let silent = val.iter().take_while(|val| !val.is_some()).count();
        let sound = silent > ROOT as usize
            && chd.len() == val.len() * width + PADDING
            && chd.len() < i32::MAX as usize
            && chd.iter().copied().fold(0, u32::max) as usize <= (val.len() - 1) * width
            && val[silent..].iter().all(|val| val.is_some())
            && outputs.holds(val.iter().copied());
        ensure(sound, Error::DamagedFile)?;
        Ok(Self::assemble(chd, val, width as u32, (silent * width) as u32))
    }
}
