//! What a search needs to know of a layer, and of all the layers of a build together.

use super::part::Part;
use crate::engines::sieve::REACH;
use crate::flags::Flags;
use crate::kernels::BLOCK;
use crate::outputs::Chains;
use crate::patterns::{Condition, Patterns};

/// The hits of one block are to be no more than this, which is some tens of megabytes.
const MOST_HITS: usize = 1 << 22;

#[derive(Clone, Copy)]
pub struct Facts {
    /// The length of the longest key, and at least 1.
    pub longest: u32,
    /// The most text that a part may need to remember.
    pub longest_history: u32,
    pub longest_chain: u32,
    /// All the flags that patterns have of their own.
    pub pattern_flags: Flags,
    pub longest_block: u16,
    /// Whether any pattern has offsets.
    pub has_offsets: bool,
}

impl Facts {
    pub fn of(patterns: &Patterns, chains: &Chains, parts: &[Part]) -> Self {
        let flags = patterns.conditions().iter().map(|condition| condition.flags());
        let most_hits = parts.iter().map(Part::most_hits).fold(1, usize::max);
        Self {
            longest: chains.longest().max(1) as u32,
            longest_history: parts.iter().filter_map(Part::masked_history).fold(REACH, usize::max)
                as u32,
            longest_chain: chains.longest_chain() as u32,
            pattern_flags: flags.fold(Flags::NONE, |all, flags| all | flags),
            longest_block: (MOST_HITS / most_hits).clamp(1, BLOCK) as u16,
            has_offsets: patterns.conditions().iter().any(Condition::has_offsets),
        }
    }

    pub fn with(self, other: Self) -> Self {
        Self {
            longest: self.longest.max(other.longest),
            longest_history: self.longest_history.max(other.longest_history),
            longest_chain: self.longest_chain.max(other.longest_chain),
            pattern_flags: self.pattern_flags | other.pattern_flags,
            longest_block: self.longest_block.min(other.longest_block),
            has_offsets: self.has_offsets | other.has_offsets,
        }
    }
}
