//! The engines. They turn bytes into hits, a block at a time, and know nothing of the match rules.
//!
//! `chd` and `double_array` are two ways to store the automaton of a `trie`, and a `walker` is
//! either. A `sieve` finds the same keys without a walk.

pub mod chd;
mod double_array;
mod keys;
mod lanes;
pub mod sieve;
pub mod trie;
mod walker;

pub use keys::Keys;
pub use walker::{Storage, Walker};

use crate::kernels::Cpu;

/// Choices that change the path of a search and never its result. Tests force each.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub cpu: Cpu,
    pub force: Force,
    /// Texts are scanned in pieces of at most this length, so that offsets fit 32 bits.
    pub segment: usize,
}

/// A plan that a build follows whatever it costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(any(test, fuzzing)), expect(dead_code))]
pub enum Force {
    Nothing,
    /// No sieve where there is a choice.
    Walk,
    /// The sieve's design of this number, given up late. Edits never rebuild more than they must.
    Sift(u8),
    /// That, with no automaton to fall back on.
    SiftAlone(u8),
}

impl Default for Tuning {
    fn default() -> Self {
        Self { cpu: Cpu::chosen(), force: Force::Nothing, segment: 1 << 30 }
    }
}
