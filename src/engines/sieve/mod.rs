//! Finds keys without walking the text.
//!
//! Each key is anchored on a *window* of its bytes, the rarest that it has. A first pass lists the
//! places where a window may begin. Each such *candidate* is hashed and tried in a Bloom filter; each
//! *survivor* is looked up in a hash table, whose entries are then compared with the text.
//!
//! Windows come in up to 8 *classes*, each of one length, so one pass serves keys of every length.

mod design;
mod few;
mod many;
mod rarity;
mod scan;

pub use design::{Design, Designer};
pub use scan::Sift;

use super::keys::{Keys, first_bytes};
use super::trie::counts_to_starts;
use crate::chains::{Chains, OutputId};
use crate::error::{Error, Result, ensure};
use crate::kernels::{CASELESS, Cpu, Grams, Pair, Shuffle, Words};
use crate::memory::{Budget, Table};
use crate::sections::{Reader, Sections};
use bytemuck::{Pod, Zeroable};
use std::slice;

/// The window of a key without wildcards ends within this many bytes of its start. That is all that
/// a stream has to remember of its text.
pub const REACH: usize = 128;

/// Rough costs in cycles. Only their proportions matter, and those differ little between CPUs.
pub mod cost {
    /// Hashing a gram and looking it up.
    pub const PROBE: f32 = 1.3;
    /// One of the shuffle's tables, for each byte.
    pub const SHUFFLE: f32 = 0.07;
    pub const CANDIDATE: isize = 7;
    pub const SURVIVOR: isize = 14;
    pub const ENTRY: isize = 5;
    /// Fetching a key to compare more than its first word.
    pub const COMPARE: isize = 15;
}

enum Pass {
    Pair(Pair),
    /// A table of one.
    Shuffle(Table<Shuffle>),
    Grams(Grams),
}

/// A window of a key.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Anchor {
    pattern: u32,
    /// Where in the key it begins.
    offset: u32,
    class: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    /// The key's first 8 bytes, and the bits of them that count. That settles a short key.
    head: u64,
    mask: u64,
    output: OutputId,
    /// Where in the key its window begins.
    offset: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Classes {
    /// How many bytes of a window are hashed.
    lengths: [u8; 8],
    /// Whether their case is dropped: 0 or 1.
    folds: u32,
    /// No window, nor the head of an entry, ends further into its key.
    reach: u32,
}

pub struct Sieve {
    pass: Pass,
    classes: Classes,
    /// For each class, the bits of 16 bytes that are hashed.
    masks: [[u64; 2]; 8],
    /// Its length is a power of two.
    bloom: Table<u64>,
    /// Bucket `b` is `entries[buckets[b]..buckets[b + 1]]`. Their number is a power of two.
    buckets: Table<u32>,
    entries: Table<Entry>,
}

#[inline(always)]
fn hash(words: &Words, at: usize, [near, far]: [u64; 2]) -> u64 {
    let near = words.at(at) & near ^ 0xc2b2_ae3d_27d4_eb4f;
    let far = words.at(at + 8) & far ^ 0x9e37_79b9_7f4a_7c15;
    let product = u128::from(near) * u128::from(far);
    (product >> 64) as u64 ^ product as u64
}

/// The word of a Bloom filter of `len`, and two of its bits.
#[inline(always)]
fn bloom_place(hash: u64, len: usize) -> (usize, [u32; 2]) {
    ((hash >> 12) as usize & (len - 1), [hash as u32 % 64, (hash >> 6) as u32 % 64])
}

#[inline(always)]
fn bucket_of(hash: u64, buckets: &[u32]) -> usize {
    (hash >> 32) as usize & (buckets.len() - 2)
}

impl Classes {
    fn masks(self) -> [[u64; 2]; 8] {
        let bits = if self.folds == 0 { u64::MAX } else { CASELESS };
        self.lengths
            .map(usize::from)
            .map(|len| [first_bytes(len) & bits, first_bytes(len.saturating_sub(8)) & bits])
    }
}

impl Sieve {
    fn new(
        pass: Pass,
        mut classes: Classes,
        keys: Keys,
        anchors: &[Anchor],
        budget: &Budget,
    ) -> Result<Self> {
        let count = anchors.len();
        ensure(count <= i32::MAX as usize, Error::TooLarge)?;
        // A small table can afford to be sparse, which keeps its branches predictable.
        let sparse = |per_anchor: usize| (per_anchor * count.saturating_sub(1).min(1024)).max(1);
        let mut bloom = budget.table::<u64>((count / 4).max(sparse(1)).next_power_of_two())?;
        let mut buckets = budget.table::<u32>(count.max(sparse(4)).next_power_of_two() + 1)?;
        let mut entries = budget.table::<Entry>(count)?;

        let masks = classes.masks();
        let hashed = anchors.iter().map(|anchor| {
            let (key, mask) = (keys.get(anchor.pattern), masks[anchor.class as usize]);
            (anchor, key, hash(&Words::new(key.bytes), anchor.offset as usize, mask))
        });
        for (_, _, hash) in hashed.clone() {
            let ((word, bits), bucket) =
                (bloom_place(hash, bloom.len()), bucket_of(hash, &buckets));
            bloom[word] |= 1 << bits[0] | 1 << bits[1];
            buckets[bucket + 1] += 1;
        }
        // Each bucket's end starts out as its start, and moves on as it is filled.
        counts_to_starts(&mut buckets[1..], 0);
        for (&Anchor { pattern, offset, .. }, key, hash) in hashed {
            let ((head, mask), bucket) = (key.word(0), bucket_of(hash, &buckets));
            let output = OutputId::of(pattern);
            classes.reach = classes.reach.max(key.bytes.len().min(size_of_val(&head)) as u32);
            entries[buckets[bucket + 1] as usize] = Entry { head, mask, output, offset };
            buckets[bucket + 1] += 1;
        }
        Ok(Self { pass, classes, masks, bloom, buckets, entries })
    }

    pub fn shuffles(&self) -> bool {
        !matches!(self.pass, Pass::Grams(_))
    }

    /// The cycles that its first pass spends on each byte, whatever the text.
    pub fn pass_cost(&self, cpu: Cpu) -> f32 {
        match &self.pass {
            Pass::Pair(_) => 2.0 * cost::SHUFFLE,
            Pass::Shuffle(shuffle) if cpu.has_vectors() => shuffle[0].depth as f32 * cost::SHUFFLE,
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
        sections.table(slice::from_ref(&self.classes));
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
        let classes: Classes = reader.record()?[0];
        let (bloom, buckets) = (reader.table::<u64>()?, reader.table::<u32>()?);
        let entries = reader.table::<Entry>()?;
        let outputs = entries.iter().map(|entry| entry.output);
        let sound = bloom.len().is_power_of_two()
            && buckets.len().saturating_sub(1).is_power_of_two()
            && buckets.is_sorted()
            && buckets.last().is_some_and(|&last| last as usize == entries.len())
            && (1..=chains.longest()).contains(&(classes.reach as usize))
            && outputs.clone().all(OutputId::is_some)
            && chains.holds(outputs);
        ensure(sound, Error::DamagedFile)?;
        Ok(Self { pass, classes, masks: classes.masks(), bloom, buckets, entries })
    }
}
