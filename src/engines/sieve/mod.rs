//! Finds keys without walking the text.
//!
//! A walk pays for every byte, though most bytes of most texts begin no key. So each key is anchored
//! on a *fragment* of its bytes, the rarest that it has, and the sieve looks only for those. For the
//! key `password` with the fragment `sswo`, in `a password`:
//!
//! 1. A quick *pass* lists the *candidates*, the places where a fragment may begin: 4, and perhaps 1.
//! 2. The `index` hashes the bytes at each. A Bloom filter rejects 1, and 4 leads to a bucket.
//! 3. The bucket's entry says that its key starts 2 bytes earlier. `verify` compares it there.
//!
//! Fragments come in up to 8 *classes*, each of one length, so one pass serves keys of every length.
//!
//! | Pass | For | Built in |
//! | --- | --- | --- |
//! | A pair of bytes | One key | `single` |
//! | Vector shuffles | A few keys | `few` |
//! | Hashed grams | Many keys | `many` |
//! | Lookups at fixed places | Keys whose offsets leave them few places | `pinned` |
//! | Lookups at every place | Masked keys whose fixed bytes lie apart | `scattered` |
//!
//! A search begins in `scan`.

mod anchor;
mod batches;
mod design;
mod few;
mod follow;
mod fragment;
mod index;
mod many;
mod pinned;
mod rarity;
mod scan;
mod scattered;
mod sift;
mod single;
mod verify;

pub use anchor::lead;
pub use design::{Design, Designer};
pub use scan::end_of_guests;
pub use sift::Sift;
pub use verify::Pending;

use crate::engines::Keys;
use crate::error::{Error, Result, ensure};
use crate::kernels::{Cpu, Grams, Pair, Shuffle};
use crate::memory::{Boxed, Budget, Reader, Sections, Table, boxed};
use crate::outputs::Chains;
use crate::tuning::cost;
use bytemuck::{Pod, Zeroable};
use index::{Entry, Index};
use pinned::Pinned;
use std::ops::Range;

/// The fragment of a key without wildcards ends within this many bytes of its start, or of the end
/// of a run that it starts with. That is all that a stream has to remember of its text.
pub const REACH: usize = 128;

pub struct Sieve {
    pass: Pass,
    extent: Extent,
}

enum Pass {
    /// It needs no tables, which keeps a set of one pattern small.
    Pair(Pair, Entry),
    Shuffle(Boxed<Indexed<Shuffle>>),
    Grams(Boxed<Indexed<Grams>>),
    Pinned(Boxed<Indexed<Pinned>>),
    /// So many classes are looked up at every place.
    Scattered(Boxed<Indexed<u32>>),
}

/// The tables of a pass, and the index that leads from its candidates to their keys.
struct Indexed<P> {
    pass: P,
    index: Index,
}

impl<P> Indexed<P> {
    fn new(pass: P, index: Index, budget: &Budget) -> Result<Boxed<Self>> {
        budget.spend(size_of::<(usize, Self)>())?;
        boxed(Self { pass, index })
    }

    /// The index comes after the `pass` in a file.
    fn load(pass: P, reader: &mut Reader, chains: &Chains) -> Result<Boxed<Self>> {
        boxed(Self { pass, index: Index::load(reader, chains)? })
    }
}

/// Where the fragments lie in their keys.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Extent {
    /// No fragment ends further into its key than these two together. The first `lead` bytes of a
    /// key that needs them are all the same.
    reach: u32,
    lead: u32,
    /// No fragment is longer.
    span: u32,
    /// 1 if any key has offsets, and otherwise 0.
    has_offsets: u32,
}

impl Sieve {
    fn index(&self) -> Option<&Index> {
        match &self.pass {
            Pass::Pair(..) => None,
            Pass::Shuffle(it) => Some(&it.index),
            Pass::Grams(it) => Some(&it.index),
            Pass::Pinned(it) => Some(&it.index),
            Pass::Scattered(it) => Some(&it.index),
        }
    }

    pub fn shuffles(&self) -> bool {
        matches!(self.pass, Pass::Pair(..) | Pass::Shuffle(_))
    }

    /// Whether it must know the offset of the bytes that it scans.
    pub fn is_pinned(&self) -> bool {
        matches!(self.pass, Pass::Pinned(_))
    }

    /// The most bytes that a fragment has.
    pub fn span(&self) -> usize {
        self.extent.span as usize
    }

    /// The pattern of its key, if it has just one.
    #[inline]
    pub fn only_pattern(&self) -> Option<u32> {
        if let Pass::Pair(_, entry) = &self.pass { Some(entry.output.pattern()) } else { None }
    }

