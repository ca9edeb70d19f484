//! Finds keys by a gram near their end: a Bloom filter to sample the text with, and a hash table to
//! confirm from.
//!
//! Each key is entered under its last `stride` grams, so hashing the text at every `stride`th byte
//! meets one of them. Anchoring on the end yields hits in the order that the automaton would.

use super::cost;
use super::hash::{Hasher, MAX_GRAM, bloom_bits, lowercase, tag, word_before};
use super::{Hit, Positions};
use crate::engines::trie::counts_to_starts;
use crate::error::{Error, Result, ensure};
use crate::memory::prefetch;
use crate::memory::{Budget, Table};
use crate::outputs::{OutputId, Outputs};
use crate::sections::{Reader, Sections};
use bytemuck::{Pod, Zeroable};
use std::cmp::Reverse;
use std::ops::Range;

pub const MAX_STRIDE: usize = 16;

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub gram: usize,
    pub stride: usize,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    /// 24 bits of the gram's hash, above the number of bytes between the gram and the key's end.
    tag_and_gap: u32,
    /// Where the key ends in `keys`, and its `Label` begins.
    key_end: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Label {
    len: u32,
    output: OutputId,
}

pub struct Grams {
    pub shape: Shape,
    hasher: Hasher,
    fold: bool,
    bloom: Table<u64>,
    /// Bucket `b` is `entries[buckets[b]..buckets[b + 1]]`: by gap, then longest first.
    buckets: Table<u32>,
    entries: Table<Entry>,
    /// `MAX_GRAM` bytes of padding, then each key followed by its `Label`.
    keys: Table<u8>,
}

impl Grams {
    /// About what `new` takes for `count` keys of `bytes` in all.
    pub fn size_for(count: usize, bytes: usize, shape: Shape) -> usize {
        count * (shape.stride * 14 + size_of::<Label>()) + bytes
    }

    /// `keys` are distinct, each with its first pattern, and long enough for `shape`.
    pub fn new<'a>(
        keys: impl Iterator<Item = (u32, &'a [u8])> + Clone,
        shape: Shape,
        fold: bool,
        budget: &Budget,
    ) -> Result<Self> {
        let (count, bytes) =
            keys.clone().fold((0, 0), |(count, bytes), (_, key)| (count + 1, bytes + key.len()));
        let size = MAX_GRAM + bytes + count * size_of::<Label>();
        budget.spend(size)?;
        let mut stored = Table::with_capacity(size)?;
        stored.extend(&[0; MAX_GRAM])?;
        let mut longest_first = budget.table::<[u32; 2]>(count)?;
        for (slot, (pattern, key)) in longest_first.iter_mut().zip(keys) {
            stored.extend(key)?;
            *slot = [key.len() as u32, stored.len() as u32];
            stored.extend(bytemuck::bytes_of(&Label {
                len: key.len() as u32,
                output: OutputId::of(pattern),
            }))?;
        }
        longest_first.sort_unstable_by_key(|&[len, _]| Reverse(len));

        let total = count * shape.stride;
        // A small table can afford to be sparse, which keeps its branches predictable.
        let bucket_count = (total / 2).max((16 * total).min(1 << 12)).next_power_of_two();
        let mut grams = Self {
            shape,
            hasher: Hasher::new(shape.gram, fold),
            fold,
            bloom: budget.table((total / 4).max((2 * total).min(1 << 11)).next_power_of_two())?,
            buckets: budget.table(bucket_count + 1)?,
            entries: budget.table(total)?,
            keys: stored,
        };
        grams.enter(&longest_first);
        Ok(grams)
    }

