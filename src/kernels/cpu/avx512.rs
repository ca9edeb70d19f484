//! The kernels in AVX-512, with the byte permutes of Ice Lake and Zen 4. `mod.rs` says what each
//! does.

use super::simd::list_places;
use crate::kernels::passes::ascii_filter::{Copied, Copying};
use crate::kernels::passes::shuffle::with_depth;
use crate::kernels::passes::spaces::{Joined, Joining, SPACES};
use crate::kernels::{AsciiFilter, Entry, Kept, Live, Piece, Positions, Shuffle};
use crate::memory::{List, prefetch};
use bytemuck::Pod;
use std::arch::x86_64::*;

pub fn is_supported() -> bool {
    is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("popcnt")
}

/// A mask of the first `count` of 64 places.
#[inline]
fn first_places(count: usize) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// The first 64 bytes of `items`, with zeros for those that it lacks.
#[inline]
#[target_feature(enable = "avx512bw")]
fn load<T: Pod>(items: &[T]) -> __m512i {
    // SAFETY: the mask covers only bytes of `items`, and the others are not read.
    unsafe { _mm512_maskz_loadu_epi8(first_places(size_of_val(items)), items.as_ptr().cast()) }
}

#[inline]
fn store<T: Pod>(vector: __m512i, items: &mut [T]) {
    bytemuck::cast_slice_mut::<T, u8>(items)[..64].copy_from_slice(bytemuck::bytes_of(&vector));
}

/// Looks each byte up by its low 7 bits.
#[inline]
#[target_feature(enable = "avx512vbmi")]
fn look_up(table: [__m512i; 2], bytes: __m512i) -> __m512i {
    _mm512_permutex2var_epi8(table[0], bytes, table[1])
}

/// Looks each byte up by all its bits.
#[inline]
#[target_feature(enable = "avx512vbmi")]
fn translate(table: &[u8; 256], bytes: __m512i) -> __m512i {
    let [low, high]: [[__m512i; 2]; 2] = bytemuck::cast(*table);
    _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), look_up(low, bytes), look_up(high, bytes))
}

/// Appends `first` plus the place of each set bit. If they may be `MANY`, a branch on their number
/// would often be mispredicted.
#[inline]
#[target_feature(enable = "avx512vbmi2,popcnt")]
fn append<const MANY: bool>(bits: u64, first: usize, found: &mut Positions, count: usize) -> usize {
    let places = _mm512_maskz_compress_epi8(
        bits,
        bytemuck::cast(std::array::from_fn::<u8, 64, _>(|at| at as u8)),
    );
    let widen =
        |half| _mm512_add_epi16(_mm512_cvtepu8_epi16(half), _mm512_set1_epi16(first as i16));
    let more = bits.count_ones() as usize;
    store(widen(_mm512_castsi512_si256(places)), &mut found[count..]);
    if MANY || more > 32 {
        store(widen(_mm512_extracti64x4_epi64::<1>(places)), &mut found[count + 32..]);
    }
    count + more
}

