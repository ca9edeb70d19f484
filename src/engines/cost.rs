//! Rough costs in cycles, which decide between the filter and the lanes.

use super::grams::Shape;

/// Trying one place in the Bloom filter.
pub const SIFT: isize = 5;
/// Looking up the bucket of a place that passed it.
pub const CANDIDATE: isize = 25;
/// Each entry in that bucket.
pub const ENTRY: isize = 4;
/// Comparing a key with the text.
pub const COMPARE: isize = 10;

/// Walking a byte.
pub fn lanes(dense: bool) -> f32 {
    if dense { 2.4 } else { 14.0 }
}

/// What a tier spends on each byte, whatever the text.
pub fn search(shape: Shape, shuffles: bool) -> f32 {
    if shuffles { 0.3 } else { SIFT as f32 / shape.stride as f32 }
}