    /// Where its only key first ends, `within` a text. None if it has more keys.
    #[inline(always)]
    pub fn find_only_key<'a>(
        &self,
        keys: impl Fn() -> Keys<'a>,
        cpu: Cpu,
        within: &[u8],
    ) -> Option<usize> {
        let Pass::Pair(pair, entry) = &self.pass else { return None };
        cpu.run(single::FirstEnd { pair, entry, keys, text: within })
    }

    /// Whether its keys are pinned, and a word of a whole `text` shows that it has none.
    #[inline(always)]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        matches!(&self.pass, Pass::Pinned(it) if it.pass.rules_out(text))
    }

    /// The cycles that its pass spends on each byte, whatever the text.
    pub fn pass_cost(&self, has_vectors: bool) -> f32 {
        match &self.pass {
            Pass::Pair(..) | Pass::Pinned(_) => 2.0 * cost::SHUFFLE,
            Pass::Shuffle(it) if has_vectors => f32::from(it.pass.depth) * cost::SHUFFLE,
            Pass::Shuffle(it) => f32::from(it.pass.depth.max(2)) * cost::PORTABLE_SHUFFLE,
            Pass::Grams(it) => cost::probing(it.pass.shape().stride),
            Pass::Scattered(it) => cost::LOOKUP * it.pass as f32,
        }
    }

    /// The most keys that one place of a text can make it try, for one class.
    pub fn largest_bucket(&self) -> usize {
        let sizes = self.index().into_iter().flat_map(Index::buckets).map(|it: Range<_>| it.len());
        sizes.fold(1, usize::max)
    }

    /// The patterns in buckets of more than `most`, some of them several times.
    pub fn crowded(&self, most: usize) -> impl Iterator<Item = u32> {
        self.index().into_iter().flat_map(move |index| index.crowded(most))
    }

    /// Whether the work of a loaded sieve, for so many `patterns`, is bounded without a walker's
    /// allowance. A forged one could list a key over and over.
    pub fn can_go_alone(&self, patterns: usize) -> Result<bool> {
        let mut counts = Table::<u8>::zeroed(patterns)?;
        let mut entries = self.index().into_iter().flat_map(|index| index.entries.iter());
        let is_modest = entries.all(|entry| {
            let count = &mut counts[entry.output.pattern() as usize];
            count.checked_add(1).map(|more| *count = more).is_some()
        });
        Ok(is_modest && !self.is_pinned())
    }

    /// The bytes that it holds outside itself.
    pub fn memory_usage(&self) -> usize {
        let pass = match &self.pass {
            Pass::Pair(..) => 0,
            Pass::Shuffle(it) => size_of_val(&**it),
            Pass::Grams(it) => size_of_val(&**it) + it.pass.table().memory_usage(),
            Pass::Pinned(it) => size_of_val(&**it) + it.pass.memory_usage(),
            Pass::Scattered(it) => size_of_val(&**it),
        };
        pass + self.index().map_or(0, |index| size_of::<usize>() + index.memory_usage())
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.record(&self.extent);
        match &self.pass {
            Pass::Pair(pair, entry) => {
                sections.numbers([0]);
                sections.record(pair);
                sections.record(entry);
            }
            Pass::Shuffle(it) => {
                sections.numbers([1]);
                sections.record(&it.pass);
            }
            Pass::Grams(it) => {
                sections.numbers([2]);
                sections.record(it.pass.hashing());
                sections.table(it.pass.table());
            }
            Pass::Pinned(it) => {
                sections.numbers([3]);
                it.pass.save(sections);
            }
            Pass::Scattered(it) => {
                sections.numbers([4]);
                sections.record(&it.pass);
            }
        }
        self.index().inspect(|index| index.save(sections));
    }

    pub fn load(reader: &mut Reader, chains: &Chains) -> Result<Self> {
        let extent: Extent = reader.record()?;
        let sound = (1..=chains.longest()).contains(&(extent.reach as usize))
            && extent.lead as usize <= chains.longest()
            && (1..=2 * REACH).contains(&(extent.span as usize));
        ensure(sound, Error::DamagedFile)?;
        let pass = match reader.numbers()? {
            [0] => {
                let (pair, entry) = (reader.record()?, reader.record()?);
                ensure(Entry::are_in(&[entry], chains), Error::DamagedFile)?;
                Pass::Pair(pair, entry)
            }
            [1] => Pass::Shuffle(Indexed::load(reader.record()?, reader, chains)?),
            [2] => {
                let grams = Grams::new(reader.record()?, reader.table()?)?;
                Pass::Grams(Indexed::load(grams, reader, chains)?)
            }
            [3] => Pass::Pinned(Indexed::load(Pinned::load(reader)?, reader, chains)?),
            [4] => {
                let classes = reader.record::<u32>()?.min(index::CLASSES as u32);
                Pass::Scattered(Indexed::load(classes, reader, chains)?)
            }
            _ => return Err(Error::DamagedFile),
        };
        Ok(Self { pass, extent })
    }
}
