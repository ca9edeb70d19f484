//! A sieve for keys whose offsets leave them only a few places to start.
//!
//! Such keys need no pass over the text. If `GET ` and `POST` must start at 0, and `SMB` at 5, a search
//! makes two lookups: of the 4 bytes at 0, and of the 3 at 5. The offset goes into the hash, so a key is
//! never found at another's.
//!
//! Even those lookups are mostly spared. A *gate* tells from a word of the text which of them can
//! succeed: after an `H` at 0, only that at 5.

use super::anchor::Anchor;
use super::index::{Index, Materials, mix};
use super::{Indexed, Pass, REACH, Sieve};
use crate::engines::keys::{Key, first_bytes};
use crate::error::{Error, Result, ensure};
use crate::kernels::{Piece, Words};
use crate::memory::{Reader, Sections, Table};
use crate::tuning::cost;
use crate::work;
use bytemuck::{Pod, Zeroable};

/// The length of the fragments of each class. Each class that is in use at a place costs a lookup.
const SPANS: [usize; 5] = [1, 2, 3, 4, 8];
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
/// Where more keys than this start alike, they are told apart by their ends.
const MOST_STARTING_ALIKE: usize = 4;

/// An offset of the text, and how to hash the fragments of one class there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
struct Lookup {
    offset: u64,
    mask: u64,
    seed: u64,
}

impl Lookup {
    fn new(offset: u64, mask: u64) -> Self {
        Self { offset, mask, seed: mix(offset ^ 0xc2b2_ae3d_27d4_eb4f, mask ^ MULTIPLIER) }
    }

    #[inline(always)]
    fn hash(&self, word: u64) -> u64 {
        mix(word & self.mask ^ self.seed, self.seed)
    }
}

/// It stands before a run of lookups, and reads 8 bytes at the offset of the first. For each of those,
/// by its low 6 bits, it has a bit for each lookup with a key that allows it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Gate([[u16; 64]; 8]);

impl Gate {
    const LOOKUPS: usize = u16::BITS as usize;

    /// Sets `bit` for each byte that a `key` with this `start` allows in the 8 from the offset `first` on.
    fn admit(&mut self, first: u64, key: &Key, start: u64, bit: u16) {
        for (offset, by_byte) in (first..).zip(&mut self.0) {
            match offset.checked_sub(start).and_then(|at| key.bytes.get(at as usize)) {
                Some(&byte) => {
                    by_byte[usize::from(byte) % 64] |= bit;
                    by_byte[usize::from(byte ^ !key.bits_that_count(byte)) % 64] |= bit;
                }
                None => by_byte.iter_mut().for_each(|lookups| *lookups |= bit),
            }
        }
    }

    #[inline(always)]
    fn open_for(&self, word: u64) -> u16 {
        // A fold would become a call of its own, which a short text feels.
        let mut open = u16::MAX;
        for at in 0..self.0.len() {
            open &= self.0[at][(word >> (8 * at)) as usize % 64];
        }
        open
    }
}

pub struct Pinned {
    /// In order of their offsets.
    lookups: Table<Lookup>,
    gates: Table<Gate>,
}

