//! A sieve for one key. It looks for two of its rarest bytes, as `memmem` does.

use super::anchor::{Anchor, stretches};
use super::index::{Entry, Materials};
use super::{Extent, Pass, Sieve};
use crate::engines::Keys;
use crate::kernels::{Kernel, Pair, Simd, Words};
use crate::tuning::cost;
use crate::work;
use std::cmp::Reverse;

pub fn build(pattern: u32, materials: Materials) -> Sieve {
    let (key, rarity) = (materials.keys.get(pattern), materials.rarity);
    let pairs = stretches(&key).flat_map(|run| {
        run.clone().flat_map(move |a| (a..run.end.min(a + Pair::FURTHEST + 1)).map(move |b| (a, b)))
    });
    let score = |&(first, second): &(usize, usize)| {
        let [a, b] = [first, second].map(|at| rarity.of_byte(key.bytes[at]));
        // Neighbours, and repeats of one byte, tend to come together.
        let second_counts = match second - first {
            0 => 0,
            _ if key.bytes[first] == key.bytes[second] => b / 2,
            1 => b - b / 4,
            _ => b,
        };
        (a + second_counts, Reverse(second))
    };
    let (first, second) = pairs.max_by_key(score).unwrap_or_default();
    let bytes = [key.bytes[first], key.bytes[second]];
    let masks = bytes.map(|byte| key.bits_that_count(byte));
    let bytes = [bytes[0] & masks[0], bytes[1] & masks[1]];
    let pair = Pair { bytes, masks, distance: (second - first) as u8 };
    let (anchor, span) =
        (Anchor { pattern, offset: first as i32, ..Anchor::default() }, second - first + 1);
    let mut extent = Extent::NONE;
    extent.include(&anchor, span, &materials.keys);
    Sieve { pass: Pass::Pair(pair, Entry::new(&anchor, &key, span, rarity)), extent }
}

/// The search for where the key of `entry` first ends in a whole `text`.
pub struct FirstEnd<'a, K> {
    pub pair: &'a Pair,
    pub entry: &'a Entry,
    /// Most searches have no use for the keys, so they are fetched late.
    pub keys: K,
    pub text: &'a [u8],
}

impl<'a, K: Fn() -> Keys<'a>> Kernel for FirstEnd<'_, K> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run(self, simd: impl Simd) -> Option<usize> {
        let Self { pair, entry, keys, text } = self;
        let len = entry.len as usize;
        let start = pair.first(
            simd,
            text.get(entry.start.unsigned_abs() as usize..)?,
            (text.len() + 1).saturating_sub(len),
            #[inline(always)]
            |start| {
                work::add(cost::ENTRY as usize);
                let place = &text[start..start + len];
                let word =
                    Words::new(place).at(entry.word_start.wrapping_sub(entry.start) as usize);
                (word ^ entry.word) & entry.mask == 0 && (len <= 8 || is_key(keys(), entry, place))
            },
        );
        start.map(|start| start + len)
    }
}

#[inline(never)]
fn is_key(keys: Keys, entry: &Entry, bytes: &[u8]) -> bool {
    work::add(bytes.len() / 4);
    keys.get(entry.output.pattern()).differs_from(bytes).is_none()
}
