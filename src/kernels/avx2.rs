//! The kernels in AVX2. `mod.rs` says what each does.

use super::Entry;
use super::changes::Changes;
use super::shuffle::Shuffle;
use super::{Live, Positions, portable};
use crate::memory::prefetch;
use std::arch::x86_64::*;

pub fn is_supported() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("popcnt")
}

#[inline]
fn load<T: bytemuck::Pod>(items: &[T]) -> __m256i {
    bytemuck::pod_read_unaligned(&bytemuck::cast_slice(items)[..32])
}

/// A table of 16 bytes, in both halves of a vector.
#[inline]
#[target_feature(enable = "avx2")]
fn broadcast(table: [u8; 16]) -> __m256i {
    _mm256_broadcastsi128_si256(bytemuck::cast(table))
}

#[inline]
#[target_feature(enable = "avx2")]
fn nibbles(bytes: __m256i) -> (__m256i, __m256i) {
    let mask = _mm256_set1_epi8(15);
    (_mm256_and_si256(_mm256_srli_epi16::<4>(bytes), mask), _mm256_and_si256(bytes, mask))
}

/// Appends `first` plus the place of each set bit.
#[inline]
#[target_feature(enable = "bmi1,popcnt")]
fn append(mut bits: u64, first: usize, found: &mut Positions, count: usize) -> usize {
    let total = count + bits.count_ones() as usize;
    // Writing four at a time, needed or not, makes the loop predictable.
    for slots in found[count..].as_chunks_mut::<4>().0 {
        for slot in slots {
            *slot = first as u16 + bits.trailing_zeros() as u16;
            bits &= bits.wrapping_sub(1);
        }
        if bits == 0 {
            break;
        }
    }
    total
}

/// Appends what a portable kernel finds in the last places, from `first` on.
fn append_rest(
    first: usize,
    found: &mut Positions,
    count: usize,
    find: impl Fn(&mut Positions) -> usize,
) -> usize {
    let more = find(&mut found[count..]);
    found[count..count + more].iter_mut().for_each(|place| *place += first as u16);
    count + more
}

#[target_feature(enable = "avx2,bmi1,popcnt")]
pub fn find_above<E: Entry>(nodes: &[E], limit: E, found: &mut Positions) -> usize {
    // The comparisons are signed, so narrow nodes have their top bit flipped.
    let flip = |narrow| _mm256_xor_si256(narrow, _mm256_set1_epi16(i16::MIN));
    let in_order = |packed| _mm256_permute4x64_epi64::<0b11_01_10_00>(packed);
    let test_16 = |nodes: &[E]| {
        if size_of::<E>() == 2 {
            _mm256_cmpgt_epi16(flip(load(nodes)), flip(_mm256_set1_epi16(limit.into() as i16)))
        } else {
            let test =
                |nodes| _mm256_cmpgt_epi32(load(nodes), _mm256_set1_epi32(limit.into() as i32));
            in_order(_mm256_packs_epi32(test(nodes), test(&nodes[8..])))
        }
    };
    let bits_of_32 = |nodes: &[E]| {
        let bytes = in_order(_mm256_packs_epi16(test_16(nodes), test_16(&nodes[16..])));
        u64::from(_mm256_movemask_epi8(bytes) as u32)
    };
    let (groups, rest) = nodes.as_chunks::<64>();
    let mut count = 0;
    for (index, group) in groups.iter().enumerate() {
        count =
            append(bits_of_32(group) | bits_of_32(&group[32..]) << 32, index * 64, found, count);
    }
    append_rest(groups.len() * 64, found, count, |found| portable::find_above(rest, limit, found))
}

#[target_feature(enable = "avx2")]
pub fn keep_live(
    live: &Live,
    id: Option<&[u8; 256]>,
    text: &[u8],
    output: (&mut [u8], &mut Positions),
) -> usize {
    portable::keep_live(live, id, text, output)
}

#[target_feature(enable = "avx2,bmi1,popcnt")]
pub fn find_tails(shuffle: &Shuffle, text: &[u8], found: &mut Positions) -> usize {
    let tables = shuffle.by_nibble.map(|[high, low]| (broadcast(high), broadcast(low)));
    let bits_of_32 = |text: &[u8]| {
        let mut buckets = _mm256_set1_epi8(-1);
        for (at, &(by_high, by_low)) in tables.iter().enumerate() {
            let (high, low) = nibbles(load(&text[at..]));
            let admitted = _mm256_and_si256(
                _mm256_shuffle_epi8(by_high, high),
                _mm256_shuffle_epi8(by_low, low),
            );
            buckets = _mm256_and_si256(buckets, admitted);
        }
        u64::from(!_mm256_movemask_epi8(_mm256_cmpeq_epi8(buckets, _mm256_setzero_si256())) as u32)
    };
    let (mut first, mut count) = (0, 0);
    while let Some(group) = text[first..].first_chunk::<{ 64 + Shuffle::WINDOW - 1 }>() {
        prefetch(group.as_ptr().wrapping_add(super::BLOCK));
        count = append(bits_of_32(group) | bits_of_32(&group[32..]) << 32, first, found, count);
        first += 64;
    }
    append_rest(first, found, count, |found| portable::find_tails(shuffle, &text[first..], found))
}

#[target_feature(enable = "avx2")]
pub fn copy_plain(
    changes: &Changes,
    text: &[u8],
    first: u16,
    output: (&mut [u8], &mut [u16]),
) -> (usize, usize) {
    portable::copy_plain(changes, text, first, output)
}
