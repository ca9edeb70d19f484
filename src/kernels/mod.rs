//! The only vector code, and the choice among its instruction sets.
//!
//! Each kernel is one algorithm over [`cpu::simd::Simd`], and each instruction set a file of those
//! operations. AVX-512 has whole kernels of its own, where its wide lookups and its compress
//! allow a better method, and uses AVX2 for the others.

mod cpu;
mod passes;
mod words;

pub use cpu::simd::Simd;
pub use passes::ascii_filter::{AsciiFilter, Copied, Copying};
pub use passes::character_set::{CharacterSet, PLACES};
pub use passes::grams::{CASELESS, Grams, Hashing, Marks, Shape};
pub use passes::live::{Kept, Live};
pub use passes::pair::Pair;
pub use passes::shuffle::Shuffle;
pub use passes::spaces::{Joined, Joining, Stretch};
pub use words::{Padded, Tail, Words};

use crate::memory::List;
use crate::system::variable_is;
#[cfg(target_arch = "aarch64")]
use cpu::neon;
use cpu::portable;
#[cfg(target_feature = "simd128")]
use cpu::simd128;
#[cfg(target_arch = "x86_64")]
use cpu::{avx2, avx512};
use passes::{live, nodes, spaces};
use std::ffi::CStr;
use std::ops::ControlFlow;
use std::sync::OnceLock;

/// Long enough that the seams cost little, and short enough that the work space stays in the cache.
pub const BLOCK: usize = 8192;
/// Every output of a kernel needs this much more room than its input takes.
pub const SLACK: usize = 64;

/// Places within a block.
#[cfg(target_arch = "x86_64")]
type Positions = [u16];

/// The places that a pass looks at: `len` bytes of a `text`, from `start` on.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub text: Padded<'a>,
    pub start: usize,
    pub len: usize,
}

/// Work that is compiled once for each instruction set, since it runs passes itself.
pub trait Kernel {
    type Output;
    /// It must be `#[inline(always)]`, as [`Simd`] explains.
    fn run(self, simd: impl Simd) -> Self::Output;
}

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
    #[cfg(target_arch = "aarch64")]
    Neon,
    #[cfg(target_feature = "simd128")]
    Simd128,
}

/// Compiles `$kernel` once for each instruction set, and runs the one of `$cpu`.
macro_rules! with_simd {
    ($cpu:expr, |$simd:pat_param| $kernel:expr) => {
        match $cpu.0 {
            Level::Portable => portable::run(
                #[inline(always)]
                |$simd| $kernel,
            ),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the CPU has the instructions of its level, and AVX-512's include AVX2's.
            Level::Avx2 | Level::Avx512 => unsafe {
                avx2::run(
                    #[inline(always)]
                    |$simd| $kernel,
                )
            },
            #[cfg(target_arch = "aarch64")]
            Level::Neon => neon::run(
                #[inline(always)]
                |$simd| $kernel,
            ),
            #[cfg(target_feature = "simd128")]
            Level::Simd128 => simd128::run(
                #[inline(always)]
                |$simd| $kernel,
            ),
        }
    };
}

