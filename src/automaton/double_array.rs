//! `base`, `check` and `fail` in 8 bytes a node, for sets whose dense rows would be too big.
//!
//! The child of `node` in `column` is `base[node] + column`, if `check` there equals `column`.
//! No two parents share a base, so a column is enough of a check.

use super::alphabet::Alphabet;
use super::chd::{self, Layout, Node, ROOT};
use super::outputs::{OutputId, Outputs};
use super::placement::{self, LEAF};
use super::trie::BareTrie;
use crate::error::{Error, Result, ensure};
use crate::memory::{Budget, Table};
use crate::store::{Reader, Sections};
use bytemuck::{Pod, Zeroable};

const INDEX_BITS: u32 = 28;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct Cell(u64);

impl Cell {
    fn new(base: u32, check: u8, fail: Node) -> Self {
        Self(u64::from(base) << (8 + INDEX_BITS) | u64::from(fail) << 8 | u64::from(check))
    }

    /// A cell that is nobody's child: its check leads back to a base that is never given out.
    fn vacant(index: usize, base: u32) -> Self {
        Self::new(base, (index as u8).wrapping_sub(placement::RESERVED_BASE), ROOT)
    }

    #[inline]
    pub fn base(self) -> u32 {
        (self.0 >> (8 + INDEX_BITS)) as u32
    }

    #[inline]
    pub fn check(self) -> u8 {
        self.0 as u8
    }

    #[inline]
    pub fn fail(self) -> Node {
        (self.0 >> 8) as u32 & ((1 << INDEX_BITS) - 1)
    }
}

pub struct DoubleArray {
    cells: Table<Cell>,
    val: Table<OutputId>,
}

impl DoubleArray {
    /// The least that building takes: a cell, a value, a base and a place in the queue.
    pub const BYTES_PER_NODE: usize = 20;

    pub fn build(
        trie: &BareTrie,
        alphabet: &Alphabet,
        outputs: &mut Outputs,
        budget: &Budget,
    ) -> Result<Self> {
        let (bases, len) = placement::place(trie, alphabet.width, budget)?;
        ensure(len <= 1 << INDEX_BITS, Error::TooLarge)?;
        let mut array = Self { cells: budget.table(len)?, val: budget.table(len)? };
        let root_base = bases[0];
        for (index, cell) in array.cells.iter_mut().enumerate() {
            *cell = Cell::vacant(index, root_base);
        }
        // Each child that the root lacks is a twin of the root, so no walk fails there.
        for column in 0..alphabet.width {
            array.cells[root_base as usize + column] = Cell::new(root_base, column as u8, ROOT);
        }
        chd::build(&mut Builder { array: &mut array, bases: &bases }, trie, outputs, budget)?;
        Ok(array)
    }

    /// The root, each `fail`, and each `base` plus any byte, is an index into these cells.
    #[inline]
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    #[inline]
    pub fn val(&self) -> &[OutputId] {
        &self.val
    }

    /// Each failure link followed burns one unit of `fuel`. A walk follows fewer links than it
    /// reads bytes, so only the cycles of a forged file can run out of it.
    #[inline]
    pub fn next(&self, mut node: Node, column: u8, fuel: &mut u64) -> Node {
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
        self.cells.memory_usage() + self.val.memory_usage()
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.table(&self.cells);
        sections.table(&self.val);
    }

    pub fn load(reader: &mut Reader, outputs: &Outputs) -> Result<Self> {
        let (cells, val) = (reader.table::<Cell>()?, reader.table::<OutputId>()?);
        let len = cells.len() as u32;
        let sound = (256..=1 << INDEX_BITS).contains(&cells.len())
            && val.len() == cells.len()
            && cells
                .iter()
                .fold(true, |sound, cell| sound & (cell.base() + 255 < len) & (cell.fail() < len))
            && outputs.holds(val.iter().copied());
        ensure(sound, Error::DamagedFile)?;
        Ok(Self { cells, val })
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
        self.array.val[node as usize] = val;
        node
    }

    #[inline]
    fn next(&self, node: Node, child: u8) -> Node {
        self.array.next(node, child, &mut { u64::MAX })
    }

    #[inline]
    fn fail(&self, node: Node) -> Node {
        self.array.cells[node as usize].fail()
    }

    #[inline]
    fn val(&self, node: Node) -> OutputId {
        self.array.val[node as usize]
    }
}
