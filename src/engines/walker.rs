//! An automaton in either storage: the engine whose time no text can spoil.

use super::chd::{Dense, Node, ROOT};
use super::depths::Depths;
use super::double_array::DoubleArray;
use super::lanes::Walk;
use super::trie::{Alphabet, BareTrie, Sorted};
use crate::error::{Error, Result};
use crate::kernels::Live;
use crate::memory::{Budget, List, Reader, Scratch, Sections};
use crate::outputs::Chains;
use crate::outputs::hit::Hit;
use crate::tuning::cost;
use crate::work;
use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Dense,
    DoubleArray,
}

impl Storage {
    /// The one that holds less for an automaton of this size.
    pub fn smaller(nodes: usize, width: usize) -> Self {
        let [dense, array] = [Self::Dense, Self::DoubleArray].map(|it| it.size(nodes, width));
        if dense <= array { Self::Dense } else { Self::DoubleArray }
    }

    /// The cycles that walking a byte takes.
    #[inline]
    pub fn cost(self) -> f32 {
        match self {
            Self::Dense => cost::DENSE_WALK,
            Self::DoubleArray => cost::DOUBLE_ARRAY_WALK,
        }
    }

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
    depths: Depths,
    live: Live,
    /// No key is longer.
    longest: usize,
    most_hits: u32,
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
        let (tables, depths) = match storage {
            Storage::Dense => {
                let (dense, depths) = Dense::build(&trie, &alphabet, chains, budget)?;
                (Tables::Dense(dense), depths)
            }
            Storage::DoubleArray => {
                let (array, depths) = DoubleArray::build(&trie, &alphabet, chains, budget)?;
                (Tables::DoubleArray(array), depths)
            }
        };
        let shortest = keys.iter().map(|(_, key)| key.len()).min().unwrap_or(1);
        Ok(Self::new(alphabet, tables, depths, shortest..=keys.longest))
    }

    fn new(
        alphabet: Alphabet,
        tables: Tables,
        depths: Depths,
        lengths: RangeInclusive<usize>,
    ) -> Self {
        let roles = std::array::from_fn(|byte| {
            let column = alphabet.id[byte];
            match &tables {
                _ if alphabet.unused_column() == Some(column) => Live::SEPARATES,
                Tables::Dense(dense) if dense.next(ROOT, byte as u8) != ROOT => Live::STARTS,
                Tables::DoubleArray(array) if array.starts_key(column) => Live::STARTS,
                _ => Live::CONTINUES,
            }
        });
        let (live, longest) = (Live::new(roles, *lengths.start()), *lengths.end());
        Self { alphabet, tables, depths, live, longest, most_hits: 1 }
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

    /// How many of the bytes that led to `node` begin a key that has not ended.
    #[inline]
    pub fn begun_at(&self, node: Node) -> usize {
        self.depths.get(match &self.tables {
            Tables::Dense(_) => node,
            Tables::DoubleArray(array) => array.base(node),
        })
    }

    /// The node that `text` leads to from `node`.
    pub fn after(&self, node: Node, text: &[u8]) -> Node {
        work::add(text.len() * self.storage().cost() as usize);
        let mut fuel = self.fuel(text);
        text.iter().fold(node, |node, &byte| match &self.tables {
            Tables::Dense(dense) => dense.next(node, byte),
            Tables::DoubleArray(array) => array.next(node, self.alphabet.column(byte), &mut fuel),
        })
    }

    /// Adds the hits of a block, and returns the node after it.
    #[inline]
    pub fn walk(&self, walk: Walk, scratch: &mut Scratch, hits: &mut List<Hit>) -> Result<Node> {
        work::add(walk.block.len() * self.storage().cost() as usize);
        let first = hits.len();
        let node = match &self.tables {
            Tables::Dense(dense) => dense.walk(walk, &self.live, scratch, hits),
            Tables::DoubleArray(array) => {
                array.walk(walk, &self.alphabet, &self.live, self.fuel(walk.block), scratch, hits)
            }
        }?;
        if self.most_hits > 1 {
            walk.chains.spell_out(hits, first)?;
        }
        Ok(node)
    }

    /// The most hits that it gives for one byte.
    pub fn most_hits(&self) -> usize {
        self.most_hits as usize
    }

    /// Makes each of its `keys` a hit of its own, where one would stand for a chain of them.
    pub fn report_singly(
        &mut self,
        keys: &Sorted,
        chains: &mut Chains,
        budget: &Budget,
    ) -> Result<()> {
        for pattern in keys.patterns() {
            self.most_hits = self.most_hits.max(chains.unlink(pattern, budget)?);
        }
        Ok(())
    }

    /// More failure links than a walk of `text` can follow, unless the tables are forged.
    #[inline]
    fn fuel(&self, text: &[u8]) -> usize {
        self.longest + text.len()
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<Self>()
            + self.depths.memory_usage()
            + match &self.tables {
                Tables::Dense(dense) => dense.memory_usage(),
                Tables::DoubleArray(array) => array.memory_usage(),
            }
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers([self.storage() as u32, self.most_hits]);
        self.depths.save(sections);
        self.alphabet.save(sections);
        match &self.tables {
            Tables::Dense(dense) => dense.save(sections),
            Tables::DoubleArray(array) => array.save(sections),
        }
    }

    pub fn load(reader: &mut Reader, chains: &Chains) -> Result<Self> {
        let [storage, most_hits] = reader.numbers()?;
        let depths = Depths::load(reader)?;
        let alphabet = Alphabet::load(reader)?;
        let tables = match storage {
            0 => Tables::Dense(Dense::load(reader, &alphabet, chains)?),
            1 => Tables::DoubleArray(DoubleArray::load(reader, &alphabet, chains)?),
            _ => return Err(Error::DamagedFile),
        };
        Ok(Self {
            most_hits,
            ..Self::new(alphabet, tables, depths, chains.shortest()..=chains.longest())
        })
    }
}