/// Returns the result of `$kernel` if `$cpu` has AVX-512.
macro_rules! prefer_avx512 {
    ($cpu:expr, $kernel:expr) => {
        #[cfg(target_arch = "x86_64")]
        if $cpu.0 == Level::Avx512 {
            // SAFETY: the CPU has the instructions of its level.
            return unsafe { $kernel };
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
            (Level::Avx512, avx2::is_supported() && avx512::is_supported()),
            #[cfg(target_arch = "aarch64")]
            (Level::Neon, true),
            #[cfg(target_feature = "simd128")]
            (Level::Simd128, true),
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
            #[cfg(target_arch = "aarch64")]
            Level::Neon => c"neon",
            #[cfg(target_feature = "simd128")]
            Level::Simd128 => c"simd128",
        }
    }

    pub fn has_vectors(self) -> bool {
        self.0 != Level::Portable
    }

    /// Whether it has an instruction that leaves bytes out of a vector.
    pub fn packs_quickly(self) -> bool {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => true,
            _ => false,
        }
    }

    /// Runs scalar `work` that is inlined, compiled for the bit instructions of this level.
    #[inline(always)]
    pub fn accelerate<T>(self, work: impl FnOnce() -> T) -> T {
        with_simd!(self, |_| work())
    }

    #[inline(always)]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        with_simd!(self, |simd| kernel.run(simd))
    }

    /// Lists the places in `nodes` that hold more than `limit`. Nodes are below 2^31.
    pub fn find_above<E: Entry>(self, nodes: &[E], limit: E, found: &mut List<u16>) {
        prefer_avx512!(
            self,
            found.fill_with(nodes.len() + SLACK, |room| avx512::find_above(nodes, limit, room))
        );
        with_simd!(self, |simd| nodes::find_above(simd, nodes, limit, found))
    }

    /// Lists the places of `piece` where a fragment of one of these `classes` of `shuffle` may begin.
    #[inline]
    pub fn find_fragments(
        self,
        shuffle: &Shuffle,
        classes: u8,
        piece: Piece,
        found: &mut List<u16>,
    ) {
        // The wide lookups see 7 bits of a byte, so they let more pass unless there are several.
        if shuffle.depth > 2 {
            prefer_avx512!(self, avx512::find_fragments(shuffle, classes, piece, found));
        }
        with_simd!(self, |simd| shuffle.find(simd, classes, piece, found))
    }

    /// Asks `is_wanted` about each place at which `text` has `pair`, until one is.
    #[inline(always)]
    pub fn first_pair(
        self,
        pair: &Pair,
        text: &[u8],
        is_wanted: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        with_simd!(self, |simd| pair.first(simd, text, text.len(), is_wanted))
    }

    /// Lists the strides of `piece` where a fragment of `grams` may begin. `marks[stride]` then has
    /// the bit of each class that it may be of. Guests are sought before the place `end_of_guests`.
    #[inline]
    pub fn find_grams(
        self,
        grams: &Grams,
        piece: Piece,
        end_of_guests: usize,
        marks: &mut List<Marks>,
        found: &mut List<u16>,
    ) {
        with_simd!(self, |simd| grams.find(simd, piece, end_of_guests, marks, found))
    }

    /// Whether `text` starts with so few live bytes that keeping them takes less time than walking
    /// `chd` over the others.
    #[inline]
    pub fn has_little_live(self, live: &Live, text: &[u8]) -> bool {
        const TASTE: usize = 256;
        let (shortest, most_live) =
            if self.packs_quickly() { (TASTE, 3 * TASTE / 4) } else { (4 * TASTE, TASTE / 5) };
        self.has_vectors()
            && !live.is_everything()
            && text.len() >= shortest
            && with_simd!(self, |simd| live.count(simd, &text[..TASTE])) <= most_live
    }

    /// Copies `text` through `id`, if any, leaving out bytes that are not live. The first byte
    /// stays, and so does the separator after each live run. Returns how many there are.
    pub fn keep_live(
        self,
        live: &Live,
        id: Option<&[u8; 256]>,
        text: &[u8],
        output: Kept,
    ) -> usize {
        prefer_avx512!(self, avx512::keep_live(live, id, text, output));
        let id = id.unwrap_or(&live::SAME);
        if live.is_everything() {
            live::keep_all(id, text, output)
        } else if self.has_vectors() {
            with_simd!(self, |simd| live.keep(simd, id, text, output))
        } else {
            live.keep_each(id, text, output)
        }
    }

    /// A bit for each of the first `PLACES` where one of `characters` begins, and perhaps for some others
    /// that begin with the same byte. Only a CPU with vectors can be asked for those of ASCII.
    #[inline(always)]
    pub fn find_characters(
        self,
        characters: &CharacterSet,
        text: &[u8; PLACES + 1],
        with_ascii: bool,
    ) -> u64 {
        if self.has_vectors() {
            with_simd!(self, |simd| characters.find(simd, text, with_ascii))
        } else {
            characters.find_each(text)
        }
    }

    /// Copies a text up to the first ignored byte that a stray one follows.
    pub fn copy_through(self, filter: &AsciiFilter, copying: Copying) -> Copied {
        prefer_avx512!(self, avx512::copy_through(filter, copying));
        filter.copy_each(copying)
    }

    /// Copies a text with one space for each run of ASCII white space.
    pub fn join_spaces(self, joining: Joining) -> Joined {
        prefer_avx512!(self, avx512::join_spaces(joining));
        with_simd!(self, |simd| spaces::join(simd, joining))
    }

    /// Whether that copy would differ from `text`.
    #[inline]
    pub fn would_join_spaces(self, text: &[u8]) -> bool {
        with_simd!(self, |_| spaces::would_change(text))
    }

    /// Calls `each` with the places where white space past ASCII may end, until it breaks.
    #[inline]
    pub fn find_wide_spaces(
        self,
        text: &[u8],
        each: impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        with_simd!(self, |simd| spaces::find_wide(simd, text, each))
    }
}

