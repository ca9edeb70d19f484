//! Finds keys without walking the text.
//!
//! Each key is anchored on a *window* of its bytes, the rarest that it has. A first pass lists the
//! places where a window may begin. Each such *candidate* is hashed and tried in a Bloom filter; each
//! *survivor* is looked up in a hash table. An entry whose word is in the text is a *suspect*, and
//! its key is compared in full.
//!
//! Windows come in up to 8 *classes*, each of one length, so one pass serves keys of every length.

mod anchor;
mod build;
pub mod cost;
mod design;
mod few;
mod many;
mod rarity;
mod scan;
mod window;

pub use design::{Design, Designer};
pub use scan::Sift;

use crate::error::{Error, Result, ensure};
use crate::kernels::{Grams, Pair, Shuffle};
use crate::memory::{Reader, Sections, Table};
use crate::outputs::{Chains, OutputId};
use bytemuck::{Pod, Zeroable};
use std::slice;

/// The window of a key without wildcards ends within this many bytes of its start, or of the end
/// of a run that it starts with. That is all that a stream has to remember of its text.
pub const REACH: usize = 128;

enum Pass {
    Pair(Pair),
    /// A table of one.
    Shuffle(Table<Shuffle>),
    Grams(Grams),
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    /// Eight bytes of the key, and the bits of them that count. That settles a short key.
    word: u64,
    mask: u64,
    output: OutputId,
    len: u32,
    /// Where the key and that word begin, counted from the window.
    start: i32,
    word_start: i32,
}

/// What a pass looks at.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Windows {
    hashers: [Hasher; 8],
    /// No window ends further into its key than these two together. The first `lead` bytes of a key
    /// that needs them are all the same.
    reach: u32,
    lead: u32,
}

pub struct Sieve {
    pass: Pass,
    windows: Windows,
    /// Its length is a power of two.
    bloom: Table<u64>,
    /// Bucket `b` is `entries[buckets[b]..buckets[b + 1]]`. Their number is a power of two.
    buckets: Table<u32>,
    /// There is at least one.
    entries: Table<Entry>,
}

/// For the windows of one class.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Hasher {
    /// The bits of 16 bytes that are hashed.
    mask: [u64; 2],
    seed: [u64; 2],
}

impl Hasher {
    /// The mask goes into the seed, or else zeros would be the same window in every class.
    fn new(mask: [u64; 2]) -> Self {
        Self { mask, seed: [mask[0] ^ 0xc2b2_ae3d_27d4_eb4f, mask[1] ^ 0x9e37_79b9_7f4a_7c15] }
    }

    #[inline(always)]
    fn hash(&self, window: [u64; 2]) -> u64 {
        let half = |half: usize| u128::from(window[half] & self.mask[half] ^ self.seed[half]);
        let product = half(0) * half(1);
        (product >> 64) as u64 ^ product as u64
    }
}

/// The word of a Bloom filter of `len`, and two of its bits.
#[inline(always)]
fn bloom_place(hash: u64, len: usize) -> (usize, [u32; 2]) {
    ((hash >> 12) as usize & (len - 1), [hash as u32 % 64, (hash >> 6) as u32 % 64])
}

#[inline(always)]
fn high_half(hash: u64) -> u32 {
    (hash >> 32) as u32
}

#[inline(always)]
fn bucket_of(high_half: u32, buckets: &[u32]) -> usize {
    high_half as usize & (buckets.len() - 2)
}

impl Sieve {
    /// What every match has, if the sieve is for one key.
    pub fn pair(&self) -> Option<Pair> {
        if let Pass::Pair(pair) = self.pass { Some(pair) } else { None }
    }

    pub fn shuffles(&self) -> bool {
        !matches!(self.pass, Pass::Grams(_))
    }

    /// The cycles that its first pass spends on each byte, whatever the text.
    pub fn pass_cost(&self, has_vectors: bool) -> f32 {
        match &self.pass {
            Pass::Pair(_) => 2.0 * cost::SHUFFLE,
            Pass::Shuffle(shuffle) if has_vectors => shuffle[0].depth as f32 * cost::SHUFFLE,
            Pass::Shuffle(shuffle) => shuffle[0].depth.max(2) as f32 * 2.0,
            Pass::Grams(grams) => cost::PROBE / f32::from(grams.shape().stride),
        }
    }

    /// The most that any bucket weighs, given what each of its keys does.
    pub fn heaviest_bucket(&self, weight: impl Fn(u32) -> usize) -> usize {
        let buckets = self.buckets.windows(2).map(|edges| edges[0] as usize..edges[1] as usize);
        let weigh = |entries: &[Entry]| entries.iter().map(|it| weight(it.output.pattern())).sum();
        buckets.map(|bucket| weigh(&self.entries[bucket])).max().unwrap_or(0)
    }

    pub fn memory_usage(&self) -> usize {
        let pass = match &self.pass {
            Pass::Pair(_) => 0,
            Pass::Shuffle(shuffle) => shuffle.memory_usage(),
            Pass::Grams(grams) => grams.parts().1.memory_usage(),
        };
        pass + self.bloom.memory_usage() + self.buckets.memory_usage() + self.entries.memory_usage()
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        match &self.pass {
            Pass::Pair(pair) => {
                sections.numbers([0]);
                sections.table(slice::from_ref(pair));
            }
            Pass::Shuffle(shuffle) => {
                sections.numbers([1]);
                sections.table(shuffle);
            }
            Pass::Grams(grams) => {
                sections.numbers([2]);
                sections.table(slice::from_ref(grams.parts().0));
                sections.table(grams.parts().1);
            }
        }
        sections.table(slice::from_ref(&self.windows));
        sections.table(&self.bloom);
        sections.table(&self.buckets);
        sections.table(&self.entries);
    }

    pub fn load(reader: &mut Reader, chains: &Chains) -> Result<Self> {
        let pass = match reader.numbers()? {
            [0] => Pass::Pair(reader.record()?[0]),
            [1] => Pass::Shuffle(reader.record()?),
            [2] => Pass::Grams(Grams::new(reader.record()?[0], reader.table()?)?),
            _ => return Err(Error::DamagedFile),
        };
        let windows: Windows = reader.record()?[0];
        let (bloom, buckets) = (reader.table::<u64>()?, reader.table::<u32>()?);
        let entries = reader.table::<Entry>()?;
        let outputs = entries.iter().map(|entry| entry.output);
        let sound = bloom.len().is_power_of_two()
            && buckets.len().saturating_sub(1).is_power_of_two()
            && buckets.is_sorted()
            && buckets.last().is_some_and(|&last| last as usize == entries.len())
            && (1..=chains.longest()).contains(&(windows.reach as usize))
            && windows.lead as usize <= chains.longest()
            && !entries.is_empty()
            && chains.holds(outputs)
            && entries.iter().all(|it| it.output.is_some() && it.len == chains[it.output].len);
        ensure(sound, Error::DamagedFile)?;
        Ok(Self { pass, windows, bloom, buckets, entries })
    }
}
