//! Drops the hits that lie outside the offsets that their patterns allow.
//!
//! The scanner does that where its places are offsets. In a normalized text or a batch they are not,
//! and it is left to the edge filter.

use crate::outputs::hit::Hit;
use crate::plan::Built;
use crate::rules::offset_map::OffsetMap;

/// Those of `hits` that lie within their patterns' offsets.
#[inline(always)]
pub fn within_offsets<'a>(
    built: &Built,
    hits: &'a mut [Hit],
    map: &impl OffsetMap,
) -> &'a mut [Hit] {
    if !built.has_offsets {
        return hits;
    }
    let mut kept = 0;
    for index in 0..hits.len() {
        let hit = hits[index];
        let allowed = built.condition(hit.output.pattern());
        let start = map.start(hit.end, built.outputs[hit.output].len);
        hits[kept] = hit;
        kept += usize::from((start >= allowed.min_start) & (map.end(hit.end) <= allowed.max_end));
    }
    &mut hits[..kept]
}
