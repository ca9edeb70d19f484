//! Fills the tables that confirm a candidate, whatever the first pass is.

use super::anchor::{Anchor, lead};
use super::rarity::Rarity;
use super::{Entry, Hasher, Pass, Sieve, Windows, bloom_place, bucket_of, high_half};
use crate::engines::keys::{Key, Keys, first_bytes};
use crate::engines::trie::counts_to_starts;
use crate::error::{Error, Result, ensure};
use crate::kernels::{CASELESS, Words};
use crate::memory::Budget;
use crate::outputs::OutputId;

/// What every sieve is built from.
#[derive(Clone, Copy)]
pub struct Materials<'a> {
    pub keys: Keys<'a>,
    /// Whether any of the sieve's keys ignores case.
    pub folds: bool,
    pub rarity: &'a Rarity,
    pub budget: &'a Budget,
}

/// The windows of one class.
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

impl Entry {
    fn new(anchor: &Anchor, key: &Key, word_start: usize) -> Self {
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
}

impl Sieve {
    pub(super) fn new(
        pass: Pass,
        classes: [Class; 8],
        anchors: &[Anchor],
        Materials { keys, folds, rarity, budget }: Materials,
    ) -> Result<Self> {
        let count = anchors.len();
        ensure(count <= i32::MAX as usize, Error::TooLarge)?;
        // A small table can afford to be sparse, which keeps its branches predictable.
        let sparse =
            |per_anchor: usize, up_to| per_anchor.saturating_mul(count - 1).clamp(1, up_to);
        let bloom_len = (count / 4).max(sparse(1, 1 << 10)).next_power_of_two();
        let bucket_count = count.max(sparse(4, 1 << 17)).next_power_of_two();
        let mut bloom = budget.table::<u64>(bloom_len)?;
        let mut buckets = budget.table::<u32>(bucket_count + 1)?;
        let mut entries = budget.table::<Entry>(count)?;

        let case = if folds { CASELESS } else { u64::MAX };
        let hashers = classes.map(|class| Hasher::new(class.hashed.map(|bits| bits & case)));
        let hashed = anchors.iter().map(|anchor| {
            let key = keys.get(anchor.pattern);
            let window = anchor.words(&Words::new(key.bytes), 0);
            (anchor, key, hashers[usize::from(anchor.class)].hash(window))
        });
        for (_, _, hash) in hashed.clone() {
            let (word, bits) = bloom_place(hash, bloom_len);
            bloom[word] |= 1 << bits[0] | 1 << bits[1];
            let end = bucket_of(high_half(hash), &buckets) + 1;
            buckets[end] += 1;
        }
        // Each bucket's end starts out as its start, and moves on as it is filled.
        counts_to_starts(&mut buckets[1..], 0);
        let mut windows = Windows { hashers, reach: 1, lead: 0 };
        for (anchor, key, hash) in hashed {
            let (span, lead) = (classes[usize::from(anchor.class)].span, lead(&key));
            let window_end = span.wrapping_add_signed(anchor.offset as isize).min(key.bytes.len());
            windows.reach = windows.reach.max((window_end - lead) as u32);
            windows.lead = windows.lead.max(lead as u32);

            let end = bucket_of(high_half(hash), &buckets) + 1;
            let word_start = anchor.telling_word(&key, span, rarity);
            entries[buckets[end] as usize] = Entry::new(anchor, &key, word_start);
            buckets[end] += 1;
        }
        Ok(Self { pass, windows, bloom, buckets, entries })
    }
}
