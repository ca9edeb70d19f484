//! The bare trie, from which each storage is made.

mod alphabet;
mod sorted;

pub use alphabet::Alphabet;
pub use sorted::Sorted;

use crate::error::Result;
use crate::memory::{Budget, Table};
use crate::outputs::{Chains, OutputId};
use std::ops::Range;

/// Nodes are numbered breadth-first from 0, so the children of a node are neighbours, and
/// counting upwards is the breadth-first queue.
pub struct BareTrie {
    /// The children of `node` are `first_child[node]..first_child[node + 1]`.
    first_child: Table<u32>,
    /// The column of the edge into each node.
    pub column: Table<u8>,
    /// The last pattern that ends at each node.
    pub ending: Table<OutputId>,
}

impl BareTrie {
    pub const BYTES_PER_NODE: usize = 9;

    pub fn new(
        keys: &Sorted,
        alphabet: &Alphabet,
        chains: &mut Chains,
        budget: &Budget,
    ) -> Result<Self> {
        // A key adds a node at each depth past what it shares with the key before it.
        let mut next_at_depth = budget.table::<u32>(keys.longest + 1)?;
        next_at_depth[0] = 1;
        for (key, bytes) in keys.iter() {
            next_at_depth[key.shared as usize + 1..bytes.len() + 1]
                .iter_mut()
                .for_each(|count| *count += 1);
        }
        counts_to_starts(&mut next_at_depth, 0);
        next_at_depth[0] = 1;

        let mut first_child = budget.table::<u32>(keys.nodes + 1)?;
        let mut column = budget.table::<u8>(keys.nodes)?;
        let mut ending = budget.table::<OutputId>(keys.nodes)?;
        for (key, bytes) in keys.iter() {
            let mut node = next_at_depth[key.shared as usize] as usize - 1;
            for (depth, &byte) in (1..).zip(bytes).skip(key.shared as usize) {
                first_child[node] += 1;
                node = next_at_depth[depth] as usize;
                next_at_depth[depth] += 1;
                column[node] = alphabet.column(byte);
            }
            ending[node] = chains.add(key.pattern, bytes.len(), ending[node]);
        }
        counts_to_starts(&mut first_child, 1);
        Ok(Self { first_child, column, ending })
    }

    pub fn len(&self) -> usize {
        self.column.len()
    }

    /// The depth of each node in turn.
    pub fn depths(&self) -> impl Iterator<Item = u32> + Clone {
        let (mut depth, mut next_level) = (0, 1);
        (0..self.len()).map(move |node| {
            if node == next_level {
                (depth, next_level) = (depth + 1, self.first_child[node] as usize);
            }
            depth
        })
    }

    #[inline]
    pub fn children(&self, node: usize) -> Range<usize> {
        self.first_child[node] as usize..self.first_child[node + 1] as usize
    }
}

/// Replaces each count by `first` plus the sum of those before it.
pub fn counts_to_starts(counts: &mut [u32], first: u32) {
    let mut start = first;
    for count in counts {
        start += std::mem::replace(count, start);
    }
}
