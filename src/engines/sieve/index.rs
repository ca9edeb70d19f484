//! From the bytes of a fragment to the keys that have it: a Bloom filter, and then a hash table.

use super::Extent;
use super::anchor::{Anchor, lead};
use super::rarity::Rarity;
use crate::engines::keys::{Key, Keys, first_bytes};
use crate::engines::trie::counts_to_starts;
use crate::error::{Error, Result, ensure};
use crate::kernels::{CASELESS, Words};
use crate::memory::{Budget, Reader, Sections, Table};
use crate::outputs::{Chains, OutputId};
use bytemuck::{Pod, Zeroable};
use std::ops::Range;

pub const CLASSES: usize = 8;

/// What every sieve is built from.
#[derive(Clone, Copy)]
pub struct Materials<'a> {
    pub keys: Keys<'a>,
    /// Whether any of the sieve's keys ignores case.
    pub folds: bool,
    pub rarity: &'a Rarity,
    pub budget: &'a Budget,
}

impl Materials<'_> {
    /// The bits of 8 bytes of a fragment that are hashed.
    pub fn case_bits(&self) -> u64 {
        if self.folds { CASELESS } else { u64::MAX }
    }
}

/// The fragments of one class.
#[derive(Clone, Copy, Default)]
pub struct Class {
    /// The bytes that the pass looks at.
    pub span: usize,
    /// The bits of the first 16 that are hashed.
    pub hashed: [u64; 2],
}

impl Class {
    pub fn of_span(span: usize) -> Self {
        Self { span, hashed: [first_bytes(span), first_bytes(span.saturating_sub(8))] }
    }
}

/// A key, as seen from one of its fragments.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Entry {
    /// Eight bytes of the key, and the bits of them that count. That settles a short key.
    pub word: u64,
    pub mask: u64,
    pub output: OutputId,
    pub len: u32,
    /// Where the key and that word begin, counted from the fragment.
    pub start: i32,
    pub word_start: i32,
}

impl Entry {
    /// The fragment has `span` bytes.
    pub fn new(anchor: &Anchor, key: &Key, span: usize, rarity: &Rarity) -> Self {
        let word_start = rarity.telling_word(key, anchor.offset as isize, span);
        let (word, mask) = key.word(word_start);
        Self {
            word,
            mask,
            output: OutputId::of(anchor.pattern),
            len: key.bytes.len() as u32,
            start: -anchor.offset,
            word_start: word_start as i32 - anchor.offset,
        }
    }

    /// Whether loaded `entries` lead to outputs of their own lengths.
    pub fn are_in(entries: &[Self], chains: &Chains) -> bool {
        chains.holds(entries.iter().map(|entry| entry.output))
            && entries.iter().all(|it| it.output.is_some() && it.len == chains[it.output].len)
    }
}

impl Extent {
    pub const NONE: Self = Self { reach: 1, lead: 0, span: 1, has_offsets: 0 };

    /// Takes in a fragment of `span` bytes.
    pub fn include(&mut self, anchor: &Anchor, span: usize, keys: &Keys) {
        let key = keys.get(anchor.pattern);
        let end = span.wrapping_add_signed(anchor.offset as isize).min(key.bytes.len());
        let lead = lead(&key).min(end - 1);
        self.reach = self.reach.max((end - lead) as u32);
        self.lead = self.lead.max(lead as u32);
        self.span = self.span.max(span as u32);
        self.has_offsets |= u32::from(keys.offsets(anchor.pattern) != Keys::ANYWHERE);
    }
}

/// For the fragments of one class.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Hasher {
    /// The bits of the first 8 bytes that are hashed, and those of the next 8 that are not. If the
    /// two halves took the same steps, the compiler would send them through a vector and back.
    kept: u64,
    ignored: u64,
    seed: [u64; 2],
}

impl Hasher {
    /// For the bits of this `mask`. That goes into the seed, or else zeros would be the same fragment
    /// in every class.
    fn new(mask: [u64; 2]) -> Self {
        let seed = [mask[0] ^ 0xc2b2_ae3d_27d4_eb4f, mask[1] ^ 0x9e37_79b9_7f4a_7c15];
        Self { kept: mask[0], ignored: !mask[1], seed }
    }

    #[inline(always)]
    fn hash(&self, [first, second]: [u64; 2]) -> u64 {
        mix(first & self.kept ^ self.seed[0], (second | self.ignored).wrapping_add(self.seed[1]))
    }
}

#[inline(always)]
pub fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    (product >> 64) as u64 ^ product as u64
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Classes {
    hashers: [Hasher; CLASSES],
    /// In a small index, a bit for each entry of each class.
    entries: [u64; CLASSES],
}

pub struct Index {
    /// Its length is a power of two.
    bloom: Table<u64>,
    /// Bucket `b` is `entries[buckets[b]..buckets[b + 1]]`. Their number is a power of two.
    buckets: Table<u32>,
    /// There is at least one.
    pub entries: Table<Entry>,
    classes: Classes,
}

#[derive(Clone, Copy)]
pub struct Bloom<'a>(&'a [u64]);

impl Bloom<'_> {
    #[inline(always)]
    pub fn may_have(self, hash: u64) -> bool {
        let (word, bits) = bloom_place(hash, self.0.len());
        self.0[word] >> bits[0] & self.0[word] >> bits[1] & 1 == 1
    }
}

/// The word of a Bloom filter of `len`, and two of its bits.
#[inline(always)]
fn bloom_place(hash: u64, len: usize) -> (usize, [u32; 2]) {
    ((hash >> 12) as usize & (len - 1), [hash as u32 % 64, (hash >> 6) as u32 % 64])
}

#[inline(always)]
pub fn high_half(hash: u64) -> u32 {
    (hash >> 32) as u32
}

