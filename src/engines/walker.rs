//! An automaton in either storage: the engine whose time no text can spoil.

use super::chd::{Dense, Node, ROOT};
use super::double_array::DoubleArray;
use super::trie::{Alphabet, BareTrie, Sorted};
use crate::error::{Error, Result};
use crate::kernels::{Cpu, Live};
use crate::memory::{Budget, List, Reader, Scratch, Sections};
use crate::outputs::Chains;
use crate::outputs::hit::Hit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Dense,
    DoubleArray,
}

impl Storage {
    /// About what an automaton of this size holds once it is built.
    pub fn size(self, nodes: usize, width: usize) -> usize {
        match self {
            Self::Dense => Dense::size_for(nodes, width),
            Self::DoubleArray => DoubleArray::size_for(nodes, width),
        }
    }

    /// About the most that it holds while it is built.
    pub fn peak(self, nodes: usize, width: usize) -> usize {
        // The trie, the queue, and `fail` or the bases.
        let beside = nodes.saturating_mul(BareTrie::BYTES_PER_NODE + 2 * size_of::<Node>());
        let handle = size_of::<(Walker, [usize; 8])>();
        self.size(nodes, width).saturating_add(beside).saturating_add(handle)
    }
}

#[expect(clippy::large_enum_variant, reason = "a box would slow each search")]
enum Tables {
    Dense(Dense),
    DoubleArray(DoubleArray),
}

pub struct Walker {
    alphabet: Alphabet,
    tables: Tables,
    live: Live,
    /// No key is longer.
    longest: usize,
}

impl Walker {
    pub fn build(
        keys: &Sorted,
        alphabet: Alphabet,
        storage: Storage,
        chains: &mut Chains,
        budget: &Budget,
    ) -> Result<Self> {
        let trie = BareTrie::new(keys, &alphabet, chains, budget)?;
        let tables = match storage {
            Storage::Dense => Tables::Dense(Dense::build(&trie, &alphabet, chains, budget)?),
            Storage::DoubleArray => {
                Tables::DoubleArray(DoubleArray::build(&trie, &alphabet, chains, budget)?)
            }
        };
        let shortest = keys.iter().map(|(_, key)| key.len()).min().unwrap_or(1);
        Ok(Self::new(alphabet, tables, shortest, keys.longest))
    }

    fn new(alphabet: Alphabet, tables: Tables, shortest: usize, longest: usize) -> Self {
        let roles = std::array::from_fn(|byte| {
            let column = alphabet.id[byte];
            match &tables {
                _ if alphabet.unused_column() == Some(column) => Live::SEPARATES,
                Tables::Dense(dense) if dense.next(ROOT, byte as u8) != ROOT => Live::STARTS,
                Tables::DoubleArray(array) if array.starts_key(column) => Live::STARTS,
                _ => Live::CONTINUES,
            }
        });
        Self { alphabet, tables, live: Live::new(roles, shortest), longest }
    }

    #[inline]
    pub fn storage(&self) -> Storage {
        match self.tables {
            Tables::Dense(_) => Storage::Dense,
            Tables::DoubleArray(_) => Storage::DoubleArray,
        }
    }

    /// Whether `byte` is in no key, and so ends any that has begun.
    #[inline]
    pub fn separates(&self, byte: u8) -> bool {
        self.live.roles[usize::from(byte)] == Live::SEPARATES
    }

    /// Whether no key that has begun at `node` could still end.
    #[inline]
    pub fn is_at_root(&self, node: Node) -> bool {
        match &self.tables {
            Tables::Dense(_) => node == ROOT,
            Tables::DoubleArray(array) => array.has_root_edges(node),
        }
    }

    /// The node that `text` leads to from `node`.
    pub fn after(&self, node: Node, text: &[u8]) -> Node {
        let mut fuel = self.fuel(text);
        text.iter().fold(node, |node, &byte| match &self.tables {
            Tables::Dense(dense) => dense.next(node, byte),
            Tables::DoubleArray(array) => array.next(node, self.alphabet.column(byte), &mut fuel),
        })
    }

    /// After how many bytes of `text` every key that had begun at `node` is over, if one is.
    pub fn forgets_after(&self, mut node: Node, text: &[u8]) -> Option<usize> {
        if self.is_at_root(node) {
            return Some(0);
        }
        let mut fresh = ROOT;
        let agree = |byte: &u8| {
            (node, fresh) = (self.after(node, &[*byte]), self.after(fresh, &[*byte]));
            node == fresh
        };
        text.iter().position(agree).map(|last| last + 1)
    }

    /// Walks `block` from `node`, adds its hits, and returns the node after it. The ends of the hits
    /// count from `first` before the block.
    #[inline]
    pub fn walk(
        &self,
        (chains, cpu): (&Chains, Cpu),
        node: Node,
        (block, first): (&[u8], u32),
        scratch: &mut Scratch,
        hits: &mut List<Hit>,
    ) -> Result<Node> {
        let walk = super::lanes::Walk { live: &self.live, cpu, node, block, first };
        match &self.tables {
            Tables::Dense(dense) => dense.walk(walk, scratch, hits),
            Tables::DoubleArray(array) => {
                array.walk(walk, (&self.alphabet, chains), self.fuel(block), scratch, hits)
            }
        }
    }

    /// More failure links than a walk of `text` can follow, unless the tables are forged.
    #[inline]
    fn fuel(&self, text: &[u8]) -> usize {
        self.longest + text.len()
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<Self>()
            + match &self.tables {
                Tables::Dense(dense) => dense.memory_usage(),
                Tables::DoubleArray(array) => array.memory_usage(),
            }
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers([self.storage() as u32]);
        self.alphabet.save(sections);
        match &self.tables {
            Tables::Dense(dense) => dense.save(sections),
            Tables::DoubleArray(array) => array.save(sections),
        }
    }

    pub fn load(reader: &mut Reader, chains: &Chains) -> Result<Self> {
        let [storage] = reader.numbers()?;
        let alphabet = Alphabet::load(reader)?;
        let tables = match storage {
            0 => Tables::Dense(Dense::load(reader, &alphabet, chains)?),
            1 => Tables::DoubleArray(DoubleArray::load(reader, &alphabet, chains)?),
            _ => return Err(Error::DamagedFile),
        };
        Ok(Self::new(alphabet, tables, chains.shortest(), chains.longest()))
    }
}
