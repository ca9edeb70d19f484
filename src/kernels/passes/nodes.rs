//! Finds the nodes of a trail that have an output.

use crate::kernels::Entry;
use crate::kernels::cpu::simd::{Simd, WIDTH, WORD, list_places};
use crate::memory::List;

#[inline(always)]
pub fn find_above<E: Entry>(simd: impl Simd, nodes: &[E], limit: E, found: &mut List<u16>) {
    let (groups, rest) = nodes.as_chunks::<WORD>();
    list_places(
        groups.len() * WORD,
        found,
        #[inline(always)]
        |first| {
            let group = &groups[first / WORD];
            u64::from(simd.above(group, limit))
                | u64::from(simd.above(&group[WIDTH..], limit)) << WIDTH
        },
    );
    for (place, &node) in (nodes.len() - rest.len()..).zip(rest) {
        found.push_if(place as u16, node > limit);
    }
}
