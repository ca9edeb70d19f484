//! The flat storage behind `chd[node][child]`.
//!
//! It lies column after column. A text keeps to shallow nodes and common bytes, and this way they
//! share cache lines, where a row would fill its lines with rare bytes. So `child` is where its
//! column begins, and `chd[node][child]` is the entry at `node + child`.

use super::{NO_CHILD, Node};
use crate::error::Result;
use crate::memory::{Budget, Table};
use std::hint::select_unpredictable;
use std::ops::{Index, IndexMut};

/// A node as `chd` stores it: in 16 bits where that is enough.
pub trait Entry: crate::kernels::Entry {
    fn of(node: Node) -> Self;

    #[inline]
    fn or(self, other: Self) -> Self {
        select_unpredictable(self.into() == NO_CHILD, other, self)
    }
}

impl Entry for u16 {
    fn of(node: Node) -> Self {
        node as Self
    }
}

impl Entry for u32 {
    fn of(node: Node) -> Self {
        node
    }
}

/// The entries in a column for `nodes`. An odd number of groups spreads the heads of the columns,
/// which are the busiest, over the sets of the cache.
pub fn column_len(nodes: usize) -> usize {
    const GROUP: usize = 32;
    (nodes.div_ceil(GROUP) | 1) * GROUP
}

pub struct Grid<E: Entry> {
    pub entries: Table<E>,
    column_len: usize,
}

impl<E: Entry> Grid<E> {
    pub fn new(nodes: usize, width: usize, budget: &Budget) -> Result<Self> {
        let column_len = column_len(nodes);
        Ok(Self { entries: budget.table(column_len.saturating_mul(width))?, column_len })
    }

    /// The second index for the children in `column`.
    #[inline]
    pub fn child(&self, column: u8) -> usize {
        usize::from(column) * self.column_len
    }

    pub fn columns(&mut self) -> impl Iterator<Item = &mut [E]> {
        self.entries.chunks_exact_mut(self.column_len)
    }
}

impl<E: Entry> Index<Node> for Grid<E> {
    type Output = [E];

    fn index(&self, node: Node) -> &[E] {
        &self.entries[node as usize..]
    }
}

impl<E: Entry> IndexMut<Node> for Grid<E> {
    fn index_mut(&mut self, node: Node) -> &mut [E] {
        &mut self.entries[node as usize..]
    }
}