#[test]
fn every_level_does_what_each_operation_says() {
    use cpu::simd::WIDTH;
    use std::array::from_fn;

    fn check<E: Entry>(simd: impl Simd, [a, b]: [[u8; WIDTH]; 2], nodes: [E; WIDTH]) {
        let bits =
            |holds: &dyn Fn(usize) -> bool| (0..WIDTH).map(|at| u32::from(holds(at)) << at).sum();
        let (first, second) = (simd.load(&a), simd.load(&b));
        let low = |vector| simd.and(vector, simd.splat(15));
        let looked_up = simd.look_up(simd.table(b.first_chunk().unwrap()), low(first));
        assert_eq!(simd.to_bytes(simd.and(first, second)), from_fn(|at| a[at] & b[at]));
        assert_eq!(simd.to_bytes(simd.or(first, second)), from_fn(|at| a[at] | b[at]));
        assert_eq!(
            simd.to_bytes(simd.equal(first, second)),
            from_fn(|at| 255 * u8::from(a[at] == b[at]))
        );
        assert_eq!(simd.to_bytes(low(simd.shift_right::<4>(first))), a.map(|byte| byte >> 4));
        assert_eq!(simd.to_bytes(simd.xor(first, second)), from_fn(|at| a[at] ^ b[at]));
        let words = |vector| bytemuck::cast::<_, [u32; 8]>(simd.to_bytes(vector));
        let (by, shift) = (words(second)[0], u32::from(b[0] % 32));
        assert_eq!(
            words(simd.multiply_words(first, by)),
            words(first).map(|it| it.wrapping_mul(by))
        );
        assert_eq!(words(simd.shift_words_right(first, shift)), words(first).map(|it| it >> shift));
        // SAFETY: each slot is below the length of `a`.
        let gathered = unsafe { simd.gather(&a, |index| u32::from(b[index]) % WIDTH as u32) };
        assert_eq!(gathered, from_fn(|index| a[usize::from(b[index]) % WIDTH]));
        assert_eq!(simd.to_bytes(looked_up), a.map(|byte| b[usize::from(byte & 15)]));
        assert_eq!(simd.nonzero(first), bits(&|at| a[at] != 0));
        assert_eq!(simd.above(&nodes, nodes[0]), bits(&|at| nodes[at] > nodes[0]));
    }

    let mut rng = fastrand::Rng::with_seed(3);
    for cpu in Cpu::supported().flat_map(|cpu| [cpu; 500]) {
        // Shifts make small and equal numbers common.
        let bytes = from_fn(|_| from_fn(|_| rng.u8(..) >> rng.u8(..8)));
        let narrow = from_fn(|_| rng.u16(..) >> rng.u8(..2));
        let wide = from_fn(|_| rng.u32(..) >> rng.u8(1..32));
        with_simd!(cpu, |simd| check(simd, bytes, narrow));
        with_simd!(cpu, |simd| check(simd, bytes, wide));
    }
}
