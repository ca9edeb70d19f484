//! A sieve for keys whose offsets leave them only a few places to start.
//!
//! Such keys need no pass over the text. If `GET ` and `POST` must start at 0, and `SMB` at 5, a search
//! makes two lookups: of the 4 bytes at 0, and of the 3 at 5. The place goes into the hash, so a key is
//! never found at another's.

use super::anchor::Anchor;
use super::index::{CLASSES, Class, Index, Materials};
use super::{Pass, REACH, Sieve};
use crate::error::Result;
use bytemuck::{Pod, Zeroable};

/// The length of the fragments of each class. Each class that is in use at a place costs a lookup.
const SPANS: [usize; 6] = [1, 2, 3, 4, 8, 16];
/// Keys that start alike with more others than this are told apart by their ends.
const LARGEST_BUCKET: usize = 4;

/// A place of the text, and a class to look up there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub struct Lookup(u64);

impl Lookup {
    #[inline(always)]
    pub fn place(self) -> u64 {
        self.0 / CLASSES as u64
    }

    #[inline(always)]
    pub fn class(self) -> u32 {
        (self.0 % CLASSES as u64) as u32
    }

    #[inline(always)]
    pub fn salt(self) -> u64 {
        self.0.wrapping_mul(0x9e37_79b9_7f4a_7c15)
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
        let class = class_for(keys.get(pattern).bytes.len().min(8));
        for variant in 0..keys.starts(pattern).max(1) as u16 {
            anchors.extend(&[Anchor { pattern, class, variant, ..Anchor::default() }])?;
        }
    }
    let lookup = |anchor: &Anchor| {
        let start = keys.offsets(anchor.pattern).start + u64::from(anchor.variant);
        Lookup((start + anchor.offset as u64) * CLASSES as u64 + u64::from(anchor.class))
    };
    let classes = std::array::from_fn(|class| Class::of_span(*SPANS.get(class).unwrap_or(&0)));
    let index =
        |anchors: &[Anchor]| Index::new(classes, anchors, |it| lookup(it).salt(), materials);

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

    anchors.sort_unstable_by_key(lookup);
    let mut lookups = budget.with_capacity(0)?;
    for alike in anchors.chunk_by(|a, b| lookup(a) == lookup(b)) {
        lookups.extend(&[lookup(&alike[0])])?;
    }
    budget.tighten(&mut lookups)?;
    Sieve::of_many(Pass::Pinned(lookups), indexed, budget)
}
