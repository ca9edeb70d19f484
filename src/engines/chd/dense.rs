//! The finished `chd` and `val`, as a search reads them.
//!
//! The walk reads `chd` unchecked. It relies on these, which a build makes true and `load` checks:
//!
//! - `chd` has a whole column for each of `id`, and a column has a place for each node of `val`.
//! - The root, and every entry of `chd`, is such a node.

use super::grid::{Entry, column_len};
use super::{Chd, Node, ROOT};
use crate::engines::depths::Depths;
use crate::engines::trie::{Alphabet, BareTrie};
use crate::error::{Error, Result, ensure};
use crate::memory::{Budget, Reader, Sections, Table};
use crate::outputs::{Chains, OutputId};

pub enum Entries {
    Narrow(Table<u16>),
    Wide(Table<u32>),
}

impl From<Table<u16>> for Entries {
    fn from(table: Table<u16>) -> Self {
        Self::Narrow(table)
    }
}

impl From<Table<u32>> for Entries {
    fn from(table: Table<u32>) -> Self {
        Self::Wide(table)
    }
}

pub struct Dense {
    chd: Entries,
    /// Where the column of each byte begins.
    id: [u32; 256],
    val: Table<OutputId>,
    last_silent: Node,
}

/// A `Dense` with its own `chd`, whose type of entry is known.
#[derive(Clone, Copy)]
pub struct Typed<'a, E> {
    dense: &'a Dense,
    chd: &'a [E],
}

impl<'a, E> Typed<'a, E> {
    #[inline]
    pub fn parts(self) -> (&'a Dense, &'a [E]) {
        (self.dense, self.chd)
    }
}

pub enum Width<'a> {
    Narrow(Typed<'a, u16>),
    Wide(Typed<'a, u32>),
}

/// Whether 16 bits can number `len` nodes.
fn is_narrow(len: usize) -> bool {
    len <= 1 << u16::BITS
}

impl Dense {
    pub fn size_for(nodes: usize, width: usize) -> usize {
        let entry = if is_narrow(nodes + 1) { size_of::<u16>() } else { size_of::<u32>() };
        let val_and_depths = (nodes + 1).saturating_mul(size_of::<OutputId>() + size_of::<u8>());
        column_len(nodes + 1).saturating_mul(width * entry).saturating_add(val_and_depths)
    }

    pub fn build(
        trie: &BareTrie,
        alphabet: &Alphabet,
        chains: &mut Chains,
        budget: &Budget,
    ) -> Result<(Self, Depths)> {
        let build = if is_narrow(trie.len() + 1) { Chd::<u16>::build } else { Chd::<u32>::build };
        build(trie, alphabet, chains, budget)
    }

    pub(super) fn new(chd: Entries, val: Table<OutputId>, alphabet: &Alphabet) -> Self {
        let id = alphabet.id.map(|column| (usize::from(column) * column_len(val.len())) as u32);
        let last_silent = val.partition_point(|val| !val.is_some()) as Node - 1;
        Self { chd, id, val, last_silent }
    }

    #[inline]
    pub fn typed(&self) -> Width<'_> {
        match &self.chd {
            Entries::Narrow(chd) => Width::Narrow(Typed { dense: self, chd }),
            Entries::Wide(chd) => Width::Wide(Typed { dense: self, chd }),
        }
    }

    /// Where `chd` keeps the node that `byte` leads to from `node`.
    #[inline]
    pub fn index(&self, node: Node, byte: u8) -> usize {
        (self.id[usize::from(byte)] + node) as usize
    }

    #[inline]
    pub fn next(&self, node: Node, byte: u8) -> Node {
        match &self.chd {
            Entries::Narrow(chd) => chd[self.index(node, byte)].into(),
            Entries::Wide(chd) => chd[self.index(node, byte)],
        }
    }

    #[inline]
    pub fn has(&self, node: Node) -> bool {
        (node as usize) < self.val.len()
    }

    /// The nodes above this one are those with an output.
    #[inline]
    pub fn last_silent(&self) -> Node {
        self.last_silent
    }

    #[inline]
    pub fn val(&self, node: Node) -> OutputId {
        self.val[node as usize]
    }

    fn chd_bytes(&self) -> &[u8] {
        match &self.chd {
            Entries::Narrow(chd) => bytemuck::cast_slice(chd),
            Entries::Wide(chd) => bytemuck::cast_slice(chd),
        }
    }

    pub fn memory_usage(&self) -> usize {
        self.chd_bytes().len() + self.val.memory_usage()
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.table(&self.val);
        sections.table(self.chd_bytes());
    }

    pub fn load(reader: &mut Reader, alphabet: &Alphabet, chains: &Chains) -> Result<Self> {
        let val = reader.table::<OutputId>()?;
        let sound = val.get(ROOT as usize) == Some(&OutputId::NONE)
            && val.is_sorted_by_key(|val| val.is_some())
            && chains.holds(val.iter().copied());
        ensure(sound, Error::DamagedFile)?;
        let chd = match is_narrow(val.len()) {
            true => Entries::Narrow(load_chd(reader, val.len(), alphabet.width)?),
            false => Entries::Wide(load_chd(reader, val.len(), alphabet.width)?),
        };
        Ok(Self::new(chd, val, alphabet))
    }
}

/// The depths by node, given the nodes in the trie's order. At a leaf, the keys that have begun are
/// those of its failure node.
pub(super) fn depths(
    trie: &BareTrie,
    nodes: &[Node],
    mut fail: Table<Node>,
    budget: &Budget,
) -> Result<Depths> {
    // Each failure link gives way to a depth, the shallow ones first.
    for (origin, (&node, depth)) in nodes.iter().zip(trie.depths()).enumerate() {
        let is_leaf = origin > 0 && trie.children(origin).is_empty();
        fail[node as usize] = if is_leaf { fail[fail[node as usize] as usize] } else { depth };
    }
    Depths::new(fail.len(), (0..).zip(fail.iter()).map(|(node, &depth)| [node, depth]), budget)
}

fn load_chd<E: Entry>(reader: &mut Reader, nodes: usize, width: usize) -> Result<Table<E>> {
    let (chd, len) = (reader.table::<E>()?, column_len(nodes).saturating_mul(width));
    let sound = chd.len() == len
        && len < i32::MAX as usize
        && (chd.iter().copied().fold(E::of(ROOT), E::max).into() as usize) < nodes;
    ensure(sound, Error::DamagedFile)?;
    Ok(chd)
}