    /// A counting sort into the buckets, which keeps the order by gap and length.
    fn enter(&mut self, longest_first: &[[u32; 2]]) {
        let Self { shape, hasher, bloom, buckets, entries, keys, .. } = self;
        let (bloom, buckets, entries) = (&mut bloom[..], &mut buckets[..], &mut entries[..]);
        let (bloom_mask, bucket_mask) = (bloom.len() - 1, buckets.len() - 2);
        let grams =
            (0..shape.stride).flat_map(|gap| longest_first.iter().map(move |&[_, end]| (gap, end)));
        let hashed =
            grams.map(|(gap, end)| (hasher.hash(keys, end as usize - gap), gap as u32, end));
        hashed.clone().for_each(|(hash, ..)| {
            bloom[hash as usize & bloom_mask] |= bloom_bits(hash);
            buckets[(hash as usize & bucket_mask) + 1] += 1;
        });
        counts_to_starts(&mut buckets[1..], 0);
        hashed.for_each(|(hash, gap, key_end)| {
            let next = &mut buckets[(hash as usize & bucket_mask) + 1];
            entries[*next as usize] = Entry { tag_and_gap: tag(hash) | gap, key_end };
            *next += 1;
        });
    }

    /// Each key once.
    pub fn keys(&self) -> impl Iterator<Item = &[u8]> {
        self.entries.iter().filter(|entry| entry.tag_and_gap as u8 == 0).map(|entry| {
            let end = entry.key_end as usize;
            &self.keys[end - self.label(end).len as usize..end]
        })
    }

    #[inline]
    fn label(&self, key_end: usize) -> Label {
        bytemuck::pod_read_unaligned(&self.keys[key_end..key_end + size_of::<Label>()])
    }

    /// Tells whether the gram that ends with `text[block.start + place]` may be a key's. The block
    /// starts at least `MAX_GRAM` bytes into the text.
    #[inline]
    fn bloom_test(&self, text: &[u8], block: Range<usize>) -> impl Fn(usize) -> bool {
        let (bloom, hasher) = (&self.bloom[..], self.hasher);
        assert!(!bloom.is_empty());
        let text = &text[block.start + 1 - MAX_GRAM..block.end];
        move |place| {
            let hash = hasher.hash(&text[place..place + MAX_GRAM], MAX_GRAM);
            !bloom[hash as usize & (bloom.len() - 1)] & bloom_bits(hash) == 0
        }
    }

    /// Lists the places, one in each stride, that pass the Bloom filter.
    #[inline(never)]
    pub fn sample(&self, text: &[u8], block: Range<usize>, found: &mut Positions) -> usize {
        let passes = self.bloom_test(text, block.clone());
        let (mut place, mut count) = (0, 0);
        while place < block.len() {
            prefetch(text.as_ptr().wrapping_add(block.end + place));
            if passes(place) {
                found[count] = place as u16;
                count += 1;
            }
            place += self.shape.stride;
        }
        count
    }

    /// Lists those of `places` that pass the Bloom filter: too many to branch on.
    #[inline(never)]
    pub fn sift(
        &self,
        text: &[u8],
        block: Range<usize>,
        places: &Positions,
        found: &mut Positions,
    ) -> usize {
        let passes = self.bloom_test(text, block);
        let mut count = 0;
        for &place in places {
            let passes = passes(place.into());
            found[count] = place;
            count += usize::from(passes);
        }
        count
    }

    /// Writes the longest key that ends at each place of `block`, and returns how many there are.
    /// Gives up when the `allowance` of cycles runs out.
    pub fn confirm(
        &self,
        text: &[u8],
        block: Range<usize>,
        candidates: &Positions,
        allowance: &mut isize,
        hits: &mut [Hit],
    ) -> Option<usize> {
        let mut left = *allowance - cost::CANDIDATE * candidates.len() as isize;
        let (buckets, entries) = (&self.buckets[..], &self.entries[..]);
        let (mut count, mut last_end) = (0, 0);
        for &place in candidates {
            let gram_end = block.start + usize::from(place) + 1;
            let hash = self.hasher.hash(text, gram_end);
            let bucket = hash as usize & (buckets.len() - 2);
            for entry in &entries[buckets[bucket] as usize..buckets[bucket + 1] as usize] {
                left -= cost::ENTRY;
                if left < 0 {
                    return None;
                }
                // The gap if the tags agree, and otherwise too large to be one.
                let gap = (entry.tag_and_gap ^ tag(hash)) as usize;
                let end = gram_end + gap;
                if gap < MAX_STRIDE && end > last_end && end <= block.end {
                    let label = self.label(entry.key_end as usize);
                    if self.ends_with(
                        &text[..end],
                        &self.keys[..entry.key_end as usize],
                        label.len as usize,
                        &mut left,
                    ) {
                        hits[count] = Hit { end: end as u32, output: label.output };
                        count += 1;
                        last_end = end;
                    }
                }
            }
        }
        *allowance = left;
        (left >= 0).then_some(count)
    }

