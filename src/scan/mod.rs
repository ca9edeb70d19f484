//! The engines. They turn bytes into hits, a block at a time, and know nothing of the match rules.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod cost;
mod cpu;
mod filter;
mod grams;
mod hash;
mod lanes;
mod live;
mod plan;
mod portable;
mod scanner;
mod serial;
mod shuffle;

pub use cpu::{Cpu, prefetch};
pub use filter::Filter;
pub use live::Live;
pub use scanner::Scanner;
pub use serial::{Cursor, SHORT_TEXT};

use crate::automaton::chd::Node;
use crate::automaton::outputs::OutputId;

/// Long enough that the seams cost little, and short enough that the work space stays in the cache.
const BLOCK: usize = 8192;
/// The room that a kernel may overwrite past what it means to write.
pub const SLACK: usize = 64;

/// Places within a block.
type Positions = [u16];

/// A place where at least one key ends.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hit {
    /// The offset past its last byte, in the bytes that were scanned.
    pub end: u32,
    /// The longest key that ends there, which heads the chain of all the others.
    pub output: OutputId,
}

/// Work space for one block. Each part grows when it is first needed.
#[derive(Default)]
struct Space {
    /// The live bytes, or their columns, and the place that each came from.
    live: Vec<u8>,
    origins: Vec<u16>,
    trail: Vec<Node>,
    places: Vec<u16>,
    hits: Vec<Hit>,
    /// How many more blocks the dense lanes walk without leaving bytes out.
    unpacked_blocks: u8,
}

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
