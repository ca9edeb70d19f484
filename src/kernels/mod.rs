//! The only vector code, and the choice among its instruction sets. Every output needs [`SLACK`]
//! more room than its input takes.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod changes;
mod live;
mod portable;
mod shuffle;

pub use changes::Changes;
pub use live::Live;
pub use shuffle::Shuffle;

use crate::system::variable_is;
use std::ffi::CStr;
use std::sync::OnceLock;

/// Long enough that the seams cost little, and short enough that the work space stays in the cache.
pub const BLOCK: usize = 8192;
/// The room that a kernel may overwrite past what it means to write.
pub const SLACK: usize = 64;

/// Places within a block.
pub type Positions = [u16];

/// A node as a table stores it: in 16 or 32 bits.
pub trait Entry: bytemuck::Pod + Ord + Into<u32> {}
impl Entry for u16 {}
impl Entry for u32 {}

/// A set of instructions. Only `supported` makes one, so the CPU is known to have them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cpu(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

macro_rules! dispatch {
    ($cpu:expr, $kernel:ident($($argument:expr),*)) => {
        match $cpu.0 {
            Level::Portable => portable::$kernel($($argument),*),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the CPU has the instructions of its level.
            Level::Avx2 => unsafe { avx2::$kernel($($argument),*) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            Level::Avx512 => unsafe { avx512::$kernel($($argument),*) },
        }
    };
}

impl Cpu {
    /// Each level that this CPU can run, the least first.
    pub fn supported() -> impl Iterator<Item = Self> {
        let levels = [
            (Level::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Level::Avx2, avx2::is_supported()),
            #[cfg(target_arch = "x86_64")]
            (Level::Avx512, avx512::is_supported()),
        ];
        levels.into_iter().filter_map(|(level, supported)| supported.then_some(Self(level)))
    }

    /// The best level that `ACMATCH_CPU` allows.
    pub fn chosen() -> Self {
        static CHOSEN: OnceLock<Cpu> = OnceLock::new();
        *CHOSEN.get_or_init(|| {
            let capped = Self::supported().find(|cpu| variable_is(c"ACMATCH_CPU", cpu.name()));
            capped.or_else(|| Self::supported().last()).unwrap_or(Self(Level::Portable))
        })
    }

    pub fn name(self) -> &'static CStr {
        match self.0 {
            Level::Portable => c"portable",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => c"avx2",
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => c"avx512",
        }
    }

    pub fn has_vectors(self) -> bool {
        self.0 != Level::Portable
    }

    /// Whether `keep_live` takes far less time than walking `chd` does.
    pub fn packs_quickly(self) -> bool {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => true,
            _ => false,
        }
    }

    /// Lists the places in `nodes` that hold more than `limit`. Nodes are below 2^31.
    pub fn find_above<E: Entry>(self, nodes: &[E], limit: E, found: &mut Positions) -> usize {
        dispatch!(self, find_above(nodes, limit, found))
    }

    /// Copies `text` through `id`, if any, leaving out bytes that are not live. The first byte
    /// stays, and so does the separator after each live run. The `output` gets the bytes and their
    /// places. Returns how many there are.
    pub fn keep_live(
        self,
        live: &Live,
        id: Option<&[u8; 256]>,
        text: &[u8],
        output: (&mut [u8], &mut Positions),
    ) -> usize {
        dispatch!(self, keep_live(live, id, text, output))
    }

    /// Lists each `i` where a key may have `text[Shuffle::WINDOW - 1 + i]` as its last byte.
    pub fn find_tails(self, shuffle: &Shuffle, text: &[u8], found: &mut Positions) -> usize {
        dispatch!(self, find_tails(shuffle, text, found))
    }

    /// Copies `text`, but for ignored ASCII, up to the first byte that needs a closer look. The
    /// `output` gets the bytes and where each came from, counting from `first`. Returns how many it
    /// read and kept.
    pub fn copy_plain(
        self,
        changes: &Changes,
        text: &[u8],
        first: u16,
        output: (&mut [u8], &mut [u16]),
    ) -> (usize, usize) {
        dispatch!(self, copy_plain(changes, text, first, output))
    }
}
