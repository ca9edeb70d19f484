//! The flat storage behind `chd[node][child]`.
//!
//! It lies column after column. A text keeps to shallow nodes and common bytes, and this way they
//! share cache lines, where a row would fill its lines with rare bytes.

use super::chd::{NO_CHILD, Node};
use super::dense::Entries;
use crate::error::Result;
use crate::memory::{Budget, Table};
use bytemuck::TransparentWrapper;
use std::hint::select_unpredictable;
use std::ops::{Index, IndexMut};

/// A node as `chd` stores it: in 16 bits where that is enough.
pub trait Entry: crate::kernels::Entry {
    fn of(node: Node) -> Self;
    fn wrap(table: Table<Self>) -> Entries;

    #[inline]
    fn or(self, other: Self) -> Self {
        select_unpredictable(self.into() == NO_CHILD, other, self)
    }
}

impl Entry for u16 {
    fn of(node: Node) -> Self {
        node as Self
    }

    fn wrap(table: Table<Self>) -> Entries {
        Entries::Narrow(table)
    }
}

impl Entry for u32 {
    fn of(node: Node) -> Self {
        node
    }

    fn wrap(table: Table<Self>) -> Entries {
        Entries::Wide(table)
    }
}

/// Columns are padded to a multiple of this.
const GROUP: usize = 32;

/// The entries in a column for `nodes`. An odd number of groups spreads the heads of the columns,
/// which are the busiest, over the sets of the cache.
pub fn column_len(nodes: usize) -> usize {
    (nodes.div_ceil(GROUP) | 1) * GROUP
}

/// The columns, then one entry that gives their length in groups.
pub struct Grid<E: Entry>(Table<E>);

/// The grid from one node's first entry to the end, so it too can find the length of a column.
#[derive(TransparentWrapper)]
#[repr(transparent)]
pub struct Row<E>([E]);

impl<E: Entry> Grid<E> {
    pub fn new(nodes: usize, width: usize, budget: &Budget) -> Result<Self> {
        let len = column_len(nodes);
        let mut entries = budget.table(len * width + 1)?;
        entries[len * width] = E::of((len / GROUP) as Node);
        Ok(Self(entries))
    }

    pub fn columns(&mut self) -> impl Iterator<Item = &mut [E]> {
        let len = self[0].column_len();
        self.0.chunks_exact_mut(len)
    }

    pub fn into_entries(self) -> Table<E> {
        self.0
    }
}

impl<E: Entry> Row<E> {
    fn column_len(&self) -> usize {
        self.0[self.0.len() - 1].into() as usize * GROUP
    }
}

impl<E: Entry> Index<Node> for Grid<E> {
    type Output = Row<E>;

    fn index(&self, node: Node) -> &Row<E> {
        Row::wrap_ref(&self.0[node as usize..])
    }
}

impl<E: Entry> IndexMut<Node> for Grid<E> {
    fn index_mut(&mut self, node: Node) -> &mut Row<E> {
        Row::wrap_mut(&mut self.0[node as usize..])
    }
}

impl<E: Entry> Index<u8> for Row<E> {
    type Output = E;

    fn index(&self, child: u8) -> &E {
        &self.0[usize::from(child) * self.column_len()]
    }
}

impl<E: Entry> IndexMut<u8> for Row<E> {
    fn index_mut(&mut self, child: u8) -> &mut E {
        &mut self.0[usize::from(child) * self.column_len()]
    }
}
