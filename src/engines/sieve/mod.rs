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
use std::slice;

/// The fragment of a key without wildcards ends within this many bytes of its start, or of the end
/// of a run that it starts with. That is all that a stream has to remember of its text.
pub const REACH: usize = 128;

pub struct Sieve {
    keys: Indexed,
    extent: Extent,
}

enum Indexed {
    /// It needs no tables, which keeps a set of one pattern small.
    One(Pair, Entry),
    Many(Boxed<(Pass, Index)>),
}

enum Pass {
    /// A table of one.
    Shuffle(Table<Shuffle>),
    Grams(Grams),
    Pinned(Pinned),
    /// So many classes are looked up at every place.
    Scattered(u32),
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
    fn of_many(pass: Pass, (index, extent): (Index, Extent), budget: &Budget) -> Result<Self> {
        budget.spend(size_of::<(usize, Pass, Index)>())?;
        Ok(Self { keys: Indexed::Many(boxed((pass, index))?), extent })
    }

    fn pass(&self) -> Option<&Pass> {
        if let Indexed::Many(many) = &self.keys { Some(&many.0) } else { None }
    }

    fn index(&self) -> Option<&Index> {
        if let Indexed::Many(many) = &self.keys { Some(&many.1) } else { None }
    }

    pub fn shuffles(&self) -> bool {
        matches!(self.pass(), None | Some(Pass::Shuffle(..)))
    }

    /// Whether it must know the offset of the bytes that it scans.
    pub fn is_pinned(&self) -> bool {
        matches!(self.pass(), Some(Pass::Pinned(_)))
    }

    /// The most bytes that a fragment has.
    pub fn span(&self) -> usize {
        self.extent.span as usize
    }

    /// The pattern of its key, if it has just one.
    #[inline]
    pub fn only_pattern(&self) -> Option<u32> {
        if let Indexed::One(_, entry) = &self.keys { Some(entry.output.pattern()) } else { None }
    }

    /// Where its only key first ends, `within` a text. None if it has more keys.
    #[inline(always)]
    pub fn first_end<'a>(
        &self,
        keys: impl Fn() -> Keys<'a>,
        cpu: Cpu,
        within: &[u8],
    ) -> Option<usize> {
        let Indexed::One(pair, entry) = &self.keys else { return None };
        single::first_end(*pair, entry, keys, cpu, within)
    }

    /// Whether its keys are pinned, and a word of a whole `text` shows that it has none.
    #[inline(always)]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        matches!(self.pass(), Some(Pass::Pinned(it)) if it.rules_out(text))
    }

    /// The cycles that its pass spends on each byte, whatever the text.
    pub fn pass_cost(&self, has_vectors: bool) -> f32 {
        match self.pass() {
            None | Some(Pass::Pinned(_)) => 2.0 * cost::SHUFFLE,
            Some(Pass::Shuffle(it)) if has_vectors => f32::from(it[0].depth) * cost::SHUFFLE,
            Some(Pass::Shuffle(it)) => f32::from(it[0].depth.max(2)) * 2.0,
            Some(Pass::Grams(grams)) => cost::probing(grams.shape().stride),
            Some(Pass::Scattered(classes)) => cost::LOOKUP * *classes as f32,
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
        let Indexed::Many(many) = &self.keys else { return 0 };
        let pass = match &many.0 {
            Pass::Shuffle(shuffle) => shuffle.memory_usage(),
            Pass::Grams(grams) => grams.table().memory_usage(),
            Pass::Pinned(pinned) => pinned.memory_usage(),
            Pass::Scattered(_) => 0,
        };
        size_of::<(usize, Pass, Index)>() + pass + many.1.memory_usage()
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.table(slice::from_ref(&self.extent));
        let (pass, index) = match &self.keys {
            Indexed::Many(many) => &**many,
            Indexed::One(pair, entry) => {
                sections.numbers([0]);
                sections.table(slice::from_ref(pair));
                return sections.table(slice::from_ref(entry));
            }
        };
        match pass {
            Pass::Shuffle(shuffle) => {
                sections.numbers([1]);
                sections.table(shuffle);
            }
            Pass::Grams(grams) => {
                sections.numbers([2]);
                sections.table(slice::from_ref(grams.hashing()));
                sections.table(grams.table());
            }
            Pass::Pinned(pinned) => {
                sections.numbers([3]);
                pinned.save(sections);
            }
            Pass::Scattered(classes) => {
                sections.numbers([4]);
                sections.numbers([*classes]);
            }
        }
        index.save(sections);
    }

    pub fn load(reader: &mut Reader, chains: &Chains) -> Result<Self> {
        let extent: Extent = reader.record()?[0];
        let sound = (1..=chains.longest()).contains(&(extent.reach as usize))
            && extent.lead as usize <= chains.longest()
            && (1..=2 * REACH).contains(&(extent.span as usize));
        ensure(sound, Error::DamagedFile)?;
        let pass = match reader.numbers()? {
            [0] => {
                let (pair, entry) = (reader.record()?[0], reader.record()?[0]);
                ensure(Entry::are_in(&[entry], chains), Error::DamagedFile)?;
                return Ok(Self { keys: Indexed::One(pair, entry), extent });
            }
            [1] => Pass::Shuffle(reader.record()?),
            [2] => Pass::Grams(Grams::new(reader.record()?[0], reader.table()?)?),
            [3] => Pass::Pinned(Pinned::load(reader)?),
            [4] => Pass::Scattered(reader.numbers::<1>()?[0].min(index::CLASSES as u32)),
            _ => return Err(Error::DamagedFile),
        };
        Self::of_many(pass, (Index::load(reader, chains)?, extent), &Budget::unlimited())
    }
}