    /// Whether the last `len` bytes agree. Both have at least 8, and `key` at least `len`.
    /// The answer means nothing once the `allowance` is below zero.
    #[inline]
    fn ends_with(&self, text: &[u8], key: &[u8], len: usize, allowance: &mut isize) -> bool {
        let difference = |back: usize| {
            let word = word_before(text, text.len() - back);
            (if self.fold { lowercase(word) } else { word }) ^ word_before(key, key.len() - back)
        };
        *allowance -= cost::COMPARE;
        if len <= 8 {
            return difference(0) >> (64 - 8 * len) == 0;
        }
        // The ends agree as far as the hash can tell, so a difference is likelier at the start.
        len <= text.len()
            && difference(len - 8) == 0
            && (0..len - 8).step_by(8).all(|back| {
                *allowance -= 1;
                *allowance >= 0 && difference(back) == 0
            })
    }

    pub fn memory_usage(&self) -> usize {
        self.bloom.memory_usage()
            + self.buckets.memory_usage()
            + self.entries.memory_usage()
            + self.keys.memory_usage()
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers([self.shape.gram as u32, self.shape.stride as u32]);
        sections.table(&self.bloom);
        sections.table(&self.buckets);
        sections.table(&self.entries);
        sections.table(&self.keys);
    }

    pub fn load(reader: &mut Reader, fold: bool, outputs: &Outputs) -> Result<Self> {
        let [gram, stride] = reader.numbers()?.map(|number| number as usize);
        ensure(
            (1..=MAX_GRAM).contains(&gram) && (1..=MAX_STRIDE).contains(&stride),
            Error::DamagedFile,
        )?;
        let grams = Self {
            shape: Shape { gram, stride },
            hasher: Hasher::new(gram, fold),
            fold,
            bloom: reader.table()?,
            buckets: reader.table()?,
            entries: reader.table()?,
            keys: reader.table()?,
        };
        let key_ends = grams.entries.iter().map(|entry| entry.key_end as usize);
        let sound = grams.bloom.len().is_power_of_two()
            && grams.buckets.len().saturating_sub(1).is_power_of_two()
            && grams.buckets.is_sorted()
            && grams.buckets.last() == Some(&(grams.entries.len() as u32))
            && key_ends.clone().all(|end| {
                end >= 8 && end + size_of::<Label>() <= grams.keys.len() && {
                    let label = grams.label(end);
                    (1..=end).contains(&(label.len as usize)) && label.output.is_some()
                }
            })
            && outputs.holds(key_ends.map(|end| grams.label(end).output));
        ensure(sound, Error::DamagedFile)?;
        Ok(grams)
    }
}

#[test]
fn comparing_a_long_key_stops_with_the_allowance() {
    let text = vec![b'a'; 100_000];
    let shape = Shape { gram: MAX_GRAM, stride: 1 };
    let grams =
        Grams::new([(0, &text[..])].into_iter(), shape, false, &Budget::unlimited()).unwrap();
    let last_byte = text.len() - 1..text.len();
    let confirm = |mut allowance| {
        let count =
            grams.confirm(&text, last_byte.clone(), &[0], &mut allowance, &mut [Hit::default()]);
        (count, allowance >= -1)
    };
    assert_eq!(confirm(100_000), (Some(1), true));
    assert_eq!(confirm(1_000), (None, true));
}
