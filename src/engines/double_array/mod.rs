//! `base`, `check`, `fail` and `val` in 12 bytes a node, for sets whose dense rows would be too big.
//!
//! The child of `node` in `column` is `base[node] + column`, if `check` there equals `column`.
//! No two parents share a base, so a column is enough of a check.
//!
//! The walk reads the cells unchecked. It relies on these, which a build makes true and `load`
//! checks:
//!
//! - The root and each `fail` is a cell.
//! - So is each `base` plus any column of the alphabet.

mod placement;
#[allow(unsafe_code)]
mod walk;

use super::chd::{self, Layout, Node, ROOT};
use super::depths::Depths;
use super::trie::{Alphabet, BareTrie};
use crate::error::{Error, Result, ensure};
use crate::memory::{Budget, Reader, Sections, Table, prefetch};
use crate::outputs::{Chains, OutputId};
use bytemuck::{Pod, Zeroable};
use placement::LEAF;

const INDEX_BITS: u32 = 28;

/// All of a node is in one place, so visiting it misses the cache once.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(4))]
pub struct Cell {
    links: u64,
    pub val: OutputId,
}

impl Cell {
    fn new(base: u32, check: u8, fail: Node) -> Self {
        let links = u64::from(base) << (8 + INDEX_BITS) | u64::from(fail) << 8 | u64::from(check);
        Self { links, val: OutputId::NONE }
    }

    /// A cell that is nobody's child: its check leads back to a base that is never given out.
    fn vacant(index: usize, base: u32) -> Self {
        Self::new(base, (index as u8).wrapping_sub(placement::RESERVED_BASE), ROOT)
    }

    #[inline]
    pub fn base(self) -> u32 {
        (self.links >> (8 + INDEX_BITS)) as u32
    }

    #[inline]
    pub fn check(self) -> u8 {
        self.links as u8
    }

    #[inline]
    pub fn fail(self) -> Node {
        (self.links >> 8) as u32 & ((1 << INDEX_BITS) - 1)
    }
}

pub struct DoubleArray {
    cells: Table<Cell>,
}

impl DoubleArray {
    pub fn size_for(nodes: usize, width: usize) -> usize {
        (nodes + nodes / 16 + 2 * width + 3).saturating_mul(size_of::<Cell>() + size_of::<u8>())
    }

    pub fn build(
        trie: &BareTrie,
        alphabet: &Alphabet,
        chains: &mut Chains,
        budget: &Budget,
    ) -> Result<(Self, Depths)> {
        let (bases, len) = placement::place(trie, alphabet.width, budget)?;
        ensure(len <= 1 << INDEX_BITS, Error::TooLarge)?;
        let mut array = Self { cells: budget.table(len)? };
        let root_base = bases[0];
        for (index, cell) in array.cells.iter_mut().enumerate() {
            *cell = Cell::vacant(index, root_base);
        }
        // Each child that the root lacks is a twin of the root, so no walk fails there.
        for column in 0..alphabet.width {
            array.cells[root_base as usize + column] = Cell::new(root_base, column as u8, ROOT);
        }
        chd::build(&mut Builder { array: &mut array, bases: &bases }, trie, chains, budget)?;
        // A leaf has the base of its failure node, so depths go by base.
        let depths = bases.iter().zip(trie.depths()).filter(|&(&base, _)| base != LEAF);
        Ok((array, Depths::new(len, depths.map(|(&base, depth)| [base, depth]), budget)?))
    }

    #[inline]
    pub fn root_base(&self) -> Node {
        self.cells[ROOT as usize].base()
    }

    #[inline]
    pub fn base(&self, node: Node) -> u32 {
        self.cells[node as usize].base()
    }

    /// Whether any key begins with `column`.
    pub fn starts_key(&self, column: u8) -> bool {
        let child = self.root_base() + u32::from(column);
        self.base(child) != self.root_base() || self.cells[child as usize].val.is_some()
    }

    /// Each failure link followed burns one unit of `fuel`. A walk follows fewer links than it
    /// reads bytes, so only the cycles of a forged file can run out of it.
    #[inline]
    pub fn next(&self, mut node: Node, column: u8, fuel: &mut usize) -> Node {
        loop {
            let cell = self.cells[node as usize];
            let child = cell.base() + u32::from(column);
            if self.cells[child as usize].check() == column {
                return child;
            }
            if *fuel == 0 {
                return ROOT;
            }
            *fuel -= 1;
            node = cell.fail();
        }
    }

    pub fn memory_usage(&self) -> usize {
        self.cells.memory_usage()
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.table(&self.cells);
    }

    pub fn load(reader: &mut Reader, alphabet: &Alphabet, chains: &Chains) -> Result<Self> {
        let cells = reader.table::<Cell>()?;
        let (len, width) = (cells.len() as u32, alphabet.width as u32);
        let sound = (ROOT as usize + 1..=1 << INDEX_BITS).contains(&cells.len())
            && cells.iter().fold(true, |sound, cell| {
                sound & (cell.base() + width <= len) & (cell.fail() < len)
            })
            && chains.holds(cells.iter().map(|cell| cell.val));
        ensure(sound, Error::DamagedFile)?;
        Ok(Self { cells })
    }
}

struct Builder<'a> {
    array: &'a mut DoubleArray,
    bases: &'a [u32],
}

impl Layout for Builder<'_> {
    #[inline]
    fn add(&mut self, parent: Node, child: u8, origin: usize, fail: Node, val: OutputId) -> Node {
        let cells = &mut self.array.cells;
        let node = cells[parent as usize].base() + u32::from(child);
        cells[node as usize] = match self.bases[origin] {
            // A leaf always fails, so it takes on the edges of its failure node and saves a step.
            LEAF => Cell::new(cells[fail as usize].base(), child, cells[fail as usize].fail()),
            base => Cell::new(base, child, fail),
        };
        cells[node as usize].val = val;
        node
    }

    #[inline]
    fn next(&self, node: Node, child: u8) -> Node {
        self.array.next(node, child, &mut { usize::MAX })
    }

    #[inline]
    fn fail(&self, node: Node) -> Node {
        self.array.cells[node as usize].fail()
    }

    #[inline]
    fn val(&self, node: Node) -> OutputId {
        self.array.cells[node as usize].val
    }

    /// Finding a failure link reads a chain of cells, so each is asked for a stage after the last.
    #[inline]
    fn look_ahead(&self, trie: &BareTrie, queue: &[Node], head: usize, chains: &Chains) {
        const STAGE: usize = 8;
        let cells = &self.array.cells[..];
        let Some(ahead) = queue[head..].first_chunk::<{ 4 * STAGE + 1 }>() else { return };
        let fetch = |index: u32| prefetch(cells.as_ptr().wrapping_add(index as usize));
        let fail = |node: Node| cells[node as usize].fail();
        fetch(ahead[4 * STAGE]);
        fetch(fail(ahead[3 * STAGE]));
        for (stage, links) in [(2 * STAGE, 1), (STAGE, 2)] {
            let suffix = cells[(0..links).fold(ahead[stage], |node, _| fail(node)) as usize];
            fetch(suffix.fail());
            for child in trie.children(head + stage) {
                fetch(suffix.base() + u32::from(trie.column[child]));
                chains.prefetcher()(trie.ending[child]);
            }
        }
    }
}
