//! What changes the path of a search and never its result: the CPU, and the numbers that a plan
//! rests on.

pub mod cost;

use crate::kernels::Cpu;

/// Tests force each of these.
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
    /// That, with no walker behind it where the keys allow.
    SiftAlone(u8),
}

impl Default for Tuning {
    fn default() -> Self {
        Self { cpu: Cpu::chosen(), force: Force::Nothing, segment: 1 << 30 }
    }
}