impl Pinned {
    /// Whether one gate shows that a whole `text` has none of the keys.
    #[inline(always)]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        let ([gate], [first, ..]) = (&self.gates[..], &self.lookups[..]) else { return false };
        gate.open_for(Words::new(text).at(first.offset as usize)) == 0
    }

    /// Gives `each` the place and the hash of the lookups in `piece`, whose text begins at the offset
    /// `origin`. The gates serve only if that `is_whole`: all of a text that the keys can be in.
    #[inline(always)]
    pub fn look_up(
        &self,
        Piece { text, start, len }: Piece,
        origin: u64,
        is_whole: bool,
        mut each: impl FnMut(usize, u64),
    ) {
        let (mut lookups, mut gates) = (&self.lookups[..], self.gates.iter());
        if !is_whole {
            lookups = &lookups[lookups.partition_point(|it| it.offset < origin + start as u64)..];
        }
        let place_of =
            |lookup: &Lookup| Some(lookup.offset - origin).filter(|&at| at < (start + len) as u64);
        while let Some(first) = lookups.first().and_then(place_of) {
            let gate = gates.next().filter(|_| is_whole);
            let mut open =
                gate.map_or(u16::MAX, |gate| gate.open_for(text.words(first as usize)[0]));
            while open != 0 {
                let Some(lookup) = lookups.get(open.trailing_zeros() as usize) else { return };
                let Some(at) = place_of(lookup) else { return };
                work::add(cost::LOOKUP as usize);
                each(at as usize, lookup.hash(text.words(at as usize)[0]));
                open &= open - 1;
            }
            lookups = lookups.get(Gate::LOOKUPS..).unwrap_or_default();
        }
    }

    pub fn memory_usage(&self) -> usize {
        self.lookups.memory_usage() + self.gates.memory_usage()
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.table(&self.lookups);
        sections.table(&self.gates);
    }

    pub fn load(reader: &mut Reader) -> Result<Self> {
        let (lookups, gates) = (reader.table::<Lookup>()?, reader.table()?);
        // No offset has more than there are classes.
        let are_few = |run: &[Lookup]| run[0].offset < run[SPANS.len()].offset;
        ensure(
            lookups.is_sorted() && lookups.windows(SPANS.len() + 1).all(are_few),
            Error::DamagedFile,
        )?;
        Ok(Self { lookups, gates })
    }
}

/// The class with the longest fragments of at most `len` bytes.
fn class_for(len: usize) -> u8 {
    SPANS.partition_point(|&span| span <= len) as u8 - 1
}

pub fn build(members: &[u32], materials: Materials) -> Result<Sieve> {
    let Materials { keys, budget, .. } = materials;
    let mut anchors = budget.with_capacity(members.len())?;
    for &pattern in members {
        let class = class_for(keys.get(pattern).bytes.len());
        for variant in 0..keys.starts(pattern).max(1) as u16 {
            anchors.extend(&[Anchor { pattern, class, variant, ..Anchor::default() }])?;
        }
    }
    let start = |anchor: &Anchor| keys.offsets(anchor.pattern).start + u64::from(anchor.variant);
    let lookup = |anchor: &Anchor| {
        let mask = first_bytes(SPANS[usize::from(anchor.class)]) & materials.case_bits();
        Lookup::new(start(anchor) + anchor.offset as u64, mask)
    };
    let spans = std::array::from_fn(|class| *SPANS.get(class).unwrap_or(&0));
    let hash = |anchor: &Anchor, [word, _]: [u64; 2]| lookup(anchor).hash(word);
    let index_of = |anchors: &[Anchor]| Index::hashed_by(hash, spans, anchors, materials);

    let (mut index, mut extent) = index_of(&anchors)?;
    let mut crowded = budget.with_capacity(0)?;
    index.crowded(MOST_STARTING_ALIKE).try_for_each(|pattern| crowded.extend(&[pattern]))?;
    if !crowded.is_empty() {
        crowded.sort_unstable();
        for anchor in anchors.iter_mut().filter(|it| crowded.binary_search(&it.pattern).is_ok()) {
            let end = keys.get(anchor.pattern).bytes.len().min(REACH);
            anchor.class = class_for(end);
            anchor.offset = (end - SPANS[usize::from(anchor.class)]) as i32;
        }
        drop(index);
        (index, extent) = index_of(&anchors)?;
    }

    let mut all = budget.table::<Lookup>(anchors.len())?;
    all.iter_mut().zip(anchors.iter()).for_each(|(slot, anchor)| *slot = lookup(anchor));
    all.sort_unstable();
    let mut lookups = budget.table(all.chunk_by(Lookup::eq).count())?;
    lookups.iter_mut().zip(all.chunk_by(Lookup::eq)).for_each(|(slot, alike)| *slot = alike[0]);
    let mut gates = budget.table::<Gate>(lookups.len().div_ceil(Gate::LOOKUPS))?;
    for anchor in anchors.iter() {
        let number = lookups.partition_point(|&other| other < lookup(anchor));
        let (gate, bit) = (number / Gate::LOOKUPS, 1 << (number % Gate::LOOKUPS));
        let first = lookups[gate * Gate::LOOKUPS].offset;
        gates[gate].admit(first, &keys.get(anchor.pattern), start(anchor), bit);
    }
    Ok(Sieve {
        pass: Pass::Pinned(Indexed::new(Pinned { lookups, gates }, index, budget)?),
        extent,
    })
}