#[inline(always)]
fn bucket_of(high_half: u32, buckets: &[u32]) -> usize {
    high_half as usize & (buckets.len() - 2)
}

impl Index {
    pub(super) fn new(
        classes: [Class; CLASSES],
        anchors: &[Anchor],
        materials: Materials,
    ) -> Result<(Self, Extent)> {
        let hashers =
            classes.map(|class| Hasher::new(class.hashed.map(|bits| bits & materials.case_bits())));
        let hash = |anchor: &Anchor, fragment| hashers[usize::from(anchor.class)].hash(fragment);
        let (mut index, extent) =
            Self::hashed_by(hash, classes.map(|class| class.span), anchors, materials)?;
        index.classes.hashers = hashers;
        Ok((index, extent))
    }

    /// For a pass that has a `hash` of its own. The fragments of each class have these `spans`.
    pub(super) fn hashed_by(
        hash: impl Fn(&Anchor, [u64; 2]) -> u64,
        spans: [usize; CLASSES],
        anchors: &[Anchor],
        Materials { keys, rarity, budget, .. }: Materials,
    ) -> Result<(Self, Extent)> {
        let count = anchors.len();
        ensure(count <= i32::MAX as usize, Error::TooLarge)?;
        // A small table can afford to be sparse, which keeps its branches predictable.
        let sparse = |per_anchor: usize, up_to| per_anchor.saturating_mul(count).min(up_to);
        let bloom_len = (count / 4).max(sparse(1, 1 << 10)).next_power_of_two();
        let bucket_count = count.max(sparse(4, 1 << 17)).next_power_of_two();
        let mut bloom = budget.table::<u64>(bloom_len)?;
        let mut buckets = budget.table::<u32>(bucket_count + 1)?;
        let mut entries = budget.table::<Entry>(count)?;

        let hashed = anchors.iter().map(|anchor| {
            let key = keys.get(anchor.pattern);
            let fragment = anchor.words(&Words::new(key.bytes), 0);
            (anchor, key, hash(anchor, fragment))
        });
        for (_, _, hash) in hashed.clone() {
            let (word, bits) = bloom_place(hash, bloom_len);
            bloom[word] |= 1 << bits[0] | 1 << bits[1];
            let end = bucket_of(high_half(hash), &buckets) + 1;
            buckets[end] += 1;
        }
        // Each bucket's end starts out as its start, and moves on as it is filled.
        counts_to_starts(&mut buckets[1..], 0);
        let (mut extent, mut of_class) = (Extent::NONE, [0; CLASSES]);
        for (anchor, key, hash) in hashed {
            let (class, end) =
                (usize::from(anchor.class), bucket_of(high_half(hash), &buckets) + 1);
            extent.include(anchor, spans[class], &keys);
            entries[buckets[end] as usize] = Entry::new(anchor, &key, spans[class], rarity);
            of_class[class] |= 1 << (buckets[end] % u64::BITS);
            buckets[end] += 1;
        }
        let classes = Classes { entries: of_class, ..Zeroable::zeroed() };
        Ok((Self { bloom, buckets, entries, classes }, extent))
    }

    #[inline(always)]
    pub fn hash(&self, class: u32, fragment: [u64; 2]) -> u64 {
        self.classes.hashers[class as usize % CLASSES].hash(fragment)
    }

    #[inline(always)]
    pub fn bloom(&self) -> Bloom<'_> {
        assert!(!self.bloom.is_empty());
        Bloom(&self.bloom)
    }

    /// The places among `entries` of the bucket of a hash.
    #[inline(always)]
    pub fn bucket(&self, high_half: u32) -> Range<u32> {
        let bucket = bucket_of(high_half, &self.buckets);
        self.buckets[bucket]..self.buckets[bucket + 1]
    }

    pub fn buckets(&self) -> impl Iterator<Item = Range<usize>> {
        self.buckets.windows(2).map(|edges| edges[0] as usize..edges[1] as usize)
    }

    /// The patterns in buckets of more than `most`.
    pub fn crowded(&self, most: usize) -> impl Iterator<Item = u32> {
        let crowded = self.buckets().filter(move |bucket| bucket.len() > most);
        crowded.flat_map(|bucket| &self.entries[bucket]).map(|entry| entry.output.pattern())
    }

    /// Whether a word has a bit for each of its entries.
    #[inline]
    pub fn is_small(&self) -> bool {
        self.entries.len() <= u64::BITS as usize
    }

    /// The classes of a small index that have entries beside those that are `found`.
    #[inline]
    pub fn classes_beside(&self, found: u64) -> u8 {
        let has_more = self.classes.entries.iter().rev().map(|&entries| entries & !found != 0);
        has_more.fold(0, |classes, has_more| classes << 1 | u8::from(has_more))
    }

    pub fn memory_usage(&self) -> usize {
        self.bloom.memory_usage() + self.buckets.memory_usage() + self.entries.memory_usage()
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.record(&self.classes);
        sections.table(&self.bloom);
        sections.table(&self.buckets);
        sections.table(&self.entries);
    }

    pub fn load(reader: &mut Reader, chains: &Chains) -> Result<Self> {
        let classes = reader.record()?;
        let (bloom, buckets) = (reader.table::<u64>()?, reader.table::<u32>()?);
        let entries = reader.table::<Entry>()?;
        let sound = bloom.len().is_power_of_two()
            && buckets.len().saturating_sub(1).is_power_of_two()
            && buckets.is_sorted()
            && buckets.last().is_some_and(|&last| last as usize == entries.len())
            && !entries.is_empty()
            && Entry::are_in(&entries, chains);
        ensure(sound, Error::DamagedFile)?;
        Ok(Self { bloom, buckets, entries, classes })
    }
}
