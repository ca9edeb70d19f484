//! Packing the edges of the trie into a double or a triple array.
//!
//! These are the textbook forms, packed for reading. The engine's own tables are laid out for speed.

use super::{Nodes, ROOT};
use std::collections::BTreeSet;

/// After this many holes that do not fit, a node goes at the end. It keeps packing linear.
const TRIES: usize = 256;

/// The edge with code `c` from `node` is in `slots[base[node] + c]`. Codes and slots count from 1.
pub struct Packing {
    /// By node. It is 0 for a leaf, which no slot names as its parent.
    pub base: Vec<usize>,
    pub slots: Vec<Option<Edge>>,
    holes: BTreeSet<usize>,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub parent: u32,
    pub child: u32,
}

impl Packing {
    /// First fit, leaving the slots before `first_slot` alone.
    pub fn new(nodes: &Nodes, alphabet: &[u8], first_slot: usize) -> Self {
        let code = |byte| 1 + alphabet.partition_point(|&other| other < byte);
        let (base, slots) = (vec![0; ROOT as usize], vec![None; first_slot]);
        let mut packing = Self { base, slots, holes: BTreeSet::new() };
        for parent in nodes.all() {
            let edges: Vec<_> = (nodes.children(parent))
                .map(|(byte, child)| (code(byte), Edge { parent, child }))
                .collect();
            let base = packing.find_base(&edges);
            packing.base.push(base);
            edges.into_iter().for_each(|(code, edge)| packing.fill(base + code, edge));
        }
        packing
    }

    fn find_base(&self, edges: &[(usize, Edge)]) -> usize {
        let Some(&(least, _)) = edges.first() else { return 0 };
        let is_free = |slot| self.slots.get(slot).is_none_or(Option::is_none);
        (self.holes.range(least..).take(TRIES).map(|hole| hole - least))
            .find(|base| edges.iter().all(|(code, _)| is_free(base + code)))
            .unwrap_or(self.slots.len().saturating_sub(least))
    }

    fn fill(&mut self, slot: usize, edge: Edge) {
        if slot >= self.slots.len() {
            self.holes.extend(self.slots.len()..slot);
            self.slots.resize(slot + 1, None);
        }
        self.holes.remove(&slot);
        self.slots[slot] = Some(edge);
    }

    /// How many slots are in use, and how many there are.
    pub fn usage(&self) -> (usize, usize) {
        let len = self.slots.len() - 1;
        (len - self.holes.len(), len)
    }
}
