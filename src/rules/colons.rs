//! Counts the colons of a match that began in an earlier segment, for the test of IPv6 addresses.

use crate::work;
use std::ops::Range;

/// The offsets of the last colons before a segment, the latest first. The test needs two, and one
/// more may have followed the match.
#[derive(Clone, Copy)]
pub struct Colons([u64; 3]);

/// No range has this offset.
const NONE: u64 = u64::MAX;

impl Default for Colons {
    fn default() -> Self {
        Self([NONE; 3])
    }
}

impl FromIterator<u64> for Colons {
    fn from_iter<I: IntoIterator<Item = u64>>(latest_first: I) -> Self {
        let mut offsets = latest_first.into_iter();
        Self(std::array::from_fn(|_| offsets.next().unwrap_or(NONE)))
    }
}

impl Colons {
    /// The offsets of those within `range`, the latest first. The segment has `text` from `offset` on.
    pub fn within(self, range: Range<u64>, text: &[u8], offset: u64) -> impl Iterator<Item = u64> {
        let in_text = (range.start.max(offset)..range.end).rev();
        let in_text = in_text
            .inspect(|_| work::add(1))
            .filter(move |at| text[(at - offset) as usize] == b':');
        in_text.chain(self.0.into_iter().filter(move |at| range.contains(at)))
    }
}
