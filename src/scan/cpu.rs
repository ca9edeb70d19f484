//! Chooses each kernel for the CPU at run time. Every output needs [`super::SLACK`] more room than
//! its input takes.

use super::shuffle::Shuffle;
use super::{Live, Positions, portable};
#[cfg(target_arch = "x86_64")]
use super::{avx2, avx512};
use crate::automaton::grid::Entry;
use crate::rules::changes::Changes;
use std::ffi::CStr;
use std::sync::OnceLock;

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
            // SAFETY: the name is a C string, and so is the result unless it is null. It is used
            // at once. `std::env::var` would allocate, and so could abort.
            let cap = unsafe {
                let value = libc::getenv(c"ACMATCH_CPU".as_ptr());
                (!value.is_null()).then(|| CStr::from_ptr(value))
            };
            let capped = Self::supported().find(|cpu| Some(cpu.name()) == cap);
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
    pub(super) fn find_above<E: Entry>(
        self,
        nodes: &[E],
        limit: E,
        found: &mut Positions,
    ) -> usize {
        dispatch!(self, find_above(nodes, limit, found))
    }

    /// Copies `text` through `id`, if any, leaving out bytes that are not live. The first byte
    /// stays, and so does the separator after each live run. The `output` gets the bytes and their
    /// places. Returns how many there are.
    pub(super) fn keep_live(
        self,
        live: &Live,
        id: Option<&[u8; 256]>,
        text: &[u8],
        output: (&mut [u8], &mut Positions),
    ) -> usize {
        dispatch!(self, keep_live(live, id, text, output))
    }

    /// Lists each `i` where a key may have `text[Shuffle::WINDOW - 1 + i]` as its last byte.
    pub(super) fn find_tails(self, shuffle: &Shuffle, text: &[u8], found: &mut Positions) -> usize {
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

/// Asks for the cache line of `item` ahead of its use. Any address will do: nothing is read.
#[inline(always)]
pub fn prefetch<T>(item: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE, and a prefetch cannot fault.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(item.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}
