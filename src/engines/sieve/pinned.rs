//! A sieve for keys whose offsets leave them only a few places to start.
//!
//! Such keys need no pass over the text. If `GET ` and `POST` must start at 0, and `SMB` at 5, a search
//! makes two lookups: of the 4 bytes at 0, and of the 3 at 5. The place goes into the hash, so a key is
//! never found at another's.

use super::anchor::Anchor;
use super::index::{Index, Materials, mix};
use super::{Pass, REACH, Sieve};
use crate::engines::keys::first_bytes;
use crate::error::Result;
use crate::kernels::Padded;
use crate::tuning::cost;
use crate::work;
use bytemuck::{Pod, Zeroable};

/// The length of the fragments of each class. Each class that is in use at a place costs a lookup.
const SPANS: [usize; 5] = [1, 2, 3, 4, 8];
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
/// Where more keys than this start alike, they are told apart by their ends.
const LARGEST_BUCKET: usize = 4;

/// A place of the text, and how to hash the fragments of one class there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub struct Lookup {
    pub place: u64,
    mask: u64,
    seed: u64,
}

impl Lookup {
    fn new(place: u64, mask: u64) -> Self {
        Self { place, mask, seed: mix(place ^ 0xc2b2_ae3d_27d4_eb4f, mask ^ MULTIPLIER) }
    }

    #[inline(always)]
    pub fn hash(&self, word: u64) -> u64 {
        mix(word & self.mask ^ self.seed, MULTIPLIER)
    }
}

/// Gives `goes_on` the place and the hash of each of `lookups`, up to the `end` of a `text` that begins
/// at the offset `origin`. Returns the first place that it has not finished.
#[inline(always)]
pub fn look_up(
    mut lookups: &[Lookup],
    text: Padded,
    origin: u64,
    end: usize,
    mut goes_on: impl FnMut(usize, u64) -> bool,
) -> usize {
    const NEAR: usize = 64;
    // The places are mostly near each other, and then one look at the text serves them.
    while let Some(&Lookup { place: first, .. }) = lookups.first()
        && first.wrapping_sub(origin) < end as u64
    {
        let at = (first - origin) as usize;
        let (bytes, near) = (text.bytes::<{ NEAR + 8 }>(at), NEAR.min(end - at));
        while let [lookup, later @ ..] = lookups
            && lookup.place.wrapping_sub(first) < near as u64
        {
            work::add(cost::LOOKUP as usize);
            let offset = (lookup.place - first) as usize;
            if !goes_on(
                at + offset,
                lookup.hash(bytemuck::pod_read_unaligned(&bytes[offset..offset + 8])),
            ) {
                return at + offset;
            }
            lookups = later;
        }
    }
    end
}

/// Whether loaded `lookups` rise, with no more at one place than there are classes.
pub fn are_in_order(lookups: &[Lookup]) -> bool {
    lookups.is_sorted()
        && lookups.windows(SPANS.len() + 1).all(|run| run[0].place < run[SPANS.len()].place)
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
    let lookup = |anchor: &Anchor| {
        let start = keys.offsets(anchor.pattern).start + u64::from(anchor.variant);
        let mask = first_bytes(SPANS[usize::from(anchor.class)]) & materials.case_bits();
        Lookup::new(start + anchor.offset as u64, mask)
    };
    let spans = std::array::from_fn(|class| *SPANS.get(class).unwrap_or(&0));
    let hash = |anchor: &Anchor, [word, _]: [u64; 2]| lookup(anchor).hash(word);
    let index = |anchors: &[Anchor]| Index::hashed_by(hash, spans, anchors, materials);

    let mut indexed = index(&anchors)?;
    let mut crowded = budget.with_capacity(0)?;
    indexed.0.crowded(LARGEST_BUCKET).try_for_each(|pattern| crowded.extend(&[pattern]))?;
    if !crowded.is_empty() {
        crowded.sort_unstable();
        for anchor in anchors.iter_mut().filter(|it| crowded.binary_search(&it.pattern).is_ok()) {
            let end = keys.get(anchor.pattern).bytes.len().min(REACH);
            anchor.class = class_for(end);
            anchor.offset = (end - SPANS[usize::from(anchor.class)]) as i32;
        }
        drop(indexed);
        indexed = index(&anchors)?;
    }

    let mut all = budget.table::<Lookup>(anchors.len())?;
    all.iter_mut().zip(anchors.iter()).for_each(|(slot, anchor)| *slot = lookup(anchor));
    all.sort_unstable();
    let mut lookups = budget.table(all.chunk_by(Lookup::eq).count())?;
    lookups.iter_mut().zip(all.chunk_by(Lookup::eq)).for_each(|(slot, alike)| *slot = alike[0]);
    Sieve::of_many(Pass::Pinned(lookups), indexed, budget)
}