#[target_feature(enable = "avx512vbmi2,popcnt")]
pub fn find_above<E: Entry>(nodes: &[E], limit: E, found: &mut Positions) -> usize {
    let per_vector = 64 / size_of::<E>();
    let test = |nodes| match size_of::<E>() {
        2 => _mm512_cmpgt_epu16_mask(nodes, _mm512_set1_epi16(limit.into() as i16)),
        _ => _mm512_cmpgt_epu32_mask(nodes, _mm512_set1_epi32(limit.into() as i32)).into(),
    };
    let bits_of = |group: &[E]| {
        group.chunks(per_vector).enumerate().fold(0, |bits, (index, nodes)| {
            bits | u64::from(test(load(nodes))) << (per_vector * index)
        })
    };
    let (groups, rest) = nodes.as_chunks::<64>();
    let mut count = 0;
    for (index, group) in groups.iter().enumerate() {
        count = append::<false>(bits_of(group), index * 64, found, count);
    }
    append::<false>(bits_of(rest), groups.len() * 64, found, count)
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub fn keep_live(
    live: &Live,
    id: Option<&[u8; 256]>,
    text: &[u8],
    Kept { columns, places }: Kept,
) -> usize {
    // The last bytes of each vector only show whether a key fits after the others.
    const GROUP: usize = 57;
    let [first, second, third] = [1, 2, 4].map(|span| live.shortest.saturating_sub(span).min(span));
    let (mut count, mut was_live) = (0, 1);
    let mut at = 0;
    while at < text.len() {
        let fragment = &text[at..];
        prefetch(fragment.as_ptr().wrapping_add(crate::kernels::BLOCK));
        let bytes = load(fragment);
        let roles = translate(&live.roles, bytes);
        let continues = _mm512_test_epi8_mask(roles, roles) | !first_places(fragment.len());
        let fits =
            [first, second, third].iter().fold(continues, |fits, shift| fits & fits >> shift);
        let starts = fits & _mm512_cmpeq_epi8_mask(roles, _mm512_set1_epi8(Live::STARTS as i8));
        // A carry begins at each start, and runs on to the next separator.
        let after_live = continues.wrapping_add(starts).wrapping_add(was_live) ^ continues ^ starts;
        was_live = after_live >> GROUP & 1;
        let kept = (after_live | starts) & first_places(fragment.len()) & first_places(GROUP);
        let bytes = if let Some(id) = id { translate(id, bytes) } else { bytes };
        store(_mm512_maskz_compress_epi8(kept, bytes), &mut columns[count..]);
        count = append::<true>(kept, at, places, count);
        at += GROUP;
    }
    count
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub fn find_fragments(
    shuffle: &Shuffle,
    classes: u8,
    Piece { text, start, len }: Piece,
    found: &mut List<u16>,
) {
    with_depth!(shuffle, |DEPTH| {
        let tables: [[__m512i; 2]; DEPTH] =
            std::array::from_fn(|at| bytemuck::cast(shuffle.by_byte[at]));
        list_places(len, found, |first| {
            text.prefetch(start + first + crate::kernels::BLOCK);
            let bytes = text.bytes::<{ Shuffle::READ }>(start + first);
            let mut passed = _mm512_set1_epi8(classes as i8);
            for (at, &table) in tables.iter().enumerate() {
                passed = _mm512_and_si512(
                    passed,
                    look_up(table, bytemuck::pod_read_unaligned(&bytes[at..at + 64])),
                );
            }
            _mm512_test_epi8_mask(passed, passed)
        })
    })
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub fn copy_through(filter: &AsciiFilter, copying: Copying) -> Copied {
    let Copying { text, first_origin, bytes: output, origins } = copying;
    let (mut read, mut kept) = (0, 0);
    while read < text.len() {
        prefetch(text.as_ptr().wrapping_add(read + crate::kernels::BLOCK));
        let (bytes, left) = (load(&text[read..]), text.len() - read);
        let ignored = translate(&filter.ignored, bytes);
        let followers = translate(&AsciiFilter::FOLLOWERS, load(&text[read + 1..]));
        let looks = _mm512_test_epi8_mask(ignored, followers);
        let dropped = _mm512_test_epi8_mask(ignored, ignored);
        let mut copy = |plain: usize| {
            let keep = !dropped & first_places(plain);
            store(_mm512_maskz_compress_epi8(keep, bytes), &mut output[kept..]);
            kept = append::<true>(keep, usize::from(first_origin) + read, origins, kept);
            read += plain;
        };
        if looks != 0 {
            copy(looks.trailing_zeros() as usize);
            break;
        }
        copy(left.min(64));
    }
    Copied { read, kept }
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub fn join_spaces(joining: Joining) -> Joined {
    let mut all = _mm512_setzero_si512();
    let read = |&bytes: &[u8; 64]| {
        let bytes = bytemuck::cast(bytes);
        all = _mm512_or_si512(all, bytes);
        let listed = _mm512_shuffle_epi8(bytemuck::cast([SPACES; 4]), bytes);
        let spaces = _mm512_cmpeq_epi8_mask(listed, bytes);
        (_mm512_mask_set1_epi8(bytes, spaces, b' ' as i8), spaces)
    };
    let len = joining.run(read, |bytes, dropped, output| {
        store(_mm512_maskz_compress_epi8(!dropped, bytes), output)
    });
    Joined { len, is_ascii: _mm512_movepi8_mask(all) == 0 }
}
