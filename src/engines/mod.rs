//! The engines. They turn bytes into hits, a block at a time, and know nothing of the match rules.

pub mod alphabet;
pub mod chd;
mod cost;
pub mod dense;
pub mod double_array;
mod filter;
mod grams;
pub mod grid;
mod hash;
mod placement;
mod plan;
pub mod sorted;
pub mod trie;

pub use filter::Filter;

use crate::hit::Hit;
use crate::kernels::{Cpu, Positions, SLACK};

/// Choices that change the path of a search and never its result. Tests force each.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub cpu: Cpu,
    /// Use a filter even where the lanes would be faster, and give it up late.
    pub force_filter: bool,
    /// Texts are scanned in pieces of at most this length, so that offsets fit 32 bits.
    pub segment: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { cpu: Cpu::chosen(), force_filter: false, segment: 1 << 30 }
    }
}
