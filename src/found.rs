//! A match, as Rust and C both see it.

use std::cmp::Ordering;
use std::ops::Range;

/// One occurrence of a pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Match {
    /// The offset of its first byte in the caller's text.
    pub start: u64,
    /// The offset past its last byte.
    pub end: u64,
    /// 0 for the first pattern inserted, 1 for the next, and so on.
    pub pattern: u32,
    /// As given when the pattern was inserted.
    pub value: u32,
}

impl Match {
    /// Its place in the text, for slicing. It suits only a text that fits in memory.
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// How many bytes of the text it covers.
    pub fn len(&self) -> usize {
        self.end.saturating_sub(self.start) as usize
    }

    /// Whether it covers no bytes, which is true of no match that a search gives.
    pub fn is_empty(&self) -> bool {
        self.start >= self.end
    }
}

/// The order of a search: by `end`, then `start`, then `pattern`.
impl Ord for Match {
    fn cmp(&self, other: &Self) -> Ordering {
        let rank = |found: &Self| (found.end, found.start, found.pattern, found.value);
        rank(self).cmp(&rank(other))
    }
}

impl PartialOrd for Match {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
