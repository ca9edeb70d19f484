//! Finds the nodes of a trail that have an output.

use crate::kernels::Entry;
use crate::kernels::cpu::simd::{PER_BITMAP, Simd, WIDTH, list_places};
use crate::memory::List;

#[inline(always)]
pub fn find_above<E: Entry>(simd: impl Simd, nodes: &[E], limit: E, found: &mut List<u16>) {
    let (groups, rest) = nodes.as_chunks::<PER_BITMAP>();
    list_places(
        groups.len() * PER_BITMAP,
        found,
        #[inline(always)]
        |first| {
            let group = &groups[first / PER_BITMAP];
            u64::from(simd.above(group, limit))
                | u64::from(simd.above(&group[WIDTH..], limit)) << WIDTH
        },
    );
    for (place, &node) in (nodes.len() - rest.len()..).zip(rest) {
        found.push_if(place as u16, node > limit);
    }
}
