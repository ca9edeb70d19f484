//! Finds the nodes of a trail that have an output.

use super::Entry;
use super::simd::{Simd, WIDTH, append};
use crate::memory::List;

#[inline(always)]
pub fn find_above<E: Entry>(simd: impl Simd, nodes: &[E], limit: E, found: &mut List<u16>) {
    let (groups, rest) = nodes.as_chunks::<{ 2 * WIDTH }>();
    for (index, group) in groups.iter().enumerate() {
        let (low, high) = (simd.above(group, limit), simd.above(&group[WIDTH..], limit));
        append(u64::from(low) | u64::from(high) << WIDTH, index * group.len(), found);
    }
    for (place, &node) in (nodes.len() - rest.len()..).zip(rest) {
        found.push_if(place as u16, node > limit);
    }
}
