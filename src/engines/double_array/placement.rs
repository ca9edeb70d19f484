//! Packs the children of every node into one array, by choosing each parent's base.

use crate::engines::chd::ROOT;
use crate::engines::trie::BareTrie;
use crate::error::Result;
use crate::memory::{Budget, Table};

/// The base of a node without children.
pub const LEAF: u32 = 0;
/// No base has this low byte. Vacant cells rely on it.
pub const RESERVED_BASE: u8 = 255;

const ROOT_BASE: usize = ROOT as usize + 1;
/// How far past a base its cells, and the 64-bit windows that test them, can reach.
const REACH: usize = 256 + 3 * 64;

/// The base of each node of `trie`, and the length of the array. The search positions only move
/// forward, so the time is linear.
pub fn place(trie: &BareTrie, width: usize, budget: &Budget) -> Result<(Table<u32>, usize)> {
    let mut bases = budget.table::<u32>(trie.len())?;
    let (mut used_bases, mut used_cells) = (Bits::default(), Bits::default());
    used_cells.cover(trie.len() + trie.len() / 8 + REACH, budget)?;
    used_bases.cover(trie.len() + trie.len() / 8 + REACH, budget)?;
    (0..=ROOT_BASE).for_each(|base| used_bases.set(base));
    (0..ROOT_BASE + width).for_each(|cell| used_cells.set(cell));
    bases[0] = ROOT_BASE as u32;

    // Where to resume: for an only child, by its column; for a family, by its size.
    let (mut by_column, mut by_size) = ([0; 256], [0; 257]);
    let mut last_base = ROOT_BASE;
    for node in 1..trie.len() {
        let columns = &trie.column[trie.children(node)];
        let word = match columns {
            [] => continue,
            &[only] => &mut by_column[usize::from(only)],
            family => &mut by_size[family.len()],
        };
        let base = loop {
            let first = *word * 64;
            used_cells.cover(first + REACH, budget)?;
            used_bases.cover(first + REACH, budget)?;
            let reserved = u64::from((first + 63) as u8 == RESERVED_BASE) << 63;
            let taken =
                columns.iter().fold(used_bases.window(first) | reserved, |taken, &column| {
                    taken | used_cells.window(first + usize::from(column))
                });
            if taken != u64::MAX {
                break first + taken.trailing_ones() as usize;
            }
            *word += 1;
        };
        used_bases.set(base);
        columns.iter().for_each(|&column| used_cells.set(base + usize::from(column)));
        bases[node] = base as u32;
        last_base = last_base.max(base);
    }
    budget.refund((used_bases.0.capacity() + used_cells.0.capacity()) * size_of::<u64>());
    Ok((bases, last_base + width))
}

#[derive(Default)]
struct Bits(Vec<u64>);

impl Bits {
    #[inline]
    fn cover(&mut self, bits: usize, budget: &Budget) -> Result<()> {
        budget.grow_to(&mut self.0, bits.div_ceil(64))
    }

    #[inline]
    fn set(&mut self, bit: usize) {
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    /// The 64 bits from `first` on.
    #[inline]
    fn window(&self, first: usize) -> u64 {
        let pair = u128::from(self.0[first / 64 + 1]) << 64 | u128::from(self.0[first / 64]);
        (pair >> (first % 64)) as u64
    }
}
